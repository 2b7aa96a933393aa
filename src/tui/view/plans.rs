//! The plans, and the selected one's facts, prices and spread of drugs.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use super::doc::Doc;
use super::row::Row;
use super::side::facet_row;
use crate::model::text::{count, some_of};
use crate::model::{
    Pharmacy, Phase, Plan, PlanId, Restriction, Scope, Standing, Status, Tier, TierId,
};
use crate::search::{Request, Typing};
use crate::tui::picker::plan_detail;
use crate::tui::session::{Facet, Session};
use crate::tui::state::Pane;
use crate::tui::theme::{BOLD, DIM, PLAIN};

const LABEL_WIDTH: usize = 12;

pub fn draw(canvas: &mut Canvas, session: &Session, area: Rect) {
    let catalog = session.catalog();
    let [list, detail] = match area.width {
        120.. => Layout::horizontal([
            Length(if catalog.plans().len() > 20 {
                area.width * 2 / 5
            } else {
                38
            }),
            Fill(1),
        ])
        .areas(area),
        _ => Layout::vertical([
            Length((catalog.plans().len().clamp(3, 5) as u16 + 2).min(area.height / 2)),
            Fill(1),
        ])
        .areas(area),
    };
    let inside = canvas.frame(list, Pane::List, "Plans");
    let width = usize::from(inside.width).saturating_sub(1);
    canvas.list(inside, Pane::List, session.plans.len(), |at| {
        let plan = &catalog[session.plans[at]];
        let detail = plan_detail(plan);
        let details = (detail.width() + 1)
            .min(width / 2)
            .min(width.saturating_sub(plan.name.width() + 1).max(width / 3));
        Row::default()
            .name(&plan.name, width - details, PLAIN)
            .name(&detail, details, DIM)
            .line()
    });
    if session.plans.is_empty() {
        canvas.explain(
            inside,
            if catalog.plans().is_empty() {
                "This data has no plans, and so no costs."
            } else {
                "No plan matches. Try a name, an id or a state."
            },
        );
    } else {
        canvas.remark(inside, "Enter browses its drugs");
    }
    let inside = canvas.frame(
        detail,
        Pane::Detail,
        session.plan().map_or("Plan", |id| &catalog[id].name),
    );
    let mut doc = canvas.doc(inside);
    if let Some(id) = session.plan() {
        facts(&mut doc, session, &catalog[id]);
        costs(&mut doc, &catalog[id]);
        spread(&mut doc, session, id);
        reach(&mut doc, &catalog[id]);
    }
    canvas.text(inside, Pane::Detail, &doc);
}

fn facts(doc: &mut Doc, session: &Session, plan: &Plan) {
    if let Some(phrase) =
        Standing::of(plan.status, &plan.period, session.today).phrase(&plan.period)
    {
        doc.warning(&format!("This plan {phrase}."));
    }
    let formularies: Vec<&String> = plan
        .formularies
        .iter()
        .map(|id| &session.catalog()[*id].name)
        .collect();
    let own = [
        ("Type", plan.kind.clone()),
        ("Id", Some(plan.id.clone())),
        ("Period", Status::words(plan.status, &plan.period)),
        ("Formulary", Some(some_of(&formularies, 8, "; "))),
    ];
    let stated = own
        .into_iter()
        .filter_map(|(label, text)| Some((label, text?)))
        .chain(plan.facts.iter().cloned());
    stated
        .filter(|(_, text)| !text.is_empty())
        .for_each(|(label, text)| doc.fact(label, LABEL_WIDTH, &text, PLAIN));
}

fn reach(doc: &mut Doc, plan: &Plan) {
    let lists = [("Area", &plan.areas), ("Networks", &plan.networks)]
        .into_iter()
        .filter(|(_, items)| !items.is_empty());
    let lines: Vec<(&str, String)> = lists
        .map(|(label, items)| (label, some_of(items, 40, "; ")))
        .chain(
            plan.contacts
                .iter()
                .map(|it| (it.purpose.as_str(), it.address.clone())),
        )
        .collect();
    if !lines.is_empty() {
        doc.heading("Area and contacts");
    }
    lines
        .iter()
        .for_each(|(label, text)| doc.fact(&format!("{label} "), LABEL_WIDTH, text, PLAIN));
}

