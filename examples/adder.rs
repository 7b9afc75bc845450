//! A ripple-carry adder of any length, tried on all pairs of 6-bit numbers.

use epad::alc;

alc! {
    /// The sum and the carry of two bits.
    circuit half_adder<W>(a: bit, b: bit) {
        (a ^ b, a & b)
    }

    circuit full_adder<W>(a: bit, b: bit, carry: bit) {
        let (partial, first) = half_adder::<W>(a, b);
        let (sum, second) = half_adder::<W>(partial, carry);
        (sum, first | second)
    }

    /// Adds two numbers of `N` bits one bit at a time, so nothing ever wraps.
    #[exact]
    #[check(N = 1..=16)]
    circuit ripple_carry<N + 1, N>(a: word<N>, b: word<N>) {
        let carry[0] = 0;
        for i in 0..N {
            let (digit[i], carry[i + 1]) = full_adder::<N + 1>((a >> i) & 1, (b >> i) & 1, carry[i]);
        }
        sum(i in 0..N, digit[i] << i) + (carry[N] << N)
    }
}

fn main() -> Result<(), epad::Error> {
    let adder = ripple_carry(6)?;
    for a in 0..64 {
        for b in 0..64 {
            assert_eq!(adder.eval([a, b])?, a + b);
        }
    }
    println!(
        "{adder} has {} gates and adds all 4096 pairs",
        adder.gate_count()
    );

    let wide = ripple_carry(200)?;
    let largest = epad::Int::pow2(200) - 1;
    let sum = wide.eval([&largest, &largest])?;
    assert_eq!(sum, largest * 2);
    println!(
        "{wide} has {} gates, and its largest sum is {sum}",
        wide.gate_count()
    );
    Ok(())
}
