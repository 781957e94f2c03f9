//! Every input and assumption that is needed to judge the result, and to repeat it.

use maud::{Markup, html};
use throng_engine::level::content::{Crowd, ExitBias, Goal, Profile, Start};
use throng_engine::level::{Level, Mix, Occupant, Quantity, Setting, Spread};
use throng_engine::venue::Venue;
use throng_formats::export::shell_words;

use super::page::{Tone, notice};
use super::table::{Cell, Table};
use super::words::{grouped, percent};
use super::{Subject, transport};
use crate::findings::{FEWEST_RUNS, Findings, Variant, WANTED_PRECISION};

pub(super) fn inputs(subject: &Subject) -> Markup {
    html! {
        p {
            "With the level at the end of this report and throng " (subject.findings.made_by)
            ", this gives the same results:"
        }
        pre.command { "throng " (shell_words(&subject.findings.command)) }
        h3 { "Simulation" }
        (unless_alike(subject, simulation))
        h3 { "People" }
        (unless_alike(subject, |variant| html! { (crowds(variant)) }))
        h3 { "Exits, doors and stairs" }
        (unless_alike(subject, |variant| html! { (super::openings::table(variant)) }))
        @if subject.shown.iter().any(|variant| !transport::equipment(variant).is_empty()) {
            h3 { "Lifts, belts, refuges and trains" }
            (unless_alike(subject, |variant| html! { (transport::equipment(variant)) }))
        }
        @if subject.shown.iter().any(|variant| !super::hazards::table(variant).is_empty()) {
            h3 { "Smoke, fire and alarms" }
            (unless_alike(subject, |variant| html! { (super::hazards::table(variant)) }))
        }
        h3 { "Parameters of the model" }
        (unless_alike(subject, parameters))
    }
}

/// A part once, and again for each variant in which it is different.
pub(super) fn unless_alike(subject: &Subject, part: impl Fn(&Variant) -> Markup) -> Markup {
    let mut kinds: Vec<(Markup, Vec<&Variant>)> = Vec::new();
    for variant in &subject.shown {
        let own = part(variant);
        match kinds.iter_mut().find(|(kind, _)| kind.0 == own.0) {
            Some((_, variants)) => variants.push(variant),
            None => kinds.push((own, vec![variant])),
        }
    }
    html! {
        @for (kind, variants) in &kinds {
            @if kinds.len() > 1 { p.legend { @for variant in variants { span { (subject.named(variant)) } } } }
            (kind)
        }
    }
}

fn pairs(all: impl IntoIterator<Item = (impl AsRef<str>, String)>) -> Markup {
    html! { dl { @for (name, value) in all { div { dt { (name.as_ref()) } dd { (value) } } } } }
}

fn simulation(variant: &Variant) -> Markup {
    let (setup, runs) = (&variant.setup, &variant.runs);
    let yes = |is_so: bool| if is_so { "yes" } else { "no" }.to_owned();
    let area: f64 = (0..setup.venue.surfaces.len() as u32).map(|surface| setup.venue.walkable_area(surface)).sum();
    let seeds = match &runs[..] {
        [first, .., last] => format!("{} to {}", first.seed, last.seed),
        _ => runs[0].seed.to_string(),
    };
    pairs([
        ("Model", setup.model.to_owned()),
        ("Computed on", setup.backend.name().to_uppercase()),
        ("Design flows", setup.flows.map_or("none", |code| code.name()).to_owned()),
        ("Seeds", seeds),
        ("Time step", format!("{} s", setup.time_step)),
        ("Time limit", format!("{} s", setup.time_limit)),
        ("People avoid each other", yes(setup.has_avoidance)),
        ("Bodies block each other", yes(setup.has_contact)),
        ("People", grouped(runs[0].people as usize)),
        // In tens, so that a wider door does not make every variant's list another.
        (
            "Walkable area",
            format!("{} m²", grouped(if area < 200.0 { area.round() } else { (area / 10.0).round() * 10.0 } as usize)),
        ),
        ("Exits", setup.venue.exits.len().to_string()),
    ])
}

fn crowds(variant: &Variant) -> Table {
    let columns =
        ["Crowd", "On", "People", "Who", "Free speed (m/s)", "Pre-movement (s)", "Radius (m)", "Goal", "Also"];
    let venue = &*variant.setup.venue;
    let row = |crowd: &Crowd| {
        let goal = journey(crowd, venue) + &goal(crowd, venue);
        let facts = [
            crowd.count().to_string(),
            who(crowd),
            speed(crowd),
            quantity(crowd.premovement),
            quantity(crowd.radius),
            goal,
            traits(crowd),
        ];
        (crowd.id.clone(), surfaces(crowd, venue), facts)
    };
    let mut table = Table::new(columns);
    for ([name, on], [count, rest @ ..]) in super::openings::merged(variant.setup.crowds.iter().map(row)) {
        table.row([Cell::text(name), Cell::text(on), Cell::figure(count)].into_iter().chain(rest.map(Cell::text)));
    }
    table
}

