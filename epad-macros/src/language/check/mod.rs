//! Checking the definitions of a macro call, by building each as far as it can be seen.

mod calls;
mod claims;
mod interpret;
mod lint;

use crate::language::lower::{Locals, Lowerer};
use crate::language::program::Program;
use crate::language::syntax::{Check, Definition, Input};
use crate::language::tokens::{Extent, Mistake, Tokens};
use crate::language::unit::Unit;
use crate::language::{REPORTED, diagnostic};
use epad_runtime::__private::Brief;
use epad_runtime::__private::language::{Built, Form, Session};
use epad_runtime::{Diagnostic, Error};
use interpret::{Instances, Interpreter, Sample};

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

/// The tokens that each diagnostic of an error points at.
fn located<'e>(unit: &Unit, error: &'e Error) -> Vec<(Extent, &'e Diagnostic)> {
    let mut session = Session::compiling();
    let assembler = unit.assembler(&mut session);
    let locate = |found: &'e Diagnostic| {
        let cell = assembler
            .sources()
            .iter()
            .rposition(|source| source == found.source());
        (
            cell.map_or(unit.definition.header, |cell| {
                unit.program.sites[cell].extent
            }),
            found,
        )
    };
    error
        .diagnostics()
        .iter()
        .take(REPORTED)
        .map(locate)
        .collect()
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
    let values = with_values(unit.definition, sample);
    let mistake = |(extent, found): (Extent, &Diagnostic)| {
        extent.mistake(diagnostic::with_labels(
            format!("{}{values}", found.message()),
            found,
        ))
    };
    located(unit, error).into_iter().map(mistake).collect()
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
    for (definition, has_invalid_name) in input.definitions.iter().zip(misnamed) {
        let earlier = checker.mistakes.len();
        let program = definition.body.as_ref().map(|body| {
            checker
                .lowerer(definition.form)
                .definition(definition, body)
        });
        let has_errors = checker.mistakes.len() > earlier
            || program.as_ref().is_none_or(|program| program.has_omissions);
        checker.units.push(Unit {
            has_errors,
            has_invalid_name,
            ..Unit::new(tokens, definition, program.unwrap_or_default())
        });
    }
    for position in checker.callees_first() {
        if input.definitions[position].body.is_some() {
            checker.unit(position);
        }
        checker.units[position].is_checked = true;
        checker.units[position].warnings = lint::warnings(tokens, input, &checker.units[position]);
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
        let mut interpreter = Interpreter::new(&self.units, &mut self.instances, false);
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

    /// Builds a definition without values for its parameters, and at those of its `#[check]`s.
    ///
    /// The first pass takes no callee for what it looks like, so its mistakes are certain. Where
    /// there is something to guess, a second pass does that, and the claims rest on its results.
    fn unit(&mut self, position: usize) {
        let definition = self.units[position].definition;
        let (attributes, earlier) = (&definition.attributes, self.mistakes.len());
        self.check_calls(position);
        self.collect_guesses(position);
        let mut samples = vec![vec![None; definition.parameters.len()]];
        for check in &attributes.checks {
            samples.extend(self.samples(definition, check));
        }
        let mut built = self.pass(position, &samples, false);
        if !self.units[position].guesses.is_empty() {
            built = self.pass(position, &samples, true);
        }
        self.units[position].has_errors |= self.mistakes.len() > earlier;
        let mut instances = Vec::from_iter(samples.into_iter().zip(built));
        match instances[0].1.is_some() || attributes.checks.is_empty() {
            true => instances.truncate(1),
            false => _ = instances.remove(0),
        }
        self.prove_claims(position, instances);
    }

    /// Builds a definition at each sample, and reports its mistakes. The first sample has no values.
    fn pass(&mut self, position: usize, samples: &[Sample], guesses: bool) -> Vec<Option<Built>> {
        let (mut session, mut all) = (Session::compiling(), Vec::new());
        for sample in samples {
            let unit = &self.units[position];
            let mut interpreter = Interpreter::new(&self.units, &mut self.instances, guesses);
            let assembler = interpreter.assemble(unit, &mut session, sample);
            let numbers = (all.is_empty() && !guesses).then(|| assembler.numbers());
            let result = assembler.check();
            if sample.is_empty() {
                self.instances
                    .insert((position, Vec::new(), guesses), result.clone());
            }
            let built = result.unwrap_or_else(|error| {
                self.report(position, &error, sample, guesses);
                None
            });
            if let Some(numbers) = numbers {
                self.units[position].learn(&numbers, built.as_ref());
                self.check_calls(position);
            }
            let has_claims = !self.units[position].definition.attributes.claims.is_empty();
            all.push(built.filter(|_| has_claims));
            if session.is_exhausted() {
                break;
            }
        }
        all
    }

    fn report(&mut self, position: usize, error: &Error, sample: &Sample, is_deferred: bool) {
        let unit = &mut self.units[position];
        for mistake in mistakes_in(unit, error, sample) {
            let extent = mistake.extent;
            if !is_deferred {
                for (call, facts) in unit.program.calls.iter().zip(&mut unit.calls) {
                    facts.is_refused |= unit.program.extent(call.cell) == extent;
                }
                self.mistakes.push(mistake);
            } else if unit.deferred.len() < REPORTED
                && !unit.is_deferred(extent)
                && self.mistakes.iter().all(|known| known.extent != extent)
            {
                unit.deferred.push(mistake);
            }
        }
    }
}
