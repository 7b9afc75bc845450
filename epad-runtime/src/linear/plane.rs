//! The plane rule: two atoms over the same two terms leave those terms finitely many ratios.
//!
//! Let `(a, b)` be a basis of the integer terms in the plane. At any point they are both zero, or a
//! multiple of a coprime pair `(a', b')`. An atom `αa + βb | γa + δb` then makes `αa' + βb'` a
//! divisor of `αδ - βγ`. Two such divisors fix the pair.

use super::sieve::Sieve;
use super::{Term, Var};
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use crate::int::{Factorizer, Factors};

/// A term of the plane in its basis, or the values of the basis at a point.
pub(super) type Pair = [Int; 2];

/// Gives the factors of a number, unless that takes more than so many steps.
type Factoring<'a> = dyn FnMut(&Int, u64) -> Metered<Option<Factors>> + 'a;

/// Below this length, testing a candidate exactly is as cheap as sieving it.
const SIEVE_BITS: usize = 512;

/// The rational span of two terms, with the constant counted as a coordinate.
pub(crate) struct Plane {
    basis: [Term; 2],
    /// Applied to the entries of a term of the plane, this gives its first coordinate.
    first_coordinate: Vec<(Option<Var>, Int)>,
}

/// A ratio that passes all atoms. Its points are the integer multiples of one coprime pair.
#[derive(Clone, Debug)]
pub(crate) struct Direction(Pair);

impl Direction {
    /// The value of a term with these coordinates at the first point.
    pub fn unit_value(&self, coordinates: &Pair) -> Int {
        apply(coordinates, &self.0)
    }
}

/// A primitive divisor, whose value at a coprime pair divides the determinant.
struct Anchor {
    divisor: Pair,
    determinant: Int,
}

impl Plane {
    /// The plane of two terms, unless one is a multiple of the other.
    pub fn through(first: &Term, second: &Term) -> Option<Plane> {
        if first.is_zero() {
            return None;
        }
        let first = first.primitive();
        let mut plane = Plane {
            first_coordinate: bezout(&first),
            basis: [first, Term::default()],
        };
        plane.basis[1] = plane.split(second).1.primitive();
        (!plane.basis[1].is_zero()).then_some(plane)
    }

    /// Both are zero exactly where the whole plane is.
    pub fn basis(&self) -> &[Term; 2] {
        &self.basis
    }

    /// The term in the basis, if it lies in the plane.
    pub fn coordinates(&self, term: &Term) -> Option<Pair> {
        let (first, rest) = self.split(term);
        let second = rest.leading().div_exact(self.basis[1].leading())?;
        (self.basis[1].scaled(&second) == rest).then_some([first, second])
    }

    /// The primitive term that is zero exactly along a direction.
    pub fn equation(&self, Direction([a, b]): &Direction) -> Term {
        self.basis[0].scaled(b).plus_multiple(&-a, &self.basis[1])
    }

    /// All directions that satisfy the atoms, each a divisor and a multiple in coordinates,
    /// shortest first. Apart from them, only the origin does.
    ///
    /// Gives `None` if the atoms leave infinitely many, if no two determinants can be factored in
    /// `effort` steps each, or if there would be more than `effort` candidates.
    pub fn directions(
        &self,
        atoms: &[[Pair; 2]],
        effort: u64,
        factorizer: &mut Factorizer,
        meter: &Meter,
    ) -> Metered<Option<Vec<Direction>>> {
        let mut factor = |number: &Int, effort| factorizer.factor(number, effort, meter);
        self.directions_by(atoms, effort, &mut factor, meter)
    }

    /// The [`directions`](Self::directions) that the factors found so far give. There may be others.
    pub fn known_directions(
        &self,
        atoms: &[[Pair; 2]],
        effort: u64,
        factorizer: &Factorizer,
        meter: &Meter,
    ) -> Metered<Vec<Direction>> {
        let mut factor = |number: &Int, _| factorizer.known_factors(number, meter).map(Some);
        Ok(self
            .directions_by(atoms, effort, &mut factor, meter)?
            .unwrap_or_default())
    }

