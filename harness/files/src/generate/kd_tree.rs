//! A k-d tree for nearest-neighbour searches that can pass over whole groups of sites.

use std::ops::Range;

use crate::input::positions::Site;

const LEAF_SIZE: usize = 12;

pub(super) struct KdTree {
    /// Each site's position and index. Those of one cell stand together.
    pub(super) points: Vec<([f64; 3], usize)>,
    /// The root first, and every cell before its children.
    cells: Vec<Cell>,
}

struct Cell {
    points: Range<usize>,
    low: [f64; 3],
    high: [f64; 3],
    children: Option<[usize; 2]>,
}

impl Cell {
    fn squared_distance(&self, at: [f64; 3]) -> f64 {
        let outside = |axis: usize| (self.low[axis] - at[axis]).max(at[axis] - self.high[axis]);
        (0..3).map(|axis| outside(axis).max(0.0).powi(2)).sum()
    }
}

impl KdTree {
    pub(super) fn new(sites: &[Site]) -> Self {
        let points = sites.iter().map(|site| site.at).zip(0..).collect();
        let mut tree = Self { points, cells: Vec::new() };
        tree.add_cell(0..sites.len());
        tree
    }

    /// Splits `range` at the median of its longest side, and returns the new cell's index.
    fn add_cell(&mut self, range: Range<usize>) -> usize {
        let points = &mut self.points[range.clone()];
        let extreme = |pick: fn(f64, f64) -> f64| {
            [0, 1, 2].map(|axis| points.iter().map(|point| point.0[axis]).fold(f64::NAN, pick))
        };
        let (low, high, index) = (extreme(f64::min), extreme(f64::max), self.cells.len());
        self.cells.push(Cell { points: range.clone(), low, high, children: None });
        if points.len() > LEAF_SIZE {
            let side = |axis: usize| high[axis] - low[axis];
            let axis =
                (1..3).fold(0, |best, axis| if side(axis) > side(best) { axis } else { best });
            let half = points.len() / 2;
            points.select_nth_unstable_by(half, |a, b| {
                a.0[axis].total_cmp(&b.0[axis]).then(a.1.cmp(&b.1))
            });
            let halves = [range.start..range.start + half, range.start + half..range.end];
            self.cells[index].children = Some(halves.map(|half| self.add_cell(half)));
        }
        index
    }

    /// For each cell, the group that all of its sites are in, if there is one.
    pub(super) fn common_groups(&self, group_of: &[usize]) -> Vec<Option<usize>> {
        let mut common = vec![None; self.cells.len()];
        for (index, cell) in self.cells.iter().enumerate().rev() {
            common[index] = match cell.children {
                Some([a, b]) => common[a].filter(|_| common[a] == common[b]),
                None => {
                    let mut groups = self.points[cell.points.clone()].iter().map(|p| group_of[p.1]);
                    groups.next().filter(|&first| groups.all(|group| group == first))
                }
            };
        }
        common
    }

    /// Calls `visit` with the squared distance and the index of each site whose squared distance
    /// from `at` is at most `reach`, outside the cells that `skip` names. `visit` returns the
    /// reach for the rest of the search.
    pub(super) fn search(
        &self,
        at: [f64; 3],
        mut reach: f64,
        skip: impl Fn(usize) -> bool,
        mut visit: impl FnMut(f64, usize) -> f64,
    ) {
        // The tree is balanced, so its depth is far below this.
        let (mut stack, mut height) = ([(0.0, 0); 64], 1);
        while height > 0 {
            height -= 1;
            let (squared, index) = stack[height];
            if squared > reach || skip(index) {
                continue;
            }
            if let Some(children) = self.cells[index].children {
                let [a, b] = children.map(|child| (self.cells[child].squared_distance(at), child));
                // The nearer is searched first.
                stack[height..height + 2].copy_from_slice(&if a.0 < b.0 { [b, a] } else { [a, b] });
                height += 2;
                continue;
            }
            for &(other, site) in &self.points[self.cells[index].points.clone()] {
                let squared: f64 = (0..3).map(|axis| (at[axis] - other[axis]).powi(2)).sum();
                if squared <= reach {
                    reach = visit(squared, site);
                }
            }
        }
    }
}
