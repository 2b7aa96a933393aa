//! Takes the terminal, and gives it back whatever happens.

mod input;
#[cfg(windows)]
mod plain_console;
mod screen;
#[cfg(unix)]
mod signals;

use std::io::{self, stdout};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use crossterm::cursor::Show;
use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::execute;
use crossterm::terminal::{
    EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode,
};
pub use input::read;
pub use screen::Screen;
#[cfg(unix)]
pub use signals::{suspend, watch};

/// The status that Rust itself exits with after a panic.
const PANIC_STATUS: i32 = 101;

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Gives the terminal back when dropped.
pub struct Guard;

impl Guard {
    pub fn new(mouse: bool) -> io::Result<Guard> {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            // The readers of PDFs and workbooks catch their own, and report damage.
            if crate::load::is_panic_caught() {
                return;
            }
            leave();
            report(panic);
            // A panic on another thread would otherwise leave the explorer running without its screen.
            std::process::exit(PANIC_STATUS);
        }));
        // The guard comes first, so that a failure halfway is undone too.
        let guard = Guard;
        enter(mouse)?;
        Ok(guard)
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        leave();
    }
}

pub fn enter(mouse: bool) -> io::Result<()> {
    IS_TAKEN.store(true, SeqCst);
    enable_raw_mode()?;
    enter_own_screen()?;
    if mouse { set_mouse(true) } else { Ok(()) }
}

/// Each step is tried though another fails, since the terminal may be gone.
pub fn leave() {
    if IS_TAKEN.swap(false, SeqCst) {
        let _ = set_mouse(false);
        let _ = leave_own_screen();
        let _ = disable_raw_mode();
    }
}

fn enter_own_screen() -> io::Result<()> {
    #[cfg(windows)]
    if plain_console::is_needed() {
        return Ok(());
    }
    execute!(stdout(), EnterAlternateScreen, EnableBracketedPaste)
}

fn leave_own_screen() -> io::Result<()> {
    #[cfg(windows)]
    if plain_console::is_needed() {
        return plain_console::leave();
    }
    execute!(stdout(), DisableBracketedPaste, LeaveAlternateScreen, Show)
}

pub fn set_mouse(is_on: bool) -> io::Result<()> {
    if is_on {
        execute!(stdout(), EnableMouseCapture)
    } else {
        execute!(stdout(), DisableMouseCapture)
    }
}

/// Through the terminal itself, which also works over SSH.
#[cfg(not(windows))]
pub fn copy(text: &str) -> io::Result<()> {
    let command = crossterm::clipboard::CopyToClipboard::to_clipboard_from(text);
    execute!(stdout(), command)
}

/// The console of Windows 10 cannot be asked to copy, so this goes to the clipboard itself.
#[cfg(windows)]
pub fn copy(text: &str) -> io::Result<()> {
    clipboard_win::set_clipboard_string(&text.replace('\n', "\r\n"))
        .map_err(|error| io::Error::other(error.to_string()))
}

#[cfg(not(unix))]
pub fn watch(_: &crossbeam_channel::Sender<super::action::Message>) -> io::Result<()> {
    Ok(())
}

#[cfg(not(unix))]
pub fn suspend() -> io::Result<()> {
    Ok(())
}
