//! Turns offsets into lines.

use std::ops::Range;

use crate::model::{FileId, Origin};

/// Lines are counted by the block, since a list of all their ends can be eight times the file.
const BLOCK_BYTES: usize = 1 << 10;

pub struct Places<'a> {
    file: FileId,
    json: &'a [u8],
    /// The line on which each block starts.
    first_lines: Vec<usize>,
}

impl<'a> Places<'a> {
    pub fn of(json: &'a [u8], file: FileId) -> Places<'a> {
        let mut line = 1;
        let mut first_lines = vec![line];
        for block in json.chunks(BLOCK_BYTES) {
            line += line_ends(block);
            first_lines.push(line);
        }
        Places {
            file,
            json,
            first_lines,
        }
    }

    pub fn origin(&self, span: &Range<usize>) -> Origin {
        let start = span.start.min(self.json.len());
        let block = start / BLOCK_BYTES;
        let line = self.first_lines[block] + line_ends(&self.json[block * BLOCK_BYTES..start]);
        Origin {
            file: self.file,
            line: line as u32,
            offset: span.start as u64,
            len: span.len() as u32,
        }
    }
}

fn line_ends(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', bytes).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_counted_across_blocks() {
        let json = "123\n".repeat(BLOCK_BYTES);
        let places = Places::of(json.as_bytes(), FileId::at(0));
        for at in 0..=json.len() {
            assert_eq!(places.origin(&(at..at)).line as usize, at / 4 + 1);
        }
    }
}
