//! Turns FHIR XML into the JSON of the same resources, one entry at a time.

use std::io::{self, BufRead, BufReader, Read};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use serde_json::{Map, Value};

use super::bundle;
use crate::load::draft::Draft;
use crate::load::formats::file_reader::{Claim, FileReader, OpenFile};
use crate::load::formats::json::{Batch, FileInfo, Item, Role, Sink};
use crate::load::formats::rules::UNREADABLE_RECORD;
use crate::load::formats::trouble::Trouble;
use crate::load::source::{Content, Found};
use crate::load::source::{Limits, size_in_words};
use crate::model::text::{excerpt, thousands};
use crate::model::{Gap, Origin};

const BATCH_BYTES: usize = 128 << 10;
/// XML wraps each resource in one more element than JSON does.
const XML_LEVELS_PER_JSON_LEVEL: usize = 2;

pub struct XmlReader;

impl FileReader for XmlReader {
    fn read(&mut self, found: &mut Found, file: &mut OpenFile) -> Result<Claim, Trouble> {
        let Found::Text(Content::Xml, text) = found else {
            return Ok(Claim::NotMine);
        };
        translate(
            *text,
            file.info(),
            file.limits,
            file.sink,
            &mut file.gathered.draft,
        )?;
        file.expect_utf_8(text);
        Ok(Claim::Read)
    }
}

fn translate(
    text: &mut dyn Read,
    file: FileInfo,
    limits: Limits,
    sink: &mut dyn Sink,
    draft: &mut Draft,
) -> io::Result<()> {
    let mut reader = Reader::from_reader(Tracked {
        inner: BufReader::new(text),
        line: 1,
        offset: 0,
        stop_at: 0,
        record_bytes: limits.record_bytes,
    });
    let config = reader.config_mut();
    // A wrong end tag loses one record, and must not end the file.
    config.check_end_names = false;
    config.allow_unmatched_ends = true;
    config.expand_empty_elements = true;
    let batch = Batch {
        file: FileInfo {
            translated: true,
            ..file
        },
        bytes: Vec::new(),
        items: Vec::new(),
    };
    let mut tree = Tree {
        open: Vec::new(),
        damage: None,
        elements: 0,
        batch,
        sink,
        draft,
    };
    let most_depth = XML_LEVELS_PER_JSON_LEVEL * limits.nesting;
    let mut buffer = Vec::new();
    let result = loop {
        let position = reader.get_mut();
        let here = Origin {
            file: tree.batch.file.id,
            line: position.line,
            offset: position.offset,
            len: 0,
        };
        position.stop_at = tree
            .record()
            .map_or(here.offset, |record| record.origin.offset)
            + limits.record_bytes as u64;
        buffer.clear();
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(_)) if tree.open.len() >= most_depth => {
                break Err(io::Error::other(format!(
                    "elements nest deeper than the limit of {} levels",
                    most_depth
                )));
            }
            Ok(Event::Start(_)) if tree.elements >= limits.record_values => {
                break Err(io::Error::other(format!(
                    "a record has more than the limit of {} values",
                    thousands(limits.record_values)
                )));
            }
            Ok(Event::Start(tag)) => tree.start(&tag, here),
            Ok(Event::End(tag)) => tree.end(tag.local_name().as_ref(), reader.get_ref().offset),
            Ok(Event::Eof) if tree.open.is_empty() => break Ok(()),
            Ok(Event::Eof) => break Err(io::Error::other("the XML is cut short")),
            Ok(_) => {}
            Err(quick_xml::Error::IllFormed(cause)) => tree.damage = Some(cause.to_string()),
            Err(quick_xml::Error::Io(error)) => {
                break Err(io::Error::other(format!("line {}: {error}", here.line)));
            }
            Err(error) => break Err(io::Error::other(format!("line {}: {error}", here.line))),
        }
    };
    if let (Err(error), Some(record)) = (&result, tree.record()) {
        tree.lose(record.origin, &error.to_string());
    }
    tree.flush();
    result
}

