//! Whole executions, and the calls in them.
//!
//! A call in a body trusts its callee: that it does not panic, and that it keeps its claims. That is
//! sound by induction, since recursion is refused. A call in a claim trusts nothing.

use super::{Blame, Frame, Machine, Ran, Sites, Stop, Value, ill_typed};
use crate::function::place::{Checked, Mistake};
use crate::function::program::Program;
use crate::function::tree::{Claim, Expr, Function};
use epad_runtime::__private::function::{Builder, Number, Truth};
use epad_runtime::{Int, limits};
use std::rc::Rc;

/// A budget of solver steps allows one operation of the execution for so many of them.
const STEPS_PER_OPERATION: u64 = 20;

/// While summaries are tried, a callee without claims is inlined up to this depth of calls. Below
/// that its result may be anything, so that a long chain of calls takes linear time.
const INLINED: usize = 4;

/// What an execution is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal<'a> {
    /// One check, which fails just at the arguments that meet the requirements.
    Admit,
    /// All checks, with each callee that has claims known by those alone.
    Summarize,
    /// All checks, with each callee's body.
    Prove,
    /// The same, with no check settled by ranges.
    List,
    /// The result, also outside the requirements unless they are assumed.
    Compute { assumes: bool },
    /// The run on these inputs, which is expected to fail at this site.
    Replay { inputs: &'a [Int], site: usize },
}

pub struct Outcome {
    pub builder: Builder,
    pub arguments: Vec<Value>,
    /// Unless no run gets to the end of the body.
    pub result: Option<Value>,
    /// In a replay, the site that failed.
    pub failure: Option<usize>,
    /// Whether some callee was known by its claims alone.
    pub has_summaries: bool,
}

impl Frame {
    fn new(function: Rc<Function>, unroll: Option<usize>) -> Frame {
        Frame {
            function,
            unroll,
            keeps_limits: false,
            variables: Vec::new(),
            labels: Vec::new(),
            is_claim: false,
        }
    }
}

impl<'a> Machine<'a> {
    fn new(
        program: &'a Program,
        goal: Goal<'a>,
        sites: &'a mut Sites,
        frame: Frame,
        steps: u64,
    ) -> Self {
        let mut builder = Builder::default();
        builder.keeps_comparisons = goal == Goal::List;
        Machine {
            program,
            goal,
            builder,
            sites,
            frame,
            serves_claim: false,
            calls: 0,
            blame: Blame::Operation,
            failure: None,
            has_summaries: false,
            depth: 0,
            work: 0,
            allowed_work: steps.max(limits::MACRO_SOLVER_STEPS) / STEPS_PER_OPERATION,
            busy_with: None,
        }
    }
}

/// Runs the function at this position on unknown arguments, or in a replay on known ones.
pub fn execute(program: &Program, id: usize, goal: Goal, sites: &mut Sites) -> Checked<Outcome> {
    program.refuse_recursion(id)?;
    let (signature, attributes) = (program.signature(id)?, &program.definition(id).attributes);
    let frame = Frame::new(program.function(id)?, attributes.unroll);
    let mut machine = Machine::new(program, goal, sites, frame, attributes.budget.unwrap_or(0));
    let mut known = match goal {
        Goal::Replay { inputs, .. } => inputs.iter(),
        _ => [].iter(),
    };
    let mut next = |builder: &mut Builder, name, range| match known.next() {
        Some(value) => Number::constant(value),
        None => builder.input(name, range),
    };
    let arguments: Vec<Value> = (signature.parameters.iter())
        .map(|(name, ty)| Value::assemble(ty, name, &mut machine.builder, &mut next))
        .collect();
    let mut result = None;
    let ran = machine.run(&arguments, &mut result);
    if let Err(Stop::Mistake(mistake)) = machine.spend(0, program.place(id)).and(ran) {
        return Err(*mistake);
    }
    Ok(Outcome {
        builder: machine.builder,
        arguments,
        result,
        failure: machine.failure,
        has_summaries: machine.has_summaries,
    })
}

/// The value of a constant expression.
pub fn evaluate(program: &Program, constant: Rc<Function>) -> Checked<Value> {
    let (mut sites, place) = (Sites::default(), constant.body.place);
    let mut machine = Machine::new(
        program,
        Goal::Prove,
        &mut sites,
        Frame::new(constant, None),
        0,
    );
    let (result, failure) = (machine.body(&[]), machine.failure);
    result.map_err(|stop| match (stop, failure) {
        (Stop::Mistake(mistake), _) => *mistake,
        (_, Some(site)) => {
            let Mistake { place, message } = &sites.mistakes[site];
            place.mistake(format!(
                "{message}; counterexample: the evaluation of this constant"
            ))
        }
        (_, None) => {
            place.mistake("this constant has no value, since a function that it calls fails")
        }
    })
}

