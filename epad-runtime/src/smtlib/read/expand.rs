//! Replacing calls by the bodies of their definitions, once a term is needed.

use crate::smtlib::terms::{Feature, Id, Op, Terms};
use crate::{Error, ErrorKind};
use rustc_hash::FxHashMap;

/// Calls may expand to this many terms and operands, and to four more for each byte of the script.
const EXPANSION: usize = 1 << 22;

/// A term, and the call whose operands its parameters stand for.
type Instance = (Id, Option<Id>);

#[derive(Clone, Debug, Default)]
pub(super) struct Expander {
    done: FxHashMap<Instance, Id>,
    work: usize,
}

impl Expander {
    /// `script_bytes` is the length of the script so far, which the limit grows with.
    pub fn expand(
        &mut self,
        terms: &mut Terms,
        root: Id,
        script_bytes: usize,
    ) -> Result<Id, Error> {
        let allowed = EXPANSION + 4 * script_bytes;
        let (mut pending, mut operands) = (vec![(root, None)], Vec::new());
        while let Some(&(id, call)) = pending.last() {
            if self.find(terms, (id, call)).is_some() {
                pending.pop();
                continue;
            }
            operands.clear();
            for &operand in terms.operands(id) {
                match self.find(terms, (operand, call)) {
                    Some(expanded) => operands.push(expanded),
                    None => pending.push((operand, call)),
                }
            }
            if operands.len() < terms.operands(id).len() {
                continue;
            }
            self.work += 1 + operands.len();
            if self.work > allowed {
                let message = format!("the definitions expand to more than {allowed} terms");
                return Err(Error::new(ErrorKind::TooLarge, message));
            }
            let is_bool = terms.is_bool(id);
            let expanded = match terms.op(id) {
                Op::Local(symbol) => {
                    let fresh = terms.add_function(terms.function(symbol).clone());
                    terms.make(Op::Apply(fresh), is_bool, &[])
                }
                op @ Op::Call(symbol) => {
                    let body = terms
                        .function(symbol)
                        .body
                        .expect("a call has a definition");
                    let inner = (body, Some(terms.make(op, is_bool, &operands)));
                    let Some(expanded) = self.find(terms, inner) else {
                        pending.push(inner);
                        continue;
                    };
                    expanded
                }
                op => terms.make(op, is_bool, &operands),
            };
            self.done.insert(key(terms, (id, call)), expanded);
        }
        Ok(self
            .find(terms, (root, None))
            .expect("the root was expanded last"))
    }

    fn find(&self, terms: &Terms, (id, call): Instance) -> Option<Id> {
        match (terms.op(id), call) {
            (Op::Parameter(index), Some(call)) => Some(terms.operands(call)[index as usize]),
            _ if !terms.has(id, Feature::Parameter) && !terms.has(id, Feature::Call) => Some(id),
            _ => self.done.get(&key(terms, (id, call))).copied(),
        }
    }
}

/// A term without parameters is the same in every call.
fn key(terms: &Terms, (id, call): Instance) -> Instance {
    (id, call.filter(|_| terms.has(id, Feature::Parameter)))
}
