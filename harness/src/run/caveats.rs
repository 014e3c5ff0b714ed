//! Why a run's means may not hold in the long run.

use super::summary::Summary;

/// A run has settled if it delivers what it senses, to within this share.
const SETTLED: f64 = 0.02;
/// A run lives off its first charge if that pays for more than this share of its spending.
const FIRST_CHARGE: f64 = 0.05;

/// Such as "90.2%".
pub(crate) fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

impl Summary {
    /// Whether its queues grew or shrank by a real part of its traffic.
    pub(crate) fn is_unsettled(&self) -> bool {
        match self.delivered_share {
            Some(share) => (share - 1.0).abs() > SETTLED,
            // Nothing was sensed, or the run was stored before the share was measured.
            None => self.first_charge_share.is_some() && self.delivered > 0.0,
        }
    }

    pub(crate) fn lives_off_first_charge(&self) -> bool {
        self.first_charge_share.is_some_and(|share| share > FIRST_CHARGE)
    }

    /// A warning for each of those two.
    pub(super) fn caveats(&self) -> impl Iterator<Item = String> {
        let unsettled = (self.is_unsettled() && self.delivered > 0.0).then(|| {
            let share = self.delivered_share.map_or("more than all".to_owned(), percent);
            format!(
                "the run has not settled: it delivered {share} of what it sensed; \
                 try more slots, or a warm-up"
            )
        });
        let drained =
            self.first_charge_share.filter(|_| self.lives_off_first_charge()).map(|share| {
                format!(
                    "the run lives off its first charge: {} of the energy that it spent was in the \
                 batteries when the means began",
                    percent(share)
                )
            });
        unsettled.into_iter().chain(drained)
    }

    /// Why it is above the long-run `ceiling`, if either of its objectives is.
    pub(crate) fn above_ceiling(&self, ceiling: f64) -> Option<String> {
        let sensed = self.objective > ceiling;
        (sensed || self.delivered_objective > Some(ceiling)).then(|| self.cause_of_excess(sensed))
    }

    /// Why its objective, or else its delivered objective, can be above the long-run ceiling.
    pub(crate) fn cause_of_excess(&self, counts_sensed_data: bool) -> String {
        // A smaller share would print as 0.0%.
        let shown = |share: &f64| *share >= 5e-4;
        let share = self.delivered_share.unwrap_or(1.0);
        let queued = if counts_sensed_data {
            let undelivered = Some(1.0 - share).filter(shown).map(percent);
            undelivered.map(|share| format!("{share} of the data that it counts was not delivered"))
        } else {
            let earlier = Some(1.0 - 1.0 / share).filter(shown).map(percent);
            earlier.map(|share| format!("{share} of the data was sensed in the warm-up"))
        };
        let drained = self.first_charge_share.filter(shown).map(percent);
        let drained =
            drained.map(|share| format!("{share} of the energy came from the first charge"));
        let overdrawn = (self.overdrafts > 0).then(|| "batteries were overdrawn".to_owned());
        let luck = format!(
            "{} slots can have better harvest, prices and fading than the long run",
            self.slots - self.warm_up
        );
        let causes: Vec<_> =
            [queued, drained, overdrawn, Some(luck)].into_iter().flatten().collect();
        causes.join("; ")
    }
}
