//! Harbor Gold as the PDF that its members get: a cover, an introduction, the list and an index.

use std::collections::BTreeMap;

use super::formats::requirements;
use super::pdf::{Document, Font, Page, Table};
use super::table::{Release, Row, TIERS, rows};

const LEFT: f32 = 40.0;
const TOP: f32 = 50.0;
const BOTTOM: f32 = 730.0;
const HEADER: [&str; 3] = ["Drug Name", "Drug Tier", "Requirements/Limits"];
/// How many letters fit in each column.
const WIDTHS: [usize; 3] = [48, 30, 32];
const INDEX_LINES: usize = 56;
const TIER_NAMES: [&str; TIERS.len()] = [
    "Zero cost-share preventative",
    "Preferred generic",
    "Generic",
    "Preferred brand",
    "Non-preferred brand",
    "Specialty",
];

/// Each heading, and the table of the ingredients that go under it.
const CLASSES: [(&str, &str); 7] = [
    (
        "ANTI-INFECTIVE AGENTS",
        include_str!("../../assets/ingredients/infections.tsv"),
    ),
    (
        "ANTINEOPLASTIC AND IMMUNOLOGICAL AGENTS",
        include_str!("../../assets/ingredients/cancer.tsv"),
    ),
    (
        "CARDIOVASCULAR AND BLOOD AGENTS",
        include_str!("../../assets/ingredients/heart.tsv"),
    ),
    (
        "CENTRAL NERVOUS SYSTEM AGENTS",
        include_str!("../../assets/ingredients/nerves.tsv"),
    ),
    (
        "DERMATOLOGICAL AND OPHTHALMIC AGENTS",
        include_str!("../../assets/ingredients/skin-eyes.tsv"),
    ),
    (
        "ENDOCRINE AND METABOLIC AGENTS",
        include_str!("../../assets/ingredients/hormones.tsv"),
    ),
    (
        "RESPIRATORY AND GASTROINTESTINAL AGENTS",
        include_str!("../../assets/ingredients/lungs-gut.tsv"),
    ),
];
const OTHER_CLASS: &str = "MISCELLANEOUS AGENTS";

const INTRODUCTION: &str = "\
Harbor is a fictional payer. This list is sample data, and describes no real plan.
Find your drug under its class, or look it up in the index at the back.
The last column says what the plan asks for before it pays. It uses these codes:";
const LEGEND: &str = "\
PA = Prior authorization
ST = Step therapy
QL = Quantity limit
NSO = New starts only";
const AFTER_EXAMPLE: &str = "\
In this example, the drug is a generic, and the plan pays for up to 30 tablets in 30 days.
The example is not part of the list, which starts on the next page.";

/// The first page of each ingredient and brand.
type Index = BTreeMap<String, (String, usize)>;

pub fn bytes() -> Vec<u8> {
    let mut pages = vec![cover(), introduction()];
    let index = add_list(&mut pages);
    add_index(&mut pages, &index);
    for (number, page) in (1..).zip(&mut pages).skip(1) {
        page.text(
            LEFT,
            760.0,
            "Harbor Gold (fictional). Page 2 explains the codes.",
        );
        page.text(555.0, 760.0, &number.to_string());
    }
    Document::of(&pages).bytes()
}

fn cover() -> Page {
    let mut page = Page::default();
    page.shade((0.0, 200.0), (612.0, 330.0));
    page.styled(72.0, 260.0, Font::Bold, 30.0, "Harbor Gold (fictional)");
    let date = "List of covered drugs, effective January 1, 2026";
    page.styled(72.0, 295.0, Font::Regular, 14.0, date);
    page
}

fn introduction() -> Page {
    let mut page = Page::default();
    page.styled(LEFT, 70.0, Font::Bold, 16.0, "How to use this list");
    page.paragraph(LEFT, 100.0, Font::Regular, INTRODUCTION);
    page.paragraph(LEFT, 150.0, Font::Regular, LEGEND);
    page.text(LEFT, 215.0, "A row of the list looks like this one:");
    let mut table = start_table(&mut page, 235.0);
    let example = [
        "nadolol 20 MG Oral Tablet",
        "Generic",
        "QL (30 per 30 days)",
    ];
    table.row(&mut page, Font::Regular, &example);
    page.paragraph(LEFT, table.top + 30.0, Font::Regular, AFTER_EXAMPLE);
    page
}

fn start_table(page: &mut Page, top: f32) -> Table {
    let mut table = Table {
        edges: vec![LEFT, 285.0, 415.0, 572.0],
        is_ruled: true,
        top,
    };
    table.row(page, Font::Bold, &HEADER);
    table
}

fn add_list(pages: &mut Vec<Page>) -> Index {
    let mut drugs = rows(Release::Current);
    drugs.sort_by_cached_key(class_of);
    let mut index = Index::new();
    let mut page = Page::default();
    let mut table = start_table(&mut page, TOP);
    let mut class = "";
    for drug in &drugs {
        let Some(terms) = drug.gold.filter(|it| it.status() == "active") else {
            continue;
        };
        let texts = [drug.name, TIER_NAMES[terms.tier()], &requirements(terms)];
        let cells = [0, 1, 2].map(|column| wrapped(texts[column], WIDTHS[column]));
        let cells = cells.each_ref().map(String::as_str);
        if table.top + Table::height_of(&cells) > BOTTOM {
            pages.push(std::mem::take(&mut page));
            table = start_table(&mut page, TOP);
        }
        if class != class_of(drug) {
            class = class_of(drug);
            table.heading(&mut page, class);
        }
        table.row(&mut page, Font::Regular, &cells);
        let brand = drug
            .name
            .split_once('[')
            .map(|(_, it)| it.trim_end_matches(']'));
        for name in [Some(ingredient_of(drug)), brand].into_iter().flatten() {
            let entry = (name.to_owned(), pages.len() + 1);
            index.entry(name.to_lowercase()).or_insert(entry);
        }
    }
    pages.push(page);
    index
}

fn wrapped(text: &str, width: usize) -> String {
    let options = textwrap::Options::new(width);
    textwrap::fill(
        text,
        options.word_splitter(textwrap::WordSplitter::NoHyphenation),
    )
}

/// The first word of the first ingredient. A name may start with a volume or a duration.
fn ingredient_of(drug: &Row) -> &'static str {
    let is_a_name = |word: &&str| word.starts_with(char::is_lowercase);
    drug.name.split(' ').find(is_a_name).unwrap_or(drug.name)
}

fn class_of(drug: &Row) -> &'static str {
    let is_its_line = |line: &str| line.split(['\t', ' ']).next() == Some(ingredient_of(drug));
    let class = CLASSES
        .iter()
        .find(|(_, table)| table.lines().any(is_its_line));
    class.map_or(OTHER_CLASS, |(heading, _)| heading)
}

fn add_index(pages: &mut Vec<Page>, index: &Index) {
    let line = |(name, page): &(String, usize)| format!("{name} ............ {page}");
    let lines: Vec<String> = index.values().map(line).collect();
    for on_page in lines.chunks(3 * INDEX_LINES) {
        let mut page = Page::default();
        page.styled(LEFT, 70.0, Font::Bold, 16.0, "Index");
        for (left, column) in [LEFT, 220.0, 400.0]
            .into_iter()
            .zip(on_page.chunks(INDEX_LINES))
        {
            page.paragraph(left, 100.0, Font::Regular, &column.join("\n"));
        }
        pages.push(page);
    }
}
