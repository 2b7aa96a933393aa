//! Draws the state. Drawing changes nothing; it returns where things were put.

mod browse;
mod canvas;
mod changes;
mod compare;
mod cost;
mod coverage;
mod doc;
mod drugs;
mod findings;
mod footer;
mod header;
mod help;
mod overlay;
mod plans;
mod raw;
mod related;
mod row;
mod search;
mod side;

pub use canvas::{Drawn, Target};
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Layout;

use super::state::{App, Tab};
use canvas::Canvas;

pub fn draw(app: &App, buffer: &mut Buffer) -> Drawn {
    let area = buffer.area;
    let mut canvas = Canvas::new(app, buffer);
    let notice = footer::message(app, area.width, &canvas);
    let [top, body, bottom] = Layout::vertical([
        Length(if area.height < 12 { 1 } else { 2 }),
        Fill(1),
        Length(notice.len().max(1) as u16),
    ])
    .areas(area);
    if let Some(session) = &app.session {
        header::draw(&mut canvas, session, top);
        let body = if app.tab == Tab::Findings {
            body
        } else {
            search::draw(&mut canvas, session, body)
        };
        match app.tab {
            Tab::Browse => browse::draw(&mut canvas, session, body),
            Tab::Compare => compare::draw(&mut canvas, session, body),
            Tab::Plans => plans::draw(&mut canvas, session, body),
            Tab::Findings => findings::draw(&mut canvas, session, body),
            Tab::Changes => changes::draw(&mut canvas, session, body),
        }
    }
    overlay::draw(&mut canvas, body);
    footer::draw(&mut canvas, notice, bottom);
    canvas.drawn
}
