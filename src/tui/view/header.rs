//! The top bar: tabs, marks on the data, and what is chosen.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::canvas::{Canvas, Target, row_of};
use crate::model::text::{count, thousands};
use crate::model::{Severity, Standing};
use crate::report::coverage::Tone;
use crate::report::shorten;
use crate::tui::action::Command;
use crate::tui::keymap::key_of;
use crate::tui::session::Session;
use crate::tui::state::{Pane, Tab};
use crate::tui::theme::{BOLD, DIM, PLAIN, REVERSED};

const WIDE: u16 = 90;

pub fn draw(canvas: &mut Canvas, session: &Session, area: Rect) {
    let (mut upper, mut lower) = (row_of(area, 0), row_of(area, 1));
    marks(canvas, session, &mut upper);
    if let Some(text) = out_of_date(session).filter(|_| canvas.app.tab == Tab::Browse) {
        // On a narrow screen the choices need their whole row more than the tabs do.
        let tabs: usize = session
            .tabs()
            .iter()
            .map(|tab| tab_label(session, *tab).width() + 2)
            .sum();
        let fits_above =
            area.width < WIDE && tabs + " Menu ".len() + text.width() <= upper.width.into();
        let row = if fits_above { &mut upper } else { &mut lower };
        row.width -= canvas
            .line_at_right(
                *row,
                &Line::styled(text, canvas.theme.alert().patch(REVERSED)),
            )
            .width;
    }
    if upper.width >= WIDE {
        put(
            canvas,
            &mut upper,
            Line::styled(" ℞ formulary  ", canvas.theme.heading()),
            None,
        );
    }
    if canvas.app.tab == Tab::Changes {
        // What is chosen for Browse does not narrow the changes, so it is not shown over them.
        let since = session
            .data
            .sources
            .since
            .as_ref()
            .map(|input| format!(" Since {}", input.label()));
        canvas.line(
            lower,
            &Line::styled(
                shorten::middle(&since.unwrap_or_default(), lower.width.into()),
                BOLD,
            ),
        );
        lower.width = 0;
    }
    let mut choices =
        fitted(choices(session, canvas.app.tab), usize::from(lower.width)).into_iter();
    for (at, command) in session.bar().into_iter().enumerate() {
        let is_pointed_at = canvas.has_focus(Pane::Bar) && canvas.app.cursor(Pane::Bar) == at;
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
                let own = if tab == canvas.app.tab {
                    canvas.theme.heading().patch(REVERSED)
                } else {
                    PLAIN
                };
                put(
                    canvas,
                    &mut upper,
                    Line::styled(format!("{pointer}{} ", tab_label(session, tab)), style(own)),
                    Some(command),
                );
            }
            Command::Menu => put(
                canvas,
                &mut upper,
                Line::styled(format!("{pointer}Menu "), style(DIM)),
                Some(command),
            ),
            _ => {
                let spans = vec![
                    Span::styled(format!("{pointer}{} ", key_of(command)), style(DIM)),
                    Span::styled(choices.next().unwrap_or_default(), style(BOLD)),
                    Span::styled(" ▾ ", style(DIM)),
                ];
                put(canvas, &mut lower, Line::from(spans), Some(command));
            }
        }
    }
    if let Some(download) = session.catalog().inventory().downloads.first() {
        let text = [download.words(), download.time.clone()]
            .into_iter()
            .map(|it| format!("fetched {it} "))
            .find(|it| it.width() < lower.width.into());
        let place = canvas.line_at_right(lower, &Line::styled(text.unwrap_or_default(), DIM));
        canvas.target(place, Target::Command(Command::Sources));
    }
}

/// Draws at the left of `rest`, and takes that much off it.
pub fn put(canvas: &mut Canvas, rest: &mut Rect, line: Line, command: Option<Command>) {
    let width = line.width().min(rest.width.into()) as u16;
    canvas.line(*rest, &line);
    command
        .into_iter()
        .for_each(|command| canvas.target(Rect { width, ..*rest }, Target::Command(command)));
    *rest = Rect {
        x: rest.x + width,
        width: rest.width - width,
        ..*rest
    };
}

/// These go first, so that nothing can crowd them out.
fn marks(canvas: &mut Canvas, session: &Session, rest: &mut Rect) {
    let (catalog, theme) = (session.catalog(), canvas.theme);
    let marks = [
        catalog
            .is_fictional()
            .then_some((" SAMPLE DATA ", theme.tone(Tone::Restricted))),
        catalog
            .findings()
            .gaps()
            .next()
            .map(|_| (" INCOMPLETE ", theme.alert())),
    ];
    for (text, style) in marks.into_iter().flatten() {
        let place = canvas.line_at_right(*rest, &Line::styled(text, style.patch(REVERSED)));
        canvas.target(place, Target::Command(Command::Sources));
        rest.width = rest.width.saturating_sub(place.width + 1);
    }
}

fn out_of_date(session: &Session) -> Option<String> {
    let [only] = session.scope.formularies(session.catalog())[..] else {
        return None;
    };
    let formulary = &session.catalog()[only];
    Some(match formulary.standing(session.today) {
        Standing::Expired => format!(" EXPIRED {} ", formulary.period.last()),
        Standing::NotYet => format!(" STARTS {} ", formulary.period.first()),
        other => format!(" {} ", other.mark()?.to_uppercase()),
    })
}

fn tab_label(session: &Session, tab: Tab) -> String {
    let number = match tab {
        Tab::Findings => {
            session.data.findings.count(Severity::Error)
                + session.data.findings.count(Severity::Warning)
        }
        Tab::Changes => session
            .data
            .changes()
            .map_or(0, |(_, diff)| diff.changes.len()),
        _ => 0,
    };
    if number == 0 {
        tab.name().to_owned()
    } else {
        format!("{} {}", tab.name(), thousands(number))
    }
}

/// The formulary, the plan and the pharmacy type.
fn choices(session: &Session, tab: Tab) -> [String; 3] {
    let (catalog, scope) = (session.catalog(), &session.scope);
    let formularies = scope.formularies(catalog);
    let formulary = match formularies[..] {
        _ if tab == Tab::Compare => {
            format!(
                "{} of {}",
                session.columns.len(),
                count(catalog.formularies().len(), "formulary")
            )
        }
        [only] => catalog[only].name.clone(),
        _ if scope.formularies.is_none() => {
            format!("All {}", count(formularies.len(), "formulary"))
        }
        _ => format!("The plan's {}", count(formularies.len(), "formulary")),
    };
    let plan = match formularies[..] {
        [only] => scope.plan_for(catalog, only),
        _ => scope.plan,
    };
    let no_plan = if catalog.plans().is_empty() {
        "No plans"
    } else {
        "Any plan"
    };
    [
        formulary,
        plan.map_or(no_plan, |plan| &catalog[plan].name).to_owned(),
        session
            .priced_at()
            .map_or("No costs", |it| it.name())
            .to_owned(),
    ]
}

/// Shortens the longest until all fit, with their keys and arrows.
fn fitted(texts: [String; 3], width: usize) -> [String; 3] {
    const DECORATION: usize = 7;
    let room = width.saturating_sub(3 * DECORATION);
    let most = (0..=room)
        .rev()
        .find(|most| {
            texts
                .iter()
                .map(|text| text.width().min(*most))
                .sum::<usize>()
                <= room
        })
        .unwrap_or(0);
    texts.map(|text| shorten::middle(&text, most))
}
