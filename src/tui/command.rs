//! What a key, a click or the menu can ask for.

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
    Show(TabId),
    PickFormulary,
    PickPlan,
    PickPharmacy,
    /// A click on the heading of the main list's column, counted from the left.
    Heading(usize),
    /// A click on a cell of the main list.
    Cell {
        row: usize,
        column: usize,
    },
    /// A command that one tab declares and carries out. The name tells that tab's commands apart.
    OfTab(&'static str),
    ShowRecord,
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

/// A tab's place among the registered tabs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TabId(pub usize);

impl TabId {
    /// Where the explorer starts, and where Esc leads in the end.
    pub const HOME: TabId = TabId(0);
}
