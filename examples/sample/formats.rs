//! The same payer in the formats that are not FHIR.

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, XlsxError};
use serde_json::{Value, json};

use super::table::{Release, Row, TIERS, Terms, rows};

/// Every twelfth active listing of Harbor Gold.
fn few() -> Vec<(Row, Terms)> {
    let listed = rows(Release::Current)
        .into_iter()
        .filter_map(|row| row.gold.map(|terms| (row, terms)));
    listed
        .filter(|(_, terms)| terms.status() == "active" && terms.tier() > 0)
        .step_by(12)
        .collect()
}

const PLAN_ID: &str = "99999CT0010001";

pub fn marketplace_drugs() -> Value {
    let drugs = few().into_iter().map(|(row, terms)| {
        let plan = json!({
            "plan_id_type": "HIOS-PLAN-ID", "plan_id": PLAN_ID, "drug_tier": TIERS[terms.tier()].to_uppercase(), "years": [2026, 2027],
            "prior_authorization": terms.get("PA").is_some(), "step_therapy": terms.get("ST").is_some(), "quantity_limit": terms.has_limit(),
        });
        json!({ "rxnorm_id": row.rxcui, "drug_name": row.name, "plans": [plan] })
    });
    drugs.collect()
}

pub fn marketplace_plans() -> Value {
    let tiers = TIERS[1..].iter().zip([(5, 0.0), (15, 0.0), (45, 0.0), (0, 0.3), (0, 0.25)]).map(|(tier, (copay, rate))| {
        let sharing = json!({ "pharmacy_type": "1-MONTH-IN-RETAIL", "copay_amount": copay, "copay_opt": null, "coinsurance_rate": rate, "coinsurance_opt": null });
        json!({ "drug_tier": tier.to_uppercase(), "mail_order": true, "cost_sharing": [sharing] })
    });
    json!([{ "plan_id_type": "HIOS-PLAN-ID", "plan_id": PLAN_ID, "marketing_name": "Harbor Silver (fictional)", "years": [2026, 2027], "formulary": tiers.collect::<Vec<_>>() }])
}

