//! Our attributes, and those of Rust that leave the code as it is.

use super::place::{Checked, Mistake, Place, suggestion};

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, LitInt, Meta, Token, parse_quote};

pub const OWN: [&str; 6] = [
    "requires", "ensures", "unroll", "budget", "circuit", "unproved",
];

/// Neither these nor the attributes of tools remove or rewrite anything.
const INERT: [&str; 19] = [
    "doc",
    "allow",
    "expect",
    "warn",
    "deny",
    "forbid",
    "inline",
    "cold",
    "must_use",
    "deprecated",
    "track_caller",
    "no_mangle",
    "export_name",
    "link_section",
    "unsafe",
    "repr",
    "derive",
    "non_exhaustive",
    "no_implicit_prelude",
];

/// The inside of a `#[requires]` or an `#[ensures]`.
#[derive(Clone)]
pub struct ClaimTokens {
    pub tokens: TokenStream,
    pub text: String,
}

#[derive(Clone, Default)]
pub struct Attributes {
    pub requires: Vec<ClaimTokens>,
    pub ensures: Vec<ClaimTokens>,
    pub unroll: Option<usize>,
    pub budget: Option<u64>,
    /// The path of the `epad` crate, if a circuit is wanted.
    pub circuit: Option<syn::Path>,
    /// The lints that are allowed or expected, as attributes for the twin.
    pub allowed: TokenStream,
    /// The item is passed through.
    pub is_unproved: bool,
    /// One that cannot be read. Nothing may be concluded from what the others lack.
    pub mistake: Option<Mistake>,
}

impl Attributes {
    /// Removes our attributes from an item, and adds the claims to its documentation.
    pub fn take(attrs: &mut Vec<Attribute>, is_function: bool) -> Attributes {
        let mut found = Attributes {
            is_unproved: attrs.iter().any(is_exempt),
            allowed: allowances(attrs),
            ..Attributes::default()
        };
        for attr in std::mem::take(attrs) {
            let own = OWN.into_iter().find(|own| attr.path().is_ident(own));
            let result = match own {
                Some("unproved") => Ok(()),
                Some(name) if found.is_unproved || !is_function => Err(Place::of(&attr)
                    .mistake(format!("`#[{name}]` belongs on a function that is proved"))),
                Some(name) => found.read(name, &attr),
                None if found.is_unproved => Ok(()),
                None if is_proved(&attr) => continue,
                None => check_inert(&attr.meta),
            };
            // rustc would report an unknown name a second time.
            if own.is_none() && (result.is_ok() || !is_misspelt(&attr)) {
                attrs.push(attr);
            }
            found.mistake = found.mistake.or(result.err());
        }
        found.document(attrs);
        found
    }

    fn read(&mut self, name: &str, attr: &Attribute) -> Checked<()> {
        match name {
            "requires" => self.requires.push(claim(attr)?),
            "ensures" => self.ensures.push(claim(attr)?),
            "unroll" => self.unroll = Some(attr.parse_args::<LitInt>()?.base10_parse()?),
            "budget" => self.budget = Some(attr.parse_args_with(steps)?),
            _ if matches!(attr.meta, Meta::Path(_)) => self.circuit = Some(parse_quote!(::epad)),
            _ => {
                self.circuit = Some(attr.parse_args_with(|input: ParseStream| {
                    input.parse::<Token![crate]>()?;
                    input.parse::<Token![=]>()?;
                    input.parse()
                })?)
            }
        }
        Ok(())
    }

