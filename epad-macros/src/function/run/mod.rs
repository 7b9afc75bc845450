//! Symbolic execution with state merging.
//!
//! Both sides of a branch run, each under its path condition, and where they meet again each
//! variable becomes a choice. Loops are unrolled and calls are inlined. Whatever can panic is a
//! check, after which only the runs that pass it go on. On constant arguments no branch is open and
//! every operation is computed at once, so the same code is the interpreter that replays
//! counterexamples.

mod bits;
mod calls;
mod claims;
mod control;
mod data;
mod integers;
mod loops;
mod value;

pub use calls::{Goal, evaluate, execute};
pub use value::{Value, part_types};

use super::place::{Mistake, Place};
use super::program::Program;
use super::tree::{Expr, Function, Kind};
use super::types::Word;
use control::Label;
use epad_runtime::__private::function::{Builder, Number, Truth};
use std::collections::HashMap;
use std::rc::Rc;

/// The deepest nesting of expressions, through all calls.
const DEPTH: usize = 600;

/// Why an expression has no value.
enum Stop {
    /// No run gets past it.
    Diverged,
    Mistake(Box<Mistake>),
}

type Ran<T> = Result<T, Stop>;

impl From<Mistake> for Stop {
    fn from(mistake: Mistake) -> Stop {
        Stop::Mistake(mistake.into())
    }
}

/// The places where something can fail, with what to say of each. They keep their numbers in all
/// executions of one function.
#[derive(Default)]
pub struct Sites {
    pub mistakes: Vec<Mistake>,
    numbers: HashMap<(*const Expr, String), usize>,
    /// The sites of [`Machine::check_limit`].
    pub limits: Vec<usize>,
    /// Whether something constant has passed a limit.
    pub has_exemptions: bool,
}

/// Who answers for a failure in the code that is running.
#[derive(Clone, Copy)]
enum Blame {
    /// The operation itself.
    Operation,
    /// Nobody: this is a callee, which has its own proof.
    Nobody,
    /// This call in a claim. The callee's proof may rest on that claim, so it is not trusted.
    Call(*const Expr, Place),
}

/// One call in progress.
struct Frame {
    function: Rc<Function>,
    unroll: Option<usize>,
    /// See [`Program::keeps_limits`].
    keeps_limits: bool,
    variables: Vec<Value>,
    labels: Vec<Label>,
    is_claim: bool,
}

struct Machine<'a> {
    program: &'a Program<'a>,
    goal: Goal<'a>,
    builder: Builder,
    sites: &'a mut Sites,
    frame: Frame,
    /// Whether a call in a claim is running.
    serves_claim: bool,
    /// The number of calls that are running.
    calls: usize,
    blame: Blame,
    /// The first site whose check failed for all runs.
    failure: Option<usize>,
    has_summaries: bool,
    depth: usize,
    work: u64,
    allowed_work: u64,
    /// The outermost loop or call that is running, for the message when the work is used up.
    busy_with: Option<Place>,
}

