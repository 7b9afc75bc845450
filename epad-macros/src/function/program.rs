//! The definitions at one width of `usize`. Each is read when it is first needed, since the length
//! of an array may need a constant, and that a function.

use super::guards::Guards;
use super::items::{Definition, Items};
use super::place::{Checked, Place};
use super::read::Reader;
use super::run::{self, Value};
use super::tree::{Function, Signature};
use super::types::{Type, Word};
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

/// The longest chain of constants and types of which each is defined by the next.
const CHAIN: usize = 32;

pub struct Program<'a> {
    pub items: &'a Items,
    pub pointer_bits: usize,
    /// Whether anything that was read depends on `pointer_bits`.
    pub uses_pointers: Cell<bool>,
    pub guards: RefCell<Guards>,
    /// The types that constant slices are read as.
    pub slices: RefCell<Vec<Type>>,
    signatures: Vec<Lazy<Rc<Signature>>>,
    functions: Vec<Lazy<Rc<Function>>>,
    constants: Vec<Lazy<Value>>,
    structs: Vec<Lazy<Type>>,
    aliases: Vec<Lazy<Type>>,
    chain: Cell<usize>,
    /// By definition: whether it is known to reach no cycle of calls.
    is_grounded: RefCell<Vec<bool>>,
    /// By definition: see [`keeps_limits`](Self::keeps_limits).
    keeps_limits: Vec<Cell<bool>>,
}

struct Lazy<T> {
    is_started: Cell<bool>,
    result: OnceCell<Checked<T>>,
}

fn lazy<T>(count: usize) -> Vec<Lazy<T>> {
    let new = |_| Lazy {
        is_started: Cell::new(false),
        result: OnceCell::new(),
    };
    (0..count).map(new).collect()
}

impl<'a> Program<'a> {
    pub fn new(items: &'a Items, pointer_bits: usize) -> Self {
        Program {
            items,
            pointer_bits,
            uses_pointers: Cell::new(false),
            guards: RefCell::default(),
            slices: RefCell::default(),
            signatures: lazy(items.definitions.len()),
            functions: lazy(items.definitions.len()),
            constants: lazy(items.definitions.len()),
            structs: lazy(items.structs.len()),
            aliases: lazy(items.aliases.len()),
            chain: Cell::new(0),
            is_grounded: vec![false; items.definitions.len()].into(),
            keeps_limits: vec![Cell::new(false); items.definitions.len()],
        }
    }

    pub fn word(&self, name: &str) -> Option<Word> {
        let word = Word::named(name, self.pointer_bits)?;
        (self.uses_pointers).set(self.uses_pointers.get() || name.ends_with("size"));
        Some(word)
    }

    pub fn usize(&self) -> Word {
        self.word("usize").expect("it is an integer type")
    }

    pub fn definition(&self, id: usize) -> &'a Definition {
        &self.items.definitions[id]
    }

    pub fn place(&self, id: usize) -> Place {
        self.definition(id).name.span().into()
    }

    pub fn signature(&self, id: usize) -> Checked<Rc<Signature>> {
        self.force(&self.signatures[id], self.place(id), || {
            Ok(Reader::of(self, id)?.signature(self.definition(id))?.into())
        })
    }

    pub fn function(&self, id: usize) -> Checked<Rc<Function>> {
        self.force(&self.functions[id], self.place(id), || {
            let signature = self.signature(id)?;
            Ok((Reader::of(self, id)?.function(self.definition(id), &signature)?).into())
        })
    }

    pub fn constant(&self, id: usize) -> Checked<Value> {
        self.force(&self.constants[id], self.place(id), || {
            run::evaluate(self, self.function(id)?)
        })
    }

    /// Whether the function's own proof covers all its loops and exponents, so that a caller may
    /// rely on their bounds. Those that it saw to be constant are exempt from them.
    pub fn keeps_limits(&self, id: usize) -> bool {
        self.keeps_limits[id].get()
    }

    pub fn keep_limits(&self, id: usize) {
        self.keeps_limits[id].set(true);
    }

    /// Fails if a cycle of calls can be reached from this function. It is a depth-first search.
    pub fn refuse_recursion(&self, id: usize) -> Checked<()> {
        let mut stack = vec![(id, 0)];
        while let Some((caller, next)) = stack.pop() {
            let Some(&(callee, place)) = self.function(caller)?.calls.get(next) else {
                self.is_grounded.borrow_mut()[caller] = true;
                continue;
            };
            stack.push((caller, next + 1));
            if let Some(start) = stack.iter().position(|entry| entry.0 == callee) {
                // The call in the cycle's first function, so that all its members report the same.
                let (first, next) = stack[start..]
                    .iter()
                    .min()
                    .copied()
                    .unwrap_or((caller, next));
                let place = self
                    .function(first)?
                    .calls
                    .get(next - 1)
                    .map_or(place, |call| call.1);
                let name = &self.definition(first).name;
                return Err(place.mistake(format!(
                    "this call leads back to `{name}`, and recursion is not read in proved code; write a loop"
                )));
            }
            if !self.is_grounded.borrow()[callee] {
                stack.push((callee, 0));
            }
        }
        Ok(())
    }

    pub fn struct_type(&self, id: usize) -> Checked<Type> {
        let item = &self.items.structs[id];
        self.force(&self.structs[id], item.ident.span().into(), || {
            Reader::new(self).struct_type(item)
        })
    }

    pub fn alias(&self, id: usize) -> Checked<Type> {
        let ty = &self.items.aliases[id];
        self.force(&self.aliases[id], Place::of(ty), || {
            Reader::new(self).ty(ty)
        })
    }

    fn force<T: Clone>(
        &self,
        lazy: &Lazy<T>,
        place: Place,
        compute: impl FnOnce() -> Checked<T>,
    ) -> Checked<T> {
        if let Some(result) = lazy.result.get() {
            return result.clone();
        }
        if self.chain.get() == CHAIN {
            return Err(place.mistake(format!(
                "this ends a chain of {CHAIN} definitions that each need a later one; define things before they are used"
            )));
        }
        if lazy.is_started.replace(true) {
            return Err(place.mistake("this is defined in terms of itself"));
        }
        self.chain.set(self.chain.get() + 1);
        let result = compute();
        self.chain.set(self.chain.get() - 1);
        lazy.result.get_or_init(|| result).clone()
    }
}
