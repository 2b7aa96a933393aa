//! Plans: the plans, and the selected one's facts, prices and spread of drugs.

mod costs;
mod detail;
mod list;

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use tui_input::Input;

use crate::model::text::thousands;
use crate::model::{PlanId, Scope};
use crate::tui::keymap::TabKeys;
use crate::tui::pane::{Cursors, Pane};
use crate::tui::record::RecordKey;
use crate::tui::session::Session;
use crate::tui::tab::{About, Destination, Outcome, Tab};
use crate::tui::widgets::word_filter::{Words, matching};
use crate::tui::widgets::{BORDERS, Canvas, items, percent_of, search_box};

/// From this width on, the list stands beside the detail and not over it.
const WIDE: u16 = 120;
/// With more plans than this, the list needs more width to tell them apart.
const FEW_PLANS: usize = 20;
const NARROW_LIST_WIDTH: u16 = 38;
const WIDE_LIST_PERCENT: u16 = 40;
const LEAST_LIST_ROWS: usize = 3;
const MOST_LIST_ROWS: usize = 5;

static ABOUT: About = About {
    name: "Plans",
    panes: &[Pane::Search, Pane::List, Pane::Detail, Pane::Bar],
    keys: TabKeys {
        own: &[],
        optional: &[],
    },
    draws_record: false,
};

#[derive(Default)]
pub struct Plans {
    cursors: Cursors,
    /// This tab searches plans, so it leaves the shared search for drugs alone.
    query: Input,
    /// What each plan is found by, in the order of their ids.
    words: Vec<Words>,
    rows: Vec<PlanId>,
}

impl Tab for Plans {
    fn about(&self) -> &'static About {
        &ABOUT
    }

    fn cursors(&self) -> &Cursors {
        &self.cursors
    }

    fn select(&mut self, pane: Pane, row: usize) {
        self.cursors.set(pane, row);
    }

    fn row_count(&self, _session: &Session, pane: Pane) -> Option<usize> {
        (pane == Pane::List).then_some(self.rows.len())
    }

    fn refresh(&mut self, _session: &Session) {
        let places = matching(self.words.iter(), self.query.value());
        self.rows = places.into_iter().map(PlanId::at).collect();
    }

    fn reload(&mut self, _old: &Session, new: &Session) {
        *self = Plans {
            query: self.query.clone(),
            ..Plans::default()
        };
        self.start(new);
    }

    fn enter(&mut self, session: &mut Session, _pane: Pane) -> Option<Outcome> {
        session.scope = Scope::of_plan(session.catalog(), self.plan()?);
        Some(Outcome::GoHome)
    }

    fn record(&self, session: &Session) -> Option<RecordKey> {
        let source = session.catalog()[self.plan()?].source.as_ref()?;
        Some(RecordKey::at(source.origin))
    }

    fn draw(&self, canvas: &mut Canvas, session: &Session, area: Rect) {
        let total = session.catalog().plans().len();
        let tally = format!("{} of {}", thousands(self.rows.len()), thousands(total));
        let hint = "a plan's name, id or state";
        let area = search_box::draw(canvas, area, &self.query, hint, &tally);
        let [list, detail] = layout(area, total).areas(area);
        list::draw(canvas, session.catalog(), &self.rows, list);
        detail::draw(canvas, session, self.plan(), detail);
    }

    fn start(&mut self, session: &Session) {
        self.words = session
            .catalog()
            .plans()
            .iter()
            .map(items::plan_words)
            .collect();
    }

    fn opens_first(&self, session: &Session) -> bool {
        let catalog = session.catalog();
        catalog.listings().is_empty() && !catalog.plans().is_empty()
    }

    fn query_mut<'a>(&'a mut self, _session: &'a mut Session) -> &'a mut Input {
        &mut self.query
    }

    fn can_reveal(&self, destination: Destination) -> bool {
        matches!(destination, Destination::Plan(_))
    }

    fn reveal(&mut self, session: &mut Session, destination: Destination) -> Option<Outcome> {
        if let Destination::Plan(plan) = destination {
            // With nothing typed, the rows are all the plans in the order of their ids.
            self.query.reset();
            self.refresh(session);
            self.select(Pane::List, plan.index());
        }
        None
    }
}

impl Plans {
    fn plan(&self) -> Option<PlanId> {
        self.rows.get(self.cursors.get(Pane::List)).copied()
    }
}

/// Splits the tab into the list and the detail.
fn layout(area: Rect, plans: usize) -> Layout {
    if area.width >= WIDE {
        let width = if plans > FEW_PLANS {
            percent_of(area.width, WIDE_LIST_PERCENT)
        } else {
            NARROW_LIST_WIDTH
        };
        return Layout::horizontal([Length(width), Fill(1)]);
    }
    let rows = plans.clamp(LEAST_LIST_ROWS, MOST_LIST_ROWS) as u16;
    let height = (rows + BORDERS).min(area.height / 2);
    Layout::vertical([Length(height), Fill(1)])
}
