//! Preferred and non-preferred drugs side by side, as one drug a row.

use super::columns::{Layout, Role, Side};
use super::headers::side_of;
use super::requirements;
use super::room::{Room, TooLarge};
use super::rows::Row;
use super::wrapped::{self, HEADING_OR_REMARK, Text};
use crate::drug::{Glance, without_footnote};
use crate::load::draft::Draft;
use crate::model::text::line;
use crate::model::{Answer, Restriction};

/// What a side may have a column of its own for.
const OWN_ROLES: [Role; 8] = [
    Role::Strength,
    Role::Form,
    Role::Ndc,
    Role::Requirements,
    Role::PriorAuth,
    Role::StepTherapy,
    Role::QuantityLimit,
    Role::Notes,
];

/// The columns that every unfolded row starts with.
const COMMON_ROLES: [Role; 4] = [Role::Drug, Role::Tier, Role::Class, Role::Notes];
const NAME: usize = 0;
const STATUS: usize = 1;
const CLASS: usize = 2;
const NOTE: usize = 3;

const MOST_TITLES: usize = 8;
const PRIOR_AUTH_NOTE: &str = "PA required";
/// "PA Required", or "No PA required*".
const MOST_SUBHEAD_WORDS: usize = 5;

/// Leaves a blank row where a header stood, since what stands right above one is a heading.
pub fn mark_header(rows: &mut Vec<Row>) {
    if let Some(origin) = rows.first().map(|row| row.origin) {
        rows.insert(0, Row::new(origin, Vec::new()));
    }
}

pub fn unfold(
    layout: &Layout,
    sides: &[Side],
    rows: &[Row],
    room: &mut Room,
    draft: &mut Draft,
) -> Result<(Layout, Vec<Row>), TooLarge> {
    let mut own_roles = OWN_ROLES.to_vec();
    own_roles.retain(|role| layout.is_on_every_side(*role));
    let mut readers: Vec<SideReader> = sides
        .iter()
        .map(|side| SideReader::new(layout, *side, &own_roles))
        .collect();
    let mut unfolded = Vec::new();
    let mut class = String::new();
    for (at, row) in rows.iter().enumerate() {
        if row.fault.is_some() {
            unfolded.push(row.select(&[]));
            continue;
        }
        if row.is_blank() {
            continue;
        }
        if let Some((_, text)) = row.heading.and(row.filled().next()) {
            if Text::at(text) != Text::Prose {
                class = line(text);
            }
            draft.skip(row.origin.file, HEADING_OR_REMARK);
            continue;
        }
        let heading = heading_of(layout, sides, row, &rows[at + 1..]);
        if let Some(heading) = &heading {
            class.clone_from(heading);
        }
        let has_names = sides.iter().any(|side| !row.cell(side.column).is_empty());
        if !has_names || (heading.is_some() && !layout.has(Role::Class)) {
            draft.skip(row.origin.file, HEADING_OR_REMARK);
            continue;
        }
        for reader in &mut readers {
            reader.read(row, &class, &mut unfolded, room, draft)?;
        }
    }
    for row in &mut unfolded {
        tidy_name(row);
    }
    let roles = COMMON_ROLES.iter().chain(&own_roles);
    let columns = roles.map(|role| (*role, role.name().to_owned())).collect();
    Ok((Layout::plain(columns), unfolded))
}

/// The class that a row starts: in the class column, or else alone in the first side's.
fn heading_of(layout: &Layout, sides: &[Side], row: &Row, below: &[Row]) -> Option<String> {
    if layout.has(Role::Class) {
        let text = line(layout.get(row, Role::Class));
        let is_prose = Text::at(&text) == Text::Prose;
        return (!text.is_empty() && !is_prose).then_some(text);
    }
    let first_side = sides.first()?.column;
    let text = lone_text(row, first_side)?;
    let glance = Glance::at(&text);
    let is_heading = match Text::of(&text, &glance) {
        Text::Heading => true,
        Text::Fragment | Text::Prose => false,
        Text::Drug | Text::Unknown => {
            !is_surely_a_drug(&text) && leads_to_a_header(row, below, first_side)
        }
    };
    is_heading.then_some(text)
}

fn lone_text(row: &Row, last_column: usize) -> Option<String> {
    match row.filled().collect::<Vec<_>>()[..] {
        [(column, cell)] if column <= last_column => Some(line(cell)),
        _ => None,
    }
}

fn is_surely_a_drug(text: &str) -> bool {
    let glance = Glance::at(text);
    Text::of(text, &glance) == Text::Drug
        && (glance.opens_with_drug || glance.has_strength || text.contains(['®', '™']))
}

