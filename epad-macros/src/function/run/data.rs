//! Variables and their parts, patterns, and comparisons.

use super::value::part_types;
use super::{Machine, Ran, Value, ill_typed};
use crate::function::methods::Method;
use crate::function::tree::{Expr, Kind, Pattern, Relation};
use crate::function::types::Type;
use epad_runtime::__private::function::{Number, Range, Truth};
use std::rc::Rc;

/// A part of a variable or of a temporary, by the positions that lead to it.
#[derive(Clone)]
pub struct Location {
    root: Result<usize, Value>,
    positions: Vec<Number>,
}

impl Machine<'_> {
    /// Evaluates and checks the indices. As in Rust, the variable is read only after that.
    pub(super) fn locate(&mut self, expr: &Expr) -> Ran<Location> {
        let root = match &expr.kind {
            Kind::Local(slot) => Ok(*slot),
            Kind::Field(whole, position) => {
                let mut location = self.locate(whole)?;
                location.positions.push(Number::constant(*position));
                return Ok(location);
            }
            Kind::Index(whole, index) => {
                let (location, index) = (self.locate(whole)?, self.integer(index)?.0);
                return self.locate_element(location, index, expr);
            }
            _ => Err(self.eval(expr)?),
        };
        let positions = Vec::new();
        Ok(Location { root, positions })
    }

    fn locate_element(&mut self, mut array: Location, index: Number, expr: &Expr) -> Ran<Location> {
        let length = self.length_at(&array).ok_or_else(|| ill_typed(expr))?;
        let range = Range::new(0, length.max(1) - 1);
        let fits = match length {
            0 => Truth::FALSE,
            _ => self.builder.fits(&index, &range),
        };
        self.check(fits, expr, &|| {
            format!("this index can be out of range for {length} elements")
        })?;
        array.positions.push(index.within(&range));
        Ok(array)
    }

    fn root<'a>(&'a self, location: &'a Location) -> Option<&'a Value> {
        match &location.root {
            Ok(slot) => self.frame.variables.get(*slot),
            Err(temporary) => Some(temporary),
        }
    }

    fn length_at(&self, location: &Location) -> Option<usize> {
        let mut value = self.root(location)?;
        for position in &location.positions {
            value = parts(value)?.get(position.range().low.to_usize()?)?;
        }
        Some(parts(value)?.len())
    }

    pub(super) fn load(&mut self, location: &Location) -> Option<Value> {
        let root = self.root(location)?.clone();
        self.part_of(&root, &location.positions)
    }

    /// Takes the inner parts first, so that a choice is among integers and not among rows.
    fn part_of(&mut self, value: &Value, positions: &[Number]) -> Option<Value> {
        let Some((position, rest)) = positions.split_first() else {
            return Some(value.clone());
        };
        let [low, high] = [&position.range().low, &position.range().high].map(|end| end.to_usize());
        let candidates = parts(value)?.get(low?..=high?)?.iter();
        let candidates: Vec<Value> = candidates
            .map(|part| self.part_of(part, rest))
            .collect::<Option<_>>()?;
        Some(self.pick_from(&candidates, low?, position))
    }

    pub(super) fn read(&mut self, expr: &Expr) -> Ran<Value> {
        let location = self.locate(expr)?;
        if let Some(Value::Unset) = self.root(&location) {
            let message =
                "this variable is first assigned inside a condition; give it a value at its `let`";
            return Err(expr.place.mistake(message).into());
        }
        self.load(&location).ok_or_else(|| ill_typed(expr))
    }

    /// The element at a position that is in range on the present path.
    pub(super) fn pick(&mut self, parts: &Rc<Vec<Value>>, position: &Number) -> Value {
        let position = position.within(&Range::new(0, parts.len().max(1) - 1));
        (self.part_of(&Value::List(parts.clone()), &[position])).unwrap_or(Value::Unset)
    }

    /// A balanced tree of choices. `first` is the position of the first candidate.
    fn pick_from(&mut self, candidates: &[Value], first: usize, position: &Number) -> Value {
        if let [only] = candidates {
            return only.clone();
        }
        let (lower, upper) = candidates.split_at(candidates.len() / 2);
        let middle = first + lower.len();
        let test = self.builder.lt(position, &Number::constant(middle));
        let (lower, upper) = (
            self.pick_from(lower, first, position),
            self.pick_from(upper, middle, position),
        );
        self.merge(test, &lower, &upper, None)
    }

    /// Rust evaluates the right side first.
    pub(super) fn assign(&mut self, target: &Expr, value: &Expr) -> Ran<Value> {
        let (value, location) = (self.eval(value)?, self.locate(target)?);
        self.write(&location, &value, target)
    }

    /// Here too the right side comes first, unless the operator is a call.
    pub(super) fn update(
        &mut self,
        target: &Expr,
        method: Method,
        value: &Expr,
        is_call: bool,
        expr: &Expr,
    ) -> Ran<Value> {
        let early = is_call.then(|| self.locate(target)).transpose()?;
        let value = self.eval(value)?;
        let location = early.map_or_else(|| self.locate(target), Ok)?;
        let old = self.load(&location).ok_or_else(|| ill_typed(target))?;
        let new = self.method(method, &[old, value], expr)?;
        self.write(&location, &new, target)
    }

    pub(super) fn swap(&mut self, parts: &[Expr], expr: &Expr) -> Ran<Value> {
        let first = self.locate(&parts[0])?;
        let (first, second) = match parts {
            // Both arguments are evaluated before the call checks either.
            [_, one, other] => {
                let (i, j) = (self.integer(one)?.0, self.integer(other)?.0);
                (
                    self.locate_element(first.clone(), i, one)?,
                    self.locate_element(first, j, other)?,
                )
            }
            _ => (first, self.locate(&parts[1])?),
        };
        let values = self.load(&first).zip(self.load(&second));
        let (one, other) = values.ok_or_else(|| ill_typed(expr))?;
        self.write(&first, &other, expr)?;
        self.write(&second, &one, expr)
    }

    pub(super) fn write(&mut self, location: &Location, value: &Value, expr: &Expr) -> Ran<Value> {
        let slot = match location.root {
            Ok(slot) if slot < self.frame.variables.len() => slot,
            _ => return Err(ill_typed(expr)),
        };
        let mut whole = std::mem::replace(&mut self.frame.variables[slot], Value::Unset);
        (self.store(&mut whole, &location.positions, value, Truth::TRUE))
            .ok_or_else(|| ill_typed(expr))?;
        self.frame.variables[slot] = whole;
        Ok(Value::unit())
    }

    fn store(
        &mut self,
        whole: &mut Value,
        positions: &[Number],
        value: &Value,
        is_meant: Truth,
    ) -> Option<()> {
        let Some((position, rest)) = positions.split_first() else {
            *whole = self.merge(is_meant, value, whole, None);
            return Some(());
        };
        let Value::List(parts) = whole else {
            return None;
        };
        if Rc::strong_count(parts) > 1 {
            self.work += parts.len() as u64 / 16;
        }
        let parts = Rc::make_mut(parts);
        for candidate in position.range().low.to_usize()?..=position.range().high.to_usize()? {
            let is_here = self.builder.is(position, candidate);
            let is_meant = self.builder.and(is_meant, is_here);
            self.store(parts.get_mut(candidate)?, rest, value, is_meant)?;
        }
        Some(())
    }

    pub(super) fn structure(
        &mut self,
        fields: &[(usize, Expr)],
        base: Option<&Expr>,
        expr: &Expr,
    ) -> Ran<Value> {
        let values = fields.iter().map(|(_, field)| self.eval(field));
        let values: Vec<Value> = values.collect::<Ran<_>>()?;
        let mut all = match base {
            Some(base) => parts(&self.eval(base)?)
                .ok_or_else(|| ill_typed(base))?
                .to_vec(),
            None => vec![Value::Unset; fields.len()],
        };
        for ((position, _), value) in fields.iter().zip(values) {
            *all.get_mut(*position).ok_or_else(|| ill_typed(expr))? = value;
        }
        Ok(Value::list(all))
    }

    pub(super) fn set(&mut self, slot: usize, value: Value) {
        let variables = &mut self.frame.variables;
        variables.resize(variables.len().max(slot + 1), Value::Unset);
        variables[slot] = value;
    }

    /// Whether the value matches. The pattern's variables mean something only where it does.
    pub(super) fn bind(&mut self, pattern: &Pattern, value: &Value, expr: &Expr) -> Ran<Truth> {
        let mut bindings = Vec::new();
        let matches = self.test(pattern, value, &mut bindings, expr)?;
        (bindings.into_iter()).for_each(|(slot, value)| self.set(slot, value));
        Ok(matches)
    }

    fn test(
        &mut self,
        pattern: &Pattern,
        value: &Value,
        bindings: &mut Vec<(usize, Value)>,
        expr: &Expr,
    ) -> Ran<Truth> {
        match (pattern, value) {
            (Pattern::Any, _) => Ok(Truth::TRUE),
            (Pattern::Bind(slot, inner), _) => {
                bindings.push((*slot, value.clone()));
                self.test(inner, value, bindings, expr)
            }
            (Pattern::Compare(links), _) => self.compare_all(value.clone(), links, false),
            (Pattern::Parts(patterns), _) => {
                patterns
                    .iter()
                    .try_fold(Truth::TRUE, |all, (position, pattern)| {
                        let part = parts(value).and_then(|parts| parts.get(*position));
                        let matches =
                            self.test(pattern, part.unwrap_or(&Value::Unset), bindings, expr)?;
                        Ok(self.builder.and(all, matches))
                    })
            }
            (Pattern::None, Value::Option(is_some, _)) => Ok(!*is_some),
            (Pattern::Some(_), Value::Option(_, None)) => Ok(Truth::FALSE),
            (Pattern::Some(inner), Value::Option(is_some, Some(payload))) => {
                let matches = self.under(*is_some, |it| it.test(inner, payload, bindings, expr))?;
                Ok(self.builder.and(*is_some, matches))
            }
            (Pattern::Or(cases), _) => {
                let (mut any, mut chosen) = (Truth::FALSE, Vec::<(usize, Value)>::new());
                for case in cases {
                    let mut own = Vec::new();
                    let matches = self.test(case, value, &mut own, expr)?;
                    if matches == Truth::FALSE {
                        continue;
                    }
                    let either = self.builder.or(any, matches);
                    for (slot, value) in &mut own {
                        if let Some((_, earlier)) = chosen.iter().find(|it| it.0 == *slot) {
                            *value = self.under(either, |it| it.merge(any, earlier, value, None));
                        }
                    }
                    (any, chosen) = (either, own);
                }
                bindings.append(&mut chosen);
                Ok(any)
            }
            _ => Err(ill_typed(expr)),
        }
    }

    /// Compares `first` with each operand, or in a chain each operand with the next.
    pub(super) fn compare_all(
        &mut self,
        mut first: Value,
        links: &[(Relation, Expr)],
        is_chain: bool,
    ) -> Ran<Truth> {
        let mut all = Truth::TRUE;
        for (relation, operand) in links {
            let other = self.eval(operand)?;
            let holds = match (relation, &first, &other) {
                (Relation::Divides, Value::Int(a, _), Value::Int(b, _)) => {
                    Some(self.builder.divides(a, b))
                }
                (Relation::Divides, ..) => None,
                (Relation::Eq, a, b) => self.equal(a, b),
                (Relation::Ne, a, b) => self.equal(a, b).map(|truth| !truth),
                (Relation::Lt, a, b) | (Relation::Gt, b, a) => self.less(a, b),
                (Relation::Ge, a, b) | (Relation::Le, b, a) => self.less(a, b).map(|truth| !truth),
            };
            all = self
                .builder
                .and(all, holds.ok_or_else(|| ill_typed(operand))?);
            if is_chain {
                first = other;
            }
        }
        Ok(all)
    }

    fn equal(&mut self, a: &Value, b: &Value) -> Option<Truth> {
        self.work += 1;
        Some(match (a, b) {
            (Value::Int(a, _), Value::Int(b, _)) => self.builder.eq(a, b),
            (Value::Bool(a), Value::Bool(b)) => self.builder.either(*a, *b, !*b),
            (Value::List(a), Value::List(b)) => (a.iter().zip(b.iter()))
                .try_fold(Truth::TRUE, |all, (a, b)| {
                    self.equal(a, b).map(|equal| self.builder.and(all, equal))
                })?,
            (Value::Option(one, a), Value::Option(other, b)) => {
                let payloads = self.on_payloads([*one, *other], [a, b], Self::equal)?;
                self.builder.either(*one, payloads, !*other)
            }
            _ => return None,
        })
    }

    /// The order that Rust derives: `false`, `None` and earlier parts come first.
    fn less(&mut self, a: &Value, b: &Value) -> Option<Truth> {
        Some(match (a, b) {
            (Value::Int(a, _), Value::Int(b, _)) => self.builder.lt(a, b),
            (Value::Bool(a), Value::Bool(b)) => self.builder.and(!*a, *b),
            (Value::List(a), Value::List(b)) => {
                (a.iter().zip(b.iter()).rev()).try_fold(Truth::FALSE, |later, (a, b)| {
                    let (equal, less) = (self.equal(a, b)?, self.less(a, b)?);
                    Some(self.builder.either(equal, later, less))
                })?
            }
            (Value::Option(one, a), Value::Option(other, b)) => {
                let payloads = self.on_payloads([*one, *other], [a, b], Self::less)?;
                self.builder.either(*one, payloads, *other)
            }
            _ => return None,
        })
    }

    /// Whether the second option is `Some` and the payloads are related, given that the first is.
    fn on_payloads(
        &mut self,
        [one, other]: [Truth; 2],
        payloads: [&Option<Rc<Value>>; 2],
        relation: fn(&mut Self, &Value, &Value) -> Option<Truth>,
    ) -> Option<Truth> {
        let [Some(a), Some(b)] = payloads else {
            return Some(Truth::FALSE);
        };
        let both = self.builder.and(one, other);
        let related = self.under(both, |machine| relation(machine, a, b))?;
        Some(self.builder.and(other, related))
    }

    /// A value of a claim as one of this type, after a check that it fits.
    pub(super) fn fit(&mut self, value: &Value, ty: &Type, expr: &Expr) -> Ran<Value> {
        Ok(match (ty, value) {
            (Type::Ref(inner), _) => self.fit(value, inner, expr)?,
            (Type::Int(word), Value::Int(number, _)) => {
                let fits = self.builder.fits(number, &word.range());
                self.check(fits, expr, &|| {
                    format!("an argument here can lie outside `{}`", word.name)
                })?;
                Value::Int(number.within(&word.range()), *word)
            }
            (Type::Option(inner), Value::Option(is_some, Some(payload))) => {
                let fitted =
                    |it: &mut Self| Ok(Value::optional(Truth::TRUE, it.fit(payload, inner, expr)?));
                self.guarded(*is_some, fitted, Value::none())?
            }
            (_, Value::List(parts)) => {
                let parts =
                    (parts.iter().zip(part_types(ty))).map(|(part, ty)| self.fit(part, ty, expr));
                Value::list(parts.collect::<Ran<Vec<_>>>()?)
            }
            _ => value.clone(),
        })
    }
}

fn parts(value: &Value) -> Option<&[Value]> {
    match value {
        Value::List(parts) => Some(parts),
        _ => None,
    }
}
