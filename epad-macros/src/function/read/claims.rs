//! Claims, by precedence climbing. They have the operators of `epad!` on exact integers, and Rust's
//! paths, fields and methods.

use super::expressions::{Unplaced, literal};
use super::{Binding, Reader, Typed};
use crate::function::attributes::ClaimTokens;
use crate::function::items::text;
use crate::function::methods::Method;
use crate::function::place::{Checked, Place};
use crate::function::run::Value;
use crate::function::tree::{Claim, Expr, Kind, Relation};
use crate::function::types::{Type, Word};
use crate::precedence::{Precedence, precedence};
use epad_runtime::__private::language::Op;
use epad_runtime::Int;
use proc_macro2::{Delimiter, Group, Ident, Spacing, TokenStream};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Token, token};

pub const NUMBER: Type = Type::Int(Word::EXACT);

/// Each operator with its spelling. None is the start of a later one.
const OPERATORS: [(&str, Op); 21] = [
    ("<=>", Op::Iff),
    ("=>", Op::Implies),
    ("||", Op::Or),
    ("&&", Op::And),
    ("<<", Op::Shl),
    (">>", Op::Shr),
    ("==", Op::Eq),
    ("!=", Op::Ne),
    ("<=", Op::Le),
    (">=", Op::Ge),
    ("<", Op::Lt),
    (">", Op::Gt),
    ("|", Op::Divides),
    ("^", Op::BitXor),
    ("&", Op::BitAnd),
    ("+", Op::Add),
    ("-", Op::Sub),
    ("**", Op::Pow),
    ("*", Op::Mul),
    ("/", Op::Div),
    ("%", Op::Rem),
];

