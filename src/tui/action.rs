//! Everything that can happen to the explorer, and everything that it can ask of the world.

use std::sync::Arc;

use anyhow::Result;
use tui_input::InputRequest;

use super::data::Data;
use super::job::{Job, RawKey};
use super::sort::Column;
use super::state::{Pane, Tab};
use crate::load::{Progress, RawRecord};

pub enum Action {
    Command(Command),
    Edit(InputRequest),
    Paste(String),
    /// A row of a pane, or the pane itself.
    Click(Pane, Option<usize>),
    Scroll(Pane, isize),
    /// With the progress of the load that it answers.
    Loaded(Arc<Progress>, Result<Arc<Data>>),
    RawRead(RawKey, Result<RawRecord>),
    Exported(Result<String>),
}

/// What a key, a click or the menu can ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Move(Motion),
    Left,
    Right,
    NextPane,
    PreviousPane,
    Enter,
    Back,
    FocusSearch,
    NextTab,
    PreviousTab,
    Show(Tab),
    PickFormulary,
    PickPlan,
    PickPharmacy,
    PickSort,
    SortBy(Column),
    OnlyDifferences,
    OnlyNegative,
    Raw,
    Copy,
    Export,
    Open,
    Reload,
    Sources,
    ToggleTheme,
    ToggleMouse,
    Menu,
    Help,
    Suspend,
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Up,
    Down,
    PageUp,
    PageDown,
    First,
    Last,
}

pub enum Effect {
    /// Slow work, whose result comes back as an action.
    Run(Job),
    Copy(String),
    Mouse(bool),
    Suspend,
    Quit(Result<()>),
}
