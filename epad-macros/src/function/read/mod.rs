//! From `syn`'s tree to the typed one, in one pass in the order in which rustc checks types.
//!
//! The reader works on a copy of the code, and turns that into the twin of `guards.rs` as it goes.
//! It need not find every type error, since rustc sees the same code.

mod borrows;
mod calls;
mod claim_calls;
mod claims;
mod control;
mod expressions;
mod macros;
mod names;
mod operators;
mod patterns;
mod sequences;
mod signatures;

use super::guards::{self, Guards, Takes};
use super::items::{Code, Definition, Meaning, text};
use super::place::{Checked, Mistake, Place};
use super::program::Program;
use super::run::{self, Value};
use super::tree::{Expr, Function, Signature};
use super::types::{Inference, Type, Word};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::cell::RefMut;

/// An expression with its type.
type Typed = (Expr, Type);

pub struct Reader<'a> {
    program: &'a Program<'a>,
    /// What `Self` is.
    owner: Option<Type>,
    types: Inference,
    /// The position of a variable is its slot.
    scope: Vec<Binding>,
    labels: Vec<Label>,
    /// The number of expressions so far that never give a value.
    jumps: usize,
    fence: Option<Fence>,
    /// The integer types of the tree, each with the alias by which the twin confirms it.
    words: Vec<(Type, Place, Option<Ident>)>,
    demands: Vec<(Type, Place, Demand)>,
    inherent_calls: Vec<InherentCall>,
    /// See [`Function::calls`].
    calls: Vec<(usize, Place)>,
    /// See [`Function::mutable`].
    mutable: Vec<usize>,
}

#[derive(Clone)]
struct Binding {
    /// Empty for a temporary.
    name: String,
    ident: Option<Ident>,
    ty: Type,
    role: Role,
    uses: Vec<Ident>,
}

#[derive(Clone)]
enum Role {
    Variable,
    Constant(Value),
    /// A constant of this block whose definition comes later.
    Pending,
}

struct Label {
    name: Option<syn::Lifetime>,
    /// Its `continue` goes to the next label.
    is_loop: bool,
    ty: Type,
}

/// Code that may have no effect on the variables and the labels below these positions.
#[derive(Clone, Copy)]
struct Fence {
    slots: usize,
    labels: usize,
    reason: &'static str,
}

/// What a type must turn out to be.
#[derive(Clone, Copy)]
enum Demand {
    Integer,
    IntegerOrBool,
    Equality,
    Order,
    /// It holds no struct, whose `clone` could be any code.
    Clone,
}

/// See [`Guards::unintercepted`].
struct InherentCall {
    receiver: Type,
    /// The generic type around `receiver`, if there is one.
    wrapper: Option<TokenStream>,
    method: Ident,
    takes: Takes,
    /// The receiver is a `&mut` parameter.
    is_mutable: bool,
}

/// The mistake of using something outside the subset.
fn unread(place: Place, what: &str, way_out: &str) -> Mistake {
    place.mistake(format!("{what} is not read in proved code; {way_out}"))
}

