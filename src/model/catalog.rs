use std::ops::{Index, Range};
use std::sync::{Arc, OnceLock};

use jiff::civil::Date;

use super::labels::Labels;
use super::products::Products;
use super::read_ahead::ReadAhead;
use super::{
    Alternative, AppliedCost, Drug, DrugId, Findings, Format, Formulary, FormularyId, Inventory,
    Listing, ListingId, Naming, Origin, Plan, PlanId, PricedAs, Record, Records, Standing, Terms,
    TermsId, Tier, TierId, Vocabulary,
};
use crate::drug::{Label, Official, Prescription, Product, Release};

/// Everything that was loaded, linked and in a fixed order.
#[derive(Debug)]
pub struct Catalog {
    tables: Tables,
    /// Where each drug's listings start, and where the last ends.
    drug_starts: Vec<u32>,
    tiers: Vec<Option<Tier>>,
    tier_of_terms: Vec<TierId>,
    plans_by_formulary: Vec<Vec<PlanId>>,
    formulary_sizes: Vec<usize>,
    unnamed: usize,
    named: usize,
    has_part_d_plans: bool,
    /// Read when first needed, since some commands never ask what a name means.
    products: OnceLock<Products>,
    labels: OnceLock<Labels>,
}

/// What a catalog is made from.
#[derive(Debug, Default)]
pub struct Tables {
    pub drugs: Vec<Drug>,
    pub formularies: Vec<Formulary>,
    pub plans: Vec<Plan>,
    pub terms: Vec<Terms>,
    /// Sorted by drug, then formulary.
    pub listings: Vec<Listing>,
    pub records: Records,
    pub findings: Findings,
    pub inventory: Inventory,
    pub vocabulary: Option<Vocabulary>,
    pub official: Option<Arc<dyn Official>>,
    pub read_ahead: ReadAhead,
}

impl Catalog {
    pub fn new(tables: Tables) -> Catalog {
        let mut drug_starts = vec![0; tables.drugs.len() + 1];
        let mut formulary_sizes = vec![0; tables.formularies.len()];
        for listing in &tables.listings {
            drug_starts[listing.drug.index()] += 1;
            formulary_sizes[listing.formulary.index()] += 1;
        }
        // Each drug's count becomes the sum of those before it.
        let mut start = 0;
        for count in &mut drug_starts {
            start += std::mem::replace(count, start);
        }
        let mut plans_by_formulary = vec![Vec::new(); tables.formularies.len()];
        for (index, plan) in tables.plans.iter().enumerate() {
            for formulary in &plan.formularies {
                plans_by_formulary[formulary.index()].push(PlanId::at(index));
            }
        }
        let (tiers, tier_of_terms) = distinct_tiers(&tables.terms);
        let unnamed = tables
            .drugs
            .iter()
            .filter(|drug| drug.naming == Naming::Code)
            .filter(|drug| drug.rxcui.is_some() || !drug.ndcs.is_empty())
            .count();
        let named = tables.drugs.iter().filter(|it| it.has_name()).count();
        Catalog {
            has_part_d_plans: tables.plans.iter().any(|it| it.part_d.is_some()),
            tables,
            named,
            drug_starts,
            tiers,
            tier_of_terms,
            plans_by_formulary,
            formulary_sizes,
            unnamed,
            products: OnceLock::new(),
            labels: OnceLock::new(),
        }
    }

    pub fn drugs(&self) -> &[Drug] {
        &self.tables.drugs
    }

    fn products(&self) -> &Products {
        self.products.get_or_init(|| {
            let ahead = &self.tables.read_ahead;
            Products::read(self.drugs(), ahead, self.vocabulary(), self.official())
        })
    }

    /// Reads every name now. That takes the thread pool, so do it before the pool's threads ask.
    pub fn read_products(&self) {
        self.products();
    }

    /// Makes every label now, so that no later call has to wait for one.
    pub fn make_labels(&self) {
        for drug in self.drug_ids() {
            self.label(drug);
        }
    }

    /// How many drugs are known by code only.
    pub(super) fn unnamed(&self) -> usize {
        self.unnamed
    }

    /// Whether more than half of the drugs have a name, and not only a code.
    pub fn is_mostly_named(&self) -> bool {
        2 * self.named > self.drugs().len()
    }

