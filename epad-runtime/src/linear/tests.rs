use super::*;
use crate::int::Factorizer;
use crate::random::Random;
use crate::{Budget, Int};

fn random_term(random: &mut Random, variables: usize, constant: i64) -> Term {
    let summands: Vec<_> = (0..variables)
        .map(|var| (Var::new(var), random.between(-4, 4).into()))
        .collect();
    Term::new(summands, random.between(-constant, constant).into())
}

fn square(radius: i64) -> impl Iterator<Item = [Int; 2]> {
    (-radius..=radius).flat_map(move |x| (-radius..=radius).map(move |y| [x.into(), y.into()]))
}

#[test]
fn the_simplex_gives_a_point_or_an_infeasible_subset() {
    let (mut random, meter) = (Random::new(1), Budget::new().start());
    for _ in 0..300 {
        let rows: Vec<_> = (0..7).map(|_| random_term(&mut random, 4, 9)).collect();
        let mut simplex = Simplex::new(4);
        for (tag, row) in rows.iter().enumerate() {
            simplex.require(row, tag as Tag);
            let detour = random_term(&mut random, 4, 9);
            simplex.scoped(|simplex| {
                simplex.require(&detour, UNTAGGED);
                simplex.is_feasible(&meter).unwrap()
            });
        }
        match simplex.check(&meter).unwrap() {
            Ok(()) => assert!(
                rows.iter()
                    .all(|row| !simplex.eval(row).numerator.is_negative())
            ),
            Err(tags) => {
                let mut again = Simplex::new(4);
                tags.iter()
                    .for_each(|&tag| again.require(&rows[tag as usize], tag));
                assert!(!again.is_feasible(&meter).unwrap());
            }
        }
    }
}

#[test]
fn quotient_ranges_hold_every_quotient() {
    let (mut random, meter) = (Random::new(2), Budget::new().start());
    for _ in 0..200 {
        let [a, b, divisor, multiple] = [(); 4].map(|()| random_term(&mut random, 2, 5));
        let mut simplex = Simplex::new(2);
        [&a, &b].into_iter().for_each(|row| simplex.require(row, 0));
        let range = simplex.quotient_range(&divisor, &multiple, &meter).unwrap();
        for point in square(8).filter(|p| a.eval(p) >= 0 && b.eval(p) >= 0 && divisor.eval(p) > 0) {
            let QuotientRange::Between { low, high } = &range else {
                panic!("{point:?} was missed")
            };
            if let Some(quotient) = multiple.eval(&point).div_exact(&divisor.eval(&point)) {
                assert!(
                    low.iter().all(|low| low.value <= quotient)
                        && high.iter().all(|high| quotient <= high.value)
                );
            }
        }
    }
}

#[test]
fn an_end_that_is_only_approached_is_left_out() {
    let (x, y) = (Term::from(Var::new(0)), Term::from(Var::new(1)));
    let mut simplex = Simplex::new(2);
    [&y - &x - 1, &x * 4 - &y - 1]
        .iter()
        .for_each(|row| simplex.require(row, 0));
    let range = simplex
        .quotient_range(&x, &y, &Budget::new().start())
        .unwrap();
    let QuotientRange::Between {
        low: Some(low),
        high: Some(high),
    } = range
    else {
        panic!("{range:?}")
    };
    assert_eq!([low.value, high.value], [2, 3]);
}

#[test]
fn the_plane_rule_finds_exactly_the_solutions() {
    let (mut random, meter) = (Random::new(3), Budget::new().start());
    let mut applied = 0;
    for round in 0..200 {
        let mut atoms = [(); 3].map(|()| [(); 2].map(|()| random_term(&mut random, 2, 0)));
        // A long multiple of the divisor changes no solution, and brings in the sieve.
        atoms[2][1] = atoms[2][1].plus_multiple(&Int::pow2(600 * (round % 8 / 7)), &atoms[2][0]);
        let Some(plane) = Plane::through(&atoms[0][0], &atoms[0][1]) else {
            continue;
        };
        let pairs = atoms
            .each_ref()
            .map(|atom| atom.each_ref().map(|side| plane.coordinates(side).unwrap()));
        let Some(directions) = plane
            .directions(&pairs, 1 << 20, &mut Factorizer::default(), &meter)
            .unwrap()
        else {
            continue;
        };
        applied += 1;
        for point in square(7).filter(|point| *point != [0, 0]) {
            let holds = atoms
                .iter()
                .all(|[divisor, multiple]| divisor.eval(&point).divides(&multiple.eval(&point)));
            let matches = directions
                .iter()
                .filter(|direction| plane.equation(direction).eval(&point).is_zero());
            assert_eq!(
                matches.count(),
                usize::from(holds),
                "{atoms:?} at {point:?}"
            );
        }
    }
    assert!(applied > 150);
}

#[test]
fn a_parametrization_spans_all_solutions() {
    let (mut random, meter) = (Random::new(4), Budget::new().start());
    for bits in [4, 4, 4, 4, 20, 70, 300, 300] {
        let entries = [(); 3].map(|()| random.bits(bits) + 2);
        let sum = Term::new((0..3).map(Var::new).zip(entries), Int::ZERO).primitive();
        let images = parametrize(&(&sum + 7), 3, &meter).unwrap();
        assert!(
            (&sum + 7)
                .substitute(|var| Some(&images[var.index()].1))
                .is_zero()
        );
        // Two directions span the whole kernel exactly if their cross product is the normal.
        let entry = |row: usize, new: usize| images[row].1.coefficient(Var::new(new));
        assert_eq!(
            (entry(0, 3) * entry(1, 4) - entry(0, 4) * entry(1, 3)).abs(),
            *sum.leading()
        );
    }
}

#[test]
fn modules_follow_chains_and_differences() {
    let meter = Budget::new().start();
    let [x, y, z] = [0, 1, 2].map(|var| Term::from(Var::new(var)));
    let (double, shifted) = (&y * 2, &y + 6);
    let module = Module::of(&x, &[(&double, &z), (&x, &y), (&x, &shifted)], &meter)
        .unwrap()
        .lattice;
    assert_eq!(
        (module.order(&z, &meter), module.constant()),
        (Ok(Some(Int::ONE)), Some(&6.into()))
    );
    let space = Lattice::spanned_by([&z * 2 + 4], &meter).unwrap();
    assert_eq!(module.within(&space, &meter).unwrap(), [&z * 3 + 6]);
}

#[test]
fn reduction_finds_the_short_vectors() {
    let [x, y] = [0, 1].map(|var| Term::from(Var::new(var)));
    let first = &x + &y * Int::pow2(90);
    let mut basis = [&y + &first * 12345, first];
    reduce_basis(&mut basis, &[1.0, 2.0], &Budget::new().start()).unwrap();
    assert_eq!(basis.map(|vector| vector.primitive()), [x, y]);
}

#[test]
fn exact_reduction_undoes_any_scrambling_of_the_axes() {
    let mut random = Random::new(9);
    for size in 2..7 {
        let axes: Vec<Term> = (0..size).map(|var| Var::new(var).into()).collect();
        let mut basis = axes.clone();
        for round in 0..3 * size {
            let (target, source) = (round % size, (round + 1 + random.below(size - 1)) % size);
            basis[target] = basis[target].plus_multiple(&random.bits(90), &basis[source]);
        }
        let weights: Vec<Int> = (0..size).map(|var| Int::pow2(20 * var)).collect();
        reduce_basis_exactly(&mut basis, &weights, &Budget::new().start()).unwrap();
        assert_eq!(basis.iter().map(Term::primitive).collect::<Vec<_>>(), axes);
    }
}
