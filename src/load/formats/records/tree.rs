//! JSON as a tree that keeps the order of members, their places, and whatever damage spared.

use std::borrow::Cow;
use std::ops::Range;

use super::limits::{Excess, MOST_KEY_BYTES, MOST_VALUES};
use crate::load::formats::json::{Cursor, Error, unquote};
use crate::load::source::size_in_words;

/// A search for the next record is costly when it fails, and a file that is all damage fails many.
const MOST_FAILED_SEARCHES: usize = 1000;

pub struct Node<'a> {
    pub span: Range<usize>,
    pub value: Value<'a>,
    /// False for an object or list in which reading stopped.
    pub is_whole: bool,
}

pub enum Value<'a> {
    /// A string's content, or a number or boolean as it is written. Null is empty.
    Text(Cow<'a, str>),
    List(Vec<Node<'a>>),
    Object(Vec<Member<'a>>),
}

pub type Member<'a> = (Cow<'a, str>, Node<'a>);

impl<'a> Node<'a> {
    pub fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// Empty for anything but a list.
    pub fn elements(&self) -> &[Node<'a>] {
        match &self.value {
            Value::List(elements) => elements,
            _ => &[],
        }
    }

    /// Empty for anything but an object.
    pub fn members(&self) -> &[Member<'a>] {
        match &self.value {
            Value::Object(members) => members,
            _ => &[],
        }
    }

    pub fn get(&self, name: &str) -> Option<&Node<'a>> {
        let member = self.members().iter().find(|(own, _)| own == name);
        member.map(|(_, node)| node)
    }

    pub fn is_list(&self) -> bool {
        matches!(self.value, Value::List(_))
    }

    pub fn is_object(&self) -> bool {
        matches!(self.value, Value::Object(_))
    }
}

pub struct Damage {
    pub span: Range<usize>,
    pub cause: String,
}

pub struct Tree<'a> {
    /// Several values in a row, as in NDJSON, count as a list.
    pub root: Node<'a>,
    pub lost_records: Vec<Damage>,
    /// Why nothing after some place was read.
    pub stop: Option<Damage>,
    /// With this, the tree is only the start of the file.
    pub excess: Option<Excess>,
}

pub fn parse(json: &[u8], deepest: usize) -> Tree<'_> {
    let mut parser = Parser {
        json,
        cursor: Cursor::checking_all(json),
        deepest,
        values: 0,
        key_bytes: 0,
        failed_searches: 0,
        lost_records: Vec::new(),
        stop: None,
    };
    let mut values = parser.sequence();
    let root = match values.len() {
        1 => values.remove(0),
        _ => Node {
            span: 0..json.len(),
            value: Value::List(values),
            is_whole: true,
        },
    };
    Tree {
        root,
        excess: parser.is_full().then_some(Excess::Values),
        lost_records: parser.lost_records,
        stop: parser.stop,
    }
}

struct Parser<'a> {
    json: &'a [u8],
    cursor: Cursor<'a>,
    deepest: usize,
    /// How many were begun, damaged ones too.
    values: usize,
    /// Of the keys that lead to the value at the cursor.
    key_bytes: usize,
    failed_searches: usize,
    lost_records: Vec<Damage>,
    stop: Option<Damage>,
}

impl<'a> Parser<'a> {
    fn is_full(&self) -> bool {
        self.values > MOST_VALUES
    }

