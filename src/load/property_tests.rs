//! Properties of loading, on seeded random input.

mod json;
mod pdf;
mod tables;

use std::io::Write;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::formats::rules;
use super::*;

const STU2: [&str; 3] = [
    include_str!("../../sample-data/current/InsurancePlan.ndjson"),
    include_str!("../../sample-data/current/MedicationKnowledge.ndjson"),
    include_str!("../../sample-data/current/Basic.ndjson"),
];

/// Enough to span several buffers, so that records fall across their edges.
fn records() -> Vec<&'static str> {
    STU2.iter()
        .flat_map(|file| file.lines().take(200))
        .collect()
}

fn open(bytes: &[u8], options: &Options) -> Result<Catalog> {
    let mut file = tempfile::NamedTempFile::new()?;
    file.write_all(bytes)?;
    load(
        &[Input::Path(file.path().into())],
        options,
        &Progress::default(),
    )
    .map(|loaded| loaded.catalog)
}

/// Whatever the bytes, they give listings that know their place, or a refusal.
fn open_or_refuse(bytes: &[u8]) -> Option<Catalog> {
    match open(bytes, &Options::default()) {
        Ok(catalog) => {
            let mut listings = catalog.listing_ids();
            assert!(listings.all(|id| catalog.record_of(id).origin.line > 0));
            Some(catalog)
        }
        Err(error) => {
            assert!(
                error.to_string().starts_with("No formulary data"),
                "{error}"
            );
            None
        }
    }
}

/// Everything but where it stood.
fn content(catalog: &Catalog) -> String {
    let found: Vec<_> = catalog
        .findings()
        .groups()
        .filter(|it| it.rule.name != rules::NOT_UTF_8.name)
        .map(|it| (it.rule.name, it.count()))
        .collect();
    format!("{} {found:?}", data(catalog))
}

fn data(catalog: &Catalog) -> String {
    let listings: Vec<_> = catalog
        .listing_ids()
        .map(|id| {
            (
                catalog[id].drug,
                catalog[id].formulary,
                catalog[id].terms,
                catalog.record_of(id).name(),
            )
        })
        .collect();
    let drugs: Vec<_> = catalog
        .drugs()
        .iter()
        .map(|it| (&it.name, &it.rxcui, &it.alternatives))
        .collect();
    let plans: Vec<_> = catalog
        .plans()
        .iter()
        .map(|it| (&it.id, &it.formularies, &it.costs))
        .collect();
    format!("{listings:?} {drugs:?} {plans:?} {:?}", catalog.all_terms())
}

fn shaped(records: &[&str], shape: usize) -> String {
    let entries = |gap: &str| {
        records
            .iter()
            .map(|it| format!("{{\"resource\":{it}}}"))
            .collect::<Vec<_>>()
            .join(gap)
    };
    match shape {
        0 => records.join("\n"),
        1 => records.concat(),
        2 => format!("[{}]", records.join(",\r\n")),
        3 => format!(
            "{{\"entry\":[{}],\"resourceType\":\"Bundle\"}}",
            entries(",")
        ),
        _ => {
            format!(
                "{{\"resourceType\":\"Bundle\",\"entry\":[{{\"resource\":{{\"entry\":[\n{}]}}}}]}}",
                entries(",\n")
            )
        }
    }
}

fn packed(bytes: Vec<u8>, packing: usize) -> Vec<u8> {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    match packing {
        0 => bytes,
        1 => String::from_utf8_lossy(&bytes)
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        2 => gzip.write_all(&bytes).and_then(|()| gzip.finish()).unwrap(),
        _ => {
            zip.start_file("x", zip::write::SimpleFileOptions::default())
                .unwrap();
            zip.write_all(&bytes).unwrap();
            zip.finish().unwrap().into_inner()
        }
    }
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases: crate::fuzz::cases(cases),
        rng_seed: RngSeed::Fixed(2026),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    }
}

fn small_files() -> Vec<Vec<u8>> {
    let few: Vec<&str> = STU2.iter().flat_map(|file| file.lines().take(2)).collect();
    let xml = "<Bundle xmlns=\"http://hl7.org/fhir\"><entry><resource><InsurancePlan><id value=\"a\"/></InsurancePlan></resource></entry></Bundle>";
    let others: [&[u8]; 7] = [
        xml.as_bytes(),
        include_bytes!("../../sample-data/stu1/bundle.json"),
        include_bytes!("../../sample-data/marketplace/drugs.json"),
        include_bytes!("../../sample-data/marketplace/plans.json"),
        include_bytes!("../../sample-data/part-d/basic-drugs.txt"),
        include_bytes!("../../sample-data/spreadsheets/short-list.csv"),
        include_bytes!("../../sample-data/spreadsheets/harbor-gold.xlsx"),
    ];
    (0..5)
        .map(|shape| shaped(&few, shape).into_bytes())
        .chain(others.map(Vec::from))
        .collect()
}

