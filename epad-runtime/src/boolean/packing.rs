//! Truth tables packed into words, and the one arithmetic operation on them.
//!
//! At scale `R`, the entry for the values `a[i]` of the variables is the bit at `R * sum(a[i] * 5^i)`.
//! The product of two tables has a term for every pair of entries. A third factor lines up the
//! pairs that agree on all variables in one block of bits, which shifts then cut out.

use crate::Int;
use crate::circuit::{Circuit, CircuitBuilder, Wire};
use rustc_hash::FxHashMap;

/// How a table is packed.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub variables: usize,
    pub scale: Int,
}

impl Layout {
    /// A layout whose diagonal can be moved to offsets that add up to `spread`, with no stray term
    /// or carry in its block. Scales are powers of two, since offsets with few set bits compile to
    /// the smallest formulas.
    pub fn with_room(variables: usize, spread: &Int) -> Layout {
        let scale = Int::pow2((spread + 3 * variables as i64 + 1).bit_len());
        Layout { variables, scale }
    }

    /// A layout of this many variables whose diagonal can be packed as `self`.
    pub fn of_operands(&self, variables: usize) -> Layout {
        Layout::with_room(variables, &self.highest_entry())
    }

    /// A width at which the product of two tables and their alignment does not wrap.
    pub fn width(&self) -> Int {
        Int::pow2((self.highest_entry() * 4 + &self.scale).bit_len())
    }

    fn highest_entry(&self) -> Int {
        (Int::from(5).pow(self.variables) - 1) / 4 * &self.scale
    }
}

/// What takes the diagonal of any two tables of one layout.
#[derive(Clone)]
pub(super) struct Diagonal {
    alignment: Wire,
    start: Int,
    pub length: Int,
}

/// The entries of a table that is true everywhere, and of those that leave one variable false.
pub(super) struct Cube {
    /// The product of the factors before, and from, each variable.
    before: Vec<Wire>,
    from: Vec<Wire>,
    steps: Vec<Wire>,
}

impl Cube {
    pub fn everywhere(&self) -> Wire {
        self.before[self.steps.len()]
    }
}

/// Builds a circuit from the constants 0 and 1 and the four primitives.
pub(super) struct Packer {
    pub builder: CircuitBuilder,
    width: Int,
    one: Wire,
    /// By scale `R`: `2^(R * 5^i)` and its square, for the variables `i` so far.
    powers: FxHashMap<Int, Vec<[Wire; 2]>>,
}

impl Packer {
    pub fn new(width: Int) -> Packer {
        let mut builder = Circuit::builder(&width);
        let one = builder.constant(1);
        Packer {
            builder,
            width,
            one,
            powers: FxHashMap::default(),
        }
    }

    /// `2^exponent`
    pub fn power(&mut self, exponent: &Int) -> Wire {
        self.builder.shl(self.one, exponent)
    }

    /// For each variable, the factor that moves an entry from its false side to its true side.
    pub fn steps(&mut self, layout: &Layout) -> Vec<Wire> {
        self.squared_steps(layout)
            .into_iter()
            .map(|[step, _]| step)
            .collect()
    }

    /// Each step is the fifth power of the one before. That takes three products, where a shift
    /// would compile to one for every set bit of its offset.
    fn squared_steps(&mut self, layout: &Layout) -> Vec<[Wire; 2]> {
        let known = self.powers.entry(layout.scale.clone()).or_default();
        while known.len() < layout.variables {
            let step = match known.last() {
                None => self.builder.shl(self.one, &layout.scale),
                Some(&[step, square]) => {
                    let fourth = self.builder.mul(square, square);
                    self.builder.mul(fourth, step)
                }
            };
            known.push([step, self.builder.mul(step, step)]);
        }
        known[..layout.variables].to_vec()
    }

    /// Prepares to replace each variable's step by its target, a power of two. A variable without
    /// a target moves no entry.
    pub fn diagonal(&mut self, layout: &Layout, targets: &[Wire]) -> Diagonal {
        let mut alignment = self.one;
        for (position, [_, square]) in self.squared_steps(layout).into_iter().enumerate() {
            let factor = self
                .builder
                .add(square, *targets.get(position).unwrap_or(&self.one));
            alignment = self.builder.mul(alignment, factor);
        }
        Diagonal {
            alignment,
            start: layout.highest_entry() * 2,
            length: layout.scale.clone(),
        }
    }

    /// The entries that are set in both tables, at the diagonal's targets.
    pub fn common(&mut self, f: Wire, g: Wire, diagonal: &Diagonal) -> Wire {
        let pairs = self.builder.mul(f, g);
        let aligned = self.builder.mul(pairs, diagonal.alignment);
        let lowered = self.builder.shr(aligned, &diagonal.start);
        self.low_bits(lowered, &diagonal.length)
    }

    pub fn cube(&mut self, layout: &Layout) -> Cube {
        let (steps, one, builder) = (self.steps(layout), self.one, &mut self.builder);
        let factors: Vec<Wire> = steps.iter().map(|&step| builder.add(one, step)).collect();
        let (mut before, mut from) = (vec![one], vec![one]);
        for (position, (&low, &high)) in factors.iter().zip(factors.iter().rev()).enumerate() {
            before.push(builder.mul(before[position], low));
            from.push(builder.mul(from[position], high));
        }
        from.reverse();
        Cube {
            before,
            from,
            steps,
        }
    }

    /// The tables of the entries where one variable is false, and where it is true.
    pub fn variable(&mut self, cube: &Cube, position: usize) -> [Wire; 2] {
        let others = self
            .builder
            .mul(cube.before[position], cube.from[position + 1]);
        [others, self.builder.mul(others, cube.steps[position])]
    }

    /// `1 - bit`
    pub fn complement(&mut self, bit: Wire) -> Wire {
        let next = self.builder.add(bit, self.one);
        self.low_bits(next, &Int::ONE)
    }

    fn low_bits(&mut self, word: Wire, count: &Int) -> Wire {
        let rest = &self.width - count;
        let raised = self.builder.shl(word, &rest);
        self.builder.shr(raised, rest)
    }
}
