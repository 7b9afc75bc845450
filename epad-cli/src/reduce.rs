//! `epad reduce`

use crate::failure::Failure;
use crate::files::{File, is_taken, write_atomically};
use crate::watch::Watch;
use epad_runtime::boolean::{Cnf, Qbf};
use epad_runtime::reduce::{self, Automaton, Definition, Problem, Reduction};
use epad_runtime::{Budget, Error, Formula, Int, Model, Verdict};
use std::borrow::Borrow;
use std::path::{Path, PathBuf};

const DEFAULT_BITS: u32 = 64;

/// Translates a problem into another form
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  epad reduce puzzle.cnf --to epad --witness puzzle.model > puzzle.smt2
  epad reduce problem.smt2 --to merge-absorptive --bits 32
  epad reduce problem.smt2 --to automaton | epad reduce - --to epad")]
pub struct Reduce {
    /// DIMACS, QDIMACS, SMT-LIB or an automaton in JSON; - for standard input
    file: PathBuf,
    /// The form of the result
    #[arg(long, value_name = "FORM")]
    to: Form,
    /// Solutions below 2^N in absolute value survive in merge-absorptive form; other forms keep all [default: 64]
    #[arg(long, value_name = "N", value_parser = natural)]
    bits: Option<Int>,
    /// Writes a model of the result to this file, if the input has a solution
    #[arg(long, value_name = "OUT")]
    witness: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Form {
    /// A formula in SMT-LIB, from DIMACS, QDIMACS or an automaton
    Epad,
    /// An affine divisibility system, from SMT-LIB
    Affine,
    /// A merge-absorptive system, from SMT-LIB
    MergeAbsorptive,
    /// Word equations with lengths, from SMT-LIB
    Words,
    /// A parametric one-counter automaton in JSON, from SMT-LIB
    Automaton,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Dimacs,
    Qdimacs,
    Smtlib,
    Json,
}

/// The translated problem, and what came of the search for its model.
struct Translated {
    text: String,
    witness: Result<Option<Model>, Error>,
}

fn natural(text: &str) -> Result<Int, &'static str> {
    let number = text
        .parse::<Int>()
        .ok()
        .filter(|number| !number.is_negative());
    number.ok_or("expected a natural number")
}

impl Format {
    /// The text decides where it can, so that standard input and any name will do.
    fn of(path: &Path, text: &str) -> Format {
        let is_quantifier = |line: &str| matches!(line.split_whitespace().next(), Some("a" | "e"));
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match (text.trim_start().chars().next(), extension.to_str()) {
            (Some('(' | ';'), _) => Format::Smtlib,
            (Some('{' | '['), _) | (_, Some("json")) => Format::Json,
            (_, Some("smt2")) => Format::Smtlib,
            (_, Some("qdimacs")) => Format::Qdimacs,
            _ if text.lines().any(is_quantifier) => Format::Qdimacs,
            _ => Format::Dimacs,
        }
    }
}

impl Reduce {
    pub fn run(self, watch: &Watch) -> Result<(), Failure> {
        let wrong_call = |message| Err(crate::wrong_call("reduce", message));
        match (&self.witness, self.to) {
            (Some(_), Form::Words | Form::Automaton) => {
                return wrong_call("--witness needs a result that is a formula over the integers");
            }
            (Some(path), _) if *path == self.file || is_taken(path, &self.file) => {
                return wrong_call(
                    "--witness needs a file of its own, not the input or the output",
                );
            }
            _ => {}
        }
        let file = File::read(&self.file)?;
        let format = Format::of(&self.file, &file.text);
        let budget = watch.budget();
        let translated = match (format, self.to) {
            (Format::Smtlib, Form::Epad) => {
                return wrong_call("SMT-LIB goes to affine, merge-absorptive, words or automaton");
            }
            (_, Form::Epad) => self.reduce_to_formula(format, &file.text, &budget),
            (Format::Smtlib, _) => self.reduce_formula(&file.text, &budget),
            _ => return wrong_call("the input is not SMT-LIB, and all other inputs go to epad"),
        };
        let Translated { text, witness } = file.blame(translated)?;
        if self.to == Form::MergeAbsorptive && self.bits.is_none() {
            watch.note(format!(
                "solutions of up to {DEFAULT_BITS} bits survive; --bits changes that"
            ));
        }
        if self.to != Form::MergeAbsorptive && self.bits.is_some() {
            watch.note("--bits is ignored, since only merge-absorptive form bounds the solutions");
        }
        match (&self.witness, &witness) {
            (Some(path), Ok(Some(model))) => write_atomically(path, &model.to_smtlib())?,
            (Some(_), Ok(None)) => {
                watch.note("the input has no solution, so no witness is written")
            }
            _ => {}
        }
        watch.print(&text)?;
        witness
            .map(drop)
            .map_err(|error| Failure::new(format!("no witness is written: {error}")))
    }

