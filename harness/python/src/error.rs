//! The library's errors as Python's exceptions.

use std::any::Any;
use std::io;

use easyo::Error;
use pyo3::PyErr;
use pyo3::exceptions::{PyRuntimeError, PyValueError};

/// `ValueError` for bad input, `OSError` for a file that cannot be written, or `RuntimeError`.
pub(crate) fn to_python(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let message = error.to_string();
    match error {
        Error::Input(_) | Error::NotApplicable(_) => {
            PyValueError::new_err(message.replacen("--solver:", "solver:", 1))
        }
        Error::Write { source, .. } => io::Error::new(source.kind(), message).into(),
        _ => PyRuntimeError::new_err(message),
    }
}

/// The error for a panic with this `payload`.
pub(crate) fn of_panic(payload: Box<dyn Any + Send>) -> Error {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let message = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
    Error::Failed(format!("easyo has a bug, so please report this: {message}"))
}
