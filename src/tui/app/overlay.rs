//! What can be open over the panes.

use std::path::PathBuf;
use std::sync::Arc;

use tui_input::Input;

use crate::model::{FormularyId, PlanId};
use crate::tui::command::Command;
use crate::tui::tab::ExportRows;
use crate::tui::widgets::Picker;

pub enum Overlay {
    Help,
    Sources,
    Record,
    /// The tab's selected row on the whole screen, under this title.
    Zoom(&'static str),
    Picker(Picker<Choice>),
    Export(ExportPrompt),
    Error(String),
}

/// What a row of a picker stands for.
#[derive(Clone)]
pub enum Choice {
    AllFormularies,
    Formulary(FormularyId),
    Plan(PlanId),
    /// By its key.
    Pharmacy(String),
    /// The tab that opened the picker knows what the number means.
    OfTab(usize),
    Command(Command),
    Open(Vec<PathBuf>),
    OpenSample,
    Folder(PathBuf),
    /// A place among the columns of a table that was not understood, or none of them.
    Column(Option<usize>),
}

pub struct ExportPrompt {
    pub path: Input,
    pub rows: Arc<dyn ExportRows>,
    pub step: ExportStep,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ExportStep {
    Naming,
    /// The file exists, and the user is being asked about it.
    Confirming,
}
