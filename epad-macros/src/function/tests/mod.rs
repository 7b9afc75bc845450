//! Tests that need the macro's insides. `tests/functions` of the `epad` crate has the others.

mod generator;
mod methods;
mod oracle;
mod random;
mod verdicts;

use super::items::Items;
use super::{prepare, verify};

fn items(source: &str) -> Items {
    let tokens = source.parse().expect("the source is Rust");
    Items::collect(&mut prepare::parse(tokens).expect("the source is an item"))
}

/// The messages for a `fn` or a `mod`, on a stack as large as rustc's.
fn messages(source: &str) -> Vec<String> {
    let work = || {
        let mut item = match prepare::parse(source.parse().expect("the source is Rust")) {
            Ok(item) => item,
            Err(mistake) => return vec![mistake.message],
        };
        let items = Items::collect(&mut item);
        let found = verify::all(&items)
            .into_iter()
            .flat_map(|report| report.mistakes);
        let mut messages: Vec<String> = (items.mistakes.iter().cloned().chain(found))
            .map(|mistake| mistake.message)
            .collect();
        messages.dedup();
        messages
    };
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(8 << 20);
        thread.spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}