impl Machine<'_> {
    fn eval(&mut self, expr: &Expr) -> Ran<Value> {
        if self.depth == DEPTH {
            let message = format!(
                "expressions and calls nest more than {DEPTH} deep here; give a callee an `#[ensures]`"
            );
            return Err(self.busy_with.unwrap_or(expr.place).mistake(message).into());
        }
        self.depth += 1;
        let value = self.dispatch(expr);
        self.depth -= 1;
        self.spend(1, expr.place).and(value)
    }

    fn dispatch(&mut self, expr: &Expr) -> Ran<Value> {
        match &expr.kind {
            Kind::Value(value) => Ok(value.clone()),
            Kind::Literal(value, word) => {
                self.cast(&Value::constant(value, Word::EXACT), *word, expr)
            }
            Kind::Constant(id) => Ok(self.program.constant(*id)?),
            Kind::Local(_) | Kind::Field(..) | Kind::Index(..) => self.read(expr),
            Kind::Call(id, arguments) => self.call(*id, arguments, expr),
            Kind::List(parts) => self.eval_all(parts).map(Value::list),
            Kind::Struct(fields, base) => self.structure(fields, base.as_deref(), expr),
            Kind::Repeat(element, length) => {
                self.spend(*length / 8, expr.place)?;
                self.eval(element)
                    .map(|element| Value::list(vec![element; *length]))
            }
            Kind::Cast(operand, word) => self
                .eval(operand)
                .and_then(|value| self.cast(&value, *word, expr)),
            Kind::TryCast(operand, word) => self.try_cast(operand, *word),
            Kind::Fit(operand, ty) => self
                .eval(operand)
                .and_then(|value| self.fit(&value, ty, expr)),
            Kind::Method(method, operands) => {
                (self.eval_all(operands)).and_then(|values| self.method(*method, &values, expr))
            }
            Kind::Compare(first, links) => self
                .eval(first)
                .and_then(|value| self.compare_all(value, links, true))
                .map(Value::Bool),
            Kind::And(left, right) => self.conjunction(left, right),
            Kind::Matches(value, pattern) => self
                .eval(value)
                .and_then(|value| self.bind(pattern, &value, expr))
                .map(Value::Bool),
            Kind::Let(pattern, value, otherwise) => {
                self.define(pattern, value, otherwise.as_deref())
            }
            Kind::Assign(target, value) => self.assign(target, value),
            Kind::Update {
                target,
                method,
                value,
                is_call,
            } => self.update(target, *method, value, *is_call, expr),
            Kind::Swap(parts) => self.swap(parts, expr),
            Kind::Block(steps) => self.block(steps),
            Kind::If(arms) => self.choose(arms),
            Kind::Labelled(body) => self.labelled(|machine| machine.eval(body)),
            Kind::Break(label, value) => self
                .eval(value)
                .and_then(|value| self.jump(*label, value, expr)),
            Kind::Loop(head, body) => self.repeat(head, body, expr),
            Kind::Assert(test, message) => {
                let holds = self.truth(test)?;
                self.check(holds, expr, &|| message.to_string())
                    .map(|()| Value::unit())
            }
            Kind::Exact(op, operands) => self.exact(op, operands, expr),
            Kind::Fold(op, slot, sequence, item) => self.fold(op, *slot, sequence, item, expr),
        }
    }

    fn eval_all(&mut self, exprs: &[Expr]) -> Ran<Vec<Value>> {
        exprs.iter().map(|expr| self.eval(expr)).collect()
    }

    fn truth(&mut self, expr: &Expr) -> Ran<Truth> {
        match self.eval(expr)? {
            Value::Bool(truth) => Ok(truth),
            _ => Err(ill_typed(expr)),
        }
    }

    fn integer(&mut self, expr: &Expr) -> Ran<(Number, Word)> {
        match self.eval(expr)? {
            Value::Int(number, word) => Ok((self.builder.narrow(&number), word)),
            _ => Err(ill_typed(expr)),
        }
    }

    /// Demands that `holds` does on this path.
    fn check(&mut self, holds: Truth, expr: &Expr, message: &dyn Fn() -> String) -> Ran<()> {
        if holds == Truth::TRUE {
            return Ok(());
        }
        match self.site(expr, message) {
            Some(site) => {
                self.builder.check(site, holds);
                self.failure = self.failure.or((holds == Truth::FALSE).then_some(site));
            }
            None => self.builder.recall(holds),
        }
        self.alive()
    }

    /// Checks a limit from which constants are exempt. What is constant in one execution need not
    /// be in another, so this check rests on no other proof that may have used the exemption.
    fn check_limit(&mut self, holds: Truth, expr: &Expr, message: &dyn Fn() -> String) -> Ran<()> {
        let blame = self.blame;
        if matches!(blame, Blame::Nobody) && !self.frame.keeps_limits {
            self.blame = Blame::Operation;
        }
        if holds != Truth::TRUE {
            let site = self.site(expr, message);
            self.sites.limits.extend(site);
        }
        let result = self.check(holds, expr, message);
        self.blame = blame;
        result
    }

    /// The number of the site that answers for this failure.
    fn site(&mut self, expr: &Expr, message: &dyn Fn() -> String) -> Option<usize> {
        let (key, place) = match self.blame {
            Blame::Nobody => return None,
            Blame::Operation => ((std::ptr::from_ref(expr), message()), expr.place),
            Blame::Call(call, place) => ((call, "this call in a claim can fail".into()), place),
        };
        let Sites {
            mistakes, numbers, ..
        } = &mut *self.sites;
        Some(*numbers.entry(key).or_insert_with_key(|(_, message)| {
            mistakes.push(place.mistake(message));
            mistakes.len() - 1
        }))
    }

    /// Whether this is a replay that is expected to fail at this expression.
    fn is_accused(&self, expr: &Expr) -> bool {
        let Goal::Replay { site, .. } = self.goal else {
            return false;
        };
        (self.sites.numbers.iter()).any(|(key, own)| std::ptr::eq(key.0, expr) && *own == site)
    }

    fn alive(&self) -> Ran<()> {
        match self.builder.path.is_dead() {
            true => Err(Stop::Diverged),
            false => Ok(()),
        }
    }

    /// A node costs about as much as ten expressions.
    fn spend(&mut self, work: usize, place: Place) -> Ran<()> {
        self.work += work as u64;
        if self.work + 10 * self.builder.size() as u64 <= self.allowed_work {
            return Ok(());
        }
        let message = format!(
            "this is too long to unroll: it takes more than {} operations; prove the body of a loop as a function of its own, or give a larger `#[budget(steps = N)]`",
            self.allowed_work
        );
        Err(self.busy_with.unwrap_or(place).mistake(message).into())
    }

    fn busy<T>(&mut self, place: Place, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.busy_with;
        self.busy_with = outer.or(Some(place));
        let result = work(self);
        self.busy_with = outer;
        result
    }
}

/// rustc reports such code too, and more precisely.
fn ill_typed(expr: &Expr) -> Stop {
    (expr
        .place
        .mistake("this has a value of another type than is needed here"))
    .into()
}
