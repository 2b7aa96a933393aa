//! The members of a tar, as streams. A member's name is only ever a label.

use std::io::{self, Read};

use super::archive::Visit;

pub const HEADER_BYTES: usize = 512;
const MAGIC_AT: usize = 257;
/// As POSIX and GNU write it.
const MAGICS: [&[u8]; 2] = [b"ustar\0", b"ustar  \0"];

pub fn is_header(head: &[u8]) -> bool {
    let field = head.get(MAGIC_AT..).unwrap_or_default();
    MAGICS.iter().any(|magic| field.starts_with(magic))
}

pub fn each_member(reader: &mut dyn Read, visit: Visit) -> io::Result<()> {
    let mut archive = tar::Archive::new(reader);
    for (index, member) in archive.entries()?.enumerate() {
        let member = member?;
        let kind = member.header().entry_type();
        if kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse() {
            let name = String::from_utf8_lossy(&member.path_bytes()).into_owned();
            let mut content = Promised {
                left: member.size(),
                inner: member,
            };
            visit(index, &name, Ok(&mut content));
        }
    }
    // A whole tar ends in two empty blocks, of which only the first has been read. Reading on
    // also lets a gzip around it check its sum.
    match io::copy(archive.into_inner(), &mut io::sink())? {
        0 => Err(cut_short()),
        _ => Ok(()),
    }
}

fn cut_short() -> io::Error {
    io::Error::other("the tar is cut short; what came before the cut was read")
}

/// Fails if a member is shorter than its header says, so that half a row is not taken for a row.
struct Promised<R> {
    inner: R,
    left: u64,
}

impl<R: Read> Read for Promised<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.inner.read(buffer)?;
        if read == 0 && self.left > 0 && !buffer.is_empty() {
            return Err(cut_short());
        }
        self.left = self.left.saturating_sub(read as u64);
        Ok(read)
    }
}
