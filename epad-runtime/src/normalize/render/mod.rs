//! The tree as text, JSON, DOT and SVG. All but JSON show the same lines for a node.

mod dot;
mod json;
mod outline;
mod svg;

use super::system::Spelling;
use super::tree::{Body, Edge};
use super::{Leaf, Node, Recognition, Step, Tree};
use crate::formula::Var;
use crate::{Int, Model};
use std::ops::RangeInclusive;

/// A picture shortens numbers past this length.
const PICTURE_BITS: usize = 40;

/// A picture cuts lines after this many columns.
const PICTURE_COLUMNS: usize = 84;

/// What a line is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Topic {
    Equation,
    Atom,
    Quotients,
    Solutions,
    Unfinished,
}

#[derive(Clone)]
pub(super) struct Line {
    pub topic: Topic,
    pub text: String,
}

impl Line {
    /// A name may hold anything, but must not break the line or the file.
    fn new(topic: Topic, raw: String) -> Line {
        let mut text = String::with_capacity(raw.len());
        for character in raw.chars() {
            if character.is_control() || matches!(character, '\u{FFFE}' | '\u{FFFF}') {
                text.extend(character.escape_default());
            } else {
                text.push(character);
            }
        }
        Line { topic, text }
    }

    /// The line for DOT and SVG, wrapped once or twice and then cut.
    fn wrapped(self) -> Vec<Line> {
        let (mut rest, mut lines) = (self.text.as_str(), Vec::new());
        for (row, indent) in ["", "  ", "  "].into_iter().enumerate() {
            let mut width = 0;
            let Some(limit) = rest.find(|character| {
                width += columns(character);
                width > PICTURE_COLUMNS
            }) else {
                lines.push(Line::new(self.topic, format!("{indent}{rest}")));
                break;
            };
            let gap = rest[..limit].rfind(", ").map(|comma| comma + 2);
            let cut = gap
                .or_else(|| Some(rest[..limit].rfind(' ')? + 1))
                .unwrap_or(limit);
            let more = if row == 2 { " …" } else { "" };
            lines.push(Line::new(
                self.topic,
                format!("{indent}{}{more}", rest[..cut].trim_end()),
            ));
            rest = &rest[cut..];
        }
        lines
    }
}

/// East Asian letters take two columns.
fn columns(character: char) -> usize {
    1 + usize::from(character >= '\u{2E80}')
}

impl Node<'_> {
    pub(super) fn lines(self, number: Spelling) -> Vec<Line> {
        let equations = list(
            self.equations()
                .iter()
                .map(|equation| equation.text(number)),
        );
        let bits = self.coefficient_bits();
        let heading = match &self.entry().edge {
            Edge::Root if equations.is_empty() => None,
            Edge::Root => Some(format!("given {equations}")),
            Edge::Zero => Some(format!("divisor 0: {equations}")),
            Edge::Quotient(q) => Some(format!(
                "q = {}: {equations} ({bits}-bit coefficients)",
                number(q)
            )),
        };
        let mut lines = Vec::from_iter(heading.map(|text| (Topic::Equation, text)));
        lines.extend(
            self.step()
                .into_iter()
                .flat_map(|step| step_lines(step, number)),
        );
        lines.extend(
            self.leaf()
                .into_iter()
                .flat_map(|leaf| leaf_lines(leaf, number)),
        );
        match self.entry().body {
            Body::Refuted => lines.push((Topic::Quotients, "no solution".into())),
            Body::Unexplored => lines.push((Topic::Unfinished, "not explored".into())),
            Body::Step(_) | Body::Leaf(_) => {}
        }
        lines
            .into_iter()
            .map(|(topic, text)| Line::new(topic, text))
            .collect()
    }

    /// The lines for DOT and SVG.
    fn picture_lines(self) -> Vec<Line> {
        let number = |value: &Int| match value.bit_len() {
            bits if bits <= PICTURE_BITS => value.to_string(),
            bits => format!(
                "{}[{bits} bits]",
                if value.is_negative() { "-" } else { "" }
            ),
        };
        self.lines(number)
            .into_iter()
            .flat_map(Line::wrapped)
            .collect()
    }
}

