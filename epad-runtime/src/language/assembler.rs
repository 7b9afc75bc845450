//! Running the operations of one definition.
//!
//! This is a register machine: each [`Op`] reads cells and writes one. It is also a partial
//! evaluator. While compiling, a parameter or a `#value` is unknown, and so is all that depends on
//! it. Two rules hold throughout: no mistake is concluded from an unknown value, and a definition
//! that met one is checked but never built, so no claim is proved on a guess.

use super::claims::OpenClaim;
use super::places::Place;
use super::value::{NoValue, Outcome, Reads, Type, Value};
use super::{Built, Form, Op, Session, constants};
use crate::arrange::Arrange;
use crate::circuit::{Circuit, CircuitBuilder};
use crate::formula::Var;
use crate::gadget::{Gadget, GadgetBuilder};
use crate::{Error, Int, Source};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The number of a piece of the definition's text. It holds that piece's latest value.
pub type Cell = u32;

/// Builds one circuit or gadget. Mistakes are collected, and leave an unknown value behind.
pub struct Assembler<'a> {
    pub(super) session: &'a mut Session,
    pub(super) form: Form,
    pub(super) name: &'a str,
    pub(super) sources: Vec<Source>,
    pub(super) cells: Vec<Value>,
    /// The cell that is being computed.
    pub(super) current: Cell,
    pub(super) circuit: CircuitBuilder,
    /// `Unknown`, a number, or `None` for `auto`.
    pub(super) width: Option<Value>,
    pub(super) gadget: GadgetBuilder,
    pub(super) is_nonlinear: bool,
    pub(super) claim: Option<OpenClaim>,
    /// The variables that a witness gives.
    pub(super) given: FxHashSet<Var>,
    /// Whether the claims of a circuit are being stated.
    pub(super) is_contract: bool,
    /// That circuit, if it is known.
    pub(super) subject: Option<Built>,
    /// The condition of each enclosing branch of an `if` that may choose by a value.
    pub(super) guards: Vec<Value>,
    pub(super) inputs: Vec<Type>,
    pub(super) output: Type,
    pub(super) places: Vec<Place>,
    /// What the current operation has read so far.
    pub(super) reads: Reads,
    /// How many of the enclosing blocks may not run at all.
    pub(super) speculation_depth: usize,
    /// No value was unknown.
    pub(super) is_complete: bool,
    /// A part was left out, which may have defined anything.
    pub(super) has_omissions: bool,
    pub(super) is_halted: bool,
    pub(super) errors: Vec<Error>,
    failed: FxHashSet<Cell>,
}

impl<'a> Assembler<'a> {
    /// `sites` has a line `LINE COLUMN TEXT` for each cell.
    pub fn new(
        session: &'a mut Session,
        form: Form,
        name: &'a str,
        file: &str,
        sites: &str,
    ) -> Self {
        let file: Arc<str> = file.into();
        let source = |site: &str| {
            let mut parts = site.splitn(3, ' ');
            let mut number = || parts.next().and_then(|part| part.parse().ok()).unwrap_or(0);
            Source::new(file.clone(), number(), number(), parts.next().unwrap_or(""))
        };
        let sources: Vec<Source> = sites.lines().map(source).collect();
        Assembler {
            session,
            form,
            name,
            cells: vec![Value::Unknown; sources.len()],
            sources,
            current: 0,
            circuit: Circuit::auto_builder(),
            width: None,
            gadget: Gadget::builder(name),
            is_nonlinear: false,
            claim: None,
            given: FxHashSet::default(),
            is_contract: false,
            subject: None,
            guards: Vec::new(),
            inputs: Vec::new(),
            output: Type::Any,
            places: Vec::new(),
            reads: Reads::new(),
            speculation_depth: 0,
            is_complete: true,
            has_omissions: false,
            is_halted: false,
            errors: Vec::new(),
            failed: FxHashSet::default(),
        }
    }

    /// Gives a cell the value of a parameter, a Rust value or a long literal.
    pub fn set(&mut self, cell: Cell, value: &Int) {
        self.cells[cell as usize] = Value::Number(value.clone());
    }

    /// Gives a cell the value of a literal.
    pub fn literal(&mut self, cell: Cell, value: i64) {
        self.cells[cell as usize] = Value::Number(value.into());
    }

