//! Lines with their places, for the formats that have no quoting.

use std::io::{self, Read};

use crate::model::{FileId, Origin};

/// Far longer than any row of a Part D table or of RxNorm.
pub const LONGEST_LINE: usize = 1 << 20;
const BUFFER_BYTES: usize = 64 << 10;
/// DOS ends a file with this.
const END_OF_FILE: char = '\u{1a}';

/// Calls `visit` with each line that is not blank.
pub fn each_line(
    text: &mut dyn Read,
    file: FileId,
    mut visit: impl FnMut(&str, Origin),
) -> io::Result<()> {
    let mut buffer = vec![0; BUFFER_BYTES];
    let mut filled = 0;
    let mut origin = Origin::start_of(file);
    loop {
        let read = match text.read(&mut buffer[filled..]) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            read => read?,
        };
        let whole = match memchr::memrchr(b'\n', &buffer[filled..filled + read]) {
            Some(last) => filled + last + 1,
            None if read == 0 => filled,
            None => 0,
        };
        filled += read;
        // Checking many lines at once is much quicker than checking each.
        let mut lines = str::from_utf8(&buffer[..whole]).map_err(io::Error::other)?;
        while !lines.is_empty() {
            let len = memchr::memchr(b'\n', lines.as_bytes()).map_or(lines.len(), |at| at + 1);
            let content = lines[..len].trim_end_matches(['\r', '\n', END_OF_FILE]);
            if !content.trim_start().is_empty() {
                let len = content.len() as u32;
                visit(content, Origin { len, ..origin });
            }
            origin.line = origin.line.saturating_add(1);
            origin.offset += len as u64;
            lines = &lines[len..];
        }
        if read == 0 {
            return Ok(());
        }
        if whole > 0 {
            buffer.copy_within(whole..filled, 0);
            filled -= whole;
        }
        if filled == LONGEST_LINE {
            return Err(io::Error::other(format!(
                "line {} is longer than the limit of 1 MiB; download the file again",
                origin.line
            )));
        } else if filled == buffer.len() {
            buffer.resize(LONGEST_LINE, 0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines_of(text: &str) -> io::Result<Vec<(usize, u32, u64)>> {
        let mut lines = Vec::new();
        each_line(&mut text.as_bytes(), FileId::at(0), |line, origin| {
            lines.push((line.len(), origin.line, origin.offset));
        })?;
        Ok(lines)
    }

    #[test]
    fn lines_keep_their_places_across_buffers_up_to_the_limit() {
        let long = "é".repeat(BUFFER_BYTES);
        let lines = lines_of(&format!("a\r\n \n{long}\nbc\u{1a}")).unwrap();
        let last = long.len() as u64 + 6;
        assert_eq!(lines, [(1, 1, 0), (long.len(), 3, 5), (2, 4, last)]);
        let error = lines_of(&format!("a\n{}\n", "x".repeat(LONGEST_LINE))).unwrap_err();
        assert!(error.to_string().starts_with("line 2 is longer"));
    }
}
