//! `throng import`.

mod saving;
mod summary;

use std::path::PathBuf;

use clap::Args;
use throng_engine::level::{self, printable};
use throng_engine::text::counted;
use throng_engine::text::shown;
use throng_formats::export::{Claims, shell_words};
use throng_formats::import::{Choices, Drawing, Layer, Role, Sheet, Source, Unit};

use self::saving::{contents, save};
use self::summary::summary;
use super::{DONE, Failure, note, print};

#[derive(Args)]
pub(super) struct Import {
    /// An IFC model, or a plan in DXF or WKT. Several plans are storeys, from the lowest up
    #[arg(required = true, value_name = "PLAN")]
    plans: Vec<PathBuf>,
    /// The level file to write [default: print it]
    #[arg(short, long, value_name = "LEVEL")]
    output: Option<PathBuf>,
    /// Replace that file, even if it has been changed since an import wrote it
    #[arg(long, requires = "output")]
    force: bool,
    /// Bring that level up to date with this revision, and keep its crowds, exits and settings
    #[arg(long, requires = "output", conflicts_with = "force")]
    update: bool,
    /// Put so many people a square metre in every room. A drawing with no exit is left by its outer doors
    #[arg(long, value_name = "D", value_parser = |text: &str| Choices::checked_occupancy(number(text)))]
    occupancy: Option<f64>,
    /// List the layers and stop
    #[arg(long)]
    layers: bool,
    /// The layers of walls and columns
    #[arg(long, value_name = "A,B")]
    walls: Vec<String>,
    /// The layers of doors. Each cuts the wall that it lies on, and counts people
    #[arg(long, value_name = "A,B")]
    doors: Vec<String>,
    /// The layers of windows. Nobody passes one
    #[arg(long, value_name = "A,B")]
    windows: Vec<String>,
    /// The layers of the treads of stairs, which join each storey to the next
    #[arg(long, value_name = "A,B")]
    stairs: Vec<String>,
    /// The layers of exits: outlines, lines across doorways, or door symbols
    #[arg(long, value_name = "A,B")]
    exits: Vec<String>,
    /// The layers whose outlines are the floor [default: what the walls go round]
    #[arg(long, value_name = "A,B")]
    walkable: Vec<String>,
    /// The layers whose outlines are solid, however large
    #[arg(long, value_name = "A,B")]
    obstacles: Vec<String>,
    /// The layers whose outlines hold people
    #[arg(long, value_name = "A,B")]
    crowds: Vec<String>,
    /// The drawing's unit, if it declares none or the wrong one
    #[arg(long, value_name = "mm|cm|m|in|ft", value_parser = Unit::named)]
    unit: Option<Unit>,
    /// How many times larger the building is than its drawing [default: 1, or a guess from its doors]
    #[arg(long, value_name = "X", value_parser = |text: &str| Choices::checked_scale(number(text)))]
    scale: Option<f64>,
    /// The part of the drawing that is one storey, in its own unit. Give it once for each, from the lowest up
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = numbers::<4>, allow_hyphen_values = true)]
    crop: Vec<[f64; 4]>,
    /// A point of one storey that is straight above or below that of the others. Give it once for each
    #[arg(long, value_name = "X,Y", value_parser = numbers::<2>, allow_hyphen_values = true)]
    common_point: Vec<[f64; 2]>,
    /// The height of each storey's floor, in metres [default: 3 m apart]
    #[arg(long, value_name = "A,B", value_delimiter = ',', allow_hyphen_values = true)]
    elevations: Vec<f64>,
}

fn number(text: &str) -> f64 {
    text.trim().parse().unwrap_or(f64::NAN)
}

fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let all: Option<[f64; N]> = text.split(',').map(number).collect::<Vec<_>>().try_into().ok();
    all.filter(|all| all.iter().all(|each| each.is_finite())).ok_or(format!("give {N} numbers, with commas between"))
}

pub(super) fn import(given: &Import) -> Result<u8, Failure> {
    if let Some(output) = &given.output {
        let mut claims = Claims::default();
        given.plans.iter().for_each(|plan| claims.input(plan, "the plan"));
        claims.output(output, "the level", &["toml"])?;
    }
    let mut source = Source::open(&given.plans[0])?;
    given.plans[1..].iter().try_for_each(|plan| source.add_storey(plan))?;
    let choices = match source.drawing() {
        Some(drawing) if given.layers => {
            let suggested = drawing.suggested_choices();
            print(&format!("{}\nLikely: {}\n", table(drawing, &suggested), command(given, drawing, &suggested)))?;
            return Ok(DONE);
        }
        Some(drawing) => with_a_floor(given, drawing)?,
        None => for_a_model(given)?,
    };
    let (occupancy, takes_outer_doors) = (given.occupancy, given.occupancy.is_some());
    let (mut choices, old) =
        (Choices { occupancy, takes_outer_doors, ..choices }, given.output.as_deref().and_then(contents));
    old.iter().filter(|_| given.update).for_each(|level| choices.follow(&level::decode(level).0));
    let imported = source.level(&choices)?;
    let outcome = match &given.output {
        Some(path) => save(given, path, old, &imported)?,
        None => print(&imported.text).map(|()| format!("Made a level: {}", summary(&imported)))?,
    };
    imported.warnings.iter().for_each(note);
    imported.notes.iter().for_each(|sentence| note(printable(sentence)));
    note(outcome);
    Ok(DONE)
}

