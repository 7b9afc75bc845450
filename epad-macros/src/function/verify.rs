//! Proves each definition, at each width of `usize` that matters, and words what fails.

use super::guards::Guards;
use super::items::{Code, Items, text};
use super::place::{Checked, Mistake, Place};
use super::program::Program;
use super::run::{Goal, Sites, execute};
use epad_runtime::__private::function::{Failure, Netlist, Obligations, Stage, Truth};
use epad_runtime::limits::MACRO_SOLVER_STEPS;
use epad_runtime::{Int, Reason};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The environment variable that names a folder for the obligations.
pub const SWITCH: &str = "EPAD_OBLIGATIONS";

/// The callees' claims alone get this share of a function's budget.
const SUMMARY_SHARE: u64 = 4;

/// What was found at one width of `usize`.
pub struct Report {
    pub pointer_bits: usize,
    pub mistakes: Vec<Mistake>,
    /// The netlist of each definition that asks for a circuit and has no mistake.
    pub circuits: BTreeMap<usize, String>,
    pub guards: Guards,
}

type Failures = BTreeMap<usize, Failure>;

/// The verdicts on one function, which serve again if another width asks the same.
type Memory = Vec<(Obligations, Vec<usize>, Failures)>;

/// One report, or those for 64 and 32 bits if the code depends on the width.
pub fn all(items: &Items) -> Vec<Report> {
    let mut memories = vec![Memory::new(); items.definitions.len()];
    let folder = std::env::var_os(SWITCH)
        .filter(|name| !name.is_empty())
        .map(PathBuf::from);
    let mut reports = Vec::new();
    for pointer_bits in [64, 32] {
        let program = Program::new(items, pointer_bits);
        let structs = (0..items.structs.len()).map(|id| program.struct_type(id));
        let aliases = (0..items.aliases.len()).map(|id| program.alias(id));
        let mut mistakes: Vec<Mistake> = structs.chain(aliases).filter_map(Result::err).collect();
        let mut circuits = BTreeMap::new();
        for (id, memory) in memories.iter_mut().enumerate() {
            let mut verifier = Verifier::new(&program, id, memory);
            let found = verifier.verify(folder.as_deref().filter(|_| pointer_bits == 64));
            let found = found.unwrap_or_else(|mistake| vec![mistake]);
            if found.is_empty() && program.definition(id).attributes.circuit.is_some() {
                match netlist(&program, id) {
                    Ok(netlist) => circuits.extend([(id, netlist)]),
                    Err(mistake) => mistakes.push(mistake),
                }
            }
            mistakes.extend(found);
        }
        let uses_pointers = program.uses_pointers.get();
        reports.push(Report {
            pointer_bits,
            mistakes,
            circuits,
            guards: program.guards.into_inner(),
        });
        if !uses_pointers {
            break;
        }
    }
    reports
}

pub struct Verifier<'a> {
    program: &'a Program<'a>,
    id: usize,
    steps: u64,
    sites: Sites,
    memory: &'a mut Memory,
}

impl<'a> Verifier<'a> {
    pub fn new(program: &'a Program<'a>, id: usize, memory: &'a mut Memory) -> Self {
        Verifier {
            program,
            id,
            steps: (program.definition(id).attributes.budget).unwrap_or(MACRO_SOLVER_STEPS),
            sites: Sites::default(),
            memory,
        }
    }

    /// The claims and checks that are not proved. It fails if the code cannot be read or run.
    pub fn verify(&mut self, folder: Option<&Path>) -> Checked<Vec<Mistake>> {
        if let Code::Constant(..) = self.program.definition(self.id).code {
            return self.program.constant(self.id).map(|_| Vec::new());
        }
        folder.map_or(Ok(()), |folder| self.write_obligations(folder))?;
        let mut mistakes = self.prove()?;
        if !self.sites.has_exemptions {
            self.program.keep_limits(self.id);
        }
        if mistakes.is_empty() {
            mistakes.extend(self.vacuity()?);
        }
        Ok(mistakes)
    }

