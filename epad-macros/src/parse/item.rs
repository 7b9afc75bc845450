//! Named and inline definitions.

use super::{Parsed, Parser};
use crate::syntax::{Attributes, Block, Definition, Expr, ExprKind, Input, Name, Statement};
use crate::tokens::Extent;
use epad_runtime::gadget::expansion::Form;

impl Parser<'_> {
    pub(super) fn input(&mut self) -> Input {
        let (mut input, inline_form) = (Input::default(), self.form);
        let mut loose = Block {
            statements: Vec::new(),
            tail: None,
            end: Extent::of(self.end),
        };
        let mut inline_circuit = None;
        while !self.is_done() {
            let first = self.position;
            if let Some(form) = self.item_form() {
                self.form = form;
                input.definitions.push(self.definition());
                self.form = inline_form;
            } else if self.sees("const")
                || self.sees(";")
                || (inline_form == Form::Gadget && !self.looks_like_item())
            {
                self.extend(&mut loose);
            } else if inline_circuit.is_none() && !self.looks_like_item() {
                inline_circuit = Some(self.definition());
            } else {
                self.pass_attributes();
                self.visibility();
                self.mistakes
                    .push(self.expected(&format!("`{inline_form}` and a name")));
                self.position = first;
                self.pass_item();
            }
        }
        let is_constant = |statement: &Statement| match statement {
            Statement::Invalid(extent, _) => self.tokens.0[extent.first].text == "const",
            _ => matches!(statement, Statement::Const(..)),
        };
        // Among named definitions, what cannot be read was hardly meant as a formula.
        let is_item = |statement| {
            is_constant(statement)
                || (matches!(statement, &Statement::Invalid(..)) && !input.definitions.is_empty())
        };
        let only_items = loose.tail.is_none() && loose.statements.iter().all(is_item);
        if inline_form == Form::Gadget && (self.end == 0 || !only_items) {
            if !input.definitions.is_empty() {
                (input.constants, loose.statements) =
                    loose.statements.into_iter().partition(is_constant);
            }
            let inline = self.blank(Attributes::default(), None);
            input.definitions.push(Definition {
                header: Extent::of(0),
                body: Some(loose),
                ..inline
            });
        } else {
            input.constants = loose.statements;
            input.definitions.extend(inline_circuit);
        }
        input
    }

    /// Runs `look` past the attributes and the visibility, and comes back.
    fn look_ahead<T>(&mut self, look: impl FnOnce(&Self, bool) -> T) -> T {
        let first = self.position;
        self.pass_attributes();
        let is_public = self.visibility().is_some();
        let seen = look(self, is_public);
        self.position = first;
        seen
    }

    fn item_form(&mut self) -> Option<Form> {
        self.look_ahead(|parser, _| {
            let forms = [("circuit", Form::Circuit), ("gadget", Form::Gadget)];
            let found = forms
                .into_iter()
                .find(|(word, _)| parser.sees(word) && parser.is_word(1));
            found.map(|(_, form)| form)
        })
    }

    /// Whether this was meant as an item, with a wrong keyword or none.
    fn looks_like_item(&mut self) -> bool {
        self.look_ahead(|parser, is_public| {
            let starts_statement = ["let", "const", "exists", "for", "if"]
                .iter()
                .any(|word| parser.sees(word));
            let has_header = parser.is_word(1)
                && parser
                    .peek(2)
                    .is_some_and(|token| token.text == "(" || token.text == "<");
            is_public
                || (parser.is_word(0)
                    && (parser.form == Form::Circuit || (has_header && !starts_statement)))
        })
    }

    fn pass_attributes(&mut self) {
        while self.sees_attribute() {
            self.position = self.tokens.after(self.position + 1);
        }
    }

    /// Passes everything up to the end of the next body.
    fn pass_item(&mut self) {
        while !self.is_done() {
            let is_body = self.sees("{");
            self.skip();
            if is_body && !self.sees(">") && !self.sees(",") {
                break;
            }
        }
    }

    fn visibility(&mut self) -> Option<Extent> {
        let first = self.position;
        if self.eat("pub") && self.sees("(") {
            self.skip();
        }
        (self.position > first).then(|| self.since(first))
    }

    fn blank(&self, attributes: Attributes, visibility: Option<Extent>) -> Definition {
        Definition {
            form: self.form,
            name: None,
            header: Extent::of(self.position),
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

    fn definition(&mut self) -> Definition {
        let (attributes, visibility) = (self.attributes(), self.visibility());
        let mut definition = self.blank(attributes, visibility);
        if self.is_word(0) {
            definition.name = Some(self.name_at(self.position + 1));
            definition.header = Extent::of(self.position + 1);
            self.position += 2;
        }
        let first = self.position;
        match self.header(&mut definition).and_then(|()| self.block()) {
            Ok(body) => definition.body = Some(body),
            Err(mistake) => {
                self.mistakes.push(mistake);
                self.position = first;
                self.pass_item();
            }
        }
        definition
    }

    fn header(&mut self, definition: &mut Definition) -> Parsed<()> {
        if self.form == Form::Circuit && !self.sees("<") {
            return Err(self.expected("the width of the circuit, as in `<64>` or `<auto>`"));
        }
        if self.eat("<") {
            if self.form == Form::Circuit {
                let width = self.generic_argument()?;
                self.set_width(definition, width);
                if !self.sees(">") {
                    self.expect(",")?;
                }
            }
            definition
                .parameters
                .extend(self.separated(">", Self::parameter)?);
            self.expect(">")?;
        }
        definition.inputs = self.parenthesized(|parser| {
            let name = parser.name()?;
            parser.expect(":")?;
            Ok((name, parser.type_()?))
        })?;
        definition.header = self.since(definition.header.first);
        if let (None, Some(Name { text, extent })) =
            (&definition.name, definition.parameters.first())
        {
            return Err(extent.mistake(format!(
                "an inline circuit has no parameters; write `#{text}` for a Rust value"
            )));
        }
        if self.form == Form::Circuit && self.eat("->") {
            definition.output = Some(self.type_()?);
        }
        if self.eat("where") {
            definition.conditions = self.separated("{", Self::expression)?;
        }
        Ok(())
    }

    /// A parameter, which may be written as Rust writes a const generic.
    fn parameter(&mut self) -> Parsed<Name> {
        self.eat("const");
        let name = self.name()?;
        if self.eat(":") {
            self.name()?;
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
