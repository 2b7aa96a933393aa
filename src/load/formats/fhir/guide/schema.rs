//! Walks a value beside the description of what it should be.

use std::fmt::Display;
use std::sync::Arc;

use serde_json::Value;

use super::primitives::{DATE_LEN, instant, is_id};
use super::rules::*;
use crate::load::Checks;
use crate::load::formats::json::value::{decimal, each, quoted};
use crate::model::{Day, Gap, Rule};

/// A finding that does not yet know its record, so that records with the same text can share it.
#[derive(Clone, Debug)]
pub struct Fault {
    pub rule: &'static Rule,
    pub message: Arc<str>,
    pub pointer: Arc<str>,
    pub gap: Option<Gap>,
}

/// Those that a load is to report. A listing that is left with none can take the quickest path.
pub fn wanted(mut faults: Vec<Fault>, checks: Checks) -> Vec<Fault> {
    if checks == Checks::GapsOnly {
        faults.retain(|fault| fault.gap.is_some());
    }
    faults
}

#[derive(Clone, Copy)]
pub struct Element {
    pub name: &'static str,
    pub count: Count,
    pub kind: Kind,
}

/// A cardinality.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Count {
    Never,
    Optional,
    One,
    Any,
    Some,
    /// Exactly one, of an element that FHIR writes as a list.
    ListOfOne,
}

