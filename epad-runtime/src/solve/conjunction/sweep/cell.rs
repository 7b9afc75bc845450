//! One cell of the search in few variables: a polyhedron, and the atoms in its coordinates.
//!
//! The integer points of the cell are exactly those with integer coordinates. An equation removes
//! a coordinate by a unimodular change, which keeps that so.

use crate::Int;
use crate::budget::{Meter, Metered};
use crate::linear::{Term, Vector, Vertices};
use crate::solve::fact::Divisibility;
use std::rc::Rc;

#[derive(Clone)]
pub(super) struct Cell {
    pub shape: Vertices,
    /// The atoms that may still fail: the position in the problem, the divisor and the multiple.
    pub atoms: Rc<Vec<(usize, [Vector; 2])>>,
}

/// What a cell allows for one atom.
pub(super) enum Extent {
    /// The divisor can be 0, or have either sign.
    Unsigned,
    /// The divisor has this sign. Then come the ends of its values and of the quotient's, where
    /// they are finite.
    Signed(i64, [Option<[Int; 2]>; 2]),
}

fn vector(term: &Term) -> Vector {
    let mut vector = Vertices::ORIGIN;
    vector[0] = term.constant().clone();
    (term.summands().iter()).for_each(|(var, a)| vector[1 + var.index()] = a.clone());
    vector
}

