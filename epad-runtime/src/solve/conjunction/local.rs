//! Solving the atoms at one prime: a point where no divisor is zero, and where the prime divides
//! no divisor more often than its multiple.
//!
//! No long number is factored. One without small primes is treated as if it were prime, which
//! decides all its primes at once as long as each residue that is not zero is invertible. The first
//! that is not reveals a factor. This is the dynamic evaluation of Della Dora, Dicrescenzo and Duval.

use super::{Branch, Context, Literal};
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use crate::int::{TRIAL_LIMIT, coprime_base, small_primes, trial_division};
use crate::linear::{Term, Var};
use crate::solve::fact::Divisibility;
use std::cell::OnceCell;
use std::collections::BTreeMap;

/// A solution at one prime. Every point that agrees with it up to the modulus is one too.
pub(super) struct Local {
    pub point: Vec<Int>,
    pub modulus: Int,
}

/// Solutions at several primes, or pairwise coprime numbers that act as such.
pub(super) struct Primes(pub BTreeMap<Int, Local>);

impl Primes {
    /// Solutions at all primes where there might be none, or `None` if there is none at one.
    ///
    /// At any other prime, each divisor vanishes on at most one in `p` points, and there are fewer
    /// than `p` divisors.
    pub fn needed(
        atoms: &[Divisibility],
        variables: usize,
        cx: &mut Context,
    ) -> Metered<Option<Primes>> {
        let mut solutions = Primes(BTreeMap::new());
        let small = small_primes().take_while(|&prime| prime as usize <= atoms.len().max(2));
        if !solutions.extend(small.map(Int::from), atoms, variables, cx.meter)? {
            return Ok(None);
        }
        let mut long = Vec::new();
        for atom in atoms {
            let (factors, rest) = trial_division(&atom.divisor.content(), cx.meter)?;
            if !solutions.extend(factors.primes().cloned(), atoms, variables, cx.meter)? {
                return Ok(None);
            }
            long.extend((!rest.is_one()).then_some(rest));
        }
        let mut pending = coprime_base(long);
        while let Some(mut modulus) = pending.pop() {
            for known in solutions.0.keys() {
                modulus.divide_out(known, cx.meter)?;
            }
            if modulus.is_one() {
                continue;
            }
            let factor = OnceCell::new();
            let local = search_at(&modulus, &factor, atoms, variables, cx.meter)?;
            match (factor.into_inner(), local) {
                (Some(factor), _) => pending.extend(coprime_base(vec![modulus / &factor, factor])),
                (None, Some(local)) => _ = solutions.0.insert(modulus, local),
                (None, None) => return Ok(None),
            }
        }
        Ok(Some(solutions))
    }

    /// Adds solutions at more primes, and says whether all of them have one.
    pub fn extend(
        &mut self,
        primes: impl Iterator<Item = Int>,
        atoms: &[Divisibility],
        variables: usize,
        meter: &Meter,
    ) -> Metered<bool> {
        for prime in primes {
            meter.tick(self.0.len())?;
            if !self.0.keys().any(|known| prime.divides(known)) {
                let Some(local) = solve_at(&prime, atoms, variables, meter)? else {
                    return Ok(false);
                };
                self.0.insert(prime, local);
            }
        }
        Ok(true)
    }
}

/// Where some prime has no solution, a divisor has to be zero.
pub(super) fn zero_divisors(atoms: &[Divisibility], cx: &mut Context) -> Branch {
    let cases = super::implied::primitive_divisors(atoms)
        .into_iter()
        .map(|divisor| vec![Literal::Zero(divisor)]);
    Branch::new(cases, cx.whys.join_all(atoms.iter().map(|atom| atom.why)))
}

/// `prime^order * unit`, where the prime does not divide all entries of `unit`.
#[derive(Clone)]
struct Form {
    order: usize,
    unit: Term,
}

/// The terms over a coset of a sublattice, which shrinks as residues are imposed.
#[derive(Clone)]
struct Coset {
    atoms: Vec<[Form; 2]>,
    /// The original variables.
    point: Vec<Term>,
}

enum Look {
    Solved(Vec<Int>),
    Failed,
    /// This term must be divisible by the prime.
    Forced(Term),
    /// Branch on the residue of this term.
    Open(Term),
}

