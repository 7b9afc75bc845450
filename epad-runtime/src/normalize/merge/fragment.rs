//! Reading a system as a positive homogeneous one.

use super::Obstacle;
use super::cone::{Condition, Cone, admits};
use crate::Source;
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use crate::linear::Literal;
use crate::linear::{Side, Term, Var};
use crate::normalize::system::System;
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

impl Candidate {
    fn new(fact: usize, [divisor, multiple]: [Term; 2]) -> Candidate {
        let mut vars: Vec<_> = divisor.vars().chain(multiple.vars()).collect();
        vars.arrange();
        vars.dedup();
        Candidate {
            fact,
            divisor,
            multiple,
            vars,
        }
    }
}

impl Fragment<'_> {
    pub fn of<'a>(system: &'a System, meter: &Meter) -> Metered<Result<Fragment<'a>, Obstacle>> {
        let (mut conditions, mut affine, mut nonzero) = (Vec::new(), Vec::new(), Vec::new());
        let (mut atoms, mut seen) = (Vec::new(), FxHashSet::default());
        meter.tick(4 * system.facts.len())?;
        for (fact, literal) in system.facts.iter().map(|fact| &fact.literal).enumerate() {
            match literal {
                Literal::Natural(term) => match homogeneous(term) {
                    Some(condition) => conditions.push(condition),
                    None => affine.push((fact, term)),
                },
                Literal::Zero(term) => {
                    conditions.extend([term.clone(), -term].map(Condition::weak))
                }
                Literal::NonZero(term) => nonzero.push((fact, term)),
                Literal::Divides(..) => {}
                Literal::NotDivides(..) => {
                    return Ok(Err(outside(system, fact, "denies a divisibility")));
                }
            }
            if let Some([divisor, multiple]) = literal.as_atom() {
                if !divisor.constant().is_zero() || !multiple.constant().is_zero() {
                    return Ok(Err(outside(system, fact, "is not homogeneous")));
                }
                let sign = if divisor.is_zero() {
                    multiple.leading().signum()
                } else {
                    1
                };
                if seen.insert([divisor.clone(), &multiple * sign]) {
                    atoms.push(Candidate::new(fact, [divisor, multiple]));
                }
            }
        }
        let mut cone = Cone::new(system.variable_count(), conditions);
        if let Some(obstacle) = make_strict(system, &mut cone, &nonzero, meter)? {
            return Ok(Err(obstacle));
        }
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

/// A term that is not 0 is a strict inequality where the other side conditions give its sign.
fn make_strict(
    system: &System,
    cone: &mut Cone,
    nonzero: &[(usize, &Term)],
    meter: &Meter,
) -> Metered<Option<Obstacle>> {
    if nonzero.is_empty() {
        return Ok(None);
    }
    let mut simplex = cone.written(meter)?;
    for &(fact, term) in nonzero {
        let may_be_negative = admits(&mut simplex, [-term - 1], meter)?;
        let term = if may_be_negative { -term } else { term.clone() };
        if !admits(&mut simplex, [term.clone(), -&term], meter)? {
            continue;
        }
        if !term.constant().is_zero() || admits(&mut simplex, [-&term - 1], meter)? {
            return Ok(Some(outside(system, fact, "denies an equality")));
        }
        cone.add(Condition {
            term,
            is_strict: true,
        });
    }
    Ok(None)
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
