//! The pane of all about the selected plan.

use ratatui::layout::Rect;

use super::costs;
use crate::model::text::{count, some_of};
use crate::model::{NoData, Plan, PlanId, Scope, Standing, Status, TierId};
use crate::search::{Request, Typing};
use crate::tui::pane::Pane;
use crate::tui::session::Session;
use crate::tui::theme::PLAIN;
use crate::tui::widgets::facets::{Chart, Facet};
use crate::tui::widgets::{Canvas, Doc, Row};

const LABEL_WIDTH: usize = 12;
const MOST_FORMULARIES: usize = 8;
const MOST_AREAS_OR_NETWORKS: usize = 40;
const MOST_CHART_WIDTH: usize = 76;

pub fn draw(canvas: &mut Canvas, session: &Session, plan: Option<PlanId>, area: Rect) {
    let catalog = session.catalog();
    let title = plan.map_or("Plan", |id| &catalog[id].name);
    let inside = canvas.frame(area, Pane::Detail, title);
    let mut doc = canvas.doc(inside);
    if let Some(id) = plan {
        describe_facts(&mut doc, session, &catalog[id]);
        costs::describe(&mut doc, &catalog[id]);
        describe_listings(&mut doc, session, id);
        describe_area_and_contacts(&mut doc, &catalog[id]);
    }
    canvas.text(inside, Pane::Detail, &doc);
}

fn describe_facts(doc: &mut Doc, session: &Session, plan: &Plan) {
    let standing = Standing::of(plan.status, &plan.period, session.today);
    if let Some(phrase) = standing.phrase(&plan.period) {
        doc.warning(&format!("This plan {phrase}."));
    }
    if plan.is_suppressed() {
        doc.warning(&format!("{}.", NoData::Suppressed.words()));
    }
    let catalog = session.catalog();
    let formularies: Vec<&String> = plan
        .formularies
        .iter()
        .map(|id| &catalog[*id].name)
        .collect();
    let period = Status::words(plan.status, &plan.period);
    let mut facts = vec![
        ("Type", plan.kind.clone().unwrap_or_default()),
        ("Id", plan.id.clone()),
        ("Period", period.unwrap_or_default()),
        ("Formulary", some_of(&formularies, MOST_FORMULARIES, "; ")),
    ];
    facts.extend(
        plan.special_needs()
            .map(|it| ("Only for", it.words().to_owned())),
    );
    facts.extend(plan.facts.iter().cloned());
    for (label, text) in facts {
        if !text.is_empty() {
            doc.fact(label, LABEL_WIDTH, &text, PLAIN);
        }
    }
}

/// How the plan's listings fall over tiers and restrictions.
fn describe_listings(doc: &mut Doc, session: &Session, plan: PlanId) {
    let catalog = session.catalog();
    let everything = Request {
        text: "",
        typing: Typing::Finished,
        scope: &Scope::of_plan(catalog, plan),
        today: session.today,
    };
    // Only a mistyped filter makes a search fail, and this one has none.
    let results = session.data.index.search(catalog, &everything);
    let counts = results.unwrap_or_default().facets;
    doc.heading(&count(counts.total(), "listing"));
    if counts.total() == 0 {
        return;
    }
    let chart = Chart {
        data: &session.data,
        counts: &counts,
        width: doc.width.min(MOST_CHART_WIDTH),
        theme: doc.theme,
    };
    for (at, number) in counts.tiers.iter().enumerate() {
        if *number > 0 {
            let facet = Facet::Tier(TierId::at(at));
            doc.lines.push(chart.row(Row::default(), facet).line());
        }
    }
    doc.blank_line();
    for facet in Facet::restrictions(&session.data) {
        if facet.is_stated(&counts) {
            doc.lines.push(chart.row(Row::default(), facet).line());
        }
    }
}

fn describe_area_and_contacts(doc: &mut Doc, plan: &Plan) {
    let mut facts: Vec<(&str, String)> = Vec::new();
    for (label, names) in [("Area", &plan.areas), ("Networks", &plan.networks)] {
        if !names.is_empty() {
            facts.push((label, some_of(names, MOST_AREAS_OR_NETWORKS, "; ")));
        }
    }
    for contact in &plan.contacts {
        facts.push((&contact.purpose, contact.address.clone()));
    }
    if !facts.is_empty() {
        doc.heading("Area and contacts");
    }
    for (label, text) in facts {
        // The space keeps a payer's long label apart from its text.
        doc.fact(&format!("{label} "), LABEL_WIDTH, &text, PLAIN);
    }
}