    fn decide(
        &mut self,
        obligations: Obligations,
        is_wanted: &dyn Fn(usize) -> bool,
        steps: u64,
    ) -> Failures {
        let sites = obligations.checks().map(|check| check.1);
        let wanted: Vec<usize> = sites.filter(|&site| is_wanted(site)).collect();
        if let Some(known) = self
            .memory
            .iter()
            .find(|it| it.1 == wanted && it.0 == obligations)
        {
            return known.2.clone();
        }
        let failures = obligations.decide(is_wanted, Stage::ALL, steps);
        self.memory.push((obligations, wanted, failures.clone()));
        failures
    }

    fn prove(&mut self) -> Checked<Vec<Mistake>> {
        let mut refuted = BTreeMap::new();
        // The sites that the callees' claims do not settle, if those could be tried.
        let mut open: Option<Failures> = None;
        let outcome = match execute(self.program, self.id, Goal::Summarize, &mut self.sites) {
            Ok(outcome) if !outcome.has_summaries => Ok(outcome),
            summarized => {
                if let Ok(outcome) = summarized {
                    let share = self.steps / SUMMARY_SHARE;
                    let mut failures = self.decide(outcome.builder.finish(), &|_| true, share);
                    failures.retain(|&site, failure| {
                        let Failure::Counterexample(inputs) = failure else {
                            return true;
                        };
                        self.replay(site, inputs)
                            .map(|mistake| refuted.insert(site, mistake))
                            .is_none()
                    });
                    if failures.is_empty() {
                        return Ok(refuted.into_values().collect());
                    }
                    open = Some(failures);
                }
                execute(self.program, self.id, Goal::Prove, &mut self.sites)
            }
        };
        let limits = self.sites.limits.clone();
        let is_wanted = |site| {
            (open.as_ref()).is_none_or(|open| open.contains_key(&site))
                || limits.contains(&site) && !refuted.contains_key(&site)
        };
        let failures = self.decide(outcome?.builder.finish(), &is_wanted, self.steps);
        let mut undecided = None;
        for (site, failure) in failures {
            let reason = match failure {
                Failure::Unknown(reason) => reason,
                Failure::Counterexample(inputs) => match self.replay(site, &inputs) {
                    Some(mistake) => {
                        refuted.insert(site, mistake);
                        continue;
                    }
                    None => {
                        Reason::Internal("a counterexample does not fail when it is run".into())
                    }
                },
            };
            // Once the budget is spent all later checks stop too, and naming them would mislead.
            undecided.get_or_insert_with(|| self.undecided(&self.sites.mistakes[site], &reason));
        }
        Ok(refuted.into_values().chain(undecided).collect())
    }

    /// The error for a counterexample, if the function does fail there when it is run.
    fn replay(&mut self, site: usize, inputs: &[Int]) -> Option<Mistake> {
        let goal = Goal::Replay { inputs, site };
        let outcome = execute(self.program, self.id, goal, &mut self.sites).ok()?;
        let signature = self.program.signature(self.id).ok()?;
        let arguments = signature.parameters.iter().zip(&outcome.arguments);
        let arguments = arguments
            .enumerate()
            .map(|(position, ((name, ty), value))| {
                let is_mutable = signature.mutable.contains(&position);
                let borrow = if is_mutable { "&mut " } else { "" };
                format!("{name} = {borrow}{}", value.literal(ty))
            });
        let mut shown = arguments.collect::<Vec<_>>().join(", ");
        if shown.is_empty() {
            shown = "the call without arguments".into();
        }
        if let Some(result) = &outcome.result {
            shown += &format!(", which gives {}", result.literal(&signature.outcome()));
        }
        let Mistake { place, message } = &self.sites.mistakes[site];
        (outcome.failure == Some(site))
            .then(|| place.mistake(format!("{message}; counterexample: {shown}")))
    }

