//! From the syntax tree to a program in three-address code: each step writes one numbered cell.
//!
//! Names are resolved here and nowhere else. A step refers to cells only, and keeps a name just for
//! messages. All that depends on values is left to the assembler.

mod call;
mod choice;
mod claim;
mod expression;
mod scope;
mod statement;

use crate::language::program::{Program, Site, Step};
use crate::language::syntax::{
    Block, Check, Definition, Expr, ExprKind, Input, Name, Type, TypeKind,
};
use crate::language::tokens::{Extent, Mistake, Tokens};
use epad_runtime::__private::language::{Cell, Form, Op};
use epad_runtime::__private::suggestion;
use scope::{Binding, Scope};
use std::collections::HashMap;

/// The definitions of a macro call by name. `None` is a name that rustc must resolve.
pub type Locals<'a> = HashMap<&'a str, Option<usize>>;

pub struct Lowerer<'a> {
    tokens: &'a Tokens,
    locals: &'a Locals<'a>,
    form: Form,
    mistakes: &'a mut Vec<Mistake>,
    program: Program,
    /// The macro call's constants, then the definition, then its open blocks.
    scopes: Vec<Scope<'a>>,
    /// The constants that are being lowered, each needed by the one before it.
    pending: Vec<&'a Name>,
    /// The names of the blocks that have ended.
    ended: Vec<&'a str>,
    depth: usize,
    context: Context,
    /// The circuit whose claims are being lowered, and its output there.
    subject: Option<&'a Definition>,
    result: Option<Cell>,
}

/// What surrounds an expression.
#[derive(Clone, Copy, Default)]
struct Context {
    wanted: Wanted,
    is_negated: bool,
    /// It lies in the condition of an `if`, which may yet turn out constant.
    is_condition: bool,
    /// The kind of claim that it lies in.
    claim: Option<Op>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Wanted {
    #[default]
    Anything,
    Constant,
    Value,
    /// In a circuit, this is a bit that stands as a condition.
    Constraint,
}

impl<'a> Lowerer<'a> {
    pub fn new(
        tokens: &'a Tokens,
        input: &'a Input,
        locals: &'a Locals<'a>,
        form: Form,
        mistakes: &'a mut Vec<Mistake>,
    ) -> Self {
        let mut lowerer = Lowerer {
            tokens,
            locals,
            form,
            mistakes,
            program: Program::default(),
            scopes: vec![Scope::default()],
            pending: Vec::new(),
            ended: Vec::new(),
            depth: 0,
            context: Context::default(),
            subject: None,
            result: None,
        };
        lowerer.announce(&input.constants);
        lowerer.scopes.push(Scope::default());
        lowerer
    }

    pub fn definition(mut self, definition: &'a Definition, body: &'a Block) -> Program {
        for name in &definition.parameters {
            self.parameter(name);
        }
        definition
            .conditions
            .iter()
            .for_each(|condition| self.condition(condition));
        if self.form == Form::Circuit {
            self.start(definition);
        } else if definition.attributes.nonlinear {
            self.apply(Op::Nonlinear, definition.header, Vec::new());
        }
        for (name, ascribed) in &definition.inputs {
            let (ascribed_cell, bits) = self.input_type(ascribed);
            let cell = self.named(Op::Input, name, vec![ascribed_cell]);
            self.program.sites[cell as usize].bits = bits;
            self.program.input_bits.push(bits);
            self.bind(name, Binding::Ready(cell));
        }
        self.announce(&body.statements);
        self.announce_arrays(body);
        self.statements(&body.statements);
        match self.form {
            Form::Circuit => self.output(definition, body),
            Form::Gadget => body.tail.iter().for_each(|tail| self.effect(tail)),
        }
        self.claims(definition);
        self.finish()
    }

    /// Loops over the values of a `#[check]`, with the parameters that it names as their counters.
    pub fn check(mut self, definition: &'a Definition, check: &'a Check) -> Program {
        let (mut counters, mut loops) = (vec![None; definition.parameters.len()], Vec::new());
        for (name, values) in &check.values {
            let known = definition
                .parameters
                .iter()
                .map(|parameter| parameter.text.as_str());
            let position = known.clone().position(|parameter| parameter == name.text);
            let mut over = self.constant(values);
            if !is_collection(values) {
                over = self.apply(Op::List, values.extent, vec![over]);
            }
            let (iterator, counter) = (
                self.apply(Op::Loop, values.extent, vec![over]),
                self.name_cell(name, true),
            );
            match position.map(|position| counters[position].replace(counter)) {
                Some(None) => {}
                Some(Some(_)) => self.mistakes.push(
                    name.extent
                        .mistake(format!("`{}` is given values twice", name.text)),
                ),
                None => self.mistakes.push(name.extent.mistake(format!(
                    "`{}` is no parameter{}",
                    name.text,
                    suggestion(&name.text, known)
                ))),
            }
            self.scopes.push(Scope::default());
            self.bind(name, Binding::Ready(counter));
            loops.push((iterator, counter));
        }
        self.emit(Step::Sample(counters));
        for (iterator, counter) in loops.into_iter().rev() {
            let body = self.close_scope();
            self.emit(Step::For {
                iterator,
                counter,
                body,
            });
        }
        self.finish()
    }

    /// Computes the constants of the macro call, for the mistakes in those that nothing uses.
    pub fn constants(mut self, input: &'a Input) -> Program {
        self.scopes.pop();
        self.statements(&input.constants);
        self.finish()
    }

