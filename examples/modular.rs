//! Arithmetic modulo the prime 998,244,353 in Montgomery form, proved while this file compiles.
//!
//! Change a constant or an operator of `field`, and `cargo check --example modular` shows
//! arguments at which it goes wrong.

#[epad::proved]
mod field {
    /// The prime, `119 * 2^23 + 1`.
    pub const P: u32 = 998_244_353;

    /// `-1 / P` modulo 2^32.
    const FACTOR: u32 = P - 2;

    /// 2^64 modulo `P`.
    const SQUARE: u32 = ((1u128 << 64) % P as u128) as u32;

    /// Subtracts `P` where that is possible, without a branch.
    #[requires(x < 2 * P)]
    #[ensures(result == x % P)]
    const fn settle(x: u32) -> u32 {
        let less = x.wrapping_sub(P);
        less.wrapping_add(P & ((less as i32) >> 31) as u32)
    }

    /// Divides by 2^32 modulo `P`.
    #[requires(x < P * 2**32)]
    #[ensures(result < P && P | result * 2**32 - x)]
    const fn reduce(x: u64) -> u32 {
        let multiple = (x as u32).wrapping_mul(FACTOR) as u64 * P as u64;
        settle(((x + multiple) >> 32) as u32)
    }

    /// A residue `x`, held as `x * 2^32` modulo `P`.
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub struct Residue(u32);

    impl Residue {
        pub const ONE: Residue = Residue::new(1);

        #[ensures(result.0 < P && P | result.0 - x * 2**32)]
        pub const fn new(x: u32) -> Residue {
            Residue(reduce(x as u64 * SQUARE as u64))
        }

        #[ensures(result < P && P | result * 2**32 - self.0)]
        pub const fn get(self) -> u32 {
            reduce(self.0 as u64)
        }

        #[requires(self.0 < P && other.0 < P)]
        #[ensures(result.0 == (self.0 + other.0) % P)]
        pub const fn plus(self, other: Residue) -> Residue {
            Residue(settle(self.0 + other.0))
        }

        #[requires(self.0 < P && other.0 < P)]
        #[ensures(result.0 == rem_euclid(self.0 - other.0, P))]
        pub const fn minus(self, other: Residue) -> Residue {
            Residue(settle(self.0 + P - other.0))
        }

        #[requires(self.0 < P && other.0 < P)]
        #[ensures(result.0 < P && P | result.0 * 2**32 - self.0 * other.0)]
        pub const fn times(self, other: Residue) -> Residue {
            Residue(reduce(self.0 as u64 * other.0 as u64))
        }

        /// The claim is about the range only. It keeps each call of `times` within its requirement.
        #[requires(self.0 < P)]
        #[ensures(result.0 < P)]
        pub fn pow(self, exponent: u32) -> Residue {
            let mut power = Residue::ONE;
            for bit in (0..u32::BITS).rev() {
                power = power.times(power);
                if exponent >> bit & 1 == 1 {
                    power = power.times(self);
                }
            }
            power
        }
    }

    /// The form is hidden well: what goes in and comes out is the plain product.
    #[ensures(result == a * b % P)]
    pub const fn product(a: u32, b: u32) -> u32 {
        Residue::new(a).times(Residue::new(b)).get()
    }
}

use field::{P, Residue};

fn main() {
    let (three, seven) = (Residue::new(3), Residue::new(7));
    println!("3 + 7 = {}", three.plus(seven).get());
    println!("3 - 7 = {}", three.minus(seven).get());

    let inverse = seven.pow(P - 2).get();
    println!("1 / 7 = {inverse}");
    assert_eq!(field::product(7, inverse), 1);

    // 3 generates the group, so this is a root of unity for a transform of length 2^23.
    let root = three.pow(119);
    println!("{}^(2^22) = {}", root.get(), root.pow(1 << 22).get());
    assert_eq!(root.pow(1 << 23), Residue::ONE);
}
