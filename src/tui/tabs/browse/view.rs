//! Draws the answer, and each of Browse's panes where the layout puts it.

use ratatui::layout::Rect;

use super::instead::Instead;
use super::layout::{self, Content, Panes};
use super::{Browse, coverage, drugs, side};
use crate::answer::Verdict;

use crate::model::text::{count, thousands};
use crate::report::reading;
use crate::search::Reading;
use crate::tui::pane::Pane;
use crate::tui::session::Session;
use crate::tui::theme::{BOLD, DIM};
use crate::tui::widgets::{Canvas, Doc, answer, cost, search_box, within_borders};

const NOTHING_INSTEAD: &str = "That is what this data says, and no proof that the plan will not \
    pay: ask the payer. F8 copies a note for the prescriber.";

pub fn draw(canvas: &mut Canvas, browse: &Browse, session: &Session, area: Rect) {
    let results = &browse.found.results;
    let tally = format!(
        "{} of {}",
        thousands(results.rows.len()),
        thousands(browse.overview.listings())
    );
    let area = search_box::draw_with_reading(canvas, area, session, results, &tally);
    let area = draw_answer(canvas, browse, session, area);
    let is_hidden_by_filters = !results.filters.is_empty() && !results.hits.is_empty();
    if browse.row_total() == 0 && !is_hidden_by_filters {
        match browse.answer.as_ref().map(|it| it.verdict) {
            None => canvas.explain(area, browse.found.why_empty()),
            Some(Verdict::NotListed) => canvas.explain(area, NOTHING_INSTEAD),
            Some(_) => {}
        }
        return;
    }
    let is_untouched = session.query.value().is_empty() && browse.cursors.get(Pane::List) == 0;
    let is_arriving = matches!(canvas.focus.pane, Pane::Search | Pane::Side | Pane::Bar);
    if is_untouched && is_arriving && browse.overview.fits(area) {
        let list = browse.overview.draw(canvas, session, results, area);
        drugs::draw(canvas, browse, session, list);
    } else {
        draw_panes(canvas, browse, session, area);
    }
}

/// The answer, or else what the rows are. Returns the room below.
fn draw_answer(canvas: &mut Canvas, browse: &Browse, session: &Session, area: Rect) -> Rect {
    let results = &browse.found.results;
    if let Some(answer) = &browse.answer {
        return answer::draw(canvas, area, answer);
    }
    if browse.found.problem.is_some() || results.rows.is_empty() {
        return area;
    }
    let found = count(results.rows.len(), "listing");
    let lead = match (&results.reading, reading::read_as(&results.reading)) {
        (Reading::Blank, _) if results.filters.is_empty() => {
            return browse.overview.draw_summary(canvas, session, area);
        }
        (Reading::Blank, _) => format!("The filters leave {found}"),
        (Reading::Class(_), Some(class)) => format!("{found} in {class}"),
        _ => format!("{found} so far"),
    };
    let hint = session.catalog().naming_hint();
    let parts = std::iter::once((lead.as_str(), BOLD)).chain(hint.as_deref().map(|it| (it, DIM)));
    answer::draw_parts(canvas, area, None, parts)
}

/// Measures what each pane has to show, and gives it its place.
fn arrange(
    canvas: &Canvas,
    browse: &Browse,
    session: &Session,
    beside: &Instead,
    area: Rect,
) -> Panes {
    let results = &browse.found.results;
    let listing = browse.listing();
    let cost_lines = |place: Rect| {
        let mut doc = canvas.doc(within_borders(place));
        if let Some(listing) = listing {
            cost::describe(&mut doc, session.view(), listing);
        }
        doc.height()
    };
    let content = Content {
        list: browse
            .instead
            .as_ref()
            .map_or(results.rows.len().max(1), |it| it.height()),
        has_coverage: listing.is_some(),
        cost: browse.has_costs(session).then_some(&cost_lines),
        instead: beside.height(),
        is_filtered: !results.filters.is_empty(),
        side: if browse.instead.is_some() {
            0
        } else {
            side::height(session, results)
        },
    };
    layout::arrange(area, canvas.focus.pane, &content)
}

fn draw_panes(canvas: &mut Canvas, browse: &Browse, session: &Session, area: Rect) {
    let results = &browse.found.results;
    let listing = browse.listing();
    let beside = browse.beside(session);
    let panes = arrange(canvas, browse, session, &beside, area);
    let common_flag = browse.overview.common_flag;
    if let Some(instead) = &browse.instead {
        instead.draw(canvas, session, Pane::List, panes.list, common_flag);
    } else {
        let inside = drugs::draw(canvas, browse, session, panes.list);
        if results.rows.is_empty() {
            canvas.explain(inside, browse.found.why_empty());
        }
        match panes.side {
            Some(place) => side::draw(canvas, session, results, place),
            None if results.rows.len() > inside.height.into() => {
                canvas.remark(inside, &side::folded(session, results))
            }
            None => {}
        }
    }
    let Some(listing) = listing else {
        return;
    };
    if let Some(place) = panes.coverage {
        coverage::draw(canvas, session, listing, place);
    }
    if let Some(place) = panes.cost {
        let inside = canvas.frame(place, Pane::Cost, &cost::title(session.view(), listing));
        let mut doc = canvas.doc(inside);
        cost::describe(&mut doc, session.view(), listing);
        canvas.text(inside, Pane::Cost, &doc);
    }
    if let Some(place) = panes.instead {
        beside.draw(canvas, session, Pane::Related, place, common_flag);
    }
}

/// What the lower panes say, as one text.
pub fn zoom(doc: &mut Doc, browse: &Browse, session: &Session) {
    let Some(listing) = browse.listing() else {
        return;
    };
    if let Some(answer) = browse
        .answer
        .as_ref()
        .filter(|it| it.verdict != Verdict::Listed)
    {
        doc.paragraph(&answer.text(), doc.theme.verdict(answer.verdict));
        doc.blank_line();
    }
    coverage::describe(doc, session, listing);
    if browse.has_costs(session) {
        doc.heading(&cost::title(session.view(), listing));
        cost::describe(doc, session.view(), listing);
    }
    browse.beside(session).describe(doc, session);
}
