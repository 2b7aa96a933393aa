//! The small parts of what was typed.

use crate::drug::amount::Amount;

/// Whether the last word may be unfinished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typing {
    Ongoing,
    Finished,
}

#[derive(Clone, Debug)]
pub struct Number {
    pub amount: Amount,
    /// As typed, where it could be an RxCUI.
    pub code: Option<String>,
    /// As typed so far, where it may grow: `12.`.
    pub unfinished: Option<String>,
    /// How many words came before it.
    pub after_words: usize,
    /// `400/5` may be 400 mg in 5 mL. This is the first half, read that way.
    pub as_ratio: Option<Amount>,
}
