//! How far the built-in drug tables agree with the official data in `FORMULARY_TEST_DATA`.
//! `--nocapture` shows each figure, and every case that disagrees.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use formulary::harness::{DrugReading, Lookup};

use crate::public::data;
use crate::support::Scratch;

/// Entries among the most-dispensed drugs that stand for many salts, and for no one drug.
const GROUPS_OF_SALTS: [&str; 4] = ["Calcium", "Lactate", "Magnesium Salts", "Sodium Salts"];

type Row = BTreeMap<String, String>;

/// The rows of a reference table, with each cell under its column's name.
fn table(name: &str) -> Vec<Row> {
    let file = std::fs::File::open(data(&format!("reference/tables/{name}"))).unwrap();
    let bytes: Box<dyn Read> = if name.ends_with(".gz") {
        Box::new(flate2::read::GzDecoder::new(file))
    } else {
        Box::new(file)
    };
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .quoting(false)
        .from_reader(bytes);
    reader.deserialize().map(Result::unwrap).collect()
}

/// Loads the names as a payer's drug list.
fn list_of<'a>(names: impl Iterator<Item = &'a str>) -> Lookup {
    let mut text = String::from("Drug\tTier\n");
    for name in names.collect::<BTreeSet<_>>() {
        text.push_str(&format!("{name}\t1\n"));
    }
    let scratch = Scratch::new();
    scratch.write("list.tsv", text);
    Lookup::open(&scratch.path("list.tsv")).unwrap()
}

fn by_name(list: &Lookup) -> BTreeMap<&str, DrugReading<'_>> {
    let readings = list.readings().into_iter();
    readings.map(|it| (it.name, it)).collect()
}

fn ingredients<'a>(reading: &DrugReading<'a>) -> BTreeSet<&'a str> {
    reading.ingredients.iter().copied().collect()
}

/// Whether the whole name is a brand of the tables, and not a known brand with more words.
fn is_known_brand(reading: &DrugReading) -> bool {
    let letters = |text: &str| text.to_lowercase().replace([' ', '-'], "");
    reading.brand.map(letters) == Some(letters(reading.name))
}

#[derive(Default)]
struct Tally {
    agreed: usize,
    total: usize,
}

impl Tally {
    fn count(&mut self, agrees: bool, case: String) {
        self.total += 1;
        if agrees {
            self.agreed += 1;
        } else {
            println!("  {case}");
        }
    }

    fn assert_percent(&self, what: &str, floor: f64) {
        let percent = 100.0 * self.agreed as f64 / self.total as f64;
        println!("{what}: {} of {}, {percent:.1}%", self.agreed, self.total);
        assert!(percent >= floor, "{what}: under {floor}%");
    }
}

fn with_a_class(list: &Lookup) -> Tally {
    let mut tally = Tally::default();
    for reading in list.readings() {
        tally.count(reading.class.is_some(), reading.name.to_owned());
    }
    tally
}

#[test]
#[ignore = "needs FORMULARY_TEST_DATA"]
fn the_most_dispensed_drugs_have_a_class() {
    const FLOOR: f64 = 99.0;
    let rows = table("top300.tsv");
    let names = rows.iter().map(|row| row["drug"].as_str());
    let list = list_of(names.filter(|name| !GROUPS_OF_SALTS.contains(name)));
    with_a_class(&list).assert_percent("most-dispensed drugs with a class", FLOOR);
}

#[test]
#[ignore = "needs FORMULARY_TEST_DATA"]
fn the_drugs_of_an_export_have_a_class() {
    const FLOOR: f64 = 95.0;
    let list = Lookup::open(data("fhir-stu2/bulk-export").as_ref()).unwrap();
    with_a_class(&list).assert_percent("exported drugs with a class", FLOOR);
}

#[test]
#[ignore = "needs FORMULARY_TEST_DATA"]
fn brands_have_the_ingredients_that_rxnorm_gives() {
    const FLOOR: f64 = 95.0;
    let rows = table("products.tsv.gz");
    let mut generics_by_brand: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for row in rows.iter().filter(|row| row["tty"] == "SBD") {
        if let Some((generic, brand)) = row["name"].rsplit_once(" [") {
            let brand = brand.trim_end_matches(']');
            generics_by_brand.entry(brand).or_default().push(generic);
        }
    }
    // Two lists, so that no brand is learnt from RxNorm's own names.
    let brand_list = list_of(generics_by_brand.keys().copied());
    let generic_list = list_of(generics_by_brand.values().flatten().copied());
    let (brands, generics) = (by_name(&brand_list), by_name(&generic_list));

    let mut tally = Tally::default();
    for (brand, names) in &generics_by_brand {
        let Some(reading) = brands.get(brand).filter(|it| is_known_brand(it)) else {
            continue;
        };
        let ours = ingredients(reading);
        let mut theirs = names.iter().filter_map(|name| generics.get(name));
        let agrees = theirs.any(|it| ingredients(it) == ours);
        tally.count(agrees, format!("{brand}: {ours:?}, not {}", names[0]));
    }
    println!("RxNorm has {} brands", generics_by_brand.len());
    tally.assert_percent("brands with RxNorm's ingredients", FLOOR);
}

