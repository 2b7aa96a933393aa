//! The text that one listing shares with the next. An export is written by one program, so its
//! listings differ only in a few places, and comparing the rest is far quicker than parsing it.

use crate::load::formats::fhir::guide;
use crate::load::formats::fhir::known::KnownExtensions;
use crate::load::formats::json::{Cursor, Error};

/// How a plain reference to a drug starts, up to the drug's id.
pub const SUBJECT_START: &str = r#"{"reference":"MedicationKnowledge/"#;

pub struct Pattern {
    /// Each blank, after the text that comes before it.
    parts: Vec<(Box<[u8]>, Blank)>,
    end: Box<[u8]>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Blank {
    Id,
    LastUpdated,
    Extensions,
    DrugId,
    /// A value that is only checked to be JSON, such as the narrative.
    Unread,
}

/// What stood in the blanks, but for the extensions.
#[derive(Default)]
pub struct Filled<'a> {
    pub id: &'a str,
    pub last_updated: &'a [u8],
    pub drug_id: &'a [u8],
}

/// Where a blank starts and ends in the listing that a pattern is made from.
type Place = (usize, usize, Blank);

impl Pattern {
    /// `None` for a record that is not one plain listing.
    pub fn of(record: &[u8]) -> Option<Pattern> {
        let places = places_in(record).ok()??;
        let stands_once = |blank| places.iter().filter(|it| it.2 == blank).count() == 1;
        let needed = [
            Blank::Id,
            Blank::LastUpdated,
            Blank::Extensions,
            Blank::DrugId,
        ];
        if !needed.into_iter().all(stands_once) {
            return None;
        }
        let mut parts = Vec::new();
        let mut at = 0;
        for (start, end, blank) in places {
            parts.push((record.get(at..start)?.into(), blank));
            at = end;
        }
        let end = record[at..].into();
        Some(Pattern { parts, end })
    }

    /// `None` for a record that differs anywhere else. Its extensions go in `extensions`.
    pub fn fill<'a>(
        &self,
        record: &'a [u8],
        known: &mut KnownExtensions,
        extensions: &mut Vec<usize>,
    ) -> Option<Filled<'a>> {
        let mut cursor = Cursor::new(record);
        let mut filled = Filled::default();
        extensions.clear();
        for (before, blank) in &self.parts {
            if !cursor.rest().starts_with(before) {
                return None;
            }
            cursor.at += before.len();
            match blank {
                Blank::Id => filled.id = str::from_utf8(id(&mut cursor)?).ok()?,
                Blank::DrugId => filled.drug_id = id(&mut cursor)?,
                Blank::LastUpdated => filled.last_updated = up_to_quote(&mut cursor)?,
                Blank::Extensions => known.read_list(&mut cursor, extensions).ok()?,
                Blank::Unread => _ = cursor.skip().ok()?,
            }
        }
        (*cursor.rest() == *self.end).then_some(filled)
    }
}

/// The pattern's next text starts with the closing quote, so it does not match after part of a string.
fn id<'a>(cursor: &mut Cursor<'a>) -> Option<&'a [u8]> {
    let id = guide::leading_id(cursor.rest())?;
    cursor.at += id.len();
    Some(id)
}

/// The text may hold an escape, but then it is no valid time.
fn up_to_quote<'a>(cursor: &mut Cursor<'a>) -> Option<&'a [u8]> {
    let rest = cursor.rest();
    let len = memchr::memchr(b'"', rest)?;
    cursor.at += len;
    Some(&rest[..len])
}

fn places_in(record: &[u8]) -> Result<Option<Vec<Place>>, Error> {
    let mut cursor = Cursor::new(record);
    let mut places = Vec::new();
    let mut is_basic = false;
    for index in 0.. {
        let Some(name) = cursor.member(index)? else {
            break;
        };
        if name == "meta" && cursor.peek()? == b'{' {
            add_places_in_meta(&mut cursor, &mut places)?;
            continue;
        }
        let start = cursor.at;
        let value = cursor.text()?;
        let end = cursor.at;
        match &*name {
            "resourceType" => is_basic = value == "\"Basic\"",
            "id" if value.starts_with('"') => places.push((start + 1, end - 1, Blank::Id)),
            "extension" if value.starts_with('[') => places.push((start, end, Blank::Extensions)),
            "subject" if value.starts_with(SUBJECT_START) && value.ends_with("\"}") => {
                let id_start = start + SUBJECT_START.len();
                places.push((id_start, end - "\"}".len(), Blank::DrugId));
            }
            "text" | "identifier" | "created" => places.push((start, end, Blank::Unread)),
            "id" | "extension" | "subject" | "contained" => return Ok(None),
            _ => {}
        }
    }
    let is_alone = cursor.rest().is_empty();
    Ok((is_basic && is_alone).then_some(places))
}

fn add_places_in_meta(cursor: &mut Cursor, places: &mut Vec<Place>) -> Result<(), Error> {
    for index in 0.. {
        let Some(name) = cursor.member(index)? else {
            break;
        };
        let start = cursor.at;
        let is_string = cursor.skip()?.starts_with(b"\"");
        match &*name {
            "lastUpdated" if is_string => {
                places.push((start + 1, cursor.at - 1, Blank::LastUpdated));
            }
            "versionId" | "source" => places.push((start, cursor.at, Blank::Unread)),
            _ => {}
        }
    }
    Ok(())
}
