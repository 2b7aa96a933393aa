//! A moving view of a file, which hands over its buffer as it moves on.

use std::io::{self, Read};

use crate::load::formats::json::{Batch, FileInfo, Item, Role, Sink};
use crate::model::{FileId, Origin};

/// Small enough that a buffer and a reader's tables fit in one core's cache together.
const CHUNK: usize = 128 << 10;

/// The part of a file that is in memory. Records are marked in place, and the whole buffer
/// goes to a reading thread when the window moves on.
pub struct Window<'a> {
    reader: &'a mut dyn Read,
    sink: &'a mut dyn Sink,
    file: FileInfo,
    buffer: Vec<u8>,
    filled: usize,
    at: usize,
    /// The offset in the file of the buffer's first byte.
    base: u64,
    line: u32,
    line_start: u64,
    items: Vec<Item>,
    ended: bool,
    error: Option<io::Error>,
}

impl<'a> Window<'a> {
    pub fn new(reader: &'a mut dyn Read, file: FileInfo, sink: &'a mut dyn Sink) -> Window<'a> {
        Window {
            reader,
            sink,
            file,
            buffer: Vec::new(),
            filled: 0,
            at: 0,
            base: 0,
            line: 1,
            line_start: 0,
            items: Vec::new(),
            ended: false,
            error: None,
        }
    }

    pub fn rest(&self) -> &[u8] {
        &self.buffer[self.at..self.filled]
    }

    pub fn file(&self) -> FileId {
        self.file.id
    }

    pub fn has_ended(&self) -> bool {
        self.ended
    }

    pub fn origin(&self, len: usize) -> Origin {
        Origin {
            file: self.file.id,
            line: self.line,
            offset: self.base + self.at as u64,
            len: len as u32,
        }
    }

    pub fn column(&self) -> u64 {
        self.base + self.at as u64 - self.line_start
    }

    pub fn advance(&mut self, len: usize) {
        let passed = &self.rest()[..len];
        if let Some(last) = memchr::memrchr(b'\n', passed) {
            self.line = self
                .line
                .saturating_add(memchr::memchr_iter(b'\n', passed).count() as u32);
            self.line_start = self.base + (self.at + last + 1) as u64;
        }
        self.at += len;
    }

    /// Marks the next `len` bytes for reading, and steps over them.
    pub fn take(&mut self, len: usize, role: Role) {
        self.mark(len, role);
        self.advance(len);
    }

    /// Like `take`, for bytes that are known to hold no line end.
    pub fn take_line(&mut self, len: usize, role: Role) {
        self.mark(len, role);
        self.at += len;
    }

    fn mark(&mut self, len: usize, role: Role) {
        self.items.push(Item {
            range: self.at..self.at + len,
            origin: self.origin(len),
            role,
        });
    }

    /// Reads on, keeping the unread bytes. False when there is no more.
    pub fn refill(&mut self) -> bool {
        if self.ended {
            return false;
        }
        let kept = self.rest().len();
        let mut next = self.sink.spare_buffer();
        next.resize(CHUNK.max(kept * 2), 0);
        next[..kept].copy_from_slice(self.rest());
        self.hand_over(next);
        self.base += self.at as u64;
        self.at = 0;
        self.filled = kept;
        while self.filled < self.buffer.len() && !self.ended {
            match self.reader.read(&mut self.buffer[self.filled..]) {
                Ok(0) => self.ended = true,
                Ok(read) => self.filled += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => {
                    self.ended = true;
                    self.error = Some(error);
                }
            }
        }
        self.filled > kept
    }

    fn hand_over(&mut self, next: Vec<u8>) {
        let bytes = std::mem::replace(&mut self.buffer, next);
        if !self.items.is_empty() {
            self.sink.send(Batch {
                file: self.file.clone(),
                bytes,
                items: std::mem::take(&mut self.items),
            });
        }
    }

    /// Sends the last records, and says why the file ended if it ended early.
    pub fn finish(mut self) -> io::Result<()> {
        self.hand_over(Vec::new());
        self.error.map_or(Ok(()), Err)
    }
}
