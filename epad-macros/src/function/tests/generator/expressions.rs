//! Random expressions of a given type.

use super::{COMPOUNDS, Generator, INTEGERS};
use crate::function::methods::{self, Mode};
use crate::function::types::{Inference, Word};

impl Generator<'_> {
    pub(super) fn literal(&mut self, ty: &str) -> String {
        let range = Word::named(ty, 64).unwrap().range();
        let (low, high) = (range.low.to_i64().unwrap(), range.high.to_i64().unwrap());
        let value = match self.random.below(8) {
            0 => self.pick(&[low, high, low.max(-1), 0]),
            1 => self.pick(&[1, 3, 7, 15, 48, 64, 126]),
            2 | 3 => self.random.between(low.max(-128), high.min(255)),
            _ => self.random.between(1, 9),
        };
        value.to_string()
    }

    pub(super) fn index(&mut self, length: usize, depth: usize) -> String {
        let modulus = length + usize::from(self.dares() && self.random.one_in(3));
        format!(
            "{} as usize % {modulus}",
            self.known("u8", depth.saturating_sub(1))
        )
    }

    /// An expression whose type may have to come from its surroundings.
    pub(super) fn free(&mut self, ty: &'static str, depth: usize) -> String {
        match self.random.below(8) {
            0..=2 if INTEGERS.contains(&ty) => format!("({})", self.literal(ty)),
            3 if INTEGERS.contains(&ty) => {
                format!("(1 << ({} & 7))", self.known("u8", depth.saturating_sub(1)))
            }
            0 if ty.starts_with("Option") => "None".into(),
            _ => self.known(ty, depth),
        }
    }

    /// An operand whose type rustc knows at once.
    pub(super) fn known(&mut self, ty: &'static str, depth: usize) -> String {
        if let Some(name) = self
            .variable(ty, false)
            .filter(|_| depth == 0 || self.random.one_in(4))
        {
            return name;
        }
        let less = depth.saturating_sub(1);
        let text = match (ty, self.random.below(if depth == 0 { 1 } else { 16 })) {
            (_, 15) => format!(
                "if {} {{ {} }} else {{ {} }}",
                self.known("bool", less),
                self.known(ty, less),
                self.free(ty, less)
            ),
            (_, 14) => self.matching(ty, less),
            (_, 13) if !self.is_pure => self.block(1, less, Some(ty)),
            ("bool", _) => self.proposition(depth),
            ("Option<u8>" | "Option<i8>", choice) => match choice % 4 {
                0 => format!("Some({})", self.known(&ty[7..9], less)),
                1 => format!(
                    "{}.then_some({})",
                    self.known("bool", less),
                    self.known(&ty[7..9], less)
                ),
                _ => self.method(ty, less),
            },
            ("(u8, bool)", 0..=5) => {
                format!("({}, {})", self.known("u8", less), self.known("bool", less))
            }
            ("(u8, bool)", _) => self.method(ty, less),
            ("[u8; 3]", 1..=3) => format!("[{}; 3]", self.known("u8", less)),
            ("[u8; 3]", _) => format!("[{}, {}, K]", self.free("u8", less), self.free("u8", less)),
            ("Pair", 1..=3) => format!("Pair {{ a: {}, ..Pair::ZERO }}", self.free("u8", less)),
            ("Pair", _) => format!(
                "Pair {{ b: {}, a: {} }}",
                self.free("i8", less),
                self.free("u8", less)
            ),
            _ if depth == 0 => format!("x as {ty}"),
            _ => self.integer(ty, less),
        };
        format!("({text})")
    }

    fn matching(&mut self, ty: &'static str, depth: usize) -> String {
        let (value, pattern, bound) = match self.random.below(5) {
            0 => (self.known("u8", depth), "@ @ (0..10 | K | 200..)", "u8"),
            1 => (self.known("i8", depth), "@ @ (i8::MIN..=-3 | 5)", "i8"),
            2 => (self.known("Option<i8>", depth), "Some(@)", "i8"),
            3 => (self.known("[u8; 3]", depth), "[@, .., 0..=99]", "u8"),
            _ => {
                let pair = format!(
                    "({}, {})",
                    self.known("Option<u8>", depth),
                    self.known("Option<u8>", depth)
                );
                (pair, "(Some(@), None) | (_, Some(@))", "u8")
            }
        };
        let arm = self.scoped(|it| {
            let name = it.declare(bound, false);
            let pattern = pattern
                .replace("@ @", "@ #")
                .replace('@', &name)
                .replace('#', "@");
            let has_guard = !pattern.starts_with('(') && it.random.one_in(2);
            let guard = if has_guard {
                format!("if {}", it.pure(depth))
            } else {
                String::new()
            };
            format!("{pattern} {guard} => {}", it.known(ty, depth))
        });
        format!("match {value} {{ {arm}, _ => {} }}", self.free(ty, depth))
    }

    fn proposition(&mut self, depth: usize) -> String {
        let (less, ty) = (depth.saturating_sub(1), self.pick(&INTEGERS));
        let relation = self.pick(&["<", "<=", ">", ">=", "==", "!="]);
        match self.random.below(if depth == 0 { 1 } else { 12 }) {
            1..=3 => format!(
                "{} {} {}",
                self.known("bool", less),
                self.pick(&["&&", "||", "&&", "||", "^", "&", "|"]),
                self.known("bool", less)
            ),
            4 => format!("!{}", self.known("bool", less)),
            5 => format!(
                "{}.{}()",
                self.known("Option<u8>", less),
                self.pick(&["is_some", "is_none"])
            ),
            6 => self.method("bool", less),
            7 => {
                let ty = self.pick(&COMPOUNDS);
                // A block on the right could assign to what the left has borrowed.
                format!(
                    "[{}] {} [{}]",
                    self.known(ty, less),
                    if ty == "Pair" { "==" } else { relation },
                    self.known(ty, less)
                )
            }
            8 => format!(
                "matches!({}, Some(1..=40 | 99))",
                self.known("Option<u8>", less)
            ),
            9 => format!(
                "({}..=100).contains(&{})",
                self.known("u8", less),
                self.known("u8", less)
            ),
            _ => format!(
                "{} {relation} {}",
                self.known(ty, less),
                self.free(ty, less)
            ),
        }
    }

    fn integer(&mut self, ty: &'static str, depth: usize) -> String {
        let other = self.pick(&INTEGERS);
        match (ty, self.random.below(22)) {
            (_, 0..=4) if self.dares() => format!(
                "{} {} {}",
                self.known(ty, depth),
                self.pick(&["+", "-", "*", "/", "%"]),
                self.free(ty, depth)
            ),
            (_, 0..=2) => format!(
                "{} {} {}",
                self.known(ty, depth),
                self.pick(&["&", "|", "^"]),
                self.free(ty, depth)
            ),
            (_, 3) => format!(
                "{} / {} + {} % 9",
                self.known(ty, depth),
                2 + self.random.below(9),
                self.known(ty, depth)
            ),
            (_, 4 | 5) => format!(
                "{} {} {}",
                self.known(ty, depth),
                self.pick(&["<<", ">>"]),
                self.random.below(8)
            ),
            (_, 6) if self.dares() => format!(
                "{} {} ({} % 9)",
                self.known(ty, depth),
                self.pick(&["<<", ">>"]),
                self.known(other, depth)
            ),
            (_, 7 | 8) => format!("{} as {ty}", self.known(other, depth)),
            (_, 9) => format!("{} as {ty}", self.known("bool", depth)),
            // Some of these literals take the type of the cast, and the others are `i32`s.
            (_, 10) => {
                let operand = self.pick(&[
                    "!100",
                    "{ !(7) }",
                    "(100 + 100) / 3",
                    "(1 << 9) >> 3",
                    "if x > 9 { !200 } else { 300 } / 7",
                ]);
                format!("({operand}) as {ty}")
            }
            ("i8" | "i32", 11) if self.dares() => format!("-{}", self.known(ty, depth)),
            (_, 11) => format!("!*&{}", self.known(ty, depth)),
            (_, 12) => format!(
                "{}.{}({})",
                self.known(ty, depth),
                self.pick(&["min", "max"]),
                self.free(ty, depth)
            ),
            ("u16" | "i32", 13..=15) => format!(
                "{ty}::from({0}) * {ty}::from({1})",
                self.known("u8", depth),
                self.known("u8", depth)
            ),
            ("u16" | "i32", 16) => {
                format!("1{ty}.wrapping_sub({}.into())", self.known("u8", depth))
            }
            ("u8", 13) => format!("TABLE[{}]", self.index(5, depth)),
            ("u8", 14) => format!(
                "[{}][0][{}]",
                self.known("[u8; 3]", depth),
                self.index(3, depth)
            ),
            ("u8", 15) => format!(
                "{{ {} }}.mix({})",
                self.known("Pair", depth),
                self.free("u8", depth)
            ),
            ("u8", 16) => format!(
                "twice({} % {})",
                self.known("u8", depth),
                120 + usize::from(self.dares())
            ),
            ("i8", 13) => format!("{}.b", self.known("Pair", depth)),
            ("i8", 14) if self.dares() => format!("{}.unwrap()", self.known("Option<i8>", depth)),
            ("i8", 15) => format!(
                "{}.unwrap_or({})",
                self.known("Option<i8>", depth),
                self.free(ty, depth)
            ),
            ("u8", 17) if self.result.starts_with("Option") && !self.is_pure => {
                format!("{}?", self.known("Option<u8>", depth))
            }
            (_, 18) => format!("{} as {ty}", self.method("u32", depth)),
            _ => self.method(ty, depth),
        }
    }

    /// A call of any method of the table that has this result.
    fn method(&mut self, result: &str, depth: usize) -> String {
        let (types, dares) = (Inference::default(), self.dares());
        let receivers = ["u8", "i8", "u16", "i32"].map(|name| Word::named(name, 64).unwrap());
        let all = receivers
            .into_iter()
            .flat_map(|word| methods::all(word).map(move |found| (word, found)));
        let mut fitting: Vec<_> = all
            .filter(|(word, found)| {
                types.text(&found.result) == result && (word.bits == 8 || word.name == result)
            })
            .filter(|(_, found)| {
                let can_panic = ["div", "rem", "log", "sqrt"]
                    .iter()
                    .any(|part| found.name.contains(part))
                    || found.method.mode == Mode::Plain
                        && ["abs", "pow"].contains(&found.method.name)
                    || found.name.starts_with("next");
                dares || !can_panic || found.method.mode == Mode::Checked
            })
            .collect();
        let (word, found) = fitting.swap_remove(self.random.below(fitting.len()));
        let receiver = self.known(word.name, depth);
        let argument = match found.argument.map(|ty| types.text(&ty)).as_deref() {
            None => String::new(),
            Some("u32") if self.random.one_in(2) || word.bits == 32 => {
                self.random.below(10).to_string()
            }
            Some("u32") => format!("{} as u32 % 11", self.known("u8", depth)),
            Some(name) => match INTEGERS.into_iter().find(|ty| *ty == name) {
                Some(ty) => self.free(ty, depth),
                None => "7".into(),
            },
        };
        format!("{receiver}.{}({argument})", found.name)
    }
}
