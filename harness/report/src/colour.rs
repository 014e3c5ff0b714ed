//! Colours and marker shapes that stay apart for colour-blind readers.

use plotters::style::RGBColor;

/// The palette of Okabe and Ito without its yellow, then five of Paul Tol's muted colours.
const PALETTE: [u32; 12] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x222222, 0x882255, 0x999933,
    0x332288, 0x44aa99, 0xaa4499,
];

/// A colour, with the marker that goes with it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ink {
    rgb: u32,
    shape: usize,
}

impl Ink {
    /// For bounds and other lines of reference.
    pub const GREY: Self = Self { rgb: 0x666666, shape: 0 };
    pub const FAINT: Self = Self { rgb: 0xcccccc, shape: 0 };

    pub fn nth(index: usize) -> Self {
        Self { rgb: PALETTE[index % PALETTE.len()], shape: index % 5 }
    }

    /// The inks of the backends with these names, which are the same in every report. A registered
    /// backend's follows from its place in the registry. Any other's follows from its name, unless
    /// that colour is taken.
    pub fn of_backends<'a>(names: impl Iterator<Item = &'a str>, known: &[&str]) -> Vec<Self> {
        let (spare, mut taken) = (PALETTE.len().saturating_sub(known.len()).max(1), Vec::new());
        let ink = |name: &str| {
            let place = known.iter().position(|known| *known == name).unwrap_or_else(|| {
                let hash: usize = name.bytes().map(usize::from).sum();
                let choices = (0..spare).map(|step| known.len() + (hash + step) % spare);
                let free =
                    choices.chain(known.len() + spare..).find(|place| !taken.contains(place));
                free.unwrap_or_default()
            });
            taken.push(place);
            Self::nth(place)
        };
        names.map(ink).collect()
    }

    pub(super) fn colour(self) -> RGBColor {
        let [_, red, green, blue] = self.rgb.to_be_bytes();
        RGBColor(red, green, blue)
    }

    /// The corners of the marker, around the origin.
    pub(super) fn marker(self, radius: i32) -> Vec<(i32, i32)> {
        // A circle, a square, a triangle, a diamond and an inverted triangle, of like area.
        let (corners, turn, size) =
            [(12, 0.0, 1.0), (4, 0.5, 1.25), (3, 0.0, 1.4), (4, 0.0, 1.3), (3, 0.5, 1.4)]
                [self.shape];
        let corner = |index| {
            let angle = std::f64::consts::TAU * (f64::from(index) + turn) / f64::from(corners);
            let reach = size * f64::from(radius);
            ((reach * angle.sin()).round() as i32, (-reach * angle.cos()).round() as i32)
        };
        (0..corners).map(corner).collect()
    }
}
