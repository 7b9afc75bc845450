//! Networks of `and` and `xor` gates with inverted edges, in which equal gates are one gate.

use rustc_hash::FxHashMap;
use std::ops::Not;

/// The output of a gate, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Wire(u32);

impl Wire {
    pub const FALSE: Wire = Wire(0);
    pub const TRUE: Wire = Wire(1);

    #[inline(always)]
    pub fn gate(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline(always)]
    pub fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub fn inverted_if(self, inverts: bool) -> Wire {
        Wire(self.0 ^ inverts as u32)
    }
}

impl Not for Wire {
    type Output = Wire;

    #[inline(always)]
    fn not(self) -> Wire {
        Wire(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Gate {
    False,
    /// The input of this number.
    Input(usize),
    And(Wire, Wire),
    Xor(Wire, Wire),
}

/// The first gate is the constant, and a gate comes after its operands.
pub(super) struct Gates {
    pub list: Vec<Gate>,
    pub inputs: usize,
    /// By both operands: the lower one first for `and`, and the higher one first for `xor`.
    known: FxHashMap<u64, Wire>,
}

impl Gates {
    pub fn new() -> Gates {
        Gates {
            list: vec![Gate::False],
            inputs: 0,
            known: FxHashMap::default(),
        }
    }

    pub fn input(&mut self) -> Wire {
        self.list.push(Gate::Input(self.inputs));
        self.inputs += 1;
        Wire(2 * (self.list.len() as u32 - 1))
    }

    pub fn and(&mut self, a: Wire, b: Wire) -> Wire {
        let (a, b) = if a.0 < b.0 { (a, b) } else { (b, a) };
        match a.0 {
            0 => Wire::FALSE,
            1 => b,
            _ if a.0 == b.0 => a,
            _ if a.0 ^ 1 == b.0 => Wire::FALSE,
            _ => self.intern(a, b, Gate::And(a, b)),
        }
    }

    pub fn xor(&mut self, a: Wire, b: Wire) -> Wire {
        let inverts = a.is_inverted() != b.is_inverted();
        let (a, b) = (Wire(a.0 & !1), Wire(b.0 & !1));
        let (a, b) = if a.0 < b.0 { (a, b) } else { (b, a) };
        let plain = match a.0 {
            0 => b,
            _ if a.0 == b.0 => Wire::FALSE,
            _ => self.intern(b, a, Gate::Xor(a, b)),
        };
        plain.inverted_if(inverts)
    }

    pub fn or(&mut self, a: Wire, b: Wire) -> Wire {
        !self.and(!a, !b)
    }

    pub fn all(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        (wires.into_iter()).fold(Wire::TRUE, |all, wire| self.and(all, wire))
    }

    pub fn select(&mut self, test: Wire, then: Wire, otherwise: Wire) -> Wire {
        if then == otherwise {
            return then;
        }
        let (then, otherwise) = (self.and(test, then), self.and(!test, otherwise));
        self.or(then, otherwise)
    }

    /// The sum of three bits, and its carry.
    pub fn full_adder(&mut self, a: Wire, b: Wire, c: Wire) -> (Wire, Wire) {
        let differ = self.xor(a, b);
        let (generated, propagated) = (self.and(a, b), self.and(differ, c));
        (self.xor(differ, c), self.or(generated, propagated))
    }

    /// The gates that a wire depends on, and that wire among them. Inputs keep their numbers.
    pub fn cone(&self, root: Wire) -> (Vec<Gate>, Wire) {
        let mut is_needed = vec![false; self.list.len()];
        (is_needed[0], is_needed[root.gate()]) = (true, true);
        for (index, gate) in self.list.iter().enumerate().rev() {
            if let (Gate::And(a, b) | Gate::Xor(a, b), true) = (gate, is_needed[index]) {
                (is_needed[a.gate()], is_needed[b.gate()]) = (true, true);
            }
        }
        let (mut cone, mut moved) = (Vec::new(), vec![Wire::FALSE; self.list.len()]);
        for (index, gate) in self.list.iter().enumerate() {
            if is_needed[index] {
                let wire = |old: Wire| moved[old.gate()].inverted_if(old.is_inverted());
                cone.push(match *gate {
                    Gate::And(a, b) => Gate::And(wire(a), wire(b)),
                    Gate::Xor(a, b) => Gate::Xor(wire(a), wire(b)),
                    leaf => leaf,
                });
                moved[index] = Wire(2 * (cone.len() as u32 - 1));
            }
        }
        (cone, moved[root.gate()].inverted_if(root.is_inverted()))
    }

    fn intern(&mut self, first: Wire, second: Wire, gate: Gate) -> Wire {
        let key = (first.0 as u64) << 32 | second.0 as u64;
        *self.known.entry(key).or_insert_with(|| {
            self.list.push(gate);
            Wire(2 * (self.list.len() as u32 - 1))
        })
    }
}