#[test]
#[ignore = "needs FORMULARY_TEST_DATA"]
fn biosimilars_have_their_ingredient_and_suffix() {
    const FLOOR: f64 = 98.0;
    let rows = table("biosimilars.tsv");
    let proper_names: BTreeMap<&str, &str> = rows
        .iter()
        .map(|row| (row["brand"].as_str(), row["proper_name"].as_str()))
        .collect();
    let list = list_of(proper_names.keys().copied());

    let mut tally = Tally::default();
    for (brand, reading) in by_name(&list) {
        let ours = [reading.ingredients, reading.suffixes].concat().join("-");
        let theirs = proper_names[brand];
        tally.count(ours == theirs, format!("{brand}: {ours}, not {theirs}"));
    }
    tally.assert_percent("biosimilars with the Purple Book's name", FLOOR);
}

#[test]
#[ignore = "needs FORMULARY_TEST_DATA"]
fn ingredients_of_one_class_share_an_fda_class() {
    const FLOOR: f64 = 85.0;
    let rows = table("fda-substance-class.tsv");
    let has_both = |row: &&Row| !row["ingredient"].is_empty() && !row["epc"].is_empty();
    let rows: Vec<&Row> = rows.iter().filter(has_both).collect();
    let list = list_of(rows.iter().map(|row| row["ingredient"].as_str()));
    let readings = by_name(&list);

    // For each of our classes, its ingredients with their FDA classes.
    let mut classes: BTreeMap<&str, BTreeMap<&str, BTreeSet<&str>>> = BTreeMap::new();
    for row in rows {
        let Some(reading) = readings.get(row["ingredient"].as_str()) else {
            continue;
        };
        if let (Some(class), [ingredient]) = (&reading.class, &reading.ingredients[..]) {
            let members = classes.entry(class).or_default();
            let fda_classes = members.entry(ingredient).or_default();
            fda_classes.extend(row["epc"].split('|'));
        }
    }
    // These make no claim that their drugs are alike.
    classes.retain(|class, _| !class.starts_with("other "));

    let mut tally = Tally::default();
    for (class, members) in &classes {
        for (place, (a, of_a)) in members.iter().enumerate() {
            for (b, of_b) in members.iter().skip(place + 1) {
                let case = format!("{class}: {a} {of_a:?}, {b} {of_b:?}");
                tally.count(!of_a.is_disjoint(of_b), case);
            }
        }
    }
    tally.assert_percent("pairs in one class that share an FDA class", FLOOR);
}

/// One list has each distinct label that NADAC gives a generic prescription drug, and the other has
/// RxNorm's name for each of their RxCUIs. Neither has codes. Each row has a note of its own, so
/// every pair that `diff` makes shows as a change of notes. A label is paired wrongly if any partner
/// is the name of an RxCUI that NADAC does not give it, and rightly if it has partners and none is such.
#[test]
#[ignore = "needs FORMULARY_TEST_DATA"]
fn diff_pairs_nadac_labels_with_rxnorm_names() {
    const LEAST_PERCENT_RIGHT: f64 = 90.0;
    const MOST_PERCENT_WRONG: f64 = 0.5;
    let products = table("products.tsv.gz");
    let names: BTreeMap<_, _> = products
        .iter()
        .map(|it| (&it["rxcui"], &it["name"]))
        .collect();
    let prices = table("nadac-2026-05-06.tsv.gz");
    let mut expected: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    for row in &prices {
        let is_generic_prescription = row["classification"] == "G" && row["otc"] == "N";
        if let Some(name) = names.get(&row["rxcui"]).filter(|_| is_generic_prescription) {
            expected
                .entry(&row["description"])
                .or_default()
                .insert(name);
        }
    }
    let labels: Vec<&str> = expected.keys().copied().collect();
    let names: BTreeSet<&str> = expected.values().flatten().copied().collect();
    let names = Vec::from_iter(names);
    let scratch = Scratch::new();
    for (side, rows) in [("old", &labels), ("new", &names)] {
        let mut text = String::from("Drug Name\tTier\tNotes\n");
        for (at, name) in rows.iter().enumerate() {
            text.push_str(&format!("{name}\t1\t{side} {at}\n"));
        }
        scratch.write(&format!("{side}.tsv"), text);
    }
    let diff = scratch.json(&["diff", "old.tsv", "new.tsv"]);
    let place = |note: &serde_json::Value| -> usize {
        let (_, number) = note.as_str().unwrap().split_once(' ').unwrap();
        number.parse().unwrap()
    };
    let mut partners: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    for change in crate::support::items(&diff["changes"]) {
        if change["kind"] == "notes" {
            let own = partners.entry(labels[place(&change["old"])]).or_default();
            own.insert(names[place(&change["new"])]);
        }
    }
    let mut right = Tally::default();
    let mut wrong = 0;
    for (label, names) in &expected {
        let found = partners.remove(label).unwrap_or_default();
        let is_wrong = !found.is_subset(names);
        wrong += usize::from(is_wrong);
        let case = format!("{label}: paired with {found:?}, and is {names:?}");
        right.count(!found.is_empty() && !is_wrong, case);
    }
    let percent_wrong = 100.0 * wrong as f64 / labels.len() as f64;
    println!("paired wrongly: {wrong}, {percent_wrong:.2}%");
    right.assert_percent("paired rightly", LEAST_PERCENT_RIGHT);
    assert!(percent_wrong <= MOST_PERCENT_WRONG);
}
