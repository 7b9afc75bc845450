//! Automata as drawings.

use super::Automaton;
use crate::text::dot;
use std::fmt::Write;

impl Automaton {
    /// The automaton for Graphviz. An arrow marks the initial state, and a double ring the target.
    pub fn to_dot(&self) -> String {
        let mut text = String::from("digraph automaton {\n  rankdir=LR;\n  start [shape=point];\n");
        for (index, name) in self.states().enumerate() {
            let rings = if index == self.target { 2 } else { 1 };
            let _ = writeln!(
                text,
                "  s{index} [label={}, peripheries={rings}];",
                label(name)
            );
        }
        let _ = writeln!(text, "  start -> s{};", self.initial);
        for edge in &self.edges {
            let action = label(&self.action(edge).to_string());
            let _ = writeln!(text, "  s{} -> s{} [label={action}];", edge.from, edge.to);
        }
        text + "}\n"
    }
}

/// A control character shows as its Rust escape.
fn label(text: &str) -> String {
    let mut visible = String::new();
    for character in text.chars() {
        if character.is_control() {
            visible.extend(character.escape_default());
        } else {
            visible.push(character);
        }
    }
    format!("\"{}\"", dot::escape(&visible))
}
