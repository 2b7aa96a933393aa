//! Browse's list of listings.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::canvas::{Canvas, Target, below, row_of};
use super::row::{Row, tier_name};
use crate::model::{ListingId, Restriction};
use crate::tui::action::Command;
use crate::tui::session::Session;
use crate::tui::sort::Column;
use crate::tui::state::Pane;
use crate::tui::theme::{BOLD, DIM, PLAIN};

const MARK_WIDTH: usize = 3;

/// Returns the room inside its box.
pub fn draw(canvas: &mut Canvas, session: &Session, area: Rect) -> Rect {
    let inside = canvas.frame(area, Pane::List, "Drugs");
    let (view, theme, rows) = (session.view(), canvas.theme, &session.results.rows);
    if rows.is_empty() {
        let more = if session.results.elsewhere > 0 {
            " Press Enter to look in all of them."
        } else {
            ""
        };
        canvas.explain(
            inside,
            &(session
                .problem
                .clone()
                .or(session.results.why_empty.clone())
                .unwrap_or_default()
                + more),
        );
        return inside;
    }
    let (catalog, body, width) = (view.catalog, below(inside, 1), usize::from(inside.width));
    let offset = canvas.offset(
        Pane::List,
        rows.len(),
        canvas.app.cursor(Pane::List),
        body.height.into(),
    );
    let in_sight = &rows[offset.min(rows.len())..rows.len().min(offset + usize::from(body.height))];
    let widest = |text: &dyn Fn(ListingId) -> String| {
        in_sight
            .iter()
            .map(|id| text(*id).width())
            .max()
            .unwrap_or(0)
    };
    let flag = |id| {
        view.flag(id)
            .or(session.data.findings_on(id).next().map(|_| "!"))
            .unwrap_or_default()
    };
    let flags = Some(widest(&|id| flag(id).into()))
        .filter(|flags| *flags > 0)
        .map_or(0, |flags| flags + 1);
    let tiers = widest(&|id| tier_name(catalog.terms_of(id).tier_name(), width / 5)).max(7) + 3;
    let costs = if catalog.plans().is_empty() || width < 50 {
        0
    } else {
        widest(&|id| view.cost(id)).clamp(5, width / 4) + 1
    };
    let formularies = if view.scope.formularies(catalog).len() > 1 {
        widest(&|id| catalog.formulary_of(id).name.clone())
            .min(width / 7)
            .max(9)
            + 1
    } else {
        0
    };
    let names = width.saturating_sub(1 + flags + tiers + 3 * MARK_WIDTH + costs + formularies);

    let (mut heading, mut x) = (Row::default().cell("", 1, PLAIN), 1);
    for (column, width) in Column::all().zip([
        names + flags,
        tiers,
        MARK_WIDTH,
        MARK_WIDTH,
        MARK_WIDTH,
        costs,
        formularies,
    ]) {
        let arrow = session.sort.arrow(column);
        let text = format!("{}{arrow}", column.name());
        heading = heading.flush(&text, width, if arrow.is_empty() { DIM } else { BOLD });
        let place = Rect {
            x: inside.x.saturating_add(x as u16),
            width: width as u16,
            ..row_of(inside, 0)
        };
        canvas.target(
            place.intersection(inside),
            Target::Command(Command::SortBy(column)),
        );
        x += width;
    }
    canvas.line(row_of(inside, 0), &heading.line());
    canvas.list(body, Pane::List, rows.len(), |at| {
        let (id, terms) = (rows[at], catalog.terms_of(rows[at]));
        let row = Row::default().drug(
            &catalog.drug_of(id).name,
            names,
            &session.results.highlighter,
            theme,
        );
        let row = row
            .cell(flag(id), flags, theme.alert())
            .tier(terms.tier.as_ref(), tiers, theme);
        let row = Restriction::ALL.into_iter().fold(row, |row, it| {
            row.cell(terms.mark(it), MARK_WIDTH, theme.answer(terms.answer(it)))
        });
        // Half a price would mislead.
        let cost = Some(view.cost(id))
            .filter(|cost| cost.width() < costs)
            .unwrap_or_else(|| "varies".into());
        row.cell(&cost, costs, PLAIN)
            .formulary(catalog, catalog[id].formulary, formularies, DIM)
            .line()
    });
    inside
}
