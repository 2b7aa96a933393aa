//! Lays a grid of prices out in as few lines as the width allows.

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::grid::{Block, Grid};
use crate::model::{Months, Outlet, Pharmacy};
use crate::report::text::pad;
use crate::tui::theme::{BOLD, DIM, PLAIN};
use crate::tui::widgets::doc::Doc;
use crate::tui::widgets::row::widest;

const COLUMN_GAP: usize = 2;
const TIGHT_COLUMN_GAP: usize = 1;
const BETWEEN_PHASES: &str = " │";

#[derive(Clone, Copy)]
enum Headings {
    OneLine,
    TwoLines,
    /// Two lines, with the columns close together and the supply abbreviated.
    Tight,
}

/// Lays the table out for a pane like `pane`. `None` when it is too narrow, for no price is cut.
pub fn lay_out(grid: &Grid, usual: Option<&Pharmacy>, pane: &Doc) -> Option<Doc> {
    let all: Vec<&Block> = grid.blocks.iter().collect();
    let mut varied = Vec::new();
    let mut flat = Doc::new(pane.width, pane.theme);
    for (at, block) in grid.blocks.iter().enumerate() {
        // The first phase always keeps its table, which tells where the drug is sold.
        match grid.flat_price(block).filter(|_| at > 0) {
            Some(price) => flat.paragraph(&format!("{}: {price}", block.title()), PLAIN),
            None => varied.push(block),
        }
    }
    let mut layouts = Vec::new();
    for (blocks, below) in [(&all, &[][..]), (&varied, &flat.lines[..])] {
        for headings in [Headings::OneLine, Headings::TwoLines, Headings::Tight] {
            let table = Table {
                grid,
                blocks,
                headings,
                usual,
            };
            for mut lines in [table.side_by_side(), table.stacked(pane)] {
                lines.extend_from_slice(below);
                layouts.push(lines);
            }
        }
    }
    layouts.retain(|lines| lines.iter().all(|line| line.width() <= pane.width));

    let mut doc = Doc::new(pane.width, pane.theme);
    doc.lines = layouts.into_iter().min_by_key(Vec::len)?;
    if !grid.shared.is_empty() {
        doc.paragraph(&format!("All: {}", grid.shared.join(", ")), DIM);
    }
    for (mark, conditions) in &grid.footnotes {
        doc.hanging(Span::styled(format!("{mark} "), DIM), conditions, DIM);
    }
    Some(doc)
}

struct Table<'a> {
    grid: &'a Grid,
    blocks: &'a [&'a Block],
    headings: Headings,
    usual: Option<&'a Pharmacy>,
}

impl Table<'_> {
    fn side_by_side(&self) -> Vec<Line<'static>> {
        let mut lines = Vec::new();
        let outlets = self.grid.outlets.iter();
        let cells_width: usize = outlets.map(|outlet| self.column_width(*outlet)).sum();
        let width_of = |block: &Block| cells_width.max(block.title().width() + 1);
        let mut add_line = |label: &str, spans_of: &dyn Fn(&Block) -> Vec<Span<'static>>| {
            let mut spans = vec![self.label(label)];
            for (at, block) in self.blocks.iter().enumerate() {
                if at > 0 {
                    spans.push(Span::styled(BETWEEN_PHASES, DIM));
                }
                let own = spans_of(block);
                let used: usize = own.iter().map(Span::width).sum();
                spans.push(Span::raw(" ".repeat(width_of(block).saturating_sub(used))));
                spans.extend(own);
            }
            lines.push(Line::from(spans));
        };
        if self.blocks.iter().any(|block| !block.title().is_empty()) {
            add_line("", &|block| vec![Span::raw(block.title())]);
        }
        for line in 0..self.heading_height() {
            add_line("", &|_| self.heading_spans(line));
        }
        for &months in &self.grid.supplies {
            add_line(&self.supply_name(months), &|block| {
                self.price_spans(block, months)
            });
        }
        lines
    }

    fn stacked(&self, pane: &Doc) -> Vec<Line<'static>> {
        let mut doc = Doc::new(pane.width, pane.theme);
        let labelled = |label: &str, spans| Line::from([vec![self.label(label)], spans].concat());
        for line in 0..self.heading_height() {
            doc.lines.push(labelled("", self.heading_spans(line)));
        }
        for block in self.blocks {
            if !block.title().is_empty() {
                doc.paragraph(&block.title(), PLAIN);
            }
            for &months in &self.grid.supplies {
                doc.lines.push(labelled(
                    &self.supply_name(months),
                    self.price_spans(block, months),
                ));
            }
        }
        doc.lines
    }

    fn supply_name(&self, months: Months) -> String {
        match self.headings {
            Headings::OneLine | Headings::TwoLines => months.words(),
            Headings::Tight => months.short_words(),
        }
    }

    fn label(&self, text: &str) -> Span<'static> {
        let width = widest(
            self.grid
                .supplies
                .iter()
                .map(|&months| self.supply_name(months)),
        );
        Span::styled(pad(text, width), DIM)
    }

    fn heading_height(&self) -> usize {
        self.heading(Outlet::Retail).len()
    }

    fn heading(&self, outlet: Outlet) -> Vec<String> {
        let words = outlet.short_words();
        match self.headings {
            Headings::OneLine => vec![words.join(" ").trim_start().to_owned()],
            Headings::TwoLines | Headings::Tight => words.map(String::from).to_vec(),
        }
    }

    fn heading_spans(&self, line: usize) -> Vec<Span<'static>> {
        let outlets = self.grid.outlets.iter();
        outlets
            .map(|&outlet| self.in_column(outlet, &self.heading(outlet)[line], DIM))
            .collect()
    }

    fn price_spans(&self, block: &Block, months: Months) -> Vec<Span<'static>> {
        let usual = self.usual.and_then(|it| it.months().zip(it.outlet()));
        let mut spans = Vec::new();
        for &outlet in &self.grid.outlets {
            let style = if usual == Some((months, outlet)) {
                BOLD
            } else {
                PLAIN
            };
            spans.push(self.in_column(outlet, block.cell(months, outlet), style));
        }
        spans
    }

    fn in_column(&self, outlet: Outlet, text: &str, style: Style) -> Span<'static> {
        let width = self.column_width(outlet);
        Span::styled(format!("{text:>width$}"), style)
    }

    fn column_width(&self, outlet: Outlet) -> usize {
        let mut width = widest(self.heading(outlet));
        for block in self.blocks {
            for &months in &self.grid.supplies {
                width = width.max(block.cell(months, outlet).width());
            }
        }
        match self.headings {
            Headings::OneLine | Headings::TwoLines => width + COLUMN_GAP,
            Headings::Tight => width + TIGHT_COLUMN_GAP,
        }
    }
}
