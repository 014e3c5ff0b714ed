//! A table of nodes: ids, if it has them, and two or three coordinates.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::number::Decimal;
use super::table::{Kind, Purpose, Row, Table};
use super::{at_line, quoted, same_name};
use crate::error::Result;

/// Linking them takes a time that grows with the square of their number.
const MAX_SITES: usize = 50_000;
const MAX_COORDINATE: f64 = 1e12;
const EARTH_RADIUS_METRES: f64 = 6_371_000.0;

const ID_NAMES: [&str; 12] = [
    "id", "nodeid", "moteid", "sensorid", "node", "mote", "sensor", "name", "mac", "label",
    "station", "no",
];
const HEIGHT_NAMES: [&str; 6] = ["z", "height", "altitude", "alt", "elevation", "elev"];

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Site {
    pub(crate) id: String,
    pub(crate) at: [f64; 3],
}

impl Site {
    pub(crate) fn squared_distance(&self, other: &Self) -> f64 {
        let [x, y, z] = [0, 1, 2].map(|axis| self.at[axis] - other.at[axis]);
        x * x + y * y + z * z
    }
}

/// At least two sites, with different ids, in different places.
#[derive(Debug)]
pub(crate) struct Positions {
    pub(crate) sites: Vec<Site>,
    /// Which columns were read as what.
    pub(crate) about: String,
    pub(crate) warnings: Vec<String>,
}

/// The columns that matter.
struct Columns {
    id: Option<usize>,
    axes: Vec<usize>,
    /// Whether the first two axes are longitude and latitude.
    degrees: bool,
}

impl Positions {
    pub(crate) fn read(path: &Path, decimal: Option<Decimal>) -> Result<Self> {
        Self::from_table(&Table::read(path, Purpose::Positions, decimal)?)
    }

    pub(crate) fn from_table(table: &Table) -> Result<Self> {
        let (rows, mut warnings): (Vec<Row>, _) = (table.records().collect(), table.warnings());
        if !(2..=MAX_SITES).contains(&rows.len()) {
            let cause =
                format!("expected from 2 to {MAX_SITES} positions, but found {}", rows.len());
            return Err(table.error(cause));
        }
        let columns = match Columns::named(table)? {
            Some(columns) => columns,
            None => Columns::in_order(table, &rows, &mut warnings)?,
        };
        let mut sites = columns.sites(table, &rows)?;
        if columns.degrees {
            project(&mut sites);
        }
        check_distinct(table, &rows, &sites)?;
        warnings.extend(
            table
                .encoding
                .caveat(&table.file)
                .filter(|_| sites.iter().any(|site| !site.id.is_ascii())),
        );
        Ok(Self { sites, about: columns.describe(table), warnings })
    }
}

/// Whether `name` is `wanted`, maybe with a unit or a word such as `pos`: `X (m)`, `pos_x`, `xcoord`.
fn spells(name: &str, wanted: &str) -> bool {
    const EXTRAS: [&str; 13] = [
        "",
        "m",
        "cm",
        "mm",
        "km",
        "ft",
        "deg",
        "pos",
        "position",
        "coord",
        "coordinate",
        "loc",
        "location",
    ];
    let name = name.split(['(', '[', '/']).next().unwrap_or_default().replace('.', " ");
    let with = |extra| {
        same_name(&name, &format!("{wanted}{extra}"))
            || (extra != "m" && same_name(&name, &format!("{extra}{wanted}")))
    };
    EXTRAS.into_iter().any(with)
}

impl Columns {
    /// The columns by their names, if the header has those of coordinates.
    fn named(table: &Table) -> Result<Option<Self>> {
        let all = |wanted: &str| -> Vec<usize> {
            table
                .columns()
                .filter(|&column| table.names(column).any(|name| spells(name, wanted)))
                .collect()
        };
        let find = |names: &[&str]| match names
            .iter()
            .map(|name| all(name))
            .find(|found| !found.is_empty())
            .as_deref()
        {
            Some(&[a, b, ..]) => Err(table.error(format!(
                "{} and {} seem to mean the same; remove one",
                table.label(a),
                table.label(b)
            ))),
            found => Ok(found.map(|found| found[0])),
        };
        let (x, y) = (find(&["x", "easting", "east"])?, find(&["y", "northing", "north"])?);
        let degrees = x.is_none() && y.is_none();
        let plane = if degrees {
            (find(&["longitude", "lon", "long", "lng"])?, find(&["latitude", "lat"])?)
        } else {
            (x, y)
        };
        let mut axes = match plane {
            (Some(x), Some(y)) => vec![x, y],
            (None, None) => return Ok(None),
            (Some(one), None) | (None, Some(one)) => {
                let cause = format!("{} has no second coordinate beside it", table.label(one));
                return Err(table.error(format!("{cause}\n{}", table.list_columns())));
            }
        };
        let is_used = |column: &usize| table.kind(*column) != Kind::Empty;
        axes.extend(find(&HEIGHT_NAMES)?.filter(is_used));
        let by_name = ID_NAMES.iter().flat_map(|name| all(name));
        // With no column that is called an id, the first other one serves, if it can.
        let other = table.columns().find(|column| !axes.contains(column)).filter(|&column| {
            let mut seen = HashSet::new();
            (column < axes[0] || table.kind(column) != Kind::Number)
                && table.records().all(|row| seen.insert(row.cell(column)))
        });
        Ok(Some(Self { id: by_name.chain(other).find(is_used), axes, degrees }))
    }

