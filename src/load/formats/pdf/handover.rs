//! Puts what was read into the table reader's own rows, and keeps each row's text for display.

use super::codes;
use super::list::{Entry, PrintedRow, Stretch};
use super::page::{Line, Page};
use super::tables::Table;
use crate::load::formats::table::parts::Part;
use crate::load::formats::table::rows::{HeadingStyle, Row, unbroken};
use crate::load::formats::table::wrapped;
use crate::model::{FileId, Origin};

const FOOTNOTES_HEADER: &str = "Footnote marks";
const CODES_HEADER: &str = "Requirements";

/// Where a column of the rows comes from.
#[derive(Clone, Copy)]
enum Source {
    Cell(usize),
    /// One side's cell may hold several drugs, a line each.
    Lines(usize),
    AboveCodes(usize),
    CodesUnder(usize),
    MarksOf(usize),
    AllMarks,
}

/// The tables' rows, and the text of each row by its origin.
pub fn parts(
    stretches: &[Stretch],
    tables: &[Table],
    file: FileId,
) -> (Vec<Part>, Vec<(Origin, String)>) {
    let mut parts = Vec::new();
    let mut texts = Vec::new();
    for run in stretches.chunk_by(|a, b| a.table == b.table) {
        let table = &tables[run[0].table];
        let Some(habits) = &table.habits else {
            continue;
        };
        let sources = sources(run, table);
        let header_of = |source: &Source| match source {
            Source::Cell(column) | Source::Lines(column) | Source::AboveCodes(column) => {
                table.headers[*column].clone()
            }
            Source::CodesUnder(_) => CODES_HEADER.to_owned(),
            Source::MarksOf(_) | Source::AllMarks => FOOTNOTES_HEADER.to_owned(),
        };
        let headers: Vec<String> = sources.iter().map(header_of).collect();
        let mut rows = Vec::new();
        for stretch in run {
            for entry in &stretch.entries {
                let origin = Origin {
                    offset: texts.len() as u64 + 1,
                    ..Origin::of_page(file, stretch.page)
                };
                let mut row = Row::new(origin, vec![String::new(); sources.len()]);
                match entry {
                    Entry::Remark => continue,
                    Entry::Heading(text, style) => {
                        row.cells[habits.names[0]].clone_from(text);
                        row.heading = Some(HeadingStyle(style.0));
                    }
                    Entry::Row(printed) => {
                        let cell = |it: &Source| cell_of(printed, *it);
                        row.cells = sources.iter().map(cell).collect();
                        row.fault = printed.fault;
                    }
                }
                texts.push((origin, as_read(&headers, &row)));
                rows.push(row);
            }
        }
        parts.push(Part {
            headers,
            rows,
            guessed_header: None,
        });
    }
    (parts, texts)
}

/// Footnote marks get a column, so that none is taken for a strength or a tier. Each side has its own.
fn sources(run: &[Stretch], table: &Table) -> Vec<Source> {
    let mut rows = run.iter().flat_map(Stretch::rows);
    let has_marks = rows.any(|row| row.footnote_marks.iter().any(|it| !it.is_empty()));
    let sides = table.habits.as_ref().filter(|it| it.has_sides);
    let names = table.habits.as_ref().map(|it| it.names[0]);
    let has_codes = |column: &usize| {
        let rows = run.iter().flat_map(Stretch::rows);
        let cells: Vec<&str> = rows.map(|row| row.cells[*column].as_str()).collect();
        codes::stand_under(&cells)
    };
    let coded = names.filter(|column| sides.is_none() && has_codes(column));
    let mut sources = Vec::new();
    for column in 0..table.headers.len() {
        sources.push(match sides {
            Some(habits) if !habits.has_lists => Source::Lines(column),
            None if coded == Some(column) => Source::AboveCodes(column),
            _ => Source::Cell(column),
        });
        if has_marks && sides.is_some_and(|it| it.names.contains(&column)) {
            sources.push(Source::MarksOf(column));
        }
    }
    sources.extend(coded.map(Source::CodesUnder));
    if has_marks && sides.is_none() {
        sources.push(Source::AllMarks);
    }
    sources
}

fn on_one_line(cell: &str) -> String {
    let mut text = String::new();
    for line in cell.lines() {
        wrapped::join(&mut text, line);
    }
    text
}

fn cell_of(row: &PrintedRow, source: Source) -> String {
    match source {
        Source::Cell(column) => on_one_line(&row.cells[column]),
        Source::Lines(column) => row.cells[column].clone(),
        Source::AboveCodes(column) => on_one_line(codes::split(&row.cells[column]).0),
        Source::CodesUnder(column) => on_one_line(codes::split(&row.cells[column]).1),
        Source::MarksOf(column) => row.footnote_marks[column].clone(),
        Source::AllMarks => {
            let marks = row.footnote_marks.iter().filter(|it| !it.is_empty());
            marks.cloned().collect::<Vec<_>>().join(", ")
        }
    }
}

/// One cell a line, after its header.
fn as_read(headers: &[String], row: &Row) -> String {
    let width = headers.iter().map(|it| it.chars().count()).max();
    let width = width.unwrap_or(0);
    let cells = headers.iter().zip(&row.cells);
    let lines = cells.map(|(header, cell)| format!("{header:width$}  {}", unbroken(cell)));
    lines.collect::<Vec<_>>().join("\n")
}

/// The texts that may explain codes: each footer, and each line of the pages that have no rows.
pub fn remarks(footers: &[&[Line]], other_pages: &[&Page], file: FileId) -> Vec<Row> {
    let row = |cells: Vec<String>| Row::new(Origin::start_of(file), cells);
    let cells_of = |line: &Line| line.phrases.iter().map(|it| it.text.clone()).collect();
    let mut rows = Vec::new();
    if let Some(footer) = footers.iter().max_by_key(|lines| lines.len()) {
        rows.extend(footer.iter().map(|line| row(vec![line.text()])));
    }
    for page in other_pages {
        rows.extend(page.lines.iter().map(|line| row(cells_of(line))));
    }
    rows
}
