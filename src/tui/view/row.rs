use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::model::{Catalog, FormularyId, Tier};
use crate::report::shorten;
use crate::report::text::pad;
use crate::search::Highlighter;
use crate::tui::theme::{PLAIN, Theme};

/// A row of cells. Each takes exactly its width, of which the last column is a gap.
#[derive(Default)]
pub struct Row(Vec<Span<'static>>);

impl Row {
    pub fn cell(self, text: &str, width: usize, style: Style) -> Row {
        self.flush(&shorten::end(text, width.saturating_sub(1)), width, style)
    }

    /// A cell that may fill its gap too.
    pub fn flush(mut self, text: &str, width: usize, style: Style) -> Row {
        self.0
            .push(Span::styled(pad(&shorten::end(text, width), width), style));
        self
    }

    /// For a name whose end matters.
    pub fn name(self, text: &str, width: usize, style: Style) -> Row {
        self.cell(
            &shorten::middle(text, width.saturating_sub(1)),
            width,
            style,
        )
    }

    pub fn formulary(self, catalog: &Catalog, id: FormularyId, width: usize, style: Style) -> Row {
        let all = catalog
            .formularies()
            .iter()
            .map(|formulary| formulary.name.as_str());
        self.cell(
            &shorten::distinct(&catalog[id].name, all, width.saturating_sub(1)),
            width,
            style,
        )
    }

    pub fn right(self, text: &str, width: usize, style: Style) -> Row {
        self.cell(
            &format!(
                "{}{text}",
                " ".repeat(width.saturating_sub(text.width() + 1))
            ),
            width,
            style,
        )
    }

    pub fn drug(
        mut self,
        name: &str,
        width: usize,
        highlighter: &Highlighter,
        theme: Theme,
    ) -> Row {
        let room = width.saturating_sub(1);
        let mut shown = crate::drug::shorten(name, room);
        // A payer's row may list a dozen strengths. The one that was asked for must be the one in sight.
        if let Some(asked) = highlighter
            .strength(name)
            .filter(|asked| highlighter.strength(&shown).is_none() && asked.width() + 8 <= room)
        {
            let words = name
                .split(|c: char| c.is_ascii_digit())
                .find(|part| part.len() > 4)
                .unwrap_or(name);
            shown = format!(
                "{} {asked}…",
                shorten::end(&format!("{}…", words.trim()), room - asked.width() - 2)
            );
        }
        let mut done = 0;
        for span in highlighter.spans(&shown) {
            self.0.push(Span::raw(shown[done..span.start].to_owned()));
            self.0.push(Span::styled(
                shown[span.clone()].to_owned(),
                theme.matched(),
            ));
            done = span.end;
        }
        self.0.push(Span::raw(format!(
            "{}{}",
            &shown[done..],
            " ".repeat(width - shown.width())
        )));
        self
    }

    pub fn tier(self, tier: Option<&Tier>, width: usize, theme: Theme) -> Row {
        let name = tier_name(
            tier.map_or("Not stated", Tier::name),
            width.saturating_sub(3),
        );
        self.cell("●", width.min(2), theme.tier(tier))
            .cell(&name, width.saturating_sub(2), PLAIN)
    }

    /// A bar whose length is `part` of `whole`. Any part above zero shows.
    pub fn bar(self, part: usize, whole: usize, width: usize, style: Style) -> Row {
        let halves = (part * 2 * width.saturating_sub(1)).div_ceil(whole.max(1));
        self.cell(
            &("━".repeat(halves / 2) + if halves % 2 == 1 { "╸" } else { "" }),
            width,
            style,
        )
    }

    pub fn line(self) -> Line<'static> {
        Line::from(self.0)
    }
}

/// Cutting "Non-preferred brand" at its end would leave "Non-preferred", which says too little.
pub fn tier_name(name: &str, width: usize) -> String {
    let mut name = name.to_owned();
    for (long, short) in [
        ("referred", "ref."),
        ("REFERRED", "REF."),
        ("Zero cost share preventative", "Preventive $0"),
        ("Zero cost-share preventative", "Preventive $0"),
        ("eneric", "en."),
    ] {
        if name.width() > width {
            name = name.replace(long, short);
        }
    }
    shorten::end(&name, width)
}
