//! The properties of each kind of thing, as a user sees them.

use super::kind::Kind;

pub struct Field {
    /// In the file, with dots between its keys.
    pub path: &'static str,
    pub label: &'static str,
    pub unit: &'static str,
    /// What holds when it is left out.
    pub usual: &'static str,
    pub help: &'static str,
    pub input: Input,
    /// Whether it is folded away at first.
    pub is_rare: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    Id,
    Text,
    Number,
    /// One for each position.
    Numbers,
    Quantity,
    Choice(&'static [&'static str]),
    /// The id of one thing of a kind.
    One(Kind),
    Several(Kind),
}

impl Field {
    /// The table that this is part of, if that is there only to hold it and its like.
    pub fn table(&self) -> Option<&'static str> {
        self.path
            .split_once('.')
            .map(|(table, _)| table)
            .filter(|table| ["groups", "repeat", "tunnels"].contains(table))
    }

    /// Whether that table comes and goes with it.
    pub fn heads_its_table(&self) -> bool {
        ["groups.size", "repeat.count", "tunnels.floor"].contains(&self.path)
    }

    const fn rare(self) -> Self {
        Self { is_rare: true, ..self }
    }
}

type Words = &'static str;

const fn field(input: Input, path: Words, label: Words, unit: Words, usual: Words, help: Words) -> Field {
    Field { path, label, unit, usual, help, input, is_rare: false }
}

const fn number(path: Words, label: Words, unit: Words, usual: Words, help: Words) -> Field {
    field(Input::Number, path, label, unit, usual, help)
}

const fn quantity(path: Words, label: Words, unit: Words, usual: Words, help: Words) -> Field {
    field(Input::Quantity, path, label, unit, usual, help)
}

const fn choice(path: Words, label: Words, usual: Words, choices: &'static [Words], help: Words) -> Field {
    field(Input::Choice(choices), path, label, "", usual, help)
}

const fn floor(path: Words, label: Words, usual: Words, help: Words) -> Field {
    field(Input::One(Kind::Floor), path, label, "", usual, help)
}

const ID: Field = field(Input::Id, "id", "Name", "", "", "What results and other things call it");
const ON: Field = floor("floor", "Floor", "", "The floor, the stair or the stand that it is on");
const MODELS: &[&str] = &["steering", "social-force", "morse", "fuzzy-ant"];
const STRUCTURES: &[&str] = &["linear", "mixed", "all"];

const LEVEL: &[Field] = &[
    field(Input::Text, "name", "Title", "", "the file's name", "Shown over the plan and in reports"),
    number("simulation.time_limit", "Time limit", "s", "3600", "When to give up"),
    choice("simulation.model", "Model", "fuzzy", MODELS, "What moves people"),
    number("simulation.seed", "Seed", "", "1", "The same level and seed give the same run").rare(),
    number("simulation.time_step", "Time step", "s", "the model's", "A model is calibrated at its own").rare(),
];

const FLOOR: &[Field] = &[
    ID,
    number("elevation", "Elevation", "m", "0", "Its height above the ground"),
    number("repeat.count", "Storeys alike", "", "1", "Repeats the floor and all that is on it, each above the last"),
    number("repeat.rise", "Storey height", "m", "", "From each copy to the next"),
    field(Input::One(Kind::Stand), "under", "Under stand", "", "none", "Takes a stand's outline as its ground").rare(),
];

const WALL: &[Field] = &[number("thickness", "Thickness", "m", "0.2", "Half lies on each side of its line")];

const GATE: &[Field] = &[
    ID,
    ON,
    number("opens_at", "Opens at", "s", "the start", "Shut until then, counted from the start of the run"),
    number("closes_at", "Shuts at", "s", "never", "Shut from then, counted from the start of the run"),
    number("max_flow", "Most people", "/s", "no limit", "A turnstile or a ticket check. The rest queue"),
];

const STAIR: &[Field] = &[
    ID,
    choice("kind", "Kind", "stair", &["ramp"], "A ramp may be level, and is quicker the gentler it is"),
    floor("lower.floor", "Foot on", "", "The floor at its lower end"),
    floor("upper.floor", "Head on", "", "The floor at its upper end"),
];

