//! Large inputs, made once under `target/tmp`.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use fastrand::Rng;
use serde_json::{Value, json};

use crate::fhir::{self, extension, flag};
use crate::names;

pub const TIERS: [&str; 5] = [
    "preferred-generic",
    "generic",
    "preferred-brand",
    "non-preferred-brand",
    "specialty",
];
const PHARMACIES: [&str; 4] = [
    "1-month-in-retail",
    "1-month-out-retail",
    "3-month-in-retail",
    "3-month-in-mail",
];

/// A folder that `fill` fills, unless an earlier run has.
pub fn once(name: &str, fill: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    if !folder.exists() {
        let unfinished = folder.with_extension("unfinished");
        fs::create_dir_all(&unfinished)?;
        fill(&unfinished)?;
        fs::rename(unfinished, &folder)?;
    }
    Ok(folder)
}

pub fn writer(path: PathBuf) -> Result<BufWriter<File>> {
    Ok(BufWriter::with_capacity(1 << 20, File::create(path)?))
}

/// An STU2 export in which each formulary lists every drug, on terms drawn afresh for each listing.
pub fn stu2(drugs: usize, listings: usize, seed: u64) -> Result<PathBuf> {
    once(&format!("stu2-{drugs}-{listings}-{seed}"), |folder| {
        let drugs = names::drugs(drugs)?;
        fs::write(
            folder.join("MedicationKnowledge.ndjson"),
            fhir::ndjson(
                &drugs
                    .iter()
                    .map(|it| fhir::drug(&it.rxcui, &it.name))
                    .collect::<Vec<_>>(),
            ),
        )?;
        let (mut plans, mut basics) = (
            writer(folder.join("InsurancePlan.ndjson"))?,
            writer(folder.join("Basic.ndjson"))?,
        );
        let mut random = Rng::with_seed(seed);
        for id in (0..listings / drugs.len()).map(|number| format!("formulary-{number:03}")) {
            let benefits = || {
                TIERS
                    .iter()
                    .zip(1..)
                    .map(|(tier, step)| {
                        fhir::benefit(tier, f64::from(step * 10), 0.0, "after-deductible")
                    })
                    .collect()
            };
            let plan = fhir::plan(
                &format!("plan-{id}"),
                &format!("Plan of {id}"),
                &id,
                PHARMACIES.map(|code| (code, benefits())).into(),
            );
            plans.write_all(fhir::ndjson(&[fhir::formulary(&id, &id), plan]).as_bytes())?;
            drugs.iter().try_for_each(|drug| {
                writeln!(
                    basics,
                    "{}",
                    fhir::line(&listing(&id, &drug.rxcui, &mut random))
                )
            })?;
        }
        Ok(plans.flush().and(basics.flush())?)
    })
}

fn listing(formulary: &str, rxcui: &str, random: &mut Rng) -> Value {
    let mut terms = vec![extension(
        "AvailabilityPeriod",
        "valuePeriod",
        json!({ "start": "2026-01-01", "end": "2036-12-31" }),
    )];
    terms.extend(PHARMACIES.map(fhir::pharmacy));
    let [pa, st, ql] = [23, 12, 37].map(|percent| random.u8(..100) < percent);
    terms.extend([
        fhir::tier(TIERS[random.usize(..5)]),
        flag("PriorAuthorization", pa),
        flag("StepTherapyLimit", st),
        flag("QuantityLimit", ql),
    ]);
    terms.extend(pa.then(|| flag("PriorAuthorizationNewStartsOnly", random.bool())));
    terms.extend(ql.then(|| {
        fhir::limit_detail(vec![fhir::rolling(
            6 * random.u32(1..=30),
            [28, 30, 90][random.usize(..3)],
        )])
    }));
    terms.extend((random.u8(..20) == 0).then(|| {
        extension(
            "AdditionalCoverageInformation",
            "valueMarkdown",
            format!("See policy {}.", random.u32(..40)),
        )
    }));
    let mut listing = fhir::listing(formulary, rxcui, "active", terms);
    listing["meta"]["lastUpdated"] = format!(
        "2026-01-01T{:02}:{:02}:{:02}.{:03}Z",
        random.u8(..24),
        random.u8(..60),
        random.u8(..60),
        random.u16(..1000)
    )
    .into();
    listing["text"] = json!({ "status": "generated", "div": format!("<div xmlns=\"http://www.w3.org/1999/xhtml\">Formulary item for plan {formulary}; RxNorm {rxcui}</div>") });
    listing
}

/// The same resources as one Bundle on one line, plain and gzipped.
pub fn bundles(export: &Path) -> Result<[PathBuf; 2]> {
    let folder = once("bundle", |folder| {
        let mut out = writer(folder.join("bundle.json"))?;
        let mut before = "{\"resourceType\":\"Bundle\",\"type\":\"collection\",\"entry\":[";
        for kind in ["InsurancePlan", "MedicationKnowledge", "Basic"] {
            for line in BufReader::new(File::open(export.join(format!("{kind}.ndjson")))?).lines() {
                let line = line?;
                let id = line.split('"').nth(7).unwrap_or_default();
                write!(
                    out,
                    "{before}{{\"fullUrl\":\"https://payer.example/{kind}/{id}\",\"resource\":{line}}}"
                )?;
                before = ",";
            }
        }
        out.write_all(b"]}").and_then(|()| out.flush())?;
        let mut gzip = flate2::write::GzEncoder::new(
            File::create(folder.join("bundle.json.gz"))?,
            flate2::Compression::default(),
        );
        std::io::copy(&mut File::open(folder.join("bundle.json"))?, &mut gzip)?;
        Ok(gzip.try_finish()?)
    })?;
    Ok(["bundle.json", "bundle.json.gz"].map(|name| folder.join(name)))
}
