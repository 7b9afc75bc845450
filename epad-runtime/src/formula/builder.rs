//! Building a formula call by call.

use super::summary::Summary;
use super::{
    Assertion, Definition, Formula, Node, Prop, Relation, Role, Sort, Term, Var, Variables,
};
use crate::{Error, ErrorKind, Source, limits};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Builds a [`Formula`]. Mistakes are collected, and [`finish`](Self::finish) reports them all.
///
/// ```
/// # use epad_runtime::{Formula, Model, formula::Sort};
/// let mut builder = Formula::builder();
/// let x = builder.declare("x", Sort::Pos);
/// let y = builder.declare("y", Sort::Int);
/// let atom = builder.divides(x + 1, 2 * y);
/// builder.require(atom);
/// builder.finish()?.check(&Model::from_iter([("x", 3), ("y", 6)]))?;
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct FormulaBuilder {
    variables: Variables,
    pub(super) nodes: Vec<Node>,
    pub(super) assertions: Vec<Assertion>,
    pub(super) summaries: Vec<Summary>,
    source: Source,
    defining: bool,
    errors: Vec<Error>,
    /// The propositions that have hidden variables, each with the mistake of negating it.
    quantified: FxHashMap<Prop, Arc<Error>>,
}

impl Default for FormulaBuilder {
    fn default() -> Self {
        FormulaBuilder::new()
    }
}

impl Formula {
    /// A builder that starts from this formula. Its variables keep their handles.
    pub fn to_builder(&self) -> FormulaBuilder {
        FormulaBuilder {
            variables: Variables::clone(&self.variables),
            nodes: self.nodes.to_vec(),
            assertions: self.assertions.to_vec(),
            summaries: self.summaries.to_vec(),
            ..FormulaBuilder::new()
        }
    }
}

impl FormulaBuilder {
    /// Starts an empty formula.
    pub fn new() -> Self {
        FormulaBuilder {
            variables: Variables::default(),
            nodes: vec![Node::Constant(false), Node::Constant(true)],
            assertions: Vec::new(),
            summaries: Vec::new(),
            source: Source::default(),
            defining: false,
            errors: Vec::new(),
            quantified: FxHashMap::default(),
        }
    }

    /// Attributes the constraints and mistakes that follow to this place.
    pub fn at(&mut self, source: Source) -> &mut Self {
        self.source = source;
        self
    }

    /// Declares a variable under a name that is new in this formula.
    pub fn declare(&mut self, name: &str, sort: Sort) -> Var {
        if self.variables.find_declared(name).is_some() {
            self.fail(Error::new(
                ErrorKind::Name,
                format!("`{name}` is defined twice"),
            ));
            return self.hidden(name, sort);
        }
        self.push_variable(name, sort, Role::Declared)
    }

    /// Adds an auxiliary variable, whose name is made unique from `label`.
    pub fn hidden(&mut self, label: &str, sort: Sort) -> Var {
        self.push_variable(
            label,
            sort,
            if self.defining {
                Role::Defined
            } else {
                Role::Hidden
            },
        )
    }

    /// Adds the constraint that `prop` holds.
    pub fn require(&mut self, prop: Prop) {
        self.require_defining(prop, None);
    }

    pub(super) fn require_defining(&mut self, prop: Prop, definition: Option<Arc<Definition>>) {
        let prop = self.owned(prop);
        self.assertions.push(Assertion {
            prop,
            source: self.source.clone(),
            is_definition: self.defining,
            definition,
        });
    }

    /// A variable of sort `bool` is true.
    pub fn holds(&mut self, var: Var) -> Prop {
        if self.has_sort(var, true) {
            self.push(Node::Bool(var))
        } else {
            Prop::TRUE
        }
    }

    /// `left == right`
    pub fn eq(&mut self, left: impl Into<Term>, right: impl Into<Term>) -> Prop {
        self.compare(left.into() - right, Relation::Equal)
    }

    /// `left != right`
    pub fn ne(&mut self, left: impl Into<Term>, right: impl Into<Term>) -> Prop {
        let equal = self.eq(left, right);
        self.not(equal)
    }

