//! Sorts a table's rows into drugs, headings and remarks, and joins the rows that wrapped.

use super::columns::{Layout, Role};
use super::content::{Sample, is_tier};
use super::legend::Legend;
use super::rows::{Row, unbroken};
use super::wrapped::{self, HEADING_OR_REMARK, Text};
use crate::drug::{Glance, LONGEST_NAME};

/// What only a drug's row has.
const DRUG_MARKS: [Role; 6] = [
    Role::Tier,
    Role::Preferred,
    Role::Rxcui,
    Role::Ndc,
    Role::Strength,
    Role::Covered,
];

/// Longer than any tier, and so a remark that stands in the tier's column.
const SHORTEST_REMARK: usize = 25;

pub enum Entry {
    Drug(Row),
    Heading(Row, String),
    /// A row that is set aside, and why.
    Aside(Row, &'static str),
}

impl Entry {
    pub fn row(&self) -> &Row {
        match self {
            Entry::Drug(row) | Entry::Heading(row, _) | Entry::Aside(row, _) => row,
        }
    }
}

pub fn sort(layout: &Layout, rows: Vec<Row>, legend: &mut Legend) -> Vec<Entry> {
    let names = layout.columns(Role::Drug).next();
    let has_details = |name: &str| Glance::at(name).has_details();
    let mut sorter = Sorter {
        layout,
        names_have_details: names.is_some_and(|it| Sample::of(&rows, it).mostly(has_details)),
        entries: Vec::with_capacity(rows.len()),
    };
    for row in rows {
        if row.fault.is_some() {
            sorter.entries.push(Entry::Drug(row));
        } else if row.heading.is_some() {
            let text = sorter.name_of(&row);
            sorter.add_heading(row, text);
        } else if row.is_total() {
            sorter.entries.push(Entry::Aside(row, "total"));
        } else if !sorter.has_known_tier(&row) && legend.learn(&row) {
            sorter.entries.push(Entry::Aside(row, "legend"));
        } else if !layout.is_header(&row) {
            sorter.add(row);
        }
    }
    sorter.entries
}

struct Sorter<'a> {
    layout: &'a Layout,
    /// Most names give a strength or a form, so a bare one is likely a heading.
    names_have_details: bool,
    entries: Vec<Entry>,
}

