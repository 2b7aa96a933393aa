//! Presses keys, and reads what is drawn.

mod browse;
mod columns;
mod guide;
mod long_records;
mod meds;
mod part_d;
mod released;
mod snapshots;
mod tabs;

use crossterm::event::KeyCode::{self, *};
use crossterm::event::{
    Event, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use formulary::harness::Explorer;
use ratatui::style::Color;

use crate::support::*;

const SMALL: (u16, u16) = (80, 24);
const LARGE: (u16, u16) = (140, 40);

struct Screen {
    explorer: Explorer,
    scratch: Scratch,
}

impl Screen {
    fn open(arguments: &[&str], size: (u16, u16)) -> Screen {
        Screen::within(Scratch::new(), arguments, size)
    }

    fn of(bytes: impl AsRef<[u8]>) -> Screen {
        let scratch = Scratch::with(bytes);
        let path = scratch.path("data").display().to_string();
        Screen::within(scratch, &[&path], LARGE)
    }

    fn within(scratch: Scratch, arguments: &[&str], size: (u16, u16)) -> Screen {
        Screen {
            explorer: Explorer::start(
                &[arguments, &["--as-of", TODAY]].concat(),
                Some(&scratch.path(".home")),
                size,
            )
            .unwrap(),
            scratch,
        }
    }

    fn keys(&mut self, codes: &[KeyCode]) -> &mut Screen {
        codes
            .iter()
            .for_each(|code| self.explorer.press(*code, KeyModifiers::NONE).unwrap());
        self
    }

    fn ctrl(&mut self, letter: char) -> &mut Screen {
        self.explorer
            .press(Char(letter), KeyModifiers::CONTROL)
            .unwrap();
        self
    }

    fn types(&mut self, text: &str) -> &mut Screen {
        self.explorer.type_text(text).unwrap();
        self
    }

    fn event(&mut self, event: Event) -> &mut Screen {
        self.explorer.send(event).unwrap();
        self
    }

    fn text(&self) -> String {
        let buffer = self.explorer.screen();
        buffer
            .content
            .chunks(buffer.area.width.max(1).into())
            .map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>() + "\n")
            .collect()
    }

    #[track_caller]
    fn place_of(&self, part: &str) -> (u16, u16) {
        let text = self.text();
        let found = text.lines().enumerate().find_map(|(y, line)| {
            Some((line[..line.find(part)?].chars().count() as u16, y as u16))
        });
        found.unwrap_or_else(|| panic!("no \"{part}\" in:\n{text}"))
    }

    #[track_caller]
    fn mouse(&mut self, kind: MouseEventKind, on: &str) -> &mut Screen {
        let (column, row) = self.place_of(on);
        self.event(Event::Mouse(MouseEvent {
            kind,
            column,
            row,
            modifiers: KeyModifiers::NONE,
        }))
    }

    #[track_caller]
    fn click(&mut self, on: &str) -> &mut Screen {
        self.mouse(MouseEventKind::Down(MouseButton::Left), on)
    }

    /// Runs of spaces count as one.
    #[track_caller]
    fn shows(&mut self, parts: &[&str]) -> &mut Screen {
        let text = self.text();
        let squeezed = text
            .split(' ')
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join(" ");
        parts
            .iter()
            .for_each(|part| assert!(squeezed.contains(part), "no \"{part}\" in:\n{text}"));
        self
    }

    #[track_caller]
    fn hides(&mut self, part: &str) -> &mut Screen {
        assert!(
            !self.text().contains(part),
            "\"{part}\" in:\n{}",
            self.text()
        );
        self
    }
}

#[test]
fn no_size_makes_any_view_panic() {
    let mut screen = Screen::open(
        &[
            &sample("faulty"),
            &sample("stu1"),
            &sample("part-d"),
            "--since",
            &sample("stu1"),
        ],
        SMALL,
    );
    screen.keys(&[F(6)]).types("a");
    let steps = [
        Tab,
        Tab,
        Tab,
        Tab,
        Tab,
        Tab,
        Tab,
        Enter,
        F(1),
        F(2),
        F(7),
        F(9),
        F(10),
        Esc,
        F(6),
        F(6),
        F(6),
        F(6),
    ];
    for step in steps {
        for width in [0, 1, 2, 3, 5, 9, 20, 33, 50, 71, 119, 120, 250] {
            for height in [0, 1, 2, 3, 4, 5, 7, 11, 12, 14, 18, 32] {
                screen.event(Event::Resize(width, height));
            }
        }
        screen.keys(&[step]).shows(&["INCOMPLETE"]);
    }
}

