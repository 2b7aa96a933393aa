//! Gathers the regions that stand under the same header into one table.

use super::columns::{self, Columns};
use super::gaps::Sample;
use super::habits::Habits;
use super::header::HeaderCell;
use super::page::Span;
use super::regions::Region;
use crate::load::formats::table::headers::Role;

/// Wider than a column of tiers, in points.
const FAR: f32 = 200.0;

/// All that stands under one header, on whatever page.
pub struct Table {
    pub headers: Vec<String>,
    /// One for each place in which the header stands, such as on a left or a right page.
    pub layouts: Vec<Columns>,
    /// `None` when it lists no drugs, as a legend does.
    pub habits: Option<Habits>,
}

/// Which table a region's header is of.
#[derive(Clone)]
pub struct Placing {
    pub table: usize,
    pub layout: usize,
    /// The class that stands in the header, in place of "Drug name".
    pub class: Option<String>,
}

/// The regions whose headers have the same words, by the place of those words.
struct HeaderGroup {
    texts: Vec<String>,
    places: Vec<Place>,
}

struct Place {
    cells: Vec<HeaderCell>,
    regions: Vec<usize>,
}

/// The tables, and a placing for each region that has a header.
pub fn gather(regions: &[Region]) -> (Vec<Table>, Vec<Option<Placing>>) {
    let mut all: Vec<HeaderGroup> = Vec::new();
    let mut placings = Vec::new();
    for (number, region) in regions.iter().enumerate() {
        let header = region.header.clone();
        placings.push(header.map(|cells| enter(&mut all, cells, number)));
    }
    let tables = all.into_iter().map(|group| table_of(group, regions));
    (tables.collect(), placings)
}

fn enter(all: &mut Vec<HeaderGroup>, mut cells: Vec<HeaderCell>, region: usize) -> Placing {
    let class = take_class(&mut cells);
    complete(&mut cells, all);
    let texts: Vec<String> = cells.iter().map(|cell| cell.text.clone()).collect();
    let table = all.iter().position(|it| it.texts == texts);
    let table = table.unwrap_or_else(|| {
        let places = Vec::new();
        all.push(HeaderGroup { texts, places });
        all.len() - 1
    });
    let places = &mut all[table].places;
    let is_its_place = |place: &Place| columns::are_in_line(&place.cells, &cells);
    let layout = places.iter().position(is_its_place).unwrap_or(places.len());
    match places.get_mut(layout) {
        Some(place) => place.regions.push(region),
        None => places.push(Place {
            cells,
            regions: vec![region],
        }),
    }
    Placing {
        table,
        layout,
        class,
    }
}

/// A header that is repeated may leave its last cells blank.
fn complete(cells: &mut Vec<HeaderCell>, all: &[HeaderGroup]) {
    let mut earlier = all.iter().flat_map(|it| &it.places).map(|it| &it.cells);
    let fuller = earlier.find(|other| {
        let has_its_words = cells.iter().zip(*other).all(|(a, b)| a.text == b.text);
        // Without its column of classes, it heads a second printing that is sorted by class.
        let lacks_terms = other
            .get(cells.len())
            .is_some_and(|it| it.role() != Some(Role::Class));
        lacks_terms && has_its_words && columns::are_in_line(cells, other)
    });
    if let Some(fuller) = fuller {
        cells.extend_from_slice(&fuller[cells.len()..]);
    }
}

fn take_class(cells: &mut [HeaderCell]) -> Option<String> {
    if cells.iter().any(HeaderCell::heads_names) {
        return None;
    }
    let first = cells.first_mut().filter(|it| !it.is_named())?;
    Some(std::mem::take(&mut first.text))
}

fn table_of(mut group: HeaderGroup, regions: &[Region]) -> Table {
    let samples_of = |place: &Place| -> Vec<Sample> {
        let own = place.regions.iter().map(|at| &regions[*at]);
        own.map(|it| (it.lines.as_slice(), it.edges)).collect()
    };
    let samples: Vec<Vec<Sample>> = group.places.iter().map(samples_of).collect();
    add_blank_first_cell(&mut group, &samples);
    add_blank_last_cell(&mut group, &samples);
    let places = group.places.iter().zip(&samples);
    let layouts: Vec<Columns> = places
        .map(|(place, samples)| Columns::under(&place.cells, samples))
        .collect();
    let mut parts = Vec::new();
    for (columns, samples) in layouts.iter().zip(&samples) {
        parts.extend(samples.iter().map(|sample| (columns, *sample)));
    }
    Table {
        habits: Habits::learn(&group.texts, &parts),
        headers: group.texts,
        layouts,
    }
}

fn add_blank_first_cell(group: &mut HeaderGroup, samples: &[Vec<Sample>]) {
    let has_names = |cell: &HeaderCell| cell.heads_names() || cell.text.is_empty();
    if group.places.iter().any(|it| it.cells.iter().any(has_names)) {
        return;
    }
    let places = group.places.iter().zip(samples);
    let blanks =
        places.filter_map(|(it, samples)| columns::blank_first_cell(&it.cells[0], samples));
    let blanks: Vec<HeaderCell> = blanks.collect();
    if 2 * blanks.len() <= group.places.len() {
        return;
    }
    group.texts.insert(0, String::new());
    for (place, samples) in group.places.iter_mut().zip(samples) {
        let own = columns::blank_first_cell(&place.cells[0], samples);
        place
            .cells
            .insert(0, own.unwrap_or_else(|| blanks[0].clone()));
    }
}

fn add_blank_last_cell(group: &mut HeaderGroup, samples: &[Vec<Sample>]) {
    let places = group.places.iter().zip(samples);
    let blanks = places.map(|(it, samples)| columns::blank_last_cell(it.cells.last()?, samples));
    let blanks: Vec<Option<HeaderCell>> = blanks.collect();
    if blanks.iter().all(Option::is_none) {
        return;
    }
    group.texts.push(String::new());
    for (place, blank) in group.places.iter_mut().zip(blanks) {
        // Where the column is empty, it starts after all the text.
        let end = place.cells.last().map_or(0.0, |it| it.span.end) + FAR;
        place.cells.push(blank.unwrap_or(HeaderCell {
            text: String::new(),
            span: Span::new(end, end),
        }));
    }
}
