use super::{Exclusions, Recipe};
use crate::formula::{FormulaBuilder, Node, Sort, Term, Var};
use crate::{Budget, Error, ErrorKind, Formula, Int, Model, Reason};

/// A construction on the variables `x`, `y` and `r`, of which `r` is the result.
struct System {
    formula: Formula,
    recipe: Recipe,
}

impl System {
    fn new(
        sort: Sort,
        build: impl FnOnce(&mut FormulaBuilder, &mut Recipe, [&Term; 3]),
    ) -> Result<System, Error> {
        let (mut builder, mut recipe) = (Formula::builder(), Recipe::default());
        let terms = ["x", "y", "r"].map(|name| Term::from(builder.declare(name, sort)));
        build(&mut builder, &mut recipe, terms.each_ref());
        Ok(System {
            formula: builder.finish()?,
            recipe,
        })
    }

    fn witness(&self, x: i64, y: i64) -> Result<Model, Error> {
        let given = [(Var::new(0), x.into()), (Var::new(1), y.into())];
        self.recipe
            .run(&self.formula, given, &Budget::new().start())
    }

    /// The result of a witness that passes, and that fails once the result is changed.
    fn result(&self, x: i64, y: i64) -> Int {
        let mut model = self.witness(x, y).unwrap();
        self.formula.check(&model).unwrap();
        let result = model["r"].clone();
        model.set("r", &result + 1).unwrap();
        assert!(self.formula.check(&model).is_err());
        result
    }

    fn is_homogeneous(&self) -> bool {
        self.formula.nodes().iter().all(|node| match node {
            Node::Compare(term, _) => term.constant().is_zero(),
            Node::Divides(a, b) => a.constant().is_zero() && b.constant().is_zero(),
            node => matches!(node, Node::Constant(_)),
        })
    }
}

fn ladder(t: usize, exclusions: Exclusions) -> System {
    System::new(Sort::Pos, |b, recipe, [x, _, r]| {
        b.ladder(recipe, &t.into(), x, r, exclusions)
    })
    .unwrap()
}

/// The ratios, from the top, of all ladders on `y[0] = 1` whose ratios are a power of two plus one.
fn rays(t: usize, exclusions: Exclusions) -> Vec<Vec<Int>> {
    let system = ladder(t, exclusions);
    let mut rays: Vec<Vec<Int>> = vec![vec![]];
    for height in 0..t {
        let extend = |ray: Vec<Int>| {
            (0..=1 << height).map(move |s| [&ray[..], &[Int::pow2(s) + 1]].concat())
        };
        rays = rays.into_iter().flat_map(extend).collect();
    }
    rays.retain(|ray| {
        let y = |i: usize| ray[t - i..].iter().product::<Int>();
        let values = [Int::ONE, Int::ONE, y(t)].into_iter().chain((1..t).map(y));
        system
            .formula
            .check(&Model::new(system.formula.table(), values.collect()))
            .is_ok()
    });
    rays
}

#[test]
fn ladders_have_the_known_sizes_and_ratios() {
    let sizes = (0..=12).map(|t| ladder(t, Exclusions::Written).formula.divisibility_count());
    assert_eq!(
        sizes.collect::<Vec<_>>(),
        [0, 4, 9, 15, 22, 30, 39, 49, 59, 69, 79, 90, 101]
    );
    assert_eq!(rays(5, Exclusions::Written), [[3, 5, 17, 257, 65537]]);
    assert_eq!(rays(3, Exclusions::Omitted), [[3, 5, 5], [3, 5, 17]]);
    for t in 0..=12 {
        let system = ladder(t, Exclusions::Written);
        assert!(system.is_homogeneous());
        assert_eq!(system.result(7, 1), (Int::pow2(1 << t) - 1) * 7);
    }
}

#[test]
fn scaling_multiplies_by_the_power() {
    for exponent in (0..20).chain([255, 256, 1000]) {
        let e = &Int::from(exponent);
        let positive = System::new(Sort::Pos, |b, recipe, [x, _, r]| {
            b.scale_positive(recipe, e, x, r)
        })
        .unwrap();
        assert!(positive.is_homogeneous());
        assert_eq!(positive.result(5, 1), Int::from(5) << exponent);
        let signed = System::new(Sort::Int, |b, recipe, [x, y, r]| {
            b.scale(recipe, e, &(x - y), r)
        })
        .unwrap();
        for x in -2..=4 {
            assert_eq!(signed.result(x, 1), Int::from(x - 1) << exponent);
        }
    }
}

#[test]
fn the_product_holds_exactly_within_its_bounds() {
    let bits = [&2.into(), &3.into()];
    let system = System::new(Sort::Int, |b, recipe, terms| {
        b.bounded_product(recipe, bits, terms)
    })
    .unwrap();
    for (x, y, r) in (0..9 * 9 * 19).map(|n| (n % 9 - 4, n / 9 % 9 - 4, n / 81 - 9i64)) {
        // The scalings force the hidden variables, so the recipe's are the only candidates.
        let given = [x, y, r]
            .into_iter()
            .enumerate()
            .map(|(index, value)| (Var::new(index), value.into()));
        let model = system
            .recipe
            .run(&system.formula, given, &Budget::new().start())
            .unwrap();
        assert_eq!(
            system.formula.check(&model).is_ok(),
            r == x * y && x.abs() < 4 && r.abs() < 8
        );
    }
    assert_eq!(system.result(-3, 2), -6);
}

#[test]
fn an_immense_scaling_builds_but_has_no_witness() {
    let exponent = Int::from(10).pow(30);
    let system = System::new(Sort::Int, |b, recipe, [x, _, r]| {
        b.scale(recipe, &exponent, x, r)
    })
    .unwrap();
    assert!(system.formula.atom_count() < 100_000);
    let error = system.witness(1, 1).unwrap_err();
    assert!(
        matches!(error.reason(), Some(Reason::Bits { needed, .. }) if *needed > exponent),
        "{error}"
    );
}

#[test]
fn bad_exponents_are_refused() {
    let kind = |exponent: Int| {
        let mut builder = Formula::builder();
        builder.times_pow2(1, exponent);
        builder.finish().err().map(|error| error.kind())
    };
    assert_eq!(kind((-1).into()), Some(ErrorKind::Argument));
    assert_eq!(kind(Int::pow2(5000) - 1), Some(ErrorKind::TooLarge));
    assert_eq!(kind(513.into()), None);
}

#[test]
fn a_recipe_follows_its_formula_into_another() {
    let inner = ladder(3, Exclusions::Written);
    let outer = System::new(Sort::Pos, |b, recipe, [x, y, r]| {
        let arguments = [x + y, 1.into(), r.clone()].map(crate::formula::Image::Number);
        let images = b.include(&inner.formula, |var| arguments.get(var.index()).cloned());
        recipe.include(&inner.recipe, &images);
    });
    assert_eq!(outer.unwrap().result(2, 3), 5 * 255);
}
