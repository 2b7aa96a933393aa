//! Known data in unusual wrapping: keys, titles, tar and padding.

use serde_json::{Value, json};

use crate::fhir;
use crate::support::*;

fn tar(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, bytes) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        builder.append_data(&mut header, name, *bytes).unwrap();
    }
    builder.into_inner().unwrap()
}

#[track_caller]
fn assert_is_the_export(bytes: impl AsRef<[u8]>) {
    let scratch = Scratch::with(bytes);
    let plain = Scratch::with(varied(|_| {}));
    assert_eq!(scratch.listings(&["data"]), plain.listings(&["data"]));
    assert_eq!(scratch.rules(&["data"]), [""; 0]);
}

#[test]
fn fhir_is_found_under_wrapper_keys() {
    let resources = export();
    let bundle = fhir::bundle(&resources);
    let (first, rest) = resources.split_at(DRUG);
    let (first, rest) = (fhir::bundle(first), fhir::bundle(rest));
    for wrapped in [
        json!({ "data": bundle }),
        json!({ "a": 200, "body": { "at": [1], "result": bundle, "z": null }, "took": 12 }),
        json!({ "plans": first, "drugs": rest }),
        json!([{ "page": first }, { "page": rest }]),
        json!({ "resources": resources }),
    ] {
        assert_is_the_export(wrapped.to_string());
        assert_is_the_export(format!("{wrapped:#}"));
    }
    assert_is_the_export(format!(
        "{}\n{}\n",
        json!({ "body": first }),
        json!({ "body": rest })
    ));
}

#[test]
fn a_wrapped_bundle_still_tells_of_missing_pages_and_cuts() {
    let mut bundle = fhir::bundle(&export());
    bundle["link"] = json!([{ "relation": "next", "url": "page-2" }]);
    let paged = Scratch::with(json!({ "data": bundle }).to_string());
    assert_eq!(paged.rules(&["data"]), ["missing-pages"]);

    let whole = json!({ "data": fhir::bundle(&export()) }).to_string();
    let cut = Scratch::with(&whole[..whole.len() - 1]);
    assert_eq!(cut.rules(&["data"]), ["cut-file"]);
}

#[test]
fn marketplace_drugs_are_found_under_a_wrapper_key() {
    let entry = json!({ "plan_id": "P", "drug_tier": "GENERIC", "years": [2026] });
    let drugs = json!({ "count": 1, "drugs": [{ "drug_name": "lisinopril", "plans": [entry] }] });
    let listings = Scratch::with(drugs.to_string()).listings(&["data"]);
    assert_eq!(rows(&listings, "drug formulary"), ["lisinopril|P-2026"]);
}

#[test]
fn a_cost_in_quotes_is_read_and_reported() {
    for (written, cost) in [("5", "$5"), ("five", "?")] {
        let scratch = Scratch::with(varied(|it| {
            let copay = "/plan/0/specificCost/0/benefit/0/cost/0/value/value";
            *it[PLAN].pointer_mut(copay).unwrap() = Value::from(written);
        }));
        let found = scratch.json(&["search", "lisinopril", "data"]);
        assert_has(&fields(&found[0], "cost"), cost);
        assert_eq!(scratch.rules(&["data"]), ["wrong-type"]);
    }
}

#[test]
fn a_part_d_table_may_stand_under_a_title() {
    let table = |rxcui: &str| {
        format!(
            "Basic drugs, June\r\n\r\nFor public use\r\n\
             FORMULARY_ID|RXCUI|TIER_LEVEL_VALUE|STEP_THERAPY_YN\r\n00000007|{rxcui}|3|Y\r\n"
        )
    };
    let scratch = Scratch::with(table("11") + &table("22"));
    assert_eq!(
        rows(
            &scratch.listings(&["data"]),
            "formulary rxcui tier step_therapy"
        ),
        ["00000007|11|3|true", "00000007|22|3|true"]
    );
    let info = scratch.json(&["info", "data"]);
    assert_eq!(fields(&info, "formats incomplete"), "[\"part-d\"]|false");
}

#[test]
fn a_tar_is_read_like_a_zip() {
    let resources = export();
    let (first, rest) = resources.split_at(DRUG);
    let long_name = format!("{}/rest.ndjson.gz", "folder".repeat(30));
    let archive = tar(&[
        ("export/first.ndjson", fhir::ndjson(first).as_bytes()),
        ("export/._first.ndjson", b"litter"),
        (&long_name, &gzip(fhir::ndjson(rest))),
    ]);
    assert_is_the_export(&archive);
    assert_is_the_export(gzip(&archive));
    assert_is_the_export(zip(&[("inner.tar", &archive)]));
}

#[test]
fn a_cut_tar_keeps_only_whole_rows_and_says_so() {
    const BLOCK: usize = 512;
    let list = "Drug,Tier,Requirements\nlisinopril 10 mg tablet,1,\nEliquis 5 mg tablet,3,QL; PA\n";
    let archive = tar(&[("list.csv", list.as_bytes())]);
    for (len, listings) in [(BLOCK + list.len() - "; PA\n".len(), 1), (2 * BLOCK, 2)] {
        let info = Scratch::with(&archive[..len]).json(&["info", "data"]);
        assert_eq!(info["counts"]["listings"], listings);
        assert_eq!(info["incomplete"], true);
    }
}

#[test]
fn tars_nest_no_deeper_than_zips() {
    let nested = (0..6).fold(varied(|_| {}).into_bytes(), |bytes, _| {
        tar(&[("inner", &bytes)])
    });
    let ran = Scratch::with(nested).run(&["info", "data"]);
    assert_has(&ran.err, "nest more than 5");
}

#[test]
fn zeros_after_a_gzip_are_padding_and_anything_else_is_damage() {
    let text = varied(|_| {});
    let (first, rest) = text.split_at(text.len() / 2);
    assert_is_the_export([gzip(&text), vec![0; 100_000]].concat());
    assert_is_the_export([gzip(first), vec![0; 3], gzip(rest), vec![0]].concat());
    let damaged = Scratch::with([gzip(&text), vec![0, 0, 7]].concat());
    assert_eq!(damaged.rules(&["data"]), ["cut-file"]);
}
