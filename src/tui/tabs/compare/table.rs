//! The table of drugs and formularies, whose columns scroll beside the names.

use ratatui::layout::Rect;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::Compare;
use crate::model::{DrugId, FormularyId, ListingId};
use crate::report::coverage::Tone;
use crate::tui::pane::Pane;
use crate::tui::session::Session;
use crate::tui::theme::{BOLD, DIM, Theme};
use crate::tui::widgets::{
    Canvas, DrugNames, GAP, POINTER_WIDTH, Row, TIER_DOT_WIDTH, below, row_of, row_width, tier_name,
};

const LEAST_COLUMN_WIDTH: usize = 22;
const MOST_COLUMN_WIDTH: usize = 36;
const LEAST_NAME_WIDTH: usize = 30;
/// The names need one part in this many of a row, and would like a little more.
const NEEDED_NAME_SHARE: usize = 3;
const WANTED_NAME_PERCENT: usize = 40;
/// The "≠" after a name, with its gap.
const SIGN_WIDTH: usize = 2;

/// The columns in sight, and their widths.
pub struct Grid<'a> {
    pub columns: &'a [FormularyId],
    /// Of a whole row.
    pub width: usize,
    /// How many columns are scrolled out at the left.
    first: usize,
    name_width: usize,
    column_width: usize,
}

impl<'a> Grid<'a> {
    pub fn fitting(compare: &'a Compare, inside: Rect) -> Grid<'a> {
        let all = &compare.columns;
        let width = row_width(inside);
        // The names give up room for one more column, but not to make the columns wider.
        let needed_by_names = LEAST_NAME_WIDTH.max(width / NEEDED_NAME_SHARE);
        let wanted_by_names = LEAST_NAME_WIDTH.max(width * WANTED_NAME_PERCENT / 100);
        let room_for = width.saturating_sub(needed_by_names) / LEAST_COLUMN_WIDTH;
        let number = room_for.max(1).min(all.len());
        let even_share = width.saturating_sub(wanted_by_names) / number.max(1);
        let column_width = even_share.clamp(LEAST_COLUMN_WIDTH, MOST_COLUMN_WIDTH);
        let first = compare.first_column.min(all.len() - number);
        Grid {
            columns: &all[first..first + number],
            width,
            first,
            name_width: width.saturating_sub(column_width * number),
            column_width,
        }
    }
}

pub fn draw(canvas: &mut Canvas, compare: &Compare, session: &Session, grid: &Grid, inside: Rect) {
    canvas.drawn.columns_in_sight = grid.columns.len();
    if compare.rows.is_empty() {
        canvas.explain(inside, why_empty(compare));
    } else {
        let theme = canvas.theme;
        canvas.line(row_of(inside, 0), &headings(session, grid));
        let list = below(inside, 1);
        let in_sight = &compare.rows[canvas.rows_in_sight(list, Pane::List, compare.rows.len())];
        let names = DrugNames::new(
            in_sight.iter().map(|drug| session.catalog().label(*drug)),
            grid.name_width.saturating_sub(SIGN_WIDTH),
            &compare.found.results.highlighter,
        );
        canvas.list(list, Pane::List, compare.rows.len(), |at| {
            line(compare, session, grid, &names, compare.rows[at], theme)
        });
    }
    let total = compare.columns.len();
    if grid.columns.len() < total {
        let first = grid.first + 1;
        let last = grid.first + grid.columns.len();
        canvas.remark(inside, &format!("← → columns {first} to {last} of {total}"));
    } else if session.catalog().formularies().len() <= 1 {
        canvas.remark(inside, "Open two or more formularies to compare them");
    }
}

fn why_empty(compare: &Compare) -> &str {
    if compare.only_differences && !compare.found.results.rows.is_empty() {
        "These formularies agree on every match."
    } else {
        compare.found.why_empty()
    }
}

fn headings(session: &Session, grid: &Grid) -> Line<'static> {
    let mut row = Row::default().cell(" Drug", POINTER_WIDTH + grid.name_width, DIM);
    for formulary in grid.columns {
        row = row.formulary(session.catalog(), *formulary, grid.column_width, BOLD);
    }
    row.line()
}

fn line(
    compare: &Compare,
    session: &Session,
    grid: &Grid,
    names: &DrugNames,
    drug: DrugId,
    theme: Theme,
) -> Line<'static> {
    let catalog = session.catalog();
    let products = session.data.products();
    // Cells may read alike and still differ in an amount.
    let agree = products.agree(session.view(), drug, &compare.columns);
    let sign = if agree { "" } else { "≠" };
    let mut row = Row::default()
        .drug(catalog.label(drug), names, theme)
        .cell(sign, SIGN_WIDTH, BOLD);
    let width = grid.column_width;
    for formulary in grid.columns {
        let cell = products.cell(catalog, drug, *formulary);
        if let Some(doubt) = cell.doubt {
            row = row.cell(&format!("  {}", doubt.words()), width, theme.alert());
            continue;
        }
        row = match cell.listings.as_slice() {
            [] if session.view().scope.no_data(catalog, *formulary).is_some() => {
                row.cell("  no data", width, DIM)
            }
            [] => row.cell("  not listed", width, DIM),
            [only] => add_listing(row, session, *only, width, theme),
            several => row.cell(
                &format!("  {} listings", several.len()),
                width,
                theme.alert(),
            ),
        };
    }
    row.line()
}

/// A tier, and after it the restrictions or why the listing is not in force.
fn add_listing(row: Row, session: &Session, listing: ListingId, width: usize, theme: Theme) -> Row {
    let terms = session.catalog().terms_of(listing);
    let standing = terms.standing(session.today);
    // What is true of a whole column is said below, not in each cell.
    let is_own = standing
        != session
            .catalog()
            .formulary_of(listing)
            .standing(session.today);
    let (marks, style) = match standing.mark() {
        Some(mark) if is_own => (mark.to_owned(), theme.alert()),
        _ => (terms.marks(), theme.tone(Tone::Restricted)),
    };
    let around_name = TIER_DOT_WIDTH + GAP;
    let room = width.saturating_sub(around_name + marks.width() + GAP);
    let tier_width = (tier_name(&terms.tier_words(), room).width() + around_name).min(width);
    row.terms_tier(terms, tier_width, theme)
        .cell(&marks, width - tier_width, style)
}
