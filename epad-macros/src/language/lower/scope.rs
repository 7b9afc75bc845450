//! Names. Within a block they may come in any order, so each is lowered when it is first needed,
//! into the block that declares it.

use super::Lowerer;
use super::claim::RESULT;
use crate::language::diagnostic;
use crate::language::program::Step;
use crate::language::syntax::{Block, Expr, ExprKind, Name, Statement, Type};
use epad_runtime::__private::language::{Cell, Op};
use epad_runtime::__private::suggestion;
use std::collections::BTreeMap;

/// The position of the definition's own scope.
pub(super) const BODY: usize = 1;

#[derive(Default)]
pub(super) struct Scope<'a> {
    names: BTreeMap<&'a str, Entry<'a>>,
    /// Names that get no error for being unknown: those that had one, and the words of statements
    /// that cannot be read.
    suppressed: Vec<&'a str>,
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
    Invalid,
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
                first.binding = Binding::Invalid;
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

    /// Whether the name may stand for a wire or a variable.
    pub(super) fn is_unknown(&self, name: &str) -> bool {
        let is_result = self.result.is_some() && name == RESULT;
        is_result
            || self
                .find(name)
                .is_some_and(|(_, entry)| match entry.binding {
                    Binding::Ready(cell) => !self.is_constant(cell),
                    binding => matches!(binding, Binding::Let(_) | Binding::Exists(_)),
                })
    }

    /// Whether the name is a parameter of the definition, and is not shadowed.
    pub(super) fn is_parameter(&self, name: &str) -> bool {
        self.find(name).is_some_and(|(_, entry)| {
            matches!(entry.binding, Binding::Ready(cell) if self.program.parameters.contains(&cell))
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
                        .suppressed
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
                    .suppressed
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

    /// Whether a `let` may define this name, or an element of it. If not, that is reported.
    pub(super) fn check_target(&mut self, name: &'a Name) -> bool {
        let Some((depth, entry)) = self.find(&name.text) else {
            return true;
        };
        // The proof would assume a definition that the body lacks.
        if self.context.claim.is_some() && depth <= BODY {
            let message = format!(
                "`{}` belongs to the body, so a claim cannot define it",
                name.text
            );
            self.invalid(name.extent.mistake(message));
            return false;
        }
        let is_let = match entry.binding {
            Binding::Ready(cell) => self.program.sites[cell as usize].is_place,
            binding => matches!(binding, Binding::Let(_) | Binding::Invalid),
        };
        if !is_let {
            self.mistakes
                .push(diagnostic::defined_twice(self.tokens, name, entry.name));
        }
        is_let
    }

    /// The cell that holds a name's value.
    pub(super) fn resolve(&mut self, name: &'a Name) -> Cell {
        if let Some(cell) = self.resolve_in_contract(name) {
            return cell;
        }
        let Some((depth, entry)) = self.find(&name.text) else {
            return self.unknown(name);
        };
        let (declared, binding) = (entry.name, entry.binding);
        match binding {
            Binding::Ready(cell) => return cell,
            Binding::Invalid => return self.apply(Op::Invalid, name.extent, Vec::new()),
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

    /// The claims of a circuit see its output, and none of its other wires.
    fn resolve_in_contract(&mut self, name: &Name) -> Option<Cell> {
        let (result, text) = (self.result?, name.text.as_str());
        if self.find(text).is_some_and(|(depth, _)| depth > BODY) || !self.is_unknown(text) {
            return None;
        }
        let message = match text {
            RESULT if self.context.claim != Some(Op::Requires) => return Some(result),
            RESULT => {
                "a requirement speaks of the inputs alone; `result` belongs in `#[ensures]`".into()
            }
            _ => format!(
                "`{text}` is a wire of the body, but a claim sees only the inputs and `result`"
            ),
        };
        Some(self.invalid(name.extent.mistake(message)))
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
                self.program.sites[cell as usize].is_place = true;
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
            .any(|scope| scope.suppressed.contains(&text))
        {
            return self.apply(Op::Invalid, name.extent, Vec::new());
        }
        let hint = if self.locals.contains_key(text) {
            format!("; call the definition of that name as `{text}(...)` or `{text}::<...>(...)`")
        } else if self.ended.contains(&text) {
            " here; a name that a block or a loop defines ends with it".into()
        } else {
            let mut known: Vec<&str> = Vec::new();
            self.scopes
                .iter()
                .rev()
                .for_each(|scope| known.extend(scope.names.keys()));
            let is_capital = |name: &str| !name.contains(char::is_lowercase);
            match suggestion(
                text,
                known
                    .into_iter()
                    .filter(|name| is_capital(name) || !is_capital(text)),
            ) {
                guess if is_capital(text) => format!(
                    "; a Rust constant is written `#{text}`, and one that claims can see is defined in this macro call, as `const {text} = ...;`{}",
                    if guess.ends_with('?') { &guess } else { "" }
                ),
                guess if guess.ends_with('?') => guess,
                nearest => format!("{nearest} (a Rust value is written `#{text}`)"),
            }
        };
        // Further uses are the same mistake.
        if let Some(scope) = self.scopes.get_mut(BODY) {
            scope.suppressed.push(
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
        let pending = self.pending[start..].iter();
        let mut steps = Vec::from_iter(pending.map(|name| (name.text.as_str(), name.extent)));
        let first = (0..steps.len()).min_by_key(|&position| steps[position].1);
        steps.rotate_left(first.unwrap_or(0));
        self.invalid(diagnostic::cycle(self.tokens, "constants", &steps))
    }

    pub(super) fn close_scope(&mut self) -> Vec<Step> {
        let scope = self.scopes.pop().expect("a scope is open");
        self.ended.extend(scope.names.keys());
        scope.steps
    }

    /// Closes a scope whose steps run unconditionally.
    pub(super) fn merge_scope(&mut self) {
        self.close_scope()
            .into_iter()
            .for_each(|step| self.emit(step));
    }
}
