//! Finds the few listings among a million whose records may have the same name.

use std::hash::BuildHasher;
use std::num::NonZero;

use foldhash::fast::FixedState;
use rayon::prelude::*;

use crate::model::{Listing, Records};

const SLOTS_PER_NAME: usize = 8;

/// A listing's place and the hash of its name, which sort far quicker than the names do.
pub struct Hashed {
    pub hash: u32,
    pub at: u32,
}

/// The listings whose name may stand twice, with those of one name together.
pub fn by_hash_of_name(listings: &[Listing], records: &Records) -> Vec<Hashed> {
    let hash_of = |name: &mut String, listing: &Listing| {
        records.get(listing.record).write_name(name);
        if name.is_empty() {
            return None;
        }
        let hash = FixedState::default().hash_one(name) as u32;
        NonZero::new(hash.max(1))
    };
    let mut hashes = Vec::new();
    let hashing = listings.par_iter().map_init(String::new, hash_of);
    hashing.collect_into_vec(&mut hashes);

    // Most hashes have a slot to themselves, and need not be sorted.
    let mut taken = Slots::for_names(listings.len());
    let mut taken_twice = Slots::for_names(listings.len());
    for hash in hashes.iter().flatten() {
        if taken.take(hash.get()) {
            taken_twice.take(hash.get());
        }
    }
    let mut hashed = Vec::new();
    for (at, hash) in (0..).zip(hashes) {
        if let Some(hash) = hash.map(NonZero::get)
            && taken_twice.is_taken(hash)
        {
            hashed.push(Hashed { hash, at });
        }
    }
    hashed.sort_unstable_by_key(|it| u64::from(it.hash) << u32::BITS | u64::from(it.at));
    hashed
}

/// A bit for each of the values that a hash may end in.
struct Slots(Vec<u64>);

impl Slots {
    fn for_names(names: usize) -> Slots {
        let words = (names * SLOTS_PER_NAME).div_ceil(u64::BITS as usize);
        Slots(vec![0; words.next_power_of_two()])
    }

    /// The index of a word, and the bit in it.
    fn place(&self, hash: u32) -> (usize, u64) {
        let word = (hash / u64::BITS) as usize & (self.0.len() - 1);
        (word, 1 << (hash % u64::BITS))
    }

    /// Returns whether it was taken before.
    fn take(&mut self, hash: u32) -> bool {
        let was_taken = self.is_taken(hash);
        let (word, bit) = self.place(hash);
        self.0[word] |= bit;
        was_taken
    }

    fn is_taken(&self, hash: u32) -> bool {
        let (word, bit) = self.place(hash);
        self.0[word] & bit != 0
    }
}
