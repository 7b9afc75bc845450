//! Random well-typed functions over the accepted subset.

mod expressions;

use epad_runtime::__private::Random;

pub const HELPERS: &str = "
    const K: u8 = 3 * 7 + TABLE[1];
    const TABLE: [u8; 5] = [9, 4, 250, 0, 77];
    type Signed = i8;
    #[derive(Clone, Copy, PartialEq)]
    pub struct Pair { a: u8, b: Signed }
    impl Pair {
        const ZERO: Self = Pair { b: 0, a: 0 };
        fn mix(&self, by: u8) -> u8 { if self.b < 0 { return self.a ^ by; } self.a.wrapping_add(by) }
        fn fold(&mut self, by: u8) { if blend(&mut self.a, by) { self.b = !self.b; } }
    }
    fn blend(v: &mut u8, by: u8) -> bool { if *v > by { *v -= by; return true; } *v ^= by; false }
    #[requires(v < 120)]
    #[ensures(result >= v && 2 | result)]
    fn twice(v: u8) -> u8 { assert!(v < 120); v + v }
";

const INTEGERS: [&str; 8] = ["u8", "u8", "u8", "i8", "i8", "i8", "u16", "i32"];
const COMPOUNDS: [&str; 6] = [
    "bool",
    "Option<u8>",
    "Option<i8>",
    "(u8, bool)",
    "[u8; 3]",
    "Pair",
];

struct Variable {
    name: String,
    ty: &'static str,
    is_mutable: bool,
}

pub struct Generator<'a> {
    pub random: &'a mut Random,
    result: &'static str,
    variables: Vec<Variable>,
    labels: Vec<String>,
    names: usize,
    /// An operation that can panic is kept once in so many times.
    caution: usize,
    /// Inside a guard or a `debug_assert!`.
    is_pure: bool,
}

