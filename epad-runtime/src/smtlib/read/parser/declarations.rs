//! The commands that introduce sorts, datatypes and recursive functions.

use super::Parser;
use crate::smtlib::read::lexer::Token;
use crate::smtlib::read::scope::{Constructor, Member, SortDefinition};
use crate::smtlib::read::sort::{SortReader, too_large};
use crate::smtlib::sorts::{SORT_SIZE, Signature, Sort, SortHead};
use crate::smtlib::terms::Function;
use crate::{Error, ErrorKind};

impl<'a> Parser<'a> {
    pub fn sort(&mut self) -> Result<Sort, Error> {
        self.sort_over(&[], &[])
    }

    fn sort_over(&mut self, variables: &[&str], implicit: &[&str]) -> Result<Sort, Error> {
        let mut reader = SortReader {
            lexer: &mut self.lexer,
            sorts: &mut self.terms.sorts,
            scope: self.scope,
            variables,
            implicit,
        };
        reader.read()
    }

    /// Reads the rest of `declare-fun`, or of `declare-const`, which has no parameter list.
    pub fn declaration(&mut self, name: &str, has_list: bool) -> Result<Function, Error> {
        let parameters = if has_list {
            self.list(Self::sort)?
        } else {
            Vec::new()
        };
        Ok(Function::new(name, parameters, self.sort()?))
    }

    /// Reads `U 1`. As in z3, the arity may be left out.
    pub fn declare_sort(&mut self) -> Result<(&'a str, SortDefinition), Error> {
        let (name, arity) = (self.new_sort_name()?, self.lexer.peek());
        let arity = match arity {
            Token::Close => 0,
            _ => self.lexer.numeral()?.to_usize().unwrap_or(usize::MAX),
        };
        Ok((name, self.add_sort(name, arity)?))
    }

    /// Reads `Pair (A) (Array A A)`.
    pub fn define_sort(&mut self) -> Result<(), Error> {
        let (name, variables) = (self.new_sort_name()?, self.sort_variables()?);
        let (arity, body) = (variables.len(), self.sort_over(&variables, &[])?);
        self.scope
            .add_sort(name.into(), SortDefinition { arity, body });
        Ok(())
    }

    /// Reads `Color ((red) (green))` or `Box (par (A) ((box (content A))))`.
    pub fn declare_datatype(&mut self) -> Result<(), Error> {
        let name = self.new_sort_name()?;
        let start = self.lexer.clone();
        let arity = self.datatype_variables()?.map_or(0, |list| list.len());
        self.lexer = start;
        let definition = self.add_sort(name, arity)?;
        self.datatype(definition)
    }

    /// Reads the sorts with their arities, then the constructors of each.
    pub fn declare_datatypes(&mut self) -> Result<(), Error> {
        let mut ahead = self.lexer.clone();
        if [ahead.next(), ahead.next()] != [Token::Open; 2] {
            return self.declare_datatypes_as_z3();
        }
        let sorts = self.list(|parser| parser.enclosed(Self::declare_sort))?;
        self.enclosed(|parser| (sorts.iter()).try_for_each(|sort| parser.datatype(sort.1)))
    }

    /// Reads `(A) ((List nil (cons (head A) (tail List))))`, the form before SMT-LIB 2.6.
    fn declare_datatypes_as_z3(&mut self) -> Result<(), Error> {
        let (variables, start) = (self.sort_variables()?, self.lexer.clone());
        let names = self.list(|parser| {
            parser.lexer.open()?;
            let name = parser.new_sort_name()?;
            parser.add_sort(name, variables.len())?;
            parser.lexer.skip_rest();
            parser.lexer.close().map(|()| name)
        })?;
        self.lexer = start;
        let read = self.list(|parser| {
            parser.lexer.open()?;
            let definition = parser.scope.sort(parser.lexer.symbol()?);
            let sort = definition.expect("the sort was added above").body;
            parser.constructors(sort, &variables, &names)
        });
        read.map(drop)
    }

    fn datatype(&mut self, definition: SortDefinition) -> Result<(), Error> {
        let variables = self.datatype_variables()?;
        let names = variables.as_deref().unwrap_or_default();
        self.lexer.open()?;
        if names.len() != definition.arity {
            let (span, arity) = (self.lexer.span.clone(), definition.arity);
            return Err((self.lexer).wrong_count(span, "datatype", arity, false, names.len()));
        }
        self.constructors(definition.body, names, &[])?;
        variables.map_or(Ok(()), |_| self.lexer.close())
    }

