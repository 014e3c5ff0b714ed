//! Checks proofs in the format `easyo-proof/1`, which `docs/proofs.md` describes.
//!
//! A proof holds only hints: multipliers, places to split, and which rule to apply next. The checker
//! works out the bound from those and from the problem's own numbers. A wrong hint can make the
//! bound poor or the proof invalid, but never make the bound false. It never searches, and depends
//! on no other crate.
//!
//! ```
//! use easyo_proof::{Link, Node, Problem, Proof};
//!
//! let mut problem = Problem::default();
//! problem.nodes.push(Node::new(1.0, 0.0));
//! problem.links.push(Link::new(0, 1.0, 99.0, 1.0));
//!
//! // A proof without steps gives the rate at full power.
//! let bound = Proof::open(&b"easyo-proof/1\n."[..])?.check(&problem)?;
//! assert!((0.0..1e-10).contains(&(bound - 100f64.ln())));
//! # Ok::<(), easyo_proof::Error>(())
//! ```

mod convex;
mod energy_efficiency;
mod least_rates;
mod max_min;
mod problem;
mod proportional_fair;
mod reader;
mod sum_rate;

use std::io::BufRead;

pub use problem::{Link, Node, Objective, Problem};
pub use reader::Error;
use reader::{Reader, Result};

/// The first line of a proof file.
pub const HEADER: &[u8] = b"easyo-proof/1\n";
/// The step that ends one problem's proof.
pub const END: u8 = b'.';

/// A file of proofs, one for each of a list of problems. It is read once, from start to end.
#[derive(Debug)]
pub struct Proof<R>(Reader<R>);

impl<R: BufRead> Proof<R> {
    /// Reads the first line.
    pub fn open(source: R) -> Result<Self> {
        let mut reader = Reader::new(source);
        if reader.bytes::<{ HEADER.len() }>().is_ok_and(|header| header == HEADER) {
            return Ok(Self(reader));
        }
        reader.fail("the file does not start with the line easyo-proof/1")
    }

    /// Checks the next proof, and returns a number that no feasible answer's objective exceeds.
    /// That is −∞ if no answer is feasible.
    pub fn check(&mut self, problem: &Problem) -> Result<f64> {
        let reader = &mut self.0;
        reader.begin_proof();
        if let Err(cause) = problem.validate() {
            return reader.fail(cause);
        }
        reader.next_step()?;
        let bound = match problem.objective {
            Objective::HighSinrSumRate => convex::check(problem, reader)?,
            _ if least_rates::check(problem, reader)? => f64::NEG_INFINITY,
            Objective::SumRate => sum_rate::check(problem, reader)?,
            Objective::MaxMin => max_min::check(problem, reader)?,
            Objective::ProportionalFair => proportional_fair::check(problem, reader)?,
            Objective::EnergyEfficiency { circuit_power } => {
                energy_efficiency::check(problem, circuit_power, reader)?
            }
        };
        reader.require(reader.step() == END, "no such step applies to this problem here")?;
        reader.require(!bound.is_nan(), "the bound is not a number")?;
        Ok(bound)
    }

    /// Fails if the file holds more proofs.
    pub fn finish(mut self) -> Result<()> {
        self.0.begin_proof();
        let is_at_end = self.0.is_at_end()?;
        self.0.require(is_at_end, "the file goes on after the last problem's proof")
    }
}
