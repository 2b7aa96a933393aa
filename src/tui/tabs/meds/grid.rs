//! The table of answers, whose columns scroll beside the medications, with totals below.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::Meds;
use super::cells::Cells;
use super::column::{Across, Column};
use crate::answer::meds::Review;
use crate::model::CONDITION_MARK;
use crate::model::text::thousands;
use crate::report::{self, shorten};
use crate::tui::command::Command;
use crate::tui::pane::Pane;
use crate::tui::session::Session;
use crate::tui::theme::{BOLD, DIM, PLAIN, REVERSED, Theme};
use crate::tui::widgets::{Canvas, GAP, POINTER_WIDTH, Row, Target, below, row_of, widest};

const LEAST_PLAN_WIDTH: usize = 18;
/// Wider, because a tier's name is longer than a price.
const LEAST_FORMULARY_WIDTH: usize = 26;
const MOST_COLUMN_WIDTH: usize = 40;
const LEAST_NAME_WIDTH: usize = 22;
/// The names take at most one part in this many, where that is more than their least.
const NAME_SHARE: usize = 4;
/// The ids and the rule above the totals give way until this many medications are in sight.
const ROWS_BEFORE_TRIMMINGS: usize = 12;
const TRIMMINGS: usize = 2;

pub struct Grid<'a> {
    meds: &'a Meds,
    session: &'a Session,
    review: &'a Review,
    /// Those in sight.
    columns: Vec<Column<'a>>,
    name_width: usize,
    column_width: usize,
}

/// What there is height for.
struct Fit {
    rows: usize,
    /// A line of ids under the columns' names.
    has_ids: bool,
    /// A rule above the totals.
    has_rule: bool,
}

/// A row under the medications.
#[derive(Clone, Copy)]
enum Total {
    Listed,
    NotInForce,
    Restrictions,
    Copays,
}

