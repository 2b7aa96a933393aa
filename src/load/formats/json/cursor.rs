//! Steps through JSON without building it.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use serde::de::IgnoredAny;

use super::compact;

/// Steps through the punctuation of objects and arrays, and only checks each value.
/// A reader can then take a value as raw text, and need not parse one that it has seen before.
pub struct Cursor<'a> {
    bytes: &'a [u8],
    /// The same bytes, when they are known to be text.
    checked: &'a str,
    pub at: usize,
}

/// A member's name and the raw text of its value.
pub type Member<'a> = (Cow<'a, str>, &'a str);

#[derive(Debug)]
pub enum Error {
    /// More input might complete it.
    Cut,
    Invalid(String),
    /// Good JSON that is no record.
    Other(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Cut => f.write_str("the record is cut short"),
            Error::Invalid(cause) => write!(f, "not valid JSON: {cause}"),
            Error::Other(cause) => f.write_str(cause),
        }
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Error {
        let message = error.to_string();
        // serde_json counts lines from the start of the value, which would mislead.
        match message.split(" at line ").next().unwrap_or_default() {
            _ if error.is_eof() => Error::Cut,
            "recursion limit exceeded" => {
                Error::Other("the record nests deeper than the limit of 128 levels".into())
            }
            cause if cause.starts_with("control character") => {
                Error::Invalid("a string breaks off".into())
            }
            cause => Error::Invalid(cause.to_owned()),
        }
    }
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Cursor<'a> {
        Cursor {
            bytes,
            checked: "",
            at: 0,
        }
    }

    /// For bytes that will all be read: to check them as text at once is quicker than piece by piece.
    pub fn checking_all(bytes: &'a [u8]) -> Cursor<'a> {
        Cursor {
            bytes,
            checked: simdutf8::basic::from_utf8(bytes).unwrap_or_default(),
            at: 0,
        }
    }

    #[inline]
    fn text_of(&self, range: Range<usize>) -> Result<&'a str, Error> {
        match self.checked.get(range.clone()) {
            Some(text) => Ok(text),
            None => std::str::from_utf8(&self.bytes[range])
                .map_err(|error| Error::Invalid(error.to_string())),
        }
    }

    /// The next byte that is not white space.
    #[inline]
    pub fn peek(&mut self) -> Result<u8, Error> {
        loop {
            match self.bytes.get(self.at) {
                Some(b' ' | b'\n' | b'\r' | b'\t') => self.at += 1,
                Some(byte) => return Ok(*byte),
                None => return Err(Error::Cut),
            }
        }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    #[inline]
    pub fn expect(&mut self, byte: u8) -> Result<(), Error> {
        if self.peek()? != byte {
            return Err(Error::Invalid(format!("expected `{}`", byte as char)));
        }
        self.at += 1;
        Ok(())
    }

    /// Steps over the `{` or `,` before a member and returns its name, or over the closing `}`.
    /// `index` counts the members read so far.
    #[inline(always)]
    pub fn member(&mut self, index: usize) -> Result<Option<Cow<'a, str>>, Error> {
        let start = self.at + 1;
        if self.bytes.get(self.at) == Some(if index == 0 { &b'{' } else { &b',' })
            && let Some(end) = compact::plain_string_end(self.bytes, start)
            && let Some([b':', b'!'..=b'~']) = self.bytes.get(end..end + 2)
            && let Ok(name) = self.text_of(start + 1..end - 1)
        {
            self.at = end + 1;
            return Ok(Some(name.into()));
        }
        self.spaced_member(index)
    }

    fn spaced_member(&mut self, index: usize) -> Result<Option<Cow<'a, str>>, Error> {
        if !self.step(index, b'{', b'}')? {
            return Ok(None);
        }
        let name = if self.peek()? == b'"' {
            unquote(self.text()?)
        } else {
            None
        };
        let name = name.ok_or_else(|| Error::Invalid("expected a member's name".into()))?;
        self.expect(b':')?;
        self.peek()?;
        Ok(Some(name))
    }

    /// Steps over the `[` or `,` before an element, or over the closing `]`.
    #[inline(always)]
    pub fn element(&mut self, index: usize) -> Result<bool, Error> {
        if index > 0 && self.rest().starts_with(b",{") {
            self.at += 1;
            return Ok(true);
        }
        self.step(index, b'[', b']')
    }

    fn step(&mut self, index: usize, open: u8, close: u8) -> Result<bool, Error> {
        if index == 0 {
            self.expect(open)?;
        }
        if self.peek()? == close {
            self.at += 1;
            return Ok(false);
        }
        if index > 0 {
            self.expect(b',')?;
        }
        self.peek().map(|_| true)
    }

    /// Checks the next value and returns its bytes.
    pub fn skip(&mut self) -> Result<&'a [u8], Error> {
        self.peek()?;
        let rest = self.rest();
        let len = match compact::value_len(rest) {
            Some(len) => len,
            None => {
                let mut values =
                    serde_json::Deserializer::from_slice(rest).into_iter::<IgnoredAny>();
                values.next().ok_or(Error::Cut)??;
                values.byte_offset()
            }
        };
        self.at += len;
        Ok(&rest[..len])
    }

    /// Checks the next value and returns its raw text.
    pub fn text(&mut self) -> Result<&'a str, Error> {
        let len = self.skip()?.len();
        self.text_of(self.at - len..self.at)
    }

    /// Like `text`, for an object or list that is usually the same as `last`, which it replaces.
    pub fn text_like(&mut self, last: &mut String) -> Result<&'a str, Error> {
        if last.ends_with(['}', ']']) && self.rest().starts_with(last.as_bytes()) {
            self.at += last.len();
            return self.text_of(self.at - last.len()..self.at);
        }
        self.text().inspect(|text| (*text).clone_into(last))
    }
}

/// The content of a raw JSON string. `None` for any other value.
pub fn unquote(raw: &str) -> Option<Cow<'_, str>> {
    let inner = raw.strip_prefix('"')?.strip_suffix('"')?;
    if memchr::memchr(b'\\', inner.as_bytes()).is_some() {
        serde_json::from_str(raw).ok().map(Cow::Owned)
    } else {
        Some(inner.into())
    }
}
