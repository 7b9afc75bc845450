//! A circuit in SMT-LIB's logic of bit vectors, whose operations mean what the gates mean.

use super::spell;
use crate::circuit::{Circuit, Gate, Op, Wire};
use std::fmt::Write;

/// With all names that start with `bv`, the symbols that this logic adds.
const TAKEN: [&str; 8] = [
    "BitVec",
    "concat",
    "extract",
    "repeat",
    "rotate_left",
    "rotate_right",
    "sign_extend",
    "zero_extend",
];

/// A name that is taken gets a last `#`, as in [`spell::symbol`].
fn symbol(name: &str) -> String {
    let symbol = spell::symbol(name);
    match (name.starts_with("bv") || TAKEN.contains(&name)) && !symbol.starts_with('|') {
        true => format!("|{symbol}#|"),
        false => symbol,
    }
}

impl Circuit {
    /// The circuit in SMT-LIB's `QF_BV`. The script declares the inputs, each as wide as its word,
    /// and defines `out`, or `|out[0]|`, `|out[1]|` and so on. Append a question about them.
    ///
    /// ```
    /// # use epad_runtime::Circuit;
    /// let mut builder = Circuit::builder(8);
    /// let x = builder.input("x", 8);
    /// let square = builder.mul(x, x);
    /// builder.output(square);
    /// let script = builder.finish()?.to_smtlib() + "(assert (= out #x11))\n(check-sat)\n";
    /// assert!(script.contains("(define-fun w1 () (_ BitVec 8) (bvmul x x))"));
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn to_smtlib(&self) -> String {
        let (width, names) = (self.width(), self.wire_names(symbol));
        let constant = |value: &dyn std::fmt::Display| format!("(_ bv{value} {width})");
        let lengths: Vec<_> = self.inputs().map(|input| input.1).collect();
        let word = |wire: Wire| match (&self.gates()[wire.index()], &names[wire.index()]) {
            (Gate::Constant(value), _) => constant(value),
            (Gate::Input(input), name) if lengths[*input] != width => {
                format!("((_ zero_extend {}) {name})", width - lengths[*input])
            }
            (_, name) => name.clone(),
        };
        let mut script = String::from("(set-logic QF_BV)\n");
        for (gate, name) in self.gates().iter().zip(&names) {
            let value = match gate {
                Gate::Constant(_) => continue,
                Gate::Input(input) => {
                    let _ = writeln!(
                        script,
                        "(declare-const {name} (_ BitVec {}))",
                        lengths[*input]
                    );
                    continue;
                }
                Gate::Not(a) => format!("(bvnot {})", word(*a)),
                Gate::Shl(a, offset) => format!("(bvshl {} {})", word(*a), constant(offset)),
                Gate::Shr(a, offset) => format!("(bvlshr {} {})", word(*a), constant(offset)),
                Gate::RotateLeft(a, offset) => format!("((_ rotate_left {offset}) {})", word(*a)),
                Gate::Binary(op, a, b) => binary(
                    *op,
                    &word(*a),
                    &word(*b),
                    [&0 as _, &1 as _, width as _].map(constant),
                ),
            };
            let _ = writeln!(script, "(define-fun {name} () (_ BitVec {width}) {value})");
        }
        for (name, wire) in self.named_outputs() {
            let (name, value) = (symbol(&name), word(wire));
            let _ = writeln!(script, "(define-fun {name} () (_ BitVec {width}) {value})");
        }
        script
    }
}

fn binary(op: Op, a: &str, b: &str, [zero, one, width]: [String; 3]) -> String {
    let plain = |name: &str| format!("({name} {a} {b})");
    let test = |name: &str| format!("(ite ({name} {a} {b}) {one} {zero})");
    let rotation = |forth: &str, back: &str| {
        let offset = format!("(bvurem {b} {width})");
        format!("(bvor ({forth} {a} {offset}) ({back} {a} (bvsub {width} {offset})))")
    };
    match op {
        Op::Add => plain("bvadd"),
        Op::Mul => plain("bvmul"),
        Op::Sub => plain("bvsub"),
        Op::Div => plain("bvudiv"),
        Op::Rem => plain("bvurem"),
        Op::And => plain("bvand"),
        Op::Or => plain("bvor"),
        Op::Xor => plain("bvxor"),
        Op::Shl => plain("bvshl"),
        Op::Shr => plain("bvlshr"),
        Op::Eq => test("="),
        Op::Ne => test("distinct"),
        Op::Lt => test("bvult"),
        Op::Le => test("bvule"),
        Op::RotateLeft => rotation("bvshl", "bvlshr"),
        Op::RotateRight => rotation("bvlshr", "bvshl"),
    }
}
