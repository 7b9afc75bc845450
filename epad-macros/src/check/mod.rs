//! Checking the definitions of a macro call, by building each as far as it can be seen.

mod calls;
mod claims;
mod interpret;

use crate::diagnostic;
use crate::lower::{Locals, Lowerer};
use crate::program::{Callee, Program};
use crate::syntax::{Check, Definition, Input};
use crate::tokens::{Extent, Mistake, Tokens};
use crate::unit::Unit;
use epad_runtime::gadget::expansion::{Built, Form, Session};
use epad_runtime::{Diagnostic, Error, Source};
use interpret::{Instances, Interpreter, Sample};
use std::collections::HashMap;

/// The words that Rust reserves in every edition since 2018.
const RESERVED: &str = "_ Self abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for if impl in let loop macro match mod move mut override priv pub ref \
    return self static struct super trait true try type typeof unsafe unsized use virtual where while yield";

struct Checker<'a, 'm> {
    tokens: &'a Tokens,
    input: &'a Input,
    locals: Locals<'a>,
    units: Vec<Unit<'a>>,
    instances: Instances,
    mistakes: &'m mut Vec<Mistake>,
}

/// Where the places of one program lie among the tokens.
struct Sites {
    extents: HashMap<Source, Extent>,
    /// For a mistake that has no place.
    fallback: Extent,
}

impl Sites {
    fn new(unit: &Unit) -> Sites {
        let mut session = Session::compiling();
        let sources = unit.assembler(&mut session).sources().to_vec();
        let extents = sources
            .into_iter()
            .zip(unit.program.sites.iter().map(|site| site.extent));
        Sites {
            extents: extents.collect(),
            fallback: unit.definition.header,
        }
    }

    fn extent(&self, diagnostic: &Diagnostic) -> Extent {
        self.extents
            .get(diagnostic.source())
            .copied()
            .unwrap_or(self.fallback)
    }
}

/// ` (with W = 8, N = 3)`, or nothing if no parameter has a value.
fn with_values(definition: &Definition, sample: &Sample) -> String {
    let pairs = definition.parameters.iter().zip(sample);
    let values: Vec<String> = pairs
        .filter_map(|(name, value)| Some(format!("{} = {}", name.text, value.as_ref()?.brief())))
        .collect();
    if values.is_empty() {
        String::new()
    } else {
        format!(" (with {})", values.join(", "))
    }
}

fn mistakes_in(unit: &Unit, error: &Error, sample: &Sample) -> Vec<Mistake> {
    let (sites, values) = (Sites::new(unit), with_values(unit.definition, sample));
    let mistake = |found: &Diagnostic| {
        sites.extent(found).mistake(diagnostic::with_labels(
            format!("{}{values}", found.message()),
            found,
        ))
    };
    error.diagnostics().iter().map(mistake).collect()
}

/// Lowers and checks every definition.
pub fn check<'a>(
    tokens: &'a Tokens,
    input: &'a Input,
    mistakes: &mut Vec<Mistake>,
) -> Vec<Unit<'a>> {
    let mut checker = Checker {
        tokens,
        input,
        locals: Locals::new(),
        units: Vec::new(),
        instances: Instances::new(),
        mistakes,
    };
    let misnamed: Vec<bool> = (0..input.definitions.len())
        .map(|position| checker.register(position))
        .collect();
    checker.constants();
    for (definition, is_misnamed) in input.definitions.iter().zip(misnamed) {
        let earlier = checker.mistakes.len();
        let program = definition.body.as_ref().map(|body| {
            checker
                .lowerer(definition.form)
                .definition(definition, body)
        });
        let is_spoiled = checker.mistakes.len() > earlier
            || program.as_ref().is_none_or(|program| program.has_holes);
        checker.units.push(Unit {
            is_spoiled,
            is_misnamed,
            ..Unit::new(tokens, definition, program.unwrap_or_default())
        });
    }
    for position in checker.callees_first() {
        if input.definitions[position].body.is_some() {
            checker.unit(position);
        }
        checker.units[position].is_checked = true;
    }
    checker.units
}