    /// Gives a cell the value of a literal with these decimal digits.
    pub fn digits(&mut self, cell: Cell, digits: &str) {
        self.compute(cell, |_| Ok(Value::Number(digits.parse()?)));
    }

    /// Leaves a cell without a value, so that nothing is concluded from it.
    pub fn leave_unknown(&mut self, cell: Cell) {
        self.compute(cell, |_| Err(NoValue::Unknown));
    }

    /// Computes a cell from others.
    pub fn apply(&mut self, op: Op, cell: Cell, operands: &[Cell]) {
        self.compute(cell, |assembler| assembler.evaluate(op, operands));
    }

    /// [`apply`](Self::apply) on two operands.
    pub fn binary(&mut self, op: Op, cell: Cell, left: Cell, right: Cell) {
        self.apply(op, cell, &[left, right]);
    }

    /// Which way an `if` goes, if that is known.
    pub fn decide(&mut self, condition: Cell) -> Option<bool> {
        match &self.cells[condition as usize] {
            _ if self.is_halted => Some(false),
            Value::Truth(truth) => Some(*truth),
            other => {
                let way_out = match self.form {
                    Form::Circuit => {
                        "a comparison of constants (an `if` on wires must give a value)"
                    }
                    Form::Gadget => "a comparison of constants",
                };
                let cause = other.is_not(way_out);
                self.compute(condition, |_| Err(cause));
                self.undecided()
            }
        }
    }

    /// Whether a condition is known to have this value.
    pub fn is(&mut self, condition: Cell, value: bool) -> bool {
        self.decide(condition) == Some(value)
    }

    /// Moves a loop's counter to the next round, and tells whether there is one, if that is known.
    pub fn advance(&mut self, iterator: Cell, counter: Cell) -> Option<bool> {
        let item = match &mut self.cells[iterator as usize] {
            _ if self.is_halted => return Some(false),
            Value::Iterator(_, length, next) if next == length => return Some(false),
            Value::Iterator(items, _, next) => {
                *next += 1;
                match &**items {
                    Value::Range(range) => Some(Value::Number(range.item(*next - 1))),
                    Value::List(list) => Some(list.items[*next - 1].clone()),
                    _ => None,
                }
            }
            _ => None,
        };
        let is_known = item.is_some();
        self.cells[counter as usize] = item.unwrap_or(Value::Unknown);
        if is_known {
            Some(true)
        } else {
            self.undecided()
        }
    }

    /// The macro looks into a block that may not run; at run time it is left out.
    fn undecided(&mut self) -> Option<bool> {
        self.is_complete = false;
        self.has_omissions |= !self.session.is_compiling;
        None
    }

    /// Looks into a block that may not run, for the mistakes that its text alone shows.
    pub fn speculatively(&mut self, run: impl FnOnce(&mut Self)) {
        self.speculation_depth += 1;
        run(self);
        self.speculation_depth -= 1;
    }

    /// The value of a cell, if it is a known number.
    pub fn number(&self, cell: Cell) -> Option<&Int> {
        self.cells[cell as usize].number().ok()
    }

    /// Likewise for all cells.
    pub fn numbers(&self) -> Vec<Option<Int>> {
        (0..self.cells.len())
            .map(|cell| self.number(cell as Cell).cloned())
            .collect()
    }

    /// The place of each cell.
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// The mistakes so far, for steps that only compute constants.
    pub fn mistakes(self) -> Result<(), Error> {
        Error::combine(self.errors)
    }

    /// Every mistake, or the definition, or `None` if too little is known to build it.
    pub fn check(mut self) -> Result<Option<Built>, Error> {
        if self.is_halted {
            return Error::combine(self.errors).map(|()| None);
        }
        self.check_places();
        let built = match self.form {
            Form::Circuit => self.finish_circuit(),
            Form::Gadget => self.finish_gadget(),
        };
        let built = built
            .map_err(|error| self.errors.push(error))
            .unwrap_or(None);
        self.errors.arrange_by_key(|error| {
            let source = error.diagnostics()[0].source();
            (source.line(), source.column())
        });
        Error::combine(self.errors)?;
        Ok(built.filter(|_| self.is_complete))
    }

