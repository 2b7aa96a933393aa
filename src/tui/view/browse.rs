//! Where Browse's panes go at each size.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::canvas::Canvas;
use super::{cost, coverage, drugs, related, side};
use crate::tui::session::Session;
use crate::tui::state::Pane;

const SIDE_WIDTH: u16 = 32;

pub fn draw(canvas: &mut Canvas, session: &Session, area: Rect) {
    let focus = canvas.app.focus;
    // A narrow screen folds the side pane into the list's border until it has the focus.
    let shows_side = area.width >= 120 || focus == Pane::Side;
    let [left, right] = Layout::horizontal([Length(if shows_side { SIDE_WIDTH } else { 0 }), Fill(1)]).areas(area);
    if shows_side {
        side::draw(canvas, session, left);
    }
    let lower_height = if area.height < 10 { 0 } else { (area.height * 3 / 5).min(22) };
    let [upper, lower] = Layout::vertical([Fill(1), Length(lower_height)]).areas(right);
    let inside = drugs::draw(canvas, session, upper);
    if !shows_side {
        canvas.remark(inside, &side::folded(session));
    }
    if right.width < 70 || lower.height < 8 {
        let place =
            if lower.is_empty() && matches!(focus, Pane::Detail | Pane::Cost | Pane::Related) { upper } else { lower };
        canvas.clear(place);
        return match focus {
            Pane::Cost => cost::draw(canvas, session, place),
            Pane::Related => related::draw(canvas, session, place),
            _ => coverage::draw(canvas, session, place),
        };
    }
    let [detail, beside] = Layout::horizontal([Fill(11), Fill(10)]).areas(lower);
    let wanted =
        cost::describe(canvas.doc(beside.inner(ratatui::layout::Margin::new(1, 1))), session).lines.len() as u16 + 2;
    let most = if focus == Pane::Related { beside.height / 3 } else { beside.height - (beside.height / 3).max(4) };
    let [prices, others] = Layout::vertical([Length(wanted.min(most).max(3)), Fill(1)]).areas(beside);
    coverage::draw(canvas, session, detail);
    cost::draw(canvas, session, prices);
    related::draw(canvas, session, others);
}
