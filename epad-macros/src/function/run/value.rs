//! The values of a symbolic execution.

use crate::function::types::{Type, Word};
use epad_runtime::__private::function::{Builder, Number, Range, Truth};
use epad_runtime::Int;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Int(Number, Word),
    Bool(Truth),
    /// A tuple, an array or a struct.
    List(Rc<Vec<Value>>),
    /// Whether it is `Some`, and the payload, which means something only where it is.
    Option(Truth, Option<Rc<Value>>),
    /// A variable that may not be initialized. It must not be read.
    Unset,
}

impl Value {
    pub fn constant(value: impl Into<Int>, word: Word) -> Value {
        Value::Int(Number::constant(value), word)
    }

    pub fn list(parts: impl IntoIterator<Item = Value>) -> Value {
        Value::List(Rc::new(parts.into_iter().collect()))
    }

    pub fn unit() -> Value {
        Value::list([])
    }

    pub fn none() -> Value {
        Value::Option(Truth::FALSE, None)
    }

    pub fn optional(is_some: Truth, payload: Value) -> Value {
        Value::Option(is_some, (is_some != Truth::FALSE).then(|| payload.into()))
    }

    pub fn is_constant(&self) -> bool {
        match self {
            Value::Int(number, _) => number.as_constant().is_some(),
            Value::Bool(truth) => truth.as_constant().is_some(),
            Value::List(parts) => parts.iter().all(Value::is_constant),
            Value::Option(is_some, payload) => {
                is_some.as_constant().is_some() && payload.iter().all(|it| it.is_constant())
            }
            Value::Unset => true,
        }
    }

    /// A value of this type whose integers come from `next`, in order. A `bool` is 0 or 1, and an
    /// `Option` is such a flag and then its payload.
    pub fn assemble(
        ty: &Type,
        name: &str,
        builder: &mut Builder,
        next: &mut dyn FnMut(&mut Builder, String, Range) -> Number,
    ) -> Value {
        let mut part = |ty: &Type, suffix: String| {
            Value::assemble(ty, &format!("{name}{suffix}"), builder, next)
        };
        match ty {
            Type::Int(word) => Value::Int(next(builder, name.into(), word.range()), *word),
            Type::Bool => {
                let flag = next(builder, name.into(), Range::new(0, 1));
                Value::Bool(builder.lt(&Number::constant(0), &flag))
            }
            Type::Tuple(parts) => {
                Value::list((parts.iter().enumerate()).map(|(at, ty)| part(ty, format!(".{at}"))))
            }
            Type::Array(ty, length) => {
                Value::list((0..*length).map(|at| part(ty, format!("[{at}]"))))
            }
            Type::Struct(it) => {
                Value::list((it.fields.iter()).map(|(field, ty)| part(ty, format!(".{field}"))))
            }
            Type::Option(inner) => match part(&Type::Bool, ".is_some".into()) {
                Value::Bool(is_some) => Value::optional(is_some, part(inner, ".value".into())),
                _ => Value::Unset,
            },
            Type::Ref(inner) => part(inner, String::new()),
            Type::Var(_) => Value::Unset,
        }
    }

    /// The integers that [`assemble`](Self::assemble) would take, each with its number of bits.
    /// The payload of `None` is all zeros.
    pub fn flatten(
        &self,
        ty: &Type,
        is_there: Truth,
        builder: &mut Builder,
        into: &mut Vec<(Number, usize)>,
    ) {
        let zero = Number::constant(0);
        let part = |position: usize| match self {
            Value::List(parts) => &parts[position],
            _ => &Value::Unset,
        };
        match (ty, self) {
            (Type::Int(word), Value::Int(number, _)) => {
                into.push((builder.select(is_there, number, &zero), word.bits))
            }
            (Type::Int(word), _) => into.push((zero, word.bits)),
            (Type::Bool, Value::Bool(truth)) => {
                let truth = builder.and(is_there, *truth);
                into.push((builder.indicator(truth), 1));
            }
            (Type::Bool, _) => into.push((zero, 1)),
            (Type::Option(inner), _) => {
                let (is_some, payload) = match self {
                    Value::Option(is_some, Some(payload)) => {
                        (builder.and(is_there, *is_some), &**payload)
                    }
                    _ => (Truth::FALSE, &Value::Unset),
                };
                into.push((builder.indicator(is_some), 1));
                payload.flatten(inner, is_some, builder, into);
            }
            (Type::Ref(inner), _) => self.flatten(inner, is_there, builder, into),
            _ => {
                for (position, ty) in part_types(ty).into_iter().enumerate() {
                    part(position).flatten(ty, is_there, builder, into);
                }
            }
        }
    }

    /// A constant value as Rust writes it.
    pub fn literal(&self, ty: &Type) -> String {
        let parts: Vec<String> = match (ty, self) {
            (Type::Ref(inner), _) => return format!("&{}", self.literal(inner)),
            (_, Value::Int(number, _)) => return number.range().low.to_string(),
            (_, Value::Bool(truth)) => return (*truth == Truth::TRUE).to_string(),
            (Type::Option(inner), Value::Option(Truth::TRUE, Some(payload))) => {
                return format!("Some({})", payload.literal(inner));
            }
            (_, Value::List(parts)) => (parts.iter().zip(part_types(ty)))
                .map(|(part, ty)| part.literal(ty))
                .collect(),
            _ => return "None".into(),
        };
        match ty {
            Type::Array(_, 5..) if parts.iter().all(|part| *part == parts[0]) => {
                format!("[{}; {}]", parts[0], parts.len())
            }
            Type::Array(..) => format!("[{}]", parts.join(", ")),
            Type::Struct(it) if it.fields.first().is_some_and(|field| field.0 == "0") => {
                format!("{}({})", it.name, parts.join(", "))
            }
            Type::Struct(it) => {
                let fields = (it.fields.iter().zip(parts))
                    .map(|(field, part)| format!("{}: {part}", field.0));
                format!(
                    "{} {{ {} }}",
                    it.name,
                    fields.collect::<Vec<_>>().join(", ")
                )
            }
            _ if parts.len() == 1 => format!("({},)", parts[0]),
            _ => format!("({})", parts.join(", ")),
        }
    }
}

/// The type of each part of a tuple, an array or a struct.
pub fn part_types(ty: &Type) -> Vec<&Type> {
    match ty {
        Type::Array(element, length) => vec![element; *length],
        Type::Struct(it) => it.fields.iter().map(|field| &field.1).collect(),
        other => other.parts().iter().collect(),
    }
}