const STAND: &[Field] = &[
    ID,
    number("rows", "Rows", "", "", "Of seats, behind the front"),
    floor("front_floor", "Front opens on", "nothing", "Every aisle leads down to this floor"),
    floor("back_floor", "Back opens on", "nothing", "Every aisle leads up to this floor"),
    floor("tunnels.floor", "Tunnels to", "none", "Vomitories from a gangway, under the rows behind it"),
    number("tunnels.after_row", "Tunnels after row", "", "a third", "How many rows lie in front of the gangway"),
    number("tunnels.width", "Tunnel width", "m", "2.4", "Between its walls"),
    number("radius", "Bend radius", "m", "straight", "Bends a front of two points, or rounds its corners"),
    number("elevation", "Elevation", "m", "its floor's", "Of the first row"),
    number("rake", "Rake", "°", "25", "How steeply the rows rise").rare(),
    number("row_depth", "Row depth", "m", "0.8", "The seats take 0.3 m of it").rare(),
    number("seats", "Seats in a row", "", "28", "The most between two aisles").rare(),
    number("seat_width", "Seat width", "m", "0.5", "From one seat to the next").rare(),
    number("aisle_width", "Aisle width", "m", "1.2", "Of the steps between blocks").rare(),
    number("tunnels.gangway_width", "Gangway width", "m", "1.8", "Along the mouths of the tunnels").rare(),
    number("tunnels.every", "Blocks a tunnel", "", "1", "One tunnel to this many blocks").rare(),
];

const CROWD: &[Field] = &[
    ID,
    number("count", "People", "", "", "Spread at random over its shape"),
    ON,
    quantity("premovement", "Start after", "s", "0", "How long each stands before they move"),
    quantity("speed", "Speed", "m/s", "1.34 ± 0.26", "On the level, with nobody in the way"),
    field(Input::Several(Kind::Exit), "exit", "Exits", "", "any", "They pick among these by expected time"),
    field(Input::Several(Kind::Waypoint), "via", "Visit first", "", "nothing", "In the order that you tick them"),
    field(Input::Several(Kind::Stand), "stand", "Seated in", "", "no stand", "They start in its seats"),
    quantity("groups.size", "Group size", "", "alone", "How many walk together"),
    choice("groups.structure", "Group order", "follow-leader", STRUCTURES, "Who follows whom").rare(),
    number("groups.intra", "Pull within groups", "", "1", "From 0 to 1").rare(),
    number("groups.inter", "Pull between groups", "", "0", "From 0 to 1").rare(),
    number("rate", "Arrive at", "/s", "all at once", "People a second who enter there").rare(),
    choice("goal", "Goal", "exit", &["wander"], "Wanderers walk to random places, and never leave").rare(),
    choice("profile", "Population", "none", &["rimea", "imo"], "That standard's ages and speeds").rare(),
    quantity("age", "Age", "years", "none", "Sets the speed by Weidmann's curve").rare(),
    quantity("stair_speed.up", "Speed up stairs", "m/s", "0.5 of speed", "Along the slope").rare(),
    quantity("stair_speed.down", "Speed down stairs", "m/s", "0.63 of speed", "Along the slope").rare(),
    quantity("ramp_speed", "Speed on ramps", "m/s", "by their grade", "Along the slope, up and down alike").rare(),
    field(Input::Numbers, "speeds", "Speed of each", "m/s", "as Speed", "One for each position: 1.25; 0.5").rare(),
    field(Input::Several(Kind::Exit), "familiar", "Familiar exits", "", "none", "These seem nearer to them").rare(),
    number("familiarity", "Familiarity", "", "0.5", "The share by which a familiar exit seems nearer").rare(),
    number("herding", "Herding", "", "0", "The share by which the exit that others take seems nearer").rare(),
    number("indecision", "Indecision", "", "0", "Each exit seems further by up to this share, at random").rare(),
    quantity("stress", "Stress", "", "0", "From 0 to 1. Multiplies every speed by 1 + stress").rare(),
    quantity("mobility", "Mobility", "", "1", "From 0 to 1. Multiplies every speed").rare(),
    quantity("radius", "Body radius", "m", "0.2", "Half the shoulders' width").rare(),
];

const PROP: &[Field] = &[
    ID,
    ON,
    number("mass", "Mass", "kg", "15", "A crowd barrier is 15 kg, and a concrete block 2000 kg"),
    number("friction", "Friction", "", "0.5", "Coulomb's coefficient on the floor"),
    number("height", "Height", "m", "1.1", "Only drawn: nobody climbs over a prop"),
];

const WAYPOINT: &[Field] = &[
    ID,
    ON,
    quantity("wait", "Stay for", "s", "0", "How long each stays. A crowd comes here if its \"Visit first\" says so"),
    number("capacity", "Room for", "people", "by its area", "How many may be there at once. The rest queue"),
];

impl Kind {
    pub fn fields(self) -> &'static [Field] {
        match self {
            Self::Level => LEVEL,
            Self::Floor => FLOOR,
            Self::Ground | Self::Obstacle | Self::Picture => &[],
            Self::Stand => STAND,
            Self::Area | Self::Line => &[ID, ON],
            Self::Crowd => CROWD,
            Self::Waypoint => WAYPOINT,
            Self::Exit | Self::Door => GATE,
            Self::Stair => STAIR,
            Self::Wall => WALL,
            Self::Prop => PROP,
        }
    }
}
