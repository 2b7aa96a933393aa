//! What was typed, taken apart.

use super::filter::{self, Filter};
use super::index::{Field, Index};
use super::typed::{Number, Typing};
use crate::drug::amount::{Amount, Unit};
use crate::drug::token::{Kind, Token, tokenize};
use crate::model::text::is_digits;
use crate::model::{Catalog, ndc_candidates};

#[derive(Clone, Debug, Default)]
pub struct Query {
    pub words: Vec<String>,
    pub numbers: Vec<Number>,
    /// For each NDC that was typed, the forms that it can stand for.
    pub ndcs: Vec<Vec<String>>,
    pub filters: Vec<Filter>,
    /// "IR" was typed, which no name says: it means not extended release.
    pub immediate_release: bool,
    /// The last thing typed is a number, and more digits may follow.
    pub ends_in_open_number: bool,
}

/// No name has more than this many telling words, and each one costs a pass over the index.
const MOST_WORDS: usize = 48;

impl Query {
    /// Fails only on a mistyped filter, saying what is allowed.
    pub fn parse(
        text: &str,
        typing: Typing,
        catalog: &Catalog,
        index: &Index,
    ) -> Result<Query, String> {
        let mut query = Query::default();
        let mut plain = String::new();
        let pieces = filter::pieces(text);
        let is_open =
            typing == Typing::Ongoing && pieces.last().is_some_and(|last| text.ends_with(last));
        for (at, piece) in pieces.iter().enumerate() {
            let typing = if is_open && at + 1 == pieces.len() {
                Typing::Ongoing
            } else {
                Typing::Finished
            };
            let ndcs = ndc_candidates(piece);
            if filter::is_filter(piece, |word| {
                index.has_word(word, &[Field::Name, Field::Brand])
            }) {
                query.filters.extend(Filter::parse(piece, typing, catalog)?);
            } else if !ndcs.is_empty() {
                query.ndcs.push(ndcs);
            } else {
                plain.extend([piece, " "]);
            }
        }
        let tokens = tokenize(&plain);
        for (at, token) in tokens.iter().enumerate() {
            match &token.kind {
                Kind::Word(word)
                    if !query.words.contains(word) && query.words.len() < MOST_WORDS =>
                {
                    query.words.push(word.clone())
                }
                Kind::Amount(amount) if query.numbers.len() < MOST_WORDS => {
                    let typed = &plain[token.span.clone()];
                    let tail = plain[token.span.start..].trim_end();
                    let may_grow = is_open
                        && amount.is_bare()
                        && at + 1 == tokens.len()
                        && text.ends_with(tail);
                    query.ends_in_open_number = may_grow;
                    query.numbers.push(Number {
                        amount: *amount,
                        code: (amount.is_bare() && is_digits(typed)).then(|| typed.to_owned()),
                        unfinished: may_grow.then(|| {
                            if tail.starts_with('.') {
                                format!("0{tail}")
                            } else {
                                tail.replace(',', "")
                            }
                        }),
                        after_words: query.words.len(),
                        as_ratio: ratio(&tokens[at..]),
                    });
                }
                _ => {}
            }
        }
        if let Some(at) = query
            .words
            .iter()
            .position(|word| word == "ir")
            .filter(|at| *at > 0)
        {
            query.words.remove(at);
            query.immediate_release = true;
        }
        // People say "RxCUI 1049640", "NDC 0002-1433-80" and "5 mg" with the unit apart.
        let has_code = !query.ndcs.is_empty() || !query.numbers.is_empty();
        query.words.retain(|word| {
            !(has_code && matches!(word.as_str(), "rxcui" | "ndc" | "u" | "mg" | "mcg" | "ml"))
        });
        if let ([only], true) = (
            &mut query.numbers[..],
            query.words.is_empty() && query.ends_in_open_number,
        ) {
            // Without a name, a third of all strengths start with "1", and "0." says nothing yet.
            only.unfinished = None;
            if only.amount.written.is_zero() && only.code.as_ref().is_none_or(|code| code.len() < 3)
            {
                query.numbers.clear();
            }
        }
        Ok(query)
    }

    pub fn is_blank(&self) -> bool {
        self.words.is_empty() && self.numbers.is_empty() && self.ndcs.is_empty()
    }
}

fn ratio(tokens: &[Token]) -> Option<Amount> {
    let [
        first,
        Token {
            kind: Kind::Mark('/'),
            ..
        },
        second,
        ..,
    ] = tokens
    else {
        return None;
    };
    let (first, second) = (first.amount()?, second.amount()?);
    (first.per.is_none() && second.is_bare()).then_some(Amount {
        per: Some((second.written, Unit::Volume)),
        ..*first
    })
}

impl Index {
    pub(super) fn has_word(&self, word: &str, fields: &[Field]) -> bool {
        let mut found = false;
        for &field in fields {
            self.field(field).having(word, |_| found = true);
        }
        found
    }
}
