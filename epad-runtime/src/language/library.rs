//! The types through which the macros call the gadgets of `epad::gadgets`.

use super::{Built, Definition, Form, Session, Signature, Width};
use crate::gadget::library;
use crate::{Error, Int};

type Build = fn(&mut Session, &[Int]) -> Result<Built, Error>;

macro_rules! definitions {
    ($($name:ident $text:literal $inputs:literal;)*) => {
        $(
            #[doc = concat!("`", $text, "`")]
            #[allow(non_camel_case_types, reason = "a path to the function must find this too")]
            pub enum $name {}

            impl Definition for $name {
                const SIGNATURE: Signature<'static> = Signature {
                    text: $text,
                    form: Some(Form::Gadget),
                    parameters: 1,
                    inputs: &[0; $inputs],
                    width: Width::Fixed(""),
                    hidden: true,
                    library: stringify!($name),
                };

                fn build(_: &mut Session, parameters: &[Int]) -> Result<Built, Error> {
                    library::$name(&parameters[0]).map(Built::from)
                }
            }
        )*

        /// All of them.
        pub const ALL: &[(Signature<'static>, Build)] = &[$(($name::SIGNATURE, $name::build)),*];
    };
}

definitions! {
    fermat_ladder "fermat_ladder<T>(x: pos, r: pos)" 2;
    scale_positive "scale_positive<E>(u: pos, v: pos)" 2;
    scale "scale<E>(a: int, b: int)" 2;
    product "product<BITS>(u: int, v: int, w: int)" 3;
}
