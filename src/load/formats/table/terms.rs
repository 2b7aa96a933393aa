//! Reads the tier, restrictions and limit that a row gives its drug.

use super::columns::{Layout, Role};
use super::flags::{self, FlagColumn, plain_flag};
use super::legend::Legend;
use super::rows::{Mark, Row, unbroken};
use super::{limit_text, requirements};
use crate::load::formats::rules::UNREADABLE_VALUE;
use crate::model::text::{excerpt, line, stated};
use crate::model::{
    Answer, Finding, Gap, QuantityLimit, Requirement, Restriction, Status, Terms, Tier,
};

const FLAGS: [(Restriction, Role); 3] = [
    (Restriction::PriorAuth, Role::PriorAuth),
    (Restriction::StepTherapy, Role::StepTherapy),
    (Restriction::QuantityLimit, Role::QuantityLimit),
];

/// The columns that terms are read from, and what a message calls each.
const TERMS_COLUMNS: [(Role, &str); 11] = [
    (Role::Tier, "the tier"),
    (Role::Status, "the status"),
    (Role::Covered, "the coverage"),
    (Role::Requirements, "the requirements cell"),
    (Role::PriorAuth, "PA"),
    (Role::StepTherapy, "ST"),
    (Role::QuantityLimit, "QL"),
    (Role::LimitAmount, "the limit's amount"),
    (Role::LimitDays, "the limit's period"),
    (Role::Age, "the age limit"),
    (Role::Notes, "the note"),
];

const FORMULA_ERRORS: [&str; 10] = [
    "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!",
    "#ERROR!",
];

/// Ages 0 to 999 are no limit.
const NO_AGE_LIMIT: [&str; 2] = ["0", "999"];

pub struct TermsReader {
    layout: Layout,
    legend: Legend,
    flag_columns: Vec<FlagColumn>,
    /// The requirements are remarks such as "Female only", and never codes.
    requirements_are_prose: bool,
    requirements_name_prior_auth: bool,
}

/// A row's free text, with the list's own codes put into the usual ones.
struct Wording {
    tier: String,
    requirements: String,
    remarks: String,
}

impl TermsReader {
    pub fn new(layout: &Layout, rows: &[Row], legend: &Legend) -> TermsReader {
        let mut flag_columns = Vec::new();
        for (restriction, role) in FLAGS {
            for column in layout.columns(role) {
                flag_columns.push(FlagColumn::survey(column, restriction, rows));
            }
        }
        let requirements = || {
            rows.iter()
                .flat_map(|row| layout.columns(Role::Requirements).map(|at| row.cell(at)))
                .filter(|cell| !flags::is_blank(cell) && plain_flag(cell).is_none())
                .filter(|cell| !FORMULA_ERRORS.contains(cell))
                .map(|cell| legend.translate(cell))
        };
        let names = |cell: &str, restriction| requirements::stated(cell, restriction).is_some();
        let is_prose = |cell: &str| {
            cell.contains(char::is_lowercase)
                && !requirements::looks_like_codes(cell)
                && !Restriction::ALL.into_iter().any(|it| names(cell, it))
        };
        TermsReader {
            layout: layout.clone(),
            legend: legend.clone(),
            flag_columns,
            requirements_are_prose: requirements().next().is_some()
                && requirements().all(|cell| is_prose(&cell)),
            requirements_name_prior_auth: requirements()
                .any(|cell| names(&cell, Restriction::PriorAuth)),
        }
    }

    pub fn read(&self, row: &Row, faults: &mut Vec<Finding>) -> Terms {
        self.report_failed_formulas(row, faults);
        let tier_cell = self.first(row, Role::Tier);
        let (tier, tier_remark) = tier_cell.split_once(';').unwrap_or((&tier_cell, ""));
        let requirements = self.all(row, Role::Requirements).join("; ");
        let remarks = self.all(row, Role::Notes).join("; ");
        let wording = Wording {
            tier: self.legend.translate(&tier_cell).into_owned(),
            requirements: self.legend.translate(&requirements).into_owned(),
            remarks: self.legend.translate(&remarks).into_owned(),
        };
        let mut terms = Terms {
            tier: stated(tier).map(|code| Tier::new(&code, None)),
            status: Status::parse(&self.first(row, Role::Status)),
            cautions: self.cautions(row),
            ..Terms::default()
        };
        let [prior_auth, step_therapy, quantity_limit] = FLAGS.map(|(restriction, role)| {
            self.requirement(row, restriction, role, &wording, faults)
                .unwrap_or_else(|| self.unmentioned(row, restriction, &terms).into())
        });
        terms.prior_auth = prior_auth;
        terms.step_therapy = step_therapy;
        terms.limit = self.limit(row, &wording, &mut terms.cautions);
        // An amount is a limit, unless a flag beside it says otherwise.
        let is_flagged = !flags::is_blank(&self.first(row, Role::QuantityLimit));
        terms.quantity_limit = if terms.limit.is_empty() || is_flagged {
            quantity_limit.applies
        } else {
            Answer::Yes
        };
        let explained = self.legend.explain(&requirements);
        let mut notes = vec![requirements, tier_remark.trim().to_owned()];
        notes.extend(self.other_notes(row, &terms));
        notes.push(remarks);
        notes.extend(explained);
        notes.retain(|note| !note.is_empty());
        terms.notes = stated(&notes.join("; "));
        terms
    }