struct Tree<'a> {
    open: Vec<Node>,
    /// What is wrong with the record that is being read.
    damage: Option<String>,
    /// How many have been opened since the last record ended.
    elements: usize,
    batch: Batch,
    sink: &'a mut dyn Sink,
    draft: &'a mut Draft,
}

struct Node {
    name: String,
    origin: Origin,
    primitive: Option<String>,
    members: Map<String, Value>,
    /// The place of the resource inside this element.
    resource: Option<Origin>,
}

impl Tree<'_> {
    fn innermost_bundle(&self) -> Option<usize> {
        self.open.iter().rposition(|node| node.name == "Bundle")
    }

    /// The entry or lone resource that is being read.
    fn record(&self) -> Option<&Node> {
        self.open
            .get(self.innermost_bundle().map_or(0, |bundle| bundle + 1))
    }

    fn start(&mut self, tag: &BytesStart, origin: Origin) {
        let name: &str = tag.local_name().into_inner();
        let is_misplaced =
            name == "entry" && self.open.last().is_some_and(|parent| parent.name != "List");
        if is_misplaced
            && let Some(bundle) = self.innermost_bundle()
            && let Some(record) = self.record()
        {
            self.lose(record.origin, "an element is not closed");
            self.open.truncate(bundle + 1);
        }
        let mut node = Node {
            name: name.to_owned(),
            origin,
            primitive: None,
            members: Map::new(),
            resource: None,
        };
        for attribute in tag.attributes() {
            let read = attribute.map_err(quick_xml::Error::from).and_then(|it| {
                Ok((
                    it.key.into_inner(),
                    it.normalized_value(XmlVersion::Implicit1_0)?.into_owned(),
                ))
            });
            match read {
                Ok(("value", value)) => node.primitive = Some(value),
                Ok(("url", url)) => {
                    node.members.insert("url".into(), url.into());
                }
                Ok(_) => {}
                Err(error) => self.damage = Some(error.to_string()),
            }
        }
        self.elements += 1;
        self.open.push(node);
    }

    fn end(&mut self, name: &str, end: u64) {
        let opened = self.open.iter().rposition(|node| node.name == name);
        if opened.is_none_or(|opened| opened + 1 != self.open.len()) {
            self.damage = Some(format!("`</{name}>` closes the wrong element"));
        }
        let Some(mut node) = opened.and_then(|opened| self.open.drain(opened..).next()) else {
            return;
        };
        node.origin.len = (end - node.origin.offset) as u32;
        if name == "Bundle" {
            if let Some(cause) = self.damage.take() {
                self.lose(node.origin, &cause);
            }
            self.draft.pages.extend(bundle::page(
                &Value::Object(std::mem::take(&mut node.members)),
                node.origin,
            ));
        }
        let is_resource = node.is_resource();
        if is_resource {
            node.members.insert("resourceType".into(), name.into());
        }
        match self.open.last_mut() {
            None if name == "Bundle" => {}
            None => self.emit(node, Role::Record),
            Some(parent) if parent.name == "Bundle" && name == "entry" => {
                let role = Role::Entry {
                    bundle: parent.origin.offset,
                };
                self.emit(node, role);
            }
            Some(parent) if is_resource && !parent.has_room_for_resource() => {
                self.report_stray(&node);
            }
            Some(parent) if is_resource => {
                parent.members = node.members;
                parent.resource = Some(node.origin);
            }
            Some(_) if name == "div" => {}
            Some(parent) => parent.adopt(node),
        }
    }

    fn report_stray(&mut self, resource: &Node) {
        // A narrative may write its HTML in capitals.
        if self.open.iter().all(|node| node.name != "div") {
            let message = format!(
                "<{}> is not alone in a `resource` or `contained` element; give each resource its own entry of a Bundle",
                excerpt(&resource.name)
            );
            self.report_unreadable(resource.origin, message);
        }
    }

    fn lose(&mut self, origin: Origin, cause: &str) {
        self.damage = None;
        self.report_unreadable(origin, format!("not valid XML: {cause}"));
    }

    fn report_unreadable(&mut self, origin: Origin, message: String) {
        let finding = UNREADABLE_RECORD.found(origin, message);
        self.draft.findings.add(finding.leaving(Gap::Record));
    }

    fn emit(&mut self, node: Node, role: Role) {
        self.elements = 0;
        if let Some(cause) = self.damage.take() {
            return self.lose(node.origin, &cause);
        }
        let start = self.batch.bytes.len();
        self.batch
            .bytes
            .extend(Value::Object(node.members).to_string().as_bytes());
        self.batch.items.push(Item {
            range: start..self.batch.bytes.len(),
            origin: node.resource.unwrap_or(node.origin),
            role,
        });
        if self.batch.bytes.len() > BATCH_BYTES {
            self.flush();
        }
    }

    fn flush(&mut self) {
        let mut bytes = self.sink.spare_buffer();
        bytes.clear();
        let next = Batch {
            file: self.batch.file.clone(),
            bytes,
            items: Vec::new(),
        };
        self.sink.send(std::mem::replace(&mut self.batch, next));
    }
}

