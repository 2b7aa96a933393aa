//! Damage costs only what it touches, and is always told.

use serde_json::{Value, json};

use crate::fhir::{self, extension};
use crate::support::*;

#[test]
fn a_bad_record_costs_only_itself_in_every_shape() {
    let bundle = fhir::bundle(&export());
    let shapes = [
        varied(|_| {}),
        export().iter().map(|it| format!("{it:#}\n")).collect(),
        Value::from(export()).to_string(),
        format!("{:#}", Value::from(export())),
        bundle.to_string(),
        format!("{bundle:#}"),
    ];
    for (shape, text) in shapes.iter().enumerate() {
        for damage in ["\"brand", "\"brand\" oops", "{\"brand\"", "[[\"brand\""] {
            let at = text.rfind("\"brand\"").unwrap();
            let scratch = Scratch::with([&text[..at], damage, &text[at + 7..]].concat());
            assert_eq!(
                fields(
                    &scratch.json(&["info", "data"])["counts"],
                    "listings unreadable"
                ),
                "1|1",
                "shape {shape}, {damage}"
            );
        }
    }
    let text = xml(&bundle);
    let at = text
        .rfind("<valueCodeableConcept><coding><code value=\"brand\"")
        .unwrap();
    let scratch = Scratch::with([&text[..at], "<oops>", &text[at..]].concat());
    assert_eq!(
        fields(
            &scratch.json(&["info", "data"])["counts"],
            "listings unreadable"
        ),
        "1|1"
    );
}

#[test]
fn xml_resources_that_share_an_element_are_not_lost_in_silence() {
    let resources: Vec<String> = export().iter().map(xml).collect();
    let (rest, listings) = resources.split_at(LISTING);
    let entry = |inner: &String| format!("<entry><resource>{inner}</resource></entry>");
    let rest: String = rest.iter().map(entry).collect();
    let narrated = listings[1].replacen('\n', "<text><div><P>a</P><P>b</P></div></text>", 1);
    for (ending, counts) in [
        (entry(&listings.concat()), "1|1"),
        (entry(&listings[0]) + &listings[1], "1|1"),
        (entry(&listings[0]) + &entry(&narrated), "2|0"),
    ] {
        let text = format!("<Bundle xmlns=\"http://hl7.org/fhir\">{rest}{ending}</Bundle>");
        let info = Scratch::with(text).json(&["info", "data"]);
        let found = fields(&info["counts"], "listings unreadable");
        assert_eq!(found, counts, "{ending}");
    }
}

#[test]
fn a_loss_is_told_with_its_file_and_line() {
    let text = varied(|_| {});
    let scratch = Scratch::with(format!(
        "junk\n{text}\nmore junk\nand more\n{}",
        &text[..40]
    ));
    for command in [
        &["search", ""][..],
        &["show", "eliquis"],
        &["info"],
        &["export", "-o", "out.csv"],
        &["diff", "data"],
    ] {
        let ran = scratch.run(&[command, &["data"]].concat());
        assert_eq!(ran.code, 0, "{command:?}");
        assert_has(&ran.err, "4 records could not be read, the first at data:1");
    }
    assert_eq!(
        rows(
            &items(&scratch.json(&["check", "data"])["findings"])[..4],
            "line"
        ),
        ["1", "9", "10", "11"]
    );
}

#[test]
fn a_cut_file_or_archive_keeps_what_came_before() {
    let listings = (0..300).flat_map(|at| {
        [
            fhir::drug(&at.to_string(), "filler"),
            fhir::listing("f", &at.to_string(), "active", vec![]),
        ]
    });
    let resources: Vec<Value> = export().into_iter().chain(listings).collect();
    let (lines, bundle) = (fhir::ndjson(&resources), fhir::bundle(&resources));
    for (form, bytes) in [
        gzip(&lines),
        zip(&[("a", lines.as_bytes())]),
        fhir::line(&bundle).into(),
        xml(&bundle).into(),
    ]
    .iter()
    .enumerate()
    {
        let info = Scratch::with(&bytes[..bytes.len() / 2]).json(&["info", "data"]);
        assert!(
            (50..250).contains(&info["counts"]["listings"].as_u64().unwrap()),
            "form {form}: {}",
            info["counts"]
        );
        assert_eq!(info["incomplete"], true, "form {form}");
    }
}

#[test]
fn a_value_of_the_wrong_type_is_not_stated_and_its_record_stays() {
    for wrong in [json!("true"), json!(1), json!({ "a": 1 }), Value::Null] {
        let scratch = Scratch::with(varied(|it| {
            set(
                &mut it[LISTING],
                extension("PriorAuthorization", "valueBoolean", wrong),
            )
        }));
        assert_eq!(
            fields(&scratch.listings(&["data"])[0], "prior_auth quantity_limit"),
            "null|true"
        );
        assert_eq!(scratch.rules(&["data"]), ["wrong-type"]);
    }
}

#[test]
fn limits_refuse_clearly_and_keep_the_rest() {
    let deep = format!(
        "{{\"resourceType\":\"Location\",\"name\":{}1{}}}\n",
        "[".repeat(5000),
        "]".repeat(5000)
    );
    let nested = (0..8).fold(varied(|_| {}).into_bytes(), |bytes, _| gzip(bytes));
    for (bytes, complaint) in [
        (deep.into_bytes(), "128 levels"),
        (nested, "nest more than 5"),
        (
            format!("{}\"resourceType\"", "[".repeat(9999)).into(),
            "64 levels",
        ),
    ] {
        let scratch = Scratch::with(varied(|_| {}));
        let ran = scratch
            .write("bad", bytes)
            .run(&["search", "eliquis", "data", "bad"]);
        assert_eq!(ran.code, 0);
        assert_has(&ran.err, complaint);
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    const NASTY: &str = "x\u{1b}[2J\u{7}\u{9b}\u{202e}y";
    let scratch = Scratch::with(varied(|it| {
        (it[FORMULARY]["name"], it[PLAN]["name"], it[LISTING]["id"]) =
            (NASTY.into(), NASTY.into(), NASTY.into());
        it[DRUG]["code"]["coding"][0]["display"] = NASTY.into();
        set(
            &mut it[LISTING],
            extension("AdditionalCoverageInformation", "valueMarkdown", NASTY),
        );
        set(&mut it[LISTING], extension(NASTY, "valueString", NASTY));
        it.push(json!({ "resourceType": NASTY }));
    }));
    for command in [
        &["search", ""][..],
        &["show", "1364447"],
        &["info"],
        &["check"],
        &["info", "--formulary", "absent"],
    ] {
        for format in ["text", "json", "csv"] {
            let ran = scratch.run(&[command, &["data", "--format", format]].concat());
            let all = ran.out + &ran.err;
            assert!(
                !all.contains(['\u{1b}', '\u{7}', '\u{9b}', '\u{202e}']),
                "{command:?} {format}"
            );
            assert_has(&all, "x\u{fffd}[2J");
        }
    }
}
