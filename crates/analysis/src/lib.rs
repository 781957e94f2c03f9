//! What throng makes of its runs: statistics, studies, reports and the verification cases.
//!
//! Use it through the `throng` crate. What this documentation hides may change in any release.

#[doc(hidden)]
pub mod findings;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod stack;
#[doc(hidden)]
pub mod study;
#[doc(hidden)]
pub mod verify;
