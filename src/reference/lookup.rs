//! Answers from the installed store.

use std::path::{Path, PathBuf};

use super::price::Price;
use super::store::{Store, Unusable};
use super::table::{NDC_DIGITS, PRODUCT_CODE_DIGITS, Table, agreed};
use crate::drug::{Dataset, Official, Release, UnitPrice, without_salt};

/// What the user installed. A store that cannot be used knows nothing, and says why.
#[derive(Debug)]
pub struct Reference {
    path: PathBuf,
    store: Result<Store, Unusable>,
}

impl Reference {
    /// `None` when nothing is installed.
    pub fn open(path: &Path) -> Option<Reference> {
        match Store::open(path) {
            Err(Unusable::Absent) => None,
            store => Some(Reference {
                path: path.to_owned(),
                store,
            }),
        }
    }

    /// Reads through the store, so that `trouble` knows of any damage.
    pub fn verify(&self) {
        if let Ok(store) = &self.store {
            store.verify();
        }
    }

    fn values(&self, table: Table, key: &str) -> Vec<&str> {
        match &self.store {
            Ok(store) => store.values(table, key),
            Err(_) => Vec::new(),
        }
    }

    fn value(&self, table: Table, key: &str) -> Option<&str> {
        agreed(self.values(table, key))
    }

    /// What is known of this package, or else of the product's other packages.
    fn values_of_ndc(&self, table: Table, ndc: &str) -> Vec<&str> {
        let values = self.values(table, ndc);
        match (&self.store, product_code(ndc)) {
            (Ok(store), Some(code)) if values.is_empty() => store.values_by_prefix(table, code),
            _ => values,
        }
    }

    fn dated(&self, price: Price) -> Option<UnitPrice> {
        let mut releases = self.releases().iter();
        let nadac = releases.find(|release| release.dataset == Dataset::Nadac)?;
        Some(UnitPrice {
            dollars: price.dollars,
            unit: price.unit,
            date: nadac.released?,
        })
    }
}

impl Official for Reference {
    fn name_of(&self, rxcui: u32) -> Option<&str> {
        self.value(Table::NameByRxcui, &rxcui.to_string())
    }

    fn rxcui_of(&self, ndc: &str) -> Option<u32> {
        agreed(self.values_of_ndc(Table::RxcuiByNdc, ndc))?
            .parse()
            .ok()
    }

    fn name_of_ndc(&self, ndc: &str) -> Option<String> {
        self.rxcui_of(ndc)
            .and_then(|rxcui| self.name_of(rxcui))
            .or_else(|| self.value(Table::LabelByProductCode, product_code(ndc)?))
            .or_else(|| agreed(self.values_of_ndc(Table::DescriptionByNdc, ndc)))
            .map(str::to_owned)
    }

    fn products_of_brand(&self, key: &str) -> Vec<&str> {
        let rxcuis = self.values(Table::RxcuiByBrand, key).into_iter();
        rxcuis
            .filter_map(|rxcui| self.value(Table::NameByRxcui, rxcui))
            .collect()
    }

    fn class_of(&self, ingredient: &str) -> Option<&str> {
        self.value(Table::ClassBySubstance, ingredient)
            .or_else(|| self.value(Table::ClassBySubstance, without_salt(ingredient)))
    }

    fn price_of_rxcui(&self, rxcui: u32) -> Option<UnitPrice> {
        let price = self.value(Table::PriceByRxcui, &rxcui.to_string())?;
        self.dated(Price::decode(price)?)
    }

    fn price_of_ndc(&self, ndc: &str) -> Option<UnitPrice> {
        let prices = self.values_of_ndc(Table::PriceByNdc, ndc).into_iter();
        self.dated(Price::median(prices.filter_map(Price::decode).collect())?)
    }

    fn priced(&self) -> Box<dyn Iterator<Item = (&str, UnitPrice)> + '_> {
        let store = self.store.iter();
        let rows = store.flat_map(|store| store.rows(Table::PriceByDescription));
        Box::new(rows.filter_map(|(description, price)| {
            Some((description, self.dated(Price::decode(price)?)?))
        }))
    }

    fn releases(&self) -> &[Release] {
        self.store.as_ref().map_or(&[], Store::releases)
    }

    fn trouble(&self) -> Option<String> {
        let cause = match &self.store {
            Ok(store) if store.met_damage() => {
                "is damaged in part, so some names may be missing; run `formulary reference install`".into()
            }
            Ok(_) | Err(Unusable::Absent) => return None,
            Err(Unusable::Damaged) => {
                "is damaged and is not used; run `formulary reference install`".into()
            }
            Err(Unusable::Newer) => {
                "is from a later version of the program and is not used; upgrade, or run `formulary reference remove`".into()
            }
            Err(Unusable::Unreadable(error)) => format!("cannot be read and is not used: {error}"),
        };
        Some(format!(
            "The reference data in {} {cause}.",
            self.path.display()
        ))
    }
}

