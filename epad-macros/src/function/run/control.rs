//! Branches and jumps: where states part, and where they are merged.

use super::{Machine, Ran, Stop, Value, ill_typed};
use crate::function::tree::{Expr, Pattern};
use epad_runtime::__private::function::{Path, Truth};

/// The runs of one path, at the end of a construct.
pub struct State {
    path: Path,
    variables: Vec<Value>,
    value: Value,
}

/// A block that can be left by a jump.
pub struct Label {
    /// The number of variables at its start.
    slots: usize,
    arrivals: Vec<State>,
}

impl Machine<'_> {
    pub(super) fn block(&mut self, steps: &[Expr]) -> Ran<Value> {
        let (slots, mut value) = (self.frame.variables.len(), Value::Unset);
        for step in steps {
            value = self.eval(step)?;
        }
        self.frame.variables.truncate(slots);
        Ok(value)
    }

    /// Goes on where `test` holds, and gives the state of the other runs if there can be any.
    /// One of the two paths may be dead.
    pub(super) fn split(&mut self, test: Truth) -> Option<State> {
        if test == Truth::TRUE {
            return None;
        }
        let path = self.builder.under(!test, |builder| builder.path.clone());
        self.builder.enter(test);
        self.work += self.frame.variables.len() as u64 / 16;
        (!path.is_dead()).then(|| State {
            path,
            variables: self.frame.variables.clone(),
            value: Value::unit(),
        })
    }

    fn resume(&mut self, state: State) -> Value {
        (self.builder.path, self.frame.variables) = (state.path, state.variables);
        state.value
    }

    /// Runs a branch if its path is alive, and adds its state to `ends` if it gets to its end.
    fn finish(
        &mut self,
        slots: usize,
        ends: &mut Vec<State>,
        branch: impl FnOnce(&mut Self) -> Ran<Value>,
    ) -> Ran<()> {
        match self.alive().and_then(|()| branch(self)) {
            Ok(value) => ends.push(self.suspend(slots, value)),
            Err(Stop::Diverged) => {}
            Err(mistake) => return Err(mistake),
        }
        Ok(())
    }

    fn suspend(&mut self, slots: usize, value: Value) -> State {
        let mut variables = std::mem::take(&mut self.frame.variables);
        variables.truncate(slots);
        State {
            path: self.builder.path.clone(),
            variables,
            value,
        }
    }

    /// Goes on with the runs of all these states.
    fn join(&mut self, mut states: Vec<State>) -> Ran<Value> {
        let mut later = states.pop().ok_or(Stop::Diverged)?;
        while let Some(earlier) = states.pop() {
            let test = self.builder.join(&earlier.path, &later.path);
            let paths = Some([&earlier.path, &later.path]);
            // Only `&&` leaves the first state with more variables: those that a `let` binds.
            let mut variables = earlier.variables;
            for (own, other) in variables.iter_mut().zip(&later.variables) {
                *own = self.merge(test, own, other, paths);
            }
            later = State {
                value: self.merge(test, &earlier.value, &later.value, paths),
                variables,
                path: self.builder.path.clone(),
            };
        }
        Ok(self.resume(later))
    }

    /// `if test { then } else { otherwise }`, with the path on which each side was computed.
    pub(super) fn merge(
        &mut self,
        test: Truth,
        then: &Value,
        otherwise: &Value,
        paths: Option<[&Path; 2]>,
    ) -> Value {
        self.work += 1;
        match (then, otherwise) {
            // The execution ends with an error before this is used.
            _ if self.work > self.allowed_work => Value::Unset,
            _ if test == Truth::FALSE => otherwise.clone(),
            _ if test == Truth::TRUE || then == otherwise => then.clone(),
            (Value::Int(a, word), Value::Int(b, _)) => {
                let (a, b) = match paths {
                    Some([one, other]) => (
                        self.builder.narrow_on(one, a),
                        self.builder.narrow_on(other, b),
                    ),
                    None => (a.clone(), b.clone()),
                };
                Value::Int(self.builder.select(test, &a, &b), *word)
            }
            (Value::Bool(a), Value::Bool(b)) => Value::Bool(self.builder.either(test, *a, *b)),
            (Value::List(a), Value::List(b)) if a.len() == b.len() => {
                Value::list((a.iter().zip(b.iter())).map(|(a, b)| self.merge(test, a, b, paths)))
            }
            (Value::Option(one, a), Value::Option(other, b)) => {
                let is_some = self.builder.either(test, *one, *other);
                let payload = match (a, b) {
                    (Some(a), Some(b)) => {
                        Some(self.under(is_some, |it| it.merge(test, a, b, paths)).into())
                    }
                    _ => a.clone().or(b.clone()),
                };
                Value::Option(is_some, payload)
            }
            _ => Value::Unset,
        }
    }

    /// Computes something that has no effect, and is used only where `truth` holds.
    pub(super) fn under<T>(&mut self, truth: Truth, compute: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.builder.path.clone();
        self.builder.enter(truth);
        let result = compute(self);
        self.builder.path = outer;
        result
    }

    /// The value of `then` where `test` holds, and `otherwise` elsewhere.
    pub(super) fn guarded(
        &mut self,
        test: Truth,
        then: impl FnOnce(&mut Self) -> Ran<Value>,
        otherwise: Value,
    ) -> Ran<Value> {
        match test {
            Truth::TRUE => return then(self),
            Truth::FALSE => return Ok(otherwise),
            _ => {}
        }
        let (others, mut ends) = (self.split(test), Vec::new());
        self.finish(usize::MAX, &mut ends, then)?;
        let value = otherwise;
        ends.extend(others.map(|state| State { value, ..state }));
        self.join(ends)
    }

    pub(super) fn conjunction(&mut self, left: &Expr, right: &Expr) -> Ran<Value> {
        let test = self.truth(left)?;
        self.guarded(
            test,
            |machine| machine.eval(right),
            Value::Bool(Truth::FALSE),
        )
    }

    pub(super) fn choose(&mut self, arms: &[(Expr, Expr)]) -> Ran<Value> {
        let (slots, mut ends) = (self.frame.variables.len(), Vec::new());
        for (position, (test, body)) in arms.iter().enumerate() {
            self.frame.variables.truncate(slots);
            let test = match self.truth(test) {
                Err(Stop::Diverged) => break,
                Ok(Truth::FALSE) => continue,
                test => test?,
            };
            // rustc has checked that some arm is taken, so all runs that are left take the last.
            let others = match position + 1 == arms.len() {
                true => {
                    self.builder.learn(test);
                    None
                }
                false => self.split(test),
            };
            self.finish(slots, &mut ends, |machine| machine.eval(body))?;
            match others {
                Some(others) => self.resume(others),
                None => break,
            };
        }
        self.join(ends)
    }

    pub(super) fn define(
        &mut self,
        pattern: &Pattern,
        source: &Expr,
        otherwise: Option<&Expr>,
    ) -> Ran<Value> {
        let (value, slots) = (self.eval(source)?, self.frame.variables.len());
        let matches = self.bind(pattern, &value, source)?;
        if let Some(otherwise) = otherwise
            && let Some(others) = self.split(matches)
        {
            let own = self.suspend(usize::MAX, Value::Unset);
            self.resume(others);
            self.frame.variables.truncate(slots);
            self.finish(slots, &mut Vec::new(), |machine| machine.eval(otherwise))?;
            self.resume(own);
        }
        self.alive().map(|()| Value::unit())
    }

    pub(super) fn labelled(&mut self, body: impl FnOnce(&mut Self) -> Ran<Value>) -> Ran<Value> {
        let (slots, entry, jumps) = (
            self.frame.variables.len(),
            self.builder.path.condition,
            self.jumps(),
        );
        let arrivals = Vec::new();
        self.frame.labels.push(Label { slots, arrivals });
        let mut ends = Vec::new();
        let result = self.finish(slots, &mut ends, body);
        let mut arrivals = self
            .frame
            .labels
            .pop()
            .map(|label| label.arrivals)
            .unwrap_or_default();
        result?;
        arrivals.append(&mut ends);
        let value = self.join(arrivals)?;
        // If no run jumped further out, all that have failed no check are here again.
        if self.jumps() == jumps {
            self.builder.path.condition = entry;
        }
        Ok(value)
    }

    /// The number of states that wait at the labels.
    pub(super) fn jumps(&self) -> usize {
        self.frame
            .labels
            .iter()
            .map(|label| label.arrivals.len())
            .sum()
    }

    pub(super) fn jump(&mut self, label: usize, value: Value, expr: &Expr) -> Ran<Value> {
        let slots = self
            .frame
            .labels
            .get(label)
            .ok_or_else(|| ill_typed(expr))?
            .slots;
        let state = self.suspend(slots, value);
        self.frame.labels[label].arrivals.push(state);
        Err(Stop::Diverged)
    }

    /// The runs in which `test` does not hold leave the innermost label.
    pub(super) fn leave_unless(&mut self, test: Truth) -> Ran<()> {
        if let (Some(mut state), Some(label)) = (self.split(test), self.frame.labels.last_mut()) {
            state.variables.truncate(label.slots);
            label.arrivals.push(state);
        }
        self.alive()
    }
}
