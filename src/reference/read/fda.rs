//! The FDA's NDC directory: a label for each product, and a class for each substance.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fs::File;
use std::mem::take;

use anyhow::Result;
use jiff::civil::Date;

use super::Use;
use super::rows::{Fate, Header, Tally};
use crate::drug::{Dataset, without_salt};
use crate::load::source::{Decoder, Place, each_line};
use crate::model::text::line;
use crate::model::{FileId, ndc_candidates};
use crate::reference::table::{Contents, PRODUCT_CODE_DIGITS, Row, Table, agreed};

/// What a zip says of a member whose date was not recorded.
const UNDATED_ZIP_YEAR: u16 = 1980;

#[derive(Default)]
pub struct Directory {
    labels: BTreeMap<String, String>,
    /// For each substance, how many of its products have each class.
    classes: BTreeMap<String, BTreeMap<String, usize>>,
    released: Option<Date>,
}

struct Columns {
    code: usize,
    brand: usize,
    brand_suffix: usize,
    generic_name: usize,
    form: usize,
    route: usize,
    substances: usize,
    strengths: usize,
    units: usize,
    classes: usize,
}

struct Product<'a> {
    code: &'a str,
    brand: &'a str,
    brand_suffix: &'a str,
    generic_name: &'a str,
    form: &'a str,
    route: &'a str,
    substances: &'a str,
    strengths: &'a str,
    units: &'a str,
    classes: &'a str,
}

impl Directory {
    /// `None` for a file that is not the directory's.
    pub fn read(
        &mut self,
        first_line: &str,
        text: &mut Decoder,
        place: &Place,
    ) -> Result<Option<Use>> {
        let header = Header::new(first_line, '\t');
        if header.find("PRODUCTNDC").is_none() {
            return Ok(None);
        }
        if header.find("NDCPACKAGECODE").is_some() {
            return Ok(Some(Use::Companion(
                "the FDA's list of packages, which names no drug and is not needed",
            )));
        }
        let columns = Columns::new(&header)?;
        let mut tally = Tally::default();
        each_line(text, FileId::default(), |row, origin| {
            if row.trim() != first_line {
                let product = columns.product(row);
                let added = product.and_then(|product| self.add(&product));
                tally.add(origin.line.into(), added.unwrap_or(Fate::Unreadable));
            }
        })?;
        self.released = self.released.max(date_in_zip(place));
        Ok(Some(Use::Table(Dataset::FdaDirectory, tally)))
    }

    fn add(&mut self, product: &Product) -> Option<Fate> {
        let mut code = ndc_candidates(&format!("{}-00", product.code)).pop()?;
        code.truncate(PRODUCT_CODE_DIGITS);
        if product.substances.is_empty() && product.generic_name.is_empty() {
            return Some(Fate::NotNeeded);
        }
        self.labels.entry(code).or_insert_with(|| product.label());
        // A combination's classes are not tied to its substances.
        if !product.substances.is_empty() && !product.substances.contains(';') {
            let substance = line(&product.substances.to_lowercase());
            for class in product.established_classes() {
                let classes = self.classes.entry(substance.clone()).or_default();
                *classes.entry(line(class)).or_default() += 1;
            }
        }
        Some(Fate::Used)
    }

    /// Returns the release date.
    pub fn finish(&mut self, contents: &mut Contents) -> Option<Date> {
        contents.set(
            Table::LabelByProductCode,
            take(&mut self.labels).into_iter().collect(),
        );
        contents.set(Table::ClassBySubstance, self.class_rows());
        self.released
    }

    /// Each substance's commonest class. A name with no salt gets the class that its salts share.
    fn class_rows(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        let mut classes_of_base: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for (substance, classes) in &self.classes {
            let commonest = classes
                .iter()
                .min_by_key(|(_, products)| Reverse(**products));
            if let Some((class, _)) = commonest {
                rows.push((substance.clone(), class.clone()));
                classes_of_base
                    .entry(without_salt(substance))
                    .or_default()
                    .push(class);
            }
        }
        for (base, classes) in classes_of_base {
            if !self.classes.contains_key(base)
                && let Some(class) = agreed(classes)
            {
                rows.push((base.to_owned(), class.to_owned()));
            }
        }
        rows
    }
}

