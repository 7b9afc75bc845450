//! Types, variables and the statements that have no value.

use super::value::{NoValue, Outcome, Reads, Type, Value, known, mistake};
use super::{Assembler, Cell, Op};
use crate::formula::{Prop, Sort, Term};
use crate::{ErrorKind, Int};
use std::rc::Rc;

fn as_type(value: &Value) -> Outcome<Type> {
    match value {
        Value::Type(found) => Ok(found.clone()),
        _ => Err(NoValue::Unknown),
    }
}

impl Assembler<'_> {
    pub(super) fn make_type(&mut self, op: Op, operands: &[Value]) -> Outcome<Type> {
        Ok(match (op, operands) {
            (Op::Word, [bits]) => Type::Word(known(bits.number())?.cloned()),
            (Op::Word, _) => match &self.width {
                Some(width) => Type::Word(known(width.number())?.cloned()),
                None => Type::Any,
            },
            (Op::Int, _) => Type::Sort(Sort::Int),
            (Op::Nat, _) => Type::Sort(Sort::Nat),
            (Op::Pos, _) => Type::Sort(Sort::Pos),
            (Op::Bool, _) => Type::Sort(Sort::Bool),
            (Op::Array, [element, length]) => {
                Type::Array(Rc::new(as_type(element)?), known(self.length(length))?)
            }
            _ => Type::Tuple(operands.iter().map(as_type).collect::<Outcome<_>>()?),
        })
    }

    /// An input of a circuit, or a parameter or a variable of a gadget.
    pub(super) fn variable(&mut self, op: Op, ascribed: &Value) -> Outcome {
        let (name, ascribed) = (self.text(), as_type(ascribed)?);
        if op == Op::Input {
            self.inputs.push(ascribed.clone());
        }
        let (mut single, mut lengths) = (&ascribed, Vec::new());
        while let Type::Array(element, length) = single {
            lengths.push(*length);
            single = element;
        }
        let lengths: Option<Vec<usize>> = lengths.into_iter().collect();
        let count = lengths
            .as_ref()
            .map(|lengths| lengths.iter().product::<Int>());
        // Each length was spent with its type, and their product was not.
        if let (Some([_, _, ..]), Some(count)) = (lengths.as_deref(), &count) {
            self.session.spend_rounds(count)?;
        }
        self.session.spend(
            count
                .as_ref()
                .and_then(|count| count.to_usize())
                .unwrap_or(0),
        )?;
        let (singles, stand_in) = match (single, lengths) {
            (Type::Word(Some(bits)), Some(lengths)) => {
                let wires = match count.filter(|_| !lengths.is_empty()) {
                    Some(count) => self.circuit.input_array(&name, bits, count),
                    None => vec![self.circuit.input(&name, bits)],
                };
                (wires.into_iter().map(Value::Wire).collect(), Value::Unknown)
            }
            (Type::Word(_), _) => (Vec::new(), Value::Wire(self.circuit.unknown(&[]))),
            (Type::Sort(sort), Some(lengths)) => (
                self.formula_variables(op, &name, *sort, &lengths),
                Value::Unknown,
            ),
            (Type::Sort(Sort::Bool), None) => (Vec::new(), Value::Prop(Prop::TRUE, Reads::new())),
            (Type::Sort(_), None) => (Vec::new(), Value::Term(Term::default(), Reads::new())),
            (Type::Any, _) => {
                return Err(mistake(
                    ErrorKind::Width,
                    format!("`{name}` needs a size, as in `word<8>`, since the width is `auto`"),
                ));
            }
            _ => {
                return Err(mistake(
                    ErrorKind::Argument,
                    format!("`{name}` cannot be a tuple"),
                ));
            }
        };
        let mut singles = singles.into_iter();
        ascribed.arrange(&name, &mut || {
            singles.next().unwrap_or_else(|| stand_in.clone())
        })
    }

    pub(super) fn statement(&mut self, op: Op, cells: &[Cell]) -> Outcome<()> {
        match (op, &self.values(cells)[..]) {
            (Op::Where, [condition, ..]) => return self.condition(condition, &cells[1..]),
            (Op::Start, width) => return self.start(width.first()),
            (Op::Exact, _) => _ = self.circuit.exact(),
            (Op::AllowOvershift, _) => _ = self.circuit.allow_overshift(),
            (Op::Nonlinear, _) => self.is_nonlinear = true,
            (Op::EndIf, _) => _ = self.guards.pop(),
            (Op::Contract, _) => return self.start_contract(),
            (Op::Ascribe, [target, ascribed]) => return self.ascribe(target, as_type(ascribed)?),
            (Op::Define, [target, value]) => return self.define(target, value),
            (Op::Output, [value]) => self.output = self.outputs(value)?,
            (Op::Require, [value]) => {
                let prop = self.prop(value)?;
                self.require_here(prop);
            }
            (op, operands) => return self.claim(op, operands),
        }
        Ok(())
    }

    fn condition(&mut self, condition: &Value, shown: &[Cell]) -> Outcome<()> {
        match condition {
            Value::Truth(true) => return Ok(()),
            Value::Truth(false) => self.is_halted = true,
            other => return Err(other.is_not("a comparison of constants")),
        }
        let values = shown.iter().filter_map(|&cell| {
            Some((
                self.sources[cell as usize].text(),
                self.number(cell)?.brief(),
            ))
        });
        let values: Vec<String> = values
            .filter(|(text, value)| text != value)
            .map(|(text, value)| format!("`{text}` is {value}"))
            .collect();
        let (condition, colon) = (self.text(), if values.is_empty() { "" } else { ": " });
        let message = format!(
            "the condition `{condition}` does not hold{colon}{}",
            values.join(" and ")
        );
        Err(mistake(ErrorKind::Argument, message))
    }
}