impl<'a> Reader<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        Reader {
            program,
            owner: None,
            types: Inference::default(),
            scope: Vec::new(),
            labels: Vec::new(),
            jumps: 0,
            fence: None,
            words: Vec::new(),
            demands: Vec::new(),
            inherent_calls: Vec::new(),
            calls: Vec::new(),
            mutable: Vec::new(),
        }
    }

    /// A reader for the inside of a definition.
    pub fn of(program: &'a Program<'a>, id: usize) -> Checked<Self> {
        let mut reader = Reader::new(program);
        if let Some(owner) = &program.definition(id).owner {
            let Some(&Meaning::Struct(id)) = program.items.types.get(&text(owner)) else {
                let what = "an `impl` of anything but a proved struct of this module";
                return Err(unread(owner.span().into(), what, "mark it `#[unproved]`"));
            };
            reader.owner = Some(program.struct_type(id)?);
        }
        Ok(reader)
    }

    pub fn function(mut self, definition: &Definition, signature: &Signature) -> Checked<Function> {
        if let Some(mistake) = &definition.attributes.mistake {
            return Err(mistake.clone());
        }
        let name = self.guards().fresh_name();
        let (function, twin) = match &definition.code {
            Code::Constant(ty, value) => {
                let mut value = value.clone();
                let function = self.constant_body(&mut value, &signature.result)?;
                (function, quote!(const #name: #ty = #value;))
            }
            Code::Function(header, block) => {
                let (mut header, mut block) = (header.clone(), block.clone());
                let function =
                    self.function_body(definition, signature, &mut header, &mut block)?;
                header.ident = name;
                // Code that cannot be reached is checked for types only.
                (function, quote!(#header { loop {}; #block }))
            }
        };
        let allowed = &definition.attributes.allowed;
        self.guards().item(match &definition.owner {
            Some(owner) => quote!(impl #owner { #allowed #twin }),
            None => quote!(#allowed #twin),
        });
        Ok(function)
    }

    fn function_body(
        &mut self,
        definition: &Definition,
        signature: &Signature,
        header: &mut syn::Signature,
        block: &mut syn::Block,
    ) -> Checked<Function> {
        let mut patterns = Vec::new();
        for (input, (_, ty)) in header.inputs.iter_mut().zip(&signature.parameters) {
            if signature.mutable.contains(&patterns.len()) {
                self.mutable.push(self.scope.len());
            }
            patterns.push(match input {
                syn::FnArg::Typed(input) => self.pattern(&input.pat, ty)?,
                syn::FnArg::Receiver(_) => self.declare_unguarded("self", ty.clone()).1,
            });
        }
        // Only hygiene can tell such parameters apart, and claims have none.
        for (slot, binding) in self.scope.iter().enumerate() {
            if let Some(name) = binding
                .ident
                .as_ref()
                .filter(|_| self.slot(&binding.name) != Some(slot))
            {
                return Err(Place::of(name).mistake("two parameters have this name; rename one"));
            }
        }
        let result = self.scope.len();
        let requires = self.claims(&definition.attributes.requires, block)?;
        let hidden = self.scope.iter().find(|binding| binding.name == "result");
        if let Some(name) = hidden.and_then(|binding| binding.ident.as_ref())
            && !definition.attributes.ensures.is_empty()
        {
            let message = "in a claim, `result` is the function's value; rename this parameter";
            return Err(Place::of(name).mistake(message));
        }
        self.declare_unguarded("result", signature.result.clone());
        self.declare_unguarded(borrows::OUTCOME, signature.outcome());
        // An `#[ensures]` may call its own function, since that call uses no claim of it.
        let calls = self.calls.len();
        let ensures = self.claims(&definition.attributes.ensures, block)?;
        self.calls.truncate(calls);
        self.leave_scope(result);

        self.labels.push(Label {
            name: None,
            is_loop: false,
            ty: signature.result.clone(),
        });
        let (body, ty) = self.block(block, None)?;
        let last = block.stmts.last().map_or(body.place, Place::of);
        self.coerce(&ty, &signature.result, last)?;
        Ok(Function {
            patterns,
            body,
            requires,
            ensures,
            calls: std::mem::take(&mut self.calls),
            result,
            mutable: self.mutable.clone(),
            words: self.finish()?,
        })
    }

    fn constant_body(&mut self, value: &mut syn::Expr, ty: &Type) -> Checked<Function> {
        self.labels.push(Label {
            name: None,
            is_loop: false,
            ty: ty.clone(),
        });
        Ok(Function {
            patterns: Vec::new(),
            body: self.expect(value, ty)?,
            requires: Vec::new(),
            ensures: Vec::new(),
            calls: std::mem::take(&mut self.calls),
            result: 0,
            mutable: Vec::new(),
            words: self.finish()?,
        })
    }

    /// A reader that sees only the constants of the present code.
    fn for_constant(&self) -> Reader<'a> {
        let constants = (self.scope.iter()).filter(|it| !matches!(it.role, Role::Variable));
        Reader {
            owner: self.owner.clone(),
            scope: constants.cloned().collect(),
            ..Reader::new(self.program)
        }
    }

    /// The value of a constant expression that stands inside the present code.
    fn constant(&self, value: &mut syn::Expr, ty: &Type) -> Checked<Value> {
        run::evaluate(
            self.program,
            self.for_constant().constant_body(value, ty)?.into(),
        )
    }

    /// Ends inference, makes the checks that had to wait for that, and gives the integer types.
    fn finish(&mut self) -> Checked<Vec<Word>> {
        self.leave_scope(0);
        for (ty, place, demand) in std::mem::take(&mut self.demands) {
            self.check_demand(&ty, place, demand)?;
        }
        for call in std::mem::take(&mut self.inherent_calls) {
            if call.is_mutable {
                // The steps that rustc tries before it gets to what the parameter points to.
                let target = guards::spell(&call.receiver, &self.types);
                let receiver = quote!(&'static mut #target);
                (self.guards()).unintercepted(receiver, 0, &call.method, Takes::Slice);
            }
            let (base, depth) = self.types.peel(&call.receiver);
            if base.parts().iter().any(|part| self.may_hold_slice(part)) {
                let what = "a method of a value that holds a slice";
                let way_out = "declare the constant as an array, as in `&[u8; 4]`";
                return Err(unread(Place::of(&call.method), what, way_out));
            }
            // What is read as an array may be a constant slice.
            if let (Type::Array(element, _), 2..) = (&base, depth) {
                let element = guards::spell(element, &self.types);
                (self.guards()).unintercepted(
                    quote!([#element]),
                    depth,
                    &call.method,
                    Takes::Reference,
                );
            }
            let base = guards::spell(&base, &self.types);
            let base = (call.wrapper).map_or(base.clone(), |wrapper| quote!(#wrapper<#base>));
            (self.guards()).unintercepted(base, depth, &call.method, call.takes);
        }
        let settle = |(ty, place, alias): &(Type, Place, Option<Ident>)| {
            let Type::Int(word) = self.types.settled(ty) else {
                return Err(place.mistake("this must be of a known integer type; name the type"));
            };
            if let Some(alias) = alias {
                let word = guards::primitive(word.name);
                self.guards().item(quote!(type #alias = #word;));
            }
            Ok(word)
        };
        self.words.iter().map(settle).collect()
    }

    /// The guards spell a constant slice as an array, so they would be about another type.
    fn may_hold_slice(&self, ty: &Type) -> bool {
        let ty = self.types.settled(ty);
        let is_slice = |slice: &Type| self.types.text(slice) == self.types.text(&ty);
        self.program.slices.borrow().iter().any(is_slice)
            || ty.parts().iter().any(|part| self.may_hold_slice(part))
    }

    fn check_demand(&self, ty: &Type, place: Place, demand: Demand) -> Checked<()> {
        let ty = self.types.settled(ty);
        let parts: Vec<&Type> = match (&ty, demand) {
            (Type::Int(_), _) => return Ok(()),
            (Type::Bool, Demand::IntegerOrBool) => return Ok(()),
            (Type::Struct(it), Demand::Equality) if it.derives_equality => {
                it.fields.iter().map(|field| &field.1).collect()
            }
            (Type::Struct(_), Demand::Clone) => {
                let way_out = "derive `Copy`, and use `copied()`";
                return Err(unread(place, "a clone of a struct", way_out));
            }
            (Type::Struct(_), _) | (_, Demand::Integer | Demand::IntegerOrBool) => {
                let what = format!("this operation on `{}`", self.types.text(&ty));
                return Err(unread(place, &what, "apply it to integers"));
            }
            (other, _) => other.parts().iter().collect(),
        };
        (parts.into_iter()).try_for_each(|part| self.check_demand(part, place, demand))
    }

    fn guards(&self) -> RefMut<'a, Guards> {
        self.program.guards.borrow_mut()
    }

    /// The position of an integer type in [`Function::words`].
    fn word_of(&mut self, ty: &Type, place: Place) -> usize {
        self.words.push((ty.clone(), place, None));
        self.words.len() - 1
    }

    /// Has rustc confirm that the expression has the integer type at this position.
    fn confirm(&mut self, expr: &mut syn::Expr, word: usize) {
        let alias = self.guards().fresh_name();
        *expr = Guards::confirmed(expr, &alias, self.words[word].1.first);
        self.words[word].2 = Some(alias);
    }

    fn unify(&mut self, found: &Type, expected: &Type, place: Place) -> Checked<()> {
        if self.types.unify(found, expected) {
            return Ok(());
        }
        self.admit(
            &Type::Tuple([found.clone(), expected.clone()].into()),
            place,
        )?;
        let [found, expected] = [found, expected].map(|ty| self.types.text(ty));
        Err(place.mistake(format!("expected `{expected}`, found `{found}`")))
    }

    fn admit(&mut self, ty: &Type, place: Place) -> Checked<()> {
        match self.types.admits(ty) {
            true => Ok(()),
            false => Err(place.mistake("this type is too large to prove anything about")),
        }
    }

    /// Like `unify`, where `&&T` may stand for `&T`.
    fn coerce(&mut self, found: &Type, expected: &Type, place: Place) -> Checked<()> {
        match (self.types.peel(found), self.types.peel(expected)) {
            ((found, more), (expected, fewer)) if more > fewer && fewer > 0 => {
                self.unify(&found, &expected, place)
            }
            _ => self.unify(found, expected, place),
        }
    }

    fn expect(&mut self, expr: &mut syn::Expr, expected: &Type) -> Checked<Expr> {
        let (expr, found) = match (self.types.head(expected), self.is_mutable(expr)) {
            (Type::Ref(_), true) => self.base(expr).map(|(expr, ty)| (expr, ty.borrowed()))?,
            _ => self.expression(expr)?,
        };
        self.coerce(&found, expected, expr.place)?;
        Ok(expr)
    }

    /// Reads code that must have no effect outside itself.
    fn fenced<T>(&mut self, reason: &'static str, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.fence.replace(Fence {
            slots: self.scope.len(),
            labels: self.labels.len(),
            reason,
        });
        let result = read(self);
        self.fence = outer;
        result
    }

    fn check_fence(&self, place: Place, crosses: impl FnOnce(Fence) -> bool) -> Checked<()> {
        match self.fence {
            Some(fence) if crosses(fence) => {
                let what = format!("an effect inside {}", fence.reason);
                Err(unread(place, &what, "move it to a statement of its own"))
            }
            _ => Ok(()),
        }
    }
}
