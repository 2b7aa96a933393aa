//! What a formulary lists in place of a drug.

use std::io;

use rust_decimal::Decimal;

use super::sheet::{Cell, NO_WIDTH, Object, Sheet, cells};
use super::text::Page;
use super::{CatalogView, listings};
use crate::answer::{AcquisitionCosts, Alternative, Folded, Kinship, Question, fold};
use crate::drug::{Label, PriceUnit, Product, UnitPrice};
use crate::model::text::count;
use crate::model::{FormularyId, ListingId, dollars};

/// Said once wherever alternatives are shown.
pub const CAVEAT: &str =
    "Alternatives are for the prescriber to consider; doses are not equivalent.";

const NADAC_COLUMNS: [&str; 3] = ["nadac_per_unit", "nadac_unit", "nadac_date"];
const INDENT: usize = 2;
/// NADAC prices many tablets at fractions of a cent.
const CENTS_PLACES: u32 = 2;
const SMALL_PRICE_PLACES: u32 = 3;

fn columns() -> Vec<(&'static str, u8)> {
    let mut more = vec![("relation", NO_WIDTH)];
    more.extend(listings::PRODUCT_COLUMNS);
    more.extend(listings::LAST_COLUMNS);
    listings::columns(&more)
}

fn row(view: CatalogView, alternative: &Alternative) -> Vec<Cell> {
    let mut row = listings::row(view, alternative.listing);
    row.push(alternative.kinship.code().into());
    row.extend(listings::product_cells(view, alternative.listing));
    row.extend(listings::last_cells(view, alternative.listing));
    row
}

/// A listing with its `relation`, for nesting in JSON.
pub fn object(view: CatalogView, alternative: &Alternative) -> Object {
    let names = columns().into_iter().map(|(name, _)| name);
    Object(names.zip(row(view, alternative)).collect())
}

/// What `alternatives` prints as JSON or CSV.
pub fn sheet<'a>(view: CatalogView<'a>, alternatives: &'a [Alternative]) -> Sheet<'a> {
    let costs = AcquisitionCosts::new(view.catalog);
    let rows = alternatives.iter().map(move |alternative| {
        let price = costs.of(view.catalog[alternative.listing].drug);
        let mut row = row(view, alternative);
        row.extend(cells![
            price.map(|it| it.dollars),
            price.map(|it| unit_word(it.unit)),
            price.map(|it| it.date.to_string()),
        ]);
        row
    });
    let mut columns = columns();
    columns.extend(NADAC_COLUMNS.map(|name| (name, NO_WIDTH)));
    Sheet::new("Alternatives", &columns, rows)
}

fn unit_word(unit: PriceUnit) -> &'static str {
    match unit {
        PriceUnit::Each => "each",
        PriceUnit::Milliliter => "mL",
        PriceUnit::Gram => "g",
    }
}

/// `Same class: statin`.
pub fn heading(kinship: Kinship, asked: Option<&Product>) -> String {
    match asked.and_then(Product::class_name) {
        Some(class) if kinship == Kinship::SameClass => format!("{}: {class}", kinship.heading()),
        _ => kinship.heading().to_owned(),
    }
}

/// Writes the alternatives on one formulary after another, and then what must be said once.
pub struct Writer<'a> {
    view: CatalogView<'a>,
    costs: AcquisitionCosts<'a>,
    /// The most lines of one kinship, where the whole would be too long.
    most_lines: Option<usize>,
    has_written: bool,
    nadac_date: Option<jiff::civil::Date>,
    /// What is to be said of costs at the end, and what the page has said already.
    cost_notes: Vec<String>,
    said: Vec<String>,
}

