//! What a plan charges for a listing.

mod grid;
mod table;
#[cfg(test)]
mod tests;
mod unsold;

use ratatui::style::Style;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::area::GAP;
use super::doc::Doc;
use super::row::{Row, widest};
use crate::model::text::count;
use crate::model::{ListingId, Pharmacy};
use crate::report::CatalogView;
use crate::report::prices::{self, PriceLine, PriceNote, Prices};
use crate::tui::command::Command;
use crate::tui::keymap::key_of;
use crate::tui::theme::{BOLD, DIM, PLAIN};

/// Between a pharmacy type and its price.
const NAME_GAP: usize = 2;

pub fn title(view: CatalogView, listing: ListingId) -> String {
    let catalog = view.catalog;
    match view.scope.plan_for(catalog, catalog[listing].formulary) {
        Some(plan) => format!("Cost · {}", catalog[plan].name),
        None => "Cost".to_owned(),
    }
}

pub fn describe(doc: &mut Doc, view: CatalogView, listing: ListingId) {
    let catalog = view.catalog;
    match view.scope.plans_for(catalog, catalog[listing].formulary) {
        [] => doc.paragraph("No plan in this data prices this formulary.", DIM),
        [only] => {
            let plan = &catalog[*only];
            let prices = prices::prices(view, plan, listing);
            add_prices(doc, prices, plan.usual_pharmacy(view.pharmacy));
        }
        several => {
            let plans = count(several.len(), "plan");
            let key = key_of(Command::PickPlan);
            doc.paragraph(
                &format!("{plans} use this formulary. Choose one with {key}."),
                DIM,
            );
        }
    }
}

/// `usual` is the pharmacy type that lists are priced at.
fn add_prices(doc: &mut Doc, prices: Prices, usual: Option<&Pharmacy>) {
    let (mut sold, unsold) = unsold::set_aside(prices.lines);
    sold.sort_by_key(|line| line.price.phase);
    let table =
        grid::Grid::new(&sold, &unsold.lines).and_then(|grid| table::lay_out(&grid, usual, doc));
    // A lone price needs no headings.
    match table {
        Some(table) if sold.len() > 1 => doc.lines.extend(table.lines),
        _ => add_list(doc, &sold, usual),
    }
    for note in unsold.notes.iter().chain(&prices.notes) {
        match note {
            PriceNote::Caution(text) => doc.warning(text),
            PriceNote::Remark(_) | PriceNote::General(_) => doc.paragraph(note.text(), DIM),
        }
    }
}

/// One price a line, for prices that a table cannot hold.
fn add_list(doc: &mut Doc, lines: &[PriceLine], usual: Option<&Pharmacy>) {
    let name_width = widest(lines.iter().map(|line| line.pharmacy.name())) + NAME_GAP;
    let amount_width = widest(lines.iter().map(|line| &line.amount)) + GAP;
    let conditions_width = widest(lines.iter().map(|line| &line.conditions)) + GAP;
    let columns_fit = name_width + amount_width <= doc.width + GAP;
    let conditions_fit = name_width + amount_width + conditions_width <= doc.width;
    for alike in lines.chunk_by(|a, b| a.conditions == b.conditions && a.pharmacy != b.pharmacy) {
        for line in alike {
            let style = style_of(line, usual);
            if !columns_fit {
                doc.paragraph(&format!("{}  {}", line.pharmacy.name(), line.amount), style);
                continue;
            }
            let mut row = Row::default()
                .cell(line.pharmacy.name(), name_width, style)
                .right(&line.amount, amount_width, style);
            if conditions_fit {
                let conditions = format!(" {}", line.conditions);
                row = row.flush(&conditions, conditions.width(), DIM);
            }
            doc.lines.push(row.line());
        }
        // A condition that several prices share is said once, under them.
        let conditions = &alike[0].conditions;
        if !conditions_fit && !conditions.is_empty() {
            let lead = if alike.len() > 1 { "these: " } else { "" };
            doc.hanging(Span::raw("  "), &format!("{lead}{conditions}"), DIM);
        }
    }
}

fn style_of(line: &PriceLine, usual: Option<&Pharmacy>) -> Style {
    if !line.is_available {
        DIM
    } else if Some(line.pharmacy) == usual {
        BOLD
    } else {
        PLAIN
    }
}
