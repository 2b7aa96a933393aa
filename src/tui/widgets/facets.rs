//! Counts of listings by tier and restriction, as bars.

use super::area::GAP;
use super::row::{Row, tier_name};
use crate::drug::ClassId;
use crate::model::text::thousands;
use crate::model::{Catalog, Restriction, Tier, TierId};
use crate::report::coverage::Tone;
use crate::search::Facets;
use crate::tui::data::Data;
use crate::tui::theme::{DIM, PLAIN, Theme};

const LEAST_DIGITS: usize = 3;
const LABEL_PERCENT: usize = 60;
const MOST_LABEL_WIDTH: usize = 30;

/// A group of listings that is counted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Facet {
    All,
    Tier(TierId),
    Restricted(Restriction),
    Unrestricted,
    Class(ClassId),
}

impl Facet {
    /// Each restriction that the data states, and then none. To count another would read as no.
    pub fn restrictions(data: &Data) -> Vec<Facet> {
        let stated = &data.stated.restrictions;
        let mut facets: Vec<Facet> = stated.iter().copied().map(Facet::Restricted).collect();
        if stated.len() == Restriction::ALL.len() {
            facets.push(Facet::Unrestricted);
        }
        facets
    }

    /// False if its count is zero only because none of the listings says.
    pub fn is_stated(self, counts: &Facets) -> bool {
        let mut stated = Restriction::ALL.into_iter().zip(counts.is_stated);
        match self {
            Facet::Restricted(wanted) => stated.any(|it| it == (wanted, true)),
            Facet::Unrestricted => stated.all(|(_, is_stated)| is_stated),
            Facet::All | Facet::Tier(_) | Facet::Class(_) => true,
        }
    }

    pub fn label(self, data: &Data) -> &str {
        match self {
            Facet::All => "All",
            Facet::Tier(id) => {
                tier(&data.loaded.catalog, id).map_or(&data.stated.untiered, Tier::name)
            }
            Facet::Restricted(restriction) => restriction.label(),
            Facet::Unrestricted => "None",
            Facet::Class(class) => class.name(),
        }
    }

    pub fn count(self, counts: &Facets) -> usize {
        match self {
            Facet::All => counts.total(),
            Facet::Tier(id) => counts.tiers.get(id.index()).copied().unwrap_or(0),
            Facet::Restricted(wanted) => Restriction::ALL
                .into_iter()
                .zip(counts.restricted)
                .find(|(restriction, _)| *restriction == wanted)
                .map_or(0, |(_, number)| number),
            Facet::Unrestricted => counts.unrestricted,
            Facet::Class(wanted) => {
                let found = counts.classes.iter().find(|(class, _)| *class == wanted);
                found.map_or(0, |(_, number)| *number)
            }
        }
    }
}

/// Makes rows of a label, a bar and a count.
pub struct Chart<'a> {
    pub data: &'a Data,
    pub counts: &'a Facets,
    pub width: usize,
    pub theme: Theme,
}

impl Chart<'_> {
    /// Adds a facet's cells to `row`.
    pub fn row(&self, row: Row, facet: Facet) -> Row {
        let largest = self.counts.total().max(self.counts.unrestricted);
        let number_width = thousands(largest).len().max(LEAST_DIGITS) + GAP;
        let label_width = (self.width * LABEL_PERCENT / 100).min(MOST_LABEL_WIDTH);
        let bar_width = self.width.saturating_sub(label_width + number_width);

        let number = facet.count(self.counts);
        let style = if number == 0 { DIM } else { PLAIN };
        let label = tier_name(facet.label(self.data), label_width.saturating_sub(GAP));
        let row = row.cell(&label, label_width, style);
        self.bar(row, facet, bar_width)
            .right(&thousands(number), number_width, style)
    }

    /// The largest tier has a full bar, and so has the largest of the restrictions.
    fn bar(&self, row: Row, facet: Facet, width: usize) -> Row {
        let style = match facet {
            Facet::All => return row.cell("", width, PLAIN),
            Facet::Tier(id) => self.theme.tier(tier(&self.data.loaded.catalog, id)),
            Facet::Restricted(_) => self.theme.tone(Tone::Restricted),
            Facet::Unrestricted => self.theme.tone(Tone::Clear),
            Facet::Class(_) => self.theme.accent(),
        };
        let largest = match facet {
            Facet::Tier(_) => self.counts.tiers.iter().copied().max(),
            Facet::Class(_) => self.counts.classes.first().map(|(_, number)| *number),
            _ => Facet::restrictions(self.data)
                .into_iter()
                .map(|other| other.count(self.counts))
                .max(),
        };
        row.bar(facet.count(self.counts), largest.unwrap_or(0), width, style)
    }
}

fn tier(catalog: &Catalog, id: TierId) -> Option<&Tier> {
    catalog.tiers()[id.index()].as_ref()
}
