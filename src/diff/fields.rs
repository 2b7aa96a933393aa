//! The differences between two listings of one drug.

use super::{Difference, Direction, Kind, Side, Sides, Value, limit};
use crate::model::{
    Answer, Catalog, Format, ListingId, Requirement, Restriction, Status, Terms, Tier,
};

/// The fields that both sides' formats can state. A spreadsheet with no dates has not lost them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Comparable {
    status: bool,
    dates: bool,
    notes: bool,
    limit_amounts: bool,
}

impl Comparable {
    pub fn between(sides: Sides, old: &[ListingId], new: &[ListingId]) -> Comparable {
        let format = |catalog: &Catalog, list: &[ListingId]| {
            list.first()
                .and_then(|id| catalog.format_of(catalog.record_of(*id).origin))
        };
        let formats = [format(sides.old, old), format(sides.new, new)];
        let is_same_format = formats[0] == formats[1]
            || formats.contains(&None)
            || formats.contains(&Some(Format::Export));
        let is_tabular = |it: &Option<Format>| matches!(it, Some(Format::Table | Format::Pdf));
        let both_state = |states: fn(&Terms) -> bool| {
            is_same_format
                || [(sides.old, old), (sides.new, new)]
                    .iter()
                    .all(|(catalog, list)| list.iter().any(|id| states(catalog.terms_of(*id))))
        };
        Comparable {
            status: both_state(|terms| terms.status.is_some()),
            dates: both_state(|terms| terms.period != Default::default()),
            // A spreadsheet's note is its requirements column, which other formats give as flags.
            notes: both_state(|terms| terms.notes.is_some())
                && (formats.iter().all(is_tabular)
                    || !formats.iter().any(is_tabular)
                    || is_same_format),
            limit_amounts: both_state(|terms| !terms.limit.is_empty()),
        }
    }

    pub fn left_out(self) -> impl Iterator<Item = &'static str> {
        let fields = [
            (self.status, "status"),
            (self.dates, "dates"),
            (self.notes, "notes"),
            (self.limit_amounts, "limit amounts"),
        ];
        fields
            .into_iter()
            .filter(|(is_compared, _)| !is_compared)
            .map(|(_, name)| name)
    }
}

pub fn compare(old: &Terms, new: &Terms, comparable: Comparable) -> Vec<Difference> {
    let mut differences = Vec::new();
    differences.extend(tier(old, new));
    differences.extend(preference(old, new));
    differences.extend(prior_auth(old, new));
    differences.extend(step_therapy(old, new));
    differences.extend(quantity_limit(old, new, comparable));
    differences.extend(status(old, new, comparable));
    differences.extend(pharmacies(old, new));
    differences.extend(mail_order(old, new));
    if comparable.dates {
        differences.extend(text_change(
            Kind::Dates,
            old.period.words(),
            new.period.words(),
            Direction::Unknown,
        ));
    }
    if comparable.notes {
        differences.extend(text_change(
            Kind::Notes,
            old.notes.clone(),
            new.notes.clone(),
            Direction::Unknown,
        ));
    }
    differences
}

fn prior_auth(old: &Terms, new: &Terms) -> Option<Difference> {
    let direction = requirement_change(old.prior_auth, new.prior_auth)?;
    Some(restriction_change(
        Restriction::PriorAuth,
        Kind::PriorAuth,
        old,
        new,
        direction,
    ))
}

fn step_therapy(old: &Terms, new: &Terms) -> Option<Difference> {
    let direction = requirement_change(old.step_therapy, new.step_therapy)?;
    Some(restriction_change(
        Restriction::StepTherapy,
        Kind::StepTherapy,
        old,
        new,
        direction,
    ))
}

/// Which way a requirement changed, if it did.
fn requirement_change(old: Requirement, new: Requirement) -> Option<Direction> {
    if old.words() == new.words() {
        return None;
    }
    let is_worse = match (reach(old), reach(new)) {
        (Some(old), Some(new)) => Some(new > old),
        _ => None,
    };
    Some(Direction::of(is_worse))
}

fn quantity_limit(old: &Terms, new: &Terms, comparable: Comparable) -> Option<Difference> {
    let is_worse = if old.quantity_limit != new.quantity_limit {
        match (old.quantity_limit.known(), new.quantity_limit.known()) {
            (Some(_), Some(is_limited_now)) => Some(is_limited_now),
            _ => None,
        }
    } else if comparable.limit_amounts && !limit::is_same(&old.limit, &new.limit) {
        limit::is_tighter(&old.limit, &new.limit)
    } else {
        return None;
    };
    Some(restriction_change(
        Restriction::QuantityLimit,
        Kind::QuantityLimit,
        old,
        new,
        Direction::of(is_worse),
    ))
}

fn restriction_change(
    restriction: Restriction,
    kind: Kind,
    old: &Terms,
    new: &Terms,
    direction: Direction,
) -> Difference {
    // The value is the flag, unless the flag is the same and only its detail changed.
    let is_same_flag = old.answer(restriction) == new.answer(restriction);
    let side = |terms: &Terms| {
        let words = terms.restriction_words(restriction);
        let value = if is_same_flag {
            Value::Text(words.clone())
        } else {
            let flag = terms.answer(restriction).known();
            flag.map_or(Value::Absent, Value::Flag)
        };
        Side { value, words }
    };
    Difference {
        kind,
        old: side(old),
        new: side(new),
        direction,
    }
}