impl<'a> Writer<'a> {
    pub fn new(view: CatalogView<'a>, most_lines: Option<usize>) -> Writer<'a> {
        Writer {
            view,
            costs: AcquisitionCosts::new(view.catalog),
            most_lines,
            has_written: false,
            nadac_date: None,
            cost_notes: Vec::new(),
            said: Vec::new(),
        }
    }

    /// Keeps a note on costs for the end of the page.
    pub fn say_once(&mut self, note: &str) {
        if !self.cost_notes.iter().any(|it| it == note) {
            self.cost_notes.push(note.to_owned());
        }
    }

    pub fn take_as_said(&mut self, note: String) {
        self.said.push(note);
    }

    /// Says whether there were any.
    pub fn write(
        &mut self,
        page: &mut Page,
        question: &Question,
        asked: Option<&Product>,
        formulary: FormularyId,
    ) -> io::Result<bool> {
        let view = self.view;
        let alternatives = question.alternatives(formulary, &|id| view.copay(id));
        let lines = fold(view.catalog, &alternatives);
        for group in lines.chunk_by(|a, b| a.kinship == b.kinship) {
            page.line(&format!("  {}", heading(group[0].kinship, asked)))?;
            let shown = &group[..group.len().min(self.most_lines.unwrap_or(usize::MAX))];
            let rows: Vec<Vec<String>> = shown.iter().map(|line| self.cells(line)).collect();
            for note in view.cost_notes(shown.iter().map(|line| line.listings[0])) {
                self.say_once(&note);
            }
            let labels: Vec<Label> = shown.iter().map(|line| line.label.clone()).collect();
            page.table(2 * INDENT, &without_empty_columns(rows), Some(&labels))?;
            if shown.len() < group.len() {
                page.line(&format!(
                    "    and {} more; `formulary alternatives` lists all",
                    group.len() - shown.len()
                ))?;
            }
        }
        let absent = question.stated_but_absent(formulary);
        if !absent.is_empty() {
            page.hanging("  Named by the payer, but not listed: ", &absent.join("; "))?;
        }
        self.has_written |= !lines.is_empty();
        Ok(!lines.is_empty())
    }

    fn cells(&mut self, line: &Folded) -> Vec<String> {
        let view = self.view;
        let first = line.listings[0];
        let terms = view.catalog.terms_of(first);
        vec![
            line.label.to_string(),
            view.tier_words(first),
            terms.marks(),
            view.quote(first)
                .map(|it| it.brief_with_provisos())
                .unwrap_or_default(),
            view.flag(first).unwrap_or_default().to_owned(),
            self.pharmacy_pays(&line.listings).unwrap_or_default(),
        ]
    }

    /// `NADAC $0.03 to $0.07 each`.
    fn pharmacy_pays(&mut self, listings: &[ListingId]) -> Option<String> {
        let of = |id: &ListingId| self.costs.of(self.view.catalog[*id].drug);
        let prices: Vec<UnitPrice> = listings.iter().filter_map(of).collect();
        let first = *prices.first()?;
        let alike = || {
            prices
                .iter()
                .filter(|it| it.unit == first.unit)
                .map(|it| it.dollars)
        };
        let least = unit_dollars(alike().min()?);
        let most = unit_dollars(alike().max()?);
        self.nadac_date = Some(first.date);
        let range = if least == most {
            least
        } else {
            format!("{least} to {most}")
        };
        Some(match first.unit {
            PriceUnit::Each => format!("NADAC {range} each"),
            unit => format!("NADAC {range} a {}", unit_word(unit)),
        })
    }

    pub fn finish(self, page: &mut Page) -> io::Result<()> {
        for note in self.cost_notes.iter().filter(|it| !self.said.contains(it)) {
            page.line(note)?;
        }
        if self.has_written {
            page.line(CAVEAT)?;
        }
        if let Some(date) = self.nadac_date {
            page.line(&format!("NADAC is what a pharmacy paid for one unit as of {date}, and is not the patient's price."))?;
        }
        Ok(())
    }
}

fn unit_dollars(amount: Decimal) -> String {
    let in_cents = amount.round_dp(CENTS_PLACES);
    if in_cents.is_zero() {
        dollars(amount.round_dp(SMALL_PRICE_PLACES))
    } else {
        dollars(in_cents)
    }
}

fn without_empty_columns(mut rows: Vec<Vec<String>>) -> Vec<Vec<String>> {
    let columns = rows.first().map_or(0, Vec::len);
    for column in (0..columns).rev() {
        if rows.iter().all(|row| row[column].is_empty()) {
            for row in &mut rows {
                row.remove(column);
            }
        }
    }
    rows
}

/// A Part D month has hundreds of formularies, which nobody would read through.
const MOST_FORMULARIES: usize = 8;

/// What `alternatives` prints as text.
pub fn write_text(
    page: &mut Page,
    view: CatalogView,
    question: &Question,
    asked: Option<&Product>,
) -> io::Result<()> {
    let formularies = view.scope.formularies(view.catalog);
    let mut writer = Writer::new(view, None);
    for &formulary in formularies.iter().take(MOST_FORMULARIES) {
        let reply = question.answer(formulary);
        let name = &view.catalog[formulary].name;
        let no_data = view.scope.no_data(view.catalog, formulary);
        match reply.listing.filter(|_| reply.verdict.is_covered()) {
            Some(id) => {
                let terms = view.catalog.terms_of(id);
                let label = view.catalog.label_of(id);
                let line = format!(
                    "{name}: {}, as {label} · {} {}",
                    reply.verdict.words(),
                    view.tier_words(id),
                    terms.marks()
                );
                page.line(&line)?;
            }
            None if asked.is_some() => page.line(&format!("{name}: {}", reply.verdict.words()))?,
            None => page.line(name)?,
        }
        if let Some(reason) = no_data {
            page.line(&format!("  {}.", reason.words()))?;
        }
        if !writer.write(page, question, asked, formulary)? && no_data.is_none() {
            page.line("  No alternative is listed.")?;
        }
        page.line("")?;
    }
    if formularies.len() > MOST_FORMULARIES {
        let more = count(formularies.len() - MOST_FORMULARIES, "more formulary");
        page.line(&format!(
            "{more} not shown; choose with --formulary or --plan, or use --format json."
        ))?;
    }
    writer.finish(page)
}