/// Each file's name and text.
pub fn part_d() -> [(&'static str, String); 5] {
    let yes = |flag: bool| if flag { "Y" } else { "N" };
    let mut drugs = "FORMULARY_ID|FORMULARY_VERSION|CONTRACT_YEAR|RXCUI|NDC|TIER_LEVEL_VALUE|QUANTITY_LIMIT_YN|QUANTITY_LIMIT_AMOUNT|QUANTITY_LIMIT_DAYS|PRIOR_AUTHORIZATION_YN|STEP_THERAPY_YN\r\n".to_owned();
    let mut names = String::new();
    for (row, terms) in few() {
        let limit = terms.get("QL").map_or("N| | ".into(), |limit| {
            format!("Y|{}", limit.replace('/', "|"))
        });
        drugs += &format!(
            "00099999|1|2026|{}| |{}|{limit}|{}|{}\r\n",
            row.rxcui,
            terms.tier(),
            yes(terms.get("PA").is_some()),
            yes(terms.get("ST").is_some())
        );
        names += &format!(
            "{0}|ENG||||||||{0}||RXNORM|{1}|{0}|{2}||N||\n",
            row.rxcui,
            if row.name.ends_with(']') {
                "SBD"
            } else {
                "SCD"
            },
            row.name
        );
    }
    // Only the plan has a name to say "fictional" in, so it is short enough to be shown whole.
    let plans = "CONTRACT_ID|PLAN_ID|SEGMENT_ID|CONTRACT_NAME|PLAN_NAME|FORMULARY_ID|PREMIUM|DEDUCTIBLE|STATE\r\n\
        S9999|001|000|HARBOR HEALTH|Fictional Harbor Rx|00099999|41.50|300|CT\r\n";
    let outlets = ["PREF", "NONPREF", "MAIL_PREF", "MAIL_NONPREF"]
        .map(|it| format!("COST_TYPE_{it}|COST_AMT_{it}|COST_MIN_AMT_{it}|COST_MAX_AMT_{it}"));
    let mut costs = format!(
        "CONTRACT_ID|PLAN_ID|SEGMENT_ID|COVERAGE_LEVEL|TIER|DAYS_SUPPLY|{}|TIER_SPECIALTY_YN|DED_APPLIES_YN\r\n",
        outlets.join("|")
    );
    for (tier, price) in (1..).zip([
        "1|2|0|0",
        "1|10|0|0",
        "2|0.2|0|47",
        "2|0.4|0|0",
        "2|0.25|0|0",
    ]) {
        costs += &format!(
            "S9999|001|000|1|{tier}|1|0|0|0|0|{price}|0|0|0|0|{price}|{}|{}\r\n",
            yes(tier == 5),
            yes(tier > 2)
        );
    }
    let columns = ["copay", "coin"].map(|share| {
        let outlets = ["pref", "nonpref", "mail_pref", "mail_nonpref"];
        outlets
            .map(|it| format!("{share}_amt_{it}_insln"))
            .join("|")
    });
    let insulin = format!(
        "CONTRACT_ID|PLAN_ID|SEGMENT_ID|TIER|DAYS_SUPPLY|{}\r\n\
        S9999|001|000|3|1| |35.00| |35.00| |0.20| |0.20\r\n",
        columns.join("|")
    );
    [
        ("basic-drugs.txt", drugs),
        ("insulin-cost.txt", insulin),
        ("plan-information.txt", plans.into()),
        ("beneficiary-cost.txt", costs),
        ("RXNCONSO.RRF", names),
    ]
}

/// `PA; QL (60 per 30 days)`.
pub fn requirements(terms: Terms) -> String {
    let mut parts: Vec<String> = ["PA", "ST"]
        .iter()
        .filter_map(|code| {
            Some(format!(
                "{code}{}",
                if terms.get(code)? == "new" {
                    " NSO"
                } else {
                    ""
                }
            ))
        })
        .collect();
    let mut amounts: Vec<String> = terms
        .get("QL")
        .map(|limit| format!("{} days", limit.replace('/', " per ")))
        .into_iter()
        .collect();
    amounts.extend(terms.get("MAX").map(|most| format!("max {most} per day")));
    amounts.extend(terms.get("DAYS").map(|days| {
        format!(
            "{} days",
            days.replace('x', " courses of ").replace('/', " days per ")
        )
    }));
    amounts.extend(terms.get("TEXT").map(|text| text.replace('_', " ")));
    parts.extend((!amounts.is_empty()).then(|| format!("QL ({})", amounts.join("; "))));
    parts.join("; ")
}

/// A short list with flag columns and class headings.
pub fn csv() -> String {
    let mut text =
        "Harbor Health short drug list (fictional),,,,\nDrug Name,Tier,PA,ST,QL\n".to_owned();
    for (class, ingredients) in [
        (
            "ANTICOAGULANTS",
            &["apixaban", "dabigatran", "warfarin"][..],
        ),
        ("STATINS", &["atorvastatin", "rosuvastatin"]),
    ] {
        text += &format!("{class},,,,\n");
        for row in rows(Release::Current)
            .iter()
            .filter(|row| ingredients.iter().any(|name| row.name.starts_with(name)))
        {
            let Some(terms) = row.gold else { continue };
            let ticks =
                ["PA", "ST", "QL"].map(|code| if terms.get(code).is_some() { "X" } else { "" });
            text += &format!("{},{},{}\n", row.name, terms.tier(), ticks.join(","));
        }
    }
    text
}

/// The next release of Harbor Gold, as the workbook that its export is made from.
pub fn xlsx() -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    workbook.set_properties(
        &DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2026, 1, 1)?),
    );
    let sheet = workbook
        .add_worksheet()
        .set_name("Drug list")?
        .set_column_width(0, 70)?;
    sheet.write_string(0, 0, "Harbor Gold drug list (fictional)")?;
    sheet.write_row(
        2,
        0,
        [
            "Drug Name",
            "RxCUI",
            "Drug Tier",
            "Status",
            "Requirements/Limits",
        ],
    )?;
    for (line, (row, terms)) in (3..).zip(
        rows(Release::Next)
            .iter()
            .filter_map(|row| Some((row, row.gold?))),
    ) {
        sheet.write_row(
            line,
            0,
            [
                row.name,
                row.rxcui,
                TIERS[terms.tier()],
                terms.status(),
                &requirements(terms),
            ],
        )?;
    }
    workbook.save_to_buffer()
}
