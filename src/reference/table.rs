//! The tables of the store, and which source fills each.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::drug::{Dataset, Release};

/// The digits of an NDC.
pub const NDC_DIGITS: usize = 11;
/// The digits of its labeler and product code, which all packages of a product share.
pub const PRODUCT_CODE_DIGITS: usize = 9;

/// Each maps a text key to text values. A key may repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Table {
    NameByRxcui,
    RxcuiByBrand,
    RxcuiByNdc,
    LabelByProductCode,
    ClassBySubstance,
    DescriptionByNdc,
    PriceByNdc,
    PriceByDescription,
    /// Joins two sources, so every install makes it anew.
    PriceByRxcui,
}

pub type Row = (String, String);

/// A store's whole content, while it is being made.
#[derive(Default)]
pub struct Contents {
    pub releases: Vec<Release>,
    tables: BTreeMap<Table, Vec<Row>>,
}

impl Contents {
    pub fn set(&mut self, table: Table, mut rows: Vec<Row>) {
        rows.sort_unstable();
        rows.dedup();
        self.tables.insert(table, rows);
    }

    /// Sorted, and with no row twice.
    pub fn rows(&self, table: Table) -> &[Row] {
        self.tables.get(&table).map_or(&[], Vec::as_slice)
    }

    pub fn tables(&self) -> impl Iterator<Item = (Table, &[Row])> {
        self.tables
            .iter()
            .map(|(table, rows)| (*table, rows.as_slice()))
    }

    pub fn has(&self, dataset: Dataset) -> bool {
        self.releases.iter().any(|it| it.dataset == dataset)
    }
}

pub fn tables_of(dataset: Dataset) -> &'static [Table] {
    match dataset {
        Dataset::RxNormNames => &[Table::NameByRxcui, Table::RxcuiByBrand],
        Dataset::RxNormNdcs => &[Table::RxcuiByNdc],
        Dataset::FdaDirectory => &[Table::LabelByProductCode, Table::ClassBySubstance],
        Dataset::Nadac => &[
            Table::DescriptionByNdc,
            Table::PriceByNdc,
            Table::PriceByDescription,
        ],
    }
}

/// The one value that all of these are, if there is one.
pub fn agreed<'a>(values: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let mut values = values.into_iter();
    let first = values.next()?;
    values.all(|value| value == first).then_some(first)
}
