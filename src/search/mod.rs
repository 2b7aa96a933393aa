//! Typed words to ranked drugs and filtered listings. `docs/search.md` gives the rules.

mod by_code;
mod by_product;
mod by_words;
mod collector;
mod facets;
mod fields;
mod filter;
mod find;
mod highlight;
mod hit;
mod index;
mod notices;
mod occurrences;
mod postings;
mod query;
mod reading;
mod results;
mod same_ingredients;
mod spelling;
mod strengths;
mod typing;

pub use facets::Facets;
pub use filter::{Filter, replace_filters, tier_word};
pub use highlight::Highlighter;
pub use hit::{Hit, Match};
pub use index::Index;
pub use notices::unplaced_ndc;
pub use postings::Searches;
pub use reading::Reading;
pub use results::{Request, Results};
pub use typing::Typing;
