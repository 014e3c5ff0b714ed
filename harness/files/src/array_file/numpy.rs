//! NumPy's `.npy` files, and `.npz` archives of them.

use std::io::{self, Cursor, Read};

use npyz::{DType, Deserialize, NpyFile, Order, TypeChar};
use zip::ZipArchive;

use super::MAX_BYTES;
use super::variable::{Origin, Values, Variable};

/// The array of a `.npy` file, unless it holds something other than numbers.
pub(super) fn read_npy(bytes: impl Read, name: Option<&str>) -> io::Result<Option<Variable>> {
    let file = NpyFile::new(bytes)?;
    let DType::Plain(kind) = file.dtype() else { return Ok(None) };
    let shape = file.shape().iter().map(|&length| length as usize).collect();
    let column_major = file.order() == Order::Fortran;
    let values = match (kind.type_char(), kind.size_field()) {
        (TypeChar::Complex, _) => Values::Complex,
        (TypeChar::Float, 8) => widened(file, |value: f64| value)?,
        (TypeChar::Float, 4) => widened::<f32>(file, f64::from)?,
        (TypeChar::Int, 8) => widened(file, |value: i64| value as f64)?,
        (TypeChar::Int, 4) => widened::<i32>(file, f64::from)?,
        (TypeChar::Int, 2) => widened::<i16>(file, f64::from)?,
        (TypeChar::Int, 1) => widened::<i8>(file, f64::from)?,
        (TypeChar::Uint, 8) => widened(file, |value: u64| value as f64)?,
        (TypeChar::Uint, 4) => widened::<u32>(file, f64::from)?,
        (TypeChar::Uint, 2) => widened::<u16>(file, f64::from)?,
        (TypeChar::Uint, 1) => widened::<u8>(file, f64::from)?,
        (TypeChar::Bool, _) => widened::<bool>(file, f64::from)?,
        _ => return Ok(None),
    };
    let name = name.map(str::to_owned);
    Ok(Some(Variable { name, origin: Origin::NumPy, shape, column_major, values }))
}

fn widened<T: Deserialize>(file: NpyFile<impl Read>, widen: fn(T) -> f64) -> io::Result<Values> {
    let values = file.data().map_err(io::Error::other)?.map(|value| value.map(widen));
    values.collect::<io::Result<_>>().map(Values::Real)
}

/// An item for each member of a `.npz` archive.
pub(super) fn read_npz(bytes: &[u8]) -> io::Result<Vec<Option<Variable>>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))?;
    let members = 0..archive.len();
    let member = |index| {
        let member = archive.by_index(index)?;
        let path = String::from_utf8_lossy(member.name_raw()).into_owned();
        let Some(name) = path.strip_suffix(".npy") else { return Ok(None) };
        // The checksum is tested only at a member's end.
        let mut unpacked = Vec::new();
        member.take(MAX_BYTES).read_to_end(&mut unpacked)?;
        read_npy(&unpacked[..], Some(name))
    };
    members.map(member).collect()
}
