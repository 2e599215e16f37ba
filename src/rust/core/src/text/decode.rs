//! From bytes to UTF-8 text whose lines end in `\n`.

pub struct Decoded {
    pub text: String,
    /// Whether some line was not UTF-8, and was taken as Windows-1252.
    pub guessed: bool,
}

const DOS_END_OF_FILE: u8 = 0x1a;
const BYTE_ORDER_MARK: char = '\u{feff}';

/// Windows-1252 differs from Latin-1 in the 32 bytes from 0x80.
const WINDOWS_1252: [char; 32] = [
    '€', '?', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '?', 'Ž', '?', '?', '‘', '’',
    '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '?', 'ž', 'Ÿ',
];

/// `None` if the bytes are not text.
pub fn decode(bytes: Vec<u8>) -> Option<Decoded> {
    // With no early exit, the search runs on vector lanes.
    let is_odd = |byte: u8| (byte == 0) | (byte == b'\r') | (byte == DOS_END_OF_FILE);
    let is_plain = bytes.iter().fold(0, |found, &byte| found | u8::from(is_odd(byte))) == 0;
    if !is_plain && bytes.contains(&0) {
        return None;
    }
    let bytes = if is_plain { bytes } else { plain_line_ends(&bytes) };
    let (mut text, guessed) = match String::from_utf8(bytes) {
        Ok(text) => (text, false),
        Err(error) => (decode_by_line(error.as_bytes()), true),
    };
    if !text.is_ascii() && text.contains(BYTE_ORDER_MARK) {
        text.retain(|letter| letter != BYTE_ORDER_MARK);
    }
    Some(Decoded { text, guessed })
}

fn plain_line_ends(bytes: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(bytes.len());
    for (at, &byte) in bytes.iter().enumerate() {
        match (byte, &bytes[at + 1..]) {
            // A transfer in text mode doubles the carriage return.
            (b'\r', [b'\n', ..] | [b'\r', b'\n', ..]) | (DOS_END_OF_FILE, _) => {}
            (b'\r', _) => plain.push(b'\n'),
            _ => plain.push(byte),
        }
    }
    plain
}

/// An editor may have added lines in one encoding to a file in the other.
fn decode_by_line(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        match std::str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.extend(line.iter().map(|&byte| match byte {
                0x80..0xa0 => WINDOWS_1252[usize::from(byte - 0x80)],
                _ => char::from(byte),
            })),
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn line_ends_and_marks_are_made_plain() {
        let decoded = decode(b"\xef\xbb\xbfa\r\nb\r\r\nc\r\rd\x1a".to_vec()).unwrap();
        assert_eq!((decoded.text.as_str(), decoded.guessed), ("a\nb\nc\n\nd", false));
    }

    #[test]
    fn each_line_has_its_own_encoding() {
        let decoded = decode(b"Et\xe0 0\x961\nEt\xc3\xa0".to_vec()).unwrap();
        assert_eq!((decoded.text.as_str(), decoded.guessed), ("Età 0–1\nEtà", true));
        assert!(decode(b"a\0b".to_vec()).is_none());
    }
}
