//! The runs of annealing: on which links, and for how long.

use super::LocalSearch;
use crate::Observer;

/// A problem of at most this many links is annealed as a whole, and a larger one in windows.
const WHOLE_LINKS: usize = 128;
/// The links in a window. On 1,000 pairs, 48 reached a given value sooner than 96.
const WINDOW_LINKS: usize = 48;
/// The moves for each link in the first pass. The nth pass has n times as many.
const MOVES_PER_LINK: usize = 5;
/// The limits of `pricing`'s annealing. The work is that of about two seconds.
const MOST_BRIEF_PASSES: usize = 6;
const MOST_BRIEF_WORK: u64 = 2_000_000_000;

impl LocalSearch {
    /// Anneals for about `work` multiplications' time, and goes on from there at the next call.
    /// The result depends only on the calls made. Returns whether the best powers improved.
    pub fn anneal(&mut self, work: u64) -> bool {
        let before = self.best_value;
        let mut spent = 0;
        while spent < work && !self.problem.links.is_empty() {
            if !self.annealing.is_running() {
                self.begin_run();
            }
            spent += self.annealing.step(&self.window);
            if !self.annealing.is_running() {
                self.end_run();
                spent += self.work_between_runs();
            }
        }
        self.best_value > before
    }

    /// Makes two passes over all links for each that sends, within limits: few senders leave few
    /// choices.
    pub(super) fn anneal_briefly(&mut self, observer: &mut Observer) {
        let mut spent = 0;
        while spent < MOST_BRIEF_WORK && !self.problem.links.is_empty() {
            let sending = self.best.powers.iter().filter(|&&power| power > 0.0).count();
            if self.passes() >= (1 + 2 * sending).min(MOST_BRIEF_PASSES) {
                break;
            }
            let before = self.best_value;
            self.begin_run();
            while self.annealing.is_running() && spent < MOST_BRIEF_WORK {
                spent += self.annealing.step(&self.window);
            }
            self.end_run();
            spent += self.work_between_runs();
            if self.best_value > before {
                observer.record(self.sweeps, |powers| self.write(powers));
            }
        }
    }

    /// How often each link has been in a window, on average.
    fn passes(&self) -> usize {
        self.annealed_links / self.problem.links.len()
    }

    /// The work of valuing the whole problem a few times.
    fn work_between_runs(&self) -> u64 {
        4 * self.problem.size() as u64
    }

    /// A window cannot keep the least rates outside it.
    pub(super) fn anneals_whole(&self) -> bool {
        self.has_least_rates || self.problem.links.len() <= WHOLE_LINKS
    }

    fn begin_run(&mut self) {
        let links = self.problem.links.len();
        if self.anneals_whole() {
            self.window.load_whole(&self.problem);
        } else {
            let centre = self.problem.links[self.annealing.pick(links)].sender;
            self.best.evaluate(&self.problem);
            self.window.load_around(&self.problem, &self.best, centre, WINDOW_LINKS);
        }
        // Runs grow longer, so that any budget goes to runs of a fitting length.
        let passes = 1 + self.passes();
        let moves = (MOVES_PER_LINK * passes * self.window.dense.len()) as u64;
        self.annealing.begin(&self.window, self.window.read(&self.best), moves);
        self.annealed_links += self.window.dense.len();
    }

    fn end_run(&mut self) {
        let Some(powers) = self.annealing.best() else { return };
        self.point.copy_powers(&self.best);
        self.window.write(powers, &mut self.point);
        if self.anneals_whole() {
            self.price_candidate(&mut Observer::default());
        } else {
            self.keep_if_best();
        }
    }
}
