//! Laboratory experiments rebuilt as levels, with what their participants did. docs/validation.md credits them.

/// x0, y0, x1, y1, in metres.
pub type Rect = [f64; 4];

pub struct Rig {
    pub name: String,
    /// A level file.
    pub level: String,
    /// People cross the line at this y, where flow is counted.
    pub line: f64,
    pub figures: Vec<Figure>,
}

/// What was measured on the real people.
pub struct Figure {
    pub name: &'static str,
    pub measure: Measure,
    pub real: f64,
}

/// Densities and speeds are means over the time in which those between two shares of the crowd cross the line.
#[derive(Clone, Copy)]
pub enum Measure {
    /// People a second between the 10th and the 90th percentile of crossings.
    Flow,
    Speed(Rect, [f64; 2]),
    Density(Rect, [f64; 2]),
    /// The mean density in a square of 1 m² and in its mirror image about x = 0.
    ByTheWall([f64; 2]),
    /// The fullest disc of 4 m² round anybody, once a second; the 90th percentile of that.
    PeakDensity,
}

const MIDDLE_HALF: [f64; 2] = [0.25, 0.75];
pub const STEADY: [f64; 2] = [0.1, 0.9];

impl Rig {
    fn with(mut self, name: &'static str, measure: Measure, real: f64) -> Self {
        self.figures.push(Figure { name, measure, real });
        self
    }

    fn with_flow(self, real: f64) -> Self {
        self.with("flow", Measure::Flow, real)
    }
}

/// People a square metre in the waiting areas.
const START_DENSITY: f64 = 3.0;

fn polygon(points: &[(f64, f64)]) -> String {
    let corners: Vec<String> = points.iter().chain(&points[..1]).map(|(x, y)| format!("{x} {y}")).collect();
    format!("POLYGON (({}))", corners.join(", "))
}

fn rect([x0, y0, x1, y1]: Rect) -> String {
    polygon(&[(x0, y0), (x1, y0), (x1, y1), (x0, y1)])
}

/// A rectangle that is `width` wide about x = 0.
fn centred(width: f64, y0: f64, y1: f64) -> String {
    rect([-width / 2.0, y0, width / 2.0, y1])
}

/// Each crowd is its shape, its head count and the index of its exit.
fn rig(name: String, floor: &[String], exits: &[String], crowds: &[(String, u32, usize)]) -> Rig {
    let mut level = format!("name = \"{name}\"\n\n[simulation]\ntime_limit = 300\nurgency = \"brisk\"\n\n");
    level += &format!("[[floor]]\nwalkable = \"GEOMETRYCOLLECTION ({})\"\n", floor.join(", "));
    for (index, shape) in exits.iter().enumerate() {
        level += &format!("\n[[exit]]\nid = \"out-{index}\"\nshape = \"{shape}\"\n");
    }
    for (shape, count, exit) in crowds {
        // The free speed of the Hermes participants, assumed for the other experiments too.
        level += &format!("\n[[crowd]]\nshape = \"{shape}\"\ncount = {count}\nexit = \"out-{exit}\"\n");
        level += "speed = { normal = [1.55, 0.18] }\n";
    }
    Rig { name, level, line: 0.0, figures: Vec::new() }
}

/// A gate 0.5 m wide at the end of a pen.
fn gate(name: &str, pen: f64, length: f64, count: u32) -> Rig {
    let funnel = polygon(&[(-0.4, 0.0), (-0.25, -0.15), (-0.25, -1.1), (0.25, -1.1), (0.25, -0.15), (0.4, 0.0)]);
    let floor = [centred(pen, 0.0, length), funnel, centred(5.6, -4.0, -1.1)];
    Rig {
        line: -0.6,
        ..rig(name.to_owned(), &floor, &[centred(5.6, -4.0, -3.5)], &[(centred(pen, 0.0, length), count, 0)])
    }
}

fn eager(rig: Rig) -> Rig {
    Rig { level: rig.level.replace("\"brisk\"", "\"eager\""), ..rig }
}

