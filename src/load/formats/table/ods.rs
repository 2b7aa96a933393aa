//! What calamine leaves out of an ods file: which cells are merged, and which are percentages.

use std::io::BufRead;
use std::ops::Range;

use quick_xml::events::{BytesStart, Event};

use super::grid::Merge;

#[derive(Default)]
pub struct SheetFormats {
    pub merges: Vec<Merge>,
    /// Rows and columns, in the order of the rows.
    percentages: Vec<(Range<u32>, Range<u32>)>,
}

impl SheetFormats {
    pub fn is_percentage(&self, (row, column): (u32, u32)) -> bool {
        let first = self
            .percentages
            .partition_point(|(rows, _)| rows.end <= row);
        self.percentages[first..]
            .iter()
            .take_while(|(rows, _)| rows.contains(&row))
            .any(|(_, columns)| columns.contains(&column))
    }
}

/// Reads `content.xml` up to any damage, which is reported when the cells are read.
pub fn formats(content: impl BufRead) -> Vec<SheetFormats> {
    let mut reader = quick_xml::Reader::from_reader(content);
    let mut buffer = Vec::new();
    let mut sheets: Vec<SheetFormats> = Vec::new();
    let mut rows = 0..0_u32;
    let mut columns = 0..0_u32;
    loop {
        buffer.clear();
        let element = match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(element) | Event::Empty(element)) => element,
            Ok(Event::Eof) | Err(_) => return sheets,
            Ok(_) => continue,
        };
        match element.name().as_ref() {
            "table:table" => {
                sheets.push(SheetFormats::default());
                rows = 0..0;
            }
            "table:table-row" => {
                let repeats = count(&element, "table:number-rows-repeated");
                rows = rows.end..rows.end.saturating_add(repeats);
                columns = 0..0;
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let repeats = count(&element, "table:number-columns-repeated");
                columns = columns.end..columns.end.saturating_add(repeats);
                let Some(sheet) = sheets.last_mut() else {
                    continue;
                };
                let height = count(&element, "table:number-rows-spanned");
                if height > 1 {
                    sheet.merges.push(Merge {
                        start: (rows.start, columns.start),
                        last_row: rows.start.saturating_add(height - 1),
                    });
                }
                if attribute(&element, "office:value-type").is_some_and(|it| it == "percentage") {
                    sheet.percentages.push((rows.clone(), columns.clone()));
                }
            }
            _ => {}
        }
    }
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    Some(element.try_get_attribute(name).ok()??.value.into_owned())
}

fn count(element: &BytesStart, name: &str) -> u32 {
    attribute(element, name)
        .and_then(|it| it.parse().ok())
        .unwrap_or(1)
}