    /// What a drug's name means.
    pub fn product(&self, drug: DrugId) -> &Product {
        self.products().of(drug)
    }

    /// Its readable name, which no other drug here has.
    pub fn label(&self, drug: DrugId) -> &Label {
        let drugs = self.drugs();
        let products = self.products();
        let labels = self.labels.get_or_init(|| Labels::new(drugs, products));
        labels.of(drug, drugs, products)
    }

    pub fn label_of(&self, listing: ListingId) -> &Label {
        self.label(self[listing].drug)
    }

    /// From the built-in tables, or else from official data if that classes every ingredient.
    pub fn class_name(&self, drug: DrugId) -> Option<String> {
        let product = self.product(drug);
        product.class_name().or_else(|| {
            let official = self.official()?;
            let classes = product
                .ingredients
                .iter()
                .map(|it| official.class_of(&it.name));
            let mut classes: Vec<&str> = classes.collect::<Option<_>>()?;
            classes.dedup();
            (!classes.is_empty()).then(|| classes.join(" + "))
        })
    }

    /// Reads typed text, knowing the brands that this catalog names.
    pub fn read_prescription(&self, text: &str) -> Prescription {
        self.products().read_prescription(text, self.official())
    }

    /// Reads a name from elsewhere as it would be read here.
    pub fn read_label(&self, name: &str) -> Product {
        self.products().read_label(name)
    }

    pub fn formularies(&self) -> &[Formulary] {
        &self.tables.formularies
    }

    pub fn plans(&self) -> &[Plan] {
        &self.tables.plans
    }

    pub fn listings(&self) -> &[Listing] {
        &self.tables.listings
    }

    pub fn all_terms(&self) -> &[Terms] {
        &self.tables.terms
    }

    /// The findings of loading. `check` adds to them.
    pub fn findings(&self) -> &Findings {
        &self.tables.findings
    }

    pub fn inventory(&self) -> &Inventory {
        &self.tables.inventory
    }

    pub fn vocabulary(&self) -> Option<&Vocabulary> {
        self.tables.vocabulary.as_ref()
    }

    /// The official data that the user installed.
    pub fn official(&self) -> Option<&dyn Official> {
        self.tables.official.as_deref()
    }

    /// The installed sources of official data.
    pub fn releases(&self) -> &[Release] {
        self.official().map_or(&[], Official::releases)
    }

    pub fn drug_ids(&self) -> impl Iterator<Item = DrugId> + use<> {
        (0..self.drugs().len()).map(DrugId::at)
    }

    pub fn formulary_ids(&self) -> impl Iterator<Item = FormularyId> + use<> {
        (0..self.formularies().len()).map(FormularyId::at)
    }

    pub fn plan_ids(&self) -> impl Iterator<Item = PlanId> + use<> {
        (0..self.plans().len()).map(PlanId::at)
    }

    pub fn listing_ids(&self) -> impl Iterator<Item = ListingId> + use<> {
        (0..self.listings().len()).map(ListingId::at)
    }

    fn range_of(&self, drug: DrugId) -> Range<usize> {
        self.drug_starts[drug.index()] as usize..self.drug_starts[drug.index() + 1] as usize
    }

    pub fn listings_of(&self, drug: DrugId) -> impl ExactSizeIterator<Item = ListingId> + use<> {
        self.range_of(drug).map(ListingId::at)
    }

    /// A drug's listings on one formulary: usually one or none.
    pub fn listings_on(
        &self,
        drug: DrugId,
        formulary: FormularyId,
    ) -> impl ExactSizeIterator<Item = ListingId> + use<> {
        let range = self.range_of(drug);
        let listings = &self.listings()[range.clone()];
        let before = listings.partition_point(|listing| listing.formulary < formulary);
        let len = listings[before..]
            .iter()
            .take_while(|listing| listing.formulary == formulary)
            .count();
        (range.start + before..range.start + before + len).map(ListingId::at)
    }

    pub fn drug_of(&self, listing: ListingId) -> &Drug {
        &self[self[listing].drug]
    }

    pub fn formulary_of(&self, listing: ListingId) -> &Formulary {
        &self[self[listing].formulary]
    }

    pub fn terms_of(&self, listing: ListingId) -> &Terms {
        &self[self[listing].terms]
    }

