//! Reads the tier, restrictions and limit that a row gives its drug.

use super::columns::{Layout, Role};
use super::legend::Legend;
use super::rows::{Row, unbroken};
use super::{limit_text, requirements};
use crate::load::formats::rules::UNREADABLE_VALUE;
use crate::model::text::{excerpt, line, stated};
use crate::model::{Answer, Finding, Gap, Requirement, Restriction, Status, Terms, Tier};

const FLAGS: [(Restriction, Role); 3] = [
    (Restriction::PriorAuth, Role::PriorAuth),
    (Restriction::StepTherapy, Role::StepTherapy),
    (Restriction::QuantityLimit, Role::QuantityLimit),
];

const FORMULA_ERRORS: [&str; 7] = [
    "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!",
];

/// Among ticks a blank is no. Among yeses and noes it is a gap.
fn ticked_columns(layout: &Layout, rows: &[Row]) -> Vec<Role> {
    let has = |role, test: fn(&str) -> bool| rows.iter().any(|row| test(layout.get(row, role)));
    let mut roles = FLAGS.map(|(_, role)| role).to_vec();
    roles.retain(|role| !has(*role, |cell| plain_flag(cell) == Some(Answer::No)));
    let some_column_says_no = roles.len() < FLAGS.len();
    roles.retain(|role| !some_column_says_no || has(*role, |cell| !cell.is_empty()));
    roles
}

pub fn plain_flag(cell: &str) -> Option<Answer> {
    match cell.to_lowercase().as_str() {
        "y" | "yes" | "x" | "true" | "t" | "1" | "✓" | "✔" | "√" | "•" | "required" => {
            Some(Answer::Yes)
        }
        "n" | "no" | "false" | "f" | "0" | "none" | "not required" => Some(Answer::No),
        "?" | "unknown" | "not stated" | "n/a" | "na" | "null" => Some(Answer::NotStated),
        _ => None,
    }
}

pub struct TermsReader {
    layout: Layout,
    /// The flag columns in which a blank is no.
    ticked: Vec<Role>,
}

impl TermsReader {
    pub fn new(layout: &Layout, rows: &[Row], _legend: &Legend) -> TermsReader {
        TermsReader {
            layout: layout.clone(),
            ticked: ticked_columns(layout, rows),
        }
    }

    fn all(&self, row: &Row, role: Role) -> Vec<String> {
        self.layout
            .columns(role)
            .map(|column| unbroken(row.cell(column)))
            .filter(|cell| !cell.is_empty())
            .collect()
    }

    pub fn read(&self, row: &Row, faults: &mut Vec<Finding>) -> Terms {
        let layout = &self.layout;
        let mut tier_cell = unbroken(layout.get(row, Role::Tier));
        if FORMULA_ERRORS.contains(&tier_cell.as_str()) {
            let message = format!(
                "the tier is a formula's error, {}",
                std::mem::take(&mut tier_cell)
            );
            faults.push(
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
            let by_column = self.flag(row, restriction, role, &mut notes, faults);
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
        &self,
        row: &Row,
        restriction: Restriction,
        role: Role,
        notes: &mut Vec<String>,
        faults: &mut Vec<Finding>,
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
            faults.push(
                UNREADABLE_VALUE
                    .found(row.origin, message)
                    .leaving(Gap::Value),
            );
        }
        Some(said.unwrap_or_default())
    }
}
