//! The columns of a list of listings. One that would be empty takes no room.

use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::sort::Column;
use crate::drug::Label;
use crate::model::{Answer, ListingId, Restriction};
use crate::search::Highlighter;
use crate::tui::session::Session;
use crate::tui::theme::{DIM, PLAIN, Theme};
use crate::tui::widgets::{DrugNames, GAP, POINTER_WIDTH, Row, TIER_DOT_WIDTH, tier_name, widest};

const MARK_WIDTH: usize = 3;
/// On a wide screen the eye should not have far to go from a name to its tier.
const MOST_NAME: usize = 72;
/// A tier's name is cut before a drug's is left with less, which would hide its strength.
const LEAST_NAME: usize = 28;
const LEAST_TIER_NAME: usize = 6;
/// However narrow the row, this much is offered to a tier before the name is weighed.
const LEAST_TIER_ROOM: usize = 12;
const LEAST_COST: usize = 5;
const LEAST_FORMULARY_NAME: usize = 10;
const LEAST_WIDTH_FOR_COSTS: usize = 30;
/// In less room a price says more than the tier's name, and takes its place.
const LEAST_WIDTH_FOR_TIER_AND_COST: usize = 60;
/// The most that each of these takes of a row, as one part in so many.
const TIER_SHARE: usize = 5;
const COST_SHARE: usize = 4;
const FORMULARY_SHARE: usize = 7;

/// The width of each column, with its gap. One that is not shown has zero.
pub struct Columns {
    name: usize,
    flag: usize,
    tier: usize,
    /// The restrictions that have a column.
    marks: Vec<Restriction>,
    cost: usize,
    formulary: usize,
    /// It is on nearly every row, so it is said once and not shown here.
    common_flag: Option<&'static str>,
}

impl Columns {
    /// For the main list, whose columns stay as the user types.
    pub fn of_list(
        session: &Session,
        rows: &[ListingId],
        total: usize,
        common_flag: Option<&'static str>,
    ) -> Columns {
        let marks = session.data.stated.restrictions.clone();
        Columns::fitting(session, rows, total, marks, common_flag)
    }

    /// For a list of alternatives, which shows only the restrictions that one of them has.
    pub fn beside(
        session: &Session,
        rows: &[ListingId],
        total: usize,
        common_flag: Option<&'static str>,
    ) -> Columns {
        let catalog = session.catalog();
        let mut marks = session.data.stated.restrictions.clone();
        marks.retain(|restriction| {
            rows.iter()
                .any(|id| catalog.terms_of(*id).answer(*restriction) != Answer::No)
        });
        Columns::fitting(session, rows, total, marks, common_flag)
    }

    /// Each column takes what these rows need, up to its share, and the name takes the rest.
    fn fitting(
        session: &Session,
        rows: &[ListingId],
        total: usize,
        marks: Vec<Restriction>,
        common_flag: Option<&'static str>,
    ) -> Columns {
        let view = session.view();
        let catalog = view.catalog;
        let mut columns = Columns {
            name: 0,
            flag: 0,
            tier: 0,
            marks,
            cost: 0,
            formulary: 0,
            common_flag,
        };
        let flags = widest(rows.iter().map(|id| columns.flag_of(session, *id)));
        if flags > 0 {
            columns.flag = flags + GAP;
        }
        let is_priced = |id: &ListingId| {
            !view
                .scope
                .plans_for(catalog, catalog[*id].formulary)
                .is_empty()
        };
        if total >= LEAST_WIDTH_FOR_COSTS && rows.iter().any(is_priced) {
            let costs = widest(rows.iter().map(|id| view.cost(*id)));
            let is_narrow = total < LEAST_WIDTH_FOR_TIER_AND_COST;
            if !is_narrow || costs <= LEAST_COST {
                let least = if is_narrow { costs } else { LEAST_COST };
                columns.cost = costs.clamp(least, total / COST_SHARE) + GAP;
            }
        }
        if session.data.stated.tiers
            && (columns.cost == 0 || total >= LEAST_WIDTH_FOR_TIER_AND_COST)
        {
            let share = (total / TIER_SHARE).max(LEAST_TIER_ROOM);
            let taken = POINTER_WIDTH + LEAST_NAME + columns.total() + TIER_DOT_WIDTH + GAP;
            let most = share.min(total.saturating_sub(taken)).max(LEAST_TIER_NAME);
            let names = rows
                .iter()
                .map(|id| tier_name(&catalog.terms_of(*id).tier_words(), most));
            columns.tier = TIER_DOT_WIDTH + widest(names).max(LEAST_TIER_NAME) + GAP;
        }
        if view.scope.formularies(catalog).len() > 1 && total >= LEAST_WIDTH_FOR_TIER_AND_COST {
            let names = widest(rows.iter().map(|id| &catalog.formulary_of(*id).name));
            columns.formulary = names.min(total / FORMULARY_SHARE).max(LEAST_FORMULARY_NAME) + GAP;
        }
        columns.name = total
            .saturating_sub(POINTER_WIDTH + columns.total())
            .min(MOST_NAME);
        columns
    }

    pub fn total(&self) -> usize {
        self.name
            + self.flag
            + self.tier
            + self.marks.len() * MARK_WIDTH
            + self.cost
            + self.formulary
    }

    pub fn width_of(&self, column: Column) -> usize {
        match column {
            Column::Drug => self.name + self.flag,
            Column::Tier => self.tier,
            Column::Restriction(wanted) if self.marks.contains(&wanted) => MARK_WIDTH,
            Column::Restriction(_) => 0,
            Column::Cost => self.cost,
            Column::Formulary => self.formulary,
        }
    }

    /// `labels` are those of the rows in or near sight.
    pub fn names<'a>(
        &self,
        labels: impl Iterator<Item = &'a Label>,
        highlighter: &'a Highlighter,
    ) -> DrugNames<'a> {
        DrugNames::new(labels, self.name, highlighter)
    }

    pub fn line(
        &self,
        session: &Session,
        id: ListingId,
        label: &Label,
        names: &DrugNames,
        theme: Theme,
    ) -> Line<'static> {
        let catalog = session.catalog();
        let terms = catalog.terms_of(id);
        let mut row = Row::default()
            .drug(label, names, theme)
            .cell(self.flag_of(session, id), self.flag, theme.alert())
            .terms_tier(terms, self.tier, theme);
        for &restriction in &self.marks {
            let style = theme.answer(terms.answer(restriction));
            row = row.cell(terms.mark(restriction), MARK_WIDTH, style);
        }
        let mut cost = session.view().cost(id);
        // Half a price would mislead.
        if cost.width() + GAP > self.cost {
            cost = "varies".to_owned();
        }
        row.right(&cost, self.cost, PLAIN)
            .formulary(catalog, catalog[id].formulary, self.formulary, DIM)
            .line()
    }

    fn flag_of(&self, session: &Session, id: ListingId) -> &'static str {
        flag(session, id)
            .filter(|it| Some(*it) != self.common_flag)
            .unwrap_or_default()
    }
}

/// What must be seen beside a drug's name.
pub fn flag(session: &Session, id: ListingId) -> Option<&'static str> {
    let has_findings = || session.data.findings_on(id).next().map(|_| FINDINGS_FLAG);
    session.view().flag(id).or_else(has_findings)
}

pub const FINDINGS_FLAG: &str = "!";
