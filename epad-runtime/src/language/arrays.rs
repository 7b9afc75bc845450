//! Arrays, tuples and ranges.

use super::value::{NoValue, Outcome, Range, Value, check_depth, mistake};
use super::{Assembler, Cell, Form, Op};
use crate::circuit::messages::out_of_range;
use crate::{ErrorKind, Int};
use std::rc::Rc;

fn range(start: Int, step: Int, count: Int) -> Outcome {
    Ok(Value::Range(Rc::new(Range {
        start,
        step,
        count: count.max(Int::ZERO),
    })))
}

impl Assembler<'_> {
    pub(super) fn list_operation(&mut self, op: Op, operands: Vec<Value>) -> Outcome {
        match (op, &operands[..]) {
            (Op::Range | Op::RangeInclusive, [start, end]) => {
                let (start, end) = (start.number()?, end.number()?);
                range(
                    start.clone(),
                    Int::ONE,
                    end - start + i64::from(op == Op::RangeInclusive),
                )
            }
            (Op::Repeat, [item, length]) => {
                Value::list("", vec![item.clone(); self.length(length)?])
            }
            (Op::Index, [array, Value::Range(slice)]) => {
                let count = self.session.spend_rounds(&slice.count)?;
                let items = (0..count)
                    .map(|position| self.index(array, &Value::Number(slice.item(position))));
                Value::list("", items.collect::<Outcome<_>>()?)
            }
            (Op::Index, [array, index]) => self.index(array, index),
            (Op::Len, [Value::Range(range)]) => Ok(Value::Number(range.count.clone())),
            (Op::Len, [Value::List(list)]) => Ok(Value::Number(list.items.len().into())),
            (Op::Len, [array]) => Ok(Value::Number(self.array(array)?.len().into())),
            (Op::Rev, [Value::Range(old)]) => {
                range(old.item(&old.count - 1), -&old.step, old.count.clone())
            }
            (Op::Rev, [array]) => Value::list("", self.array(array)?.into_iter().rev().collect()),
            (Op::StepBy, [items, step]) => match (items, step.number()?) {
                (_, step) if !step.is_positive() => Err(mistake(
                    ErrorKind::Argument,
                    format!("the step is {}, but it must be at least 1", step.brief()),
                )),
                (Value::Range(old), step) => range(
                    old.start.clone(),
                    &old.step * step,
                    old.count.div_ceil(step),
                ),
                _ => Err(items.is_not("a range")),
            },
            (Op::Loop, _) if self.speculation_depth > 0 => Err(NoValue::Unknown),
            (Op::Loop, [items @ Value::Range(range)]) => Ok(Value::Iterator(
                Rc::new(items.clone()),
                self.session.spend_rounds(&range.count)?,
                0,
            )),
            (Op::Loop, [array]) => {
                let items = self.array(array)?;
                let length = self.session.spend_rounds(&items.len().into())?;
                Ok(Value::Iterator(Rc::new(Value::list("", items)?), length, 0))
            }
            (Op::List, _) => Value::list("", operands),
            _ => {
                let mut singles = Vec::new();
                for operand in operands {
                    self.flatten(operand, &mut singles)?;
                }
                match self.form {
                    Form::Circuit => self.fold_wires(op, singles),
                    Form::Gadget => self.fold_formulas(op, singles),
                }
            }
        }
    }

    /// The length of a new array, which is spent.
    pub(super) fn length(&mut self, length: &Value) -> Outcome<usize> {
        match length.number()? {
            length if length.is_negative() => Err(mistake(
                ErrorKind::Argument,
                format!("an array cannot have {} elements", length.brief()),
            )),
            length => Ok(self.session.spend_rounds(length)?),
        }
    }

    pub(super) fn push(&mut self, list: Cell, item: Cell) -> Outcome {
        let item = self.value(item);
        match &mut self.cells[list as usize] {
            Value::List(list) if self.speculation_depth == 0 => {
                check_depth(item.depth() + 1)?;
                let list = Rc::make_mut(list);
                list.depth = list.depth.max(item.depth() + 1);
                list.items.push(item);
            }
            other => *other = Value::Unknown,
        }
        Ok(Value::Truth(true))
    }

    fn index(&mut self, array: &Value, index: &Value) -> Outcome {
        let mut index = index.clone();
        if self.form == Form::Gadget {
            self.look_through(&mut index);
        }
        match (array, &index) {
            (
                Value::List(_) | Value::Place(_),
                Value::Wire(_) | Value::Term(..) | Value::Place(_),
            ) => {
                let items = self.array(array)?;
                self.read_at(&items, &index)
            }
            (_, Value::Opaque(_)) => Err(NoValue::Unknown),
            (Value::Place(place), _) => {
                let element = index.number().and_then(|index| self.element(*place, index));
                // This may have been where the element is defined.
                element
                    .inspect_err(|_| self.places[*place].is_indeterminate = true)
                    .map(Value::Place)
            }
            (Value::Opaque(_), _) => Err(NoValue::Unknown),
            (Value::Unsized(item), _) => Ok(Value::Opaque(item.clone())),
            (Value::List(list), Value::Unknown) => match list.items.first() {
                Some(first) if !list.name.is_empty() => Ok(Value::Opaque(Rc::new(first.clone()))),
                _ => Err(NoValue::Unknown),
            },
            (Value::List(list), _) => {
                let index = index.number()?;
                let item = index.to_usize().and_then(|index| list.items.get(index));
                item.cloned().ok_or_else(|| {
                    mistake(
                        ErrorKind::Name,
                        out_of_range(&list.name, index, list.items.len()),
                    )
                })
            }
            _ => Err(array.is_not("an array")),
        }
    }

    /// The items of an array, a tuple or a range, or `None` for a single value.
    pub(super) fn items(&mut self, value: &Value) -> Outcome<Option<Vec<Value>>> {
        let items = match value {
            Value::Unknown | Value::Opaque(_) | Value::Unsized(_) => return Err(NoValue::Unknown),
            Value::List(list) => Some(list.items.clone()),
            Value::Range(range) => {
                let count = self.session.spend_rounds(&range.count)?;
                Some(
                    (0..count)
                        .map(|position| Value::Number(range.item(position)))
                        .collect(),
                )
            }
            Value::Place(place) => self.elements(*place)?,
            _ => None,
        };
        self.session.spend(items.as_ref().map_or(0, Vec::len))?;
        Ok(items)
    }

    fn array(&mut self, value: &Value) -> Outcome<Vec<Value>> {
        self.items(value)?.ok_or_else(|| match value {
            Value::Place(place) => self.places[*place].no_array(),
            _ => value.is_not("an array or a range"),
        })
    }

    /// Appends all single values inside `value`.
    pub(super) fn flatten(&mut self, value: Value, singles: &mut Vec<Value>) -> Outcome<()> {
        match self.items(&value)? {
            Some(items) => items
                .into_iter()
                .try_for_each(|item| self.flatten(item, singles)),
            None => {
                singles.push(value);
                Ok(())
            }
        }
    }
}
