//! Makes one name of a "Generic name" and a "Brand name" column, which says which of the two is
//! the drug that is covered.

use crate::load::formats::table::headers::{Role, role_of};
use crate::load::formats::table::parts::Part;
use crate::load::formats::table::rows::Row;
use crate::model::text::slug;

const STAR: char = '*';
const NO_BRANDS: [&str; 5] = ["", "various", "n-a", "none", "generic"];

pub fn join_names(part: &mut Part, remarks: &[Row]) {
    let column_of = |word: &str| {
        let is_it =
            |it: &String| role_of(it) == Some(Role::OtherName) && slug(it).starts_with(word);
        part.headers.iter().position(is_it)
    };
    let (Some(generic), Some(brand)) = (column_of("generic"), column_of("brand")) else {
        return;
    };
    if part
        .headers
        .iter()
        .any(|it| role_of(it) == Some(Role::Drug))
    {
        return;
    }
    let stars_generics = remarks.iter().any(says_star_is_generic);
    for row in part.rows.iter_mut().filter(|it| it.heading.is_none()) {
        if let Some(name) = name_of(row.cell(generic), row.cell(brand), stars_generics) {
            row.cells[generic] = name;
        }
    }
}

/// A legend such as "* generic preferred". A brand with no star is then covered itself.
fn says_star_is_generic(remark: &Row) -> bool {
    let text = remark.cells.join(" ");
    text.split(STAR).skip(1).any(|after| {
        let meaning = slug(after.split([';', '.']).next().unwrap_or_default());
        let has = |word: &str| meaning.split('-').any(|it| it == word);
        text.starts_with(STAR) && has("generic") && !has("no") && !has("not")
    })
}

fn name_of(generic: &str, brand: &str, stars_generics: bool) -> Option<String> {
    let bare = brand.trim_matches([STAR, ' ']);
    if generic.is_empty() || NO_BRANDS.contains(&slug(bare).as_str()) {
        return None;
    }
    if stars_generics && !brand.contains(STAR) {
        Some(format!("{brand} ({generic})"))
    } else if slug(generic).contains(&slug(bare)) {
        None
    } else if stars_generics {
        Some(format!("{generic} (generic for {bare})"))
    } else {
        Some(format!("{generic} ({brand})"))
    }
}
