//! What takes little memory, measured by a counting allocator.

use epad_runtime::circuit::Circuit;
use epad_runtime::reduce::{self, Constant, ExactTwo, OneInteger};
use epad_runtime::{Budget, Int, Reason};

/// The bytes that a bit in small space may hold at once, at a position that can be reached.
const FLAT: u64 = 16 << 10;

/// Clause `i` says that the variables `i` and `i + 1` differ.
fn ring(variables: impl Into<Int>, clauses: impl Into<Int>) -> ExactTwo {
    let mut b = Circuit::builder(64);
    let (i, one) = (b.input("i", 60), b.constant(1));
    let next = b.add(i, one);
    for output in [i, one, i, one, next, one, next, one] {
        b.output(output);
    }
    ExactTwo::succinct(variables, clauses, &b.finish().unwrap()).unwrap()
}

fn problem(instance: &ExactTwo) -> OneInteger {
    let reduction = reduce::exact_two_to_integer(instance).unwrap();
    reduction.target().clone()
}

/// The result, and the most bytes that the work held at once.
fn measured<T>(work: impl FnOnce() -> T) -> (T, u64) {
    let mut result = None;
    let peak = allocation_counter::measure(|| result = Some(work())).bytes_max;
    (result.unwrap(), peak)
}

/// The peak of one bit in small space, which is compared with the plain method's.
fn peak_of_bit(problem: &OneInteger, constant: Constant, position: usize) -> u64 {
    let (bit, peak) = measured(|| problem.bit_in_small_space(constant, position, &Budget::new()));
    assert_eq!(bit, problem.bit(constant, position));
    peak
}

#[test]
fn memory_stays_flat_as_the_instance_grows() {
    for bits in [4, 8, 12, 16] {
        let problem = problem(&ring(1 << bits, Int::pow2(3 * bits)));
        assert!(peak_of_bit(&problem, Constant::K, 200) < FLAT / 4);
        assert!(peak_of_bit(&problem, Constant::H, 200) < FLAT / 4);
    }
    // Past the length of M, a bit of H needs every prime and every clause.
    let [few, many] = [8, 128].map(|count| problem(&ring(count, count)));
    let (small, large) = (
        peak_of_bit(&few, Constant::H, 300),
        peak_of_bit(&many, Constant::H, 300),
    );
    assert!(large < 2 * small);
    let fresh = problem(&ring(128, 128));
    assert!(measured(|| fresh.bit(Constant::H, 300)).1 > 4 * large);
}

#[test]
fn memory_stays_flat_as_the_position_grows() {
    for position in [1 << 10, 1 << 12, 1 << 14, 1 << 15] {
        assert!(peak_of_bit(&problem(&ring(3, 3000)), Constant::K, position) < FLAT);
    }
    for position in [1 << 10, 1 << 12, 10_000] {
        assert!(peak_of_bit(&problem(&ring(2, 1500)), Constant::H, position) < FLAT);
    }
    // These runs would never end. Each is stopped once it has gone down all its levels, of which
    // there is one for each bit of the position.
    let budget = Budget::new().steps(300_000);
    for bits in [20, 40, 60] {
        let (problem, position) = (problem(&ring(3, Int::pow2(bits))), Int::pow2(bits) * 7);
        for constant in [Constant::K, Constant::H] {
            let (bit, peak) = measured(|| problem.bit_in_small_space(constant, &position, &budget));
            assert_eq!(bit.unwrap_err().reason(), Some(&Reason::Steps));
            assert!(peak < FLAT + 1200 * bits as u64, "{peak} bytes");
        }
    }
}

#[test]
fn a_witness_is_refused_before_anything_is_listed() {
    let sentence = reduce::exact_two_to_formula(&ring(2, 1 << 22)).unwrap();
    let (result, peak) = measured(|| sentence.encode(&[true, false]));
    assert!(matches!(
        result.unwrap_err().reason(),
        Some(Reason::Bits { .. })
    ));
    assert!(peak < 4096, "{peak} bytes");
}
