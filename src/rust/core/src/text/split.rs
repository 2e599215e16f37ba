//! From text to records, and from a record to its fields.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

/// As a separator, a blank stands for any run of white space.
pub const BLANKS: u8 = b' ';

/// A quote that stays open for more lines than this is a stray one.
const MOST_QUOTED_LINES: usize = 40;

pub struct Record<'a> {
    pub text: &'a str,
    /// Its first line, from 1.
    pub line: usize,
    /// True only if it is ASCII and has no quotes.
    plain: bool,
}

fn is_plain(text: &str) -> bool {
    text.bytes().fold(0, |found, byte| found | u8::from((byte == b'"') | !byte.is_ascii())) == 0
}

/// The lines that are not empty. A spreadsheet keeps the line breaks of a cell inside its quotes,
/// and such lines make one record.
pub struct Records<'a> {
    rest: &'a str,
    line: usize,
    plain: bool,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str) -> Self {
        Records { rest: text, line: 1, plain: is_plain(text) }
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Record<'a>;

    fn next(&mut self) -> Option<Record<'a>> {
        let empty = self.rest.bytes().position(|byte| byte != b'\n')?;
        let (rest, line) = (&self.rest[empty..], self.line + empty);
        let first = rest.find('\n').unwrap_or(rest.len());
        let plain = self.plain || is_plain(&rest[..first]);
        let quoted = if plain { None } else { quoted_extent(rest, first) };
        let (end, breaks) = quoted.unwrap_or((first, 0));
        (self.rest, self.line) = (&rest[end..], line + breaks);
        Some(Record { text: &rest[..end], line, plain })
    }
}

fn has_odd_quotes(line: &str) -> bool {
    line.as_bytes().contains(&b'"') && line.bytes().filter(|&byte| byte == b'"').count() % 2 == 1
}

/// The end of a record whose first line leaves a field's quote open, and the line breaks in it.
fn quoted_extent(text: &str, first: usize) -> Option<(usize, usize)> {
    const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
    if !has_odd_quotes(&text[..first]) {
        return None;
    }
    let opening = text[..first].replace("\"\"", "");
    let before = opening.rsplit_once('"')?.0;
    if !before.is_empty() && !before.ends_with(SEPARATORS) {
        return None;
    }
    let mut end = first;
    for (i, line) in text.get(first + 1..)?.split('\n').take(MOST_QUOTED_LINES).enumerate() {
        end += 1 + line.len();
        if has_odd_quotes(line) {
            let closing = line.replace("\"\"", "");
            let after = closing.split_once('"')?.1;
            return (after.is_empty() || after.starts_with(SEPARATORS)).then_some((end, i + 1));
        }
    }
    None
}

pub struct Splitter {
    separator: u8,
    /// The readers that do and do not heed quotes. Most files need at most one.
    readers: [Option<Reader>; 2],
    field: Vec<u8>,
}

impl Splitter {
    pub fn new(separator: u8) -> Self {
        Splitter { separator, readers: [None, None], field: Vec::new() }
    }

    /// Whether the fields will be pieces of the record's own text.
    pub fn splits_in_place(&self, record: &Record) -> bool {
        record.plain || self.separator != BLANKS && !record.text.contains('"')
    }

    /// Passes each field, trimmed and without its quotes, to `take`.
    pub fn split(&mut self, record: &Record, take: impl FnMut(&str)) {
        let text = record.text;
        match (self.separator, self.splits_in_place(record)) {
            (BLANKS, true) => split_words(text, take),
            (BLANKS, false) => {
                self.split_delimited(&text.trim().replace(char::is_whitespace, " "), take)
            }
            (separator, true) => split_unquoted(text, separator, take),
            (_, false) => self.split_delimited(text, take),
        }
    }

    fn split_delimited(&mut self, record: &str, mut take: impl FnMut(&str)) {
        // A stray quote must not swallow the fields after it.
        let quoting = !has_odd_quotes(record);
        let reader = self.readers[usize::from(quoting)].get_or_insert_with(|| {
            ReaderBuilder::new().delimiter(self.separator).quoting(quoting).build()
        });
        reader.reset();
        self.field.resize(self.field.len().max(record.len() + 1), 0);
        let (mut input, mut length, mut at_start) = (record.as_bytes(), 0, true);
        loop {
            // People type a blank between the separator and a quote.
            while let (true, [b' ', rest @ ..]) = (at_start, input) {
                input = rest;
            }
            let (result, read, written) = reader.read_field(input, &mut self.field[length..]);
            (input, length) = (&input[read..], length + written);
            at_start = matches!(result, ReadFieldResult::Field { .. });
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::Field { .. } => {
                    let field = &mut self.field[..std::mem::take(&mut length)];
                    field.iter_mut().filter(|byte| **byte == b'\n').for_each(|byte| *byte = b' ');
                    take(String::from_utf8_lossy(field).trim());
                }
                ReadFieldResult::OutputFull | ReadFieldResult::End => return,
            }
        }
    }
}