fn with_a_floor(given: &Import, drawing: &Drawing) -> Result<Choices, Failure> {
    let choices = choices(given, drawing)?;
    if choices.has_floor() {
        return Ok(choices);
    }
    let (suggested, plan) = (drawing.suggested_choices(), shown(&given.plans[0]));
    if !suggested.has_floor() {
        let remedy = "draw the plan in model space, in two dimensions, and bind any external references";
        return Err(Failure::Usage(format!("{plan}: it holds no line or area"), remedy.to_owned()));
    }
    note(table(drawing, &suggested));
    let remedy = format!("name them with --walls. Likely: {}", command(given, drawing, &suggested));
    Err(Failure::Usage(format!("{plan}: say which of these layers are the walls"), remedy))
}

fn for_a_model(given: &Import) -> Result<Choices, Failure> {
    let Import { walls, doors, windows, stairs, exits, walkable, obstacles, crowds, .. } = given;
    let names_layers =
        [walls, doors, windows, stairs, exits, walkable, obstacles, crowds].iter().any(|all| !all.is_empty());
    let places = given.crop.len() + given.common_point.len() + given.elevations.len();
    if given.layers || names_layers || given.unit.is_some() || given.scale.is_some() || places > 0 {
        let cause =
            format!("{}: it is an IFC model, which has its own elements, unit and storeys", shown(&given.plans[0]));
        return Err(Failure::Usage(cause, "give only -o, --occupancy, --update or --force".to_owned()));
    }
    Ok(Choices::default())
}

fn choices(given: &Import, drawing: &Drawing) -> Result<Choices, Failure> {
    let named = [
        (Role::Walls, &given.walls),
        (Role::Doors, &given.doors),
        (Role::Windows, &given.windows),
        (Role::Stairs, &given.stairs),
        (Role::Exits, &given.exits),
        (Role::Walkable, &given.walkable),
        (Role::Obstacles, &given.obstacles),
        (Role::Crowds, &given.crowds),
    ];
    let mut roles = vec![None; drawing.layers.len()];
    for (role, list) in named.into_iter().flat_map(|(role, lists)| lists.iter().map(move |list| (role, list))) {
        // A name may itself hold a comma.
        let each =
            || list.split(',').filter(|name| !name.trim().is_empty()).map(|name| drawing.layer_named(name)).collect();
        for layer in drawing.layer_named(list).map(|layer| vec![layer]).or_else(|_| each())? {
            if let Some(other) = roles[layer].replace(role).filter(|other| *other != role) {
                let name = printable(&drawing.layers[layer].name);
                let cause = format!("layer `{name}` is named for both --{} and --{}", other.name(), role.name());
                return Err(Failure::Usage(
                    cause,
                    "name it once; doors among the walls are found without --doors".to_owned(),
                ));
            }
        }
    }
    let roles = roles.into_iter().zip(drawing.conventional_choices().roles).map(|(named, usual)| named.or(usual));
    let (unit, scale, sheets) = (given.unit, given.scale, sheets(given)?);
    Ok(Choices { roles: roles.collect(), unit, scale, sheets, ..Choices::default() })
}

fn sheets(given: &Import) -> Result<Vec<Sheet>, Failure> {
    let files = given.plans.len();
    let count = if files == 1 { given.crop.len().max(1) } else { files };
    let lists = [
        ("--crop", given.crop.len()),
        ("--common-point", given.common_point.len()),
        ("--elevations", given.elevations.len()),
    ];
    if let Some((flag, length)) = lists.into_iter().find(|(_, length)| ![0, count].contains(length)) {
        let cause = format!("the building has {}, but {flag} is given for {length}", counted(count, "storey"));
        return Err(Failure::Usage(cause, "give one for each: a storey is a file, or a --crop of one file".to_owned()));
    }
    let sheet = |at: usize| Sheet {
        file: at.min(files - 1),
        crop: given.crop.get(at).map(|&[x0, y0, x1, y1]| [[x0, y0].into(), [x1, y1].into()]),
        common_point: given.common_point.get(at).map(|point| (*point).into()),
        elevation: given.elevations.get(at).copied(),
    };
    Ok((0..count).map(sheet).collect())
}

fn table(drawing: &Drawing, suggested: &Choices) -> String {
    let row = |(layer, role): (&Layer, &Option<Role>)| {
        let (shapes, state) = (layer.shape_count(), if layer.is_hidden { "hidden" } else { "" });
        let (others, role) = (layer.entity_count() - shapes, role.map_or("", Role::name));
        format!("{shapes:>8} {others:>8}  {role:<10} {state:<6}  {}\n", printable(&layer.name))
    };
    let rows: String = drawing.layers.iter().zip(&suggested.roles).map(row).collect();
    let unit = drawing.unit.map_or("none", |unit| unit.name);
    format!("  shapes   others  likely     state   layer\n{rows}Declared unit: {unit}")
}

/// The command line that makes these choices.
fn command(given: &Import, drawing: &Drawing, choices: &Choices) -> String {
    let output = given.output.clone().unwrap_or_else(|| given.plans[0].with_extension("toml"));
    let mut words = vec!["throng".to_owned(), "import".to_owned()];
    words.extend(given.plans.iter().map(|plan| shown(plan)).chain(["-o".to_owned(), shown(&output)]));
    let usual = drawing.conventional_choices().roles;
    for role in [Role::Walls, Role::Doors, Role::Windows, Role::Stairs, Role::Exits] {
        let layers = (0..usual.len()).filter(|layer| choices.roles[*layer] == Some(role) && usual[*layer].is_none());
        let names = layers.map(|layer| printable(&drawing.layers[layer].name)).collect::<Vec<_>>().join(",");
        match names.chars().next() {
            None => {}
            Some('-') => words.push(format!("--{}={names}", role.name())),
            Some(_) => words.extend([format!("--{}", role.name()), names]),
        }
    }
    shell_words(&words)
}
