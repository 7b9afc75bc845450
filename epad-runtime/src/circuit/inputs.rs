//! The values that a circuit is run on.

use super::{Circuit, counted};
use crate::{Error, ErrorKind, Int};

/// The values of a circuit's inputs in order, with the elements of arrays in their place.
///
/// This is an array, a slice or a `Vec` of anything that converts into [`Int`], or `[]`. Pass an
/// array of more than 64 values by reference.
///
/// ```
/// # use epad_runtime::{Circuit, Int};
/// let mut b = Circuit::builder(8);
/// let (x, y) = (b.input("x", 8), b.input("y", 8));
/// let result = b.mul(x, y);
/// b.output(result);
/// let circuit = b.finish()?;
/// assert_eq!(circuit.eval([6u8, 7])?, 42);
/// assert_eq!(circuit.eval(vec![Int::from(6), Int::from(7)])?, 42);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    note = "give the inputs as an array, a slice or a `Vec` of integers; pass an array of more than 64 by reference"
)]
pub trait Inputs {
    /// The values.
    fn into_values(self) -> Vec<Int>;
}

impl<T: Into<Int>> Inputs for Vec<T> {
    fn into_values(self) -> Vec<Int> {
        self.into_iter().map(Into::into).collect()
    }
}

impl<T: Clone + Into<Int>> Inputs for &[T] {
    fn into_values(self) -> Vec<Int> {
        self.iter().map(Int::from).collect()
    }
}

impl<T: Clone + Into<Int>> Inputs for &Vec<T> {
    fn into_values(self) -> Vec<Int> {
        self.as_slice().into_values()
    }
}

impl<T: Clone + Into<Int>, const N: usize> Inputs for &[T; N] {
    fn into_values(self) -> Vec<Int> {
        self.as_slice().into_values()
    }
}

impl Inputs for [Int; 0] {
    fn into_values(self) -> Vec<Int> {
        Vec::new()
    }
}

/// One `impl` for every length would leave the element type of `[]` open.
macro_rules! arrays {
    ($($length:literal)*) => {$(
        #[doc(hidden)]
        impl<T: Into<Int>> Inputs for [T; $length] {
            fn into_values(self) -> Vec<Int> {
                Vec::from(self).into_values()
            }
        }
    )*};
}

arrays! {
    1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34
    35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63 64
}

impl Circuit {
    /// Checks that there is one value for each input, and that it fits.
    pub(crate) fn check_inputs(&self, values: &[Int]) -> Result<(), Error> {
        if values.len() != self.input_count() {
            let (wanted, given) = (counted(self.input_count(), "input"), values.len());
            let message = format!("`{self}` takes {wanted}, but got {given}");
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let ports = self.0.ports.iter();
        let inputs = ports.flat_map(|port| (0..port.count()).map(move |index| (port, index)));
        for ((port, index), value) in inputs.zip(values) {
            let cause = if value.is_negative() {
                "but wires are never negative".into()
            } else if port.bits < value.bit_len() {
                let (needed, allowed) = (value.bit_len(), port.bits.brief());
                format!("which needs {needed} bits, but `{port}` allows {allowed}")
            } else {
                continue;
            };
            let (name, value) = (port.element_name(index), value.brief());
            let message = format!("the input `{name}` is {value}, {cause}");
            return Err(Error::new(ErrorKind::Width, message));
        }
        Ok(())
    }
}
