//! The top bar: tabs, marks on the data, and what is chosen.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::model::text::{count, thousands};
use crate::report::coverage::Tone;
use crate::report::shorten;
use crate::tui::app::App;
use crate::tui::command::Command;
use crate::tui::keymap::key_of;
use crate::tui::pane::Pane;
use crate::tui::session::Session;
use crate::tui::tab::Tab;
use crate::tui::theme::{BOLD, DIM, PLAIN, REVERSED};
use crate::tui::widgets::{Canvas, Target, row_of};

/// From this width on, there is room for the program's name.
const WIDE: u16 = 90;
const MENU: &str = "Menu";
/// The pointer before a tab's name, and the space after it.
const TAB_MARGINS: usize = 2;
/// The pointer, key and arrow around a picker's text.
const PICKER_MARGINS: usize = 7;

/// What is still free of the header's two rows.
struct Rows {
    upper: Rect,
    lower: Rect,
}

pub fn draw(canvas: &mut Canvas, app: &App, session: &Session, area: Rect) {
    let top_bar = app.tabs.current().top_bar(session);
    let mut rows = Rows {
        upper: row_of(area, 0),
        lower: row_of(area, 1),
    };
    draw_marks(canvas, session, &mut rows.upper);
    if let Some(alert) = top_bar.alert {
        // On a narrow screen the pickers need their whole row more than the tabs do.
        let fits_above = tabs_width(app, session) + alert.width() <= rows.upper.width.into();
        let row = if area.width < WIDE && fits_above {
            &mut rows.upper
        } else {
            &mut rows.lower
        };
        let line = Line::styled(alert, canvas.theme.alert().patch(REVERSED));
        row.width -= canvas.line_at_right(*row, &line).width;
    }
    if rows.upper.width >= WIDE {
        let name = Line::styled(" ℞ formulary  ", canvas.theme.heading());
        canvas.put(&mut rows.upper, &name, None);
    }
    if let Some(caption) = top_bar.caption {
        let caption = shorten::middle(&caption, rows.lower.width.into());
        canvas.line(rows.lower, &Line::styled(caption, BOLD));
        rows.lower.width = 0;
    }
    let texts = [
        top_bar.formulary.unwrap_or_else(|| formulary_text(session)),
        plan_text(session),
        pharmacy_text(session),
    ];
    let texts = fitted(&texts, rows.lower.width.into());
    draw_bar(canvas, app, session, texts, &mut rows);
    draw_download_time(canvas, session, rows.lower);
}

/// These go first, so that nothing can crowd them out.
fn draw_marks(canvas: &mut Canvas, session: &Session, rest: &mut Rect) {
    let catalog = session.catalog();
    let mut marks = Vec::new();
    if catalog.is_fictional() {
        marks.push(Line::styled(
            " SAMPLE DATA ",
            canvas.theme.tone(Tone::Restricted),
        ));
    }
    if catalog.findings().gaps().next().is_some() {
        marks.push(Line::styled(" INCOMPLETE ", canvas.theme.alert()));
    }
    for mark in marks {
        let place = canvas.line_at_right(*rest, &mark.patch_style(REVERSED));
        canvas.target(place, Target::Command(Command::Sources));
        rest.width = rest.width.saturating_sub(place.width + 1);
    }
}

/// The tabs and the menu go in the upper row, and the pickers in the lower.
fn draw_bar(
    canvas: &mut Canvas,
    app: &App,
    session: &Session,
    picker_texts: Vec<String>,
    rows: &mut Rows,
) {
    let mut picker_texts = picker_texts.into_iter();
    for (at, command) in app.bar(session).into_iter().enumerate() {
        let is_pointed_at = canvas.has_focus(Pane::Bar) && canvas.cursor(Pane::Bar) == at;
        let pointer = if is_pointed_at { "▸" } else { " " };
        let style = |own: Style| {
            if is_pointed_at {
                BOLD.patch(REVERSED)
            } else {
                own
            }
        };
        match command {
            Command::Show(tab) => {
                let own = if tab == app.tabs.current_id() {
                    canvas.theme.heading().patch(REVERSED)
                } else {
                    PLAIN
                };
                let title = title(app.tabs.get(tab), session);
                let line = Line::styled(format!("{pointer}{title} "), style(own));
                canvas.put(&mut rows.upper, &line, Some(command));
            }
            Command::Menu => {
                let line = Line::styled(format!("{pointer}{MENU} "), style(DIM));
                canvas.put(&mut rows.upper, &line, Some(command));
            }
            _ => {
                let line = Line::from(vec![
                    Span::styled(format!("{pointer}{} ", key_of(command)), style(DIM)),
                    Span::styled(picker_texts.next().unwrap_or_default(), style(BOLD)),
                    Span::styled(" ▾ ", style(DIM)),
                ]);
                canvas.put(&mut rows.lower, &line, Some(command));
            }
        }
    }
}

/// In the longest wording that fits.
fn draw_download_time(canvas: &mut Canvas, session: &Session, rest: Rect) {
    let Some(download) = session.catalog().inventory().downloads.first() else {
        return;
    };
    for wording in [download.words(), download.time.clone()] {
        let text = format!("fetched {wording} ");
        if text.width() < rest.width.into() {
            let place = canvas.line_at_right(rest, &Line::styled(text, DIM));
            canvas.target(place, Target::Command(Command::Sources));
            return;
        }
    }
}

fn title(tab: &dyn Tab, session: &Session) -> String {
    let name = tab.about().name;
    match tab.badge(session) {
        0 => name.to_owned(),
        number => format!("{name} {}", thousands(number)),
    }
}

/// Of the tabs and the menu together.
fn tabs_width(app: &App, session: &Session) -> usize {
    let mut width = MENU.width() + TAB_MARGINS;
    for tab in app.tabs.shown(session) {
        width += title(app.tabs.get(tab), session).width() + TAB_MARGINS;
    }
    width
}

fn formulary_text(session: &Session) -> String {
    let formularies = session.scope.formularies(session.catalog());
    if let [only] = formularies[..] {
        return session.catalog()[only].name.clone();
    }
    let number = count(formularies.len(), "formulary");
    match session.scope.formularies {
        None => format!("All {number}"),
        Some(_) => format!("The plan's {number}"),
    }
}

fn plan_text(session: &Session) -> String {
    let catalog = session.catalog();
    let plan = match session.scope.formularies(catalog)[..] {
        [only] => session.scope.plan_for(catalog, only),
        _ => session.scope.plan,
    };
    match plan {
        Some(plan) => catalog[plan].name.clone(),
        None if catalog.plans().is_empty() => "No plans".to_owned(),
        None => "Any plan".to_owned(),
    }
}

fn pharmacy_text(session: &Session) -> String {
    match session.priced_at() {
        Some(pharmacy) => pharmacy.name().to_owned(),
        None => "No costs".to_owned(),
    }
}

/// Shortens the longest until all fit, with their keys and arrows.
fn fitted(texts: &[String], width: usize) -> Vec<String> {
    let room = width.saturating_sub(texts.len() * PICKER_MARGINS);
    let total_at = |most: usize| -> usize { texts.iter().map(|text| text.width().min(most)).sum() };
    let most = (0..=room)
        .rfind(|most| total_at(*most) <= room)
        .unwrap_or(0);
    texts
        .iter()
        .map(|text| shorten::middle(text, most))
        .collect()
}
