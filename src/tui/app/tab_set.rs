//! The tabs, which of them is in front, and whether its rows are up to date.

use crate::tui::command::TabId;
use crate::tui::pane::Pane;
use crate::tui::session::Session;
use crate::tui::tab::{Destination, Tab};
use crate::tui::tabs;

pub struct TabSet {
    all: Vec<Box<dyn Tab>>,
    current: TabId,
    /// Rows are made only for the tab in front, and only when they are about to be used.
    is_fresh: bool,
}

impl TabSet {
    pub fn new() -> TabSet {
        TabSet {
            all: tabs::all(),
            current: TabId::HOME,
            is_fresh: false,
        }
    }

    pub fn current_id(&self) -> TabId {
        self.current
    }

    pub fn current(&self) -> &dyn Tab {
        self.get(self.current)
    }

    pub fn current_mut(&mut self) -> &mut dyn Tab {
        self.all[self.current.0].as_mut()
    }

    pub fn get(&self, id: TabId) -> &dyn Tab {
        self.all[id.0].as_ref()
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = TabId> + use<> {
        (0..self.all.len()).map(TabId)
    }

    /// Those in the top bar.
    pub fn shown(&self, session: &Session) -> Vec<TabId> {
        self.ids()
            .filter(|id| self.get(*id).is_shown(session))
            .collect()
    }

    /// The tab that newly opened data starts on.
    pub fn opening(&self, session: &Session) -> TabId {
        let keen = self.ids().rfind(|id| self.get(*id).opens_first(session));
        keen.unwrap_or(TabId::HOME)
    }

    pub fn revealing(&self, destination: Destination) -> Option<TabId> {
        self.ids().find(|id| self.get(*id).can_reveal(destination))
    }

    pub fn bring_to_front(&mut self, id: TabId) {
        if id != self.current {
            self.current = id;
            self.is_fresh = false;
        }
    }

    /// Replaces every tab with a new one, for newly opened data.
    pub fn start(&mut self, session: &Session) {
        self.all = tabs::all();
        for tab in &mut self.all {
            tab.start(session);
        }
        self.is_fresh = false;
    }

    pub fn reload(&mut self, old: &Session, new: &Session) {
        for tab in &mut self.all {
            tab.reload(old, new);
        }
        self.is_fresh = false;
    }

    /// Marks the rows as out of date, and sends every selection to the top.
    pub fn restart(&mut self) {
        for tab in &mut self.all {
            tab.rewind();
        }
        self.is_fresh = false;
    }

    /// For when the tab in front has just made its own rows.
    pub fn restart_others(&mut self) {
        for id in self.ids() {
            if id != self.current {
                self.all[id.0].rewind();
            }
        }
        self.is_fresh = true;
    }

    /// Makes the rows, if they are out of date. Keys that arrive together cost one search.
    pub fn refresh(&mut self, session: &Session) {
        if self.is_fresh {
            return;
        }
        self.is_fresh = true;
        let tab = self.current_mut();
        tab.refresh(session);
        let rows = tab.row_count(session, Pane::List).unwrap_or(0);
        let last = rows.saturating_sub(1);
        if tab.cursors().get(Pane::List) > last {
            tab.select(Pane::List, last);
        }
    }
}