impl Reader<'_> {
    pub(super) fn claims(
        &mut self,
        claims: &[ClaimTokens],
        body: &syn::Block,
    ) -> Checked<Vec<Claim>> {
        let (mut found, scope) = (Vec::new(), self.scope.clone());
        self.borrow_constants(claims, body)?;
        for ClaimTokens { tokens, text } in claims {
            for typed in self.terms(tokens.clone())? {
                let (condition, text) = (self.proposition(typed)?, text.clone());
                found.push(Claim { condition, text });
            }
        }
        // Hygiene does not apply to claims, since rustc never sees them. So their uses are dropped.
        self.scope = scope;
        Ok(found)
    }

    /// Lets claims name the constants at the top of the body, where a name means nothing else.
    fn borrow_constants(&mut self, claims: &[ClaimTokens], body: &syn::Block) -> Checked<()> {
        let (mut constants, mut is_named) = (Vec::new(), false);
        for statement in &body.stmts {
            if let syn::Stmt::Item(
                syn::Item::Const(syn::ItemConst { ident, .. })
                | syn::Item::Static(syn::ItemStatic { ident, .. }),
            ) = statement
            {
                is_named |= claims.iter().any(|it| it.text.contains(&text(ident)));
                constants.push(statement);
            }
        }
        let start = self.scope.len();
        if is_named {
            self.local_constants(&mut constants.into_iter().cloned().collect::<Vec<_>>())?;
        }
        let (outer, own) = self.scope.split_at_mut(start);
        for Binding { name, .. } in own {
            let values = &self.program.items.values;
            if values.contains_key(name) || outer.iter().any(|it| it.name == *name) {
                name.clear();
            }
        }
        Ok(())
    }

    /// Reads all of the tokens.
    pub(super) fn whole<T>(
        &mut self,
        tokens: TokenStream,
        read: impl FnOnce(&mut Self, ParseStream) -> Checked<T>,
    ) -> Checked<T> {
        let parser = |input: ParseStream| {
            let result = read(self, input);
            match input.parse::<TokenStream>()?.into_iter().next() {
                Some(next) if result.is_ok() => Err(syn::Error::new(
                    next.span(),
                    match next.to_string().as_str() {
                        "as" => {
                            "a claim has no casts, since its integers are exact; for a `bool` write `if b { 1 } else { 0 }`"
                        }
                        _ => "expected an operator",
                    },
                )),
                _ => Ok(result),
            }
        };
        parser.parse2(tokens)?
    }

    /// Terms with commas between them.
    pub(super) fn terms(&mut self, tokens: TokenStream) -> Checked<Vec<Typed>> {
        self.whole(tokens, |reader, input| {
            let mut terms = Vec::new();
            while !input.is_empty() {
                terms.push(reader.term(input, Precedence::Iff)?);
                if input.parse::<Option<Token![,]>>()?.is_none() {
                    break;
                }
            }
            Ok(terms)
        })
    }

    fn proposition(&mut self, (expr, ty): Typed) -> Checked<Expr> {
        self.agree(&ty, &Type::Bool, expr.place).map(|()| expr)
    }

    pub(super) fn number(&mut self, (expr, ty): Typed) -> Checked<Expr> {
        self.agree(&ty, &NUMBER, expr.place).map(|()| expr)
    }

    /// Unifies two types, with all integer types taken as one and without references.
    pub(super) fn agree(&mut self, found: &Type, expected: &Type, place: Place) -> Checked<()> {
        self.unify(&self.exact(found), &self.exact(expected), place)
    }

    pub(super) fn exact(&self, ty: &Type) -> Type {
        match self.types.peel(ty).0 {
            Type::Int(_) => NUMBER,
            Type::Tuple(parts) => Type::Tuple(parts.iter().map(|part| self.exact(part)).collect()),
            Type::Array(element, length) => Type::Array(self.exact(&element).into(), length),
            Type::Option(inner) => self.exact(&inner).optional(),
            other => other,
        }
    }

    pub(super) fn term(&mut self, input: ParseStream, loosest: Precedence) -> Checked<Typed> {
        let mut left = self.prefixed(input)?;
        // The type of the last operand, while `left` is a chain of comparisons.
        let mut chain: Option<Type> = None;
        while let Some((op, level, tighter)) = operator(input, loosest)? {
            let right = self.term(input, tighter)?;
            let place = left.0.place.to(right.0.place);
            let last = chain.take();
            let (kind, ty) = match level {
                Precedence::Comparison => {
                    chain = Some(right.1.clone());
                    (self.link(left, last, op, right)?, Type::Bool)
                }
                Precedence::Iff | Precedence::Implies | Precedence::Or | Precedence::And => {
                    let (left, right) = (self.proposition(left)?, self.proposition(right)?);
                    let kind = match level {
                        Precedence::Iff => Kind::Compare(left.into(), vec![(Relation::Eq, right)]),
                        Precedence::Implies => Expr::choice(left, right, Expr::truth(true, place)),
                        Precedence::Or => left.or(right),
                        _ => Kind::And(left.into(), right.into()),
                    };
                    (kind, Type::Bool)
                }
                _ => (
                    Kind::Exact(op, vec![self.number(left)?, self.number(right)?]),
                    NUMBER,
                ),
            };
            left = (kind.at(place), ty);
        }
        Ok(left)
    }

    fn link(
        &mut self,
        (left, ty): Typed,
        last: Option<Type>,
        op: &str,
        (right, other): Typed,
    ) -> Checked<Kind> {
        let relation = match op {
            "==" => Relation::Eq,
            "!=" => Relation::Ne,
            "<" => Relation::Lt,
            "<=" => Relation::Le,
            ">" => Relation::Gt,
            ">=" => Relation::Ge,
            _ => Relation::Divides,
        };
        let previous = last.as_ref().unwrap_or(&ty);
        if !matches!(relation, Relation::Eq | Relation::Ne) {
            self.agree(previous, &NUMBER, left.place)?;
        }
        if matches!(&right.kind, Kind::Compare(_, links) if links[0].0 == Relation::Divides)
            && self.exact(previous) == NUMBER
        {
            let message =
                "in a claim, `a | b` says that `a` divides `b`; for the bits write `bitor(a, b)`";
            return Err(right.place.mistake(message));
        }
        self.agree(&other, previous, right.place)?;
        Ok(match left.kind {
            Kind::Compare(first, mut links) if last.is_some() => {
                links.push((relation, right));
                Kind::Compare(first, links)
            }
            _ => Kind::Compare(left.into(), vec![(relation, right)]),
        })
    }

    fn prefixed(&mut self, input: ParseStream) -> Checked<Typed> {
        if !(input.peek(Token![-])
            || input.peek(Token![!])
            || input.peek(Token![*])
            || input.peek(Token![&]))
        {
            return self.postfix(input);
        }
        let mark: proc_macro2::Punct = input.parse()?;
        let operand = self.term(input, Precedence::Unary)?;
        let place = Place::from(mark.span()).to(operand.0.place);
        let (kind, ty) = match mark.as_char() {
            '-' => (Kind::Exact("neg", vec![self.number(operand)?]), NUMBER),
            '!' => (
                Kind::Method(Method::plain("not"), vec![self.proposition(operand)?]),
                Type::Bool,
            ),
            _ => (operand.0.kind, operand.1),
        };
        Ok((kind.at(place), ty))
    }

    fn postfix(&mut self, input: ParseStream) -> Checked<Typed> {
        let mut operand = self.primary(input)?;
        loop {
            let start = operand.0.place;
            let (end, (kind, ty)) = if input.peek(token::Bracket) {
                let group: Group = input.parse()?;
                let element = self.element(&operand.1, start)?;
                let index = self.whole(group.stream(), |reader, input| {
                    reader.term(input, Precedence::Iff)
                })?;
                (
                    group.span(),
                    (
                        Kind::Index(operand.0.into(), self.number(index)?.into()),
                        element,
                    ),
                )
            } else if !input.peek(Token![.]) || input.peek(Token![..]) {
                return Ok(operand);
            } else if input.peek2(syn::LitFloat) {
                // `.0.1` is one token after the dot.
                let token = input
                    .parse::<Token![.]>()
                    .and_then(|_| input.parse::<syn::LitFloat>())?;
                for digits in token.to_string().split_terminator('.') {
                    let (index, span) = (digits.parse().unwrap_or(u32::MAX), token.span());
                    let (kind, ty) = self.field(operand, &syn::Index { index, span }.into())?;
                    operand = (kind.at(start.to(span.into())), ty);
                }
                continue;
            } else {
                match input
                    .parse::<Token![.]>()
                    .and_then(|_| input.parse::<syn::Member>())?
                {
                    syn::Member::Named(name) if input.peek(token::Paren) => {
                        let group: Group = input.parse()?;
                        let mut arguments = self.terms(group.stream())?;
                        arguments.insert(0, operand);
                        (group.span(), self.claim_method(&name, arguments)?)
                    }
                    member => (Place::of(&member).last, self.field(operand, &member)?),
                }
            };
            operand = (kind.at(start.to(end.into())), ty);
        }
    }

    fn primary(&mut self, input: ParseStream) -> Checked<Typed> {
        let mut place = Place::from(input.span());
        let (kind, ty) = if input.peek(syn::Lit) {
            match input.parse()? {
                syn::Lit::Int(token) => {
                    let value: Int = token.base10_digits().parse().unwrap_or_default();
                    (Kind::Value(Value::constant(value, Word::EXACT)), NUMBER)
                }
                other => literal(&other, place)?,
            }
        } else if input.peek(Token![final]) {
            return self.final_value(input);
        } else if input.parse::<Option<Token![if]>>()?.is_some() {
            let test = self
                .term(input, Precedence::Iff)
                .and_then(|test| self.proposition(test))?;
            let (then, ty) = self.primary(input)?;
            let (otherwise, other) = match input.parse::<Option<Token![else]>>()? {
                Some(_) => self.primary(input)?,
                None => (Expr::truth(true, then.place), Type::Bool),
            };
            self.agree(&other, &ty, otherwise.place)?;
            place = place.to(otherwise.place);
            (Expr::choice(test, then, otherwise), ty)
        } else if input.peek(token::Paren) || input.peek(token::Bracket) || input.peek(token::Brace)
        {
            self.bracketed(&input.parse()?)?
        } else if input.peek(Ident::peek_any) || input.peek(Token![::]) || input.peek(Token![<]) {
            let path: syn::ExprPath = input.parse()?;
            place = Place::of(&path);
            if input.peek(token::Brace)
                && let Ok(ty @ Type::Struct(_)) = self.named_type(&path.path)
            {
                let group: Group = input.parse()?;
                let fields = self.whole(group.stream(), |it, input| it.claim_fields(&ty, input))?;
                return Ok((Kind::Struct(fields, None).at(place), ty));
            }
            if !input.peek(token::Paren) {
                return self
                    .path_value(&path)
                    .inspect(|(value, _)| self.note_use(&value.kind));
            }
            let group: Group = input.parse()?;
            place.last = group.span();
            self.claim_call(&path, &group, place)?
        } else {
            return Err(input.error("expected a term").into());
        };
        Ok((kind.at(place), ty))
    }

    fn bracketed(&mut self, group: &Group) -> Unplaced {
        let (mut parts, types): (Vec<Expr>, Vec<Type>) =
            self.terms(group.stream())?.into_iter().unzip();
        let has_comma =
            (group.stream().into_iter().last()).is_some_and(|last| last.to_string() == ",");
        Ok(match (group.delimiter(), &types[..]) {
            (Delimiter::Bracket, [first, ..]) => {
                (parts.iter().zip(&types))
                    .try_for_each(|(part, ty)| self.agree(ty, first, part.place))?;
                (
                    Kind::List(parts),
                    Type::Array(first.clone().into(), types.len()),
                )
            }
            (_, [ty]) if !has_comma => (parts.remove(0).kind, ty.clone()),
            _ => (Kind::List(parts), Type::Tuple(types.into())),
        })
    }
}

/// Passes the next operator, unless it is looser than `loosest`.
fn operator(
    input: ParseStream,
    loosest: Precedence,
) -> syn::Result<Option<(&'static str, Precedence, Precedence)>> {
    let (mut marks, mut cursor) = (String::new(), input.cursor());
    while let Some((mark, rest)) = cursor.punct() {
        marks.push(mark.as_char());
        cursor = rest;
        if mark.spacing() == Spacing::Alone {
            break;
        }
    }
    let found = OPERATORS.into_iter().find(|it| marks.starts_with(it.0));
    let found = found.map(|(text, op)| (text, precedence(op).0, precedence(op).1));
    let found = found.filter(|it| it.1 >= loosest);
    for _ in 0..found.map_or(0, |it| it.0.len()) {
        input.parse::<proc_macro2::Punct>()?;
    }
    Ok(found)
}
