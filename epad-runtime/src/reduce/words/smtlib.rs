//! Word equations in the SMT-LIB theory of strings.

use super::{Condition, Factor, WordEquations};
use crate::smtlib::spell;
use std::fmt::Write;

impl WordEquations {
    /// A script in the logic `QF_SLIA`, ending in `(check-sat)`.
    pub fn to_smtlib(&self) -> String {
        let symbols: Vec<String> = self.variables().map(spell::symbol).collect();
        let mut text = String::from("(set-logic QF_SLIA)\n");
        for symbol in &symbols {
            let _ = writeln!(text, "(declare-const {symbol} String)");
            let _ = writeln!(
                text,
                r#"(assert (str.in_re {symbol} (re.+ (re.range "a" "b"))))"#
            );
        }
        for &root in &self.required {
            text += "(assert";
            self.write_condition(root, &symbols, &mut text);
            text += ")\n";
        }
        text + "(check-sat)\n"
    }

    /// Writes a space and then the condition.
    fn write_condition(&self, root: usize, symbols: &[String], text: &mut String) {
        let lengths = |term| spell::term(term, |var| format!("(str.len {})", symbols[var.index()]));
        let side = |side: &[Factor; 2]| {
            let [left, right] = side.map(|factor| match factor {
                Factor::Letter(letter) => format!("\"{letter}\""),
                Factor::Word(var) => symbols[var.index()].clone(),
            });
            format!("(str.++ {left} {right})")
        };
        // `None` closes a connective.
        let mut pending = vec![Some(root)];
        while let Some(next) = pending.pop() {
            let Some(index) = next else {
                text.push(')');
                continue;
            };
            let mut connect = |operator, neutral, children: &[usize]| match children {
                [] => neutral,
                [only] => {
                    pending.push(Some(*only));
                    ""
                }
                _ => {
                    pending.push(None);
                    pending.extend(children.iter().rev().copied().map(Some));
                    operator
                }
            };
            let _ = match &self.conditions[index] {
                Condition::Zero(term) => write!(text, " (= {} 0)", lengths(term)),
                Condition::Positive(term) => write!(text, " (> {} 0)", lengths(term)),
                Condition::Equation(left, right) => {
                    write!(text, " (= {} {})", side(left), side(right))
                }
                Condition::All(all) => text.write_str(connect(" (and", " true", all)),
                Condition::Any(any) => text.write_str(connect(" (or", " false", any)),
            };
        }
    }
}
