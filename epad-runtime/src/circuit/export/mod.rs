//! A circuit as text for people and for Graphviz. `smtlib/circuit.rs` writes it for solvers.

use super::{Circuit, Gate, Op, Wire};
use crate::text::dot;
use std::fmt::Write;

impl Circuit {
    /// The signature, and then one gate a line, in an order in which they can be evaluated.
    ///
    /// ```
    /// # use epad_runtime::Circuit;
    /// let mut builder = Circuit::builder(8);
    /// let (x, three) = (builder.input("x", 4), builder.constant(3));
    /// let product = builder.mul(x, three);
    /// let half = builder.shr(product, 1);
    /// builder.output(half);
    /// let list = builder.finish()?.to_gate_list();
    /// assert_eq!(list, "<8>(x: word<4>)\nw1 = x * 3\nw2 = w1 >> 1\nout = w2\n");
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn to_gate_list(&self) -> String {
        let (names, mut list) = (self.wire_names(str::to_string), format!("{self}\n"));
        for (gate, own) in self.gates().iter().zip(&names) {
            if let Some(text) = spell(gate, |wire| &names[wire.index()]) {
                let _ = writeln!(list, "{own} = {text}");
            }
        }
        for (name, wire) in self.named_outputs() {
            let _ = writeln!(list, "{name} = {}", names[wire.index()]);
        }
        list
    }

    /// The circuit in the DOT language. A gate is labelled with its line of
    /// [`to_gate_list`](Self::to_gate_list).
    pub fn to_dot(&self) -> String {
        let names = self.wire_names(str::to_string);
        let title = dot::escape(&self.to_string());
        let mut text = format!("digraph circuit {{\n  label=\"{title}\";\n  labelloc=t;\n");
        text += "  node [shape=box, fontname=monospace];\n";
        let mut node = |id: String, label: &str, style: &str, operands: Vec<Wire>| {
            let _ = writeln!(text, "  {id} [label=\"{}\"{style}];", dot::escape(label));
            for wire in operands {
                if !matches!(self.gates()[wire.index()], Gate::Constant(_)) {
                    let _ = writeln!(text, "  n{} -> {id};", wire.index());
                }
            }
        };
        for (position, (gate, own)) in self.gates().iter().zip(&names).enumerate() {
            let id = format!("n{position}");
            match (gate, spell(gate, |wire| &names[wire.index()])) {
                (Gate::Input(_), _) => node(id, own, ", shape=ellipse", Vec::new()),
                (_, Some(text)) => node(
                    id,
                    &format!("{own} = {text}"),
                    "",
                    gate.operands().collect(),
                ),
                (_, None) => {}
            }
        }
        for (position, (name, wire)) in self.named_outputs().enumerate() {
            let label = format!("{name} = {}", names[wire.index()]);
            node(
                format!("o{position}"),
                &label,
                ", peripheries=2",
                vec![wire],
            );
        }
        text + "}\n"
    }

    /// By gate: an input's name as `spelled` gives it, a constant's digits, or a numbered name.
    pub(crate) fn wire_names(&self, spelled: impl Fn(&str) -> String) -> Vec<String> {
        let inputs: Vec<String> = self.inputs().map(|input| spelled(&input.0)).collect();
        let (stem, mut count) = (self.unused_stem("w"), 0);
        let name = |gate: &Gate| match gate {
            Gate::Input(position) => inputs[*position].clone(),
            Gate::Constant(value) => value.to_string(),
            _ => {
                count += 1;
                format!("{stem}{count}")
            }
        };
        self.gates().iter().map(name).collect()
    }

    /// `out`, or `out[0]`, `out[1]` and so on.
    pub(crate) fn named_outputs(&self) -> impl Iterator<Item = (String, Wire)> {
        let stem = self.unused_stem("out");
        (self.outputs().iter().enumerate()).map(move |(position, &wire)| {
            match self.output_count() {
                1 => (stem.clone(), wire),
                _ => (format!("{stem}[{position}]"), wire),
            }
        })
    }

    /// `stem`, with underscores until no input is named by it and a number or an index.
    fn unused_stem(&self, stem: &str) -> String {
        let is_numbering = |mark: char| mark.is_ascii_digit() || mark == '[' || mark == ']';
        let mut stem = stem.to_string();
        while (self.0.ports.iter()).any(|port| port.name.trim_end_matches(is_numbering) == stem) {
            stem.push('_');
        }
        stem
    }
}

/// A gate that computes, as `alc!` writes it.
fn spell<'a>(gate: &Gate, name: impl Fn(Wire) -> &'a str) -> Option<String> {
    let (op, a, b) = match gate {
        Gate::Input(_) | Gate::Constant(_) => return None,
        Gate::Not(a) => return Some(format!("!{}", name(*a))),
        Gate::Shl(a, offset) => (Op::Shl, name(*a), offset.to_string()),
        Gate::Shr(a, offset) => (Op::Shr, name(*a), offset.to_string()),
        Gate::RotateLeft(a, offset) => (Op::RotateLeft, name(*a), offset.to_string()),
        Gate::Binary(op, a, b) => (*op, name(*a), name(*b).to_string()),
    };
    let mark = match op {
        Op::RotateLeft => return Some(format!("{a}.rotate_left({b})")),
        Op::RotateRight => return Some(format!("{a}.rotate_right({b})")),
        Op::Add => "+",
        Op::Mul => "*",
        Op::Sub => "-",
        Op::Div => "/",
        Op::Rem => "%",
        Op::And => "&",
        Op::Or => "|",
        Op::Xor => "^",
        Op::Eq => "==",
        Op::Ne => "!=",
        Op::Lt => "<",
        Op::Le => "<=",
        Op::Shl => "<<",
        Op::Shr => ">>",
    };
    Some(format!("{a} {mark} {b}"))
}
