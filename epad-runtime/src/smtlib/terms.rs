//! The terms of a script, as written. Equal terms are one node, and operands come before it.

use super::powers::POWER;
use super::sorts::{Sort, Sorts};
use super::spell;
use crate::Int;
use crate::arrange::Arrange;
use crate::table::{Index, hash};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A term in a message is cut off after this many bytes.
const MESSAGE_BYTES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Id(u32);

impl Id {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A declared or defined function. A constant is a function without parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Symbol(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    Truth(bool),
    Number(u32),
    /// A function that a model must interpret.
    Apply(Symbol),
    /// A defined function. Calls and parameters are gone once a term is expanded.
    Call(Symbol),
    Parameter(u32),
    /// A variable bound inside a definition, which each call makes anew.
    Local(Symbol),
    /// The bound variables, then the body.
    Exists,
    Not,
    And,
    Or,
    Ite,
    Equal,
    Distinct,
    AtMost,
    Less,
    /// The divisor, then the multiple.
    Divides,
    Add,
    Subtract,
    Multiply,
    Div,
    Mod,
    Abs,
}

#[derive(Clone, Debug)]
pub(super) struct Function {
    pub name: Arc<str>,
    pub parameters: Vec<Sort>,
    pub result: Sort,
    pub body: Option<Id>,
    /// Whether a quantifier introduced it.
    pub is_bound: bool,
    /// Whether it has a foreign sort, or a meaning that the solver does not know.
    pub is_foreign: bool,
}

impl Function {
    /// A function that is declared.
    pub fn new(name: &str, parameters: Vec<Sort>, result: Sort) -> Function {
        Function {
            name: name.into(),
            is_foreign: result.is_foreign() || parameters.iter().any(|sort| sort.is_foreign()),
            parameters,
            result,
            body: None,
            is_bound: false,
        }
    }
}

/// What may occur somewhere inside a term.
#[derive(Clone, Copy)]
pub(super) enum Feature {
    Parameter = 1,
    Call = 2,
    Quantifier = 4,
    /// `div` or `mod` by something that may be 0.
    Division = 8,
    /// A foreign function.
    Foreign = 16,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    op: Op,
    is_bool: bool,
    features: u8,
    operands: [u32; 2],
}

#[derive(Clone, Debug, Default)]
pub(super) struct Terms {
    nodes: Vec<Node>,
    operands: Vec<Id>,
    index: Index,
    numbers: Vec<Int>,
    number_ids: FxHashMap<Int, Id>,
    functions: Vec<Function>,
    /// The functions of other theories, by name and signature.
    uninterpreted: FxHashMap<(String, Vec<Sort>, Sort), Symbol>,
    pub sorts: Sorts,
}

impl Terms {
    pub fn op(&self, id: Id) -> Op {
        self.node(id).op
    }

    pub fn is_bool(&self, id: Id) -> bool {
        self.node(id).is_bool
    }

    pub fn has(&self, id: Id, feature: Feature) -> bool {
        self.node(id).features & feature as u8 != 0
    }

    pub fn operands(&self, id: Id) -> &[Id] {
        let [start, end] = self.node(id).operands;
        &self.operands[start as usize..end as usize]
    }

    pub fn as_number(&self, id: Id) -> Option<&Int> {
        match self.op(id) {
            Op::Number(index) => Some(&self.numbers[index as usize]),
            _ => None,
        }
    }

    pub fn function(&self, symbol: Symbol) -> &Function {
        &self.functions[symbol.0 as usize]
    }

    pub fn add_function(&mut self, function: Function) -> Symbol {
        self.functions.push(function);
        Symbol(self.functions.len() as u32 - 1)
    }

    /// Applies the foreign function that has this name and this signature.
    pub fn uninterpreted(
        &mut self,
        name: &str,
        parameters: Vec<Sort>,
        result: Sort,
        operands: &[Id],
    ) -> Id {
        let key = (name.to_string(), parameters, result);
        let symbol = self.uninterpreted.get(&key).copied().unwrap_or_else(|| {
            let symbol = self.add_function(Function {
                is_foreign: true,
                ..Function::new(name, key.1.clone(), result)
            });
            self.uninterpreted.insert(key, symbol);
            symbol
        });
        self.make(Op::Apply(symbol), result.is_bool(), operands)
    }

    pub fn number(&mut self, value: Int) -> Id {
        if let Some(&id) = self.number_ids.get(&value) {
            return id;
        }
        let id = self.make(Op::Number(self.numbers.len() as u32), false, &[]);
        self.numbers.push(value.clone());
        self.number_ids.insert(value, id);
        id
    }

    /// The caller has checked the sorts.
    pub fn make(&mut self, op: Op, is_bool: bool, operands: &[Id]) -> Id {
        if let Some(id) = self.shorthand(op, operands) {
            return id;
        }
        let hash = hash((op, operands));
        let is_match =
            |id: Id| (self.op(id), self.is_bool(id), self.operands(id)) == (op, is_bool, operands);
        if let Some(position) = self
            .index
            .find(hash, |position| is_match(Id(position as u32)))
        {
            return Id(position as u32);
        }
        let is_safe = |divisor| self.as_number(divisor).is_some_and(|n| !n.is_zero());
        let own = match op {
            Op::Parameter(_) | Op::Local(_) => Feature::Parameter as u8,
            Op::Apply(symbol) if self.function(symbol).is_foreign => Feature::Foreign as u8,
            Op::Call(_) => Feature::Call as u8,
            Op::Exists => Feature::Quantifier as u8,
            Op::Div | Op::Mod if !is_safe(operands[1]) => Feature::Division as u8,
            _ => 0,
        };
        let features = (operands.iter()).fold(own, |all, &id| all | self.node(id).features);
        let (id, start) = (Id(self.nodes.len() as u32), self.operands.len());
        self.operands.extend_from_slice(operands);
        self.nodes.push(Node {
            op,
            is_bool,
            features,
            operands: [start as u32, self.operands.len() as u32],
        });
        self.index.push(hash);
        id
    }

