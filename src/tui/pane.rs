//! The parts of the screen that can have the focus, and the user's place in each.

use foldhash::HashMap;

/// A pane by its role. A tab uses the roles that it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pane {
    Search,
    /// The tab's main list.
    List,
    /// A list that narrows the main one.
    Side,
    Detail,
    Cost,
    Related,
    /// A glimpse of a source record.
    Record,
    /// The tabs and pickers at the top.
    Bar,
    Overlay,
}

/// For each pane, a list's selected row or a text's first line.
#[derive(Clone, Default)]
pub struct Cursors(HashMap<Pane, usize>);

impl Cursors {
    pub fn get(&self, pane: Pane) -> usize {
        self.0.get(&pane).copied().unwrap_or(0)
    }

    /// The panes that describe the main list's row start again at their tops when it moves.
    pub fn set(&mut self, pane: Pane, row: usize) {
        self.0.insert(pane, row);
        if pane == Pane::List {
            for follower in [Pane::Detail, Pane::Cost, Pane::Related] {
                self.0.remove(&follower);
            }
        }
    }
}
