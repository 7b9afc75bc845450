//! Names, numbers and terms as SMT-LIB spells them.

use crate::Int;
use crate::formula::{Term, Var};
use std::borrow::Cow;
use std::fmt::{Display, Write};

/// Words of the language, which are symbols only between bars.
const RESERVED: &str = "! _ as BINARY DECIMAL HEXADECIMAL NUMERAL STRING exists forall lambda let \
    match par assert echo exit pop push reset";
const COMMAND_PREFIXES: [&str; 6] = ["check-", "declare-", "define-", "get-", "reset-", "set-"];

/// Symbols that solvers refuse to declare, with or without bars.
const BUILT_IN: &str = "! _ as true false not and or xor => = distinct ite + - * / ^ div mod abs \
    < <= > >= divisible to_int to_real is_int div0 mod0 Int Bool String RegLan char";
const THEORY_PREFIXES: [&str; 4] = ["str.", "re.", "int.", "seq."];

fn is_among(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

/// Whether a symbol may hold this byte without bars.
pub(super) fn is_symbol_byte(byte: u8) -> bool {
    matches!(byte, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'~' | b'!' | b'@' | b'$' | b'%'
        | b'^' | b'&' | b'*' | b'_' | b'-' | b'+' | b'=' | b'<' | b'>' | b'.' | b'?' | b'/')
}

/// Whether the text is digits after an optional minus sign.
pub(super) fn is_number(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// A symbol of a script, between bars if it needs them.
pub(super) fn quoted(symbol: &str) -> Cow<'_, str> {
    let unsigned = symbol.strip_prefix('-').unwrap_or(symbol);
    let simple = !symbol.is_empty()
        && !unsigned.starts_with(|first: char| first.is_ascii_digit())
        && symbol.bytes().all(is_symbol_byte)
        && !is_among(RESERVED, symbol)
        && !COMMAND_PREFIXES.iter().any(|word| symbol.starts_with(word));
    if simple {
        symbol.into()
    } else {
        format!("|{symbol}|").into()
    }
}

/// The symbol for any name. Different names get different symbols, and [`name_of`] undoes it.
pub(crate) fn symbol(name: &str) -> String {
    quoted(&escaped(name)).into_owned()
}

/// A character that no symbol may hold becomes `#` and two hexadecimal digits, and a name that is
/// taken gets a last `#`. A `#` that could be mistaken for either is escaped itself.
fn escaped(name: &str) -> String {
    let taken = name.is_empty()
        || is_among(BUILT_IN, name)
        || is_number(name)
        || THEORY_PREFIXES.iter().any(|word| name.starts_with(word));
    let mut text = String::with_capacity(name.len());
    for (at, character) in name.char_indices() {
        let needs_escape = match character {
            '|' | '\\' => true,
            '@' | '.' => at == 0,
            '#' => at + 1 == name.len() || escape_at(&name[at..]).is_some(),
            _ => character.is_ascii_control(),
        };
        if needs_escape {
            let _ = write!(text, "#{:02x}", u32::from(character));
        } else {
            text.push(character);
        }
    }
    if taken {
        text.push('#');
    }
    text
}

fn escape_at(text: &str) -> Option<char> {
    let digits = text.strip_prefix('#')?.get(..2)?;
    let is_hex = digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    let code = u8::from_str_radix(digits, 16).ok()?;
    (is_hex && code.is_ascii()).then_some(code.into())
}

/// The name that [`symbol`] writes as this symbol, or else the symbol itself.
pub(super) fn name_of(symbol: &str) -> Cow<'_, str> {
    if !symbol.contains('#') {
        return symbol.into();
    }
    let (mut name, mut rest) = (String::new(), symbol.strip_suffix('#').unwrap_or(symbol));
    while let Some(first) = rest.chars().next() {
        let (character, length) = escape_at(rest).map_or((first, first.len_utf8()), |c| (c, 3));
        name.push(character);
        rest = &rest[length..];
    }
    if escaped(&name) == symbol {
        name.into()
    } else {
        symbol.into()
    }
}

/// `5` or `(- 5)`.
pub(crate) fn number(value: &Int) -> String {
    if value.is_negative() {
        format!("(- {})", value.abs())
    } else {
        value.to_string()
    }
}

/// A string literal.
pub(super) fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// `(+ x (* (- 2) y) 1)`, where `spelled` gives the SMT-LIB text of each variable.
pub(crate) fn term<Text: Display>(term: &Term, spelled: impl Fn(Var) -> Text) -> String {
    let summand = |(var, coefficient): &(Var, Int)| match coefficient.to_i64() {
        Some(1) => spelled(*var).to_string(),
        Some(-1) => format!("(- {})", spelled(*var)),
        _ => format!("(* {} {})", number(coefficient), spelled(*var)),
    };
    let mut parts: Vec<String> = term.summands().iter().map(summand).collect();
    if parts.is_empty() || !term.constant().is_zero() {
        parts.push(number(term.constant()));
    }
    match parts.len() {
        1 => parts.remove(0),
        _ => format!("(+ {})", parts.join(" ")),
    }
}

/// A value of sort `Int`, or of sort `Bool` held as 0 or 1.
pub(super) fn value(value: &Int, is_bool: bool) -> String {
    if is_bool {
        (!value.is_zero()).to_string()
    } else {
        number(value)
    }
}

pub(super) fn sort(is_bool: bool) -> &'static str {
    if is_bool { "Bool" } else { "Int" }
}

/// The line of a model that gives a constant its value.
pub(super) fn definition(symbol: &str, held: &Int, is_bool: bool) -> String {
    let (sort, value) = (sort(is_bool), value(held, is_bool));
    format!("  (define-fun {symbol} () {sort} {value})\n")
}
