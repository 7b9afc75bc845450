//! The circuit of polynomial size whose output is a quantified formula's truth table.
//!
//! Every subformula gets two packed tables, of where it is false and where it is true, so that
//! negation is an exchange and no subtraction is needed. The layouts are chosen from the output
//! inwards, each with room for the one before.

use super::packing::{Cube, Diagonal, Layout, Packer};
use super::qbf::{Node, Quantifier};
use super::{Qbf, Signal};
use crate::budget::{Meter, Metered};
use crate::circuit::{Circuit, Wire};
use crate::{Budget, Error, ErrorKind, Int};
use rustc_hash::{FxHashMap, FxHashSet};

/// The longest description of a circuit, in bits. Every gate carries offsets or bounds as long as
/// the written width, so the description grows with the fourth power of the variables.
const DESCRIPTION_BITS: u64 = 1 << 32;

/// What a gate adds to the description besides those numbers.
const GATE_BITS: u64 = 1024;

/// Where a formula is false, and where it is true.
type Tables = [Wire; 2];

fn negated_if([f, t]: Tables, negate: bool) -> Tables {
    if negate { [t, f] } else { [f, t] }
}

impl Qbf {
    /// The circuit whose output is the truth table that [`eval`](Self::eval) gives. Its inputs are
    /// the formula's, one bit each, and it has only the constants 0 and 1 and the four primitives.
    /// Its size is polynomial, and its width exponential.
    ///
    /// ```
    /// # use epad_runtime::boolean::Qbf;
    /// let mut b = Qbf::builder();
    /// let (low, high) = (b.index_bit(), b.index_bit());
    /// let differ = b.xor(low, high);
    /// let circuit = b.finish(differ)?.to_circuit()?;
    /// assert!(circuit.is_primitive());
    /// assert_eq!(circuit.eval([])?, 0b0110);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn to_circuit(&self) -> Result<Circuit, Error> {
        self.to_circuit_with(&Budget::new())
    }

    /// Like [`to_circuit`](Self::to_circuit), within a budget.
    pub fn to_circuit_with(&self, budget: &Budget) -> Result<Circuit, Error> {
        self.to_circuit_metered(&budget.start())
    }

    pub(crate) fn to_circuit_metered(&self, meter: &Meter) -> Result<Circuit, Error> {
        let levels = self.levels();
        let layouts = self.layouts(&levels)?;
        let width = layouts.iter().map(Layout::width).max().unwrap_or(Int::ONE);
        meter.fits(width.bit_len())?;
        let steps_per_gate = 4 + width.bit_len() / 512;
        let mut packer = Packer::new(width);
        let mut construction = Construction {
            qbf: self,
            inputs: self
                .inputs()
                .map(|name| packer.builder.input(name, 1))
                .collect(),
            packer,
            levels,
            layouts,
            built: FxHashMap::default(),
            cubes: FxHashMap::default(),
            diagonals: FxHashMap::default(),
            meter,
            steps_per_gate,
        };
        let mut tables = construction.matrix()?;
        for (position, &quantifier) in self.prefix.iter().enumerate().rev() {
            tables = construction.quantify(quantifier, tables, 2 * position)?;
        }
        let Construction {
            mut packer,
            layouts,
            ..
        } = construction;
        let places: Vec<Wire> = (0..self.index_bits)
            .map(|position| packer.power(&Int::pow2(position)))
            .collect();
        let mut dense = packer.diagonal(&layouts[0], &places);
        dense.length = Int::pow2(self.index_bits);
        let output = packer.common(tables[1], tables[1], &dense);
        packer.builder.name("truth_table").output(output);
        packer.builder.finish()
    }

    /// The deepest level at which each node is read. Level 0 is the output's, each quantifier takes
    /// two more, and each connective one.
    fn levels(&self) -> Vec<usize> {
        let mut levels = vec![2 * self.prefix.len(); self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            for operand in node.operands() {
                levels[operand.node()] = levels[operand.node()].max(levels[index] + 1);
            }
        }
        levels
    }

    fn variables_at(&self, level: usize) -> usize {
        self.index_bits + self.prefix.len().min(level / 2)
    }

    /// The layout at each level, unless the circuit would be too large.
    fn layouts(&self, levels: &[usize]) -> Result<Vec<Layout>, Error> {
        let (index_bits, deepest) = (self.index_bits, levels.iter().copied().max().unwrap_or(0));
        let mut jumps = FxHashSet::default();
        for (node, level) in self.nodes.iter().zip(levels) {
            let shared = node
                .operands()
                .filter(|operand| matches!(self.nodes[operand.node()], Node::And(..)));
            jumps.extend(
                shared
                    .map(|operand| (levels[operand.node()], level + 1))
                    .filter(|(from, to)| from != to),
            );
        }
        // A level takes at most nine gates, and 7/3 bits of the width, for each of its variables.
        let variables = self.variables_at(deepest);
        let total: u64 = (0..=deepest)
            .map(|level| self.variables_at(level) as u64)
            .sum();
        let gates = 9 * total + (4 * variables * jumps.len() + 22 * self.nodes.len()) as u64;
        let width_bits = total * 7 / 3 + 1;
        if gates.saturating_mul(width_bits + GATE_BITS) > DESCRIPTION_BITS {
            let message = format!(
                "the truth table over {variables} variables needs a circuit of about {gates} gates and \
                 width 2^{width_bits}, which is too large to describe"
            );
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        let mut layouts = vec![Layout::with_room(index_bits, &(Int::pow2(index_bits) - 1))];
        for level in 1..=deepest {
            layouts.push(layouts[level - 1].of_operands(self.variables_at(level)));
        }
        Ok(layouts)
    }
}

