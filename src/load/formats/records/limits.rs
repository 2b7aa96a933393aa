//! What a file may ask for. Unlike JSON of a known schema, it is held in memory whole: as text, as
//! a tree, as records and as rows. Each has a limit, and together they stay under 1 GiB.

use crate::load::source::size_in_words;
use crate::model::text::thousands;

pub const MOST_BYTES: usize = 64 << 20;
pub const MOST_VALUES: usize = 2_000_000;
pub const MOST_RECORDS: usize = 200_000;
/// For the records, and again for the rows that are made of them.
pub const MOST_TABLE_BYTES: usize = 192 << 20;
/// For all the keys that lead to one value, since a header may be made of them all.
pub const MOST_KEY_BYTES: usize = 4 << 10;

/// The limit that a file is past.
#[derive(Clone, Copy)]
pub enum Excess {
    Bytes,
    Values,
    Records,
    Memory,
}

impl Excess {
    pub fn limit_in_words(self) -> String {
        match self {
            Excess::Bytes => size_in_words(MOST_BYTES),
            Excess::Values => format!("{} million values", MOST_VALUES / 1_000_000),
            Excess::Records => format!("{} records", thousands(MOST_RECORDS)),
            Excess::Memory => format!("{} in memory", size_in_words(MOST_TABLE_BYTES)),
        }
    }
}
