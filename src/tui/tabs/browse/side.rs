//! The pane that counts the results by tier and restriction.

use ratatui::layout::Rect;

use super::filters;
use crate::model::text::thousands;
use crate::model::{Catalog, Restriction};
use crate::search::Results;
use crate::tui::pane::Pane;
use crate::tui::theme::BOLD;
use crate::tui::widgets::facets::{Chart, Facet};
use crate::tui::widgets::{Canvas, Entry, Row, row_width, tier_name};

const TICK_WIDTH: usize = 1;
const FOLDED_TIER_WIDTH: usize = 15;

pub fn draw(canvas: &mut Canvas, catalog: &Catalog, results: &Results, area: Rect) {
    let inside = canvas.frame(area, Pane::Side, "Tiers");
    let mut entries = Vec::new();
    for facet in filters::facets(catalog, results) {
        if facet == Facet::Restricted(Restriction::PriorAuth) {
            entries.push(Entry::Heading(String::new()));
            entries.push(Entry::Heading("Restrictions".into()));
        }
        entries.push(Entry::Row(facet));
    }
    let chart = Chart {
        catalog,
        counts: &results.facets,
        width: row_width(inside).saturating_sub(TICK_WIDTH),
        theme: canvas.theme,
    };
    canvas.sections(inside, Pane::Side, &entries, |&facet| {
        let has_tick = facet != Facet::All && filters::is_chosen(facet, results);
        let tick = if has_tick { "✓" } else { "" };
        let row = Row::default().flush(tick, TICK_WIDTH, BOLD);
        chart.row(row, facet).line()
    });
}

/// The same counts in one line.
pub fn folded(catalog: &Catalog, results: &Results) -> String {
    let mut parts = Vec::new();
    for facet in filters::facets(catalog, results) {
        let label = match facet {
            Facet::All | Facet::Unrestricted => continue,
            Facet::Tier(_) => tier_name(facet.label(catalog), FOLDED_TIER_WIDTH),
            Facet::Restricted(restriction) => restriction.abbreviation().to_owned(),
        };
        let number = facet.count(&results.facets);
        if number > 0 {
            parts.push(format!("{label} {}", thousands(number)));
        }
    }
    parts.join(" · ")
}
