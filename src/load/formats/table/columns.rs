//! Finds a table's header, and what each column is.

use std::str::FromStr;

use super::rows::{Row, column_letters};
use crate::model::text::{excerpt, line, slug, some_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Drug,
    OtherName,
    Tier,
    Status,
    Covered,
    Requirements,
    PriorAuth,
    StepTherapy,
    QuantityLimit,
    LimitAmount,
    LimitDays,
    Rxcui,
    Ndc,
    Class,
    Form,
    Strength,
    Notes,
    Age,
    Formulary,
}

/// Each role, its name for `--column`, and its usual headers, the surest first.
const ROLES: [(Role, &str, &str); 19] = [
    (
        Role::Drug,
        "drug",
        "drug-name prescription-drug-name name-of-drug label-name drug-label-name product-name medication-name medicine-name \
        drug-description product-description drug-product prescription-drug drugname drug drugs medication medications medicine product name",
    ),
    (
        Role::OtherName,
        "other-name",
        "generic-name brand-name generic-drug-name active-ingredient ingredient",
    ),
    (
        Role::Tier,
        "tier",
        "drug-tier tier tier-level formulary-tier cost-tier copay-tier cost-sharing-tier tier-name tier-code drugtier level pdl-status preferred-status",
    ),
    (
        Role::Status,
        "status",
        "formulary-status coverage-status drug-status status coverage",
    ),
    (Role::Covered, "covered", "covered is-covered on-formulary"),
    (
        Role::Requirements,
        "requirements",
        "requirements-limits requirements-and-limits coverage-requirements-and-limits coverage-requirements-limits \
        coverage-requirements requirements restrictions restrictions-limits limits-restrictions limits limitations utilization-management um edits special-code",
    ),
    (
        Role::PriorAuth,
        "pa",
        "pa prior-authorization prior-auth priorauth priorauthorization preauthorization",
    ),
    (Role::StepTherapy, "st", "st step-therapy steptherapy step"),
    (
        Role::QuantityLimit,
        "ql",
        "ql quantity-limit quantity-limits quantitylimit qty-limit",
    ),
    (
        Role::LimitAmount,
        "ql-amount",
        "quantity-limit-amount ql-amount ql-quantity ql-qty",
    ),
    (Role::LimitDays, "ql-days", "quantity-limit-days ql-days"),
    (
        Role::Rxcui,
        "rxcui",
        "rxcui rx-cui rxnorm rxnorm-id rxnorm-code",
    ),
    (
        Role::Ndc,
        "ndc",
        "ndc ndc-code ndc11 ndc-11 national-drug-code",
    ),
    (
        Role::Class,
        "class",
        "drug-class therapeutic-class class therapeutic-category drug-category category hic3-desc",
    ),
    (Role::Form, "form", "dosage-form dose-form form"),
    (Role::Strength, "strength", "strength drug-strength"),
    (
        Role::Notes,
        "notes",
        "notes note comments comment remarks additional-information",
    ),
    (
        Role::Age,
        "age",
        "age-limit age-limits min-age max-age medicaid-min-age medicaid-max-age minimum-age maximum-age",
    ),
    (
        Role::Formulary,
        "formulary",
        "formulary-id formulary-name plan-id plan-name",
    ),
];

/// A table with none of these says nothing about coverage, and may be any list of names.
const TERMS: [Role; 7] = [
    Role::Tier,
    Role::Covered,
    Role::Status,
    Role::Requirements,
    Role::PriorAuth,
    Role::StepTherapy,
    Role::QuantityLimit,
];

/// `--column drug=Label`.
#[derive(Clone, Debug)]
pub struct ColumnChoice {
    role: Role,
    /// A header or a column's letter.
    column: String,
}

