//! A long series in a fixed amount of memory.

/// Fewer stretches than a plot is wide in pixels would show as steps.
const STRETCHES: u64 = 400;

/// The lowest and the highest value in each stretch of a series, so that no peak is lost.
#[derive(Debug, Clone)]
pub struct Thinned {
    stretch: u64,
    /// How many more values the last stretch takes.
    room: u64,
    count: u64,
    extremes: Vec<[(u64, f64); 2]>,
}

impl Thinned {
    /// For a series that will have `length` values.
    pub fn new(length: u64) -> Self {
        Self { stretch: length.div_ceil(STRETCHES).max(1), room: 0, count: 0, extremes: Vec::new() }
    }

    #[inline]
    pub fn push(&mut self, value: f64) {
        self.count += 1;
        let point = (self.count, value);
        match self.extremes.last_mut() {
            Some([lowest, highest]) if self.room > 0 => {
                if value < lowest.1 {
                    *lowest = point;
                } else if value > highest.1 {
                    *highest = point;
                }
            }
            _ => {
                self.extremes.push([point; 2]);
                // The first stretches are short, so that the start shows on a log axis.
                self.room = (self.count / 16).clamp(1, self.stretch);
            }
        }
        self.room -= 1;
    }

    /// The values that were kept, in order, each with its place in the series, from 1.
    pub fn points(&self) -> Vec<(f64, f64)> {
        let mut kept = self.extremes.concat();
        kept.sort_by_key(|&(index, _)| index);
        kept.dedup_by_key(|(index, _)| *index);
        kept.into_iter().map(|(index, value)| (index as f64, value)).collect()
    }
}
