//! From pasted text or a sheet's rows to medications. A line that may be one is never left out.

use super::line::{self, names_a_drug, words};
use super::table::{self, Header};
use crate::drug::Glance;
use crate::model::Catalog;
use crate::model::text::{self, thousands};

/// More than anyone takes, so the file is something else, such as a formulary.
pub const MOST_MEDICATIONS: usize = 200;
const LONGEST_LINE: usize = 4_000;
/// In digits. A longer number is a code.
const LONGEST_STRENGTH: usize = 4;
/// A longer run of words before a colon is a sentence.
const LONGEST_LABEL: usize = 6;

/// A line of only these words is a heading, even with no colon.
const HEADING_WORDS: &str = "active and as chronic counter current daily drug drugs home list med \
    medication medications medicine medicines meds my name needed of otc outpatient over patient \
    prescription prescriptions prn rx s scheduled supplements the";
const MEDICATION_WORDS: &str =
    "drug drugs med medication medications medicine medicines meds prescription prescriptions rx";
/// What stands under one of these is not taken.
const NOT_TAKEN_WORDS: &str =
    "allergies allergy allergic discontinued inactive intolerances past previous stopped";
/// The label of a line about the patient or the chart.
const RECORD_WORDS: &str = "address birth date diagnosis dob insurance mrn patient pharmacy phone physician prescriber provider";
/// A line that starts with one of these, and names no drug, goes on from the line above.
const DIRECTION_WORDS: &str =
    "apply directions disp dispense inhale inject instill qty quantity refill refills sig take";

#[derive(Default)]
pub struct List {
    pub entries: Vec<Entry>,
    /// The lines that hold words but no medication, by number.
    pub omitted: Vec<(usize, Omission)>,
}

#[derive(Clone)]
pub struct Entry {
    /// From 1. Blank lines count.
    pub line: usize,
    /// As written, without its bullet or number.
    pub text: String,
}

/// Why a line is no medication.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Omission {
    Heading,
    Record,
    NotTaken,
}

impl Omission {
    pub const ALL: [Omission; 3] = [Omission::Heading, Omission::Record, Omission::NotTaken];

    pub fn code(self) -> &'static str {
        match self {
            Omission::Heading => "heading",
            Omission::Record => "record",
            Omission::NotTaken => "not-taken",
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Omission::Heading => "a heading",
            Omission::Record => "naming no medication",
            Omission::NotTaken => "an allergy or no longer taken",
        }
    }
}

impl List {
    /// Reads lines as pasted from a chart, or as saved from a spreadsheet.
    pub fn of_text(catalog: &Catalog, text: &str) -> Result<List, String> {
        let mut reader = Reader::new(catalog);
        let mut table: Option<(Header, u8)> = None;
        for (number, row) in table::rows(text) {
            reader.check_size(number, &row)?;
            if let Some(header) = table::header_of(&row).filter(|_| reader.may_be_header(&row)) {
                reader.header(number);
                table = Some(header);
                continue;
            }
            match &table {
                Some((header, delimiter)) if row.as_bytes().contains(delimiter) => {
                    reader.row(number, header, &table::cells(&row, *delimiter));
                }
                _ => reader.line(number, &row),
            }
        }
        reader.finish()
    }

    /// Reads the numbered rows of a sheet.
    pub fn of_rows(catalog: &Catalog, rows: &[(usize, Vec<String>)]) -> Result<List, String> {
        let mut reader = Reader::new(catalog);
        let mut table: Option<Header> = None;
        for (number, cells) in rows {
            let row = cells.join("\t");
            reader.check_size(*number, &row)?;
            if let Some(header) = Header::of(cells).filter(|_| reader.may_be_header(&row)) {
                reader.header(*number);
                table = Some(header);
                continue;
            }
            match &table {
                Some(header) => reader.row(*number, header, cells),
                None => reader.line(*number, &row),
            }
        }
        reader.finish()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Taken,
    /// Allergies or past medications, of which none has been read yet.
    NotTakenAhead,
    /// Ends at a blank line, a heading or a table's header.
    NotTaken,
}

struct Reader<'a> {
    catalog: &'a Catalog,
    list: List,
    section: Section,
    has_header: bool,
}

