//! Reading commands.

use super::input::{Input, Span};
use super::lexer::{Lexer, Token};
use super::operators::ByZero;
use super::parser::Parser;
use super::script::{Assertion, Script};
use super::weaken::{Omission, foreign_part, weaken};
use crate::smtlib::sorts::Sort;
use crate::smtlib::terms::{Feature, Id, Op};
use crate::{Error, ErrorKind, suggest};

/// What is left to do once a command has been read.
#[derive(Clone, Debug)]
pub(in crate::smtlib) enum Command {
    Nothing,
    /// The assertions or the names have changed.
    Changed,
    Reset,
    /// With the assumptions.
    Check(Vec<Assertion>),
    GetValue(Vec<(Id, Span)>),
    /// z3's request for one value.
    Eval(Id),
    GetModel,
    GetAssignment,
    GetAssertions,
    GetUnsatCore,
    GetUnsatAssumptions,
    GetInfo(String),
    GetOption(String),
    SetOption(String, String),
    Echo(String),
    Unsupported,
    Exit,
}

impl Script {
    pub fn read(&mut self, input: &Input, span: Span) -> Result<Command, Error> {
        let result = self.interpret(input, span.clone());
        if result.is_err() {
            self.note_failure(input, span);
        }
        result
    }

    /// Remembers it if this text, which could not be read, was an assertion or a declaration.
    pub fn note_failure(&mut self, input: &Input, span: Span) {
        let mut lexer = Lexer::new(input, span);
        while lexer.accept(Token::Open) {}
        if let Token::Word(name) | Token::Quoted(name) = lexer.next() {
            let kinds = ["assert", "declare", "define", "include"];
            let name = name.to_ascii_lowercase();
            self.has_lost_command |= kinds.iter().any(|kind| name.starts_with(kind))
                || suggest::is_misspelling(&name, "assert");
        }
    }

    fn interpret(&mut self, input: &Input, span: Span) -> Result<Command, Error> {
        let mut lexer = Lexer::new(input, span.clone());
        lexer.open()?;
        let name = match lexer.next() {
            Token::Word(name) => name,
            found => return Err(lexer.unexpected(found, "the name of a command")),
        };
        let command = match name {
            "assert" | "check-sat-assuming" | "get-value" | "eval" => {
                return self.read_terms(name, lexer);
            }
            "declare-sort" | "define-sort" | "declare-datatype" | "declare-datatypes" => {
                return self.introduce_sorts(name, lexer).map(|()| Command::Changed);
            }
            "define-fun-rec" | "define-funs-rec" => {
                let mut parser = self.parser(lexer);
                parser.define_recursive(name == "define-funs-rec")?;
                parser.lexer.close()?;
                let term = self.terms.make(Op::Truth(true), true, &[]);
                let assertion = Assertion {
                    omission: Some(Omission::Recursion),
                    ..self.assertion(input, term, span)?
                };
                self.assertions.push(assertion);
                return Ok(Command::Changed);
            }
            "declare-const" | "declare-fun" | "define-const" | "define-fun" => {
                return self.introduce(name, lexer).map(|()| Command::Changed);
            }
            "push" | "pop" => return self.change_level(name, lexer).map(|()| Command::Changed),
            "set-logic" => lexer.symbol().map(|_| Command::Nothing)?,
            "set-info" | "set-option" => {
                let keyword = lexer.keyword()?;
                let start = lexer.span.end;
                lexer.skip_rest();
                if name == "set-info" {
                    Command::Nothing
                } else {
                    let value = input.tidy(start..lexer.span.end);
                    if let ":global-declarations" | ":global-decls" = keyword {
                        self.has_global_names = value == "true";
                    }
                    Command::SetOption(keyword.into(), value)
                }
            }
            "check-sat" => Command::Check(Vec::new()),
            "get-model" => Command::GetModel,
            "get-assignment" => Command::GetAssignment,
            "get-assertions" => Command::GetAssertions,
            "get-unsat-core" => Command::GetUnsatCore,
            "get-unsat-assumptions" => Command::GetUnsatAssumptions,
            "get-proof" => Command::Unsupported,
            "get-info" => Command::GetInfo(lexer.keyword()?.into()),
            "get-option" => Command::GetOption(lexer.keyword()?.into()),
            "echo" => match lexer.next() {
                Token::Text(text) => Command::Echo(text.into()),
                found => return Err(lexer.unexpected(found, "a string")),
            },
            "reset" | "reset-assertions" => {
                lexer.close()?;
                self.reset(name == "reset");
                return Ok(if name == "reset" {
                    Command::Reset
                } else {
                    Command::Changed
                });
            }
            "exit" => Command::Exit,
            _ => {
                let message = format!("the command {} is not supported", lexer.shown());
                return Err(lexer.error(ErrorKind::Unsupported, message));
            }
        };
        lexer.close().map(|()| command)
    }

