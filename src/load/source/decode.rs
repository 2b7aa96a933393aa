//! Any of the encodings and line ends that payers use, as UTF-8 with line feeds.

use std::io::{self, Cursor, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::code_page::ScriptDetector;

/// No byte-order mark or UTF-8 character is longer.
const LONGEST_CHARACTER: usize = 4;

/// Enough of a text to see its first line, and the header of a table.
pub const LINES_HEAD_BYTES: usize = 64 << 10;

pub struct Decoder<'a> {
    inner: Box<dyn Read + 'a>,
    encoding: &'static Encoding,
    /// Decoded and not yet handed out, from `ready_at` on.
    ready: Vec<u8>,
    ready_at: usize,
    /// The start of a character whose end has not been read.
    partial: Vec<u8>,
    /// Met while looking ahead, and due once the bytes before it are read.
    error: Option<io::Error>,
    returns_end_lines: bool,
    detector: ScriptDetector,
}

impl<'a> Decoder<'a> {
    pub fn new(reader: &'a mut dyn Read) -> Decoder<'a> {
        let mut head = Vec::new();
        let error = reader
            .take(LONGEST_CHARACTER as u64)
            .read_to_end(&mut head)
            .err();
        let (encoding, mark) = Encoding::for_bom(&head).unwrap_or(match head[..] {
            // With no mark, UTF-16 shows as ASCII with a zero beside each byte.
            [1..=127, 0, 1..=127, 0] => (UTF_16LE, 0),
            [0, 1..=127, 0, 1..=127] => (UTF_16BE, 0),
            _ => (UTF_8, 0),
        });
        let bytes = Cursor::new(head.split_off(mark)).chain(reader);
        let inner: Box<dyn Read> = if encoding == UTF_8 {
            Box::new(bytes)
        } else {
            Box::new(
                DecodeReaderBytesBuilder::new()
                    .encoding(Some(encoding))
                    .build(bytes),
            )
        };
        Decoder {
            inner,
            encoding,
            ready: Vec::new(),
            ready_at: 0,
            partial: Vec::new(),
            error,
            returns_end_lines: false,
            detector: ScriptDetector::default(),
        }
    }

    /// The encoding of what has been read so far, unless it is UTF-8.
    pub fn other_encoding(&self) -> Option<&'static str> {
        (self.encoding != UTF_8).then(|| self.encoding.name())
    }

    /// Whether what has been read so far seems to be in a code page that is not Windows-1252.
    pub fn is_garbled(&self) -> bool {
        self.detector.has_seen_other_script()
    }

    /// The start of the text, at least `len` bytes if there are that many. Call it before reading.
    pub fn head(&mut self, len: usize) -> io::Result<&[u8]> {
        while self.ready.len() < len && self.error.is_none() {
            let mut bytes = std::mem::take(&mut self.partial);
            let wanted = (len - self.ready.len()).max(LONGEST_CHARACTER) as u64;
            let read = self.inner.by_ref().take(wanted).read_to_end(&mut bytes);
            self.decode(&bytes, matches!(read, Ok(0)));
            match read {
                Ok(0) => break,
                Ok(_) => {}
                Err(error) => self.error = Some(error),
            }
        }
        if self.ready.contains(&b'\r') && !self.ready.windows(2).any(|pair| pair == b"\r\n") {
            self.returns_end_lines = true;
            returns_to_feeds(&mut self.ready);
        }
        match self.error.take_if(|_| self.ready.is_empty()) {
            Some(error) => Err(error),
            None => Ok(&self.ready),
        }
    }

    /// The first line that is not blank. Like `head`, it leaves the text unread.
    pub fn first_line(&mut self) -> io::Result<String> {
        let head = self.head(LINES_HEAD_BYTES)?.trim_ascii_start();
        let end = memchr::memchr(b'\n', head).unwrap_or(head.len());
        Ok(String::from_utf8_lossy(&head[..end]).into_owned())
    }

    /// Why the text ends early, if looking ahead has shown that it does.
    pub fn take_error(&mut self) -> Option<io::Error> {
        self.error.take()
    }

    /// A byte that is not UTF-8 is Windows-1252. Deciding byte by byte needs no second pass,
    /// however late in the file the first accent comes.
    fn decode(&mut self, bytes: &[u8], is_last: bool) {
        let mut chunks = bytes.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            self.ready.extend(chunk.valid().as_bytes());
            self.detector.note_valid(chunk.valid());
            if chunks.peek().is_none() && !is_last {
                self.partial = chunk.invalid().to_vec();
            } else if !chunk.invalid().is_empty() {
                self.encoding = WINDOWS_1252;
                let (guessed, _) = WINDOWS_1252.decode_without_bom_handling(chunk.invalid());
                self.detector.note_guessed(&guessed);
                self.ready.extend(guessed.as_bytes());
            }
        }
    }

    fn read_decoded(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready_at == self.ready.len() {
            if let Some(error) = self.error.take() {
                return Err(error);
            }
            let read = self.inner.read(buffer)?;
            if self.partial.is_empty() && Encoding::utf8_valid_up_to(&buffer[..read]) == read {
                return Ok(read);
            }
            let mut bytes = std::mem::take(&mut self.partial);
            bytes.extend(&buffer[..read]);
            self.ready.clear();
            self.ready_at = 0;
            self.decode(&bytes, read == 0);
        }
        let read = (&self.ready[self.ready_at..]).read(buffer)?;
        self.ready_at += read;
        Ok(read)
    }
}

impl Read for Decoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = if buffer.is_empty() {
            0
        } else {
            self.read_decoded(buffer)?
        };
        if self.returns_end_lines {
            returns_to_feeds(&mut buffer[..read]);
        }
        Ok(read)
    }
}

fn returns_to_feeds(bytes: &mut [u8]) {
    for byte in bytes {
        if *byte == b'\r' {
            *byte = b'\n';
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_survive_any_split_between_reads() {
        let bytes = ["é™".as_bytes(), b" caf\xe9 \x99", "😀".as_bytes(), b"\xe9"].concat();
        for size in 1..8 {
            let mut source = bytes.as_slice();
            let mut decoder = Decoder::new(&mut source);
            decoder.head(size).unwrap();
            let mut text = Vec::new();
            let mut buffer = vec![0; size];
            while let read @ 1.. = decoder.read(&mut buffer).unwrap() {
                text.extend(&buffer[..read]);
            }
            assert_eq!(String::from_utf8(text).unwrap(), "é™ café ™😀é");
        }
    }
}
