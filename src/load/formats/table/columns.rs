//! A table's columns: what each one is, and how they are arranged.

use super::content::{Content, Sample, is_tier};
pub use super::headers::Role;
use super::headers::{self, ColumnChoice, role_of, side_of};
use super::preference::Preference;
use super::roles::Roles;
use super::rows::{Row, column_letters};
use crate::model::text::{line, slug};

/// A table with none of these says nothing about coverage, and may be any list of names.
const TERMS: [Role; 8] = [
    Role::Tier,
    Role::Preferred,
    Role::Covered,
    Role::Status,
    Role::Requirements,
    Role::PriorAuth,
    Role::StepTherapy,
    Role::QuantityLimit,
];

const NAMES: [Role; 3] = [Role::Drug, Role::Rxcui, Role::Ndc];

#[derive(Clone, Debug, PartialEq)]
pub enum Arrangement {
    /// One drug a row.
    Plain,
    /// The same columns stand again this far to the right, as on a printed page.
    Repeated { after: usize },
    /// Columns of names, each under the status that its drugs have.
    Sides(Vec<Side>),
    /// A column of tiers for each plan.
    Plans(Vec<usize>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Side {
    pub column: usize,
    pub preference: Preference,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub headers: Vec<String>,
    pub roles: Vec<Option<Role>>,
    /// How many cells the header has, or the widest row where there is no header.
    pub width: usize,
    pub arrangement: Arrangement,
}

impl Layout {
    /// `None` when the rows are no drug list. The headers may be none at all.
    pub fn of(headers: &[String], rows: &[Row], choices: &[ColumnChoice]) -> Option<Layout> {
        let widest = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let width = if headers.is_empty() {
            widest
        } else {
            headers.len()
        };
        // In a text file, a few long rows have slipped, and have no columns of their own.
        let has_slipped = |row: &&Row| row.is_from_text() && row.cells.len() > width;
        let slipped = rows.iter().filter(has_slipped).count();
        let widest = if slipped > 0 && 2 * slipped < rows.len() {
            width
        } else {
            widest
        };
        let repeats_after = (2..headers.len()).find(|after| repeats(headers, *after));
        let mut headers = headers.to_vec();
        headers.resize(repeats_after.unwrap_or(width.max(widest)), String::new());
        let roles = Roles::decide(&headers, rows, choices)?;
        let arrangement = match repeats_after {
            Some(after) => Arrangement::Repeated { after },
            None if choices.is_empty() => arrangement_of(&headers, &roles, rows),
            None => Arrangement::Plain,
        };
        let mut layout = Layout {
            roles: roles.of_columns,
            headers,
            width,
            arrangement,
        };
        layout.widen_merged_status(rows);
        while layout.headers.last().is_some_and(String::is_empty)
            && layout.roles.last() == Some(&None)
        {
            layout.headers.pop();
            layout.roles.pop();
        }
        (layout.is_a_list() || (!choices.is_empty() && layout.has_any(&NAMES))).then_some(layout)
    }

    /// One drug a row, in columns that we have arranged ourselves.
    pub fn plain(columns: Vec<(Role, String)>) -> Layout {
        Layout {
            width: columns.len(),
            roles: columns.iter().map(|(role, _)| Some(*role)).collect(),
            headers: columns.into_iter().map(|(_, header)| header).collect(),
            arrangement: Arrangement::Plain,
        }
    }

    fn is_a_list(&self) -> bool {
        matches!(self.arrangement, Arrangement::Sides(_))
            || (self.has_any(&NAMES) && self.has_any(&TERMS))
    }

    /// A merged status header spans one column for each status.
    fn widen_merged_status(&mut self, rows: &[Row]) {
        let is_worksheet = rows.iter().all(|row| !row.is_from_text());
        for column in 1..self.roles.len() {
            let follows_tier = self.roles[column - 1] == Some(Role::Tier);
            let is_spare = self.headers[column].is_empty() && self.roles[column].is_none();
            if !(follows_tier && is_spare && (column < self.width || is_worksheet)) {
                continue;
            }
            let is_exclusive =
                |row: &Row| row.cell(column).is_empty() || self.get(row, Role::Tier).is_empty();
            if rows.iter().all(is_exclusive) {
                self.roles[column] = Some(Role::Tier);
            }
        }
    }

    pub fn columns(&self, role: Role) -> impl Iterator<Item = usize> + '_ {
        (0..self.roles.len()).filter(move |column| self.roles[*column] == Some(role))
    }

    pub fn has(&self, role: Role) -> bool {
        self.roles.contains(&Some(role))
    }

    fn has_any(&self, roles: &[Role]) -> bool {
        roles.iter().any(|role| self.has(*role))
    }

    /// Whether it gives drugs a tier or a status, and not only limits.
    pub fn ranks_drugs(&self) -> bool {
        self.has_any(&[Role::Tier, Role::Preferred, Role::Covered])
    }

    /// The first value that a row has in a role's columns.
    pub fn get<'a>(&self, row: &'a Row, role: Role) -> &'a str {
        self.columns(role)
            .map(|column| row.cell(column))
            .find(|cell| !cell.is_empty())
            .unwrap_or_default()
    }

    /// How many columns it makes sense of.
    pub fn understood_columns(&self) -> usize {
        let sides = match &self.arrangement {
            Arrangement::Sides(sides) => sides.len(),
            _ => 0,
        };
        sides + self.roles.iter().flatten().count()
    }

    /// The header again, or a part of it, at the top of a printed page.
    pub fn is_header(&self, row: &Row) -> bool {
        // Most rows are told at once, by a digit that their column's header lacks.
        let has_digit = |text: &str| text.bytes().any(|it| it.is_ascii_digit());
        let is_a_value = |(column, cell): (usize, &str)| {
            has_digit(cell) && !self.headers.get(column).is_some_and(|it| has_digit(it))
        };
        if row.filled().any(is_a_value) {
            return false;
        }
        let mut filled = 0;
        let mut has_words = false;
        for (column, cell) in row.cells.iter().enumerate() {
            let cell = line(cell);
            if cell.is_empty() {
                continue;
            }
            let is_own = self
                .headers
                .get(column)
                .is_some_and(|it| it.contains(&cell));
            if !is_own && !headers::is_usual(&cell) {
                return false;
            }
            filled += 1;
            has_words |= cell.len() > "PDL".len() && !headers::may_be_a_value(&cell);
        }
        filled > 1 && has_words
    }

    /// Whether these rows are more of the same list, and not a legend or an index.
    pub fn fits(&self, earlier: &[Row], rows: &[Row]) -> bool {
        let holds_drugs = |column: usize| Sample::of(rows, column).content() == Content::Drugs;
        if let Arrangement::Sides(sides) = &self.arrangement {
            return sides.iter().any(|side| holds_drugs(side.column));
        }
        let widest = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let is_unheaded = |column: &usize| {
            self.headers.get(*column).is_none_or(String::is_empty)
                && self.roles.get(*column).is_none_or(Option::is_none)
        };
        let mut unheaded = (0..widest).filter(is_unheaded);
        if self.arrangement == Arrangement::Plain
            && unheaded.any(|column| Sample::of(rows, column).has_any_code())
        {
            return false;
        }
        let Some(column) = self.columns(Role::Tier).next() else {
            return self.columns(Role::Drug).any(holds_drugs);
        };
        let was_seen = |cell: &str| earlier.iter().any(|row| row.cell(column) == cell);
        Sample::of(rows, column).mostly(|cell| is_tier(cell) || was_seen(cell))
    }

    /// Where each column of `whole` is, if this is a page of the same table: its columns have
    /// shifted, or an empty requirements column was dropped.
    pub fn as_page_of(&self, whole: &Layout) -> Option<Vec<Option<usize>>> {
        if self.arrangement != Arrangement::Plain || whole.arrangement != Arrangement::Plain {
            return None;
        }
        let mut unused = self.roles.clone();
        let mut sources = Vec::new();
        for role in &whole.roles {
            let source = role.and_then(|_| unused.iter().position(|own| own == role));
            match source {
                Some(column) => unused[column] = None,
                None if role.is_none_or(|it| it == Role::Requirements) => {}
                None => return None,
            }
            sources.push(source);
        }
        let is_alike = |(column, source): (usize, &Option<usize>)| {
            let own = source.map_or("", |source| &self.headers[source]);
            let is_notes = whole.roles[column] == Some(Role::Notes);
            !is_notes || own.is_empty() || own == whole.headers[column]
        };
        let drops_nothing = unused.iter().all(Option::is_none);
        // A table with other columns in place of the requirements is another table.
        let has_others =
            |(role, header): (&Option<Role>, &String)| role.is_none() && !header.is_empty();
        let is_another = whole.has(Role::Requirements)
            && !self.has(Role::Requirements)
            && self.roles.iter().zip(&self.headers).any(has_others);
        (drops_nothing && !is_another && sources.iter().enumerate().all(is_alike))
            .then_some(sources)
    }

    /// What each column was read as, and its header.
    pub fn describe(&self) -> Vec<(&'static str, String)> {
        let mut described = Vec::new();
        for (column, header) in self.headers.iter().enumerate() {
            let name = match self.read_as(column) {
                Some(name) => name,
                None if header.is_empty() => continue,
                None => "not read",
            };
            if header.is_empty() {
                described.push((name, format!("column {}", column_letters(column))));
            } else {
                described.push((name, header.clone()));
            }
        }
        described
    }

    fn read_as(&self, column: usize) -> Option<&'static str> {
        match &self.arrangement {
            Arrangement::Sides(sides) => match sides.iter().find(|it| it.column == column) {
                Some(side) if side.preference == Preference::Preferred => Some("preferred drugs"),
                Some(_) => Some("non-preferred drugs"),
                None => self.roles[column]
                    .filter(|role| *role == Role::Class || self.is_on_every_side(*role))
                    .map(Role::name),
            },
            Arrangement::Plans(plans) if plans.contains(&column) => Some("tier of a formulary"),
            _ => self.roles[column].map(Role::name),
        }
    }

    /// The column of a role that belongs to one side: the first to the right of its names.
    pub fn column_of_side(&self, side: Side, role: Role) -> Option<usize> {
        let after = side.column + 1..self.headers.len();
        let mut own = after.take_while(|column| side_of(&self.headers[*column]).is_none());
        own.find(|column| role_of(&self.headers[*column]) == Some(role))
    }

    /// A column that only the last side has is about the whole class, and not about one row.
    pub fn is_on_every_side(&self, role: Role) -> bool {
        let Arrangement::Sides(sides) = &self.arrangement else {
            return false;
        };
        let has_it = |side: &Side| self.column_of_side(*side, role).is_some();
        sides.iter().all(has_it)
    }
}

