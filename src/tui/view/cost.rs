//! What the plan charges for the selected listing.

use ratatui::layout::Rect;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use super::doc::Doc;
use super::row::Row;
use crate::model::ListingId;
use crate::model::text::count;
use crate::report::{CatalogView, coverage};
use crate::tui::action::Command;
use crate::tui::keymap::key_of;
use crate::tui::session::Session;
use crate::tui::state::Pane;
use crate::tui::theme::{BOLD, DIM, PLAIN};

pub fn draw(canvas: &mut Canvas, session: &Session, area: Rect) {
    let inside = canvas.frame(
        area,
        Pane::Cost,
        &session
            .listing()
            .map_or("Cost".into(), |listing| title(session.view(), listing)),
    );
    canvas.text(inside, Pane::Cost, &describe(canvas.doc(inside), session));
}

pub fn title(view: CatalogView, listing: ListingId) -> String {
    let plan = view
        .scope
        .plan_for(view.catalog, view.catalog[listing].formulary);
    plan.map_or("Cost".into(), |plan| {
        format!("Cost · {}", view.catalog[plan].name)
    })
}

pub fn describe(mut doc: Doc, session: &Session) -> Doc {
    session
        .listing()
        .into_iter()
        .for_each(|listing| prices(&mut doc, session.view(), listing));
    doc
}

pub fn prices(doc: &mut Doc, view: CatalogView, listing: ListingId) {
    let catalog = view.catalog;
    let plan = match view.scope.plans_for(catalog, catalog[listing].formulary) {
        [] => return doc.paragraph("No plan in this data prices this formulary.", DIM),
        [only] => &catalog[*only],
        several => {
            return doc.paragraph(
                &format!(
                    "{} use this formulary. Choose one with {}.",
                    count(several.len(), "plan"),
                    key_of(Command::PickPlan)
                ),
                DIM,
            );
        }
    };
    let mut prices = coverage::prices(view, plan, catalog.terms_of(listing));
    if prices.lines.iter().any(|line| line.is_available) {
        let mut elsewhere: Vec<&str> = prices
            .lines
            .extract_if(.., |line| !line.is_available)
            .map(|line| line.pharmacy.name())
            .collect();
        elsewhere.dedup();
        prices.notes.extend(
            (!elsewhere.is_empty()).then(|| format!("Not listed for {}.", elsewhere.join("; "))),
        );
    }
    let amounts = prices
        .lines
        .iter()
        .map(|line| line.amount.width() + 1)
        .max()
        .unwrap_or(0);
    let names = prices
        .lines
        .iter()
        .map(|line| line.pharmacy.name().width() + 2)
        .max()
        .unwrap_or(0);
    let fits_beside = prices
        .lines
        .iter()
        .all(|line| names + amounts + 1 + line.conditions.width() <= doc.width);
    // A condition that all prices share is said once, under them.
    for alike in prices
        .lines
        .chunk_by(|a, b| a.conditions == b.conditions && a.pharmacy != b.pharmacy)
    {
        for line in alike {
            let style = if !line.is_available {
                DIM
            } else if Some(line.pharmacy) == plan.usual_pharmacy(view.pharmacy) {
                BOLD
            } else {
                PLAIN
            };
            if names + amounts > doc.width + 1 {
                doc.paragraph(&format!("{}  {}", line.pharmacy.name(), line.amount), style);
                continue;
            }
            let row = Row::default()
                .cell(line.pharmacy.name(), names, style)
                .right(&line.amount, amounts, style);
            doc.lines.push(
                if fits_beside {
                    row.flush(
                        &format!(" {}", line.conditions),
                        line.conditions.width() + 1,
                        DIM,
                    )
                } else {
                    row
                }
                .line(),
            );
        }
        if !fits_beside && !alike[0].conditions.is_empty() {
            doc.hanging(
                Span::raw("  "),
                &format!(
                    "{}{}",
                    if alike.len() > 1 { "these: " } else { "" },
                    alike[0].conditions
                ),
                DIM,
            );
        }
    }
    for note in &prices.notes {
        if note.starts_with('!') {
            doc.warning(note)
        } else {
            doc.paragraph(note, DIM)
        }
    }
}