pub(super) fn quantity(Quantity { spread, low, high, is_limited, .. }: Quantity) -> String {
    let limits = [("at least", low), ("at most", high)].into_iter().zip(is_limited).filter(|(_, is_given)| *is_given);
    let form = match spread {
        Spread::Fixed(value) => value.to_string(),
        Spread::Normal { mean, deviation } => format!("normal, {mean} ± {deviation}"),
        Spread::Uniform { low, high } => format!("uniform, {low} to {high}"),
        Spread::LogNormal { mu, sigma, offset } => {
            let [mu, sigma] = [mu, sigma].map(|value| (1e4 * value).round() / 1e4);
            let offset = if offset == 0.0 { String::new() } else { format!(", plus {offset}") };
            format!("log-normal, μ {mu}, σ {sigma}{offset}")
        }
        Spread::Exponential { mean, offset: 0.0 } => format!("exponential, mean {mean}"),
        Spread::Exponential { mean, offset } => format!("exponential, mean {mean}, plus {offset}"),
        Spread::Triangular { low, mode, high } => format!("triangular, {low} to {high}, most often {mode}"),
        Spread::Tabulated(rows) => format!("from a table, {} to {}", rows[0][0], rows[rows.len() - 1][0]),
    };
    limits.fold(form, |text, ((words, limit), _)| format!("{text}, {words} {limit}"))
}

/// A uniform range of sizes was widened by a half at each end, so that rounding favours none.
fn in_whole_people(size: Quantity) -> Quantity {
    match size.spread {
        Spread::Uniform { low, high } => {
            let mut whole = size;
            whole.spread = Spread::Uniform { low: low.round(), high: high.round() };
            whole
        }
        _ => size,
    }
}

fn surfaces(crowd: &Crowd, venue: &Venue) -> String {
    let all = match &crowd.start {
        Start::Seated(seating) => &seating.stands[..],
        _ => std::slice::from_ref(&crowd.surface),
    };
    all.iter().map(|surface| &*venue.surfaces[*surface].id).collect::<Vec<_>>().join(", ")
}

fn who(crowd: &Crowd) -> String {
    let mix = if let Some(Profile::Mixed(mix)) = crowd.profile { Some(mix) } else { None };
    let groups = mix.into_iter().flat_map(Mix::groups);
    groups.fold(crowd.urgency.name().to_owned(), |text, (group, share)| {
        format!("{text}, {} {}", percent(share), group.name())
    })
}

fn speed(crowd: &Crowd) -> String {
    match (crowd.speed, crowd.profile, crowd.age) {
        _ if !crowd.speeds.is_empty() => "listed for each person".to_owned(),
        (Some(speed), ..) => quantity(speed),
        (_, Some(Profile::Rimea), _) => "RiMEA’s population".to_owned(),
        (_, Some(Profile::Imo), _) => "IMO’s passengers".to_owned(),
        (.., Some(_)) => "by age".to_owned(),
        (_, Some(Profile::Mixed(_)), _) => "by age group".to_owned(),
        _ => quantity(Occupant::Adult.speed()),
    }
}

/// The waypoints that come before the goal, or nothing.
fn journey(crowd: &Crowd, venue: &Venue) -> String {
    let legs = crowd.via.iter().map(|leg| {
        let ids: Vec<&str> = leg.waypoints.iter().map(|index| &*venue.waypoints[*index].place.id).collect();
        match leg.visits {
            Some(visits) => format!("some of {} ({}), then ", ids.join(", "), quantity(visits)),
            None => format!("{}, then ", ids.join(" or ")),
        }
    });
    legs.collect()
}

fn goal(crowd: &Crowd, venue: &Venue) -> String {
    match &crowd.goal {
        Goal::Wander => "wander".to_owned(),
        Goal::Exits(exits) if exits.len() == venue.exits.len() => "any exit".to_owned(),
        Goal::Exits(exits) => exits.iter().map(|exit| &*venue.exits[*exit].id).collect::<Vec<_>>().join(", "),
    }
}