/// Whether only more titles stand between a row and the next header, with no gap.
fn leads_to_a_header(row: &Row, below: &[Row], first_side: usize) -> bool {
    let mut line = row.origin.line;
    for next in below.iter().take(MOST_TITLES) {
        if next.is_blank() {
            return true;
        }
        line += 1;
        let is_title = lone_text(next, first_side).is_some_and(|it| !is_surely_a_drug(&it));
        if !is_title || next.origin.line != line {
            return false;
        }
    }
    false
}

/// Reads down one column of names.
struct SideReader {
    side: Side,
    /// Where each cell of an unfolded row comes from.
    sources: Vec<Option<usize>>,
    /// The header, or the last subheading, says that these drugs need prior authorization.
    needs_prior_auth: bool,
    /// Which unfolded row has the name that the next line may carry on.
    last: Option<usize>,
}

impl SideReader {
    fn new(layout: &Layout, side: Side, own_roles: &[Role]) -> SideReader {
        let mut sources = vec![None; COMMON_ROLES.len()];
        sources[NAME] = Some(side.column);
        sources.extend(
            own_roles
                .iter()
                .map(|role| layout.column_of_side(side, *role)),
        );
        SideReader {
            side,
            sources,
            needs_prior_auth: says_prior_auth(&layout.headers[side.column]) == Some(Answer::Yes),
            last: None,
        }
    }

    /// A cell may hold several drugs, one to a line.
    fn read(
        &mut self,
        row: &Row,
        class: &str,
        unfolded: &mut Vec<Row>,
        room: &mut Room,
        draft: &mut Draft,
    ) -> Result<(), TooLarge> {
        if row.is_merged_from_above(self.side.column) {
            return Ok(());
        }
        let mut nameless = row.select(&self.sources);
        nameless.cells[NAME].clear();
        let lines = row.cell(self.side.column).lines().map(line);
        for (number, text) in lines.filter(|it| !it.is_empty()).enumerate() {
            let glance = Glance::at(&text);
            if self.takes_as_subheading(&text, &glance) {
                draft.skip(row.origin.file, HEADING_OR_REMARK);
                continue;
            }
            let kind = Text::of(&text, &glance);
            let before = self.last.and_then(|at| unfolded.get_mut(at));
            if let Some(name) = before.map(|row| &mut row.cells[NAME]) {
                let may_be_rest =
                    kind == Text::Unknown && (number > 0 || wrapped::is_unfinished(name));
                if kind == Text::Fragment || may_be_rest || wrapped::runs_on(name, &text) {
                    wrapped::join(name, &text);
                    continue;
                }
            }
            if matches!(kind, Text::Drug | Text::Unknown) {
                self.last = Some(unfolded.len());
                room.keep(self.row_for(&nameless, text, class), unfolded)?;
            } else {
                self.last = None;
                draft.skip(row.origin.file, HEADING_OR_REMARK);
            }
        }
        Ok(())
    }

    fn takes_as_subheading(&mut self, text: &str, glance: &Glance) -> bool {
        if glance.names_drug || text.split(' ').count() > MOST_SUBHEAD_WORDS {
            return false;
        }
        match says_prior_auth(text) {
            Some(answer) => self.needs_prior_auth = answer == Answer::Yes,
            None if side_of(text).is_some() => {}
            None => return false,
        }
        self.last = None;
        true
    }

    fn row_for(&self, nameless: &Row, name: String, class: &str) -> Row {
        let mut row = nameless.clone();
        row.cells[NAME] = name;
        row.cells[STATUS] = self.side.preference.word().into();
        row.cells[CLASS] = class.into();
        if self.needs_prior_auth {
            row.cells[NOTE] = PRIOR_AUTH_NOTE.into();
        }
        row
    }
}

fn says_prior_auth(text: &str) -> Option<Answer> {
    requirements::mention(text, Restriction::PriorAuth).map(|it| it.applies)
}

/// Moves what is not part of a name to the note: footnote marks, and a remark after a dash.
fn tidy_name(row: &mut Row) {
    let Some(whole) = row.cells.get(NAME).cloned() else {
        return;
    };
    let mut remarks = vec![row.cells[NOTE].clone()];
    let mut name = whole.as_str();
    if let Some((before, remark)) = whole.split_once(" - ")
        && Text::at(remark) == Text::Prose
    {
        name = before;
        remarks.push(remark.to_owned());
    }
    let bare = without_footnote(name.trim_matches(['*', ' ']));
    if bare != name.trim() {
        remarks.push(format!("the list has a footnote on it: {name}"));
    }
    remarks.retain(|remark| !remark.is_empty());
    row.cells[NAME] = bare.to_owned();
    row.cells[NOTE] = remarks.join("; ");
}
