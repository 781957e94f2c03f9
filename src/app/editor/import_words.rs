//! An import words its notes for the command line. In the window, they name its controls in place of the flags.

pub const SET_OCCUPANCY: &str = "Set the occupancy";
pub const UNIT: &str = "Unit of the drawing";
pub const SCALE: &str = "Drawn to a scale";
pub const LAYERS: &str = "What each layer is";

pub fn for_the_window(note: &str) -> String {
    let quoted = |control| format!("“{control}”");
    // Phrases come before the flags in them.
    let controls = [
        ("list the layers with --layers, and name others with --walls", format!("pick the walls under “{LAYERS}”")),
        ("--occupancy", quoted(SET_OCCUPANCY)),
        ("--unit", quoted(UNIT)),
        ("--scale", quoted(SCALE)),
        ("a --common-point", "a “Point”".to_owned()),
        ("with --elevations", "in the list of storeys".to_owned()),
    ];
    let roles = ["Walls", "Doors", "Windows", "Stairs", "Exits", "Walkable", "Obstacles", "Crowds"];
    let note = controls.iter().fold(note.to_owned(), |note, (flag, control)| note.replace(flag, control));
    roles.into_iter().fold(note, |note, role| note.replace(&format!("--{}", role.to_lowercase()), &quoted(role)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_note_names_the_control_and_not_the_flag() {
        for (note, shown) in [
            ("--occupancy sets another number.", "“Set the occupancy” sets another number."),
            ("give its real unit: --unit mm (34 m)", "give its real unit: “Unit of the drawing” mm (34 m)"),
            ("add what stops people to --walls or --windows", "add what stops people to “Walls” or “Windows”"),
            ("give their real heights with --elevations", "give their real heights in the list of storeys"),
        ] {
            assert_eq!(for_the_window(note), shown);
        }
    }
}
