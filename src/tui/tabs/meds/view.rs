//! Lays the tab out, and says what to do while it is empty.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Span;

use super::column::Across;
use super::{Meds, detail, grid};
use crate::answer::Verdict;
use crate::model::text::count;
use crate::report::answer::badge;
use crate::report::text::pad;
use crate::tui::pane::Pane;
use crate::tui::session::Session;
use crate::tui::theme::{BOLD, DIM, PLAIN};
use crate::tui::widgets::{BORDERS, Canvas, Doc, below, search_box};

const PROMPT: &str = " Add ❯ ";
const HINT: &str = "paste a list, or type a medication and press Enter";
const LEAST_DETAIL_HEIGHT: u16 = 6;
/// On a tall screen a long list leaves the detail one part in this many.
const DETAIL_SHARE: u16 = 4;
const LEGEND_WIDTH: usize = 20;
const LEGEND: [(Verdict, &str); 5] = [
    (Verdict::Listed, "the product itself"),
    (
        Verdict::Equivalent,
        "its generic, its brand or a biosimilar",
    ),
    (
        Verdict::OtherProduct,
        "only another strength, form or release",
    ),
    (Verdict::NotListed, "with what is listed instead"),
    (Verdict::NotUnderstood, "the words name no one drug"),
];

pub fn draw(canvas: &mut Canvas, meds: &Meds, session: &Session, area: Rect) {
    let area = search_box::draw_prompted(canvas, area, PROMPT, &meds.input, HINT, &tally(meds));
    let mut notice = canvas.doc(area);
    if let Some(problem) = &meds.problem {
        notice.warning(problem);
    }
    if let Some(hint) = session.catalog().naming_hint() {
        notice.paragraph(&hint, DIM);
    }
    canvas.still_text(area, &notice.lines);
    let area = below(area, notice.lines.len());

    let (Some(review), Some(selected)) = (&meds.review, meds.column_at(session, meds.column))
    else {
        return draw_empty(canvas, meds, area);
    };
    let grid = grid::Grid::fitting(meds, session, review, area.width.saturating_sub(BORDERS));
    let for_detail = LEAST_DETAIL_HEIGHT
        .max(area.height / DETAIL_SHARE)
        .min(area.height / 2);
    let height = (grid.height() + BORDERS).min(area.height - for_detail);
    let [upper, lower] = Layout::vertical([Length(height), Fill(1)]).areas(area);
    let title = format!("Medications, with the best {} first", meds.across.noun());
    let inside = canvas.frame(upper, Pane::List, &title);
    grid.draw(canvas, inside);
    detail::draw(canvas, meds, session, review, &selected, lower);
}

/// Stands in for the pickers, since this tab looks at every formulary and plan.
pub fn caption(meds: &Meds, session: &Session) -> String {
    let catalog = session.catalog();
    let mut columns = match meds.review {
        Some(_) => count(meds.column_count(), meds.across.noun()),
        None => format!("All {}", meds.across.plural()),
    };
    if let Some(state) = &meds.states.chosen {
        columns.push_str(&format!(" in {state}"));
    }
    let mut parts = vec![format!(" {columns}")];
    let selected = meds.column_at(session, meds.column);
    let pharmacy = selected.and_then(|it| it.plan?.pharmacy.as_ref());
    parts.extend(pharmacy.map(|it| format!("F4 {}", it.name())));
    parts.push(match meds.across {
        Across::Formularies => "F2 find".to_owned(),
        Across::Plans => "F3 find".to_owned(),
    });
    if !catalog.plans().is_empty() {
        parts.push(format!("Ctrl-T {}", meds.across.other().plural()));
    }
    parts.join(" · ")
}

fn tally(meds: &Meds) -> String {
    match meds.list.left_out.len() {
        0 => String::new(),
        lines => format!("{} left out", count(lines, "line")),
    }
}

fn draw_empty(canvas: &mut Canvas, meds: &Meds, area: Rect) {
    let inside = canvas.frame(area, Pane::List, "Medications");
    let mut doc = canvas.doc(inside);
    doc.blank_line();
    if meds.review.is_some() {
        let noun = meds.across.noun();
        doc.paragraph(
            &format!("There is no {noun} to check the list against."),
            PLAIN,
        );
    } else {
        describe_use(&mut doc, meds);
    }
    canvas.still_text(inside, &doc.lines);
}

fn describe_use(doc: &mut Doc, meds: &Meds) {
    let question = format!(
        "Which {} suits this patient's medications?",
        meds.across.noun()
    );
    doc.paragraph(&question, BOLD);
    doc.blank_line();
    doc.paragraph(
        "Paste a list from a chart or a spreadsheet, or type one medication and press Enter. \
         Write them as prescribed: Eliquis 5 mg BID.",
        PLAIN,
    );
    doc.blank_line();
    for (verdict, meaning) in LEGEND {
        let lead = pad(&format!("  {}", badge(verdict)), LEGEND_WIDTH);
        doc.hanging(
            Span::styled(lead, doc.theme.verdict(verdict)),
            meaning,
            PLAIN,
        );
    }
    doc.blank_line();
    doc.paragraph(
        "The arrows move between answers, and Enter opens one in Browse. Ctrl-S keeps only one state's plans.",
        PLAIN,
    );
    doc.blank_line();
    doc.paragraph(
        "The list is never stored, unless you export it with F9.",
        DIM,
    );
}
