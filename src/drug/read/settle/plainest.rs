//! Of the known products that are left, keeps those that a text means when it says no more.

use std::sync::Arc;

use super::Settler;
use crate::drug::amount::Fit;
use crate::drug::known::Known;
use crate::drug::shape::{Forms, Releases};

impl Settler {
    pub(super) fn keep_plainest(&mut self) {
        if let Some(routes) = self.parts.directed.routes {
            self.prefer(|known| known.shape.routes.intersects(routes));
        }
        if let Some(forms) = self.parts.directed.forms {
            self.prefer(|known| known.shape.forms.intersects(forms));
        }
        if !self.is_branded {
            self.prefer(|known| known.purpose.is_none());
            for route in self.usual_routes() {
                if self.prefer(|known| known.shape.routes.intersects(route)) {
                    break;
                }
            }
        }
        let Some(first) = self.candidates.first().cloned() else {
            return;
        };
        self.prefer(|known| known.shape.routes.intersects(first.shape.routes));
        if self.is_branded {
            self.prefer(|known| known.purpose == first.purpose);
        } else if let Some(rhythm) = self.parts.directed.rhythm {
            self.prefer(|known| known.purpose == Some(rhythm));
        }
        self.keep_best_fit();
        self.keep_plainest_release();
        if self.parts.product.stated.forms == Forms::TABLETS {
            self.prefer(|known| known.shape.forms == Forms::TABLET);
        }
    }

    /// There must be a candidate.
    fn keep_plainest_release(&mut self) {
        // The main product's release is plain too where it is delayed, as omeprazole's is, or
        // where no tablet or capsule is immediate, as none of potassium chloride is.
        let main = self.candidates[0].shape;
        let is_immediate_solid = |known: &Arc<Known>| {
            known.shape.releases == Releases::IR && Forms::SWALLOWED.contains(known.shape.forms)
        };
        let is_plain = main.releases == Releases::DR
            || (Forms::SWALLOWED.contains(main.forms)
                && !self.candidates.iter().any(is_immediate_solid));
        let plain = if is_plain {
            main.releases | Releases::IR
        } else {
            Releases::IR
        };
        if !self.prefer(|known| plain.contains(known.shape.releases)) {
            let releases = self.candidates[0].shape.releases;
            self.prefer(|known| known.shape.releases == releases);
        }
    }

    fn keep_best_fit(&mut self) {
        let [written] = &self.parts.product.strengths[..] else {
            return;
        };
        let Some(best) = self.best_fit_of_any(written) else {
            return;
        };
        let fits = |known: &&Arc<Known>| self.best_fit(written, known) <= Some(best.max(Fit::Dose));
        self.candidates = self.candidates.iter().filter(fits).cloned().collect();
    }
}
