//! Reading files as people save them.

pub(crate) mod decoder;
pub(crate) mod dot;
pub(crate) mod json;
#[cfg(test)]
mod tests;

use crate::{Error, ErrorKind, limits};
use decoder::Decoder;

/// Turns the bytes of a file into text with `\n` line ends and no byte-order mark.
///
/// The bytes may be UTF-8 or UTF-16, with or without a mark. A byte that is no part of UTF-8 is
/// read as Windows-1252. Fails on UTF-32, on broken UTF-16, on a compressed file, and past
/// [`limits::FILE_BYTES`].
///
/// ```
/// # use epad_runtime::text;
/// assert_eq!(text::decode(b"; caf\xe9\r\n(exit)")?, "; café\n(exit)");
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    let mut decoder = Decoder::default();
    let text = decoder.push(bytes)?;
    Ok(text + &decoder.finish()?)
}

/// Refuses an input of more than [`limits::FILE_BYTES`].
pub(crate) fn check_length(bytes: usize) -> Result<(), Error> {
    if bytes > limits::FILE_BYTES {
        let message = format!("the input is longer than {} MiB", limits::FILE_BYTES >> 20);
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    Ok(())
}