impl Machine<'_> {
    fn run(&mut self, arguments: &[Value], result: &mut Option<Value>) -> Ran<()> {
        let function = self.frame.function.clone();
        if self.goal != (Goal::Compute { assumes: false }) {
            for claim in &function.requires {
                let holds = self.claim(claim, arguments, None)?;
                self.builder.require(holds);
                self.alive()?;
            }
        }
        if self.goal == Goal::Admit {
            self.builder.check(usize::MAX, Truth::FALSE);
            return Ok(());
        }
        let value = &*result.insert(self.body(arguments)?);
        if !matches!(self.goal, Goal::Compute { .. }) {
            if let Value::Int(number, _) = value {
                self.builder.recall_range(number);
            }
            for claim in &function.ensures {
                let holds = self.claim(claim, arguments, Some(value))?;
                self.check(holds, &claim.condition, &|| {
                    format!("the claim `{}` is false", claim.text)
                })?;
            }
        }
        Ok(())
    }

    fn bind_arguments(&mut self, arguments: &[Value]) -> Ran<()> {
        let function = self.frame.function.clone();
        for (pattern, argument) in function.patterns.iter().zip(arguments) {
            self.bind(pattern, argument, &function.body)?;
        }
        Ok(())
    }

    /// Gives the [outcome](crate::function::tree::Signature::outcome).
    fn body(&mut self, arguments: &[Value]) -> Ran<Value> {
        let function = self.frame.function.clone();
        self.frame.variables.clear();
        // Only the variables that are older than the label outlive the body.
        (function.mutable.iter()).for_each(|&slot| self.set(slot, Value::Unset));
        let result = self.labelled(|machine| {
            machine.bind_arguments(arguments)?;
            machine.eval(&function.body)
        })?;
        let changed = (function.mutable.iter()).map(|&slot| self.frame.variables[slot].clone());
        Ok(match function.mutable.is_empty() {
            true => result,
            false => Value::list([result].into_iter().chain(changed)),
        })
    }

    /// Claims see the parameters as they were on entry.
    fn claim(&mut self, claim: &Claim, arguments: &[Value], outcome: Option<&Value>) -> Ran<Truth> {
        self.frame.variables.clear();
        self.bind_arguments(arguments)?;
        if let Some(outcome) = outcome {
            let result = match outcome {
                Value::List(parts) if !self.frame.function.mutable.is_empty() => &parts[0],
                _ => outcome,
            };
            self.set(self.frame.function.result, result.clone());
            self.set(self.frame.function.result + 1, outcome.clone());
        }
        self.frame.is_claim = true;
        let holds = self.truth(&claim.condition);
        self.frame.is_claim = false;
        holds
    }

    pub(super) fn call(&mut self, id: usize, arguments: &[Expr], expr: &Expr) -> Ran<Value> {
        let (signature, is_claim) = (self.program.signature(id)?, self.frame.is_claim);
        let (mut values, mut places) = (Vec::new(), Vec::new());
        for (position, argument) in arguments.iter().enumerate() {
            if signature.mutable.contains(&position) {
                places.push(self.locate(argument)?);
                values.push(Value::Unset);
            } else {
                values.push(self.eval(argument)?);
            }
        }
        for (place, &position) in places.iter().zip(&signature.mutable) {
            values[position] = self.load(place).ok_or_else(|| ill_typed(expr))?;
        }
        if is_claim {
            for (value, (_, ty)) in values.iter_mut().zip(&signature.parameters) {
                *value = self.fit(value, ty, expr)?;
            }
        }
        match self.call_with(id, &values, expr)? {
            Value::List(outcome) if !places.is_empty() => {
                for (place, value) in places.iter().zip(&outcome[1..]) {
                    self.write(place, value, expr)?;
                }
                Ok(outcome[0].clone())
            }
            result => Ok(result),
        }
    }

    fn call_with(&mut self, id: usize, arguments: &[Value], expr: &Expr) -> Ran<Value> {
        let (is_claim, unroll) = (
            self.frame.is_claim,
            self.program.definition(id).attributes.unroll,
        );
        let frame = Frame {
            keeps_limits: self.program.keeps_limits(id),
            ..Frame::new(self.program.function(id)?, unroll)
        };
        let (frame, blame, serves_claim) = (
            std::mem::replace(&mut self.frame, frame),
            self.blame,
            self.serves_claim,
        );
        let inner = match blame {
            Blame::Operation if is_claim => Blame::Call(expr, expr.place),
            Blame::Operation => Blame::Nobody,
            other => other,
        };
        self.serves_claim |= is_claim;
        self.calls += 1;
        let result = self.busy(expr.place, |machine| {
            machine.callee(id, arguments, [blame, inner], expr)
        });
        self.calls -= 1;
        (self.frame, self.blame, self.serves_claim) = (frame, blame, serves_claim);
        result
    }

    /// `outer` answers for the callee's requirements, and `inner` for all else.
    fn callee(
        &mut self,
        id: usize,
        arguments: &[Value],
        [outer, inner]: [Blame; 2],
        expr: &Expr,
    ) -> Ran<Value> {
        let (function, name) = (
            self.frame.function.clone(),
            &self.program.definition(id).name,
        );
        if self.goal != (Goal::Compute { assumes: false }) {
            for claim in &function.requires {
                self.blame = inner;
                let holds = self.claim(claim, arguments, None)?;
                self.blame = outer;
                self.check(holds, expr, &|| {
                    format!(
                        "this call can break the requirement `{}` of `{name}`",
                        claim.text
                    )
                })?;
            }
        }
        self.blame = inner;
        let uses_claims = matches!(self.goal, Goal::Summarize | Goal::Prove | Goal::List)
            && !self.serves_claim
            && (!function.ensures.is_empty()
                || self.goal == Goal::Summarize && self.calls > INLINED)
            && !arguments.iter().all(Value::is_constant);
        if !uses_claims {
            return self.body(arguments);
        }
        let since = self.builder.size();
        let result = match self.goal {
            Goal::Summarize => {
                self.has_summaries = true;
                let (ty, label) = (
                    &self.program.signature(id)?.outcome(),
                    format!("{name}#{since}"),
                );
                Value::assemble(ty, &label, &mut self.builder, &mut Builder::input)
            }
            _ => self.body(arguments)?,
        };
        for claim in &function.ensures {
            let holds = self.claim(claim, arguments, Some(&result))?;
            self.builder.assume(since, holds);
            self.alive()?;
        }
        Ok(result)
    }
}
