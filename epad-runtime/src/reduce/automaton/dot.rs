//! Automata as drawings.

use super::Automaton;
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

/// Graphviz reads escapes after a backslash, and entities after an ampersand.
fn label(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            '&' => quoted += "&amp;",
            _ if character.is_control() => {
                quoted.extend(['\\'].into_iter().chain(character.escape_default()))
            }
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}
