//! Whether the price of a listing's tier changed, under the plans that both sides have.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;

use super::{Difference, Direction, Kind, Side, Sides, Value, pairing};
use crate::model::text::some_of;
use crate::model::{Cost, FormularyId, ListingId, Plan, PlanId, Price, Terms, TermsId};

const MOST_PRICES_NAMED: usize = 12;

pub struct Prices<'a> {
    sides: Sides<'a>,
    plans: Vec<(PlanId, PlanId)>,
    has_unpaired: bool,
    known: HashMap<(TermsId, TermsId), Option<Arc<Difference>>>,
    by_tier: HashMap<(&'a str, &'a str), Vec<Repriced<'a>>>,
}

struct Repriced<'a> {
    cost: &'a Cost,
    plan: &'a str,
    prices: [Vec<Arc<Price>>; 2],
    words: [String; 2],
    direction: Direction,
}

impl<'a> Prices<'a> {
    pub fn new(sides: Sides<'a>, old: FormularyId, new: FormularyId) -> Prices<'a> {
        let old = sides.old.plans_of(old);
        let new = sides.new.plans_of(new);
        let plans = pairing::plans(sides, old, new);
        let has_unpaired = plans.len() < old.len().max(new.len());
        Prices {
            sides,
            plans,
            has_unpaired,
            known: HashMap::default(),
            by_tier: HashMap::default(),
        }
    }

    pub fn left_out(&self) -> Option<&'static str> {
        self.has_unpaired
            .then_some("costs of plans on one side only")
    }

    /// What changed in the plans themselves, which is no one listing's change.
    pub fn plan_changes(&self) -> Vec<String> {
        let facts = |plan: &Plan| {
            let limited = plan
                .indications
                .iter()
                .map(|it| format!("RxCUI {} for {}", it.rxcui, it.disease))
                .collect::<Vec<_>>();
            let own = [
                ("Status", plan.status.map(|it| it.code().to_owned())),
                (
                    "Limits by diagnosis",
                    Some(limited.join("; ")).filter(|it| !it.is_empty()),
                ),
            ];
            own.into_iter()
                .filter_map(|(label, text)| Some((label, text?)))
                .chain(plan.facts.clone())
                .collect::<BTreeMap<_, _>>()
        };
        let mut changes = Vec::new();
        for (old, new) in self
            .plans
            .iter()
            .map(|(old, new)| (&self.sides.old[*old], &self.sides.new[*new]))
        {
            let before = facts(old);
            let changed = facts(new).into_iter().filter_map(|(label, now)| {
                Some((label, before.get(label).filter(|was| **was != now)?, now))
            });
            changes.extend(changed.map(|(label, was, now)| {
                format!("{}: {} {was} → {now}", new.name, label.to_lowercase())
            }));
        }
        changes
    }

    pub fn compare(&mut self, old: ListingId, new: ListingId) -> Option<Arc<Difference>> {
        let Sides {
            old: before,
            new: after,
        } = self.sides;
        let key = (before[old].terms, after[new].terms);
        if !self.known.contains_key(&key) {
            let difference = self.difference(&before[key.0], &after[key.1]).map(Arc::new);
            self.known.insert(key, difference);
        }
        self.known[&key].clone()
    }

    fn difference(&mut self, old: &'a Terms, new: &'a Terms) -> Option<Difference> {
        let tiers = [old.tier.as_ref()?, new.tier.as_ref()?];
        let (sides, plans) = (self.sides, &self.plans);
        let repriced = self
            .by_tier
            .entry((tiers[0].key(), tiers[1].key()))
            .or_insert_with(|| {
                let each = plans.iter().flat_map(|(a, b)| {
                    repriced(
                        &sides.new[*b].name,
                        [
                            sides.old[*a].costs_of(tiers[0]),
                            sides.new[*b].costs_of(tiers[1]),
                        ],
                    )
                });
                each.collect()
            });
        let felt: Vec<&Repriced> = repriced
            .iter()
            .filter(|it| {
                [old, new]
                    .iter()
                    .any(|terms| terms.is_available_at(&it.cost.pharmacy))
            })
            .collect();
        let direction = felt.iter().map(|it| it.direction).min()?;
        let first = felt.first()?;
        let side = |side: usize| {
            let lines: Vec<String> = felt
                .iter()
                .map(|it| {
                    format!(
                        "{} at {} under {}",
                        it.words[side],
                        it.cost.pharmacy.name(),
                        it.plan
                    )
                })
                .collect();
            let words = some_of(&lines, MOST_PRICES_NAMED, "; ");
            Side {
                value: Value::Cost {
                    figure: first.prices[side].clone(),
                    text: words.clone(),
                },
                words,
            }
        };
        Some(Difference {
            kind: Kind::Cost,
            old: side(0),
            new: side(1),
            direction,
        })
    }
}

fn repriced<'a>(plan: &'a str, costs: [Vec<&'a Cost>; 2]) -> Vec<Repriced<'a>> {
    let mut slots: BTreeMap<_, [Vec<&Cost>; 2]> = BTreeMap::new();
    for (side, costs) in costs.into_iter().enumerate() {
        for cost in costs {
            let (_, pharmacy, phase, network) = cost.slot();
            slots.entry((pharmacy, phase, network)).or_default()[side].push(cost);
        }
    }
    let changed = slots.into_values().filter(|[old, new]| {
        !old.iter()
            .map(|it| &it.price)
            .eq(new.iter().map(|it| &it.price))
    });
    let described = changed.filter_map(|slot| {
        let words = slot.each_ref().map(|costs| match &costs[..] {
            [] => "not stated".to_owned(),
            costs => costs
                .iter()
                .map(|cost| cost.price.words())
                .collect::<Vec<_>>()
                .join(" or "),
        });
        let is_worse = if let ([old], [new]) = (&slot[0][..], &slot[1][..]) {
            is_dearer(&old.price, &new.price)
        } else {
            None
        };
        let prices = slot
            .each_ref()
            .map(|costs| costs.iter().map(|cost| cost.price.clone()).collect());
        let cost = slot.into_iter().flatten().next()?;
        (words[0] != words[1]).then_some(Repriced {
            cost,
            plan,
            prices,
            words,
            direction: Direction::of(is_worse),
        })
    });
    described.collect()
}

/// `None` where it depends on the drug's price or the patient's deductible.
fn is_dearer(old: &Price, new: &Price) -> Option<bool> {
    if old.not_offered != new.not_offered {
        return Some(new.not_offered);
    } else if !old.is_stated() || !new.is_stated() {
        return None;
    }
    let parts = |price: &Price| {
        let (copay, coinsurance) = price.amounts();
        [
            u8::from(price.waits_for_deductible()).into(),
            copay,
            coinsurance,
            price.minimum.unwrap_or_default(),
            price.maximum.unwrap_or(rust_decimal::Decimal::MAX),
        ]
    };
    let rises = |from: &Price, to: &Price| {
        parts(from)
            .iter()
            .zip(parts(to))
            .any(|(from, to)| to > *from)
    };
    (rises(old, new) != rises(new, old)).then(|| rises(old, new))
}
