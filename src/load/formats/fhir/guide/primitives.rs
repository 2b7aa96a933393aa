//! FHIR's `id` and `instant`. Every record has one of each, so these are quick.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

pub const DATE_LEN: usize = "2025-01-31".len();
const SHORTEST_INSTANT: usize = "2025-01-31T12:00:00Z".len();
const LONGEST_ID: usize = 64;
const NANOSECONDS_PER_MILLISECOND: i32 = 1_000_000;

/// By byte, whether it may stand in an id.
const IS_IN_ID: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'.';
        byte += 1;
    }
    table
};

pub fn is_id(id: &str) -> bool {
    leading_id(id.as_bytes()).is_some_and(|start| start.len() == id.len())
}

/// All that stands before the first byte that no id has, unless that is nothing or too long.
pub fn leading_id(bytes: &[u8]) -> Option<&[u8]> {
    let end = bytes.iter().position(|byte| !IS_IN_ID[usize::from(*byte)]);
    let id = &bytes[..end.unwrap_or(bytes.len())];
    (1..=LONGEST_ID).contains(&id.len()).then_some(id)
}

pub fn instant(text: &[u8]) -> Option<Timestamp> {
    usual_instant(text).or_else(|| any_instant(text))
}

/// FHIR's instant is stricter than what jiff reads: it needs dashes, seconds and a whole zone.
fn any_instant(text: &[u8]) -> Option<Timestamp> {
    let has_zone = matches!(text, [.., b'Z'] | [.., b'+' | b'-', _, _, b':', _, _]);
    let has_shape = text.len() >= SHORTEST_INSTANT
        && text["2025".len()] == b'-'
        && text[DATE_LEN] == b'T'
        && text["2025-01-31T12:00".len()] == b':';
    if has_shape && has_zone {
        str::from_utf8(text).ok()?.parse().ok()
    } else {
        None
    }
}

/// Reads what servers write, in a fifth of jiff's time: UTC, to the second or the millisecond.
fn usual_instant(text: &[u8]) -> Option<Timestamp> {
    let mut rest = text
        .strip_suffix(b"Z")
        .or_else(|| text.strip_suffix(b"+00:00"))?;
    let year = take_number(&mut rest, b"", 4)?;
    let month = take_number(&mut rest, b"-", 2)? as i8;
    let day = take_number(&mut rest, b"-", 2)? as i8;
    let hour = take_number(&mut rest, b"T", 2)? as i8;
    let minute = take_number(&mut rest, b":", 2)? as i8;
    let second = take_number(&mut rest, b":", 2)? as i8;
    let milliseconds = take_number(&mut rest, b".", 3).unwrap_or(0);
    if !rest.is_empty() {
        return None;
    }
    let nanoseconds = i32::from(milliseconds) * NANOSECONDS_PER_MILLISECOND;
    let time = DateTime::new(year, month, day, hour, minute, second, nanoseconds).ok()?;
    Offset::UTC.to_timestamp(time).ok()
}

/// Steps over a mark and up to four digits. If they are not there, `rest` stays as it is.
#[inline(always)]
fn take_number(rest: &mut &[u8], mark: &[u8], digits: usize) -> Option<i16> {
    let (digits, after) = rest.strip_prefix(mark)?.split_at_checked(digits)?;
    let mut number = 0;
    for digit in digits {
        number = number * 10 + char::from(*digit).to_digit(10)? as i16;
    }
    *rest = after;
    Some(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_has_up_to_64_letters_digits_dashes_and_dots() {
        for id in ["a", "Drug-1.2", &"9".repeat(64)] {
            assert!(is_id(id), "{id}");
        }
        for id in ["", "a b", "a_b", "a/", "é", &"9".repeat(65)] {
            assert!(!is_id(id), "{id}");
        }
    }

    #[test]
    fn jiff_agrees_with_every_usual_instant() {
        let mut random = fastrand::Rng::with_seed(1);
        let seeds = [
            "2024-02-29T23:59:59.999Z",
            "9999-12-30T20:00:50Z",
            "0000-01-01T00:00:00.010+00:00",
        ];
        let mut accepted = 0;
        for _ in 0..crate::fuzz::cases(20_000) {
            let mut text = seeds[random.usize(..seeds.len())].as_bytes().to_vec();
            for _ in 0..random.u8(..3) {
                let at = random.usize(..text.len());
                let new = random.choice(*b"0123456789-:.TZ+ \xff");
                text.splice(at..at + random.usize(..2), new);
            }
            if let Some(time) = usual_instant(&text) {
                assert_eq!(Some(time), any_instant(&text), "{}", text.escape_ascii());
                accepted += 1;
            }
        }
        assert!(accepted > 1000);
    }
}
