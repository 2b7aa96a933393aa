//! Browse: the listings that match the search, and all about the selected one.

mod columns;
mod coverage;
mod drugs;
mod filters;
mod instead;
mod layout;
mod overview;
mod side;
mod sort;
mod view;

use std::sync::Arc;

use ratatui::layout::Rect;

use crate::answer::Question;
use crate::model::{ListingId, Standing};
use crate::report::answer::AnswerLine;
use crate::report::note::{self, Subject};
use crate::report::sheet::Sheet;
use crate::report::{self, CatalogView};
use crate::search::Results;
use crate::tui::command::Command;
use crate::tui::data::Data;
use crate::tui::keymap::{Binding, Key, Shown, TabKeys};
use crate::tui::pane::{Cursors, Pane};
use crate::tui::record::RecordKey;
use crate::tui::session::{Found, Session};
use crate::tui::tab::{About, Destination, ExportRows, NOTHING_SELECTED, Outcome, Tab, TopBar};
use crate::tui::widgets::facets::Facet;
use crate::tui::widgets::{Canvas, Doc};
use instead::{Instead, RowSubject};
use overview::Overview;
use sort::{Column, Sort};

const PICK_SORT: Command = Command::OfTab("pick sort");

static ABOUT: About = About {
    name: "Browse",
    panes: &[
        Pane::Search,
        Pane::List,
        Pane::Side,
        Pane::Detail,
        Pane::Cost,
        Pane::Related,
        Pane::Bar,
    ],
    keys: TabKeys {
        own: &[Binding {
            command: PICK_SORT,
            keys: &[Key::Ctrl('s')],
            label: "Sort the list",
            shown: Shown::InFooter {
                rank: 9,
                name: "sort",
            },
        }],
        optional: &[Command::Copy, Command::Export],
    },
    draws_record: false,
};

#[derive(Default)]
pub struct Browse {
    cursors: Cursors,
    sort: Sort,
    found: Found,
    answer: Option<AnswerLine>,
    /// Fills the list when the drug is not listed.
    instead: Option<Instead>,
    overview: Overview,
}

impl Tab for Browse {
    fn about(&self) -> &'static About {
        &ABOUT
    }

    fn cursors(&self) -> &Cursors {
        &self.cursors
    }

    fn select(&mut self, pane: Pane, row: usize) {
        self.cursors.set(pane, row);
    }

    fn row_count(&self, session: &Session, pane: Pane) -> Option<usize> {
        match pane {
            Pane::List => Some(self.row_total()),
            Pane::Side => Some(self.facets(session).len()),
            Pane::Related => Some(self.beside(session).len()),
            _ => None,
        }
    }

    fn refresh(&mut self, session: &Session) {
        self.found = session.search(&session.scope);
        let rows = &mut self.found.results.rows;
        self.sort.apply(rows, session.view(), &session.data.index);
        self.overview.follow(session);
        let results = &self.found.results;
        let question = Question::new(
            session.catalog(),
            &session.data.index,
            results,
            session.today,
        );
        self.answer = AnswerLine::new(session.view(), &question, results);
        let unlisted = self.answer.as_ref().filter(|it| !it.verdict.is_covered());
        self.instead = unlisted.and_then(|answer| Instead::of_answer(session, answer, results));
    }

    fn has_pane(&self, session: &Session, pane: Pane) -> bool {
        match pane {
            Pane::List => self.row_total() > 0,
            Pane::Side => self.instead.is_none() && !self.found.results.hits.is_empty(),
            Pane::Detail => self.listing().is_some(),
            Pane::Cost => self.has_costs(session),
            Pane::Related => !self.beside(session).is_empty(),
            _ => true,
        }
    }

    fn reload(&mut self, _old: &Session, _new: &Session) {
        *self = Browse {
            sort: self.sort,
            ..Browse::default()
        };
    }

    fn enter(&mut self, session: &mut Session, pane: Pane) -> Option<Outcome> {
        let row = self.cursors.get(pane);
        match pane {
            Pane::Side => {
                let facet = *self.facets(session).get(row)?;
                self.toggle_filter(session, facet);
                Some(Outcome::Restarted)
            }
            Pane::Related => {
                let listing = self.beside(session).listing(row)?;
                Some(Outcome::Visit(Destination::Listing(listing)))
            }
            _ if self.listing().is_some() => Some(Outcome::Zoom(coverage::TITLE)),
            _ if self.is_on_elsewhere() => Some(Outcome::LookEverywhere),
            _ => None,
        }
    }

    fn record(&self, session: &Session) -> Option<RecordKey> {
        let record = session.catalog().record_of(self.listing()?);
        Some(RecordKey::at(record.origin))
    }

    fn draw(&self, canvas: &mut Canvas, session: &Session, area: Rect) {
        view::draw(canvas, self, session, area);
    }

    fn top_bar(&self, session: &Session) -> TopBar {
        TopBar {
            alert: out_of_date(session),
            ..TopBar::default()
        }
    }

    fn run(&mut self, session: &Session, command: Command) -> Option<Outcome> {
        match command {
            PICK_SORT => Some(Outcome::Pick(sort::picker())),
            Command::Heading(place) => {
                self.sort = self.sort.after_choosing(Column::all().nth(place)?);
                self.restart(session);
                Some(Outcome::Restarted)
            }
            Command::Copy => match self.note(session) {
                Some(note) => Some(Outcome::Copy(note)),
                None => Some(Outcome::Say(NOTHING_SELECTED)),
            },
            Command::Export => Some(Outcome::Export {
                file_stem: "listings",
                rows: Arc::new(Listings(self.found.results.clone())),
            }),
            _ => None,
        }
    }

    fn choose(&mut self, choice: usize) -> Result<(), &'static str> {
        self.sort = Sort::all().get(choice).copied().unwrap_or_default();
        self.rewind();
        Ok(())
    }

    fn has_chosen(&self, choice: usize) -> bool {
        Sort::all().get(choice) == Some(&self.sort)
    }

    fn can_reveal(&self, destination: Destination) -> bool {
        matches!(destination, Destination::Listing(_))
    }

    /// Widens the view as far as it takes.
    fn reveal(&mut self, session: &mut Session, destination: Destination) -> Option<Outcome> {
        let Destination::Listing(listing) = destination else {
            return None;
        };
        let formulary = session.catalog()[listing].formulary;
        if !session.scope.contains(formulary) {
            session.scope = session.scope_for(formulary);
        }
        self.refresh(session);
        // Its own name gives it an answer line. Failing that, the blank query lists everything.
        let label = session.catalog().label_of(listing).to_string();
        for query in [label, String::new()] {
            if self.instead.is_none() && self.rows().contains(&listing) {
                break;
            }
            session.query = query.into();
            self.refresh(session);
        }
        let row = self.rows().iter().position(|id| *id == listing);
        self.select(Pane::List, row.unwrap_or(0));
        Some(Outcome::Restarted)
    }

    fn zoom(&self, doc: &mut Doc, session: &Session) {
        view::zoom(doc, self, session);
    }

    /// Stays on the drug that the user has moved to, if it is still there.
    fn rearrange(&mut self, session: &Session) {
        let catalog = session.catalog();
        let has_moved = self.cursors.get(Pane::List) > 0;
        let selected = self.listing();
        self.restart(session);
        if has_moved
            && self.instead.is_none()
            && let Some(listing) = selected
        {
            let drug = catalog[listing].drug;
            let row = self.rows().iter().position(|id| catalog[*id].drug == drug);
            self.select(Pane::List, row.unwrap_or(0));
        }
    }
}

