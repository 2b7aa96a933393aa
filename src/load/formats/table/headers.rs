//! What a column's header suggests that it holds.

use std::str::FromStr;
use std::sync::LazyLock;

use foldhash::HashMap;

use super::preference::Preference;
use crate::model::text::slug;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Drug,
    OtherName,
    Tier,
    Status,
    Preferred,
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
const ROLES: [(Role, &str, &str); 20] = [
    (
        Role::Drug,
        "drug",
        "drug-name prescription-drug-name name-of-drug label-name drug-label-name product-name medication-name medicine-name \
        drug-description product-description drug-product prescription-drug drugname drug drugs medication medications medicine product name",
    ),
    (
        Role::OtherName,
        "other-name",
        "generic-name brand-name generic-drug-name active-ingredient ingredient gnn \
        nonproprietary-name trade-name proprietary-name generic brand",
    ),
    (
        Role::Tier,
        "tier",
        "drug-tier tier tier-level formulary-tier cost-tier copay-tier cost-sharing-tier tier-name tier-code drugtier level pdl-status preferred-status \
        what-the-drug-will-cost-you",
    ),
    (
        Role::Status,
        "status",
        "formulary-status coverage-status drug-status status coverage",
    ),
    (Role::Preferred, "preferred", "is-preferred pdl on-pdl"),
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
        "ql quantity-limit quantity-limits quantitylimit qty-limit dispensing-limit dispensing-limits",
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
    (Role::Form, "form", "dosage-form dose-form form formulation"),
    (
        Role::Strength,
        "strength",
        "strength drug-strength str strengths",
    ),
    (
        Role::Notes,
        "notes",
        "notes note comments comment remarks additional-information footnote-marks",
    ),
    (
        Role::Age,
        "age",
        "age-limit age-limits min-age max-age medicaid-min-age medicaid-max-age minimum-age maximum-age",
    ),
    (
        Role::Formulary,
        "formulary",
        "formulary-id formulary-name plan-id plan-name insurer carrier payer issuer \
        insurer-name carrier-name payer-name issuer-name health-plan plan",
    ),
];

/// A header that is not a usual one is known by a phrase in it. The first that is found decides.
const PHRASES: [(Role, &str); 17] = [
    (Role::Rxcui, "rxcui rx-cui"),
    (
        Role::OtherName,
        "brand-name generic-name generic-drug-name brand-drug-name",
    ),
    (
        Role::Drug,
        "drug-name label-name product-name medication-name drug-description ndc-description",
    ),
    (Role::Ndc, "ndc"),
    (Role::Notes, "note notes comment comments remarks criteria"),
    (Role::Tier, "tier"),
    (Role::Age, "age"),
    (
        Role::Requirements,
        "requirements-limits restrictions restriction",
    ),
    (Role::StepTherapy, "step-therapy st"),
    (
        Role::PriorAuth,
        "prior-authorization prior-auth prior-approval pa",
    ),
    (Role::LimitDays, "ql-days limit-days"),
    (Role::LimitAmount, "ql-amount limit-amount"),
    (
        Role::QuantityLimit,
        "quantity-limit quantity-limits qty-limit qty-limits ql",
    ),
    (
        Role::Requirements,
        "requirements requirement limitations limits",
    ),
    (Role::Status, "status"),
    (Role::Class, "class subclass category subcategory"),
    (Role::Strength, "strength"),
];

/// A header with one of these is about the drug's past, another drug, or the paperwork.
const OTHER_MATTERS: &str = "alternative alternatives date updated effective previous prior-tier \
    old change changed total count id form forms link url";

/// Words that head a column in one list, and fill one in another.
const ALSO_VALUES: &str = "pa st ql um step covered brand generic prior-authorization prior-auth \
    step-therapy quantity-limit quantity-limits preferred non-preferred nonpreferred age-limit";

/// The words that may follow "preferred" or "non-preferred" above a column of names.
const SIDE_WORDS: &str = "drug drugs agent agents product products medication medications name \
    names no pa prior authorization approval require requires required requiring not unless \
    otherwise indicated noted";

const LONGEST_HEADER: usize = 80;
const MOST_HEADER_WORDS: usize = 7;

/// `--column drug=Label`.
#[derive(Clone, Debug)]
pub struct ColumnChoice {
    pub(super) role: Role,
    /// A header or a column's letter.
    pub(super) column: String,
}

impl FromStr for ColumnChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<ColumnChoice, String> {
        if let Some((role, column)) = text.split_once('=')
            && let Some(role) = Role::called(&slug(role))
            && !column.trim().is_empty()
        {
            let column = column.trim().to_owned();
            return Ok(ColumnChoice { role, column });
        }
        let names = ROLES.map(|(_, name, _)| name).join(", ");
        Err(format!("write ROLE=HEADER, where ROLE is one of: {names}"))
    }
}

impl ColumnChoice {
    /// As it is written on the command line.
    pub fn flag(&self) -> String {
        format!("--column {}={}", self.role.name(), self.column)
    }
}

