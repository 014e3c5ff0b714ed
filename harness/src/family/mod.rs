//! Families of problems that are drawn on demand, such as `d2d[pairs=20,count=1000]`.
//!
//! Each family is one file, with a function that declares its parameters and returns the way to
//! draw one network. A released family never changes, down to the last bit. So the draws use only
//! IEEE arithmetic and the `libm` crate, and never the platform's `f64::ln`, `powf` and the like.

mod ad_hoc;
mod cell_free;
mod cell_grid;
mod cellular;
mod common;
mod d2d;
mod dual_slope;
mod gaussian;
mod geometry;
mod imac;
mod radio;
mod random;
mod setup;
#[cfg(test)]
mod tests;
mod ziggurat;

use std::ops::Range;

use easyo_check::Parameters;
use easyo_model::PowerProblem;
use rayon::prelude::*;

pub(crate) use self::common::Common;
use self::random::Random;
pub use self::setup::Positions;
use self::setup::{Design, Setup};
use crate::error::{Error, Result};

/// A dense problem of this many links holds 400 MB of gains.
const MAX_LINKS: usize = 5000;
/// Problems are drawn on all cores, in batches of about this many gains.
const GAINS_IN_A_BATCH: usize = 1 << 20;

/// A kind of network that papers test on.
pub(crate) struct Family {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    design: fn(&mut Parameters) -> Design,
}

pub(crate) const FAMILIES: [Family; 8] = [
    gaussian::FAMILY,
    imac::FAMILY,
    ad_hoc::FAMILY,
    d2d::FAMILY,
    dual_slope::FAMILY,
    cellular::FAMILY,
    cell_grid::FAMILY,
    cell_free::FAMILY,
];

impl Family {
    /// Declares the parameters that are this family's own.
    pub(crate) fn declare(&self, parameters: &mut Parameters) {
        (self.design)(parameters);
    }

    /// The family with these values for its parameters.
    pub(crate) fn with(&self, settings: &[(&str, &str)]) -> Result<Generator> {
        let pairs: Vec<_> = settings.iter().map(|(key, value)| format!("{key}={value}")).collect();
        let name = match pairs.is_empty() {
            true => self.name.to_owned(),
            false => format!("{}[{}]", self.name, pairs.join(",")),
        };
        let mut parameters = Parameters::from_pairs(settings);
        let design = (self.design)(&mut parameters);
        let common = Common::read(&mut parameters);
        parameters.check(self.name).map_err(|error| Error::Input(format!("{name}: {error}")))?;
        if design.links > MAX_LINKS {
            let links = design.links;
            let cause = format!("that makes {links} links, and the most is {MAX_LINKS}");
            return Err(Error::Input(format!("{name}: {cause}")));
        }
        Ok(Generator { name, design, common })
    }
}

/// A family with values for all its parameters.
#[derive(Clone)]
pub(crate) struct Generator {
    /// Such as `d2d[pairs=20]`.
    pub(crate) name: String,
    design: Design,
    common: Common,
}

impl Generator {
    /// Each problem with its index. They are drawn a batch ahead of being asked for.
    pub(crate) fn problems(self) -> impl Iterator<Item = Result<(usize, PowerProblem)>> {
        let Range { start, end } = self.common.indices;
        let batch = (GAINS_IN_A_BATCH / self.design.links.pow(2)).max(1);
        (start..end).step_by(batch).flat_map(move |first| {
            let indices = (first..end.min(first + batch)).into_par_iter();
            indices.map(|index| Ok((index, self.problem(index)?))).collect::<Vec<_>>()
        })
    }

    /// Where the radios of each problem stand.
    pub(crate) fn positions(&self) -> Result<Vec<Positions>> {
        let positions = |index| {
            let none = || Error::Input(format!("{}: this family has no positions", self.name));
            self.setup(index)?.positions.ok_or_else(none)
        };
        self.common.indices.clone().into_par_iter().map(positions).collect()
    }

    fn problem(&self, index: usize) -> Result<PowerProblem> {
        self.common
            .pose(&self.setup(index)?)
            .map_err(|error| self.refusal(index, &error.to_string()))
    }

    fn setup(&self, index: usize) -> Result<Setup> {
        let mut random = Random::new(self.common.seed, index);
        (self.design.draw)(&mut random).map_err(|cause| self.refusal(index, cause))
    }

    fn refusal(&self, index: usize, cause: &str) -> Error {
        Error::Input(format!("{}, line {}: {cause}", self.name, index + 1))
    }
}
