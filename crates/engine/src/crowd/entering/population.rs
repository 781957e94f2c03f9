//! Draws each person's size, speeds and delay.

use crate::crowd::components::Body;
use crate::level::content::{Crowd, Profile};
use crate::level::{Means, Occupant, Quantity, TOP_SPEED};
use crate::random::{Purpose, Random};
use crate::tick::Clock;

/// Speeds along a stair as shares of the level speed: at 30°, 0.58 m/s up and 0.73 m/s down in plan.
const STAIR_SHARES: [f64; 2] = [0.5, 0.63];

/// Level speed and, along the slope, the speeds up and down stairs, in m/s.
struct Speeds {
    level: f64,
    stairs: Option<[f64; 2]>,
}

/// For the crowd's person of this number, counted from 0.
pub(crate) fn draw_body(crowd: &Crowd, seed: u64, first_id: u32, number: u32, clock: Clock) -> Body {
    let id = first_id + number;
    // A stream for each trait, so that changing one distribution leaves the others' draws as they were.
    let stream = |which| Random::new(seed, Purpose::Traits, id, which);
    let draw = |quantity: Quantity, which| quantity.draw(&mut stream(which));
    let age = crowd.age.map(|age| draw(age, 0));
    let occupant = match crowd.profile {
        Some(Profile::Mixed(mix)) => mix.at(stream(10).unit()),
        _ => Occupant::Adult,
    };
    let usual = match (crowd.profile, age) {
        _ if occupant.is_wheeled() => Speeds { level: draw(occupant.speed(), 1), stairs: None },
        (Some(Profile::Rimea), _) => rimea(age, &mut stream(1)),
        (Some(Profile::Imo), _) => imo(age, &mut stream(1)),
        (_, Some(age)) => Speeds { level: speed_at_age(age, &mut stream(1)), stairs: None },
        (_, None) => Speeds { level: draw(occupant.speed(), 1), stairs: None },
    };
    // An edit may have shortened the list under those who are inside.
    let listed = crowd.speeds.get(number as usize).or(crowd.speeds.last()).copied();
    let level = listed.unwrap_or_else(|| crowd.speed.map_or(usual.level, |speed| draw(speed, 2)));
    let [up, down] = usual.stairs.unwrap_or(STAIR_SHARES.map(|share| share * level)).map(|speed| speed.min(level));
    let haste = draw(crowd.mobility, 3) * (1.0 + stress(crowd, seed, id));
    let hurried = |speed: f64| (speed * haste).min(TOP_SPEED) as f32;
    let body = Body {
        radius: if crowd.has_usual_radius { occupant.radius() } else { draw(crowd.radius, 5) } as f32,
        free_speed: hurried(level),
        speed_up: hurried(crowd.stair_speed.up.map_or(up, |speed| draw(speed, 6))),
        speed_down: hurried(crowd.stair_speed.down.map_or(down, |speed| draw(speed, 7))),
        speed_on_ramp: hurried(crowd.ramp_speed.map_or(0.0, |speed| draw(speed, 9).min(level))),
        follows_pitch: [crowd.stair_speed.up, crowd.stair_speed.down]
            .map(|own| own.is_none() && usual.stairs.is_none()),
        urgency: crowd.urgency,
        occupant,
        means: means_of(crowd, occupant, seed, id),
        stair_dread: crowd.stair_dread(),
        access: crowd.access,
        is_warned: false,
        starts_at: clock.tick + clock.tick_at(draw(crowd.premovement, 8)),
    };
    // Those who wait to be fetched never move but as they are moved.
    let help = crowd.help_for(occupant).filter(|help| !help.waits_in_refuge);
    help.map_or(body, |help| help.fitted(body, crowd.has_usual_radius))
}

pub(crate) fn means_of(crowd: &Crowd, occupant: Occupant, seed: u64, id: u32) -> Means {
    let share = crowd.lift_share(occupant);
    let lifts = share > 0.0 && Random::new(seed, Purpose::Traits, id, 11).unit() < share;
    Means { stairs: crowd.takes_stairs(occupant), lifts }
}