#[test]
fn no_run_of_keys_and_clicks_makes_it_panic() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut screen = Screen::open(
        &[
            &sample("faulty"),
            &sample("stu1"),
            "--since",
            &sample("stu1"),
        ],
        SMALL,
    );
    let keys = [
        Up,
        Down,
        Down,
        Left,
        Right,
        PageUp,
        PageDown,
        Home,
        End,
        Tab,
        Tab,
        BackTab,
        Enter,
        Enter,
        Esc,
        Backspace,
        F(1),
        F(2),
        F(3),
        F(4),
        F(6),
        F(7),
        F(8),
        Char('a'),
        Char('5'),
        Char(':'),
    ];
    for _ in 0..2500 {
        let kind = *random
            .choice(&[
                MouseEventKind::Down(MouseButton::Left),
                MouseEventKind::ScrollDown,
            ])
            .unwrap();
        match random.usize(..8) {
            0 => screen.event(Event::Mouse(MouseEvent {
                kind,
                column: random.u16(..90),
                row: random.u16(..22),
                modifiers: KeyModifiers::NONE,
            })),
            _ => screen.keys(&[*random.choice(&keys).unwrap()]),
        };
        // The menu leads to the user's own files.
        if screen.text().contains("┏ Menu") {
            screen.keys(&[Esc]);
        }
    }
    screen.shows(&["INCOMPLETE"]);
}

#[test]
fn letters_are_commands_only_outside_the_search_box() {
    let mut screen = Screen::open(&[], LARGE);
    screen
        .types("quetiapine")
        .shows(&["▸quetiapine 25"])
        .keys(&[Tab])
        .types("j")
        .shows(&["▸quetiapine 100"])
        .types("g")
        .shows(&["▸quetiapine 25"]);
    screen
        .types("?")
        .shows(&[
            "Prior authorization",
            "New starts only",
            "What else is listed",
            "is claimed",
        ])
        .keys(&[End])
        .shows(&["Ctrl-O"])
        .keys(&[Esc]);
    screen.event(Event::Key(KeyEvent::new_with_kind(
        Char('q'),
        KeyModifiers::NONE,
        KeyEventKind::Release,
    )));
    assert!(!screen.explorer.has_quit());
    assert!(screen.types("q").explorer.has_quit());
}

#[test]
fn only_the_sixteen_colours_are_used_and_the_plain_theme_has_none() {
    let mut screen = Screen::open(&[], LARGE);
    let colours = |screen: &Screen| {
        screen
            .explorer
            .screen()
            .content
            .iter()
            .flat_map(|cell| [cell.fg, cell.bg])
            .filter(|it| *it != Color::Reset)
            .collect::<Vec<_>>()
    };
    assert!(
        !colours(&screen).is_empty()
            && colours(&screen)
                .iter()
                .all(|it| !matches!(it, Color::Rgb(..) | Color::Indexed(_)))
    );
    screen.keys(&[F(10)]).types("colour").keys(&[Enter]);
    assert_eq!(colours(&screen), []);
    assert_has(
        &screen.scratch.read(".home/settings.toml"),
        "theme = \"plain\"",
    );
    assert_eq!(colours(&Screen::within(screen.scratch, &[], LARGE)), []);
}

#[test]
fn damaged_settings_give_a_warning_and_are_left_alone() {
    let scratch = Scratch::new();
    scratch.write(".home/settings.toml", "mouse = 3");
    let mut screen = Screen::within(scratch, &[], LARGE);
    screen
        .shows(&["Ignoring", "Harbor Gold"])
        .keys(&[F(4), Down, Enter])
        .shows(&["3 month retail ▾"]);
    assert_eq!(screen.scratch.read(".home/settings.toml"), "mouse = 3");
}

#[test]
fn a_failed_load_leaves_what_was_open_and_a_good_one_is_remembered() {
    let mut screen = Screen::open(&[], LARGE);
    screen
        .scratch
        .write("login.html", "<html>")
        .write("data", varied(|_| {}));
    let [bad, good] = ["login.html", "data"]
        .map(|name| Event::Paste(screen.scratch.path(name).display().to_string()));
    screen
        .ctrl('o')
        .event(bad)
        .keys(&[Enter])
        .shows(&["No formulary data"])
        .keys(&[Esc])
        .shows(&["Harbor Gold"]);
    screen
        .ctrl('o')
        .event(good)
        .keys(&[Enter])
        .shows(&["Liste générale"])
        .hides("SAMPLE DATA")
        .types("eliquis");
    screen.scratch.write(
        "data",
        varied(|it| set(&mut it[LISTING], crate::fhir::tier("generic"))),
    );
    screen
        .keys(&[F(7)])
        .shows(&["has changed since it was loaded"])
        .keys(&[F(5)])
        .shows(&["❯ eliquis", "Tier Generic"]);
    Screen::within(screen.scratch, &[], LARGE)
        .ctrl('o')
        .shows(&["data recent"])
        .keys(&[Enter])
        .shows(&["Liste générale"]);
}
