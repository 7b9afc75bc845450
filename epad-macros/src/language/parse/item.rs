//! Named and inline definitions.

use super::attribute::sees_attribute;
use super::{Parsed, Parser, eat, keyword, skip};
use crate::language::syntax::{
    Attributes, Block, Definition, Expr, ExprKind, Input, Name, Statement,
};
use crate::language::tokens::Extent;
use epad_runtime::__private::language::Form;
use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseBuffer, ParseStream};
use syn::token::{Brace, Paren};
use syn::{Token, Visibility};

/// A fork that has passed the attributes and the visibility, and whether there was a visibility.
fn past_attributes<'a>(input: &ParseBuffer<'a>) -> (ParseBuffer<'a>, bool) {
    let ahead = input.fork();
    while sees_attribute(&ahead) {
        skip(&ahead);
        skip(&ahead);
    }
    let is_public = !matches!(ahead.parse(), Ok(Visibility::Inherited));
    (ahead, is_public)
}

fn item_form(input: ParseStream) -> Option<Form> {
    match input.peek2(Ident::peek_any) {
        true if input.peek(keyword::circuit) => Some(Form::Circuit),
        true if input.peek(keyword::gadget) => Some(Form::Gadget),
        _ => None,
    }
}

/// Whether this was meant as an item, with a wrong keyword or none.
fn looks_like_item(input: ParseStream, form: Form) -> bool {
    let starts_statement = input.peek(Token![let])
        || input.peek(Token![const])
        || input.peek(keyword::exists)
        || input.peek(Token![for])
        || input.peek(Token![if]);
    let has_header = input.peek2(Ident::peek_any) && (input.peek3(Paren) || input.peek3(Token![<]));
    input.peek(Ident::peek_any) && (form == Form::Circuit || (has_header && !starts_statement))
}

/// Passes everything up to the end of the next body.
fn skip_item(input: ParseStream) {
    while !input.is_empty() {
        let is_body = input.peek(Brace);
        skip(input);
        if is_body && !input.peek(Token![>]) && !input.peek(Token![,]) {
            break;
        }
    }
}

