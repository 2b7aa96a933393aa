//! What a medicine is. A payer's label and a typed prescription are both read into a [`Product`],
//! and everything else compares those. This is the only code that takes a drug's name apart, and
//! it imports nothing else of ours.

mod amount;
mod class;
mod counterparts;
mod disagreement;
mod distance;
mod figures;
#[cfg(test)]
mod fuzz_tests;
mod glance;
mod highlight;
mod kin;
mod knowledge;
mod known;
mod label;
mod official;
mod prepare;
mod product;
mod read;
mod relation;
mod salt;
mod sameness;
mod shape;
mod spelling;
mod strength;
mod tables;
#[cfg(test)]
mod tests;
mod token;
mod vocabulary;

pub use class::{classes_called, classes_like};
pub use counterparts::{Codes, Counterparts, Entry, counterparts};
pub use disagreement::{Disagreement, disagreement};
pub use distance::{Distance, distance};
pub use figures::Figures;
pub use glance::{Glance, without_footnote};
pub use highlight::strength_spans;
pub use knowledge::Knowledge;
pub use known::{ClassId, ingredient_key, salts_meet};
pub use label::{Label, Namesake, tell_apart};
pub use official::{Dataset, Official, PriceUnit, Release, UnitPrice, brand_key};
pub use prepare::prepare_tables;
pub use product::{Brand, Product, Recognition};
pub use read::{LONGEST_NAME, Prescription, UnknownWord, read_label, read_prescription};
pub use relation::{Relation, has_strengths, relate};
pub use salt::without_salt;
pub use spelling::spelling_key;
pub use token::{Tokens, add_words, key_of, words};
pub use vocabulary::{completions, is_idle_word, is_prescription_word, name_words, shape_of};
