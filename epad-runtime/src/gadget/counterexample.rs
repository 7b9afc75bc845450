//! Counterexamples, as text and as models.

use crate::formula::{Role, Sort, Var};
use crate::{Error, Model};

/// The most variables that a message lists. An array counts as one.
const LISTED: usize = 40;

/// The most characters of one array's elements in a message.
const ARRAY_CHARACTERS: usize = 2048;

/// The longest value that a message shows whole, in bits.
const WHOLE_BITS: usize = 4096;

impl Error {
    /// The values that refute the first false claim, if this is the error of a `verify()`.
    ///
    /// For `#[determines(r)]`, the second answer is named `r'`.
    ///
    /// ```
    /// # use epad_runtime::{Gadget, formula::Sort};
    /// let mut builder = Gadget::builder("small");
    /// let x = builder.parameter("x", Sort::Nat);
    /// builder.ensures(|claim| claim.ne(x, 12));
    /// let error = builder.finish()?.verify().unwrap_err();
    /// assert_eq!(error.counterexample().unwrap()["x"], 12);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn counterexample(&self) -> Option<&Model> {
        self.attachment()
    }
}

/// Lists those of the variables that the author named, with their values. Where that would be too
/// long, the elements of each array stand together, as in `b = [0, 1, 1]`.
pub(super) fn describe(model: &Model, vars: impl IntoIterator<Item = Var>) -> String {
    let table = model.table();
    let value = |var: Var| match (table.sort(var), &model[var]) {
        (Sort::Bool, value) => (!value.is_zero()).to_string(),
        (_, value) if value.bit_len() <= WHOLE_BITS => value.to_string(),
        (_, value) => value.brief(),
    };
    // The message tells two answers apart by their order.
    let name = |var: Var| table.label(var).trim_end_matches('\'');
    let array = |var: Var| name(var).strip_suffix(']')?.rsplit_once('[');
    let named = vars.into_iter();
    let vars = Vec::from_iter(named.filter(|&var| table.role(var) == Role::Declared));
    let continues = |&before: &Var, &after: &Var| match (array(before), array(after)) {
        (Some((first, i)), Some((second, j))) if vars.len() > LISTED && first == second => {
            i.parse().ok().map(|i: usize| i + 1) == j.parse().ok()
        }
        _ => false,
    };
    let part = |run: &[Var]| match (run, array(run[0])) {
        ([_, _, ..], Some((array, start))) => {
            let mut elements = String::new();
            for &var in run {
                if elements.len() > ARRAY_CHARACTERS {
                    elements += "...";
                    break;
                }
                elements += &(value(var) + ", ");
            }
            let slice = if start == "0" {
                String::new()
            } else {
                format!("[{start}..]")
            };
            format!("{array}{slice} = [{}]", elements.trim_end_matches(", "))
        }
        _ => format!("{} = {}", name(run[0]), value(run[0])),
    };
    let mut parts = Vec::from_iter(vars.chunk_by(continues).take(LISTED + 1).map(part));
    if let Some(excess) = parts.get_mut(LISTED) {
        *excess = "...".into();
    }
    parts.join(", ")
}
