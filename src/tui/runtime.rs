//! The loop that joins the explorer to a terminal, and one that needs none.

use std::io::{BufWriter, stdout};
use std::thread;
use std::time::Duration;

use anyhow::Result;
use crossterm::event::{self, Event, MouseEventKind};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::action::{Action, Effect};
use super::data::Sources;
use super::state::{App, Launch};
use super::update::{settle, start_loading, update};
use super::{keymap, terminal, view};

/// How often the progress of a load is drawn. Nothing else is on a timer.
const PROGRESS_EVERY: Duration = Duration::from_millis(80);

#[cfg_attr(not(unix), allow(dead_code))]
pub enum Message {
    Event(Event),
    Action(Action),
    Suspend,
    Resumed,
    /// A signal to stop, or the terminal is gone.
    Ended,
}

pub fn run(launch: Launch, sources: Sources) -> Result<()> {
    let mut app = App::new(launch);
    let (sender, messages) = crossbeam_channel::unbounded();
    terminal::watch(&sender)?;
    let _guard = terminal::Guard::new(app.settings.mouse)?;
    let new_screen = || {
        Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(
            1 << 16,
            stdout(),
        )))
    };
    let mut screen = std::mem::ManuallyDrop::new(new_screen()?);
    let keys = sender.clone();
    thread::spawn(move || {
        while let Ok(event) = event::read() {
            let is_idle = matches!(&event, Event::Mouse(mouse) if matches!(mouse.kind, MouseEventKind::Moved | MouseEventKind::Drag(_) | MouseEventKind::Up(_)));
            let _ = (!is_idle).then(|| keys.send(Message::Event(event)));
        }
        let _ = keys.send(Message::Ended);
    });
    let mut effects = vec![start_loading(&mut app, sources, false)];
    loop {
        effects.extend(settle(&mut app));
        let is_starting = app.session.is_none() && !effects.is_empty();
        for effect in effects.drain(..) {
            match effect {
                Effect::Run(job) => {
                    let sender = sender.clone();
                    thread::spawn(move || drop(sender.send(Message::Action(job.run()))));
                }
                Effect::Copy(text) => terminal::copy(&text)?,
                Effect::Mouse(is_on) => terminal::set_mouse(is_on)?,
                Effect::Suspend => {
                    terminal::leave();
                    terminal::suspend()?;
                    terminal::enter(app.settings.mouse)?;
                    let _ = sender.send(Message::Resumed);
                }
                Effect::Quit(result) => {
                    // Freeing a large catalog piece by piece would only delay the prompt.
                    std::mem::forget(app);
                    return result;
                }
            }
        }
        // A quick first load goes straight to the full screen, with no flash of a progress bar.
        if !is_starting {
            let mut drawn = None;
            screen.draw(|frame| {
                let done = view::draw(&app, frame.buffer_mut());
                done.caret
                    .inspect(|caret| frame.set_cursor_position(*caret));
                drawn = Some(done);
            })?;
            app.drawn = drawn.unwrap_or_default();
        }
        let first = if app.loading.is_some() {
            messages.recv_timeout(PROGRESS_EVERY).ok()
        } else {
            messages.recv().ok()
        };
        for message in first.into_iter().chain(messages.try_iter()) {
            match message {
                Message::Event(event) => effects.extend(
                    keymap::action(&app, event).and_then(|action| update(&mut app, action)),
                ),
                Message::Action(action) => effects.extend(update(&mut app, action)),
                Message::Suspend => effects.push(Effect::Suspend),
                Message::Resumed => {
                    crossterm::execute!(
                        stdout(),
                        crossterm::terminal::Clear(crossterm::terminal::ClearType::All)
                    )?;
                    *screen = new_screen()?;
                }
                Message::Ended => effects.push(Effect::Quit(Ok(()))),
            }
        }
    }
}

/// The explorer with a screen in memory. Jobs run at once.
pub struct Headless {
    app: App,
    pub screen: Buffer,
    pub clipboard: Option<String>,
    pub has_quit: bool,
}

impl Headless {
    pub fn start(launch: Launch, sources: Sources, width: u16, height: u16) -> Result<Headless> {
        let mut headless = Headless {
            app: App::new(launch),
            screen: Buffer::empty(Rect::new(0, 0, width, height)),
            clipboard: None,
            has_quit: false,
        };
        let effect = start_loading(&mut headless.app, sources, false);
        headless.perform(Some(effect)).map(|()| headless)
    }

    pub fn send(&mut self, event: Event) -> Result<()> {
        if let Event::Resize(width, height) = event {
            self.screen.resize(Rect::new(0, 0, width, height));
        }
        let effect =
            keymap::action(&self.app, event).and_then(|action| update(&mut self.app, action));
        self.perform(effect)
    }

    fn perform(&mut self, mut next: Option<Effect>) -> Result<()> {
        while let Some(effect) = next.take().or_else(|| settle(&mut self.app)) {
            match effect {
                Effect::Run(job) => next = update(&mut self.app, job.run()),
                Effect::Copy(text) => self.clipboard = Some(text),
                Effect::Mouse(_) | Effect::Suspend => {}
                Effect::Quit(result) => self.has_quit = result.map(|()| true)?,
            }
        }
        self.screen.reset();
        self.app.drawn = view::draw(&self.app, &mut self.screen);
        Ok(())
    }
}
