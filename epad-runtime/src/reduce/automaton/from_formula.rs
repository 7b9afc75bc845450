//! Any formula as an automaton. Conjunction is sequence and disjunction is branching; each atom
//! is a few parallel tracks that lead from counter 0 to counter 0.

use super::run::Leg;
use super::track::{Move, Track};
use super::{Automaton, Edge, Run};
use crate::arrange::Arrange;
use crate::budget::Meter;
use crate::formula::{Term, Var};
use crate::reduce::positive::{Part, Positive, Shape};
use crate::reduce::reduction::{Reduction, internal, reduction};
use crate::reduce::size::admit;
use crate::{Budget, Error, Formula, Int, Model};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// A coefficient up to this size is spelled as that many edges.
const SPELLED_COEFFICIENT: i64 = 4;

/// Translates a formula into an automaton whose target is reachable exactly if the formula is
/// satisfiable. The size is linear in the formula's length in bits.
///
/// Variables become parameters. An `int` becomes the difference of two, and any other declared
/// variable keeps its name.
///
/// ```
/// # use epad_runtime::{Formula, Model, formula::Sort, reduce};
/// // The formula is `x | 6; x > 3`, for positive x.
/// # let mut b = Formula::builder();
/// # let [x] = ["x"].map(|name| b.declare(name, Sort::Pos));
/// # for atom in [b.divides(x, 6), b.gt(x, 3)] { b.require(atom); }
/// # let formula = b.finish()?;
/// let reduction = reduce::formula_to_automaton(&formula)?;
/// let run = reduction.encode(&Model::from_iter([("x", 6)]))?;
/// reduction.target().check(&run)?;
/// assert_eq!(reduction.decode(&run)?["x"], 6);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub fn formula_to_automaton(formula: &Formula) -> Result<Reduction<Formula, Automaton>, Error> {
    formula_to_automaton_with(formula, &Budget::new())
}

/// [`formula_to_automaton`] within a budget.
pub fn formula_to_automaton_with(
    formula: &Formula,
    budget: &Budget,
) -> Result<Reduction<Formula, Automaton>, Error> {
    let meter = budget.start();
    let mut form = Positive::new(formula, Shape::for_counters(), &meter)?;
    shorten_coefficients(&mut form, &meter)?;
    form.parts.push(Part::All(form.required.clone()));

    let mut layout = Layout {
        states: 2,
        edges: Vec::new(),
        passages: Vec::new(),
    };
    let mut pending = vec![(form.parts.len() - 1, 0, 1)];
    while let Some((part, from, to)) = pending.pop() {
        let before = layout.edges.len();
        layout.lay(&form.parts[part], from, to, &mut pending);
        meter.tick(1 + 4 * (admit(layout.edges.len(), "edges")? - before))?;
    }
    let table = &form.variables;
    let automaton = Automaton {
        states: (0..layout.states)
            .map(|state| format!("q{state}"))
            .collect(),
        parameters: table.all().map(|var| table.name(var).into()).collect(),
        edges: layout.edges,
        initial: 0,
        target: 1,
    };
    let guide = Arc::new(Guide {
        form,
        passages: layout.passages,
        names: automaton.parameters.clone(),
    });
    let reader = guide.clone();
    Ok(reduction(
        formula,
        automaton,
        move |model, meter| guide.run(model, meter),
        move |run, _| Ok(reader.model(run)),
    ))
}

/// An edge adds a parameter only once, so long coefficients are built from doubled parameters.
fn shorten_coefficients(form: &mut Positive, meter: &Meter) -> Result<(), Error> {
    let mut doubles: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
    for index in 0..form.parts.len() {
        let mut part = form.parts[index].clone();
        let terms = match &mut part {
            Part::Zero(term) | Part::Positive(term) => vec![term],
            Part::Divides(left, right) | Part::NotDivides(left, right) => vec![left, right],
            Part::All(_) | Part::Any(_) => continue,
        };
        for term in terms {
            let mut summands = Vec::new();
            for (var, coefficient) in term.summands() {
                if coefficient.abs() <= SPELLED_COEFFICIENT {
                    summands.push((*var, coefficient.clone()));
                    continue;
                }
                let (bits, words) = (coefficient.bit_len(), coefficient.abs().to_words());
                // Each doubling takes four edges.
                admit(4 * (form.variables.len() + bits), "edges")?;
                meter.tick(8 * bits)?;
                let powers = doubles.entry(*var).or_insert_with(|| vec![*var]);
                while powers.len() < bits {
                    powers.push(form.define("double", 2 * powers[powers.len() - 1]));
                }
                let ones = (0..bits).filter(|bit| words[bit / 64] >> (bit % 64) & 1 == 1);
                summands.extend(ones.map(|bit| (powers[bit], coefficient.signum().into())));
            }
            *term = Term::new(summands, term.constant().clone());
        }
        form.parts[index] = part;
    }
    Ok(())
}

