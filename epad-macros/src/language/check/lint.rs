//! Warnings: what has a meaning, but hardly the one that its author had in mind.
//!
//! They are read off a checked program, and change nothing in it.

use crate::language::is_new;
use crate::language::program::Step;
use crate::language::syntax::{Claim, Input, Lint};
use crate::language::tokens::{Extent, Kind, Tokens};
use crate::language::unit::{Unit, Warning};
use epad_runtime::__private::Brief;
use epad_runtime::__private::function::Range;
use epad_runtime::__private::language::{Cell, Form, Op};
use epad_runtime::Int;

struct Linter<'a> {
    tokens: &'a Tokens,
    unit: &'a Unit<'a>,
    /// By cell.
    literals: Vec<Option<&'a Int>>,
    /// Each operation with its cell and operands, in order.
    operations: Vec<(Op, Cell, &'a [Cell])>,
    warnings: Vec<Warning>,
}

/// The warnings for one definition that no attribute allows.
pub fn warnings(tokens: &Tokens, input: &Input, unit: &Unit) -> Vec<Warning> {
    let mut linter = Linter {
        tokens,
        unit,
        literals: vec![None; unit.program.sites.len()],
        operations: Vec::new(),
        warnings: Vec::new(),
    };
    linter.collect(&unit.program.steps);
    linter.literals_out_of_range();
    linter.powers();
    linter.separate_answers();
    if unit.definition.form == Form::Circuit {
        // From there on, the operations belong to claims.
        let end = (linter.operations.iter()).position(|found| found.0 == Op::Contract);
        linter.operations.truncate(end.unwrap_or(usize::MAX));
        linter.typed_words();
        linter.flipped_truths();
    }
    linter.warnings.retain(|warning| {
        let covers = |(extent, lint): &(Extent, Lint)| {
            *lint == warning.lint && (extent.first..=extent.last).contains(&warning.position)
        };
        !unit.definition.attributes.allowed.contains(&warning.lint)
            && !input.allowed.iter().any(covers)
    });
    linter.warnings
}

impl<'a> Linter<'a> {
    fn collect(&mut self, steps: &'a [Step]) {
        for step in steps {
            match step {
                Step::Literal(cell, value) => self.literals[*cell as usize] = Some(value),
                Step::Apply(op, cell, operands) => self.operations.push((*op, *cell, operands)),
                Step::If {
                    then, otherwise, ..
                } => [then, otherwise]
                    .iter()
                    .for_each(|steps| self.collect(steps)),
                Step::For { body, .. } => self.collect(body),
                Step::Call(_) | Step::Sample(_) => {}
            }
        }
    }