    /// Reads `(par (A B)`, if that follows.
    fn datatype_variables(&mut self) -> Result<Option<Vec<&'a str>>, Error> {
        let mut ahead = self.lexer.clone();
        if [ahead.next(), ahead.next()] != [Token::Open, Token::Word("par")] {
            return Ok(None);
        }
        self.lexer = ahead;
        self.sort_variables().map(Some)
    }

    /// Reads constructors, and the `)` after them.
    fn constructors(
        &mut self,
        datatype: Sort,
        variables: &[&str],
        implicit: &[&str],
    ) -> Result<(), Error> {
        let signature = |parameters, result| Signature {
            parameters,
            is_variadic: false,
            result,
        };
        let alternatives = self.lexer.clone().skip_rest().max(1);
        for _ in 0..alternatives {
            let has_list = self.lexer.accept(Token::Open);
            let name = self.new_name()?;
            let (mut selectors, mut fields) = (Vec::new(), Vec::new());
            while has_list && !self.lexer.accept(Token::Close) {
                self.lexer.open()?;
                if self.lexer.clone().symbol().is_ok_and(|next| next == name) {
                    let found = self.lexer.next();
                    return Err(self.lexer.unexpected(found, "a new name for the selector"));
                }
                let (selector, field) = (self.new_name()?, self.sort_over(variables, implicit)?);
                let member = Member::Selector(signature(vec![datatype], field));
                self.scope.add_member(selector.into(), member);
                selectors.push(selector.into());
                fields.push(field);
                self.lexer.close()?;
            }
            let constructor = Constructor {
                signature: signature(fields, datatype),
                selectors,
                alternatives,
            };
            (self.scope).add_member(name.into(), Member::Constructor(constructor));
        }
        self.lexer.close()
    }

    /// Reads the rest of `define-funs-rec`, or of `define-fun-rec`, which has no lists. The bodies
    /// are checked, and the functions stay uninterpreted.
    pub fn define_recursive(&mut self, has_lists: bool) -> Result<(), Error> {
        let declare = |parser: &mut Self| {
            let (name, header) = (parser.new_name()?, parser.lexer.clone());
            let function = Function {
                is_foreign: true,
                ..parser.header(name, true)?
            };
            parser.unbind(function.parameters.len());
            let symbol = parser.terms.add_function(function);
            parser.scope.add(name.into(), symbol);
            Ok(header)
        };
        let check = |parser: &mut Self, header| {
            let body = std::mem::replace(&mut parser.lexer, header);
            let function = parser.header("", true)?;
            parser.lexer = body;
            parser.body(function).map(drop)
        };
        if !has_lists {
            return declare(self).and_then(|header| check(self, header));
        }
        let headers = self.list(|parser| parser.enclosed(declare))?;
        self.enclosed(|parser| (headers.into_iter()).try_for_each(|header| check(parser, header)))
    }

    fn new_sort_name(&mut self) -> Result<&'a str, Error> {
        let name = self.lexer.symbol()?;
        if matches!(name, "Int" | "Bool") || self.scope.sort(name).is_some() {
            let message = format!("the sort {} is already declared", self.lexer.shown());
            return Err(self.lexer.error(ErrorKind::Name, message));
        }
        Ok(name)
    }

    fn add_sort(&mut self, name: &str, arity: usize) -> Result<SortDefinition, Error> {
        let sorts = &mut self.terms.sorts;
        let variables = (0..arity.min(SORT_SIZE)).map(|at| sorts.leaf(SortHead::Variable(at)));
        let variables = variables.collect();
        let head = SortHead::Declared(name.into(), self.lexer.span.start);
        let body = (sorts.make(head, variables)).ok_or_else(|| too_large(&self.lexer))?;
        let definition = SortDefinition { arity, body };
        self.scope.add_sort(name.into(), definition);
        Ok(definition)
    }

    fn sort_variables(&mut self) -> Result<Vec<&'a str>, Error> {
        let names = self.list(|parser| parser.lexer.symbol())?;
        if names.len() >= SORT_SIZE {
            return Err(too_large(&self.lexer));
        }
        Ok(names)
    }

    /// Reads any number of items between parentheses.
    pub fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        self.lexer.open()?;
        let mut items = Vec::new();
        while !self.lexer.accept(Token::Close) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn enclosed<T>(
        &mut self,
        item: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.lexer.open()?;
        let item = item(self)?;
        self.lexer.close().map(|()| item)
    }
}
