//! Models as solvers print them.

use super::input::Input;
use super::lexer::{Lexer, Token};
use super::operators::ByZero;
use super::parser::Parser;
use super::scope::Scope;
use super::script::Script;
use crate::smtlib::sorts::Sort;
use crate::smtlib::terms::{Function, Symbol, Terms};
use crate::{Error, ErrorKind, Source};
use rustc_hash::FxHashMap;

/// Definitions that take the place of a script's declarations.
#[derive(Clone, Debug, Default)]
pub(super) struct GivenModel {
    definitions: Scope,
    sources: FxHashMap<Symbol, Source>,
    pub by_zero: ByZero,
}

impl Script {
    /// An empty script whose declarations will get their values from `model`.
    pub fn under_model(mut model: Input) -> Result<Script, Error> {
        let (mut script, mut given) = (Script::default(), GivenModel::default());
        let mut lexer = Lexer::new(&model, 0..model.text().len());
        while lexer.accept(Token::Word("sat")) || lexer.accept(Token::Word("success")) {}
        if let found @ Token::Word(_) = lexer.peek() {
            lexer.next();
            return Err(lexer.unexpected(found, "a model"));
        }
        model.skip_to(lexer.span.end);
        while let Some(span) = model.next_command()? {
            given.read_list(Lexer::new(&model, span), &mut script.terms)?;
        }
        let binary = |name| {
            let fits = |f: &Function| f.parameters == [Sort::INT; 2] && !f.result.is_bool();
            (given.definitions.find(name)).filter(|&symbol| fits(script.terms.function(symbol)))
        };
        given.by_zero = ByZero {
            div: binary("div0"),
            rem: binary("mod0"),
        };
        script.given = Some(given);
        Ok(script)
    }
}

/// Whether the definition whose name comes next takes or gives a sort other than `Int` and `Bool`.
fn has_foreign_sort(mut lexer: Lexer) -> bool {
    let is_foreign = |token| match token {
        Token::Word(name) | Token::Quoted(name) => !matches!(name, "Int" | "Bool"),
        token => token == Token::Open,
    };
    lexer.next();
    if !lexer.accept(Token::Open) {
        return false;
    }
    while lexer.accept(Token::Open) {
        lexer.next();
        if is_foreign(lexer.next()) {
            return true;
        }
        lexer.next();
    }
    lexer.accept(Token::Close) && is_foreign(lexer.next())
}

impl GivenModel {
    /// Gives a declared function its definition, if the model has one.
    pub fn fill(&mut self, terms: &Terms, function: &mut Function) -> Result<(), Error> {
        let (Some(symbol), None) = (self.definitions.find(&function.name), function.body) else {
            return Ok(());
        };
        let given = terms.function(symbol);
        if (&given.parameters, given.result) != (&function.parameters, function.result) {
            let message = format!("`{:.60}` has another sort in the script", function.name);
            return Err(Error::new(ErrorKind::Argument, message).at(&self.sources[&symbol]));
        }
        // A script may use the names `div0` and `mod0` for functions of its own.
        self.by_zero.div.take_if(|taken| *taken == symbol);
        self.by_zero.rem.take_if(|taken| *taken == symbol);
        function.body = given.body;
        Ok(())
    }

    /// Reads one definition, or a list of them with or without the word `model`.
    fn read_list(&mut self, mut lexer: Lexer, terms: &mut Terms) -> Result<(), Error> {
        lexer.open()?;
        if !lexer.accept(Token::Word("model"))
            && !matches!(lexer.peek(), Token::Open | Token::Close)
        {
            return self.read_definition(&mut lexer, terms);
        }
        while !lexer.accept(Token::Close) {
            lexer.open()?;
            self.read_definition(&mut lexer, terms)?;
        }
        Ok(())
    }

    fn read_definition(&mut self, lexer: &mut Lexer, terms: &mut Terms) -> Result<(), Error> {
        match lexer.next() {
            Token::Word("define-fun") if !has_foreign_sort(lexer.clone()) => {}
            // z3 describes the values of other sorts with these. No assertion that can be checked needs them.
            Token::Word("define-fun" | "declare-fun" | "declare-sort" | "forall") => {
                lexer.skip_rest();
                return lexer.close();
            }
            found => return Err(lexer.unexpected(found, "`define-fun`")),
        }
        let (name, source) = (lexer.symbol()?, lexer.input.source(lexer.span.clone()));
        let mut parser = Parser::new(
            lexer.clone(),
            terms,
            &mut self.definitions,
            ByZero::default(),
        );
        let function = parser.definition(name, true)?;
        lexer.span = parser.lexer.span;
        let earlier = self.definitions.find(name);
        if earlier.is_some_and(|earlier| terms.function(earlier).body != function.body) {
            let message = format!("the model gives `{name:.60}` two values");
            return Err(Error::new(ErrorKind::Name, message).at(&source));
        }
        let symbol = terms.add_function(function);
        self.definitions.add(name.into(), symbol);
        self.sources.insert(symbol, source);
        lexer.close()
    }
}
