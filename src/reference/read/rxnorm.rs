//! RxNorm: names from `RXNCONSO.RRF`, NDCs from `RXNSAT.RRF`, and the date from the readme.

use std::mem::take;

use anyhow::Result;
use foldhash::HashMap;
use jiff::civil::Date;

use super::Use;
use super::rows::{Fate, Tally, date};
use crate::drug::{Dataset, brand_key};
use crate::load::source::{Decoder, LINES_HEAD_BYTES, each_line};
use crate::model::FileId;
use crate::model::text::{is_digits, line};
use crate::reference::table::{Contents, NDC_DIGITS, Row, Table};

const NAME_COLUMNS: usize = 18;
const ATTRIBUTE_COLUMNS: usize = 13;
const RELATION_COLUMNS: usize = 16;
const README_SIGN: &str = "README: RxNorm ";

#[derive(Default)]
pub struct RxNorm {
    names: HashMap<u32, String>,
    brands: Vec<Row>,
    ndcs: Vec<Row>,
    released: Option<Date>,
}

impl RxNorm {
    /// `None` for a file that is not RxNorm's.
    pub fn read(&mut self, first_line: &str, text: &mut Decoder) -> Result<Option<Use>> {
        let is_atom_or_concept = |kind| matches!(kind, "AUI" | "CUI");
        if let Some([rxcui, "ENG", ..]) = fields::<NAME_COLUMNS>(first_line)
            && is_digits(rxcui)
        {
            let tally = each_row(text, |row| self.read_name(row))?;
            return Ok(Some(Use::Table(Dataset::RxNormNames, tally)));
        }
        if let Some([rxcui, _, _, _, kind, ..]) = fields::<ATTRIBUTE_COLUMNS>(first_line)
            && is_digits(rxcui)
            && is_atom_or_concept(kind)
        {
            let tally = each_row(text, |row| self.read_attribute(row))?;
            return Ok(Some(Use::Table(Dataset::RxNormNdcs, tally)));
        }
        if let Some([_, _, kind, ..]) = fields::<RELATION_COLUMNS>(first_line)
            && is_atom_or_concept(kind)
        {
            return Ok(Some(Use::Companion(
                "RxNorm's table of relations, which is not needed",
            )));
        }
        let head = String::from_utf8_lossy(text.head(LINES_HEAD_BYTES)?);
        let Some((_, title)) = head.split_once(README_SIGN) else {
            return Ok(None);
        };
        self.released = title.split_whitespace().find_map(date).or(self.released);
        Ok(Some(Use::Companion(
            "RxNorm's readme, which has only the release date",
        )))
    }

    fn read_name(&mut self, row: [&str; NAME_COLUMNS]) -> Fate {
        let [rxcui, .., source, term_type, _, name, _, suppressed, _] = row;
        let Ok(rxcui) = rxcui.parse::<u32>() else {
            return Fate::Unreadable;
        };
        if source != "RXNORM" || !matches!(term_type, "SCD" | "SBD" | "GPCK" | "BPCK") {
            return Fate::NotNeeded;
        }
        let name = line(name);
        if name.is_empty() {
            return Fate::Unreadable;
        }
        // A retired product keeps its name, since old lists hold its code, but is not offered.
        if !is_retired(suppressed)
            && let Some(brand) = brand_key(&name)
        {
            self.brands.push((brand, rxcui.to_string()));
        }
        self.names.insert(rxcui, name);
        Fate::Used
    }

    fn read_attribute(&mut self, row: [&str; ATTRIBUTE_COLUMNS]) -> Fate {
        let [rxcui, .., attribute, source, ndc, suppressed, _] = row;
        if attribute != "NDC" || source != "RXNORM" || is_retired(suppressed) {
            return Fate::NotNeeded;
        }
        match rxcui.parse::<u32>() {
            Ok(rxcui) if ndc.len() == NDC_DIGITS && is_digits(ndc) => {
                self.ndcs.push((ndc.to_owned(), rxcui.to_string()));
                Fate::Used
            }
            _ => Fate::Unreadable,
        }
    }

    /// Returns the release date.
    pub fn finish_names(&mut self, contents: &mut Contents) -> Option<Date> {
        let names = self
            .names
            .drain()
            .map(|(rxcui, name)| (rxcui.to_string(), name));
        contents.set(Table::NameByRxcui, names.collect());
        contents.set(Table::RxcuiByBrand, take(&mut self.brands));
        self.released
    }

    /// Returns the release date.
    pub fn finish_ndcs(&mut self, contents: &mut Contents) -> Option<Date> {
        contents.set(Table::RxcuiByNdc, take(&mut self.ndcs));
        self.released
    }
}

fn is_retired(suppressed: &str) -> bool {
    matches!(suppressed, "O" | "Y" | "E")
}

fn each_row<const N: usize>(
    text: &mut Decoder,
    mut read: impl FnMut([&str; N]) -> Fate,
) -> Result<Tally> {
    let mut tally = Tally::default();
    each_line(text, FileId::default(), |row, origin| {
        tally.add(
            origin.line.into(),
            fields(row).map_or(Fate::Unreadable, &mut read),
        );
    })?;
    Ok(tally)
}

/// Exactly `N` fields, each ended by a bar.
fn fields<const N: usize>(row: &str) -> Option<[&str; N]> {
    let mut parts = row.strip_suffix('|')?.split('|');
    let mut fields = [""; N];
    for field in &mut fields {
        *field = parts.next()?;
    }
    parts.next().is_none().then_some(fields)
}
