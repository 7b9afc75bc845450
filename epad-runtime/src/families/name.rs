//! Names that serve as a file's on every system, and as a test's.

use crate::{Error, ErrorKind};

const LONGEST: usize = 100;

/// Even a raw identifier cannot be one of these.
const KEYWORDS: [&str; 4] = ["crate", "self", "Self", "super"];

/// `what` is the sort of thing that has the name.
pub(super) fn check(what: &str, name: &str) -> Result<(), Error> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || matches!(c, '-' | '_');
    let fault = if !name.starts_with(|c: char| c.is_ascii_alphabetic())
        || !name.chars().all(is_plain)
    {
        "it names a file and a test, so it must be an ASCII letter followed by letters, digits, `-` and `_`".into()
    } else if name.len() > LONGEST {
        format!(
            "it has {} characters, and the limit is {LONGEST}",
            name.len()
        )
    } else if KEYWORDS.contains(&name) {
        "Rust allows no test or module of that name".into()
    } else if is_device(&name.to_ascii_lowercase()) {
        "Windows allows no file of that name".into()
    } else {
        return Ok(());
    };
    let shown: String = name
        .chars()
        .take(LONGEST)
        .flat_map(char::escape_debug)
        .collect();
    Err(Error::new(
        ErrorKind::Name,
        format!("`{shown}` cannot name a {what}: {fault}"),
    ))
}

fn is_device(name: &str) -> bool {
    matches!(name, "con" | "prn" | "aux" | "nul")
        || matches!(
            name.as_bytes(),
            [b'c', b'o', b'm', b'0'..=b'9'] | [b'l', b'p', b't', b'0'..=b'9']
        )
}

pub(super) fn identifier(name: &str) -> String {
    name.replace('-', "_")
}

/// Names with one key would be one test, or one file where letter case does not count.
pub(super) fn key(name: &str) -> String {
    identifier(name).to_ascii_lowercase()
}

/// FNV-1a, which unlike the standard library's hash is the same in every release.
pub(super) fn fingerprint(bytes: impl IntoIterator<Item = u8>) -> u64 {
    let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3);
    bytes.into_iter().fold(0xCBF2_9CE4_8422_2325, mix)
}