#[derive(Clone, Copy)]
pub enum Kind {
    Boolean,
    Text,
    Id,
    DateTime,
    Instant,
    Decimal,
    PositiveInt,
    Code(&'static [&'static str]),
    Fixed(&'static str),
    Object(&'static [Element]),
    /// A kind with a further check of its own.
    With(&'static Kind, fn(&mut Walk, &Value)),
}

pub const fn element(name: &'static str, count: Count, kind: Kind) -> Element {
    Element { name, count, kind }
}

impl Count {
    pub fn is_required(self) -> bool {
        matches!(self, Count::One | Count::Some | Count::ListOfOne)
    }

    pub fn allows_several(self) -> bool {
        matches!(self, Count::Any | Count::Some)
    }
}

pub enum Step {
    Key(&'static str),
    Index(usize),
    /// An extension, by its place in the list and its name.
    Extension(Option<usize>, String),
}

#[derive(Default)]
pub struct Walk {
    path: Vec<Step>,
    pub faults: Vec<Fault>,
}

impl Walk {
    pub fn inside(&mut self, step: Step, check: impl FnOnce(&mut Walk)) {
        self.path.push(step);
        check(self);
        self.path.pop();
    }

    /// Reports a fault of the present element. `complaint` follows the element's path.
    pub fn fault(&mut self, rule: &'static Rule, complaint: impl Display) {
        self.fault_leaving(rule, complaint, None);
    }

    pub fn fault_leaving(
        &mut self,
        rule: &'static Rule,
        complaint: impl Display,
        gap: Option<Gap>,
    ) {
        let mut words = String::new();
        let mut pointer = String::new();
        for step in &self.path {
            let dot = if words.is_empty() { "" } else { "." };
            match step {
                Step::Key(key) => {
                    words.extend([dot, key]);
                    pointer.extend(["/", key]);
                }
                Step::Index(index) => {
                    words += &format!("[{index}]");
                    pointer += &format!("/{index}");
                }
                Step::Extension(at, name) => {
                    words.extend([dot, name]);
                    if let Some(at) = at {
                        pointer += &format!("/extension/{at}");
                    }
                }
            }
        }
        let message = [&words, " ", &complaint.to_string()].concat();
        self.faults.push(Fault {
            rule,
            message: message.trim_start().into(),
            pointer: pointer.into(),
            gap,
        });
    }

    pub fn members(&mut self, object: &Value, elements: &[Element]) {
        for element in elements {
            match object.get(element.name) {
                Some(value) => self.inside(Step::Key(element.name), |walk| {
                    walk.element(object, value, element)
                }),
                // `_status` carries extensions in place of a value, which satisfies the cardinality.
                None if element.count.is_required()
                    && object.get(format!("_{}", element.name)).is_none() =>
                {
                    self.inside(Step::Key(element.name), |walk| {
                        walk.fault(&MISSING_ELEMENT, "is required but absent")
                    });
                }
                None => {}
            }
        }
    }

    fn element(&mut self, holder: &Value, value: &Value, element: &Element) {
        let is_list = element.count.allows_several() || element.count == Count::ListOfOne;
        let values = each(value);
        match value {
            _ if element.count == Count::Never => {
                return self.fault(
                    &TOO_MANY,
                    format!("is not allowed, but is {}", quoted(value)),
                );
            }
            Value::Null => return self.fault(&WRONG_TYPE, "is null; leave it out or give a value"),
            _ if values.is_empty() => return self.fault(&EMPTY_ELEMENT, "is []"),
            _ if values.len() > 1 && !element.count.allows_several() => {
                let complaint = format!(
                    "may stand once but stands {} times: {}",
                    values.len(),
                    quoted(value)
                );
                self.fault_leaving(&TOO_MANY, complaint, (!is_list).then_some(Gap::Value));
            }
            Value::Array(_) if !is_list => self.fault(
                &WRONG_TYPE,
                format!("should not be a list, but is {}", quoted(value)),
            ),
            Value::Object(_) if is_list => self.fault(
                &WRONG_TYPE,
                format!("should be a list, but is {}", quoted(value)),
            ),
            _ => {}
        }
        match value {
            Value::Array(values) => {
                for (at, value) in values.iter().enumerate() {
                    // A null holds the place of an item that has only extensions, in `_name`.
                    if value.is_null() && holder[format!("_{}", element.name)][at].is_object() {
                        continue;
                    }
                    self.inside(Step::Index(at), |walk| walk.value(value, element.kind));
                }
            }
            lone => self.value(lone, element.kind),
        }
    }

    pub fn value(&mut self, value: &Value, kind: Kind) {
        match (kind, value) {
            (Kind::With(inner, check), _) => {
                self.value(value, *inner);
                if value.is_object() || !matches!(inner, Kind::Object(_)) {
                    check(self, value);
                }
            }
            (_, Value::Null) => self.fault(&WRONG_TYPE, "is null; leave it out or give a value"),
            (_, Value::String(text)) if text.trim().is_empty() => {
                self.fault(&EMPTY_ELEMENT, format!("is {}", quoted(value)))
            }
            (Kind::Object(_), Value::Object(members)) if members.is_empty() => {
                self.fault(&EMPTY_ELEMENT, "is {}")
            }
            (Kind::Object(elements), Value::Object(_)) => self.members(value, elements),
            (Kind::Boolean, Value::Bool(_))
            | (Kind::Text, Value::String(_))
            | (Kind::Decimal, Value::Number(_)) => {}
            (Kind::PositiveInt, Value::Number(number))
                if number.as_u64().is_some_and(|count| count > 0) => {}
            (Kind::PositiveInt, Value::Number(_)) => {
                self.invalid(value, "a whole number from 1", None)
            }
            (Kind::Id, Value::String(id)) if is_id(id) => {}
            (Kind::Id, Value::String(_)) => self.invalid(
                value,
                "an id: up to 64 letters, digits, dashes and dots",
                None,
            ),
            (Kind::Instant, Value::String(text)) if instant(text.as_bytes()).is_some() => {}
            (Kind::Instant, Value::String(_)) => {
                self.invalid(value, "an instant with seconds and a zone", None)
            }
            (Kind::DateTime, Value::String(text)) if Day::parse(text).is_none() => {
                self.invalid(value, "a date", Some(Gap::Value))
            }
            (Kind::DateTime, Value::String(text))
                if text.len() <= DATE_LEN || instant(text.as_bytes()).is_some() => {}
            (Kind::DateTime, Value::String(_)) => {
                self.invalid(value, "a date, or a time with seconds and a zone", None)
            }
            (Kind::Code(codes), Value::String(code)) if codes.contains(&code.as_str()) => {}
            (Kind::Code(codes), Value::String(_)) => self.bad_code(&quoted(value), codes),
            (Kind::Fixed(fixed), Value::String(text)) if text == fixed => {}
            (Kind::Fixed(fixed), Value::String(_)) => self.fault(
                &FIXED_VALUE,
                format!("must be \"{fixed}\" but is {}", quoted(value)),
            ),
            (Kind::Decimal | Kind::PositiveInt, Value::String(_)) if decimal(value).is_some() => {
                self.fault(
                    &WRONG_TYPE,
                    format!("should be a number but is the text {}", quoted(value)),
                )
            }
            (Kind::Text | Kind::Id, Value::Number(_)) => self.fault(
                &WRONG_TYPE,
                format!("should be a string but is the number {value}"),
            ),
            _ => {
                let expected = match kind {
                    Kind::Boolean => "true or false",
                    Kind::Decimal | Kind::PositiveInt => "a number",
                    Kind::Object(_) => "an object",
                    _ => "a string",
                };
                self.fault_leaving(
                    &WRONG_TYPE,
                    format!("should be {expected} but is {}", quoted(value)),
                    Some(Gap::Value),
                );
            }
        }
    }

    fn invalid(&mut self, value: &Value, what: &str, gap: Option<Gap>) {
        self.fault_leaving(
            &INVALID_VALUE,
            format!("is {}, which is not {what}", quoted(value)),
            gap,
        );
    }

    pub fn bad_code(&mut self, code: &str, allowed: &[&str]) {
        self.fault(
            &INVALID_CODE,
            format!("is {code}, which is not one of: {}", allowed.join(", ")),
        );
    }
}