    /// `left < right`
    pub fn lt(&mut self, left: impl Into<Term>, right: impl Into<Term>) -> Prop {
        self.compare(left.into() - right, Relation::Less)
    }

    /// `left <= right`
    pub fn le(&mut self, left: impl Into<Term>, right: impl Into<Term>) -> Prop {
        self.compare(left.into() - right, Relation::AtMost)
    }

    /// `left > right`
    pub fn gt(&mut self, left: impl Into<Term>, right: impl Into<Term>) -> Prop {
        self.lt(right, left)
    }

    /// `left >= right`
    pub fn ge(&mut self, left: impl Into<Term>, right: impl Into<Term>) -> Prop {
        self.le(right, left)
    }

    /// `divisor | multiple`, where zero divides only zero.
    pub fn divides(&mut self, divisor: impl Into<Term>, multiple: impl Into<Term>) -> Prop {
        let (divisor, multiple) = (divisor.into(), multiple.into());
        if self.is_numeric(&divisor) && self.is_numeric(&multiple) {
            self.push(Node::Divides(divisor, multiple))
        } else {
            Prop::TRUE
        }
    }

    /// `!prop`
    pub fn not(&mut self, prop: Prop) -> Prop {
        let prop = self.owned(prop);
        if let Some(error) = self.quantified.get(&prop) {
            self.fail(Error::clone(error));
            return Prop::TRUE;
        }
        match self.nodes[prop.index()] {
            Node::Constant(true) => Prop::FALSE,
            Node::Constant(false) => Prop::TRUE,
            Node::Not(inner) => inner,
            _ => self.push(Node::Not(prop)),
        }
    }

    /// All of `props` hold.
    pub fn and(&mut self, props: impl IntoIterator<Item = Prop>) -> Prop {
        self.connect(
            props.into_iter().collect(),
            [Prop::TRUE, Prop::FALSE],
            Node::And,
        )
    }

    /// At least one of `props` holds.
    pub fn or(&mut self, props: impl IntoIterator<Item = Prop>) -> Prop {
        self.connect(
            props.into_iter().collect(),
            [Prop::FALSE, Prop::TRUE],
            Node::Or,
        )
    }

    /// `premise => conclusion`
    pub fn implies(&mut self, premise: Prop, conclusion: Prop) -> Prop {
        let negated = self.not(premise);
        self.or([negated, conclusion])
    }

    /// Both hold, or neither.
    pub fn iff(&mut self, left: Prop, right: Prop) -> Prop {
        let opposite = self.not(right);
        self.either(left, right, opposite)
    }

    /// The finished formula, or every mistake that was made.
    pub fn finish(self) -> Result<Formula, Error> {
        Error::combine(self.errors)?;
        Ok(Formula {
            variables: Arc::new(self.variables),
            nodes: Arc::new(self.nodes),
            assertions: Arc::new(self.assertions),
            summaries: Arc::new(self.summaries),
        })
    }

    /// A builder with these variables and nothing else.
    pub(crate) fn over(variables: &Variables) -> Self {
        FormulaBuilder {
            variables: variables.clone(),
            ..FormulaBuilder::new()
        }
    }

    /// The constraints so far.
    pub(crate) fn assertions(&self) -> &[Assertion] {
        &self.assertions
    }

    /// The atom that a variable has the value of an operation outside EPAD.
    pub(crate) fn applies(&mut self, definition: Arc<Definition>) -> Prop {
        let node = Node::Apply(definition);
        if node.vars().into_iter().all(|var| self.has_sort(var, false)) {
            self.push(node)
        } else {
            Prop::TRUE
        }
    }

    /// `then` if the condition holds, and `otherwise` if not.
    pub(crate) fn either(&mut self, condition: Prop, then: Prop, otherwise: Prop) -> Prop {
        let cases = [
            self.implies(condition, then),
            self.or([condition, otherwise]),
        ];
        self.and(cases)
    }

    /// Builds a proposition and requires it.
    pub(crate) fn demand(&mut self, build: impl FnOnce(&mut Self) -> Prop) {
        let prop = build(self);
        self.require(prop);
    }

