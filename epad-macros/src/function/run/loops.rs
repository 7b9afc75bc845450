//! Loops, unrolled until no run is left in them or their bound is reached.

use super::{Machine, Ran, Value, ill_typed};
use crate::function::tree::{Expr, Head, Kind, Sequence};
use crate::function::types::Word;
use epad_runtime::__private::function::{Number, Range, Truth};
use std::rc::Rc;

/// Without `#[unroll]`, a loop whose count depends on the arguments gets so many rounds, in which
/// ranges alone may show that it ends.
const UNBOUNDED_ROUNDS: usize = 130;

/// A `for` of at most so many rounds needs no bound, and a constant one ignores the function's.
const SHORT_FOR: usize = 4096;

/// A sequence whose items can be computed from their positions.
pub struct Items {
    pub count: Number,
    source: Source,
}

enum Source {
    /// From this number on, and within this range.
    Numbers(Number, Range, Word),
    Array(Rc<Vec<Value>>),
    /// Position `k` is position `start + k * step` of the others.
    Every(Box<Items>, Number, Number),
    Pairs(Box<Items>, Box<Items>),
}

impl Machine<'_> {
    pub(super) fn repeat(&mut self, head: &Head, body: &Expr, expr: &Expr) -> Ran<Value> {
        let items = match head {
            Head::For(_, sequence) => Some(self.items(sequence)?),
            _ => None,
        };
        self.busy(expr.place, |machine| {
            machine.labelled(|machine| machine.rounds(head, items.as_ref(), body, expr))
        })
    }

    fn rounds(
        &mut self,
        head: &Head,
        items: Option<&Items>,
        body: &Expr,
        expr: &Expr,
    ) -> Ran<Value> {
        let (slots, jumps) = (self.frame.variables.len(), self.jumps());
        let most = items.and_then(|items| items.count.range().high.to_usize());
        let is_short = most.is_some_and(|most| most <= SHORT_FOR);
        let is_fixed = is_short && items.is_some_and(|items| items.count.as_constant().is_some());
        let bound = self.frame.unroll;
        let message = || {
            format!(
                "this loop can run more than the {} rounds of `#[unroll]`",
                bound.unwrap_or(0)
            )
        };
        // In a replay nothing depends on the arguments, so the loop in question is told.
        let is_accused = self.is_accused(expr);
        let mut open_rounds = 0;
        for round in 0.. {
            self.frame.variables.truncate(slots);
            let position = Number::constant(round);
            let mut goes_on = match (head, items) {
                (Head::While(test), _) => self.truth(test)?,
                (_, Some(items)) => self.builder.lt(&position, &items.count),
                _ => Truth::TRUE,
            };
            let depends = |machine: &Self, goes_on: Truth| {
                is_accused
                    || !is_fixed && (goes_on.as_constant().is_none() || machine.jumps() > jumps)
            };
            let is_last = bound.is_some_and(|bound| round >= bound);
            if is_last && depends(self, goes_on) {
                // An `if` at the start of a `loop` is its condition.
                if let (Head::Always, Kind::Block(steps)) = (head, &body.kind)
                    && let Some(
                        test @ Expr {
                            kind: Kind::If(_), ..
                        },
                    ) = steps.first()
                {
                    self.labelled(|machine| machine.eval(test))?;
                }
                self.check_limit(!goes_on, expr, &message)?;
                goes_on = Truth::FALSE;
            }
            self.sites.has_exemptions |= is_last && goes_on != Truth::FALSE;
            self.leave_unless(goes_on)?;
            if let (Head::For(pattern, _), Some(items)) = (head, items) {
                let item = self.item(items, &position);
                self.bind(pattern, &item, expr)?;
            }
            self.labelled(|machine| machine.eval(body))?;
            open_rounds += usize::from(depends(self, goes_on));
            if bound.is_none() && !is_short && open_rounds > UNBOUNDED_ROUNDS {
                break;
            }
        }
        let message = "the number of rounds depends on the arguments; give a bound with `#[unroll(n)]` on the function, which is then proved";
        Err(expr.place.mistake(message).into())
    }

    pub(super) fn items(&mut self, sequence: &Sequence) -> Ran<Items> {
        let [zero, one] = [0, 1].map(Number::constant);
        let (count, source) = match sequence {
            Sequence::Range(start, end, is_closed) => {
                let ((start, word), (end, _)) = (self.integer(start)?, self.integer(end)?);
                let end = self.builder.offset(&end, *is_closed);
                let last = (&end.range().high - 1).max(start.range().low.clone());
                let (range, gap) = (
                    Range::new(&start.range().low, last),
                    self.builder.sub(&end, &start),
                );
                (
                    self.builder.max(&gap, &zero),
                    Source::Numbers(start, range, word),
                )
            }
            Sequence::Array(array) => match self.eval(array)? {
                Value::List(parts) => (Number::constant(parts.len()), Source::Array(parts)),
                _ => return Err(ill_typed(array)),
            },
            Sequence::Rev(inner) => {
                let inner = self.items(inner)?;
                let last = self.builder.offset(&inner.count, -1);
                (
                    inner.count.clone(),
                    Source::Every(inner.into(), last, Number::constant(-1)),
                )
            }
            Sequence::StepBy(inner, step) => {
                let (inner, (size, _)) = (self.items(inner)?, self.integer(step)?);
                let is_positive = self.builder.lt(&zero, &size);
                self.check(is_positive, step, &|| "this step can be zero".into())?;
                (
                    self.builder.div_ceil(&inner.count, &size),
                    Source::Every(inner.into(), zero, size),
                )
            }
            Sequence::Skip(inner, count) => {
                let (inner, (count, _)) = (self.items(inner)?, self.integer(count)?);
                let rest = self.builder.sub(&inner.count, &count);
                (
                    self.builder.max(&rest, &zero),
                    Source::Every(inner.into(), count, one),
                )
            }
            Sequence::Take(inner, count) => {
                let (inner, (count, _)) = (self.items(inner)?, self.integer(count)?);
                (
                    self.builder.min(&inner.count, &count),
                    Source::Every(inner.into(), zero, one),
                )
            }
            Sequence::Enumerate(inner, place) => {
                let (inner, word) = (self.items(inner)?, self.program.usize());
                if inner.count.range().high > word.range().high {
                    let message = "this may count beyond `usize`; count in a variable of your own";
                    return Err(place.mistake(message).into());
                }
                let (count, source) = (
                    inner.count.clone(),
                    Source::Numbers(zero, word.range(), word),
                );
                (
                    count.clone(),
                    Source::Pairs(Items { count, source }.into(), inner.into()),
                )
            }
            Sequence::Zip(first, second) => {
                let (first, second) = (self.items(first)?, self.items(second)?);
                (
                    self.builder.min(&first.count, &second.count),
                    Source::Pairs(first.into(), second.into()),
                )
            }
        };
        Ok(Items { count, source })
    }

    /// The position must be below the count on the present path.
    pub(super) fn item(&mut self, items: &Items, position: &Number) -> Value {
        match &items.source {
            Source::Numbers(start, range, word) => {
                Value::Int(self.builder.add(start, position).within(range), *word)
            }
            Source::Array(parts) => self.pick(parts, position),
            Source::Every(inner, start, step) => {
                let offset = self.builder.mul(position, step);
                self.item(inner, &self.builder.add(start, &offset))
            }
            Source::Pairs(first, second) => {
                Value::list([self.item(first, position), self.item(second, position)])
            }
        }
    }
}
