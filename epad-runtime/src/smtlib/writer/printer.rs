//! The text of a script. Generated files depend on every byte of it.

use super::{Encoding, Witness, Writer, unused};
use crate::formula::{BitOp, Node, Operation, Prop, Relation, Rounding, Sort, Term};
use crate::smtlib::spell;
use crate::{Formula, Int};
use std::fmt::{self, Write};

pub(super) fn script(writer: &Writer) -> String {
    let (formula, table) = (&writer.formula, writer.formula.table());
    let mut printer = Printer {
        formula,
        symbols: (table.all().map(|var| spell::symbol(&table.name(var)))).collect(),
        divides: unused(table, "divides".into()),
        spelled: vec![None; formula.nodes().len()],
        out: String::new(),
    };
    // Writing to a string cannot fail.
    let _ = printer.script(writer);
    printer.out
}

struct Printer<'a> {
    formula: &'a Formula,
    symbols: Vec<String>,
    divides: String,
    /// By node: the text that stands for it, where that is settled.
    spelled: Vec<Option<String>>,
    out: String,
}

impl Printer<'_> {
    fn script(&mut self, writer: &Writer) -> fmt::Result {
        let (formula, table) = (self.formula, self.formula.table());
        let is_linear = formula.divisibility_count() == 0;
        let logic = if is_linear && formula.is_epad() {
            "QF_LIA"
        } else {
            "QF_NIA"
        };
        writeln!(self.out, "(set-logic {logic})")?;
        if let Some(status) = writer.status {
            writeln!(self.out, "(set-info :status {status})")?;
        }
        if writer.encoding == Encoding::Mod && !is_linear {
            let (name, meaning) = (&self.divides, "(ite (= d 0) (= m 0) (= (mod m d) 0))");
            writeln!(
                self.out,
                "(define-fun {name} ((d Int) (m Int)) Bool {meaning})"
            )?;
        }
        for (var, symbol) in table.all().zip(&self.symbols) {
            let sort = spell::sort(table.sort(var) == Sort::Bool);
            writeln!(self.out, "(declare-const {symbol} {sort})")?;
        }
        let witnesses = writer.witnesses();
        for witness in &witnesses {
            for symbol in [&witness.quotient].into_iter().chain(&witness.remainder) {
                writeln!(self.out, "(declare-const {symbol} Int)")?;
            }
        }
        for (var, symbol) in table.all().zip(&self.symbols) {
            if let Some(least) = table.sort(var).least() {
                let relation = if least == 0 { "<=" } else { "<" };
                writeln!(self.out, "(assert ({relation} 0 {symbol}))")?;
            }
        }
        for witness in &witnesses {
            self.spell_as_product(witness)?;
        }
        self.name_shared_nodes()?;
        for assertion in formula.assertions() {
            self.out += "(assert ";
            self.prop(assertion.prop)?;
            self.out += ")\n";
        }
        writeln!(self.out, "(check-sat)")
    }

    fn spell_as_product(&mut self, witness: &Witness) -> fmt::Result {
        let (divisor, multiple) = (self.term(witness.divisor), self.term(witness.multiple));
        let product = format!("(* {} {divisor})", witness.quotient);
        let atom = match &witness.remainder {
            None => format!("(= {multiple} {product})"),
            Some(rest) => {
                let below = format!("(or (< {rest} {divisor}) (< {rest} (- {divisor})))");
                let in_range = format!("(and (<= 0 {rest}) {below})");
                writeln!(self.out, "(assert (= {multiple} (+ {product} {rest})))")?;
                writeln!(self.out, "(assert (or (= {divisor} 0) {in_range}))")?;
                format!("(= {rest} 0)")
            }
        };
        self.spelled[witness.prop.index()] = Some(atom);
        Ok(())
    }

    fn name_shared_nodes(&mut self) -> fmt::Result {
        let (formula, uses) = (self.formula, self.formula.uses());
        let shared = (0..uses.len()).filter(|&index| {
            uses[index] > 1 && !matches!(formula.nodes()[index], Node::Constant(_) | Node::Bool(_))
        });
        for (count, index) in shared.enumerate() {
            let name = unused(formula.table(), format!("p!{count}"));
            write!(self.out, "(define-fun {name} () Bool ")?;
            self.prop(Prop::new(index))?;
            self.out += ")\n";
            self.spelled[index] = Some(name);
        }
        Ok(())
    }

    fn term(&self, term: &Term) -> String {
        spell::term(term, |var| &self.symbols[var.index()])
    }

    fn prop(&mut self, root: Prop) -> fmt::Result {
        // `None` closes a parenthesis.
        let mut pending = vec![Some(root)];
        while let Some(next) = pending.pop() {
            let Some(prop) = next else {
                self.out.push(')');
                continue;
            };
            if prop != root {
                self.out.push(' ');
            }
            if let Some(text) = &self.spelled[prop.index()] {
                self.out += text;
                continue;
            }
            let node = self.formula.node(prop);
            let start = self.start_of(node);
            self.out.write_str(&start)?;
            if !node.children().is_empty() {
                pending.push(None);
                pending.extend(node.children().iter().rev().copied().map(Some));
            }
        }
        Ok(())
    }

    /// An operation outside EPAD. The names `a` and `b` are bound around a text that has no others.
    fn operation(&self, operation: &Operation) -> String {
        let operands: Vec<String> = operation.operands().map(|term| self.term(term)).collect();
        let body = match *operation {
            Operation::Quotient(rounding, ..) => {
                let quotient = match rounding {
                    Rounding::Euclid => "(div a b)",
                    Rounding::Zero => "(ite (< a 0) (- (div (- a) b)) (div a b))",
                    Rounding::Down => "(ite (< b 0) (div (- a) (- b)) (div a b))",
                    Rounding::Up => "(ite (< b 0) (div a b) (- (div (- a) b)))",
                };
                format!("(ite (= b 0) 0 {quotient})")
            }
            Operation::Bitwise(op, width, ..) => {
                let head = match op {
                    BitOp::And => "and",
                    BitOp::Or => "or",
                    BitOp::Xor => "xor",
                };
                let bits = (0..width as usize).map(Int::pow2).map(|weight| {
                    let [a, b] = ["a", "b"].map(|x| format!("(= (mod (div {x} {weight}) 2) 1)"));
                    format!(" (ite ({head} {a} {b}) {weight} 0)")
                });
                format!("(+ 0{})", bits.collect::<String>())
            }
            _ => return format!("(* {})", operands.join(" ")),
        };
        format!("(let ((a {}) (b {})) {body})", operands[0], operands[1])
    }

    /// A whole atom, or what comes before the operands of a connective.
    fn start_of(&self, node: &Node) -> String {
        let atom = |head: &str, left: &Term, right: &Term| {
            format!("({head} {} {})", self.term(left), self.term(right))
        };
        match node {
            Node::Constant(value) => value.to_string(),
            Node::Bool(var) => self.symbols[var.index()].clone(),
            Node::Compare(difference, relation) => {
                let head = match relation {
                    Relation::Equal => "=",
                    Relation::AtMost => "<=",
                    Relation::Less => "<",
                };
                let (left, right) = difference.sides();
                atom(head, &left, &right)
            }
            Node::Divides(divisor, multiple) => atom(&self.divides, divisor, multiple),
            Node::Apply(definition) => {
                let value = self.operation(&definition.operation);
                format!("(= {} {value})", self.symbols[definition.var.index()])
            }
            Node::Not(_) => "(not".into(),
            Node::And(_) => "(and".into(),
            Node::Or(_) => "(or".into(),
        }
    }
}
