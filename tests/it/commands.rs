//! Exit codes, streams, choices and the manual.

use std::io::Read;

use crate::support::*;

#[test]
fn exit_codes_tell_a_miss_from_a_failure() {
    let scratch = Scratch::with(varied(|_| {}));
    assert_eq!(scratch.run(&["search", "eliquis", "data"]).code, 0);
    let miss = scratch.run(&["search", "zzzzzz", "data", "--format", "json"]);
    assert_eq!((miss.code, miss.out.trim()), (1, "[]"));
    for (arguments, complaint) in [
        (&["search", "x", "absent"][..], "absent does not exist"),
        (&["search", "x"], "--sample"),
        (&["info", "https://payer.example/fhir"], "formulary fetch"),
        (&["data"], "formulary search"),
        (&["serch", "x"], "Did you mean `formulary search`?"),
        (
            &["search", "x", "data", "--formulary", "nope"],
            "f  Liste générale",
        ),
        (
            &["search", "x", "--sample", "--plan", "gold"],
            "More than one plan",
        ),
        (
            &["search", "x", "data", "--pharmacy", "moon"],
            "1-month-in-retail",
        ),
        (&["rules", "dangling"], "dangling-reference"),
    ] {
        let ran = scratch.run(arguments);
        assert_eq!((ran.code, ran.out.as_str()), (2, ""), "{arguments:?}");
        assert_has(&ran.err, complaint);
    }
}

#[test]
fn json_has_the_fixed_keys_and_null_for_not_stated() {
    let shown = Scratch::with(varied(|_| {})).json(&["show", "eliquis", "data"]);
    let names = "drug rxcui formulary formulary_name tier tier_name status start end prior_auth prior_auth_new_starts_only \
        step_therapy step_therapy_new_starts_only quantity_limit quantity_limit_text notes match";
    let expected = "apixaban 5 MG Oral Tablet [Eliquis]|1364447|f|Liste générale|brand|Brand|active|null|null|true|null|null|null|true|60 per 30 days|null|name";
    assert_eq!(fields(&shown[0], names), expected);
    let cost = fields(
        &shown[0]["costs"][0],
        "plan pharmacy copay copay_option coinsurance_percent coinsurance_option",
    );
    assert_eq!(cost, "p|1-month-in-retail|0|no-charge|20|after-deductible");
}

#[test]
fn a_plan_and_a_pharmacy_type_choose_the_price() {
    let scratch = Scratch::new();
    let costs = |more: &[&str]| {
        column(
            &scratch.json(&[&["search", "eliquis 5", "--sample"], more].concat()),
            "cost",
        )
    };
    assert_eq!(
        costs(&[]),
        ["null", "45%"],
        "two plans share Harbor Gold, so none is guessed"
    );
    assert_eq!(costs(&["--plan", "Gold PPO"]), ["$45"]);
    assert_eq!(
        costs(&["--plan", "gold-ppo", "--pharmacy", "3-month-in-mail"]),
        ["$90"]
    );
    assert_eq!(
        items(&scratch.json(&["search", "", "--sample", "--limit", "3"])).len(),
        3
    );
}

#[test]
fn show_says_where_a_drug_is_not_listed_and_what_else_there_is() {
    let out = Scratch::new().run(&["show", "pradaxa", "--sample"]).out;
    for part in [
        "Named by the payer",
        "apixaban 5 MG",
        "Not listed in: Harbor Value",
        "Step therapy    Required",
    ] {
        assert_has(&out, part);
    }
}

#[test]
fn the_sample_is_marked_and_never_expires() {
    let ran = Scratch::new().run(&["check", "--sample", "--strict", "--as-of", "2099-01-01"]);
    assert_eq!(ran.code, 0, "{}", ran.out);
    assert_has(&ran.err, "fictional");
    let counts = &Scratch::new().json(&["info", "--sample"])["counts"];
    assert_eq!(fields(counts, "formularies plans unreadable"), "2|3|0");
    assert!(counts["drugs"].as_u64() >= Some(400));
}

#[test]
fn a_closed_pipe_is_quiet() {
    for format in ["text", "json", "csv"] {
        let mut child = Scratch::new()
            .command(&["search", "", &sample("current"), "--format", format])
            .current_dir(".")
            .spawn()
            .unwrap();
        child
            .stdout
            .take()
            .unwrap()
            .read_exact(&mut [0; 10])
            .unwrap();
        let ran = Ran::from(child.wait_with_output().unwrap());
        assert_eq!((ran.code, ran.err.lines().count()), (0, 1), "{}", ran.err);
    }
}

#[test]
fn damaged_settings_only_warn() {
    let scratch = Scratch::with(varied(|_| {}));
    let ran = scratch
        .write(".home/settings.toml", "theme = = ")
        .run(&["search", "", "data"]);
    assert_eq!(ran.code, 0);
    assert_has(&ran.err, "settings.toml");
}

#[test]
fn completions_and_the_man_page_know_every_command() {
    for arguments in [
        &["man"][..],
        &["completions", "bash"],
        &["completions", "powershell"],
    ] {
        let out = Scratch::new().run(arguments).out;
        ["search", "diff", "fetch", "strict"]
            .iter()
            .for_each(|word| assert_has(&out, word));
    }
}

#[test]
fn the_rules_page_is_up_to_date() {
    let made = Scratch::new().run(&["rules", "--markdown"]).out;
    assert!(
        made == include_str!("../../docs/rules.md"),
        "run `formulary rules --markdown > docs/rules.md`"
    );
}

#[test]
fn search_and_show_say_how_the_query_was_read() {
    let scratch = Scratch::new();
    let sentence = "Read as apixaban 5 mg, oral; set aside: BID #60\n";
    for command in ["search", "show"] {
        let arguments = [command, "apixaban 5mg BID #60", "--sample", "--format"];
        assert_has(
            &scratch.run(&[&arguments[..], &["text"]].concat()).out,
            sentence,
        );
        let ran = scratch.run(&[&arguments[..], &["json"]].concat());
        assert_has(&ran.err, sentence);
        let listings: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
        assert_eq!(
            fields(&listings[0], "label drug_class read_as"),
            "Eliquis (apixaban) 5 mg tablet|factor Xa inhibitor|apixaban 5 mg, oral"
        );
    }
}