impl<'a> Grid<'a> {
    pub fn fitting(
        meds: &'a Meds,
        session: &'a Session,
        review: &'a Review,
        width: u16,
    ) -> Grid<'a> {
        let width = usize::from(width).saturating_sub(POINTER_WIDTH);
        let longest = widest(review.medications.iter().map(|it| &it.text)) + 2 * GAP;
        let name_width = longest
            .min(width / NAME_SHARE)
            .max(LEAST_NAME_WIDTH)
            .min(width / 2);
        let least = match meds.across {
            Across::Formularies => LEAST_FORMULARY_WIDTH,
            Across::Plans => LEAST_PLAN_WIDTH,
        };
        let room = width - name_width;
        let number = (room / least).min(meds.column_count()).max(1);
        let column_width = (room / number).min(MOST_COLUMN_WIDTH);
        let first = meds.first_in_sight(number);
        let places = first..first + number;
        Grid {
            meds,
            session,
            review,
            columns: places
                .filter_map(|place| meds.column_at(session, place))
                .collect(),
            name_width: longest.min(width - column_width * number).max(name_width),
            column_width,
        }
    }

    /// With every medication in sight.
    pub fn height(&self) -> u16 {
        (1 + TRIMMINGS + self.review.medications.len() + self.totals().len()) as u16
    }

    pub fn draw(&self, canvas: &mut Canvas, inside: Rect) {
        canvas.drawn.columns_in_sight = self.columns.len();
        let totals = self.totals();
        let Fit {
            rows,
            has_ids,
            has_rule,
        } = self.fit(usize::from(inside.height).saturating_sub(1 + totals.len()));
        let mut rest = self.draw_headings(canvas, inside, has_ids);
        let list = Rect {
            height: rest.height.min(rows as u16),
            ..rest
        };
        self.draw_answers(canvas, list);
        rest = below(rest, rows);
        if has_rule {
            canvas.line(
                row_of(rest, 0),
                &Line::styled("─".repeat(rest.width.into()), DIM),
            );
            rest = below(rest, 1);
        }
        for (at, total) in totals.into_iter().enumerate() {
            canvas.line(row_of(rest, at), &self.total_line(total, canvas.theme));
        }
        canvas.remark(inside, &self.remark(rows));
    }

    /// `room` is the lines between the columns' names and the totals.
    fn fit(&self, room: usize) -> Fit {
        let len = self.review.medications.len();
        let has_rule = room >= len.min(ROWS_BEFORE_TRIMMINGS) + TRIMMINGS;
        let has_ids = has_rule || (room > 1 && self.needs_ids());
        Fit {
            rows: (room - usize::from(has_ids) - usize::from(has_rule)).max(1),
            has_ids,
            has_rule,
        }
    }

    /// Whether the names alone may not tell the columns apart, being cut or alike.
    fn needs_ids(&self) -> bool {
        self.columns.iter().any(|column| {
            let heading = format!("{}{}", rank(column), column.name);
            let namesakes = self.columns.iter().filter(|it| it.name == column.name);
            heading.width() + GAP > self.column_width || namesakes.count() > 1
        })
    }

    /// Returns the room below them.
    fn draw_headings(&self, canvas: &mut Canvas, inside: Rect, has_ids: bool) -> Rect {
        let lead = || Row::default().cell("", POINTER_WIDTH + self.name_width, PLAIN);
        let mut names = lead();
        let mut ids = lead();
        for (at, column) in self.columns.iter().enumerate() {
            let style = if column.place == self.meds.column {
                canvas.theme.heading()
            } else {
                BOLD
            };
            let rank = rank(column);
            let rank_width = rank.len().min(self.column_width);
            let width = self.column_width - rank_width;
            // A plan's name starts with its insurer, and its id tells it from that insurer's others.
            let name = match self.meds.across {
                Across::Plans => column.name.clone(),
                Across::Formularies => {
                    let all = self.session.catalog().formularies().iter();
                    let all = all.map(|it| it.name.as_str());
                    shorten::distinct(&column.name, all, width.saturating_sub(GAP))
                }
            };
            names = names
                .flush(&rank, rank_width, DIM)
                .cell(&name, width, style);
            let is_repeat = column.id == name && name.width() + GAP <= width;
            let id = if is_repeat { "" } else { &column.id };
            ids = ids.flush("", rank_width, DIM).name(id, width, DIM);
            let heading = Target::Command(Command::Heading(column.place));
            canvas.target(self.part_of(row_of(inside, 0), at), heading);
        }
        canvas.line(row_of(inside, 0), &names.line());
        if !has_ids {
            return below(inside, 1);
        }
        canvas.line(row_of(inside, 1), &ids.line());
        below(inside, 2)
    }

    fn draw_answers(&self, canvas: &mut Canvas, area: Rect) {
        let len = self.review.medications.len();
        let theme = canvas.theme;
        let cells = Cells::of_columns(
            self.session,
            &self.columns,
            self.column_width.saturating_sub(GAP),
        );
        canvas.list_of_cells(area, Pane::List, len, |row| {
            self.answer_line(&cells, row, theme)
        });
        for (line, row) in canvas.rows_in_sight(area, Pane::List, len).enumerate() {
            for (at, column) in self.columns.iter().enumerate() {
                let cell = Command::Cell {
                    row,
                    column: column.place,
                };
                canvas.target(self.part_of(row_of(area, line), at), Target::Command(cell));
            }
        }
    }

    /// The part of a row that is under one of the columns in sight.
    fn part_of(&self, row: Rect, column: usize) -> Rect {
        let left = POINTER_WIDTH + self.name_width + column * self.column_width;
        let part = Rect {
            x: row.x.saturating_add(left as u16),
            width: self.column_width as u16,
            ..row
        };
        part.intersection(row)
    }

    fn answer_line(&self, cells: &[Cells], row: usize, theme: Theme) -> Line<'static> {
        let is_selected_row = row == self.meds.row();
        let style = if is_selected_row { BOLD } else { PLAIN };
        let name = shorten::words(
            &self.review.medications[row].text,
            self.name_width.saturating_sub(GAP),
        );
        let mut line = Row::default().cell(&name, self.name_width, style).line();
        for (column, cells) in self.columns.iter().zip(cells) {
            let mut cell = cells.line(row, theme);
            if is_selected_row && column.place == self.meds.column {
                for span in &mut cell.spans {
                    span.style = selected(span.style);
                }
            }
            line.extend(cell.spans);
            line.push_span(" ");
        }
        line
    }

    fn totals(&self) -> Vec<Total> {
        let mut totals = vec![Total::Listed];
        if self.columns.iter().any(|it| it.tally.not_in_force > 0) {
            totals.push(Total::NotInForce);
        }
        totals.push(Total::Restrictions);
        if self.meds.across == Across::Plans {
            totals.push(Total::Copays);
        }
        totals
    }

    fn total_line(&self, total: Total, theme: Theme) -> Line<'static> {
        let label = match total {
            Total::Listed => " Listed",
            Total::NotInForce => " Not in force",
            Total::Restrictions => " Restrictions",
            Total::Copays => " Copays, one fill",
        };
        let len = self.review.medications.len();
        let mut row = Row::default().cell(label, POINTER_WIDTH + self.name_width, theme.accent());
        for column in &self.columns {
            let tally = column.tally;
            let (text, style) = match total {
                Total::Listed if tally.no_data == len => ("no data".to_owned(), BOLD),
                Total::Listed => (format!("{} of {len}", tally.listed), BOLD),
                Total::NotInForce if tally.not_in_force == 0 => ("0".to_owned(), PLAIN),
                Total::NotInForce => (tally.not_in_force.to_string(), theme.alert()),
                Total::Restrictions => (report::meds::restrictions(tally), PLAIN),
                Total::Copays => {
                    let copays = |plan| report::meds::copays(plan, CONDITION_MARK);
                    (column.plan.map(copays).unwrap_or_default(), BOLD)
                }
            };
            row = row.cell(&text, self.column_width, style);
        }
        row.line()
    }

    /// Says what is out of sight.
    fn remark(&self, rows_in_sight: usize) -> String {
        let mut parts = Vec::new();
        let len = self.review.medications.len();
        if rows_in_sight < len {
            parts.push(format!("↑ ↓ medication {} of {len}", self.meds.row() + 1));
        }
        let all = self.meds.column_count();
        if self.columns.len() < all {
            let place = thousands(self.meds.column + 1);
            parts.push(format!(
                "← → {} {place} of {}",
                self.meds.across.noun(),
                thousands(all)
            ));
        }
        parts.join(" · ")
    }
}

/// What stands before a column's name.
fn rank(column: &Column) -> String {
    format!("{} ", thousands(column.place + 1))
}

/// One even bar. Colours would turn into patches of background.
fn selected(style: Style) -> Style {
    Style { fg: None, ..style }.patch(REVERSED)
}
