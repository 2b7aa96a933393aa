//! Styles, from the terminal's own sixteen colours and background. Colour never carries meaning
//! alone, and yellow and white are never text, since a light theme would hide them.

use ratatui::style::{Color, Modifier, Style};

use crate::answer::Verdict;
use crate::model::{Answer, Severity, Tier};
use crate::report::coverage::Tone;
use crate::settings::ThemeName;

#[derive(Clone, Copy)]
pub struct Theme(pub ThemeName);

pub const PLAIN: Style = Style::new();
pub const BOLD: Style = Style::new().add_modifier(Modifier::BOLD);
pub const DIM: Style = Style::new().add_modifier(Modifier::DIM);
pub const REVERSED: Style = Style::new().add_modifier(Modifier::REVERSED);

impl Theme {
    /// The plain theme sets no colour at all: under `NO_COLOR`, crossterm turns a colour into a
    /// reset, which would undo reverse video.
    fn colored(self, style: Style, color: Color) -> Style {
        if self.0 == ThemeName::Color {
            style.fg(color)
        } else {
            style
        }
    }

    pub fn accent(self) -> Style {
        self.colored(PLAIN, Color::Cyan)
    }

    pub fn heading(self) -> Style {
        self.colored(BOLD, Color::Cyan)
    }

    pub fn alert(self) -> Style {
        self.colored(BOLD, Color::Red)
    }

    pub fn matched(self) -> Style {
        BOLD.add_modifier(Modifier::UNDERLINED)
    }

    pub fn tone(self, tone: Tone) -> Style {
        match tone {
            Tone::Plain => PLAIN,
            Tone::Strong => BOLD,
            Tone::Clear => self.colored(PLAIN, Color::Green),
            Tone::Restricted => self.colored(BOLD, Color::Magenta),
            Tone::Unknown => BOLD.add_modifier(Modifier::ITALIC),
        }
    }

    pub fn verdict(self, verdict: Verdict) -> Style {
        match verdict {
            Verdict::Listed => self.colored(BOLD, Color::Green),
            Verdict::Equivalent => self.heading(),
            Verdict::OtherProduct => self.tone(Tone::Restricted),
            Verdict::NotListed => self.alert(),
            Verdict::NotUnderstood | Verdict::NoData => BOLD,
        }
    }

    pub fn answer(self, answer: Answer) -> Style {
        match answer {
            Answer::Yes => self.tone(Tone::Restricted),
            Answer::No => DIM,
            Answer::NotStated => BOLD,
        }
    }

    pub fn severity(self, severity: Severity) -> Style {
        match severity {
            Severity::Error => self.alert(),
            Severity::Warning => self.tone(Tone::Restricted),
            Severity::Note => DIM,
        }
    }

    /// From cool to hot as the tier rises.
    pub fn tier(self, tier: Option<&Tier>) -> Style {
        let color = match tier.and_then(Tier::level) {
            None => return DIM,
            Some(0 | 1) => Color::Green,
            Some(2) => Color::Cyan,
            Some(3) => Color::Blue,
            Some(4) => Color::Magenta,
            Some(_) => Color::Red,
        };
        self.colored(PLAIN, color)
    }
}
