//! Rows under named columns, written as JSON or CSV.

use std::io::{self, Write};

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::model::Answer;
use crate::model::text::LIST_SEPARATOR;

/// The width of a column that is never written to a workbook.
pub const NO_WIDTH: u8 = 0;

pub struct Sheet<'a> {
    pub title: &'static str,
    /// Each with its width in a workbook.
    pub columns: Vec<(String, u8)>,
    pub rows: Box<dyn Iterator<Item = Vec<Cell>> + 'a>,
}

#[derive(Clone)]
pub enum Cell {
    Empty,
    Text(String),
    Flag(Answer),
    Number(Decimal),
    List(Vec<String>),
    /// Nested objects, for JSON only.
    Object(Object),
    Objects(Vec<Object>),
}

/// A JSON object whose members keep their order.
#[derive(Clone)]
pub struct Object(pub Vec<(&'static str, Cell)>);

impl<'a> Sheet<'a> {
    pub fn new(
        title: &'static str,
        columns: &[(&str, u8)],
        rows: impl Iterator<Item = Vec<Cell>> + 'a,
    ) -> Sheet<'a> {
        Sheet {
            title,
            columns: columns
                .iter()
                .map(|(name, width)| ((*name).to_owned(), *width))
                .collect(),
            rows: Box::new(rows),
        }
    }

    /// For a sheet that is only ever printed as JSON or CSV.
    pub fn without_widths(
        title: &'static str,
        names: &[&str],
        rows: impl Iterator<Item = Vec<Cell>> + 'a,
    ) -> Sheet<'a> {
        let columns: Vec<_> = names.iter().map(|name| (*name, NO_WIDTH)).collect();
        Sheet::new(title, &columns, rows)
    }

    /// An array with one object a line.
    pub fn write_json(self, out: &mut dyn Write) -> io::Result<()> {
        let mut is_empty = true;
        for row in self.rows {
            out.write_all(if is_empty { b"[\n" } else { b",\n" })?;
            serde_json::Serializer::new(&mut *out)
                .collect_map(self.columns.iter().map(|(name, _)| name).zip(&row))?;
            is_empty = false;
        }
        out.write_all(if is_empty { b"[]" } else { b"\n]" })
    }

    /// An object with the members of `head`, and then the rows under `name`.
    pub fn write_json_within(
        self,
        head: &Object,
        name: &str,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let head = serde_json::to_string(head)?;
        write!(out, "{},\"{name}\":", &head[..head.len() - 1])?;
        self.write_json(out)?;
        out.write_all(b"}")
    }

    pub fn write_csv(self, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = csv::WriterBuilder::new()
            .terminator(csv::Terminator::CRLF)
            .from_writer(out);
        // The csv crate would hide the kind of error, and a closed pipe must be known as one.
        let kept = |error: csv::Error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        };
        writer
            .write_record(self.columns.iter().map(|(name, _)| defused(name.clone())))
            .map_err(kept)?;
        for row in self.rows {
            let fields = row.into_iter().map(|cell| match cell {
                Cell::Number(_) => cell.into_text(),
                _ => defused(cell.into_text()),
            });
            writer.write_record(fields).map_err(kept)?;
        }
        writer.flush()
    }
}

/// A spreadsheet would run a cell that starts like a formula, but not after an apostrophe.
fn defused(text: String) -> String {
    if text.starts_with(['=', '+', '-', '@', '\t', '\r', '\'']) {
        format!("'{text}")
    } else {
        text
    }
}

impl Cell {
    pub fn into_text(self) -> String {
        match self {
            Cell::Empty | Cell::Objects(_) | Cell::Object(_) => String::new(),
            Cell::Text(text) => text,
            Cell::Flag(answer) => answer.words().to_owned(),
            Cell::Number(number) => number.normalize().to_string(),
            Cell::List(items) => items.join(LIST_SEPARATOR),
        }
    }
}

impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Cell::Empty => serializer.serialize_none(),
            Cell::Text(text) => text.serialize(serializer),
            Cell::Flag(answer) => answer.known().serialize(serializer),
            Cell::Number(number) if number.is_integer() => number.to_i128().serialize(serializer),
            // Parsing the digits gives the nearest float, which prints as those digits again.
            Cell::Number(number) => number.to_string().parse::<f64>().ok().serialize(serializer),
            Cell::List(items) => items.serialize(serializer),
            Cell::Object(object) => object.serialize(serializer),
            Cell::Objects(objects) => objects.serialize(serializer),
        }
    }
}

impl Serialize for Object {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(self.0.len()))?;
        for (name, cell) in &self.0 {
            map.serialize_entry(name, cell)?;
        }
        map.end()
    }
}

macro_rules! cell_from {
    ($($source:ty => |$value:ident| $cell:expr),*) => {$(
        impl From<$source> for Cell {
            fn from($value: $source) -> Cell {
                $cell
            }
        }
    )*};
}

cell_from!(
    String => |text| Cell::Text(text),
    &str => |text| Cell::Text(text.to_owned()),
    &String => |text| Cell::Text(text.clone()),
    Answer => |answer| Cell::Flag(answer),
    bool => |flag| Cell::Flag(Some(flag).into()),
    Decimal => |number| Cell::Number(number),
    usize => |number| Cell::Number(number.into()),
    u32 => |number| Cell::Number(number.into()),
    Vec<String> => |items| Cell::List(items),
    Object => |object| Cell::Object(object),
    Vec<Object> => |objects| Cell::Objects(objects)
);

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Cell {
        value.map_or(Cell::Empty, Into::into)
    }
}

/// An [`Object`] from names and anything that makes a [`Cell`].
macro_rules! object {
    ($($name:literal: $value:expr),* $(,)?) => {
        $crate::report::sheet::Object(vec![$(($name, $value.into())),*])
    };
}

/// A row from anything that makes a [`Cell`].
macro_rules! cells {
    ($($value:expr),* $(,)?) => {
        vec![$($crate::report::sheet::Cell::from($value)),*]
    };
}

pub(super) use {cells, object};
