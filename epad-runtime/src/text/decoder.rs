//! Decoding bytes as they arrive.

use crate::{Error, ErrorKind};

/// The characters of Windows-1252 at 0x80 to 0x9F. The rest of it is Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The bytes that tell the encodings apart.
const SIGNATURE_BYTES: usize = 4;

#[derive(Clone, Copy, Debug)]
enum Charset {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

/// [`decode`](super::decode) for input that comes in pieces.
#[derive(Clone, Debug, Default)]
pub struct Decoder {
    charset: Option<Charset>,
    /// The start of a character whose end has not arrived.
    held: Vec<u8>,
    bytes_seen: usize,
    previous: Option<char>,
}

impl Decoder {
    /// The text that these bytes complete.
    pub fn push(&mut self, bytes: &[u8]) -> Result<String, Error> {
        self.bytes_seen += bytes.len();
        super::check_length(self.bytes_seen)?;
        self.held.extend_from_slice(bytes);
        if self.bytes_seen < SIGNATURE_BYTES {
            return Ok(String::new());
        }
        self.drain(false)
    }

    /// The text that was held back, at the end of the input.
    pub fn finish(&mut self) -> Result<String, Error> {
        self.drain(true)
    }

    fn drain(&mut self, is_last: bool) -> Result<String, Error> {
        let charset = self.charset.map_or_else(|| detect(&self.held), Ok)?;
        self.charset = Some(charset);
        let mut text = String::with_capacity(self.held.len());
        let kept = match charset {
            Charset::Utf8 => read_utf8(&self.held, is_last, &mut text),
            Charset::Utf16(unit) => read_utf16(&self.held, unit, &mut text)?,
        };
        if is_last && kept > 0 {
            return Err(unreadable("UTF-16 that ends inside a character"));
        }
        self.held.drain(..self.held.len() - kept);
        Ok(self.tidy(text))
    }

    /// Drops a leading byte-order mark, and makes each line end `\n`.
    fn tidy(&mut self, mut text: String) -> String {
        let Some(last) = text.chars().next_back() else {
            return text;
        };
        if let (None, Some('\u{feff}')) | (Some('\r'), Some('\n')) =
            (self.previous.replace(last), text.chars().next())
        {
            text.remove(0);
        }
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        text
    }
}

/// Each of our formats starts with an ASCII character, which shows UTF-16 by its zero byte.
fn detect(start: &[u8]) -> Result<Charset, Error> {
    match start {
        [0xFF, 0xFE, 0, 0, ..]
        | [0, 0, 0xFE, 0xFF, ..]
        | [1..=0xFF, 0, 0, 0, ..]
        | [0, 0, 0, 1..=0xFF, ..] => Err(unreadable("UTF-32")),
        [0x1F, 0x8B, ..]
        | [0xFD, b'7', b'z', b'X', ..]
        | [0x28, 0xB5, 0x2F, 0xFD, ..]
        | [b'P', b'K', 3, 4, ..]
        | [b'B', b'Z', b'h', ..] => Err(unreadable("compressed")),
        [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => Ok(Charset::Utf16(u16::from_le_bytes)),
        [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => Ok(Charset::Utf16(u16::from_be_bytes)),
        _ => Ok(Charset::Utf8),
    }
}

fn unreadable(what: &str) -> Error {
    let message = format!("the input is {what}; save it as plain UTF-8 text");
    Error::new(ErrorKind::Syntax, message)
}

/// Gives the number of bytes at the end that must wait for more.
fn read_utf8(bytes: &[u8], is_last: bool, text: &mut String) -> usize {
    let mut chunks = bytes.utf8_chunks().peekable();
    while let Some(chunk) = chunks.next() {
        text.push_str(chunk.valid());
        let is_cut = || str::from_utf8(chunk.invalid()).is_err_and(|e| e.error_len().is_none());
        if !is_last && chunks.peek().is_none() && is_cut() {
            return chunk.invalid().len();
        }
        text.extend(chunk.invalid().iter().map(|&byte| {
            let special = WINDOWS_1252.chars().nth(usize::from(byte & 0x7F));
            special.unwrap_or(byte.into())
        }));
    }
    0
}

/// Gives the number of bytes at the end that must wait for more.
fn read_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16, text: &mut String) -> Result<usize, Error> {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    let is_cut = matches!(units.clone().next_back(), Some(0xD800..0xDC00));
    let whole = units.len() - usize::from(is_cut);
    for character in char::decode_utf16(units.take(whole)) {
        text.push(character.map_err(|_| unreadable("UTF-16 with half a character in it"))?);
    }
    Ok(bytes.len() - 2 * whole)
}
