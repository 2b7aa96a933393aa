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
                && (is_same_format || !formats.contains(&Some(Format::Table))),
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

pub fn compare(
    old: &Terms,
    new: &Terms,
    comparable: Comparable,
) -> impl Iterator<Item = Difference> + use<> {
    let plain = |kind, read: fn(&Terms) -> Option<String>, is_worse: Option<bool>| {
        let side = |terms| Side::text(read(terms), "not stated");
        (read(old) != read(new)).then(|| Difference {
            kind,
            old: side(old),
            new: side(new),
            direction: Direction::of(is_worse),
        })
    };
    let restriction = |kind, restriction, is_worse: Option<bool>| {
        // The value is the flag, unless the flag is the same and only its detail changed.
        let side = |terms: &Terms| {
            let words = terms.restriction_words(restriction);
            let value = match terms.answer(restriction).known() {
                _ if old.answer(restriction) == new.answer(restriction) => {
                    Value::Text(words.clone())
                }
                flag => flag.map_or(Value::Absent, Value::Flag),
            };
            Side { value, words }
        };
        Difference {
            kind,
            old: side(old),
            new: side(new),
            direction: Direction::of(is_worse),
        }
    };
    let requirement = |kind, which, a: Requirement, b: Requirement| {
        (a.words() != b.words())
            .then(|| restriction(kind, which, reach(a).zip(reach(b)).map(|(a, b)| b > a)))
    };
    let quantity_limit = match (old.quantity_limit, new.quantity_limit) {
        (a, b) if a != b => Some(a.known().and(b.known())),
        _ if comparable.limit_amounts && !limit::is_same(&old.limit, &new.limit) => {
            Some(limit::is_tighter(&old.limit, &new.limit))
        }
        _ => None,
    };
    let is_out = |terms: &Terms| matches!(terms.status, Some(Status::Retired | Status::Draft));
    let status_is_worse = if is_out(old) == is_out(new) {
        None
    } else {
        Some(is_out(new))
    };
    [
        tier(old, new),
        requirement(
            Kind::PriorAuth,
            Restriction::PriorAuth,
            old.prior_auth,
            new.prior_auth,
        ),
        requirement(
            Kind::StepTherapy,
            Restriction::StepTherapy,
            old.step_therapy,
            new.step_therapy,
        ),
        quantity_limit
            .map(|is_worse| restriction(Kind::QuantityLimit, Restriction::QuantityLimit, is_worse)),
        // A retired listing matters even against a format that has no statuses.
        plain(
            Kind::Status,
            |terms| terms.status.map(|it| it.code().into()),
            status_is_worse,
        )
        .filter(|_| comparable.status || status_is_worse.is_some()),
        // Where a drug may be filled decides what it costs.
        plain(
            Kind::Cost,
            |terms| {
                Some(format!(
                    "listed for {}",
                    terms
                        .pharmacies
                        .iter()
                        .map(|it| it.name())
                        .collect::<Vec<_>>()
                        .join("; ")
                ))
            },
            Some(old.pharmacies.iter().any(|it| !new.is_available_at(it))),
        )
        .filter(|_| {
            !old.pharmacies.is_empty()
                && !new.pharmacies.is_empty()
                && !old
                    .pharmacies
                    .iter()
                    .map(|it| it.key())
                    .eq(new.pharmacies.iter().map(|it| it.key()))
        }),
        plain(Kind::Dates, |terms| terms.period.words(), None).filter(|_| comparable.dates),
        plain(Kind::Notes, |terms| terms.notes.clone(), None).filter(|_| comparable.notes),
    ]
    .into_iter()
    .flatten()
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

fn tier(old: &Terms, new: &Terms) -> Option<Difference> {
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
