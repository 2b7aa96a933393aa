//! A PayerInsurancePlan as plans. It describes a product, which may have several drug plans.

use indexmap::IndexMap;
use serde_json::Value;

use super::{KIND, costs, facts};
use crate::load::draft::{DraftPlan, IndexSet, PlanLink};
use crate::load::formats::fhir::datatypes::{self, coded, has_code, reference};
use crate::load::formats::fhir::extension::Extensions;
use crate::load::formats::json::value::{each, text};
use crate::model::text::{humanize, slug};
use crate::model::{Contact, Part, Plan};

/// Each drug plan repeats what its product says, so their number must be bounded. Past it they stay one.
const MOST_DRUG_PLANS: usize = 1000;
const FORMULARY_REFERENCE: &str = "FormularyReference";

/// The entries of `InsurancePlan.plan` that make one drug plan. There are several where they have
/// the same identifier, as for a cost table a network.
type Entries<'a> = Vec<&'a Value>;

/// The first drug plan, with any others as its siblings.
pub fn plan(resource: &Value, id: &str, name: &str) -> DraftPlan {
    let groups = grouped(resource);
    let coverages: Vec<&Value> = each(&resource["coverage"]).iter().collect();
    if !(2..=MOST_DRUG_PLANS).contains(&groups.len()) {
        return drug_plan(resource, &groups.concat(), &coverages, id, name);
    }
    let coverages = Coverages::new(coverages, &groups);
    let mut plans = Vec::new();
    for (entries, part) in groups.iter().zip(parts(&groups, id)) {
        let (own, is_sure) = coverages.of(entries);
        let mut draft = drug_plan(resource, entries, &own, id, name);
        // A drug plan may be sold in only a part of its product's area.
        if entries.iter().all(|it| it.get("coverageArea").is_some()) {
            set_areas(&mut draft, entries, name);
        }
        let part = Part {
            is_untied: !is_sure,
            ..part
        };
        make_part(&mut draft.plan, entries, part, plans.len() + 1);
        plans.push(draft);
    }
    let siblings = plans.split_off(1);
    DraftPlan {
        siblings,
        ..plans.remove(0)
    }
}

/// The entries of `plan` that price drugs, each after its place. A product may also have dental
/// and medical plans, which need not say their type.
pub fn drug_plans(resource: &Value) -> Vec<(usize, &Value)> {
    let is_typed = |it: &Value| has_code(&it["type"], "drug") || has_code(&it["type"], "DRUGPOL");
    let prices_pharmacies = |it: &Value| {
        let tables = each(&it["specificCost"]).iter();
        let mut pharmacies = tables.filter_map(|table| datatypes::pharmacy(&table["category"]));
        pharmacies.any(|pharmacy| pharmacy.outlet().is_some())
    };
    let all = each(&resource["plan"]);
    let has_typed = all.iter().any(is_typed);
    let is_for_drugs = |it: &Value| {
        is_typed(it) || (coded(&it["type"]).is_none() && (!has_typed || prices_pharmacies(it)))
    };
    let placed = all.iter().enumerate();
    placed.filter(|(_, it)| is_for_drugs(it)).collect()
}

pub fn names_formulary(holder: &Value) -> bool {
    let extensions = Extensions::of(holder);
    extensions.all(FORMULARY_REFERENCE).next().is_some()
}

fn grouped(resource: &Value) -> Vec<Entries<'_>> {
    let mut groups: IndexMap<_, Entries> = IndexMap::new();
    for (place, entry) in drug_plans(resource) {
        let mut identifiers = datatypes::identifiers(entry);
        identifiers.sort_unstable();
        let place = identifiers.is_empty().then_some(place);
        groups.entry((identifiers, place)).or_default().push(entry);
    }
    groups.into_values().collect()
}

/// Each drug plan goes by the first of its identifiers, or else its networks, or else its areas,
/// that no other has. Unlike its place, these last from one release to the next.
fn parts(groups: &[Entries], product: &str) -> Vec<Part> {
    let marks: Vec<Vec<String>> = groups.iter().map(|entries| marks(entries)).collect();
    let is_unique = |mark: &&String| marks.iter().filter(|it| it.contains(mark)).count() == 1;
    let part = |own: &Vec<String>| Part {
        product: product.to_owned(),
        key: own.iter().find(is_unique).cloned(),
        is_untied: false,
    };
    marks.iter().map(part).collect()
}

fn marks(entries: &[&Value]) -> Vec<String> {
    let mut marks = identifiers(entries);
    marks.push(slug(&names_under("network", entries).join(" ")));
    marks.push(slug(&names_under("coverageArea", entries).join(" ")));
    marks.retain(|mark| !mark.is_empty());
    marks
}

/// Sets a drug plan apart from the others of its product.
fn make_part(plan: &mut Plan, entries: &[&Value], part: Part, number: usize) {
    let own = identifiers(entries);
    let networks = names_under("network", entries).join(", ");
    let title = match &part.key {
        Some(key) if *key == slug(&networks) && !own.contains(key) => networks,
        Some(key) => key.clone(),
        None => format!("drug plan {number}"),
    };
    let key = part.key.clone().unwrap_or_else(|| number.to_string());
    plan.id = format!("{}:{key}", part.product);
    plan.name = format!("{} ({title})", plan.name);
    let of_product = plan.identifiers.iter().chain([&part.product]);
    plan.identifiers = distinct(own.iter().chain(of_product).cloned());
    plan.part = Some(part);
}

/// A product's drug coverages. The guide ties none to a drug plan, but a network that both name does.
struct Coverages<'a> {
    tied: Vec<&'a Value>,
    untied: Vec<&'a Value>,
}

