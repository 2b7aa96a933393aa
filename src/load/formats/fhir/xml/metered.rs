//! Counts lines, and refuses to read past the size of one record.

use std::io::{self, BufRead, BufReader, Read};

use crate::load::source::size_in_words;

pub struct Metered<R> {
    inner: BufReader<R>,
    pub line: u32,
    pub offset: u64,
    /// The offset of the record that is being read.
    pub record_start: u64,
    record_bytes: usize,
}

impl<R: Read> Metered<R> {
    pub fn new(text: R, record_bytes: usize) -> Metered<R> {
        Metered {
            inner: BufReader::new(text),
            line: 1,
            offset: 0,
            record_start: 0,
            record_bytes,
        }
    }
}

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(buffer)?;
        self.consume(read);
        Ok(read)
    }
}

impl<R: Read> BufRead for Metered<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.offset > self.record_start + self.record_bytes as u64 {
            let most = size_in_words(self.record_bytes);
            return Err(io::Error::other(format!(
                "a record is larger than the limit of {most}"
            )));
        }
        self.inner.fill_buf()
    }

    fn consume(&mut self, len: usize) {
        self.line = self
            .line
            .saturating_add(memchr::memchr_iter(b'\n', &self.inner.buffer()[..len]).count() as u32);
        self.offset += len as u64;
        self.inner.consume(len);
    }
}
