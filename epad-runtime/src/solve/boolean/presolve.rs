//! Simplifying under everything that holds before any decision.
//!
//! Unit propagation finds atoms that must hold, the simplifier eliminates variables with them, and
//! that decides further atoms. A compiled circuit with known inputs is evaluated entirely here.
//! Then probing finds the variables that equal one of a few terms, as the value of an `ite` does.

use super::consistent;
use super::gates::Gates;
use super::sat::{Lit, Sat};
use crate::formula::{Formula, Node};
use crate::linear::{Literal, Var};
use crate::solve::context::{Context, Outcome, Rule};
use crate::solve::fact::{Fact, Problem, literal};
use crate::solve::simplify::{Alternative, Part, Simplifier, Substitution};
use crate::solve::why::Why;
use crate::table::Table;

/// What became of an atom of the formula.
pub(super) enum Fate {
    Decided(bool, Why),
    /// It is equivalent to this atom over the remaining variables.
    Open(Fact),
}

pub(super) struct Presolved {
    /// The facts that hold in any case.
    pub problem: Problem,
    pub vars: Vec<Var>,
    pub substitution: Substitution,
    /// For each node that is an atom, its number.
    pub numbers: Vec<usize>,
    /// By number.
    pub fates: Vec<Fate>,
}

/// `reasons` has one entry for each assertion.
pub(super) fn presolve(formula: &Formula, reasons: &[Why], cx: &mut Context) -> Outcome<Presolved> {
    let table = formula.table();
    let mut simplifier = Simplifier::new(Problem {
        variables: table.len(),
        facts: Vec::new(),
    });
    let (mut sat, mut gates) = (Sat::new(), Gates::default());
    let (mut numbers, mut lits) = (vec![0; formula.nodes().len()], Vec::new());
    let mut equations: Vec<Vec<Alternative>> = vec![Vec::new(); table.len()];
    let mut known: Table<&Node, (Lit, usize)> = Table::default();
    let roots = gates.encode(
        formula,
        &mut sat,
        &mut cx.whys,
        cx.meter,
        |index, _, sat| {
            let node = &formula.nodes()[index];
            let (lit, number) = *known.get_or_insert(node, |_| {
                let lit = sat.fresh();
                (
                    lit,
                    literal(node).map_or(0, |literal| {
                        if let Literal::Zero(term) = &literal {
                            for (var, a) in term.summands().iter().filter(|s| s.1.is_unit()) {
                                equations[var.index()].push((lits.len(), a.signum().into()));
                            }
                        }
                        lits.push(lit);
                        simplifier.watch(literal)
                    }),
                )
            });
            numbers[index] = number;
            (lit, Why::NONE)
        },
    )?;
    drop(known);
    for var in table.all() {
        if let Some(least) = table.sort(var).least() {
            simplifier.add(Fact::new(Literal::Natural(var - least), Why::NONE));
        }
    }
    roots
        .into_iter()
        .zip(reasons)
        .for_each(|((root, _), why)| gates.require(root, *why, &mut sat, &mut cx.whys));
    drop(gates);
    let mut exchange = Exchange {
        sat: &mut sat,
        simplifier: &mut simplifier,
        lits: &lits,
        passed: 0,
    };
    if let Err(why) = exchange.run(equations, cx)? {
        return Ok(Err(why));
    }
    let (mut parts, substitution) = simplifier.finish(false);
    let Part {
        problem,
        vars,
        watched,
    } = parts.pop().unwrap_or_default();
    let decided = |&lit: &Lit| {
        Fate::Decided(
            sat.value(lit) == Some(true),
            sat.fixed_why(lit.var()).unwrap_or(Why::NONE),
        )
    };
    let mut fates: Vec<Fate> = lits.iter().map(decided).collect();
    watched
        .into_iter()
        .for_each(|(number, fact)| fates[number] = Fate::Open(fact));
    Ok(Ok(Presolved {
        problem,
        vars,
        substitution,
        numbers,
        fates,
    }))
}

/// The clauses and the simplifier, which tell each other what they find.
pub(super) struct Exchange<'a> {
    pub sat: &'a mut Sat,
    pub simplifier: &'a mut Simplifier,
    /// The literal of each watched atom. They are sorted.
    pub lits: &'a [Lit],
    /// How much of the trail the simplifier has seen.
    passed: usize,
}

impl Exchange<'_> {
    /// `equations` lists, for each variable, the watched equations that can be solved for it.
    fn run(&mut self, equations: Vec<Vec<Alternative>>, cx: &mut Context) -> Outcome<()> {
        consistent!(self.settle(cx));
        if cx.uses(Rule::Hull) {
            consistent!(self.add_hulls(equations, cx));
        }
        self.simplifier.linearize_watchers(cx);
        consistent!(self.settle(cx));
        if self.simplifier.merge_columns(cx)? {
            consistent!(self.settle(cx));
        }
        Ok(Ok(()))
    }

    /// Passes truth values back and forth until neither side has news.
    pub fn settle(&mut self, cx: &mut Context) -> Outcome<()> {
        let (sat, simplifier) = (&mut *self.sat, &mut *self.simplifier);
        loop {
            let mut work = 0;
            if let Some(conflict) = sat.propagate(&mut cx.whys, &mut work) {
                return Ok(sat.learn(conflict, &mut cx.whys));
            }
            cx.meter.tick(work)?;
            for lit in &sat.trail[self.passed..] {
                if let Ok(number) = self.lits.binary_search(&Lit::new(lit.var(), true)) {
                    let why = sat.fixed_why(lit.var()).unwrap_or(Why::ALL);
                    simplifier.settle(number, lit.is_positive(), why, cx);
                }
            }
            if std::mem::replace(&mut self.passed, sat.trail.len()) == 0 {
                simplifier.wake_watchers();
            }
            consistent!(simplifier.run(cx));
            if simplifier.decided.is_empty() {
                return Ok(Ok(()));
            }
            for (number, holds, why) in simplifier.decided.drain(..) {
                sat.add(vec![self.lits[number].signed(holds)], why, &mut cx.whys);
            }
        }
    }
}
