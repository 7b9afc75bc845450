//! The attributes of a definition.

use super::{Parsed, Parser, eat, keyword, skip};
use crate::language::syntax::{Attributes, Check, Claim, Expr, Lint};
use crate::language::tokens::Extent;
use epad_runtime::__private::language::{Form, Op};
use epad_runtime::__private::suggestion;
use syn::Token;
use syn::parse::ParseStream;
use syn::token::Bracket;

/// Our attributes, each with the form that it is for if it is not for both.
const OWN: [(&str, Option<Form>); 10] = [
    ("check", None),
    ("exact", Some(Form::Circuit)),
    ("nonlinear", None),
    ("requires", None),
    ("ensures", None),
    ("witness", Some(Form::Gadget)),
    ("determines", Some(Form::Gadget)),
    ("merge_absorptive", Some(Form::Gadget)),
    ("budget", None),
    ("verify_later", None),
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

/// Whether an attribute is next, and not a `#value`.
pub(super) fn sees_attribute(input: ParseStream) -> bool {
    input.peek(Token![#]) && input.peek2(Bracket)
}

/// Passes the rest of a group.
pub(super) fn skip_all(input: ParseStream) {
    while !input.is_empty() {
        skip(input);
    }
}

impl Parser<'_> {
    pub(super) fn attributes(&mut self, input: ParseStream) -> Attributes {
        let mut attributes = Attributes::default();
        while sees_attribute(input) {
            skip(input);
            if let Err(mistake) = self.group(input, "[", |parser, input| {
                parser.attribute(input, &mut attributes)
            }) {
                self.mistakes.push(mistake);
                attributes.damaged = true;
            }
        }
        attributes
    }

    fn attribute(&mut self, input: ParseStream, attributes: &mut Attributes) -> Parsed<()> {
        let name = self.name(input)?;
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
            "nonlinear" => attributes.nonlinear = true,
            "verify_later" => attributes.verify_later = true,
            "merge_absorptive" => attributes.claims.push(Claim {
                extent,
                op: Op::MergeAbsorptive,
                operands: Vec::new(),
            }),
            "requires" | "ensures" | "determines" | "witness" => attributes
                .claims
                .push(self.claim(input, extent, &name.text)?),
            "check" => {
                let values = self.parenthesized(input, |parser, input| {
                    let parameter = parser.name(input)?;
                    if !eat::<Token![in]>(input) {
                        parser.expect::<Token![=]>(input)?;
                    }
                    Ok((parameter, parser.expression(input)?))
                })?;
                attributes.checks.push(Check { extent, values });
            }
            "budget" => attributes.budget = Some(self.group(input, "(", Self::steps)?),
            "allow" if self.mentions(input, "overshift") || !self.lints(input).is_empty() => {
                attributes.overshift |= self.mentions(input, "overshift");
                attributes.allowed.extend(self.lints(input));
                skip_all(input);
            }
            "cfg" => {
                attributes.conditional.push(extent);
                skip_all(input);
            }
            other if RUST.contains(&other) => {
                attributes.kept.push(extent);
                skip_all(input);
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

    /// Whether the rest of the group has this word.
    fn mentions(&self, input: ParseStream, word: &str) -> bool {
        (self.tokens.0[self.position(input)..self.end].iter()).any(|token| token.text == word)
    }

    /// The warnings that the rest of the group names.
    pub(super) fn lints(&self, input: ParseStream) -> Vec<Lint> {
        (Lint::ALL
            .into_iter()
            .filter(|lint| self.mentions(input, lint.name())))
        .collect()
    }

    /// A claim is written in the language of gadgets, also on a circuit.
    fn claim(&mut self, input: ParseStream, extent: Extent, name: &str) -> Parsed<Claim> {
        let op = match name {
            "requires" => Op::Requires,
            "ensures" => Op::Ensures,
            "determines" => Op::Determines,
            _ => Op::Witness,
        };
        let form = std::mem::replace(&mut self.form, Form::Gadget);
        let operands = match op {
            Op::Witness => (self.parenthesized(input, Self::given))
                .map(|pairs| pairs.into_iter().flatten().collect()),
            _ => self.parenthesized(input, Self::expression),
        };
        self.form = form;
        match operands? {
            operands if operands.is_empty() => Err(extent.mistake("this claims nothing")),
            operands => Ok(Claim {
                extent,
                op,
                operands,
            }),
        }
    }

    /// `target = value`
    fn given(&mut self, input: ParseStream) -> Parsed<[Expr; 2]> {
        let target = self.postfix(input)?;
        if input.peek(Token![==]) || !eat::<Token![=]>(input) {
            return Err(self.expected(
                input,
                "a single `=` and a value, as in `#[witness(q = x / d)]`",
            ));
        }
        Ok([target, self.expression(input)?])
    }

    fn steps(&mut self, input: ParseStream) -> Parsed<u64> {
        if eat::<keyword::steps>(input) {
            self.expect::<Token![=]>(input)?;
        }
        Ok(self.integer(input)?.to_u64().unwrap_or(u64::MAX))
    }
}
