//! An install of generated official data at full size, and what the store adds to a cold lookup.

use std::io::Write;
use std::path::Path;

use anyhow::{Result, ensure};
use jiff::ToSpan;

use crate::generate::{once, writer};
use crate::process::{FORMULARY, side_by_side};

const MEGABYTE: usize = 1_000_000;
const PRODUCTS: usize = 35_000;
const PACKAGES: usize = 300_000;
const FDA_PRODUCTS: usize = 130_000;
const NADAC_WEEKS: i32 = 52;
const NADAC_PACKAGES: usize = 30_800;
const LISTED: usize = 5_000;
const FIRST_RXCUI: usize = 100_000;
const INSTALL_ROUNDS: usize = 1;
const LOOKUP_ROUNDS: usize = 21;

pub fn run() -> Result<()> {
    let folder = once("reference", |folder| {
        std::fs::create_dir_all(folder.join("official"))?;
        write_rxnorm(&folder.join("official"))?;
        write_fda(&folder.join("official"))?;
        write_nadac(&folder.join("official"))?;
        write_lists(folder)
    })?;
    let path = |name: &str| folder.join(name).display().to_string();
    let with = format!("FORMULARY_HOME={}", path("home"));
    let without = format!("FORMULARY_HOME={}", path("empty-home"));

    let install = [
        "env",
        &with,
        FORMULARY,
        "reference",
        "install",
        &path("official"),
    ];
    side_by_side(INSTALL_ROUNDS, [("Install at full size", &install)])?;
    let size = folder.join("home/reference.bin").metadata()?.len();
    println!("The store has {} MB", size / MEGABYTE as u64);

    let rxcui = FIRST_RXCUI.to_string();
    for list in ["named.csv", "codes-only.txt"] {
        let file = path(list);
        let search = |home| ["env", home, FORMULARY, "search", &rxcui, &file];
        let [_, installed] = side_by_side(
            LOOKUP_ROUNDS,
            [
                (&format!("Lookup in {list}, no store"), &search(&without)),
                (&format!("Lookup in {list}, store"), &search(&with)),
            ],
        )?;
        ensure!(
            installed.output.contains(&substance(0)),
            "the drug has no name"
        );
    }
    Ok(())
}

/// A made-up word, since a number in a name would be read as a strength.
fn substance(product: usize) -> String {
    const SYLLABLES: [&str; 10] = ["ba", "ce", "di", "fo", "gu", "la", "me", "ni", "po", "ru"];
    const STRENGTHS_EACH: usize = 8;
    let digits = format!("{:04}", product / STRENGTHS_EACH);
    let syllables = digits
        .bytes()
        .map(|digit| SYLLABLES[usize::from(digit - b'0')]);
    syllables.chain(["statin"]).collect()
}

fn name(product: usize) -> String {
    format!(
        "{} {} MG Extended Release Oral Tablet",
        substance(product),
        product % 500 + 1
    )
}

fn product_code(product: usize) -> String {
    format!("{:05}-{:04}", 10_000 + product / 100, product % 100)
}

fn ndc(package: usize) -> String {
    format!(
        "{}{:02}",
        product_code(package / 3).replace('-', ""),
        package % 3
    )
}

fn write_rows(path: &Path, megabytes: usize, row: impl Fn(usize) -> String) -> Result<()> {
    let mut out = writer(path.to_owned())?;
    let mut written = 0;
    let mut number = 0;
    while written < megabytes * MEGABYTE {
        let row = row(number);
        writeln!(out, "{row}")?;
        written += row.len() + 1;
        number += 1;
    }
    Ok(out.flush()?)
}

