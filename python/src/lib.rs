//! The native half of the Python package. Each call of the package arrives as its name and its keywords, and becomes one
//! call of the library.

mod arrow;
// The wheel installs the `bustree` command, so it is compiled from the same source as the binary.
#[path = "../../src/cli/mod.rs"]
mod cli;
mod dataset;
mod errors;
mod keeping;
mod keywords;
mod motif;
mod queries;
mod table;
mod worker;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::dataset::Handle;
    #[pymodule_export]
    use crate::keeping::{index, maintain};
    #[pymodule_export]
    use crate::motif::Motif;
    #[pymodule_export]
    use crate::queries::query_without_dataset;
    #[pymodule_export]
    use crate::table::{Cursor, Rows};

    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| crate::cli::run(arguments))
    }

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
