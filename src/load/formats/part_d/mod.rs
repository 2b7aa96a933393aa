//! Medicare Part D public use files. A table is known by its header, and its columns by name.

mod costs;
mod drugs;
mod plans;
mod row;

use std::io::{self, Read};

use super::rules::UNREADABLE_RECORD;
use crate::load::draft::Draft;
use crate::load::formats::file_reader::{Claim, FileReader, OpenFile};
use crate::load::formats::trouble::Trouble;
use crate::load::source::each_line;
use crate::load::source::{Content, Found};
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

/// The table that a first line heads, or why a Part D table is not read.
fn recognise(first_line: &str) -> Result<Option<Table>, Trouble> {
    let header = Header::parse(first_line);
    for (table, signs) in SIGNS {
        if signs.iter().all(|name| header.has(name)) {
            return Ok(Some(table));
        }
    }
    if header.has("PHARMACY_NUMBER") || header.has("UNIT_COST") {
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
    plans: plans::Plans,
}

impl FileReader for Reader {
    fn read(&mut self, found: &mut Found, file: &mut OpenFile) -> Result<Claim, Trouble> {
        let Found::Text(Content::Lines, text) = found else {
            return Ok(Claim::NotMine);
        };
        let Some(table) = recognise(&text.first_line()?)? else {
            return Ok(Claim::NotMine);
        };
        self.read_table(table, *text, file.id, &mut file.gathered.draft)?;
        Ok(Claim::Read)
    }

    fn finish(self: Box<Self>, draft: &mut Draft) {
        self.plans.finish(self.costs, &self.drugs, draft);
    }
}

impl Reader {
    fn read_table(
        &mut self,
        table: Table,
        text: &mut dyn Read,
        file: FileId,
        draft: &mut Draft,
    ) -> io::Result<()> {
        draft.formats.insert((file, Format::PartD));
        let mut header = None;
        let mut bounds = Vec::new();
        each_line(text, file, |line, origin| {
            let Some(header) = &header else {
                header = Some(Header::parse(line));
                return;
            };
            let result =
                Row::split(header, line, origin, &mut bounds).and_then(|row| match table {
                    _ if row.is_header() => Ok(()),
                    Table::BasicDrugs => self.drugs.basic(&row, draft),
                    Table::ExtraDrugs => self.drugs.extra(&row, draft),
                    Table::Costs => self.costs.read(&row, draft),
                    Table::Plans => self.plans.read(&row),
                    Table::Indications => self.plans.indication(&row),
                    Table::Insulin => self.plans.insulin(&row),
                    Table::Geography => self.plans.county(&row),
                });
            if let Err(cause) = result {
                draft
                    .findings
                    .add(UNREADABLE_RECORD.found(origin, cause).leaving(Gap::Record));
            }
        })
    }
}