fn write_rxnorm(folder: &Path) -> Result<()> {
    write_rows(&folder.join("RXNCONSO.RRF"), 30, |row| {
        let product = row % PRODUCTS;
        let rxcui = FIRST_RXCUI + product;
        let (kind, brand) = match row {
            PRODUCTS.. => ("SY", String::new()),
            _ if row % 3 == 1 => ("SBD", format!(" [Z{}]", substance(product))),
            _ => ("SCD", String::new()),
        };
        format!(
            "{rxcui}|ENG||||||{row}|{row}|{rxcui}||RXNORM|{kind}|{rxcui}|{}{brand}||N|4096|",
            name(product)
        )
    })?;
    write_rows(&folder.join("RXNREL.RRF"), 195, |row| {
        format!("{row}||CUI|RO|{FIRST_RXCUI}||CUI|has_ingredient|{row}||RXNORM|||||4096|")
    })?;
    write_rows(&folder.join("RXNSAT.RRF"), 275, |row| {
        let rxcui = FIRST_RXCUI + row / 3 % PRODUCTS;
        let attribute = match row {
            ..PACKAGES => format!("NDC|RXNORM|{}", ndc(row)),
            _ => format!("SPL_SET_ID|MTHSPL|{row:036}"),
        };
        format!("{rxcui}|||{row}|AUI|{rxcui}|||{attribute}|N|4096|")
    })
}

fn write_fda(folder: &Path) -> Result<()> {
    let mut out = writer(folder.join("product.txt"))?;
    writeln!(
        out,
        "PRODUCTNDC\tPROPRIETARYNAME\tPROPRIETARYNAMESUFFIX\tNONPROPRIETARYNAME\tDOSAGEFORMNAME\tROUTENAME\tSUBSTANCENAME\tACTIVE_NUMERATOR_STRENGTH\tACTIVE_INGRED_UNIT\tPHARM_CLASSES"
    )?;
    for product in 0..FDA_PRODUCTS {
        let code = product_code(product);
        let name = substance(product % PRODUCTS);
        writeln!(
            out,
            "{code}\tZ{name}\t\t{name}\tTABLET, FILM COATED\tORAL\t{name} CALCIUM\t10\tmg/1\tReductase Inhibitor [EPC], Reductase Inhibitors [MoA]"
        )?;
    }
    Ok(out.flush()?)
}

fn write_nadac(folder: &Path) -> Result<()> {
    let mut out = writer(folder.join("nadac.csv"))?;
    writeln!(
        out,
        "NDC Description,NDC,NADAC Per Unit,Effective Date,Pricing Unit,Explanation Code,As of Date"
    )?;
    for week in 0..NADAC_WEEKS {
        let day = jiff::civil::date(2025, 1, 1).checked_add(week.weeks())?;
        let day = format!("{:02}/{:02}/{}", day.month(), day.day(), day.year());
        for package in 0..NADAC_PACKAGES {
            let name = name(package / 3);
            writeln!(
                out,
                "{name},{},0.{package:05},{day},EA,\"1, 5\",{day}",
                ndc(package)
            )?;
        }
    }
    Ok(out.flush()?)
}

/// The same drugs with their names, and as Part D gives them.
fn write_lists(folder: &Path) -> Result<()> {
    let mut named = writer(folder.join("named.csv"))?;
    let mut codes = writer(folder.join("codes-only.txt"))?;
    writeln!(named, "Drug Name,RxCUI,Tier")?;
    writeln!(
        codes,
        "FORMULARY_ID|FORMULARY_VERSION|CONTRACT_YEAR|RXCUI|NDC|TIER_LEVEL_VALUE|QUANTITY_LIMIT_YN|QUANTITY_LIMIT_AMOUNT|QUANTITY_LIMIT_DAYS|PRIOR_AUTHORIZATION_YN|STEP_THERAPY_YN"
    )?;
    for product in (0..PRODUCTS).step_by(PRODUCTS / LISTED) {
        let rxcui = FIRST_RXCUI + product;
        writeln!(named, "{},{rxcui},1", name(product))?;
        writeln!(
            codes,
            "00099999|1|2026|{rxcui}|{}|1|N| | |N|N",
            ndc(product * 3)
        )?;
    }
    named.flush()?;
    Ok(codes.flush()?)
}
