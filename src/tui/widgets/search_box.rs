//! The search box, its count, and any banner about its results.

use ratatui::layout::Rect;
use ratatui::text::Line;
use tui_input::Input;
use unicode_width::UnicodeWidthStr;

use super::area::{below, row_of};
use super::canvas::Canvas;
use super::drawn::Target;
use crate::report::coverage::Tone;
use crate::report::{reading, shorten};
use crate::search::{Reading, Results};
use crate::tui::pane::Pane;
use crate::tui::session::Session;
use crate::tui::theme::{DIM, REVERSED};

const LEAST_WIDTH_FOR_TALLY: u16 = 40;
const SEPARATOR: &str = " · ";
const READ_AS: &str = "read as ";
const PROMPT: &str = " Search ❯ ";
const DRUG_HINT: &str = "type or paste a prescription, a class or a code";
/// Kept clear after the query, so that the reading never crowds the caret.
const ROOM_TO_TYPE: usize = 4;
const LEAST_WIDTH_FOR_READING: usize = 20;

/// `hint` shows while nothing is typed. Returns the room below the box.
pub fn draw(canvas: &mut Canvas, area: Rect, input: &Input, hint: &str, tally: &str) -> Rect {
    draw_prompted(canvas, area, PROMPT, input, hint, tally)
}

/// The same box, for text that is not a search.
pub fn draw_prompted(
    canvas: &mut Canvas,
    area: Rect,
    prompt: &str,
    input: &Input,
    hint: &str,
    tally: &str,
) -> Rect {
    let mut rest = row_of(area, 0);
    canvas.target(rest, Target::Pane(Pane::Search, None));
    if rest.width >= LEAST_WIDTH_FOR_TALLY {
        let tally = Line::styled(format!(" {tally} "), DIM);
        rest.width -= canvas.line_at_right(rest, &tally).width;
    }
    let has_focus = canvas.has_focus(Pane::Search);
    let style = if has_focus {
        canvas.theme.heading()
    } else {
        DIM
    };
    canvas.put(&mut rest, &Line::styled(prompt, style), None);
    canvas.input(rest, input, hint, has_focus);
    below(area, 1)
}

/// The shared search for drugs, with how it was read. Returns the room below.
pub fn draw_with_reading(
    canvas: &mut Canvas,
    area: Rect,
    session: &Session,
    results: &Results,
    tally: &str,
) -> Rect {
    let taken = PROMPT.width() + session.query.value().width() + ROOM_TO_TYPE;
    let room = usize::from(area.width).saturating_sub(taken);
    let read_as = reading::read_as(&results.reading).map(|it| format!("{READ_AS}{it}"));
    // How the text was read matters more than the count.
    let remark = match read_as {
        Some(read_as) if read_as.width() + SEPARATOR.width() + tally.width() <= room => {
            format!("{read_as}{SEPARATOR}{tally}")
        }
        Some(read_as) if room >= LEAST_WIDTH_FOR_READING => {
            fit_reading(&read_as, &results.reading, room)
        }
        _ => tally.to_owned(),
    };
    draw(canvas, area, &session.query, DRUG_HINT, &remark)
}

/// A brand's ingredients go first, since the rows give them, and not its strength or route.
fn fit_reading(read_as: &str, reading: &Reading, room: usize) -> String {
    if read_as.width() > room
        && let Some(product) = reading.product()
    {
        return shorten::words(
            &format!("{READ_AS}{}", product.briefly_understood_as()),
            room,
        );
    }
    shorten::words(read_as, room)
}

/// The same, with what must be said about its results, for a tab that gives no answer line.
pub fn draw_for_drugs(
    canvas: &mut Canvas,
    area: Rect,
    session: &Session,
    results: &Results,
    tally: &str,
) -> Rect {
    let rest = draw_with_reading(canvas, area, session, results, tally);
    let mut doc = canvas.doc(rest);
    if let Some(banner) = &results.banner {
        doc.paragraph(banner, canvas.theme.tone(Tone::Restricted).patch(REVERSED));
    }
    if !results.rows.is_empty()
        && let Some(hint) = session.catalog().naming_hint()
    {
        doc.paragraph(&hint, DIM);
    }
    canvas.still_text(rest, &doc.lines);
    below(rest, doc.lines.len())
}
