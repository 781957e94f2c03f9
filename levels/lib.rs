//! throng's built-in levels, as text. They are a crate so that a package can carry them without links or copies.

/// A level that travels inside the program.
pub struct BuiltIn {
    /// As a command line names it.
    pub name: &'static str,
    /// Its file.
    pub text: &'static str,
}

macro_rules! built_in {
    ($folder:literal: $($name:literal $(= $file:literal)?),*) => {
        &[$(BuiltIn { name: $name, text: built_in!(@text $folder, $($file,)? $name) }),*]
    };
    (@text $folder:literal, $file:literal $(, $name:literal)?) => {
        include_str!(concat!($folder, $file, ".toml"))
    };
}

/// The first is the one that opens when no level is named.
pub const BUILT_IN: &[BuiltIn] = built_in!["":
    "school", "wander", "two-crowds", "groups", "supermarket", "barriers", "office-tower", "hospital-ward", "metro-station",
    "metro-evacuation", "nightclub", "stadium"
];

/// One for each case of `verify`. Some cases share a file.
pub static VERIFICATION: &[BuiltIn] = built_in!["verify/":
    "rimea-1", "rimea-2", "rimea-3", "rimea-4", "rimea-5", "rimea-6", "rimea-7", "rimea-8", "rimea-9",
    "rimea-10", "rimea-11", "rimea-12a", "rimea-12b", "rimea-12c", "rimea-12d" = "rimea-12b", "rimea-13",
    "rimea-14", "rimea-15", "rimea-16", "imo-1", "imo-2", "imo-3", "imo-4", "imo-5", "imo-6", "imo-7", "imo-8",
    "imo-9", "imo-10", "imo-11", "imo-12" = "rimea-4", "iso-7", "iso-9", "iso-12", "iso-13", "iso-14", "iso-15",
    "iso-16", "iso-18", "iso-19", "iso-20", "iso-21"
];

impl BuiltIn {
    /// The examples, and then the cases of `verify`.
    pub fn all() -> impl Iterator<Item = &'static Self> + Clone {
        BUILT_IN.iter().chain(VERIFICATION)
    }

    /// By its name, in any letter case.
    pub fn find(name: &str) -> Option<&'static Self> {
        Self::all().find(|level| level.name.eq_ignore_ascii_case(name.trim()))
    }

    /// The comment on the level's first line.
    pub fn description(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches("# ")
    }

    /// The rest of the comment at its top.
    pub fn about(&self) -> String {
        let lines = self.text.lines().skip(1).map_while(|line| line.strip_prefix("# "));
        lines.collect::<Vec<_>>().join(" ").replace('`', "")
    }
}