    pub fn record_of(&self, listing: ListingId) -> Record<'_> {
        self.tables.records.get(self[listing].record)
    }

    /// The page of a PDF that a listing stands on.
    pub fn page_of(&self, listing: ListingId) -> Option<u32> {
        self.inventory().page(self.record_of(listing).origin)
    }

    pub fn format_of(&self, origin: Origin) -> Option<Format> {
        self.inventory().files[origin.file.index()]
            .formats
            .first()
            .copied()
    }

    pub fn alternatives_of(&self, listing: ListingId) -> impl Iterator<Item = &Alternative> {
        self.terms_of(listing)
            .alternatives
            .iter()
            .chain(&self.drug_of(listing).alternatives)
    }

    pub fn plans_of(&self, formulary: FormularyId) -> &[PlanId] {
        &self.plans_by_formulary[formulary.index()]
    }

    pub fn priced_as(&self, drug: DrugId) -> PricedAs {
        // Only Part D tells insulin apart, so other data is spared the reading of its names.
        if !self.has_part_d_plans {
            return PricedAs::Tier;
        }
        if !self[drug].has_name() {
            return PricedAs::Unknown;
        }
        let product = self.product(drug);
        match product.is_insulin() {
            Some(true) => PricedAs::Insulin,
            Some(false) if product.is_vaccine() => PricedAs::Vaccine,
            Some(false) => PricedAs::Tier,
            None => PricedAs::Unknown,
        }
    }

    /// What a plan charges for a listing, at every pharmacy type and in every phase.
    pub fn costs_under<'p>(&self, plan: &'p Plan, listing: ListingId) -> Vec<AppliedCost<'p>> {
        let tier = self.terms_of(listing).tier.as_ref();
        AppliedCost::all(plan, tier, self.priced_as(self[listing].drug))
    }

    /// How many listings a formulary has.
    pub fn size_of(&self, formulary: FormularyId) -> usize {
        self.formulary_sizes[formulary.index()]
    }

    /// The tiers in use, lowest first. `None` stands for listings with no tier.
    pub fn tiers(&self) -> &[Option<Tier>] {
        &self.tiers
    }

    pub fn tier_id(&self, terms: TermsId) -> TierId {
        self.tier_of_terms[terms.index()]
    }

    /// A listing's own standing, or its formulary's when it is in force by itself.
    pub fn standing_of(&self, listing: ListingId, today: Date) -> Standing {
        match self.terms_of(listing).standing(today) {
            Standing::InForce => self.formulary_of(listing).standing(today),
            own => own,
        }
    }

    pub fn is_fictional(&self) -> bool {
        self.formularies()
            .iter()
            .any(|formulary| formulary.fictional)
    }
}

/// The tiers in use, and which of them each set of terms has.
fn distinct_tiers(terms: &[Terms]) -> (Vec<Option<Tier>>, Vec<TierId>) {
    let mut all: Vec<&Tier> = terms
        .iter()
        .filter_map(|terms| terms.tier.as_ref())
        .collect();
    all.sort_unstable();
    let mut tiers: Vec<Option<Tier>> = Vec::new();
    let mut ids = foldhash::HashMap::default();
    for same in all.chunk_by(|a, b| a.key() == b.key()) {
        // Formularies may give one code different names; then only the code is true of all.
        let agreed = same
            .iter()
            .all(|tier| tier.name().eq_ignore_ascii_case(same[0].name()));
        ids.insert(same[0].key(), TierId::at(tiers.len()));
        tiers.push(Some(if agreed {
            same[0].clone()
        } else {
            Tier::new(same[0].code(), None)
        }));
    }
    let untiered = TierId::at(tiers.len());
    tiers.push(None);
    let tier_of_terms = terms
        .iter()
        .map(|terms| match &terms.tier {
            Some(tier) => ids[tier.key()],
            None => untiered,
        })
        .collect();
    (tiers, tier_of_terms)
}

macro_rules! index_by {
    ($($id:ty => $table:ident: $item:ty),*) => {$(
        impl Index<$id> for Catalog {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.tables.$table[id.index()]
            }
        }
    )*};
}

index_by!(
    DrugId => drugs: Drug,
    FormularyId => formularies: Formulary,
    PlanId => plans: Plan,
    ListingId => listings: Listing,
    TermsId => terms: Terms
);
