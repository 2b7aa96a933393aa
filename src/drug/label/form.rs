//! Words for the release, route and form that a name states. Nothing here is inferred.

use super::spaced;
use crate::drug::product::{Packing, Product};
use crate::drug::shape::{Forms, Kinds, Releases, Routes, Shape};

/// One word may leave several forms open, as "solution" does a vial and a spray. The first of
/// these that is among them is the one that the word names.
const PLAINEST: [Forms; 5] = [
    Forms::TABLET,
    Forms::SOLUTION,
    Forms::SUSPENSION,
    Forms::EMULSION,
    Forms::AEROSOL,
];
const TOPICAL: Routes = Routes::SKIN
    .union(Routes::TRANSDERMAL)
    .union(Routes::RECTAL);
/// These are put on the skin unless the name says otherwise.
const SPREAD: Forms = Forms::CREAM
    .union(Forms::OINTMENT)
    .union(Forms::LOTION)
    .union(Forms::SHAMPOO)
    .union(Forms::WASH)
    .union(Forms::PATCH);

/// `ER`, `XL`, `12h ER`, `DR`, or nothing for an immediate release.
pub fn release(stated: &Shape) -> String {
    if stated.releases == Releases::DR {
        return "DR".to_owned();
    } else if stated.releases != Releases::ER {
        return String::new();
    }
    let kind = stated.kinds.iter_names().next();
    match (kind.filter(|(_, it)| *it == stated.kinds), stated.hours) {
        (Some((name, Kinds::OSM | Kinds::MOD | Kinds::PM)), _) => format!("ER {name}"),
        (Some((name, _)), _) => name.to_owned(),
        (None, Some(hours)) => format!("{hours}h ER"),
        (None, None) => "ER".to_owned(),
    }
}

/// `tablet`, `eye drops`, `starter pack`. `written` are the words of the name.
pub fn form(product: &Product, written: &[String]) -> String {
    let says = |starts: &[&str]| {
        let has = |start: &&str| written.iter().any(|word| word.starts_with(start));
        starts.iter().any(has)
    };
    let mut stated = product.stated;
    // "Syr" is a syringe or a syrup, and only the drug tells which.
    if stated.forms == Forms::SYRINGE | Forms::SOLUTION {
        stated.forms = product.shape.forms;
    }
    let form = route_and_form(&stated, &says);
    let pack = match product.packing {
        Packing::Loose => return form,
        Packing::Pack => "pack",
        Packing::Starter if says(&["start", "strt", "titr", "init"]) => "starter pack",
        Packing::Starter => "dose pack",
    };
    if stated.forms.contains(Forms::TABLET) {
        return pack.to_owned();
    }
    spaced([&form, pack])
}

fn route_and_form(stated: &Shape, says: &dyn Fn(&[&str]) -> bool) -> String {
    let Shape { routes, forms, .. } = *stated;
    if forms.is_all() || forms.is_empty() {
        if routes == Routes::INJECTED {
            return "injection".to_owned();
        }
        return route_word(routes).to_owned();
    }
    let plainest = PLAINEST.into_iter().find(|it| forms.contains(*it));
    let form = plainest.or(forms.iter().next()).unwrap_or(forms);
    let word = form_word(form, stated, says);
    let goes_without_saying = match routes {
        Routes::ORAL => Forms::SWALLOWED.contains(form),
        Routes::INJECTED => true,
        Routes::INHALED => matches!(form, Forms::AEROSOL | Forms::DPI),
        Routes::VAGINAL => form == Forms::IUD,
        Routes::RECTAL => form == Forms::ENEMA,
        _ => TOPICAL.contains(routes) && SPREAD.contains(form),
    };
    if goes_without_saying {
        return word;
    }
    spaced([route_word(routes), &word])
}

/// `form` is the plainest of the stated ones. `says` tells whether a word of the name starts so.
fn form_word(form: Forms, stated: &Shape, says: &dyn Fn(&[&str]) -> bool) -> String {
    let Shape { routes, forms, .. } = *stated;
    let is_dropped = matches!(routes, Routes::EYE | Routes::EAR) && !says(&["intra", "inj"]);
    let word = match form {
        _ if forms.contains(Forms::VIAL) && says(&["vial", "vl"]) => "vial",
        Forms::VIAL => "injection",
        Forms::SOLUTION if is_dropped || says(&["drop", "drp"]) => "drops",
        Forms::SOLUTION if says(&["syrup", "syrp"]) => "syrup",
        Forms::SOLUTION if says(&["conc"]) => "concentrate",
        Forms::SOLUTION if forms.contains(Forms::SUSPENSION) && says(&["liq"]) => "liquid",
        Forms::AEROSOL if routes == Routes::INHALED || says(&["hfa", "inhal"]) => "inhaler",
        // The tables count whatever is liquid and goes in the nose as a spray.
        Forms::SPRAY if !says(&["spr"]) && says(&["sol"]) => "solution",
        Forms::SPRAY if !says(&["spr"]) && says(&["sus"]) => "suspension",
        Forms::DPI => "powder inhaler",
        Forms::CHEWABLE => "chewable tablet",
        Forms::SUBLINGUAL if says(&["buccal"]) => "buccal tablet",
        Forms::SUBLINGUAL => "sublingual tablet",
        Forms::EFFERVESCENT if says(&["eff", "tbef"]) => "effervescent tablet",
        Forms::EFFERVESCENT => "soluble tablet",
        Forms::POWDER if says(&["gran"]) => "granules",
        Forms::TABLET if forms.contains(Forms::CAPSULE) => "",
        Forms::ODT => "ODT",
        Forms::IUD => "IUD",
        _ => {
            let name = form.iter_names().next().map_or("", |(name, _)| name);
            return name.to_lowercase();
        }
    };
    word.to_owned()
}

fn route_word(routes: Routes) -> &'static str {
    match routes {
        Routes::ORAL => "oral",
        Routes::INHALED => "inhalation",
        Routes::NOSE => "nasal",
        Routes::EYE => "eye",
        Routes::EAR => "ear",
        Routes::RECTAL => "rectal",
        Routes::VAGINAL => "vaginal",
        Routes::MOUTH => "mouth",
        Routes::TRANSDERMAL => "transdermal",
        _ if routes.contains(Routes::SKIN) && TOPICAL.contains(routes) => "topical",
        _ => "",
    }
}
