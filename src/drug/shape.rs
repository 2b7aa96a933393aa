//! A product's route, form and release. Each is the set of what it may be, because a name
//! often leaves that open: "drops" are a solution or a suspension, for the eye or the ear.

use std::sync::LazyLock;

use bitflags::bitflags;

bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Routes: u16 {
        const ORAL = 1;
        const INJECTED = 1 << 1;
        const INHALED = 1 << 2;
        const NOSE = 1 << 3;
        const EYE = 1 << 4;
        const EAR = 1 << 5;
        const SKIN = 1 << 6;
        const TRANSDERMAL = 1 << 7;
        const RECTAL = 1 << 8;
        const VAGINAL = 1 << 9;
        const MOUTH = 1 << 10;
        const OTHER = 1 << 11;
    }

    /// The most telling come first: a "solution pen-injector" is a pen.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Forms: u64 {
        const PEN = 1;
        const SYRINGE = 1 << 1;
        const CARTRIDGE = 1 << 2;
        const DPI = 1 << 3;
        const FOAM = 1 << 4;
        const AEROSOL = 1 << 5;
        const PATCH = 1 << 6;
        const IUD = 1 << 7;
        const RING = 1 << 8;
        const IMPLANT = 1 << 9;
        const ENEMA = 1 << 10;
        const SUPPOSITORY = 1 << 11;
        const ODT = 1 << 12;
        const CHEWABLE = 1 << 13;
        const EFFERVESCENT = 1 << 14;
        const SUBLINGUAL = 1 << 15;
        const TABLET = 1 << 16;
        const CAPSULE = 1 << 17;
        const FILM = 1 << 18;
        const LOZENGE = 1 << 19;
        const GUM = 1 << 20;
        const INSERT = 1 << 21;
        const SHAMPOO = 1 << 22;
        const PAD = 1 << 23;
        const CREAM = 1 << 24;
        const OINTMENT = 1 << 25;
        const GEL = 1 << 26;
        const LOTION = 1 << 27;
        const PASTE = 1 << 28;
        const OIL = 1 << 29;
        const WASH = 1 << 30;
        const SPRAY = 1 << 31;
        const VIAL = 1 << 32;
        const EMULSION = 1 << 33;
        const SUSPENSION = 1 << 34;
        const SOLUTION = 1 << 35;
        const POWDER = 1 << 36;
        const KIT = 1 << 37;
    }

    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Releases: u8 {
        const IR = 1;
        const DR = 1 << 1;
        const ER = 1 << 2;
    }

    /// The named kinds of extended release. For most drugs they are only other words for it.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Kinds: u16 {
        const SR = 1;
        const XL = 1 << 1;
        const XR = 1 << 2;
        const CD = 1 << 3;
        const LA = 1 << 4;
        const CR = 1 << 5;
        const PM = 1 << 6;
        const OSM = 1 << 7;
        const MOD = 1 << 8;
    }
}

/// A part that is not stated holds every value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shape {
    pub routes: Routes,
    pub forms: Forms,
    pub releases: Releases,
    pub kinds: Kinds,
    /// How long an extended release lasts.
    pub hours: Option<u16>,
}

impl Default for Shape {
    fn default() -> Shape {
        Shape {
            routes: Routes::all(),
            forms: Forms::all(),
            releases: Releases::all(),
            kinds: Kinds::all(),
            hours: None,
        }
    }
}

impl Routes {
    /// The forms that are given by these routes.
    pub fn forms(self) -> Forms {
        let own = FORMS_BY_ROUTE
            .iter()
            .filter(|(route, _)| self.contains(*route));
        own.map(|(_, forms)| *forms).collect()
    }

    /// `oral`, `injected`, `eye`. `None` unless it is one route.
    pub fn word(self) -> Option<String> {
        let (name, only) = self.iter_names().next()?;
        (only == self && self != Routes::OTHER).then(|| name.to_lowercase())
    }
}

