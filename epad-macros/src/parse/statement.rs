//! Blocks, statements and types.

use super::{Parsed, Parser, too_deep};
use crate::syntax::{Block, Expr, ExprKind, Statement, Type, TypeKind};
use crate::tokens::{Extent, Kind};
use epad_runtime::formula::Sort;
use epad_runtime::gadget::expansion::{Form, Op};
use epad_runtime::suggest::suggestion;

impl Parser<'_> {
    pub(super) fn block(&mut self) -> Parsed<Block> {
        self.group("{", |parser| {
            let mut block = Block {
                statements: Vec::new(),
                tail: None,
                end: Extent::of(parser.end),
            };
            while !parser.is_done() {
                parser.extend(&mut block);
            }
            Ok(block)
        })
    }

    /// Adds one statement, or the last expression.
    pub(super) fn extend(&mut self, block: &mut Block) {
        self.pass_comments();
        let first = self.position;
        if self.is_done() || self.eat(";") {
            return;
        }
        if let Err(mistake) = self.nested(|parser| parser.statement(block)) {
            // Every statement at the deepest level meets the limit, which is one mistake.
            if !(mistake.message == too_deep()
                && self
                    .mistakes
                    .last()
                    .is_some_and(|last| last.message == mistake.message))
            {
                self.mistakes.push(mistake);
            }
            block.statements.push(self.pass_invalid(first));
        }
    }

    fn pass_comments(&mut self) {
        while self.sees_attribute() {
            let first = self.position;
            let is_comment = self.peek(2).is_some_and(|token| token.text == "doc");
            self.position = self.tokens.after(first + 1);
            if !is_comment {
                self.mistakes.push(self.since(first).mistake(
                    "an attribute stands before a circuit or a gadget, not before a statement",
                ));
            }
        }
    }

    fn pass_invalid(&mut self, first: usize) -> Statement {
        self.position = first;
        let ends_with_block = self.sees("for") || self.sees("if") || self.sees("while");
        while !self.is_done() && !self.eat(";") {
            let is_block = self.sees("{");
            self.skip();
            if ends_with_block && is_block && !self.sees("else") {
                break;
            }
        }
        let words =
            (first..self.position).filter(|&position| self.tokens.0[position].kind == Kind::Word);
        Statement::Invalid(
            self.since(first),
            words.map(|position| self.name_at(position)).collect(),
        )
    }

    fn statement(&mut self, block: &mut Block) -> Parsed<()> {
        if self.eat("for") {
            let counter = self.name()?;
            self.expect("in")?;
            block
                .statements
                .push(Statement::For(counter, self.expression()?, self.block()?));
            return Ok(());
        }
        if self.form == Form::Gadget && self.sees("forall") && self.is_word(1) {
            return Err(Extent::of(self.position).mistake(
                "there is no universal quantifier; over a range of constants, write `for` or `all(i in a..b, ...)`",
            ));
        }
        let statements = if self.eat("let") {
            vec![self.binding()?]
        } else if self.eat("const") {
            vec![self.constant()?]
        } else if self.is_word(1) && self.eat("exists") {
            self.separated(";", Self::variables)?
        } else {
            let is_braced = self.sees("if") || self.sees("{");
            let expression = if is_braced {
                self.primary()?
            } else {
                self.expression()?
            };
            if self.is_done() {
                block.tail = Some(Box::new(expression));
                return Ok(());
            } else if is_braced {
                block.statements.push(Statement::Expr(expression));
                return Ok(());
            } else if self.sees("=") {
                let way_out = if self.form == Form::Gadget {
                    "write `==` for an equation"
                } else {
                    "a wire is driven once, by `let`"
                };
                return Err(
                    Extent::of(self.position).mistake(format!("there is no assignment; {way_out}"))
                );
            }
            vec![Statement::Expr(expression)]
        };
        if !self.is_done() {
            self.expect(";")?;
        }
        block.statements.extend(statements);
        Ok(())
    }

    fn binding(&mut self) -> Parsed<Statement> {
        if self.sees("mut") {
            return Err(Extent::of(self.position).mistake("a name is defined once; for a value that changes in a loop, write `let acc[i + 1] = ...`"));
        }
        let target = self.postfix()?;
        check_target(&target)?;
        let ascribed = if self.eat(":") {
            Some(self.type_()?)
        } else {
            None
        };
        if ascribed.is_some() && self.sees(";") {
            return Ok(Statement::Let {
                target,
                ascribed,
                value: None,
            });
        }
        self.expect("=")?;
        Ok(Statement::Let {
            target,
            ascribed,
            value: Some(self.expression()?),
        })
    }

    fn constant(&mut self) -> Parsed<Statement> {
        let name = self.name()?;
        // Constants are exact, so a Rust type adds nothing.
        if self.eat(":") {
            while !self.is_done() && !self.sees("=") && !self.sees(";") {
                self.skip();
            }
        }
        self.expect("=")?;
        Ok(Statement::Const(name, self.expression()?))
    }

    fn variables(&mut self) -> Parsed<Statement> {
        let names = self.separated(":", Self::name)?;
        if self.form == Form::Circuit {
            return Err(names[0]
                .extent
                .mistake("`exists` belongs in `epad!`; a circuit defines its wires with `let`"));
        }
        if !self.eat(":") {
            return Err(self.expected("`:` and a sort"));
        }
        Ok(Statement::Exists(names, self.type_()?))
    }

    pub(super) fn type_(&mut self) -> Parsed<Type> {
        let first = self.position;
        let kind = self.nested(|parser| {
            if parser.sees("(") {
                Ok(TypeKind::Tuple(parser.parenthesized(Self::type_)?))
            } else if parser.sees("[") {
                parser.group("[", |parser| {
                    let element = Box::new(parser.type_()?);
                    parser.expect(";")?;
                    Ok(TypeKind::Array(element, parser.expression()?))
                })
            } else {
                parser.named_type()
            }
        })?;
        Ok(Type {
            kind,
            extent: self.since(first),
        })
    }

    fn named_type(&mut self) -> Parsed<TypeKind> {
        let name = self.name().map_err(|_| self.expected("a type"))?;
        Ok(match (self.form, name.text.as_str()) {
            (Form::Circuit, "bit") => TypeKind::Bit,
            (Form::Circuit, "word") if self.eat("<") => {
                let bits = self.generic_argument()?;
                self.expect(">")?;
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