fn split_unquoted(text: &str, separator: u8, mut take: impl FnMut(&str)) {
    let mut start = 0;
    for field in text.as_bytes().split(|&byte| byte == separator) {
        let cell = &text[start..start + field.len()];
        let is_trim = matches!(field, [b'!'..=b'~', .., b'!'..=b'~']);
        take(if is_trim { cell } else { cell.trim() });
        start += field.len() + 1;
    }
}

/// The words of ASCII text. Aligned columns are mostly blanks, so it looks at 64 bytes at a time.
fn split_words(text: &str, mut take: impl FnMut(&str)) {
    let (mut start, mut previous) = (None, 0);
    for (block, bytes) in text.as_bytes().chunks(64).enumerate() {
        let visible = visible_bits(bytes);
        let mut edges = visible ^ (visible << 1 | previous >> 63);
        while edges != 0 {
            let at = 64 * block + edges.trailing_zeros() as usize;
            match start.take() {
                Some(start) => take(&text[start..at]),
                None => start = Some(at),
            }
            edges &= edges - 1;
        }
        previous = visible;
    }
    if let Some(start) = start {
        take(&text[start..]);
    }
}

/// A bit for each of up to 64 ASCII bytes, which is set if the byte comes after the blank.
fn visible_bits(bytes: &[u8]) -> u64 {
    const EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);
    const GATHER_TOP_BITS: u64 = 0x0002_0408_1020_4081;
    let (mut rest, mut bits, mut shift) = (bytes, 0, 0);
    while let Some((eight, after)) = rest.split_first_chunk() {
        // The sum carries into the top bit of each such byte.
        let tops = (u64::from_le_bytes(*eight) + 0x5f * EACH_BYTE) & (0x80 * EACH_BYTE);
        bits |= (tops.wrapping_mul(GATHER_TOP_BITS) >> 56) << shift;
        (rest, shift) = (after, shift + 8);
    }
    rest.iter().zip(shift..).fold(bits, |bits, (&byte, at)| bits | u64::from(byte > b' ') << at)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fields(record: &str, separator: u8) -> Vec<String> {
        let mut fields = Vec::new();
        let record = Records::new(record).next().unwrap();
        Splitter::new(separator).split(&record, |field| fields.push(field.to_owned()));
        fields
    }

    #[test]
    fn quotes_protect_separators() {
        assert_eq!(fields("\"a,\"\"b\"\"\", \"c,d\" ,", b','), ["a,\"b\"", "c,d", ""]);
        assert_eq!(fields(" 1 ,\"2,5", b','), ["1", "\"2", "5"]);
        assert_eq!(fields(" \"a b\"\t 1\u{a0}2 ", BLANKS), ["a b", "1", "2"]);
    }

    #[test]
    fn unquoted_fields_are_those_of_the_csv_reader() {
        for record in ["a", ",a,,b, ", " é ,\u{a0}1\t, 2 3", ",,"] {
            let mut expected = Vec::new();
            Splitter::new(b',').split_delimited(record, |field| expected.push(field.to_owned()));
            assert_eq!(fields(record, b','), expected);
        }
    }

    #[test]
    fn words_are_those_of_the_standard_library() {
        for blanks in 0..1_usize << 13 {
            let pattern = (0..blanks % 200).map(|i| ['~', ' '][blanks >> (i % 13) & 1]);
            let text: String = pattern.collect();
            let mut words = text.split_ascii_whitespace();
            split_words(&text, |word| assert_eq!(Some(word), words.next()));
            assert_eq!(words.next(), None);
        }
    }

    #[test]
    fn only_a_closed_quote_joins_lines() {
        let records = |text| Records::new(text).map(|r| (r.text, r.line)).collect::<Vec<_>>();
        assert_eq!(records("\na,\"b\n\nc\",d\ne"), [("a,\"b\n\nc\",d", 2), ("e", 5)]);
        assert_eq!(records("a,\"b\nc\n"), [("a,\"b", 1), ("c", 2)]);
    }
}
