//! The text of the tables, as rows and cells.

/// One file of a table for each field of medicine.
macro_rules! fields {
    ($table:literal) => {
        fields!($table: "heart" "hormones" "nerves" "infections" "cancer" "lungs-gut" "skin-eyes")
    };
    ($table:literal: $($field:literal)*) => {
        &[$(include_str!(concat!("../../../assets/", $table, "/", $field, ".tsv"))),*]
    };
}

pub const CLASSES: &[&str] = fields!("classes");
pub const INGREDIENTS: &[&str] = fields!("ingredients");
pub const PRODUCTS: &[&str] = fields!("products");
pub const WORDS: &[&str] = &[include_str!("../../../assets/words.tsv")];

/// The first `N` cells of each row. A cell that was left out is empty.
pub fn rows<const N: usize>(
    files: &'static [&'static str],
) -> impl Iterator<Item = [&'static str; N]> {
    let lines = files.iter().flat_map(|file| file.lines());
    lines
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .map(|line| {
            let mut cells = line.split('\t');
            std::array::from_fn(|_| cells.next().unwrap_or_default().trim())
        })
}

/// At most. To make room for all at once is quicker than to grow.
pub fn row_count(files: &[&str]) -> usize {
    let line_ends = |file: &&str| memchr::memchr_iter(b'\n', file.as_bytes()).count();
    files.iter().map(line_ends).sum()
}

pub fn items(cell: &'static str) -> impl Iterator<Item = &'static str> {
    cell.split(';').map(str::trim).filter(|it| !it.is_empty())
}
