//! The explorer with a screen in memory, for tests and benchmarks. Jobs run at once.

use anyhow::Result;
use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::{App, Launch, handle_event, open, settle, update};
use super::data::Sources;
use super::job::Effect;
use super::view;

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
        let effect = open(&mut headless.app, sources);
        headless.perform(Some(effect))?;
        Ok(headless)
    }

    pub fn send(&mut self, event: Event) -> Result<()> {
        if let Event::Resize(width, height) = event {
            self.screen.resize(Rect::new(0, 0, width, height));
        }
        let effect = handle_event(&mut self.app, event);
        self.perform(effect)
    }

    /// Carries out an effect and all that follow from it, and then draws.
    fn perform(&mut self, mut next: Option<Effect>) -> Result<()> {
        while let Some(effect) = next.take().or_else(|| settle(&mut self.app)) {
            match effect {
                Effect::Run(job) => next = update(&mut self.app, job.run()),
                Effect::Copy(text) => self.clipboard = Some(text),
                Effect::Mouse(_) | Effect::Suspend => {}
                Effect::Quit(result) => {
                    result?;
                    self.has_quit = true;
                }
            }
        }
        self.screen.reset();
        self.app.drawn = view::draw(&self.app, &mut self.screen);
        Ok(())
    }
}