impl<'a> Reader<'a> {
    fn new(catalog: &'a Catalog) -> Reader<'a> {
        Reader {
            catalog,
            list: List::default(),
            section: Section::Taken,
            has_header: false,
        }
    }

    fn check_size(&self, number: usize, row: &str) -> Result<(), String> {
        if row.len() > LONGEST_LINE {
            return Err(format!(
                "line {} is longer than the limit of {} letters",
                thousands(number),
                thousands(LONGEST_LINE)
            ));
        }
        self.check_count()
    }

    fn check_count(&self) -> Result<(), String> {
        if self.list.entries.len() > MOST_MEDICATIONS {
            return Err(format!("it has more than {MOST_MEDICATIONS} medications"));
        }
        Ok(())
    }

    fn finish(self) -> Result<List, String> {
        self.check_count()?;
        Ok(self.list)
    }

    /// What stands above a table's header is its title, unless any of it may be a medication.
    fn header(&mut self, number: usize) {
        let may_be_medication = |entry: &Entry| {
            names_a_drug(self.catalog, &entry.text) || Glance::at(&entry.text).has_details()
        };
        if !self.has_header && !self.list.entries.iter().any(may_be_medication) {
            for entry in std::mem::take(&mut self.list.entries) {
                self.omit(entry.line, Omission::Heading);
            }
            self.list.omitted.sort_by_key(|(line, _)| *line);
            self.list.omitted.dedup();
        }
        self.has_header = true;
        self.end_what_is_not_taken();
        self.omit(number, Omission::Heading);
    }

    fn end_what_is_not_taken(&mut self) {
        if self.section == Section::NotTaken {
            self.section = Section::Taken;
        }
    }

    fn may_be_header(&self, row: &str) -> bool {
        let mut cells = row.split([',', ';', '|', '\t']);
        !row.contains(|c: char| c.is_ascii_digit())
            && !cells.any(|cell| names_a_drug(self.catalog, cell))
    }

    fn omit(&mut self, number: usize, why: Omission) {
        self.list.omitted.push((number, why));
    }

    fn add(&mut self, number: usize, text: &str) {
        if self.section == Section::Taken {
            self.list.entries.push(Entry {
                line: number,
                text: text::line(text),
            });
        } else {
            self.section = Section::NotTaken;
            self.omit(number, Omission::NotTaken);
        }
    }

    fn row(&mut self, number: usize, header: &Header, cells: &[String]) {
        let status = words(header.status(cells).unwrap_or_default());
        match header.prescription(cells) {
            Some(_) if has_any(&status, NOT_TAKEN_WORDS) => self.omit(number, Omission::NotTaken),
            Some(text) if is_blank(&text) => {}
            Some(text) if text.ends_with(':') => self.line(number, &text),
            Some(text) => self.add(number, line::without_marker(self.catalog, &text)),
            None if cells.iter().all(|cell| cell.trim().is_empty()) => self.end_what_is_not_taken(),
            None if cells.iter().all(|cell| is_blank(cell)) => {}
            None => self.omit(number, Omission::Record),
        }
    }

    fn line(&mut self, number: usize, line: &str) {
        if is_blank(line) {
            if line.trim().is_empty() {
                self.end_what_is_not_taken();
            }
            return;
        }
        let mut text = line::without_marker(self.catalog, line);
        if is_blank(text) || self.continues_last(text) {
            return;
        }
        if let Some((label, rest)) = self.labelled(text) {
            let is_not_taken = heads_what_is_not_taken(&label);
            let is_heading = is_blank(rest);
            if is_heading || has_any(&label, MEDICATION_WORDS) || is_not_taken {
                self.section = if is_heading && is_not_taken {
                    Section::NotTakenAhead
                } else {
                    Section::Taken
                };
                text = line::without_marker(self.catalog, rest);
            }
            if is_heading {
                return self.omit(number, Omission::Heading);
            }
            if is_not_taken {
                return self.omit(number, Omission::NotTaken);
            }
            let is_record = has_any(&label, RECORD_WORDS) || label == ["name"];
            if is_record && !names_a_drug(self.catalog, rest) {
                return self.omit(number, Omission::Record);
            }
        }
        for medication in line::medications(self.catalog, text) {
            self.add(number, &medication);
        }
    }

    /// The words of a heading or of a label before a colon, and what follows them.
    fn labelled<'t>(&self, text: &'t str) -> Option<(Vec<String>, &'t str)> {
        let (label, rest) = text.split_once(':').unwrap_or((text, ""));
        let label_words = words(label);
        let is_heading_word =
            |word: &String| is_one_of(word, HEADING_WORDS) || is_one_of(word, NOT_TAKEN_WORDS);
        if label_words.iter().all(is_heading_word) {
            return Some((label_words, rest));
        }
        // An unknown drug may stand before a colon too, but then its strength usually does.
        let has_strength = !self
            .catalog
            .read_prescription(label)
            .product
            .strengths
            .is_empty();
        let is_label = text.contains(':')
            && !names_a_drug(self.catalog, label)
            && (has_any(&label_words, MEDICATION_WORDS)
                || (label_words.len() <= LONGEST_LABEL && !has_strength));
        is_label.then_some((label_words, rest))
    }

    /// Joins a line of directions, or of only a strength, to the medication above it.
    fn continues_last(&mut self, text: &str) -> bool {
        let read = self.catalog.read_prescription(text);
        let is_directions = words(text)
            .first()
            .is_some_and(|word| is_one_of(word, DIRECTION_WORDS));
        let digits = text.chars().take_while(char::is_ascii_digit).count();
        let is_strength = (1..=LONGEST_STRENGTH).contains(&digits)
            && text.contains(char::is_alphabetic)
            && read.product.ingredients.is_empty()
            && read.unknown.is_empty();
        if !(is_directions || is_strength)
            || self.section != Section::Taken
            || names_a_drug(self.catalog, text)
        {
            return false;
        }
        let Some(last) = self.list.entries.last_mut() else {
            return false;
        };
        if last.text.len() > LONGEST_LINE {
            return false;
        }
        last.text.push(' ');
        last.text.push_str(&text::line(text));
        true
    }
}

/// "Drug allergies" are not taken, but "allergy medications" are.
fn heads_what_is_not_taken(label: &[String]) -> bool {
    match label {
        [.., kind, noun] if kind == "allergy" && is_one_of(noun, MEDICATION_WORDS) => false,
        _ => has_any(label, NOT_TAKEN_WORDS),
    }
}

fn is_blank(text: &str) -> bool {
    !text.contains(char::is_alphanumeric)
}

fn is_one_of(word: &str, known: &str) -> bool {
    known.split(' ').any(|it| it == word)
}

fn has_any(words: &[String], known: &str) -> bool {
    words.iter().any(|word| is_one_of(word, known))
}
