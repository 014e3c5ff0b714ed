//! A long series in a fixed amount of memory.

/// Fewer buckets than a plot is wide in pixels would show as steps.
const BUCKETS: u64 = 400;

/// The lowest and the highest value in each bucket of a series, so that no peak is lost.
#[derive(Debug, Clone)]
pub struct Downsampled {
    bucket: u64,
    /// How many more values the last bucket takes.
    room: u64,
    count: u64,
    extremes: Vec<[(u64, f64); 2]>,
}

impl Downsampled {
    /// For a series that will have `length` values.
    pub fn new(length: u64) -> Self {
        Self { bucket: length.div_ceil(BUCKETS).max(1), room: 0, count: 0, extremes: Vec::new() }
    }

    /// Adds the next value.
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
                // The first buckets are short, so that the start shows on a log axis.
                self.room = (self.count / 16).clamp(1, self.bucket);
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
