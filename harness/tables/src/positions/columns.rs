//! Which columns of a table are the id and the coordinates.

use std::collections::{HashMap, HashSet};

use super::site::{Axes, RawPositions, Site};
use crate::error::Result;
use crate::number::Readings;
use crate::same_name;
use crate::table::{Kind, Row, Table};

pub(super) const ID_NAMES: [&str; 12] = [
    "id", "nodeid", "moteid", "sensorid", "node", "mote", "sensor", "name", "mac", "label",
    "station", "no",
];
pub(super) const HEIGHT_NAMES: [&str; 6] = ["z", "height", "altitude", "alt", "elevation", "elev"];

struct Columns {
    id: Option<usize>,
    axes: Vec<usize>,
    kind: Axes,
}

/// `in_degrees` is whether the user has said that the coordinates are degrees.
pub(super) fn read(table: &Table, in_degrees: bool) -> Result<RawPositions> {
    let (rows, mut warnings): (Vec<Row>, _) = (table.records().collect(), table.warnings());
    let columns = match Columns::named(table)? {
        Some(columns) => columns,
        None => Columns::in_order(table, &rows, in_degrees, &mut warnings)?,
    };
    let (sites, without_height) = columns.sites(table, &rows)?;
    let places = ("line", rows.iter().map(|row| row.line()).collect());
    let about = columns.describe(table);
    Ok(RawPositions { sites, places, without_height, axes: columns.kind, about, warnings })
}

/// Whether `name` is `wanted`, maybe with a unit or a word such as `pos`: `X (m)`, `pos_x`, `xcoord`.
pub(super) fn spells(name: &str, wanted: &str) -> bool {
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
        let is_used = |&column: &usize| {
            table
                .records()
                .any(|row| !matches!(Kind::of(row.cell(column)), Kind::Empty | Kind::Missing))
        };
        axes.extend(find(&HEIGHT_NAMES)?.filter(is_used));
        let by_name = ID_NAMES.iter().flat_map(|name| all(name));
        // With no column that is called an id, the first other one serves, if it can.
        let mut others = table.columns().filter(|column| !axes.contains(column));
        let can_serve = |&column: &usize| {
            (column < axes[0] || table.kind(column) != Kind::Number) && is_distinct(table, column)
        };
        let (first, second) = (others.next().filter(can_serve), others.next().filter(can_serve));
        let other = second.filter(|_| table.is_index(0)).or(first);
        let is_bare = |&axis: &usize| {
            ["x", "y"].iter().any(|bare| {
                let name = table.name(axis).to_lowercase();
                spells(&name, bare) && !name.ends_with(['m', ')', ']', 't'])
            })
        };
        let kind = match axes[..2].iter().all(is_bare) {
            _ if degrees || table.name(axes[0]).to_lowercase().contains("deg") => Axes::Degrees,
            true => Axes::XAndY,
            false => Axes::Lengths,
        };
        Ok(Some(Self { id: by_name.chain(other).find(is_used), axes, kind }))
    }

    /// The columns by their order: an id, if there is one, and the coordinates.
    fn in_order(
        table: &Table,
        rows: &[Row],
        in_degrees: bool,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let (mut axes, words): (Vec<_>, Vec<_>) = table
            .columns()
            .filter(|&column| table.kind(column) != Kind::Empty)
            .filter(|&column| column == 0 || !table.is_index(column))
            .partition(|&column| table.kind(column) == Kind::Number);
        let is_id = |column: &usize| ID_NAMES.iter().any(|name| spells(table.name(*column), name));
        let called_id = table.columns().find(is_id);
        // The index serves as the id only if nothing else can.
        let has_other_id = called_id.is_some()
            || words.first().is_some_and(|&column| is_distinct(table, column))
            || axes.len() > 4
            || (axes.len() == 4 && table.name(1) == "0");
        let index = (table.is_index(0) && has_other_id).then_some(0);
        axes.retain(|&column| Some(column) != index && Some(column) != called_id);
        if axes.len() > 2 && is_repeating_label(rows, &axes, in_degrees) {
            let label = table.label(axes.remove(0));
            warnings.push(format!(
                "{}: {label} was left out, since it is no coordinate and repeats too often for an id",
                table.file
            ));
        }
        let text_ids =
            words.first().is_some_and(|word| axes.first().is_none_or(|axis| word < axis));
        let numbered = called_id.is_none()
            && !text_ids
            && (3..=4).contains(&axes.len())
            && holds_ids(table, rows, &axes, warnings);
        let named = words.first().copied().filter(|&column| text_ids || is_distinct(table, column));
        let id = if numbered { Some(axes.remove(0)) } else { called_id.or(named).or(index) };
        if !(2..=3).contains(&axes.len()) {
            return Err(table.error(format!(
                "expected two or three columns of coordinates, but found {}; name them x, y and z in a header\n{}",
                axes.len(),
                table.list_columns()
            )));
        }
        Ok(Self { id, axes, kind: Axes::Unnamed })
    }

    /// The sites, and the indices of those that lack the height that others have.
    fn sites(&self, table: &Table, rows: &[Row]) -> Result<(Vec<Site>, Vec<usize>)> {
        let mut sites = Vec::with_capacity(rows.len());
        // A spreadsheet turns the id 7 into `7.0`, but `7` and `7.0` together are two ids.
        let numbered = self.id.is_some_and(|column| {
            let mut spellings = HashMap::new();
            rows.iter().map(|row| row.cell(column)).all(|cell| {
                whole(cell).is_some_and(|id| *spellings.entry(id).or_insert(cell) == cell)
            })
        });
        for (index, &row) in rows.iter().enumerate() {
            let id = match self.id.map(|column| (column, row.cell(column))) {
                None => (index + 1).to_string(),
                Some((column, "")) => return Err(table.error_at(row, column, "the id is missing")),
                Some((_, id)) => whole(id).filter(|_| numbered).unwrap_or(id).to_owned(),
            };
            sites.push(Site { id, at: [0.0; 3] });
        }
        let mut without_height = Vec::new();
        for (axis, &column) in self.axes.iter().enumerate() {
            for (index, value) in table.numbers(rows, column)?.into_iter().enumerate() {
                match value {
                    Some(value) => sites[index].at[axis] = value,
                    None if axis == 2 => without_height.push(index),
                    None => {
                        return Err(table.error_at(
                            rows[index],
                            column,
                            "the coordinate is missing",
                        ));
                    }
                }
            }
        }
        Ok((sites, without_height))
    }

    fn describe(&self, table: &Table) -> String {
        let roles = ["x", "y", "z"].into_iter().zip(self.axes.iter().copied());
        let roles = self.id.map(|column| ("id", column)).into_iter().chain(roles);
        let parts: Vec<_> =
            roles.map(|(role, column)| format!("{role}: {}", table.label(column))).collect();
        parts.join(", ")
    }
}

