//! The explorer's state, and how actions change it. What belongs to one tab is left to that tab.

mod columns;
mod commands;
mod events;
mod export;
mod files;
mod loading;
mod navigation;
mod overlay;
mod pickers;
mod selection;
mod tab_set;
mod typing;
mod update;

use jiff::civil::Date;
use tui_input::Input;

use super::command::{Command, TabId};
use super::pane::Pane;
use super::session::Session;
use super::tab::About;
use super::widgets::Drawn;
use crate::clock;
use crate::load::Options;
use crate::settings::{Settings, Store};
use columns::ColumnQuestion;
pub use loading::{Loading, open};
use navigation::Bookmark;
pub use overlay::{ExportPrompt, ExportStep, Overlay};
pub use pickers::is_chosen;
use tab_set::TabSet;
pub use update::{handle_event, settle, update};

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
    pub tabs: TabSet,
    pub focus: Pane,
    pub overlay: Option<Overlay>,
    /// The selected row of a picker, or the first line of a text.
    pub overlay_cursor: usize,
    pub loading: Option<Loading>,
    /// Shown in place of the footer until the next key.
    pub message: Option<String>,
    /// What the last frame put where.
    pub drawn: Drawn,
    column_question: Option<ColumnQuestion>,
    /// Where Esc goes back to.
    trail: Vec<Bookmark>,
    /// Typed before the first load was done.
    typed_early: Input,
}

impl Launch {
    fn today(&self) -> Date {
        self.as_of.unwrap_or_else(clock::today)
    }
}

impl App {
    pub fn new(launch: Launch) -> App {
        let tabs = TabSet::new();
        let mut app = App {
            launch,
            settings: Settings::default(),
            session: None,
            focus: tabs.current().about().first_pane(),
            tabs,
            overlay: None,
            overlay_cursor: 0,
            loading: None,
            message: None,
            drawn: Drawn::default(),
            column_question: None,
            trail: Vec::new(),
            typed_early: Input::default(),
        };
        match app.launch.store.settings() {
            Ok(settings) => app.settings = settings,
            Err(error) => app.warn(&error),
        }
        let official = app.launch.options.official.as_ref();
        if let Some(trouble) = official.and_then(|official| official.trouble()) {
            app.warn(&anyhow::anyhow!(trouble));
        }
        app
    }

    /// About the tab in front.
    pub fn about(&self) -> &'static About {
        self.tabs.current().about()
    }

    /// The things in the top bar, left to right and then down.
    pub fn bar(&self, session: &Session) -> Vec<Command> {
        let tabs = self.tabs.shown(session);
        let mut bar: Vec<Command> = tabs.into_iter().map(Command::Show).collect();
        bar.extend([
            Command::Menu,
            Command::PickFormulary,
            Command::PickPlan,
            Command::PickPharmacy,
        ]);
        bar
    }

    /// The question about a table's columns, while its picker is in front.
    pub fn open_question(&self) -> Option<&ColumnQuestion> {
        let is_in_front = matches!(self.overlay, Some(Overlay::Picker(_)));
        self.column_question.as_ref().filter(|_| is_in_front)
    }

    /// Whether Esc would return to an earlier view.
    pub fn has_trail(&self) -> bool {
        !self.trail.is_empty()
    }

    /// Whether a letter is text and not a command.
    fn is_typing(&self) -> bool {
        match &self.overlay {
            Some(overlay) => matches!(overlay, Overlay::Picker(_) | Overlay::Export(_)),
            None => self.focus == Pane::Search,
        }
    }

    fn show(&mut self, overlay: Overlay) {
        self.overlay = Some(overlay);
        self.overlay_cursor = 0;
    }

    pub fn say(&mut self, message: impl Into<String>) {
        self.message = Some(message.into());
    }

    fn warn(&mut self, error: &anyhow::Error) {
        self.say(format!("{error:#}"));
    }

    fn show_error(&mut self, error: &anyhow::Error) {
        self.show(Overlay::Error(format!("{error:#}")));
    }

    fn go_to(&mut self, tab: TabId) {
        if tab != self.tabs.current_id() {
            self.drawn.forget_extents();
        }
        self.tabs.bring_to_front(tab);
        self.focus = self.about().first_pane();
    }

    /// Changes the settings in use, and those on disk.
    fn change_settings(&mut self, change: impl Fn(&mut Settings)) {
        change(&mut self.settings);
        if let Err(error) = self.launch.store.change_settings(change) {
            self.warn(&error);
        }
    }
}
