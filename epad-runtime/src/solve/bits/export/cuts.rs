//! Where words are cut into fields, and bitwise functions as sums of conjunctions.

use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use crate::formula::Var;
use crate::solve::bits::words::{Graph, Monomial, Node, Strand, TOP};
use rustc_hash::{FxHashMap, FxHashSet};

/// A function of more strands has too many conjunctions, and is known only where it is single bits.
const MOST_STRANDS: usize = 4;

/// The positions at which words and conjunctions are cut, in ascending order.
pub(super) struct Cuts {
    pub of_word: Vec<Vec<usize>>,
    pub of_conjunction: FxHashMap<Monomial, Vec<usize>>,
}

impl Cuts {
    /// Cuts pass from a function to its conjunctions and on to their words, which are older.
    pub fn new(
        graph: &Graph,
        live: &[Var],
        exact: &FxHashSet<Var>,
        meter: &Meter,
    ) -> Metered<Cuts> {
        let mut of_word = vec![Vec::new(); graph.len()];
        let mut of_conjunction: FxHashMap<Monomial, Vec<usize>> = FxHashMap::default();
        let mut by_newest_word: FxHashMap<Var, Vec<Monomial>> = FxHashMap::default();
        for &node in live.iter().rev() {
            for conjunction in by_newest_word.remove(&node).unwrap_or_default() {
                let cuts = of_conjunction.entry(conjunction.clone()).or_default();
                normalize(cuts);
                meter.tick(cuts.len() * conjunction.len())?;
                for strand in conjunction {
                    of_word[strand.word.index()].extend(cuts.iter().map(|cut| cut + strand.shift));
                }
            }
            let cuts = &mut of_word[node.index()];
            normalize(cuts);
            if let (true, Some(&first), Some(&last)) =
                (exact.contains(&node), cuts.first(), cuts.last())
            {
                *cuts = (first..=last).collect();
            }
            match graph.node(node) {
                Node::Slice(word, start, end) => of_word[word.index()].extend([*start, *end]),
                Node::Logic(function) => {
                    for (monomial, _) in Expansion::of(function).summands {
                        let (conjunction, shift) = aligned(&monomial);
                        let newest = conjunction[conjunction.len() - 1].word;
                        let known =
                            of_conjunction
                                .entry(conjunction.clone())
                                .or_insert_with(|| {
                                    by_newest_word.entry(newest).or_default().push(conjunction);
                                    Vec::new()
                                });
                        known.extend(cuts.iter().map(|cut| cut + shift));
                    }
                }
                _ => {}
            }
        }
        Ok(Cuts {
            of_word,
            of_conjunction,
        })
    }
}

pub(super) fn normalize(cuts: &mut Vec<usize>) {
    cuts.retain(|&cut| cut != TOP);
    cuts.arrange();
    cuts.dedup();
}

/// The conjunction with its least shift taken out, and that shift.
pub(super) fn aligned(monomial: &[Strand]) -> (Monomial, usize) {
    let least = monomial.iter().map(|s| s.shift).min().unwrap_or(0);
    let lowered = |strand: &Strand| Strand {
        shift: strand.shift - least,
        ..*strand
    };
    (monomial.iter().map(lowered).collect(), least)
}

/// A bitwise function as an integer combination of conjunctions.
pub(super) struct Expansion {
    pub summands: Vec<(Monomial, i64)>,
    /// If not, the function is only the parity of the combination, bit by bit.
    pub is_exact: bool,
}

impl Expansion {
    /// The coefficients are the Möbius transform of the truth table.
    pub fn of(function: &[Monomial]) -> Expansion {
        let mut strands = function.concat();
        strands.arrange();
        strands.dedup();
        if strands.len() > MOST_STRANDS {
            return Expansion {
                summands: function.iter().map(|m| (m.clone(), 1)).collect(),
                is_exact: false,
            };
        }
        let members = |set: usize| -> Monomial {
            let chosen = (0..strands.len()).filter(|bit| set >> bit & 1 == 1);
            chosen.map(|bit| strands[bit]).collect()
        };
        let subsets: Vec<Monomial> = (0..1 << strands.len()).map(members).collect();
        let value = |ones: &Monomial| {
            let holds = |monomial: &&Monomial| monomial.iter().all(|s| ones.contains(s));
            function.iter().filter(holds).count() as i64 % 2
        };
        let mut table: Vec<i64> = subsets.iter().map(value).collect();
        for bit in 0..strands.len() {
            for set in (0..table.len()).filter(|set| set >> bit & 1 == 1) {
                table[set] -= table[set ^ 1 << bit];
            }
        }
        Expansion {
            summands: (subsets.into_iter().zip(table))
                .filter(|s| s.1 != 0)
                .collect(),
            is_exact: true,
        }
    }
}