    /// Each column of a role that has a value, and that value.
    fn cells<'a>(&'a self, row: &'a Row, role: Role) -> impl Iterator<Item = (usize, String)> + 'a {
        self.layout
            .columns(role)
            .filter(|at| !row.cell(*at).is_empty() && !has_failed(row, *at))
            .map(|at| (at, unbroken(row.cell(at))))
    }

    fn all(&self, row: &Row, role: Role) -> Vec<String> {
        self.cells(row, role).map(|(_, cell)| cell).collect()
    }

    fn first(&self, row: &Row, role: Role) -> String {
        self.cells(row, role)
            .next()
            .map(|(_, cell)| cell)
            .unwrap_or_default()
    }

    fn report_failed_formulas(&self, row: &Row, faults: &mut Vec<Finding>) {
        for (role, name) in TERMS_COLUMNS {
            for column in self.layout.columns(role).filter(|at| has_failed(row, *at)) {
                let message = match row.cell(column) {
                    "" => format!(
                        "{name} is a formula with no stored value; open the workbook and save it again"
                    ),
                    error => format!("{name} is a formula's error, {error}"),
                };
                faults.push(unreadable(row, message));
            }
        }
    }

    /// The strongest thing that any cell says of a restriction. `None` when none speaks of it.
    fn requirement(
        &self,
        row: &Row,
        restriction: Restriction,
        role: Role,
        wording: &Wording,
        faults: &mut Vec<Finding>,
    ) -> Option<Requirement> {
        let mut said = requirements::mention(&wording.requirements, restriction)
            .max(requirements::mention(&wording.tier, restriction));
        for flags in &self.flag_columns {
            let cell = row.cell(flags.column);
            if flags.restriction == restriction {
                said = said.max(Some(self.flag(row, flags, faults)));
            } else if requirements::looks_like_codes(cell) {
                let misplaced = requirements::stated(&self.legend.translate(cell), restriction);
                said = said.max(misplaced.filter(|it| it.applies == Answer::Yes));
            }
        }
        // A code among the notes counts, but the lack of one there says nothing.
        if !self.layout.has(role) {
            let remark = requirements::mention(&wording.remarks, restriction);
            said = said.max(remark.filter(|it| it.applies != Answer::NotStated));
        }
        let is_lost = |role| self.layout.columns(role).any(|at| has_failed(row, at));
        let may_be_lost = is_lost(Role::Requirements)
            || (restriction == Restriction::QuantityLimit && is_lost(Role::LimitAmount));
        if may_be_lost && self.first(row, role).is_empty() {
            said = said.max(Some(Requirement::default()));
        }
        said
    }

    fn flag(&self, row: &Row, flags: &FlagColumn, faults: &mut Vec<Finding>) -> Requirement {
        let cell = unbroken(row.cell(flags.column));
        if has_failed(row, flags.column) {
            return Requirement::default();
        }
        if flags::is_blank(&cell) {
            let table_says_no = self.flag_columns.iter().any(FlagColumn::says_no);
            return flags.blank(table_says_no).into();
        }
        if flags.restriction == Restriction::QuantityLimit && limit_text::undated(&cell).is_some() {
            return Answer::Yes.into();
        }
        let said = match plain_flag(&cell) {
            Some(answer) => Some(answer.into()),
            None => flags.read(self.legend.translate(&cell).trim()),
        };
        said.unwrap_or_else(|| {
            let name = flags.restriction.abbreviation();
            let message = format!(
                "{name} is \"{}\", which is neither yes nor no",
                excerpt(&cell)
            );
            faults.push(unreadable(row, message));
            Requirement::default()
        })
    }

    /// An absent code means no, but only in a column where the code would have stood.
    fn unmentioned(&self, row: &Row, restriction: Restriction, terms: &Terms) -> Answer {
        let is_non_preferred = terms.tier.as_ref().and_then(Tier::preference) == Some(false);
        let would_be_named = match restriction {
            // On a preferred drug list, "non-preferred" is often the only sign of an authorization.
            Restriction::PriorAuth if is_non_preferred => self.requirements_name_prior_auth,
            Restriction::PriorAuth | Restriction::StepTherapy => !self.requirements_are_prose,
            Restriction::QuantityLimit => true,
        };
        let is_in_doubt = flags::is_doubt(self.layout.get(row, Role::Requirements));
        if self.layout.has(Role::Requirements) && would_be_named && !is_in_doubt {
            Answer::No
        } else {
            Answer::NotStated
        }
    }

