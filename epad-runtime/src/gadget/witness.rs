//! Witnesses: terms that give a gadget's outputs and hidden variables from its other parameters.
//!
//! "Every input has a solution" alternates quantifiers, which the solver cannot decide. With
//! Skolem functions for the solution it becomes "no input makes these values fail", which it can.
//!
//! That is sound only if the values exist at every input. So no value may depend on itself, every
//! hidden variable needs one, and the sorts of the values are proved instead of being assumed.

use super::Gadget;
use super::claim::{Claim, Statement};
use super::counterexample::describe;
use super::dependencies::Dependencies;
use super::extension::{Extension, drop_sorts};
use crate::budget::Meter;
use crate::cycles::topological_sort;
use crate::formula::{FormulaBuilder, Image, Node, Prop, Role, Sort, Term, Var, image};
use crate::{Error, ErrorKind, Formula, Int, Model, Source};
use rustc_hash::{FxHashMap, FxHashSet};

/// Variables of a gadget, each with a term of the extension. A `bool` gets 0 or 1.
#[derive(Clone, Debug)]
pub(crate) struct Values {
    pub extension: Extension,
    pub given: Vec<(Var, Term)>,
}

/// The definitions of a body, with each variable that the witness gives equal to its value.
struct Instance {
    builder: FormulaBuilder,
    /// Variables of the gadget, each with the one that stands for it here.
    inputs: Vec<(Var, Var)>,
    outputs: Vec<(Var, Var)>,
    /// The variables of `outputs` that are here, with their values.
    values: Vec<(Var, Term)>,
    /// What a solution must satisfy, with the text of a failure.
    obligations: Vec<(Prop, Source, String)>,
    requirements: Vec<(Prop, Source)>,
}

fn fails((prop, source): (Prop, Source)) -> (Prop, Source, String) {
    let text = match source.text() {
        "" => "a constraint fails".into(),
        text => format!("`{text}` fails"),
    };
    (prop, source, text)
}

impl Gadget {
    /// The values that the gadget's own claims give.
    pub(super) fn witnesses(&self) -> impl Iterator<Item = (&Claim, &Values)> {
        (self.0.claims.iter()).filter_map(|claim| match &claim.statement {
            Ok(Statement::Witness(values)) => Some((claim, values)),
            _ => None,
        })
    }

    /// Its own values, and those for the hidden variables of its callees.
    pub(super) fn all_values(&self) -> impl Iterator<Item = &Values> {
        (self.witnesses().map(|found| found.1)).chain(&self.0.inherited)
    }

    /// The parameters that the witness does not give.
    pub(super) fn inputs(&self) -> Vec<Var> {
        let given = self.witnesses().flat_map(|found| &found.1.given);
        let given: FxHashSet<Var> = given.map(|pair| pair.0).collect();
        (self.parameters().filter(|var| !given.contains(var))).collect()
    }

    /// Looks for inputs at which the values are no solution.
    pub(super) fn prove_witness(&self, claim: &Claim, meter: &Meter) -> Result<(), Error> {
        let mut instance = self.instance(claim)?;
        instance.assume_requirements()?;
        let Instance {
            mut builder,
            inputs,
            outputs,
            obligations,
            ..
        } = instance;
        let holds = builder.and(obligations.iter().map(|obligation| obligation.0));
        builder.demand(|b| b.not(holds));
        let formula = builder.finish()?;
        let Ok(model) = claim.decide(&formula, meter)? else {
            return Ok(());
        };
        let truth = formula.truth_values(model.values());
        let failed = obligations.iter().find(|found| !truth[found.0.index()]);
        let [at, given] =
            [inputs, outputs].map(|vars| describe(&model, vars.iter().map(|pair| pair.1)));
        let place = if at.is_empty() {
            at
        } else {
            format!("at {at}, ")
        };
        let error = claim.is_false(self, &format!("{place}it gives {given}"), model);
        Err(failed
            .into_iter()
            .fold(error, |error, (_, source, text)| error.label(source, text)))
    }

