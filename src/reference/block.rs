//! A run of sorted rows, which is searched as it lies.
//!
//! Its bytes are the number of rows, where each key and each value ends in the text, and the
//! text. Numbers are 32 bits, little-endian.

use super::table::Row;

const NUMBER_BYTES: usize = size_of::<u32>();
/// A key and a value.
const FIELDS: usize = 2;

#[derive(Debug)]
pub struct Block {
    ends: Vec<[u32; FIELDS]>,
    text: String,
}

impl Block {
    pub fn encode(rows: &[Row]) -> Vec<u8> {
        let mut bytes = Vec::from((rows.len() as u32).to_le_bytes());
        let mut text = String::new();
        for (key, value) in rows {
            for field in [key, value] {
                text.push_str(field);
                bytes.extend((text.len() as u32).to_le_bytes());
            }
        }
        bytes.extend(text.as_bytes());
        bytes
    }

    pub fn decode(bytes: &[u8]) -> Option<Block> {
        let (rows, rest) = bytes.split_first_chunk::<NUMBER_BYTES>()?;
        let rows = u32::from_le_bytes(*rows) as usize;
        let (ends, text) = rest.split_at_checked(rows.checked_mul(FIELDS * NUMBER_BYTES)?)?;
        let (numbers, _) = ends.as_chunks::<NUMBER_BYTES>();
        let (pairs, _) = numbers.as_chunks::<FIELDS>();
        let ends = pairs.iter().map(|pair| pair.map(u32::from_le_bytes));
        Some(Block {
            ends: ends.collect(),
            text: str::from_utf8(text).ok()?.to_owned(),
        })
    }

    /// The rows from the first whose key is not less than `key`.
    pub fn rows_from<'a>(
        &'a self,
        key: &str,
    ) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        let mut low = 0;
        let mut high = self.ends.len();
        while low < high {
            let middle = low.midpoint(high);
            if self.row(middle).is_some_and(|(own, _)| own < key) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        (low..self.ends.len()).filter_map(|index| self.row(index))
    }

    fn row(&self, index: usize) -> Option<(&str, &str)> {
        let [_, start] = index
            .checked_sub(1)
            .map_or([0; FIELDS], |before| self.ends[before]);
        let [key_end, value_end] = self.ends[index];
        let key = self.text.get(start as usize..key_end as usize)?;
        let value = self.text.get(key_end as usize..value_end as usize)?;
        Some((key, value))
    }
}
