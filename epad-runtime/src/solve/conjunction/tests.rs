use super::Context;
use super::local::{Primes, solve_at};
use crate::linear::{Term, Var};
use crate::random::Random;
use crate::solve::fact::Divisibility;
use crate::solve::why::Why;
use crate::{Budget, Int};
use std::collections::HashSet;

/// Two coefficients and a constant, for a divisor and for its multiple.
type SmallAtom = [[i64; 3]; 2];

/// Reads the digits of both variables in base `prime`, lowest first. A state holds the carries of
/// each atom whose divisor has shown only zeros, so there are finitely many.
fn automaton_accepts(prime: i64, atoms: &[SmallAtom]) -> bool {
    let start: Vec<Option<[i64; 2]>> = atoms
        .iter()
        .map(|[divisor, multiple]| Some([divisor[2], multiple[2]]))
        .collect();
    let (mut seen, mut pending) = (HashSet::from([start.clone()]), vec![start]);
    while let Some(state) = pending.pop() {
        if state.iter().all(Option::is_none) {
            return true;
        }
        for (x, y) in (0..prime * prime).map(|digits| (digits % prime, digits / prime)) {
            let advance = |(carries, atom): (&Option<[i64; 2]>, &SmallAtom)| {
                let Some(carries) = carries else {
                    return Some(None);
                };
                let [divisor, multiple] =
                    [0, 1].map(|side| carries[side] + atom[side][0] * x + atom[side][1] * y);
                match (divisor % prime, multiple % prime) {
                    (0, 0) => Some(Some([divisor / prime, multiple / prime])),
                    (0, _) => None,
                    _ => Some(None),
                }
            };
            let next: Option<Vec<_>> = state.iter().zip(atoms).map(advance).collect();
            pending.extend(next.filter(|next| seen.insert(next.clone())));
        }
    }
    false
}

#[test]
fn the_search_at_a_prime_agrees_with_a_digit_automaton() {
    let (mut random, meter) = (Random::new(5), Budget::new().start());
    let mut counts = [0; 2];
    for round in 0..900 {
        let prime = [2, 2, 3, 5][round % 4];
        let mut side = |scale: i64| {
            [3, 3, if round % 3 == 0 { 0 } else { 4 }]
                .map(|range| random.between(-range, range) * scale)
        };
        let small: Vec<SmallAtom> = (0..2 + round % 4)
            .map(|index| {
                [
                    side(if (round + index) % 5 == 0 { prime } else { 1 }),
                    side(1),
                ]
            })
            .collect();
        let term = |[a, b, c]: [i64; 3]| Term::from(c) + a * Var::new(0) + b * Var::new(1);
        let atoms: Vec<_> = small
            .iter()
            .map(|atom| Divisibility {
                divisor: term(atom[0]),
                multiple: term(atom[1]),
                why: Why::NONE,
            })
            .collect();
        let found = solve_at(&prime.into(), &atoms, 2, &meter).unwrap();
        assert_eq!(
            found.is_some(),
            automaton_accepts(prime, &small),
            "{small:?} at {prime}"
        );
        counts[usize::from(found.is_some())] += 1;
        for (local, atom) in found
            .iter()
            .flat_map(|local| atoms.iter().map(move |atom| (local, atom)))
        {
            let share = |term: &Term| Int::gcd(&term.eval(&local.point), &local.modulus);
            assert!(
                share(&atom.divisor) < local.modulus
                    && share(&atom.divisor) <= share(&atom.multiple)
            );
        }
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn a_composite_content_is_decided_like_its_primes() {
    let (mut random, meter) = (Random::new(6), Budget::new().start());
    let (primes, mut counts) = ([1031, 1033], [0; 2]);
    for _ in 0..400 {
        let mut term = |range: i64| {
            let mut entry = || {
                let power = |prime: i64| Int::from(prime).pow(random.below(5) / 2);
                primes.map(power).into_iter().product::<Int>() * random.between(-range, range)
            };
            Term::from(entry()) + Var::new(0) * entry() + Var::new(1) * entry()
        };
        let mut atom = |scale: i64| Divisibility {
            divisor: term(1) * scale,
            multiple: term(1),
            why: Why::NONE,
        };
        let atoms = [atom(primes[0] * primes[1]), atom(1), atom(1)];
        if atoms.iter().any(|atom| atom.divisor.is_zero()) {
            continue;
        }
        let has_solution = |prime: i64| {
            solve_at(&prime.into(), &atoms, 2, &meter)
                .unwrap()
                .is_some()
        };
        let expected = [2, 3].into_iter().chain(primes).all(has_solution);
        let found = Primes::needed(&atoms, 2, &mut Context::new(&meter, false, &[])).unwrap();
        assert_eq!(found.is_some(), expected, "{atoms:?}");
        counts[usize::from(expected)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}
