//! Drugs down and formularies across, with the selected row in full below.

use ratatui::layout::Constraint::Fill;
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::canvas::{Canvas, below, row_of};
use super::doc::Doc;
use super::row::{Row, tier_name};
use super::{cost, coverage};
use crate::model::{DrugId, FormularyId};
use crate::report::coverage::Tone;
use crate::tui::session::Session;
use crate::tui::state::Pane;
use crate::tui::theme::{BOLD, DIM, Theme};

const LEAST_COLUMN: usize = 22;
const LEAST_NAMES: usize = 30;

pub fn draw(canvas: &mut Canvas, session: &Session, area: Rect) {
    let [upper, lower] = Layout::vertical([Fill(1), Fill(1)]).areas(area);
    let inside = canvas.frame(upper, Pane::List, "Compare");
    let (catalog, theme, width) = (
        session.catalog(),
        canvas.theme,
        usize::from(inside.width).saturating_sub(1),
    );
    let fitting = (width.saturating_sub(LEAST_NAMES.max(width / 3)) / LEAST_COLUMN)
        .max(1)
        .min(session.columns.len());
    canvas.drawn.columns_in_sight = fitting;
    let first = session.first_column.min(session.columns.len() - fitting);
    let columns = &session.columns[first..first + fitting];
    let each = (width.saturating_sub(LEAST_NAMES.max(width * 2 / 5)) / fitting.max(1))
        .clamp(LEAST_COLUMN, 36);
    let names = width.saturating_sub(each * fitting);
    if session.compared.is_empty() {
        let agree = (session.only_differences && !session.results.rows.is_empty())
            .then(|| "These formularies agree on every match.".to_owned());
        canvas.explain(
            inside,
            &agree
                .or(session.problem.clone())
                .or(session.results.why_empty.clone())
                .unwrap_or_default(),
        );
    } else {
        let heading = columns
            .iter()
            .fold(Row::default().cell(" Drug", names + 1, DIM), |row, id| {
                row.formulary(catalog, *id, each, BOLD)
            });
        canvas.line(row_of(inside, 0), &heading.line());
        canvas.list(below(inside, 1), Pane::List, session.compared.len(), |at| {
            let drug = session.compared[at];
            let row = Row::default().drug(
                &catalog[drug].name,
                names.saturating_sub(2),
                &session.results.highlighter,
                theme,
            );
            // Cells may read alike and still differ in an amount.
            let agree = session
                .data
                .products()
                .agree(session.view(), drug, &session.columns);
            let row = row.cell(if agree { "" } else { "≠" }, 2, BOLD);
            columns
                .iter()
                .fold(row, |row, formulary| {
                    cell(row, session, drug, *formulary, each, theme)
                })
                .line()
        });
    }
    if fitting < session.columns.len() {
        canvas.remark(
            inside,
            &format!(
                "← → columns {} to {} of {}",
                first + 1,
                first + fitting,
                session.columns.len()
            ),
        );
    } else if catalog.formularies().len() < 2 {
        canvas.remark(inside, "Open two or more formularies to compare them");
    }
    let title = session
        .compared_drug()
        .map_or("Terms", |drug| &catalog[drug].name);
    let inside = canvas.frame(
        lower,
        Pane::Detail,
        &crate::drug::shorten(title, width.saturating_sub(2)),
    );
    let doc = side_by_side(canvas.doc(inside), session, columns);
    canvas.text(inside, Pane::Detail, &doc);
}

fn cell(
    row: Row,
    session: &Session,
    drug: DrugId,
    formulary: FormularyId,
    width: usize,
    theme: Theme,
) -> Row {
    let catalog = session.catalog();
    match session.data.products().cell(catalog, drug, formulary)[..] {
        [] => row.cell("  not listed", width, DIM),
        [only] => {
            let terms = catalog.terms_of(only);
            // What is true of a whole column is said below, not in each cell.
            let standing = Some(terms.standing(session.today))
                .filter(|own| *own != catalog[formulary].standing(session.today))
                .and_then(|own| own.mark());
            let (marks, style) = standing.map_or_else(
                || (terms.marks(), theme.tone(Tone::Restricted)),
                |mark| (mark.to_owned(), theme.alert()),
            );
            let tiers =
                (tier_name(terms.tier_name(), width.saturating_sub(marks.width() + 4)).width() + 3)
                    .min(width);
            row.tier(terms.tier.as_ref(), tiers, theme)
                .cell(&marks, width - tiers, style)
        }
        ref several => row.cell(
            &format!("  {} listings", several.len()),
            width,
            theme.alert(),
        ),
    }
}

fn side_by_side(mut whole: Doc, session: &Session, columns: &[FormularyId]) -> Doc {
    const GAP: usize = 2;
    let Some(drug) = session.compared_drug() else {
        return whole;
    };
    let (view, each) = (session.view(), (whole.width + GAP) / columns.len().max(1));
    for (at, formulary) in columns.iter().enumerate() {
        let mut doc = Doc::new(each.saturating_sub(GAP), whole.theme);
        doc.heading(&view.catalog[*formulary].name);
        let listings = session.data.products().cell(view.catalog, drug, *formulary);
        if listings.is_empty() {
            doc.paragraph("Not listed", BOLD);
        }
        for &listing in &listings {
            if view.catalog[listing].drug != drug || listings.len() > 1 {
                doc.paragraph(&view.catalog.drug_of(listing).name, BOLD);
            }
            coverage::terms(&mut doc, view, listing, |_| false);
            doc.paragraph(&cost::title(view, listing), doc.theme.accent());
            cost::prices(&mut doc, view, listing);
            let details = crate::report::coverage::facts(view, listing)
                .into_iter()
                .filter(|it| ["Notes", "Status", "Pharmacies", "Mail order"].contains(&it.label));
            details.for_each(|fact| doc.fact(fact.label, coverage::LABEL_WIDTH, &fact.text, DIM));
        }
        whole
            .lines
            .resize(whole.lines.len().max(doc.lines.len()), Line::default());
        for (line, part) in whole.lines.iter_mut().zip(doc.lines) {
            line.spans.push(Span::raw(
                " ".repeat((at * each).saturating_sub(line.width())),
            ));
            line.spans.extend(part.spans);
        }
    }
    whole
}
