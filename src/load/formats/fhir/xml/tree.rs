//! The elements that are open. Each record goes to the reading threads as it closes.

use std::io;

use quick_xml::XmlVersion;
use quick_xml::events::BytesStart;
use serde_json::{Map, Value};

use super::types::{primitive, repeats};
use crate::load::draft::Draft;
use crate::load::formats::fhir::bundle;
use crate::load::formats::json::{Batch, FileInfo, Item, Role, Sink};
use crate::load::formats::rules::UNREADABLE_RECORD;
use crate::model::text::excerpt;
use crate::model::{Gap, Origin};

const BATCH_BYTES: usize = 128 << 10;

pub struct Tree<'a> {
    open: Vec<Node>,
    /// What is wrong with the record that is being read.
    pub damage: Option<String>,
    /// How many have been opened since the last record ended.
    pub elements: usize,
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

impl<'a> Tree<'a> {
    pub fn new(file: FileInfo, sink: &'a mut dyn Sink, draft: &'a mut Draft) -> Tree<'a> {
        let batch = Batch {
            file: FileInfo {
                translated: true,
                ..file
            },
            bytes: Vec::new(),
            items: Vec::new(),
        };
        Tree {
            open: Vec::new(),
            damage: None,
            elements: 0,
            batch,
            sink,
            draft,
        }
    }

    /// Sends the last records. `error` is why the file ended early, if it did.
    pub fn finish(mut self, error: Option<&io::Error>) {
        if let (Some(error), Some(record)) = (error, self.record()) {
            self.lose(record.origin, &error.to_string());
        }
        self.flush();
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn record_start(&self) -> Option<u64> {
        self.record().map(|record| record.origin.offset)
    }

    fn innermost_bundle(&self) -> Option<usize> {
        self.open.iter().rposition(|node| node.name == "Bundle")
    }

    /// The entry or lone resource that is being read.
    fn record(&self) -> Option<&Node> {
        self.open
            .get(self.innermost_bundle().map_or(0, |bundle| bundle + 1))
    }

    pub fn start(&mut self, tag: &BytesStart, origin: Origin) {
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

    pub fn end(&mut self, name: &str, end: u64) {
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
