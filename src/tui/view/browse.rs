//! Where Browse's panes go at each size.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};

use super::canvas::Canvas;
use super::{cost, coverage, drugs, related, side};
use crate::tui::session::Session;
use crate::tui::state::Pane;

const SIDE_WIDTH: u16 = 32;

pub fn draw(canvas: &mut Canvas, session: &Session, area: Rect) {
    let focus = canvas.app.focus;
    let is_roomy = area.width >= 120 && area.height >= 28;
    let lower_height = match area.height {
        ..10 => 0,
        height if is_roomy => (height / 2).min(height - 16).min(20),
        height => (height * 3 / 5).min(22),
    };
    // A narrow screen folds the side pane into the list's border until it has the focus.
    let shows_side = area.width >= 120 || focus == Pane::Side;
    let [left, right] =
        Layout::horizontal([Length(if shows_side { SIDE_WIDTH } else { 0 }), Fill(1)]).areas(area);
    let [upper, lower] = Layout::vertical([Fill(1), Length(lower_height)]).areas(right);
    if shows_side {
        side::draw(
            canvas,
            session,
            if is_roomy {
                Rect {
                    height: upper.height,
                    ..left
                }
            } else {
                left
            },
        );
    }
    let inside = drugs::draw(canvas, session, upper);
    if !shows_side {
        canvas.remark(inside, &side::folded(session));
    }
    let [detail, prices, others] = if is_roomy {
        Layout::horizontal([Fill(15), Fill(11), Fill(13)]).areas(Rect {
            x: area.x,
            width: area.width,
            ..lower
        })
    } else if right.width >= 70 && lower.height >= 8 {
        stacked(canvas, session, lower)
    } else {
        let covers_list =
            lower.is_empty() && matches!(focus, Pane::Detail | Pane::Cost | Pane::Related);
        return only_focused(canvas, session, if covers_list { upper } else { lower });
    };
    coverage::draw(canvas, session, detail);
    cost::draw(canvas, session, prices);
    related::draw(canvas, session, others);
}

/// Cost stands over the related drugs, and takes the rows that it needs.
fn stacked(canvas: &Canvas, session: &Session, area: Rect) -> [Rect; 3] {
    let [detail, beside] = Layout::horizontal([Fill(11), Fill(9)]).areas(area);
    let wanted = cost::describe(canvas.doc(beside.inner(Margin::new(1, 1))), session)
        .lines
        .len()
        .min(99) as u16
        + 2;
    let most = if canvas.app.focus == Pane::Related {
        beside.height / 3
    } else {
        beside.height - (beside.height / 3).max(4)
    };
    let [prices, others] =
        Layout::vertical([Length(wanted.min(most).max(3)), Fill(1)]).areas(beside);
    [detail, prices, others]
}

fn only_focused(canvas: &mut Canvas, session: &Session, area: Rect) {
    canvas.clear(area);
    match canvas.app.focus {
        Pane::Cost => cost::draw(canvas, session, area),
        Pane::Related => related::draw(canvas, session, area),
        _ => coverage::draw(canvas, session, area),
    }
}
