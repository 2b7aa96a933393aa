//! Follows the guide's graph with searches: plans, formularies, listings, drugs and areas.

mod keeper;

use std::collections::BTreeSet;

use anyhow::{Result, bail};
use serde_json::Value;

use super::Selection;
use super::client::Client;
use super::failure::{Refusal, unless_unsupported};
use super::folder::Folder;
use super::resource::{self, DRUG, LIST, LISTING, PLAN};
use super::search::{Ending, Search};
use keeper::{Filter, Keeper};

/// Every listing has this code.
const CODE: (&str, &str) = ("code", "formulary-item");
/// The ways to ask for all listings.
const UNFILTERED: &[&[(&str, &str)]] = &[&[CODE], &[]];

/// A plan or formulary that can be fetched by itself.
pub struct Listed {
    pub kind: &'static str,
    pub id: String,
    pub name: String,
}

/// A directory of providers has InsurancePlans too, with no formularies.
fn is_stu2(plan: &Value) -> bool {
    resource::is_formulary(plan)
        || resource::names_formulary(plan)
        || resource::guide_profile(plan).is_some()
}

fn is_stu1(list: &Value) -> bool {
    resource::has_guide_extension(list)
        || resource::guide_profile(list).is_some()
        || list["code"]["coding"][0]["code"] == "DRUGPOL"
}

pub fn list(client: &Client) -> Result<(Vec<Listed>, Option<String>)> {
    let mut listed: Vec<Listed> = Vec::new();
    let mut denial = None;
    for (kind, is_ours) in [(PLAN, is_stu2 as fn(&Value) -> bool), (LIST, is_stu1)] {
        let mut search = Search::new(client, kind, &[]);
        while !search.is_done() {
            let page = search.advance(|found| {
                let it = &found.value;
                let name = it["name"]
                    .as_str()
                    .or(it["title"].as_str())
                    .unwrap_or_default();
                let kind = if resource::is_formulary(it) {
                    "formulary"
                } else {
                    "plan"
                };
                listed.extend(is_ours(it).then(|| Listed {
                    kind,
                    id: client.redact(resource::id(it)),
                    name: client.redact(name),
                }));
                Ok(())
            });
            match page {
                Err(error) if Refusal::is_unsupported(&error) && listed.is_empty() => break,
                Err(error) if Refusal::is_denied(&error) && listed.is_empty() => {
                    denial = denial.or(Some(error));
                    break;
                }
                page => page?,
            }
        }
        if !listed.is_empty() {
            listed.sort_by(|a, b| (b.kind, &a.id).cmp(&(a.kind, &b.id)));
            listed.dedup_by(|a, b| a.id == b.id);
            match search.ending()? {
                Ending::Whole => {}
                Ending::Estimated(warning) => client.notice(&warning),
                Ending::Short(loss) => return Ok((listed, Some(client.redact(&loss)))),
            }
            return Ok((listed, None));
        }
    }
    if let Some(error) = denial {
        return Err(error);
    }
    bail!("The server shows no plans or formularies; check that the address is its FHIR base.")
}

pub fn download(client: &Client, folder: &mut Folder, selection: &Selection) -> Result<()> {
    let mut keeper = Keeper::open(client, folder)?;
    let named = match selection {
        Selection::All => None,
        Selection::Plan(id) | Selection::Formulary(id) => Some(id.as_str()),
    };
    match find_plans(&mut keeper, PLAN, is_stu2, named) {
        // An STU1 server has no InsurancePlans, and may say so by forbidding them.
        Err(error) if Refusal::is_denied(&error) && !keeper.has_any(PLAN) => {
            let found = find_plans(&mut keeper, LIST, is_stu1, named);
            if !keeper.has_any(LIST) {
                return Err(error);
            }
            found?;
            keeper.warn("The server forbids InsurancePlan, so only its STU1 plans were fetched.");
        }
        Ok(()) if !keeper.has_any(PLAN) => find_plans(&mut keeper, LIST, is_stu1, named)?,
        found => found?,
    }
    if keeper.has_any(PLAN) {
        download_stu2(&mut keeper, selection)?;
        return require_listings(keeper.has_any(LISTING));
    }
    download_stu1(&mut keeper, selection)?;
    match named {
        Some(id) if keeper.plans.is_empty() && !keeper.has_any(DRUG) => {
            bail!("the server has no plan or formulary \"{id}\"; --list shows what it has")
        }
        _ => require_listings(keeper.has_any(DRUG)),
    }
}

/// Gets the plans of one kind, or the one that is `named` by its id or an identifier.
fn find_plans(
    keeper: &mut Keeper,
    kind: &'static str,
    is_ours: fn(&Value) -> bool,
    named: Option<&str>,
) -> Result<()> {
    let is_wanted = |it: &Value| {
        is_ours(it)
            && named.is_none_or(|id| {
                resource::id(it) == id || resource::identifiers(it).any(|own| own == id)
            })
    };
    if let Some(id) = named {
        keeper.read(kind, id, &is_wanted)?;
        if keeper.has(kind, id) {
            return Ok(());
        }
    }
    let searched = keeper.search(kind, &[], &is_wanted);
    if keeper.has_any(kind) {
        searched
    } else {
        unless_unsupported(searched)
    }
}