fn across_pen(width: f64) -> Measure {
    Measure::Density([0.05 - width / 2.0, 0.5, width / 2.0 - 0.05, 2.5], STEADY)
}

fn lane(width: f64, count: u32, flow: f64, density: f64) -> Rig {
    let rig = gate(&format!("pen-{width}"), width, f64::from(count) / 2.5 / width, count);
    rig.with_flow(flow).with("density", across_pen(width), density)
}

fn passage(width: f64) -> Rig {
    let depth = 175.0 / START_DENSITY / 7.0;
    let floor = [centred(7.0, -4.0 - depth, 0.0), centred(width, 0.0, 4.0), centred(7.0, 4.0, 8.0)];
    rig(format!("passage-{width:.1}"), &floor, &[centred(7.0, 7.5, 8.0)], &[(centred(7.0, -3.0 - depth, -3.0), 175, 0)])
}

fn opening(width: f64) -> Rig {
    let floor = [centred(20.0, 0.5, 11.5), centred(width, -0.5, 0.5), centred(20.0, -8.0, -0.5)];
    let angles = (0..=32).map(|step| (f64::from(step) * std::f64::consts::PI / 32.0).sin_cos());
    let millimetres = |metres: f64| (metres * 1000.0).round() / 1000.0;
    let half_circle: Vec<_> = angles.map(|(y, x)| (millimetres(8.618 * x), millimetres(0.5 + 8.618 * y))).collect();
    rig(format!("opening-{width:.1}"), &floor, &[centred(20.0, -8.0, -7.5)], &[(polygon(&half_circle), 350, 0)])
}

/// A corridor's forecourt, gate and waiting area on one `side`, 1 or -1; and where the waiting area ends.
fn approach(gate: f64, count: u32, side: f64) -> ([String; 3], f64) {
    let end = side * (8.6 + f64::from(count) / START_DENSITY / 5.0);
    ([centred(10.0, side * 4.0, side * 8.0), centred(gate, side * 8.0, side * 8.6), centred(5.0, side * 8.6, end)], end)
}

fn one_way(gate: f64, width: f64, door: f64, count: u32, [flow, speed]: [f64; 2]) -> Rig {
    let (before, end) = approach(gate, count, 1.0);
    let floor = [before, [centred(width, -4.0, 4.0), centred(door, -4.1, -4.0), centred(10.0, -8.0, -4.1)]].concat();
    let name = format!("one-way-{gate:?}-{width:?}-{door:?}");
    let rig = rig(name, &floor, &[centred(10.0, -8.0, -7.5)], &[(centred(5.0, 8.6, end), count, 0)]);
    rig.with_flow(flow).with("speed", Measure::Speed([-width / 2.0, -2.0, width / 2.0, 0.0], MIDDLE_HALF), speed)
}

/// On each side, half are told to leave to the left and half to the right.
fn two_way(gate: f64, width: f64, count: u32, [flow, speed]: [f64; 2]) -> Rig {
    let (mut floor, mut exits, mut crowds) = (vec![centred(width, -4.0, 4.0)], Vec::new(), Vec::new());
    for side in [1.0, -1.0] {
        let (before, end) = approach(gate, count / 2, side);
        floor.extend(before);
        for hand in [-1.0, 1.0] {
            crowds.push((rect([hand * 0.2, side * 8.6, hand * 2.5, end]), count / 4, exits.len()));
            exits.push(rect([hand * 4.5, -side * 4.0, hand * 5.0, -side * 8.0]));
        }
    }
    let rig = rig(format!("two-way-{gate:?}-{width:?}"), &floor, &exits, &crowds);
    rig.with_flow(flow).with("speed", Measure::Speed([-width / 2.0, -1.0, width / 2.0, 1.0], MIDDLE_HALF), speed)
}