    /// The columns by their order: an id, if there is one, and the coordinates.
    fn in_order(table: &Table, rows: &[Row], warnings: &mut Vec<String>) -> Result<Self> {
        let (mut axes, words): (Vec<_>, Vec<_>) = table
            .columns()
            .filter(|&column| table.kind(column) != Kind::Empty)
            .partition(|&column| table.kind(column) == Kind::Number);
        let text_ids =
            words.first().is_some_and(|word| axes.first().is_none_or(|axis| word < axis));
        let numbered = match axes.len() {
            3 => !text_ids && holds_ids(table, rows, axes[0], warnings),
            count => count == 4,
        };
        let id = if numbered {
            Some(axes.remove(0))
        } else {
            words.first().copied().filter(|_| text_ids)
        };
        if !(2..=3).contains(&axes.len()) {
            return Err(table.error(format!(
                "expected two or three columns of coordinates, but found {}; name them x, y and z in a header\n{}",
                axes.len(),
                table.list_columns()
            )));
        }
        Ok(Self { id, axes, degrees: false })
    }

    fn sites(&self, table: &Table, rows: &[Row]) -> Result<Vec<Site>> {
        let mut sites = Vec::with_capacity(rows.len());
        for (index, &row) in rows.iter().enumerate() {
            let id = match self.id.map(|column| (column, row.cell(column))) {
                None => (index + 1).to_string(),
                Some((column, "")) => return Err(table.error_at(row, column, "the id is missing")),
                Some((_, id)) => id.to_owned(),
            };
            sites.push(Site { id, at: [0.0; 3] });
        }
        for (axis, &column) in self.axes.iter().enumerate() {
            let most = [360.0, 90.0].get(axis).filter(|_| self.degrees).unwrap_or(&MAX_COORDINATE);
            for ((site, &row), value) in
                sites.iter_mut().zip(rows).zip(table.numbers(rows, column)?)
            {
                site.at[axis] = match value {
                    Some(value) if value.abs() <= *most => value,
                    Some(value) => {
                        return Err(table.error_at(
                            row,
                            column,
                            format!("{value:?} is beyond ±{most}"),
                        ));
                    }
                    None => return Err(table.error_at(row, column, "the coordinate is missing")),
                };
            }
        }
        Ok(sites)
    }

    fn describe(&self, table: &Table) -> String {
        let roles = ["x", "y", "z"].into_iter().zip(self.axes.iter().copied());
        let roles = self.id.map(|column| ("id", column)).into_iter().chain(roles);
        let parts: Vec<_> =
            roles.map(|(role, column)| format!("{role}: {}", table.label(column))).collect();
        parts.join(", ") + if self.degrees { "; degrees turned into metres" } else { "" }
    }
}

/// Whether the first of three columns of numbers is an id, and not x. Says so where it is a guess.
fn holds_ids(table: &Table, rows: &[Row], column: usize, warnings: &mut Vec<String>) -> bool {
    if ID_NAMES.iter().any(|name| spells(table.name(column), name)) {
        return true;
    }
    let cells = || rows.iter().map(|row| row.cell(column));
    let whole = |cell: &str| cell.parse::<f64>().ok().filter(|x| x.fract() == 0.0 && *x >= 0.0);
    let numbers: Vec<f64> = cells().filter_map(whole).collect();
    if numbers.len() < cells().filter(|cell| Kind::of(cell) == Kind::Number).count() {
        return false;
    }
    // A few repeats are mistakes in the ids, to be reported; many are nodes that stand in line.
    let distinct = cells().collect::<HashSet<_>>().len();
    let ids = 4 * distinct >= 3 * rows.len();
    let counts_up = numbers.iter().all(|&number| number <= 2.0 * rows.len() as f64);
    if !(ids && counts_up) {
        let reading = if ids { "id, x and y" } else { "x, y and z" };
        warnings.push(format!(
            "{}: the three columns were read as {reading}; if they are not, name them in a header",
            table.file
        ));
    }
    ids
}

/// Turns longitude and latitude into metres east and north of the first site, on the plane that
/// touches the Earth there.
fn project(sites: &mut [Site]) {
    let [east0, north0] = [0, 1].map(|axis| sites[0].at[axis].to_radians());
    for Site { at, .. } in sites {
        let (east, north) = (at[0].to_radians() - east0, at[1].to_radians());
        let x = north.cos() * east.sin();
        let y = north0.cos() * north.sin() - north0.sin() * north.cos() * east.cos();
        [at[0], at[1]] =
            [x, y].map(|along| (1e3 * EARTH_RADIUS_METRES * along).round() / 1e3 + 0.0);
    }
}

fn check_distinct(table: &Table, rows: &[Row], sites: &[Site]) -> Result<()> {
    let (mut ids, mut places) = (HashMap::new(), HashMap::new());
    for (site, line) in sites.iter().zip(rows.iter().map(|row| row.line())) {
        let id = quoted(&site.id);
        if let Some(first) = ids.insert(&site.id, line) {
            return Err(at_line(
                &table.file,
                line,
                format!("duplicate id {id}: line {first} has it too"),
            ));
        }
        // Adding zero turns −0 into 0.
        if let Some(first) = places.insert(site.at.map(|x| (x + 0.0).to_bits()), line) {
            let cause = format!(
                "node {id} is in the same place as the one on line {first}; move or remove one"
            );
            return Err(at_line(&table.file, line, cause));
        }
    }
    Ok(())
}
