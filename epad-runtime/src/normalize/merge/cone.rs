//! The homogeneous side conditions.

use crate::budget::{Meter, Metered};
use crate::linear::{Simplex, Term, UNTAGGED, Var};

/// `term >= 0` or `term > 0`, for a term without a constant.
pub(super) struct Condition {
    pub term: Term,
    pub is_strict: bool,
}

impl Condition {
    pub fn weak(term: Term) -> Condition {
        Condition {
            term,
            is_strict: false,
        }
    }

    /// The variables whose coefficients have this sign.
    pub fn side(&self, sign: i32) -> impl Iterator<Item = Var> + Clone {
        let summands = self.term.summands().iter();
        summands
            .filter(move |summand| summand.1.signum() == sign)
            .map(|summand| summand.0)
    }
}

pub(super) struct Cone {
    conditions: Vec<Condition>,
    /// For each variable, the conditions in which its coefficient is negative.
    caps: Vec<Vec<usize>>,
}

impl Cone {
    pub fn new(variables: usize, conditions: Vec<Condition>) -> Cone {
        let mut cone = Cone {
            conditions: Vec::new(),
            caps: vec![Vec::new(); variables],
        };
        conditions
            .into_iter()
            .for_each(|condition| cone.add(condition));
        cone
    }

    pub fn add(&mut self, condition: Condition) {
        for var in condition.side(-1) {
            self.caps[var.index()].push(self.conditions.len());
        }
        self.conditions.push(condition);
    }

    /// The conditions that bound a variable from above.
    pub fn caps(&self, var: Var) -> impl Iterator<Item = &Condition> {
        self.caps[var.index()]
            .iter()
            .map(|&index| &self.conditions[index])
    }

    /// The variables that no chain of conditions such as `y >= x + z` shows to be positive.
    pub fn not_plainly_positive(&self, meter: &Meter) -> Metered<Vec<Var>> {
        let mut is_positive = vec![false; self.caps.len()];
        let mut pending: Vec<_> = self.conditions.iter().collect();
        while let Some(condition) = pending.pop() {
            meter.tick(condition.term.cost())?;
            let (mut larger, smaller) = (condition.side(1), condition.side(-1));
            if let (Some(var), None) = (larger.next(), larger.next())
                && !is_positive[var.index()]
                && smaller.clone().all(|var| is_positive[var.index()])
                && (condition.is_strict || smaller.count() > 0)
            {
                is_positive[var.index()] = true;
                pending.extend(self.caps(var));
            }
        }
        Ok((0..self.caps.len())
            .filter(|&index| !is_positive[index])
            .map(Var::new)
            .collect())
    }

    /// The conditions alone. Any point can be scaled up, so `> 0` may be read as `>= 1`.
    pub fn written(&self, meter: &Meter) -> Metered<Simplex> {
        self.simplex(true, meter)
    }

    /// The conditions, with every variable positive.
    pub fn interior(&self, meter: &Meter) -> Metered<Simplex> {
        let mut simplex = self.simplex(true, meter)?;
        (0..self.caps.len()).for_each(|index| simplex.require(&(Var::new(index) - 1), UNTAGGED));
        Ok(simplex)
    }

    /// The limits of the points of the interior, if it has any.
    pub fn closure(&self, meter: &Meter) -> Metered<Simplex> {
        let mut simplex = self.simplex(false, meter)?;
        (0..self.caps.len()).for_each(|index| simplex.require(&Var::new(index).into(), UNTAGGED));
        Ok(simplex)
    }

    fn simplex(&self, keep_strict: bool, meter: &Meter) -> Metered<Simplex> {
        let mut simplex = Simplex::new(self.caps.len());
        for Condition { term, is_strict } in &self.conditions {
            meter.tick(term.cost())?;
            simplex.require(&(term - i64::from(keep_strict && *is_strict)), UNTAGGED);
        }
        Ok(simplex)
    }
}

/// Whether some point of the simplex has no negative value among `terms`.
pub(super) fn admits(
    simplex: &mut Simplex,
    terms: impl IntoIterator<Item = Term>,
    meter: &Meter,
) -> Metered<bool> {
    simplex.scoped(|simplex| {
        for term in terms {
            meter.tick(term.cost())?;
            simplex.require(&term, UNTAGGED);
        }
        simplex.is_feasible(meter)
    })
}
