//! What was typed, parted into filters, codes and the text that names a drug.

use super::filter::{self, Filter};
use super::index::Index;
use super::typing::Typing;
use crate::model::{Catalog, ndc_candidates};

#[derive(Clone, Debug)]
pub struct Query {
    /// Without its filters and NDCs.
    pub text: String,
    /// Whether the end of `text` may grow.
    pub typing: Typing,
    pub ndcs: Vec<Ndc>,
    pub filters: Vec<Filter>,
}

#[derive(Clone, Debug)]
pub struct Ndc {
    pub typed: String,
    /// The 11-digit forms that it can stand for.
    pub forms: Vec<String>,
}

/// No prescription is longer, and each word costs a pass over the index.
const MOST_PIECES: usize = 200;

impl Query {
    /// Fails only on a mistyped filter, saying what is allowed.
    pub fn parse(
        text: &str,
        typing: Typing,
        catalog: &Catalog,
        index: &Index,
    ) -> Result<Query, String> {
        let mut query = Query {
            text: String::new(),
            typing: Typing::Finished,
            ndcs: Vec::new(),
            filters: Vec::new(),
        };
        let pieces = filter::pieces(text);
        let mut plain: Vec<&str> = Vec::new();
        for (at, piece) in pieces.iter().enumerate() {
            let is_last = at + 1 == pieces.len() && text.ends_with(piece);
            let typing = if is_last { typing } else { Typing::Finished };
            // A colon is only punctuation after a drug's word, or after "Sig" or "Qty".
            let is_plain =
                |word: &str| index.has_word(word) || crate::drug::is_prescription_word(word);
            let forms = ndc_candidates(piece);
            if filter::is_filter(piece, is_plain) {
                query.filters.extend(Filter::parse(piece, typing, catalog)?);
            } else if !forms.is_empty() {
                let typed = (*piece).to_owned();
                query.ndcs.push(Ndc { typed, forms });
            } else if plain.len() < MOST_PIECES {
                plain.push(piece);
                query.typing = typing;
            }
        }
        query.text = plain.join(" ");
        Ok(query)
    }

    pub fn is_blank(&self) -> bool {
        !self.text.contains(char::is_alphanumeric) && self.ndcs.is_empty()
    }
}
