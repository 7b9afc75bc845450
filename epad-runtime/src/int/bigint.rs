//! Conversions to and from `num-bigint`.

use super::Int;
use num_bigint::{BigInt, BigUint, Sign};

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Int {
        let (sign, bytes) = value.to_bytes_le();
        Int::from_bytes(sign == Sign::Minus, &bytes)
    }
}

impl From<BigUint> for Int {
    fn from(value: BigUint) -> Int {
        Int::from_bytes(false, &value.to_bytes_le())
    }
}

impl From<&Int> for BigInt {
    fn from(value: &Int) -> BigInt {
        let sign = if value.is_negative() {
            Sign::Minus
        } else {
            Sign::Plus
        };
        BigInt::from_bytes_le(sign, &value.to_bytes())
    }
}

impl From<Int> for BigInt {
    fn from(value: Int) -> BigInt {
        BigInt::from(&value)
    }
}
