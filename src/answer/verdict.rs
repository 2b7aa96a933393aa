//! What a formulary can answer about one medication.

/// The five answers, best first, and the lack of one. They are the same on screen, in `show` and in `meds`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// The product that was asked for.
    Listed,
    /// Its generic, its brand or a biosimilar.
    Equivalent,
    /// Only another strength, form or release of its ingredients.
    OtherProduct,
    /// A known drug that this list lacks. A payer may cover it all the same.
    NotListed,
    NotUnderstood,
    /// The data does not say what this formulary or plan covers.
    NoData,
}

impl Verdict {
    pub fn code(self) -> &'static str {
        match self {
            Verdict::Listed => "listed",
            Verdict::Equivalent => "equivalent",
            Verdict::OtherProduct => "other-product",
            Verdict::NotListed => "not-listed",
            Verdict::NotUnderstood => "not-understood",
            Verdict::NoData => "no-data",
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Verdict::Listed => "listed",
            Verdict::Equivalent => "equivalent",
            Verdict::OtherProduct => "other product",
            Verdict::NotListed => "not listed",
            Verdict::NotUnderstood => "not understood",
            Verdict::NoData => "no data",
        }
    }

    pub fn is_covered(self) -> bool {
        matches!(self, Verdict::Listed | Verdict::Equivalent)
    }
}