proptest! {
    #![proptest_config(seeded(20))]
    #[test]
    fn order_shape_packing_and_threads_never_change_the_catalog(
        shuffled in Just(records()).prop_shuffle(), shape in 0..5usize, packing in 0..4usize, threads in 1..5usize,
    ) {
        let expected = open(shaped(&records(), 0).as_bytes(), &Options::default()).unwrap();
        let options = Options { threads: NonZero::new(threads).unwrap(), ..Options::default() };
        let catalog = open(&packed(shaped(&shuffled, shape).into(), packing), &options).unwrap();
        prop_assert!(content(&catalog) == content(&expected), "shape {shape}, packing {packing}");
    }
}

proptest! {
    #![proptest_config(seeded(600))]
    #[test]
    fn damage_never_panics_or_hangs(
        file in 0..12usize, packing in 0..8usize, cut: Option<prop::sample::Index>,
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(b"{}[]\",:\n\\<>|\0\xff-9".to_vec())), 0..6),
    ) {
        let mut bytes = packed(small_files().swap_remove(file), packing.saturating_sub(4));
        for (at, byte) in &edits {
            *at.get_mut(&mut bytes) = *byte;
        }
        bytes.truncate(cut.map_or(bytes.len(), |at| at.index(bytes.len())));
        open_or_refuse(&bytes);
    }
}

/// The sample's plans and drugs, and many copies of a listing. Some of each have a slip.
fn records_with_slips() -> Vec<String> {
    let mut random = fastrand::Rng::with_seed(1);
    let listing = STU2[2].lines().next().unwrap();
    let others = STU2[..2].iter().flat_map(|it| it.lines()).map(String::from);
    let copy = |number| listing.replacen("\"id\":\"", &format!("\"id\":\"{number}-"), 1);
    let mut records = Vec::new();
    for (at, mut text) in others.chain((0..6_000).map(copy)).enumerate() {
        if at % 20 == 19 {
            // Most of a record is addresses, so the edits go near the ends of its values.
            let quotes: Vec<usize> = text.match_indices('"').map(|(at, _)| at).collect();
            let edit = random
                .choice(["x", "9", " ", "é", "#", "\\u0041", "\\\""])
                .unwrap();
            text.insert_str(random.choice(quotes).unwrap() + random.usize(..2), edit);
        }
        // One with no id is named for its place, which differs in a Bundle.
        if serde_json::from_str::<serde_json::Value>(&text).is_ok_and(|it| it["id"].is_string()) {
            records.push(text);
        }
    }
    records
}

/// A line that looks like the one before it takes a shortcut, and a Bundle's entry never does.
#[test]
fn a_listing_that_is_nearly_like_the_last_is_read_as_in_a_bundle() {
    let records = records_with_slips();
    let records: Vec<&str> = records.iter().map(String::as_str).collect();
    let [lines, bundle] =
        [0, 3].map(|shape| open(shaped(&records, shape).as_bytes(), &Options::default()).unwrap());
    assert!(lines.findings().groups().count() > 3);
    assert!(content(&lines) == content(&bundle));
}

