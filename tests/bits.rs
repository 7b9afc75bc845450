//! Tricks on machine words are proved, and near misses refuted, within the macros' budget.

#[allow(dead_code, reason = "the hard facts are only measured")]
#[path = "../benches/tricks/mod.rs"]
mod tricks;

use epad::{Budget, limits};

fn budget() -> Budget {
    Budget::new().steps(limits::MACRO_SOLVER_STEPS)
}

#[test]
fn tricks_are_proved() {
    for (name, circuit) in tricks::all().into_iter().flat_map(|kind| kind.1) {
        assert_eq!(circuit.find_input_with([0], &budget()), Ok(None), "{name}");
    }
}

#[test]
fn rare_counterexamples_are_found() {
    for (name, circuit) in tricks::mistakes::facts() {
        let inputs = circuit.find_input_with([0], &budget()).expect(name);
        assert_eq!(circuit.eval(inputs.expect(name)).unwrap(), 0, "{name}");
    }
}

/// These mix bits with products or divisions, so that neither view alone proves them.
#[epad::proved]
mod mixed {
    #[requires(size < 2**63)]
    #[ensures(result.is_some() => unit | result.unwrap() && size <= result.unwrap() < size + unit)]
    pub fn align(size: u64, unit: u64) -> Option<u64> {
        if !unit.is_power_of_two() {
            return None;
        }
        Some((size + (unit - 1)) & !(unit - 1))
    }

    #[requires(count > 0)]
    #[ensures(result == hash % count)]
    pub fn bucket(hash: u64, count: u64) -> u64 {
        if count & (count - 1) == 0 {
            hash & (count - 1)
        } else {
            hash % count
        }
    }

    #[requires(a < p && b < p)]
    #[ensures(result == (a + b) % p)]
    pub fn add_modulo(a: u64, b: u64, p: u64) -> u64 {
        let sum = a.wrapping_add(b);
        let carry = ((a & b) | ((a | b) & !sum)) >> 63;
        let less = sum.wrapping_sub(p);
        let borrow = ((!sum & p) | (!(sum ^ p) & less)) >> 63;
        let mask = (carry | (borrow ^ 1)).wrapping_neg();
        (less & mask) | (sum & !mask)
    }

    #[requires(d > 0)]
    #[ensures(result.0 * d + result.1 == n && result.1 < d)]
    pub fn long_division(n: u32, d: u32) -> (u32, u64) {
        let (mut quotient, mut rest) = (0, 0);
        for i in (0..32).rev() {
            rest = (rest << 1) | ((n >> i) & 1) as u64;
            if rest >= d as u64 {
                rest -= d as u64;
                quotient |= 1 << i;
            }
        }
        (quotient, rest)
    }

    #[ensures(result * result <= n < (result + 1) * (result + 1))]
    pub fn root(n: u32) -> u32 {
        let mut found = 0;
        for i in (0..16).rev() {
            let trial = found | (1 << i);
            if trial * trial <= n {
                found = trial;
            }
        }
        found
    }
}

#[test]
fn the_proved_functions_run() {
    assert_eq!([8, 12].map(|unit| mixed::align(13, unit)), [Some(16), None]);
    assert_eq!([8, 12].map(|count| mixed::bucket(29, count)), [5, 5]);
    assert_eq!(mixed::add_modulo(u64::MAX - 1, 5, u64::MAX), 4);
    assert_eq!(mixed::long_division(47, 5), (9, 2));
    assert_eq!(mixed::root(u32::MAX), 65_535);
}
