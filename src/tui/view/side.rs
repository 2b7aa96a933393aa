//! Counts of the results by tier and restriction. Choosing a row filters by it.

use ratatui::layout::Rect;

use super::canvas::{Canvas, Entry};
use super::row::{Row, tier_name};
use crate::model::Restriction;
use crate::model::text::thousands;
use crate::report::coverage::Tone;
use crate::search::Facets;
use crate::tui::session::{Facet, Session};
use crate::tui::state::Pane;
use crate::tui::theme::{BOLD, DIM, PLAIN, Theme};

pub fn draw(canvas: &mut Canvas, session: &Session, area: Rect) {
    let inside = canvas.frame(area, Pane::Side, "Tiers");
    let mut entries = Vec::new();
    for facet in session.facets() {
        if facet == Facet::Restricted(Restriction::PriorAuth) {
            entries.extend([
                Entry::Heading(String::new()),
                Entry::Heading("Restrictions".into()),
            ]);
        }
        entries.push(Entry::Row(facet));
    }
    let (width, theme) = (usize::from(inside.width).saturating_sub(2), canvas.theme);
    canvas.sections(inside, Pane::Side, entries, |facet| {
        let row = Row::default().flush(
            if session.is_chosen(facet) && facet != Facet::All {
                "✓"
            } else {
                ""
            },
            1,
            BOLD,
        );
        facet_row(row, session, facet, &session.results.facets, width, theme).line()
    });
}

pub fn label_and_count<'a>(
    session: &'a Session,
    facet: Facet,
    counts: &Facets,
) -> (&'a str, usize) {
    match facet {
        Facet::All => ("All", counts.total()),
        Facet::Tier(id) => (
            session.catalog().tiers()[id.index()]
                .as_ref()
                .map_or("Not stated", |tier| tier.name()),
            counts.tiers.get(id.index()).copied().unwrap_or(0),
        ),
        Facet::Restricted(restriction) => {
            (restriction.label(), counts.restricted[restriction as usize])
        }
        Facet::Unrestricted => ("None", counts.unrestricted),
    }
}

/// A label, a bar and a count.
pub fn facet_row(
    row: Row,
    session: &Session,
    facet: Facet,
    counts: &Facets,
    width: usize,
    theme: Theme,
) -> Row {
    let (label, number) = label_and_count(session, facet, counts);
    let (whole, style) = match facet {
        Facet::All => (usize::MAX, PLAIN),
        Facet::Tier(id) => (
            counts.tiers.iter().copied().max().unwrap_or(0),
            theme.tier(session.catalog().tiers()[id.index()].as_ref()),
        ),
        Facet::Restricted(_) => (
            counts
                .restricted
                .into_iter()
                .fold(counts.unrestricted, usize::max),
            theme.tone(Tone::Restricted),
        ),
        Facet::Unrestricted => (
            counts
                .restricted
                .into_iter()
                .fold(counts.unrestricted, usize::max),
            theme.tone(Tone::Clear),
        ),
    };
    let digits = thousands(counts.total().max(counts.unrestricted))
        .len()
        .max(3)
        + 1;
    let labels = (width * 3 / 5).min(30);
    let text = if number == 0 { DIM } else { PLAIN };
    let row = row.cell(&tier_name(label, labels.saturating_sub(1)), labels, text);
    row.bar(
        if facet == Facet::All { 0 } else { number },
        whole,
        width.saturating_sub(labels + digits),
        style,
    )
    .right(&thousands(number), digits, text)
}

/// The same counts in one line.
pub fn folded(session: &Session) -> String {
    let counted = session.facets().into_iter().filter_map(|facet| {
        match (
            facet,
            label_and_count(session, facet, &session.results.facets),
        ) {
            (Facet::All | Facet::Unrestricted, _) | (_, (_, 0)) => None,
            (Facet::Restricted(restriction), (_, number)) => Some(format!(
                "{} {}",
                restriction.abbreviation(),
                thousands(number)
            )),
            (_, (label, number)) => Some(format!("{} {}", tier_name(label, 15), thousands(number))),
        }
    });
    counted.collect::<Vec<_>>().join(" · ")
}
