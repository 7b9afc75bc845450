//! Simplifying under everything that holds before any decision.
//!
//! Unit propagation finds atoms that must hold, the simplifier eliminates variables with them, and
//! that decides further atoms. A compiled circuit with known inputs is evaluated entirely here.

use super::gates::Gates;
use super::sat::{Lit, Sat};
use crate::formula::{Formula, Node, Relation};
use crate::linear::Term;
use crate::solve::context::{Context, Outcome};
use crate::solve::fact::{Atom, Fact, Problem};
use crate::solve::simplify::{Part, Simplifier, Substitution};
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
    pub vars: Vec<crate::linear::Var>,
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
                    atom(node).map_or(0, |atom| {
                        lits.push(lit);
                        simplifier.watch(atom)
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
            simplifier.add(Fact::new(Atom::Natural(var - least), Why::NONE));
        }
    }
    roots
        .into_iter()
        .zip(reasons)
        .for_each(|((root, _), why)| gates.require(root, *why, &mut sat, &mut cx.whys));
    drop(gates);
    if let Err(why) = exchange(&mut sat, &mut simplifier, &lits, cx)? {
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

/// Passes truth values back and forth until neither side has news. `lits` is sorted.
fn exchange(
    sat: &mut Sat,
    simplifier: &mut Simplifier,
    lits: &[Lit],
    cx: &mut Context,
) -> Outcome<()> {
    let (mut passed, mut is_linearized) = (0, false);
    loop {
        let mut work = 0;
        if let Some(conflict) = sat.propagate(&mut cx.whys, &mut work) {
            return Ok(sat.learn(conflict, &mut cx.whys));
        }
        cx.meter.tick(work)?;
        for lit in &sat.trail[passed..] {
            if let Ok(number) = lits.binary_search(&Lit::new(lit.var(), true)) {
                simplifier.settle(
                    number,
                    lit.is_positive(),
                    sat.fixed_why(lit.var()).unwrap_or(Why::ALL),
                    cx,
                );
            }
        }
        if std::mem::replace(&mut passed, sat.trail.len()) == 0 {
            simplifier.wake_watchers();
        }
        let is_idle = match simplifier.run(cx)? {
            Err(why) => return Ok(Err(why)),
            Ok(()) => simplifier.decided.is_empty(),
        };
        for (number, holds, why) in simplifier.decided.drain(..) {
            sat.add(vec![lits[number].signed(holds)], why, &mut cx.whys);
        }
        if is_idle && std::mem::replace(&mut is_linearized, true) {
            return Ok(Ok(()));
        }
        if is_idle {
            simplifier.linearize_watchers(cx);
        }
    }
}

fn atom(node: &Node) -> Option<Atom> {
    Some(match node {
        Node::Compare(term, Relation::Equal) => Atom::Zero(term.clone()),
        Node::Compare(term, Relation::AtMost) => Atom::Natural(-term),
        Node::Compare(term, Relation::Less) => Atom::Natural(-term - 1),
        Node::Divides(divisor, multiple) => Atom::Divides(Term::clone(divisor), multiple.clone()),
        _ => return None,
    })
}