    /// Every term inside `roots`, operands first.
    pub fn reachable(&self, roots: &[Id]) -> Vec<Id> {
        let (mut is_found, mut found) = (vec![false; self.nodes.len()], Vec::new());
        self.visit(roots, |id| {
            let is_new = !std::mem::replace(&mut is_found[id.index()], true);
            found.extend(is_new.then_some(id));
            is_new
        });
        found.arrange();
        found
    }

    /// The position of the first of `roots` that holds `part`, which one of them does.
    pub fn first_user(&self, mut roots: impl Iterator<Item = Id>, part: Id) -> usize {
        let mut seen = FxHashSet::default();
        let holds_part = |root| {
            self.visit(&[root], |id| id >= part && seen.insert(id));
            seen.contains(&part)
        };
        roots.position(holds_part).unwrap_or(0)
    }

    /// The term for a message.
    pub fn describe(&self, root: Id) -> String {
        let (mut text, mut pending) = (String::new(), vec![Some(root)]);
        while let Some(next) = pending.pop() {
            let Some(id) = next else {
                text.push(')');
                continue;
            };
            text += if id == root { "" } else { " " };
            if text.len() > MESSAGE_BYTES {
                return text + "...";
            }
            if !self.operands(id).is_empty() {
                text.push('(');
                pending.push(None);
                pending.extend(self.operands(id).iter().rev().copied().map(Some));
            }
            text += &self.head(id);
        }
        text
    }

    fn head(&self, id: Id) -> String {
        let word = match self.op(id) {
            Op::Truth(value) => return value.to_string(),
            Op::Number(index) => {
                let number = &self.numbers[index as usize];
                let is_short = number.bit_len() <= 128;
                return if is_short {
                    spell::number(number)
                } else {
                    number.brief()
                };
            }
            Op::Apply(symbol) | Op::Call(symbol) | Op::Local(symbol) => {
                return format!("{:.80}", spell::quoted(&self.function(symbol).name));
            }
            Op::Parameter(_) => "_",
            Op::Exists => "exists",
            Op::Not => "not",
            Op::And => "and",
            Op::Or => "or",
            Op::Ite => "ite",
            Op::Equal => "=",
            Op::Distinct => "distinct",
            Op::AtMost => "<=",
            Op::Less => "<",
            Op::Divides => "divides",
            Op::Add => "+",
            Op::Subtract => "-",
            Op::Multiply => "*",
            Op::Div => "div",
            Op::Mod => "mod",
            Op::Abs => "abs",
        };
        word.into()
    }

    /// Negative numbers, powers, and `(exists ((k Int)) (= M (* k L)))`, which may then be negated.
    fn shorthand(&mut self, op: Op, operands: &[Id]) -> Option<Id> {
        match (op, operands) {
            (Op::Subtract, &[only]) => {
                let negative = -self.as_number(only)?.clone();
                Some(self.number(negative))
            }
            (Op::Apply(symbol), &[base, exponent]) if self.is_power(symbol) => {
                self.power_as_product(base, exponent)
            }
            (Op::Exists, &[bound, body]) => {
                let atom = self
                    .pairs(body, Op::Equal)
                    .find_map(|[multiple, product]| {
                        let mut factors = self.pairs(product, Op::Multiply);
                        let [_, divisor] = factors.find(|[factor, _]| *factor == bound)?;
                        let mut inside = FxHashSet::default();
                        self.visit(&[divisor, multiple], |id| id >= bound && inside.insert(id));
                        (!inside.contains(&bound)).then_some([divisor, multiple])
                    })?;
                Some(self.make(Op::Divides, true, &atom))
            }
            _ => None,
        }
    }

    fn is_power(&self, symbol: Symbol) -> bool {
        let key = || (POWER.to_string(), vec![Sort::INT; 2], Sort::INT);
        self.function(symbol).is_foreign && self.uninterpreted.get(&key()) == Some(&symbol)
    }

    /// The two operands in both orders, if the term has this operator.
    fn pairs(&self, id: Id, op: Op) -> impl Iterator<Item = [Id; 2]> + use<> {
        let both = match *self.operands(id) {
            [a, b] if self.op(id) == op => Some([[a, b], [b, a]]),
            _ => None,
        };
        both.into_iter().flatten()
    }

    /// Offers `enter` the roots, and the operands of each term that it accepts.
    fn visit(&self, roots: &[Id], mut enter: impl FnMut(Id) -> bool) {
        let mut pending = roots.to_vec();
        while let Some(id) = pending.pop() {
            if enter(id) {
                pending.extend(self.operands(id));
            }
        }
    }

    fn node(&self, id: Id) -> &Node {
        &self.nodes[id.index()]
    }
}
