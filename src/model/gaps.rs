//! What a catalog lacks, and the sentences that say so.

use super::text::count;
use super::{Catalog, Gap};
use crate::drug::Dataset;

impl Catalog {
    pub fn unreadable(&self) -> usize {
        self.findings()
            .gaps()
            .find(|(gap, ..)| *gap == Gap::Record)
            .map_or(0, |(_, count, _)| count)
    }

    /// Whether a drug may be listed although it is not found.
    pub fn is_incomplete(&self) -> bool {
        self.findings()
            .gaps()
            .any(|(gap, ..)| matches!(gap, Gap::Record | Gap::Missing))
    }

    /// One sentence for each way in which the data is less than whole.
    pub fn gap_sentences(&self) -> Vec<String> {
        let sentences = self.findings().gaps().map(|(gap, number, first)| {
            let lead = match gap {
                Gap::Record => format!(
                    "The data is incomplete: {} could not be read",
                    count(number, "record")
                ),
                Gap::Missing => {
                    format!("The data is incomplete: {} missing", count(number, "part"))
                }
                Gap::Value => format!(
                    "{} could not be read (shown as not stated)",
                    count(number, "value")
                ),
                Gap::Meaning => format!("{} may not mean what is shown", count(number, "record")),
            };
            let which = if number == 1 { "" } else { "the first " };
            format!(
                "{lead}, {which}at {} ({}).",
                self.inventory().place(first.origin),
                first.message
            )
        });
        sentences.collect()
    }

    /// Says where to get names, when drugs have only a code.
    pub fn naming_hint(&self) -> Option<String> {
        if self.unnamed() == 0 {
            return None;
        }
        let mut releases = self.releases().iter();
        let remedy = if releases.any(|release| release.dataset == Dataset::RxNormNames) {
            "The installed reference data does not name them; `formulary reference install` renews it"
        } else if self.vocabulary().is_some() {
            "The RxNorm file does not name them; `formulary reference install` may"
        } else {
            "For names, run `formulary reference install`, or add NLM's RXNCONSO.RRF as one more path"
        };
        let drugs = count(self.unnamed(), "drug");
        Some(format!(
            "{drugs} found by code only, not by name. {remedy}."
        ))
    }
}