impl Parser<'_> {
    pub(super) fn items(&mut self, input: ParseStream) -> Input {
        let (mut parsed, inline_form) = (Input::default(), self.form);
        let mut loose = Block {
            statements: Vec::new(),
            tail: None,
            end: Extent::of(self.end),
        };
        let mut inline_circuit = None;
        while !input.is_empty() {
            let (ahead, is_public) = past_attributes(input);
            let is_item = is_public || looks_like_item(&ahead, inline_form);
            if let Some(form) = item_form(&ahead) {
                self.form = form;
                parsed.definitions.push(self.definition(input));
                self.form = inline_form;
            } else if (!is_public && ahead.peek(Token![const]))
                || input.peek(Token![;])
                || (inline_form == Form::Gadget && !is_item)
            {
                self.extend(input, &mut loose);
            } else if inline_circuit.is_none() && !is_item {
                inline_circuit = Some(self.definition(input));
            } else {
                let mistake = self.expected(&ahead, &format!("`{inline_form}` and a name"));
                self.mistakes.push(mistake);
                skip_item(input);
            }
        }
        let is_constant = |statement: &Statement| match statement {
            Statement::Invalid(extent, _) => self.tokens.0[extent.first].text == "const",
            _ => matches!(statement, Statement::Const(..)),
        };
        // Among named definitions, what cannot be read was hardly meant as a formula.
        let is_item = |statement| {
            is_constant(statement)
                || (matches!(statement, &Statement::Invalid(..)) && !parsed.definitions.is_empty())
        };
        let only_items = loose.tail.is_none() && loose.statements.iter().all(is_item);
        if inline_form == Form::Gadget && (self.end == 0 || !only_items) {
            if !parsed.definitions.is_empty() {
                (parsed.constants, loose.statements) =
                    loose.statements.into_iter().partition(is_constant);
            }
            let attributes = Attributes {
                nonlinear: self.nonlinear.take().is_some(),
                ..Attributes::default()
            };
            let inline = self.blank(attributes, None, Extent::of(0));
            parsed.definitions.push(Definition {
                body: Some(loose),
                ..inline
            });
        } else {
            parsed.constants = loose.statements;
            parsed.definitions.extend(inline_circuit);
        }
        self.mistakes.extend(self.nonlinear.map(|extent| {
            extent.mistake(
                "`#[nonlinear]` stands before a gadget, or at the start of an inline formula",
            )
        }));
        parsed.allowed = std::mem::take(&mut self.allowed);
        parsed
    }

    fn visibility(&self, input: ParseStream) -> Option<Extent> {
        let first = self.position(input);
        let visibility = input.parse().unwrap_or(Visibility::Inherited);
        (!matches!(visibility, Visibility::Inherited)).then(|| self.since(first, input))
    }

    fn blank(
        &self,
        attributes: Attributes,
        visibility: Option<Extent>,
        header: Extent,
    ) -> Definition {
        Definition {
            form: self.form,
            name: None,
            header,
            visibility,
            attributes,
            width: None,
            parameters: Vec::new(),
            inputs: Vec::new(),
            output: None,
            conditions: Vec::new(),
            body: None,
        }
    }

    fn definition(&mut self, input: ParseStream) -> Definition {
        let (attributes, visibility) = (self.attributes(input), self.visibility(input));
        let mut definition = self.blank(attributes, visibility, self.here(input));
        if input.peek(Ident::peek_any) {
            definition.name = Some(self.name_at(self.position(input) + 1));
            definition.header = Extent::of(self.position(input) + 1);
            skip(input);
            skip(input);
        }
        let ahead = input.fork();
        match (self.header(&ahead, &mut definition)).and_then(|()| self.block(&ahead)) {
            Ok(body) => {
                definition.body = Some(body);
                input.advance_to(&ahead);
            }
            Err(mistake) => {
                self.mistakes.push(mistake);
                skip_item(input);
            }
        }
        definition
    }

    fn header(&mut self, input: ParseStream, definition: &mut Definition) -> Parsed<()> {
        if self.form == Form::Circuit && !input.peek(Token![<]) {
            return Err(self.expected(input, "the width of the circuit, as in `<64>` or `<auto>`"));
        }
        if eat::<Token![<]>(input) {
            if self.form == Form::Circuit {
                let width = self.generic_argument(input)?;
                self.set_width(definition, width);
                if !input.peek(Token![>]) {
                    self.expect::<Token![,]>(input)?;
                }
            }
            definition
                .parameters
                .extend(self.separated(input, ">", Self::parameter)?);
            self.expect::<Token![>]>(input)?;
        }
        definition.inputs = self.parenthesized(input, |parser, input| {
            let name = parser.name(input)?;
            parser.expect::<Token![:]>(input)?;
            Ok((name, parser.type_(input)?))
        })?;
        definition.header = self.since(definition.header.first, input);
        if let (None, Some(Name { text, extent })) =
            (&definition.name, definition.parameters.first())
        {
            return Err(extent.mistake(format!(
                "an inline circuit has no parameters; write `#{text}` for a Rust value"
            )));
        }
        if self.form == Form::Circuit && eat::<Token![->]>(input) {
            definition.output = Some(self.type_(input)?);
        }
        if eat::<Token![where]>(input) {
            definition.conditions = self.separated(input, "{", Self::expression)?;
        }
        Ok(())
    }

    /// A parameter, which may be written as Rust writes a const generic.
    fn parameter(&mut self, input: ParseStream) -> Parsed<Name> {
        eat::<Token![const]>(input);
        let name = self.name(input)?;
        if eat::<Token![:]>(input) {
            self.name(input)?;
        }
        Ok(name)
    }

    /// A bare name is a parameter, unless it is `auto` or a `const` item of this macro call.
    fn set_width(&self, definition: &mut Definition, width: Expr) {
        if let ExprKind::Name(name) = &width.kind {
            if self.tokens.0[name.extent.first].text == "auto" {
                return;
            }
            let mut positions = std::iter::successors(Some(0), |&position| {
                Some(self.tokens.after(position)).filter(|&next| next + 1 < self.end)
            });
            if !positions.any(|position| {
                self.tokens.0[position].text == "const"
                    && self.name_at(position + 1).text == name.text
            }) {
                definition.parameters.push(name.clone());
            }
        }
        definition.width = Some(width);
    }
}
