//! Which pairs of positions are worth linking.

use super::graph::{DisjointSets, MAX_DEGREE, Pair};
use super::kd_tree::KdTree;
use crate::input::positions::Site;

/// A squared distance and a site, for "none found yet".
const NOBODY: (f64, usize) = (f64::INFINITY, usize::MAX);

/// Each site with its nearest neighbours, and the pairs of a minimum spanning tree, which join
/// clusters however far apart they are. Also the length of the tree's longest pair, which is the
/// least range that connects all sites.
pub(super) fn pairs(sites: &[Site]) -> (Vec<Pair>, f64) {
    let tree = KdTree::new(sites);
    let mut pairs = spanning_tree(sites, &tree);
    let widest_gap = pairs.iter().map(|pair| pair.length).fold(0.0, f64::max);
    for &(at, site) in &tree.points {
        let mut nearest = [NOBODY; 2 * MAX_DEGREE];
        tree.search(
            at,
            f64::INFINITY,
            |_| false,
            |squared, other| {
                let place = nearest.partition_point(|&kept| kept < (squared, other));
                if other != site && place < nearest.len() {
                    nearest[place..].rotate_right(1);
                    nearest[place] = (squared, other);
                }
                nearest[nearest.len() - 1].0
            },
        );
        let found = nearest.into_iter().filter(|&neighbour| neighbour != NOBODY);
        pairs.extend(found.map(|(_, other)| Pair::new(sites, site, other)));
    }
    (pairs, widest_gap)
}

/// Borůvka's method: in each round, every group of sites is joined to the nearest site outside
/// it. That at least halves the number of groups.
fn spanning_tree(sites: &[Site], tree: &KdTree) -> Vec<Pair> {
    let (mut groups, mut pairs) = (DisjointSets::new(sites.len()), Vec::new());
    while pairs.len() + 1 < sites.len() {
        let group_of: Vec<_> = (0..sites.len()).map(|site| groups.find(site)).collect();
        let common = tree.common_groups(&group_of);
        // For each group, the nearest site outside it and the site inside that it is nearest to.
        let mut nearest = vec![(NOBODY, 0); sites.len()];
        for &(at, site) in &tree.points {
            let (own, best) = (group_of[site], &mut nearest[group_of[site]]);
            tree.search(
                at,
                best.0.0,
                |cell| common[cell] == Some(own),
                |squared, other| {
                    if group_of[other] != own && (squared, other) < best.0 {
                        *best = ((squared, other), site);
                    }
                    best.0.0
                },
            );
        }
        for ((_, outside), inside) in nearest.into_iter().filter(|&(found, _)| found != NOBODY) {
            pairs.extend(groups.join([inside, outside]).then(|| Pair::new(sites, inside, outside)));
        }
    }
    pairs
}

#[cfg(test)]
mod tests {
    use easyo_model::keyed_uniform;

    use super::*;

    #[test]
    fn the_tree_and_the_neighbours_are_those_that_all_pairs_give() {
        // Clusters of very different sizes, and then a lattice, which is full of ties.
        let clustered = |k: u64| {
            let scale = 10f64.powi((k % 4) as i32);
            [0, 1, 2].map(|axis| scale * (50.0 * (k % 7) as f64 + keyed_uniform(&[k, axis])))
        };
        let lattice = |k: u64| [(k % 17) as f64, (k / 17) as f64, 0.0];
        for place in [&clustered as &dyn Fn(u64) -> [f64; 3], &lattice] {
            let sites = Vec::from_iter((0..300).map(|k| Site { id: String::new(), at: place(k) }));
            let ends = (0..300).flat_map(|a| (0..a).map(move |b| (a, b)));
            let mut all: Vec<_> = ends.map(|(a, b)| Pair::new(&sites, a, b)).collect();
            all.sort_by(|a, b| a.length.total_cmp(&b.length).then(a.ends.cmp(&b.ends)));

            let mut groups = DisjointSets::new(300);
            let kruskal = all.iter().filter(|pair| groups.join(pair.ends)).map(|pair| pair.length);
            let found = spanning_tree(&sites, &KdTree::new(&sites));
            let mut lengths: Vec<_> = found.iter().map(|pair| pair.length).collect();
            lengths.sort_by(f64::total_cmp);
            assert_eq!(lengths, Vec::from_iter(kruskal));

            let found = pairs(&sites).0;
            for site in (0..300).step_by(7) {
                let mut nearest = all.iter().filter(|pair| pair.ends.contains(&site)).take(12);
                assert!(nearest.all(|pair| found.contains(pair)), "{site}");
            }
        }
    }
}
