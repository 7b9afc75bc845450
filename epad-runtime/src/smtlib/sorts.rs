//! The sorts of a script. Equal sorts are one node.
//!
//! The solver knows `Int` and `Bool`. Every other sort is *foreign*: it is kept only so that terms
//! can be checked, and its values stand in the formula as integers that are equal or not.

use crate::Int;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The most names in a sort, once its definitions are expanded. This bounds each recursion on sorts.
pub(super) const SORT_SIZE: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Sort(u32);

impl Sort {
    pub const INT: Sort = Sort(0);
    pub const BOOL: Sort = Sort(1);
    pub const REAL: Sort = Sort(2);

    pub fn is_bool(self) -> bool {
        self == Sort::BOOL
    }

    pub fn is_foreign(self) -> bool {
        self != Sort::INT && self != Sort::BOOL
    }
}

/// What a sort is, apart from its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum SortHead {
    Theory(&'static str),
    /// With the offset of its declaration, since a name can be declared anew after a `pop`.
    Declared(Arc<str>, usize),
    /// The 8 of `(_ BitVec 8)`.
    Index(Int),
    /// A parameter of a definition or a signature, by its position.
    Variable(usize),
}

/// What each [`SortHead::Variable`] stands for.
pub(super) type Bindings = FxHashMap<usize, Sort>;

/// The sorts that a function takes and gives. They may hold variables.
#[derive(Clone, Debug)]
pub(super) struct Signature {
    pub parameters: Vec<Sort>,
    /// Whether the last parameter may be repeated.
    pub is_variadic: bool,
    pub result: Sort,
}

type Node = (SortHead, Vec<Sort>);

#[derive(Clone, Debug)]
pub(super) struct Sorts {
    /// Each with its size.
    nodes: Vec<(Node, usize)>,
    ids: FxHashMap<Node, Sort>,
}

impl Default for Sorts {
    fn default() -> Sorts {
        let mut sorts = Sorts {
            nodes: Vec::new(),
            ids: FxHashMap::default(),
        };
        for name in ["Int", "Bool", "Real"] {
            sorts.leaf(SortHead::Theory(name));
        }
        sorts
    }
}

impl Sorts {
    pub fn leaf(&mut self, head: SortHead) -> Sort {
        self.intern((head, Vec::new()), 1)
    }

    /// Gives `None` for a sort above [`SORT_SIZE`].
    pub fn make(&mut self, head: SortHead, arguments: Vec<Sort>) -> Option<Sort> {
        let sizes = arguments.iter().map(|sort| self.nodes[sort.0 as usize].1);
        let size = 1 + sizes.sum::<usize>();
        (size <= SORT_SIZE).then(|| self.intern((head, arguments), size))
    }

    pub fn index(&self, sort: Sort) -> Option<&Int> {
        match &self.node(sort).0 {
            SortHead::Index(index) => Some(index),
            _ => None,
        }
    }

    /// Gives `None` if a variable is unbound, or the result too large.
    pub fn substitute(&mut self, pattern: Sort, bindings: &Bindings) -> Option<Sort> {
        let (head, mut arguments) = self.node(pattern).clone();
        if let SortHead::Variable(position) = head {
            return bindings.get(&position).copied();
        }
        for argument in &mut arguments {
            *argument = self.substitute(*argument, bindings)?;
        }
        self.make(head, arguments)
    }

    /// Binds variables of `pattern` so that it becomes `sort`, and tells whether that can be done.
    pub fn matches(&self, pattern: Sort, sort: Sort, bindings: &mut Bindings) -> bool {
        let ((head, patterns), (found, arguments)) = (self.node(pattern), self.node(sort));
        if let SortHead::Variable(position) = head {
            return *bindings.entry(*position).or_insert(sort) == sort;
        }
        (head, patterns.len()) == (found, arguments.len())
            && (patterns.iter().zip(arguments))
                .all(|(&pattern, &argument)| self.matches(pattern, argument, bindings))
    }

    /// The sort for a message. A variable is `?`.
    pub fn describe(&self, sort: Sort) -> String {
        let (head, arguments) = self.node(sort);
        let name = match head {
            SortHead::Theory(name) => name.to_string(),
            SortHead::Declared(name, _) => format!("{:.60}", super::spell::quoted(name)),
            SortHead::Index(index) => index.brief(),
            SortHead::Variable(_) => "?".into(),
        };
        if arguments.is_empty() {
            return name;
        }
        let is_indexed = matches!(
            head,
            SortHead::Theory("BitVec" | "FloatingPoint" | "FiniteField")
        );
        let parts: Vec<_> = arguments.iter().map(|&part| self.describe(part)).collect();
        let mark = if is_indexed { "_ " } else { "" };
        format!("({mark}{name} {})", parts.join(" "))
    }

    fn node(&self, sort: Sort) -> &Node {
        &self.nodes[sort.0 as usize].0
    }

    fn intern(&mut self, node: Node, size: usize) -> Sort {
        *self.ids.entry(node).or_insert_with_key(|node| {
            self.nodes.push((node.clone(), size));
            Sort(self.nodes.len() as u32 - 1)
        })
    }
}
