//! Where it jams: the worst places, and each floor's plan with its peak density and its time spent congested.

use maud::{Markup, html};
use throng_engine::measure::{CONGESTED_DENSITY, SIGNIFICANT_SHARE};

use super::Subject;
use super::heat_image::{Layer, key};
use super::page::{Tone, badge};
use super::plan::Sheet;
use super::table::{Cell, Table};
use super::words::{counted, percent};
use crate::findings::{Hotspot, Variant};

/// What the plans may add to the page, so that it can be sent by mail.
const MOST_BYTES: usize = 3_500_000;

/// More than these are drawn two abreast, or a tower would fill twenty pages.
const FEW_PLANS: usize = 5;

/// No crowd that the models were compared with had more people a square metre than this.
const CRUSH: f32 = 6.0;

/// What a reader has to know of a `peak` density that is too high to be trusted.
pub(super) fn crush_warning(peak: f32) -> Markup {
    html! {
        @if peak > CRUSH {
            p {
                "Read a peak above " (CRUSH) " people a m² as a crush, not as a figure: "
                "simulated jams pack more densely than real ones."
            }
        }
    }
}

/// Of the time that a variant's runs last.
pub(super) fn share(variant: &Variant, congested: f32) -> f64 {
    f64::from(congested) / variant.duration().max(f64::MIN_POSITIVE)
}

pub(super) fn is_significant(share: f64) -> bool {
    share > SIGNIFICANT_SHARE
}

fn coordinates(spot: &Hotspot) -> String {
    format!("{:.1}, {:.1}", spot.position.x, spot.position.y)
}

pub(super) fn section(subject: &Subject) -> Markup {
    // The slowest comes first, in case there is no room for them all.
    let mut variants = subject.shown.clone();
    variants.sort_by_key(|variant| variant.number != subject.slowest().number);
    let peaks = variants.iter().flat_map(|variant| &variant.hotspots).map(|spot| spot.peak);
    let (highest, mut room) = (peaks.fold(0.0, f32::max), MOST_BYTES);
    html! {
        p {
            "By IMO’s rule a place is congested above " (CONGESTED_DENSITY) " people a m², and significantly so "
            "if that lasts for more than " (percent(SIGNIFICANT_SHARE)) " of the evacuation."
            @if subject.has_many_runs() { " Peaks and times are means of the runs, so a single run can be worse." }
        }
        (crush_warning(highest))
        @for variant in variants {
            @if subject.has_variants() { h3 { (subject.named(variant)) } }
            @if !variant.hotspots.is_empty() { (hotspots(variant)) }
            (plans(subject, variant, &mut room))
        }
    }
}

fn hotspots(variant: &Variant) -> Table {
    let columns = [
        "",
        "Place",
        "People queue for",
        "x, y (m)",
        "Peak (people/m²)",
        "Fruin",
        "Congested (s)",
        "Share of the time",
    ];
    let mut table = Table::new(columns);
    for (number, spot) in (1..).zip(&variant.hotspots) {
        let share = share(variant, spot.congested);
        table.row([
            Cell::markup(html! { span.pin { (number) } }),
            Cell::text(&spot.place),
            Cell::text(spot.cause.as_deref().unwrap_or("–")),
            Cell::figure(coordinates(spot)),
            Cell::number(f64::from(spot.peak), 1),
            Cell::figure(spot.level.letter()),
            Cell::number(f64::from(spot.congested), 1),
            Cell::figure(
                html! { @if is_significant(share) { (badge(Tone::Bad, "significant")) " " } (percent(share)) },
            ),
        ]);
    }
    table
}

fn plans(subject: &Subject, variant: &Variant, room: &mut usize) -> Markup {
    let venue = &*variant.setup.venue;
    let is_used = |sheet: &Sheet| sheet.has(variant, Layer::Peak);
    let (sheets, unused): (Vec<Sheet>, Vec<Sheet>) = Sheet::all(venue).into_iter().partition(is_used);
    let mut drawn = Vec::new();
    // Those with the worst jams have first claim on the room.
    let rank = |sheet: &Sheet| variant.hotspots.iter().position(|spot| sheet.owns(spot.surface)).unwrap_or(usize::MAX);
    let mut by_need: Vec<(usize, &Sheet)> = sheets.iter().enumerate().collect();
    by_need.sort_by_key(|(_, sheet)| rank(sheet));
    for (index, sheet) in by_need {
        let plan = plan(subject, variant, sheet, sheets.len() > FEW_PLANS, &format!("plan-{}-{index}", variant.number));
        let Some(left) = room.checked_sub(plan.0.len()) else { break };
        *room = left;
        drawn.push((index, plan));
    }
    drawn.sort_by_key(|(index, _)| *index);
    html! {
        @if !drawn.is_empty() {
            div.keys { (key(Layer::Peak)) (key(Layer::Congested)) }
            p.note {
                "Exits are green."
                @if !venue.waypoints.is_empty() { " Waypoints have a dashed blue outline." }
                @if !venue.props.is_empty() { " Props are brown, and are drawn where they start." }
            }
        }
        @for (_, plan) in &drawn { (plan) }
        @for sheet in &unused { p.note { "Nobody was on " (sheet.title()) "." } }
        @if drawn.len() < sheets.len() {
            p.note { "To keep this file small, it leaves out " (counted(sheets.len() - drawn.len(), "plan")) "." }
        }
    }
}

fn plan(subject: &Subject, variant: &Variant, sheet: &Sheet, is_small: bool, id: &str) -> Markup {
    let has_congestion = sheet.has(variant, Layer::Congested);
    let layer = |layer: Layer, title: &str| {
        html! {
            div {
                h4 { (subject.chip(variant)) " " (sheet.title()) " " small { (title) } }
                (sheet.draw(variant, layer, id))
            }
        }
    };
    html! {
        figure.floor {
            (sheet.definitions(id))
            div.pair[is_small || has_congestion && !sheet.is_wide()] {
                @if has_congestion {
                    (layer(Layer::Peak, "peak density"))
                    (layer(Layer::Congested, "time spent congested"))
                } @else {
                    (layer(Layer::Peak, "peak density; never congested"))
                }
            }
        }
    }
}
