//! The formats that do not describe themselves, so that no general rule could read them.

use super::split::Row;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Publisher {
    /// An EnergyPlus weather file (EPW). It has no header, and each column has its own code for a
    /// missing value. Its clock is `zone` minutes ahead of UTC all year.
    EnergyPlus { zone: Option<i16> },
    /// An archive of the University of Oregon's Solar Radiation Monitoring Laboratory. Its header
    /// holds the station, the year, and a code for each column. Rows start with the day of the
    /// year and the time at which they end.
    Srml { year: i16 },
}

const NO_CODE: f64 = f64::INFINITY;

/// The name of each column of an EPW file, and the least number that means "missing" in it.
const EPW_COLUMNS: [(&str, f64); 35] = [
    ("Year", NO_CODE),
    ("Month", NO_CODE),
    ("Day", NO_CODE),
    ("Hour", NO_CODE),
    ("Minute", NO_CODE),
    ("Data Source and Uncertainty Flags", NO_CODE),
    ("Dry Bulb Temperature", 99.9),
    ("Dew Point Temperature", 99.9),
    ("Relative Humidity", 999.0),
    ("Atmospheric Station Pressure", 999_999.0),
    ("Extraterrestrial Horizontal Radiation", 9999.0),
    ("Extraterrestrial Direct Normal Radiation", 9999.0),
    ("Horizontal Infrared Radiation Intensity", 9999.0),
    ("Global Horizontal Radiation", 9999.0),
    ("Direct Normal Radiation", 9999.0),
    ("Diffuse Horizontal Radiation", 9999.0),
    ("Global Horizontal Illuminance", 999_900.0),
    ("Direct Normal Illuminance", 999_900.0),
    ("Diffuse Horizontal Illuminance", 999_900.0),
    ("Zenith Luminance", 9999.0),
    ("Wind Direction", 999.0),
    ("Wind Speed", 999.0),
    ("Total Sky Cover", 99.0),
    ("Opaque Sky Cover", 99.0),
    ("Visibility", 9999.0),
    ("Ceiling Height", 99_999.0),
    ("Present Weather Observation", NO_CODE),
    ("Present Weather Codes", NO_CODE),
    ("Precipitable Water", 999.0),
    ("Aerosol Optical Depth", 0.999),
    ("Snow Depth", 999.0),
    ("Days Since Last Snowfall", 99.0),
    ("Albedo", 999.0),
    ("Liquid Precipitation Depth", 999.0),
    ("Liquid Precipitation Quantity", 99.0),
];

impl Publisher {
    /// The name of a column, if the file has no header to give it.
    pub(super) fn name(self, column: usize) -> Option<&'static str> {
        EPW_COLUMNS
            .get(column)
            .filter(|_| matches!(self, Self::EnergyPlus { .. }))
            .map(|(name, _)| *name)
    }

    /// The least number that stands for a missing value in a column.
    pub fn missing_from(self, column: usize) -> Option<f64> {
        EPW_COLUMNS
            .get(column)
            .filter(|_| matches!(self, Self::EnergyPlus { .. }))
            .map(|(_, code)| *code)
    }
}

/// The rows of data of an EPW file and the line on which they start, if `text` is one.
pub(super) fn epw_data(text: &str) -> Option<(Publisher, usize, &str)> {
    let starts_with = |line: &str, word: &str| {
        let start = line.trim_start_matches(['"', ' ']).get(..word.len());
        start.is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    let lines = || text.split_inclusive('\n').take(40);
    let last_title = lines().position(|line| starts_with(line, "DATA PERIODS"))?;
    let length: usize = lines().take(last_title + 1).map(str::len).sum();
    let location = lines().find(|line| starts_with(line, "LOCATION"))?;
    Some((Publisher::EnergyPlus { zone: epw_zone(location) }, last_title + 2, &text[length..]))
}

/// The line `LOCATION` ends with the zone in hours and the elevation. Its names may hold commas.
fn epw_zone(location: &str) -> Option<i16> {
    let separator = [';', '\t'].into_iter().find(|&mark| location.matches(mark).count() >= 9);
    let cells = location.rsplit(separator.unwrap_or(',')).map(|cell| cell.trim().trim_matches('"'));
    let hours = cells.skip_while(|cell| cell.is_empty()).nth(1)?;
    let hours: f64 = hours.replace(',', ".").parse().ok()?;
    (hours.abs() <= 14.0).then(|| (60.0 * hours).round() as i16)
}

/// Knows an SRML header: a station, a year, and a four-digit code and a 0 for each quantity.
pub(super) fn srml(first: Row) -> Option<Publisher> {
    let year = first.cell(1).parse().ok().filter(|year| (1970..2200).contains(year))?;
    let is_pair = |column| first.cell(column).len() == 4 && first.cell(column + 1) == "0";
    let fits =
        first.cell(0).len() == 5 && first.width() > 2 && (2..first.width()).step_by(2).all(is_pair);
    fits.then_some(Publisher::Srml { year })
}
