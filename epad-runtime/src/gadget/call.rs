//! Calls of gadgets in a formula.

use super::Gadget;
use crate::circuit::counted;
use crate::formula::{FormulaBuilder, Image, Prop, Term, Var};
use crate::{Error, ErrorKind, Int};

/// Follows the signature of the gadget.
pub(crate) const NEEDS_UNIVERSAL: &str = "has hidden variables, so it cannot stand under `!`, left of `=>` or in a claim: that would need a universal quantifier";

/// What a call passes for one parameter: a term, a variable, an integer or a proposition, or a
/// `Vec` of them for an array.
///
/// ```
/// # use epad_runtime::{Formula, Gadget, formula::Sort, gadget::Argument};
/// let mut builder = Gadget::builder("total");
/// let parts = builder.parameter_array("parts", Sort::Int, 2);
/// let sum = builder.parameter("sum", Sort::Int);
/// let adds_up = builder.eq(parts[0] + parts[1], sum);
/// builder.require(adds_up);
/// let total = builder.finish()?;
///
/// let mut builder = Formula::builder();
/// let x = builder.declare("x", Sort::Int);
/// let call = builder.call(&total, [Argument::from(vec![3, 4]), Argument::from(x)]);
/// builder.require(call);
/// assert_eq!(builder.finish()?.solve().model().unwrap()["x"], 7);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Argument {
    singles: Vec<Single>,
    is_array: bool,
}

#[derive(Clone, Debug)]
enum Single {
    /// It may have any sort.
    Var(Var),
    Image(Image),
}

impl From<Single> for Argument {
    fn from(single: Single) -> Self {
        Argument {
            singles: vec![single],
            is_array: false,
        }
    }
}

impl From<Var> for Argument {
    fn from(var: Var) -> Self {
        Single::Var(var).into()
    }
}

impl From<Prop> for Argument {
    fn from(prop: Prop) -> Self {
        Single::Image(Image::Truth(prop)).into()
    }
}

macro_rules! terms {
    ($($Term:ty),*) => {$(
        impl From<$Term> for Argument {
            fn from(term: $Term) -> Self {
                Single::Image(Image::Number(term.into())).into()
            }
        }
    )*};
}

terms!(Term, &Term, Int, i32, i64);

impl<T: Into<Argument>> From<Vec<T>> for Argument {
    fn from(items: Vec<T>) -> Self {
        Argument {
            singles: items
                .into_iter()
                .flat_map(|item| item.into().singles)
                .collect(),
            is_array: true,
        }
    }
}

impl Argument {
    fn length(&self) -> Option<usize> {
        self.is_array.then_some(self.singles.len())
    }
}

impl FormulaBuilder {
    /// The proposition that the arguments have the sorts of the gadget's parameters and satisfy
    /// it. If the gadget has hidden variables, negating the result is a mistake.
    ///
    /// ```
    /// # use epad_runtime::{Formula, Gadget, formula::Sort};
    /// # let mut builder = Gadget::builder("double");
    /// # let [x, y] = ["x", "y"].map(|name| builder.parameter(name, Sort::Nat));
    /// # let twice = builder.eq(y, 2 * x);
    /// # builder.require(twice);
    /// # let double = builder.finish()?;
    /// // gadget double(x: nat, y: nat) { y == 2 * x }
    /// let mut builder = Formula::builder();
    /// let n = builder.declare("n", Sort::Int);
    /// let call = builder.call(&double, [n + 1, n + 7]);
    /// builder.require(call);
    /// assert_eq!(builder.finish()?.solve().model().unwrap()["n"], 5);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn call(
        &mut self,
        gadget: &Gadget,
        arguments: impl IntoIterator<Item = impl Into<Argument>>,
    ) -> Prop {
        let arguments = arguments.into_iter().map(Into::into).collect();
        self.call_with_images(gadget, arguments).0
    }

    /// The call, and what the gadget's variables became if the arguments suit it.
    pub(super) fn call_with_images(
        &mut self,
        gadget: &Gadget,
        arguments: Vec<Argument>,
    ) -> (Prop, Option<Vec<Image>>) {
        let lengths: Vec<_> = gadget
            .0
            .ports
            .iter()
            .map(|port| port.is_array.then_some(port.vars.len()))
            .collect();
        let Some(arguments) = self.images(&gadget.to_string(), &lengths, arguments) else {
            return (Prop::TRUE, None);
        };
        let (prop, images) = self.instantiate(gadget, arguments);
        (prop, Some(images))
    }

    fn instantiate(&mut self, gadget: &Gadget, arguments: Vec<Image>) -> (Prop, Vec<Image>) {
        let table = gadget.formula().table();
        let mut images = vec![None; table.len()];
        for (var, image) in gadget.parameters().zip(arguments) {
            images[var.index()] = Some(image);
        }
        let embedded = self.embed(gadget.formula(), |var| images[var.index()].take());
        let holds = self.and(embedded.conditions.into_iter().map(|condition| condition.0));
        let prop = match gadget.has_hidden() {
            true => self.quantified(
                holds,
                Error::new(
                    ErrorKind::Unsupported,
                    format!("`{gadget}` {NEEDS_UNIVERSAL}"),
                ),
            ),
            false => holds,
        };
        (prop, embedded.images)
    }

    /// The single values of the arguments, if each is an array exactly where a length is wanted.
    pub(super) fn images(
        &mut self,
        callee: &str,
        lengths: &[Option<usize>],
        arguments: Vec<Argument>,
    ) -> Option<Vec<Image>> {
        let shape = |length: Option<usize>| {
            length.map_or("one value".into(), |length| {
                format!("an array of {}", counted(length, "element"))
            })
        };
        let misfit = arguments
            .iter()
            .zip(lengths)
            .position(|(argument, length)| argument.length() != *length);
        let message = if arguments.len() != lengths.len() {
            format!(
                "`{callee}` takes {}, but the call gives {}",
                counted(lengths.len(), "argument"),
                arguments.len()
            )
        } else if let Some(position) = misfit {
            let (wanted, given) = (
                shape(lengths[position]),
                shape(arguments[position].length()),
            );
            format!(
                "argument {} of `{callee}` must be {wanted}, but it is {given}",
                position + 1
            )
        } else {
            let image = |single| match single {
                Single::Var(var) if var.index() < self.table().len() => self.image_of(var),
                Single::Var(var) => Image::Number(var.into()),
                Single::Image(image) => image,
            };
            return Some(
                arguments
                    .into_iter()
                    .flat_map(|argument| argument.singles)
                    .map(image)
                    .collect(),
            );
        };
        self.fail(Error::new(ErrorKind::Argument, message));
        None
    }
}
