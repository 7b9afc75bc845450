//! Formulas in the notation of `epad!`.

use super::{Constraint, Formula, Node, Prop, Relation, Term};
use crate::Int;
use std::fmt::{self, Write};

/// A constraint in a message is cut off after this many bytes.
const MESSAGE_BYTES: usize = 400;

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
            Node::Not(inner) => match self.formula.node(*inner) {
                Node::Compare(term, Relation::Equal) => self.comparison(term, "!="),
                Node::Compare(..) | Node::Divides(..) => {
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
        Printer {
            formula: self,
            number: Int::brief,
            named: Vec::new(),
            byte_limit: MESSAGE_BYTES,
        }
        .prop(prop)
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
