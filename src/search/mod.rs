//! Typed words to ranked drugs and filtered listings. `docs/search.md` gives the rules.

mod amount;
mod brands;
mod facets;
mod filter;
mod highlight;
mod index;
mod lexicon;
mod name;
mod numbers;
mod query;
mod rank;
mod related;
mod results;
mod spoken;
mod token;
mod words;

pub use facets::Facets;
pub use filter::{Filter, replace_filters, tier_word};
pub use highlight::Highlighter;
pub use index::Index;
pub use query::Typing;
pub use results::{Request, Results};
