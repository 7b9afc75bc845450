//! One definition, with all that the macro learns of it.

use crate::language::program::{Call, Callee, Program};
use crate::language::syntax::{Definition, Lint};
use crate::language::tokens::{Extent, Mistake, Tokens};
use epad_runtime::__private::Brief;
use epad_runtime::__private::language::library;
use epad_runtime::__private::language::{
    Assembler, Built, CallSite, Cell, Form, Session, Signature, Width,
};
use epad_runtime::Int;

/// The most characters of a signature or a call that a message quotes.
const QUOTED: usize = 100;

pub struct Unit<'a> {
    pub definition: &'a Definition,
    pub program: Program,
    pub file: String,
    /// The program's sites, as an assembler reads them.
    pub table: String,
    /// The signature, as it was written.
    pub text: String,
    /// The width, or an empty text.
    pub width: String,
    pub input_bits: Vec<u64>,
    pub has_hidden: bool,
    /// By call.
    pub calls: Vec<CallFacts>,
    /// It is checked, and so are the definitions that it calls outside a cycle.
    pub is_checked: bool,
    /// It has a mistake, or calls a definition that has one.
    pub has_errors: bool,
    /// It has a call that only rustc can resolve, or calls a definition that has one.
    pub has_external_calls: bool,
    /// The callees, here or in the definitions that it calls, that look like a built-in function or
    /// a gadget of `epad::gadgets`. Each comes with its path, which only rustc can resolve.
    pub guesses: Vec<(Extent, Callee)>,
    /// What is a mistake only if all those guesses are right. rustc reports it then.
    pub deferred: Vec<Mistake>,
    /// A claim was proved from it.
    pub supports_claim: bool,
    /// Its name is taken or reserved, so nothing is generated for it.
    pub has_invalid_name: bool,
    pub warnings: Vec<Warning>,
}

/// What becomes one compiler warning.
pub struct Warning {
    pub lint: Lint,
    /// The token that it points at.
    pub position: usize,
    pub message: String,
}

/// What is known of a call without values for the caller's parameters.
pub struct CallFacts {
    text: String,
    parameters: Vec<String>,
    arguments: Vec<u64>,
    /// It has a mistake, so it is neither followed nor left to rustc.
    pub is_refused: bool,
    /// It closes a cycle.
    pub is_recursive: bool,
}

fn quoted(tokens: &Tokens, extent: Extent) -> String {
    let text = tokens.text(Extent {
        last: extent.last.min(extent.first + QUOTED),
        ..extent
    });
    match text.char_indices().nth(QUOTED) {
        Some((end, _)) => format!("{} ...", &text[..end]),
        None => text,
    }
}

impl<'a> Unit<'a> {
    pub fn new(tokens: &Tokens, definition: &'a Definition, program: Program) -> Unit<'a> {
        let facts = |call: &Call| CallFacts {
            text: quoted(tokens, program.extent(call.cell)),
            parameters: vec![String::new(); call.parameters.len()],
            arguments: vec![0; call.arguments.len()],
            is_refused: false,
            is_recursive: false,
        };
        let is_inline_formula = definition.name.is_none() && definition.form == Form::Gadget;
        Unit {
            definition,
            file: tokens.spans(definition.header).0.file(),
            table: program.table(tokens),
            text: if is_inline_formula {
                "epad!".into()
            } else {
                quoted(tokens, definition.header)
            },
            width: String::new(),
            input_bits: vec![0; definition.inputs.len()],
            has_hidden: program.has_hidden,
            calls: program.calls.iter().map(facts).collect(),
            program,
            is_checked: false,
            has_errors: false,
            has_external_calls: false,
            guesses: Vec::new(),
            deferred: Vec::new(),
            supports_claim: false,
            has_invalid_name: false,
            warnings: Vec::new(),
        }
    }

    pub fn name(&self) -> &str {
        self.definition.name.as_ref().map_or("", |name| &name.text)
    }

    pub fn assembler<'s>(&'s self, session: &'s mut Session) -> Assembler<'s> {
        Assembler::new(
            session,
            self.definition.form,
            self.name(),
            &self.file,
            &self.table,
        )
    }

    /// Keeps what a run without values for the parameters found, by cell.
    pub fn learn(&mut self, numbers: &[Option<Int>], built: Option<&Built>) {
        let text = |cell: Cell| {
            numbers[cell as usize]
                .as_ref()
                .map(|number| number.brief())
                .unwrap_or_default()
        };
        let bits = |cell: Option<Cell>| {
            cell.and_then(|cell| numbers[cell as usize].as_ref()?.to_u64())
                .unwrap_or(0)
        };
        self.width = match built.and_then(Built::width) {
            Some(width) => width.brief(),
            None => self.program.width.map(text).unwrap_or_default(),
        };
        self.input_bits = self
            .program
            .input_bits
            .iter()
            .map(|&cell| bits(cell))
            .collect();
        for (facts, call) in self.calls.iter_mut().zip(&self.program.calls) {
            facts.parameters = call.parameters.iter().map(|&cell| text(cell)).collect();
            let needed =
                |(&argument, &input): (&Cell, &Option<Cell>)| match &numbers[argument as usize] {
                    Some(number) if number.is_positive() => number.bit_len() as u64,
                    _ => bits(input),
                };
            facts.arguments = call
                .arguments
                .iter()
                .zip(&call.argument_bits)
                .map(needed)
                .collect();
        }
    }

    pub fn signature(&self) -> Signature<'_> {
        let definition = self.definition;
        let first = definition.parameters.first().map(|name| name.extent);
        let is_parameter =
            first.is_some() && first == definition.width.as_ref().map(|width| width.extent);
        Signature {
            text: &self.text,
            form: definition.body.as_ref().map(|_| definition.form),
            parameters: definition.parameters.len(),
            inputs: &self.input_bits,
            width: if is_parameter {
                Width::Parameter
            } else {
                Width::Fixed(&self.width)
            },
            hidden: self.has_hidden,
            library: "",
        }
    }

    /// Whether a deferred mistake points at this extent.
    pub fn is_deferred(&self, extent: Extent) -> bool {
        self.deferred.iter().any(|mistake| mistake.extent == extent)
    }

    pub fn with_call_site<T>(&self, position: usize, work: impl FnOnce(&CallSite) -> T) -> T {
        let (call, facts) = (&self.program.calls[position], &self.calls[position]);
        let parameters: Vec<&str> = facts.parameters.iter().map(String::as_str).collect();
        work(&CallSite {
            text: &facts.text,
            caller: &self.text,
            width: if call.is_in_contract { "" } else { &self.width },
            form: call.form,
            parameters: &parameters,
            arguments: &facts.arguments,
            negated: call.is_negated && !self.is_deferred(self.program.extent(call.cell)),
            assumed: match call.callee {
                Callee::Library { position, .. } if self.supports_claim => {
                    library::ALL[position].0.library
                }
                Callee::Function(_, name) if self.supports_claim => name,
                _ => "",
            },
        })
    }
}
