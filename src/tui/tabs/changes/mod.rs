//! Changes: what changed since the earlier release, the worst first.

mod search;
mod view;

use std::sync::Arc;

use anyhow::Context;
use ratatui::layout::Rect;

use crate::diff::{Change, Direction};
use crate::report::sheet::Sheet;
use crate::report::{self, CatalogView};
use crate::tui::command::Command;
use crate::tui::data::Data;
use crate::tui::keymap::{Binding, Key, Shown, TabKeys};
use crate::tui::pane::{Cursors, Pane};
use crate::tui::record::{RecordKey, Release};
use crate::tui::session::{Found, Session};
use crate::tui::tab::{About, Destination, ExportRows, Outcome, Tab, TopBar};
use crate::tui::widgets::Canvas;

const ONLY_NEGATIVE: Command = Command::OfTab("only negative");

static ABOUT: About = About {
    name: "Changes",
    panes: &[Pane::Search, Pane::List, Pane::Detail, Pane::Bar],
    keys: TabKeys {
        own: &[Binding {
            command: ONLY_NEGATIVE,
            keys: &[Key::Ctrl('d')],
            label: "Changes: only negative ones, or all",
            shown: Shown::InFooter {
                rank: 1,
                name: "negative",
            },
        }],
        optional: &[Command::Export],
    },
    draws_record: false,
};

#[derive(Default)]
pub struct Changes {
    cursors: Cursors,
    only_negative: bool,
    found: Found,
    /// Places among the diff's changes.
    rows: Vec<usize>,
}

impl Tab for Changes {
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

    fn refresh(&mut self, session: &Session) {
        let Some(since) = &session.data.since else {
            return;
        };
        let matches = search::both_releases(session, since);
        self.rows.clear();
        for (place, change) in since.diff.changes.iter().enumerate() {
            let is_wanted = !self.only_negative || change.what.direction == Direction::Worse;
            if is_wanted && matches.include(change) {
                self.rows.push(place);
            }
        }
        self.found = matches.found;
    }

    fn reload(&mut self, _old: &Session, _new: &Session) {
        *self = Changes::default();
    }

    fn enter(&mut self, session: &mut Session, _pane: Pane) -> Option<Outcome> {
        match self.change(session)?.new {
            Some(listing) => Some(Outcome::Visit(Destination::Listing(listing))),
            None => Some(Outcome::Say("That listing is not in the new release.")),
        }
    }

    fn record(&self, session: &Session) -> Option<RecordKey> {
        let (sides, _) = session.data.changes()?;
        let change = self.change(session)?;
        let (catalog, listing) = sides.listing(change);
        let release = match change.new {
            Some(_) => Release::Current,
            None => Release::Earlier,
        };
        Some(RecordKey {
            release,
            ..RecordKey::at(catalog.record_of(listing).origin)
        })
    }

    fn draw(&self, canvas: &mut Canvas, session: &Session, area: Rect) {
        view::draw(canvas, self, session, area);
    }

    fn is_shown(&self, session: &Session) -> bool {
        session.data.since.is_some()
    }

    fn opens_first(&self, session: &Session) -> bool {
        self.is_shown(session)
    }

    fn badge(&self, session: &Session) -> usize {
        let since = session.data.since.as_ref();
        since.map_or(0, |since| since.diff.changes.len())
    }

    /// What the pickers choose does not narrow the changes, so it is not shown over them.
    fn top_bar(&self, session: &Session) -> TopBar {
        let earlier = session.data.sources.since.as_ref();
        TopBar {
            caption: earlier.map(|input| format!(" Since {}", input.label())),
            ..TopBar::default()
        }
    }

    fn run(&mut self, session: &Session, command: Command) -> Option<Outcome> {
        match command {
            ONLY_NEGATIVE => {
                self.only_negative = !self.only_negative;
                self.restart(session);
                Some(Outcome::Restarted)
            }
            Command::Export => Some(Outcome::Export {
                file_stem: "changes",
                rows: Arc::new(ShownChanges(self.rows.clone())),
            }),
            _ => None,
        }
    }
}

impl Changes {
    fn change<'a>(&self, session: &'a Session) -> Option<&'a Change> {
        let place = *self.rows.get(self.cursors.get(Pane::List))?;
        session.data.since.as_ref()?.diff.changes.get(place)
    }
}

/// Places among the diff's changes.
struct ShownChanges(Vec<usize>);

impl ExportRows for ShownChanges {
    fn sheet<'a>(&'a self, data: &'a Data, _view: CatalogView<'a>) -> anyhow::Result<Sheet<'a>> {
        let (sides, diff) = data.changes().context("There are no changes to export.")?;
        let changes = self.0.iter().map(|place| &diff.changes[*place]);
        Ok(report::changes::sheet(sides, changes))
    }
}
