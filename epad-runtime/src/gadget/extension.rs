//! The terms and propositions of a claim, kept apart from the body that they speak of.

use crate::formula::{Embedded, FormulaBuilder, Image, Prop};
use crate::{Formula, Source};

/// A formula whose first `shared` variables are those of a gadget. It defines all others.
#[derive(Clone, Debug)]
pub(crate) struct Extension {
    pub formula: Formula,
    pub shared: usize,
}

impl Extension {
    /// Copies it, given what the gadget's variables have become. See [`Embedded`].
    pub fn embed(&self, builder: &mut FormulaBuilder, images: &[Image]) -> Embedded {
        let shared = &images[..self.shared];
        let mut embedded = builder.embed(&self.formula, |var| shared.get(var.index()).cloned());
        drop_sorts(&mut embedded.conditions, &self.formula);
        embedded
    }
}

/// Keeps only those conditions of an embedding that are constraints of the formula.
pub(super) fn drop_sorts(conditions: &mut Vec<(Prop, Source)>, formula: &Formula) {
    let assertions = formula.assertions().iter();
    let count = assertions.filter(|found| !found.is_definition).count();
    conditions.drain(..conditions.len() - count);
}
