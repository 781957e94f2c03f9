//! `throng render`: a picture or a video, with no display.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::args::{Changes, ViewFlag};

#[derive(Args)]
pub(super) struct RenderArgs {
    /// A level file, or the name of a built-in level
    level: PathBuf,
    /// A picture (.png, .jpg), or a video (.mp4, which needs ffmpeg, or .apng)
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The size in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = size)]
    size: [u32; 2],
    /// The simulated second that a picture shows [default: 0]
    #[arg(long, value_name = "S", value_parser = seconds, allow_negative_numbers = true)]
    at: Option<f64>,
    /// The simulated second at which a video begins [default: 0]
    #[arg(long, value_name = "S", value_parser = seconds, allow_negative_numbers = true)]
    from: Option<f64>,
    /// The one at which it ends [default: the end of the run]
    #[arg(long, value_name = "S", value_parser = seconds, allow_negative_numbers = true)]
    to: Option<f64>,
    /// Simulated seconds to one of a video [default: 1]
    #[arg(long, value_name = "TIMES", value_parser = speed, allow_negative_numbers = true)]
    speed: Option<f64>,
    /// Frames in a second of a video [default: 30]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=240))]
    fps: Option<u16>,
    /// A plan, or 3D [default: 2d, or the camera's]
    #[arg(long, value_enum, ignore_case = true)]
    view: Option<ViewFlag>,
    /// One of the level's cameras, or overview, from-above, from-low-down, over-their-shoulder or stairwell-NAME
    #[arg(long, value_name = "NAME")]
    camera: Option<String>,
    /// Glide from each of the level's cameras to the next
    #[arg(long, conflicts_with_all = ["camera", "follow"])]
    tour: bool,
    /// Follow the person of this number
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    follow: Option<u32>,
    /// The floor that a plan shows, and that 3D is cut away to
    #[arg(long, value_name = "ID")]
    floor: Option<String>,
    /// Make floors and walls like glass [default: in a building of four storeys or more]
    #[arg(long, value_name = "true|false", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    see_through: Option<bool>,
    /// Cut away the half of the level that lies to this side, in degrees clockwise from north
    #[arg(long, value_name = "DEGREES", value_parser = clap::value_parser!(i16).range(-360..=360), allow_negative_numbers = true)]
    section: Option<i16>,
    /// What people's colours mean: crowd, group, role, behaviour, speed, density, stress, exit or dose
    #[arg(long, alias = "color", value_name = "NAME")]
    colour: Option<String>,
    /// Add an overlay, such as mean-density or time-with-a-queue, or take one off, as with no-contacts (repeatable)
    #[arg(long, value_name = "NAME")]
    overlay: Vec<String>,
    /// How much detail 3D has
    #[arg(long, value_enum, ignore_case = true, default_value = "fine")]
    quality: QualityFlag,
    /// A line under the picture
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    caption: String,
    /// Leave out the clock
    #[arg(long)]
    no_clock: bool,
    /// Leave out the legend
    #[arg(long)]
    no_legend: bool,
    /// Leave out the title and the names of places
    #[arg(long)]
    no_names: bool,
    /// Show this level on the right, on the same clock and with the same flags
    #[arg(long, value_name = "LEVEL")]
    beside: Option<PathBuf>,
    /// Show on the right the level with this change, such as simulation.avoidance=false (repeatable)
    #[arg(long, value_name = "KEY=VALUE")]
    beside_set: Vec<String>,
    #[command(flatten)]
    changes: Changes,
}

#[derive(ValueEnum, Clone, Copy, PartialEq)]
pub(super) enum QualityFlag {
    Plain,
    Fine,
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let sides =
        text.split_once(['x', 'X', '×']).and_then(|(width, height)| width.parse().ok().zip(height.parse().ok()));
    sides.map(Into::into).ok_or("write a width and a height in pixels, such as 1920x1080")
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds| (0.0..=1e7).contains(seconds))
        .ok_or("use a number of seconds, from 0 to 10,000,000")
}

fn speed(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|speed| (0.01..=10_000.0).contains(speed)).ok_or("use a number from 0.01 to 10,000")
}

#[cfg(not(feature = "gui"))]
pub(super) fn render(_: &RenderArgs) -> Result<u8, super::Failure> {
    Err(super::Failure::Machine("this build cannot draw".to_owned(), "build throng with its default features"))
}

#[cfg(feature = "gui")]
mod drawing;
#[cfg(feature = "gui")]
pub(super) use drawing::render;
