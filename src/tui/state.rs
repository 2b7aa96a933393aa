use std::sync::Arc;

use jiff::civil::Date;
use tui_input::Input;

use super::job::RawKey;
use super::picker::Picker;
use super::session::Session;
use super::view::Drawn;
use crate::load::{Options, Progress, RawRecord};
use crate::settings::{Settings, Store};

/// What the explorer is started with.
pub struct Launch {
    pub options: Options,
    /// Stands in for today.
    pub as_of: Option<Date>,
    pub store: Store,
    /// The first formulary, plan and pharmacy type, as the user named them.
    pub formulary: Option<String>,
    pub plan: Option<String>,
    pub pharmacy: Option<String>,
    /// `NO_COLOR` is set.
    pub forbids_color: bool,
}

pub struct App {
    pub launch: Launch,
    pub settings: Settings,
    /// `None` until the first load is done.
    pub session: Option<Session>,
    pub tab: Tab,
    pub focus: Pane,
    pub overlay: Option<Overlay>,
    /// The selected row of a picker, or the first line of a text.
    pub overlay_cursor: usize,
    pub loading: Option<Loading>,
    pub raw: Option<Raw>,
    /// Typed before the first load was done.
    pub typed_early: Input,
    /// Shown in place of the footer until the next key.
    pub message: Option<String>,
    /// What the last frame put where.
    pub drawn: Drawn,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tab {
    Browse,
    Compare,
    Plans,
    Findings,
    Changes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pane {
    Search,
    /// The tab's main list.
    List,
    /// Tiers and restrictions, or the rules.
    Side,
    Detail,
    Cost,
    Related,
    /// The tabs and pickers at the top.
    Bar,
    Overlay,
}

pub enum Overlay {
    Help,
    Sources,
    Raw,
    /// The selected drug, on the whole screen.
    Zoom,
    Picker(Picker),
    Export(ExportPrompt),
    Error(String),
}

pub struct ExportPrompt {
    pub path: Input,
    /// The file exists, and the user is being asked about it.
    pub is_confirming: bool,
}

pub struct Loading {
    pub label: String,
    pub progress: Arc<Progress>,
    /// The same sources again, so the view is kept.
    pub is_reload: bool,
}

pub struct Raw {
    pub key: RawKey,
    pub progress: Arc<Progress>,
    /// `None` while it is being read.
    pub record: Option<Result<RawRecord, String>>,
}

impl Launch {
    pub fn today(&self) -> Date {
        self.as_of
            .unwrap_or_else(|| jiff::ZonedDateTime::now().date())
    }
}

impl Tab {
    pub fn name(self) -> &'static str {
        ["Browse", "Compare", "Plans", "Findings", "Changes"][self as usize]
    }

    /// In the order of the Tab key. The first has the focus on arrival.
    pub fn panes(self) -> &'static [Pane] {
        match self {
            Tab::Browse => &[
                Pane::Search,
                Pane::List,
                Pane::Side,
                Pane::Detail,
                Pane::Cost,
                Pane::Related,
                Pane::Bar,
            ],
            Tab::Findings => &[Pane::Side, Pane::List, Pane::Detail, Pane::Bar],
            _ => &[Pane::Search, Pane::List, Pane::Detail, Pane::Bar],
        }
    }
}

impl App {
    pub fn new(launch: Launch) -> App {
        let (settings, message) = match launch.store.settings() {
            Ok(settings) => (settings, None),
            Err(error) => (Settings::default(), Some(format!("{error:#}"))),
        };
        let (session, overlay, loading, raw, typed_early, drawn) = Default::default();
        App {
            launch,
            settings,
            message,
            session,
            overlay,
            loading,
            raw,
            typed_early,
            drawn,
            tab: Tab::Browse,
            focus: Pane::Search,
            overlay_cursor: 0,
        }
    }

    /// Whether a letter is text and not a command.
    pub fn is_typing(&self) -> bool {
        match &self.overlay {
            Some(overlay) => matches!(overlay, Overlay::Picker(_) | Overlay::Export(_)),
            None => self.focus == Pane::Search,
        }
    }

    /// A list's selected row, or a text's first line.
    pub fn cursor(&self, pane: Pane) -> usize {
        match (pane, &self.session) {
            (Pane::Overlay, _) | (_, None) => self.overlay_cursor,
            (_, Some(session)) => session.cursor(self.tab, pane),
        }
    }

    pub fn show(&mut self, overlay: Overlay) {
        (self.overlay, self.overlay_cursor) = (Some(overlay), 0);
    }

    pub fn go_to(&mut self, tab: Tab) {
        (self.tab, self.focus) = (tab, tab.panes()[0]);
    }
}
