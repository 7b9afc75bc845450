//! A definition as the calls that it makes on an assembler. The macro runs them to check it, and
//! writes them out as Rust.

use crate::language::tokens::{Extent, Tokens};
use epad_runtime::__private::language::library;
use epad_runtime::__private::language::{Cell, Form, Op};
use epad_runtime::Int;
use std::fmt::Write;

/// The most tokens of an expression that are kept as its text. A statement keeps all of them.
const QUOTED_TOKENS: usize = 48;

#[derive(Default)]
pub struct Program {
    /// By cell.
    pub sites: Vec<Site>,
    pub parameters: Vec<Cell>,
    /// Each Rust expression with its cell, in the order of the text.
    pub rust_values: Vec<(Cell, Extent)>,
    pub steps: Vec<Step>,
    pub calls: Vec<Call>,
    /// A circuit has none if it is `auto`.
    pub width: Option<Cell>,
    /// The bits of each input that is one word.
    pub input_bits: Vec<Option<Cell>>,
    /// Whether it declares variables whatever its parameters are.
    pub has_hidden: bool,
    /// Whether a mistake left a part out.
    pub has_omissions: bool,
}

pub struct Site {
    /// What an error points at.
    pub extent: Extent,
    /// The token whose line and column stand for it.
    pub anchor: usize,
    /// Without one, its text is that of the extent.
    pub text: Option<String>,
    /// No wire and no variable takes part.
    pub is_constant: bool,
    /// It is a name that `let` defines.
    pub is_place: bool,
    /// Its bits, if it is an input that is one word.
    pub bits: Option<Cell>,
}

pub enum Step {
    Literal(Cell, Int),
    Apply(Op, Cell, Vec<Cell>),
    /// By its position among the calls.
    Call(usize),
    If {
        condition: Cell,
        then: Vec<Step>,
        otherwise: Vec<Step>,
    },
    For {
        iterator: Cell,
        counter: Cell,
        body: Vec<Step>,
    },
    /// The innermost step of a `#[check]`: the cell of each parameter that it gives a value.
    Sample(Vec<Option<Cell>>),
}

pub struct Call {
    pub cell: Cell,
    pub path: Extent,
    pub callee: Callee,
    pub parameters: Vec<Cell>,
    pub arguments: Vec<Cell>,
    /// The bits of each argument that is an input.
    pub argument_bits: Vec<Option<Cell>>,
    /// What must be called in this place, if that is clear.
    pub form: Option<Form>,
    pub is_negated: bool,
    /// It stands in an `if` or a loop.
    pub is_conditional: bool,
    /// It stands in a claim of a circuit, so the callee may have any width.
    pub is_in_contract: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Callee {
    /// The definition at this position in the macro call.
    Local(usize),
    /// It has the name and the shape of this gadget of `epad::gadgets`. Unless the path says so,
    /// only rustc can tell whether it is that one.
    Library {
        position: usize,
        is_certain: bool,
    },
    /// This built-in function, unless rustc finds a definition of its name in scope.
    Function(Op, &'static str),
    External,
}

impl Callee {
    /// The name of what the macro takes it for, where only rustc can tell.
    pub fn guess(self) -> Option<&'static str> {
        match self {
            Callee::Library {
                position,
                is_certain: false,
            } => Some(library::ALL[position].0.library),
            Callee::Function(_, name) => Some(name),
            _ => None,
        }
    }
}

impl Program {
    pub fn extent(&self, cell: Cell) -> Extent {
        self.sites[cell as usize].extent
    }

    /// The sites, as an assembler reads them.
    pub fn table(&self, tokens: &Tokens) -> String {
        let mut table = String::new();
        for Site {
            extent,
            anchor,
            text,
            ..
        } in &self.sites
        {
            let (line, column) = tokens
                .0
                .get(*anchor)
                .map_or((0, 0), |token| token.position());
            let text = match text {
                Some(text) => text.clone(),
                None if extent.last - extent.first < QUOTED_TOKENS => tokens.text(*extent),
                None => String::new(),
            };
            let _ = writeln!(table, "{line} {column} {text}");
        }
        table
    }
}
