//! One node's position, and the positions as a file gave them.

#[derive(Debug, Clone, PartialEq)]
pub struct Site {
    pub id: String,
    pub at: [f64; 3],
}

impl Site {
    pub fn squared_distance(&self, other: &Self) -> f64 {
        let [x, y, z] = [0, 1, 2].map(|axis| self.at[axis] - other.at[axis]);
        x * x + y * y + z * z
    }
}

/// What a file says that its first two coordinates are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Axes {
    /// Longitude and latitude, in that order.
    Degrees,
    /// Lengths, with a unit or under names such as `easting`.
    Lengths,
    /// Called x and y, and nothing more.
    XAndY,
    Unnamed,
}

/// Positions before they are checked.
pub(super) struct RawPositions {
    pub(super) sites: Vec<Site>,
    /// What the file is made of, "line" or "feature", and the number of each site's.
    pub(super) places: (&'static str, Vec<usize>),
    /// The indices of the sites that lack the height that others have.
    pub(super) without_height: Vec<usize>,
    pub(super) axes: Axes,
    /// Which columns or properties were read as what.
    pub(super) about: String,
    pub(super) warnings: Vec<String>,
}
