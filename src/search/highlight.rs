use std::ops::Range;

use super::query::Query;
use super::typed::Number;
use crate::drug::lexicon;
use crate::drug::name::Name;
use crate::drug::token::{Kind, tokenize};

/// Finds the parts of a name that a query matched.
#[derive(Clone, Default)]
pub struct Highlighter {
    words: Vec<String>,
    numbers: Vec<Number>,
}

impl Highlighter {
    pub(super) fn new(query: &Query, spellings: impl Iterator<Item = String>) -> Highlighter {
        Highlighter {
            words: query.words.iter().cloned().chain(spellings).collect(),
            numbers: query.numbers.clone(),
        }
    }

    /// The first strength in `text` that was asked for.
    pub fn strength<'a>(&self, text: &'a str) -> Option<&'a str> {
        let spans = if self.numbers.is_empty() {
            Vec::new()
        } else {
            self.spans(text)
        };
        spans
            .into_iter()
            .map(|span| &text[span])
            .find(|part| !part.starts_with(char::is_alphabetic))
    }

    /// Byte ranges, in order.
    pub fn spans(&self, text: &str) -> Vec<Range<usize>> {
        if self.words.is_empty() && self.numbers.is_empty() {
            return Vec::new();
        }
        let tokens = tokenize(text);
        let name = Name::from_tokens(text, &tokens);
        let matched = tokens.iter().filter(|token| match &token.kind {
            Kind::Word(own) => self.words.iter().any(|typed| {
                own.starts_with(typed)
                    || lexicon::expand(own).any(|long| lexicon::expand(typed).any(|it| it == long))
            }),
            Kind::Amount(own) => self.numbers.iter().any(|typed| {
                typed.fit(own, &name).is_some()
                    || typed
                        .as_ratio
                        .is_some_and(|ratio| ratio.fit(own, None).is_some())
            }),
            Kind::Mark(_) => false,
        });
        matched.map(|token| token.span.clone()).collect()
    }
}
