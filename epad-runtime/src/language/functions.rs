//! Stand-ins for the built-in functions that give way to a definition of the same name.
//!
//! A macro cannot see whether `max(a, b)` names a circuit of another macro call. It leaves that to
//! rustc, which finds a type of this module only if the user has none of that name in scope.

use super::{Built, Definition, Session, Signature, Width};
use crate::{Error, ErrorKind, Int};

macro_rules! stand_ins {
    ($($name:ident)*) => {
        /// The same names as values, so that an import of one never fails.
        pub mod values {
            $(
                #[doc = concat!("The name `", stringify!($name), "`.")]
                pub fn $name() {}
            )*
        }
    $(
        #[doc = concat!("The built-in `", stringify!($name), "`.")]
        #[allow(non_camel_case_types, reason = "a path to the function must find this")]
        pub enum $name {}

        impl Definition for $name {
            const SIGNATURE: Signature<'static> = Signature {
                text: stringify!($name),
                form: None,
                parameters: 0,
                inputs: &[],
                width: Width::Fixed(""),
                hidden: false,
                library: stringify!($name),
            };

            fn build(_: &mut Session, _: &[Int]) -> Result<Built, Error> {
                let message = concat!("`", stringify!($name), "` is no circuit and no gadget");
                Err(Error::new(ErrorKind::Argument, message))
            }
        }
    )*};
}

stand_ins!(min max div_euclid div_ceil mod_inverse);