impl Browse {
    fn rows(&self) -> &[ListingId] {
        &self.found.results.rows
    }

    fn row_total(&self) -> usize {
        self.instead
            .as_ref()
            .map_or(self.rows().len(), Instead::len)
    }

    fn listing(&self) -> Option<ListingId> {
        let row = self.cursors.get(Pane::List);
        match &self.instead {
            Some(instead) => instead.listing(row),
            None => self.rows().get(row).copied(),
        }
    }

    fn is_on_elsewhere(&self) -> bool {
        match &self.instead {
            Some(instead) => matches!(
                instead.get(self.cursors.get(Pane::List)),
                Some(RowSubject::Elsewhere(_))
            ),
            None => self.found.results.elsewhere > 0,
        }
    }

    fn facets(&self, session: &Session) -> Vec<Facet> {
        filters::facets(session, &self.found.results)
    }

    /// The alternatives to the selected drug, unless the list is one of alternatives itself.
    fn beside(&self, session: &Session) -> Instead {
        match self.listing() {
            Some(listing) if self.instead.is_none() => {
                Instead::of_listing(session, listing, &self.found.results)
            }
            _ => Instead::default(),
        }
    }

    fn has_costs(&self, session: &Session) -> bool {
        let catalog = session.catalog();
        let has_plans = |id: ListingId| {
            !session
                .scope
                .plans_for(catalog, catalog[id].formulary)
                .is_empty()
        };
        self.listing().is_some_and(has_plans)
    }

    fn note(&self, session: &Session) -> Option<String> {
        let catalog = session.catalog();
        let listing = self.listing().filter(|_| self.instead.is_none());
        // Once the user has moved to another row, the answer is no longer about the selected one.
        let is_its = |answer: &&AnswerLine| {
            listing.is_none() || answer.listing.is_none() || answer.listing == listing
        };
        let answer = self.answer.as_ref().filter(is_its);
        let (asked, alternatives) = match listing {
            Some(id) => (
                Some(catalog.product(catalog[id].drug)),
                instead::alternatives_to(session, id).0,
            ),
            None => (
                self.found.results.reading.product(),
                answer?.instead.concat(),
            ),
        };
        let subject = Subject {
            answer,
            asked,
            listing,
            alternatives: &alternatives,
        };
        Some(note::text(session.view(), &subject))
    }

    /// The side pane's rows change with the results, so its cursor follows the facet.
    fn toggle_filter(&mut self, session: &mut Session, facet: Facet) {
        let query = session.query.value();
        session.query =
            filters::toggled(query, facet, session.catalog(), &self.found.results).into();
        self.restart(session);
        let row = self.facets(session).iter().position(|own| *own == facet);
        self.select(Pane::Side, row.unwrap_or(0));
    }
}

/// Says once that the only formulary in view is not in force.
fn out_of_date(session: &Session) -> Option<String> {
    let [only] = session.scope.formularies(session.catalog())[..] else {
        return None;
    };
    let formulary = &session.catalog()[only];
    let alert = match formulary.standing(session.today) {
        Standing::Expired => format!(" EXPIRED {} ", formulary.period.last()),
        Standing::NotYet => format!(" STARTS {} ", formulary.period.first()),
        other => format!(" {} ", other.mark()?.to_uppercase()),
    };
    Some(alert)
}

struct Listings(Results);

impl ExportRows for Listings {
    fn sheet<'a>(&'a self, _data: &'a Data, view: CatalogView<'a>) -> anyhow::Result<Sheet<'a>> {
        Ok(report::listings::export(view, &self.0))
    }
}
