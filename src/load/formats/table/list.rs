//! The rows of a payer's drug list as listings.

use super::columns::{Layout, Role};
use super::legend::Legend;
use super::rows::{Row, unbroken};
use super::terms::TermsReader;
use crate::load::draft::{Draft, NamedFormulary};
use crate::load::formats::rules::{UNREADABLE_RECORD, UNREADABLE_VALUE};
use crate::model::text::{is_digits, line, stated};
use crate::model::{Drug, Finding, Format, Gap};

/// In a legend such as `PA = prior authorization`.
const LONGEST_LEGEND_CODE: usize = 4;
const SHORTEST_NDC: usize = 10;

pub fn read(layout: &Layout, mut rows: Vec<Row>, formulary: &NamedFormulary, draft: &mut Draft) {
    rows.retain(|row| !layout.is_header(row));
    join_continuations(layout, &mut rows);
    let mut legend = Legend::default();
    for row in &rows {
        legend.learn(row);
    }
    let reader = TermsReader::new(layout, &rows, &legend);
    let mut list = List {
        layout,
        class_runs_on: 2 * rows
            .iter()
            .filter(|row| layout.get(row, Role::Class).is_empty())
            .count()
            > rows.len(),
        headings: Vec::new(),
        classes: Vec::new(),
        faults: Vec::new(),
    };
    for row in &rows {
        draft.formats.insert((row.origin.file, Format::Table));
        if let Some(fault) = row.fault {
            draft.findings.add(
                UNREADABLE_RECORD
                    .found(row.origin, fault)
                    .leaving(Gap::Record),
            );
        } else if row.is_total() {
            draft.skip(row.origin.file, "total");
        } else if layout
            .get(row, Role::Drug)
            .split_once(" = ")
            .is_some_and(|(code, _)| code.len() <= LONGEST_LEGEND_CODE)
        {
            draft.skip(row.origin.file, "legend");
        } else if let Some(heading) = list.heading(row) {
            list.enter(heading);
            draft.skip(row.origin.file, "class heading or remark");
        } else if let Some(drug) = list.drug(row) {
            let terms = reader.read(row, &mut list.faults);
            let own = stated(layout.get(row, Role::Formulary)).map(NamedFormulary::with_id);
            for fault in list.faults.drain(..) {
                draft.findings.add(fault.on(&drug.name));
            }
            draft.add_row(
                row.origin,
                drug,
                own.unwrap_or_else(|| formulary.clone()),
                terms,
            );
        } else {
            draft.findings.add(
                UNREADABLE_RECORD
                    .found(row.origin, "the row names no drug")
                    .leaving(Gap::Record),
            );
        }
    }
}

/// Requirements that run over a page break stand in a row of their own.
fn join_continuations(layout: &Layout, rows: &mut Vec<Row>) {
    let Some(column) = layout.columns(Role::Requirements).next() else {
        return;
    };
    rows.dedup_by(|row, above| {
        let is_continuation = (0..row.cells.len())
            .all(|at| at == column || row.cell(at).is_empty())
            && !layout.get(above, Role::Tier).is_empty();
        if is_continuation {
            above
                .cells
                .resize(above.cells.len().max(column + 1), String::new());
            above.cells[column] = format!("{} {}", above.cells[column], row.cell(column));
        }
        is_continuation
    });
}

struct List<'a> {
    layout: &'a Layout,
    /// The class column names each class once, on its first row.
    class_runs_on: bool,
    headings: Vec<String>,
    classes: Vec<String>,
    faults: Vec<Finding>,
}