fn step_lines(step: Step, number: Spelling) -> Vec<(Topic, String)> {
    let ranges = |ranges: &[RangeInclusive<Int>]| {
        list(
            ranges
                .iter()
                .map(|range| match (range.start(), range.end()) {
                    (low, high) if low == high => number(low),
                    (low, high) => format!("{}..{}", number(low), number(high)),
                }),
        )
    };
    let quotients = match (ranges(step.quotients()), ranges(&step.refuted())) {
        (all, _) if all.is_empty() => "no quotient".into(),
        (all, refuted) if refuted.is_empty() => format!("quotients {all}"),
        (all, refuted) if refuted == all && step.children().len() == 0 => {
            format!("quotients {all}; all refuted")
        }
        (all, refuted) => format!("quotients {all}; refuted {refuted}"),
    };
    let mut lines = vec![
        (Topic::Atom, format!("replace {}", step.atom().text(number))),
        (Topic::Quotients, quotients),
    ];
    let unexplored = ranges(&step.unexplored());
    if !unexplored.is_empty() {
        lines.push((Topic::Unfinished, format!("not explored: {unexplored}")));
    }
    lines
}

fn leaf_lines(leaf: Leaf, number: Spelling) -> Vec<(Topic, String)> {
    let table = leaf.formula().table();
    let mut shown: Vec<Var> = table.declared().collect();
    if shown.is_empty() {
        shown.extend(table.all());
    }
    let values = |ray: Model| {
        list(
            shown
                .iter()
                .map(|&var| format!("{} = {}", table.name(var), number(&ray[var]))),
        )
    };
    let mut lines = Vec::from_iter(
        leaf.ray()
            .map(|ray| (Topic::Solutions, format!("ray {}", values(ray)))),
    );
    let relations = list(
        leaf.relations(shown)
            .iter()
            .map(|equation| equation.text(number)),
    );
    let summary = match (leaf.parameter_count(), relations.is_empty()) {
        (0 | 1, false) => format!("leaf {relations}"),
        (count, true) => format!("leaf with {}", counted(count, "parameter", "parameters")),
        (count, false) => format!("leaf with {count} parameters: {relations}"),
    };
    lines.push((Topic::Solutions, summary));
    let atoms = list(leaf.atoms().iter().map(|atom| atom.text(number)));
    if !atoms.is_empty() {
        lines.push((
            Topic::Unfinished,
            format!("no finite range of quotients, so it keeps {atoms}"),
        ));
    }
    lines
}

impl Tree {
    /// One line on the system and its tree.
    fn summary(&self) -> String {
        let formula = &self.system.formula;
        let fragments = [
            (self.is_merge_absorptive(), "merge-absorptive"),
            (self.increasing, "increasing"),
        ];
        let fragments = fragments.into_iter().map(|(answer, name)| match answer {
            Some(true) => name.into(),
            Some(false) => format!("not {name}"),
            None => format!("not known to be {name}"),
        });
        let sizes = [
            counted(formula.variable_count(), "variable", "variables"),
            counted(formula.divisibility_count(), "atom", "atoms"),
            counted(self.leaves().count(), "leaf", "leaves"),
        ];
        format!("{}; {}", list(sizes), list(fragments))
    }

    /// Why the system is not merge-absorptive.
    fn obstacle(&self) -> Option<Line> {
        let Recognition::No(obstacle) = &self.recognition else {
            return None;
        };
        Some(Line::new(
            Topic::Quotients,
            format!("obstacle to merging: {obstacle}"),
        ))
    }

    fn picture_title(&self) -> Vec<Line> {
        let warning = self
            .warning()
            .map(|text| Line::new(Topic::Unfinished, text));
        let remarks = self
            .obstacle()
            .into_iter()
            .chain(warning)
            .flat_map(Line::wrapped);
        [Line::new(Topic::Atom, self.summary())]
            .into_iter()
            .chain(remarks)
            .collect()
    }

    fn warning(&self) -> Option<String> {
        self.stopped()
            .map(|reason| format!("incomplete, because {reason}"))
    }

    fn is_merge_absorptive(&self) -> Option<bool> {
        (!matches!(self.recognition, Recognition::Unknown(_))).then(|| self.recognition.is_yes())
    }
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(items).join(", ")
}

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
