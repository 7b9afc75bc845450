//! The grammar that DIMACS and QDIMACS share. Nothing is allocated on the header's word.

use super::Cnf;
use super::qbf::Quantifier;
use super::tokens::{Token, Tokens};
use crate::{Error, ErrorKind, limits};
use rustc_hash::FxHashMap;
use std::num::IntErrorKind;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Plain,
    Quantified,
}

pub(super) struct File {
    /// The quantified variables from the outermost inwards.
    pub prefix: Vec<(u32, Quantifier)>,
    pub matrix: Cnf,
}

pub(super) fn read(text: &str, dialect: Dialect) -> Result<File, Error> {
    if text.len() > limits::FILE_BYTES {
        let (bytes, limit) = (text.len(), limits::FILE_BYTES);
        let message = format!("the file has {bytes} bytes, and the limit is {limit}");
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    let mut reader = Reader::after_header(Tokens::new(text))?;
    while let Some(token) = reader.tokens.next() {
        match token.text {
            "%" => reader.trailer()?,
            "p" => return Err(token.error("a second header")),
            "a" | "e" if dialect == Dialect::Plain => {
                return Err(
                    token.error("a quantifier belongs in QDIMACS, and this is read as DIMACS")
                );
            }
            "a" => reader.quantifiers(token, Quantifier::Forall)?,
            "e" => reader.quantifiers(token, Quantifier::Exists)?,
            _ => reader.clause_item(token)?,
        }
    }
    reader.finish()
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    file: File,
    /// The header's count of clauses, and where it stands.
    announced: (usize, Token<'a>),
    /// The first literal of a clause whose 0 has not come yet.
    open_clause: Option<Token<'a>>,
    /// The line on which each variable was quantified.
    quantified: FxHashMap<u32, u32>,
}

impl<'a> Reader<'a> {
    fn after_header(mut tokens: Tokens<'a>) -> Result<Self, Error> {
        const SHAPE: &str = "`p cnf VARIABLES CLAUSES`";
        let start = match tokens.next() {
            Some(token) if token.text == "p" => token,
            Some(token) => {
                let found = token.shown();
                return Err(token.error(format!("expected the header {SHAPE}, found `{found}`")));
            }
            None => {
                return Err(tokens
                    .here()
                    .error(format!("the header {SHAPE} is missing")));
            }
        };
        let mut field = || {
            let on_this_line = tokens.next().filter(|token| token.line == start.line);
            on_this_line.ok_or_else(|| start.error(format!("the header is short of {SHAPE}")))
        };
        let format = field()?;
        if format.text != "cnf" {
            return Err(format.error(format!("expected `cnf`, found `{}`", format.shown())));
        }
        let (variables, clauses) = (field()?, field()?);
        let matrix = Cnf::without_clauses(count(variables, "variables")?)
            .map_err(|error| error.at(&variables.source()))?;
        Ok(Reader {
            tokens,
            file: File {
                prefix: Vec::new(),
                matrix,
            },
            announced: (count(clauses, "clauses")?, clauses),
            open_clause: None,
            quantified: FxHashMap::default(),
        })
    }

    /// A literal, or the 0 that closes a list of them.
    fn literal(&self, token: Token) -> Result<i32, Error> {
        let variables = self.file.matrix.variables;
        let message = match token.text.parse::<i32>() {
            _ if token.line == self.announced.1.line => {
                format!("expected the end of the header, found `{}`", token.shown())
            }
            Ok(0) if token.text.starts_with('-') => {
                "`-0` is neither a literal nor a closing 0; variables count from 1".to_owned()
            }
            Ok(literal) if literal.unsigned_abs() as usize <= variables => return Ok(literal),
            Err(error) if *error.kind() == IntErrorKind::InvalidDigit => {
                format!("expected a literal or 0, found `{}`", token.shown())
            }
            _ => format!(
                "the literal {} lies beyond the header's {variables} variables",
                token.shown()
            ),
        };
        Err(token.error(message))
    }

    fn clause_item(&mut self, token: Token<'a>) -> Result<(), Error> {
        let literal = self.literal(token)?;
        let (matrix, announced) = (&mut self.file.matrix, self.announced.0);
        if matrix.ends.len() == announced {
            let surplus = match literal {
                0 => "this 0 is either an empty clause or a stray end mark",
                _ => "another one starts here",
            };
            return Err(token.error(format!("{}, and {surplus}", announcement(announced))));
        }
        if literal == 0 {
            matrix.ends.push(matrix.literals.len());
            self.open_clause = None;
        } else {
            matrix.literals.push(literal);
            self.open_clause.get_or_insert(token);
        }
        Ok(())
    }

    fn quantifiers(&mut self, start: Token, quantifier: Quantifier) -> Result<(), Error> {
        if self.open_clause.is_some() || !self.file.matrix.ends.is_empty() {
            return Err(start.error("quantifiers must come before the first clause"));
        }
        // A list that swallowed the first clause for want of its 0 fails the header's count.
        let goes_on =
            |token: &Token| token.line == start.line || !token.text.starts_with(['a', 'e', '-']);
        loop {
            let token = self.tokens.next().filter(goes_on);
            let token = token.ok_or_else(|| start.error("these quantifiers have no closing 0"))?;
            let Ok(variable) = u32::try_from(self.literal(token)?) else {
                return Err(token.error("a quantifier takes a variable, not a negated one"));
            };
            if variable == 0 {
                return Ok(());
            }
            if let Some(line) = self.quantified.insert(variable, token.line) {
                let message = format!("variable {variable} is already quantified on line {line}");
                return Err(token.error(message));
            }
            self.file.prefix.push((variable, quantifier));
        }
    }

    /// SATLIB's files close with a `%` and a `0`.
    fn trailer(&mut self) -> Result<(), Error> {
        match self.tokens.find(|token| token.text != "0") {
            Some(token) => Err(token.error("the formula goes on after its closing `%`")),
            None => Ok(()),
        }
    }

    fn finish(self) -> Result<File, Error> {
        if let Some(start) = self.open_clause {
            return Err(start.error("this clause has no closing 0; the file may be cut short"));
        }
        let ((announced, place), found) = (self.announced, self.file.matrix.ends.len());
        if found < announced {
            let message = format!("{}, and the file has {found}", announcement(announced));
            return Err(place.error(message));
        }
        Ok(self.file)
    }
}

fn count(token: Token, what: &str) -> Result<usize, Error> {
    token.text.parse::<usize>().map_err(|error| {
        let shown = token.shown();
        if *error.kind() == IntErrorKind::PosOverflow {
            Error::new(ErrorKind::TooLarge, format!("{shown} {what} are too many"))
                .at(&token.source())
        } else {
            token.error(format!("expected the number of {what}, found `{shown}`"))
        }
    })
}

fn announcement(clauses: usize) -> String {
    let plural = if clauses == 1 { "" } else { "s" };
    format!("the header announces {clauses} clause{plural}")
}
