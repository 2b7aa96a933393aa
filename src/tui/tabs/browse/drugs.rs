//! The list of listings.

use ratatui::layout::Rect;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::Browse;
use super::sort::{Column, Sort};
use crate::model::{ListingId, Restriction};
use crate::search::Highlighter;
use crate::tui::command::Command;
use crate::tui::pane::Pane;
use crate::tui::session::{Found, Session};
use crate::tui::theme::{BOLD, DIM, PLAIN, Theme};
use crate::tui::widgets::{
    Canvas, GAP, POINTER_WIDTH, Row, TIER_DOT_WIDTH, below, row_of, tier_name, widest,
};

const MARK_WIDTH: usize = 3;
const LEAST_TIER_NAME: usize = 7;
const LEAST_COST: usize = 5;
const LEAST_FORMULARY_NAME: usize = 9;
const LEAST_WIDTH_FOR_COSTS: usize = 50;

/// Returns the room inside its box.
pub fn draw(canvas: &mut Canvas, browse: &Browse, session: &Session, area: Rect) -> Rect {
    let inside = canvas.frame(area, Pane::List, "Drugs");
    let rows = browse.rows();
    if rows.is_empty() {
        canvas.explain(inside, &why_empty(&browse.found));
        return inside;
    }
    let body = below(inside, 1);
    let in_sight = canvas.rows_in_sight(body, Pane::List, rows.len());
    let widths = Widths::fitting(session, &rows[in_sight], inside.width.into());
    draw_headings(canvas, browse.sort, &widths, row_of(inside, 0));
    let theme = canvas.theme;
    let highlighter = &browse.found.results.highlighter;
    canvas.list(body, Pane::List, rows.len(), |at| {
        line(session, rows[at], &widths, highlighter, theme)
    });
    inside
}

fn why_empty(found: &Found) -> String {
    let mut why = found.why_empty().to_owned();
    if found.results.elsewhere > 0 {
        why.push_str(" Press Enter to look in all of them.");
    }
    why
}

/// Of each column, with its gap. One that is not shown has zero.
struct Widths {
    name: usize,
    flag: usize,
    tier: usize,
    cost: usize,
    formulary: usize,
}

impl Widths {
    /// Each column takes what these rows need, up to its share, and the name takes the rest.
    fn fitting(session: &Session, rows: &[ListingId], total: usize) -> Widths {
        let view = session.view();
        let catalog = view.catalog;
        let most_tier_name = total / 5;
        let most_cost = total / 4;
        let most_formulary_name = total / 7;

        let flag = match widest(rows.iter().map(|id| flag(session, *id))) {
            0 => 0,
            width => width + GAP,
        };
        let tiers = rows
            .iter()
            .map(|id| tier_name(catalog.terms_of(*id).tier_name(), most_tier_name));
        let tier = TIER_DOT_WIDTH + widest(tiers).max(LEAST_TIER_NAME) + GAP;
        let cost = if catalog.plans().is_empty() || total < LEAST_WIDTH_FOR_COSTS {
            0
        } else {
            let costs = rows.iter().map(|id| view.cost(*id));
            widest(costs).clamp(LEAST_COST, most_cost) + GAP
        };
        let formulary = if view.scope.formularies(catalog).len() > 1 {
            let names = rows.iter().map(|id| &catalog.formulary_of(*id).name);
            widest(names)
                .min(most_formulary_name)
                .max(LEAST_FORMULARY_NAME)
                + GAP
        } else {
            0
        };
        let marks = Restriction::ALL.len() * MARK_WIDTH;
        let name = total.saturating_sub(POINTER_WIDTH + flag + tier + marks + cost + formulary);
        Widths {
            name,
            flag,
            tier,
            cost,
            formulary,
        }
    }

    fn of_heading(&self, column: Column) -> usize {
        match column {
            Column::Drug => self.name + self.flag,
            Column::Tier => self.tier,
            Column::Restriction(_) => MARK_WIDTH,
            Column::Cost => self.cost,
            Column::Formulary => self.formulary,
        }
    }
}

/// A click on a heading sorts by its column.
fn draw_headings(canvas: &mut Canvas, sort: Sort, widths: &Widths, mut rest: Rect) {
    canvas.put(&mut rest, &Line::raw(" ".repeat(POINTER_WIDTH)), None);
    for (place, column) in Column::all().enumerate() {
        let arrow = sort.arrow(column);
        let style = if arrow.is_empty() { DIM } else { BOLD };
        let text = format!("{}{arrow}", column.name());
        let heading = Row::default().flush(&text, widths.of_heading(column), style);
        canvas.put(&mut rest, &heading.line(), Some(Command::Heading(place)));
    }
}

fn line(
    session: &Session,
    id: ListingId,
    widths: &Widths,
    highlighter: &Highlighter,
    theme: Theme,
) -> Line<'static> {
    let catalog = session.catalog();
    let terms = catalog.terms_of(id);
    let mut row = Row::default()
        .drug(catalog.label_of(id), widths.name, highlighter, theme)
        .cell(flag(session, id), widths.flag, theme.alert())
        .tier(terms.tier.as_ref(), widths.tier, theme);
    for restriction in Restriction::ALL {
        let style = theme.answer(terms.answer(restriction));
        row = row.cell(terms.mark(restriction), MARK_WIDTH, style);
    }
    let mut cost = session.view().cost(id);
    // Half a price would mislead.
    if cost.width() + GAP > widths.cost {
        cost = "varies".to_owned();
    }
    row.cell(&cost, widths.cost, PLAIN)
        .formulary(catalog, catalog[id].formulary, widths.formulary, DIM)
        .line()
}

/// What must be seen beside the name.
fn flag(session: &Session, id: ListingId) -> &'static str {
    match session.view().flag(id) {
        Some(flag) => flag,
        None if session.data.findings_on(id).next().is_some() => "!",
        None => "",
    }
}