fn product_code(ndc: &str) -> Option<&str> {
    ndc.get(..PRODUCT_CODE_DIGITS)
        .filter(|_| ndc.len() == NDC_DIGITS)
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;
    use crate::load::source::{Input, Progress};
    use crate::reference::Installer;

    macro_rules! fixture {
        ($name:literal) => {
            Input::BuiltIn(&[(
                $name,
                include_bytes!(concat!("../../tests/fixtures/reference/", $name)),
            )])
        };
    }

    /// One install a file, so that what is tested has been through the joining of installs.
    fn installed() -> Reference {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("store");
        for input in [
            fixture!("nadac.csv"),
            fixture!("RXNSAT.RRF"),
            fixture!("product.txt"),
            fixture!("RXNCONSO.RRF"),
        ] {
            let installer = Installer::new(&path).unwrap();
            installer
                .install(&[input], date(2026, 6, 1), &Progress::default())
                .unwrap();
        }
        Reference::open(&path).unwrap()
    }

    #[test]
    fn a_package_finds_its_product_unless_its_fellows_disagree() {
        let reference = installed();
        assert_eq!(reference.rxcui_of("11111000101"), Some(314076));
        assert_eq!(reference.rxcui_of("11111000199"), Some(314076));
        assert_eq!(reference.rxcui_of("22222000202"), Some(1364447));
        for unknown in ["22222000299", "11111000201", "111110001", "", "ééééé1"] {
            assert_eq!(reference.rxcui_of(unknown), None, "{unknown}");
        }
    }

    #[test]
    fn a_package_is_named_by_rxnorm_then_the_fda_then_nadac() {
        let reference = installed();
        for (ndc, name) in [
            ("11111000101", "lisinopril 10 MG Oral Tablet"),
            (
                "03333000301",
                "metoprolol succinate 25 mg oral tablet, extended release [Toprol XL]",
            ),
            (
                "44444000401",
                "ethinyl estradiol 0.02 mg / norethindrone 1 mg oral tablet",
            ),
            ("55555000501", "AMOXICILLIN 250 MG/5 ML SUSP"),
        ] {
            assert_eq!(reference.name_of_ndc(ndc).as_deref(), Some(name));
        }
    }

    #[test]
    fn brands_and_classes_are_found_by_their_keys() {
        let reference = installed();
        assert_eq!(
            reference.products_of_brand("eliquis"),
            ["apixaban 5 MG Oral Tablet [Eliquis]"]
        );
        assert_eq!(reference.products_of_brand("examplefe1.530").len(), 1);
        assert!(reference.products_of_brand("eliq").is_empty());
        for name in ["metoprolol", "metoprolol succinate", "metoprolol tartrate"] {
            assert_eq!(reference.class_of(name), Some("beta-Adrenergic Blocker"));
        }
        assert_eq!(
            reference.class_of("potassium chloride"),
            Some("Salt, Potassium")
        );
        assert_eq!(reference.class_of("potassium nitrate"), None);
        assert_eq!(reference.class_of("norethindrone"), None);
    }

    #[test]
    fn a_price_is_the_median_of_the_latest_week() {
        let reference = installed();
        let words = |price: UnitPrice| {
            format!(
                "{} {:?} {}",
                price.dollars.normalize(),
                price.unit,
                price.date
            )
        };
        assert_eq!(
            words(reference.price_of_rxcui(314076).unwrap()),
            "0.03 Each 2026-05-06"
        );
        assert_eq!(
            words(reference.price_of_ndc("11111000101").unwrap()),
            "0.02 Each 2026-05-06"
        );
        assert_eq!(reference.price_of_rxcui(1364447), None);
        let priced = reference
            .priced()
            .map(|(name, price)| format!("{name}: {}", words(price)));
        assert_eq!(
            priced.collect::<Vec<_>>(),
            [
                "AMOXICILLIN 250 MG/5 ML SUSP: 0.05 Milliliter 2026-05-06",
                "LISINOPRIL 10 MG TABLET: 0.03 Each 2026-05-06"
            ]
        );
    }
}