    fn sequence(&mut self) -> Vec<Node<'a>> {
        /// These may stand between values: a comma, DOS's end of file, and a record separator.
        const FILLERS: &[u8] = b",\x1a\x1e";
        let mut values = Vec::new();
        while !self.is_full()
            && let Ok(byte) = self.cursor.peek()
        {
            if FILLERS.contains(&byte) {
                self.cursor.at += 1;
                continue;
            }
            let start = self.cursor.at;
            values.extend(self.node(0));
            if self.stop.is_none() {
                continue;
            }
            // In NDJSON, the next record starts the next line.
            let rest = &self.json[start..];
            match memchr::memchr(b'\n', rest) {
                Some(end) if byte != b'[' && rest[end + 1..].starts_with(b"{") => {
                    // A record that is never closed has taken in those after it, which are read anew.
                    if self.cursor.at > start + end + "\n{".len() {
                        values.pop_if(|value| value.span.start == start);
                    }
                    self.resume(start..start + end);
                }
                _ => break,
            }
        }
        values
    }

    /// An object or list is returned even if it is damaged, with what came before the damage.
    fn node(&mut self, depth: usize) -> Option<Node<'a>> {
        self.values += 1;
        let first = self.cursor.peek();
        let first = self.or_stop(first)?;
        let start = self.cursor.at;
        let value = match first {
            _ if self.key_bytes > MOST_KEY_BYTES => {
                let most = size_in_words(MOST_KEY_BYTES);
                let cause = format!("the keys of a value are longer than the limit of {most}");
                return self.or_stop(Err(Error::Other(cause)));
            }
            b'{' | b'[' if depth >= self.deepest => {
                let cause = format!("values nest deeper than the limit of {depth} levels");
                return self.or_stop(Err(Error::Other(cause)));
            }
            b'{' => Value::Object(self.members(depth)),
            b'[' => Value::List(self.elements(depth)),
            _ => Value::Text(self.scalar()?),
        };
        Some(Node {
            span: start..self.cursor.at,
            value,
            is_whole: self.stop.is_none(),
        })
    }

    fn scalar(&mut self) -> Option<Cow<'a, str>> {
        /// Python writes a missing number so, though JSON has no such word.
        const NOT_A_NUMBER: &[u8] = b"NaN";
        if self.cursor.rest().starts_with(NOT_A_NUMBER) {
            self.cursor.at += NOT_A_NUMBER.len();
            return Some("".into());
        }
        let raw = self.cursor.text();
        match self.or_stop(raw)? {
            "null" => Some("".into()),
            raw => Some(unquote(raw).unwrap_or(raw.into())),
        }
    }

    fn members(&mut self, depth: usize) -> Vec<Member<'a>> {
        let mut members = Vec::new();
        while self.stop.is_none() && !self.is_full() {
            let name = self.cursor.member(members.len());
            let Some(name) = self.or_stop(name).flatten() else {
                break;
            };
            self.key_bytes += name.len();
            let node = self.node(depth + 1);
            self.key_bytes -= name.len();
            if let Some(node) = node {
                members.push((name, node));
            }
        }
        // Spare room would be most of a tree of small records.
        members.shrink_to_fit();
        members
    }

    fn elements(&mut self, depth: usize) -> Vec<Node<'a>> {
        let mut elements = Vec::new();
        for index in 0.. {
            let has_more = self.cursor.element(index);
            if self.is_full() || self.or_stop(has_more) != Some(true) {
                break;
            }
            let start = self.cursor.at;
            elements.extend(self.node(depth + 1));
            if self.stop.is_some() {
                if self.failed_searches >= MOST_FAILED_SEARCHES {
                    break;
                }
                let Some(len) = damaged_len(&self.json[start..]) else {
                    self.failed_searches += 1;
                    break;
                };
                self.resume(start..start + len);
            }
        }
        elements.shrink_to_fit();
        elements
    }

    fn or_stop<T>(&mut self, result: Result<T, Error>) -> Option<T> {
        if let Err(error) = &result {
            self.stop = Some(Damage {
                span: self.cursor.at..self.cursor.at,
                cause: error.to_string(),
            });
        }
        result.ok()
    }

    /// Gives up one record, and reads on after it.
    fn resume(&mut self, span: Range<usize>) {
        self.cursor.at = span.end;
        if let Some(stop) = self.stop.take() {
            self.lost_records.push(Damage { span, ..stop });
        }
    }
}

/// How far it is from a damaged object to the comma before the next one with the same first key.
/// `None` if that one may be in another list, where it would be given the wrong class or plan.
fn damaged_len(bytes: &[u8]) -> Option<usize> {
    const FARTHEST: usize = 64 << 10;
    let bytes = &bytes[..bytes.len().min(FARTHEST)];
    let key = first_key(bytes)?;
    let mut open_lists = 0_usize;
    for at in memchr::memchr3_iter(b'[', b']', b'{', bytes) {
        match bytes[at] {
            b'[' => open_lists += 1,
            b']' => open_lists = open_lists.checked_sub(1)?,
            _ => {
                let before = bytes[..at].trim_ascii_end();
                if open_lists == 0 && before.ends_with(b",") && first_key(&bytes[at..]) == Some(key)
                {
                    return Some(before.len() - 1);
                }
            }
        }
    }
    None
}

fn first_key(object: &[u8]) -> Option<&[u8]> {
    let inside = object.strip_prefix(b"{")?.trim_ascii_start();
    let key = inside.strip_prefix(b"\"")?;
    Some(&key[..memchr::memchr(b'"', key)?])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_that_is_never_closed_keeps_none_of_those_after_it() {
        let json = "{\"drugs\":[\n".repeat(50) + "{\"a\":1}\n{\"a\":2}\n";
        let tree = parse(json.as_bytes(), 64);
        assert_eq!(tree.lost_records.len(), 50);
        assert_eq!(tree.root.elements().len(), 2);
    }
}
