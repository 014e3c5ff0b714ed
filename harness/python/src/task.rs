//! Running the library's work on other threads, while the calling thread listens for Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use easyo::{Backend, Error, Options, Progress, Registry};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::backend::{self, Raised, Solver};
use crate::error::{of_panic, to_python};

/// How often the calling thread looks for signals and shows progress.
const POLL: Duration = Duration::from_millis(50);

/// One call of the library: its options, its progress, and what its Python backends raised.
#[pyclass(frozen, module = "easyo._native")]
pub(crate) struct Task {
    pub(crate) options: Options,
    /// With 0 there is one for each core.
    threads: usize,
    /// An `easyo._watch.Watcher`.
    watcher: Py<PyAny>,
    pub(crate) raised: Arc<Raised>,
}

#[pymethods]
impl Task {
    #[new]
    fn new(
        tolerance: Option<&str>,
        effort: Option<u64>,
        time_limit: Option<f64>,
        threads: usize,
        watcher: Py<PyAny>,
    ) -> PyResult<Self> {
        let mut options = Options::default();
        if let Some(text) = tolerance {
            let refuse =
                |rule| PyValueError::new_err(format!("tolerance: is `{text}`, but {rule}"));
            options.set_tolerance(text.parse().map_err(refuse)?);
        }
        options.effort = effort;
        options.time_limit =
            time_limit.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        Ok(Self { options, threads, watcher, raised: Arc::default() })
    }

    /// The first exception that failed a solve.
    #[getter]
    fn exception(&self, py: Python<'_>) -> Option<PyErr> {
        self.raised.first.get().map(|error| error.clone_ref(py))
    }
}

impl Task {
    /// The built-in backends, whose long searches show this task's progress and stop with it.
    pub(crate) fn registry(&self) -> Registry {
        Registry::watched_by(self.progress())
    }

    pub(crate) fn progress(&self) -> &Progress {
        &self.options.progress
    }

    /// The one backend that `solver` means.
    pub(crate) fn backend(&self, solver: Solver) -> PyResult<Backend> {
        match solver {
            Solver::Named(name) => self.registry().find(&name).map_err(to_python),
            Solver::Python(declared) => backend::new(declared, self.progress(), &self.raised),
        }
    }

    /// The backends that `solvers` mean, or all the built-in ones if there are none.
    pub(crate) fn backends(&self, solvers: Vec<Solver>) -> PyResult<Vec<Backend>> {
        if solvers.is_empty() {
            return Ok(self.registry().backends().to_vec());
        }
        let mut all: Vec<Backend> = Vec::new();
        for solver in solvers {
            let chosen = match solver {
                Solver::Named(list) => self.registry().select(&[list]).map_err(to_python)?,
                python => vec![self.backend(python)?],
            };
            for backend in chosen {
                let name = backend.name();
                if all.iter().any(|earlier| earlier.name() == name) {
                    let cause = format!("solver: two are named `{name}`; give one another name");
                    return Err(to_python(Error::Input(cause)));
                }
                all.push(backend);
            }
        }
        Ok(all)
    }

    /// Does `work` without the GIL, and waits for it.
    ///
    /// An exception on the calling thread, such as Ctrl-C's, cancels the work and is raised once
    /// the work has stopped. A second one is raised at once, and leaves the work to stop by itself.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Options) -> easyo::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        // The threads belong to this call, since a shared pool would hang in a forked process.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).stack_size(STACK);
        let pool = pool.build().map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
        let (sender, receiver) = mpsc::channel();
        let (options, worker) = (self.options.clone(), Arc::new(OnceLock::new()));
        let worker_id = Arc::clone(&worker);
        pool.spawn(move || {
            let work = || catch_unwind(AssertUnwindSafe(|| work(&options)));
            // Staying known to Python keeps a backend's thread-local data between its calls.
            let result = Python::attach(|py| {
                worker_id.get_or_init(|| thread_id(py).ok());
                py.detach(work)
            });
            let _caller_may_have_left = sender.send(result.map_err(of_panic).and_then(|r| r));
        });

        // The lock only lets the receiver be lent to `detach`.
        let (receiver, mut interrupt) = (Mutex::new(receiver), None);
        let wait = || receiver.lock().expect("nothing panics here").recv_timeout(POLL);
        let result = loop {
            match py.detach(wait) {
                Ok(result) => break result,
                Err(RecvTimeoutError::Disconnected) => break Err(Error::Cancelled),
                Err(RecvTimeoutError::Timeout) => {}
            }
            let Err(error) = py.check_signals().and_then(|()| self.show_progress(py)) else {
                continue;
            };
            if interrupt.is_some() {
                return Err(error);
            }
            interrupt = Some(error);
            self.progress().cancel();
            if self.raised.is_in_call() {
                self.watcher.call_method1(py, "interrupt", (worker.get().copied().flatten(),))?;
            }
        };
        match interrupt.or_else(|| self.raised.fatal.get().map(|error| error.clone_ref(py))) {
            Some(error) => Err(error),
            None => result.map_err(|error| {
                let error = to_python(error);
                error.set_cause(py, self.exception(py));
                error
            }),
        }
    }

    fn show_progress(&self, py: Python<'_>) -> PyResult<()> {
        let (progress, (done, total)) = (self.progress(), self.progress().steps());
        let state = (progress.stage(), done, total, progress.detail());
        self.watcher.call_method1(py, "show", state).map(drop)
    }
}

/// As large as a main thread's, for which Python's recursion limit and its libraries are made.
const STACK: usize = 8 << 20;

fn thread_id(py: Python<'_>) -> PyResult<u64> {
    py.import("threading")?.call_method0("get_ident")?.extract()
}
