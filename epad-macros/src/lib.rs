//! The macros of the `epad` crate. [`macro@proved`] can be used with this crate alone. For `alc!`
//! and `epad!`, depend on that one.

mod function;
mod language;
mod precedence;

use epad_runtime::__private::language::Form;

/// `epad::alc!`, after the path of that crate.
#[proc_macro]
pub fn alc(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    language::expand(input.into(), Form::Circuit).into()
}

/// `epad::epad!`, after the path of that crate.
#[proc_macro]
pub fn epad(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    language::expand(input.into(), Form::Gadget).into()
}

/// Proves, while compiling, that a function never panics and keeps its claims.
///
/// It stands on one `fn`, or on an inline `mod` of functions, constants and structs. The code is
/// left as it is. A mistake is an error on the operation or the claim that fails, with arguments
/// that show it.
///
/// ```
/// # use epad_macros as epad;
/// #[epad::proved]
/// #[requires(x < 2 * 3329)]
/// #[ensures(result == x % 3329)]
/// const fn reduce(x: u16) -> u16 {
///     if x >= 3329 { x - 3329 } else { x }
/// }
///
/// assert_eq!(reduce(4000), 671);
/// ```
///
/// | Attribute | Meaning |
/// |---|---|
/// | `#[requires(p)]` | only arguments that satisfy `p` count; calls inside the module are checked |
/// | `#[ensures(p)]` | `p` holds of the arguments and `result`, over exact integers |
/// | `#[unroll(n)]` | a loop whose count depends on the arguments ends within `n` rounds |
/// | `#[budget(steps = n)]` | the solver may take `n` steps for this function |
/// | `#[circuit]` | `name::circuit()` gives the function as an `epad::Circuit` |
/// | `#[unproved]` | an item of the module is passed through, and proved code cannot use it |
///
/// `docs/functions.md` is the reference.
#[proc_macro_attribute]
pub fn proved(
    arguments: proc_macro::TokenStream,
    item: proc_macro::TokenStream,
) -> proc_macro::TokenStream {
    function::expand(arguments.into(), item.into()).into()
}
