//! Nodes on a square lattice, each moved a little at random.

use super::graph::Pair;
use super::random::Stream;
use crate::input::positions::Site;

/// About the length of a link in `paper`.
pub(super) const SPACING: f64 = 300.0;
/// The side of the square within which a node is moved.
const JITTER: f64 = 120.0;
/// This gives a link about nine interferers.
pub(super) const INTERFERENCE_RANGE: f64 = 1000.0;

fn width(count: usize) -> usize {
    (count - 1).isqrt() + 1
}

/// `count` sites, row by row. The last row may be short.
pub(super) fn sites(count: usize, seed: u64) -> Vec<Site> {
    let width = width(count);
    let site = |index: usize| {
        let place = |step: usize, stream: Stream| {
            let exact = step as f64 * SPACING + JITTER * stream.uniform(seed, index);
            (10.0 * exact).round() / 10.0
        };
        let at = [place(index % width, Stream::X), place(index / width, Stream::Y), 0.0];
        Site { id: (index + 1).to_string(), at }
    };
    (0..count).map(site).collect()
}

/// Each site with its four neighbours, or with all eight.
pub(super) fn pairs(sites: &[Site], diagonals: bool) -> Vec<Pair> {
    let (width, mut pairs) = (width(sites.len()), Vec::new());
    for index in 0..sites.len() {
        let (first, last) = (index % width == 0, index % width == width - 1);
        let steps = [
            (1, !last),
            (width, true),
            (width - 1, diagonals && !first),
            (width + 1, diagonals && !last),
        ];
        let inside = steps.into_iter().filter(|&(step, open)| open && index + step < sites.len());
        pairs.extend(inside.map(|(step, _)| Pair::new(sites, index, index + step)));
    }
    pairs
}
