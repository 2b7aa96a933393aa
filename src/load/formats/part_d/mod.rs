//! Medicare Part D public use files. A table is known by its header, and its columns by name.

mod areas;
mod by_plan;
mod costs;
mod drugs;
mod insulin;
mod memo;
mod plans;
mod row;
mod supply;

use std::io::{self, Read};

use super::rules::UNREADABLE_RECORD;
use crate::load::draft::Draft;
use crate::load::formats::file_reader::{Claim, FileReader, OpenFile};
use crate::load::formats::trouble::Trouble;
use crate::load::source::{Content, Found, LINES_HEAD_BYTES, each_line};
use crate::model::{FileId, Format, Gap};
use row::{Header, Row};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Table {
    BasicDrugs,
    ExtraDrugs,
    Plans,
    Costs,
    Indications,
    Insulin,
    Geography,
}

/// Columns that together tell a table.
const SIGNS: [(Table, &[&str]); 7] = [
    (
        Table::BasicDrugs,
        &["FORMULARY_ID", "RXCUI", "TIER_LEVEL_VALUE"],
    ),
    (
        Table::Indications,
        &["CONTRACT_ID", "PLAN_ID", "RXCUI", "DISEASE"],
    ),
    (
        Table::ExtraDrugs,
        &["CONTRACT_ID", "PLAN_ID", "RXCUI", "TIER"],
    ),
    (
        Table::Plans,
        &["CONTRACT_ID", "PLAN_ID", "FORMULARY_ID", "PLAN_NAME"],
    ),
    (
        Table::Insulin,
        &["CONTRACT_ID", "PLAN_ID", "COPAY_AMT_NONPREF_INSLN"],
    ),
    (
        Table::Costs,
        &[
            "CONTRACT_ID",
            "PLAN_ID",
            "COVERAGE_LEVEL",
            "TIER",
            "DAYS_SUPPLY",
        ],
    ),
    (Table::Geography, &["COUNTY_CODE", "STATENAME"]),
];

/// How far down a header may stand, in lines that are not blank.
const HEADER_WITHIN: usize = 10;

/// The table in a file with this head, and the lines above its header.
fn find_table(head: &str) -> Result<Option<(Table, Vec<String>)>, Trouble> {
    let mut titles = Vec::new();
    let lines = head.lines().map(str::trim).filter(|line| !line.is_empty());
    for line in lines.take(HEADER_WITHIN) {
        if let Some(table) = recognise(line)? {
            return Ok(Some((table, titles)));
        }
        titles.push(line.to_owned());
    }
    Ok(None)
}

/// The table that a line heads, or why a Part D table is not read.
fn recognise(line: &str) -> Result<Option<Table>, Trouble> {
    let header = Header::parse(line);
    for (table, signs) in SIGNS {
        if signs.iter().all(|name| header.has(name)) {
            return Ok(Some(table));
        }
    }
    if header.has("PHARMACY_NUMBER") || (header.has("UNIT_COST") && header.has("CONTRACT_ID")) {
        let reason = "a Part D pharmacy or pricing table, which is not needed";
        return Err(Trouble::Unwanted(reason.into()));
    }
    Ok(None)
}

/// Gathers the tables, which may come in any order, until all are read.
#[derive(Default)]
pub struct Reader {
    drugs: drugs::Drugs,
    costs: costs::Costs,
    insulin: insulin::Insulin,
    plans: plans::Plans,
    places: areas::Places,
}

impl FileReader for Reader {
    fn read(&mut self, found: &mut Found, file: &mut OpenFile) -> Result<Claim, Trouble> {
        let Found::Text(Content::Lines, text) = found else {
            return Ok(Claim::NotMine);
        };
        let head = String::from_utf8_lossy(text.head(LINES_HEAD_BYTES)?);
        let Some((table, titles)) = find_table(&head)? else {
            return Ok(Claim::NotMine);
        };
        self.read_table(table, &titles, *text, file.id, &mut file.gathered.draft)?;
        Ok(Claim::Read)
    }

    fn finish(self: Box<Self>, draft: &mut Draft) {
        self.plans
            .finish(self.costs, self.insulin, &self.drugs, &self.places, draft);
    }
}

impl Reader {
    /// Each file may have its columns in another order.
    fn start(&mut self, table: Table, header: &Header) {
        match table {
            Table::BasicDrugs => self.drugs.start(header),
            Table::Costs => self.costs.start(header),
            Table::Insulin => self.insulin.start(header),
            Table::Plans => self.plans.start(header),
            Table::ExtraDrugs | Table::Indications | Table::Geography => {}
        }
    }

    fn read_table(
        &mut self,
        table: Table,
        titles: &[String],
        text: &mut dyn Read,
        file: FileId,
        draft: &mut Draft,
    ) -> io::Result<()> {
        draft.formats.insert((file, Format::PartD));
        let mut header = None;
        let mut bounds = Vec::new();
        each_line(text, file, |line, origin| {
            // Files that were joined repeat their titles too.
            if titles.iter().any(|title| title == line.trim()) {
                return draft.skip(file, "title");
            }
            let Some(header) = &header else {
                self.start(table, header.insert(Header::parse(line)));
                return;
            };
            let result =
                Row::split(header, line, origin, &mut bounds).and_then(|row| match table {
                    _ if row.is_header() => Ok(()),
                    _ if row.is_total() => {
                        draft.skip(file, "total");
                        Ok(())
                    }
                    Table::BasicDrugs => self.drugs.read_basic(&row, draft),
                    Table::ExtraDrugs => self.drugs.read_extra(&row, draft),
                    Table::Costs => self.costs.read(&row, draft),
                    Table::Plans => self.plans.read(&row, draft),
                    Table::Indications => self.plans.read_indication(&row),
                    Table::Insulin => self.insulin.read(&row, draft),
                    Table::Geography => self.places.read(&row),
                });
            if let Err(cause) = result {
                draft
                    .findings
                    .add(UNREADABLE_RECORD.found(origin, cause).leaving(Gap::Record));
            }
        })
    }
}
