//! The pane of what else the formulary lists in place of the selected drug.

use ratatui::layout::Rect;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use crate::drug::Label;
use crate::model::ListingId;
use crate::report::CatalogView;
use crate::report::coverage::Tone;
use crate::search::Highlighter;
use crate::tui::pane::Pane;
use crate::tui::session::Session;
use crate::tui::theme::{DIM, PLAIN, Theme};
use crate::tui::widgets::{Canvas, Doc, Entry, GAP, Row, TIER_DOT_WIDTH, row_width};

const ALTERNATIVES: &str = "Payer's alternatives";
const SAME_INGREDIENTS: &str = "Same ingredients";
const NOT_LISTED: &str = "not listed";
/// In less room the price says more than the tier's name, and takes its place.
const LEAST_WIDTH_FOR_TIER_AND_COST: usize = 64;
const MOST_TIER_WIDTH: usize = 20;

pub enum RelatedDrug {
    /// An alternative that the payer names, which the formulary may not list.
    Alternative(String, Option<ListingId>),
    SameIngredients(ListingId),
}

impl RelatedDrug {
    pub fn listing(&self) -> Option<ListingId> {
        match self {
            RelatedDrug::Alternative(_, listing) => *listing,
            RelatedDrug::SameIngredients(listing) => Some(*listing),
        }
    }

    fn heading(&self) -> &'static str {
        match self {
            RelatedDrug::Alternative(..) => ALTERNATIVES,
            RelatedDrug::SameIngredients(_) => SAME_INGREDIENTS,
        }
    }
}

/// The payer's alternatives, by name, and then the listings with the same ingredients.
pub fn find(session: &Session, listing: ListingId) -> Vec<RelatedDrug> {
    let found = session
        .data
        .index
        .related(session.catalog(), listing, session.today);
    let mut related = Vec::new();
    for (name, listing) in found.alternatives {
        related.push(RelatedDrug::Alternative(name, listing));
    }
    for listing in found.same_ingredients {
        related.push(RelatedDrug::SameIngredients(listing));
    }
    related
}

pub fn draw(canvas: &mut Canvas, session: &Session, listing: Option<ListingId>, area: Rect) {
    let Some(listing) = listing else {
        canvas.frame(area, Pane::Related, SAME_INGREDIENTS);
        return;
    };
    let related = find(session, listing);
    let title = related
        .first()
        .map_or(SAME_INGREDIENTS, RelatedDrug::heading);
    let inside = canvas.frame(area, Pane::Related, title);
    if related.is_empty() {
        let mut doc = canvas.doc(inside);
        doc.paragraph("No other product found on this formulary.", DIM);
        canvas.still_text(inside, &doc.lines);
        return;
    }
    let table = Table::new(
        session.view(),
        listing,
        &related,
        row_width(inside),
        canvas.theme,
    );
    // The first heading is the pane's title.
    let entries = entries(&related);
    canvas.sections(inside, Pane::Related, &entries[1..], |drug| {
        table.line(drug)
    });
}

/// The same rows, as part of a longer text.
pub fn describe(doc: &mut Doc, session: &Session, listing: ListingId) {
    let related = find(session, listing);
    let table = Table::new(session.view(), listing, &related, doc.width, doc.theme);
    for entry in entries(&related) {
        match entry {
            Entry::Heading(text) => doc.heading(&text),
            Entry::Row(drug) => doc.lines.push(table.line(drug)),
        }
    }
}

/// Each group under its heading.
fn entries(related: &[RelatedDrug]) -> Vec<Entry<&RelatedDrug>> {
    let mut entries = Vec::new();
    for group in related.chunk_by(|a, b| a.heading() == b.heading()) {
        entries.push(Entry::Heading(group[0].heading().into()));
        entries.extend(group.iter().map(Entry::Row));
    }
    entries
}

/// Columns that suit all the related drugs. One that is not shown has no width.
struct Table<'a> {
    view: CatalogView<'a>,
    theme: Theme,
    width: usize,
    tier_width: usize,
    marks_width: usize,
    cost_width: usize,
}

impl<'a> Table<'a> {
    fn new(
        view: CatalogView<'a>,
        selected: ListingId,
        related: &[RelatedDrug],
        width: usize,
        theme: Theme,
    ) -> Table<'a> {
        let has_costs = view.quote(selected).is_some();
        let mut tier_name_width = 0;
        let mut marks_width = 0;
        let mut cost_width = 0;
        for id in related.iter().filter_map(RelatedDrug::listing) {
            let tier = view.catalog.terms_of(id).tier_name();
            tier_name_width = tier_name_width.max(tier.width() + GAP);
            marks_width = marks_width.max(marks(view, id).width() + GAP);
            if has_costs {
                cost_width = cost_width.max(view.cost(id).width() + GAP);
            }
        }
        let most_cost_width = width / 4;
        if cost_width > most_cost_width {
            cost_width = 0;
        }
        let most_tier_width = MOST_TIER_WIDTH.min(width / 3);
        let tier_width = if cost_width > 0 && width < LEAST_WIDTH_FOR_TIER_AND_COST {
            0
        } else {
            most_tier_width.min(TIER_DOT_WIDTH + tier_name_width)
        };
        Table {
            view,
            theme,
            width,
            tier_width,
            marks_width,
            cost_width,
        }
    }

    fn line(&self, drug: &RelatedDrug) -> Line<'static> {
        match drug {
            RelatedDrug::Alternative(name, None) => self.unlisted_line(name),
            RelatedDrug::Alternative(_, Some(id)) | RelatedDrug::SameIngredients(id) => {
                self.listed_line(*id)
            }
        }
    }

    fn name_width(&self) -> usize {
        self.width
            .saturating_sub(self.tier_width + self.marks_width + self.cost_width)
    }

    fn listed_line(&self, id: ListingId) -> Line<'static> {
        let theme = self.theme;
        let tier = self.view.catalog.terms_of(id).tier.as_ref();
        Row::default()
            .drug(
                self.view.catalog.label_of(id),
                self.name_width(),
                &Highlighter::default(),
                theme,
            )
            .tier(tier, self.tier_width, theme)
            .cell(
                &marks(self.view, id),
                self.marks_width,
                theme.tone(Tone::Restricted),
            )
            .right(&self.view.cost(id), self.cost_width, PLAIN)
            .line()
    }

    fn unlisted_line(&self, name: &str) -> Line<'static> {
        let note_width = NOT_LISTED.width() + GAP;
        let name_width = self.width.saturating_sub(note_width);
        Row::default()
            .drug(
                &Label::plain(name),
                name_width,
                &Highlighter::default(),
                self.theme,
            )
            .cell(NOT_LISTED, note_width, DIM)
            .line()
    }
}

/// A flag such as "retired" matters more than the restrictions.
fn marks(view: CatalogView, id: ListingId) -> String {
    match view.flag(id) {
        Some(flag) => flag.to_owned(),
        None => view.catalog.terms_of(id).marks(),
    }
}
