//! Points in the plane, and hexagonal cells.

use std::f64::consts::TAU;

pub(super) const ROOT_THREE: f64 = 1.732_050_807_568_877_2;

#[derive(Debug, Clone, Copy)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
}

impl Point {
    pub(super) fn plus(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }

    pub(super) fn times(self, factor: f64) -> Self {
        Self { x: factor * self.x, y: factor * self.y }
    }

    pub(super) fn squared_length(self) -> f64 {
        self.x * self.x + self.y * self.y
    }

    pub(super) fn squared_distance(self, other: Self) -> f64 {
        Self { x: self.x - other.x, y: self.y - other.y }.squared_length()
    }

    /// Whether it is at least `distance` from all `others`.
    pub(super) fn keeps_away(self, distance: f64, others: &[Self]) -> bool {
        others.iter().all(|&other| self.squared_distance(other) >= distance * distance)
    }
}

/// The `cells` points of a hexagonal lattice that are nearest the origin. Points at one distance
/// are taken anticlockwise from the x axis.
pub(super) fn lattice(cells: usize, spacing: f64) -> Vec<Point> {
    let reach = cells.isqrt() as i32 + 1;
    let mut sites = Vec::new();
    for a in -reach..=reach {
        for b in -reach..=reach {
            let point = Point { x: f64::from(2 * a + b), y: ROOT_THREE * f64::from(b) }.times(0.5);
            let angle = libm::atan2(point.y, point.x).rem_euclid(TAU);
            sites.push((a * a + a * b + b * b, angle, point));
        }
    }
    sites.sort_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
    sites.iter().take(cells).map(|(_, _, point)| point.times(spacing)).collect()
}