impl<'a> Coverages<'a> {
    fn new(mut all: Vec<&'a Value>, groups: &[Entries]) -> Coverages<'a> {
        all.retain(|coverage| names_formulary(coverage));
        let (tied, untied) = all
            .into_iter()
            .partition(|coverage| groups.iter().any(|it| shares_network(coverage, it)));
        Coverages { tied, untied }
    }

    /// Those of one drug plan, and whether it is sure that all are its own.
    fn of(&self, entries: &[&Value]) -> (Vec<&'a Value>, bool) {
        if entries.iter().any(|entry| names_formulary(entry)) {
            return (Vec::new(), true);
        }
        let mut own = self.tied.clone();
        own.retain(|coverage| shares_network(coverage, entries));
        let is_all_tied = !own.is_empty() && self.untied.is_empty();
        own.extend(&self.untied);
        if own.is_empty() {
            own.extend(&self.tied);
        }
        let is_sure = is_all_tied || own.len() < 2;
        (own, is_sure)
    }
}

fn shares_network(coverage: &Value, entries: &[&Value]) -> bool {
    let is_same = |a: &Value, b: &Value| {
        let mut both = ["reference", "identifier", "display"]
            .into_iter()
            .filter_map(|key| a.get(key).zip(b.get(key)));
        both.next().is_some_and(|(a, b)| a == b)
    };
    let mut networks = entries.iter().flat_map(|entry| each(&entry["network"]));
    networks.any(|own| each(&coverage["network"]).iter().any(|it| is_same(own, it)))
}

fn drug_plan(
    resource: &Value,
    entries: &[&Value],
    coverages: &[&Value],
    id: &str,
    name: &str,
) -> DraftPlan {
    let holders = [entries, coverages, &[resource]].concat();
    let of_product = datatypes::identifiers(resource).into_iter();
    let plan = Plan {
        id: id.to_owned(),
        name: text(&resource["name"]).unwrap_or_else(|| id.to_owned()),
        identifiers: distinct(of_product.chain(identifiers(entries))),
        kind: each(&resource["type"])
            .first()
            .and_then(coded)
            .map(|(code, display)| display.unwrap_or_else(|| product_name(code))),
        status: datatypes::status(&resource["status"]),
        period: datatypes::period(&resource["period"]),
        networks: names_under("network", &holders),
        contacts: each(&resource["contact"])
            .iter()
            .flat_map(contacts)
            .collect(),
        facts: facts::of(entries, &drug_coverages(resource, coverages)),
        ..Plan::default()
    };
    let mut draft = DraftPlan {
        plan,
        ..DraftPlan::default()
    };
    for entry in entries {
        let network = names_under("network", &[entry]).join(", ");
        let network = Some(network.as_str()).filter(|it| entries.len() > 1 && !it.is_empty());
        costs::add(&mut draft.plan, entry, network);
    }
    for holder in &holders {
        let extensions = Extensions::of(holder);
        let links = extensions.values(FORMULARY_REFERENCE);
        let links = links.filter_map(|link| reference(link, KIND, name));
        draft.formularies.extend(links.map(PlanLink::Reference));
    }
    set_areas(&mut draft, &holders, name);
    draft
}

/// Those of a drug plan's `own` that are for drugs. One that was given none has its product's.
fn drug_coverages<'a>(resource: &'a Value, own: &[&'a Value]) -> Vec<&'a Value> {
    let mut coverages = own.to_vec();
    if coverages.is_empty() {
        coverages.extend(each(&resource["coverage"]));
    }
    coverages.retain(|it| has_code(&it["type"], "DRUGPOL") || names_formulary(it));
    coverages
}

fn set_areas(draft: &mut DraftPlan, holders: &[&Value], name: &str) {
    draft.areas.clear();
    draft.plan.areas.clear();
    for area in holders.iter().flat_map(|it| each(&it["coverageArea"])) {
        match reference(area, "Location", name) {
            Some(to) => draft.areas.push(to),
            None => draft.plan.areas.extend(text(&area["display"])),
        }
    }
}

fn identifiers(entries: &[&Value]) -> Vec<String> {
    distinct(entries.iter().flat_map(|it| datatypes::identifiers(it)))
}

fn distinct(texts: impl Iterator<Item = String>) -> Vec<String> {
    texts.collect::<IndexSet<_>>().into_iter().collect()
}

/// What the references under one key are called, sorted.
fn names_under(key: &str, holders: &[&Value]) -> Vec<String> {
    let mut names: Vec<String> = holders
        .iter()
        .flat_map(|holder| each(&holder[key]))
        .filter_map(|it| text(&it["display"]).or_else(|| text(&it["reference"])))
        .collect();
    names.sort_unstable();
    names.dedup();
    names
}

fn product_name(code: String) -> String {
    match code.as_str() {
        "mediadv" => "Medicare Advantage".into(),
        "commhmo" => "Commercial HMO".into(),
        "commppo" => "Commercial PPO".into(),
        "qhp" => "Qualified health plan".into(),
        _ => code,
    }
}

fn contacts(contact: &Value) -> Vec<Contact> {
    let purpose = match coded(&contact["purpose"]) {
        Some((code, _)) if code == "PATINF" => "Members".to_owned(),
        Some((code, _)) => humanize(&code),
        None => text(&contact["name"]["text"]).unwrap_or_else(|| "Contact".to_owned()),
    };
    let addresses = each(&contact["telecom"])
        .iter()
        .filter_map(|telecom| text(&telecom["value"]));
    addresses
        .map(|address| Contact {
            purpose: purpose.clone(),
            address,
        })
        .collect()
}