impl Node {
    fn is_resource(&self) -> bool {
        self.name.starts_with(char::is_uppercase)
    }

    /// A resource takes the place of all that its element holds.
    fn has_room_for_resource(&self) -> bool {
        !self.is_resource() && self.resource.is_none()
    }

    fn adopt(&mut self, child: Node) {
        self.resource = child
            .resource
            .filter(|_| child.name == "resource")
            .or(self.resource);
        let value = match child.primitive {
            Some(text) => primitive(&self.name, &child.name, text),
            None => Value::Object(child.members),
        };
        match self.members.get_mut(&child.name) {
            Some(Value::Array(earlier)) => earlier.push(value),
            Some(earlier) => *earlier = Value::Array(vec![earlier.take(), value]),
            None if repeats(&self.name, &child.name) => {
                self.members.insert(child.name, vec![value].into());
            }
            None => {
                self.members.insert(child.name, value);
            }
        }
    }
}

/// XML does not say which elements are lists.
fn repeats(parent: &str, name: &str) -> bool {
    const ALWAYS: &[&str] = &[
        "extension",
        "modifierExtension",
        "coding",
        "profile",
        "security",
        "tag",
        "link",
        "entry",
        "contained",
        "contact",
        "telecom",
        "coverage",
        "benefit",
        "plan",
        "specificCost",
        "cost",
        "qualifiers",
        "network",
        "coverageArea",
        "synonym",
        "alias",
        "line",
        "event",
        "issue",
        "relatedMedicationKnowledge",
        "medicineClassification",
        "classification",
    ];
    match name {
        "identifier" => parent.starts_with(char::is_uppercase) || parent == "plan",
        "type" => parent == "InsurancePlan" || parent == "Location",
        "reference" => parent == "relatedMedicationKnowledge",
        _ => ALWAYS.contains(&name),
    }
}

/// Nor which values are numbers or booleans.
fn primitive(parent: &str, name: &str, text: String) -> Value {
    let is_typed = match name {
        "valueBoolean" | "deleted" | "valueDecimal" | "valueInteger" | "total" | "count"
        | "period" => true,
        "value" => matches!(
            parent,
            "value" | "valueQuantity" | "valueMoney" | "boundsDuration"
        ),
        _ => false,
    };
    match is_typed.then(|| serde_json::from_str(&text)) {
        Some(Ok(typed @ (Value::Bool(_) | Value::Number(_)))) => typed,
        _ => Value::String(text),
    }
}

/// Counts lines, and refuses to read past the size of one record.
struct Tracked<R> {
    inner: BufReader<R>,
    line: u32,
    offset: u64,
    stop_at: u64,
    record_bytes: usize,
}

impl<R: Read> Read for Tracked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(buffer)?;
        self.consume(read);
        Ok(read)
    }
}

impl<R: Read> BufRead for Tracked<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.offset > self.stop_at {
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
