mod brute_force;
mod facts;

use super::ProductRule;
use crate::formula::{FormulaBuilder, Prop, Rounding, Sort, Term};
use crate::solve::context::Rule;
use crate::{Budget, Formula, Int, Verdict};

const RULES: [ProductRule; 15] = [
    ProductRule::Substitution,
    ProductRule::Intervals,
    ProductRule::Divisibility,
    ProductRule::Signs,
    ProductRule::Monotonicity,
    ProductRule::Powers,
    ProductRule::Squares,
    ProductRule::Multiples,
    ProductRule::Probing,
    ProductRule::Tangents,
    ProductRule::Factors,
    ProductRule::Ideals,
    ProductRule::Cases,
    ProductRule::Enumeration,
    ProductRule::Values,
];

/// Decides a formula in this layer alone, with some of its rules off.
fn solve(formula: &Formula, without: &[ProductRule], steps: u64) -> Verdict {
    let disabled: Vec<Rule> = without.iter().copied().map(Rule::Products).collect();
    let meter = Budget::new().steps(steps).start();
    let verdict = formula.solve_by(super::decide, &disabled, &meter);
    verdict.unwrap_or_else(Verdict::Unknown)
}

/// A term or a proposition, which is evaluated by code that the solver does not share.
#[derive(Clone, Debug)]
enum Tree {
    Number(Int),
    /// One of `a` to `z`.
    Unknown(usize),
    Apply(&'static str, Vec<Tree>),
}

/// Loosest first. `/` and `%` are Rust's, `div` and `mod` Euclid's, and `up` rounds up.
const OPERATORS: [&[&str]; 5] = [
    &["||"],
    &["&&"],
    &["==", "!=", "<", "<=", "|", "!|"],
    &["+", "-"],
    &["*", "/", "%", "div", "mod", "up", "down"],
];

impl Tree {
    /// Reads infix text with spaces around each operator.
    fn parse(text: &str) -> Tree {
        let spaced = text.replace('(', "( ").replace(')', " )");
        Tree::from_tokens(&spaced.split_whitespace().collect::<Vec<_>>())
    }

    fn from_tokens(tokens: &[&str]) -> Tree {
        for level in OPERATORS {
            let mut depth = 0;
            for (position, &token) in tokens.iter().enumerate().rev() {
                depth += i32::from(token == ")") - i32::from(token == "(");
                if let Some(operator) = level.iter().find(|&&op| depth == 0 && op == token) {
                    let sides = [&tokens[..position], &tokens[position + 1..]];
                    return Tree::Apply(operator, sides.map(Tree::from_tokens).into());
                }
            }
        }
        match tokens {
            ["(", inner @ .., ")"] => Tree::from_tokens(inner),
            [word] => match word.parse() {
                Ok(number) => Tree::Number(number),
                Err(_) => Tree::Unknown(usize::from(word.as_bytes()[0] - b'a')),
            },
            _ => panic!("cannot read {tokens:?}"),
        }
    }

    /// A proposition is 0 or 1.
    fn eval(&self, point: &[i128]) -> i128 {
        let (operator, parts) = match self {
            Tree::Number(number) => return number.to_i64().unwrap().into(),
            Tree::Unknown(index) => return point[*index],
            Tree::Apply(operator, parts) => (*operator, parts),
        };
        let (a, b) = (parts[0].eval(point), parts[1].eval(point));
        let floor = |a: i128, b: i128| (a * b.signum()).checked_div_euclid(b.abs()).unwrap_or(0);
        match operator {
            "if" if a != 0 => b,
            "if" => parts[2].eval(point),
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" => a.checked_div(b).unwrap_or(0),
            "%" => a.checked_rem(b).unwrap_or(a),
            "div" => a.checked_div_euclid(b).unwrap_or(0),
            "mod" => a.checked_rem_euclid(b).unwrap_or(a),
            "down" => floor(a, b),
            "up" => -floor(-a, b),
            "||" => a | b,
            "&&" => a & b,
            "==" => (a == b).into(),
            "!=" => (a != b).into(),
            "<" => (a < b).into(),
            "<=" => (a <= b).into(),
            _ => ((b.checked_rem(a).unwrap_or(b) == 0) == (operator == "|")).into(),
        }
    }

    fn term(&self, b: &mut FormulaBuilder) -> Term {
        let (operator, parts) = match self {
            Tree::Number(number) => return number.into(),
            Tree::Unknown(index) => {
                let name = char::from(b'a' + *index as u8).to_string();
                let known = b.table().find_declared(&name);
                return known.unwrap_or_else(|| b.declare(&name, Sort::Int)).into();
            }
            Tree::Apply("if", parts) => {
                let (test, then, otherwise) =
                    (parts[0].prop(b), parts[1].term(b), parts[2].term(b));
                return b.select(test, then, otherwise);
            }
            Tree::Apply(operator, parts) => (*operator, parts),
        };
        let (x, y) = (parts[0].term(b), parts[1].term(b));
        match operator {
            "+" => x + y,
            "-" => x - y,
            "*" => b.mul(x, y),
            "/" => b.div(x, y),
            "%" => b.rem(x, y),
            "div" => b.div_euclid(x, y),
            "mod" => b.rem_euclid(x, y),
            "up" => b.div_ceil(x, y),
            _ => b.quotient(Rounding::Down, x, y),
        }
    }

    fn prop(&self, b: &mut FormulaBuilder) -> Prop {
        let Tree::Apply(operator, parts) = self else {
            panic!("{self:?} is no proposition");
        };
        if let "||" | "&&" = *operator {
            let props = [parts[0].prop(b), parts[1].prop(b)];
            return if *operator == "||" {
                b.or(props)
            } else {
                b.and(props)
            };
        }
        let (x, y) = (parts[0].term(b), parts[1].term(b));
        match *operator {
            "==" => b.eq(x, y),
            "!=" => b.ne(x, y),
            "<" => b.lt(x, y),
            "<=" => b.le(x, y),
            "|" => b.divides(x, y),
            _ => {
                let atom = b.divides(x, y);
                b.not(atom)
            }
        }
    }
}

fn conjunction(trees: &[Tree]) -> Formula {
    let mut builder = Formula::builder();
    (trees.iter()).for_each(|tree| builder.demand(|b| tree.prop(b)));
    builder.finish().unwrap()
}
