//! Blocks, branches, loops and jumps.

use super::expressions::{Unplaced, refused};
use super::{Label, Reader, Role, Typed, unread};
use crate::function::items::text;
use crate::function::place::{Checked, Place};
use crate::function::run::Value;
use crate::function::tree::{Expr, Head, Kind, Pattern};
use crate::function::types::{Type, Word};
use syn::{Expr as E, Item, Stmt};

impl Reader<'_> {
    pub(super) fn control(&mut self, expr: &mut E, hint: Option<Word>, place: Place) -> Unplaced {
        match expr {
            E::Block(it) => self.labelled_block(it, hint),
            E::Const(it) => (self.block(&mut it.block, hint)).map(|(block, ty)| (block.kind, ty)),
            E::If(it) => self.conditional(it, place),
            E::Match(it) => {
                let value = self.expression(&mut it.expr)?;
                self.arms(value, &mut it.arms)
            }
            E::Loop(it) => self.repetition(&it.label, Head::Always, &mut it.body),
            E::While(it) => self.while_loop(it),
            E::ForLoop(it) => self.for_loop(it),
            E::Return(it) => self.jump(0, it.expr.as_deref_mut(), place),
            E::Break(it) => {
                let label = self.label(it.label.as_ref(), place)?;
                self.jump(label, it.expr.as_deref_mut(), place)
            }
            E::Continue(it) => {
                let label = self.label(it.label.as_ref(), place)?;
                match self.labels.get(label + 1) {
                    Some(Label {
                        name: None,
                        is_loop: false,
                        ..
                    }) => self.jump(label + 1, None, place),
                    _ => Err(unread(
                        place,
                        "a `continue` in its loop's condition",
                        "move it to the body",
                    )),
                }
            }
            E::Try(it) => self.question_mark(&mut it.expr, place),
            other => Err(refused(other, place)),
        }
    }

    pub(super) fn block(&mut self, block: &mut syn::Block, hint: Option<Word>) -> Checked<Typed> {
        let place = Place::from(block.brace_token.span.join());
        self.scoped(|reader| {
            reader.local_constants(&mut block.stmts)?;
            let (jumps, count) = (reader.jumps, block.stmts.len());
            let (mut steps, mut tail) = (Vec::new(), None);
            for (position, statement) in block.stmts.iter_mut().enumerate() {
                // In parentheses, a macro cannot define items.
                if let Stmt::Macro(syn::StmtMacro {
                    mac, semi_token, ..
                }) = statement
                {
                    let semicolon = semi_token.or((position + 1 < count).then(Default::default));
                    *statement = Stmt::Expr(syn::parse_quote!((#mac)), semicolon);
                }
                match statement {
                    // A lone `;`.
                    Stmt::Expr(E::Verbatim(tokens), _) if tokens.is_empty() => {}
                    Stmt::Local(local) => steps.push(reader.local(local)?),
                    Stmt::Expr(expr, None) if position + 1 == count => {
                        tail = Some(reader.hinted(expr, hint)?);
                    }
                    Stmt::Expr(expr, _) => steps.push(reader.expression(expr)?.0),
                    Stmt::Item(_) | Stmt::Macro(_) => {}
                }
            }
            // A block that never ends has any type.
            let (tail, ty) = tail.unwrap_or_else(|| match reader.jumps > jumps {
                true => (Expr::unit(place), reader.types.fresh(false)),
                false => (Expr::unit(place), Type::unit()),
            });
            steps.push(tail);
            Ok((Kind::Block(steps).at(place), ty))
        })
    }

    /// The constants of a block are known in all of it.
    pub(super) fn local_constants(&mut self, statements: &mut [Stmt]) -> Checked<()> {
        let mut constants = Vec::new();
        for statement in statements {
            match statement {
                Stmt::Item(
                    Item::Const(syn::ItemConst {
                        ident, ty, expr, ..
                    })
                    | Item::Static(syn::ItemStatic {
                        mutability: syn::StaticMutability::None,
                        ident,
                        ty,
                        expr,
                        ..
                    }),
                ) => {
                    let slot = self.declare_unguarded(&text(ident), Type::unit()).0;
                    self.scope[slot].role = Role::Pending;
                    constants.push((slot, ty, expr));
                }
                Stmt::Item(item) => {
                    let (what, way_out) = ("this item inside a function", "move it to the module");
                    return Err(unread(Place::of(item), what, way_out));
                }
                _ => {}
            }
        }
        for (slot, ty, value) in constants {
            let ty = self.for_constant().constant_type(ty, value)?;
            self.scope[slot].role = Role::Constant(self.constant(value, &ty)?);
            self.scope[slot].ty = ty;
        }
        Ok(())
    }

    fn local(&mut self, local: &mut syn::Local) -> Checked<Expr> {
        let place = Place::from(local.let_token.span);
        let (pattern, ty) = match &mut local.pat {
            syn::Pat::Type(it) => (&mut *it.pat, self.ty(&it.ty)?),
            other => (other, self.types.fresh(false)),
        };
        let (value, otherwise) = match &mut local.init {
            None => (Kind::Value(Value::Unset).at(place), None),
            Some(init) => {
                let value = self.expect(&mut init.expr, &ty)?;
                let otherwise = init
                    .diverge
                    .as_mut()
                    .map(|(_, block)| self.expression(block));
                (value, otherwise.transpose()?.map(|(block, _)| block.into()))
            }
        };
        Ok(Kind::Let(self.pattern(pattern, &ty)?, value.into(), otherwise).at(place))
    }

    fn labelled_block(&mut self, it: &mut syn::ExprBlock, hint: Option<Word>) -> Unplaced {
        let Some(label) = &it.label else {
            return (self.block(&mut it.block, hint)).map(|(block, ty)| (block.kind, ty));
        };
        let ty = self.types.fresh(false);
        self.labels.push(Label {
            name: Some(label.name.clone()),
            is_loop: false,
            ty: ty.clone(),
        });
        let (block, found) = self.block(&mut it.block, hint)?;
        self.labels.pop();
        self.coerce(&found, &ty, block.place)?;
        Ok((Kind::Labelled(block.into()), ty))
    }

    /// A condition, which may bind variables with `let`.
    pub(super) fn condition(&mut self, expr: &mut E) -> Checked<Expr> {
        let (place, slots) = (Place::of_expression(expr), self.scope.len());
        let kind = match expr {
            E::Let(it) => {
                let (value, ty) = self.expression(&mut it.expr)?;
                Kind::Matches(value.into(), self.pattern(&it.pat, &ty)?)
            }
            E::Binary(it) if matches!(it.op, syn::BinOp::And(_)) => {
                let left = self.condition(&mut it.left)?;
                let right = match self.scope.len() > slots {
                    true => self.fenced("a chain of `let`s", |reader| {
                        reader.condition(&mut it.right)
                    }),
                    false => self.condition(&mut it.right),
                };
                Kind::And(left.into(), right?.into())
            }
            other => return self.expect(other, &Type::Bool),
        };
        Ok(kind.at(place))
    }

    fn conditional(&mut self, mut it: &mut syn::ExprIf, place: Place) -> Unplaced {
        let (ty, mut arms) = (self.types.fresh(false), Vec::new());
        let otherwise = loop {
            arms.push(self.scoped(|reader| {
                let test = reader.condition(&mut it.cond)?;
                let (then, found) = reader.block(&mut it.then_branch, None)?;
                reader.coerce(&found, &ty, then.place)?;
                Ok((test, then))
            })?);
            match it
                .else_branch
                .as_mut()
                .map(|(_, otherwise)| &mut **otherwise)
            {
                Some(E::If(next)) => it = next,
                Some(otherwise) => break self.expect(otherwise, &ty)?,
                None => {
                    self.unify(&ty, &Type::unit(), place)?;
                    break Expr::unit(place);
                }
            }
        };
        arms.push((Expr::truth(true, place), otherwise));
        Ok((Kind::If(arms), ty))
    }

    pub(super) fn arms(&mut self, value: Typed, arms: &mut [syn::Arm]) -> Unplaced {
        let (place, matched) = (value.0.place, value.1.clone());
        self.with_temporary(value, |reader, slot| {
            let ty = reader.types.fresh(false);
            let arms = arms.iter_mut().map(|arm| {
                reader.scoped(|reader| {
                    let test =
                        reader.arm_test(Kind::Local(slot).at(place), &matched, &mut arm.pat)?;
                    Ok((test, reader.expect(&mut arm.body, &ty)?))
                })
            });
            Ok((Kind::If(arms.collect::<Checked<_>>()?), ty))
        })
    }

    fn arm_test(&mut self, value: Expr, ty: &Type, pattern: &mut syn::Pat) -> Checked<Expr> {
        let (place, slots) = (value.place, self.scope.len());
        let syn::Pat::Guard(guarded) = pattern else {
            return Ok(Kind::Matches(value.into(), self.pattern(pattern, ty)?).at(place));
        };
        let pattern = self.pattern(&guarded.pat, ty)?;
        // Rust would try the guard once for each alternative that matches.
        if self.scope.len() > slots && binds_in_alternatives(&pattern, false) {
            let what = "a guard after alternatives that bind variables";
            return Err(unread(
                Place::of(&guarded.pat),
                what,
                "give each its own arm",
            ));
        }
        let guard = self.fenced("a guard", |reader| reader.condition(&mut guarded.guard))?;
        let matches = Kind::Matches(value.into(), pattern).at(place);
        Ok(Kind::And(matches.into(), guard.into()).at(place))
    }

    fn question_mark(&mut self, operand: &mut E, place: Place) -> Unplaced {
        let (inner, (value, ty)) = (self.types.fresh(false), self.expression(operand)?);
        self.unify(&ty, &inner.clone().optional(), value.place)?;
        self.check_fence(place, |_| true)?;
        self.scoped(|reader| {
            let (slot, pattern) = reader.declare_unguarded("", inner.clone());
            let test = Kind::Matches(value.into(), Pattern::Some(pattern.into())).at(place);
            let leave = Kind::Break(0, Kind::Value(Value::none()).at(place).into()).at(place);
            Ok((
                Expr::choice(test, Kind::Local(slot).at(place), leave),
                inner,
            ))
        })
    }

    fn label(&mut self, name: Option<&syn::Lifetime>, place: Place) -> Checked<usize> {
        let position = self
            .labels
            .iter()
            .rposition(|label| match (name, &label.name) {
                (None, _) => label.is_loop,
                (Some(name), own) => own
                    .as_ref()
                    .is_some_and(|own| text(&own.ident) == text(&name.ident)),
            });
        let position = position.ok_or_else(|| place.mistake("this jump has no target"))?;
        if let (Some(name), Some(own)) = (name, &self.labels[position].name) {
            self.guards().label(own, name);
        }
        Ok(position)
    }

    fn jump(&mut self, label: usize, value: Option<&mut E>, place: Place) -> Unplaced {
        self.check_fence(place, |fence| label < fence.labels)?;
        let target = self.labels.get(label).map(|label| label.ty.clone());
        let ty = target.ok_or_else(|| place.mistake("this jump has no target"))?;
        let value = match value {
            Some(value) => self.expect(value, &ty)?,
            None => {
                self.unify(&Type::unit(), &ty, place)?;
                Expr::unit(place)
            }
        };
        Ok((Kind::Break(label, value.into()), self.never()))
    }

    /// The type of an expression that never gives a value.
    pub(super) fn never(&mut self) -> Type {
        self.jumps += 1;
        self.types.fresh(false)
    }

    fn while_loop(&mut self, it: &mut syn::ExprWhile) -> Unplaced {
        self.scoped(|reader| {
            // The condition runs inside the loop's first label.
            reader.labels.push(Label {
                name: it.label.as_ref().map(|label| label.name.clone()),
                is_loop: true,
                ty: Type::unit(),
            });
            let test = reader.condition(&mut it.cond)?;
            reader.labels.pop();
            reader.repetition(&it.label, Head::While(test.into()), &mut it.body)
        })
    }

    fn for_loop(&mut self, it: &mut syn::ExprForLoop) -> Unplaced {
        let (sequence, item) = self.sequence(&mut it.expr)?;
        self.scoped(|reader| {
            let head = Head::For(reader.pattern(&it.pat, &item)?, sequence);
            reader.repetition(&it.label, head, &mut it.body)
        })
    }

    fn repetition(
        &mut self,
        label: &Option<syn::Label>,
        head: Head,
        body: &mut syn::Block,
    ) -> Unplaced {
        let ty = match head {
            Head::Always => self.never(),
            _ => Type::unit(),
        };
        let name = label.as_ref().map(|label| label.name.clone());
        for (name, is_loop, ty) in [(name, true, ty.clone()), (None, false, Type::unit())] {
            self.labels.push(Label { name, is_loop, ty });
        }
        let body = self.block(body, None)?.0;
        self.labels.truncate(self.labels.len() - 2);
        Ok((Kind::Loop(head, body.into()), ty))
    }
}

fn binds_in_alternatives(pattern: &Pattern, is_inside: bool) -> bool {
    match pattern {
        Pattern::Bind(_, inner) => is_inside || binds_in_alternatives(inner, is_inside),
        Pattern::Some(inner) => binds_in_alternatives(inner, is_inside),
        Pattern::Parts(parts) => {
            (parts.iter()).any(|part| binds_in_alternatives(&part.1, is_inside))
        }
        Pattern::Or(cases) => cases.iter().any(|case| binds_in_alternatives(case, true)),
        Pattern::Any | Pattern::Compare(_) | Pattern::None => false,
    }
}
