//! Rust's operators, each with a path for machine words.

use super::{Big, Int, Small, huge};
use ibig::IBig;
use std::iter::{Product, Sum};
use std::ops::*;

/// Implements an operator for every mix of `Int`, `&Int` and, on the right, `i64`.
macro_rules! operator {
    ($Trait:ident $method:ident $Assign:ident $assign:ident, $checked:expr, $double:expr, $big:expr) => {
        impl $Trait<&Int> for &Int {
            type Output = Int;

            #[inline]
            fn $method(self, other: &Int) -> Int {
                if let (Small(a), Small(b)) = (&self.0, &other.0)
                    && let Some(value) = $checked(*a, *b)
                {
                    return Int(Small(value));
                }
                #[inline(never)]
                fn spill(a: &Int, b: &Int) -> Int {
                    if let (Some(a), Some(b)) = (a.double(), b.double())
                        && let Some(value) = $double(a, b)
                    {
                        return Int::from_double(value);
                    }
                    $big(a, b)
                }
                spill(self, other)
            }
        }

        operator!(@forward $Trait $method, |a: &Int, b: Int| a.$method(&b));
        operator!(@forward $Trait $method, |a: Int, b: &Int| (&a).$method(b));
        operator!(@forward $Trait $method, |a: Int, b: Int| (&a).$method(&b));
        operator!(@forward $Trait $method, |a: &Int, b: i64| a.$method(&Int(Small(b))));
        operator!(@forward $Trait $method, |a: Int, b: i64| (&a).$method(b));
        operator!(@assign $Assign $assign $method, &Int, Int, i64);
    };
    (@forward $Trait:ident $method:ident, |$a:ident: $Left:ty, $b:ident: $Right:ty| $body:expr) => {
        impl $Trait<$Right> for $Left {
            type Output = Int;

            #[inline]
            fn $method(self, $b: $Right) -> Int {
                let $a = self;
                $body
            }
        }
    };
    (@assign $Assign:ident $assign:ident $method:ident, $($Right:ty),*) => {$(
        impl $Assign<$Right> for Int {
            #[inline]
            fn $assign(&mut self, other: $Right) {
                *self = (&*self).$method(other);
            }
        }
    )*};
}

fn with<'a>(operation: fn(&IBig, &IBig) -> IBig) -> impl Fn(&'a Int, &'a Int) -> Int {
    move |a, b| operation(&a.big(), &b.big()).into()
}

operator!(Add add AddAssign add_assign, i64::checked_add, i128::checked_add, with(|a, b| a + b));
operator!(Sub sub SubAssign sub_assign, i64::checked_sub, i128::checked_sub, with(|a, b| a - b));
operator!(Mul mul MulAssign mul_assign, i64::checked_mul, i128::checked_mul, huge::product);
operator!(Div div DivAssign div_assign, i64::checked_div, i128::checked_div, |a, b| huge::div_rem(a, b).0);
operator!(Rem rem RemAssign rem_assign, i64::checked_rem, i128::checked_rem, huge::remainder);
operator!(BitAnd bitand BitAndAssign bitand_assign, |a, b| Some(a & b), |a, b| Some(a & b), with(|a, b| a & b));
operator!(BitOr bitor BitOrAssign bitor_assign, |a, b| Some(a | b), |a, b| Some(a | b), with(|a, b| a | b));
operator!(BitXor bitxor BitXorAssign bitxor_assign, |a, b| Some(a ^ b), |a, b| Some(a ^ b), with(|a, b| a ^ b));

impl Int {
    /// `a * b + c * d`, with no number in between.
    #[inline]
    pub(crate) fn dot(a: &Int, b: &Int, c: &Int, d: &Int) -> Int {
        if let (Small(a), Small(b), Small(c), Small(d)) = (&a.0, &b.0, &c.0, &d.0)
            && let Some(sum) = (*a as i128 * *b as i128).checked_add(*c as i128 * *d as i128)
        {
            return Int::from_double(sum);
        }
        #[inline(never)]
        fn spill(a: &Int, b: &Int, c: &Int, d: &Int) -> Int {
            let bits = [a.bit_len() + b.bit_len(), c.bit_len() + d.bit_len()];
            if bits
                .iter()
                .all(|bits| (128..huge::PRODUCT_BITS).contains(bits))
            {
                let product = |a: &Int, b: &Int| a.big().as_ref() * b.big().as_ref();
                return (product(a, b) + product(c, d)).into();
            }
            a * b + c * d
        }
        spill(a, b, c, d)
    }

    /// The sum of the products of two lists of the same length.
    #[inline]
    pub(crate) fn inner_product(left: &[Int], right: &[Int]) -> Int {
        let (mut sum, mut index) = (0i128, 0);
        while index < left.len()
            && let (Small(a), Small(b)) = (&left[index].0, &right[index].0)
            && let Some(next) = sum.checked_add(*a as i128 * *b as i128)
        {
            (sum, index) = (next, index + 1);
        }
        let rest = left[index..].iter().zip(&right[index..]);
        rest.fold(Int::from_double(sum), |sum, (a, b)| sum + a * b)
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        match self.0 {
            Small(value) if value != i64::MIN => Int(Small(-value)),
            _ => match self.double().and_then(i128::checked_neg) {
                Some(value) => Int::from_double(value),
                None => (-self.big().into_owned()).into(),
            },
        }
    }
}

impl Neg for Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        -&self
    }
}

impl Shl<usize> for &Int {
    type Output = Int;

    fn shl(self, offset: usize) -> Int {
        match self.0 {
            Small(value) if offset < 64 => (i128::from(value) << offset).into(),
            _ if offset == 0 => self.clone(),
            _ => match self
                .double()
                .filter(|_| offset < 127 - self.bit_len().min(127))
            {
                Some(value) => Int::from_double(value << offset),
                None => (self.big().as_ref() << offset).into(),
            },
        }
    }
}

/// Rounds toward negative infinity, as on the primitive integers.
impl Shr<usize> for &Int {
    type Output = Int;

    fn shr(self, offset: usize) -> Int {
        match &self.0 {
            Small(value) => Int(Small(value >> offset.min(63))),
            Big(_) if offset == 0 => self.clone(),
            Big(_) => match self.double() {
                Some(value) => Int::from_double(value >> offset.min(127)),
                None => (self.big().as_ref() >> offset).into(),
            },
        }
    }
}

operator!(@forward Shl shl, |a: Int, offset: usize| &a << offset);
operator!(@forward Shr shr, |a: Int, offset: usize| &a >> offset);
operator!(@assign ShlAssign shl_assign shl, usize);
operator!(@assign ShrAssign shr_assign shr, usize);

impl<T: Into<Int>> Sum<T> for Int {
    fn sum<I: Iterator<Item = T>>(items: I) -> Int {
        items.fold(Int::ZERO, |sum, item| sum + item.into())
    }
}

/// Multiplies in a balanced tree, where fast multiplication pays off.
impl<T: Into<Int>> Product<T> for Int {
    fn product<I: Iterator<Item = T>>(items: I) -> Int {
        let mut level: Vec<Int> = items.map(Into::into).collect();
        while level.len() > 1 {
            level = level
                .chunks(2)
                .map(|pair| pair.iter().fold(Int::ONE, |a, b| a * b))
                .collect();
        }
        level.pop().unwrap_or(Int::ONE)
    }
}