    fn limit(&self, row: &Row, wording: &Wording, cautions: &mut Vec<String>) -> QuantityLimit {
        let days = self.first(row, Role::LimitDays);
        let has_days = !flags::is_blank(&days) && plain_flag(&days).is_none_or(|_| days == "1");
        let limit_cells = self.all(row, Role::QuantityLimit);
        let own_amounts = self.all(row, Role::LimitAmount);
        // A lone 1 under "QL" is a tick, unless days stand beside it.
        let is_amount = |cell: &&String| match plain_flag(cell) {
            Some(_) => *cell == "1" && has_days,
            None => {
                cell.starts_with(|c: char| c.is_ascii_digit() || c == '.')
                    || limit_text::undated(cell).is_some()
            }
        };
        let amount = own_amounts
            .iter()
            .find(|cell| !flags::is_blank(cell) && plain_flag(cell).is_none_or(|_| *cell == "1"))
            .or_else(|| limit_cells.iter().find(is_amount));
        let Some(amount) = amount else {
            let name = self.first(row, Role::Drug);
            return match (worded_limit(&limit_cells, wording), name.find("(QL")) {
                // Some lists print the amount after the name: "(QL= 2 tabs/day)".
                (limit, Some(at)) if limit.is_empty() => requirements::limit(&name[at..]),
                (limit, _) => limit,
            };
        };
        if let Some(typed) = limit_text::undated(amount) {
            cautions.push(format!(
                "A spreadsheet turned the quantity limit into the date {amount}. It was probably {typed}."
            ));
            limit_text::parse(&typed)
        } else if has_days {
            limit_text::over_days(amount, &days)
        } else {
            limit_text::parse(amount)
        }
    }

    fn cautions(&self, row: &Row) -> Vec<String> {
        let mut cautions = Vec::new();
        let is_left_off = self
            .all(row, Role::Covered)
            .iter()
            .any(|cell| plain_flag(cell) == Some(Answer::No))
            || self
                .all(row, Role::Status)
                .iter()
                .any(|cell| Tier::new(cell, None).is_exclusion());
        if is_left_off {
            cautions.push("The list marks this drug as not covered.".into());
        }
        let is_struck = |role| {
            self.layout
                .columns(role)
                .any(|at| row.marks.has(at, Mark::StruckOut))
        };
        if is_struck(Role::Drug) {
            cautions.push("The list strikes this drug out, so it may have been removed.".into());
        } else if TERMS_COLUMNS.iter().any(|(role, _)| is_struck(*role)) {
            cautions.push(
                "The list strikes out some of these terms, so they may no longer hold.".into(),
            );
        }
        cautions
    }

    /// The words that no field of the terms holds.
    fn other_notes(&self, row: &Row, terms: &Terms) -> Vec<String> {
        let mut notes = Vec::new();
        for (restriction, role) in FLAGS {
            for cell in self.all(row, role) {
                let is_amount =
                    role == Role::QuantityLimit && cell.starts_with(|c: char| c.is_ascii_digit());
                let is_plain = flags::is_blank(&cell)
                    || plain_flag(&cell).is_some()
                    || cell == restriction.abbreviation();
                if !is_amount && !is_plain {
                    notes.push(cell);
                }
            }
        }
        let first_tier = self.first(row, Role::Tier);
        let labelled = self
            .cells(row, Role::Age)
            .chain(
                self.cells(row, Role::Status)
                    .filter(|_| terms.status.is_none()),
            )
            .filter(|(_, cell)| !NO_AGE_LIMIT.contains(&cell.as_str()))
            .chain(
                self.cells(row, Role::Tier)
                    .filter(|(_, cell)| *cell != first_tier),
            );
        for (column, cell) in labelled {
            match self.layout.headers.get(column).filter(|it| !it.is_empty()) {
                Some(header) => notes.push(format!("{}: {cell}", line(header))),
                None => notes.push(cell),
            }
        }
        let coverage = self.all(row, Role::Covered);
        notes.extend(
            coverage
                .into_iter()
                .filter(|cell| plain_flag(cell).is_none()),
        );
        notes
    }
}

/// The limit of a row that has no cell with an amount alone.
fn worded_limit(limit_cells: &[String], wording: &Wording) -> QuantityLimit {
    for cell in limit_cells {
        // "Yes (30 per 30 days)"
        if let Some(at) = cell.find('(') {
            return requirements::limit(&format!("QL {}", &cell[at..]));
        }
    }
    let cells = limit_cells.join("; ");
    requirements::limit(&format!(
        "{cells}; {}; {}",
        wording.requirements, wording.remarks
    ))
}

/// Whether a formula stands where a value should.
fn has_failed(row: &Row, column: usize) -> bool {
    FORMULA_ERRORS.contains(&row.cell(column)) || row.marks.has(column, Mark::FormulaWithoutValue)
}

fn unreadable(row: &Row, message: String) -> Finding {
    UNREADABLE_VALUE
        .found(row.origin, message)
        .leaving(Gap::Value)
}
