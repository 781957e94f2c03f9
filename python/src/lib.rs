//! What the Python package needs of Rust. The package in `throng/` gives it its names, its checks and its tables.

mod errors;
mod level;
mod neighbours;
mod positions;
mod results;
mod simulation;
mod steering;
mod study;
mod watch;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::level::{Level, built_in_levels, element_kinds};
    #[pymodule_export]
    use crate::neighbours::pairs_within;
    #[pymodule_export]
    use crate::simulation::Simulation;
    #[pymodule_export]
    use crate::study::study;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
