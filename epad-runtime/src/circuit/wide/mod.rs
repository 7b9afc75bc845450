//! Evaluation at any width: words are held sparsely, and only the bits that are needed get
//! computed.

mod demand;
mod division;
mod product;
mod queries;
mod run;
mod scan;
mod sparse;
mod terms;
#[cfg(test)]
mod tests;
mod word;

pub use word::Word;
pub(crate) use word::window_of;
