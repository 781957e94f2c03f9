//! A map of cells as a PNG of flat bands of colour, and the key to those colours.

use base64::Engine;
use bevy::math::{DVec2, I64Vec2};
use maud::{Markup, html};
use throng_engine::measure::{CONGESTED_DENSITY, FruinScale, LevelOfService, SIGNIFICANT_SHARE};

use super::words::percent;
use crate::findings::FireMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layer {
    Peak,
    Congested,
    /// Its values are the numbers of its bands, from 1.
    Fire(FireMap),
}

/// Fruin's levels A to F, and then congestion. From D on, each is darker than the last, so they also read in grey.
const PEAK_COLOURS: [u32; 7] = [0xDDEAF6, 0xB5D8EA, 0xB4DFB9, 0xF8E992, 0xF7B267, 0xE35D42, 0x7F1630];
/// Violet below IMO's share and red above it.
const CONGESTED_COLOURS: [u32; 5] = [0xDCD6EE, 0xA99BD3, 0xEE7A5E, 0xC22F35, 0x64102A];
const SHARES: [f32; 4] = [0.03, SIGNIFICANT_SHARE as f32, 0.25, 0.5];

impl Layer {
    fn colours(self) -> Vec<u32> {
        match self {
            Self::Peak => PEAK_COLOURS.into(),
            Self::Congested => CONGESTED_COLOURS.into(),
            Self::Fire(map) => map.colours().into(),
        }
    }

    /// The index of the colour for a density, or for a share of the time.
    fn band(self, value: f32, scale: FruinScale) -> u8 {
        match self {
            Self::Peak => scale.level(value) as u8 + u8::from(value > CONGESTED_DENSITY),
            Self::Congested => SHARES.partition_point(|share| *share < value) as u8,
            Self::Fire(_) => value as u8 - 1,
        }
    }
}

pub(super) fn key(layer: Layer) -> Markup {
    let swatch = |colour: u32| html! { td.swatch style=(format!("background:#{colour:06x}")) {} };
    let starts = |scale: FruinScale| [0.0].into_iter().chain(scale.boundaries()).chain([CONGESTED_DENSITY]);
    html! {
        table.key {
            @match layer {
                Layer::Peak => {
                    tr {
                        th { "Fruin’s level" }
                        @for level in LevelOfService::ALL { td { (level.letter()) } }
                        td { "IMO" }
                    }
                    tr { th { "People a m², from" } @for colour in layer.colours() { (swatch(colour)) } }
                    tr { th { "on walkways" } @for start in starts(FruinScale::Walkway) { td { (start) } } }
                    tr { th { "on steps" } @for start in starts(FruinScale::Stair) { td { (start) } } }
                }
                Layer::Fire(map) => {
                    tr { th { (map.title()) } @for colour in layer.colours() { (swatch(colour)) } }
                    tr { th {} @for band in map.bands() { td.range { (band) } } }
                }
                Layer::Congested => {
                    tr { th { "Congested" } td colspan="2" { "briefly" } td colspan="3" { "significantly" } }
                    tr { th { "Share of the time" } @for colour in layer.colours() { (swatch(colour)) } }
                    tr { th { "above" } td { "0%" } @for share in SHARES { td { (percent(share.into())) } } }
                }
            }
        }
    }
}

/// A picture, and the box that it covers in the level's own coordinates.
pub(super) struct HeatImage {
    pub address: String,
    pub low: DVec2,
    pub high: DVec2,
}

/// A cell's place, and its value, which is above zero.
pub(super) type Sample = (I64Vec2, f32);

impl HeatImage {
    /// From cells of `cell` metres, with pixels of about `pixel`. Where those are larger than cells, each shows its worst, so that no jam
    /// is lost. Where they are smaller, values are interpolated, which rounds the bands' outlines.
    pub fn new(samples: &[Sample], layer: Layer, scale: FruinScale, [cell, pixel]: [f64; 2]) -> Option<Self> {
        let (pooled, zoom) = ((pixel / cell).round().max(1.0) as i64, (cell / pixel).round().clamp(1.0, 12.0) as i64);
        let places = || samples.iter().map(|(place, ..)| place.div_euclid(I64Vec2::splat(pooled)));
        let (low, high) = (places().reduce(I64Vec2::min)? - 1, places().reduce(I64Vec2::max)? + 2);
        let size = high - low;
        let mut grid = vec![0.0; size.element_product() as usize];
        for (place, (_, value)) in places().zip(samples) {
            let own = &mut grid[((place.y - low.y) * size.x + place.x - low.x) as usize];
            *own = value.max(*own);
        }
        let at = |place: I64Vec2| {
            let place = place.clamp(I64Vec2::ZERO, size - 1);
            grid[(place.y * size.x + place.x) as usize]
        };
        let paint = |x: i64, y: i64| {
            let point = (I64Vec2::new(x, y).as_dvec2() + 0.5) / zoom as f64 - 0.5;
            let own = Some(at(I64Vec2::new(x, y) / zoom)).filter(|value| *value > 0.0);
            let value = if matches!(layer, Layer::Fire(_)) { own } else { interpolated(at, point) };
            value.map_or(0, |value| 1 + layer.band(value, scale))
        };
        let [width, height] = (size * zoom).to_array();
        let pixels: Vec<u8> = (0..height).rev().flat_map(|y| (0..width).map(move |x| paint(x, y))).collect();
        let png = encode([width as u32, height as u32], &pixels, &layer.colours()).ok()?;
        let [low, high] = [low, high].map(|corner| (corner * pooled).as_dvec2() * cell);
        let address = format!("data:image/png;base64,{}", base64::engine::general_purpose::STANDARD.encode(png));
        Some(Self { address, low, high })
    }
}

/// Between the four cells round `point`. An empty cell has no say, or a crowd would seem to thin out at a wall.
fn interpolated(at: impl Fn(I64Vec2) -> f32, point: DVec2) -> Option<f32> {
    /// With less weight than this on cells that have a value, the pixel is left clear.
    const LEAST_WEIGHT: f64 = 0.35;
    let (mut sum, mut weights) = (0.0, 0.0);
    for corner in [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].map(|offset| point.floor() + offset) {
        let value = at(corner.as_i64vec2());
        let weight = if value > 0.0 { (1.0 - (point - corner).abs()).element_product() } else { 0.0 };
        (sum, weights) = (sum + weight * f64::from(value), weights + weight);
    }
    (weights >= LEAST_WEIGHT).then(|| (sum / weights) as f32)
}

/// A pixel of 0 is clear, and the others count through `colours`.
fn encode([width, height]: [u32; 2], pixels: &[u8], colours: &[u32]) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Indexed);
    let palette = [0xFFFFFF].iter().chain(colours).flat_map(|colour: &u32| colour.to_be_bytes().into_iter().skip(1));
    encoder.set_palette(palette.collect::<Vec<u8>>());
    encoder.set_trns(&[0][..]);
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(bytes)
}
