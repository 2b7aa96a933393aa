//! Lines with their places, for the formats that have no quoting.

use std::io::{self, BufRead, BufReader, Read};

use crate::model::{FileId, Origin};

/// Far longer than any row of a Part D table or of RxNorm.
const LONGEST_LINE: u64 = 1 << 20;
const BUFFER_BYTES: usize = 64 << 10;
/// DOS ends a file with this.
const END_OF_FILE: char = '\u{1a}';

/// Calls `visit` with each line that is not blank.
pub fn each_line(
    text: &mut dyn Read,
    file: FileId,
    mut visit: impl FnMut(&str, Origin),
) -> io::Result<()> {
    let mut reader = BufReader::with_capacity(BUFFER_BYTES, text);
    let mut line = String::new();
    let mut origin = Origin::start_of(file);
    loop {
        line.clear();
        match reader.by_ref().take(LONGEST_LINE).read_line(&mut line)? as u64 {
            0 => return Ok(()),
            LONGEST_LINE => {
                return Err(io::Error::other(format!(
                    "line {} is longer than the limit of 1 MiB",
                    origin.line
                )));
            }
            _ => {}
        }
        let content = line.trim_end_matches(['\r', '\n', END_OF_FILE]);
        if !content.trim_start().is_empty() {
            visit(
                content,
                Origin {
                    len: content.len() as u32,
                    ..origin
                },
            );
        }
        origin.line = origin.line.saturating_add(1);
        origin.offset += line.len() as u64;
    }
}
