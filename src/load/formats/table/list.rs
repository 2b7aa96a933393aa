//! The entries of a payer's drug list as listings.

use super::codes;
use super::columns::{Layout, Role};
use super::entries::Entry;
use super::headers::side_of;
use super::legend::Legend;
use super::main_list::MainList;
use super::preference::Preference;
use super::rows::{HeadingStyle, Row, unbroken};
use super::terms::TermsReader;
use super::wrapped::HEADING_OR_REMARK;
use crate::load::draft::{Draft, NamedFormulary};
use crate::load::formats::rules::UNREADABLE_RECORD;
use crate::model::text::{line, stated};
use crate::model::{Drug, Finding, Format, Gap, Terms};

/// What stands in a column of brands where there is no one brand.
const NO_NAMES: [&str; 5] = ["various", "n/a", "none", "generic", "-"];

/// What tells one level of heading from another.
#[derive(PartialEq)]
enum Level {
    Printed(HeadingStyle),
    Typed {
        is_in_capitals: bool,
        has_stars: bool,
    },
}

/// Reads the tables of one file in turn.
pub struct ListReader<'a> {
    formulary: &'a NamedFormulary,
    legend: &'a Legend,
    headings: Vec<(Level, String)>,
    is_after_drugs: bool,
    /// The names that were given a tier or a status.
    ranked: Vec<String>,
}

impl<'a> ListReader<'a> {
    pub fn new(formulary: &'a NamedFormulary, legend: &'a Legend) -> ListReader<'a> {
        ListReader {
            formulary,
            legend,
            headings: Vec::new(),
            is_after_drugs: false,
            ranked: Vec::new(),
        }
    }

    pub fn read(&mut self, layout: &Layout, entries: Vec<Entry>, draft: &mut Draft) {
        let (rows, headings) = self.drug_rows(layout, entries, draft);
        let terms_reader = TermsReader::new(layout, &rows, self.legend);
        let mut drugs = DrugReader::new(layout, &rows);
        for (row, headings) in rows.iter().zip(headings) {
            let mut faults = Vec::new();
            let drug = match row.fault {
                Some(fault) => Err(fault),
                None => drugs
                    .read(row, headings, &mut faults)
                    .ok_or("the row names no drug"),
            };
            let drug = match drug {
                Ok(drug) => drug,
                Err(fault) => {
                    let finding = UNREADABLE_RECORD.found(row.origin, fault);
                    draft.findings.add(finding.leaving(Gap::Record));
                    continue;
                }
            };
            let mut terms = terms_reader.read(row, &mut faults);
            add_preference(layout, row, &mut terms);
            for fault in faults {
                draft.findings.add(fault.on(&drug.name));
            }
            if layout.ranks_drugs() {
                self.ranked.push(drug.name.clone());
            }
            let own = stated(layout.get(row, Role::Formulary)).map(NamedFormulary::with_id);
            let formulary = own.unwrap_or_else(|| self.formulary.clone());
            draft.add_row(row.origin, drug, formulary, terms);
        }
    }

    /// The rows that are drugs, and the headings that each stands under. The rest are counted.
    fn drug_rows(
        &mut self,
        layout: &Layout,
        entries: Vec<Entry>,
        draft: &mut Draft,
    ) -> (Vec<Row>, Vec<Vec<String>>) {
        let mut main_list = MainList::default();
        if !layout.ranks_drugs() && !self.ranked.is_empty() {
            let name_of = |entry| layout.get(Entry::row(entry), Role::Drug);
            let names: Vec<&str> = entries.iter().map(name_of).collect();
            main_list = MainList::new(&self.ranked, &names);
            self.headings.clear();
        }
        let mut rows = Vec::new();
        let mut headings = Vec::new();
        for entry in entries {
            let file = entry.row().origin.file;
            draft.formats.insert((file, Format::Table));
            match entry {
                Entry::Aside(_, kind) => draft.skip(file, kind),
                Entry::Heading(row, heading) => {
                    self.enter(heading, row.heading);
                    draft.skip(file, HEADING_OR_REMARK);
                }
                Entry::Drug(row) if main_list.has(layout.get(&row, Role::Drug)) => {
                    draft.skip(
                        file,
                        "row of a side table, for a drug that the main list has",
                    );
                }
                Entry::Drug(row) => {
                    self.is_after_drugs = true;
                    rows.push(row);
                    headings.push(self.headings.iter().map(|(_, it)| class_name(it)).collect());
                }
            }
        }
        (rows, headings)
    }

    /// A heading takes the place of the last one in the same style, and of those under it.
    fn enter(&mut self, heading: String, style: Option<HeadingStyle>) {
        let name = heading.split(" - ").next().unwrap_or_default();
        let typed = Level::Typed {
            is_in_capitals: !name.contains(char::is_lowercase),
            has_stars: heading.contains("***"),
        };
        let level = style.map_or(typed, Level::Printed);
        if let Some(depth) = self.headings.iter().position(|(own, _)| *own == level) {
            self.headings.truncate(depth);
        } else if style.is_some() && self.is_after_drugs && self.headings.len() > 1 {
            // One level is not always printed quite alike, and a deeper one seldom starts this late.
            self.headings.pop();
        }
        self.is_after_drugs = false;
        self.headings.push((level, heading));
    }
}

