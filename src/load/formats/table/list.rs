//! The rows of a payer's drug list as listings.

use super::columns::{Layout, Role};
use super::rows::Row;
use super::{limit_text, requirements};
use crate::load::draft::{Draft, NamedFormulary};
use crate::load::formats::rules::{UNREADABLE_RECORD, UNREADABLE_VALUE};
use crate::model::text::{excerpt, is_digits, line, stated};
use crate::model::{
    Answer, Drug, Finding, Format, Gap, Requirement, Restriction, Status, Terms, Tier,
};

const FLAGS: [(Restriction, Role); 3] = [
    (Restriction::PriorAuth, Role::PriorAuth),
    (Restriction::StepTherapy, Role::StepTherapy),
    (Restriction::QuantityLimit, Role::QuantityLimit),
];

/// In a legend such as `PA = prior authorization`.
const LONGEST_LEGEND_CODE: usize = 4;
const SHORTEST_NDC: usize = 10;

const FORMULA_ERRORS: [&str; 7] = [
    "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!",
];

pub fn read(layout: &Layout, mut rows: Vec<Row>, formulary: &NamedFormulary, draft: &mut Draft) {
    rows.retain(|row| !layout.is_header(row));
    join_continuations(layout, &mut rows);
    let mut list = List {
        layout,
        ticked: ticked_columns(layout, &rows),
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
            let terms = list.terms(row);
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

/// Among ticks a blank is no. Among yeses and noes it is a gap.
fn ticked_columns(layout: &Layout, rows: &[Row]) -> Vec<Role> {
    let has = |role, test: fn(&str) -> bool| rows.iter().any(|row| test(layout.get(row, role)));
    let mut roles = FLAGS.map(|(_, role)| role).to_vec();
    roles.retain(|role| !has(*role, |cell| plain_flag(cell) == Some(Answer::No)));
    let some_column_says_no = roles.len() < FLAGS.len();
    roles.retain(|role| !some_column_says_no || has(*role, |cell| !cell.is_empty()));
    roles
}

fn plain_flag(cell: &str) -> Option<Answer> {
    match cell.to_lowercase().as_str() {
        "y" | "yes" | "x" | "true" | "t" | "1" | "✓" | "✔" | "√" | "•" | "required" => {
            Some(Answer::Yes)
        }
        "n" | "no" | "false" | "f" | "0" | "none" | "not required" => Some(Answer::No),
        "?" | "unknown" | "not stated" | "n/a" | "na" | "null" => Some(Answer::NotStated),
        _ => None,
    }
}

/// A cell as one line. A word that a PDF broke after its hyphen is put together again.
fn unbroken(cell: &str) -> String {
    line(
        &cell
            .replace("\r\n", "\n")
            .replace(" -\n", " - ")
            .replace("-\n", "-"),
    )
}

struct List<'a> {
    layout: &'a Layout,
    /// The flag columns in which a blank is no.
    ticked: Vec<Role>,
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

    fn terms(&mut self, row: &Row) -> Terms {
        let layout = self.layout;
        let mut tier_cell = unbroken(layout.get(row, Role::Tier));
        if FORMULA_ERRORS.contains(&tier_cell.as_str()) {
            let message = format!(
                "the tier is a formula's error, {}",
                std::mem::take(&mut tier_cell)
            );
            self.faults.push(
                UNREADABLE_VALUE
                    .found(row.origin, message)
                    .leaving(Gap::Value),
            );
        }
        let (tier, tier_remark) = tier_cell.split_once(';').unwrap_or((&tier_cell, ""));
        let stated_requirements = self.all(row, Role::Requirements).join("; ");
        let mut notes = vec![stated_requirements.clone(), tier_remark.trim().to_owned()];
        let remarks = self.all(row, Role::Notes).join("; ");
        let [prior_auth, step_therapy, quantity_limit] = FLAGS.map(|(restriction, role)| {
            let by_column = self.flag(row, restriction, role, &mut notes);
            let by_words = [&stated_requirements, &tier_cell]
                .into_iter()
                .filter_map(|text| requirements::mention(text, restriction))
                .max();
            // A code among the notes counts, but the lack of one there says nothing.
            let by_remark = requirements::mention(&remarks, restriction)
                .filter(|it| it.applies == Answer::Yes && !layout.has(role));
            let unmentioned =
                (layout.has(Role::Requirements) && !layout.has(role)).then(|| Answer::No.into());
            by_column
                .into_iter()
                .chain(by_words)
                .chain(by_remark)
                .max()
                .or(unmentioned)
                .unwrap_or_default()
        });
        let limit_cell = unbroken(layout.get(row, Role::QuantityLimit));
        let amount = layout.get(row, Role::LimitAmount);
        let days = layout.get(row, Role::LimitDays);
        let limit = match (amount, days) {
            ("" | "0", _)
                if limit_cell.starts_with(|c: char| c.is_ascii_digit())
                    && plain_flag(&limit_cell).is_none() =>
            {
                limit_text::parse(&limit_cell)
            }
            ("" | "0", _)
                if plain_flag(&limit_cell).is_none()
                    && let Some(at) = limit_cell.find('(') =>
            {
                requirements::limit(&format!("QL {}", &limit_cell[at..]))
            }
            ("" | "0", _) => {
                requirements::limit(&format!("{limit_cell}; {stated_requirements}; {remarks}"))
            }
            (amount, "") => limit_text::parse(amount),
            (amount, days) => limit_text::parse(&format!("{amount} per {days} days")),
        };
        let status = Status::parse(layout.get(row, Role::Status));
        // Ages 0 to 999 are no limit.
        let labelled = layout
            .columns(Role::Age)
            .chain(layout.columns(Role::Status).filter(|_| status.is_none()));
        notes.extend(
            labelled
                .filter(|at| !["", "0", "999"].contains(&row.cell(*at)))
                .map(|at| format!("{}: {}", layout.headers[at], line(row.cell(at)))),
        );
        let covered = layout.get(row, Role::Covered);
        let is_left_off = plain_flag(covered) == Some(Answer::No)
            || Tier::new(layout.get(row, Role::Status), None).is_exclusion();
        if plain_flag(covered).is_none() {
            notes.push(line(covered));
        }
        notes.push(remarks);
        notes.retain(|note| !note.is_empty());
        Terms {
            tier: stated(tier).map(|code| Tier::new(&code, None)),
            quantity_limit: if !limit.is_empty() && !layout.has(Role::QuantityLimit) {
                Answer::Yes
            } else {
                quantity_limit.applies
            },
            notes: stated(&notes.join("; ")),
            cautions: is_left_off
                .then(|| "The list marks this drug as not covered.".into())
                .into_iter()
                .collect(),
            status,
            prior_auth,
            step_therapy,
            limit,
            ..Terms::default()
        }
    }

    /// `None` when there is no such column.
    fn flag(
        &mut self,
        row: &Row,
        restriction: Restriction,
        role: Role,
        notes: &mut Vec<String>,
    ) -> Option<Requirement> {
        let cell = self
            .layout
            .has(role)
            .then(|| unbroken(self.layout.get(row, role)))?;
        if cell.trim_matches(['-', '–', '—']).is_empty() {
            let blank = if self.ticked.contains(&role) {
                Answer::No
            } else {
                Answer::NotStated
            };
            return Some(blank.into());
        } else if let Some(answer) = plain_flag(&cell) {
            return Some(answer.into());
        } else if restriction == Restriction::QuantityLimit
            && cell.starts_with(|c: char| c.is_ascii_digit())
        {
            return Some(Answer::Yes.into());
        }
        if cell != restriction.abbreviation() {
            notes.push(cell.clone());
        }
        let leading = cell
            .split([' ', ',', ';'])
            .next()
            .and_then(plain_flag)
            .filter(|answer| *answer == Answer::Yes);
        let said = requirements::mention(&cell, restriction).or(leading.map(Into::into));
        if said.is_none() {
            let message = format!(
                "{} is \"{}\", which is neither yes nor no",
                restriction.abbreviation(),
                excerpt(&cell)
            );
            self.faults.push(
                UNREADABLE_VALUE
                    .found(row.origin, message)
                    .leaving(Gap::Value),
            );
        }
        Some(said.unwrap_or_default())
    }
}
