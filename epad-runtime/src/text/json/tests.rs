//! The reader against `serde_json`, on random texts that are nearly JSON.

use super::Reader;
use crate::Error;
use crate::random::Random;
use serde_json::{Map, Value};

/// Reads objects, arrays, strings and small integers, choosing by the first character.
fn value(reader: &mut Reader, text: &str) -> Result<Value, Error> {
    let (mut fields, mut items) = (Map::new(), Vec::new());
    Ok(match text[reader.here()..].chars().next() {
        Some('{') => {
            reader.object(|reader, key| {
                value(reader, text).map(|value| drop(fields.insert(key.text.clone(), value)))
            })?;
            fields.into()
        }
        Some('[') => {
            reader.array(|reader| value(reader, text).map(|item| items.push(item)))?;
            items.into()
        }
        Some('"') => reader.string()?.text.into(),
        _ => reader.integer()?.to_i64().into(),
    })
}

fn read(text: &str) -> Option<Value> {
    let mut reader = Reader::new(text);
    let value = value(&mut reader, text).ok()?;
    reader.end().ok().map(|()| value)
}

#[test]
fn what_is_read_is_json_with_that_value() {
    let sample = r#"{"a": [12, -3, {"b": "c\n"}, []], "d": 45}"#;
    let pieces = [
        "", ",", ":", "[", "]", "{", "}", "\"", "\\", "-", "+", ".", ".5", "e", "e3", "x", "_",
        "7", " ", "\n", "\u{a0}", "\u{c}", "\0", "٣", "/**/", "'", "null", "\"a\":1,",
    ];
    let (mut random, mut accepted) = (Random::new(2), 0);
    for _ in 0..20_000 {
        let mut text = String::from(sample);
        let mut places = [(); 2].map(|()| 2 * random.below(sample.len() / 2));
        places.sort();
        for &at in places[random.below(2)..]
            .iter()
            .rev()
            .take(1 + usize::from(places[0] < places[1]))
        {
            text.replace_range(at..at + random.below(3), pieces[random.below(pieces.len())]);
        }
        if let Some(value) = read(&text) {
            assert_eq!(serde_json::from_str(&text).ok(), Some(value), "{text}");
            accepted += 1;
        }
    }
    assert!(accepted > 1000);
}

#[test]
fn leading_zeros_are_decimal_and_no_other_number_is_guessed() {
    assert_eq!(read("[012, -010, -0]"), Some(vec![12, -10, 0].into()));
    for number in [
        "1.0", "1e3", "0x10", "1_000", "1 000", "1,000", "--1", "-", "1-",
    ] {
        for text in [number.to_string(), format!("\"{number}\"")] {
            let mut reader = Reader::new(&text);
            assert!(
                reader.integer().and_then(|_| reader.end()).is_err(),
                "{text}"
            );
        }
    }
}
