//! Products with a factor that occurs nowhere else, which only say that one term divides another.

use super::graph::{Graph, Quantity};
use crate::Int;
use crate::formula::{Node, Prop, Relation, Term, Var};

/// A variable that was dropped. Its value is `multiple / divisor`.
pub(super) struct Cofactor {
    pub var: Var,
    /// The product that it was a factor of.
    pub product: Var,
    pub divisor: Term,
    pub multiple: Term,
}

/// How the assertions use each variable and each node.
pub(super) struct Census {
    /// By variable: the number of atoms and operands that mention it.
    pub uses: Vec<u32>,
    /// By variable: one atom that mentions it.
    atoms: Vec<Option<Prop>>,
    /// By node: whether it occurs with each polarity, negative first.
    occurs: Vec<[bool; 2]>,
}

impl Census {
    pub fn new(graph: &Graph, goals: &[Prop]) -> Census {
        let mut census = Census {
            uses: vec![0; graph.quantities.len()],
            atoms: vec![None; graph.quantities.len()],
            occurs: vec![[false; 2]; graph.nodes.len()],
        };
        let mut props: Vec<_> = goals.iter().map(|&goal| (goal, true)).collect();
        let mut vars = Vec::new();
        while let Some((prop, is_positive)) = props.pop() {
            let (node, before) = (graph.node(prop), census.occurs[prop.index()]);
            census.occurs[prop.index()][usize::from(is_positive)] = true;
            if !before[usize::from(is_positive)] {
                let inner = is_positive != matches!(node, Node::Not(_));
                props.extend(node.children().iter().map(|&child| (child, inner)));
            }
            if before == [false; 2] {
                vars = node.vars();
                vars.iter()
                    .for_each(|var| census.atoms[var.index()] = Some(prop));
            }
            while let Some(var) = vars.pop() {
                census.uses[var.index()] += 1;
                if census.uses[var.index()] == 1 {
                    let quantity = graph.quantity(var);
                    vars.extend(quantity.operands().into_iter().flat_map(Term::vars));
                    if let Quantity::Choice(condition, ..) = *quantity {
                        props.extend([(condition, true), (condition, false)]);
                    }
                }
            }
        }
        census
    }

    /// The atom that is the only user of `var`, if it is never negated.
    fn sole_positive_atom(&self, var: Var) -> Option<Prop> {
        let is_sole = |atom: &Prop| self.uses[var.index()] == 1 && !self.occurs[atom.index()][0];
        self.atoms[var.index()].filter(is_sole)
    }
}

impl Graph {
    /// Drops each `k` that occurs only in one product `k*L`. The product is then any multiple of
    /// `L`, and an equation `M = k*L` that is never negated is `L | M`.
    pub fn drop_cofactors(&mut self, census: &Census) -> Vec<Cofactor> {
        let mut cofactors = Vec::new();
        for product in (0..census.uses.len())
            .filter(|&index| census.uses[index] > 0)
            .map(Var::new)
        {
            let Quantity::Product(a, b) = self.quantity(product) else {
                continue;
            };
            let free = |(factor, other): (&Term, &Term)| {
                let var = factor
                    .as_var()
                    .filter(|var| census.uses[var.index()] == 1)?;
                match *self.quantity(var) {
                    Quantity::Constant(symbol) => Some((symbol, var, other.clone())),
                    _ => None,
                }
            };
            // If both factors would do, the one that was declared later goes.
            let Some((_, var, divisor)) = free((a, b)).max(free((b, a))) else {
                continue;
            };
            let atom = census.sole_positive_atom(product);
            let (divisor, multiple) = match atom.map(|atom| (atom, self.node(atom))) {
                Some((atom, Node::Compare(term, Relation::Equal))) => {
                    let scale = term.coefficient(product);
                    let rest = term.plus_multiple(&-scale, &product.into());
                    let sides = (
                        divisor.scaled(&scale.abs()),
                        rest.scaled(&Int::from(-scale.signum())),
                    );
                    self.nodes[atom.index()] = Node::Divides(sides.0.clone(), sides.1.clone());
                    sides
                }
                _ => {
                    self.quantities[product.index()] = Quantity::Multiple(divisor.clone());
                    (divisor, product.into())
                }
            };
            cofactors.push(Cofactor {
                var,
                product,
                divisor,
                multiple,
            });
        }
        cofactors
    }

    /// Where a remainder is needed anyway, it tells whether the divisor divides.
    pub fn reuse_remainders(&mut self, census: &Census) {
        for var in (0..census.uses.len())
            .filter(|&index| census.uses[index] > 0)
            .map(Var::new)
        {
            if let Quantity::Remainder(..) = self.quantity(var) {
                self.nodes[self.zero_tests[&var].index()] =
                    Node::Compare(var.into(), Relation::Equal);
            }
        }
    }
}
