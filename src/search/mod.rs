//! Typed words to ranked drugs and filtered listings. `docs/search.md` gives the rules.

mod digits;
mod facets;
mod filter;
mod highlight;
mod index;
mod numbers;
mod postings;
mod query;
mod rank;
mod related;
mod results;
mod spelling;
mod typed;
mod words;

pub use facets::Facets;
pub use filter::{Filter, replace_filters, tier_word};
pub use highlight::Highlighter;
pub use index::Index;
pub use postings::Searches;
pub use results::{Request, Results};
pub use typed::Typing;
