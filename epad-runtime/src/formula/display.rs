//! Formulas in the notation of `epad!`.

use super::{BitOp, Constraint, Formula, Node, Operation, Prop, Relation, Rounding, Term, Var};
use crate::Int;
use std::fmt::{self, Write};

/// A constraint in a message is cut off after this many bytes.
const MESSAGE_BYTES: usize = 400;

/// A term in a message shows this many levels of the definitions behind it.
const MESSAGE_DEPTH: usize = 4;

enum Piece {
    Text(&'static str),
    Prop(Prop),
}

struct Printer<'a> {
    formula: &'a Formula,
    number: fn(&Int) -> String,
    /// Connectives that are used more than once are printed once, under a name.
    named: Vec<bool>,
    byte_limit: usize,
}

impl Printer<'_> {
    fn term(&self, term: &Term) -> String {
        term.to_text(|var| self.formula.table().name(var), self.number)
    }

    fn comparison(&self, difference: &Term, operator: &str) -> String {
        let (left, right) = difference.sides();
        format!("{} {operator} {}", self.term(&left), self.term(&right))
    }

    fn operation(&self, operation: &Operation, term: &dyn Fn(&Term) -> String) -> String {
        let operand = |operand: &Term| enclosed(term(operand));
        let infix = |a, operator, b| format!("{} {operator} {}", operand(a), operand(b));
        let call = |name, a, b| format!("{name}({}, {})", term(a), term(b));
        match operation {
            Operation::Select(condition, a, b) => {
                let (condition, a, b) = (self.prop(*condition), term(a), term(b));
                format!("if {condition} {{ {a} }} else {{ {b} }}")
            }
            Operation::Gcd(a, b) => call("gcd", a, b),
            Operation::Product(a, b) => infix(a, "*", b),
            Operation::Quotient(Rounding::Zero, a, b) => infix(a, "/", b),
            Operation::Quotient(Rounding::Down, a, b) => call("div_floor", a, b),
            Operation::Quotient(Rounding::Up, a, b) => call("div_ceil", a, b),
            Operation::Quotient(Rounding::Euclid, a, b) => call("div_euclid", a, b),
            Operation::Remainder(Rounding::Zero, a, b) => infix(a, "%", b),
            Operation::Remainder(Rounding::Down, a, b) => call("rem_floor", a, b),
            Operation::Remainder(Rounding::Up, a, b) => call("rem_ceil", a, b),
            Operation::Remainder(Rounding::Euclid, a, b) => call("rem_euclid", a, b),
            Operation::Bitwise(BitOp::And, _, a, b) => infix(a, "&", b),
            Operation::Bitwise(BitOp::Or, _, a, b) => call("bitor", a, b),
            Operation::Bitwise(BitOp::Xor, _, a, b) => infix(a, "^", b),
        }
    }

    /// An operation with the definitions of its operands written out, down to some depth.
    fn expanded(&self, operation: &Operation, depth: usize) -> String {
        let name = |var: Var| match self.formula.definitions().find(|found| found.var == var) {
            Some(inner) if depth > 0 || self.guarded(&inner.operation).is_some() => {
                match self.expanded(&inner.operation, depth.saturating_sub(1)) {
                    call if is_enclosed(&call) || !call.contains(' ') => call,
                    infix => format!("({infix})"),
                }
            }
            Some(_) => "...".into(),
            None => self.formula.table().name(var).into(),
        };
        let term = |term: &Term| match term.summands().len() {
            0..=4 => term.to_text(name, self.number),
            _ => "...".into(),
        };
        let exponent = |by: &Term| by.as_constant().and_then(Int::exact_log2);
        match (self.guarded(operation), operation) {
            (Some(argument), _) if depth > 0 => term(argument),
            (Some(argument), _) => match argument.as_var() {
                Some(var) if self.formula.definitions().all(|found| found.var != var) => name(var),
                _ => "...".into(),
            },
            (_, Operation::Quotient(Rounding::Down, a, by)) if exponent(by).is_some() => {
                format!("{} >> {}", enclosed(term(a)), by.constant().bit_len() - 1)
            }
            (_, Operation::Remainder(Rounding::Euclid, a, by)) if exponent(by).is_some() => {
                let bits = by.constant().bit_len() - 1;
                format!("{} mod 2**{bits}", enclosed(term(a)))
            }
            _ => self.operation(operation, &term),
        }
    }

    /// The only case of a choice whose condition is required, as for the argument of a circuit.
    fn guarded<'a>(&self, operation: &'a Operation) -> Option<&'a Term> {
        let Operation::Select(condition, then, _) = operation else {
            return None;
        };
        let mut required = self.formula.assertions().iter();
        required.any(|it| it.prop == *condition).then_some(then)
    }

    fn prop(&self, root: Prop) -> String {
        let mut text = String::new();
        let mut pending = vec![Piece::Prop(root)];
        while let Some(piece) = pending.pop() {
            match piece {
                _ if text.len() > self.byte_limit => return text + " ...",
                Piece::Text(piece) => text += piece,
                Piece::Prop(prop)
                    if prop != root && self.named.get(prop.index()) == Some(&true) =>
                {
                    let _ = write!(text, "${}", prop.index());
                }
                Piece::Prop(prop) => text += &self.open(prop, prop != root, &mut pending),
            }
        }
        text
    }

    /// The start of a proposition's text. The rest goes on the stack.
    fn open(&self, prop: Prop, nested: bool, pending: &mut Vec<Piece>) -> String {
        match self.formula.node(prop) {
            Node::Constant(value) => value.to_string(),
            Node::Bool(var) => self.formula.table().name(*var).into(),
            Node::Compare(term, Relation::Equal) => self.comparison(term, "=="),
            Node::Compare(term, Relation::AtMost) => self.comparison(term, "<="),
            Node::Compare(term, Relation::Less) => self.comparison(term, "<"),
            Node::Divides(divisor, multiple) => {
                format!("{} | {}", self.term(divisor), self.term(multiple))
            }
            Node::Apply(definition) => format!(
                "{} == {}",
                self.formula.table().name(definition.var),
                self.operation(&definition.operation, &|term| self.term(term))
            ),
            Node::Not(inner) => match self.formula.node(*inner) {
                Node::Compare(term, Relation::Equal) => self.comparison(term, "!="),
                Node::Compare(..) | Node::Divides(..) | Node::Apply(_) => {
                    pending.extend([Piece::Text(")"), Piece::Prop(*inner)]);
                    "!(".into()
                }
                _ => {
                    pending.push(Piece::Prop(*inner));
                    "!".into()
                }
            },
            node @ (Node::And(props) | Node::Or(props)) => {
                let connective = if matches!(node, Node::And(_)) {
                    " && "
                } else {
                    " || "
                };
                pending.push(Piece::Text(if nested { ")" } else { "" }));
                pending.extend(
                    props
                        .iter()
                        .rev()
                        .flat_map(|&prop| [Piece::Prop(prop), Piece::Text(connective)]),
                );
                pending.pop();
                if nested { "(" } else { "" }.into()
            }
        }
    }
}