    fn parser<'a>(&'a mut self, lexer: Lexer<'a>) -> Parser<'a> {
        let by_zero = self
            .given
            .as_ref()
            .map_or_else(ByZero::default, |given| given.by_zero);
        Parser::new(lexer, &mut self.terms, &mut self.scope, by_zero)
    }

    fn read_terms(&mut self, command: &str, lexer: Lexer) -> Result<Command, Error> {
        let input = lexer.input;
        let mut parser = self.parser(lexer);
        if command == "assert" {
            let (term, span) = parser.term_of_sort(Sort::BOOL)?;
            parser.lexer.close()?;
            let name =
                (parser.named).and_then(|(named, name)| (named == term).then(|| name.into()));
            let assertion = self.assertion(input, term, span)?;
            self.assertions.push(Assertion { name, ..assertion });
            return Ok(Command::Changed);
        }
        let mut found = match command {
            "check-sat-assuming" => parser.list(|parser| parser.term_of_sort(Sort::BOOL))?,
            "get-value" => parser.list(Parser::term)?,
            _ => vec![parser.term()?],
        };
        // Models are complete, so `:completion` and the like change nothing.
        if command == "eval" && matches!(parser.lexer.peek(), Token::Keyword(_)) {
            parser.lexer.skip_rest();
        }
        parser.lexer.close()?;
        if command == "check-sat-assuming" {
            let assumptions = found
                .into_iter()
                .map(|(term, span)| self.assertion(input, term, span));
            return assumptions.collect::<Result<_, _>>().map(Command::Check);
        }
        for (term, span) in &mut found {
            *term = self.expand(input, *term, span)?;
            let message = match foreign_part(&self.terms, *term) {
                Some(subject) => format!("a model has no values for {subject}"),
                None if self.terms.has(*term, Feature::Quantifier) => {
                    format!("`{command}` takes no quantifier")
                }
                None => continue,
            };
            return Err(input.error(span.clone(), ErrorKind::Unsupported, message));
        }
        Ok(match command {
            "eval" => Command::Eval(found[0].0),
            _ => Command::GetValue(found),
        })
    }

    fn assertion(&mut self, input: &Input, term: Id, span: Span) -> Result<Assertion, Error> {
        let term = self.expand(input, term, &span)?;
        let (term, omission) = weaken(&mut self.terms, term);
        Ok(Assertion {
            term,
            omission,
            name: None,
            source: input.source(span.clone()),
            span,
        })
    }

    fn introduce_sorts(&mut self, command: &str, lexer: Lexer) -> Result<(), Error> {
        let mut parser = self.parser(lexer);
        match command {
            "declare-sort" => drop(parser.declare_sort()?),
            "define-sort" => parser.define_sort()?,
            "declare-datatype" => parser.declare_datatype()?,
            _ => parser.declare_datatypes()?,
        }
        parser.lexer.close()
    }

    fn introduce(&mut self, command: &str, lexer: Lexer) -> Result<(), Error> {
        let (input, has_list) = (lexer.input, command.ends_with("fun"));
        let mut parser = self.parser(lexer);
        let (name, span) = (parser.new_name()?, parser.lexer.span.clone());
        let mut function = if command.starts_with("define") {
            parser.definition(name, has_list)?
        } else {
            parser.declaration(name, has_list)?
        };
        parser.lexer.close()?;
        if let Some(given) = &mut self.given {
            let filled = given.fill(&self.terms, &mut function);
            filled.map_err(|error| error.label(&input.source(span), "it is declared here"))?;
        }
        self.scope
            .add(function.name.clone(), self.terms.add_function(function));
        Ok(())
    }

    fn change_level(&mut self, command: &str, mut lexer: Lexer) -> Result<(), Error> {
        let count = match lexer.peek() {
            Token::Close => 1,
            _ => match lexer.next() {
                Token::Numeral(digits) => digits.parse().unwrap_or(u64::MAX),
                found => return Err(lexer.unexpected(found, "a number")),
            },
        };
        let (room, limit) = match command {
            "push" => (u64::from(u32::MAX) - self.depth(), "may be pushed"),
            _ => (self.depth(), "can be popped"),
        };
        if count > room {
            return Err(lexer.error(
                ErrorKind::Argument,
                format!("at most {room} levels {limit} here"),
            ));
        }
        lexer.close()?;
        if command == "push" {
            self.push(count)
        } else {
            self.pop(count)
        }
        Ok(())
    }
}

impl Input {
    pub fn command_name(&self, command: Span) -> &str {
        let mut lexer = Lexer::new(self, command);
        lexer.next();
        if let Token::Word(name) = lexer.next() {
            name
        } else {
            ""
        }
    }
}
