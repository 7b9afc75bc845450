//! The tree for Graphviz.

use crate::normalize::Tree;
use crate::text::dot;

impl Tree {
    /// The tree in the DOT language, with long numbers shortened to their bit length.
    pub fn to_dot(&self) -> String {
        let title = label(self.picture_title().into_iter().map(|line| line.text));
        let mut dot = format!("digraph normalization {{\n  label={title};\n  labelloc=t;\n");
        dot += "  node [shape=box, style=rounded, fontname=monospace];\n";
        for node in self.all() {
            let text = label(node.picture_lines().into_iter().map(|line| line.text));
            let frame = if node.leaf().is_some() {
                ", peripheries=2"
            } else {
                ""
            };
            dot += &format!("  n{} [label={text}{frame}];\n", node.index);
            if let Some(parent) = node.parent() {
                dot += &format!("  n{} -> n{};\n", parent.index, node.index);
            }
        }
        dot + "}\n"
    }
}

/// Each line is set flush left.
fn label(lines: impl Iterator<Item = String>) -> String {
    let text: String = lines.map(|line| dot::escape(&line) + "\\l").collect();
    format!("\"{text}\"")
}