/// An operand, in parentheses if it needs them.
fn enclosed(text: String) -> String {
    match text.contains([' ', '*', '-']) && !is_enclosed(&text) {
        true => format!("({text})"),
        false => text,
    }
}

/// Whether the text is one pair of parentheses with its contents, after a function's name or not.
fn is_enclosed(text: &str) -> bool {
    let text = text.trim_start_matches(|c: char| c.is_ascii_lowercase() || c == '_');
    let mut depth = 0;
    let closing = text.bytes().position(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    });
    text.starts_with('(') && closing == Some(text.len() - 1)
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = self.table();
        let vars: Vec<_> = table.all().collect();
        for group in vars
            .chunk_by(|a, b| table.sort(*a) == table.sort(*b))
            .flat_map(|group| group.chunks(8))
        {
            let names: Vec<_> = group.iter().map(|&var| table.name(var)).collect();
            writeln!(f, "exists {}: {};", names.join(", "), table.sort(group[0]))?;
        }
        let shared = |(node, uses): (&Node, u32)| uses > 1 && node.children().len() > 1;
        let named = self.nodes().iter().zip(self.uses()).map(shared).collect();
        let printer = Printer {
            formula: self,
            number: Int::to_string,
            named,
            byte_limit: usize::MAX,
        };
        for index in (0..self.nodes().len()).filter(|&index| printer.named[index]) {
            writeln!(f, "let ${index} = {};", printer.prop(Prop::new(index)))?;
        }
        self.assertions()
            .iter()
            .try_for_each(|assertion| writeln!(f, "{};", printer.prop(assertion.prop)))
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Formula {
    /// A proposition for a message, with long numbers and long text shortened.
    pub(crate) fn describe(&self, prop: Prop) -> String {
        self.brief_printer().prop(prop)
    }

    /// An operation for a message, in backquotes and in terms of the author's variables.
    pub(crate) fn describe_operation(&self, operation: &Operation) -> String {
        let printer = self.brief_printer();
        let mut texts = (0..=MESSAGE_DEPTH)
            .rev()
            .map(|depth| printer.expanded(operation, depth));
        let text = texts.find(|text| text.len() <= MESSAGE_BYTES);
        format!(
            "`{}`",
            text.unwrap_or_else(|| printer.expanded(operation, 0))
        )
    }

    fn brief_printer(&self) -> Printer<'_> {
        Printer {
            formula: self,
            number: Int::brief,
            named: Vec::new(),
            byte_limit: MESSAGE_BYTES,
        }
    }
}

impl fmt::Display for Constraint<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.source().text() {
            "" => f.write_str(
                &self
                    .formula
                    .describe(self.formula.assertions()[self.index].prop),
            ),
            text => f.write_str(text),
        }
    }
}

impl fmt::Debug for Constraint<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{self}", self.source().prefix())
    }
}
