//! The tree for programs.

use crate::normalize::tree::Body;
use crate::normalize::{Atom, Equation, Leaf, Merge, Node, Recognition, Tree};
use crate::{Int, Model};
use serde_json::{Map, Value, json};
use std::borrow::Cow;
use std::ops::RangeInclusive;

const VERSION: u32 = 1;

impl Tree {
    /// The whole tree as JSON, with every integer of the problem in full as a decimal string.
    ///
    /// The keys are `version`, `complete`, `stopped`, `merge_absorptive`, `merges`, `obstacle`,
    /// `increasing`, `leaves` and `nodes`.
    pub fn to_json(&self) -> String {
        let (merges, obstacle) = match &self.recognition {
            Recognition::Yes(merges) => (merges.iter().map(merge).collect(), Value::Null),
            Recognition::No(obstacle) => (Value::Null, obstacle.to_string().into()),
            Recognition::Unknown(_) => (Value::Null, Value::Null),
        };
        let fields = [
            ("version", json!(VERSION)),
            ("merge_absorptive", json!(self.is_merge_absorptive())),
            ("complete", json!(self.is_complete())),
            ("stopped", json!(self.stopped().map(ToString::to_string))),
            ("increasing", json!(self.increasing)),
            ("merges", merges),
            ("obstacle", obstacle),
        ];
        let fields: String = fields
            .map(|(key, value)| format!("  \"{key}\": {value},\n"))
            .concat();
        let (leaves, nodes) = (rows(self.leaves().map(leaf)), rows(self.all().map(node)));
        format!("{{\n{fields}  \"leaves\": {leaves},\n  \"nodes\": {nodes}\n}}\n")
    }
}

/// An array with one element a line.
fn rows(values: impl Iterator<Item = Value>) -> String {
    let rows: Vec<_> = values.map(|value| format!("\n    {value}")).collect();
    format!(
        "[{}{}]",
        rows.join(","),
        if rows.is_empty() { "" } else { "\n  " }
    )
}

fn node(node: Node) -> Value {
    let mut value = json!({
        "id": node.index,
        "parent": node.entry().parent,
        "quotient": node.quotient().map(Int::to_string),
        "equations": equations(node.equations()),
        "kind": match node.entry().body {
            Body::Step(_) => "step",
            Body::Leaf(_) => "leaf",
            Body::Refuted => "refuted",
            Body::Unexplored => "unexplored",
        },
    });
    if let Some(step) = node.step() {
        value["atom"] = atom(&step.atom());
        value["quotients"] = ranges(step.quotients());
        value["refuted"] = ranges(&step.refuted());
        value["unexplored"] = ranges(&step.unexplored());
        value["children"] = node.children().into();
        value["coefficient_bits"] = step.coefficient_bits().into();
    }
    value
}

fn leaf(leaf: Leaf) -> Value {
    let mut value = json!({
        "node": leaf.node.index,
        "parameters": leaf.parameter_count(),
        "equations": equations(leaf.equations()),
        "atoms": Value::from_iter(leaf.atoms().iter().map(atom)),
    });
    for (key, solution) in [("ray", leaf.ray()), ("point", leaf.point())] {
        if let Some(solution) = &solution {
            value[key] = by_name(Model::iter(solution));
        }
    }
    value
}

fn merge(merge: &Merge) -> Value {
    json!({"atom": atom(merge.atom()), "joins": merge.joins(), "vacuous": merge.is_vacuous()})
}

fn atom(atom: &Atom) -> Value {
    json!({"text": format!("{atom:#}"), "constraint": atom.constraint().index()})
}

fn equations(equations: Vec<Equation>) -> Value {
    let equation = |equation: &Equation| json!({"coefficients": by_name(equation.coefficients()), "constant": equation.constant().to_string()});
    equations.iter().map(equation).collect()
}

fn by_name<'a>(entries: impl Iterator<Item = (Cow<'a, str>, &'a Int)>) -> Value {
    let entries = entries.map(|(name, value)| (name.into_owned(), value.to_string().into()));
    Map::from_iter(entries).into()
}

fn ranges(ranges: &[RangeInclusive<Int>]) -> Value {
    let ends =
        |range: &RangeInclusive<Int>| json!([range.start().to_string(), range.end().to_string()]);
    ranges.iter().map(ends).collect()
}
