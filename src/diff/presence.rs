//! The change of a listing that only one side has.

use super::change::{Difference, Direction, Kind, Side};
use super::matching::OtherSide;
use crate::model::{Catalog, ListingId, Status, Tier};

pub fn removal(old: &Catalog, listing: ListingId, new_side: OtherSide) -> Difference {
    // Losing a listing that is retired or excluded, or one of two, may be no loss.
    let terms = old.terms_of(listing);
    let is_exclusion = terms.tier.as_ref().is_some_and(Tier::is_exclusion);
    let was_offered = terms.status != Some(Status::Retired) && !is_exclusion;
    let direction = match new_side {
        OtherSide::LacksDrug | OtherSide::LacksStrengths(_) if was_offered => Direction::Worse,
        _ => Direction::Unknown,
    };
    Difference {
        kind: Kind::Removed,
        old: listed(old, listing),
        new: unlisted(new_side),
        direction,
    }
}

pub fn addition(new: &Catalog, listing: ListingId, old_side: OtherSide) -> Difference {
    let direction = match old_side {
        OtherSide::ListsDrug => Direction::Unknown,
        OtherSide::LacksDrug | OtherSide::LacksStrengths(_) => Direction::NotWorse,
    };
    Difference {
        kind: Kind::Added,
        old: unlisted(old_side),
        new: listed(new, listing),
        direction,
    }
}

fn listed(catalog: &Catalog, listing: ListingId) -> Side {
    let terms = catalog.terms_of(listing);
    let mut words = vec![terms.tier_name().to_owned(), terms.marks()];
    // A comparison has no day of its own, so only the status is judged.
    if let Some(status @ (Status::Retired | Status::Draft)) = terms.status {
        words.push(status.code().to_owned());
    }
    words.retain(|part| !part.is_empty());
    Side {
        words: words.join(" "),
        ..Side::text(terms.tier.as_ref().map(|tier| tier.code().to_owned()), "")
    }
}

fn unlisted(side: OtherSide) -> Side {
    let words = match side {
        OtherSide::ListsDrug => "only its other listing".to_owned(),
        OtherSide::LacksDrug => "not listed".to_owned(),
        OtherSide::LacksStrengths(strengths) => format!("not listed in {}", strengths.join(", ")),
    };
    Side::text(None, &words)
}
