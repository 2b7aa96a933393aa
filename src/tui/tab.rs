//! What a tab must do, and what it can ask of the app. The tabs themselves are in `tabs/`.

use std::sync::Arc;

use anyhow::Result;
use ratatui::layout::Rect;
use tui_input::Input;

use super::command::Command;
use super::data::Data;
use super::keymap::TabKeys;
use super::pane::{Cursors, Pane};
use super::record::RecordKey;
use super::session::Session;
use super::widgets::{Canvas, Doc, Picker};
use crate::model::{ListingId, PlanId, Scope};
use crate::report::CatalogView;
use crate::report::sheet::Sheet;

/// A tab owns its state, changes it and draws it. It reaches other tabs only by an [`Outcome`].
/// The methods with a body are for the tabs that need them.
pub trait Tab {
    fn about(&self) -> &'static About;

    fn cursors(&self) -> &Cursors;

    /// Moves a pane's cursor.
    fn select(&mut self, pane: Pane, row: usize);

    /// How many rows a pane has. `None` for a pane of text.
    fn row_count(&self, session: &Session, pane: Pane) -> Option<usize>;

    /// Makes the rows again. The app calls it on arrival, and after the query or the scope changes.
    fn refresh(&mut self, session: &Session);

    /// The same files were loaded again. Keeps what the user set up, and drops every old id.
    fn reload(&mut self, old: &Session, new: &Session);

    /// Enter was pressed in a pane, or one of its choices was clicked.
    fn enter(&mut self, session: &mut Session, pane: Pane) -> Option<Outcome>;

    /// The source record of what is selected.
    fn record(&self, session: &Session) -> Option<RecordKey>;

    fn draw(&self, canvas: &mut Canvas, session: &Session, area: Rect);

    /// Sets a new tab up for newly opened data.
    fn start(&mut self, _session: &Session) {}

    /// Whether a pane has anything to show. The Tab key passes over one that has not.
    fn has_pane(&self, _session: &Session, _pane: Pane) -> bool {
        true
    }

    /// Whether this data gives the tab a place in the top bar.
    fn is_shown(&self, _session: &Session) -> bool {
        true
    }

    /// Whether this data should open on this tab. If several say so, the last one is taken.
    fn opens_first(&self, _session: &Session) -> bool {
        false
    }

    /// A number to show after the tab's name. Zero is not shown.
    fn badge(&self, _session: &Session) -> usize {
        0
    }

    fn top_bar(&self, _session: &Session) -> TopBar {
        TopBar::default()
    }

    /// The text that the tab's search box edits.
    fn query_mut<'a>(&'a mut self, session: &'a mut Session) -> &'a mut Input {
        &mut session.query
    }

    /// Returns whether the tab takes a paste whole. If not, it goes to the search box as one line.
    fn paste(&mut self, _session: &Session, _text: &str) -> bool {
        false
    }

    /// Carries out a command. `None` leaves it to the app.
    fn run(&mut self, _session: &Session, _command: Command) -> Option<Outcome> {
        None
    }

    /// Returns whether the tab takes the left and right arrows for its columns.
    fn scroll_columns(&mut self, _steps: isize, _columns_in_sight: usize) -> bool {
        false
    }

    /// Takes a choice from the picker of [`Outcome::Pick`], or says why not.
    fn choose(&mut self, _choice: usize) -> Result<(), &'static str> {
        Ok(())
    }

    /// Whether a choice in that picker has a tick.
    fn has_chosen(&self, _choice: usize) -> bool {
        false
    }

    /// Whether [`Outcome::Visit`] can lead here.
    fn can_reveal(&self, _destination: Destination) -> bool {
        false
    }

    /// Selects what another tab has pointed to.
    fn reveal(&mut self, _session: &mut Session, _destination: Destination) -> Option<Outcome> {
        None
    }

    /// Writes the text of [`Outcome::Zoom`].
    fn zoom(&self, _doc: &mut Doc, _session: &Session) {}

    /// Makes the rows again after a choice in any picker.
    fn rearrange(&mut self, session: &Session) {
        self.restart(session);
    }

    /// Makes the rows again, with the selection at the top.
    fn restart(&mut self, session: &Session) {
        self.rewind();
        self.refresh(session);
    }

    /// Sends the selection to the top, if the rows depend on a search.
    fn rewind(&mut self) {
        if self.about().has_search_box() {
            self.select(Pane::List, 0);
        }
    }
}

/// What is true of a tab whatever is loaded.
pub struct About {
    pub name: &'static str,
    /// In the order of the Tab key. The first has the focus on arrival.
    pub panes: &'static [Pane],
    pub keys: TabKeys,
    /// The tab draws the selected source record, so it is read without being asked for.
    pub draws_record: bool,
}

impl About {
    pub fn first_pane(&self) -> Pane {
        self.panes.first().copied().unwrap_or(Pane::Bar)
    }

    pub fn has_search_box(&self) -> bool {
        self.panes.contains(&Pane::Search)
    }
}

/// What a tab changes in the top bar while it is in front.
#[derive(Default)]
pub struct TopBar {
    /// A warning about all that is in view.
    pub alert: Option<String>,
    /// Stands in for the chosen formulary's name.
    pub formulary: Option<String>,
    /// Stands in for the whole row of pickers.
    pub caption: Option<String>,
}

/// What a tab asks the app to do next.
pub enum Outcome {
    /// The tab has made its rows again, and the others are to start at their tops.
    Restarted,
    Say(&'static str),
    Focus(Pane),
    GoHome,
    /// Go to the tab that can show this. Esc comes back.
    Visit(Destination),
    /// Search for this on the home tab, and select the listing if there is one. Esc comes back.
    LookUp {
        query: String,
        scope: Scope,
        listing: Option<ListingId>,
    },
    /// Widen the scope to all formularies. Esc comes back.
    LookEverywhere,
    /// Show [`Tab::zoom`] over the panes, under this title.
    Zoom(&'static str),
    ShowRecord,
    /// Open a picker, whose choice comes back to [`Tab::choose`].
    Pick(Picker<usize>),
    Copy(String),
    /// Ask where to write these rows.
    Export {
        file_stem: &'static str,
        rows: Arc<dyn ExportRows>,
    },
}

pub const NOTHING_SELECTED: &str = "Nothing is selected.";

#[derive(Clone, Copy)]
pub enum Destination {
    Listing(ListingId),
    Plan(PlanId),
}

/// A copy of a tab's rows, which another thread turns into a sheet.
pub trait ExportRows: Send + Sync {
    fn sheet<'a>(&'a self, data: &'a Data, view: CatalogView<'a>) -> Result<Sheet<'a>>;
}
