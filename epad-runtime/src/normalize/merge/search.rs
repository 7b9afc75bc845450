//! The exact test, which backtracks over sequences of atoms.
//!
//! A sequence must work in every scenario, that is, for every consistent choice of its quotients.
//! There may be far too many, so the search carries a sample. A sequence that fails on the sample
//! fails. One that passes counts only if the sample was whole or its merges have certificates.
//! If that decides nothing, the sample grows.

use super::Obstacle;
use super::certificate::Certifier;
use super::fragment::Fragment;
use super::moves::Move;
use super::partition::{Link, Partition};
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use crate::linear::{Simplex, Term, UNTAGGED, Var};
use crate::{Int, Reason, Source};
use rustc_hash::FxHashSet;

/// The sizes of the sample.
const SAMPLES: [usize; 6] = [2, 16, 128, 1024, 8192, 65536];

/// The most sets of atoms that one round remembers. Forgetting them costs only time.
const REMEMBERED: usize = 1 << 18;

/// The quotient equations so far.
type Scenario = Vec<Term>;

struct Position {
    partition: Partition,
    scenarios: Vec<Scenario>,
    /// Whether `scenarios` are all there are.
    is_whole: bool,
    /// Whether each link is known to be a merge in all scenarios, sampled or not.
    is_proved: bool,
}

enum Round {
    Found(Vec<Link>),
    Refuted,
    Undecided,
}

struct Search<'a, 'b> {
    fragment: &'a Fragment<'a>,
    certifier: &'b mut Certifier<'a>,
    meter: &'a Meter,
    interior: Simplex,
    sample: usize,
    /// The dead end with the most merges before it.
    furthest: Option<(usize, Obstacle)>,
}

pub(super) fn search<'a>(
    fragment: &'a Fragment,
    certifier: &mut Certifier<'a>,
    meter: &'a Meter,
) -> Metered<Result<Vec<Link>, Obstacle>> {
    let mut interior = fragment.cone.interior(meter)?;
    if !interior.is_feasible(meter)? {
        return Ok(Ok(vacuously(
            fragment,
            Partition::new(fragment.system.variable_count()),
        )));
    }
    let mut search = Search {
        fragment,
        certifier,
        meter,
        interior,
        sample: 0,
        furthest: None,
    };
    for sample in SAMPLES {
        (search.sample, search.furthest) = (sample, None);
        match (search.round()?, search.furthest.take()) {
            (Round::Found(links), _) => return Ok(Ok(links)),
            (Round::Refuted, Some((_, obstacle))) => return Ok(Err(obstacle)),
            _ => {}
        }
    }
    let most = search.sample;
    Err(Reason::Limit(format!(
        "the exact test follows at most {most} choices of quotients"
    )))
}

impl Search<'_, '_> {
    fn round(&mut self) -> Metered<Round> {
        let root = Position {
            partition: Partition::new(self.fragment.system.variable_count()),
            scenarios: vec![Vec::new()],
            is_whole: true,
            is_proved: true,
        };
        let (mut seen, mut outcome) = (FxHashSet::default(), Round::Refuted);
        let mut path = vec![(self.moves(&root)?, root)];
        while let Some((moves, position)) = path.last_mut() {
            let Some(step) = moves.pop() else {
                path.pop();
                continue;
            };
            let is_proved = position.is_proved
                && (position.is_whole
                    || self.certifier.certifies(&position.partition, step.link)?);
            // The scenarios depend on which atoms were taken, but not on their order.
            let links = position.partition.links.iter().chain([&step.link]);
            let mut taken: Vec<_> = links.map(|link| link.atom as u32).collect();
            taken.arrange();
            self.meter.tick(taken.len())?;
            if seen.len() == REMEMBERED {
                seen.clear();
            }
            if !seen.insert((taken, is_proved)) {
                continue;
            }
            let next = self.after(position, step, is_proved)?;
            if is_proved && let Some(links) = self.certifier.complete(next.partition.clone())? {
                return Ok(Round::Found(links));
            }
            if next.scenarios.is_empty() && next.is_whole {
                return Ok(Round::Found(vacuously(self.fragment, next.partition)));
            }
            if next.scenarios.is_empty() || next.partition.is_whole() {
                outcome = Round::Undecided;
            } else if is_proved || matches!(outcome, Round::Refuted) {
                path.push((self.moves(&next)?, next));
            }
        }
        Ok(outcome)
    }