    pub(super) fn compute(&mut self, cell: Cell, work: impl FnOnce(&mut Self) -> Outcome) {
        if self.is_halted {
            return;
        }
        self.move_to(cell);
        self.reads.clear();
        let outcome = self
            .session
            .spend(1)
            .map_err(NoValue::from)
            .and_then(|()| work(self));
        let value = outcome.unwrap_or_else(|cause| {
            self.record(cell, cause);
            Value::Unknown
        });
        self.is_complete &= !matches!(value, Value::Unknown);
        self.is_halted |= self.session.is_exhausted();
        self.cells[cell as usize] = value;
    }

    /// Attributes what the builders do next to this cell.
    pub(super) fn move_to(&mut self, cell: Cell) {
        self.current = cell;
        let source = self.sources[cell as usize].clone();
        match self.form {
            Form::Circuit => _ = self.circuit.at(source),
            Form::Gadget => _ = self.gadget.at(source),
        }
    }

    pub(super) fn record(&mut self, cell: Cell, cause: NoValue) {
        self.is_complete = false;
        if let NoValue::Mistake(error) = cause {
            self.fail(cell, error);
        }
    }

    /// Records a mistake. A cell in a loop is met many times, and is reported once.
    pub(super) fn fail(&mut self, cell: Cell, error: Error) {
        if self.failed.insert(cell) {
            self.errors.push(error.at(&self.sources[cell as usize]));
        }
    }

    pub(super) fn value(&self, cell: Cell) -> Value {
        self.cells[cell as usize].clone()
    }

    pub(super) fn values(&self, cells: &[Cell]) -> Vec<Value> {
        cells.iter().map(|&cell| self.value(cell)).collect()
    }

    /// What is written at the current cell.
    pub(super) fn text(&self) -> String {
        self.sources[self.current as usize].text().into()
    }

    fn evaluate(&mut self, op: Op, operands: &[Cell]) -> Outcome {
        use Op::*;
        match op {
            Copy if self.speculation_depth > 0 => Err(NoValue::Unknown),
            Copy => Ok(self.value(operands[0])),
            Constant => self.constant(self.value(operands[0])),
            Divisor if self.number(operands[0]).is_some_and(crate::Int::is_zero) => {
                Err(constants::division_by_zero())
            }
            Divisor => Ok(self.value(operands[0])),
            Invalid => {
                self.has_omissions = true;
                Err(NoValue::Unknown)
            }
            Push => self.push(operands[0], operands[1]),
            List | Repeat | Index | Len | Range | RangeInclusive | Rev | StepBy | Sum | All
            | Any | Loop => self.list_operation(op, self.values(operands)),
            Word | Int | Nat | Pos | Bool | Array | Tuple => {
                self.make_type(op, &self.values(operands)).map(Value::Type)
            }
            Input | Exists | Hidden => self.variable(op, &self.value(operands[0])),
            Declare => self.new_place(self.text(), None).map(Value::Place),
            Then => self.enter_then(self.value(operands[0])),
            Else => self.enter_else(),
            Select => self.select(&self.values(operands)),
            Outputs => self.declare_result(),
            SelfCall => self.call_self(&self.values(operands)),
            Where | Start | Exact | AllowOvershift | Nonlinear | Ascribe | Define | Require
            | Output | EndIf | Contract | Claim | Requires | Ensures | Give | Witness
            | Determines | MergeAbsorptive => {
                self.statement(op, operands).map(|()| Value::Truth(true))
            }
            // The second operand was not computed if the first one decides.
            And | Or | Implies if self.has_truth(operands[0], op == Or) => {
                Ok(Value::Truth(op != And))
            }
            _ if self.form == Form::Circuit => self.gate(op, operands),
            _ => self.formula_operation(op, self.values(operands)),
        }
    }

    fn has_truth(&self, cell: Cell, truth: bool) -> bool {
        let mut value = self.value(cell);
        self.look_through(&mut value);
        matches!(value, Value::Truth(found) if found == truth)
    }

    fn constant(&mut self, value: Value) -> Outcome {
        match &value {
            Value::Range(_) => {}
            Value::List(list) => {
                self.session.spend(list.items.len())?;
                list.items
                    .iter()
                    .try_for_each(|item| self.constant(item.clone()).map(drop))?;
            }
            _ if value.is_constant() => {}
            _ => return Err(value.is_not("a constant")),
        }
        Ok(value)
    }
}
