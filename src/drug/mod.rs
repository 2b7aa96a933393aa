//! What a medicine is. This is the only code that takes a drug's name apart, and it imports
//! nothing else of ours.

pub mod amount;
pub mod brands;
pub mod lexicon;
pub mod name;
mod official;
mod shorten;
mod spelling;
pub mod spoken;
pub mod token;

#[allow(unused_imports)]
pub use official::{Official, PriceUnit, UnitPrice};
pub use shorten::shorten;
pub use spelling::spelling_key;
