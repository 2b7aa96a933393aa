//! Tables that JSON holds by position: arrays of arrays, and whole columns.

use std::ops::Range;
use std::rc::Rc;

use foldhash::HashMap;

use super::COLUMNS_KEPT;
use super::fields::{Fields, cell};
use super::keys;
use super::limits::MOST_RECORDS;
use super::tree::Node;

/// Where pandas, CKAN and others keep the names of an array's cells.
const HEADER_KEYS: [&str; 5] = ["columns", "fields", "headers", "header", "cols"];
/// Where a column that is described by an object has its name.
const NAME_KEYS: [&str; 4] = ["name", "title", "label", "id"];

/// A row's place in the file, and its fields.
pub type PlacedFields = (Range<usize>, Fields);

/// An array of cells, and not of further rows or records.
pub fn is_row(node: &Node) -> bool {
    node.elements().iter().any(|cell| cell.text().is_some())
}

pub fn names_columns(key: &str) -> bool {
    HEADER_KEYS.contains(&key)
}

/// The headers that an object gives for the arrays in it. `None` is a column to leave out.
pub fn headers(holder: &Node) -> Option<Vec<Option<Rc<str>>>> {
    let socrata_view = holder.get("meta").and_then(|meta| meta.get("view"));
    let holder = socrata_view.unwrap_or(holder);
    let columns = HEADER_KEYS.iter().find_map(|key| holder.get(key))?;
    let headers = columns.elements().iter().map(header);
    Some(headers.collect()).filter(|_| !columns.elements().is_empty())
}

fn header(column: &Node) -> Option<Rc<str>> {
    // Socrata starts each row with its own bookkeeping.
    let field_name = column.get("fieldName").and_then(Node::text);
    if field_name.is_some_and(|name| name.starts_with(':')) {
        return None;
    }
    let name = NAME_KEYS.iter().find_map(|key| column.get(key));
    Some(keys::words(name.unwrap_or(column).text()?).into())
}

pub fn named_cells(headers: &[Option<Rc<str>>], row: &Node) -> Fields {
    let mut fields = Fields::default();
    for (header, node) in headers.iter().zip(row.elements()) {
        if let Some(header) = header {
            fields.add(header.clone(), &cell(node));
        }
    }
    fields
}

/// An object whose members are columns: arrays of one length, or objects keyed by row number.
pub fn is_columnar(object: &Node) -> bool {
    let columns = object.members();
    let [(_, first), _, ..] = columns else {
        return false;
    };
    let is_array =
        |column: &Node| is_row(column) && column.elements().len() == first.elements().len();
    let is_numbered = |column: &Node| {
        let cells = column.members();
        !cells.is_empty()
            && cells
                .iter()
                .all(|(key, cell)| keys::is_index(key) && !cell.is_object())
    };
    let is_name = |key: &str| {
        let words = keys::words(key);
        keys::names_drug(&words) || keys::is_plain_name(&words)
    };
    columns.iter().all(|(_, column)| is_numbered(column))
        || (columns.iter().all(|(_, column)| is_array(column))
            && columns.iter().any(|(key, _)| is_name(key)))
}

/// The rows of a columnar object. A row's place is that of its first cell.
/// It stops at one row past the limit, by which the caller knows.
pub fn transpose(object: &Node) -> Vec<PlacedFields> {
    let mut rows: Vec<PlacedFields> = Vec::new();
    let mut row_numbers: HashMap<String, usize> = HashMap::default();
    for (key, column) in object.members().iter().take(COLUMNS_KEPT) {
        let header: Rc<str> = keys::words(key).into();
        let by_place = column.elements().iter().enumerate();
        let by_place = by_place.map(|(index, node)| (index.to_string(), node));
        let by_key = column.members().iter();
        let by_key = by_key.map(|(index, node)| (index.to_string(), node));
        for (index, node) in by_place.chain(by_key) {
            let row = *row_numbers.entry(index).or_insert(rows.len());
            if row == rows.len() {
                rows.push((node.span.clone(), Fields::default()));
            }
            let (_, fields) = &mut rows[row];
            fields.add(header.clone(), &cell(node));
            if rows.len() > MOST_RECORDS {
                return rows;
            }
        }
    }
    rows
}