static FORMS_BY_ROUTE: LazyLock<Vec<(Routes, Forms)>> =
    LazyLock::new(|| Routes::all().iter().map(|it| (it, forms_by(it))).collect());

fn forms_by(route: Routes) -> Forms {
    let liquids = Forms::SOLUTION | Forms::SUSPENSION | Forms::EMULSION;
    let spread = Forms::CREAM | Forms::OINTMENT | Forms::GEL;
    let forms = match route {
        Routes::ORAL => Forms::SWALLOWED | liquids | Forms::POWDER | Forms::GEL | Forms::OIL,
        Routes::INJECTED => Forms::DEVICES | Forms::CARTRIDGE | Forms::VIAL | Forms::IMPLANT,
        Routes::INHALED => Forms::AEROSOL | Forms::DPI | liquids,
        Routes::NOSE => Forms::SPRAY | Forms::POWDER | Forms::GEL | Forms::OINTMENT,
        Routes::EYE => liquids | Forms::GEL | Forms::OINTMENT | Forms::INSERT | Forms::IMPLANT,
        Routes::EAR => liquids | Forms::OIL,
        Routes::SKIN => {
            let washed = Forms::SHAMPOO | Forms::WASH | Forms::PAD;
            let light = Forms::LOTION | Forms::FOAM | Forms::OIL | Forms::SPRAY | Forms::POWDER;
            liquids | spread | washed | light | Forms::PATCH | Forms::PASTE
        }
        Routes::TRANSDERMAL => spread | Forms::PATCH | Forms::SPRAY | Forms::SOLUTION,
        Routes::RECTAL => spread | Forms::SUPPOSITORY | Forms::ENEMA | Forms::FOAM,
        Routes::VAGINAL => {
            let placed = Forms::SUPPOSITORY | Forms::RING | Forms::INSERT | Forms::IUD;
            spread | placed | Forms::TABLET
        }
        Routes::MOUTH => liquids | Forms::LOZENGE | Forms::PASTE | Forms::GEL | Forms::CREAM,
        _ => Forms::empty(),
    };
    forms | Forms::KIT
}

impl Forms {
    /// These hold one dose, or dial one.
    pub const DEVICES: Forms = Forms::PEN.union(Forms::SYRINGE);
    pub const TABLETS: Forms = Forms::TABLET
        .union(Forms::CHEWABLE)
        .union(Forms::ODT)
        .union(Forms::SUBLINGUAL)
        .union(Forms::EFFERVESCENT);
    pub const SWALLOWED: Forms = Forms::TABLETS
        .union(Forms::CAPSULE)
        .union(Forms::FILM)
        .union(Forms::LOZENGE)
        .union(Forms::GUM);

    /// The routes by which these forms are given.
    pub fn routes(self) -> Routes {
        let fitting = FORMS_BY_ROUTE
            .iter()
            .filter(|(_, forms)| forms.intersects(self));
        fitting.map(|(route, _)| *route).collect()
    }

    fn precedence(self) -> u32 {
        self.bits().trailing_zeros()
    }
}

impl Shape {
    /// Reads the tables' notation, such as `oral ER 24h XL tablet` or `eye|ear solution`.
    /// The error is the word that is not part of it.
    pub fn parse(notation: &str) -> Result<Shape, &str> {
        match Shape::parse_start(notation) {
            (shape, "") => Ok(shape),
            (_, rest) => Err(rest),
        }
    }

    /// Like `parse`, up to the first word that is no part of the notation. Returns the rest too.
    pub fn parse_start(text: &str) -> (Shape, &str) {
        let mut shape = Shape::default();
        let mut rest = text.trim();
        while !rest.is_empty() {
            let (word, after) = rest.split_once(' ').unwrap_or((rest, ""));
            if let Some(routes) = union_of(word) {
                shape.routes = routes;
            } else if let Some(forms) = union_of(word) {
                shape.forms = forms;
            } else if let Some(releases) = union_of(word) {
                shape.releases = releases;
            } else if let Some(kinds) = union_of(word) {
                shape.kinds = kinds;
            } else if let Some(hours) = word.strip_suffix('h').and_then(|it| it.parse().ok()) {
                shape.hours = Some(hours);
            } else {
                break;
            }
            rest = after.trim_start();
        }
        (shape, rest)
    }

