//! What the screen tells before anything is typed: what is open, and what to try.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Style;

use super::columns::{FINDINGS_FLAG, flag};
use super::side;
use crate::answer::{Question, Verdict};
use crate::model::text::{count, thousands};
use crate::model::{Restriction, Scope, Status};
use crate::report::coverage::Tone;
use crate::search::{Request, Results, Typing};
use crate::tui::session::Session;
use crate::tui::theme::{BOLD, DIM, PLAIN};
use crate::tui::widgets::{BORDERS, Canvas, answer};

/// Prescriptions that many lists have, and then some that many lack. The first of each that is
/// so on the open list is offered.
const OFTEN_LISTED: [&str; 5] = [
    "Eliquis 5mg BID #60",
    "Lipitor 20 mg qhs",
    "metformin ER 500",
    "Zoloft 50",
    "amoxicillin 500",
];
const OFTEN_ABSENT: [&str; 5] = [
    "Ozempic 0.5",
    "Livalo 2 mg",
    "Edarbi 40",
    "Dexilant 60",
    "Savaysa 60",
];
const CLASS_WORDS: [&str; 3] = ["statin", "ssri", "antibiotic"];
/// How many listings are looked at to tell whether nearly all have one flag.
const SAMPLE: usize = 100;
const NEARLY_ALL_PERCENT: usize = 90;
/// A list this short is its own overview, and its marks are not too many to read.
const FEWEST_LISTINGS: usize = 20;
const LEAST_LIST_HEIGHT: u16 = 6;
const LEAST_HEIGHT: u16 = 14;

/// Worked out when the scope changes, and not at each key.
#[derive(Default)]
pub struct Overview {
    scope: Option<Scope>,
    listings: usize,
    tries: Vec<&'static str>,
    /// A flag that nearly every listing has.
    pub common_flag: Option<&'static str>,
}

impl Overview {
    pub fn follow(&mut self, session: &Session) {
        if self.scope.as_ref() == Some(&session.scope) {
            return;
        }
        let catalog = session.catalog();
        let formularies = session.scope.formularies(catalog);
        let listings = formularies.iter().map(|id| catalog.size_of(*id)).sum();
        *self = Overview {
            scope: Some(session.scope.clone()),
            listings,
            ..Overview::default()
        };
        if listings >= FEWEST_LISTINGS {
            self.tries = tries(session);
            self.common_flag = common_flag(session);
        }
    }

    pub fn listings(&self) -> usize {
        self.listings
    }

    pub fn fits(&self, area: Rect) -> bool {
        self.listings >= FEWEST_LISTINGS && area.height >= LEAST_HEIGHT
    }

    /// Returns the room that is left for the list.
    pub fn draw(
        &self,
        canvas: &mut Canvas,
        session: &Session,
        results: &Results,
        area: Rect,
    ) -> Rect {
        let mut area = area;
        if !self.tries.is_empty() {
            let lead = format!("Try  {}", self.tries[0]);
            let style = canvas.theme.accent();
            let tries = std::iter::once(lead.as_str()).chain(self.tries[1..].iter().copied());
            area = answer::draw_parts(canvas, area, None, tries.map(|it| (it, style)));
        }
        let wanted = side::overview_height(session, results, area.width) + BORDERS;
        let height = wanted.min(area.height.saturating_sub(LEAST_LIST_HEIGHT));
        let [charts, list] = Layout::vertical([Length(height), Fill(1)]).areas(area);
        side::draw_across(canvas, session, results, charts);
        list
    }

    /// The list's size and dates, and what is true of all of it. Returns the room below.
    pub fn draw_summary(&self, canvas: &mut Canvas, session: &Session, area: Rect) -> Rect {
        let catalog = session.catalog();
        let unknown = canvas.theme.tone(Tone::Unknown);
        let mut parts: Vec<(String, Style)> = Vec::new();
        match session.scope.formularies(catalog)[..] {
            [only] => {
                let formulary = &catalog[only];
                parts.push((count(self.listings, "drug"), BOLD));
                parts.extend(
                    Status::words(formulary.status, &formulary.period).map(|it| (it, PLAIN)),
                );
                let plans = catalog.plans_of(only).len();
                if plans > 0 {
                    parts.push((format!("used by {}", count(plans, "plan")), PLAIN));
                }
                // The first was chosen for the user, and may not be the patient's.
                let others = catalog.formularies().len() - 1;
                if others > 0 {
                    let others = count(others, "other formulary");
                    parts.push((format!("F2: {others}"), canvas.theme.accent()));
                }
            }
            ref several => {
                let formularies = count(several.len(), "formulary");
                parts.push((
                    format!("{} listings on {formularies}", thousands(self.listings)),
                    BOLD,
                ));
            }
        }
        let unstated: Vec<&str> = Restriction::ALL
            .into_iter()
            .filter(|it| !session.data.stated.restrictions.contains(it))
            .map(Restriction::abbreviation)
            .collect();
        if !unstated.is_empty() {
            parts.push((
                format!("the list does not state {}", unstated.join(", ")),
                unknown,
            ));
        }
        match self.common_flag {
            Some(FINDINGS_FLAG) => parts.push(("nearly all have findings".to_owned(), DIM)),
            Some(flag) => parts.push((format!("nearly all are marked {flag}"), unknown)),
            None => {}
        }
        let parts = parts.iter().map(|(text, style)| (text.as_str(), *style));
        answer::draw_parts(canvas, area, None, parts)
    }
}

/// A hint is offered only if following it gives a result.
fn tries(session: &Session) -> Vec<&'static str> {
    let catalog = session.catalog();
    let index = &session.data.index;
    let Some(&formulary) = session.scope.formularies(catalog).first() else {
        return Vec::new();
    };
    let scope = Scope::of_formulary(formulary);
    let search = |text| {
        let request = Request {
            text,
            typing: Typing::Finished,
            scope: &scope,
            today: session.today,
        };
        index.search(catalog, &request).unwrap_or_default()
    };
    let has_rows = |text: &&'static str| !search(text).rows.is_empty();
    let has_alternatives = |text: &&'static str| {
        let results = search(text);
        let question = Question::new(catalog, index, &results, session.today);
        question.answer(formulary).verdict == Verdict::NotListed
            && !question.alternatives(formulary, &|_| None).is_empty()
    };
    let tries = [
        OFTEN_LISTED.into_iter().find(has_rows),
        OFTEN_ABSENT.into_iter().find(has_alternatives),
        CLASS_WORDS.into_iter().find(has_rows),
    ];
    tries.into_iter().flatten().collect()
}

fn common_flag(session: &Session) -> Option<&'static str> {
    let catalog = session.catalog();
    let formularies = session.scope.formularies(catalog);
    let step = (catalog.drugs().len() / SAMPLE).max(1);
    let mut flags = Vec::new();
    for drug in catalog.drug_ids().step_by(step) {
        let listing = formularies
            .iter()
            .find_map(|it| catalog.listings_on(drug, *it).next());
        flags.extend(listing.map(|id| flag(session, id)));
    }
    let first = flags.iter().flatten().next().copied()?;
    let sharing = flags.iter().filter(|it| **it == Some(first)).count();
    (sharing * 100 >= flags.len() * NEARLY_ALL_PERCENT).then_some(first)
}
