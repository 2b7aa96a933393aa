//! A list that was saved from a spreadsheet: which columns describe the medication.

use super::line::words;

const DELIMITERS: [u8; 4] = *b"\t,;|";
/// Surest first, since a bare "Name" may be the patient's.
const NAME_HEADINGS: [&str; 19] = [
    "medication",
    "medications",
    "medicine",
    "medicines",
    "med",
    "meds",
    "drug",
    "drugs",
    "product",
    "label",
    "brand",
    "generic",
    "prescription",
    "description",
    "rxcui",
    "ndc",
    "rx",
    "item",
    "name",
];
/// Words that leave "Medication" the heading of a name.
const IDLE_WORDS: [&str; 8] = [
    "name",
    "current",
    "of",
    "and",
    "description",
    "strength",
    "dose",
    "s",
];
/// In the order in which a prescription gives them. Of each kind, the first that is filled counts.
const DETAIL_HEADINGS: [&[&str]; 4] = [
    &["strength", "dose", "dosage"],
    &["form", "dosage form", "dose form", "formulation"],
    &["route"],
    &[
        "sig",
        "directions",
        "instructions",
        "frequency",
        "how often",
    ],
];

/// The columns that are read. Others, such as the patient and the prescriber, never are.
pub struct Header {
    names: Vec<usize>,
    details: Vec<Vec<usize>>,
    status: Option<usize>,
}

impl Header {
    pub fn of(cells: &[String]) -> Option<Header> {
        let headings: Vec<Vec<String>> = cells.iter().map(|cell| words(cell)).collect();
        if headings.iter().filter(|it| !it.is_empty()).count() <= 1 {
            return None;
        }
        let mut names = Vec::new();
        for name in NAME_HEADINGS {
            let is_name = |heading: &Vec<String>| {
                heading.iter().any(|word| word == name)
                    && heading.iter().all(|word| {
                        NAME_HEADINGS.contains(&word.as_str())
                            || IDLE_WORDS.contains(&word.as_str())
                    })
            };
            // Only a last resort, so that an empty cell is never filled with the patient's name.
            if matches!(name, "rx" | "item" | "name") && !names.is_empty() {
                break;
            }
            let columns = headings.iter().enumerate();
            let is_number = |at: usize| cells[at].contains('#');
            names.extend(
                columns
                    .filter(|(at, heading)| is_name(heading) && !is_number(*at))
                    .map(|(at, _)| at),
            );
        }
        let column = |name: &&str| {
            headings
                .iter()
                .position(|heading| heading.join(" ").trim_end_matches(" mg") == *name)
        };
        (!names.is_empty()).then(|| Header {
            names,
            details: DETAIL_HEADINGS
                .iter()
                .map(|kind| kind.iter().filter_map(column).collect())
                .collect(),
            status: column(&"status"),
        })
    }

    /// A row as a prescription. `None` when it has no name.
    pub fn prescription(&self, cells: &[String]) -> Option<String> {
        let mut text = first_filled(cells, &self.names)?.to_owned();
        for columns in &self.details {
            if let Some(detail) = first_filled(cells, columns) {
                text.push(' ');
                text.push_str(detail);
            }
        }
        Some(text)
    }

    pub fn status<'a>(&self, cells: &'a [String]) -> Option<&'a str> {
        first_filled(cells, self.status.as_slice())
    }
}

fn first_filled<'a>(cells: &'a [String], columns: &[usize]) -> Option<&'a str> {
    let cells = columns.iter().filter_map(|at| cells.get(*at));
    cells.map(|cell| cell.trim()).find(|cell| !cell.is_empty())
}

/// The header that a line of text is, with its delimiter.
pub fn header_of(line: &str) -> Option<(Header, u8)> {
    DELIMITERS
        .into_iter()
        .filter(|delimiter| line.as_bytes().contains(delimiter))
        .find_map(|delimiter| Some((Header::of(&cells(line, delimiter))?, delimiter)))
}

pub fn cells(row: &str, delimiter: u8) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .from_reader(row.as_bytes());
    match reader.records().next() {
        Some(Ok(record)) => record.iter().map(str::to_owned).collect(),
        _ => Vec::new(),
    }
}

/// The rows of a text, each with the number of its first line. A quoted cell may hold line
/// breaks, but a quote that is never closed must not swallow the medications after it.
pub fn rows(text: &str) -> Vec<(usize, String)> {
    const MOST_LINES_IN_A_CELL: usize = 6;
    let text = text.replace("\r\n", "\n");
    let lines: Vec<&str> = text.split(['\n', '\r', '\u{2028}']).collect();
    let is_unpaired = |line: &&str| line.matches('"').count() % 2 == 1;
    let is_delimiter = |c: char| c.is_ascii() && DELIMITERS.contains(&(c as u8));
    let opens_cell = |line: &str| {
        line.rsplit_once('"')
            .is_some_and(|(before, _)| before.is_empty() || before.ends_with(is_delimiter))
    };
    let mut rows = Vec::new();
    let mut first = 0;
    while first < lines.len() {
        let mut last = first;
        if is_unpaired(&lines[first]) && opens_cell(lines[first]) {
            let mut following = lines[first + 1..].iter().take(MOST_LINES_IN_A_CELL);
            if let Some(offset) = following.position(is_unpaired) {
                last += offset + 1;
            }
        }
        rows.push((first + 1, lines[first..=last].join(" ")));
        first = last + 1;
    }
    rows
}