    fn after(&self, position: &Position, step: Move, is_proved: bool) -> Metered<Position> {
        let mut partition = position.partition.clone();
        partition.join(step.link);
        let cost =
            self.fragment.system.variable_count() + step.children.len() * partition.links.len();
        self.meter.tick(4 * cost)?;
        let scenario = |(_, parent, equations): (Int, usize, Vec<Term>)| {
            [&position.scenarios[parent][..], &equations].concat()
        };
        Ok(Position {
            partition,
            scenarios: step.children.into_iter().map(scenario).collect(),
            is_whole: position.is_whole && step.is_whole,
            is_proved,
        })
    }

    /// The links that are merges in every scenario of the position, last to be tried first.
    fn moves(&mut self, position: &Position) -> Metered<Vec<Move>> {
        let (atoms, partition, meter, sample) = (
            &self.fragment.atoms,
            &position.partition,
            self.meter,
            self.sample,
        );
        meter.tick(4 * atoms.len())?;
        let links = atoms
            .iter()
            .enumerate()
            .filter_map(|(atom, candidate)| partition.link(atom, candidate));
        let mut moves: Vec<_> = links
            .map(|link| Move {
                link,
                children: Vec::new(),
                is_whole: true,
            })
            .collect();
        let mut fault = None;
        for (parent, scenario) in position.scenarios.iter().enumerate() {
            self.interior.scoped(|simplex| {
                scenario
                    .iter()
                    .for_each(|equation| simplex.require_zero(equation, UNTAGGED));
                for mut step in std::mem::take(&mut moves) {
                    match step.extend(&atoms[step.link.atom], parent, sample, simplex, meter)? {
                        Ok(()) => moves.push(step),
                        Err(why) => fault = fault.or(Some((step.link, why))),
                    }
                }
                Ok(())
            })?;
        }
        let depth = partition.links.len();
        if moves.is_empty()
            && self
                .furthest
                .as_ref()
                .is_none_or(|furthest| furthest.0 < depth)
        {
            self.furthest = Some((depth, dead_end(self.fragment, partition, fault)));
        }
        for index in 0..moves.len() {
            if moves[index].is_whole && self.is_only_way(partition, moves[index].link)? {
                return Ok(vec![moves.swap_remove(index)]);
            }
        }
        moves.reverse();
        Ok(moves)
    }

    /// Whether no other atoms connect the two components. Then the link can be moved to the front
    /// of any sequence that works, so nothing else has to be tried.
    fn is_only_way(&self, partition: &Partition, link: Link) -> Metered<bool> {
        let mut rest = partition.clone();
        for (atom, candidate) in self.fragment.atoms.iter().enumerate() {
            self.meter.tick(2 + candidate.vars.len())?;
            for pair in candidate.vars.windows(2).filter(|_| atom != link.atom) {
                rest.unite([pair[0], pair[1]]);
            }
        }
        Ok(!rest.together(link.ends[0], link.ends[1]))
    }
}

/// Without a consistent scenario nothing is asked of the later atoms but to be distinct.
fn vacuously(fragment: &Fragment, mut partition: Partition) -> Vec<Link> {
    let taken: FxHashSet<_> = partition.links.iter().map(|link| link.atom).collect();
    let spare = (0..fragment.atoms.len()).filter(|atom| !taken.contains(atom));
    let members: Vec<_> = partition.blocks().map(|block| block[0]).collect();
    for (atom, pair) in spare.zip(members.windows(2)) {
        partition.join(Link {
            atom,
            ends: [pair[0], pair[1]],
            is_vacuous: true,
        });
    }
    partition.links
}

fn dead_end(fragment: &Fragment, partition: &Partition, fault: Option<(Link, &str)>) -> Obstacle {
    let system = fragment.system;
    let component = |member: Var| {
        let block = partition.block(member);
        let names: Vec<_> = block
            .iter()
            .take(4)
            .map(|&var| system.formula.table().name(var))
            .collect();
        format!(
            "{{{}{}}}",
            names.join(", "),
            if block.len() > names.len() {
                ", ..."
            } else {
                ""
            }
        )
    };
    let count = partition.blocks().count();
    let start = format!("no order of merges gets below {count} components");
    match fault {
        Some((link, why)) => {
            let (atom, [first, second]) = (
                system.atom(fragment.atoms[link.atom].fact),
                link.ends.map(component),
            );
            let cause = format!("{start}: between {first} and {second}, `{atom}` {why}");
            Obstacle::new(cause, atom.constraint().source())
        }
        None => {
            let shown: Vec<_> = partition
                .blocks()
                .take(3)
                .map(|block| component(block[0]))
                .collect();
            let rest = if count > shown.len() { ", ..." } else { "" };
            let cause = format!(
                "{start}: no atom touches exactly two of {}{rest}",
                shown.join(", ")
            );
            Obstacle::new(cause, &Source::default())
        }
    }
}
