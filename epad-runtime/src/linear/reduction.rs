//! Lattice basis reduction (Lenstra, Lenstra and Lovász).
//!
//! Floats only choose the steps. The steps are exact and unimodular, so a rounding error can cost
//! quality but never changes the lattice.

use super::{Term, Var};
use crate::Int;
use crate::budget::{Meter, Metered};

const LOVASZ: f64 = 0.9;

/// Makes independent vectors short and nearly orthogonal, shortest first. Coordinate `i` counts
/// `weights[i]` times in the norm, and the constant not at all.
pub(crate) fn reduce_basis(basis: &mut [Term], weights: &[f64], meter: &Meter) -> Metered<()> {
    let approximate = |vector: &Term| {
        let mut dense = vec![0.0; weights.len()];
        vector
            .summands()
            .iter()
            .for_each(|(var, a)| dense[var.index()] = a.to_f64() * weights[var.index()]);
        dense
    };
    let mut floats: Vec<Vec<f64>> = basis.iter().map(approximate).collect();
    let mut orthogonal = floats.clone();
    let mut norms = vec![0.0; basis.len()];
    let mut projections = vec![vec![0.0; basis.len()]; basis.len()];
    let mut k = 0;
    // Rounding errors could make the swaps go round forever.
    for _ in 0..1000 + 200 * basis.len() * basis.len() {
        if k == basis.len() {
            break;
        }
        meter.tick(4 + (k + 1) * weights.len() / 24)?;
        let (done, rest) = orthogonal.split_at_mut(k);
        rest[0].copy_from_slice(&floats[k]);
        for (j, earlier) in done.iter().enumerate() {
            let share = dot(&rest[0], earlier) / norms[j];
            projections[k][j] = share;
            if share != 0.0 {
                rest[0]
                    .iter_mut()
                    .zip(earlier)
                    .for_each(|(x, y)| *x -= share * y);
            }
        }
        norms[k] = dot(&rest[0], &rest[0]);
        if !norms[k].is_finite() {
            break;
        }
        let mut largest_step = 0.0f64;
        for j in (0..k).rev() {
            if projections[k][j].abs() > 0.51 {
                let step = projections[k][j].round();
                largest_step = largest_step.max(step.abs());
                basis[k] = basis[k].plus_multiple(&-exactly(step), &basis[j]);
                meter.tick(basis[k].cost())?;
                let (earlier, current) = projections.split_at_mut(k);
                current[0][..j]
                    .iter_mut()
                    .zip(&earlier[j])
                    .for_each(|(x, y)| *x -= step * y);
                current[0][j] -= step;
            }
        }
        if largest_step > 0.0 {
            floats[k] = approximate(&basis[k]);
        }
        if largest_step > 1e5 {
            continue; // The projections lost too many digits.
        }
        if k > 0 && norms[k] < (LOVASZ - projections[k][k - 1].powi(2)) * norms[k - 1] {
            basis.swap(k - 1, k);
            floats.swap(k - 1, k);
            k -= 1;
        } else {
            k += 1;
        }
    }
    Ok(())
}

/// The same in exact integers (de Weger; Cohen, "A Course in Computational Algebraic Number
/// Theory", algorithm 2.6.7). It is far slower, but no length of the entries can mislead it. Only
/// the coordinates with a weight count, and the vectors must be independent in those.
pub(crate) fn reduce_basis_exactly(
    basis: &mut [Term],
    weights: &[Int],
    meter: &Meter,
) -> Metered<()> {
    let inner = |left: &Term, right: &Term| -> Int {
        let entries = left
            .summands()
            .iter()
            .filter(|entry| !weights[entry.0.index()].is_zero());
        let share =
            |(var, a): &(Var, Int)| a * right.coefficient(*var) * weights[var.index()].pow(2);
        entries.map(share).sum()
    };
    // `minors[k]` is the Gram determinant of the first `k` vectors. The projection of vector `k`
    // on the orthogonal part of vector `j` is `lambda[k][j] / minors[j + 1]`.
    let (mut minors, mut lambda) = (vec![Int::ONE], Vec::<Vec<Int>>::new());
    let work = |minor: &Int, count: usize| meter.tick(count * (8 + minor.bit_len() / 24));
    for k in 0..basis.len() {
        lambda.push(Vec::new());
        for j in 0..=k {
            let mut entry = inner(&basis[k], &basis[j]);
            for i in 0..j {
                entry = (&minors[i + 1] * entry - &lambda[k][i] * &lambda[j][i]) / &minors[i];
            }
            work(&entry, 4 * j + 2 * basis[k].summands().len())?;
            if j < k {
                lambda[k].push(entry)
            } else {
                minors.push(entry)
            }
        }
    }
    let mut k = 1;
    while k < basis.len() {
        work(&minors[k], 12 + 4 * basis.len())?;
        for j in (0..k).rev() {
            let step = -lambda[k][j].div_round(&minors[j + 1]);
            if !step.is_zero() {
                work(&minors[j + 1], 2 * j + basis[k].summands().len())?;
                basis[k] = basis[k].plus_multiple(&step, &basis[j]);
                lambda[k][j] += &step * &minors[j + 1];
                let (earlier, later) = lambda.split_at_mut(k);
                for (entry, other) in later[0].iter_mut().zip(&earlier[j][..j]) {
                    *entry += &step * other;
                }
            }
        }
        let pivot = lambda[k][k - 1].clone();
        let product = Int::dot(&minors[k + 1], &minors[k - 1], &pivot, &pivot);
        if &product * 4 >= minors[k].pow(2) * 3 {
            k += 1;
            continue;
        }
        basis.swap(k - 1, k);
        lambda.swap(k - 1, k);
        lambda[k - 1].pop();
        lambda[k].push(pivot.clone());
        let minor = product / &minors[k];
        for row in &mut lambda[k + 1..] {
            let old = row[k].clone();
            row[k] = (&minors[k + 1] * &row[k - 1] - &pivot * &old) / &minors[k];
            row[k - 1] = Int::dot(&minor, &old, &pivot, &row[k]) / &minors[k + 1];
        }
        minors[k] = minor;
        k = (k - 1).max(1);
    }
    Ok(())
}

/// Sums in four lanes, which the compiler turns into vector instructions.
fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left_blocks, left_rest), (right_blocks, right_rest)) =
        (left.as_chunks::<4>(), right.as_chunks::<4>());
    let mut lanes = [0.0; 4];
    for (x, y) in left_blocks.iter().zip(right_blocks) {
        lanes = [
            lanes[0] + x[0] * y[0],
            lanes[1] + x[1] * y[1],
            lanes[2] + x[2] * y[2],
            lanes[3] + x[3] * y[3],
        ];
    }
    lanes.iter().sum::<f64>()
        + left_rest
            .iter()
            .zip(right_rest)
            .map(|(x, y)| x * y)
            .sum::<f64>()
}

/// The integer that a whole float stands for.
fn exactly(whole: f64) -> Int {
    let exponent = ((whole.to_bits() >> 52) & 0x7ff).saturating_sub(1023 + 60);
    Int::from(f64::from_bits(whole.to_bits() - (exponent << 52)) as i64) << exponent as usize
}
