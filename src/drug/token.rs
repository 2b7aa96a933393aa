//! Splits a name or a query into words and amounts. `0.5`, `50,000` and `250 MG/5 ML` stay whole.

use std::ops::Range;

use rust_decimal::Decimal;
use unicode_normalization::char::{decompose_compatible, is_combining_mark};

use super::amount::{Amount, Unit};

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: Kind,
    /// In the original text.
    pub span: Range<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// In lower case, without accents.
    Word(String),
    Amount(Amount),
    /// `/`, `-`, `[` or `]`. Other punctuation is dropped.
    Mark(char),
}

impl Token {
    pub fn word(&self) -> Option<&str> {
        if let Kind::Word(word) = &self.kind {
            Some(word)
        } else {
            None
        }
    }

    pub fn amount(&self) -> Option<&Amount> {
        if let Kind::Amount(amount) = &self.kind {
            Some(amount)
        } else {
            None
        }
    }

    fn unit(&self) -> Option<(Unit, Decimal)> {
        Unit::parse(self.word()?)
    }
}

pub fn tokenize(text: &str) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::with_capacity(12);
    let mut at = 0;
    while let Some(c) = text[at..].chars().next() {
        let rest = &text[at..];
        let (kind, len) = if let Some((value, len)) = number(rest) {
            // The 12 of "B12" and the 3 of "omega-3" are part of a name, unless a unit follows.
            let is_glued = text[..at]
                .trim_end_matches('-')
                .ends_with(char::is_alphabetic);
            (Some(Kind::Amount(Amount::bare(value, is_glued))), len)
        } else if c.is_alphabetic() {
            let len = rest
                .find(|c: char| !c.is_alphabetic() && !is_combining_mark(c))
                .unwrap_or(rest.len());
            // TB24 and CP12 are forms.
            let is_timed = ["tb", "cp"]
                .iter()
                .any(|form| rest[..len].eq_ignore_ascii_case(form))
                && number(&rest[len..]).is_some_and(|(_, digits)| digits == 2);
            let len = if is_timed { len + 2 } else { len };
            (Some(Kind::Word(fold(&rest[..len]))), len)
        } else {
            let kind = match c {
                '%' => Some(Kind::Word("%".into())),
                '\u{2010}'..='\u{2015}' => Some(Kind::Mark('-')),
                '/' | '-' | '[' | ']' => Some(Kind::Mark(c)),
                _ => None,
            };
            (kind, c.len_utf8())
        };
        if let Some(kind) = kind {
            push(
                &mut tokens,
                Token {
                    kind,
                    span: at..at + len,
                },
            );
        }
        at += len;
    }
    read_bare_volumes(&mut tokens);
    share_units(&mut tokens);
    tokens.retain(|token| token.word() != Some("%"));
    tokens
}

pub fn words(text: &str) -> impl Iterator<Item = String> + use<> {
    tokenize(text).into_iter().filter_map(|token| {
        if let Kind::Word(word) = token.kind {
            Some(word)
        } else {
            None
        }
    })
}

fn fold(word: &str) -> String {
    if word.is_ascii() {
        return word.to_ascii_lowercase();
    }
    let mut folded = String::new();
    word.chars().for_each(|c| {
        decompose_compatible(c, |c| {
            folded.extend(c.to_lowercase().filter(|c| !is_combining_mark(*c)))
        })
    });
    folded
}

/// The number that starts `text`, and its length.
fn number(text: &str) -> Option<(Decimal, usize)> {
    let bytes = text.as_bytes();
    let digits_from = |at: usize| {
        bytes
            .iter()
            .skip(at)
            .take_while(|byte| byte.is_ascii_digit())
            .count()
    };
    let mut len = digits_from(0);
    let may_group = (1..=3).contains(&len) && bytes[0] != b'0';
    while may_group && bytes.get(len) == Some(&b',') && digits_from(len + 1) == 3 {
        len += 4;
    }
    if bytes.get(len) == Some(&b'.') && digits_from(len + 1) > 0 {
        len += 1 + digits_from(len + 1);
    }
    // A number too long to hold matches nothing, which is the truth.
    (len > 0).then(|| {
        (
            text[..len]
                .replace(',', "")
                .parse()
                .map_or(Decimal::MAX, |it: Decimal| it.normalize()),
            len,
        )
    })
}

/// Adds a token, joining a unit or a denominator to the amount before it.
fn push(tokens: &mut Vec<Token>, token: Token) {
    let Some((unit, scale)) = token.unit() else {
        return tokens.push(token);
    };
    let is_slash = |token: &Token| token.kind == Kind::Mark('/') || token.word() == Some("per");
    let (taken, per) = match &tokens[..] {
        // "5 mg/325 mg" is two strengths, but "250 mg/5 ml" is one.
        [
            ..,
            top,
            slash,
            Token {
                kind: Kind::Amount(count),
                ..
            },
        ] if top
            .amount()
            .is_some_and(|top| top.per.is_none() && !top.unit.is_denominator())
            && is_slash(slash)
            && count.unit == Unit::None
            && unit.is_denominator() =>
        {
            (2, Some(count.written))
        }
        [.., top, slash]
            if top
                .amount()
                .is_some_and(|top| top.unit != Unit::None && top.per.is_none())
                && is_slash(slash) =>
        {
            (1, Some(Decimal::ONE))
        }
        [.., last]
            if last
                .amount()
                .is_some_and(|last| last.unit == Unit::None && last.per.is_none()) =>
        {
            (0, None)
        }
        _ => return tokens.push(token),
    };
    tokens.truncate(tokens.len() - taken);
    if let Some(Token {
        kind: Kind::Amount(amount),
        span,
    }) = tokens.last_mut()
    {
        span.end = token.span.end;
        match per {
            Some(count) => amount.per = Some((count.saturating_mul(scale), unit)),
            None => amount.set_unit(unit, scale),
        }
    }
}

/// A label that is short of room writes 10-325 MG/15 ML as "10-325/15".
fn read_bare_volumes(tokens: &mut Vec<Token>) {
    let bare = |token: &Token| {
        token
            .amount()
            .filter(|amount| amount.is_bare())
            .map(|amount| amount.written)
    };
    let is_one = |it: &[Token]| {
        it[0].amount().is_some()
            && it[1].kind == Kind::Mark('-')
            && bare(&it[2]).is_some()
            && it[3].kind == Kind::Mark('/')
            && bare(&it[4]).is_some()
    };
    if let Some(at) = tokens.windows(5).position(is_one) {
        let per = tokens
            .drain(at + 3..at + 5)
            .find_map(|token| bare(&token))
            .map(|volume| (volume, Unit::Volume));
        if let Kind::Amount(amount) = &mut tokens[at + 2].kind {
            amount.per = per;
        }
    }
}

/// In "5-325 MG" and "5 MG-1.5 MG/5 ML", the last unit and denominator belong to all.
fn share_units(tokens: &mut [Token]) {
    for at in (2..tokens.len()).rev() {
        let [
            Token {
                kind: Kind::Amount(earlier),
                ..
            },
            Token {
                kind: Kind::Mark('-' | '/'),
                ..
            },
            Token {
                kind: Kind::Amount(later),
                ..
            },
        ] = &mut tokens[at - 2..=at]
        else {
            continue;
        };
        if earlier.unit == Unit::None && !earlier.is_glued && later.is_strength() {
            earlier.set_unit(later.unit, later.scale);
        }
        if earlier.unit == later.unit && earlier.per.is_none() {
            earlier.per = later.per;
        }
    }
}