impl Cell {
    /// The cell where all `rows` are at least 0, unless it is empty.
    pub fn new<'a>(
        variables: usize,
        rows: impl Iterator<Item = &'a Term>,
        atoms: &[Divisibility],
        meter: &Meter,
    ) -> Metered<Option<Cell>> {
        let mut shape = Vertices::new(variables);
        for row in rows {
            shape = shape.cut(&vector(row), false, meter)?;
        }
        let sides = atoms
            .iter()
            .map(|atom| [&atom.divisor, &atom.multiple].map(vector));
        let atoms = Rc::new(sides.enumerate().collect());
        Ok((!shape.is_empty()).then_some(Cell { shape, atoms }))
    }

    pub fn dimension(&self) -> usize {
        self.shape.width - 1
    }

    /// The last atom takes its place.
    pub fn drop_atom(&mut self, position: usize) -> [Vector; 2] {
        Rc::make_mut(&mut self.atoms).swap_remove(position).1
    }

    pub fn is_constant(&self, term: &Vector) -> bool {
        term[1..self.shape.width].iter().all(Int::is_zero)
    }

    /// The part where a term is 0, or at least 0, unless that plainly has no integer point.
    pub fn restricted(
        &self,
        mut term: Vector,
        is_equation: bool,
        meter: &Meter,
    ) -> Metered<Option<Cell>> {
        let width = self.shape.width;
        meter.tick(8 + 2 * width)?;
        let content = (term[1..width].iter()).fold(Int::ZERO, |gcd, entry| gcd.gcd(entry));
        if is_equation && !content.divides(&term[0]) {
            return Ok(None);
        }
        if content.is_zero() {
            return Ok((!term[0].is_negative()).then(|| self.clone()));
        }
        term[..width]
            .iter_mut()
            .for_each(|entry| *entry = entry.div_floor(&content));
        let shape = self.shape.cut(&term, is_equation, meter)?;
        if shape.is_empty() {
            return Ok(None);
        }
        let mut part = Cell {
            shape,
            atoms: self.atoms.clone(),
        };
        if is_equation {
            part.eliminate(term, meter)?;
        }
        Ok(Some(part))
    }

    /// Keeps the points that satisfy an atom whose divisor is a constant other than 0, and drops
    /// the atom. Says whether there can be any.
    pub fn impose_congruence(&mut self, position: usize, meter: &Meter) -> Metered<bool> {
        let [divisor, mut term] = self.drop_atom(position);
        let (modulus, width) = (divisor[0].abs(), self.shape.width);
        let content = (term[1..width].iter()).fold(modulus.clone(), |gcd, entry| gcd.gcd(entry));
        if !content.divides(&term[0]) {
            return Ok(false);
        }
        if content != modulus {
            term[..width]
                .iter_mut()
                .for_each(|entry| *entry = &*entry % &modulus / &content);
            let modulus = modulus / content;
            self.shape.push_quotient(&term, &modulus);
            term[width] = -modulus;
            self.eliminate(term, meter)?;
        }
        Ok(true)
    }

    /// Euclid's algorithm turns a primitive equation that holds all over the cell into one
    /// coordinate, which is then dropped. The origin moves next to a vertex, to keep numbers short.
    fn eliminate(&mut self, mut equation: Vector, meter: &Meter) -> Metered<()> {
        let (shape, atoms, mut shears) = (&mut self.shape, Rc::make_mut(&mut self.atoms), 2);
        let pivot = loop {
            let axes = (1..shape.width).filter(|&axis| !equation[axis].is_zero());
            let pivot = axes
                .min_by_key(|&axis| equation[axis].abs())
                .expect("the equation has a variable");
            for axis in (0..shape.width).filter(|&axis| axis != pivot) {
                let factor = equation[axis].div_round(&equation[pivot]);
                if !factor.is_zero() {
                    let terms = atoms.iter_mut().flat_map(|atom| &mut atom.1);
                    shape.shear([axis, pivot], &factor, terms.chain([&mut equation]));
                    shears += 1;
                }
            }
            if equation[pivot].is_unit() {
                break pivot;
            }
        };
        shape.drop_axis(pivot, atoms.iter_mut().flat_map(|atom| &mut atom.1));
        if let Some(vertex) = shape.generators.iter().position(|at| !at[0].is_zero()) {
            for axis in 1..shape.width {
                let offset = -(&shape.generators[vertex][axis] / &shape.generators[vertex][0]);
                shape.shear(
                    [0, axis],
                    &offset,
                    atoms.iter_mut().flat_map(|atom| &mut atom.1),
                );
            }
        }
        let vectors = shape.generators.len() + 2 * atoms.len();
        meter.tick((shears + shape.width) * (4 + vectors / 3) * shape.cost() / shape.width)
    }

    /// Whether a term is below 0 somewhere, and whether it is above 0 somewhere.
    pub fn signs(&self, term: &Vector) -> [bool; 2] {
        let shape = &self.shape;
        let mut signs = [shape
            .lines
            .iter()
            .any(|line| !shape.value(term, line).is_zero()); 2];
        for generator in &shape.generators {
            let value = shape.value(term, generator);
            signs = [
                signs[0] || value.is_negative(),
                signs[1] || value.is_positive(),
            ];
        }
        signs
    }

    /// A quotient of two affine terms takes its extremes at generators, as long as the divisor
    /// keeps its sign.
    pub fn extent(&self, [divisor, multiple]: &[Vector; 2]) -> Extent {
        let shape = &self.shape;
        let moves = |term: &Vector| {
            shape
                .lines
                .iter()
                .any(|line| !shape.value(term, line).is_zero())
        };
        if moves(divisor) {
            return Extent::Unsigned;
        }
        let (mut sign, mut is_finite) = (0, [true, !moves(multiple)]);
        let mut ends: [Option<[Int; 2]>; 2] = [None, None];
        let mut include = |which: usize, top: &Int, bottom: &Int| {
            let (quotient, remainder) = top.div_rem(bottom);
            let (low, high) = match remainder.signum() * bottom.signum() {
                0 => (quotient.clone(), quotient),
                1 => (&quotient + 1, quotient),
                _ => (quotient.clone(), quotient - 1),
            };
            ends[which] = Some(match ends[which].take() {
                Some([least, most]) => [least.min(low), most.max(high)],
                None => [low, high],
            });
        };
        for generator in &shape.generators {
            let bottom = shape.value(divisor, generator);
            let is_ray = generator[0].is_zero();
            if bottom.signum() * sign < 0 || (bottom.is_zero() && !is_ray) {
                return Extent::Unsigned;
            }
            let top = shape.value(multiple, generator);
            if bottom.is_zero() {
                is_finite[1] &= top.is_zero();
                continue;
            }
            sign = bottom.signum();
            include(1, &top, &bottom);
            is_finite[0] &= !is_ray;
            if is_finite[0] {
                include(0, &bottom, &generator[0]);
            }
        }
        let [values, quotients] = ends;
        Extent::Signed(
            sign.into(),
            [
                values.filter(|_| is_finite[0]),
                quotients.filter(|_| is_finite[1]),
            ],
        )
    }
}
