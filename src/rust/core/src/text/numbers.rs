//! Numbers of zero or more, as tables print them: with either decimal mark, marks between
//! thousands, a percent sign, or a flag.

/// The letters by which offices mark a value as provisional, estimated, a break in series, etc.
const FLAG_LETTERS: &[u8] = b"bcdefnprsuz";

const POWERS_OF_TEN: [f64; 16] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

#[derive(Debug, PartialEq)]
pub enum Number {
    Value(f64),
    /// Plain digits whose last bit depends on how they are converted. The host converts them, so
    /// that a number in a file equals the same number typed by the user.
    Digits {
        plain: String,
        percent: bool,
    },
}

/// The cell without a flag such as " p", " be" or " (unreliable)".
fn without_flag(cell: &str) -> &str {
    let is_flag = |word: &str| match word.as_bytes() {
        [b'(', inner @ .., b')'] => inner.iter().all(u8::is_ascii_alphabetic),
        letters => {
            letters.len() <= 3
                && letters.iter().all(|letter| FLAG_LETTERS.contains(&letter.to_ascii_lowercase()))
        }
    };
    match cell.rsplit_once(char::is_whitespace) {
        Some((value, flag)) if is_flag(flag) => value.trim_end(),
        _ => cell,
    }
}

pub fn is_missing(cell: &str, marks: &[impl AsRef<str>]) -> bool {
    let is_mark = |cell: &str| marks.iter().any(|mark| mark.as_ref().eq_ignore_ascii_case(cell));
    is_mark(cell) || is_mark(without_flag(cell))
}

pub fn is_number(cell: &str) -> bool {
    read_number(cell, b'.').is_some() || read_number(cell, b',').is_some()
}

#[inline]
pub fn read_number(cell: &str, decimal: u8) -> Option<Number> {
    short_decimal(cell, decimal).map(Number::Value).or_else(|| any_number(cell, decimal))
}

/// Up to 15 digits and a decimal mark, which is nearly every cell.
#[inline]
fn short_decimal(cell: &str, decimal: u8) -> Option<f64> {
    if cell.len() >= POWERS_OF_TEN.len() {
        return None;
    }
    let (mut digits, mut mark) = (0_i64, None);
    for (at, byte) in cell.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => digits = 10 * digits + i64::from(byte - b'0'),
            _ if byte == decimal && mark.is_none() => mark = Some(at),
            _ => return None,
        }
    }
    match mark {
        None => (!cell.is_empty()).then_some(digits as f64),
        Some(_) if cell.len() == 1 => None,
        Some(at) => clear_quotient(digits as f64, POWERS_OF_TEN[cell.len() - 1 - at]),
    }
}

/// `None` if the quotient is so near halfway between two doubles that dividing in extended
/// precision, as R does on some machines, could round the other way.
#[inline]
fn clear_quotient(digits: f64, scale: f64) -> Option<f64> {
    let quotient = digits / scale;
    // With up to four decimals, no quotient comes that near.
    let clear =
        scale <= 1e4 || quotient + 1.002 * quotient.mul_add(-scale, digits) / scale == quotient;
    clear.then_some(quotient)
}

fn any_number(cell: &str, decimal: u8) -> Option<Number> {
    if !matches!(cell.as_bytes(), [b'0'..=b'9', ..] | [b'+' | b'.' | b',', _, ..]) {
        return None;
    }
    let cell = without_flag(cell);
    let (cell, percent) = cell.strip_suffix('%').map_or((cell, false), |c| (c.trim_end(), true));
    let cell = cell.strip_prefix('+').unwrap_or(cell);
    let (mantissa, exponent) = cell.split_once(['e', 'E']).unwrap_or((cell, "0"));
    let (whole, fraction) = mantissa.split_once(char::from(decimal)).unwrap_or((mantissa, ""));
    let whole = without_thousands_marks(whole)?;
    let power = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let has_digits = whole.len() + fraction.len() > 0 && !power.is_empty();
    (has_digits && all_digits(fraction) && all_digits(power))
        .then(|| Number::Digits { plain: format!("{whole}.{fraction}e{exponent}"), percent })
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn without_thousands_marks(whole: &str) -> Option<String> {
    if all_digits(whole) {
        return Some(whole.to_owned());
    }
    let mut groups = whole.split(|mark: char| ".,'’".contains(mark) || mark.is_whitespace());
    let first = groups.next().filter(|first| matches!(first.len(), 1..=3))?;
    let valid = all_digits(first)
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && all_digits(group));
    valid.then(|| whole.chars().filter(char::is_ascii_digit).collect())
}

