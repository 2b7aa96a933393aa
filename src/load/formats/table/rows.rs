//! A row of cells, from whatever format.

use crate::model::Origin;
use crate::model::text::{line, without_point};

/// Cells further right are not read. A workbook can name a column thousands out at no cost to itself.
pub const MOST_COLUMNS: usize = 256;
/// Excel's own limit is 32,767 letters, of up to four bytes. Reading a cell takes many times its size.
pub const LONGEST_CELL: usize = 128 << 10;

#[derive(Clone, Debug)]
pub struct Row {
    /// In a workbook, the offset is the sheet's number. In a PDF it is the row's.
    pub origin: Origin,
    pub cells: Vec<String>,
    /// Why its cells cannot be trusted.
    pub fault: Option<&'static str>,
    pub marks: Marks,
    /// Its look on a printed page shows that it is a heading.
    pub heading: Option<HeadingStyle>,
}

/// Headings of one level have one style.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HeadingStyle(pub u64);

/// What a format knows of a cell beyond its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// The text is that of a merged cell which starts in a row above.
    MergedFromAbove,
    StruckOut,
    /// The cell is empty because its formula was never worked out.
    FormulaWithoutValue,
    /// Stands at the first column that is not read, when the row has text there or further right.
    MoreCells,
    /// Stands at the first column of a header that was made from the keys of records.
    Keys,
}

/// The marks of a row's cells, by column.
#[derive(Clone, Debug, Default)]
pub struct Marks(Vec<(usize, Mark)>);

impl Marks {
    pub fn add(&mut self, column: usize, mark: Mark) {
        self.0.push((column, mark));
    }

    pub fn has(&self, column: usize, mark: Mark) -> bool {
        self.0.contains(&(column, mark))
    }
}

impl Row {
    pub fn new(origin: Origin, cells: Vec<String>) -> Row {
        Row {
            origin,
            cells,
            fault: None,
            marks: Marks::default(),
            heading: None,
        }
    }

    /// Leaves out the cells that are too far right, and marks the row if any of them had text.
    pub fn within_limit<T: AsRef<str> + Into<String>>(
        origin: Origin,
        cells: impl IntoIterator<Item = T>,
    ) -> Row {
        let mut cells = cells.into_iter();
        let kept = cells.by_ref().take(MOST_COLUMNS).map(Into::into);
        let mut row = Row::new(origin, kept.collect());
        if cells.any(|cell| !cell.as_ref().is_empty()) {
            row.note_more_cells();
        }
        row
    }

    pub fn note_more_cells(&mut self) {
        if !self.has_more_cells() {
            self.marks.add(MOST_COLUMNS, Mark::MoreCells);
        }
    }

    pub fn has_more_cells(&self) -> bool {
        self.marks.has(MOST_COLUMNS, Mark::MoreCells)
    }

    /// About how many bytes it takes in memory, in a list that has room to grow.
    pub fn weight(&self) -> usize {
        const SMALLEST_ALLOCATION: usize = 32;
        let texts = self.cells.iter().filter(|cell| !cell.is_empty());
        let text_bytes: usize = texts.map(|cell| cell.len().max(SMALLEST_ALLOCATION)).sum();
        2 * size_of::<Row>() + self.cells.capacity() * size_of::<String>() + text_bytes
    }

    /// The row with these columns in this order. `None` gives an empty cell.
    pub fn select(&self, columns: &[Option<usize>]) -> Row {
        let mut selected = Row::new(self.origin, Vec::with_capacity(columns.len()));
        selected.fault = self.fault;
        selected.heading = self.heading;
        for (to, from) in columns.iter().enumerate() {
            let cell = from.and_then(|from| self.cells.get(from));
            selected.cells.push(cell.cloned().unwrap_or_default());
            for (column, mark) in &self.marks.0 {
                if Some(*column) == *from {
                    selected.marks.add(to, *mark);
                }
            }
        }
        selected
    }

    /// Whether it is a stretch of a text file. A row of a worksheet or a PDF has no length.
    pub fn is_from_text(&self) -> bool {
        self.origin.len > 0
    }

    pub fn is_merged_from_above(&self, column: usize) -> bool {
        self.marks.has(column, Mark::MergedFromAbove)
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells
            .get(column)
            .map_or("", |cell| without_point(cell.trim()))
    }

    /// A last row that only adds up the others.
    pub fn is_total(&self) -> bool {
        let first = self
            .cells
            .iter()
            .map(|cell| cell.trim())
            .find(|cell| !cell.is_empty())
            .unwrap_or_default();
        ["total", "totals", "subtotal", "grand total"]
            .iter()
            .any(|it| first.trim_end_matches(':').eq_ignore_ascii_case(it))
    }

    /// Each cell that is not blank, with its column.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        let cells = (0..self.cells.len()).map(|column| (column, self.cell(column)));
        cells.filter(|(_, cell)| !cell.is_empty())
    }

    pub fn is_blank(&self) -> bool {
        self.cells.iter().all(|cell| cell.trim().is_empty())
    }
}

/// A cell as one line. A word that a PDF broke after its hyphen is put together again.
pub fn unbroken(cell: &str) -> String {
    line(
        &cell
            .replace("\r\n", "\n")
            .replace(" -\n", " - ")
            .replace("-\n", "-"),
    )
}

/// `A`, `B`, … `AA`.
pub fn column_letters(column: usize) -> String {
    const LETTERS: usize = 26;
    let last = char::from(b'A' + (column % LETTERS) as u8);
    if column < LETTERS {
        last.into()
    } else {
        format!("{}{last}", column_letters(column / LETTERS - 1))
    }
}
