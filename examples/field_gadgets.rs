//! The gadgets of a small proof system over a 64-bit prime field.
//!
//! A gadget can be wrong in two ways. If it is too loose, a cheating prover can give a false answer:
//! `#[determines]` and `#[ensures]` rule that out. If it is too tight, an honest prover has no answer
//! at all: `#[witness]` rules that out. The first macro call is proved while this file compiles.

use epad::{Error, epad};

epad! {
    const P = 2**64 - 2**32 + 1;

    /// `b * b = b` has no other roots, since `P` is prime.
    #[nonlinear]
    #[ensures(b <= 1)]
    gadget boolean(b: nat) {
        b < P;
        P | b * b - b;
    }

    /// `out` is 1 if `x` is 0, and otherwise 0.
    #[nonlinear]
    #[requires(x < P)]
    #[ensures(out == if x == 0 { 1 } else { 0 })]
    #[witness(out = if x == 0 { 1 } else { 0 }, inverse = mod_inverse(x, P))]
    gadget is_zero(x: nat, out: nat) {
        exists inverse: nat;
        x < P && out < P && inverse < P;
        P | x * inverse + out - 1;
        P | x * out;
    }

    /// `x` fits in `N` limbs of 16 bits. A lookup table bounds each limb.
    #[check(N = 1..=3)]
    #[requires(x < P)]
    #[ensures(x < 2**(16 * N))]
    gadget range<N>(x: nat) {
        exists limbs: [nat; N];
        all(limb in limbs, limb < 2**16);
        P | sum(i in 0..N, 2**(16 * i) * limbs[i]) - x;
    }

    /// `less` says whether `a < b`: it is the borrow of the subtraction.
    #[requires(a < 2**32 && b < 2**32)]
    #[ensures(less == if a < b { 1 } else { 0 })]
    #[witness(less = if a < b { 1 } else { 0 }, difference = (a - b).rem_euclid(2**32))]
    gadget less_than(a: nat, b: nat, less: nat) {
        exists difference: nat;
        boolean(less);
        difference < 2**32;
        P | a - b + 2**32 * less - difference;
    }

    /// The two halves of any element. The last constraint rules out the halves of `x + P`.
    #[requires(x < P)]
    #[determines(high, low)]
    #[witness(high = x >> 32, low = x % 2**32)]
    gadget split(x: nat, high: nat, low: nat) {
        high < 2**32 && low < 2**32;
        P | 2**32 * high + low - x;
        high == 2**32 - 1 => low == 0;
    }

    /// Integer division of 32-bit words. The sum stays below `P`, so it cannot wrap around.
    #[nonlinear]
    #[requires(x < 2**32 && d < 2**32)]
    #[ensures(q == x / d && r == x % d)]
    #[witness(q = x / d, r = x % d)]
    gadget divide(x: nat, d: pos, q: nat, r: nat) {
        q < 2**32 && r < d;
        P | q * d + r - x;
    }

    /// Addition in the field, as the prover's own code does it.
    #[requires(a < P && b < P)]
    #[ensures(result == (a + b) % P)]
    circuit add<64>(a: word, b: word) {
        let sum = a + b;
        if sum < a || sum >= P { sum - P } else { sum }
    }
}

// Without `#[verify_later]`, each of these would be a compiler error.
epad! {
    const P = 2**64 - 2**32 + 1;

    /// Too loose: it lacks the last constraint of `split`.
    #[verify_later]
    #[requires(x < P)]
    #[determines(high, low)]
    gadget loose_split(x: nat, high: nat, low: nat) {
        high < 2**32 && low < 2**32;
        P | 2**32 * high + low - x;
    }

    /// Too tight: the repair goes too far, and leaves one element without halves.
    #[verify_later]
    #[requires(x < P)]
    #[determines(high, low)]
    #[witness(high = x >> 32, low = x % 2**32)]
    gadget tight_split(x: nat, high: nat, low: nat) {
        high < 2**32 - 1 && low < 2**32;
        P | 2**32 * high + low - x;
    }
}

fn main() -> Result<(), Error> {
    println!("is_zero:   {}", is_zero()?.witness([2])?);
    println!("less_than: {}", less_than()?.witness([5, 9])?);
    println!("split:     {}", split()?.witness([0x7_0000_0009_u64])?);
    println!("divide:    {}", divide()?.witness([47, 5])?);
    println!("add:       {}", add()?.eval([1_u64 << 63, 1 << 63])?);

    for gadget in [loose_split()?, tight_split()?] {
        let error = gadget.verify().expect_err("the gadget is wrong");
        println!("\n{error}");
        assert!(error.counterexample().is_some());
    }
    Ok(())
}
