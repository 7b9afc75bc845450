//! Values for variables.

use super::{Role, Sort, Var, Variables};
use crate::{Error, ErrorKind, Int};
use std::borrow::Cow;
use std::fmt;
use std::ops::Index;
use std::sync::Arc;

/// A value for each variable of a formula, looked up by name: `model["x"]`.
///
/// A `bool` is held as 0 or 1. It displays the declared variables; `{:#}` adds the hidden ones.
///
/// ```
/// # use epad_runtime::Model;
/// let mut model = Model::from_iter([("x", 3), ("y", 6)]);
/// model.set("y", 9)?;
/// assert_eq!(model["y"], 9);
/// assert_eq!(model.to_string(), "x = 3, y = 9");
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Model {
    variables: Arc<Variables>,
    values: Vec<Int>,
}

impl Model {
    /// `values` is indexed by variable.
    pub(crate) fn new(variables: &Arc<Variables>, values: Vec<Int>) -> Model {
        debug_assert_eq!(variables.len(), values.len());
        Model {
            variables: variables.clone(),
            values,
        }
    }

    /// The value of the variable with this name.
    pub fn get(&self, name: &str) -> Option<&Int> {
        self.variables
            .find(name)
            .map(|var| &self.values[var.index()])
    }

    /// Changes the value of a variable.
    pub fn set(&mut self, name: &str, value: impl Into<Int>) -> Result<(), Error> {
        let var = self.variables.find(name).ok_or_else(|| missing(name))?;
        self.values[var.index()] = value.into();
        Ok(())
    }

    /// Every name with its value, hidden variables included.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Cow<'_, str>, &Int)> {
        self.variables
            .all()
            .map(|var| (self.variables.name(var), &self[var]))
    }

    pub(crate) fn table(&self) -> &Arc<Variables> {
        &self.variables
    }

    pub(crate) fn values(&self) -> &[Int] {
        &self.values
    }

    /// The values of another formula's variables, matched by name.
    pub(crate) fn values_for(&self, variables: &Arc<Variables>) -> Result<Cow<'_, [Int]>, Error> {
        if Arc::ptr_eq(&self.variables, variables) {
            return Ok(Cow::Borrowed(&self.values));
        }
        let value = |name: Cow<str>| self.get(&name).cloned().ok_or_else(|| missing(&name));
        variables
            .all()
            .map(|var| value(variables.name(var)))
            .collect()
    }
}

fn missing(name: &str) -> Error {
    Error::new(
        ErrorKind::Name,
        format!("the model has no value for `{name}`"),
    )
}

/// A later value for a name replaces an earlier one.
impl<Name: AsRef<str>, Value: Into<Int>> FromIterator<(Name, Value)> for Model {
    fn from_iter<I: IntoIterator<Item = (Name, Value)>>(pairs: I) -> Model {
        let (mut variables, mut values) = (Variables::default(), Vec::new());
        for (name, value) in pairs {
            match variables.find_declared(name.as_ref()) {
                Some(var) => values[var.index()] = value.into(),
                None => {
                    variables.push(name.as_ref().into(), Sort::Int, Role::Declared);
                    values.push(value.into());
                }
            }
        }
        Model {
            variables: Arc::new(variables),
            values,
        }
    }
}

/// Panics if there is no such variable; [`Model::get`] does not.
impl Index<&str> for Model {
    type Output = Int;

    fn index(&self, name: &str) -> &Int {
        self.get(name)
            .unwrap_or_else(|| panic!("{}", missing(name)))
    }
}

/// The variable must belong to the formula that this is a model of.
impl Index<Var> for Model {
    type Output = Int;

    fn index(&self, var: Var) -> &Int {
        &self.values[var.index()]
    }
}

/// Models are equal if they give the same values to the same names.
impl PartialEq for Model {
    fn eq(&self, other: &Model) -> bool {
        self.values.len() == other.values.len()
            && other
                .values_for(&self.variables)
                .is_ok_and(|values| *values == self.values)
    }
}

impl Eq for Model {}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (table, everything) = (&self.variables, f.alternate());
        let shown = table
            .all()
            .filter(|&var| everything || table.role(var) == Role::Declared);
        for (position, var) in shown.enumerate() {
            write!(
                f,
                "{}{} = ",
                if position == 0 { "" } else { ", " },
                table.name(var)
            )?;
            match table.sort(var) {
                Sort::Bool => write!(f, "{}", !self[var].is_zero())?,
                _ => write!(f, "{}", self[var])?,
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