    fn undecided(&self, Mistake { place, message }: &Mistake, reason: &Reason) -> Mistake {
        let parts = "or split the function, and give each part an `#[ensures]`";
        let cause = match reason {
            Reason::Steps => format!(
                "the budget of {} steps ended; give a larger one, as in `#[budget(steps = {})]`, {parts}",
                self.steps,
                self.steps.max(MACRO_SOLVER_STEPS).saturating_mul(10)
            ),
            Reason::Internal(_) => reason.to_string(),
            _ => format!("{reason}; narrow the arguments with `#[requires]`, {parts}"),
        };
        let doubt = message.split(';').next().unwrap_or(message);
        place.mistake(match message.strip_suffix(" is false") {
            Some(claim) => format!("{claim} is neither proved nor refuted, since {cause}"),
            None => format!("it is neither proved nor refuted that {doubt}, since {cause}"),
        })
    }

    /// The error for requirements that no arguments meet.
    fn vacuity(&mut self) -> Checked<Option<Mistake>> {
        let function = self.program.function(self.id)?;
        let (Some(first), Some(last)) = (function.requires.first(), function.requires.last())
        else {
            return Ok(None);
        };
        let place = first.condition.place.to(last.condition.place);
        let outcome = execute(self.program, self.id, Goal::Admit, &mut self.sites)?;
        let mistake = place.mistake("no arguments meet the requirements");
        let found = self.decide(
            outcome.builder.finish(),
            &|site| site == usize::MAX,
            self.steps,
        );
        Ok(match found.into_values().next() {
            Some(Failure::Counterexample(_)) => None,
            Some(Failure::Unknown(reason)) => Some(self.undecided(&mistake, &reason)),
            None => Some(mistake),
        })
    }

    /// Writes each check twice: over the integers, and over bit vectors.
    fn write_obligations(&mut self, folder: &Path) -> Checked<()> {
        // A loop that only ranges show to end cannot be unrolled without them.
        let outcome = execute(self.program, self.id, Goal::List, &mut self.sites)
            .or_else(|_| execute(self.program, self.id, Goal::Prove, &mut self.sites))?;
        let (obligations, name) = (
            outcome.builder.finish(),
            &self.program.definition(self.id).name,
        );
        let source = PathBuf::from(name.span().file()).with_extension("");
        let source = source
            .to_string_lossy()
            .replace(|mark: char| !mark.is_alphanumeric(), "_");
        let stem = format!("{source}-{}-{}", name.span().start().line, text(name));
        let fail = |error| {
            Place::of(name).mistake(format!(
                "`{SWITCH}` names the folder {folder:?}, which cannot be written: {error}"
            ))
        };
        std::fs::create_dir_all(folder).map_err(fail)?;
        for (number, (position, site)) in obligations.checks().enumerate() {
            let Mistake { place, message } = &self.sites.mistakes[site];
            let header = format!(
                "; Line {}: satisfiable just if {message}\n",
                place.first.start().line
            );
            let scripts = [
                ("int", Some(obligations.to_integer_smtlib(position))),
                ("bv", obligations.to_bit_vector_smtlib(position)),
            ];
            for (logic, script) in scripts {
                let Some(script) = script else { continue };
                let file = folder.join(format!("{stem}-{}.{logic}.smt2", number + 1));
                let draft = file.with_extension(format!("{}.part", std::process::id()));
                (std::fs::write(&draft, header.clone() + &script))
                    .and_then(|()| std::fs::rename(&draft, &file))
                    .map_err(fail)?;
            }
        }
        Ok(())
    }
}

/// The function as a list of gates.
pub fn netlist(program: &Program, id: usize) -> Checked<String> {
    let run = |assumes| {
        execute(
            program,
            id,
            Goal::Compute { assumes },
            &mut Sites::default(),
        )
    };
    // A loop may end only under the requirements.
    let mut outcome = run(false).or_else(|_| run(true))?;
    let (ty, mut outputs) = (&program.signature(id)?.outcome(), Vec::new());
    if let Some(result) = outcome.result {
        result.flatten(ty, Truth::TRUE, &mut outcome.builder, &mut outputs);
    }
    match outputs.is_empty() {
        true => Err(program
            .place(id)
            .mistake("a circuit needs an output, and this function returns nothing")),
        false => Ok(Netlist::write(outcome.builder, &outputs)),
    }
}