impl Role {
    /// By its name for `--column`, or by one of its usual headers.
    fn called(slug: &str) -> Option<Role> {
        for (role, name, headers) in ROLES {
            if name == slug || headers.split(' ').any(|it| it == slug) {
                return Some(role);
            }
        }
        None
    }

    /// Its name for `--column`.
    pub fn name(self) -> &'static str {
        let entry = ROLES.iter().find(|(role, ..)| *role == self);
        entry.map_or("", |(_, name, _)| name)
    }

    /// Whether a table may have several columns of it.
    pub fn may_repeat(self) -> bool {
        matches!(
            self,
            Role::OtherName
                | Role::Age
                | Role::Notes
                | Role::Class
                | Role::Requirements
                | Role::QuantityLimit
        )
    }
}

/// How well a header names a role. The smaller is the surer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sureness {
    /// Its place among the role's usual headers.
    Usual(usize),
    ByPhrase,
    /// "Preferred drugs" heads the names, unless another column does.
    BySide,
}

pub fn role_of(header: &str) -> Option<Role> {
    role_and_sureness(header).map(|(role, _)| role)
}

pub fn role_and_sureness(header: &str) -> Option<(Role, Sureness)> {
    if header.is_empty() || header.len() > LONGEST_HEADER {
        return None;
    }
    usual_role(header).or_else(|| Some((role_by_phrase(&slug(header))?, Sureness::ByPhrase)))
}

pub fn is_usual(header: &str) -> bool {
    !header.is_empty() && header.len() <= LONGEST_HEADER && usual_role(header).is_some()
}

/// Each usual header, with its role and its place among that role's.
static USUAL: LazyLock<HashMap<&str, (Role, Sureness)>> = LazyLock::new(|| {
    let mut usual = HashMap::default();
    for (role, _, headers) in ROLES {
        for (place, header) in headers.split(' ').enumerate() {
            usual
                .entry(header)
                .or_insert((role, Sureness::Usual(place)));
        }
    }
    usual
});

fn usual_role(header: &str) -> Option<(Role, Sureness)> {
    let whole = slug(header);
    if let Some(found) = USUAL.get(whole.as_str()) {
        return Some(*found);
    }
    let unbracketed = match header.split_once('(') {
        Some((before, _)) => slug(before),
        None => whole,
    };
    let mut plain = unbracketed.trim_start_matches("requires-");
    for ending in [
        "-required",
        "-y-n",
        "-yn",
        "-flag",
        "-indicator",
        "-applies",
    ] {
        plain = plain.trim_end_matches(ending);
    }
    let (role, sureness) = *USUAL.get(plain)?;
    // "Brand required" names no brand, and a coverage indicator is a payer's own code.
    let is_changed = plain != unbracketed && (role == Role::OtherName || plain == "coverage");
    (!is_changed).then_some((role, sureness))
}

fn role_by_phrase(slug: &str) -> Option<Role> {
    if slug.split('-').count() > MOST_HEADER_WORDS || has_phrase(slug, OTHER_MATTERS) {
        return None;
    }
    let entry = PHRASES.iter().find(|(_, all)| has_phrase(slug, all));
    entry.map(|(role, _)| *role)
}

/// Whether one of the phrases stands in the slug as whole words.
fn has_phrase(slug: &str, phrases: &str) -> bool {
    let tails = slug.match_indices('-').map(|(at, _)| &slug[at + 1..]);
    let tails: Vec<&str> = std::iter::once(slug).chain(tails).collect();
    let stands_in = |phrase: &str| {
        let mut rests = tails.iter().filter_map(|tail| tail.strip_prefix(phrase));
        rests.any(|rest| rest.is_empty() || rest.starts_with('-'))
    };
    phrases.split(' ').any(stands_in)
}

/// Whether a column must not be given a role for what it holds, such as the drugs that are
/// suggested instead, or last year's tier.
pub fn is_another_matter(header: &str) -> bool {
    has_phrase(&slug(header), OTHER_MATTERS)
}

/// Whether small numbers under this header count something, and so are not tiers.
pub fn counts_something(header: &str) -> bool {
    let counts = "page pages day days qty quantity order no number num refills max min size rank \
        schedule dea month row index units";
    has_phrase(&slug(header), counts)
}

pub fn may_be_a_value(header: &str) -> bool {
    let slug = slug(header);
    let plain = slug.trim_end_matches("-required");
    let has_figures = header.contains(|c: char| c.is_ascii_digit());
    (has_figures && !is_usual(header)) || ALSO_VALUES.split(' ').any(|it| it == plain)
}

/// The status that a header such as "Non-Preferred Agents" gives to the names under it.
pub fn side_of(header: &str) -> Option<Preference> {
    if header.len() > LONGEST_HEADER {
        return None;
    }
    let slug = slug(header).replace("nonpreferred", "non-preferred");
    let (preference, rest) = match slug.strip_prefix("non-preferred") {
        Some(rest) => (Preference::NonPreferred, rest),
        None => (Preference::Preferred, slug.strip_prefix("preferred")?),
    };
    let mut words = rest.split('-').filter(|word| !word.is_empty());
    let is_side = words.all(|word| SIDE_WORDS.split(' ').any(|it| it == word));
    is_side.then_some(preference)
}