impl Columns {
    fn new(header: &Header) -> Result<Columns> {
        Ok(Columns {
            code: header.require("PRODUCTNDC")?,
            brand: header.require("PROPRIETARYNAME")?,
            brand_suffix: header.require("PROPRIETARYNAMESUFFIX")?,
            generic_name: header.require("NONPROPRIETARYNAME")?,
            form: header.require("DOSAGEFORMNAME")?,
            route: header.require("ROUTENAME")?,
            substances: header.require("SUBSTANCENAME")?,
            strengths: header.require("ACTIVE_NUMERATOR_STRENGTH")?,
            units: header.require("ACTIVE_INGRED_UNIT")?,
            classes: header.require("PHARM_CLASSES")?,
        })
    }

    fn product<'a>(&self, row: &'a str) -> Option<Product<'a>> {
        let fields: Vec<&str> = row.split('\t').collect();
        // A spreadsheet puts quotes around a field that holds a comma.
        let field = |column: usize| fields.get(column).map(|it| it.trim().trim_matches('"'));
        Some(Product {
            code: field(self.code)?,
            brand: field(self.brand)?,
            brand_suffix: field(self.brand_suffix)?,
            generic_name: field(self.generic_name)?,
            form: field(self.form)?,
            route: field(self.route)?,
            substances: field(self.substances)?,
            strengths: field(self.strengths)?,
            units: field(self.units)?,
            classes: field(self.classes)?,
        })
    }
}

impl Product<'_> {
    /// In RxNorm's order: ingredients with their strengths, route, form, and brand in brackets.
    fn label(&self) -> String {
        let route = self.route.replace(';', ",");
        let mut label = format!("{} {route} {}", self.ingredients(), self.form).to_lowercase();
        if self.has_brand() {
            let brand = format!("{} {}", self.brand, self.brand_suffix);
            label.push_str(&format!(" [{}]", brand.trim()));
        }
        line(&label)
    }

    fn ingredients(&self) -> String {
        if self.substances.is_empty() {
            return self.generic_name.to_owned();
        }
        let [substances, amounts, units] = [self.substances, self.strengths, self.units]
            .map(|list| list.split(';').map(str::trim).collect::<Vec<_>>());
        if amounts.len() != substances.len() || units.len() != substances.len() {
            return substances.join(" / ");
        }
        let mut ingredients = Vec::new();
        for (at, substance) in substances.iter().enumerate() {
            ingredients.push(format!("{substance} {}", strength(amounts[at], units[at])));
        }
        ingredients.join(" / ")
    }

    /// A generic repeats an ingredient's name where the brand would be.
    fn has_brand(&self) -> bool {
        let words = |text: &str| -> Vec<String> {
            let words = text.split(|letter: char| !letter.is_alphanumeric());
            words
                .filter(|word| !word.is_empty())
                .map(str::to_lowercase)
                .collect()
        };
        words(self.brand).first().is_some_and(|first| {
            !words(self.generic_name).contains(first) && !words(self.substances).contains(first)
        })
    }

    /// A class's name may hold commas, so the list is split after each closing bracket.
    fn established_classes(&self) -> impl Iterator<Item = &str> {
        let classes = self.classes.split(']');
        classes.filter_map(|class| Some(class.strip_suffix("[EPC")?.trim_matches([',', ' '])))
    }
}

/// The directory writes `.5` and `ug/1` for 0.5 mcg.
fn strength(amount: &str, unit: &str) -> String {
    let zero = if amount.starts_with('.') { "0" } else { "" };
    let unit = unit.strip_suffix("/1").unwrap_or(unit);
    let unit = unit
        .replace("ug", "mcg")
        .replace("[iU]", "units")
        .replace("[USP'U]", "units");
    format!("{zero}{amount} {unit}")
}

/// The table states no date, but the FDA's zip records the day on which it was written.
fn date_in_zip(place: &Place) -> Option<Date> {
    let (_, member) = place.label.rsplit_once('!')?;
    let mut zip = zip::ZipArchive::new(File::open(place.path()?).ok()?).ok()?;
    let written = zip.by_name(member).ok()?.last_modified()?;
    if written.year() == UNDATED_ZIP_YEAR {
        return None;
    }
    Date::new(
        written.year() as i16,
        written.month() as i8,
        written.day() as i8,
    )
    .ok()
}