/// One table a phase, with tiers down and as many pharmacy types across as fit.
fn costs(doc: &mut Doc, plan: &Plan) {
    let mut phases: Vec<Option<Phase>> = plan.costs.iter().map(|cost| cost.price.phase).collect();
    phases.sort();
    phases.dedup();
    let tiers = plan.tiers();
    for phase in phases {
        doc.heading(&phase.map_or("Costs".into(), |phase| format!("Costs: {}", phase.words())));
        let at = |tier: &Tier, pharmacy: &Pharmacy| {
            plan.costs_of(tier)
                .into_iter()
                .filter(|it| it.pharmacy.key() == pharmacy.key() && it.price.phase == phase)
                .map(|it| &it.price)
                .collect::<Vec<_>>()
        };
        let (offered, refused): (Vec<_>, Vec<_>) = plan.pharmacies().into_iter().partition(|it| {
            tiers
                .iter()
                .flat_map(|tier| at(tier, it))
                .any(|price| !price.not_offered)
        });
        let column = |pharmacy: &Pharmacy| {
            let (supply, outlet) = pharmacy
                .name()
                .split_once(" month ")
                .map_or((String::new(), pharmacy.name()), |(months, outlet)| {
                    (format!("{months} month"), outlet)
                });
            let cells = tiers.iter().map(|tier| {
                Some(at(tier, pharmacy))
                    .filter(|prices| !prices.is_empty())
                    .map_or("?".into(), |prices| {
                        crate::model::Quote::Priced(prices.into_iter().map(|it| &**it).collect())
                            .brief()
                    })
            });
            [supply, outlet.to_owned()]
                .into_iter()
                .chain(cells)
                .collect::<Vec<String>>()
        };
        table(
            doc,
            &tiers,
            offered.iter().map(|pharmacy| column(pharmacy)).collect(),
        );
        for tier in &tiers {
            let mut conditions: Vec<String> = offered
                .iter()
                .flat_map(|it| at(tier, it))
                .flat_map(|price| price.conditions())
                .filter(|it| Some(it.as_str()) != phase.map(Phase::words))
                .collect();
            conditions.extend(plan.mail_order_of(tier).known().map(|is_available| {
                if is_available {
                    "mail order"
                } else {
                    "no mail order"
                }
                .to_owned()
            }));
            conditions.sort();
            conditions.dedup();
            if !conditions.is_empty() {
                doc.paragraph(&format!("{}: {}", tier.name(), conditions.join("; ")), DIM);
            }
        }
        let refused: Vec<&str> = refused
            .into_iter()
            .filter(|it| tiers.iter().any(|tier| !at(tier, it).is_empty()))
            .map(Pharmacy::name)
            .collect();
        if !refused.is_empty() {
            doc.paragraph(&format!("Not offered: {}", refused.join("; ")), DIM);
        }
    }
    if plan.costs.is_empty() {
        doc.heading("Costs");
        doc.paragraph("The plan states no prices.", DIM);
    }
    std::collections::BTreeSet::from_iter(
        plan.costs.iter().filter_map(|cost| cost.price.caution()),
    )
    .into_iter()
    .for_each(|caution| doc.warning(caution));
    plan.cost_notes
        .iter()
        .for_each(|note| doc.paragraph(note, DIM));
}

/// Each column has two heading lines, then a cell for each tier. Those that do not fit go on below.
fn table(doc: &mut Doc, tiers: &[&Tier], columns: Vec<Vec<String>>) {
    let names = (tiers
        .iter()
        .map(|tier| tier.name().width())
        .max()
        .unwrap_or(0)
        + 3)
    .min(doc.width / 3);
    let width_of =
        |column: &Vec<String>| column.iter().map(|cell| cell.width()).max().unwrap_or(0) + 3;
    let mut rest = &columns[..];
    while !rest.is_empty() {
        let fitting = (1..=rest.len())
            .take_while(|number| {
                names + rest[..*number].iter().map(width_of).sum::<usize>() <= doc.width + 1
            })
            .count();
        let shown;
        (shown, rest) = rest.split_at(fitting.max(1));
        for line in 0..tiers.len() + 2 {
            let start = match line.checked_sub(2) {
                Some(tier) => Row::default().tier(Some(tiers[tier]), names, doc.theme),
                None => Row::default().cell("", names, PLAIN),
            };
            doc.lines.push(
                shown
                    .iter()
                    .fold(start, |row, column| {
                        row.right(
                            &column[line],
                            width_of(column),
                            if line < 2 { DIM } else { BOLD },
                        )
                    })
                    .line(),
            );
        }
        doc.lines.push(Default::default());
    }
}

fn spread(doc: &mut Doc, session: &Session, plan: PlanId) {
    let request = Request {
        text: "",
        typing: Typing::Finished,
        scope: &Scope::of_plan(session.catalog(), plan),
        today: session.today,
    };
    let counts = session
        .data
        .index
        .search(session.catalog(), &request)
        .unwrap_or_default()
        .facets;
    doc.heading(&count(counts.total(), "listing"));
    let tiers = (0..counts.tiers.len())
        .filter(|at| counts.tiers[*at] > 0)
        .map(|at| Facet::Tier(TierId::at(at)));
    for facet in tiers
        .chain(Restriction::ALL.map(Facet::Restricted))
        .chain([Facet::Unrestricted])
        .filter(|_| counts.total() > 0)
    {
        if facet == Facet::Restricted(Restriction::PriorAuth) {
            doc.lines.push(Default::default());
        }
        doc.lines.push(
            facet_row(
                Row::default(),
                session,
                facet,
                &counts,
                doc.width.min(76),
                doc.theme,
            )
            .line(),
        );
    }
}