    fn directions_by(
        &self,
        atoms: &[[Pair; 2]],
        effort: u64,
        factor: &mut Factoring,
        meter: &Meter,
    ) -> Metered<Option<Vec<Direction>>> {
        let mut anchors: Vec<_> = atoms.iter().filter_map(Anchor::new).collect();
        // The constant 1 divides everything, which is an atom for free.
        anchors.extend(self.coordinates(&Term::from(1)).map(|divisor| Anchor {
            divisor,
            determinant: Int::ONE,
        }));
        let Some([(first, first_factors), (second, second_factors)]) =
            easiest_pair(&mut anchors, effort, factor)?
        else {
            return Ok(None);
        };
        if first_factors
            .divisor_count()
            .saturating_mul(second_factors.divisor_count())
            > effort
        {
            return Ok(None);
        }
        // By Cramer's rule the pair is `(d1 * solve[0] + d2 * solve[1]) / index`.
        let solve = [
            [second[1].clone(), -&second[0]],
            [-&first[1], first[0].clone()],
        ];
        let index = cross(&first, &second);
        let bits = atoms
            .iter()
            .flatten()
            .flatten()
            .map(Int::bit_len)
            .max()
            .unwrap_or(0);
        let mut sieve = (bits > SIEVE_BITS)
            .then(|| Sieve::new(atoms, &solve, [&first_factors, &second_factors]));
        let mut found = Vec::new();
        for first_exponents in first_factors.exponents() {
            let d1 = first_factors.divisor(&first_exponents);
            for second_exponents in second_factors.exponents() {
                for sign in [1, -1] {
                    meter.tick(8)?;
                    if sieve.as_mut().is_some_and(|sieve| {
                        sieve.rejects([&first_exponents, &second_exponents], sign)
                    }) {
                        continue;
                    }
                    meter.tick_bits(2 * bits)?;
                    let d2 = second_factors.divisor(&second_exponents) * sign;
                    let [a, b] = [0, 1].map(|axis| {
                        (&d1 * &solve[0][axis] + &d2 * &solve[1][axis]).div_exact(&index)
                    });
                    let Some(point) = a.zip(b).map(Pair::from) else {
                        continue;
                    };
                    let holds = |[divisor, multiple]: &[Pair; 2]| {
                        apply(divisor, &point).divides(&apply(multiple, &point))
                    };
                    if atoms.iter().all(holds) && point[0].gcd(&point[1]).is_one() {
                        found.push(Direction(point));
                    }
                }
            }
        }
        found.arrange_by_key(|Direction([a, b])| a.abs() + b.abs());
        Ok(Some(found))
    }

    /// The first coordinate of a term, and what is left without that share.
    fn split(&self, term: &Term) -> (Int, Term) {
        let entry =
            |place: &Option<Var>| place.map_or(term.constant(), |var| term.coefficient(var));
        let first: Int = self
            .first_coordinate
            .iter()
            .map(|(place, weight)| entry(place) * weight)
            .sum();
        let rest = term.plus_multiple(&-&first, &self.basis[0]);
        (first, rest)
    }
}

impl Anchor {
    fn new([divisor, multiple]: &[Pair; 2]) -> Option<Anchor> {
        let determinant = cross(divisor, multiple).abs();
        let content = divisor[0].gcd(&divisor[1]);
        (!determinant.is_zero()).then(|| Anchor {
            divisor: [&divisor[0] / &content, &divisor[1] / &content],
            determinant: determinant / content,
        })
    }
}

/// Two independent divisors whose determinants have few divisors, with those factored.
fn easiest_pair(
    anchors: &mut [Anchor],
    effort: u64,
    factor: &mut Factoring,
) -> Metered<Option<[(Pair, Factors); 2]>> {
    let odd_bits = |anchor: &Anchor| {
        anchor.determinant.bit_len() - anchor.determinant.trailing_zeros().unwrap_or(0)
    };
    anchors.arrange_by_key(odd_bits);
    if anchors
        .iter()
        .all(|anchor| cross(&anchor.divisor, &anchors[0].divisor).is_zero())
    {
        return Ok(None);
    }
    let mut best: Vec<(Pair, Factors)> = Vec::new();
    for effort in [effort / 1024, effort / 32, effort] {
        for anchor in anchors.iter() {
            if best.len() == 2 && odd_bits(anchor) > 32 {
                break;
            }
            let Some(factors) = factor(&anchor.determinant, effort)? else {
                continue;
            };
            match best
                .iter_mut()
                .find(|known| cross(&known.0, &anchor.divisor).is_zero())
            {
                Some(known) if factors.divisor_count() < known.1.divisor_count() => {
                    known.1 = factors
                }
                Some(_) => {}
                None => best.push((anchor.divisor.clone(), factors)),
            }
            best.arrange_by_key(|known| known.1.divisor_count());
            best.truncate(2);
        }
        if best.len() == 2 {
            break;
        }
    }
    Ok(best.try_into().ok())
}

/// Weights on the entries of a primitive term that sum them to 1.
fn bezout(term: &Term) -> Vec<(Option<Var>, Int)> {
    let summands = term.summands().iter().map(|(var, a)| (Some(*var), a));
    let mut entries: Vec<_> = summands
        .chain([(None, term.constant())])
        .filter(|entry| !entry.1.is_zero())
        .collect();
    entries.arrange_by_key(|entry| entry.1.bit_len());
    let (mut weights, mut gcd): (Vec<(_, Int)>, _) = (Vec::new(), Int::ZERO);
    for (place, entry) in entries {
        let (x, y);
        (gcd, x, y) = gcd.extended_gcd(entry);
        weights.iter_mut().for_each(|weight| weight.1 *= &x);
        weights.push((place, y));
        if gcd.is_one() {
            break;
        }
    }
    weights
}

fn cross(left: &Pair, right: &Pair) -> Int {
    &left[0] * &right[1] - &left[1] * &right[0]
}

pub(super) fn apply(coordinates: &Pair, point: &Pair) -> Int {
    &coordinates[0] * &point[0] + &coordinates[1] * &point[1]
}
