//! What calamine leaves out of an ods file: which cells are merged, which are percentages, and how
//! much memory it will need once it has repeated the cells that ask for it.

use std::io::BufRead;
use std::ops::Range;

use quick_xml::events::{BytesStart, Event};

use super::grid::Merge;
use super::room::{LOADED_CELL_BYTES, TEXT_COPIES};

/// Calamine repeats nothing past these.
const MOST_ROWS: u32 = 1 << 20;
const MOST_COLUMNS: u32 = 1 << 14;

#[derive(Default)]
pub struct SheetFormats {
    pub merges: Vec<Merge>,
    /// Rows and columns, in the order of the rows.
    percentages: Vec<(Range<u32>, Range<u32>)>,
    /// Out to the last row and column that have a value.
    height: u32,
    width: u32,
    /// Those of each written row up to its last written cell, though they be empty.
    written_cells: usize,
    text_bytes: usize,
}

impl SheetFormats {
    /// About how many bytes the sheet takes in memory.
    pub fn weight(&self) -> usize {
        let area = (self.height as usize).saturating_mul(self.width as usize);
        let cells = area.saturating_add(self.written_cells);
        cells
            .saturating_mul(LOADED_CELL_BYTES)
            .saturating_add(self.text_bytes.saturating_mul(TEXT_COPIES))
    }

    /// Counts a cell's text once for each place that the cell fills.
    fn add_text(&mut self, len: usize, rows: &Range<u32>, columns: &Range<u32>) {
        let bytes = len
            .saturating_mul(rows.len().max(1))
            .saturating_mul(columns.len());
        self.text_bytes = self.text_bytes.saturating_add(bytes);
    }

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
    // Calamine reads on past these, so what follows them must be weighed too.
    reader.config_mut().check_end_names = false;
    reader.config_mut().allow_unmatched_ends = true;
    let mut buffer = Vec::new();
    let mut sheets: Vec<SheetFormats> = Vec::new();
    let mut rows = 0..0_u32;
    let mut columns = 0..0_u32;
    loop {
        buffer.clear();
        let element = match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(element) | Event::Empty(element)) => element,
            Ok(Event::Text(text)) => {
                if let Some(sheet) = sheets.last_mut() {
                    sheet.add_text(text.trim().len(), &rows, &columns);
                }
                continue;
            }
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
                rows = rows.end..rows.end.saturating_add(repeats).min(MOST_ROWS);
                columns = 0..0;
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let repeats = count(&element, "table:number-columns-repeated");
                let before = columns.len();
                columns = columns.end..columns.end.saturating_add(repeats).min(MOST_COLUMNS);
                let Some(sheet) = sheets.last_mut() else {
                    continue;
                };
                sheet.written_cells += before;
                let mut names = element.attributes().flatten().map(|it| it.key.into_inner());
                if names.any(|name| name.starts_with("office:") || name == "table:formula") {
                    sheet.height = rows.end;
                    sheet.width = sheet.width.max(columns.end);
                    for name in ["office:string-value", "table:formula"] {
                        let len = attribute(&element, name).map_or(0, |it| it.len());
                        sheet.add_text(len, &rows, &columns);
                    }
                }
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
            "text:s" => {
                if let Some(sheet) = sheets.last_mut() {
                    sheet.add_text(count(&element, "text:c") as usize, &rows, &columns);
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