fn status(old: &Terms, new: &Terms, comparable: Comparable) -> Option<Difference> {
    let is_out = |terms: &Terms| matches!(terms.status, Some(Status::Retired | Status::Draft));
    // A retired listing matters even against a format that has no statuses.
    let direction = match (is_out(old), is_out(new)) {
        (false, true) => Direction::Worse,
        (true, false) => Direction::NotWorse,
        _ if comparable.status => Direction::Unknown,
        _ => return None,
    };
    let code = |terms: &Terms| terms.status.map(|status| status.code().to_owned());
    text_change(Kind::Status, code(old), code(new), direction)
}

/// Where a drug may be filled decides what it costs.
fn pharmacies(old: &Terms, new: &Terms) -> Option<Difference> {
    if old.pharmacies.is_empty() || new.pharmacies.is_empty() {
        return None;
    }
    let old_keys = old.pharmacies.iter().map(|it| it.key());
    let new_keys = new.pharmacies.iter().map(|it| it.key());
    if old_keys.eq(new_keys) {
        return None;
    }
    let words = |terms: &Terms| {
        let names: Vec<_> = terms.pharmacies.iter().map(|it| it.name()).collect();
        Some(format!("listed for {}", names.join("; ")))
    };
    let has_lost_one = old.pharmacies.iter().any(|it| !new.is_available_at(it));
    let direction = Direction::of(Some(has_lost_one));
    text_change(Kind::Cost, words(old), words(new), direction)
}

fn mail_order(old: &Terms, new: &Terms) -> Option<Difference> {
    let (was, is) = old.mail_order.known().zip(new.mail_order.known())?;
    let words = |is_available| match is_available {
        true => Some("mail order".to_owned()),
        false => Some("no mail order".to_owned()),
    };
    text_change(Kind::Cost, words(was), words(is), Direction::of(Some(!is)))
}

fn text_change(
    kind: Kind,
    old: Option<String>,
    new: Option<String>,
    direction: Direction,
) -> Option<Difference> {
    if old == new {
        return None;
    }
    Some(Difference {
        kind,
        old: Side::text(old, "not stated"),
        new: Side::text(new, "not stated"),
        direction,
    })
}

/// A listing goes out of force, or comes back, with its formulary or its drug.
pub fn withdrawal(sides: Sides, old: ListingId, new: ListingId) -> Option<Difference> {
    let cause = |catalog: &Catalog, id| {
        let status = catalog
            .formulary_of(id)
            .status
            .filter(|status| matches!(status, Status::Retired | Status::Draft));
        status
            .map(|it| format!("formulary {}", it.code()))
            .or_else(|| Some(format!("drug {}", catalog.drug_of(id).inactive.as_ref()?)))
    };
    let before = cause(sides.old, old);
    let after = cause(sides.new, new);
    let direction = Direction::of(Some(after.is_some()));
    let side = |cause: Option<String>| Side::text(cause.or_else(|| Some("active".into())), "");
    (before.is_some() != after.is_some()).then(|| Difference {
        kind: Kind::Status,
        old: side(before),
        new: side(after),
        direction,
    })
}

/// Which patients a requirement touches, fewest first.
#[derive(PartialEq, PartialOrd)]
enum Reach {
    Nobody,
    NewStarts,
    Everyone,
}

fn reach(requirement: Requirement) -> Option<Reach> {
    match (requirement.applies, requirement.new_starts_only) {
        (Answer::NotStated, _) => None,
        (Answer::No, _) => Some(Reach::Nobody),
        (Answer::Yes, Answer::Yes) => Some(Reach::NewStarts),
        (Answer::Yes, _) => Some(Reach::Everyone),
    }
}

pub fn tier(old: &Terms, new: &Terms) -> Option<Difference> {
    let order = |a: &Tier, b: &Tier| b.compare(a).map(|order| order.is_gt());
    let is_worse = match (&old.tier, &new.tier) {
        (None, None) => return None,
        (Some(a), Some(b)) if a.key() == b.key() => return None,
        // One format may give as the code what another gives as the name.
        (Some(a), Some(b))
            if order(a, b).is_none() && (a.answers_to(b.code()) || b.answers_to(a.code())) =>
        {
            return None;
        }
        (Some(a), Some(b)) => order(a, b),
        _ => None,
    };
    let side = |terms: &Terms| Side {
        words: terms.tier_name().to_owned(),
        ..Side::text(terms.tier.as_ref().map(|it| it.code().into()), "")
    };
    Some(Difference {
        kind: Kind::Tier,
        old: side(old),
        new: side(new),
        direction: Direction::of(is_worse),
    })
}

/// A list may mark a drug as preferred apart from its tier.
fn preference(old: &Terms, new: &Terms) -> Option<Difference> {
    let is_in_tier = |terms: &Terms| terms.tier.as_ref().and_then(Tier::preference).is_some();
    if is_in_tier(old) && is_in_tier(new) {
        return None;
    }
    let was_preferred = old.is_preferred()?;
    let is_preferred = new.is_preferred()?;
    let words = |is_preferred| match is_preferred {
        true => Some("Preferred".to_owned()),
        false => Some("Non-preferred".to_owned()),
    };
    let direction = Direction::of(Some(!is_preferred));
    text_change(
        Kind::Tier,
        words(was_preferred),
        words(is_preferred),
        direction,
    )
}
