//! The methods of integers that are read, with their types. `run/integers.rs` has their meanings.

use super::types::{Type, Word};

/// What happens to a result that does not fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// It panics.
    Plain,
    Wrapping,
    Overflowing,
    Checked,
    Saturating,
}

/// A method by its name without the mode. An operator goes by the name of its trait's method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Method {
    pub mode: Mode,
    pub name: &'static str,
}

impl Method {
    pub const fn plain(name: &'static str) -> Method {
        let mode = Mode::Plain;
        Method { mode, name }
    }
}

/// A type, in terms of that of the receiver.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Own,
    Signed,
    Unsigned,
    U32,
    Bool,
    Bytes,
}

use Mode::{Checked, Overflowing, Plain, Saturating, Wrapping};
use Shape::{Bool, Bytes, Own, Signed, U32, Unsigned};

const PREFIXES: [(&str, Mode); 5] = [
    ("", Plain),
    ("wrapping_", Wrapping),
    ("overflowing_", Overflowing),
    ("checked_", Checked),
    ("saturating_", Saturating),
];

const PLAIN: &[Mode] = &[Plain];
const PARTIAL: &[Mode] = &[Plain, Checked];
const THREE: &[Mode] = &[Wrapping, Overflowing, Checked];
const FOUR: &[Mode] = &[Wrapping, Overflowing, Checked, Saturating];
const EUCLID: &[Mode] = &[Plain, Wrapping, Overflowing, Checked];
const FIVE: &[Mode] = &[Plain, Wrapping, Overflowing, Checked, Saturating];

/// The name, the modes, the receivers that have it, the argument if there is one, and the result.
type Row = (&'static str, &'static [Mode], Shape, Option<Shape>, Shape);

const METHODS: &[Row] = &[
    ("add", FOUR, Own, Some(Own), Own),
    ("sub", FOUR, Own, Some(Own), Own),
    ("mul", FOUR, Own, Some(Own), Own),
    ("div", FOUR, Own, Some(Own), Own),
    ("rem", THREE, Own, Some(Own), Own),
    ("neg", THREE, Own, None, Own),
    ("neg", &[Saturating], Signed, None, Own),
    ("shl", THREE, Own, Some(U32), Own),
    ("shr", THREE, Own, Some(U32), Own),
    ("add_signed", FOUR, Unsigned, Some(Signed), Own),
    ("sub_signed", FOUR, Unsigned, Some(Signed), Own),
    ("add_unsigned", FOUR, Signed, Some(Unsigned), Own),
    ("sub_unsigned", FOUR, Signed, Some(Unsigned), Own),
    ("abs", FIVE, Signed, None, Own),
    ("pow", FIVE, Own, Some(U32), Own),
    ("div_euclid", EUCLID, Own, Some(Own), Own),
    ("rem_euclid", EUCLID, Own, Some(Own), Own),
    ("div_ceil", PLAIN, Unsigned, Some(Own), Own),
    ("next_multiple_of", PARTIAL, Unsigned, Some(Own), Own),
    ("next_power_of_two", PARTIAL, Unsigned, None, Own),
    ("ilog2", PARTIAL, Own, None, U32),
    ("ilog10", PARTIAL, Own, None, U32),
    ("isqrt", PLAIN, Own, None, Own),
    ("isqrt", &[Checked], Signed, None, Own),
    ("midpoint", PLAIN, Own, Some(Own), Own),
    ("unsigned_abs", PLAIN, Signed, None, Unsigned),
    ("abs_diff", PLAIN, Own, Some(Own), Unsigned),
    ("signum", PLAIN, Signed, None, Own),
    ("is_positive", PLAIN, Signed, None, Bool),
    ("is_negative", PLAIN, Signed, None, Bool),
    ("is_multiple_of", PLAIN, Unsigned, Some(Own), Bool),
    ("is_power_of_two", PLAIN, Unsigned, None, Bool),
    ("cast_signed", PLAIN, Unsigned, None, Signed),
    ("cast_unsigned", PLAIN, Signed, None, Unsigned),
    ("rotate_left", PLAIN, Own, Some(U32), Own),
    ("rotate_right", PLAIN, Own, Some(U32), Own),
    ("count_ones", PLAIN, Own, None, U32),
    ("count_zeros", PLAIN, Own, None, U32),
    ("leading_zeros", PLAIN, Own, None, U32),
    ("leading_ones", PLAIN, Own, None, U32),
    ("trailing_zeros", PLAIN, Own, None, U32),
    ("trailing_ones", PLAIN, Own, None, U32),
    ("swap_bytes", PLAIN, Own, None, Own),
    ("reverse_bits", PLAIN, Own, None, Own),
    ("to_le_bytes", PLAIN, Own, None, Bytes),
    ("to_be_bytes", PLAIN, Own, None, Bytes),
];

/// An inherent method of one integer type.
pub struct Typed {
    pub name: String,
    pub method: Method,
    pub argument: Option<Type>,
    pub result: Type,
}

impl Shape {
    pub fn of(self, word: Word) -> Type {
        match self {
            Own => Type::Int(word),
            Signed => Type::Int(word.with_sign(true)),
            Unsigned => Type::Int(word.with_sign(false)),
            U32 => Type::Int(Word::U32),
            Bool => Type::Bool,
            Bytes => Type::Array(Type::Int(Word::U8).into(), word.bits / 8),
        }
    }
}

fn typed(row: &Row, (prefix, mode): (&str, Mode), word: Word) -> Option<Typed> {
    let &(name, modes, receiver, argument, result) = row;
    (modes.contains(&mode) && receiver.of(word) == Type::Int(word)).then(|| Typed {
        name: format!("{prefix}{name}"),
        method: Method { mode, name },
        argument: argument.map(|shape| shape.of(word)),
        result: match mode {
            Checked => result.of(word).optional(),
            Overflowing => Type::Tuple([result.of(word), Type::Bool].into()),
            _ => result.of(word),
        },
    })
}

pub fn all(word: Word) -> impl Iterator<Item = Typed> {
    (METHODS.iter())
        .flat_map(move |row| PREFIXES.map(|prefix| typed(row, prefix, word)))
        .flatten()
}

pub fn find(name: &str, word: Word) -> Option<Typed> {
    PREFIXES.into_iter().find_map(|prefix| {
        let rest = name.strip_prefix(prefix.0)?;
        (METHODS.iter().filter(|row| row.0 == rest)).find_map(|row| typed(row, prefix, word))
    })
}