    fn reduce_to_formula(
        &self,
        format: Format,
        text: &str,
        budget: &Budget,
    ) -> Result<Translated, Error> {
        Ok(match format {
            Format::Dimacs => {
                let reduction = reduce::cnf_to_exact_two(&Cnf::from_dimacs(text)?)?
                    .then(reduce::exact_two_to_integer)?
                    .then(|integer| {
                        reduce::integer_to_formula_with(integer, &Definition::Literals, budget)
                    })?;
                self.carry(&reduction, budget, |cnf| cnf.find_assignment_with(budget))
            }
            Format::Qdimacs => {
                let reduction = reduce::qbf_to_formula_with(&Qbf::from_qdimacs(text)?, budget)?;
                self.carry(&reduction, budget, |qbf| qbf.find_input_with(budget))
            }
            _ => {
                let reduction =
                    reduce::automaton_to_formula_with(&Automaton::from_json(text)?, budget)?;
                self.translated(reduction.target(), || solution(reduction.target(), budget))
            }
        })
    }

    fn reduce_formula(&self, text: &str, budget: &Budget) -> Result<Translated, Error> {
        let formula = Formula::from_smtlib_with(text, budget)?;
        let plain = |text| Translated {
            text,
            witness: Ok(None),
        };
        let reduction = match self.to {
            Form::Words => {
                return Ok(plain(
                    reduce::formula_to_words_with(&formula, budget)?
                        .target()
                        .to_smtlib(),
                ));
            }
            Form::Automaton => {
                return Ok(plain(
                    reduce::formula_to_automaton_with(&formula, budget)?
                        .target()
                        .to_json(),
                ));
            }
            Form::MergeAbsorptive => {
                let bits = self.bits.clone().unwrap_or(DEFAULT_BITS.into());
                reduce::formula_to_merge_absorptive_with(&formula, bits, budget)?
            }
            Form::Affine | Form::Epad => reduce::formula_to_affine_with(&formula, budget)?,
        };
        Ok(self.carry(&reduction, budget, |formula| solution(formula, budget)))
    }

    /// The target, with the image of the solution that `solve` finds for the source.
    fn carry<Source: Problem, Found: Borrow<Source::Solution>>(
        &self,
        reduction: &Reduction<Source, Formula>,
        budget: &Budget,
        solve: impl FnOnce(&Source) -> Result<Option<Found>, Error>,
    ) -> Translated {
        self.translated(reduction.target(), || {
            let encode = |found: Found| reduction.encode_with(found.borrow(), budget);
            solve(reduction.source())?.map(encode).transpose()
        })
    }

    fn translated(
        &self,
        target: &Formula,
        witness: impl FnOnce() -> Result<Option<Model>, Error>,
    ) -> Translated {
        Translated {
            text: target.to_smtlib(),
            witness: self.witness.as_ref().map_or(Ok(None), |_| witness()),
        }
    }
}

fn solution(formula: &Formula, budget: &Budget) -> Result<Option<Model>, Error> {
    match formula.solve_with(budget) {
        Verdict::Sat(model) => Ok(Some(model)),
        Verdict::Unsat(_) => Ok(None),
        Verdict::Unknown(reason) => Err(reason.into()),
    }
}
