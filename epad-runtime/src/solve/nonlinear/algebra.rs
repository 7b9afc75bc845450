//! What the equations and congruences of a system imply together, one modulus at a time.

use super::ProductRule;
use super::factor::{Factoring, congruence};
use super::graph::{Goal, Graph, System};
use super::ideal::Ideal;
use super::ring::{Order, size};
use crate::Int;
use crate::budget::Metered;
use crate::formula::{Node, Term};
use crate::solve::context::Context;
use crate::solve::why::Why;
use rustc_hash::FxHashSet;

/// The most moduli of each kind, and the most facts for one modulus.
const MODULI: usize = 3;
const FACTS: usize = 40;

/// Generators are combined in pairs while there are at most this many.
const COMBINED: usize = 12;

pub(super) struct Algebra<'a> {
    pub graph: &'a mut Graph,
    pub factoring: &'a mut Factoring,
    pub system: &'a System,
    /// The S-polynomials for each ideal.
    pub pairs: usize,
    /// What was found, which stands also if the steps end.
    pub facts: Vec<Goal>,
}

impl Algebra<'_> {
    /// Works modulo the constants of the system, and with `is_thorough` also modulo its divisors and
    /// over the integers.
    pub fn derive(&mut self, is_thorough: bool, cx: &mut Context) -> Metered<()> {
        let mut moduli: Vec<Term> = self
            .graph
            .moduli(self.system)
            .iter()
            .map(Term::from)
            .collect();
        moduli.truncate(MODULI);
        if is_thorough {
            moduli.push(Term::default());
            let divisors = self
                .system
                .products
                .iter()
                .map(|sides| sides[1].primitive());
            let mut seen = FxHashSet::default();
            let divisors = divisors.filter(|side| !side.is_constant() && seen.insert(side.clone()));
            moduli.extend(divisors.take(MODULI));
        }
        moduli
            .iter()
            .try_for_each(|modulus| self.modulo(modulus, cx))
    }

    fn modulo(&mut self, modulus: &Term, cx: &mut Context) -> Metered<()> {
        let generators = self.generators(modulus);
        let is_nonlinear = |member: &(Term, Why)| self.graph.ring.degree(&member.0) > 1;
        if !generators.iter().any(is_nonlinear) {
            return Ok(());
        }
        self.factor(modulus, &generators, cx)?;
        let mut members = self.combinations(&generators, cx);
        if ProductRule::Ideals.is_on(cx) {
            // The first order rewrites each defined unknown into earlier ones.
            for effort in [(Order::Lexicographic, 0), (Order::Graded, self.pairs)] {
                let ideal = Ideal::new(&mut self.graph.ring, modulus, &generators, effort, cx)?;
                self.query(modulus, &ideal, generators.len(), cx)?;
                let derived = ideal.basis.into_iter().skip(generators.len());
                members.extend(derived.map(|member| (member.polynomial, member.why)));
            }
        }
        members.truncate(FACTS);
        self.factor(modulus, &members, cx)
    }

    /// States the members that the relaxation can use: sums of the system that reduce to a
    /// constant, and new members without new monomials.
    fn query(
        &mut self,
        modulus: &Term,
        ideal: &Ideal,
        generators: usize,
        cx: &mut Context,
    ) -> Metered<()> {
        let mut seen = FxHashSet::default();
        let polynomials = self.graph.polynomials(&self.system.goals).into_iter();
        let mut sums: Vec<Term> = polynomials.map(Term::linear_part).collect();
        sums.retain(|sum| seen.insert(sum.clone()));
        let present: FxHashSet<_> = sums.iter().flat_map(Term::vars).collect();
        let is_known = |var| !self.graph.ring.is_product(var) || present.contains(&var);
        let derived = ideal.basis.iter().skip(generators);
        let useful = derived.filter(|member| member.polynomial.vars().all(is_known));
        let useful = useful.map(|member| (member.polynomial.clone(), member.why));
        let members: Vec<_> = ideal
            .constants
            .iter()
            .cloned()
            .chain(useful.take(FACTS))
            .collect();
        for (polynomial, why) in members {
            self.state(modulus, polynomial, why);
        }
        // The last atoms are those of the claim.
        for sum in sums.into_iter().rev() {
            if let Some((rest, why)) = ideal.reduce(&mut self.graph.ring, &sum, cx)?
                && rest.is_constant()
            {
                self.state(modulus, sum - rest, why);
            }
        }
        Ok(())
    }

    fn state(&mut self, modulus: &Term, multiple: Term, why: Why) {
        let is_equation = |atom| self.system.goals.iter().any(|goal| goal.0 == atom);
        if !is_equation(self.graph.zero(multiple.clone())) {
            self.facts
                .push((self.graph.divides(modulus.clone(), multiple), why));
        }
    }

    fn factor(&mut self, modulus: &Term, members: &[(Term, Why)], cx: &mut Context) -> Metered<()> {
        let Some(modulus) = modulus
            .as_constant()
            .filter(|_| ProductRule::Factors.is_on(cx))
        else {
            return Ok(());
        };
        let hints: Vec<&Term> = self.system.products.iter().flatten().collect();
        for (polynomial, why) in members {
            if self.graph.ring.degree(polynomial) > 1 && size(polynomial) <= FACTS {
                let fact =
                    (self.factoring).consequence(self.graph, (modulus, polynomial), &hints, cx)?;
                self.facts.extend(fact.map(|fact| (fact, *why)));
            }
        }
        Ok(())
    }

    /// The polynomials that the goals make multiples of `modulus`.
    fn generators(&self, modulus: &Term) -> Vec<(Term, Why)> {
        let generator = |&(prop, why): &Goal| {
            let node = self.graph.node(prop);
            let polynomial = match (node, congruence(node), modulus.as_constant()) {
                (_, Some((own, polynomial)), _) if own.is_zero() => polynomial,
                (_, Some((own, polynomial)), Some(modulus)) if modulus.divides(&own) => polynomial,
                (Node::Divides(own, polynomial), ..) if own == modulus => polynomial,
                _ => return None,
            };
            Some((polynomial.clone(), why))
        };
        self.system.goals.iter().filter_map(generator).collect()
    }

    /// For two generators that share an unknown as a summand, the combination without it.
    fn combinations(&self, generators: &[(Term, Why)], cx: &mut Context) -> Vec<(Term, Why)> {
        let mut found = Vec::new();
        for (index, (f, because)) in generators.iter().enumerate().take(COMBINED) {
            for (g, since) in &generators[..index] {
                let is_shared =
                    |&var: &_| !self.graph.ring.is_product(var) && !g.coefficient(var).is_zero();
                let (a, b): (&Int, &Int) = match f.vars().find(is_shared) {
                    Some(var) => (f.coefficient(var), g.coefficient(var)),
                    None => (f.constant(), g.constant()),
                };
                if !a.is_zero() && !b.is_zero() {
                    found.push((f * b - g * a, cx.whys.join(*because, *since)));
                }
            }
        }
        found
    }
}

impl Graph {
    /// The constants that polynomials with products are taken modulo, each once. Besides the
    /// divisors of atoms, these are the `m` in comparisons of `polynomial + m * quotient`.
    pub fn moduli(&self, system: &System) -> Vec<Int> {
        let (mut written, mut implied) = (Vec::new(), Vec::new());
        for prop in self.reachable(&system.goals) {
            match self.node(prop) {
                Node::Divides(modulus, multiple) if self.ring.degree(multiple) > 1 => {
                    written.extend(modulus.as_constant().cloned());
                }
                Node::Compare(polynomial, _) if self.ring.degree(polynomial) > 1 => {
                    let factors = self.ring.unknowns_of_products(polynomial.vars());
                    let is_alone = |var| !self.ring.is_product(var) && !factors.contains(&var);
                    let summands = polynomial.summands().iter().rev();
                    let mut alone = summands.filter(|(var, a)| is_alone(*var) && !a.is_unit());
                    implied.extend(alone.next().map(|summand| summand.1.abs()));
                }
                _ => {}
            }
        }
        let mut seen = FxHashSet::default();
        written.append(&mut implied);
        written.retain(|modulus| seen.insert(modulus.clone()));
        written
    }
}