impl Sorter<'_> {
    fn has_known_tier(&self, row: &Row) -> bool {
        let tier = self.layout.get(row, Role::Tier);
        let name = self.layout.get(row, Role::Drug);
        !tier.is_empty() && !name.contains(" = ") && (name.len() > "B/D".len() || is_tier(tier))
    }

    /// Whether a row has what only a drug has. A remark in such a column does not count.
    fn is_marked(&self, row: &Row) -> bool {
        let is_own = |column: usize| {
            let cell = row.cell(column);
            let is_remark =
                cell.len() >= SHORTEST_REMARK && !is_tier(cell) && !self.names_a_drug(row);
            !cell.is_empty() && !is_remark
        };
        DRUG_MARKS
            .iter()
            .any(|role| self.layout.columns(*role).any(is_own))
    }

    fn names_a_drug(&self, row: &Row) -> bool {
        let name = unbroken(self.layout.get(row, Role::Drug));
        matches!(Text::at(&name), Text::Drug | Text::Unknown)
    }

    fn name_of(&self, row: &Row) -> String {
        match self.layout.get(row, Role::Drug) {
            "" => unbroken(self.layout.get(row, Role::OtherName)),
            name => unbroken(name),
        }
    }

    fn add(&mut self, row: Row) {
        let name = self.name_of(&row);
        let is_name_merged = self
            .layout
            .columns(Role::Drug)
            .any(|it| row.is_merged_from_above(it));
        if is_name_merged && self.adds_nothing(&row) {
            self.join_to_last(&row);
        } else if self.is_marked(&row) {
            self.add_marked(row, &name);
        } else if name.is_empty() {
            self.add_nameless(row);
        } else {
            self.add_unmarked(row, name);
        }
    }

    /// Whether all that marks a row is in cells merged with the row above it.
    fn adds_nothing(&self, row: &Row) -> bool {
        let is_merged_or_empty =
            |column: usize| row.cell(column).is_empty() || row.is_merged_from_above(column);
        DRUG_MARKS
            .iter()
            .all(|role| self.layout.columns(*role).all(is_merged_or_empty))
    }

    /// A tier may stand beside the middle or the end of a name that takes several rows.
    fn add_marked(&mut self, row: Row, name: &str) {
        let carries_on = |before: &str| {
            name.is_empty() || wrapped::runs_on(before, name) || Text::at(name) == Text::Fragment
        };
        let completes_last = match self.entries.last() {
            Some(Entry::Drug(last)) if last.fault.is_none() => {
                (!self.is_marked(last) || self.adds_nothing(&row))
                    && carries_on(&self.name_of(last))
            }
            _ => false,
        };
        if completes_last {
            self.join_to_last(&row);
        } else {
            self.entries.push(Entry::Drug(row));
        }
    }

    /// Requirements that wrapped, or a heading in a column of its own.
    fn add_nameless(&mut self, row: Row) {
        let is_about_terms = |column: usize| {
            let role = self.layout.roles.get(column).copied().flatten();
            role.is_some_and(|role| ![Role::Class, Role::Formulary].contains(&role))
        };
        let first = row.filled().next();
        let Some((column, text)) = first.map(|(column, cell)| (column, unbroken(cell))) else {
            return;
        };
        if !is_about_terms(column) {
            self.add_heading(row, text);
        } else if matches!(self.entries.last(), Some(Entry::Drug(_))) {
            self.join_to_last(&row);
        } else {
            self.entries.push(Entry::Aside(row, HEADING_OR_REMARK));
        }
    }

    fn add_unmarked(&mut self, row: Row, name: String) {
        let glance = Glance::at(&name);
        let kind = Text::of(&name, &glance);
        let is_formulary =
            |column: usize| self.layout.roles.get(column) == Some(&Some(Role::Formulary));
        let is_alone = row
            .filled()
            .filter(|(column, _)| !is_formulary(*column))
            .count()
            == 1;
        match self.entries.last_mut() {
            Some(Entry::Heading(_, heading))
                if is_alone && continues_heading(heading, &name, kind) =>
            {
                return wrapped::join(heading, &name);
            }
            Some(Entry::Drug(last)) if last.fault.is_none() && self.layout.ranks_drugs() => {
                let before = unbroken(self.layout.get(last, Role::Drug));
                // A name that a page's end cut may be printed whole at the top of the next.
                let rest = name.strip_prefix(&before).map(str::trim_start);
                if let Some(rest) = rest.filter(|it| it.starts_with('(') && is_alone)
                    && last.origin.file != row.origin.file
                    && let Some(column) = self.layout.columns(Role::Drug).next()
                    && let Some(cell) = last.cells.get_mut(column)
                {
                    return wrapped::join(cell, rest);
                }
                // Among bare names, "Injection" heads a group.
                let may_be_rest = self.names_have_details || !name.starts_with(char::is_uppercase);
                if may_be_rest && continues_name(&before, &name, kind, &glance) {
                    return self.join_to_last(&row);
                }
            }
            _ => {}
        }
        if self.is_unmarked_drug(&row, &name, &glance, is_alone) {
            self.entries.push(Entry::Drug(row));
        } else {
            self.add_heading(row, name);
        }
    }

    /// `is_alone` says that the name is all that the row has.
    fn is_unmarked_drug(&self, row: &Row, name: &str, glance: &Glance, is_alone: bool) -> bool {
        // "*NEEDLES*" and "Heart - Nitrate Patches" are headings, though they name a form.
        let has_heading_marks =
            name.starts_with('*') || name.ends_with(':') || name.contains(" - ");
        match Text::of(name, glance) {
            _ if is_alone
                && has_heading_marks
                && !glance.opens_with_drug
                && !glance.has_strength =>
            {
                false
            }
            Text::Drug if !is_alone || glance.has_details() => true,
            Text::Drug if !self.layout.ranks_drugs() => true,
            Text::Drug => {
                let is_lower = name.starts_with(char::is_lowercase);
                glance.is_only_a_drug && (is_lower || !self.names_have_details)
            }
            // With no tier column, a drug with no restrictions has only its name too.
            Text::Unknown | Text::Fragment => {
                !is_alone || glance.has_strength || !self.layout.ranks_drugs()
            }
            Text::Heading | Text::Prose => !is_alone && self.has_terms_in_short(row),
        }
    }

    /// Whether a row with a name like a class's has a drug's cells, and not just a remark.
    fn has_terms_in_short(&self, row: &Row) -> bool {
        let is_short =
            |role: &Role| (1..SHORTEST_REMARK).contains(&self.layout.get(row, *role).len());
        let has_tier_column = self.layout.ranks_drugs();
        [Role::OtherName, Role::Form].iter().any(is_short)
            || (!has_tier_column
                && [Role::PriorAuth, Role::StepTherapy, Role::QuantityLimit]
                    .iter()
                    .any(is_short))
    }

    fn add_heading(&mut self, row: Row, text: String) {
        if Text::at(&text) == Text::Prose {
            self.entries.push(Entry::Aside(row, HEADING_OR_REMARK));
        } else {
            self.entries.push(Entry::Heading(row, text));
        }
    }

    fn join_to_last(&mut self, row: &Row) {
        let Some(Entry::Drug(last)) = self.entries.last_mut() else {
            return;
        };
        let is_too_long = |role| self.layout.get(last, role).len() > LONGEST_NAME;
        if is_too_long(Role::Drug) || is_too_long(Role::OtherName) {
            last.fault = Some("a name wraps over more rows than any drug's does");
        }
        for (column, cell) in row.filled() {
            if last.cells.len() <= column {
                last.cells.resize(column + 1, String::new());
            }
            if !row.is_merged_from_above(column) && last.cell(column) != cell {
                wrapped::join(&mut last.cells[column], cell);
            }
        }
    }
}

fn continues_heading(heading: &str, text: &str, kind: Text) -> bool {
    heading.len() <= LONGEST_NAME
        && (wrapped::runs_on(heading, text)
            || (wrapped::is_unfinished(heading) && kind != Text::Drug)
            || text.starts_with('('))
}

fn continues_name(before: &str, text: &str, kind: Text, glance: &Glance) -> bool {
    match kind {
        _ if wrapped::runs_on(before, text) => true,
        // "Ophthalmic" alone is a heading, and "ophthalmic" or "SOLUTION" the rest of a name.
        Text::Fragment => {
            glance.has_details()
                || !text.starts_with(char::is_uppercase)
                || text.contains(char::is_numeric)
        }
        Text::Unknown => wrapped::is_unfinished(before) || text.starts_with(char::is_lowercase),
        Text::Drug => {
            !glance.opens_with_drug && !glance.names_drug && wrapped::is_unfinished(before)
        }
        Text::Heading | Text::Prose => false,
    }
}
