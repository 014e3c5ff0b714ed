//! Where a search writes its proof.

use std::fmt;
use std::sync::Arc;

type Writer = dyn Fn(&[u8]) + Send + Sync;

/// Receives the steps of one problem's proof, in the format `easyo-proof/1`, as they are made.
/// Each call gets whole steps. The owner adds the file's first line and the step that ends the proof.
#[derive(Clone)]
#[doc(hidden)]
pub struct ProofSink(Arc<Writer>);

impl ProofSink {
    /// A sink that calls `write`, which must keep any error of its own for later.
    pub fn new(write: impl Fn(&[u8]) + Send + Sync + 'static) -> Self {
        Self(Arc::new(write))
    }

    /// Passes on some steps.
    pub fn write(&self, steps: &[u8]) {
        if !steps.is_empty() {
            (self.0)(steps);
        }
    }
}

impl fmt::Debug for ProofSink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("ProofSink")
    }
}

// A `GlobalSearch` has always been unwind safe, and a proof that a panic cuts short is refused.
impl std::panic::UnwindSafe for ProofSink {}
impl std::panic::RefUnwindSafe for ProofSink {}
