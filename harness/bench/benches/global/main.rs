//! The benchmarks of `global`. `cargo bench -p easyo-bench --bench global -- WORDS` runs:
//!
//! | words | what |
//! |---|---|
//! | none | the race against the published method at 14 Rayleigh pairs, which fails under a ratio of 100 |
//! | `networks [COUNT]` | the bounds after ten seconds on the networks that papers use, with six problems of most by default |
//! | `proofs` | the cost of writing and checking proofs |
//! | `rayleigh K…` | the time to close Rayleigh channels of K pairs |

mod networks;
mod proofs;
mod published;
mod rayleigh;

use std::process::ExitCode;
use std::time::Duration;

const TIME_LIMIT: Duration = Duration::from_secs(10);

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    0.5 * (values[(values.len() - 1) / 2] + values[values.len() / 2])
}

fn main() -> easyo::Result<ExitCode> {
    let words: Vec<_> = std::env::args().skip(1).collect();
    let has = |word: &str| words.iter().any(|given| given == word);
    let mut numbers = words.iter().filter_map(|word| word.parse::<usize>().ok());
    let mut has_passed = true;
    // `cargo test --all-targets` runs this too, without the flag.
    if !has("--bench") {
        return Ok(ExitCode::SUCCESS);
    } else if has("networks") {
        networks::print(numbers.next().unwrap_or(6).max(1))?;
    } else if has("proofs") {
        proofs::print()?;
    } else if has("rayleigh") {
        numbers.for_each(rayleigh::alone);
    } else {
        has_passed = rayleigh::against_the_published_method();
    }
    Ok(if has_passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
