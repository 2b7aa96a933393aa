//! Tells a Bundle from a record early, so that its entries can be streamed.

use serde_json::{Map, Value};

use crate::load::draft::Page;
use crate::load::formats::json::value::{each, text};
use crate::load::formats::json::{Cursor, Error, Role};
use crate::model::Origin;

/// A stretch of JSON without these bytes starts no Bundle's entries.
pub const ENTRY_LIST: &[u8] = b"\"entry\"";

pub enum Shape {
    /// The cursor is past the whole object.
    Record,
    /// The cursor is past the `[` of the entries.
    Bundle(Opening),
}

/// What a Bundle said before its entries.
#[derive(Clone, Default)]
pub struct Opening {
    members: Map<String, Value>,
    /// The Bundle is itself the resource of an entry, which must be closed too.
    is_nested: bool,
}

pub fn opens_entry(first_name: &[u8]) -> bool {
    matches!(
        first_name,
        b"fullUrl" | b"resource" | b"search" | b"request"
    )
}

pub fn probe(cursor: &mut Cursor, role: Role) -> Result<Shape, Error> {
    if role == Role::Record {
        return probe_resource(cursor);
    }
    for index in 0.. {
        match cursor.member(index)?.as_deref() {
            Some("resource") if cursor.peek()? == b'{' => {
                if let Shape::Bundle(opening) = probe_resource(cursor)? {
                    return Ok(Shape::Bundle(Opening {
                        is_nested: true,
                        ..opening
                    }));
                }
            }
            Some(_) => {
                cursor.skip()?;
            }
            None => break,
        }
    }
    Ok(Shape::Record)
}

fn probe_resource(cursor: &mut Cursor) -> Result<Shape, Error> {
    let mut opening = Opening::default();
    let mut kind = None;
    for index in 0.. {
        let Some(name) = cursor.member(index)? else {
            break;
        };
        match &*name {
            "resourceType" => kind = Some(cursor.skip()?),
            "entry" if cursor.peek()? == b'[' && is_bundle(kind, cursor.rest())? => {
                cursor.expect(b'[')?;
                return Ok(Shape::Bundle(opening));
            }
            _ => opening.read_member(&name, cursor)?,
        }
    }
    Ok(Shape::Record)
}

/// `kind` is the raw resourceType, if that came before the entries.
fn is_bundle(kind: Option<&[u8]>, entries: &[u8]) -> Result<bool, Error> {
    match kind {
        Some(kind) => Ok(kind == b"\"Bundle\""),
        None => holds_resources(entries),
    }
}

/// A List has entries too, and its type may come last.
pub fn holds_resources(entries: &[u8]) -> Result<bool, Error> {
    let mut cursor = Cursor::new(entries);
    if !cursor.element(0)? || cursor.peek()? != b'{' {
        return Ok(false);
    }
    for index in 0.. {
        match cursor.member(index)? {
            Some(name) if opens_entry(name.as_bytes()) => return Ok(true),
            Some(_) => {
                cursor.skip()?;
            }
            None => break,
        }
    }
    Ok(false)
}

impl Opening {
    fn read_member(&mut self, name: &str, cursor: &mut Cursor) -> Result<(), Error> {
        let raw = cursor.skip()?;
        if name == "link" || name == "total" {
            self.members
                .insert(name.to_owned(), serde_json::from_slice(raw)?);
        }
        Ok(())
    }

    /// Reads from the `]` of the entries to the end of the Bundle, and returns what it says of itself.
    pub fn close(&self, cursor: &mut Cursor) -> Result<Value, Error> {
        let mut whole = self.clone();
        cursor.expect(b']')?;
        while let Some(name) = cursor.member(1)? {
            whole.read_member(&name, cursor)?;
        }
        while self.is_nested && cursor.member(1)?.is_some() {
            cursor.skip()?;
        }
        Ok(Value::Object(whole.members))
    }
}

/// `None` for a Bundle that says nothing of other pages.
pub fn page(bundle: &Value, origin: Origin) -> Option<Page> {
    let link = |relation: &str| {
        each(&bundle["link"])
            .iter()
            .find(|it| it["relation"] == relation)
            .and_then(|it| text(&it["url"]))
    };
    let total = bundle["total"].as_u64().map(|total| total as usize);
    let address = link("self");
    let next = link("next");
    let previous = link("previous").or_else(|| link("prev"));
    (address.is_some() || next.is_some() || previous.is_some() || total.is_some()).then_some(Page {
        origin,
        address,
        next,
        previous,
        total,
    })
}
