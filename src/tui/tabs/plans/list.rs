//! The list of plans.

use ratatui::layout::Rect;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use crate::model::{Catalog, Plan, PlanId};
use crate::tui::pane::Pane;
use crate::tui::theme::{DIM, PLAIN};
use crate::tui::widgets::{Canvas, GAP, Row, items, row_width};

/// The states and id can take one part in this many of a row, however long the name.
const LEAST_DETAIL_SHARE: usize = 3;

pub fn draw(canvas: &mut Canvas, catalog: &Catalog, rows: &[PlanId], area: Rect) {
    let inside = canvas.frame(area, Pane::List, "Plans");
    canvas.list(inside, Pane::List, rows.len(), |at| {
        line(&catalog[rows[at]], row_width(inside))
    });
    if catalog.plans().is_empty() {
        canvas.explain(inside, items::NO_PLANS);
    } else if rows.is_empty() {
        canvas.explain(inside, "No plan matches. Try a name, an id or a state.");
    } else {
        canvas.remark(inside, "Enter browses its drugs");
    }
}

/// The states and id get what the name leaves, but from a third to a half of the row.
fn line(plan: &Plan, width: usize) -> Line<'static> {
    let detail = items::plan_detail(plan);
    let left_by_name = width.saturating_sub(plan.name.width() + GAP);
    let room = left_by_name.clamp(width / LEAST_DETAIL_SHARE, width / 2);
    let detail_width = room.min(detail.width() + GAP);
    Row::default()
        .name(&plan.name, width - detail_width, PLAIN)
        .name(&detail, detail_width, DIM)
        .line()
}