#[derive(Debug, PartialEq)]
pub enum DecimalMark {
    Known(u8),
    /// Every number can be read with both marks, and the cell at this position differs.
    Ambiguous(usize),
}

/// The mark with which more of the cells are numbers. A sample from the start is enough if it
/// leaves no doubt.
pub fn find_decimal_mark<'a>(cells: impl Iterator<Item = &'a str>) -> DecimalMark {
    const CLEAR_LEAD: isize = 100;
    let (mut lead_of_point, mut told, mut ambiguous) = (0_isize, false, None);
    let marked = |cell: &str| cell.len() > 1 && cell.contains(['.', ',']);
    for (at, cell) in cells.enumerate().filter(|(_, cell)| marked(cell)) {
        match [b'.', b','].map(|mark| read_number(cell, mark).is_some()) {
            [true, true] => ambiguous = ambiguous.or(Some(at)),
            [false, false] => {}
            [point, _] => {
                (lead_of_point, told) = (lead_of_point + if point { 1 } else { -1 }, true)
            }
        }
        if lead_of_point.abs() >= CLEAR_LEAD {
            break;
        }
    }
    match ambiguous {
        Some(at) if !told => DecimalMark::Ambiguous(at),
        _ => DecimalMark::Known(if lead_of_point < 0 { b',' } else { b'.' }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(cell: &str, decimal: u8) -> Option<f64> {
        Some(match read_number(cell, decimal)? {
            Number::Value(value) => value,
            Number::Digits { plain, percent } => {
                plain.parse::<f64>().unwrap() / if percent { 100.0 } else { 1.0 }
            }
        })
    }

    #[test]
    fn marks_and_flags_are_read() {
        for (cell, expected) in [
            ("1,234.5", 1234.5),
            ("100\u{a0}000", 1e5),
            ("+.5E-1", 0.05),
            ("50 %", 0.5),
            ("0.25 ep", 0.25),
            ("12.5 (Unreliable)", 12.5),
        ] {
            assert_eq!(value(cell, b'.'), Some(expected), "{cell}");
        }
        assert_eq!(value("1.234,5", b','), Some(1234.5));
        for cell in ["", ".", "-1", "0x1A", "1e", "0,500", "1.2.3", "12*", "5 k", "1 an", "1,23"] {
            assert_eq!(value(cell, b'.'), None, "{cell}");
        }
        assert!(is_missing(": c", &[":"]) && !is_missing("c", &[":"]));
    }

    #[test]
    fn short_decimals_agree_with_the_standard_library() {
        for digits in (0..10_000_000).step_by(97) {
            let cell = format!("{}.{:05}", digits / 100_000, digits % 100_000);
            assert_eq!(value(&cell, b'.'), cell.parse().ok());
        }
    }

    #[test]
    fn the_decimal_mark_needs_evidence() {
        let mark = |cells: &[&str]| find_decimal_mark(cells.iter().copied());
        assert_eq!(mark(&["100.000", "0,125"]), DecimalMark::Known(b','));
        assert_eq!(mark(&["100,000", "0.5"]), DecimalMark::Known(b'.'));
        assert_eq!(mark(&["12", "1.234"]), DecimalMark::Ambiguous(1));
    }
}
