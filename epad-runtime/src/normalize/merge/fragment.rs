//! Reading a system as a positive homogeneous one.

use super::Obstacle;
use super::cone::{Condition, Cone, admits};
use crate::Source;
use crate::budget::{Meter, Metered};
use crate::linear::{Side, Term, Var};
use crate::normalize::system::{Literal, System};
use rustc_hash::FxHashSet;

/// An atom that may serve as a merge.
pub(super) struct Candidate {
    pub fact: usize,
    pub divisor: Term,
    pub multiple: Term,
    pub vars: Vec<Var>,
}

pub(super) struct Fragment<'a> {
    pub system: &'a System,
    pub cone: Cone,
    /// Without repeats. The equalities are here too, though they also belong to the cone.
    pub atoms: Vec<Candidate>,
}

impl Fragment<'_> {
    pub fn of<'a>(system: &'a System, meter: &Meter) -> Metered<Result<Fragment<'a>, Obstacle>> {
        let (mut conditions, mut atoms, mut affine) = (Vec::new(), Vec::new(), Vec::new());
        let mut seen = FxHashSet::default();
        meter.tick(4 * system.facts.len())?;
        for (fact, literal) in system.facts.iter().map(|fact| &fact.literal).enumerate() {
            if let Literal::Natural(term) = literal {
                match homogeneous(term) {
                    Some(condition) => conditions.push(condition),
                    None => affine.push((fact, term)),
                }
                continue;
            }
            let Some([divisor, multiple]) = literal.as_atom() else {
                return Ok(Err(outside(
                    system,
                    fact,
                    "holds a negated equality or divisibility",
                )));
            };
            if !divisor.constant().is_zero() || !multiple.constant().is_zero() {
                return Ok(Err(outside(system, fact, "is not homogeneous")));
            }
            let mut key = [divisor.clone(), multiple.clone()];
            if let Literal::Zero(term) = literal {
                conditions.extend([term.clone(), -term].map(|term| Condition {
                    term,
                    is_strict: false,
                }));
            }
            if divisor.is_zero() && multiple.leading().is_negative() {
                key[1] = -&multiple;
            }
            if seen.insert(key) {
                let mut vars: Vec<_> = divisor.vars().chain(multiple.vars()).collect();
                vars.sort_unstable();
                vars.dedup();
                atoms.push(Candidate {
                    fact,
                    divisor,
                    multiple,
                    vars,
                });
            }
        }
        let cone = Cone::new(system.variable_count(), conditions);
        let obstacle =
            unimplied(system, &cone, &affine, meter)?.or_else(|| too_few(system, atoms.len()));
        Ok(obstacle.map_or(
            Ok(Fragment {
                system,
                cone,
                atoms,
            }),
            Err,
        ))
    }
}

/// `term >= 0` as `sum >= 0` or `sum > 0`, if it says one of these over the integers.
fn homogeneous(term: &Term) -> Option<Condition> {
    if term.is_constant() {
        let is_strict = term.constant().is_negative();
        return Some(Condition {
            term: Term::default(),
            is_strict,
        });
    }
    let content = term.linear_content();
    let least = (-term.constant()).div_ceil(&content);
    (least.is_zero() || least.is_one()).then(|| Condition {
        term: term.clone().with_constant(0.into()).divided(&content),
        is_strict: least.is_one(),
    })
}

/// The homogeneous side conditions must imply the others, and that every variable is positive.
fn unimplied(
    system: &System,
    cone: &Cone,
    affine: &[(usize, &Term)],
    meter: &Meter,
) -> Metered<Option<Obstacle>> {
    let doubtful = cone.not_plainly_positive(meter)?;
    if affine.is_empty() && doubtful.is_empty() {
        return Ok(None);
    }
    let mut simplex = cone.written(meter)?;
    if !simplex.is_feasible(meter)? {
        return Ok(None);
    }
    for &(fact, term) in affine {
        let least = simplex.limit(term, Side::Lower, meter)?;
        if least.is_none_or(|least| least.value.is_negative()) {
            return Ok(Some(outside(system, fact, "is not homogeneous")));
        }
    }
    for var in doubtful {
        if admits(&mut simplex, [-var], meter)? {
            let name = system.formula.table().name(var);
            let cause = format!("the side conditions do not make `{name}` positive");
            return Ok(Some(Obstacle::new(cause, &Source::default())));
        }
    }
    Ok(None)
}

fn too_few(system: &System, atoms: usize) -> Option<Obstacle> {
    let variables = system.variable_count();
    (atoms + 1 < variables).then(|| {
        let cause = format!(
            "joining {variables} variables takes more distinct atoms and equalities than {atoms}"
        );
        Obstacle::new(cause, &Source::default())
    })
}

fn outside(system: &System, fact: usize, fault: &str) -> Obstacle {
    match system.facts[fact].origin {
        Some(origin) => {
            let constraint = system.formula.constraint(origin.constraint);
            Obstacle::new(format!("`{constraint}` {fault}"), constraint.source())
        }
        None => Obstacle::new(
            "it has a variable of sort `bool`".into(),
            &Source::default(),
        ),
    }
}
