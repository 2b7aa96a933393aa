use std::borrow::Cow;

use jiff::civil::Date;

use super::{
    Alternative, DrugId, FormularyId, Period, Pharmacy, QuantityLimit, RecordId, Standing, Status,
    TermsId, Tier,
};

/// One drug on one formulary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Listing {
    pub drug: DrugId,
    pub formulary: FormularyId,
    pub terms: TermsId,
    pub record: RecordId,
}

/// Everything a listing says. Thousands of listings share one value.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Terms {
    pub period: Period,
    pub tier: Option<Tier>,
    /// Whether the payer marks it as preferred, apart from its tier.
    pub preferred: Option<bool>,
    pub status: Option<Status>,
    pub prior_auth: Requirement,
    pub step_therapy: Requirement,
    pub quantity_limit: Answer,
    pub limit: QuantityLimit,
    /// Empty when the listing does not name any.
    pub pharmacies: Vec<Pharmacy>,
    pub mail_order: Answer,
    pub notes: Option<String>,
    pub alternatives: Vec<Alternative>,
    /// Reasons not to take the other fields at face value.
    pub cautions: Vec<String>,
}

/// Unknown is not no.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Answer {
    No,
    #[default]
    NotStated,
    Yes,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Requirement {
    pub applies: Answer,
    pub new_starts_only: Answer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Restriction {
    PriorAuth,
    StepTherapy,
    QuantityLimit,
}

impl Terms {
    /// How many of its restrictions have this answer.
    pub fn count_restrictions(&self, answer: Answer) -> usize {
        let restrictions = Restriction::ALL.iter();
        restrictions
            .filter(|it| self.answer(**it) == answer)
            .count()
    }

    pub fn answer(&self, restriction: Restriction) -> Answer {
        match restriction {
            Restriction::PriorAuth => self.prior_auth.applies,
            Restriction::StepTherapy => self.step_therapy.applies,
            Restriction::QuantityLimit => self.quantity_limit,
        }
    }

    pub fn restriction_words(&self, restriction: Restriction) -> String {
        match restriction {
            Restriction::PriorAuth => self.prior_auth.words().to_owned(),
            Restriction::StepTherapy => self.step_therapy.words().to_owned(),
            Restriction::QuantityLimit => self.limit_words(),
        }
    }

    fn limit_words(&self) -> String {
        match (self.quantity_limit, self.limit.words()) {
            (Answer::Yes, Some(limit)) => limit,
            (Answer::Yes, None) => "Yes, amount not stated".to_owned(),
            (Answer::No, None) => "No limit".to_owned(),
            (Answer::NotStated, None) => "Not stated".to_owned(),
            (Answer::No, Some(limit)) => format!("Marked as no limit, yet gives: {limit}"),
            (Answer::NotStated, Some(limit)) => format!("Not stated, yet gives: {limit}"),
        }
    }

    /// `PA`, `·` or `?`, for a table cell.
    pub fn mark(&self, restriction: Restriction) -> &'static str {
        match self.answer(restriction) {
            Answer::Yes => restriction.abbreviation(),
            Answer::No => "·",
            Answer::NotStated => "?",
        }
    }

    /// The restrictions that apply or may apply: `PA ST? QL`.
    pub fn marks(&self) -> String {
        let mut marks = Vec::new();
        for restriction in Restriction::ALL {
            match self.answer(restriction) {
                Answer::Yes => marks.push(restriction.abbreviation().to_owned()),
                Answer::NotStated => marks.push(format!("{}?", restriction.abbreviation())),
                Answer::No => {}
            }
        }
        marks.join(" ")
    }

    /// By the payer's mark, or by a tier that says only that.
    pub fn is_preferred(&self) -> Option<bool> {
        self.preferred.or_else(|| self.tier.as_ref()?.preference())
    }

    pub fn tier_name(&self) -> &str {
        self.tier.as_ref().map_or("Not stated", Tier::name)
    }

    /// The tier, with the preferred status where the tier does not say it.
    pub fn tier_words(&self) -> Cow<'_, str> {
        let status = match self.preferred {
            Some(true) => "Preferred",
            Some(false) => "Non-preferred",
            None => return self.tier_name().into(),
        };
        match &self.tier {
            None => status.into(),
            Some(tier) if tier.name().to_lowercase().contains("preferred") => tier.name().into(),
            Some(tier) => format!("{}, {}", tier.name(), status.to_lowercase()).into(),
        }
    }

    pub fn is_available_at(&self, pharmacy: &Pharmacy) -> bool {
        if self.mail_order == Answer::No && pharmacy.is_by_mail() {
            return false;
        }
        self.pharmacies.is_empty()
            || self
                .pharmacies
                .iter()
                .any(|named| named.key() == pharmacy.key())
    }

    pub fn standing(&self, today: Date) -> Standing {
        Standing::of(self.status, &self.period, today)
    }
}

impl Answer {
    pub fn known(self) -> Option<bool> {
        match self {
            Answer::Yes => Some(true),
            Answer::No => Some(false),
            Answer::NotStated => None,
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Answer::Yes => "yes",
            Answer::No => "no",
            Answer::NotStated => "not stated",
        }
    }
}

impl From<Option<bool>> for Answer {
    fn from(value: Option<bool>) -> Answer {
        match value {
            Some(true) => Answer::Yes,
            Some(false) => Answer::No,
            None => Answer::NotStated,
        }
    }
}

impl Requirement {
    pub fn words(self) -> &'static str {
        match (self.applies, self.new_starts_only) {
            (Answer::Yes, Answer::Yes) => "Required, new starts only",
            (Answer::Yes, _) => "Required",
            (Answer::No, Answer::Yes) => "Marked as not required, yet also as new starts only",
            (Answer::No, _) => "Not required",
            (Answer::NotStated, Answer::Yes) => "Not stated, yet marked as new starts only",
            (Answer::NotStated, _) => "Not stated",
        }
    }
}

impl From<Answer> for Requirement {
    fn from(applies: Answer) -> Requirement {
        Requirement {
            applies,
            new_starts_only: Answer::NotStated,
        }
    }
}

impl Restriction {
    pub const ALL: [Restriction; 3] = [
        Restriction::PriorAuth,
        Restriction::StepTherapy,
        Restriction::QuantityLimit,
    ];

    pub fn abbreviation(self) -> &'static str {
        match self {
            Restriction::PriorAuth => "PA",
            Restriction::StepTherapy => "ST",
            Restriction::QuantityLimit => "QL",
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Restriction::PriorAuth => "Prior auth",
            Restriction::StepTherapy => "Step therapy",
            Restriction::QuantityLimit => "Quantity limit",
        }
    }
}
