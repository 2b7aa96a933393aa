//! A plan's prices: one table a phase, with tiers down and pharmacy types across.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::text::some_of;
use crate::model::{
    Answer, AppliedCost, Caution, INSULIN_RULE, Pharmacy, Phase, Plan, PricedAs, Quote, Tier,
};
use crate::tui::theme::{BOLD, DIM, PLAIN};
use crate::tui::widgets::{Doc, GAP, Row, TIER_DOT_WIDTH, widest};

const COLUMN_GAP: usize = 3;
/// The tiers' names take at most one part in this many of a table's width.
const TIER_SHARE: usize = 3;
const HEADING_LINES: usize = 2;
const MOST_PHARMACIES_NAMED: usize = 4;
const NO_INSULIN_TABLE: &str =
    "Insulin has its own price, of at most $35 a month, which this data lacks for this plan.";

pub fn describe(doc: &mut Doc, plan: &Plan) {
    let phases: BTreeSet<Option<Phase>> = plan.costs.iter().map(|cost| cost.price.phase).collect();
    let mut tables: Vec<Table> = phases
        .into_iter()
        .map(|it| Table::of_phase(plan, it))
        .collect();
    let insulin = Table::of_insulin(plan);
    let insulin_note = match insulin {
        Some(_) => INSULIN_RULE,
        None => NO_INSULIN_TABLE,
    };
    // Insulin's prices stand next to those of initial coverage, which they replace.
    if let Some(insulin) = insulin {
        tables.insert(tables.len().min(1), insulin);
    }
    for table in &tables {
        describe_table(doc, table);
    }
    if tables.is_empty() {
        doc.heading("Costs");
        if plan.is_suppressed() {
            doc.paragraph(Caution::Suppressed.words(), DIM);
        } else {
            doc.paragraph("The plan states no prices.", DIM);
        }
        return;
    }
    let costs = tables
        .iter()
        .flat_map(|it| &it.rows)
        .flat_map(|it| &it.costs);
    let cautions: BTreeSet<Caution> = costs.flat_map(AppliedCost::cautions).collect();
    for caution in cautions {
        doc.warning(caution.words());
    }
    if plan.part_d.is_some() {
        doc.paragraph(insulin_note, DIM);
    }
    if let Some(note) = plan.subsidy_note() {
        doc.paragraph(note, DIM);
    }
}

fn describe_table(doc: &mut Doc, table: &Table) {
    doc.heading(&table.title);
    let mut offered = Vec::new();
    let mut not_offered = Vec::new();
    for pharmacy in table.pharmacies() {
        let mut costs = table.rows.iter().flat_map(|row| row.at(pharmacy));
        if costs.any(|cost| !cost.price.not_offered) {
            offered.push(pharmacy);
        } else {
            not_offered.push(pharmacy.name());
        }
    }
    let columns: Vec<Column> = offered.iter().map(|it| table.column(it)).collect();
    let tiers: Vec<&Tier> = table.rows.iter().map(|row| &row.tier).collect();
    add_tables(doc, &tiers, &columns);
    for row in &table.rows {
        let conditions = row.conditions(table.plan, &offered);
        if !conditions.is_empty() {
            doc.paragraph(
                &format!("{}: {}", row.tier.name(), conditions.join("; ")),
                DIM,
            );
        }
    }
    if !not_offered.is_empty() {
        doc.paragraph(&format!("Not offered: {}", not_offered.join("; ")), DIM);
    }
}

/// A plan's prices in one phase of its benefit, or for insulin.
struct Table<'a> {
    plan: &'a Plan,
    title: String,
    rows: Vec<TierCosts<'a>>,
}

struct TierCosts<'a> {
    tier: Tier,
    costs: Vec<AppliedCost<'a>>,
}

impl<'a> Table<'a> {
    fn of_phase(plan: &'a Plan, phase: Option<Phase>) -> Table<'a> {
        let mut rows = Vec::new();
        for tier in plan.tiers() {
            let mut costs = AppliedCost::all(plan, Some(tier), PricedAs::Tier);
            costs.retain(|cost| cost.price.phase == phase);
            rows.push(TierCosts {
                tier: tier.clone(),
                costs,
            });
        }
        let title = match phase {
            Some(phase) => format!("Costs: {}", phase.words()),
            None => "Costs".to_owned(),
        };
        Table { plan, title, rows }
    }

    fn of_insulin(plan: &'a Plan) -> Option<Table<'a>> {
        let mut rows = Vec::new();
        for same in plan
            .part_d
            .as_ref()?
            .insulin
            .chunk_by(|a, b| a.tier == b.tier)
        {
            let costs = same
                .iter()
                .map(|it| AppliedCost::new(plan, &it.pharmacy, &it.price));
            rows.push(TierCosts {
                tier: same[0]
                    .tier
                    .clone()
                    .unwrap_or_else(|| Tier::new("any-tier", None)),
                costs: costs.collect(),
            });
        }
        let title = "Costs: insulin".to_owned();
        (!rows.is_empty()).then_some(Table { plan, title, rows })
    }

    /// The commonest first.
    fn pharmacies(&self) -> Vec<&'a Pharmacy> {
        let costs = self.rows.iter().flat_map(|row| &row.costs);
        let mut pharmacies: Vec<&Pharmacy> = costs.map(|cost| cost.pharmacy).collect();
        pharmacies.sort_unstable();
        pharmacies.dedup_by_key(|pharmacy| pharmacy.key());
        pharmacies
    }

    fn column(&self, pharmacy: &Pharmacy) -> Column {
        let headings = match pharmacy.months().zip(pharmacy.outlet()) {
            Some((months, outlet)) => [months.words(), outlet.words().to_owned()],
            None => [String::new(), pharmacy.name().to_owned()],
        };
        let cells = self
            .rows
            .iter()
            .map(|row| Quote::of(row.at(pharmacy)).brief_with_mark());
        Column {
            headings,
            cells: cells.collect(),
        }
    }
}

impl<'a> TierCosts<'a> {
    fn at(&self, pharmacy: &Pharmacy) -> Vec<AppliedCost<'a>> {
        let costs = self.costs.iter().copied();
        costs
            .filter(|cost| cost.pharmacy.key() == pharmacy.key())
            .collect()
    }

    /// What qualifies the prices, but for the phase, which the heading gives.
    fn conditions(&self, plan: &Plan, pharmacies: &[&Pharmacy]) -> Vec<String> {
        let mut places: BTreeMap<String, Vec<&str>> = BTreeMap::new();
        let mut priced = 0;
        for pharmacy in pharmacies {
            let mut costs = self.at(pharmacy);
            costs.retain(|cost| !cost.price.not_offered);
            priced += usize::from(!costs.is_empty());
            for condition in Quote::of(costs).conditions() {
                places.entry(condition).or_default().push(pharmacy.name());
            }
        }
        let mut conditions = BTreeSet::new();
        for (condition, places) in places {
            if places.len() == priced {
                conditions.insert(condition);
            } else {
                let places = some_of(&places, MOST_PHARMACIES_NAMED, ", ");
                conditions.insert(format!("{condition} ({places})"));
            }
        }
        if plan.is_specialty(&self.tier) == Answer::Yes {
            conditions.insert("specialty tier".to_owned());
        }
        if let Some(is_available) = plan.mail_order_of(&self.tier).known() {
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
    let tier_width = (TIER_DOT_WIDTH + longest_name + GAP).min(doc.width / TIER_SHARE);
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
