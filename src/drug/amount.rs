//! Strengths as numbers, and when two of them are the same.

use rust_decimal::Decimal;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Amount {
    /// The number as it stands in the text.
    pub written: Decimal,
    pub unit: Unit,
    /// From the written unit to milligrams or millilitres.
    pub scale: Decimal,
    pub per: Option<(Decimal, Unit)>,
    /// It follows a letter directly, as in "B12".
    pub is_glued: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unit {
    Mass,
    Units,
    Equivalents,
    Moles,
    Percent,
    Volume,
    Hours,
    Days,
    Actuations,
    None,
}

/// How a typed amount agrees with one in a name, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Exact,
    /// The same quantity, said another way: 88 and 0.088 MG; 40 mg and 0.4 ML of 100 MG/ML.
    Restated,
    /// The number is right, but the name gives it per millilitre or the like.
    Concentration,
    /// A bare number that is no strength here: the 24 of "24 HR".
    Incidental,
    /// A bare number that is still being typed.
    Prefix,
    /// The name gives no strength at all.
    Unstated,
}

const THOUSAND: Decimal = Decimal::ONE_THOUSAND;

impl Unit {
    pub fn parse(word: &str) -> Option<(Unit, Decimal)> {
        let unit = match word {
            "mcg" | "ug" | "\u{3bc}g" | "mc" | "microgram" | "micrograms" => {
                return Some((Unit::Mass, Decimal::new(1, 3)));
            }
            "g" | "gm" | "gram" | "grams" => return Some((Unit::Mass, THOUSAND)),
            "mg" | "mgs" | "milligram" | "milligrams" => Unit::Mass,
            "unt" | "unit" | "units" | "iu" | "u" => Unit::Units,
            "meq" => Unit::Equivalents,
            "mmol" => Unit::Moles,
            "%" | "percent" => Unit::Percent,
            "ml" | "cc" => Unit::Volume,
            "h" | "hr" | "hrs" | "hour" | "hours" => Unit::Hours,
            "day" | "days" => Unit::Days,
            "actuat" | "act" | "actuation" => Unit::Actuations,
            _ => return None,
        };
        Some((unit, Decimal::ONE))
    }

    pub fn is_denominator(self) -> bool {
        matches!(
            self,
            Unit::Volume | Unit::Hours | Unit::Days | Unit::Actuations
        )
    }
}

impl Amount {
    pub fn bare(written: Decimal, is_glued: bool) -> Amount {
        Amount {
            written,
            unit: Unit::None,
            scale: Decimal::ONE,
            per: None,
            is_glued,
        }
    }

    pub fn set_unit(&mut self, unit: Unit, scale: Decimal) {
        (self.unit, self.scale) = (unit, scale);
    }

    pub fn is_bare(&self) -> bool {
        self.unit == Unit::None && self.per.is_none()
    }

    pub fn is_strength(&self) -> bool {
        self.per.is_some() || self.unit <= Unit::Percent
    }

    /// In milligrams, for a mass.
    pub fn value(&self) -> Decimal {
        if self.scale == Decimal::ONE {
            self.written
        } else {
            self.written.saturating_mul(self.scale)
        }
    }

    /// The value for one of what it is given per.
    pub fn rate(&self) -> Option<Decimal> {
        self.per.map_or(Some(self.value()), |(count, _)| {
            self.value().checked_div(count)
        })
    }

    /// How this typed amount fits one of a name. `size` is the name's leading volume or duration.
    pub fn fit(&self, named: &Amount, size: Option<&Amount>) -> Option<Fit> {
        let plain = if named.per.is_some() {
            Fit::Concentration
        } else {
            Fit::Exact
        };
        let whole_dose = || {
            let size = size.filter(|size| {
                named
                    .per
                    .is_some_and(|(_, unit)| unit == size.unit && unit != Unit::Actuations)
            })?;
            named.rate()?.checked_mul(size.written)
        };
        if let Some((_, unit)) = self.per {
            let same_units = named.per.is_some_and(|(_, own)| own == unit)
                && (self.unit == named.unit || self.unit == Unit::None);
            let fit = if self.per == named.per {
                Fit::Exact
            } else {
                Fit::Restated
            };
            return (same_units && self.rate().is_some() && self.rate() == named.rate())
                .then_some(fit)
                .or_else(|| self.as_percent(named));
        }
        match self.unit {
            Unit::None if !named.is_strength() => {
                let is_plain_number = named.is_bare() && named.is_glued == self.is_glued;
                (self.written == named.written).then_some(if is_plain_number {
                    Fit::Restated
                } else {
                    Fit::Incidental
                })
            }
            Unit::None if self.written == named.written => Some(plain),
            Unit::None => {
                let value = named.value();
                // Doses under a milligram are spoken in micrograms.
                let in_micrograms = named.unit == Unit::Mass
                    && value < Decimal::ONE
                    && value.saturating_mul(THOUSAND) == self.written;
                (value == self.written || in_micrograms || whole_dose() == Some(self.written))
                    .then_some(Fit::Restated)
            }
            unit if unit != named.unit => self.as_percent(named),
            _ if whole_dose() == Some(self.value()) => Some(Fit::Restated),
            _ => (self.value() == named.value()).then_some(plain),
        }
    }

    fn as_percent(&self, named: &Amount) -> Option<Fit> {
        let percent = |amount: &Amount| match (amount.unit, amount.per) {
            (Unit::Percent, None) => Some(amount.written),
            (Unit::Mass, Some((_, Unit::Volume))) => amount.rate()?.checked_div(Decimal::TEN),
            (Unit::Mass, Some((_, Unit::Mass))) => amount.rate()?.checked_mul(Decimal::ONE_HUNDRED),
            _ => None,
        };
        let one_is_percent = self.unit == Unit::Percent || named.unit == Unit::Percent;
        (one_is_percent && percent(self).is_some() && percent(self) == percent(named))
            .then_some(Fit::Restated)
    }
}

/// Whether a number's digits begin with `typed`, as 12.5 begins with "12.".
pub fn starts_with(number: Decimal, typed: &str) -> bool {
    use std::io::Write;
    let mut digits = [0; 48];
    let _ = write!(&mut digits[..], "{number}");
    digits.starts_with(typed.as_bytes())
}