/// An arm 4 m long that turns north round the origin. The figures are flow, density and speed before, and speed after.
fn corner(gate: f64, width: f64, count: u32, [flow, density, before, after]: [f64; 4]) -> Rig {
    let strip = |near, far, across: f64| rect([near, (-width - across) / 2.0, far, (across - width) / 2.0]);
    let outside = |y0| rect([-width / 2.0 - 4.0, y0, 4.0 - width / 2.0, 8.0]);
    let waiting = strip(8.6, 8.6 + f64::from(count) / START_DENSITY / 5.0, 5.0);
    let floor = [
        rect([-width, -width, 0.0, 4.0]),
        outside(4.0),
        strip(0.0, 4.0, width),
        strip(4.0, 8.0, 6.0),
        strip(8.0, 8.6, gate),
        waiting.clone(),
    ];
    let (arm, stem) = ([0.5, -width, 2.5, 0.0], [-width, 1.0, 0.0, 3.0]);
    Rig { line: 2.0, ..rig(format!("corner-{gate:?}-{width:?}"), &floor, &[outside(7.5)], &[(waiting, count, 0)]) }
        .with_flow(flow)
        .with("density before", Measure::Density(arm, MIDDLE_HALF), density)
        .with("speed before", Measure::Speed(arm, MIDDLE_HALF), before)
        .with("speed after", Measure::Speed(stem, MIDDLE_HALF), after)
}

/// The runs to which the parameters are fitted.
pub fn experiments() -> Vec<Rig> {
    let in_front = [-1.4, 0.6, 1.4, 2.6];
    let queue = |rig: Rig, density, speed| {
        rig.with("density", Measure::Density(in_front, STEADY), density).with(
            "speed",
            Measure::Speed(in_front, STEADY),
            speed,
        )
    };
    vec![
        gate("gate-0.5", 5.6, 6.0, 75)
            .with_flow(1.16)
            .with("density at the gate", Measure::Density([-0.5, 0.5, 0.5, 1.5], STEADY), 7.26)
            .with("density by the wall", Measure::ByTheWall([0.75, 0.0]), 1.45)
            .with("density", across_pen(5.6), 2.35)
            .with("peak density", Measure::PeakDensity, 7.75),
        eager(gate("gate-0.5-eager", 5.6, 6.0, 75))
            .with_flow(1.21)
            .with("density at the gate", Measure::Density([-0.5, 0.5, 0.5, 1.5], STEADY), 6.96)
            .with("density by the wall", Measure::ByTheWall([0.75, 0.0]), 4.51)
            .with("density", across_pen(5.6), 2.10)
            .with("peak density", Measure::PeakDensity, 8.75),
        lane(1.2, 63, 1.00, 2.61),
        passage(0.9).with_flow(1.56),
        passage(1.2).with_flow(2.25),
        passage(1.8).with_flow(3.46),
        passage(2.2).with_flow(4.03),
        queue(opening(3.0).with_flow(7.17), 5.08, 0.36)
            .with("density by the wall", Measure::ByTheWall([1.5, 0.6]), 4.22)
            .with("peak density", Measure::PeakDensity, 6.53),
        queue(opening(4.4).with_flow(10.87), 4.02, 0.55),
        one_way(0.7, 1.8, 1.8, 111, [1.60, 1.33]),
        one_way(1.0, 1.8, 1.8, 121, [2.44, 1.19]),
        one_way(1.8, 1.8, 1.8, 220, [2.92, 0.98]),
        one_way(1.8, 1.8, 1.2, 170, [2.48, 0.64]),
        one_way(1.8, 1.8, 0.95, 159, [1.90, 0.43]),
        two_way(1.2, 3.6, 221, [4.72, 0.90]),
        two_way(1.6, 3.6, 306, [4.51, 0.59]),
        corner(3.0, 3.0, 222, [4.13, 2.07, 0.66, 0.87]),
    ]
}

/// Runs that the fit leaves out.
pub fn held_out() -> Vec<Rig> {
    vec![
        lane(3.4, 67, 1.05, 2.20),
        corner(1.5, 2.4, 107, [2.88, 1.51, 0.88, 1.07]),
        two_way(0.75, 3.6, 127, [3.09, 1.29]),
    ]
}
