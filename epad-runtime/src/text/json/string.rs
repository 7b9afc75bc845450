//! The escapes of JSON strings.

/// Each character with the letter of its short escape.
const SHORT: [(char, char); 7] = [
    ('"', '"'),
    ('\\', '\\'),
    ('\u{8}', 'b'),
    ('\u{c}', 'f'),
    ('\n', 'n'),
    ('\r', 'r'),
    ('\t', 't'),
];

pub(super) fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match SHORT.iter().find(|escape| escape.0 == character) {
            Some(escape) => quoted.extend(['\\', escape.1]),
            None if character < ' ' => quoted += &format!("\\u{:04x}", u32::from(character)),
            None => quoted.push(character),
        }
    }
    quoted + "\""
}

/// The text that the inside of a string stands for, unless it is malformed.
pub(super) fn unquote(inside: &str) -> Option<String> {
    // Two escapes may be the halves of one character.
    let (mut units, mut rest) = (Vec::new(), inside.chars());
    while let Some(next) = rest.next() {
        let character = match next {
            '\\' => match rest.next()? {
                'u' => {
                    units.push((0..4).try_fold(0, |unit, _| {
                        Some(16 * unit + rest.next()?.to_digit(16)? as u16)
                    })?);
                    continue;
                }
                '/' => '/',
                letter => SHORT.iter().find(|escape| escape.1 == letter)?.0,
            },
            ..' ' => return None,
            plain => plain,
        };
        units.extend_from_slice(character.encode_utf16(&mut [0; 2]));
    }
    String::from_utf16(&units).ok()
}

#[cfg(test)]
mod tests {
    use super::{quote, unquote};
    use crate::random::Random;

    #[test]
    fn escapes_agree_with_serde_json() {
        let pieces = [
            "\\", "\\\"", "u", "\\u", "d83d", "\\ude00", "00E9", "n", "/", "b", "\n", "\u{1}",
            "\u{7f}", "é", "😀", "+",
        ];
        let mut random = Random::new(1);
        for _ in 0..20_000 {
            let text: String = (0..random.below(5))
                .map(|_| pieces[random.below(pieces.len())])
                .collect();
            assert_eq!(quote(&text), serde_json::to_string(&text).unwrap());
            // The reader ends a string at its first bare quote, so none gets here.
            if !text.replace("\\\\", "").replace("\\\"", "").contains('"') {
                assert_eq!(
                    unquote(&text),
                    serde_json::from_str(&format!("\"{text}\"")).ok(),
                    "{text}"
                );
            }
        }
    }
}