    fn literal(&self, cell: Cell) -> Option<&'a Int> {
        self.literals[cell as usize]
    }

    fn warn(&mut self, lint: Lint, position: usize, message: String) {
        let message = format!("{message}; `#[allow({})]` permits it", lint.name());
        self.warnings.push(Warning {
            lint,
            position,
            message,
        });
    }

    fn text(&self, cell: Cell) -> String {
        format!("{:.80}", self.tokens.text(self.unit.program.extent(cell)))
    }

    /// The cell and the operands of each use of these operations.
    fn uses(&self, wanted: &[Op]) -> Vec<(Cell, &'a [Cell])> {
        let found = self
            .operations
            .iter()
            .filter(|found| wanted.contains(&found.0));
        found.map(|found| (found.1, found.2)).collect()
    }

    /// For a literal with a suffix: its token, whether that type is signed, and its bits.
    fn suffix(&self, cell: Cell) -> Option<(usize, bool, usize)> {
        let extent = self.literal(cell).map(|_| self.unit.program.extent(cell))?;
        let position =
            (extent.first..=extent.last).find(|&at| self.tokens.0[at].kind == Kind::Literal)?;
        let text = &self.tokens.0[position].text;
        let (letter, size) = text[text.find(['u', 'i'])?..].split_at(1);
        Some((position, letter == "i", size.parse().unwrap_or(64)))
    }

    /// `300u8`
    fn literals_out_of_range(&mut self) {
        let mut negated = vec![false; self.literals.len()];
        for (_, operands) in self.uses(&[Op::Neg]) {
            negated[operands[0] as usize] = true;
        }
        for (cell, is_negated) in (0..).zip(negated) {
            let (Some(value), Some((position, is_signed, bits))) =
                (self.literal(cell), self.suffix(cell))
            else {
                continue;
            };
            let value = if is_negated { -value } else { value.clone() };
            if !Range::of_word(bits, is_signed).contains(&value) {
                let message = format!(
                    "`{}` does not fit its type, but constants are exact and a suffix is ignored: the value is taken to be {}",
                    self.text(cell),
                    value.brief()
                );
                self.warn(Lint::LiteralSuffix, position, message);
            }
        }
    }

    /// `!0u32` in a circuit of another width.
    fn typed_words(&mut self) {
        for (cell, operands) in self.uses(&[Op::Not, Op::RotateLeft, Op::RotateRight]) {
            let width = self.unit.width.parse::<usize>().ok();
            let Some((position, ..)) = self
                .suffix(operands[0])
                .filter(|found| Some(found.2) != width)
            else {
                continue;
            };
            let width = width.map_or("W".into(), |width| width.to_string());
            let meaning = match operands {
                [only] => format!(
                    "2**{width} - {}",
                    self.literal(*only)
                        .map_or(Int::ONE, |value| value + 1)
                        .brief()
                ),
                _ => format!("a rotation of {width} bits"),
            };
            let message = format!(
                "`{}` works on the circuit's whole width, since a suffix is ignored: it is taken to be {meaning}",
                self.text(cell)
            );
            self.warn(Lint::LiteralSuffix, position, message);
        }
    }

    /// `2^8`, which is 10.
    fn powers(&mut self) {
        let (program, tokens) = (&self.unit.program, &self.tokens.0);
        for (cell, operands) in self.uses(&[Op::BitXor]) {
            let position = program.sites[cell as usize].anchor;
            let (base, exponent) = (&tokens[position - 1], &tokens[position + 1]);
            let is_usual_base = ["2", "10"].contains(&base.text.as_str());
            let is_decimal = base.text.bytes().all(|digit| digit.is_ascii_digit());
            let is_tight = is_decimal && base.touches(&tokens[position]);
            let is_mask = ["0x", "0b", "0o"]
                .iter()
                .any(|radix| exponent.text.starts_with(radix));
            let is_suspect = is_tight || (is_usual_base && self.literal(operands[0]).is_some());
            if is_suspect && !is_mask && program.sites[operands[1] as usize].is_constant {
                let message = format!(
                    "`^` is the exclusive or; a power is written `{}**{}`",
                    base.text,
                    if matches!(exponent.kind, Kind::Word | Kind::Literal) {
                        &exponent.text
                    } else {
                        "..."
                    }
                );
                self.warn(Lint::XorAsPower, position, message);
            }
        }
    }

    /// `!(a < b)` on wires, unless `&` with another truth value takes its lowest bit.
    fn flipped_truths(&mut self) {
        // By cell: a truth value; 0 or 1, or the type of those; an operand of `&` with such a value.
        let [mut truths, mut bits, mut masked] = [(); 3].map(|()| vec![false; self.literals.len()]);
        let is_one = |cell: Cell| self.literal(cell).is_some_and(|value| *value == 1);
        for &(op, cell, operands) in &self.operations {
            let cell = cell as usize;
            match (op, operands) {
                (Op::And | Op::Or | Op::All | Op::Any | Op::LogicalNot, _) => truths[cell] = true,
                _ if op.is_comparison() => truths[cell] = true,
                (Op::Define, &[name, value]) => truths[name as usize] |= truths[value as usize],
                (Op::Word, &[size]) => bits[cell] = is_one(size),
                (Op::Input, &[ascribed]) => bits[cell] = bits[ascribed as usize],
                _ => {}
            }
        }
        for (cell, pair) in self.uses(&[Op::BitAnd]) {
            if (pair.iter())
                .any(|&side| is_one(side) || bits[side as usize] || truths[side as usize])
            {
                bits[cell as usize] = true;
                pair.iter().for_each(|&side| masked[side as usize] = true);
            }
        }
        for (cell, operands) in self.uses(&[Op::Not]) {
            let is_wire =
                !self.unit.program.sites[cell as usize].is_constant && self.unit.width != "1";
            if is_wire && truths[operands[0] as usize] && !masked[cell as usize] {
                let (extent, truth) = (
                    self.unit.program.extent(operands[0]),
                    self.text(operands[0]),
                );
                let truth = if extent.first == extent.last {
                    truth
                } else {
                    format!("({truth})")
                };
                let message = format!(
                    "`{}` flips every bit of the word, so it is never 0; for \"not\", write `{truth} == 0`",
                    self.text(cell)
                );
                self.warn(
                    Lint::BitwiseNot,
                    self.unit.program.extent(cell).first,
                    message,
                );
            }
        }
    }

    /// `#[determines(q)] #[determines(r)]`
    fn separate_answers(&mut self) {
        let claims = self.unit.definition.attributes.claims.iter();
        let claims: Vec<&Claim> = claims.filter(|claim| claim.op == Op::Determines).collect();
        let mut all = Vec::new();
        for claim in &claims {
            for name in &claim.operands {
                is_new(&mut all, self.tokens.text(name.extent));
            }
        }
        // Without another parameter, they say that each side determines the other.
        let has_input =
            (self.unit.definition.inputs.iter()).any(|(name, _)| !all.contains(&name.text));
        if claims.len() > 1
            && has_input
            && claims.iter().all(|claim| claim.operands.len() < all.len())
        {
            let message = format!(
                "each `#[determines]` takes all other parameters as given, the answers of the others included; `#[determines({})]` claims that they are determined together, which is far stronger",
                all.join(", ")
            );
            self.warn(Lint::SeparateDetermines, claims[1].extent.first, message);
        }
    }
}
