//! Running a program while the macro expands. This mirrors the Rust that `expand` writes, and
//! also looks into the blocks of which it cannot tell whether they run.

use crate::language::program::{Callee, Step};
use crate::language::unit::Unit;
use epad_runtime::__private::language::library;
use epad_runtime::__private::language::{Assembler, Built, Session};
use epad_runtime::limits::MACRO_NESTING;
use epad_runtime::{Error, ErrorKind, Int};
use std::collections::HashMap;

/// What each definition gave at each list of parameters, with its guesses or without.
pub type Instances = HashMap<(usize, Vec<Int>, bool), Result<Option<Built>, Error>>;

/// A value for each parameter, where it has one.
pub type Sample = Vec<Option<Int>>;

pub struct Interpreter<'a> {
    units: &'a [Unit<'a>],
    instances: &'a mut Instances,
    /// Whether a callee is taken for what it looks like. If not, its result is unknown.
    guesses: bool,
    /// The blocks and calls that are open.
    depth: usize,
    pub samples: Vec<Sample>,
}

impl<'a> Interpreter<'a> {
    pub fn new(units: &'a [Unit<'a>], instances: &'a mut Instances, guesses: bool) -> Self {
        Interpreter {
            units,
            instances,
            guesses,
            depth: 0,
            samples: Vec::new(),
        }
    }

    pub fn assemble<'s>(
        &mut self,
        unit: &'s Unit,
        session: &'s mut Session,
        sample: &[Option<Int>],
    ) -> Assembler<'s> {
        let mut assembler = unit.assembler(session);
        for (&cell, value) in unit.program.parameters.iter().zip(sample) {
            value.iter().for_each(|value| assembler.set(cell, value));
        }
        self.run(unit, &mut assembler, &unit.program.steps);
        assembler
    }

    fn run(&mut self, unit: &Unit, assembler: &mut Assembler, steps: &[Step]) {
        self.depth += 1;
        for step in steps {
            match step {
                Step::Literal(cell, value) => assembler.set(*cell, value),
                Step::Apply(op, cell, operands) => assembler.apply(*op, *cell, operands),
                Step::Call(position) => {
                    let (call, facts) = (&unit.program.calls[*position], &unit.calls[*position]);
                    let callee = if facts.is_refused || facts.is_recursive {
                        Callee::External
                    } else {
                        call.callee
                    };
                    if let Callee::Function(op, _) = callee {
                        match self.guesses {
                            true => assembler.call_function(op, call.cell, &call.arguments),
                            false => assembler.leave_unknown(call.cell),
                        }
                        continue;
                    }
                    assembler.call_with(
                        call.cell,
                        &call.parameters,
                        &call.arguments,
                        &mut |session, parameters| self.build(callee, session, parameters),
                    );
                }
                Step::If {
                    condition,
                    then,
                    otherwise,
                } => match assembler.decide(*condition) {
                    Some(holds) => self.run(unit, assembler, if holds { then } else { otherwise }),
                    None => assembler.speculatively(|assembler| {
                        [then, otherwise]
                            .into_iter()
                            .for_each(|steps| self.run(unit, assembler, steps))
                    }),
                },
                Step::For {
                    iterator,
                    counter,
                    body,
                } => loop {
                    match assembler.advance(*iterator, *counter) {
                        Some(true) => self.run(unit, assembler, body),
                        Some(false) => break,
                        None => {
                            break assembler
                                .speculatively(|assembler| self.run(unit, assembler, body));
                        }
                    }
                },
                Step::Sample(cells) => self.samples.push(
                    cells
                        .iter()
                        .map(|cell| assembler.number((*cell)?).cloned())
                        .collect(),
                ),
            }
        }
        self.depth -= 1;
    }

    fn build(
        &mut self,
        callee: Callee,
        session: &mut Session,
        parameters: &[Int],
    ) -> Result<Option<Built>, Error> {
        let position = match callee {
            Callee::Local(position) if !self.units[position].has_errors => position,
            Callee::Library {
                position,
                is_certain,
            } if is_certain || self.guesses => {
                return library::ALL[position].1(session, parameters).map(Some);
            }
            _ => return Ok(None),
        };
        let unit = &self.units[position];
        if self.guesses && !unit.deferred.is_empty() {
            return Ok(None);
        }
        let key = (
            position,
            parameters.to_vec(),
            self.guesses && !unit.guesses.is_empty(),
        );
        if let Some(instance) = self.instances.get(&key) {
            return instance.clone();
        }
        if self.depth > MACRO_NESTING {
            return Err(Error::new(
                ErrorKind::TooLarge,
                format!("calls and blocks are nested more than {MACRO_NESTING} levels deep"),
            ));
        }
        let sample: Sample = parameters.iter().cloned().map(Some).collect();
        let instance = self.assemble(unit, session, &sample).check();
        if !session.is_exhausted() {
            self.instances.insert(key, instance.clone());
        }
        instance
    }
}
