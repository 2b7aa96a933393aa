//! Text from payers made safe to show or plain to compare, and the small phrases that every output
//! shares.

use std::borrow::Cow;

/// Between the items of a list in one cell of an export.
pub const LIST_SEPARATOR: &str = " | ";

/// True for a character that could move the cursor or reorder what a terminal shows.
fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Replaces unsafe characters with a visible mark. Line feeds stay.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.chars().any(|c| c != '\n' && is_unsafe(c)) {
        return Cow::Borrowed(text);
    }
    let shown = text.chars().map(|c| match c {
        '\n' => c,
        '\t' | '\r' => ' ',
        c if is_unsafe(c) => char::REPLACEMENT_CHARACTER,
        c => c,
    });
    Cow::Owned(shown.collect())
}

/// One printable line with single spaces.
pub fn line(text: &str) -> String {
    if is_plain_line(text.as_bytes()) {
        return text.to_owned();
    }
    let mut joined = String::with_capacity(text.len());
    for word in text.split_whitespace() {
        if !joined.is_empty() {
            joined.push(' ');
        }
        joined.push_str(&printable(word));
    }
    joined
}

fn is_plain_line(bytes: &[u8]) -> bool {
    let [first, later @ ..] = bytes else {
        return false;
    };
    // With no early exit, the compiler looks at many bytes at once.
    let mut is_plain = first.is_ascii_graphic() && !bytes.ends_with(b" ");
    for (before, byte) in bytes.iter().zip(later) {
        is_plain &= byte.is_ascii_graphic() | ((*byte == b' ') & (*before != b' '));
    }
    is_plain
}

/// Like [`line`], or `None` when nothing is left.
pub fn stated(text: &str) -> Option<String> {
    Some(line(text)).filter(|text| !text.is_empty())
}

/// Printable text that keeps its line breaks, or `None` when it is blank.
pub fn paragraphs(text: &str) -> Option<String> {
    let lines: Vec<String> = text.split(['\n', '\r']).filter_map(stated).collect();
    (!lines.is_empty()).then(|| lines.join("\n"))
}

/// The start of a long value, for a message.
pub fn excerpt(text: &str) -> String {
    const MOST: usize = 120;
    match text.char_indices().nth(MOST) {
        Some((end, _)) => line(&text[..end]) + "…",
        None => line(text),
    }
}

/// Lower-case words joined by dashes, so that `Tier 4` and `TIER_4` compare equal.
pub fn slug(text: &str) -> String {
    let words = text
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("-").to_lowercase()
}

/// A code such as `PREFERRED-WITH-PA` as words: `Preferred with PA`.
pub fn humanize(code: &str) -> String {
    let mut words = Vec::new();
    for word in code.to_lowercase().split(['-', '_', ' ']) {
        if is_written_in_capitals(word) {
            words.push(word.to_uppercase());
        } else {
            words.push(word.to_owned());
        }
    }
    capitalized(&words.join(" ").replace("non ", "non-"))
}

/// An abbreviation, or a tier such as `1b`.
fn is_written_in_capitals(word: &str) -> bool {
    const ABBREVIATIONS: [&str; 9] = ["pa", "st", "ql", "aca", "dme", "hiv", "nf", "otc", "pdl"];
    ABBREVIATIONS.contains(&word) || matches!(word.as_bytes(), [b'0'..=b'9', b'a'..=b'z'])
}

pub fn capitalized(text: &str) -> String {
    let mut chars = text.chars();
    match chars.next() {
        Some(first) => first.to_uppercase().chain(chars).collect(),
        None => String::new(),
    }
}

/// `1234567` as `1,234,567`.
pub fn thousands(number: impl ToString) -> String {
    let digits = number.to_string();
    let mut grouped = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}

/// `1 plan`, `2 formularies`.
pub fn count(number: usize, noun: &str) -> String {
    if number == 1 {
        return format!("1 {noun}");
    }
    match noun.strip_suffix("ry") {
        Some(stem) => format!("{} {stem}ries", thousands(number)),
        None => format!("{} {noun}s", thousands(number)),
    }
}

/// The first `most` items, and how many more there are.
pub fn some_of(items: &[impl AsRef<str>], most: usize, separator: &str) -> String {
    let shown: Vec<&str> = items.iter().take(most).map(AsRef::as_ref).collect();
    match items.len() - shown.len() {
        0 => shown.join(separator),
        more => format!(
            "{}{separator}and {} more",
            shown.join(separator),
            thousands(more)
        ),
    }
}

/// Data tools write a column of whole numbers as `197901.0`.
pub fn without_point(text: &str) -> &str {
    text.strip_suffix(".0")
        .filter(|whole| is_digits(whole))
        .unwrap_or(text)
}

/// A spreadsheet may write the code 1364447 as `1,364,447`, or with points or spaces.
pub fn without_grouping(code: String) -> String {
    const GROUP: usize = "000".len();
    let mut groups = code.split([',', '.', ' ']);
    let is_grouped = groups
        .next()
        .is_some_and(|it| is_digits(it) && it.len() <= GROUP)
        && groups.all(|it| is_digits(it) && it.len() == GROUP);
    if is_grouped {
        code.replace([',', '.', ' '], "")
    } else {
        code
    }
}

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// In lower case, for comparing codes that people punctuate in many ways.
pub fn letters_and_digits(text: &str) -> String {
    let kept = text.chars().filter(|letter| letter.is_alphanumeric());
    kept.flat_map(char::to_lowercase).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_direction_overrides_become_visible() {
        assert_eq!(
            line(" a\u{1b}[2J \t b\u{202e}\u{9b} "),
            "a\u{fffd}[2J b\u{fffd}\u{fffd}"
        );
    }

    #[test]
    fn counts_read_naturally() {
        assert_eq!(count(1, "formulary"), "1 formulary");
        assert_eq!(count(1200, "formulary"), "1,200 formularies");
        assert_eq!(count(0, "day"), "0 days");
    }
}
