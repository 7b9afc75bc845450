//! A polyhedron in few dimensions, by its vertices and rays.
//!
//! This is Motzkin's double description method (Fukuda and Prodon, "Double Description Method
//! Revisited"). Coordinate 0 is a common denominator, which is 0 for a ray, so the polyhedron is
//! a cone. No generator is redundant, and each knows the constraints that it lies on. A cut drops
//! the generators outside it, and adds a new one on each edge that it crosses.

use crate::Int;
use crate::budget::{Meter, Metered};

/// A generator or an affine term: the denominator or the constant, and then the coordinates.
pub(crate) type Vector = [Int; Vertices::WIDTH];

#[derive(Clone)]
pub(crate) struct Vertices {
    /// The entries of a vector that are in use. The others are 0.
    pub width: usize,
    /// Vertices and rays.
    pub generators: Vec<Vector>,
    /// Directions in which the polyhedron is infinite both ways.
    pub lines: Vec<Vector>,
    /// For each generator, a bit for each constraint that it lies on.
    tight: Vec<u128>,
    constraints: u32,
}

impl Vertices {
    pub const WIDTH: usize = 8;
    pub const ORIGIN: Vector = [Int::ZERO; Self::WIDTH];

    /// The whole space.
    pub fn new(dimension: usize) -> Vertices {
        let unit = |axis: usize| std::array::from_fn(|index| Int::from(index == axis));
        Vertices {
            width: dimension + 1,
            generators: vec![unit(0)],
            lines: (1..=dimension).map(unit).collect(),
            // Constraint 0 says that the denominator is not negative.
            tight: vec![0],
            constraints: 1,
        }
    }

    /// Whether this many more cuts can be recorded.
    pub fn has_room(&self, cuts: u32) -> bool {
        self.constraints + cuts < u128::BITS
    }

    pub fn is_empty(&self) -> bool {
        self.generators
            .iter()
            .all(|generator| generator[0].is_zero())
    }

    /// The value of a term at a generator, times its denominator.
    #[inline]
    pub fn value(&self, term: &Vector, generator: &Vector) -> Int {
        Int::inner_product(&term[..self.width], &generator[..self.width])
    }

    /// The steps of one operation on each entry of a vector.
    pub fn cost(&self) -> usize {
        let bits = self
            .generators
            .first()
            .map_or(0, |first| first[1].bit_len());
        self.width * (1 + bits / 40)
    }

    /// The part where a term is 0, or where it is at least 0.
    pub fn cut(&self, term: &Vector, is_equation: bool, meter: &Meter) -> Metered<Vertices> {
        let values: Vec<Int> = self
            .generators
            .iter()
            .map(|at| self.value(term, at))
            .collect();
        let bit = if is_equation {
            0
        } else {
            1 << self.constraints
        };
        let mut part = Vertices {
            generators: Vec::with_capacity(values.len() + 2),
            tight: Vec::with_capacity(values.len() + 2),
            lines: self.lines.clone(),
            constraints: self.constraints + u32::from(!is_equation),
            ..*self
        };
        let mut work = values.len() * self.cost() / 2;
        if let Some(crossing) =
            (self.lines.iter()).position(|line| !self.value(term, line).is_zero())
        {
            // Everything slides along this line onto the cut, and half of the line stays.
            let mut ray = part.lines.swap_remove(crossing);
            if self.value(term, &ray).is_negative() {
                ray = ray.map(|entry| -entry);
            }
            let slope = self.value(term, &ray);
            let slid = |at: &Vector| self.meet((&ray, &slope), (at, &self.value(term, at)));
            part.lines.iter_mut().for_each(|line| *line = slid(line));
            part.generators.extend(self.generators.iter().map(slid));
            part.tight
                .extend(self.tight.iter().map(|tight| tight | bit));
            if !is_equation {
                part.generators.push(ray);
                part.tight.push(bit - 1);
            }
            meter.tick(8 * work)?;
            return Ok(part);
        }
        let rank = (self.width - self.lines.len()) as u32;
        for (index, value) in values.iter().enumerate() {
            if value.is_zero() || (value.is_positive() && !is_equation) {
                part.generators.push(self.generators[index].clone());
                part.tight
                    .push(self.tight[index] | if value.is_zero() { bit } else { 0 });
            }
            if !value.is_negative() {
                continue;
            }
            work += values.len() / 4;
            for (inner, height) in values
                .iter()
                .enumerate()
                .filter(|other| other.1.is_positive())
            {
                // Two generators span an edge if no third lies on all that they share.
                let shared = self.tight[index] & self.tight[inner];
                if shared.count_ones() + 2 >= rank
                    && self
                        .tight
                        .iter()
                        .filter(|&tight| tight & shared == shared)
                        .count()
                        == 2
                {
                    let ends = (
                        (&self.generators[inner], height),
                        (&self.generators[index], value),
                    );
                    part.generators.push(self.meet(ends.0, ends.1));
                    part.tight.push(shared | bit);
                    work += 4 + 2 * self.cost() + values.len() / 8;
                }
            }
        }
        meter.tick(8 + work)?;
        Ok(part)
    }

    /// The combination of two vectors at which a term is 0, given its values. The first is positive.
    fn meet(&self, (above, height): (&Vector, &Int), (other, value): (&Vector, &Int)) -> Vector {
        let (mut sum, depth, mut content) = (Self::ORIGIN, -value, Int::ZERO);
        for axis in 0..self.width {
            sum[axis] = Int::dot(height, &other[axis], &depth, &above[axis]);
            if !content.is_one() && !content.divides(&sum[axis]) {
                content = content.gcd(&sum[axis]);
            }
        }
        if content > 1 {
            sum[..self.width]
                .iter_mut()
                .for_each(|entry| *entry /= &content);
        }
        sum
    }

    /// Changes coordinates by adding `factor` times coordinate `source` to coordinate `target`,
    /// and rewrites the terms so that they keep their values.
    pub fn shear<'a>(
        &mut self,
        [source, target]: [usize; 2],
        factor: &Int,
        terms: impl Iterator<Item = &'a mut Vector>,
    ) {
        for vector in self.generators.iter_mut().chain(&mut self.lines) {
            vector[target] = Int::dot(&Int::ONE, &vector[target], factor, &vector[source]);
        }
        let factor = -factor;
        terms.for_each(|term| {
            term[source] = Int::dot(&Int::ONE, &term[source], &factor, &term[target])
        });
    }

    /// Adds the coordinate `term / divisor`, for a positive divisor.
    pub fn push_quotient(&mut self, term: &Vector, divisor: &Int) {
        let width = self.width;
        for vector in self.generators.iter_mut().chain(&mut self.lines) {
            let value = Int::inner_product(&term[..width], &vector[..width]);
            vector[..width]
                .iter_mut()
                .for_each(|entry| *entry *= divisor);
            vector[width] = value;
        }
        self.width += 1;
    }

    /// Drops a coordinate that is 0 everywhere. The last one takes its place.
    pub fn drop_axis<'a>(&'a mut self, axis: usize, terms: impl Iterator<Item = &'a mut Vector>) {
        self.width -= 1;
        for vector in self
            .generators
            .iter_mut()
            .chain(&mut self.lines)
            .chain(terms)
        {
            vector.swap(axis, self.width);
            vector[self.width] = Int::ZERO;
        }
    }
}