struct Construction<'a> {
    qbf: &'a Qbf,
    packer: Packer,
    inputs: Vec<Wire>,
    /// By node.
    levels: Vec<usize>,
    /// By node and level.
    built: FxHashMap<(usize, usize), Tables>,
    /// By level.
    layouts: Vec<Layout>,
    /// By level.
    cubes: FxHashMap<usize, Cube>,
    /// By the levels of the operands and of the result.
    diagonals: FxHashMap<(usize, usize), Diagonal>,
    meter: &'a Meter,
    steps_per_gate: usize,
}

impl Construction<'_> {
    fn matrix(&mut self) -> Metered<Tables> {
        for (index, node) in self.qbf.nodes.iter().enumerate() {
            if let Node::And(a, b) = *node {
                let level = self.levels[index];
                let (a, b) = (self.tables(a, level + 1)?, self.tables(b, level + 1)?);
                let both = self.and(a, b, level)?;
                self.built.insert((index, level), both);
            }
        }
        self.tables(self.qbf.matrix, 2 * self.qbf.prefix.len())
    }

    /// A variable is packed anew at each level that reads it. A conjunction is made once, at its
    /// deepest level, and its own diagonal brings it to any other.
    fn tables(&mut self, signal: Signal, level: usize) -> Metered<Tables> {
        let index = signal.node();
        let tables = match (self.built.get(&(index, level)), self.qbf.nodes[index]) {
            (Some(&tables), _) => tables,
            (_, Node::False) => [
                self.cube(level)?.1.everywhere(),
                self.packer.builder.constant(0),
            ],
            (_, Node::Input(position)) => self.input(self.inputs[position], level)?,
            (_, Node::IndexBit(position)) => self.variable(position, level)?,
            (_, Node::Quantified(position)) => {
                self.variable(self.qbf.index_bits + position, level)?
            }
            (_, Node::And(..)) => {
                let diagonal = self.diagonal(self.levels[index], level)?;
                self.built[&(index, self.levels[index])]
                    .map(|table| self.packer.common(table, table, &diagonal))
            }
        };
        self.built.insert((index, level), tables);
        Ok(negated_if(tables, signal.is_negated()))
    }

    fn input(&mut self, bit: Wire, level: usize) -> Metered<Tables> {
        let everywhere = self.cube(level)?.1.everywhere();
        let bits = [self.packer.complement(bit), bit];
        Ok(bits.map(|bit| self.packer.builder.mul(bit, everywhere)))
    }

    fn variable(&mut self, position: usize, level: usize) -> Metered<Tables> {
        let (packer, cube) = self.cube(level)?;
        Ok(packer.variable(cube, position))
    }

    /// The tables at `level` of a conjunction whose operands are one level deeper.
    fn and(&mut self, a: Tables, b: Tables, level: usize) -> Metered<Tables> {
        self.meter.tick(22 * self.steps_per_gate)?;
        let diagonal = self.diagonal(level + 1, level)?;
        let [neither, second, first, both] = [(0, 0), (0, 1), (1, 0), (1, 1)]
            .map(|(i, j)| self.packer.common(a[i], b[j], &diagonal));
        // The three cases exclude one another, so their sum has no carry.
        let one = self.packer.builder.add(first, second);
        Ok([self.packer.builder.add(neither, one), both])
    }

    /// The tables at `level`, from those two levels deeper that still have the last variable.
    fn quantify(&mut self, quantifier: Quantifier, body: Tables, level: usize) -> Metered<Tables> {
        let sides = self.variable(self.layouts[level].variables, level + 2)?;
        let diagonal = self.diagonal(level + 2, level + 1)?;
        let negate = quantifier == Quantifier::Exists;
        let [a, b] = sides.map(|side| {
            negated_if(body, negate).map(|table| self.packer.common(table, side, &diagonal))
        });
        Ok(negated_if(self.and(a, b, level)?, negate))
    }

    fn cube(&mut self, level: usize) -> Metered<(&mut Packer, &Cube)> {
        let layout = &self.layouts[level];
        if !self.cubes.contains_key(&level) {
            self.meter
                .tick(4 * layout.variables * self.steps_per_gate)?;
            self.cubes.insert(level, self.packer.cube(layout));
        }
        Ok((&mut self.packer, &self.cubes[&level]))
    }

    fn diagonal(&mut self, from: usize, to: usize) -> Metered<Diagonal> {
        let layout = &self.layouts[from];
        if !self.diagonals.contains_key(&(from, to)) {
            self.meter
                .tick(4 * layout.variables * self.steps_per_gate)?;
            let targets = self.packer.steps(&self.layouts[to]);
            self.diagonals
                .insert((from, to), self.packer.diagonal(layout, &targets));
        }
        Ok(self.diagonals[&(from, to)].clone())
    }
}
