//! Reads `drugs.tsv` and `changes.tsv`. `sample-data/README.md` explains their columns.

pub const TIERS: [&str; 6] = [
    "zero-cost-share-preventative",
    "preferred-generic",
    "generic",
    "preferred-brand",
    "non-preferred-brand",
    "specialty",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Release {
    Current,
    Next,
}

pub struct Row {
    pub rxcui: &'static str,
    pub name: &'static str,
    pub alternative: &'static str,
    pub note: &'static str,
    pub gold: Option<Terms>,
    pub value: Option<Terms>,
}

/// Words such as `T3 PA=new QL=60/30`.
#[derive(Clone, Copy)]
pub struct Terms(&'static str);

impl Terms {
    /// What follows `=`, or an empty text for a word that stands alone.
    pub fn get(self, code: &str) -> Option<&'static str> {
        self.0
            .split(' ')
            .map(|word| word.split_once('=').unwrap_or((word, "")))
            .find(|(own, _)| *own == code)
            .map(|(_, value)| value)
    }

    pub fn numbers(self, code: &str) -> Vec<u32> {
        self.get(code)
            .into_iter()
            .flat_map(|text| text.split(['/', 'x']))
            .map(|number| number.parse().expect("a number"))
            .collect()
    }

    pub fn tier(self) -> usize {
        self.0[1..2].parse().expect("terms start with a tier")
    }

    pub fn status(self) -> &'static str {
        ["draft", "retired"]
            .into_iter()
            .find(|status| self.get(status).is_some())
            .unwrap_or("active")
    }

    pub fn has_limit(self) -> bool {
        ["QL", "MAX", "DAYS", "TEXT"]
            .iter()
            .any(|code| self.get(code).is_some())
    }
}

pub fn rows(release: Release) -> Vec<Row> {
    let cells = |table: &'static str| {
        table
            .lines()
            .skip(1)
            .map(|line| line.split('\t').collect::<Vec<_>>())
    };
    let changes: Vec<_> = cells(include_str!("../../sample-data/changes.tsv"))
        .filter(|_| release == Release::Next)
        .collect();
    let rows = cells(include_str!("../../sample-data/drugs.tsv")).map(|row| {
        let terms = |formulary: &str, own: &'static str| {
            let changed = changes
                .iter()
                .find(|change| change[0] == row[0] && change[1] == formulary)
                .map_or(own, |change| change[2]);
            (changed != "-").then_some(Terms(changed))
        };
        let optional = |at: usize| row.get(at).copied().unwrap_or_default();
        let value = terms("value", if row[2] == "same" { row[1] } else { row[2] });
        Row {
            rxcui: row[0],
            name: row[3],
            alternative: optional(4),
            note: optional(5),
            gold: terms("gold", row[1]),
            value,
        }
    });
    rows.filter(|row| row.gold.or(row.value).is_some())
        .collect()
}
