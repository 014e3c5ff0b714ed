//! Colours, dashes and marker shapes that stay apart in grey print and for colour-blind readers.

/// The palette of Okabe and Ito without its yellow, then five of Paul Tol's muted colours.
const PALETTE: [u32; 12] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x222222, 0x882255, 0x999933,
    0x332288, 0x44aa99, 0xaa4499,
];

/// The lengths of the dashes and the spaces of a line, in pixels.
const DASHES: [&[i32]; 12] = [
    &[],
    &[7, 3],
    &[2, 2],
    &[8, 2, 2, 2],
    &[13, 3],
    &[4, 4],
    &[7, 2, 2, 2, 2, 2],
    &[5, 2, 2, 2],
    &[12, 2, 4, 2],
    &[4, 2],
    &[3, 2, 3, 5],
    &[9, 6],
];

/// A regular polygon or a star.
struct Marker {
    points: i32,
    /// How far the first point is from the top, as a share of the angle between two points.
    turn: f64,
    /// The radius at the points, chosen to give all markers a similar area.
    size: f64,
    /// For a star, the radius between its points as a share of that.
    waist: Option<f64>,
}

impl Marker {
    const fn polygon(points: i32, turn: f64, size: f64) -> Self {
        Self { points, turn, size, waist: None }
    }

    const fn star(points: i32, turn: f64, waist: f64) -> Self {
        Self { points, turn, size: 1.7, waist: Some(waist) }
    }
}

/// One for each colour, so that no two of the first twelve series share a shape.
const MARKERS: [Marker; 12] = [
    Marker::polygon(12, 0.0, 1.0),
    Marker::polygon(4, 0.5, 1.25),
    Marker::polygon(3, 0.0, 1.4),
    Marker::polygon(4, 0.0, 1.3),
    Marker::polygon(3, 0.5, 1.4),
    Marker::star(4, 0.5, 0.35),
    Marker::star(5, 0.0, 0.42),
    Marker::polygon(3, 0.75, 1.4),
    Marker::star(4, 0.0, 0.35),
    Marker::polygon(3, 0.25, 1.4),
    Marker::star(3, 0.5, 0.25),
    Marker::star(3, 0.0, 0.25),
];

/// How a series looks: its colour, its dashes and its marker.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Style {
    rgb: u32,
    index: usize,
}

impl Style {
    /// For bounds and other lines of reference.
    pub const GREY: Self = Self { rgb: 0x666666, index: 0 };
    /// For what lies in the background.
    pub const FAINT: Self = Self { rgb: 0xcccccc, index: 0 };

    /// The style of a plot's series number `index`. The first twelve differ in colour, dashes and
    /// marker.
    pub fn nth(index: usize) -> Self {
        Self { rgb: PALETTE[index % PALETTE.len()], index }
    }

    /// A style for each of `names`. One of the first twelve in `known` has the same style in every
    /// plot. Any other gets one that follows from its letters, unless that one is taken.
    #[doc(hidden)]
    pub fn for_names(names: &[&str], known: &[&str]) -> Vec<Self> {
        let index_of =
            |name: &&str| known.iter().take(PALETTE.len()).position(|known| known == name);
        let mut taken: Vec<usize> = names.iter().filter_map(index_of).collect();
        let style = |name: &&str| {
            Self::nth(index_of(name).unwrap_or_else(|| {
                let hash: usize = name.bytes().map(usize::from).sum();
                let colours = (0..PALETTE.len()).map(|step| (hash + step) % PALETTE.len());
                let mut choices = colours.chain(PALETTE.len()..);
                let free = choices.find(|index| !taken.contains(index)).unwrap_or_default();
                taken.push(free);
                free
            }))
        };
        names.iter().map(style).collect()
    }

    pub(crate) fn rgb(self) -> u32 {
        self.rgb
    }

    pub(crate) fn dashes(self) -> &'static [i32] {
        // A colour that comes round again does so with other dashes.
        DASHES[(self.index + self.index / PALETTE.len()) % DASHES.len()]
    }

    /// The corners of the marker, around the origin.
    pub(crate) fn marker(self, radius: i32) -> Vec<(i32, i32)> {
        // A colour that comes round again does so with another marker.
        let Marker { points, turn, size, waist } =
            MARKERS[(self.index + self.index / PALETTE.len()) % MARKERS.len()];
        let corner = |place: f64, share: f64| {
            let angle = std::f64::consts::TAU * (place + turn) / f64::from(points);
            let reach = share * size * f64::from(radius);
            ((reach * angle.sin()).round() as i32, (-reach * angle.cos()).round() as i32)
        };
        let mut corners = Vec::new();
        for point in (0..points).map(f64::from) {
            corners.push(corner(point, 1.0));
            corners.extend(waist.map(|waist| corner(point + 0.5, waist)));
        }
        corners
    }
}
