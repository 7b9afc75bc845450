//! The attributes of a definition.

use super::{Parsed, Parser};
use crate::syntax::{Attributes, Check, Claim, ExprKind};
use crate::tokens::Extent;
use epad_runtime::gadget::expansion::{Form, Op};
use epad_runtime::suggest::suggestion;

/// Our attributes, each with the form that it is for if it is not for both.
const OWN: [(&str, Option<Form>); 7] = [
    ("check", None),
    ("exact", Some(Form::Circuit)),
    ("ensures", Some(Form::Gadget)),
    ("determines", Some(Form::Gadget)),
    ("merge_absorptive", Some(Form::Gadget)),
    ("budget", Some(Form::Gadget)),
    ("verify_later", Some(Form::Gadget)),
];

/// Those of Rust that mean something on a function.
const RUST: [&str; 13] = [
    "doc",
    "cfg_attr",
    "allow",
    "expect",
    "warn",
    "deny",
    "forbid",
    "inline",
    "cold",
    "must_use",
    "deprecated",
    "rustfmt",
    "clippy",
];

impl Parser<'_> {
    pub(super) fn sees_attribute(&self) -> bool {
        self.sees("#") && self.peek(1).is_some_and(|token| token.text == "[")
    }

    pub(super) fn attributes(&mut self) -> Attributes {
        let mut attributes = Attributes::default();
        while self.sees_attribute() {
            self.skip();
            if let Err(mistake) = self.group("[", |parser| parser.attribute(&mut attributes)) {
                self.mistakes.push(mistake);
                attributes.damaged = true;
            }
        }
        attributes
    }

    fn attribute(&mut self, attributes: &mut Attributes) -> Parsed<()> {
        let name = self.name()?;
        let extent = name.extent.to(Extent::of(self.end - 1));
        if let Some((_, Some(form))) = OWN
            .iter()
            .find(|(own, form)| *own == name.text && *form != Some(self.form))
        {
            return Err(extent.mistake(format!(
                "`#[{}]` is for a {form}, and this is a {}",
                name.text, self.form
            )));
        }
        match name.text.as_str() {
            "exact" => attributes.exact = true,
            "verify_later" => attributes.verify_later = true,
            "merge_absorptive" => attributes.claims.push(Claim {
                extent,
                op: Op::MergeAbsorptive,
                operands: Vec::new(),
            }),
            "ensures" | "determines" => {
                let operands = self.parenthesized(Self::expression)?;
                if operands.is_empty() {
                    return Err(extent.mistake("this claims nothing"));
                }
                let op = if name.text == "ensures" {
                    Op::Ensures
                } else {
                    Op::Determines
                };
                attributes.claims.push(Claim {
                    extent,
                    op,
                    operands,
                });
            }
            "check" => {
                let values = self.parenthesized(|parser| {
                    let parameter = parser.name()?;
                    if !parser.eat("in") {
                        parser.expect("=")?;
                    }
                    Ok((parameter, parser.expression()?))
                })?;
                attributes.checks.push(Check { extent, values });
            }
            "budget" => attributes.budget = Some(self.group("(", Self::steps)?),
            "allow"
                if (self.position..self.end)
                    .any(|position| self.tokens.0[position].text == "overshift") =>
            {
                attributes.overshift = true;
                self.position = self.end;
            }
            "cfg" => {
                attributes.conditional.push(extent);
                self.position = self.end;
            }
            other if RUST.contains(&other) => {
                attributes.kept.push(extent);
                self.position = self.end;
            }
            other => {
                let hint = suggestion(other, OWN.map(|(own, _)| own));
                return Err(name
                    .extent
                    .mistake(format!("unknown attribute `{other}`{hint}")));
            }
        }
        Ok(())
    }

    fn steps(&mut self) -> Parsed<u64> {
        if self.eat("steps") {
            self.expect("=")?;
        }
        let number = self.number()?;
        match &number.kind {
            ExprKind::Number(steps) => Ok(steps.to_u64().unwrap_or(u64::MAX)),
            _ => Err(number.extent.mistake("expected a number of steps")),
        }
    }
}
