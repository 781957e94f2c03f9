//! What each layer is for: by JuPedSim's names, by the user's choice, or as a guess to offer.

use throng_engine::level::{ProblemKind, Problems, suggest};

use super::drawing::{Drawing, Layer};
use super::names::{DOORS, EXITS, IN_WALLS, REMARKS, STAIRS, WALLS, WINDOWS, Words};
use super::{Choices, Refusal, paths, wkt};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Walkable,
    Obstacles,
    Walls,
    Doors,
    Windows,
    /// Their treads.
    Stairs,
    Exits,
    Crowds,
    Waypoints,
    Journeys,
    /// Notes of head counts and the like.
    Parameters,
}

impl Role {
    /// As the command line's flag has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Walkable => "walkable",
            Self::Obstacles => "obstacles",
            Self::Walls => "walls",
            Self::Doors => "doors",
            Self::Windows => "windows",
            Self::Stairs => "stairs",
            Self::Exits => "exits",
            Self::Crowds => "crowds",
            Self::Waypoints => "waypoints",
            Self::Journeys => "journeys",
            Self::Parameters => "parameters",
        }
    }
}

const JUPEDSIM: [(&str, Role); 8] = [
    ("walkablearea", Role::Walkable),
    ("obstacles", Role::Obstacles),
    ("exits", Role::Exits),
    ("distributions", Role::Crowds),
    ("waypoints", Role::Waypoints),
    ("journeys", Role::Journeys),
    ("parameters", Role::Parameters),
    (wkt::LINES, Role::Walls),
];

/// What a block stands for, if it is a door or a window.
pub(super) fn symbol_named(block: &str) -> Option<Role> {
    let words = Words::of(block);
    let role = [(DOORS, Role::Doors), (WINDOWS, Role::Windows)].into_iter().find(|(patterns, _)| words.have(patterns));
    role.map(|(_, role)| role).filter(|_| !words.have(WALLS) && !words.have("room* *raum with mit"))
}

impl Layer {
    /// JuPedSim's names count in any letter case, with or without `jps-`, and with anything after them.
    pub(super) fn role_by_convention(&self) -> Option<Role> {
        let name = self.name.to_lowercase();
        let name = name.strip_prefix("jps").map_or(&*name, |rest| rest.trim_start_matches(['-', '_', ' ']));
        let is_named =
            |start: &str| name.strip_prefix(start).is_some_and(|rest| !rest.starts_with(char::is_alphabetic));
        JUPEDSIM.iter().find(|(start, _)| is_named(start)).map(|(_, role)| *role)
    }

    /// What its name suggests.
    pub(super) fn role_by_name(&self) -> Option<Role> {
        let words = Words::of(&self.name);
        let lists = [
            (EXITS, Role::Exits),
            (DOORS, Role::Doors),
            (WALLS, Role::Walls),
            (WINDOWS, Role::Windows),
            (IN_WALLS, Role::Walls),
            (STAIRS, Role::Stairs),
        ];
        let role = lists.into_iter().find(|(patterns, _)| words.have(patterns)).map(|(_, role)| role);
        role.filter(|_| self.shape_count() > 0 && !words.have(REMARKS))
    }
}

impl Drawing {
    /// The visible layers that have JuPedSim's names. They need no choosing.
    pub fn conventional_choices(&self) -> Choices {
        let role = |layer: &Layer| layer.role_by_convention().filter(|_| !layer.is_hidden);
        Choices { roles: self.layers.iter().map(role).collect(), ..Choices::default() }
    }

    /// Those, and for a drawing that has no floor among them, a guess at the others.
    pub fn suggested_choices(&self) -> Choices {
        let mut choices = self.conventional_choices();
        if choices.has_floor() {
            return choices;
        }
        for (role, layer) in choices.roles.iter_mut().zip(&self.layers).filter(|(_, layer)| !layer.is_hidden) {
            *role = role.or_else(|| layer.role_by_name());
        }
        let is_free = |index: &usize| choices.roles[*index].is_none() && self.layers[*index].shape_count() > 0;
        let is_named_wall =
            |layer: &Layer, role: &Option<Role>| *role == Some(Role::Walls) && Words::of(&layer.name).have(WALLS);
        if !self.layers.iter().zip(&choices.roles).any(|(layer, role)| is_named_wall(layer, role)) {
            // With no name to go by, the walls are most often the layer with the most line on it.
            let merit = |index: usize| {
                let layer = &self.layers[index];
                let lines = self.lines(layer, f64::INFINITY).flat_map(|stroke| stroke.paths);
                let is_no_remark = !Words::of(&layer.name).have(REMARKS);
                (!layer.is_hidden, is_no_remark, lines.map(|path| paths::length(&path)).sum::<f64>().to_bits())
            };
            if let Some(likeliest) = (0..self.layers.len()).filter(is_free).max_by_key(|index| merit(*index)) {
                choices.roles[likeliest] = Some(Role::Walls);
            }
        }
        choices
    }

    /// The layer of this name, in any letter case.
    pub fn layer_named(&self, name: &str) -> Result<usize, Problems> {
        let wanted = name.trim().to_lowercase();
        self.layers.iter().position(|layer| layer.name.to_lowercase() == wanted).ok_or_else(|| {
            let remedy = suggest(name, self.layers.iter().map(|layer| layer.name.as_str()));
            Refusal::new(format!("there is no layer `{}` with anything on it", name.trim()), remedy)
                .of_kind(ProblemKind::UnknownName)
                .about(&self.files[0])
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::import::drawing::Figure;

    #[test]
    fn names_suggest_roles_by_whole_words() {
        let cases = [
            ("A-WALL-FULL", Some(Role::Walls)),
            ("01_Außenwände", Some(Role::Walls)),
            ("Стены", Some(Role::Walls)),
            ("外墙", Some(Role::Walls)),
            ("A-GLAZ", Some(Role::Windows)),
            ("doorswindows", Some(Role::Doors)),
            ("A-FLOR-STRS", Some(Role::Stairs)),
            ("innerDoors", Some(Role::Doors)),
            ("Notausgang", Some(Role::Exits)),
            ("A-WALL-PATT", None),
            ("Outdoor furniture", None),
            ("Struktur", None),
            ("Colour", None),
        ];
        for (name, role) in cases {
            let layer = Layer { figures: vec![Figure { curve: 0, placement: 0 }], ..Layer::new(name.to_owned()) };
            assert_eq!(layer.role_by_name(), role, "{name}");
        }
    }
}
