//! Names. Within a block they may come in any order, so each is lowered when it is first needed,
//! into the block that declares it.

use super::Lowerer;
use crate::diagnostic;
use crate::program::Step;
use crate::syntax::{Block, Expr, ExprKind, Name, Statement, Type};
use epad_runtime::gadget::expansion::{Cell, Op, cycle_error};
use epad_runtime::suggest::suggestion;
use std::collections::BTreeMap;

/// The position of the definition's own scope.
pub(super) const BODY: usize = 1;

#[derive(Default)]
pub(super) struct Scope<'a> {
    names: BTreeMap<&'a str, Entry<'a>>,
    /// The words of statements that cannot be read, any of which they may have defined.
    spoiled: Vec<&'a str>,
    pub steps: Vec<Step>,
}

struct Entry<'a> {
    name: &'a Name,
    binding: Binding<'a>,
    /// It was declared without a value, or by its elements, so a later `let` drives it.
    is_open: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Binding<'a> {
    Ready(Cell),
    Const(&'a Expr),
    Exists(&'a Type),
    Let(Option<&'a Type>),
    /// It is being lowered.
    Pending,
    /// It was a mistake.
    Spoiled,
}

/// The names and elements that a `let` defines.
pub(super) fn targets<'a>(target: &'a Expr, visit: &mut impl FnMut(&'a Name, bool)) {
    match &target.kind {
        ExprKind::Name(name) if name.text != "_" => visit(name, false),
        ExprKind::Apply(Op::List, items) => items.iter().for_each(|item| targets(item, visit)),
        ExprKind::Apply(_, operands) => {
            let mut array = &operands[0];
            while let ExprKind::Apply(_, operands) = &array.kind {
                array = &operands[0];
            }
            if let ExprKind::Name(name) = &array.kind {
                visit(name, true);
            }
        }
        _ => {}
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn bind(&mut self, name: &'a Name, binding: Binding<'a>) {
        let is_open = matches!(binding, Binding::Let(Some(_)));
        let scope = self.scopes.last_mut().expect("a scope is open");
        match scope.names.get_mut(name.text.as_str()) {
            _ if name.text == "_" => {}
            None => {
                _ = scope.names.insert(
                    &name.text,
                    Entry {
                        name,
                        binding,
                        is_open,
                    },
                )
            }
            Some(first) => {
                first.binding = Binding::Spoiled;
                self.mistakes
                    .push(diagnostic::defined_twice(self.tokens, name, first.name));
            }
        }
    }

    fn find(&self, name: &str) -> Option<(usize, &Entry<'a>)> {
        self.scopes
            .iter()
            .enumerate()
            .rev()
            .find_map(|(depth, scope)| Some((depth, scope.names.get(name)?)))
    }

    pub(super) fn is_wire(&self, name: &str) -> bool {
        self.find(name)
            .is_some_and(|(_, entry)| match entry.binding {
                Binding::Ready(cell) => !self.is_constant[cell as usize],
                binding => matches!(binding, Binding::Let(_)),
            })
    }

    /// Makes the names of these statements known in the innermost scope.
    pub(super) fn announce(&mut self, statements: &'a [Statement]) {
        for statement in statements {
            match statement {
                Statement::Const(name, value) => self.bind(name, Binding::Const(value)),
                Statement::Exists(names, ascribed) => names
                    .iter()
                    .for_each(|name| self.bind(name, Binding::Exists(ascribed))),
                Statement::Let {
                    target,
                    ascribed,
                    value: None,
                } => match &target.kind {
                    ExprKind::Name(name) => self.bind(name, Binding::Let(ascribed.as_ref())),
                    _ => self.mistakes.push(
                        target
                            .extent
                            .mistake("only a name can be declared without a value"),
                    ),
                },
                Statement::Invalid(_, names) => {
                    let scope = self.scopes.last_mut().expect("a scope is open");
                    scope
                        .spoiled
                        .extend(names.iter().map(|name| name.text.as_str()));
                }
                _ => {}
            }
        }
        for statement in statements {
            if let Statement::Let {
                target,
                value: Some(_),
                ..
            } = statement
            {
                targets(target, &mut |name, is_element| {
                    if !is_element
                        && !self
                            .find(&name.text)
                            .is_some_and(|(_, entry)| entry.is_open)
                    {
                        self.bind(name, Binding::Let(None));
                    }
                });
            }
        }
    }

    /// An array that only its elements declare belongs to the whole definition.
    pub(super) fn announce_arrays(&mut self, block: &'a Block) {
        let mut expressions: Vec<&Expr> = block.tail.as_deref().into_iter().collect();
        for statement in &block.statements {
            match statement {
                Statement::For(_, _, body) => self.announce_arrays(body),
                Statement::Expr(expression)
                | Statement::Let {
                    value: Some(expression),
                    ..
                } => expressions.push(expression),
                Statement::Invalid(_, names) => self.scopes[BODY]
                    .spoiled
                    .extend(names.iter().map(|name| name.text.as_str())),
                _ => {}
            }
            if let Statement::Let { target, .. } = statement {
                targets(target, &mut |name, is_element| {
                    if is_element {
                        self.scopes[BODY].names.entry(&name.text).or_insert(Entry {
                            name,
                            binding: Binding::Let(None),
                            is_open: false,
                        });
                    }
                });
            }
        }
        for expression in expressions {
            match &expression.kind {
                ExprKind::Block(block) => self.announce_arrays(block),
                ExprKind::If(_, then, otherwise) => [then]
                    .into_iter()
                    .chain(otherwise)
                    .for_each(|block| self.announce_arrays(block)),
                _ => {}
            }
        }
    }

    /// Reports an element that `let` defines in an array which something else defines.
    pub(super) fn check_target(&mut self, name: &'a Name) -> bool {
        let Some((_, entry)) = self.find(&name.text) else {
            return true;
        };
        let is_let = match entry.binding {
            Binding::Ready(cell) => self.places.contains(&cell),
            binding => matches!(binding, Binding::Let(_) | Binding::Spoiled),
        };
        if !is_let {
            self.mistakes
                .push(diagnostic::defined_twice(self.tokens, name, entry.name));
        }
        is_let
    }

    /// The cell that holds a name's value.
    pub(super) fn resolve(&mut self, name: &'a Name) -> Cell {
        let Some((depth, entry)) = self.find(&name.text) else {
            return self.unknown(name);
        };
        let (declared, binding) = (entry.name, entry.binding);
        match binding {
            Binding::Ready(cell) => return cell,
            Binding::Spoiled => return self.apply(Op::Invalid, name.extent, Vec::new()),
            Binding::Pending => return self.cycle(declared),
            _ => {}
        }
        self.rebind(depth, declared, Binding::Pending);
        let (inner, context) = (
            self.scopes.split_off(depth + 1),
            std::mem::take(&mut self.context),
        );
        self.pending.push(declared);
        let cell = self.declare(declared, binding);
        self.pending.pop();
        self.scopes.extend(inner);
        self.context = context;
        self.rebind(depth, declared, Binding::Ready(cell));
        cell
    }

    fn rebind(&mut self, depth: usize, name: &Name, binding: Binding<'a>) {
        if let Some(entry) = self.scopes[depth].names.get_mut(name.text.as_str()) {
            entry.binding = binding;
        }
    }

    fn declare(&mut self, name: &'a Name, binding: Binding<'a>) -> Cell {
        match binding {
            Binding::Const(value) => self.constant(value),
            Binding::Exists(ascribed) => {
                // Only at the top can a name be neither repeated nor shadowed.
                let is_top = self.scopes.len() == BODY + 1;
                self.program.has_hidden |= is_top;
                let ascribed = self.type_(ascribed);
                self.named(
                    if is_top { Op::Exists } else { Op::Hidden },
                    name,
                    vec![ascribed],
                )
            }
            _ => {
                let cell = self.named(Op::Declare, name, Vec::new());
                self.places.insert(cell);
                if let Binding::Let(Some(ascribed)) = binding {
                    let ascribed = self.type_(ascribed);
                    self.apply(Op::Ascribe, name.extent, vec![cell, ascribed]);
                }
                cell
            }
        }
    }

    fn unknown(&mut self, name: &Name) -> Cell {
        let text = name.text.as_str();
        if self
            .scopes
            .iter()
            .any(|scope| scope.spoiled.contains(&text))
        {
            return self.apply(Op::Invalid, name.extent, Vec::new());
        }
        let hint = if self.locals.contains_key(text) {
            format!("; call the definition of that name as `{text}(...)` or `{text}::<...>(...)`")
        } else if self.ended.contains(text) {
            " here; a name that a block or a loop defines ends with it".into()
        } else {
            let known = self
                .scopes
                .iter()
                .rev()
                .flat_map(|scope| scope.names.keys().copied());
            match suggestion(text, known) {
                guess if guess.ends_with('?') => guess,
                nearest => format!("{nearest} (a Rust value is written `#{text}`)"),
            }
        };
        // Further uses are the same mistake.
        if let Some(scope) = self.scopes.get_mut(BODY) {
            scope.spoiled.push(
                self.tokens.0[name.extent.first]
                    .text
                    .trim_start_matches("r#"),
            );
        }
        self.invalid(
            name.extent
                .mistake(format!("`{text}` is not defined{hint}")),
        )
    }

    fn cycle(&mut self, name: &Name) -> Cell {
        let start = self
            .pending
            .iter()
            .rposition(|pending| pending.extent == name.extent)
            .unwrap_or(0);
        let mut names = self.pending[start..].to_vec();
        let first = (0..names.len()).min_by_key(|&position| names[position].extent);
        names.rotate_left(first.unwrap_or(0));
        let steps: Vec<_> = names
            .iter()
            .map(|name| {
                (
                    name.text.as_str(),
                    diagnostic::source(self.tokens, name.extent),
                )
            })
            .collect();
        let message = diagnostic::message(&cycle_error("constants", &steps).diagnostics()[0]);
        self.invalid(names[0].extent.mistake(message))
    }

    pub(super) fn close_scope(&mut self) -> Vec<Step> {
        let scope = self.scopes.pop().expect("a scope is open");
        self.ended.extend(scope.names.into_keys());
        scope.steps
    }

    /// Closes a scope whose steps run unconditionally.
    pub(super) fn merge_scope(&mut self) {
        self.close_scope()
            .into_iter()
            .for_each(|step| self.emit(step));
    }
}