fn repeats(headers: &[String], after: usize) -> bool {
    let rest = &headers[after..];
    rest.iter().filter(|it| !it.is_empty()).count() > 1
        && rest.iter().zip(headers).all(|(a, b)| a == b)
}

fn arrangement_of(headers: &[String], roles: &Roles, rows: &[Row]) -> Arrangement {
    let mut sides = Vec::new();
    for (column, header) in headers.iter().enumerate() {
        if let Some(preference) = side_of(header)
            && roles.of_columns[column] != Some(Role::Preferred)
        {
            sides.push(Side { column, preference });
        }
    }
    // Beside a column of names or of statuses, a column of preferred drugs holds alternatives.
    let is_a_side = |column: usize| sides.iter().any(|side| side.column == column);
    let names_elsewhere = roles.first(Role::Drug).is_some_and(|it| !is_a_side(it));
    let has_tiers = roles.first(Role::Tier).is_some_and(|column| {
        role_of(&headers[column]).is_some() || roles.content(column) == Content::Preferences
    });
    if !sides.is_empty() && (sides.len() > 1 || !names_elsewhere) && !has_tiers {
        return Arrangement::Sides(sides);
    }
    let plans = plan_columns(headers, roles, rows);
    if plans.len() > 1 {
        Arrangement::Plans(plans)
    } else {
        Arrangement::Plain
    }
}

/// The columns of tiers, where none is simply "Tier" and each has a name of its own.
fn plan_columns(headers: &[String], roles: &Roles, rows: &[Row]) -> Vec<usize> {
    let Some(first) = roles.first(Role::Tier) else {
        return Vec::new();
    };
    if headers::is_usual(&headers[first]) || headers[first].is_empty() {
        return Vec::new();
    }
    let is_a_plan = |column: &usize| {
        let header = &headers[*column];
        let is_filled_too =
            |row: &Row| !row.cell(first).is_empty() && !row.cell(*column).is_empty();
        roles.of_columns[*column].is_none_or(|role| role == Role::Tier)
            && matches!(
                roles.content(*column),
                Content::Tiers | Content::Preferences
            )
            && !slug(header).is_empty()
            && !headers::is_another_matter(header)
            && !headers::counts_something(header)
            && rows.iter().any(is_filled_too)
    };
    (0..headers.len()).filter(is_a_plan).collect()
}