pub(super) fn solve_at(
    prime: &Int,
    atoms: &[Divisibility],
    variables: usize,
    meter: &Meter,
) -> Metered<Option<Local>> {
    search_at(prime, &OnceCell::new(), atoms, variables, meter)
}

/// `prime` may be any number without a prime below [`TRIAL_LIMIT`]. If a proper factor of it turns
/// up, that is put into `factor`, and the result means nothing.
fn search_at(
    prime: &Int,
    factor: &OnceCell<Int>,
    atoms: &[Divisibility],
    variables: usize,
    meter: &Meter,
) -> Metered<Option<Local>> {
    let search = Search {
        prime,
        factor,
        depth: depth_bound(prime.min(&TRIAL_LIMIT.into()), atoms, variables),
        meter,
        is_homogeneous: atoms
            .iter()
            .all(|atom| atom.divisor.constant().is_zero() && atom.multiple.constant().is_zero()),
    };
    let forms = atoms.iter().map(|atom| {
        Ok([
            search.form(0, atom.divisor.clone())?,
            search.form(0, atom.multiple.clone())?,
        ])
    });
    let mut pending = vec![(
        Coset {
            atoms: forms.collect::<Metered<_>>()?,
            point: (0..variables).map(|var| Var::new(var).into()).collect(),
        },
        None,
    )];
    while let Some((mut coset, choice)) = pending.pop() {
        if let Some((term, residue)) = choice {
            // The residues come in the order 1, 2, ..., p - 1, 0.
            let next: Int = &residue + 1;
            if next <= *prime {
                pending.push((coset.clone(), Some((Term::clone(&term), next))));
            }
            search.impose(&mut coset, &(term - residue))?;
        }
        loop {
            match search.look(&coset)? {
                _ if factor.get().is_some() => return Ok(None),
                Look::Forced(term) => search.impose(&mut coset, &term)?,
                Look::Failed => break,
                Look::Open(term) => break pending.push((coset, Some((term, Int::ONE)))),
                Look::Solved(values) => {
                    let order = coset
                        .atoms
                        .iter()
                        .map(|atom| atom[0].order)
                        .max()
                        .unwrap_or(0);
                    return Ok(Some(Local {
                        point: coset
                            .point
                            .iter()
                            .map(|image| image.eval(&values))
                            .collect(),
                        modulus: prime.pow(order + 1),
                    }));
                }
            }
        }
    }
    Ok(None)
}

/// If there is a solution, there is one in which the prime divides no divisor more often than this.
///
/// Hadamard's inequality bounds the order of every minor by `delta`. A gap of more than
/// `delta + 1` between the orders of two terms can be closed, and a basis has `variables + 1` terms.
fn depth_bound(prime: &Int, atoms: &[Divisibility], variables: usize) -> usize {
    let mut terms: Vec<&Term> = atoms
        .iter()
        .flat_map(|atom| [&atom.divisor, &atom.multiple])
        .collect();
    terms.arrange();
    terms.dedup();
    let square = |term: &Term| {
        term.summands()
            .iter()
            .map(|summand| &summand.1)
            .chain([term.constant()])
            .map(|entry| entry * entry)
            .sum::<Int>()
    };
    let mut lengths: Vec<usize> = terms
        .into_iter()
        .map(|term| square(term).bit_len())
        .collect();
    lengths.arrange();
    let delta =
        lengths.iter().rev().take(variables + 1).sum::<usize>() / (2 * (prime.bit_len() - 1));
    (variables + 1).saturating_mul(2 * delta + 1)
}

struct Search<'a> {
    prime: &'a Int,
    factor: &'a OnceCell<Int>,
    depth: usize,
    is_homogeneous: bool,
    meter: &'a Meter,
}