fn class_name(heading: &str) -> String {
    line(heading.replace('*', "").trim_end_matches(':'))
}

/// A status fills `preferred`, and stands for the tier where the list has none.
fn add_preference(layout: &Layout, row: &Row, terms: &mut Terms) {
    let by_column = layout.columns(Role::Preferred).find_map(|column| {
        let asked = side_of(&layout.headers[column]).unwrap_or(Preference::Preferred);
        let cell = row.cell(column);
        Preference::of_status(cell).or_else(|| asked.answered(cell))
    });
    let tier = terms.tier.as_ref();
    let by_tier = tier.and_then(|tier| Preference::of_status(tier.code()));
    let Some(preference) = by_column.or(by_tier) else {
        return;
    };
    terms.preferred = Some(preference == Preference::Preferred);
    // `ON` and `OFF` say nothing to a reader, and have no order.
    let is_unranked = tier.is_some_and(|tier| by_tier.is_some() && tier.level().is_none());
    if is_unranked || !layout.has(Role::Tier) {
        terms.tier = Some(by_tier.unwrap_or(preference).as_tier());
    }
}

struct DrugReader<'a> {
    layout: &'a Layout,
    /// The class column names each class once, on its first row.
    class_runs_on: bool,
    classes: Vec<String>,
}

impl<'a> DrugReader<'a> {
    fn new(layout: &'a Layout, rows: &[Row]) -> DrugReader<'a> {
        let has_no_class = |row: &&Row| layout.get(row, Role::Class).is_empty();
        DrugReader {
            layout,
            class_runs_on: 2 * rows.iter().filter(has_no_class).count() > rows.len(),
            classes: Vec::new(),
        }
    }

    fn cell(&self, row: &Row, role: Role) -> Option<String> {
        stated(&unbroken(self.layout.get(row, role)))
    }

    fn all(&self, row: &Row, role: Role) -> Vec<String> {
        let cells = self.layout.columns(role).map(|it| unbroken(row.cell(it)));
        cells.filter(|cell| !cell.is_empty()).collect()
    }

    fn read(
        &mut self,
        row: &Row,
        mut classes: Vec<String>,
        faults: &mut Vec<Finding>,
    ) -> Option<Drug> {
        let name = self.name(row);
        let rxcui = self.cell(row, Role::Rxcui);
        let rxcui = rxcui.map(|rxcui| codes::rxcui(rxcui, row.origin, faults));
        let ndc = self.cell(row, Role::Ndc);
        let ndc = ndc.map(|ndc| codes::ndc(ndc, row.origin, faults));
        if name.is_none() && rxcui.is_none() && ndc.is_none() {
            return None;
        }
        let own_classes = self.all(row, Role::Class);
        if !own_classes.is_empty() || !self.class_runs_on {
            self.classes = own_classes;
        }
        classes.extend(self.classes.iter().cloned());
        classes.sort_unstable();
        classes.dedup();
        let drug = Drug::new(name, rxcui, ndc.into_iter().collect());
        let mut synonyms = self.all(row, Role::OtherName);
        synonyms.extend(self.all(row, Role::Drug).into_iter().skip(1));
        synonyms.retain(|it| *it != drug.name && !NO_NAMES.contains(&it.to_lowercase().as_str()));
        Some(Drug {
            form: self.cell(row, Role::Form),
            synonyms,
            classes,
            ..drug
        })
    }

    /// Without its strength and form, two products would show as one name with two tiers.
    fn name(&self, row: &Row) -> Option<String> {
        let own = self.cell(row, Role::Drug);
        let mut name = own.or_else(|| self.cell(row, Role::OtherName))?;
        for part in [Role::Strength, Role::Form].map(|role| self.cell(row, role)) {
            let Some(part) = part else { continue };
            let spaced = |text: &str| format!(" {} ", text.to_lowercase());
            if !spaced(&name).contains(&spaced(&part)) {
                name = format!("{name} {part}");
            }
        }
        Some(name)
    }
}