    /// The solution that the witness gives at these values of the [inputs](Self::inputs).
    pub(super) fn run_witness(
        &self,
        claim: &Claim,
        values: Vec<Int>,
        meter: &Meter,
    ) -> Result<Model, Error> {
        let instance = self.instance(claim)?;
        let inputs = Vec::from_iter(instance.inputs.iter().map(|pair| pair.1).zip(values));
        let model = (instance.builder.finish()?).complete(&inputs, &instance.values, meter)?;
        let known = instance.inputs.iter().chain(&instance.outputs);
        let known = Vec::from_iter(known.map(|&(var, here)| (var, model[here].clone())));
        self.formula().complete(&known, &[], meter)
    }

    fn instance(&self, claim: &Claim) -> Result<Instance, Error> {
        let table = self.formula().table();
        let mut is_given = vec![false; table.len()];
        for &(var, _) in self.all_values().flat_map(|values| &values.given) {
            if std::mem::replace(&mut is_given[var.index()], true) {
                return Err(claim.mistake(format!("`{}` is given two values", table.label(var))));
            }
        }
        let body = self.body_for_witness(claim, &is_given)?;
        let mut builder = FormulaBuilder::new();
        let mut here = vec![None; body.variable_count()];
        let (mut inputs, mut outputs, mut obligations) = (Vec::new(), Vec::new(), Vec::new());
        let parameters = self.parameter_set();
        for var in table
            .all()
            .filter(|var| is_given[var.index()] || parameters.contains(var))
        {
            let (label, sort) = (table.label(var), table.sort(var));
            let least = sort.least().filter(|_| is_given[var.index()]);
            let widened = if least.is_some() { Sort::Int } else { sort };
            let copy = match table.role(var) {
                Role::Declared => builder.declare(label, widened),
                _ => builder.hidden(label, widened),
            };
            if let Some(least) = least {
                let text = format!("`{label}` is no `{sort}`");
                obligations.push((builder.ge(copy, least), Source::default(), text));
            }
            here[var.index()] = Some(copy);
            (if is_given[var.index()] {
                &mut outputs
            } else {
                &mut inputs
            })
            .push((var, copy));
        }
        let arguments = Vec::from_iter(here.iter().map(|copy| Some(builder.image_of((*copy)?))));
        let mut embedded = builder.embed(&body, |var| arguments[var.index()].clone());
        drop_sorts(&mut embedded.conditions, &body);
        let mut values = Vec::new();
        for Values { extension, given } in self.all_values() {
            let terms = extension.embed(&mut builder, &embedded.images);
            obligations.extend(terms.conditions.into_iter().map(fails));
            for (var, term) in given {
                values.extend(here[var.index()].map(|copy| (copy, image(term, &terms.images))));
            }
        }
        obligations.extend(embedded.conditions.into_iter().map(fails));
        let mut requirements = Vec::new();
        for (_, required) in self.requirements() {
            requirements.extend(required.embed(&mut builder, &embedded.images).conditions);
        }
        for (var, term) in &values {
            builder.demand(|b| b.has_value(*var, term));
        }
        let instance = Instance {
            builder,
            inputs,
            outputs,
            values,
            obligations,
            requirements,
        };
        instance.check_order(claim).map(|()| instance)
    }

    /// The body in a form that has no variable without a value. A call of a gadget that has a
    /// summary counts as what it means.
    fn body_for_witness(&self, claim: &Claim, is_given: &[bool]) -> Result<Formula, Error> {
        let (table, parameters) = (self.formula().table(), self.parameter_set());
        let lacks_value = |var: &Var| {
            is_given.get(var.index()) == Some(&false)
                && table.role(*var) != Role::Defined
                && !parameters.contains(var)
        };
        if !table.all().any(|var| lacks_value(&var)) {
            return Ok(self.formula().clone());
        }
        let body = self.formula().summarized()?.formula;
        let used = (body.nodes().iter().zip(body.uses())).filter(|(_, uses)| *uses > 0);
        let missing = (table.declared().find(lacks_value))
            .or_else(|| used.flat_map(|(node, _)| node.vars()).find(lacks_value));
        let Some(var) = missing else {
            return Ok(body);
        };
        let name = table.label(var);
        let way_out = match table.role(var) {
            Role::Declared => format!("add `{name} = ...`"),
            _ => "declare it at the top of the body, or give the gadget that declares it a witness of its own".into(),
        };
        Err(claim.mistake(format!(
            "the witness gives no value for the hidden variable `{name}`; {way_out}"
        )))
    }
}