impl FromStr for ColumnChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<ColumnChoice, String> {
        let parts = text
            .split_once('=')
            .filter(|(_, column)| !column.trim().is_empty());
        let chosen = parts.and_then(|(role, column)| {
            let role = ROLES
                .iter()
                .find(|(_, name, headers)| {
                    *name == slug(role) || headers.split(' ').any(|it| it == slug(role))
                })?
                .0;
            Some(ColumnChoice {
                role,
                column: column.trim().to_owned(),
            })
        });
        chosen.ok_or_else(|| {
            format!(
                "write ROLE=HEADER, where ROLE is one of: {}",
                ROLES.map(|(_, name, _)| name).join(", ")
            )
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub headers: Vec<String>,
    roles: Vec<Option<Role>>,
    /// How many cells the header has.
    width: usize,
    /// The same columns stand again this far to the right, as on a printed page.
    repeats_after: Option<usize>,
}

impl Layout {
    /// The layout, and how many rows it and the titles above it take. The error completes "it is …".
    pub fn find(rows: &[Row], choices: &[ColumnChoice]) -> Result<(Layout, usize), String> {
        for (at, row) in rows.iter().enumerate() {
            let one: Vec<String> = row.cells.iter().map(|cell| line(cell)).collect();
            let single =
                Layout::of(one.clone(), &rows[at + 1..], choices).map(|layout| (layout, at + 1));
            // A header may run over two rows, either as one name or as a group above its columns.
            let double = rows.get(at + 1).and_then(|next| {
                let joined = (0..one.len().max(next.cells.len())).map(|column| {
                    let upper = row.cell(column);
                    let lower = next.cell(column);
                    let both = line(&format!("{upper} {lower}"));
                    if role_of(&both).is_none() && role_of(lower).is_some() {
                        line(lower)
                    } else {
                        both
                    }
                });
                Layout::of(joined.collect(), &rows[at + 2..], choices)
                    .map(|layout| (layout, at + 2))
            });
            let found = |found: &Option<(Layout, usize)>| {
                found.as_ref().map_or(0, |(layout, _)| layout.named_roles())
            };
            if let Some(best) = if found(&double) > found(&single) {
                double
            } else {
                single.or(double)
            } {
                return Ok(best);
            }
        }
        let filled = |row: &&Row| {
            row.cells
                .iter()
                .filter(|cell| !cell.trim().is_empty())
                .count()
        };
        let Some(widest) = rows
            .iter()
            .rev()
            .max_by_key(filled)
            .filter(|row| filled(row) > 1 || !choices.is_empty())
        else {
            return Err("plain text, or a table with no header".into());
        };
        let headers: Vec<String> = widest
            .cells
            .iter()
            .filter(|cell| !cell.trim().is_empty())
            .map(|cell| format!("\"{}\"", excerpt(cell)))
            .collect();
        let problem = if choices.is_empty() {
            "whose drug and tier columns cannot be told"
        } else {
            "that lacks a drug column or one named with --column"
        };
        Err(format!(
            "a table {problem}; its headers seem to be {}; name them with --column drug=HEADER --column tier=HEADER",
            some_of(&headers, 20, ", ")
        ))
    }

    fn of(mut headers: Vec<String>, below: &[Row], choices: &[ColumnChoice]) -> Option<Layout> {
        let width = headers.len();
        let repeats = |after: &usize| {
            headers[*after..].iter().filter(|it| !it.is_empty()).count() > 1
                && headers[*after..].iter().zip(&headers).all(|(a, b)| a == b)
        };
        let repeats_after = (2..width).find(repeats);
        headers.resize(
            repeats_after.unwrap_or_else(|| {
                below
                    .iter()
                    .map(|row| row.cells.len())
                    .fold(width, usize::max)
            }),
            String::new(),
        );
        let mut roles: Vec<Option<Role>> = vec![None; headers.len()];
        for choice in choices {
            let by_header = headers
                .iter()
                .position(|header| slug(header) == slug(&choice.column));
            let is_lettered = |column: &usize| {
                column_letters(*column) == choice.column
                    && headers.iter().filter(|it| !it.is_empty()).count() > 1
            };
            roles[by_header.or_else(|| (0..headers.len()).find(is_lettered))?] = Some(choice.role);
        }
        let mut named: Vec<(usize, Role, usize)> = headers
            .iter()
            .enumerate()
            .filter_map(|(column, header)| {
                role_of(header).map(|(role, sureness)| (sureness, role, column))
            })
            .collect();
        named.sort_by_key(|(sureness, _, column)| (*sureness, *column));
        for (_, role, column) in named {
            let may_repeat = matches!(
                role,
                Role::OtherName | Role::Age | Role::Notes | Role::Class | Role::Requirements
            );
            if roles[column].is_none() && (may_repeat || !roles.contains(&Some(role))) {
                roles[column] = Some(role);
            }
        }
        let mut layout = Layout {
            headers,
            roles,
            width,
            repeats_after,
        };
        layout.fill_in(below);
        let says_terms = TERMS.iter().any(|role| layout.has(*role)) || !choices.is_empty();
        while layout.headers.last().is_some_and(String::is_empty)
            && layout.roles.last() == Some(&None)
        {
            layout.headers.pop();
            layout.roles.pop();
        }
        (layout.has(Role::Drug) && says_terms).then_some(layout)
    }

    fn fill_in(&mut self, below: &[Row]) {
        for (missing, stand_in) in [(Role::Drug, Role::OtherName), (Role::Tier, Role::Status)] {
            let column = self.columns(stand_in).next().filter(|_| !self.has(missing));
            if let Some(column) = column {
                self.roles[column] = Some(missing);
            }
        }
        // "Drug Tier" cut to "Drug" by a PDF converter, which its one-digit values confirm.
        let holds_tiers = |column: usize| {
            let values: Vec<&str> = below
                .iter()
                .map(|row| row.cell(column))
                .filter(|value| !value.is_empty())
                .collect();
            !values.is_empty()
                && values.iter().all(|value| {
                    matches!(value.as_bytes(), [b'1'..=b'9'] | [b'1'..=b'9', b';', ..])
                })
        };
        let cut = (0..self.roles.len()).find(|at| {
            self.roles[*at].is_none() && slug(&self.headers[*at]) == "drug" && holds_tiers(*at)
        });
        if let Some(column) = cut.filter(|_| !self.has(Role::Tier)) {
            self.roles[column] = Some(Role::Tier);
        }
        // A merged status header spans one column for each status.
        for column in 1..self.roles.len() {
            if self.headers[column].is_empty()
                && (column < self.width || below.iter().all(|row| row.origin.len == 0))
                && self.roles[column - 1] == Some(Role::Tier)
                && self.roles[column].is_none()
            {
                let is_exclusive = |row: &Row| {
                    row.cell(column).is_empty()
                        || self
                            .columns(Role::Tier)
                            .all(|other| row.cell(other).is_empty())
                };
                self.roles[column] = below.iter().all(is_exclusive).then_some(Role::Tier);
            }
        }
    }

    /// One sheet's rows as one drug each: the left block's first, where blocks stand side by side.
    pub fn unfold(&self, mut rows: Vec<Row>) -> Vec<Row> {
        let is_even = 2 * rows
            .iter()
            .filter(|row| row.cells.len() == self.width)
            .count()
            > rows.len();
        // A worksheet's cells cannot slip, but a comma too many moves every later cell of a text row.
        for row in rows
            .iter_mut()
            .filter(|row| row.origin.len > 0 && row.cells.len() > self.width.max(self.roles.len()))
        {
            if is_even || (self.width..row.cells.len()).any(|at| !row.cell(at).is_empty()) {
                row.fault = Some(
                    "the row has more cells than the header; put quotes around a cell that holds the separator",
                );
            }
        }
        let Some(block) = self.repeats_after else {
            return rows;
        };
        let part = |row: &Row, start| Row {
            fault: row.fault.filter(|_| start == 0),
            ..row.select(&(start..start + block).map(Some).collect::<Vec<_>>())
        };
        let blocks = (0..self.width).step_by(block).flat_map(|start| {
            rows.iter()
                .filter(move |row| row.fault.is_none() || start == 0)
                .map(move |row| part(row, start))
        });
        blocks.filter(|row| !row.is_blank()).collect()
    }

    pub fn columns(&self, role: Role) -> impl Iterator<Item = usize> + '_ {
        self.roles
            .iter()
            .enumerate()
            .filter(move |(_, own)| **own == Some(role))
            .map(|(column, _)| column)
    }

    pub fn has(&self, role: Role) -> bool {
        self.roles.contains(&Some(role))
    }

    /// The first value that a row has in a role's columns.
    pub fn get<'a>(&self, row: &'a Row, role: Role) -> &'a str {
        self.columns(role)
            .map(|column| row.cell(column))
            .find(|cell| !cell.is_empty())
            .unwrap_or_default()
    }

    pub fn named_roles(&self) -> usize {
        self.roles
            .iter()
            .zip(&self.headers)
            .filter(|(role, header)| role.is_some() && !header.is_empty())
            .count()
    }

    /// The header again, at the top of a printed page.
    pub fn is_header(&self, row: &Row) -> bool {
        let filled: Vec<(usize, String)> = row
            .cells
            .iter()
            .map(|cell| line(cell))
            .enumerate()
            .filter(|(_, cell)| !cell.is_empty())
            .collect();
        filled.len() > 1
            && filled.iter().all(|(column, cell)| {
                self.headers
                    .get(*column)
                    .is_some_and(|header| header.contains(cell))
                    || role_of(cell).is_some()
            })
            && filled.iter().any(|(_, cell)| cell.len() > 3)
    }

    /// Whether a sheet with no header is more of the same list, and not a legend: most of its tiers are known.
    pub fn continues(&self, earlier: &[Row], rows: &[Row]) -> bool {
        let known: foldhash::HashSet<&str> = earlier
            .iter()
            .map(|row| self.get(row, Role::Tier))
            .collect();
        let tiers: Vec<&str> = rows
            .iter()
            .map(|row| self.get(row, Role::Tier))
            .filter(|tier| !tier.is_empty())
            .collect();
        let is_like = |tier: &&&str| {
            known.contains(**tier) || (tier.len() == 1 && crate::model::text::is_digits(tier))
        };
        2 * tiers.iter().filter(is_like).count() > tiers.len()
    }

    /// What each column was read as, and its header.
    pub fn describe(&self) -> Vec<(&'static str, String)> {
        let name = |role: &Option<Role>| {
            ROLES
                .iter()
                .find(|(own, ..)| Some(*own) == *role)
                .map_or("not read", |(_, name, _)| name)
        };
        let header = |column: usize| {
            Some(self.headers[column].clone())
                .filter(|it| !it.is_empty())
                .unwrap_or_else(|| format!("column {}", column_letters(column)))
        };
        let shown = self
            .roles
            .iter()
            .enumerate()
            .filter(|(column, role)| role.is_some() || !self.headers[*column].is_empty());
        shown
            .map(|(column, role)| (name(role), header(column)))
            .collect()
    }
}

/// The role that a header usually has, and how far down that role's list the header stands.
fn role_of(header: &str) -> Option<(Role, usize)> {
    let whole = slug(Some(header).filter(|header| header.len() <= 80)?);
    let unbracketed = slug(header.split('(').next().unwrap_or_default());
    let unadorned = [
        "-required",
        "-y-n",
        "-yn",
        "-flag",
        "-indicator",
        "-applies",
    ]
    .iter()
    .fold(unbracketed.as_str(), |rest, end| rest.trim_end_matches(end));
    [whole.as_str(), unadorned.trim_start_matches("requires-")]
        .into_iter()
        .find_map(|header| {
            ROLES.iter().find_map(|(role, _, usual)| {
                Some((*role, usual.split(' ').position(|it| it == header)?))
            })
        })
}
