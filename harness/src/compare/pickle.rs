//! A whole comparison as text, so that Python can pass it between processes.

use std::collections::BTreeMap;

use easyo_model::PowerProblem;
use easyo_model::format::ProblemSpec;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::comparison::{Comparison, FORMAT};
use crate::error::{Error, Result};

/// The results, and what `results.json` leaves out but a report still needs.
#[derive(Serialize, Deserialize)]
struct Pickle {
    /// Its `format` is the version of the whole.
    results: Comparison,
    missed_problems: BTreeMap<String, Vec<ProblemSpec>>,
    /// For each failure, its key in `missed_problems` and its flags.
    replays: Vec<(String, Vec<String>)>,
    inputs: Vec<String>,
}

#[doc(hidden)]
impl Comparison {
    pub fn to_pickle(&self) -> String {
        let missed = self.missed_problems.iter();
        let specs = |problems: &[PowerProblem]| problems.iter().map(ProblemSpec::from).collect();
        let replays = self.failures.iter().map(|one| (one.file.clone(), one.flags.clone()));
        let pickle = Pickle {
            results: self.clone(),
            missed_problems: missed.map(|(file, all)| (file.clone(), specs(all))).collect(),
            replays: replays.collect(),
            inputs: self.guard.inputs().map(|path| path.to_string_lossy().into_owned()).collect(),
        };
        json!(pickle).to_string()
    }

    pub fn from_pickle(text: &str) -> Result<Self> {
        let refuse = |cause: String| Error::Input(format!("cannot load the comparison: {cause}"));
        let Pickle { mut results, missed_problems, replays, inputs } =
            serde_json::from_str(text).map_err(|error| refuse(error.to_string()))?;
        if results.format != FORMAT {
            return Err(refuse(format!("its format is {}, and not {FORMAT}", results.format)));
        }
        for (file, specs) in missed_problems {
            let problems = specs.iter().map(ProblemSpec::build).collect::<Result<_, _>>();
            let problems = problems.map_err(|error| refuse(error.to_string()))?;
            results.missed_problems.insert(file, problems);
        }
        for (failure, replay) in results.failures.iter_mut().zip(replays) {
            (failure.file, failure.flags) = replay;
        }
        for input in inputs {
            results.guard.reads(input);
        }
        Ok(results)
    }
}
