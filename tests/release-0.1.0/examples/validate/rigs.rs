//! Laboratory experiments rebuilt as levels, with what their participants did. docs/validation.md credits them.

/// x0, y0, x1, y1, in metres.
pub type Rect = [f64; 4];

pub struct Rig {
    pub name: String,
    /// A level file. People cross y = 0, where flow is counted.
    pub level: String,
    /// Where density and speed are taken.
    pub window: Option<Rect>,
    /// People a second.
    pub real_flow: Option<f64>,
    /// In the window, in m/s.
    pub real_speed: Option<f64>,
    pub is_two_way: bool,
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
    let mut level = format!("name = \"{name}\"\n\n[simulation]\ntime_limit = 300\n\n");
    level += &format!("[[floor]]\nwalkable = \"GEOMETRYCOLLECTION ({})\"\n", floor.join(", "));
    for (index, shape) in exits.iter().enumerate() {
        level += &format!("\n[[exit]]\nid = \"out-{index}\"\nshape = \"{shape}\"\n");
    }
    for (shape, count, exit) in crowds {
        // The free speed of the Hermes participants, assumed for the other experiments too.
        level += &format!("\n[[crowd]]\nshape = \"{shape}\"\ncount = {count}\nexit = \"out-{exit}\"\n");
        level += "speed = { normal = [1.55, 0.18] }\n";
    }
    Rig { name, level, window: None, real_flow: None, real_speed: None, is_two_way: false }
}

fn gate() -> Rig {
    let funnel = polygon(&[(-0.4, 0.0), (-0.25, -0.15), (-0.25, -1.1), (0.25, -1.1), (0.25, -0.15), (0.4, 0.0)]);
    let floor = [centred(5.6, 0.0, 6.7), funnel, centred(5.6, -4.0, -1.1)];
    rig("gate-0.5".to_owned(), &floor, &[centred(5.6, -4.0, -3.5)], &[(centred(5.6, 0.0, 6.0), 75, 0)])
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

fn one_way(gate: f64, width: f64, door: f64, count: u32) -> Rig {
    let (before, end) = approach(gate, count, 1.0);
    let floor = [before, [centred(width, -4.0, 4.0), centred(door, -4.1, -4.0), centred(10.0, -8.0, -4.1)]].concat();
    let name = format!("one-way-{gate:?}-{width:?}-{door:?}");
    let window = Some([-width / 2.0, -2.0, width / 2.0, 0.0]);
    Rig { window, ..rig(name, &floor, &[centred(10.0, -8.0, -7.5)], &[(centred(5.0, 8.6, end), count, 0)]) }
}

/// On each side, half are told to leave to the left and half to the right.
fn two_way(gate: f64, width: f64, count: u32) -> Rig {
    let (mut floor, mut exits, mut crowds) = (vec![centred(width, -4.0, 4.0)], Vec::new(), Vec::new());
    for side in [1.0, -1.0] {
        let (before, end) = approach(gate, count / 2, side);
        floor.extend(before);
        for hand in [-1.0, 1.0] {
            crowds.push((rect([hand * 0.2, side * 8.6, hand * 2.5, end]), count / 4, exits.len()));
            exits.push(rect([hand * 4.5, -side * 4.0, hand * 5.0, -side * 8.0]));
        }
    }
    let window = Some([-width / 2.0, -1.0, width / 2.0, 1.0]);
    Rig { window, is_two_way: true, ..rig(format!("two-way-{gate:?}-{width:?}"), &floor, &exits, &crowds) }
}

/// The runs whose flow, and in corridors speed, was measured.
pub fn experiments() -> Vec<Rig> {
    let flow = |rig: Rig, flow| Rig { real_flow: Some(flow), ..rig };
    let both = |rig: Rig, flow, speed| Rig { real_flow: Some(flow), real_speed: Some(speed), ..rig };
    vec![
        flow(gate(), 1.16),
        flow(passage(0.9), 1.56),
        flow(passage(1.2), 2.25),
        flow(passage(1.8), 3.46),
        flow(passage(2.2), 4.03),
        flow(opening(3.0), 7.17),
        flow(opening(4.4), 10.87),
        both(one_way(0.7, 1.8, 1.8, 111), 1.60, 1.33),
        both(one_way(1.0, 1.8, 1.8, 121), 2.44, 1.19),
        both(one_way(1.8, 1.8, 1.8, 220), 2.92, 0.98),
        both(one_way(1.8, 1.8, 1.2, 170), 2.48, 0.64),
        both(one_way(1.8, 1.8, 0.95, 159), 1.90, 0.43),
        both(two_way(0.75, 3.6, 127), 3.09, 1.29),
        both(two_way(1.2, 3.6, 221), 4.72, 0.90),
        both(two_way(1.6, 3.6, 306), 4.51, 0.59),
    ]
}

/// Wider corridors with no run of their own to match: their speed is fitted to [`speed_at_density`].
pub fn fitted_corridors() -> Vec<Rig> {
    vec![one_way(1.45, 2.4, 2.4, 170), one_way(2.4, 2.4, 1.6, 270)]
}

/// Corridors that are never fitted to, whose speed is held to [`speed_at_density`].
pub fn other_corridors() -> Vec<Rig> {
    vec![
        one_way(0.8, 2.4, 2.4, 120),
        one_way(2.4, 2.4, 2.4, 250),
        one_way(2.4, 2.4, 1.3, 250),
        one_way(1.2, 3.0, 3.0, 150),
        one_way(2.4, 3.0, 3.0, 260),
        one_way(3.0, 3.0, 2.0, 330),
        one_way(3.0, 3.0, 1.6, 340),
        two_way(0.5, 3.0, 120),
        two_way(0.85, 3.0, 180),
        two_way(1.0, 3.0, 240),
    ]
}

pub const DENSITIES: [f64; 6] = [0.5, 1.0, 1.5, 2.0, 2.5, 3.0];
/// Speeds at [`DENSITIES`] over all Hermes corridor runs: one-way, and two-way.
pub const SPEEDS: [[f64; 6]; 2] = [[1.43, 1.27, 1.07, 0.73, 0.51, 0.37], [1.42, 1.19, 0.92, 0.71, 0.55, 0.47]];

/// Beyond the densities that were measured, it falls as Weidmann's curve does, to nothing at 5.4 people a square metre.
pub fn speed_at_density(density: f64, is_two_way: bool) -> f64 {
    let speeds = SPEEDS[usize::from(is_two_way)];
    let weidmann = |density: f64| 1.0 - (-1.913 * (1.0 / density - 1.0 / 5.4)).exp();
    if density > DENSITIES[5] {
        return speeds[5] * weidmann(density.min(5.0)) / weidmann(DENSITIES[5]);
    }
    let below = DENSITIES.partition_point(|known| *known < density).max(1) - 1;
    let share = (density - DENSITIES[below]) / (DENSITIES[below + 1] - DENSITIES[below]);
    speeds[below] + share * (speeds[below + 1] - speeds[below])
}