impl Instance {
    /// Fails if a value depends on itself, or on a variable that has none.
    fn check_order(&self, claim: &Claim) -> Result<(), Error> {
        let formula = self.builder.clone().finish()?;
        let (dependencies, table) = (Dependencies::new(&formula), formula.table());
        let positions: FxHashMap<Var, usize> =
            self.values.iter().map(|pair| pair.0).zip(0..).collect();
        let needs: Vec<Vec<usize>> = (self.values.iter())
            .map(|(_, term)| dependencies.of(term.vars(), []))
            .map(|read| {
                read.iter()
                    .filter_map(|var| positions.get(var).copied())
                    .collect()
            })
            .collect();
        let mut sorted = topological_sort(needs.len(), &|value, n| needs[value].get(n).copied());
        let Some(cycle) = sorted.cycles.pop() else {
            return Ok(());
        };
        let names = cycle.iter().chain(&cycle[..1]);
        let names = Vec::from_iter(names.map(|&position| table.label(self.values[position].0)));
        let message = format!(
            "the values of the witness form a cycle: {}",
            names.join(" -> ")
        );
        Err(Error::new(ErrorKind::Cycle, message).at(&claim.source))
    }

    /// Assumes each conjunct of the requirements that speaks of inputs alone. The others become
    /// obligations, or else a value that breaks one would make the claim hold vacuously.
    fn assume_requirements(&mut self) -> Result<(), Error> {
        let formula = self.builder.clone().finish()?;
        let dependencies = Dependencies::new(&formula);
        let inputs: FxHashSet<Var> = self.inputs.iter().map(|pair| pair.1).collect();
        let mut seen = FxHashSet::default();
        while let Some((prop, source)) = self.requirements.pop() {
            if !seen.insert(prop) {
                continue;
            }
            if let Node::And(parts) = formula.node(prop) {
                self.requirements
                    .extend(parts.iter().map(|&part| (part, source.clone())));
            } else if (dependencies.of([], [prop]).iter()).all(|var| inputs.contains(var)) {
                self.builder.at(source).require(prop);
            } else {
                self.obligations.push(fails((prop, source)));
            }
        }
        Ok(())
    }
}

/// The values that the witnesses of callees give their hidden variables. Each call comes with what
/// the callee's variables became in `body`.
pub(super) fn inherit(body: &FormulaBuilder, calls: &[(Gadget, Vec<Image>)]) -> Option<Values> {
    if calls.is_empty() {
        return None;
    }
    let (mut builder, mut given) = (body.fork(), Vec::new());
    for (callee, images) in calls {
        let parameters = callee.parameter_set();
        for values in callee.all_values() {
            let terms = values.extension.embed(&mut builder, images).images;
            for (var, term) in values
                .given
                .iter()
                .filter(|pair| !parameters.contains(&pair.0))
            {
                let target = match &images[var.index()] {
                    Image::Number(term) => term.as_var(),
                    Image::Truth(prop) => builder.as_var(*prop),
                }?;
                // The variable needs its sort also where the call need not hold.
                let value = match builder.table().sort(target).least() {
                    Some(least) => builder.max(image(term, &terms), least),
                    None => image(term, &terms),
                };
                given.push((target, value));
            }
        }
    }
    let extension = Extension {
        formula: builder.finish().ok()?,
        shared: body.table().len(),
    };
    Some(Values { extension, given })
}
