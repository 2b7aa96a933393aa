//! What else the formulary lists in place of the selected drug.

use ratatui::layout::Rect;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::canvas::{Canvas, Entry};
use super::row::Row;
use crate::model::ListingId;
use crate::report::coverage::Tone;
use crate::search::Highlighter;
use crate::tui::session::{Other, Session};
use crate::tui::state::Pane;
use crate::tui::theme::{DIM, PLAIN, Theme};

const STATED: &str = "Payer's alternatives";
const SAME: &str = "Same ingredients";

pub fn draw(canvas: &mut Canvas, session: &Session, area: Rect) {
    let related = session.related();
    let inside = canvas.frame(area, Pane::Related, related.first().map_or(SAME, heading));
    if related.is_empty() && session.listing().is_some() {
        let mut doc = canvas.doc(inside);
        doc.paragraph("No other product found on this formulary.", DIM);
        return canvas.still_text(inside, &doc.lines);
    }
    let line = lines(
        session,
        &related,
        usize::from(inside.width).saturating_sub(1),
        canvas.theme,
    );
    // The first heading is the pane's title.
    canvas.sections(
        inside,
        Pane::Related,
        entries(&related).skip(1).collect(),
        line,
    );
}

fn heading(other: &Other) -> &'static str {
    match other {
        Other::Stated(..) => STATED,
        Other::SameIngredients(_) => SAME,
    }
}

/// Each group under its heading.
pub fn entries(related: &[Other]) -> impl Iterator<Item = Entry<&Other>> {
    let groups = related.chunk_by(|a, b| heading(a) == heading(b));
    groups.flat_map(|group| {
        [Entry::Heading(heading(&group[0]).into())]
            .into_iter()
            .chain(group.iter().map(Entry::Row))
    })
}

/// Makes the line of any of `related`, in columns that suit them all.
pub fn lines(
    session: &Session,
    related: &[Other],
    width: usize,
    theme: Theme,
) -> impl Fn(&Other) -> Line<'static> {
    let (view, catalog) = (session.view(), session.catalog());
    let marks = move |id: ListingId| {
        view.flag(id)
            .map_or_else(|| catalog.terms_of(id).marks(), String::from)
    };
    let widest = |text: &dyn Fn(ListingId) -> String| {
        related
            .iter()
            .filter_map(|other| Some(text(other.listing()?).width() + 1))
            .max()
            .unwrap_or(0)
    };
    let has_costs = session.listing().is_some_and(|id| view.quote(id).is_some());
    // In little room the price says more than the tier's name.
    let costs = has_costs
        .then(|| widest(&|id| view.cost(id)))
        .filter(|costs| *costs <= width / 4)
        .unwrap_or(0);
    let tiers = if costs > 0 && width < 64 {
        0
    } else {
        (width / 3)
            .min(20)
            .min(widest(&|id| catalog.terms_of(id).tier_name().into()) + 2)
    };
    let (restrictions, none) = (widest(&marks), Highlighter::default());
    let names = width.saturating_sub(tiers + costs + restrictions);
    move |other| {
        let whole = |id| catalog.drug_of(id).name.as_str();
        let (id, brief) = match *other {
            Other::Stated(ref name, None) => {
                let row = Row::default().drug(name, width.saturating_sub(11), &none, theme);
                return row.cell("not listed", 11, DIM).line();
            }
            Other::SameIngredients(id) if whole(id).width() >= names => {
                (id, without_ingredients(whole(id)))
            }
            Other::SameIngredients(id) | Other::Stated(_, Some(id)) => (id, None),
        };
        Row::default()
            .drug(brief.as_deref().unwrap_or(whole(id)), names, &none, theme)
            .tier(catalog.terms_of(id).tier.as_ref(), tiers, theme)
            .cell(&marks(id), restrictions, theme.tone(Tone::Restricted))
            .right(&view.cost(id), costs, PLAIN)
            .line()
    }
}

/// "325 MG/5 MG Oral Tablet" says enough where the ingredients are known to be the same.
/// `None` for a name that is not plainly ingredients, strengths and a form.
fn without_ingredients(name: &str) -> Option<String> {
    let from_strength = |part: &'_ str| {
        let at = part
            .find(|c: char| c.is_ascii_digit())
            .filter(|at| part.starts_with(char::is_lowercase) && part[..*at].ends_with(' '))?;
        let is_strength = part[at..]
            .split(' ')
            .nth(1)
            .is_some_and(|unit| unit.starts_with(['M', 'U']));
        is_strength.then(|| part[at..].to_owned())
    };
    Some(
        name.split(" / ")
            .map(from_strength)
            .collect::<Option<Vec<_>>>()?
            .join("/"),
    )
}
