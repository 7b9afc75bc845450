//! What generated functions and constants are made of.

use super::{Assembler, Built, Cell, Form, Session, Signature};
use crate::circuit::Circuit;
use crate::gadget::Gadget;
use crate::{Error, ErrorKind, Int};

/// A named circuit or gadget. The macros implement this for a type of the function's name, which
/// a path to the function therefore finds too.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no circuit and no gadget",
    label = "only what `alc!` or `epad!` defines can be called here"
)]
pub trait Definition: 'static {
    /// What rustc checks a call against.
    const SIGNATURE: Signature<'static>;

    /// Builds it for one value of each parameter.
    fn build(session: &mut Session, parameters: &[Int]) -> Result<Built, Error>;
}

/// The body of a circuit's function.
pub fn build_circuit<D: Definition>(parameters: &[Int]) -> Result<Circuit, Error> {
    Built::circuit(D::build(&mut Session::running(), parameters))
}

/// The body of a gadget's function.
pub fn build_gadget<D: Definition>(parameters: &[Int]) -> Result<Gadget, Error> {
    Built::gadget(D::build(&mut Session::running(), parameters))
}

/// The value of a `#name` or a `#(expression)`.
pub fn value<T: Integer + ?Sized>(value: &T) -> Int {
    value.to_int()
}

/// What `#` can bring into a macro.
#[diagnostic::on_unimplemented(
    message = "`#` takes an integer, and `{Self}` is none",
    label = "a primitive integer, an `epad::Int`, or one of `ibig` or `num-bigint`"
)]
pub trait Integer {
    /// The value.
    fn to_int(&self) -> Int;
}

#[diagnostic::do_not_recommend]
impl<T: Clone + Into<Int>> Integer for T {
    fn to_int(&self) -> Int {
        self.clone().into()
    }
}

/// A definition, as a macro writes it out.
pub struct Text {
    /// What it defines.
    pub form: Form,
    /// Empty for an inline form.
    pub name: &'static str,
    /// The file that it stands in.
    pub file: &'static str,
    /// As [`Assembler::new`] takes them.
    pub sites: &'static str,
    /// Its statements.
    pub steps: fn(&mut Assembler),
}

impl Text {
    /// Builds it, with the parameters and the Rust values in their cells.
    pub fn assemble(
        self,
        session: &mut Session,
        parameters: &[(Cell, &Int)],
        values: &[(Cell, Int)],
    ) -> Result<Built, Error> {
        let mut assembler = Assembler::new(session, self.form, self.name, self.file, self.sites);
        parameters
            .iter()
            .for_each(|(cell, value)| assembler.set(*cell, value));
        values
            .iter()
            .for_each(|(cell, value)| assembler.set(*cell, value));
        (self.steps)(&mut assembler);
        assembler
            .check()?
            .ok_or_else(|| Error::new(ErrorKind::Name, "a value of the definition is not known"))
    }
}