/// Whatever is not as it usually is.
fn traits(crowd: &Crowd) -> String {
    let unless = |usual: f64, value: Quantity| (value != Quantity::fixed(usual)).then_some(value);
    let exit_bias = |share: fn(&ExitBias) -> f32| {
        unless(0.0, Quantity::fixed((1e4 * f64::from(share(crowd.exit_bias.as_ref()?))).round() / 1e4))
    };
    let all = [
        ("age", crowd.age),
        ("group size", crowd.groups.as_ref().map(|groups| in_whole_people(groups.size))),
        ("speed up stairs", crowd.stair_speed.up),
        ("speed down stairs", crowd.stair_speed.down),
        ("speed on ramps", crowd.ramp_speed),
        ("familiarity", exit_bias(|exit_bias| exit_bias.familiarity)),
        ("herding", exit_bias(|exit_bias| exit_bias.herding)),
        ("indecision", exit_bias(|exit_bias| exit_bias.indecision)),
        ("stress", unless(0.0, crowd.stress)),
        ("mobility", unless(1.0, crowd.mobility)),
    ];
    let given = all.into_iter().filter_map(|(name, value)| Some(format!("{name}: {}", quantity(value?))));
    transport::needs_and_times(crowd).chain(given).collect::<Vec<_>>().join("; ")
}

pub(crate) fn setting(setting: &Setting) -> String {
    match setting {
        Setting::Number { value, .. } => value.to_string(),
        Setting::Choice { chosen, names } => names[*chosen].to_owned(),
    }
}

fn parameters(variant: &Variant) -> Markup {
    let own = variant.setup.parameters.iter().map(|dial| (dial.key.to_owned(), setting(&dial.setting)));
    let routing = variant.setup.routing.iter().map(|(key, value)| (format!("routing.{key}"), value.to_string()));
    pairs(own.chain(routing))
}

pub(super) fn method() -> Markup {
    let precision = percent(WANTED_PRECISION);
    let notes = [
        (
            "Evacuation time",
            "runs from the start of the simulation until the last person’s centre is in an exit. It includes \
            pre-movement. It includes the time to raise an alarm only if the level has one, and no safety factor.",
        ),
        (
            "The 95% time",
            "is that of the run of rank ⌈0.95 n⌉, as RiMEA has it. With fewer than 20 runs it is the slowest. A \
            run that leaves people inside ranks last, and leaves its variant without a mean.",
        ),
        (
            "Confidence intervals",
            &format!(
                "use Student’s t, and variants are compared seed for seed. There are enough runs when there are \
            {FEWEST_RUNS} or more, and the mean is known to {precision}. From 59 runs on, the 95% time has an \
            upper bound that assumes no distribution (Wilks). All of these measure chance alone, and not how \
            well the model or the inputs match the real crowd."
            ),
        ),
        (
            "The hand calculation",
            "is the hydraulic model of the SFPE Handbook. People walk at 1.19 m/s, and each door, gap and stair passes \
            its greatest flow for its width less 0.3 m. It shares only the inputs with the simulation, and knows \
            neither a passage that narrows with no door nor opposed streams in a corridor.",
        ),
        (
            "Density",
            "is taken twice a second on a grid of 0.5 m: the people within a disc of 4 m², over the floor \
            within that disc. Whatever lies behind a wall counts as neither, and seats count as floor. Levels \
            of service are Fruin’s (1971), and the rule for congestion is that of IMO MSC.1/Circ.1533.",
        ),
        (
            "People",
            "know the way to every exit that the level lets them use, and choose by the time that they expect \
            it to take, queues included.",
        ),
        (
            "Lifts, belts, gates and helpers",
            "follow the times and speeds that the level gives them. Their defaults are recalled from the literature \
             and have not been checked against it, so a design needs the real equipment’s figures.",
        ),
        (
            "Smoke, heat and gases",
            "count only where the level has them. Radiant heat, irritant gases and crush injury are not modelled.",
        ),
    ];
    html! { ul.method { @for (subject, note) in notes { li { strong { (subject) } " " (note) } } } }
}

/// One, or each of those that are compared.
pub(super) fn levels(findings: &Findings) -> Markup {
    let mut seen = std::collections::BTreeSet::new();
    html! { @for own in findings.variants.iter().map(|variant| &variant.setup.level).filter(|own| seen.insert(own.file())) { (level(own)) } }
}

fn level(level: &Level) -> Markup {
    /// A level from a large drawing would be hundreds of pages of numbers.
    const MOST_BYTES: usize = 100_000;
    let text = level.text();
    let shown = &text[..text.floor_char_boundary(MOST_BYTES)];
    html! {
        p { "The text of " code { (level.file()) } ", before any setting of the command above." }
        @if shown.len() < text.len() {
            @let more = format!("Keep the file itself with this report. It has {} bytes.", grouped(text.len()));
            (notice(Tone::Doubtful, "Only its beginning is shown.", &more))
        }
        pre.level { (shown) }
    }
}