    /// Marks the constraints and hidden variables that `define` adds as a definition. They must
    /// be satisfiable at every value of the other variables.
    pub(crate) fn defining<T>(&mut self, define: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.defining, true);
        let result = define(self);
        self.defining = outer;
        result
    }

    /// Records a mistake at the current place, unless it repeats the last one.
    pub(crate) fn fail(&mut self, error: Error) {
        let error = error.at(&self.source);
        if self.errors.last() != Some(&error) {
            self.errors.push(error);
        }
    }

    /// The same proposition, as one whose negation is this mistake.
    pub(crate) fn quantified(&mut self, prop: Prop, error: Error) -> Prop {
        // A node of its own, since `prop` may also stand elsewhere.
        let marked = self.push(Node::And([prop, Prop::TRUE].into()));
        self.quantified
            .insert(marked, Arc::new(error.at(&self.source)));
        marked
    }

    /// A builder with the same variables and propositions, and with no constraint or mistake.
    pub(crate) fn fork(&self) -> FormulaBuilder {
        FormulaBuilder {
            assertions: Vec::new(),
            errors: Vec::new(),
            ..self.clone()
        }
    }

    pub(crate) fn has_mistakes(&self) -> bool {
        !self.errors.is_empty()
    }

    /// The `bool` variable, if that is the whole proposition.
    pub(crate) fn as_var(&self, prop: Prop) -> Option<Var> {
        match self.nodes[prop.index()] {
            Node::Bool(var) => Some(var),
            _ => None,
        }
    }

    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    pub(crate) fn table(&self) -> &Variables {
        &self.variables
    }

    pub(crate) fn compare(&mut self, difference: Term, relation: Relation) -> Prop {
        if self.is_numeric(&difference) {
            self.push(Node::Compare(difference, relation))
        } else {
            Prop::TRUE
        }
    }

    fn connect(
        &mut self,
        mut props: Vec<Prop>,
        [neutral, absorbing]: [Prop; 2],
        node: fn(Box<[Prop]>) -> Node,
    ) -> Prop {
        props.retain(|&prop| self.owned(prop) == prop && prop != neutral);
        match props[..] {
            _ if props.contains(&absorbing) => absorbing,
            [] => neutral,
            [only] => only,
            _ => {
                let inner = props
                    .iter()
                    .find_map(|prop| self.quantified.get(prop))
                    .cloned();
                let prop = self.push(node(props.into()));
                self.quantified.extend(inner.map(|error| (prop, error)));
                prop
            }
        }
    }

    fn push(&mut self, node: Node) -> Prop {
        self.nodes.push(node);
        Prop::new(self.nodes.len() - 1)
    }

    fn push_variable(&mut self, label: &str, sort: Sort, role: Role) -> Var {
        if self.variables.len() == limits::VARIABLES {
            let message = format!("a formula may have {} variables", limits::VARIABLES);
            self.fail(Error::new(ErrorKind::TooLarge, message));
            return Var::new(0);
        }
        self.variables.push(label.into(), sort, role)
    }

    fn owned(&mut self, prop: Prop) -> Prop {
        if prop.index() < self.nodes.len() {
            return prop;
        }
        self.fail(Error::new(
            ErrorKind::Name,
            "a proposition belongs to another formula",
        ));
        Prop::TRUE
    }

    fn is_numeric(&mut self, term: &Term) -> bool {
        term.vars().all(|var| self.has_sort(var, false))
    }

    fn has_sort(&mut self, var: Var, boolean: bool) -> bool {
        if var.index() >= self.variables.len() {
            self.fail(Error::new(
                ErrorKind::Name,
                "a variable belongs to another formula",
            ));
            return false;
        }
        let sort = self.variables.sort(var);
        let fits = (sort == Sort::Bool) == boolean;
        if !fits {
            let (name, wanted) = (
                self.variables.label(var),
                if boolean { "a `bool`" } else { "a number" },
            );
            let message = format!("`{name}` has sort `{sort}`, but {wanted} is needed here");
            self.fail(Error::new(ErrorKind::Argument, message));
        }
        fits
    }
}