    fn document(&self, attrs: &mut Vec<Attribute>) {
        let lines = |verb: &str, claims: &[ClaimTokens]| -> String {
            (claims
                .iter()
                .map(|claim| format!("\n - {verb} `{}`", claim.text)))
            .collect()
        };
        let list = lines("Requires", &self.requires) + &lines("Ensures", &self.ensures);
        if !list.is_empty() {
            let lines = ["", " # Proved", ""]
                .into_iter()
                .chain(list.lines().skip(1));
            attrs.extend(lines.map(|line| -> Attribute { parse_quote!(#[doc = #line]) }));
        }
    }
}

fn claim(attr: &Attribute) -> Checked<ClaimTokens> {
    let list = attr.meta.require_list()?;
    if list.tokens.is_empty() {
        return Err(Place::of(attr).mistake("this claims nothing"));
    }
    // The source of a claim from a `macro_rules!` macro lacks the fragments.
    let source = (list.delimiter.span().join().source_text()).filter(|text| !text.contains('$'));
    let inside = source.and_then(|text| Some(text.strip_prefix('(')?.strip_suffix(')')?.into()));
    let text: String = inside.unwrap_or_else(|| list.tokens.to_string());
    Ok(ClaimTokens {
        tokens: list.tokens.clone(),
        text: text.split_whitespace().collect::<Vec<_>>().join(" "),
    })
}

fn steps(input: ParseStream) -> syn::Result<u64> {
    if !input.peek(LitInt) {
        let name: syn::Ident = input.parse()?;
        if name != "steps" {
            return Err(syn::Error::new(name.span(), "expected `steps = N`"));
        }
        input.parse::<Token![=]>()?;
    }
    input.parse::<LitInt>()?.base10_parse()
}

/// An `#[allow]` for each `#[allow]` and `#[expect]` among these.
pub fn allowances(attrs: &[Attribute]) -> TokenStream {
    let lists = attrs
        .iter()
        .filter_map(|attr| attr.meta.require_list().ok());
    let lists = lists.filter(|list| list.path.is_ident("allow") || list.path.is_ident("expect"));
    let lints = lists.map(|list| &list.tokens);
    quote!(#(#[allow(#lints)])*)
}

/// `#[unproved]` or `#[cfg(test)]`.
fn is_exempt(attr: &Attribute) -> bool {
    let is_test = |list: &syn::MetaList| list.tokens.to_string() == "test";
    attr.path().is_ident("unproved")
        || attr.path().is_ident("cfg") && attr.meta.require_list().is_ok_and(is_test)
}

/// Our own attribute, which says nothing new inside a proved module.
fn is_proved(attr: &Attribute) -> bool {
    (attr.path().segments.last()).is_some_and(|segment| segment.ident == "proved")
}

fn is_misspelt(attr: &Attribute) -> bool {
    (attr.path().get_ident()).is_some_and(|name| !suggestion(&name.to_string(), OWN).is_empty())
}

fn check_inert(meta: &Meta) -> Checked<()> {
    let segments = &meta.path().segments;
    let name = segments.first().map(|first| first.ident.to_string());
    let message = match (name.unwrap_or_default().as_str(), segments.len()) {
        ("rustfmt" | "clippy", 2..) => return Ok(()),
        (name, 1) if INERT.contains(&name) => return Ok(()),
        ("cfg_attr", 1) => {
            let parser = Punctuated::<Meta, Token![,]>::parse_terminated;
            let parts = meta.require_list()?.parse_args_with(parser)?;
            return parts.iter().skip(1).try_for_each(check_inert);
        }
        ("cfg", 1) => "a `#[cfg]` makes the code depend on the build, so a proof could be about another program; put it before `#[proved]`, or mark the item `#[unproved]`".into(),
        (name, _) if OWN.contains(&name) => format!("`#[{name}]` cannot stand here; put it directly on a proved function"),
        (name, _) => format!(
            "this attribute may rewrite the code after it is proved; put it before `#[proved]`, or mark the item `#[unproved]`{}",
            suggestion(name, OWN)
        ),
    };
    Err(Place::of(meta).mistake(message))
}

/// Checks each attribute among these tokens, however deep it stands.
pub fn check_inner(tokens: TokenStream) -> Checked<()> {
    let mut follows_hash = false;
    for tree in tokens {
        match &tree {
            TokenTree::Group(group) if follows_hash && group.delimiter() == Delimiter::Bracket => {
                check_inert(&<Meta as syn::parse::Parse>::parse.parse2(group.stream())?)?;
            }
            TokenTree::Group(group) => check_inner(group.stream())?,
            _ => {}
        }
        follows_hash = matches!(&tree, TokenTree::Punct(mark)
            if mark.as_char() == '#' || follows_hash && mark.as_char() == '!');
    }
    Ok(())
}
