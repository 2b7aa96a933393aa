//! All that a listing's extensions say, as its terms.

use smallvec::SmallVec;

use super::drug;
use super::statement::{Flag, Statement};
use crate::model::text::paragraphs;
use crate::model::{Answer, Period, QuantityLimit, Requirement, Status, Terms, Tier};

/// Each should be given once.
type Given<T> = SmallVec<[T; 1]>;

pub fn read<'a>(statements: impl Iterator<Item = &'a Statement>, within: &str) -> Terms {
    let mut terms = Terms::default();
    let mut tiers: Given<&Tier> = Given::new();
    let mut statuses: Given<&Status> = Given::new();
    let mut periods: Given<&Period> = Given::new();
    let mut limits: Given<&QuantityLimit> = Given::new();
    let mut notes: Given<&str> = Given::new();
    let mut judge = Judge::default();
    for statement in statements {
        match statement {
            Statement::Tier(tier) => tiers.push(tier),
            Statement::Status(status) => statuses.push(status),
            Statement::Period(period) => periods.push(period),
            Statement::Flag(flag, answer) => judge.flags.push((*flag, answer)),
            Statement::Limit(limit) => limits.push(limit),
            Statement::Pharmacy(pharmacy) => terms.pharmacies.push(pharmacy.clone()),
            Statement::Note(note) => notes.push(note),
            Statement::Alternative(to) => terms.alternatives.extend(drug::alternative(to, within)),
        }
    }
    terms.pharmacies.sort_unstable();
    terms.pharmacies.dedup();
    if !notes.is_empty() {
        terms.notes = paragraphs(&notes.join("\n"));
    }
    let limit = judge.agreed("quantity limits", limits, |it| it.parts().join(", "));
    terms.limit = limit.unwrap_or_default();
    terms.tier = judge.agreed("tiers", tiers, |it| it.name().to_owned());
    terms.status = judge.agreed("statuses", statuses, |it| it.code().to_owned());
    let period = judge.agreed("periods", periods, |it| it.words().unwrap_or_default());
    terms.period = period.unwrap_or_default();
    terms.prior_auth = Requirement {
        applies: judge.answer(Flag::PriorAuth, "answers on prior auth"),
        new_starts_only: judge.answer(Flag::PriorAuthForNewStarts, "answers on new starts"),
    };
    terms.step_therapy = Requirement {
        applies: judge.answer(Flag::StepTherapy, "answers on step therapy"),
        new_starts_only: judge.answer(Flag::StepTherapyForNewStarts, "answers on new starts"),
    };
    terms.quantity_limit = judge.answer(Flag::QuantityLimit, "answers on a quantity limit");
    terms.mail_order = judge.answer(Flag::MailOrder, "answers on mail order");
    terms.cautions = judge.cautions;
    terms
}

/// Settles what is given more than once.
#[derive(Default)]
struct Judge<'a> {
    flags: Vec<(Flag, &'a bool)>,
    cautions: Vec<String>,
}

impl Judge<'_> {
    /// The one value that is given. Where several disagree, none is chosen and a caution names them.
    fn agreed<T: Ord + Clone>(
        &mut self,
        what: &str,
        mut values: Given<&T>,
        words: fn(&T) -> String,
    ) -> Option<T> {
        values.sort_unstable();
        values.dedup();
        if values.len() > 1 {
            let given: Vec<String> = values.into_iter().map(words).collect();
            self.cautions.push(format!(
                "The source gives conflicting {what}: {}.",
                given.join(" and ")
            ));
            return None;
        }
        values.pop().cloned()
    }

    fn answer(&mut self, flag: Flag, what: &str) -> Answer {
        let stated = self.flags.iter().filter(|(own, _)| *own == flag);
        let answers = stated.map(|(_, answer)| *answer).collect();
        let words = |answer: &bool| Answer::from(Some(*answer)).words().to_owned();
        self.agreed(what, answers, words).into()
    }
}
