use jiff::civil::Date;

use super::{
    Answer, Cost, Drug, FormularyId, PartD, Period, Pharmacy, Phase, Source, SpecialNeeds,
    Standing, Status, Tier,
};

/// It uses formularies and prices their tiers.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Plan {
    pub name: String,
    pub id: String,
    pub identifiers: Vec<String>,
    pub part: Option<Part>,
    pub kind: Option<String>,
    pub status: Option<Status>,
    pub period: Period,
    pub formularies: Vec<FormularyId>,
    pub areas: Vec<String>,
    pub reach: Reach,
    /// Postal codes and names of states, for finding the plan.
    pub states: Vec<String>,
    pub networks: Vec<String>,
    pub contacts: Vec<Contact>,
    /// Further labelled facts, such as the premium.
    pub facts: Vec<(&'static str, String)>,
    /// Sorted, without repeats.
    pub costs: Vec<Cost>,
    pub part_d: Option<PartD>,
    pub mail_order: Vec<(Tier, Answer)>,
    pub indications: Vec<Indication>,
    pub source: Option<Source>,
}

/// What a plan's `areas` are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reach {
    /// Whole states, or areas that are known only by name.
    #[default]
    States,
    /// Each is written `Douglas, Nebraska`.
    Counties,
}

/// Makes a plan one of several drug plans that the payer publishes as one insurance product.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Part {
    /// The insurance product's id.
    pub product: String,
    /// What tells it from the others. `None` where only its place does.
    pub key: Option<String>,
    /// It was given formularies that may be those of the product's other drug plans.
    pub is_untied: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Contact {
    pub purpose: String,
    pub address: String,
}

/// A plan covers this drug only for the diseases that it lists.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Indication {
    pub rxcui: String,
    pub disease: String,
}

impl Plan {
    /// The costs under the tier's own code, or else under another code of it.
    pub fn costs_of(&self, tier: &Tier) -> Vec<&Cost> {
        let mut costs: Vec<&Cost> = self
            .costs
            .iter()
            .filter(|cost| cost.tier.key() == tier.key())
            .collect();
        if costs.is_empty() {
            costs.extend(
                self.costs
                    .iter()
                    .filter(|cost| cost.tier.has_other_key_in_common(tier)),
            );
        }
        costs.sort_by_key(|cost| (&cost.pharmacy, &cost.price));
        costs
    }

    /// The pharmacy types that it prices, the commonest first.
    pub fn pharmacies(&self) -> Vec<&Pharmacy> {
        let mut pharmacies: Vec<&Pharmacy> = self.costs.iter().map(|cost| &cost.pharmacy).collect();
        pharmacies.sort_unstable();
        pharmacies.dedup_by_key(|pharmacy| pharmacy.key());
        pharmacies
    }

    /// The wanted pharmacy type if the plan prices it, or else the commonest one that it offers.
    pub fn usual_pharmacy(&self, wanted: Option<&str>) -> Option<&Pharmacy> {
        let best = self.costs.iter().min_by_key(|cost| {
            let is_other = Some(cost.pharmacy.key()) != wanted;
            // Part D prices the catastrophic phase even where the plan sells nothing.
            let is_unsold = cost.price.not_offered || cost.price.phase == Some(Phase::Catastrophic);
            (is_other, is_unsold, &cost.pharmacy)
        });
        best.map(|cost| &cost.pharmacy).or_else(|| {
            let insulin = self.part_d.as_ref()?.insulin.iter().map(|it| &it.pharmacy);
            insulin.min_by_key(|it| (Some(it.key()) != wanted, *it))
        })
    }

    pub fn tiers(&self) -> Vec<&Tier> {
        let mut tiers: Vec<&Tier> = self.costs.iter().map(|cost| &cost.tier).collect();
        tiers.extend(self.mail_order.iter().map(|(tier, _)| tier));
        tiers.sort_unstable();
        tiers.dedup_by_key(|tier| tier.key());
        tiers
    }

    pub fn mail_order_of(&self, tier: &Tier) -> Answer {
        answer_for(tier, &self.mail_order)
    }

    pub fn is_specialty(&self, tier: &Tier) -> Answer {
        let part_d = self.part_d.as_ref();
        part_d.map_or(Answer::NotStated, |it| answer_for(tier, &it.specialty))
    }

    pub fn is_suppressed(&self) -> bool {
        self.part_d.as_ref().is_some_and(|it| it.is_suppressed)
    }

    /// `is retired`, for a plan that is not in force.
    pub fn lapse(&self, today: Date) -> Option<String> {
        Standing::of(self.status, &self.period, today).phrase(&self.period)
    }

    pub fn is_untied(&self) -> bool {
        self.part.as_ref().is_some_and(|it| it.is_untied)
    }

    pub fn special_needs(&self) -> Option<SpecialNeeds> {
        self.part_d.as_ref()?.special_needs
    }

    /// Whom its costs are for. A dual-eligible plan says that as a caution on each cost.
    pub fn subsidy_note(&self) -> Option<&'static str> {
        let part_d = self.part_d.as_ref()?;
        let has_costs = !self.costs.is_empty() || !part_d.insulin.is_empty();
        (has_costs && part_d.special_needs != Some(SpecialNeeds::DualEligible))
            .then_some("Part D costs are for members with no subsidy (Extra Help).")
    }

    /// Empty when the plan does not tie this drug to diseases.
    pub fn diseases_for(&self, drug: &Drug) -> Vec<&str> {
        let listed = self
            .indications
            .iter()
            .filter(|it| Some(&it.rxcui) == drug.rxcui.as_ref());
        listed.map(|it| it.disease.as_str()).collect()
    }
}

/// Not stated where the plan says nothing of the tier, or contradicts itself.
fn answer_for(tier: &Tier, answers: &[(Tier, Answer)]) -> Answer {
    let mut answers = answers
        .iter()
        .filter(|(own, _)| own.key() == tier.key())
        .map(|(_, answer)| *answer);
    let first = answers.next().unwrap_or_default();
    if answers.all(|answer| answer == first) {
        first
    } else {
        Answer::NotStated
    }
}
