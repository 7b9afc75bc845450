//! Lattice basis reduction (Lenstra, Lenstra and Lovász).
//!
//! Floats only choose the steps. The steps are exact and unimodular, so a rounding error can cost
//! quality but never changes the lattice.

use super::Term;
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
