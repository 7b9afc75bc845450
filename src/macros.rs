//! The macros, as users name them. Each hands `$crate` on, so the dependency may be renamed.

/// Defines circuits, and checks their widths, cycles and claims while compiling.
///
/// A named circuit becomes a function of its parameters. The inline form is an expression. Both
/// give a `Result<`[`Circuit`](crate::circuit::Circuit)`, `[`Error`](crate::Error)`>`.
///
/// ```
/// use epad::alc;
///
/// alc! {
///     /// The number with these bits, lowest first.
///     #[check(W = 8, N = 1..=8)]
///     pub circuit pack<W, N>(bits: [bit; N]) where N <= W {
///         let acc[0] = 0;
///         for i in 0..N {
///             let acc[i + 1] = acc[i] + (bits[i] << i);
///         }
///         acc[N]
///     }
/// }
///
/// assert_eq!(pack(8, 3)?.eval([1, 0, 1])?, 5);
///
/// let offset = 3;
/// let inline = alc! { <8>(a: bit, b: bit) { pack::<8, 2>([a, b]) << #offset } }?;
/// assert_eq!(inline.eval([1, 1])?, 24);
/// # Ok::<(), epad::Error>(())
/// ```
///
/// The first generic argument is the width of all wires: a constant, a parameter or `auto`. Wires
/// may come in any order, and the last expression is the output. `#[ensures(result == ...)]` is proved
/// while compiling, for the inputs that `#[requires(...)]` admits, and `#[exact]` forbids wrapping.
/// `docs/language.md` is the reference, and [`CircuitBuilder`](crate::circuit::CircuitBuilder) does
/// the same without a macro.
#[macro_export]
macro_rules! alc {
    ($($input:tt)*) => {
        $crate::__private::alc! { $crate $($input)* }
    };
}

/// Defines divisibility systems, and proves the claims about them while compiling.
///
/// A named gadget becomes a function of its parameters that gives a
/// `Result<`[`Gadget`](crate::gadget::Gadget)`, `[`Error`](crate::Error)`>`. The inline form is a
/// list of statements, and gives a `Result<`[`Formula`](crate::Formula)`, Error>`.
///
/// ```
/// use epad::epad;
///
/// epad! {
///     #[ensures(r == 3 * x)]
///     #[determines(r)]
///     pub gadget triple(x: pos, r: pos) {
///         x < r;
///         r + x | 4 * r;
///     }
/// }
///
/// let least = 7;
/// let formula = epad! {
///     exists x, r: int;
///     #least <= x < #(least + 1);
///     triple(x, r);
/// }?;
/// assert_eq!(formula.solve().model().unwrap()["r"], 21);
/// # Ok::<(), epad::Error>(())
/// ```
///
/// Each statement is one constraint on integers, and `a | b` says that `a` divides `b`. A product
/// of two variables needs `#[nonlinear]`. The claims are `#[ensures]`, `#[determines]`, `#[witness]`
/// and `#[merge_absorptive]`; `#[requires]` restricts them, and `#[check]`, `#[budget]` and
/// `#[verify_later]` say how they are proved. `docs/language.md` is the reference, and
/// [`GadgetBuilder`](crate::gadget::GadgetBuilder) does the same without a macro.
#[macro_export]
macro_rules! epad {
    ($($input:tt)*) => {
        $crate::__private::epad! { $crate $($input)* }
    };
}