#[test]
fn fewer_checks_give_the_same_data_and_gaps() {
    let mut records = records_with_slips();
    let count = records.len();
    for at in [100, count - 2, count - 1] {
        records[at] = records[at].replacen('{', r#"{"implicitRules":"urn:own","#, 1);
    }
    records[count - 3] =
        records[count - 3].replacen(r#""valueBoolean":"#, r#""valueBoolean":7,"x":"#, 1);
    let text = records.join("\n");
    let [all, fewer] = [Checks::All, Checks::GapsOnly].map(|checks| {
        let options = Options {
            checks,
            ..Options::default()
        };
        open(text.as_bytes(), &options).unwrap()
    });
    let gaps = |catalog: &Catalog| {
        let gaps = catalog.findings().gaps();
        Vec::from_iter(gaps.map(|(gap, count, first)| (gap, count, first.origin)))
    };
    assert!(gaps(&all).len() >= 2, "{:?}", gaps(&all));
    assert_eq!(gaps(&fewer), gaps(&all));
    assert!(data(&fewer) == data(&all));
    assert!(fewer.findings().iter().count() < all.findings().iter().count());
}

#[test]
fn a_record_past_the_limit_costs_only_itself() {
    let large = format!(
        "{{\"resourceType\":\"Location\",\"name\":\"{}\"}}",
        "x".repeat(900_000)
    );
    let options = Options {
        limits: Limits {
            record_bytes: 100_000,
            ..Limits::default()
        },
        ..Options::default()
    };
    for shape in 0..5 {
        let catalog = open(
            shaped(
                &[&records()[..300], &[large.as_str()], &records()[300..]].concat(),
                shape,
            )
            .as_bytes(),
            &options,
        )
        .unwrap();
        assert_eq!(
            (catalog.listings().len(), catalog.unreadable()),
            (200, 1),
            "shape {shape}"
        );
        assert!(catalog.gap_sentences()[0].contains("larger than the limit"));
    }
}

#[test]
fn an_archive_that_unpacks_past_the_limit_is_stopped() {
    let options = Options {
        limits: Limits {
            unpacked_floor: 1 << 20,
            unpacked_ratio: 2,
            ..Limits::default()
        },
        ..Options::default()
    };
    for packing in [2, 3] {
        let catalog = open(
            &packed((STU2[0].to_owned() + &" ".repeat(4 << 20)).into(), packing),
            &options,
        )
        .unwrap();
        assert!(catalog.gap_sentences()[0].contains("unpacks to more than the limit"));
    }
}

#[test]
fn a_table_past_the_limit_is_refused_whole() {
    let options = Options {
        limits: Limits {
            table_bytes: 1 << 20,
            ..Limits::default()
        },
        ..Options::default()
    };
    let csv = "Drug,Tier\n".to_owned() + &"warfarin,1\n".repeat(10_000);
    let inherited = format!(
        r#"[{{"notes":"{}","drugs":[{}{{}}]}},{{"notes":"","drugs":[]}}]"#,
        "x ".repeat(50_000),
        r#"{"drugName":"warfarin","tier":1},"#.repeat(50)
    );
    // These two are small until each drug has a row of its own.
    let plans: String = ('a'..='z').map(|it| format!(",Plan {it}x")).collect();
    let two_drugs = format!("warfarin{}\nEliquis{}\n", ",1".repeat(26), ",2".repeat(26));
    let by_plan = format!("Drug{plans}\n{}", two_drugs.repeat(100));
    let crowded = format!(
        "Preferred,Non-preferred\n\"{}\",Eliquis\n",
        "warfarin\n".repeat(4_000)
    );
    for text in [csv, inherited, by_plan, crowded] {
        let refusal = open(text.as_bytes(), &options).err().unwrap().to_string();
        assert!(refusal.contains("limit of 1 MiB of memory"), "{refusal}");
    }
}

#[test]
fn a_record_of_too_many_values_is_refused() {
    let options = Options {
        limits: Limits {
            record_values: 1000,
            ..Limits::default()
        },
        ..Options::default()
    };
    let crowded = format!(
        r#"{{"resourceType":"Location","alias":[{}1]}}"#,
        "1,".repeat(1000)
    );
    for shape in 0..5 {
        let all = [&records()[..300], &[crowded.as_str()], &records()[300..]].concat();
        let catalog = open(shaped(&all, shape).as_bytes(), &options).unwrap();
        assert_eq!((catalog.listings().len(), catalog.unreadable()), (200, 1));
        assert!(catalog.gap_sentences()[0].contains("limit of 1,000 values"));
    }
    let xml = format!(
        r#"<Basic xmlns="http://hl7.org/fhir">{}</Basic>"#,
        "<a/>".repeat(1000)
    );
    let refusal = open(xml.as_bytes(), &options).err().unwrap().to_string();
    assert!(refusal.contains("limit of 1,000 values"), "{refusal}");
}

#[test]
fn findings_past_the_limit_are_counted_but_not_kept() {
    let most = crate::model::Findings::MOST_PER_RULE;
    let catalog = open(
        (STU2[0].to_owned() + &"x\n".repeat(2 * most)).as_bytes(),
        &Options::default(),
    )
    .unwrap();
    let group = catalog
        .findings()
        .groups()
        .find(|it| it.rule.name == rules::UNREADABLE_RECORD.name)
        .unwrap();
    assert_eq!(
        (group.kept.len(), group.count(), catalog.unreadable()),
        (most, 2 * most, 2 * most)
    );
}

#[test]
fn a_cancelled_load_gives_no_catalog() {
    let progress = Progress::default();
    progress.cancel();
    assert_eq!(
        load(&[SAMPLE], &Options::default(), &progress)
            .err()
            .unwrap()
            .to_string(),
        "Loading was cancelled."
    );
}
