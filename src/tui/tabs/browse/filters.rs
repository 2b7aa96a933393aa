//! The side pane's rows, and the filters that they write into the search box.

use crate::model::text::slug;
use crate::model::{Answer, Catalog, Restriction, TierId};
use crate::search::{Filter, Results, replace_filters, tier_word};
use crate::tui::session::Session;
use crate::tui::widgets::facets::Facet;

const RESTRICTION_FILTERS: [&str; 3] = ["pa", "st", "ql"];

pub fn facets(session: &Session, results: &Results) -> Vec<Facet> {
    let mut facets = vec![Facet::All];
    if session.data.stated.tiers {
        for at in 0..session.catalog().tiers().len() {
            let facet = Facet::Tier(TierId::at(at));
            if facet.count(&results.facets) > 0 || is_chosen(facet, results) {
                facets.push(facet);
            }
        }
    }
    facets.extend(Facet::restrictions(&session.data));
    facets.extend(
        results
            .facets
            .classes
            .iter()
            .map(|(class, _)| Facet::Class(*class)),
    );
    facets
}

/// Whether the query holds the facet's filter.
pub fn is_chosen(facet: Facet, results: &Results) -> bool {
    let filters = &results.filters;
    let asks =
        |restriction, answer| filters.contains(&Filter::Restriction(restriction, vec![answer]));
    match facet {
        Facet::All => !filters.iter().any(|filter| {
            matches!(
                filter,
                Filter::Tier(_) | Filter::Restriction(..) | Filter::Class(..)
            )
        }),
        Facet::Class(class) => filters
            .iter()
            .any(|filter| matches!(filter, Filter::Class(classes, _) if classes.contains(&class))),
        Facet::Tier(id) => filters
            .iter()
            .any(|filter| matches!(filter, Filter::Tier(ids) if ids.contains(&id))),
        Facet::Restricted(restriction) => asks(restriction, Answer::Yes),
        Facet::Unrestricted => Restriction::ALL
            .into_iter()
            .all(|restriction| asks(restriction, Answer::No)),
    }
}

/// The query with the facet's filter written in, or taken out if it was there.
pub fn toggled(query: &str, facet: Facet, catalog: &Catalog, results: &Results) -> String {
    let mut query = query.to_owned();
    // Asking for one restriction ends the asking for none.
    if matches!(facet, Facet::Restricted(_)) && is_chosen(Facet::Unrestricted, results) {
        query = replace_filters(&query, &RESTRICTION_FILTERS, "");
    }
    let added = if is_chosen(facet, results) {
        String::new()
    } else {
        filter_text(facet, catalog)
    };
    replace_filters(&query, &replaced_filters(facet), &added)
}

fn filter_text(facet: Facet, catalog: &Catalog) -> String {
    match facet {
        Facet::All => String::new(),
        Facet::Tier(id) => format!("tier:{}", tier_word(catalog.tiers()[id.index()].as_ref())),
        Facet::Restricted(restriction) => format!("{}:yes", filter_name(restriction)),
        Facet::Class(class) => format!("class:{}", slug(class.name())),
        Facet::Unrestricted => "pa:no st:no ql:no".to_owned(),
    }
}

/// The names of the filters that give way to the facet's.
fn replaced_filters(facet: Facet) -> Vec<&'static str> {
    match facet {
        Facet::All => vec!["tier", "pa", "st", "ql", "class"],
        Facet::Class(_) => vec!["class"],
        Facet::Tier(_) => vec!["tier"],
        Facet::Restricted(restriction) => vec![filter_name(restriction)],
        Facet::Unrestricted => RESTRICTION_FILTERS.to_vec(),
    }
}

fn filter_name(restriction: Restriction) -> &'static str {
    match restriction {
        Restriction::PriorAuth => "pa",
        Restriction::StepTherapy => "st",
        Restriction::QuantityLimit => "ql",
    }
}
