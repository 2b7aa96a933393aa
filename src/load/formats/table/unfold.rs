//! Turns any arrangement of columns into one drug a row.

use super::columns::{Arrangement, Layout, Role};
use super::room::{Room, TooLarge};
use super::rows::Row;
use super::sides;
use crate::load::draft::Draft;

const TOO_MANY_CELLS: &str =
    "the row has more cells than the header; put quotes around a cell that holds the separator";

pub fn unfold(
    layout: &Layout,
    rows: Vec<Row>,
    room: &mut Room,
    draft: &mut Draft,
) -> Result<(Layout, Vec<Row>), TooLarge> {
    match &layout.arrangement {
        Arrangement::Plain => Ok((layout.clone(), rows)),
        Arrangement::Repeated { after } => {
            Ok((layout.clone(), blocks(layout.width, *after, &rows, room)?))
        }
        Arrangement::Sides(sides) => sides::unfold(layout, sides, &rows, room, draft),
        Arrangement::Plans(plans) => plan_by_plan(layout, plans, rows, room, draft),
    }
}

/// A worksheet's cells cannot slip, but a comma too many moves every later cell of a text row.
pub fn mark_slipped_rows(layout: &Layout, rows: &mut [Row]) {
    let even_rows = rows.iter().filter(|row| row.cells.len() == layout.width);
    let is_even = 2 * even_rows.count() > rows.len();
    let most_cells = layout.width.max(layout.roles.len());
    for row in rows {
        let spills = row.filled().any(|(column, _)| column >= layout.width);
        if row.is_from_text() && row.cells.len() > most_cells && (is_even || spills) {
            row.fault = Some(TOO_MANY_CELLS);
        }
    }
}

/// Each sheet's left block first, and then the next.
fn blocks(width: usize, block: usize, rows: &[Row], room: &mut Room) -> Result<Vec<Row>, TooLarge> {
    let mut unfolded = Vec::new();
    for sheet in rows.chunk_by(|a, b| a.origin.file == b.origin.file) {
        for start in (0..width).step_by(block) {
            let columns: Vec<Option<usize>> = (start..start + block).map(Some).collect();
            // A faulty row is reported once.
            let sound = sheet.iter().filter(|row| row.fault.is_none() || start == 0);
            let parts = sound.map(|row| row.select(&columns));
            for part in parts.filter(|row| !row.is_blank()) {
                room.keep(part, &mut unfolded)?;
            }
        }
    }
    Ok(unfolded)
}

/// One row for each plan that gives the drug a tier, with the plan's name in a last column.
fn plan_by_plan(
    layout: &Layout,
    plans: &[usize],
    rows: Vec<Row>,
    room: &mut Room,
    draft: &mut Draft,
) -> Result<(Layout, Vec<Row>), TooLarge> {
    let mut columns = Vec::new();
    let mut sources = Vec::new();
    for (column, role) in layout.roles.iter().enumerate() {
        if let Some(role) = role.filter(|it| ![Role::Tier, Role::Formulary].contains(it)) {
            columns.push((role, layout.headers[column].clone()));
            sources.push(Some(column));
        }
    }
    columns.push((Role::Tier, Role::Tier.name().into()));
    columns.push((Role::Formulary, Role::Formulary.name().into()));
    let mut unfolded = Vec::new();
    for plan in plans {
        let sources = [&sources[..], &[Some(*plan)]].concat();
        for row in &rows {
            let is_on_another = plans.iter().any(|other| !row.cell(*other).is_empty());
            if row.fault.is_some() && *plan != plans[0] {
                continue;
            }
            if row.cell(*plan).is_empty() && is_on_another && row.fault.is_none() {
                draft.skip(row.origin.file, "drug with no tier in one plan's column");
                continue;
            }
            let mut own = row.select(&sources);
            own.cells.push(layout.headers[*plan].clone());
            room.keep(own, &mut unfolded)?;
        }
    }
    Ok((Layout::plain(columns), unfolded))
}
