//! A patient's medication list, read, answered on each formulary, and ranked.
//!
//! The list is health data. Nothing here does I/O, no error quotes the list, and no type that
//! holds its text is `Debug`, so that none can slip into a log.

mod advisor;
mod line;
mod list;
mod ranking;
mod review;
mod table;
#[cfg(test)]
mod tests;

pub use advisor::Advisor;
pub use list::{Entry, List, MOST_MEDICATIONS, Omission};
pub use ranking::{RankedFormulary, RankedPlan, Tally};
pub use review::{Candidates, Medication, Review};