/// A formulary with no drugs is far likelier a search that the server misunderstood.
fn require_listings(has_listings: bool) -> Result<()> {
    if has_listings {
        Ok(())
    } else {
        bail!("the server's searches give no listings")
    }
}

fn download_stu2(keeper: &mut Keeper, selection: &Selection) -> Result<()> {
    let pointed_at = |keeper: &Keeper, links: fn(&Value) -> Vec<&str>| {
        keeper
            .plans
            .iter()
            .flat_map(links)
            .map(String::from)
            .collect::<BTreeSet<_>>()
    };
    let formularies = pointed_at(keeper, |it| {
        if resource::is_formulary(it) {
            vec![resource::id(it)]
        } else {
            resource::formularies(it).collect()
        }
    });
    keeper.by_ids(PLAN, &formularies)?;
    keeper.areas(&pointed_at(keeper, |it| resource::areas(it).collect()))?;

    let is_all = *selection == Selection::All;
    let is_wanted = |it: &Value| {
        it["resourceType"] == DRUG
            || (is_all && resource::has_guide_extension(it))
            || resource::formularies(it).any(|id| formularies.contains(id))
    };
    let by_formulary = |keeper: &mut Keeper| listings_of_each(keeper, &formularies, &is_wanted);
    if is_all {
        keeper
            .first_that_works(LISTING, UNFILTERED, &is_wanted)
            .or_else(|error| keeper.in_parts(error, by_formulary))?;
        // If this search is too much for the server, the listed drugs are still got by id.
        keeper
            .search(DRUG, &[], &|_| true)
            .or_else(|error| keeper.in_parts(error, |_| Ok(())))?;
    } else {
        let searched = by_formulary(keeper);
        // One formulary's listings do not make up for another's, whose search was refused.
        let is_refused = searched.is_err();
        unless_unsupported(searched)?;
        if is_refused || !keeper.has_any(LISTING) {
            keeper.first_that_works(LISTING, UNFILTERED, &is_wanted)?;
        }
    }
    keeper.by_ids(DRUG, &keeper.needed_drugs.clone())
}

fn listings_of_each(
    keeper: &mut Keeper,
    formularies: &BTreeSet<String>,
    is_wanted: Filter,
) -> Result<()> {
    let mut empty = Vec::new();
    for id in formularies {
        let to = format!("{PLAN}/{id}");
        let queries = [
            &[CODE, ("formulary", &to), ("_include", "Basic:subject")][..],
            &[CODE, ("formulary", &to)],
            &[CODE, ("formulary", id)],
            &[("formulary", &to)],
        ];
        let before = keeper.wanted_seen;
        keeper.first_that_works(LISTING, &queries, is_wanted)?;
        if keeper.wanted_seen == before {
            empty.push(id.clone());
        }
    }
    // With no listings at all, the download goes on to search among all, or fails.
    if keeper.has_any(LISTING) && !empty.is_empty() {
        keeper.warn(&format!(
            "The server's search gives no listings for formulary {}.",
            empty.join(", ")
        ));
    }
    Ok(())
}

fn download_stu1(keeper: &mut Keeper, selection: &Selection) -> Result<()> {
    let plan_ids: BTreeSet<String> = match selection {
        Selection::Formulary(id) if keeper.plans.iter().all(|it| resource::id(it) != id) => {
            [id.clone()].into()
        }
        _ => keeper
            .plans
            .iter()
            .flat_map(resource::identifiers)
            .map(String::from)
            .collect(),
    };
    let by_plan = |keeper: &mut Keeper| {
        let is_wanted = |it: &Value| resource::plan_id(it).is_some_and(|id| plan_ids.contains(id));
        for id in &plan_ids {
            if let Err(error) = keeper.search(DRUG, &[("DrugPlan", id)], &is_wanted) {
                unless_unsupported(Err(error))?;
                keeper.search(DRUG, &[], &is_wanted)?;
            }
        }
        Ok(())
    };
    match selection {
        Selection::All if plan_ids.is_empty() => {
            keeper.search(DRUG, &[], &resource::has_guide_extension)?
        }
        Selection::All => keeper
            .search(DRUG, &[], &|_| true)
            .or_else(|error| keeper.in_parts(error, by_plan))?,
        _ => by_plan(keeper)?,
    }
    if !keeper.has_any(DRUG) && !keeper.plans.is_empty() {
        keeper.search(DRUG, &[], &|it| {
            resource::plan_id(it).is_some_and(|id| plan_ids.contains(id))
        })?;
    }
    keeper.by_ids(DRUG, &keeper.needed_drugs.clone())
}
