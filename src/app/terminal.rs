//! What the window repeats on stderr.

use std::io::Write;

use crate::level::Problems;

pub(super) fn tell_terminal(problems: &Problems) {
    for problem in problems.iter() {
        writeln!(std::io::stderr(), "{problem}").ok();
    }
}