    fn finish(mut self) -> Program {
        for scope in &mut self.scopes {
            self.program.steps.append(&mut scope.steps);
        }
        self.program
    }

    fn parameter(&mut self, name: &'a Name) {
        let cell = self.name_cell(name, true);
        self.program.parameters.push(cell);
        self.bind(name, Binding::Ready(cell));
    }

    /// A condition, with the two sides of a comparison or else the parameters to show if it fails.
    fn condition(&mut self, condition: &'a Expr) {
        let operands = match &condition.kind {
            ExprKind::Chain(first, links) if links.iter().all(|link| link.op == Op::And) => {
                self.condition(first);
                return links.iter().for_each(|link| self.condition(&link.operand));
            }
            ExprKind::Comparison(first, links) => {
                let (truth, sides) =
                    self.within(Wanted::Constant, |lowerer| lowerer.comparison(first, links));
                [vec![truth], sides].concat()
            }
            _ => [
                vec![self.constant(condition)],
                self.program.parameters.clone(),
            ]
            .concat(),
        };
        self.quoted(Op::Where, condition.extent, operands);
    }

    fn start(&mut self, definition: &'a Definition) {
        self.program.width = definition.width.as_ref().map(|width| self.constant(width));
        let extent = definition
            .width
            .as_ref()
            .map_or(definition.header, |width| width.extent);
        self.apply(Op::Start, extent, self.program.width.into_iter().collect());
        for (op, is_set) in [
            (Op::Exact, definition.attributes.exact),
            (Op::AllowOvershift, definition.attributes.overshift),
        ] {
            if is_set {
                self.apply(op, extent, Vec::new());
            }
        }
    }

    /// The type, and its bits if it is one word.
    fn input_type(&mut self, ascribed: &'a Type) -> (Cell, Option<Cell>) {
        let bits = match &ascribed.kind {
            TypeKind::Bit => self.literal(ascribed.extent, 1.into()),
            TypeKind::Word(Some(bits)) => self.constant(bits),
            _ => return (self.type_(ascribed), None),
        };
        (
            self.apply(Op::Word, ascribed.extent, vec![bits]),
            Some(bits),
        )
    }

    fn output(&mut self, definition: &'a Definition, body: &'a Block) {
        let Some(tail) = &body.tail else {
            self.missing_value(
                body,
                "the circuit has no output: its body must end in an expression without `;`",
            );
            return;
        };
        let mut value = self.within(Wanted::Value, |lowerer| lowerer.expression(tail));
        if let Some(ascribed) = &definition.output {
            let output = self.named(
                Op::Declare,
                &Name {
                    text: "output".into(),
                    extent: tail.extent,
                },
                Vec::new(),
            );
            let ascribed = self.type_(ascribed);
            self.apply(Op::Ascribe, tail.extent, vec![output, ascribed]);
            self.apply(Op::Define, tail.extent, vec![output, value]);
            value = output;
        }
        self.apply(Op::Output, tail.extent, vec![value]);
    }

    fn is_constant(&self, cell: Cell) -> bool {
        self.program.sites[cell as usize].is_constant
    }

    fn site(&mut self, extent: Extent, text: Option<String>, is_constant: bool) -> Cell {
        self.program.sites.push(Site {
            extent,
            anchor: extent.first,
            text,
            is_constant,
            is_place: false,
            bits: None,
        });
        self.program.sites.len() as Cell - 1
    }

    fn name_cell(&mut self, name: &Name, is_constant: bool) -> Cell {
        self.site(name.extent, Some(name.text.clone()), is_constant)
    }

    fn emit(&mut self, step: Step) {
        self.scopes
            .last_mut()
            .expect("a scope is open")
            .steps
            .push(step);
    }

    fn literal(&mut self, extent: Extent, value: epad_runtime::Int) -> Cell {
        let cell = self.site(extent, None, true);
        self.emit(Step::Literal(cell, value));
        cell
    }

    fn apply(&mut self, op: Op, extent: Extent, operands: Vec<Cell>) -> Cell {
        self.program.has_omissions |= op == Op::Invalid;
        let is_constant =
            op == Op::Len || operands.iter().all(|&operand| self.is_constant(operand));
        let cell = self.site(extent, None, is_constant);
        self.emit(Step::Apply(op, cell, operands));
        cell
    }

    /// An operation that keeps its whole text, however long.
    fn quoted(&mut self, op: Op, extent: Extent, operands: Vec<Cell>) {
        let cell = self.site(extent, Some(self.tokens.text(extent)), false);
        self.emit(Step::Apply(op, cell, operands));
    }

    /// An operation that introduces a name.
    fn named(&mut self, op: Op, name: &Name, operands: Vec<Cell>) -> Cell {
        let cell = self.name_cell(name, false);
        self.emit(Step::Apply(op, cell, operands));
        cell
    }

    /// Reports a mistake, and gives a cell without a value, so that no second error follows from it.
    fn invalid(&mut self, mistake: Mistake) -> Cell {
        let cell = self.apply(Op::Invalid, mistake.extent, Vec::new());
        self.mistakes.push(mistake);
        cell
    }
}

/// Whether it is written as a range or an array.
fn is_collection(values: &Expr) -> bool {
    match &values.kind {
        ExprKind::Chain(_, links) => links
            .last()
            .is_some_and(|link| matches!(link.op, Op::Range | Op::RangeInclusive)),
        ExprKind::Apply(op, _) => matches!(op, Op::List | Op::Repeat | Op::Rev | Op::StepBy),
        _ => false,
    }
}
