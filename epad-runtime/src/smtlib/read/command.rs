//! Reading commands.

use super::expand::is_existential;
use super::input::{Input, Span};
use super::lexer::{Lexer, Token};
use super::operators::ByZero;
use super::parser::Parser;
use super::script::{Assertion, Script};
use crate::smtlib::terms::{Feature, Function, Id};
use crate::{Error, ErrorKind};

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
            let name = input.command_name(span);
            let only_asks = ["get-", "set-", "check-sat", "echo"]
                .iter()
                .any(|word| name.starts_with(word));
            self.is_spoiled |= !only_asks;
        }
        result
    }

    fn interpret(&mut self, input: &Input, span: Span) -> Result<Command, Error> {
        let mut lexer = Lexer::new(input, span);
        lexer.open()?;
        let name = match lexer.next() {
            Token::Word(name) => name,
            found => return Err(lexer.unexpected(found, "the name of a command")),
        };
        let command = match name {
            "assert" | "check-sat-assuming" | "get-value" => return self.read_terms(name, lexer),
            "declare-const" | "declare-fun" | "define-const" | "define-fun" => {
                return self.introduce(name, lexer).map(|()| Command::Changed);
            }
            "push" | "pop" => return self.change_level(name, lexer).map(|()| Command::Changed),
            "set-logic" => lexer.symbol().map(|_| Command::Nothing)?,
            "set-info" | "set-option" => {
                let keyword = lexer.keyword()?;
                let start = lexer.span.end;
                while !matches!(lexer.peek(), Token::Close | Token::End) {
                    lexer.skip();
                }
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
        let (input, mut found) = (lexer.input, Vec::new());
        let mut parser = self.parser(lexer);
        if command == "assert" {
            let (term, span) = parser.term_of_sort(true)?;
            parser.lexer.close()?;
            let name =
                (parser.named).and_then(|(named, name)| (named == term).then(|| name.into()));
            let assertion = self.assertion(input, term, span)?;
            self.assertions.push(Assertion { name, ..assertion });
            return Ok(Command::Changed);
        }
        parser.lexer.open()?;
        while !parser.lexer.accept(Token::Close) {
            found.push(if command == "get-value" {
                parser.term()?
            } else {
                parser.term_of_sort(true)?
            });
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
            if self.terms.has(*term, Feature::Quantifier) {
                let message = "`get-value` takes no quantifier";
                return Err(input.error(span.clone(), ErrorKind::Unsupported, message));
            }
        }
        Ok(Command::GetValue(found))
    }

    fn assertion(&mut self, input: &Input, term: Id, span: Span) -> Result<Assertion, Error> {
        let term = self.expand(input, term, &span)?;
        if !is_existential(&self.terms, term) {
            let message = "`forall`, and `exists` under a negation, lie outside EPAD";
            return Err(input.error(span, ErrorKind::Unsupported, message));
        }
        Ok(Assertion {
            term,
            name: None,
            source: input.source(span.clone()),
            span,
        })
    }

    fn introduce(&mut self, command: &str, lexer: Lexer) -> Result<(), Error> {
        let (input, has_list) = (lexer.input, command.ends_with("fun"));
        let mut parser = self.parser(lexer);
        let (name, span) = (parser.new_name()?, parser.lexer.span.clone());
        let mut function = if command.starts_with("define") {
            parser.definition(name, has_list)?
        } else {
            declaration(&mut parser.lexer, name, has_list)?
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

fn declaration(lexer: &mut Lexer, name: &str, has_list: bool) -> Result<Function, Error> {
    let mut parameters = Vec::new();
    if has_list {
        lexer.open()?;
        while !lexer.accept(Token::Close) {
            parameters.push(lexer.sort()?);
        }
    }
    Ok(Function {
        name: name.into(),
        parameters,
        is_bool: lexer.sort()?,
        body: None,
        is_bound: false,
    })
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
