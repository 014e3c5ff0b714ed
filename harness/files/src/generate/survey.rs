//! Which of any set of positions are worth linking.

use super::graph::{MAX_DEGREE, Pair};
use crate::input::positions::Site;

/// Each site with its nearest neighbours, and the pairs of a shortest spanning tree, which join
/// clusters however far apart they are. Also the tree's longest pair: the least range that connects.
///
/// This is Prim's method, which meets every pair once, so its time is quadratic.
pub(super) fn pairs(sites: &[Site]) -> (Vec<Pair>, f64) {
    let far = (f64::INFINITY, 0);
    let mut nearest = vec![[far; 2 * MAX_DEGREE]; sites.len()];
    // Each site outside the tree, with the squared distance to its nearest site inside.
    let mut outside: Vec<_> = (1..sites.len()).map(|site| (site, far)).collect();
    let (mut pairs, mut newest) = (Vec::new(), 0);
    while !outside.is_empty() {
        let mut closest = (f64::INFINITY, 0);
        for (place, (site, tie)) in outside.iter_mut().enumerate() {
            let squared = sites[newest].squared_distance(&sites[*site]);
            keep_if_near(&mut nearest[newest], (squared, *site));
            keep_if_near(&mut nearest[*site], (squared, newest));
            if squared < tie.0 {
                *tie = (squared, newest);
            }
            if tie.0 < closest.0 {
                closest = (tie.0, place);
            }
        }
        let (site, (_, inside)) = outside.swap_remove(closest.1);
        pairs.push(Pair::new(sites, inside, site));
        newest = site;
    }
    let widest_gap = pairs.iter().map(|pair| pair.length).fold(0.0, f64::max);
    for (site, neighbours) in nearest.iter().enumerate() {
        let found = neighbours.iter().filter(|(squared, _)| squared.is_finite());
        pairs.extend(found.map(|&(_, other)| Pair::new(sites, site, other)));
    }
    (pairs, widest_gap)
}

/// Puts `candidate` in its place in a list that runs from near to far, if it has one.
fn keep_if_near(nearest: &mut [(f64, usize)], candidate: (f64, usize)) {
    if candidate.0 < nearest[nearest.len() - 1].0 {
        let place = nearest.partition_point(|kept| kept.0 <= candidate.0);
        nearest[place..].rotate_right(1);
        nearest[place] = candidate;
    }
}