fn is_distinct(table: &Table, column: usize) -> bool {
    let mut seen = HashSet::new();
    table.records().all(|row| seen.insert(row.cell(column)))
}

/// `7` for the `7.0` that a spreadsheet makes of it; `None` if `id` is no whole number.
fn whole(id: &str) -> Option<&str> {
    let (digits, zeros) = id.split_once(['.', ',']).unwrap_or((id, ""));
    let is_whole =
        digits.bytes().all(|byte| byte.is_ascii_digit()) && zeros.bytes().all(|byte| byte == b'0');
    (is_whole && !digits.is_empty()).then_some(digits)
}

/// A few repeats are mistakes in the ids, to be reported; many are nodes that stand in line.
fn is_mostly_distinct(rows: &[Row], column: usize) -> bool {
    4 * rows.iter().map(|row| row.cell(column)).collect::<HashSet<_>>().len() >= 3 * rows.len()
}

/// Whether the first of these columns holds whole numbers that repeat, such as an index that starts
/// again in joined files, and the next two hold degrees. No network stands on whole degrees.
fn is_repeating_label(rows: &[Row], columns: &[usize], in_degrees: bool) -> bool {
    let is_degrees = |&column: &usize| {
        let numbers = rows.iter().filter_map(|row| row.cell(column).replace(',', ".").parse().ok());
        let numbers: Vec<f64> = numbers.collect();
        let is_fine = |number: &f64| ((100.0 * number).round() - 100.0 * number).abs() > 1e-6;
        let is_near = |number: &f64| (number - numbers[0]).abs() < 1.0 && number.abs() <= 180.0;
        match in_degrees {
            true => numbers.iter().any(|number| number.fract() != 0.0),
            false => numbers.iter().any(is_fine) && numbers.iter().all(is_near),
        }
    };
    rows.iter().all(|row| whole(row.cell(columns[0])).is_some())
        && !is_mostly_distinct(rows, columns[0])
        && columns[1..3].iter().all(is_degrees)
}

/// Whether the first of these columns of numbers is an id, and not x. Says so where it is a guess.
fn holds_ids(table: &Table, rows: &[Row], columns: &[usize], warnings: &mut Vec<String>) -> bool {
    let cells = || rows.iter().map(|row| row.cell(columns[0]));
    let numbers = cells().filter_map(|cell| Readings::of(cell)?.certain());
    if numbers.clone().any(|number| number < 0.0 || number.fract() != 0.0) {
        return false;
    }
    let ids = is_mostly_distinct(rows, columns[0]);
    let counts_up = numbers.clone().all(|number| number <= 2.0 * rows.len() as f64);
    if columns.len() == 3 && !(ids && counts_up) {
        let reading = if ids { "id, x and y" } else { "x, y and z" };
        warnings.push(format!(
            "{}: the three columns were read as {reading}; if they are not, name them in a header",
            table.file
        ));
    }
    ids
}
