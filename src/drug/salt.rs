//! A substance's name without its salt, which is how most lists write it.

const SALTS: &str = "acetate anhydrous besylate bitartrate bromide calcium carbonate chloride citrate \
    decanoate dihydrate dihydrochloride dimesylate dipropionate disodium fumarate furoate gluconate \
    hemihydrate hyclate hydrobromide hydrochloride lactate magnesium malate maleate mesylate \
    monohydrate nitrate oxalate palmitate pamoate phosphate potassium propionate sodium succinate \
    sulfate tartrate tosylate trihydrate tromethamine valerate";

/// After one of these, the rest of the name is the medicine itself.
const CATIONS: &str = "aluminum ammonium barium calcium cupric ferric ferrous magnesium \
    potassium silver sodium zinc";

/// `substance` is in lower case, with its salts spelt out as official data has them.
pub fn without_salt(substance: &str) -> &str {
    let is_among = |list: &str, word: &str| list.split(' ').any(|own| own == word);
    let mut name = substance;
    while let Some((rest, last)) = name.rsplit_once(' ')
        && is_among(SALTS, last)
        && !is_among(CATIONS, rest)
    {
        name = rest.trim_end_matches(',');
    }
    name
}