impl<'a> Generator<'a> {
    /// The body of a function of `x` and `y`.
    pub fn body(
        random: &'a mut Random,
        parameters: [&'static str; 2],
        result: &'static str,
    ) -> String {
        let variable = |(name, ty): (&str, _)| Variable {
            name: name.into(),
            ty,
            is_mutable: true,
        };
        let mut generator = Generator {
            caution: [1, 4, 16][random.below(3)],
            random,
            result,
            variables: ["x", "y"]
                .into_iter()
                .zip(parameters)
                .map(variable)
                .collect(),
            labels: Vec::new(),
            names: 0,
            is_pure: false,
        };
        let count = 1 + generator.random.below(4);
        generator.block(count, 3, Some(result))
    }

    pub(super) fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.random.below(items.len())]
    }

    pub(super) fn dares(&mut self) -> bool {
        self.random.one_in(self.caution)
    }

    fn any_type(&mut self) -> &'static str {
        if self.random.one_in(3) {
            self.pick(&COMPOUNDS)
        } else {
            self.pick(&INTEGERS)
        }
    }

    /// Names repeat, so that some variables shadow others.
    pub(super) fn declare(&mut self, ty: &'static str, is_mutable: bool) -> String {
        let name = format!("v{}", self.random.below(6));
        self.variables.push(Variable {
            name: name.clone(),
            ty,
            is_mutable,
        });
        name
    }

    pub(super) fn variable(&mut self, ty: &str, must_change: bool) -> Option<String> {
        let all = &self.variables;
        let is_visible = |at: usize| all[at + 1..].iter().all(|later| later.name != all[at].name);
        let fits = |at: &usize| {
            all[*at].ty == ty && is_visible(*at) && (all[*at].is_mutable || !must_change)
        };
        let found: Vec<usize> = (0..all.len()).filter(fits).collect();
        (!found.is_empty()).then(|| all[found[self.random.below(found.len())]].name.clone())
    }

    pub(super) fn scoped(&mut self, write: impl FnOnce(&mut Self) -> String) -> String {
        let length = self.variables.len();
        let text = write(self);
        self.variables.truncate(length);
        text
    }

    pub(super) fn pure(&mut self, depth: usize) -> String {
        let outer = std::mem::replace(&mut self.is_pure, true);
        let text = self.known("bool", depth);
        self.is_pure = outer;
        text
    }

    pub(super) fn block(
        &mut self,
        count: usize,
        depth: usize,
        tail: Option<&'static str>,
    ) -> String {
        self.scoped(|it| {
            let statements: String = (0..count).map(|_| it.statement(depth) + "\n").collect();
            format!(
                "{{\n{statements}{} }}",
                tail.map_or(String::new(), |ty| it.known(ty, depth))
            )
        })
    }

    fn statement(&mut self, depth: usize) -> String {
        let (ty, less) = (self.any_type(), depth.saturating_sub(1));
        let integer = self.pick(&INTEGERS);
        match self.random.below(if depth == 0 { 8 } else { 19 }) {
            0 => {
                let value = self.free(ty, depth);
                format!("let mut {}: {ty} = {value};", self.declare(ty, true))
            }
            1 => {
                let value = self.known(ty, depth);
                format!("let mut {} = {value};", self.declare(ty, true))
            }
            // Only a later statement gives this literal its type.
            2 => {
                let (literal, other) = (self.literal(integer), self.known(integer, less));
                let op = self.pick(&["^", "|", "&"]);
                format!(
                    "let mut late = {literal}; late {op}= {other}; let mut {} = late;",
                    self.declare(integer, true)
                )
            }
            3..=7 => self.assignment(ty, depth),
            8 | 9 => format!(
                "if {} {} else {}",
                self.known("bool", less),
                self.block(2, less, None),
                self.block(1, less, None)
            ),
            10 => {
                let leave = match (self.labels.len(), self.random.below(3)) {
                    (0, _) | (_, 0) => format!("return {}", self.free(self.result, less)),
                    (count, verb) => format!(
                        "{} {}",
                        ["break", "continue"][verb - 1],
                        self.labels[self.random.below(count)]
                    ),
                };
                format!("if {} {{ {leave}; }}", self.known("bool", less))
            }
            11..=13 => self.repetition(less),
            14 => {
                let (value, leave) = (self.known("Option<u8>", less), self.free(self.result, less));
                format!(
                    "let Some({}) = {value} else {{ return {leave} }};",
                    self.declare("u8", false)
                )
            }
            15 => {
                let value = self.known("(u8, bool)", less);
                format!("let ({}, _) = {value};", self.declare("u8", false))
            }
            16 if self.dares() => match self.random.below(4) {
                0 => format!(
                    "assert!({} || {});",
                    self.known("bool", less),
                    self.known("bool", less)
                ),
                1 => format!(
                    "debug_assert!({} || {}, \"no\");",
                    self.pure(less),
                    self.pure(less)
                ),
                2 => format!(
                    "assert_ne!({}, {});",
                    self.known(integer, less),
                    self.free(integer, less)
                ),
                _ => format!(
                    "if {} == {} {{ unreachable!() }}",
                    self.known(integer, less),
                    self.literal(integer)
                ),
            },
            17 => {
                let (test, one, other) = (
                    self.known("bool", less),
                    self.free(ty, less),
                    self.free(ty, less),
                );
                self.names += 1;
                let late = format!("late{}", self.names);
                format!(
                    "let {late}: {ty}; if {test} {{ {late} = {one} }} else {{ {late} = {other} }} let {} = {late};",
                    self.declare(ty, false)
                )
            }
            _ => format!("let _ = {};", self.known(ty, depth)),
        }
    }

    fn assignment(&mut self, ty: &'static str, depth: usize) -> String {
        let ty = if self.variable(ty, true).is_some() {
            ty
        } else {
            self.variables[0].ty
        };
        let Some(name) = self.variable(ty, true) else {
            return String::new();
        };
        let borrows = self.random.one_in(4);
        let (target, ty) = match ty {
            "[u8; 3]" if borrows => {
                let [one, other] = [(); 2].map(|()| self.index(3, 0));
                return format!("{{ let at = ({one}, {other}); {name}.swap(at.0, at.1); }}");
            }
            "Pair" if borrows => return format!("{name}.fold({});", self.known("u8", 0)),
            "u8" if borrows => {
                let by = self.known("u8", depth);
                return format!("{{ let by = {by}; blend(&mut {name}, by); }}");
            }
            "[u8; 3]" => (format!("{name}[{}]", self.index(3, depth)), "u8"),
            "Pair" => (format!("{name}.b"), "i8"),
            "(u8, bool)" if self.random.one_in(2) => {
                return format!("({name}.0, {name}.1) = {};", self.known(ty, depth));
            }
            _ => (name, ty),
        };
        let op = match INTEGERS.contains(&ty) {
            true if self.dares() => self.pick(&["+", "-", "*", "/", "%", "", ""]),
            true => self.pick(&["^", "|", "&", ""]),
            false => "",
        };
        format!("{target} {op}= {};", self.free(ty, depth))
    }

    /// No loop runs more than 4 rounds.
    fn repetition(&mut self, depth: usize) -> String {
        self.names += 1;
        let (label, count) = (format!("'l{}", self.names), format!("count{}", self.names));
        // The head may hold a jump, but not one of this loop.
        self.scoped(|it| {
            let adapter = it.pick(&["", ".rev()", ".step_by(2)", ".rev().skip(1)", ".take(2)"]);
            let (before, head, start) = match it.random.below(6) {
                0 => (String::new(), format!("(1u8..=3){adapter}"), None),
                1 => (
                    String::new(),
                    format!(
                        "({} % 3..{} % 5){adapter}",
                        it.known("u8", 0),
                        it.known("u8", depth)
                    ),
                    None,
                ),
                2 => (String::new(), it.known("[u8; 3]", depth), None),
                3 => (
                    String::new(),
                    format!("TABLE.iter().copied().skip(2){adapter}"),
                    None,
                ),
                4 => {
                    let head = format!("while {count} < 4 && {}", it.pure(depth));
                    (
                        format!("let mut {count} = 0;"),
                        head,
                        Some(format!("{count} += 1;")),
                    )
                }
                _ => {
                    let start = format!("if {count} == 0 {{ break; }} {count} >>= 2;");
                    (
                        format!("let mut {count} = {};", it.known("u8", depth)),
                        "loop".into(),
                        Some(start),
                    )
                }
            };
            let head = if start.is_none() {
                format!("for {} in {head}", it.declare("u8", false))
            } else {
                head
            };
            it.labels.push(label.clone());
            let body = it.block(2, depth.min(1), None);
            it.labels.pop();
            format!(
                "{before} {label}: {head} {{ {} {body} }}",
                start.unwrap_or_default()
            )
        })
    }
}
