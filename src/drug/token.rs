//! Splits text into words and numbers. `0.5` and `50,000` stay whole.

use std::ops::Range;

use unicode_normalization::char::{decompose_compatible, is_combining_mark};

/// A text's words and numbers.
pub struct Tokens {
    /// All of them run together, in lower case and without accents. Any run of tokens is then a
    /// slice of this, and that slice is its key in the tables.
    folded: String,
    pub list: Vec<Token>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    /// Where it stands in the original text.
    pub span: Range<usize>,
    folded: Range<usize>,
    pub number: Option<f64>,
    /// What stands between it and the token before.
    pub joint: Joint,
    pub place: Place,
}

/// Where several marks stand together, the later variant counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Joint {
    /// Nothing, as before the 12 of `B12`.
    Glued,
    Space,
    /// A bracket opens or closes.
    Bracket,
    Comma,
    Dash,
    Slash,
    /// `&` or `+`.
    Plus,
    /// `#`, before a quantity.
    Hash,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Open,
    Parentheses,
    /// RxNorm puts the brand in these.
    SquareBrackets,
}

/// The digits between two commas of a large number.
const GROUP_DIGITS: usize = 3;
/// Room is made for this many at once, so that few names need more.
const USUAL_MOST_TOKENS: usize = 16;

impl Tokens {
    pub fn of(text: &str) -> Tokens {
        let mut tokens = Tokens {
            folded: String::with_capacity(text.len()),
            list: Vec::with_capacity(USUAL_MOST_TOKENS),
        };
        let mut joint = Joint::Space;
        let mut brackets = Brackets::default();
        let mut at = 0;
        while let Some(first) = text[at..].chars().next() {
            let rest = &text[at..];
            // The stop in "tab.5 mg" ends a word, and starts no fraction.
            let ends_word = first == '.' && text[..at].ends_with(char::is_alphabetic);
            let number_len = if ends_word { 0 } else { number_length(rest) };
            let len = match first {
                _ if number_len > 0 => number_len,
                '%' => 1,
                _ if first.is_alphabetic() => word_length(rest),
                _ => {
                    brackets.follow(first);
                    joint = joint.max(joint_of(first));
                    at += first.len_utf8();
                    continue;
                }
            };
            let start = tokens.folded.len();
            fold_into(&mut tokens.folded, &rest[..len]);
            let digits = &tokens.folded[start..];
            tokens.list.push(Token {
                span: at..at + len,
                folded: start..tokens.folded.len(),
                number: (number_len > 0).then(|| digits.parse().unwrap_or(f64::MAX)),
                joint,
                place: brackets.place(),
            });
            joint = Joint::Glued;
            at += len;
        }
        tokens
    }

    /// One token in lower case, or nothing past the end.
    pub fn text(&self, at: usize) -> &str {
        self.list
            .get(at)
            .map_or("", |token| &self.folded[token.folded.clone()])
    }

    /// A run of tokens, which must not be empty, as the tables know it.
    pub fn key(&self, run: Range<usize>) -> &str {
        &self.folded[self.list[run.start].folded.start..self.list[run.end - 1].folded.end]
    }

    /// Where a run of tokens, which must not be empty, stands in the original text.
    pub fn span(&self, run: Range<usize>) -> Range<usize> {
        self.list[run.start].span.start..self.list[run.end - 1].span.end
    }

    pub fn number(&self, at: usize) -> Option<f64> {
        self.list.get(at)?.number
    }

    pub fn joint(&self, at: usize) -> Option<Joint> {
        Some(self.list.get(at)?.joint)
    }

    pub fn is_word(&self, at: usize) -> bool {
        self.list.get(at).is_some_and(|it| it.number.is_none())
    }

    /// The words alone, each with its place in the original text.
    pub fn words(&self) -> impl Iterator<Item = (&str, Range<usize>)> {
        (0..self.list.len())
            .filter(|at| self.is_word(*at) && self.text(*at) != "%")
            .map(|at| (self.text(at), self.list[at].span.clone()))
    }
}

/// A name as the tables know it: its letters and numbers alone, in lower case.
pub fn key_of(name: &str) -> String {
    if name.is_ascii() && !name.contains(['.', '%']) {
        let mut key = name.to_ascii_lowercase();
        key.retain(|it| it.is_ascii_alphanumeric());
        return key;
    }
    Tokens::of(name).folded
}

