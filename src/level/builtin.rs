//! The levels that travel inside the binary.

pub(crate) struct BuiltIn {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! built_in {
    ($($name:literal),*) => {
        &[$(BuiltIn { name: $name, text: include_str!(concat!("../../levels/", $name, ".toml")) }),*]
    };
}

/// The first is the one that opens when no level is named.
pub(crate) const BUILT_IN: &[BuiltIn] =
    built_in!["school", "wander", "two-crowds", "groups", "supermarket", "barriers", "office-tower", "stadium"];

impl BuiltIn {
    pub fn find(name: &str) -> Option<&'static Self> {
        BUILT_IN.iter().find(|level| level.name.eq_ignore_ascii_case(name.trim()))
    }

    /// The comment on the level's first line.
    pub fn description(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches("# ")
    }
}
