//! Turns FHIR XML into the JSON of the same resources, one entry at a time.

mod metered;
mod tree;
mod types;

use std::io::{self, Read};

use quick_xml::Reader;
use quick_xml::events::Event;

use crate::load::formats::file_reader::{Claim, FileReader, OpenFile};
use crate::load::formats::trouble::Trouble;
use crate::load::source::{Content, Found, Limits};
use crate::model::text::thousands;
use crate::model::{FileId, Origin};
use metered::Metered;
use tree::Tree;

/// XML wraps each resource in one more element than JSON does.
const XML_LEVELS_PER_JSON_LEVEL: usize = 2;

pub struct XmlReader;

impl FileReader for XmlReader {
    fn read(&mut self, found: &mut Found, file: &mut OpenFile) -> Result<Claim, Trouble> {
        let Found::Text(Content::Xml, text) = found else {
            return Ok(Claim::NotMine);
        };
        let mut tree = Tree::new(file.info(), file.sink, &mut file.gathered.draft);
        let outcome = read_elements(*text, file.id, file.limits, &mut tree);
        tree.finish(outcome.as_ref().err());
        outcome?;
        file.expect_utf_8(text);
        Ok(Claim::Read)
    }
}

fn read_elements(
    text: &mut dyn Read,
    file: FileId,
    limits: Limits,
    tree: &mut Tree,
) -> io::Result<()> {
    let mut reader = Reader::from_reader(Metered::new(text, limits.record_bytes));
    let config = reader.config_mut();
    // A wrong end tag loses one record, and must not end the file.
    config.check_end_names = false;
    config.allow_unmatched_ends = true;
    config.expand_empty_elements = true;
    let mut buffer = Vec::new();
    loop {
        let source = reader.get_mut();
        let here = Origin {
            file,
            line: source.line,
            offset: source.offset,
            len: 0,
        };
        source.record_start = tree.record_start().unwrap_or(here.offset);
        buffer.clear();
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(tag)) => {
                require_room(tree, limits)?;
                tree.start(&tag, here);
            }
            Ok(Event::End(tag)) => tree.end(tag.local_name().as_ref(), reader.get_ref().offset),
            Ok(Event::Eof) if tree.depth() == 0 => return Ok(()),
            Ok(Event::Eof) => return Err(io::Error::other("the XML is cut short")),
            Ok(_) => {}
            Err(quick_xml::Error::IllFormed(cause)) => tree.damage = Some(cause.to_string()),
            Err(quick_xml::Error::Io(error)) => {
                return Err(io::Error::other(format!("line {}: {error}", here.line)));
            }
            Err(error) => return Err(io::Error::other(format!("line {}: {error}", here.line))),
        }
    }
}

/// Fails if one more element would pass a limit.
fn require_room(tree: &Tree, limits: Limits) -> io::Result<()> {
    let most_depth = XML_LEVELS_PER_JSON_LEVEL * limits.nesting;
    let cause = if tree.depth() >= most_depth {
        format!("elements nest deeper than the limit of {most_depth} levels")
    } else if tree.elements >= limits.record_values {
        let most = thousands(limits.record_values);
        format!("a record has more than the limit of {most} values")
    } else {
        return Ok(());
    };
    Err(io::Error::other(cause))
}
