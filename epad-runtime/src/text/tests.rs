use super::{Decoder, decode};

const TEXT: &str = "; é € 𝔵\n\n(exit)\n";

fn saved_forms() -> Vec<Vec<u8>> {
    let mut forms = Vec::new();
    for mark in ["", "\u{feff}"] {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = format!("{mark}{}", TEXT.replace('\n', line_end));
            forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            forms.push(text.into_bytes());
        }
    }
    forms
}

#[test]
fn every_saved_form_gives_the_same_text_in_pieces_of_any_size() {
    for bytes in saved_forms() {
        assert_eq!(decode(&bytes).unwrap(), TEXT);
        for size in 1..6 {
            let mut decoder = Decoder::default();
            let pieces = bytes.chunks(size).map(|piece| decoder.push(piece).unwrap());
            let text: String = pieces.collect();
            assert_eq!(text + &decoder.finish().unwrap(), TEXT);
        }
    }
}

#[test]
fn bytes_outside_utf8_are_windows_1252() {
    assert_eq!(
        decode(b"c \x80\x93\x9f\xa0\xff \xe9").unwrap(),
        "c €“Ÿ\u{a0}ÿ é"
    );
    assert_eq!(decode(b"").unwrap(), "");
    assert_eq!(decode(b"\xef\xbb\xbf").unwrap(), "");
}

#[test]
fn what_cannot_be_decoded_is_named() {
    for (bytes, cause) in [
        (&b"\xff\xfe\0\0(\0\0\0"[..], "UTF-32"),
        (b"\x1f\x8b\x08\0", "compressed"),
        (b"(\0e\0x", "ends inside a character"),
        (b"(\0\0\xdcx\0", "half a character"),
    ] {
        assert!(decode(bytes).unwrap_err().to_string().contains(cause));
    }
}
