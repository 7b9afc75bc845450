//! Blocks, statements and types.

use super::attribute::{sees_attribute, skip_all};
use super::{Parsed, Parser, eat, keyword, skip, too_deep};
use crate::language::syntax::{Block, Expr, ExprKind, Lint, Statement, Type, TypeKind};
use crate::language::tokens::{Extent, Kind};
use epad_runtime::__private::language::{Form, Op};
use epad_runtime::__private::suggestion;
use epad_runtime::formula::Sort;
use proc_macro2::Ident;
use syn::Token;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::parse::discouraged::Speculative;
use syn::token::{Brace, Bracket, Paren};

impl Parser<'_> {
    pub(super) fn block(&mut self, input: ParseStream) -> Parsed<Block> {
        self.group(input, "{", |parser, input| {
            let mut block = Block {
                statements: Vec::new(),
                tail: None,
                end: Extent::of(parser.end),
            };
            while !input.is_empty() {
                parser.extend(input, &mut block);
            }
            Ok(block)
        })
    }

    /// Adds one statement, or the last expression.
    pub(super) fn extend(&mut self, input: ParseStream, block: &mut Block) {
        let is_first = self.position(input) == 0 && self.form == Form::Gadget;
        let lints = self.statement_attributes(input);
        let first = self.position(input);
        if input.is_empty() || eat::<Token![;]>(input) {
            return;
        }
        let ahead = input.fork();
        match self.nested(input, |parser| parser.statement(&ahead, block)) {
            Ok(()) => input.advance_to(&ahead),
            Err(mistake) => {
                // Every statement at the deepest level meets the limit, which is one mistake.
                let is_repeated =
                    (self.mistakes.last()).is_some_and(|last| last.message == mistake.message);
                if !(is_repeated && mistake.message == too_deep()) {
                    self.mistakes.push(mistake);
                }
                block.statements.push(self.skip_statement(input));
            }
        }
        // At the start of an inline formula, an attribute is for all of it.
        let mut covered = self.since(first, input);
        if is_first && self.text_at(first) != "const" {
            covered.last = self.end;
        }
        self.allowed
            .extend(lints.into_iter().map(|lint| (covered, lint)));
    }

    /// Reads the attributes before a statement, and gives the warnings that they allow.
    fn statement_attributes(&mut self, input: ParseStream) -> Vec<Lint> {
        let (mut allowed, is_outermost) = (Vec::new(), self.end == self.tokens.0.len());
        while sees_attribute(input) {
            let first = self.position(input);
            skip(input);
            let read = self.group(input, "[", |parser, input| {
                let name = parser.name(input)?;
                match name.text.as_str() {
                    "doc" => {}
                    "allow" if !parser.lints(input).is_empty() => {
                        allowed.extend(parser.lints(input))
                    }
                    "nonlinear" if is_outermost => parser.nonlinear = Some(name.extent),
                    _ => return Ok(false),
                }
                skip_all(input);
                Ok(true)
            });
            if read != Ok(true) {
                self.mistakes.push(self.since(first, input).mistake(
                    "an attribute stands before a circuit or a gadget, not before a statement",
                ));
            }
        }
        allowed
    }

    /// Passes a statement that cannot be read.
    fn skip_statement(&self, input: ParseStream) -> Statement {
        let first = self.position(input);
        let ends_with_block =
            input.peek(Token![for]) || input.peek(Token![if]) || input.peek(Token![while]);
        while !input.is_empty() && !eat::<Token![;]>(input) {
            let is_block = input.peek(Brace);
            skip(input);
            if ends_with_block && is_block && !input.peek(Token![else]) {
                break;
            }
        }
        let words = (first..self.position(input))
            .filter(|&position| self.tokens.0[position].kind == Kind::Word);
        Statement::Invalid(
            self.since(first, input),
            words.map(|position| self.name_at(position)).collect(),
        )
    }

    fn statement(&mut self, input: ParseStream, block: &mut Block) -> Parsed<()> {
        if eat::<Token![for]>(input) {
            let counter = self.name(input)?;
            self.expect::<Token![in]>(input)?;
            block.statements.push(Statement::For(
                counter,
                self.expression(input)?,
                self.block(input)?,
            ));
            return Ok(());
        }
        if self.form == Form::Gadget && input.peek(keyword::forall) && input.peek2(Ident::peek_any)
        {
            return Err(self.here(input).mistake(
                "there is no universal quantifier; over a range of constants, write `for` or `all(i in a..b, ...)`",
            ));
        }
        let statements = if eat::<Token![let]>(input) {
            vec![self.binding(input)?]
        } else if eat::<Token![const]>(input) {
            vec![self.constant(input)?]
        } else if input.peek2(Ident::peek_any) && eat::<keyword::exists>(input) {
            self.separated(input, ";", Self::variables)?
        } else {
            let is_braced = input.peek(Token![if]) || input.peek(Brace);
            let expression = if is_braced {
                self.primary(input)?
            } else {
                self.expression(input)?
            };
            if input.is_empty() {
                block.tail = Some(Box::new(expression));
                return Ok(());
            } else if is_braced {
                block.statements.push(Statement::Expr(expression));
                return Ok(());
            } else if input.peek(Token![=]) || input.peek(Token![+=]) {
                let way_out = if self.form == Form::Gadget {
                    "write `==` for an equation"
                } else {
                    "a wire is driven once, by `let`"
                };
                return Err(self
                    .here(input)
                    .mistake(format!("there is no assignment; {way_out}")));
            }
            vec![Statement::Expr(expression)]
        };
        if !input.is_empty() {
            self.expect::<Token![;]>(input)?;
        }
        block.statements.extend(statements);
        Ok(())
    }

    fn binding(&mut self, input: ParseStream) -> Parsed<Statement> {
        if input.peek(Token![mut]) {
            return Err(self.here(input).mistake("a name is defined once; for a value that changes in a loop, write `let acc[i + 1] = ...`"));
        }
        let target = self.postfix(input)?;
        check_target(&target)?;
        let ascribed = if eat::<Token![:]>(input) {
            Some(self.type_(input)?)
        } else {
            None
        };
        if ascribed.is_some() && input.peek(Token![;]) {
            return Ok(Statement::Let {
                target,
                ascribed,
                value: None,
            });
        }
        self.expect::<Token![=]>(input)?;
        Ok(Statement::Let {
            target,
            ascribed,
            value: Some(self.expression(input)?),
        })
    }

    fn constant(&mut self, input: ParseStream) -> Parsed<Statement> {
        let name = self.name(input)?;
        // Constants are exact, so a Rust type adds nothing.
        if eat::<Token![:]>(input) {
            while !input.is_empty() && !input.peek(Token![=]) && !input.peek(Token![;]) {
                skip(input);
            }
        }
        self.expect::<Token![=]>(input)?;
        Ok(Statement::Const(name, self.expression(input)?))
    }

    fn variables(&mut self, input: ParseStream) -> Parsed<Statement> {
        let names = self.separated(input, ":", |parser, input| parser.name(input))?;
        if self.form == Form::Circuit {
            return Err(names[0]
                .extent
                .mistake("`exists` belongs in `epad!`; a circuit defines its wires with `let`"));
        }
        if !eat::<Token![:]>(input) {
            return Err(self.expected(input, "`:` and a sort"));
        }
        Ok(Statement::Exists(names, self.type_(input)?))
    }

    pub(super) fn type_(&mut self, input: ParseStream) -> Parsed<Type> {
        let first = self.position(input);
        let kind = self.nested(input, |parser| {
            if input.peek(Paren) {
                Ok(TypeKind::Tuple(parser.parenthesized(input, Self::type_)?))
            } else if input.peek(Bracket) {
                parser.group(input, "[", |parser, input| {
                    let element = Box::new(parser.type_(input)?);
                    parser.expect::<Token![;]>(input)?;
                    Ok(TypeKind::Array(element, parser.expression(input)?))
                })
            } else {
                parser.named_type(input)
            }
        })?;
        Ok(Type {
            kind,
            extent: self.since(first, input),
        })
    }

    fn named_type(&mut self, input: ParseStream) -> Parsed<TypeKind> {
        let name = self
            .name(input)
            .map_err(|_| self.expected(input, "a type"))?;
        Ok(match (self.form, name.text.as_str()) {
            (Form::Circuit, "bit") => TypeKind::Bit,
            (Form::Circuit, "word") if eat::<Token![<]>(input) => {
                let bits = self.generic_argument(input)?;
                self.expect::<Token![>]>(input)?;
                TypeKind::Word(Some(bits))
            }
            (Form::Circuit, "word") => TypeKind::Word(None),
            (Form::Gadget, "int") => TypeKind::Sort(Sort::Int),
            (Form::Gadget, "nat") => TypeKind::Sort(Sort::Nat),
            (Form::Gadget, "pos") => TypeKind::Sort(Sort::Pos),
            (Form::Gadget, "bool") => TypeKind::Sort(Sort::Bool),
            (Form::Circuit, other) => {
                return Err(name.extent.mistake(format!(
                    "unknown type `{other}`: a circuit has `bit`, `word<N>` and arrays of them"
                )));
            }
            (Form::Gadget, other) => {
                let hint = suggestion(other, ["int", "nat", "pos", "bool"]);
                return Err(name.extent.mistake(format!("unknown sort `{other}`: there are `int`, `nat`, `pos`, `bool` and arrays of them{hint}")));
            }
        })
    }
}

fn check_target(target: &Expr) -> Parsed<()> {
    match &target.kind {
        ExprKind::Name(_) => Ok(()),
        ExprKind::Apply(Op::List, targets) => targets.iter().try_for_each(check_target),
        ExprKind::Apply(Op::Index, operands)
            if !matches!(operands[0].kind, ExprKind::Apply(Op::List, _)) =>
        {
            check_target(&operands[0])
        }
        _ => Err(target
            .extent
            .mistake("`let` defines a name, an element such as `acc[i]`, or a tuple of them")),
    }
}
