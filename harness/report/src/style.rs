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

    /// The style of a plot's series number `index`. The first twelve differ in colour and dashes.
    pub fn nth(index: usize) -> Self {
        Self { rgb: PALETTE[index % PALETTE.len()], index }
    }

    /// A style for each of `names`. A name in `known` has the same style in every plot. Any other
    /// gets one that follows from its letters, unless that one is taken.
    #[doc(hidden)]
    pub fn for_names(names: &[&str], known: &[&str]) -> Vec<Self> {
        let index_of = |name: &&str| known.iter().position(|known| known == name);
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
        // A circle, a square, a triangle, a diamond and an inverted triangle, of similar area.
        let (corners, turn, size) =
            [(12, 0.0, 1.0), (4, 0.5, 1.25), (3, 0.0, 1.4), (4, 0.0, 1.3), (3, 0.5, 1.4)]
                [self.index % 5];
        let corner = |index| {
            let angle = std::f64::consts::TAU * (f64::from(index) + turn) / f64::from(corners);
            let reach = size * f64::from(radius);
            ((reach * angle.sin()).round() as i32, (-reach * angle.cos()).round() as i32)
        };
        (0..corners).map(corner).collect()
    }
}
