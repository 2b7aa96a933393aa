//! What else the formulary lists in place of the selected drug.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::canvas::{Canvas, Entry};
use super::row::Row;
use crate::model::ListingId;
use crate::report::coverage::Tone;
use crate::search::Highlighter;
use crate::tui::session::Session;
use crate::tui::state::Pane;
use crate::tui::theme::{DIM, PLAIN, Theme};

const STATED: &str = "Payer's alternatives";
const SAME: &str = "Same ingredients";

pub fn draw(canvas: &mut Canvas, session: &Session, area: Rect) {
    let related = session.related();
    let stated = related.iter().filter(|(name, _)| name.is_some()).count();
    let inside = canvas.frame(area, Pane::Related, if stated > 0 { STATED } else { SAME });
    if related.is_empty() && session.listing().is_some() {
        let mut doc = canvas.doc(inside);
        doc.paragraph("No other product found on this formulary.", DIM);
        return canvas.still_text(inside, &doc.lines);
    }
    let mut entries = entries(session, usize::from(inside.width).saturating_sub(1), canvas.theme);
    entries.drain(..entries.len().min(1));
    canvas.sections(inside, Pane::Related, entries);
}

/// Each group under its heading.
pub fn entries(session: &Session, width: usize, theme: Theme) -> Vec<Entry> {
    let (lens, catalog, related) = (session.lens(), session.catalog(), session.related());
    let marks = |id: ListingId| lens.flag(id).map_or_else(|| catalog.terms_of(id).marks(), String::from);
    let widest = |text: &dyn Fn(ListingId) -> String| {
        related.iter().filter_map(|(_, id)| Some(text((*id)?).width() + 1)).max().unwrap_or(0)
    };
    let has_costs = session.listing().is_some_and(|id| lens.quote(id).is_some());
    // In little room the price says more than the tier's name.
    let costs = Some(widest(&|id| lens.cost(id))).filter(|costs| has_costs && *costs <= width / 4).unwrap_or(0);
    let tiers = if costs > 0 && width < 64 {
        0
    } else {
        (width / 3).min(20).min(widest(&|id| catalog.terms_of(id).tier_name().into()) + 2)
    };
    let (restrictions, none) = (widest(&marks), Highlighter::default());
    let names = width.saturating_sub(tiers + costs + restrictions);
    let mut entries = Vec::new();
    for group in related.chunk_by(|a, b| a.0.is_some() == b.0.is_some()) {
        entries.push(Entry::Heading(if group[0].0.is_some() { STATED } else { SAME }.into()));
        entries.extend(group.iter().map(|(name, listing)| {
            let Some(id) = *listing else {
                let row =
                    Row::default().drug(name.as_deref().unwrap_or_default(), width.saturating_sub(11), &none, theme);
                return Entry::Row(row.cell("not listed", 11, DIM).line());
            };
            let whole = &catalog.drug_of(id).name;
            let brief = (name.is_none() && whole.width() >= names).then(|| without_ingredients(whole)).flatten();
            let row = Row::default().drug(brief.as_ref().unwrap_or(whole), names, &none, theme);
            let row = row.tier(catalog.terms_of(id).tier.as_ref(), tiers, theme).cell(
                &marks(id),
                restrictions,
                theme.tone(Tone::Restricted),
            );
            Entry::Row(row.right(&lens.cost(id), costs, PLAIN).line())
        }));
    }
    entries
}

/// "325 MG/5 MG Oral Tablet" says enough where the ingredients are known to be the same.
/// `None` for a name that is not plainly ingredients, strengths and a form.
fn without_ingredients(name: &str) -> Option<String> {
    let from_strength = |part: &'_ str| {
        let at = part
            .find(|c: char| c.is_ascii_digit())
            .filter(|at| part.starts_with(char::is_lowercase) && part[..*at].ends_with(' '))?;
        let is_strength = part[at..].split(' ').nth(1).is_some_and(|unit| unit.starts_with(['M', 'U']));
        is_strength.then(|| part[at..].to_owned())
    };
    Some(name.split(" / ").map(from_strength).collect::<Option<Vec<_>>>()?.join("/"))
}
