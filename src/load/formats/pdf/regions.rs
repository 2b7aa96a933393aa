//! Cuts pages into regions, in reading order: at the gutters between tables that stand side by
//! side, and at each header.

use rayon::prelude::*;

use super::compose::lines_of;
use super::furniture::Furniture;
use super::gaps::{self, Lean};
use super::header::{self, Header, HeaderCell};
use super::page::{Edges, Line, Page, Span};

/// A page with no header keeps the gutters of the page before, unless this share of its lines
/// runs across them.
const MOST_CROSSING: f32 = 0.15;
/// How far a gutter may move from one page to the next.
const GUTTER_DRIFT: f32 = 20.0;

pub struct Region<'a> {
    pub page: u32,
    /// `None` above a page's first header, where the table of the page before may go on.
    pub header: Option<Vec<HeaderCell>>,
    pub lines: Vec<Line>,
    pub edges: &'a Edges,
}

/// The regions, and each page's footer.
pub fn cut(pages: &[Page]) -> (Vec<Region<'_>>, Vec<&[Line]>) {
    let furniture = Furniture::of(pages);
    let bodies: Vec<Body> = pages
        .par_iter()
        .map(|it| Body::of(it, &furniture))
        .collect();
    let mut regions = Vec::new();
    let mut footers = Vec::new();
    let mut gutters = Vec::new();
    for body in bodies {
        gutters = body.gutters(&gutters);
        footers.push(body.footer);
        if gutters.is_empty() {
            regions.extend(regions_of(body.page, &body.lines, &body.headers));
            continue;
        }
        for panel in panels(&body.lines, &gutters) {
            regions.extend(regions_of(body.page, &panel, &header::find(&panel)));
        }
    }
    (regions, footers)
}

/// A page without its furniture.
struct Body<'a> {
    page: &'a Page,
    lines: Vec<Line>,
    headers: Vec<Header>,
    footer: &'a [Line],
}

impl<'a> Body<'a> {
    fn of(page: &'a Page, furniture: &Furniture) -> Body<'a> {
        let footer_len = furniture.count(page.lines.iter().rev());
        let (lines, footer) = page.lines.split_at(page.lines.len() - footer_len);
        let mut headers = header::find(lines);
        // A header is repeated on each page as well, and so may be a remark beneath it.
        let above = headers.first().map_or(lines.len(), |it| it.lines.start);
        let title_len = furniture.count(lines[..above].iter());
        if let [header] = &mut headers[..] {
            header.lines.end += furniture.count(lines[header.lines.end..].iter());
        }
        for header in &mut headers {
            header.lines = header.lines.start - title_len..header.lines.end - title_len;
        }
        Body {
            page,
            lines: lines[title_len..].to_vec(),
            headers,
            footer,
        }
    }

    fn gutters(&self, earlier: &[f32]) -> Vec<f32> {
        for header in &self.headers {
            if let Some(width) = header.repeats_after() {
                let sample = [(&self.lines[header.lines.start..], &self.page.edges)];
                let gutter = |at: usize| {
                    let left = header.cells[at - 1].span;
                    let right = header.cells[at].span;
                    gaps::clearest(&sample, Span::new(left.end, right.start), Lean::Right).position
                };
                return (width..header.cells.len())
                    .step_by(width)
                    .map(gutter)
                    .collect();
            }
        }
        let sample = [(&self.lines[..], &self.page.edges)];
        let mut gutters = Vec::new();
        for position in earlier {
            let near = Span::new(position - GUTTER_DRIFT, position + GUTTER_DRIFT);
            let gap = gaps::clearest(&sample, near, Lean::Right);
            let is_across = |header: &Header| {
                let is_left = |cell: &HeaderCell| cell.span.middle() < gap.position;
                header.cells.iter().any(is_left) && !header.cells.iter().all(is_left)
            };
            if gap.crossing_share > MOST_CROSSING || self.headers.iter().any(is_across) {
                return Vec::new();
            }
            gutters.push(gap.position);
        }
        gutters
    }
}

/// The lines of each table. A title across the page goes to the table in which it starts.
fn panels(lines: &[Line], gutters: &[f32]) -> Vec<Vec<Line>> {
    let mut panels = vec![Vec::new(); gutters.len() + 1];
    for phrase in lines.iter().flat_map(|line| &line.phrases) {
        let start = phrase.span.start + phrase.size / 2.0;
        panels[gutters.partition_point(|gutter| *gutter < start)].push(phrase.clone());
    }
    panels.into_iter().map(lines_of).collect()
}

fn regions_of<'a>(page: &'a Page, lines: &[Line], headers: &[Header]) -> Vec<Region<'a>> {
    let region = |header: Option<&Header>, lines: &[Line]| Region {
        page: page.number,
        header: header.map(|it| it.cells.clone()),
        lines: lines.to_vec(),
        edges: &page.edges,
    };
    let start_of = |at: usize| headers.get(at).map_or(lines.len(), |it| it.lines.start);
    let mut regions = Vec::new();
    if start_of(0) > 0 {
        regions.push(region(None, &lines[..start_of(0)]));
    }
    for (at, header) in headers.iter().enumerate() {
        regions.push(region(
            Some(header),
            &lines[header.lines.end..start_of(at + 1)],
        ));
    }
    regions
}
