//! Where the notes beside points go.

use crate::shapes::{PIXEL, Point};

/// The notes placed so far, and the marks that notes should keep off.
#[derive(Default)]
pub(crate) struct Labels {
    marks: Vec<Point>,
    /// The point that each note belongs to, its centre, and half its width.
    placed: Vec<(Point, Point, i32)>,
}

const HALF_HEIGHT: i32 = 6 * PIXEL;

impl Labels {
    /// Keeps later notes off the line from `from` to `to`, where they can be.
    pub(crate) fn avoid(&mut self, from: Point, to: Point) {
        let steps = 1 + (to.0 - from.0).abs().max((to.1 - from.1).abs()) / (2 * PIXEL);
        let along = |start: i32, end: i32, step| start + (end - start) * step / steps;
        self.marks
            .extend((0..=steps).map(|step| (along(from.0, to.0, step), along(from.1, to.1, step))));
    }

    /// The clearest place beside `point` for the centre of a note. There is none if it would cover
    /// another note, or could be taken for that of another point.
    pub(crate) fn place(&mut self, point: Point, characters: usize) -> Option<Point> {
        let half_width = (1 + 3 * characters as i32) * PIXEL;
        let near =
            |a: Point, b: Point, x: i32, y: i32| (a.0 - b.0).abs() < x && (a.1 - b.1).abs() < y;
        if self.placed.iter().any(|&(other, ..)| near(point, other, 8 * PIXEL, 6 * PIXEL)) {
            return None;
        }
        let (aside, apart) = (half_width + 6 * PIXEL, HALF_HEIGHT + 5 * PIXEL);
        let sides = [(0, -1), (0, 1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)];
        let centres = sides.map(|(x, y)| (point.0 + x * aside, point.1 + y * apart)).into_iter();
        let covers = |centre, &(_, other, half): &(Point, Point, i32)| {
            near(centre, other, half + half_width, 2 * HALF_HEIGHT)
        };
        let clutter = |&centre: &Point| {
            self.marks.iter().filter(|&&mark| near(centre, mark, half_width, HALF_HEIGHT)).count()
        };
        let centre = centres
            .filter(|&centre| !self.placed.iter().any(|note| covers(centre, note)))
            .min_by_key(clutter)?;
        self.placed.push((point, centre, half_width));
        Some(centre)
    }
}
