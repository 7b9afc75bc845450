//! Case distinctions that cover all solutions.

use super::peel::Unresolved;
use super::relaxation::Relaxation;
use super::{Branch, Context, Fact, Literal, Problem, Why};
use crate::arrange::Arrange;
use crate::budget::Metered;
use crate::linear::{Term, Var};
use crate::{Int, Reason};

/// Each value of `low..=high` if they are few, and otherwise two halves, which the simplex can
/// refute whole. Small values come first. Large quotients are rare, so a range of numbers of very
/// different lengths is halved by length.
pub(super) fn subranges(low: Int, high: Int) -> Vec<[Int; 2]> {
    let mut ranges: Vec<[Int; 2]> = match (&high - &low).to_i64() {
        Some(span @ ..4) => (0..=span).map(|step| [&low + step, &low + step]).collect(),
        _ => {
            let lengths = [low.bit_len(), high.bit_len()];
            let middle = if low.is_negative() && high.is_positive() {
                -Int::ONE
            } else if lengths[0].abs_diff(lengths[1]) > 3 {
                Int::pow2((lengths[0] + lengths[1]) / 2) * if high.is_positive() { 1 } else { -1 }
            } else {
                (&low + &high) >> 1
            };
            vec![[&middle + 1, high], [low, middle]]
        }
    };
    ranges.arrange_by_key(|[low, high]| low.abs().min(high.abs()));
    ranges
}

/// Cases for `term = q * unit` with `q` in `low..=high` and a positive unit.
pub(super) fn pieces(term: &Term, unit: &Term, low: Int, high: Int) -> Vec<Vec<Literal>> {
    let excess = |quotient: &Int| term.plus_multiple(&-quotient, unit);
    let case = |[low, high]: [Int; 2]| match low == high {
        true => vec![Literal::Zero(excess(&low))],
        false => vec![
            Literal::Natural(excess(&low)),
            Literal::Natural(-excess(&high)),
        ],
    };
    subranges(low, high).into_iter().map(case).collect()
}

/// Replaces a disequality, or a negated divisibility, by cases without a negation. The second needs
/// the variable after the problem's last.
pub(super) fn negated(problem: &Problem, index: usize) -> Branch {
    let Fact { literal, why } = &problem.facts[index];
    let cases = match literal {
        Literal::NotDivides(divisor, multiple) => {
            let rest = Term::from(Var::new(problem.variables));
            let below = |bound: Term| {
                vec![
                    Literal::Divides(divisor.clone(), multiple - &rest),
                    Literal::Natural(&rest - 1),
                    Literal::Natural(bound - &rest - 1),
                ]
            };
            vec![
                below(divisor.clone()),
                below(-divisor),
                vec![
                    Literal::Zero(divisor.clone()),
                    Literal::NonZero(multiple.clone()),
                ],
            ]
        }
        _ => literal
            .terms()
            .flat_map(|term| [term - 1, -term - 1])
            .map(|side| vec![Literal::Natural(side)])
            .collect(),
    };
    Branch {
        replaces: Some(index),
        ..Branch::new(cases, *why)
    }
}

/// Branches on the bounded inequality with the fewest values. One exists when peeling is stuck
/// with no divisor to blame.
pub(super) fn bounded_row(
    problem: &Problem,
    guess_first: bool,
    relaxation: &mut Relaxation,
    cx: &mut Context,
) -> Metered<Branch> {
    let mut best: Option<(&Term, [Int; 2], Why)> = None;
    for (_, row) in problem.inequalities() {
        let Some((range, why)) = relaxation.range(row, cx)? else {
            continue;
        };
        if best
            .as_ref()
            .is_none_or(|(_, known, _)| &range[1] - &range[0] < &known[1] - &known[0])
        {
            best = Some((row, range, why));
        }
    }
    let (row, [low, high], why) =
        best.ok_or_else(|| Reason::Internal("no bounded row was found".into()))?;
    let guess = (guess_first && &high - &low >= 4).then(|| vec![Literal::Zero(row - &low)]);
    Ok(Branch::new(
        guess
            .into_iter()
            .chain(pieces(row, &Term::from(1), low, high)),
        why,
    ))
}

/// Either all these divisors are zero, or one is largest in absolute value. There its multiples
/// have finitely many quotients, which the next step branches on.
pub(super) fn largest_divisor(divisors: &[Unresolved], cx: &mut Context) -> Branch {
    let mut cases = Vec::new();
    for (
        position,
        Unresolved {
            divisor, multiples, ..
        },
    ) in divisors.iter().enumerate()
    {
        for largest in [divisor.clone(), -divisor] {
            let mut case = vec![Literal::Natural(&largest - 1)];
            for (other_position, other) in divisors
                .iter()
                .enumerate()
                .filter(|other| other.0 != position)
            {
                // A tie goes to the earlier divisor.
                let gap = i64::from(other_position < position);
                case.extend(
                    [
                        &largest - &other.divisor - gap,
                        &largest + &other.divisor - gap,
                    ]
                    .map(Literal::Natural),
                );
            }
            case.extend(
                multiples
                    .iter()
                    .map(|multiple| Literal::Divides(divisor.clone(), multiple.clone())),
            );
            cases.push(case);
        }
    }
    cases.push(
        divisors
            .iter()
            .map(|unresolved| Literal::Zero(unresolved.divisor.clone()))
            .collect(),
    );
    Branch::new(
        cases,
        cx.whys
            .join_all(divisors.iter().map(|unresolved| unresolved.why)),
    )
}