impl<'a> Checker<'a, '_> {
    /// Makes a definition known by its name, and tells whether that is taken or reserved.
    fn register(&mut self, position: usize) -> bool {
        let definitions = &self.input.definitions;
        let Some(name) = &definitions[position].name else {
            return false;
        };
        let word = &self.tokens.0[name.extent.first];
        if RESERVED.split(' ').any(|reserved| reserved == word.text) {
            let message = format!(
                "`{}` is reserved in Rust, so it cannot name a function",
                word.text
            );
            self.mistakes.push(name.extent.mistake(message));
            return true;
        }
        let is_conditional =
            |position: usize| !definitions[position].attributes.conditional.is_empty();
        match self.locals.get(name.text.as_str()).copied() {
            None => _ = self.locals.insert(&name.text, Some(position)),
            Some(first) if is_conditional(position) && first.is_none_or(is_conditional) => {
                _ = self.locals.insert(&name.text, None)
            }
            Some(first) => {
                let first = first.and_then(|first| definitions[first].name.as_ref());
                self.mistakes.push(diagnostic::defined_twice(
                    self.tokens,
                    name,
                    first.unwrap_or(name),
                ));
                return true;
            }
        }
        false
    }

    fn lowerer(&mut self, form: Form) -> Lowerer<'_> {
        Lowerer::new(self.tokens, self.input, &self.locals, form, self.mistakes)
    }

    /// Runs a program of constants alone, and gives its samples.
    fn evaluate(&mut self, definition: &Definition, program: Program) -> Vec<Sample> {
        let (unit, mut session) = (
            Unit::new(self.tokens, definition, program),
            Session::compiling(),
        );
        let mut interpreter = Interpreter::new(&self.units, &mut self.instances);
        let result = interpreter.assemble(&unit, &mut session, &[]).mistakes();
        match result {
            Ok(()) => interpreter.samples,
            Err(error) => {
                self.mistakes
                    .extend(mistakes_in(&unit, &error, &Sample::new()));
                Vec::new()
            }
        }
    }

    fn constants(&mut self) {
        let input = self.input;
        if let (false, Some(definition)) = (input.constants.is_empty(), input.definitions.first()) {
            let program = self.lowerer(definition.form).constants(input);
            self.evaluate(definition, program);
        }
    }

    fn samples(&mut self, definition: &'a Definition, check: &'a Check) -> Vec<Sample> {
        let earlier = self.mistakes.len();
        let program = self.lowerer(definition.form).check(definition, check);
        if let Some(&(cell, _)) = program.rust_values.first() {
            self.mistakes.push(
                program.extent(cell).mistake(
                    "a Rust value is not known while compiling, so `#[check]` cannot use it",
                ),
            );
        }
        let samples = self.evaluate(definition, program);
        if self.mistakes.len() > earlier {
            return Vec::new();
        }
        if samples.is_empty()
            || samples
                .iter()
                .any(|sample| sample.iter().flatten().count() < check.values.len())
        {
            self.mistakes.push(check.extent.mistake("this checks nothing: each parameter needs a number, a range or an array of numbers"));
            return Vec::new();
        }
        samples
    }

    fn unit(&mut self, position: usize) {
        let definition = self.units[position].definition;
        let earlier = self.mistakes.len();
        self.check_calls(position);
        let mut session = Session::compiling();
        let unknown: Sample = vec![None; definition.parameters.len()];
        let general = self.instance(position, &mut session, &unknown);
        self.check_calls(position);
        let mut instances = Vec::new();
        for check in &definition.attributes.checks {
            for sample in self.samples(definition, check) {
                if !session.is_exhausted() {
                    let built = self.instance(position, &mut session, &sample);
                    instances.push((
                        sample,
                        built.filter(|_| !definition.attributes.claims.is_empty()),
                    ));
                }
            }
        }
        if general.is_some() || definition.attributes.checks.is_empty() {
            instances = vec![(unknown, general)];
        }
        self.units[position].is_spoiled |= self.mistakes.len() > earlier;
        self.prove_claims(position, instances);
    }

    /// Builds a definition at these values, and reports its mistakes.
    fn instance(
        &mut self,
        position: usize,
        session: &mut Session,
        sample: &Sample,
    ) -> Option<Built> {
        let unit = &self.units[position];
        let assembler =
            Interpreter::new(&self.units, &mut self.instances).assemble(unit, session, sample);
        let is_general = sample.iter().all(Option::is_none);
        let numbers = is_general.then(|| {
            (0..unit.program.sites.len() as u32)
                .map(|cell| assembler.number(cell).cloned())
                .collect::<Vec<_>>()
        });
        let result = assembler.check();
        if sample.is_empty() {
            self.instances
                .insert((position, Vec::new()), result.clone());
        }
        let unit = &mut self.units[position];
        if let Some(numbers) = numbers {
            unit.learn(&numbers);
            if let Some(width) = result
                .as_ref()
                .ok()
                .and_then(|built| built.as_ref()?.width())
            {
                unit.width = width.brief();
            }
        }
        for mistake in result
            .as_ref()
            .err()
            .map(|error| mistakes_in(unit, error, sample))
            .unwrap_or_default()
        {
            match unit
                .program
                .calls
                .iter()
                .position(|call| unit.program.extent(call.cell) == mistake.extent)
            {
                Some(call)
                    if matches!(
                        unit.program.calls[call].callee,
                        Callee::Stock {
                            is_certain: false,
                            ..
                        }
                    ) =>
                {
                    unit.calls[call].if_stock.get_or_insert(mistake);
                }
                call => {
                    call.inspect(|&call| unit.calls[call].is_refused = true);
                    self.mistakes.push(mistake);
                }
            }
        }
        result.unwrap_or(None)
    }
}