/// From 0 to 1. It only hurries a person, so it is drawn again when asked for, and not kept.
pub fn stress(crowd: &Crowd, seed: u64, id: u32) -> f64 {
    crowd.stress.draw(&mut Random::new(seed, Purpose::Traits, id, 4))
}

/// Weidmann's curve as RiMEA prints it, read by the JuPedSim team from 20 to 70. The ends are from memory.
fn speed_at_age(age: f64, random: &mut Random) -> f64 {
    const CURVE: [(f64, f64); 11] = [
        (1.0, 0.4),
        (10.0, 1.15),
        (20.0, 1.62),
        (30.0, 1.54),
        (40.0, 1.48),
        (50.0, 1.41),
        (60.0, 1.27),
        (70.0, 1.07),
        (80.0, 0.7),
        (90.0, 0.5),
        (110.0, 0.4),
    ];
    /// The curve's band is about 0.3 m/s at its peak.
    const SPREAD: f64 = 0.18;
    let after = CURVE.partition_point(|(known, _)| *known < age).clamp(1, CURVE.len() - 1);
    let ((young, fast), (old, slow)) = (CURVE[after - 1], CURVE[after]);
    let mean = fast + (slow - fast) * (age - young) / (old - young);
    mean * Quantity::normal(1.0, SPREAD, 1.0 - 2.5 * SPREAD, 1.0 + 2.5 * SPREAD).draw(random)
}

/// RiMEA 4.1.1, section 3.2.4, with the inside stair speeds of its table 3.
fn rimea(age: Option<f64>, random: &mut Random) -> Speeds {
    /// The table's speeds are in plan, on stairs of about 30°.
    const SLOPE_PER_PLAN: f64 = 1.155;
    let age = age.unwrap_or_else(|| Quantity::normal(50.0, 20.0, 10.0, 85.0).draw(random));
    let in_plan = match age {
        ..30.0 => [0.55, 0.76],
        ..=50.0 => [0.50, 0.65],
        _ => [0.42, 0.55],
    };
    Speeds { level: speed_at_age(age, random), stairs: Some(in_plan.map(|speed| speed * SLOPE_PER_PLAN)) }
}

/// The passengers of IMO MSC.1/Circ.1533. A given age keeps to the groups of that age.
fn imo(age: Option<f64>, random: &mut Random) -> Speeds {
    /// Age band, per cent of passengers, and the ranges of level, down and up speeds.
    const GROUPS: [(u8, f64, [[f64; 2]; 3]); 10] = [
        (0, 7.0, [[0.93, 1.55], [0.56, 0.94], [0.47, 0.79]]),
        (1, 7.0, [[0.71, 1.19], [0.49, 0.81], [0.44, 0.74]]),
        (2, 16.0, [[0.56, 0.94], [0.45, 0.75], [0.37, 0.61]]),
        (2, 10.0, [[0.43, 0.71], [0.34, 0.56], [0.28, 0.46]]),
        (2, 10.0, [[0.37, 0.61], [0.29, 0.49], [0.23, 0.39]]),
        (0, 7.0, [[1.11, 1.85], [0.76, 1.26], [0.50, 0.84]]),
        (1, 7.0, [[0.97, 1.62], [0.64, 1.07], [0.47, 0.79]]),
        (2, 16.0, [[0.84, 1.40], [0.50, 0.84], [0.38, 0.64]]),
        (2, 10.0, [[0.64, 1.06], [0.38, 0.64], [0.29, 0.49]]),
        (2, 10.0, [[0.55, 0.91], [0.33, 0.55], [0.25, 0.41]]),
    ];
    let band = age.map(|age| u8::from(age >= 30.0) + u8::from(age > 50.0));
    let groups = || GROUPS.iter().filter(|group| band.is_none_or(|band| band == group.0));
    let mut pick = random.unit() * groups().map(|group| group.1).sum::<f64>();
    let group = groups().find(|group| {
        pick -= group.1;
        pick < 0.0
    });
    // One draw for all three: whoever is quick on the level is quick on stairs.
    let quickness = random.unit();
    let [level, down, up] = group.unwrap_or(&GROUPS[0]).2.map(|[low, high]| low + (high - low) * quickness);
    Speeds { level, stairs: Some([up, down]) }
}
