//! The one list of commands and their keys. The footer, the help and the menu are made from it.

use crossterm::event::KeyCode::{
    self, BackTab, Char, Down, End, Enter, Esc, F, Home, Left, PageDown, PageUp, Right, Up,
};
use crossterm::event::{Event, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind};
use tui_input::InputRequest;

use super::action::{Action, Command, Motion};
use super::state::{App, Tab};
use super::view::Target;

pub struct Binding {
    pub command: Command,
    keys: &'static [Key],
    pub label: &'static str,
    /// The tabs that it works on. Empty for all.
    tabs: &'static [Tab],
    pub shown: Shown,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shown {
    HelpOnly,
    InMenu,
    /// Under this short name, while there is room. Lower numbers stay longest.
    InFooter(u8, &'static str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    /// A letter works only outside a text box.
    Plain(KeyCode),
    Ctrl(char),
}
use Key::{Ctrl, Plain};
use Shown::{HelpOnly, InFooter, InMenu};

const fn bind(
    command: Command,
    keys: &'static [Key],
    label: &'static str,
    shown: Shown,
) -> Binding {
    Binding {
        command,
        keys,
        label,
        tabs: &[],
        shown,
    }
}

impl Binding {
    const fn on(self, tabs: &'static [Tab]) -> Binding {
        Binding { tabs, ..self }
    }

    pub fn works_on(&self, tab: Tab) -> bool {
        self.tabs.is_empty() || self.tabs.contains(&tab)
    }

    pub fn key_names(&self) -> Vec<String> {
        let name = |key: &Key| match key {
            Ctrl(letter) => format!("Ctrl-{}", letter.to_ascii_uppercase()),
            Plain(Up) => "↑".into(),
            Plain(Down) => "↓".into(),
            Plain(Left) => "←".into(),
            Plain(Right) => "→".into(),
            Plain(BackTab) => "Shift-Tab".into(),
            Plain(Enter) => "Enter".into(),
            Plain(code) => code.to_string(),
        };
        self.keys.iter().map(name).collect()
    }
}

#[rustfmt::skip]
pub static BINDINGS: &[Binding] = &[
    bind(Command::Move(Motion::Up), &[Plain(Up), Plain(Char('k'))], "Move up", HelpOnly),
    bind(Command::Move(Motion::Down), &[Plain(Down), Plain(Char('j'))], "Move down", HelpOnly),
    bind(Command::Move(Motion::PageUp), &[Plain(PageUp)], "A page up", HelpOnly),
    bind(Command::Move(Motion::PageDown), &[Plain(PageDown)], "A page down", HelpOnly),
    bind(Command::Move(Motion::First), &[Plain(Home), Plain(Char('g'))], "To the top", HelpOnly),
    bind(Command::Move(Motion::Last), &[Plain(End), Plain(Char('G'))], "To the bottom", HelpOnly),
    bind(Command::Left, &[Plain(Left)], "Left: in text, the top bar or Compare", HelpOnly),
    bind(Command::Right, &[Plain(Right)], "Right", HelpOnly),
    bind(Command::NextPane, &[Plain(KeyCode::Tab)], "Next pane, then the top bar", InFooter(2, "next pane")),
    bind(Command::PreviousPane, &[Plain(BackTab)], "Previous pane", HelpOnly),
    bind(Command::Enter, &[Plain(Enter)], "Open or choose the selected row", InFooter(5, "open")),
    bind(Command::Back, &[Plain(Esc)], "Close, go back, or clear the search", InFooter(3, "clear")),
    bind(Command::FocusSearch, &[Plain(Char('/'))], "To the search box", HelpOnly),
    bind(Command::PickFormulary, &[Plain(F(2))], "Choose the formulary, or Compare's columns", InMenu),
    bind(Command::PickPlan, &[Plain(F(3))], "Choose the plan", InMenu),
    bind(Command::PickPharmacy, &[Plain(F(4))], "Choose the pharmacy type", InMenu),
    bind(Command::NextTab, &[Plain(F(6)), Ctrl('n')], "Next tab", InFooter(4, "next tab")),
    bind(Command::PreviousTab, &[Ctrl('p')], "Previous tab", HelpOnly),
    bind(Command::PickSort, &[Ctrl('s')], "Sort the list", InFooter(9, "sort")).on(&[Tab::Browse]),
    bind(Command::OnlyDifferences, &[Ctrl('d')], "Compare: hide or show rows that agree", InFooter(1, "differences")).on(&[Tab::Compare]),
    bind(Command::OnlyNegative, &[Ctrl('d')], "Changes: only negative ones, or all", InFooter(1, "negative")).on(&[Tab::Changes]),
    bind(Command::Raw, &[Plain(F(7)), Ctrl('r')], "Show the source record", InFooter(7, "source")),
    bind(Command::Copy, &[Plain(F(8)), Ctrl('y')], "Copy a summary of the drug's coverage", InFooter(6, "copy")).on(&[Tab::Browse]),
    bind(Command::Export, &[Plain(F(9)), Ctrl('x')], "Export this view to a file", InFooter(8, "export")).on(&[Tab::Browse, Tab::Compare, Tab::Findings, Tab::Changes]),
    bind(Command::Open, &[Ctrl('o'), Plain(Char('o'))], "Open a file or folder", InMenu),
    bind(Command::Reload, &[Plain(F(5))], "Load the files again", InMenu),
    bind(Command::Sources, &[Ctrl('l')], "What was loaded, skipped or lost", InMenu),
    bind(Command::ToggleTheme, &[], "Turn colour on or off", InMenu),
    bind(Command::ToggleMouse, &[], "Turn the mouse on or off", InMenu),
    bind(Command::Menu, &[Plain(F(10))], "Menu of all commands", HelpOnly),
    bind(Command::Help, &[Plain(F(1)), Plain(Char('?'))], "Help", InFooter(0, "help")),
    bind(Command::Suspend, &[Ctrl('z')], "Suspend", HelpOnly),
    bind(Command::Quit, &[Ctrl('c'), Plain(Char('q'))], "Quit", InFooter(0, "quit")),
];

/// The first key of a command, for hints beside what it changes.
pub fn key_of(command: Command) -> String {
    BINDINGS
        .iter()
        .find(|it| it.command == command)
        .and_then(|it| it.key_names().into_iter().next())
        .unwrap_or_default()
}

pub fn action(app: &App, event: Event) -> Option<Action> {
    match event {
        // Windows reports releases too.
        Event::Key(key) if key.kind != KeyEventKind::Release => key_action(app, key),
        Event::Paste(text) => Some(Action::Paste(text)),
        Event::Mouse(mouse) => match (mouse.kind, app.drawn.target_at(mouse.column, mouse.row)?) {
            (MouseEventKind::Down(MouseButton::Left), Target::Command(command)) => {
                Some(Action::Command(command))
            }
            (MouseEventKind::Down(MouseButton::Left), Target::Pane(pane, row)) => {
                Some(Action::Click(pane, row))
            }
            (MouseEventKind::ScrollDown, Target::Pane(pane, _)) => Some(Action::Scroll(pane, 1)),
            (MouseEventKind::ScrollUp, Target::Pane(pane, _)) => Some(Action::Scroll(pane, -1)),
            _ => None,
        },
        _ => None,
    }
}

fn key_action(app: &App, event: KeyEvent) -> Option<Action> {
    // Ctrl with Alt is how Windows reports AltGr, which types a character.
    let is_ctrl = event.modifiers.contains(KeyModifiers::CONTROL)
        && !event.modifiers.contains(KeyModifiers::ALT);
    let key = match event.code {
        Char(letter) if is_ctrl => Ctrl(letter.to_ascii_lowercase()),
        code => Plain(code),
    };
    let is_text = matches!(key, Plain(Char(_))) && app.is_typing();
    if let Some(binding) = BINDINGS
        .iter()
        .find(|it| !is_text && it.keys.contains(&key) && it.works_on(app.tab))
    {
        return Some(Action::Command(binding.command));
    }
    Some(Action::Edit(match key {
        Plain(Char(letter)) if !letter.is_control() => InputRequest::InsertChar(letter),
        Plain(KeyCode::Backspace) | Ctrl('h') => InputRequest::DeletePrevChar,
        Plain(KeyCode::Delete) => InputRequest::DeleteNextChar,
        Ctrl('w') => InputRequest::DeletePrevWord,
        Ctrl('u') => InputRequest::DeleteLine,
        Ctrl('a') => InputRequest::GoToStart,
        Ctrl('e') => InputRequest::GoToEnd,
        _ => return None,
    }))
}
