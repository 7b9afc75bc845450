//! A naive reading of the definition of merge-absorptive systems, on Fourier–Motzkin elimination.

use std::collections::BTreeSet;

pub type Form = Vec<i128>;

/// Forms that are at least 0, or above 0 where the flag is set.
pub type Conditions = BTreeSet<(Form, bool)>;

fn combine(a: i128, left: &Form, b: i128, right: &Form) -> Form {
    let sum: Form = left.iter().zip(right).map(|(x, y)| a * x + b * y).collect();
    let gcd = sum.iter().fold(0, |mut gcd: i128, entry| {
        let mut rest = entry.abs();
        while rest != 0 {
            (gcd, rest) = (rest, gcd % rest);
        }
        gcd
    });
    sum.iter().map(|entry| entry / gcd.max(1)).collect()
}

fn project(conditions: &Conditions, kept: &[usize]) -> Conditions {
    let variables = conditions.first().map_or(0, |condition| condition.0.len());
    (0..variables)
        .filter(|var| !kept.contains(var))
        .fold(conditions.clone(), |all, var| {
            let with_sign = |sign| {
                all.iter()
                    .filter(move |condition| condition.0[var].signum() == sign)
            };
            let pairs = with_sign(1).flat_map(|up| with_sign(-1).map(move |down| (up, down)));
            let sums = pairs.map(|(up, down)| {
                (
                    combine(-down.0[var], &up.0, up.0[var], &down.0),
                    up.1 || down.1,
                )
            });
            sums.chain(with_sign(0).cloned()).collect()
        })
}

fn is_satisfiable(conditions: &Conditions) -> bool {
    project(conditions, &[])
        .iter()
        .all(|condition| !condition.1)
}

fn fixes_ratio(conditions: &Conditions, first: usize, second: usize) -> bool {
    let plane = project(conditions, &[first, second]);
    let forms = || {
        plane
            .iter()
            .map(|condition| (condition.0[first], condition.0[second]))
    };
    forms().any(|(a, b)| forms().any(|(c, d)| a * d == b * c && a * c < 0))
}

pub fn with_zero(conditions: &Conditions, form: &Form) -> Conditions {
    let both = [1, -1].map(|sign| (combine(sign, form, 0, form), false));
    conditions.iter().cloned().chain(both).collect()
}

/// The consistent children, if the atom merges the blocks of these two variables.
fn children(
    conditions: &Conditions,
    [divisor, multiple]: &[Form; 2],
    ends: [usize; 2],
) -> Option<Vec<Conditions>> {
    let exceeds = |bound: i128| {
        [(1, 1), (1, -1), (-1, 1), (-1, -1)]
            .into_iter()
            .any(|(sign, side)| {
                let large = [
                    (combine(sign, divisor, 0, divisor), true),
                    (combine(side, multiple, -sign * bound, divisor), true),
                ];
                is_satisfiable(&conditions.iter().cloned().chain(large).collect())
            })
    };
    if exceeds(1 << 24) {
        return None;
    }
    let bound = (0..)
        .map(|exponent| 1 << exponent)
        .find(|&bound| !exceeds(bound))?;
    let all = (-bound..=bound).map(|q| with_zero(conditions, &combine(1, multiple, -q, divisor)));
    let consistent: Vec<_> = all.filter(is_satisfiable).collect();
    consistent
        .iter()
        .all(|child| fixes_ratio(child, ends[0], ends[1]))
        .then_some(consistent)
}

/// The scenarios and the blocks after a merge, if the atom makes one in every scenario.
pub fn merge(
    scenarios: &[Conditions],
    blocks: &[usize],
    atom: &[Form; 2],
) -> Option<(Vec<Conditions>, Vec<usize>)> {
    let used = (0..blocks.len()).filter(|&var| atom[0][var] != 0 || atom[1][var] != 0);
    let touched: BTreeSet<_> = used.map(|var| blocks[var]).collect();
    let ends: [usize; 2] = Vec::from_iter(touched).try_into().ok()?;
    let next: Vec<_> = scenarios
        .iter()
        .map(|scenario| children(scenario, atom, ends))
        .collect::<Option<_>>()?;
    let joined = blocks
        .iter()
        .map(|&block| if block == ends[1] { ends[0] } else { block });
    Some((
        Vec::from_iter(BTreeSet::from_iter(next.concat())),
        joined.collect(),
    ))
}

pub fn start(conditions: &Conditions) -> Vec<Conditions> {
    Vec::from_iter(is_satisfiable(conditions).then(|| conditions.clone()))
}

/// Tries every sequence. A block is named by one of its variables.
pub fn is_merge_absorptive(
    scenarios: &[Conditions],
    blocks: &[usize],
    atoms: &[[Form; 2]],
) -> bool {
    let missing = BTreeSet::from_iter(blocks).len() - 1;
    if missing == 0 || scenarios.is_empty() {
        return atoms.len() >= missing;
    }
    (0..atoms.len()).any(|index| {
        let rest = [&atoms[..index], &atoms[index + 1..]].concat();
        merge(scenarios, blocks, &atoms[index])
            .is_some_and(|(next, blocks)| is_merge_absorptive(&next, &blocks, &rest))
    })
}