impl List<'_> {
    /// The text of a row that has only one cell, and is no drug.
    fn heading(&self, row: &Row) -> Option<String> {
        let filled: Vec<usize> = (0..row.cells.len())
            .filter(|at| !row.cell(*at).is_empty())
            .collect();
        let [column] = filled[..] else { return None };
        let text = unbroken(row.cell(column));
        if !self.layout.columns(Role::Drug).any(|drug| drug == column) {
            let is_data = [Role::Tier, Role::Rxcui, Role::Ndc]
                .iter()
                .any(|role| !self.layout.get(row, *role).is_empty());
            return (!is_data).then_some(text);
        }
        let words: Vec<String> = text.split(' ').map(str::to_lowercase).collect();
        let has_strength = words.iter().enumerate().any(|(at, word)| {
            let unit = word.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
            let has_number = unit.len() < word.len()
                || (at > 0 && words[at - 1].ends_with(|c: char| c.is_ascii_digit()));
            has_number
                && matches!(
                    unit.split(['/', ',', '-']).next(),
                    Some("mg" | "mcg" | "ml" | "gm" | "meq" | "unit" | "units" | "%")
                )
        });
        let has_form = words.iter().any(|word| {
            matches!(
                word.as_str(),
                "tablet" | "capsule" | "tab" | "tabs" | "caps"
            )
        });
        // With no tier column, a drug with no restrictions has only its name too.
        let looks_like_one =
            self.layout.has(Role::Tier) || text.starts_with('*') || text.ends_with(':');
        (looks_like_one && !has_strength && !has_form).then_some(text)
    }

    /// A heading takes the place of the last one in the same style, and of those under it.
    fn enter(&mut self, heading: String) {
        let style = |text: &str| {
            (
                text.split(" - ")
                    .next()
                    .is_some_and(|name| name.contains(char::is_lowercase)),
                text.contains("***"),
            )
        };
        if let Some(level) = self
            .headings
            .iter()
            .position(|known| style(known) == style(&heading))
        {
            self.headings.truncate(level);
        }
        self.headings.push(heading);
    }

    fn all(&self, row: &Row, role: Role) -> Vec<String> {
        self.layout
            .columns(role)
            .map(|column| unbroken(row.cell(column)))
            .filter(|cell| !cell.is_empty())
            .collect()
    }

    fn drug(&mut self, row: &Row) -> Option<Drug> {
        let cell = |role| stated(&unbroken(self.layout.get(row, role)));
        let mut name = cell(Role::Drug).or_else(|| cell(Role::OtherName));
        // Without these, two products would show as one name with two tiers.
        if let Some(name) = &mut name {
            let absent: Vec<String> = [cell(Role::Strength), cell(Role::Form)]
                .into_iter()
                .flatten()
                .filter(|part| {
                    !format!(" {name} ")
                        .to_lowercase()
                        .contains(&format!(" {} ", part.to_lowercase()))
                })
                .collect();
            for part in &absent {
                name.extend([" ", part]);
            }
        }
        let rxcui = cell(Role::Rxcui);
        let form = cell(Role::Form);
        let ndc = cell(Role::Ndc).map(|ndc| self.with_zeros(row, ndc));
        if name.is_none() && rxcui.is_none() && ndc.is_none() {
            return None;
        }
        let own_classes = self.all(row, Role::Class);
        if !own_classes.is_empty() || !self.class_runs_on {
            self.classes = own_classes;
        }
        let headings = self
            .headings
            .iter()
            .map(|heading| line(heading.replace('*', "").trim_end_matches(':')));
        let drug = Drug::new(name, rxcui, ndc.into_iter().collect());
        let synonyms = self
            .all(row, Role::OtherName)
            .into_iter()
            .filter(|other| *other != drug.name)
            .collect();
        let mut classes: Vec<String> = headings.chain(self.classes.clone()).collect();
        classes.sort();
        Some(Drug {
            form,
            synonyms,
            classes,
            ..drug
        })
    }

    /// A spreadsheet drops the leading zeros of an NDC that it takes for a number.
    fn with_zeros(&mut self, row: &Row, ndc: String) -> String {
        if !is_digits(&ndc) || ndc.len() >= SHORTEST_NDC {
            return ndc;
        }
        self.faults.push(UNREADABLE_VALUE.found(
            row.origin,
            format!("the NDC {ndc} has lost its leading zeros, and is read as {ndc:0>11}"),
        ));
        format!("{ndc:0>11}")
    }
}