/// RxNorm ends a branded name with the brand in square brackets.
pub fn bracketed_brand(text: &str) -> Option<&str> {
    let (_, brand) = text.trim_end().strip_suffix(']')?.rsplit_once('[')?;
    Some(brand).filter(|brand| brand.contains(char::is_alphabetic))
}

/// The words of a text, in lower case and without accents.
pub fn words(text: &str) -> Vec<String> {
    let tokens = Tokens::of(text);
    tokens.words().map(|(word, _)| word.to_owned()).collect()
}

/// Adds each of a text's [`words`] and a space.
pub fn add_words(to: &mut String, text: &str) {
    if !text.is_ascii() {
        for (word, _) in Tokens::of(text).words() {
            to.extend([word, " "]);
        }
        return;
    }
    let start = to.len();
    let runs = text.split(|letter: char| !letter.is_ascii_alphabetic());
    for word in runs.filter(|run| !run.is_empty()) {
        to.push_str(word);
        to.push(' ');
    }
    to[start..].make_ascii_lowercase();
}

#[derive(Default)]
struct Brackets {
    round: usize,
    square: usize,
}

impl Brackets {
    fn follow(&mut self, mark: char) {
        match mark {
            '(' => self.round += 1,
            ')' => self.round = self.round.saturating_sub(1),
            '[' => self.square += 1,
            ']' => self.square = self.square.saturating_sub(1),
            _ => {}
        }
    }

    fn place(&self) -> Place {
        if self.square > 0 {
            Place::SquareBrackets
        } else if self.round > 0 {
            Place::Parentheses
        } else {
            Place::Open
        }
    }
}

fn joint_of(mark: char) -> Joint {
    match mark {
        '(' | ')' | '[' | ']' | '{' | '}' => Joint::Bracket,
        ',' | ';' | '|' | '\n' => Joint::Comma,
        '-' | '\u{2010}'..='\u{2015}' => Joint::Dash,
        '/' => Joint::Slash,
        '&' | '+' => Joint::Plus,
        '#' => Joint::Hash,
        _ => Joint::Space,
    }
}

fn word_length(text: &str) -> usize {
    // A raised letter is a footnote mark, and no part of the word before it.
    let is_letter = |c: char| {
        c.is_ascii_alphabetic()
            || (!c.is_ascii() && (c.is_alphabetic() || is_combining_mark(c)) && !is_raised(c))
    };
    let first = text.chars().next().map_or(0, char::len_utf8);
    text[first..]
        .find(|c| !is_letter(c))
        .map_or(text.len(), |end| first + end)
}

fn is_raised(c: char) -> bool {
    matches!(c, 'ª' | 'º' | '\u{2b0}'..='\u{2ff}' | '\u{1d2c}'..='\u{1dbf}')
}

/// The length of the number that starts `text`, or zero.
fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let digits_from = |at: usize| {
        let rest = bytes.iter().skip(at);
        rest.take_while(|byte| byte.is_ascii_digit()).count()
    };
    let mut len = digits_from(0);
    let may_group = (1..=GROUP_DIGITS).contains(&len) && bytes[0] != b'0';
    while may_group && bytes.get(len) == Some(&b',') && digits_from(len + 1) == GROUP_DIGITS {
        len += 1 + GROUP_DIGITS;
    }
    if bytes.get(len) == Some(&b'.') && digits_from(len + 1) > 0 {
        len += 1 + digits_from(len + 1);
    }
    len
}

fn fold_into(folded: &mut String, token: &str) {
    for c in token.chars().filter(|c| *c != ',') {
        if c.is_ascii() {
            folded.push(c.to_ascii_lowercase());
        } else {
            decompose_compatible(c, |part| {
                folded.extend(part.to_lowercase().filter(|it| !is_combining_mark(*it)));
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn added_words_are_the_words() {
        let mut random = fastrand::Rng::with_seed(1);
        let letters: Vec<char> = "aB z09.,%-/([é".chars().collect();
        for _ in 0..2_000 {
            let pick = |_| letters[random.usize(..letters.len())];
            let text: String = (0..10).map(pick).collect();
            let mut added = String::new();
            add_words(&mut added, &text);
            assert_eq!(Vec::from_iter(added.split_whitespace()), words(&text));
        }
    }
}
