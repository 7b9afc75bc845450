//! Divisibilities that follow from the written ones.
//!
//! A divisor divides every integer combination of its multiples. These form a lattice, its
//! divisibility module (Lipshitz), and the short vectors of that lattice tend to have few
//! quotients.

use super::{Context, Literal, Problem, Step, Why};
use crate::arrange::Arrange;
use crate::budget::Metered;
use crate::linear::{Lattice, Module, Simplex, Term, reduce_basis};
use crate::solve::fact::Divisibility;
use crate::solve::integer::Cone;

/// The terms that `divisor` provably divides, and the reason.
pub(super) fn module(
    divisor: &Term,
    atoms: &[Divisibility],
    cx: &mut Context,
) -> Metered<(Lattice, Why)> {
    let pairs: Vec<_> = atoms
        .iter()
        .map(|atom| (&atom.divisor, &atom.multiple))
        .collect();
    let Module { lattice, used } = Module::of(divisor, &pairs, cx.meter)?;
    Ok((
        lattice,
        cx.whys
            .join_all(used.into_iter().map(|index| atoms[index].why)),
    ))
}

/// The primitive parts of the divisors that are not constant, each once.
pub(super) fn primitive_divisors(atoms: &[Divisibility]) -> Vec<Term> {
    let mut divisors: Vec<Term> = atoms
        .iter()
        .filter(|atom| !atom.divisor.is_constant())
        .map(|atom| atom.divisor.primitive())
        .collect();
    divisors.arrange();
    divisors.dedup();
    divisors
}

/// Refutes `not f | g` where `f | g` is implied.
pub(super) fn contradicted_negation(
    problem: &Problem,
    atoms: &[Divisibility],
    cx: &mut Context,
) -> Metered<Option<Step>> {
    for fact in &problem.facts {
        if let Literal::NotDivides(divisor, multiple) = &fact.literal {
            let (lattice, why) = module(divisor, atoms, cx)?;
            if lattice
                .order(multiple, cx.meter)?
                .is_some_and(|order| order.is_one())
            {
                return Ok(Some(Step::Refuted(cx.whys.join(why, fact.why))));
            }
        }
    }
    Ok(None)
}

/// Implied atoms whose multiple cannot grow while the divisor stays put. Only those can have
/// finitely many quotients.
pub(super) fn bounded_multiples(
    problem: &Problem,
    atoms: &[Divisibility],
    cx: &mut Context,
) -> Metered<Vec<Divisibility>> {
    let rows: Vec<&Term> = problem.inequalities().map(|row| row.1).collect();
    let (mut implied, mut simplex) = (Vec::new(), Simplex::new(problem.variables));
    for divisor in primitive_divisors(atoms) {
        let (lattice, why) = module(&divisor, atoms, cx)?;
        let is_written = |multiple: &Term| {
            atoms
                .iter()
                .any(|atom| atom.divisor == divisor && atom.multiple == *multiple)
        };
        if lattice.basis().len() == 2
            && atoms
                .iter()
                .filter(|atom| atom.divisor.primitive() == divisor)
                .count()
                == 1
            && lattice.constant().is_none()
        {
            continue;
        }
        let cone = Cone::new(&mut simplex, rows.iter().copied(), Some(&divisor), cx.meter)?;
        let bounded = rows
            .iter()
            .zip(cone.bounded)
            .filter(|row| row.1)
            .map(|row| row.0.linear_part());
        let space = Lattice::spanned_by(bounded.chain([Term::from(1), divisor.clone()]), cx.meter)?;
        let multiples = short_multiples(
            &divisor,
            lattice.within(&space, cx.meter)?,
            problem.variables,
            cx,
        )?;
        implied.extend(
            multiples
                .into_iter()
                .filter(|multiple| !is_written(multiple))
                .map(|multiple| Divisibility {
                    divisor: divisor.clone(),
                    multiple,
                    why,
                }),
        );
    }
    Ok(implied)
}

/// Short members of the span of `basis` that are not multiples of the divisor itself.
pub(super) fn short_multiples(
    divisor: &Term,
    basis: Vec<Term>,
    variables: usize,
    cx: &Context,
) -> Metered<Vec<Term>> {
    let echelon = Lattice::spanned_by(basis, cx.meter)?;
    let (constant, mut moving): (Vec<Term>, Vec<Term>) =
        echelon.basis().cloned().partition(Term::is_constant);
    reduce_basis(&mut moving, &vec![1.0; variables], cx.meter)?;
    let proper = constant
        .into_iter()
        .chain(moving)
        .filter(|multiple| multiple.primitive() != *divisor);
    Ok(proper
        .map(|multiple| &multiple * multiple.leading().signum())
        .collect())
}
