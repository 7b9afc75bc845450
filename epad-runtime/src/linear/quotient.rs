//! The integers that a quotient of two terms can be.
//!
//! This is linear-fractional programming, by Dinkelbach's method. Each end of the range comes with
//! the bounds that prove it.

use super::simplex::Optimum;
use super::{Limit, Simplex, Tag, Term, UNTAGGED};
use crate::Int;
use crate::budget::{Meter, Metered};

/// What the bounds of a simplex allow for `multiple / divisor`, where the divisor is positive.
#[derive(Clone, Debug)]
pub(crate) enum QuotientRange {
    /// The bounds with these tags keep the divisor from being positive.
    Impossible(Vec<Tag>),
    /// An end is `None` if it is infinite. If `low > high`, no quotient is an integer.
    Between {
        low: Option<Limit>,
        high: Option<Limit>,
    },
}

impl Simplex {
    /// The integer values of `multiple / divisor` over the rational points with `divisor >= 1`.
    /// Negate both terms to learn about negative divisors. Check again before reading values.
    pub fn quotient_range(
        &mut self,
        divisor: &Term,
        multiple: &Term,
        meter: &Meter,
    ) -> Metered<QuotientRange> {
        self.scoped(|simplex| {
            simplex.require(&(divisor - 1), UNTAGGED);
            if let Err(tags) = simplex.check(meter)? {
                return Ok(QuotientRange::Impossible(tags));
            }
            let high = simplex.greatest_quotient(divisor, multiple, meter)?;
            let low = simplex.greatest_quotient(divisor, &-multiple, meter)?;
            Ok(QuotientRange::Between {
                low: low.map(|limit| Limit {
                    value: -limit.value,
                    ..limit
                }),
                high,
            })
        })
    }

    /// Dinkelbach's iteration on integers: each round jumps to a better vertex or ray, until
    /// `multiple < beyond * divisor` holds everywhere.
    fn greatest_quotient(
        &mut self,
        divisor: &Term,
        multiple: &Term,
        meter: &Meter,
    ) -> Metered<Option<Limit>> {
        let above_here =
            |simplex: &Simplex| simplex.eval(multiple).over(&simplex.eval(divisor)).floor() + 1;
        let mut beyond: Int = above_here(self);
        loop {
            meter.tick_bits(beyond.bit_len())?;
            beyond = match self.maximize(&multiple.plus_multiple(&-&beyond, divisor), meter)? {
                Optimum::Finite(excess, tags) if excess.numerator.is_negative() => {
                    return Ok(Some(Limit {
                        value: beyond - 1,
                        tags,
                    }));
                }
                Optimum::Finite(..) => above_here(self),
                Optimum::Unbounded(ray) => {
                    let growth = self.slope(divisor, ray);
                    if growth.numerator.is_zero() {
                        return Ok(None);
                    }
                    self.slope(multiple, ray).over(&growth).ceil()
                }
            };
        }
    }
}