impl Search<'_> {
    fn form(&self, order: usize, term: Term) -> Metered<Form> {
        self.meter.tick(2 * term.cost())?;
        if term.is_zero() {
            return Ok(Form {
                order: usize::MAX,
                unit: term,
            });
        }
        if !self.residue(&term).is_zero() {
            return Ok(Form { order, unit: term });
        }
        let extra = term.content().divide_out(self.prime, self.meter)?;
        let unit = term.divided(&self.prime.pow(extra));
        self.residue(&unit);
        Ok(Form {
            order: order + extra,
            unit,
        })
    }

    fn residue(&self, term: &Term) -> Term {
        let summands = term.summands().iter();
        Term::new(
            summands.map(|(var, a)| (*var, self.reduced(a))),
            self.reduced(term.constant()),
        )
    }

    /// A number modulo the prime. One that is neither zero nor invertible reveals a factor.
    fn reduced(&self, number: &Int) -> Int {
        let residue = number.rem_euclid(self.prime);
        if !residue.is_zero() && *self.prime >= TRIAL_LIMIT {
            let common = residue.gcd(self.prime);
            if !common.is_one() {
                _ = self.factor.set(common);
            }
        }
        residue
    }

    /// The last variable that the term has modulo the prime, and its value where the term vanishes.
    fn root(&self, term: &Term) -> Option<(Var, Term)> {
        let residue = self.residue(term);
        let var = residue.last_var()?;
        let inverse = residue.leading().inverse_mod(self.prime)?;
        Some((
            var,
            self.residue(&Term::from(var).plus_multiple(&-inverse, &residue)),
        ))
    }

    /// Restricts the coset to where the prime divides a term that is not constant modulo it.
    fn impose(&self, coset: &mut Coset, term: &Term) -> Metered<()> {
        let (var, root) = self.root(term).expect("the term has a variable");
        let image = root + var * self.prime;
        let apply = |term: &Term| {
            (!term.coefficient(var).is_zero())
                .then(|| term.substitute(|other| (other == var).then_some(&image)))
        };
        for form in coset.atoms.iter_mut().flatten() {
            if let Some(unit) = apply(&form.unit) {
                *form = self.form(form.order, unit)?;
            }
        }
        for term in &mut coset.point {
            *term = apply(term).unwrap_or_else(|| std::mem::take(term));
        }
        self.meter.tick(coset.point.iter().map(Term::cost).sum())
    }

    fn look(&self, coset: &Coset) -> Metered<Look> {
        self.meter.tick(coset.atoms.len() + coset.point.len())?;
        // A homogeneous solution stays one when it is divided by the prime.
        let is_multiple = self.is_homogeneous
            && coset
                .point
                .iter()
                .all(|image| self.residue(image).is_zero());
        if is_multiple
            || coset
                .atoms
                .iter()
                .any(|[divisor, _]| divisor.order > self.depth)
        {
            return Ok(Look::Failed);
        }
        let short = coset
            .atoms
            .iter()
            .filter(|[divisor, multiple]| multiple.order < divisor.order);
        if let Some([_, multiple]) = short.min_by_key(|[_, multiple]| {
            (!self.residue(&multiple.unit).is_constant(), multiple.order)
        }) {
            return Ok(if self.residue(&multiple.unit).is_constant() {
                Look::Failed
            } else {
                Look::Forced(multiple.unit.clone())
            });
        }
        self.meter
            .tick(coset.atoms.iter().map(|atom| 6 * atom[0].unit.cost()).sum())?;
        let mut roots: Vec<_> = coset
            .atoms
            .iter()
            .filter_map(|[divisor, _]| Some((self.root(&divisor.unit)?, divisor)))
            .collect();
        roots.arrange_by_key(|((var, _), _)| *var);
        // Choose the variables in turn, so that no divisor gains a factor.
        let mut values = vec![Int::ZERO; coset.point.len()];
        for level in roots.chunk_by(|a, b| a.0.0 == b.0.0) {
            let taken: Vec<Int> = level
                .iter()
                .map(|((_, root), _)| root.eval(&values).rem_euclid(self.prime))
                .collect();
            match (0..=taken.len())
                .map(Int::from)
                .find(|value| value < self.prime && !taken.contains(value))
            {
                Some(value) => values[level[0].0.0.index()] = value,
                None => {
                    let simplest = roots
                        .iter()
                        .min_by_key(|((_, root), divisor)| (divisor.order, root.summands().len()));
                    return Ok(Look::Open(
                        simplest.expect("a level has a root").1.unit.clone(),
                    ));
                }
            }
        }
        for [divisor, _] in &coset.atoms {
            self.reduced(&divisor.unit.eval(&values));
        }
        Ok(Look::Solved(values))
    }
}