    /// Adds what one more word of the same name says.
    pub fn add(&mut self, word: Shape) {
        if self.routes.intersects(word.routes) {
            self.routes &= word.routes;
        } else if word.routes == Routes::VAGINAL && self.forms == Forms::TABLETS {
            // A tablet is oral only until the name says otherwise.
            self.routes = word.routes;
        }
        // What an "aerosol solution" is a solution of is beside the point.
        let is_propelled = self.forms.contains(Forms::AEROSOL) && !self.forms.is_all();
        if is_propelled
            && !word.forms.is_all()
            && word.forms.intersects(Forms::SOLUTION | Forms::SUSPENSION)
        {
            return;
        }
        // The syringe that holds a rectal gel is not its form.
        let is_only_a_container =
            !self.forms.is_all() && !self.routes.forms().intersects(word.forms);
        if self.forms.intersects(word.forms) {
            self.forms &= word.forms;
        } else if word.forms.precedence() < self.forms.precedence()
            && !(is_only_a_container && word.forms == Forms::SYRINGE)
        {
            self.forms = word.forms;
        }
        if self.releases.intersects(word.releases) {
            self.releases &= word.releases;
        }
        // The later is the more exact in "ER (LA)".
        if !word.kinds.is_all() {
            self.kinds = word.kinds;
        }
        self.hours = self.hours.or(word.hours);
    }

    /// Lets the route and the form narrow one another: a solution that is injected is a vial.
    pub fn tighten(&mut self) {
        // Before a cream, "EXT" is external.
        if (Forms::CREAM | Forms::OINTMENT | Forms::LOTION).contains(self.forms) {
            self.releases = Releases::all();
        }
        if self.routes == Routes::INJECTED && self.forms == Forms::OIL {
            self.forms = Forms::VIAL;
        }
        if !self.forms.is_all() && self.routes.intersects(self.forms.routes()) {
            self.routes &= self.forms.routes();
        }
        if !self.forms.is_all() && self.forms.intersects(self.routes.forms()) {
            self.forms &= self.routes.forms();
        }
    }

    /// Whether both can be the same thing.
    pub fn meets(&self, other: &Shape) -> bool {
        self.routes.intersects(other.routes)
            && self.forms.intersects(other.forms)
            && self.meets_in_release(other)
    }

    /// Whether this says what a word such as "tablet" or "eye" says, and does not just leave it open.
    pub fn is_surely(&self, word: &Shape) -> bool {
        let ignoring_kind = Shape {
            kinds: Kinds::all(),
            ..*word
        };
        self.meets(&ignoring_kind)
            && (word.routes.is_all() || !self.routes.is_all())
            && (word.forms.is_all() || !self.forms.is_all())
    }

    pub fn meets_in_release(&self, other: &Shape) -> bool {
        let hours_differ = matches!((self.hours, other.hours), (Some(a), Some(b)) if a != b);
        self.releases.intersects(other.releases)
            && self.kinds.intersects(other.kinds)
            && !hours_differ
    }
}

/// Reads `tablet|capsule`, in any case.
fn union_of<T: bitflags::Flags + Copy>(names: &str) -> Option<T> {
    let mut all = T::empty();
    for name in names.as_bytes().split(|byte| *byte == b'|') {
        let mut flags = T::FLAGS.iter();
        let flag = flags.find(|it| it.name().as_bytes().eq_ignore_ascii_case(name))?;
        all.insert(*flag.value());
    }
    Some(all)
}
