//! A plan's prices: one table a phase, with tiers down and pharmacy types across.

use std::collections::BTreeSet;

use crate::model::{Pharmacy, Phase, Plan, Price, Quote, Tier};
use crate::tui::theme::{BOLD, DIM, PLAIN};
use crate::tui::widgets::{Doc, GAP, Row, TIER_DOT_WIDTH, widest};

const COLUMN_GAP: usize = 3;
const HEADING_LINES: usize = 2;

pub fn describe(doc: &mut Doc, plan: &Plan) {
    let phases: BTreeSet<Option<Phase>> = plan.costs.iter().map(|cost| cost.price.phase).collect();
    for phase in phases {
        let tiers = plan.tiers();
        describe_phase(doc, &PhaseCosts { plan, phase, tiers });
    }
    if plan.costs.is_empty() {
        doc.heading("Costs");
        doc.paragraph("The plan states no prices.", DIM);
    }
    let cautions: BTreeSet<&str> = plan
        .costs
        .iter()
        .filter_map(|cost| cost.price.caution())
        .collect();
    for caution in cautions {
        doc.warning(caution);
    }
    for note in &plan.cost_notes {
        doc.paragraph(note, DIM);
    }
}

fn describe_phase(doc: &mut Doc, costs: &PhaseCosts) {
    match costs.phase {
        Some(phase) => doc.heading(&format!("Costs: {}", phase.words())),
        None => doc.heading("Costs"),
    }
    let mut offered = Vec::new();
    let mut not_offered = Vec::new();
    for pharmacy in costs.plan.pharmacies() {
        let prices = costs.of_all_tiers(pharmacy);
        if prices.iter().any(|price| !price.not_offered) {
            offered.push(pharmacy);
        } else if !prices.is_empty() {
            not_offered.push(pharmacy.name());
        }
    }
    let columns: Vec<Column> = offered
        .iter()
        .map(|pharmacy| costs.column(pharmacy))
        .collect();
    add_tables(doc, &costs.tiers, &columns);
    for tier in &costs.tiers {
        let conditions = costs.conditions(tier, &offered);
        if !conditions.is_empty() {
            doc.paragraph(&format!("{}: {}", tier.name(), conditions.join("; ")), DIM);
        }
    }
    if !not_offered.is_empty() {
        doc.paragraph(&format!("Not offered: {}", not_offered.join("; ")), DIM);
    }
}

/// A plan's prices in one phase of its benefit.
struct PhaseCosts<'a> {
    plan: &'a Plan,
    phase: Option<Phase>,
    tiers: Vec<&'a Tier>,
}

impl<'a> PhaseCosts<'a> {
    fn of_tier(&self, tier: &Tier, pharmacy: &Pharmacy) -> Vec<&'a Price> {
        self.plan
            .costs_of(tier)
            .into_iter()
            .filter(|cost| cost.pharmacy.key() == pharmacy.key() && cost.price.phase == self.phase)
            .map(|cost| cost.price.as_ref())
            .collect()
    }

    fn of_all_tiers(&self, pharmacy: &Pharmacy) -> Vec<&'a Price> {
        self.tiers
            .iter()
            .flat_map(|tier| self.of_tier(tier, pharmacy))
            .collect()
    }

    fn column(&self, pharmacy: &Pharmacy) -> Column {
        let headings = match pharmacy.months().zip(pharmacy.outlet()) {
            Some((months, outlet)) => [months.words(), outlet.words().to_owned()],
            None => [String::new(), pharmacy.name().to_owned()],
        };
        let mut cells = Vec::new();
        for tier in &self.tiers {
            let prices = self.of_tier(tier, pharmacy);
            if prices.is_empty() {
                cells.push("?".to_owned());
            } else {
                cells.push(Quote::Priced(prices).brief());
            }
        }
        Column { headings, cells }
    }

    /// What qualifies a tier's prices, but for the phase, which the heading gives.
    fn conditions(&self, tier: &Tier, pharmacies: &[&Pharmacy]) -> Vec<String> {
        let mut conditions = BTreeSet::new();
        for pharmacy in pharmacies {
            for price in self.of_tier(tier, pharmacy) {
                conditions.extend(price.conditions_within_phase());
            }
        }
        if let Some(is_available) = self.plan.mail_order_of(tier).known() {
            let words = if is_available {
                "mail order"
            } else {
                "no mail order"
            };
            conditions.insert(words.to_owned());
        }
        conditions.into_iter().collect()
    }
}

/// One pharmacy type's prices, with a cell for each tier.
struct Column {
    headings: [String; HEADING_LINES],
    cells: Vec<String>,
}

impl Column {
    fn width(&self) -> usize {
        widest(self.headings.iter().chain(&self.cells)) + COLUMN_GAP
    }
}

/// The columns that do not fit go on in another table below.
fn add_tables(doc: &mut Doc, tiers: &[&Tier], columns: &[Column]) {
    let longest_name = widest(tiers.iter().map(|tier| tier.name()));
    let tier_width = (TIER_DOT_WIDTH + longest_name + GAP).min(doc.width / 3);
    // The last column's gap may lie outside.
    let room = (doc.width + GAP).saturating_sub(tier_width);
    let mut rest = columns;
    while !rest.is_empty() {
        let (shown, later) = rest.split_at(number_fitting(rest, room).max(1));
        add_table(doc, tiers, tier_width, shown);
        rest = later;
    }
}

fn number_fitting(columns: &[Column], room: usize) -> usize {
    let mut used = 0;
    for (at, column) in columns.iter().enumerate() {
        used += column.width();
        if used > room {
            return at;
        }
    }
    columns.len()
}

fn add_table(doc: &mut Doc, tiers: &[&Tier], tier_width: usize, columns: &[Column]) {
    for line in 0..HEADING_LINES {
        let mut row = Row::default().cell("", tier_width, PLAIN);
        for column in columns {
            row = row.right(&column.headings[line], column.width(), DIM);
        }
        doc.lines.push(row.line());
    }
    for (at, tier) in tiers.iter().enumerate() {
        let mut row = Row::default().tier(Some(tier), tier_width, doc.theme);
        for column in columns {
            row = row.right(&column.cells[at], column.width(), BOLD);
        }
        doc.lines.push(row.line());
    }
    doc.blank_line();
}