/// A track as it was laid. Each stretch of edges is a loop or is taken once.
struct Passage {
    from: usize,
    to: usize,
    track: Track,
    stretches: Vec<(Range<usize>, bool)>,
}

struct Layout {
    states: usize,
    edges: Vec<Edge>,
    passages: Vec<Passage>,
}

impl Layout {
    fn lay(
        &mut self,
        part: &Part,
        from: usize,
        to: usize,
        pending: &mut Vec<(usize, usize, usize)>,
    ) {
        match part {
            Part::All(parts) if !parts.is_empty() => {
                let mut stops = vec![from];
                stops.extend(parts[1..].iter().map(|_| self.state()));
                stops.push(to);
                let legs = parts.iter().zip(stops.windows(2)).rev();
                pending.extend(legs.map(|(&part, ends)| (part, ends[0], ends[1])));
            }
            Part::Any(parts) => pending.extend(parts.iter().rev().map(|&part| (part, from, to))),
            atom => Track::all_of(atom)
                .into_iter()
                .for_each(|track| self.lay_track(track, from, to)),
        }
    }

    fn lay_track(&mut self, track: Track, from: usize, to: usize) {
        let (moves, mut at, mut stretches) = (track.moves(), from, Vec::new());
        for (index, step) in moves.iter().enumerate() {
            let first = self.edges.len();
            let end = match step {
                Move::Loop(_) => at,
                _ if index + 1 == moves.len() => to,
                _ => self.state(),
            };
            match step {
                Move::Add(term) | Move::Loop(term) => self.add(term, at, end),
                Move::Test => self.edges.push(Edge {
                    from: at,
                    to: end,
                    weight: Term::default(),
                    is_test: true,
                }),
            }
            stretches.push((first..self.edges.len(), matches!(step, Move::Loop(_))));
            at = end;
        }
        self.passages.push(Passage {
            from,
            to,
            track,
            stretches,
        });
    }

    /// Gains come before losses, so the chain is open whenever its sum leaves the counter natural.
    fn add(&mut self, term: &Term, mut from: usize, to: usize) {
        let mut weights: Vec<Term> = Vec::new();
        for (var, coefficient) in term.summands() {
            let copies = (0..SPELLED_COEFFICIENT).filter(|&copy| coefficient.abs() > copy);
            weights.extend(copies.map(|_| *var * coefficient.signum()));
        }
        if weights.is_empty() || !term.constant().is_zero() {
            weights.push(term.constant().into());
        }
        weights.arrange_by_key(|weight| weight.leading().is_negative());
        let count = weights.len();
        for (index, weight) in weights.into_iter().enumerate() {
            let to = if index + 1 == count { to } else { self.state() };
            self.edges.push(Edge {
                from,
                to,
                weight,
                is_test: false,
            });
            from = to;
        }
    }

    fn state(&mut self) -> usize {
        self.states += 1;
        self.states - 1
    }
}

struct Guide {
    form: Positive,
    /// All that lead into a state come before all that leave it.
    passages: Vec<Passage>,
    names: Vec<String>,
}

impl Guide {
    fn run(&self, model: &Model, meter: &Meter) -> Result<Run, Error> {
        let point = self.form.point(model, meter)?;
        let mut entered: FxHashMap<usize, (&Passage, Vec<Int>)> = FxHashMap::default();
        for passage in &self.passages {
            meter.tick(8)?;
            if (passage.from == 0 || entered.contains_key(&passage.from))
                && !entered.contains_key(&passage.to)
                && let Some(rounds) = passage.track.rounds(&point)
            {
                entered.insert(passage.to, (passage, rounds));
            }
        }
        let (mut at, mut legs) = (1, Vec::<Leg>::new());
        while at != 0 {
            let (passage, mut rounds) = entered
                .remove(&at)
                .ok_or_else(|| internal("no track is open"))?;
            for (edges, is_loop) in passage.stretches.iter().rev() {
                let times = rounds.pop_if(|_| *is_loop).unwrap_or(Int::ONE);
                legs.push((edges.clone().collect(), times));
            }
            at = passage.from;
        }
        Ok(Run::tidied(
            self.names.iter().zip(point).collect(),
            legs.into_iter().rev(),
        ))
    }

    fn model(&self, run: &Run) -> Model {
        let values = self
            .names
            .iter()
            .map(|name| run.parameters()[name.as_str()].clone());
        self.form.model(&values.collect::<Vec<_>>())
    }
}
