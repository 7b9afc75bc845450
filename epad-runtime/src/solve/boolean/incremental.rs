//! Answering many queries on a stack of assertions, with one set of clauses and one simplex.
//!
//! This is solving under assumptions (Eén and Sörensson). An assertion that may be taken back is
//! only assumed, and its clauses merely define its literal, so all that is learned stays true. An
//! assertion that is *committed* becomes a unit clause, which costs nothing at each check, but
//! cannot be taken back. There is no presolving, since that would have to be undone too.

use super::complete::Schedule;
use super::gates::Gates;
use super::sat::{Lit, Sat};
use super::search::Search;
use super::theory::Theory;
use crate::Int;
use crate::budget::{Meter, Metered};
use crate::formula::{Formula, Node};
use crate::linear::{Literal, Term, Var};
use crate::solve::context::Context;
use crate::solve::fact::{Problem, literal};
use crate::solve::why::{Why, Whys};
use rustc_hash::FxHashMap;

/// The evidence is missing unless it was asked for.
pub(crate) enum Answer {
    /// With a value for each variable. The caller has to check them.
    Sat(Option<Vec<Int>>),
    /// With the positions of assertions that clash, in order.
    Unsat(Option<Vec<usize>>),
}

struct Assertion {
    root: Lit,
    /// The number of active literals before it.
    active: usize,
    /// The size of the stack up to it, in nodes.
    size: usize,
}

/// After any error, it must be dropped.
pub(crate) struct Incremental {
    search: Search,
    whys: Whys,
    stack: Vec<Assertion>,
    /// The reasons of the committed assertions, which come first on the stack.
    committed: Vec<Why>,
    /// Why those clash, once that is known.
    refuted: Option<Why>,
    /// The literal of each Boolean variable.
    flags: FxHashMap<Var, Lit>,
    /// The size of all that was ever asserted.
    total_size: usize,
}

impl Incremental {
    pub fn new() -> Incremental {
        Incremental {
            search: Search::new(
                Sat::new(),
                Gates::default(),
                Theory::new(0),
                Problem::default(),
            ),
            whys: Whys::new(),
            stack: Vec::new(),
            committed: Vec::new(),
            refuted: None,
            flags: FxHashMap::default(),
            total_size: 0,
        }
    }

    pub fn variable(&mut self) -> Var {
        self.search.theory.push_variable()
    }

    pub fn len(&self) -> usize {
        self.stack.len()
    }

    pub fn committed(&self) -> usize {
        self.committed.len()
    }

    /// The size of the assertions in force, and that of those taken back.
    pub fn sizes(&self) -> [usize; 2] {
        let live = self.stack.last().map_or(0, |last| last.size);
        [live, self.total_size - live]
    }

    /// Pushes the assertions of an EPAD formula whose sorts are `Int` and `Bool`. `vars` gives
    /// our variable for each of its own.
    pub fn assert(&mut self, formula: &Formula, vars: &[Var], meter: &Meter) -> Metered<()> {
        self.search.restart();
        let Search {
            sat, gates, theory, ..
        } = &mut self.search;
        let mut definitions = Vec::new();
        let roots = gates.encode(formula, sat, &mut self.whys, meter, |index, gates, sat| {
            let node = &formula.nodes()[index];
            let renamed = literal(node)
                .map(|literal| literal.map(|term| term.renamed(|var| vars[var.index()])));
            let lit = match (renamed, node) {
                // A constant divides a term if the remainder, which always exists, is 0.
                (Some(Literal::Divides(divisor, multiple)), _)
                    if divisor.is_constant() && !divisor.is_zero() =>
                {
                    let modulus = divisor.constant().abs();
                    let remainder: Term = multiple - theory.push_variable() * &modulus;
                    for bound in [remainder.clone(), -&remainder + modulus - 1] {
                        definitions.push(theory.encode(&Literal::Natural(bound), gates, sat));
                    }
                    theory.encode(&Literal::Natural(-remainder), gates, sat)
                }
                (Some(literal), _) => theory.encode(&literal, gates, sat),
                (None, Node::Bool(var)) => *self
                    .flags
                    .entry(vars[var.index()])
                    .or_insert_with(|| sat.fresh()),
                (None, _) => unreachable!("the formula lies within EPAD"),
            };
            (lit, Why::NONE)
        })?;
        for definition in definitions {
            gates.require(definition, Why::NONE, sat, &mut self.whys);
        }
        let size = self.stack.last().map_or(0, |last| last.size) + formula.nodes().len();
        self.total_size += if roots.is_empty() {
            0
        } else {
            formula.nodes().len()
        };
        for (root, _) in roots {
            self.stack.push(Assertion {
                root,
                active: gates.active.len(),
                size,
            });
            gates.activate(root, sat, &mut self.whys);
        }
        Ok(())
    }

    /// Keeps the first `len` assertions, which must include the committed ones.
    pub fn truncate(&mut self, len: usize) {
        self.search.restart();
        if let Some(first) = self.stack.drain(len..).next() {
            self.search
                .gates
                .deactivate(first.active, &mut self.search.sat);
        }
    }

    /// Makes the first `len` assertions permanent.
    pub fn commit(&mut self, len: usize) {
        self.search.restart();
        for assertion in self.stack[..len].iter().skip(self.committed.len()) {
            let why = self.whys.assume();
            self.search
                .gates
                .require(assertion.root, why, &mut self.search.sat, &mut self.whys);
            self.committed.push(why);
        }
    }

    pub fn check(&mut self, wants_evidence: bool, meter: &Meter) -> Metered<Answer> {
        let search = &mut self.search;
        search.restart();
        search.schedule = Schedule::default();
        let assumed = &self.stack[self.committed.len()..];
        search.assumptions = assumed.iter().map(|assertion| assertion.root).collect();
        let mut cx = Context::new(meter, wants_evidence, &[]);
        std::mem::swap(&mut cx.whys, &mut self.whys);
        let outcome = self
            .refuted
            .map_or_else(|| search.run(&mut cx), |why| Ok(Err(why)));
        self.whys = cx.whys;
        let why = match outcome? {
            Ok(point) => {
                return Ok(Answer::Sat(point.filter(|_| wants_evidence).map(
                    |mut point| {
                        for (var, lit) in &self.flags {
                            point[var.index()] = Int::from(search.sat.value(*lit) == Some(true));
                        }
                        point
                    },
                )));
            }
            Err(why) => why,
        };
        match search.failed[..] {
            [] => self.refuted = Some(why),
            // Its negation was learned, and the next query often builds on that bound. Pivoting
            // on it now affects only speed.
            [only] => {
                search.restart();
                let column = search.theory.column(only);
                meter
                    .tick(column.map_or(0, |column| search.theory.simplex.make_nonbasic(column)))?;
            }
            _ => {}
        }
        Ok(Answer::Unsat(wants_evidence.then(|| {
            let used = self.whys.assumptions(why).into_iter();
            let mut core: Vec<usize> = used
                .filter_map(|why| self.committed.binary_search(&why).ok())
                .collect();
            search.failed.sort_unstable();
            let has_failed = |position: &usize| {
                search
                    .failed
                    .binary_search(&self.stack[*position].root)
                    .is_ok()
            };
            core.extend((self.committed.len()..self.stack.len()).filter(has_failed));
            core
        })))
    }
}
