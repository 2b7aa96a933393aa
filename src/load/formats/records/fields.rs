//! An object's members as flat fields of text.

use std::rc::Rc;

use super::COLUMNS_KEPT;
use super::keys;
use super::tree::{Node, Value};

const SEPARATOR: &str = "; ";
/// Beside its text: its place in a list, and the smallest allocation.
pub const FIELD_BYTES: usize = size_of::<Field>() + 32;

/// Shared, since each record below an object has that object's fields too.
#[derive(Clone)]
pub struct Field {
    pub header: Rc<str>,
    pub text: Rc<str>,
}

#[derive(Clone, Default)]
pub struct Fields(pub Vec<Field>);

impl Fields {
    /// Each member comes with its key in words.
    pub fn of(members: &[(Rc<str>, &Node)]) -> Fields {
        let mut fields = Fields::default();
        // The object's own values go first, so that they keep their short headers.
        for (header, node) in members.iter().filter(|(_, node)| !node.is_object()) {
            fields.add(header.clone(), &cell(node));
        }
        for (header, node) in members {
            fields.flatten(header, node);
        }
        fields
    }

    fn flatten(&mut self, holder: &str, object: &Node) {
        for (key, node) in object.members() {
            let own = keys::words(key);
            let is_vague = keys::needs_its_holder(&own) && !keys::is_envelope(holder);
            let is_taken = self.has(|header| header == own);
            let header = if is_vague || is_taken || keys::is_aside(holder) {
                format!("{holder} {own}")
            } else {
                own
            };
            if node.is_object() {
                self.flatten(&header, node);
            } else {
                self.add(header.into(), &cell(node));
            }
        }
    }

    pub fn add(&mut self, header: Rc<str>, text: &str) {
        if self.0.len() < COLUMNS_KEPT {
            let text = text.trim().into();
            self.0.push(Field { header, text });
        }
    }

    /// About how many bytes they take in memory, if they share nothing.
    pub fn weight(&self) -> usize {
        let weight = |field: &Field| FIELD_BYTES + field.header.len() + field.text.len();
        self.0.iter().map(weight).sum()
    }

    pub fn has(&self, test: impl Fn(&str) -> bool) -> bool {
        self.0.iter().any(|field| test(&field.header))
    }

    /// The first value under a header that passes the test.
    pub fn find(&self, test: impl Fn(&str) -> bool) -> Option<&Field> {
        self.0
            .iter()
            .find(|field| !field.text.is_empty() && test(&field.header))
    }
}

/// Any value as the text of one cell.
pub fn cell(node: &Node) -> String {
    match &node.value {
        Value::Text(text) => text.to_string(),
        Value::List(elements) => join(elements.iter().map(cell), SEPARATOR),
        Value::Object(members) => {
            // `{"code": "PA", "required": false}` must not read as a bare "PA".
            let parts = members.iter().map(|(key, node)| match node.text() {
                Some("true") => keys::words(key),
                Some("false") => format!("not {}", keys::words(key)),
                _ => cell(node),
            });
            join(parts, " ")
        }
    }
}

fn join(parts: impl Iterator<Item = String>, separator: &str) -> String {
    let filled: Vec<String> = parts.filter(|part| !part.is_empty()).collect();
    filled.join(separator)
}
