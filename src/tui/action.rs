//! Everything that can happen to the explorer.

use std::sync::Arc;

use anyhow::Result;
use crossterm::event::Event;
use tui_input::InputRequest;

use super::command::Command;
use super::data::Data;
use super::pane::Pane;
use super::record::RecordKey;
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
    RecordRead(RecordKey, Result<RawRecord>),
    Exported(Result<String>),
}

/// What other threads send to the one that draws.
#[cfg_attr(not(unix), allow(dead_code))]
pub enum Message {
    Event(Event),
    Action(Action),
    Suspend,
    Resumed,
    /// A signal to stop, or the terminal is gone.
    Ended,
}
