//! A row of a table, built cell by cell.

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::area::GAP;
use super::names::DrugNames;
use crate::drug::Label;
use crate::model::{Catalog, FormularyId, Terms, Tier};
use crate::report::shorten;
use crate::report::text::pad;
use crate::tui::theme::{PLAIN, Theme};

/// The coloured dot before a tier's name, with its gap.
pub const TIER_DOT_WIDTH: usize = 2;

/// Applied in order, until a tier's name fits. They lack the first letter, whose case varies.
const TIER_ABBREVIATIONS: [(&str, &str); 5] = [
    ("referred", "ref."),
    ("REFERRED", "REF."),
    ("Zero cost share preventative", "Preventive $0"),
    ("Zero cost-share preventative", "Preventive $0"),
    ("eneric", "en."),
];

/// A row of cells. Each takes exactly its width, of which the last column is a gap.
#[derive(Default)]
pub struct Row(Vec<Span<'static>>);

impl Row {
    pub fn cell(self, text: &str, width: usize, style: Style) -> Row {
        self.flush(&shorten::end(text, width.saturating_sub(GAP)), width, style)
    }

    /// A cell that may fill its gap too.
    pub fn flush(mut self, text: &str, width: usize, style: Style) -> Row {
        let text = pad(&shorten::end(text, width), width);
        self.0.push(Span::styled(text, style));
        self
    }

    /// For a name whose end matters.
    pub fn name(self, text: &str, width: usize, style: Style) -> Row {
        let text = shorten::middle(text, width.saturating_sub(GAP));
        self.cell(&text, width, style)
    }

    /// Shortened so that it still differs from the other formularies.
    pub fn formulary(self, catalog: &Catalog, id: FormularyId, width: usize, style: Style) -> Row {
        let all = catalog
            .formularies()
            .iter()
            .map(|formulary| formulary.name.as_str());
        let name = shorten::distinct(&catalog[id].name, all, width.saturating_sub(GAP));
        self.cell(&name, width, style)
    }

    pub fn right(self, text: &str, width: usize, style: Style) -> Row {
        let padding = " ".repeat(width.saturating_sub(text.width() + GAP));
        self.cell(&format!("{padding}{text}"), width, style)
    }

    pub fn drug(mut self, label: &Label, names: &DrugNames, theme: Theme) -> Row {
        self.0.extend(names.cell(label, theme));
        self
    }

    pub fn tier(self, tier: Option<&Tier>, width: usize, theme: Theme) -> Row {
        self.dotted(
            tier.map_or("Not stated", Tier::name),
            theme.tier(tier),
            width,
        )
    }

    /// A listing's tier, with its preferred status.
    pub fn terms_tier(self, terms: &Terms, width: usize, theme: Theme) -> Row {
        self.dotted(&terms.tier_words(), theme.tier(terms.tier.as_ref()), width)
    }

    fn dotted(self, name: &str, dot: Style, width: usize) -> Row {
        let name_width = width.saturating_sub(TIER_DOT_WIDTH);
        let name = tier_name(name, name_width.saturating_sub(GAP));
        self.cell("●", width.min(TIER_DOT_WIDTH), dot)
            .cell(&name, name_width, PLAIN)
    }

    /// A bar whose length is `part` of `whole`, to half a column. Any part above zero shows.
    pub fn bar(self, part: usize, whole: usize, width: usize, style: Style) -> Row {
        let halves = (part * 2 * width.saturating_sub(GAP)).div_ceil(whole.max(1));
        let bar = "━".repeat(halves / 2) + &"╸".repeat(halves % 2);
        self.cell(&bar, width, style)
    }

    pub fn line(self) -> Line<'static> {
        Line::from(self.0)
    }
}

/// Cutting "Non-preferred brand" at its end would leave "Non-preferred", which says too little.
pub fn tier_name(name: &str, width: usize) -> String {
    let mut name = name.to_owned();
    for (long, short) in TIER_ABBREVIATIONS {
        if name.width() > width {
            name = name.replace(long, short);
        }
    }
    shorten::end(&name, width)
}

/// The width of the widest text, or zero if there is none.
pub fn widest(texts: impl IntoIterator<Item = impl AsRef<str>>) -> usize {
    let widths = texts.into_iter().map(|text| text.as_ref().width());
    widths.max().unwrap_or(0)
}
