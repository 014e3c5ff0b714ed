//! Numbers that stand for a missing value.

/// What weather and market files write in place of a value that they lack.
const USUAL_CODES: [f64; 9] =
    [-999.0, -999.9, -7999.0, -9900.0, -9999.0, -9999.9, -9999.99, -99999.0, -999999.0];
/// Codes too, but also the price caps of some markets.
const DOUBTFUL_CODES: [f64; 5] = [999.9, 9999.0, 9999.9, 99999.0, 999999.0];

/// The usual codes that stand far below every other value, since a price of −999 can be real. Also
/// returns warnings, without the name of the series.
pub(super) fn usual_codes(cells: &[Option<f64>]) -> (Vec<f64>, Vec<String>) {
    let (mut least, mut most, mut found) = (0.0_f64, 0.0_f64, Vec::new());
    for &value in cells.iter().flatten() {
        if value.abs() < 999.0 || !(USUAL_CODES.contains(&value) || DOUBTFUL_CODES.contains(&value))
        {
            (least, most) = (least.min(value), most.max(value));
        } else if !found.contains(&value) {
            found.push(value);
        }
    }
    let codes: Vec<f64> = found.iter().copied().filter(|&code| code < 10.0 * least).collect();
    let taken = codes.iter().map(|code| {
        format!("{code} was taken to mean a missing value; if it is real, give an empty list for `missing`")
    });
    let kept = found.iter().filter(|&&code| code > 5.0 * most).map(|code| {
        format!("{code} was taken as a real value; if it means a missing one, give `missing` as [{code}]")
    });
    let warnings = taken.chain(kept).collect();
    (codes, warnings)
}
