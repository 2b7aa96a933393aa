//! The record of what a frame put where. Clicks and scrolling are worked out from it.

use foldhash::HashMap;
use ratatui::layout::{Position, Rect};

use crate::tui::command::Command;
use crate::tui::pane::Pane;

#[derive(Default)]
pub struct Drawn {
    /// Later ones lie on top.
    pub(super) targets: Vec<(Rect, Target)>,
    pub(super) extents: HashMap<Pane, Extent>,
    pub caret: Option<Position>,
    /// How many columns fit, in a list that scrolls sideways.
    pub columns_in_sight: usize,
}

/// What lies under the mouse.
#[derive(Clone, Copy)]
pub enum Target {
    Command(Command),
    /// A row of a pane, or the pane itself.
    Pane(Pane, Option<usize>),
}

/// How much a pane holds, and which part is in sight.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub len: usize,
    pub height: usize,
    pub offset: usize,
}

impl Drawn {
    pub fn target_at(&self, x: u16, y: u16) -> Option<Target> {
        let position = Position { x, y };
        let (_, target) = self
            .targets
            .iter()
            .rfind(|(area, _)| area.contains(position))?;
        Some(*target)
    }

    pub fn extent(&self, pane: Pane) -> Extent {
        self.extents.get(&pane).copied().unwrap_or_default()
    }

    /// For when the panes are about to hold something else.
    pub fn forget_extents(&mut self) {
        self.extents.clear();
    }
}
