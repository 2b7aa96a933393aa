//! The five answers to "is it listed?", and what a formulary lists instead.

mod acquisition;
mod alternatives;
mod fold;
pub mod meds;
mod question;
mod verdict;

pub use acquisition::AcquisitionCosts;
pub use alternatives::{Alternative, Kinship};
pub use fold::{Folded, fold};
pub use question::{Question, Reply};
pub use verdict::Verdict;
