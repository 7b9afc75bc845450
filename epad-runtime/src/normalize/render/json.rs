//! The tree for programs.

use crate::normalize::tree::Body;
use crate::normalize::{Atom, Equation, Leaf, Merge, Node, Recognition, Tree};
use crate::text::json::Json;
use crate::{Int, Model};
use std::borrow::Cow;
use std::ops::RangeInclusive;

const VERSION: u32 = 1;

impl Tree {
    /// The whole tree as JSON, with every integer of the problem in full as a decimal string.
    ///
    /// The keys are `version`, `complete`, `stopped`, `merge_absorptive`, `merges`, `obstacle`,
    /// `increasing`, `leaves` and `nodes`.
    ///
    /// ```
    /// # use epad_runtime::{Formula, formula::Sort};
    /// // The formula is `x | y; y <= 2 * x`, for positive x and y.
    /// # let mut b = Formula::builder();
    /// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
    /// # for atom in [b.divides(x, y), b.le(y, 2 * x)] { b.require(atom); }
    /// # let formula = b.finish()?;
    /// let json: serde_json::Value = serde_json::from_str(&formula.normalize()?.to_json()).unwrap();
    /// assert_eq!(json["leaves"][1]["ray"]["y"], "2");
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn to_json(&self) -> String {
        let (merges, obstacle) = match &self.recognition {
            Recognition::Yes(merges) => (Some(Json::array(merges.iter().map(merge))), None),
            Recognition::No(obstacle) => (None, Some(obstacle.to_string())),
            Recognition::Unknown(_) => (None, None),
        };
        let fields = [
            ("version", VERSION.into()),
            ("merge_absorptive", self.is_merge_absorptive().into()),
            ("complete", self.is_complete().into()),
            ("stopped", self.stopped().map(ToString::to_string).into()),
            ("increasing", self.increasing.into()),
            ("merges", merges.into()),
            ("obstacle", obstacle.into()),
        ];
        let fields = Json::fields(&fields, ": ", ",\n  ");
        let (leaves, nodes) = (rows(self.leaves().map(leaf)), rows(self.all().map(node)));
        format!("{{\n  {fields},\n  \"leaves\": {leaves},\n  \"nodes\": {nodes}\n}}\n")
    }
}

/// An array with one element a line.
fn rows(values: impl Iterator<Item = Json>) -> String {
    let rows: Vec<_> = values.map(|value| format!("\n    {value}")).collect();
    let end = if rows.is_empty() { "" } else { "\n  " };
    format!("[{}{end}]", rows.join(","))
}

fn node(node: Node) -> Json {
    let kind = match node.entry().body {
        Body::Step(_) => "step",
        Body::Leaf(_) => "leaf",
        Body::Refuted => "refuted",
        Body::Unexplored => "unexplored",
    };
    let mut fields = vec![
        ("id", node.index.into()),
        ("parent", node.entry().parent.into()),
        ("kind", kind.into()),
        ("quotient", node.quotient().into()),
        ("equations", equations(node.equations())),
    ];
    if let Some(step) = node.step() {
        fields.extend([
            ("atom", atom(&step.atom())),
            ("quotients", ranges(step.quotients())),
            ("refuted", ranges(&step.refuted())),
            ("unexplored", ranges(&step.unexplored())),
            ("children", Json::array(node.children().iter().copied())),
            ("coefficient_bits", step.coefficient_bits().into()),
        ]);
    }
    Json::object(&fields)
}

fn leaf(leaf: Leaf) -> Json {
    let mut fields = vec![
        ("node", leaf.node.index.into()),
        ("parameters", leaf.parameter_count().into()),
        ("equations", equations(leaf.equations())),
        ("atoms", Json::array(leaf.atoms().iter().map(atom))),
    ];
    for (key, solution) in [("ray", leaf.ray()), ("point", leaf.point())] {
        if let Some(solution) = &solution {
            fields.push((key, by_name(Model::iter(solution).collect())));
        }
    }
    Json::object(&fields)
}

fn merge(merge: &Merge) -> Json {
    Json::object(&[
        ("atom", atom(merge.atom())),
        (
            "joins",
            Json::array(merge.joins().iter().map(|name| name.to_string())),
        ),
        ("vacuous", merge.is_vacuous().into()),
    ])
}

fn atom(atom: &Atom) -> Json {
    Json::object(&[
        ("text", format!("{atom:#}").into()),
        ("constraint", atom.constraint().index().into()),
    ])
}

fn equations(equations: Vec<Equation>) -> Json {
    Json::array(equations.iter().map(|equation| {
        Json::object(&[
            ("coefficients", by_name(equation.coefficients().collect())),
            ("constant", equation.constant().into()),
        ])
    }))
}

fn by_name(entries: Vec<(Cow<str>, &Int)>) -> Json {
    let fields: Vec<_> = entries
        .iter()
        .map(|(name, value)| (&**name, Json::from(*value)))
        .collect();
    Json::object(&fields)
}

fn ranges(ranges: &[RangeInclusive<Int>]) -> Json {
    Json::array(
        ranges
            .iter()
            .map(|range| Json::array([range.start(), range.end()])),
    )
}
