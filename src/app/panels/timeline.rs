//! The run so far as a line, to drag back along. It marks each change, and where each earlier run ended.

use bevy_egui::egui::{
    Align2, Color32, CursorIcon, FontId, Rect, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, remap, remap_clamp, vec2,
};

use super::style;
use crate::app::playback::Playback;
use crate::app::run::Status;

/// The pointer names a mark that is within this many points.
const NEAR: f32 = 5.0;

/// The seconds that the timeline and the plots span. It grows in jumps, so that they hold still in between.
pub(super) fn span(status: &Status) -> f64 {
    const SHORTEST: f64 = 30.0;
    let (record, earlier) = (&status.record, status.earlier.iter().map(|run| run.time_of(run.last_tick)));
    let (reached, longest) = (record.time_of(status.last_tick()), earlier.fold(0.0, f64::max));
    let are_both_over = status.beside.as_ref().is_none_or(|beside| beside.has_ended);
    if record.summary.is_some() && are_both_over || reached < longest {
        return reached.max(longest).max(record.time_step);
    }
    SHORTEST * (reached / SHORTEST).log2().ceil().max(0.0).exp2()
}

/// The least of 1, 2 and 5 times a power of ten that is at least `gap`.
pub(super) fn round_gap(gap: f64) -> f64 {
    let power = 10f64.powf(gap.log10().floor());
    [1.0, 2.0, 5.0].map(|digit| digit * power).into_iter().find(|round| *round >= gap).unwrap_or(10.0 * power)
}

pub(super) fn show(ui: &mut Ui, playback: &mut Playback) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width().max(40.0), 40.0), Sense::click_and_drag());
    let status = std::sync::Arc::clone(&playback.status);
    let (record, span) = (&status.record, span(&status));
    let (ends, y) = (f64::from(rect.left() + 8.0)..=f64::from(rect.right() - 8.0), rect.center().y - 3.0);
    let x_of = |time: f64| remap(time, 0.0..=span, ends.clone()) as f32;
    let tick_at = |x: f32| {
        let time = remap_clamp(f64::from(x), ends.clone(), 0.0..=span);
        ((time / record.time_step).round() as u64).min(status.last_tick())
    };
    if let Some(tick) = response.interact_pointer_pos().map(|pointer| tick_at(pointer.x))
        && (tick != playback.tick() || playback.is_playing())
    {
        playback.seek(tick);
    }
    let now = record.time_of(playback.tick());
    response.widget_info(|| WidgetInfo::slider(true, now, "Timeline"));

    let painter = ui.painter();
    for (time, colour) in [(span, style::CARD), (record.time_of(status.last_tick()), style::OFF), (now, style::ACCENT)]
    {
        painter.rect_filled(Rect::from_x_y_ranges(x_of(0.0)..=x_of(time), y - 2.5..=y + 2.5), 2.5, colour);
    }
    let gap = round_gap(span * 60.0 / f64::from(rect.width()));
    for time in (0..).map(|step| f64::from(step) * gap).take_while(|time| *time <= span) {
        let text = format!("{} s", time as f32);
        painter.text(pos2(x_of(time), y + 8.0), Align2::CENTER_TOP, text, FontId::proportional(10.0), style::FAINT);
    }
    let marks = marks(&status);
    for (time, colour, _) in &marks {
        let corners =
            [vec2(-4.0, -12.0), vec2(4.0, -12.0), vec2(0.0, -5.0)].map(|corner| pos2(x_of(*time), y) + corner);
        painter.add(Shape::convex_polygon(corners.into(), *colour, Stroke::NONE));
    }
    painter.circle_filled(pos2(x_of(now), y), if response.hovered() { 7.5 } else { 6.5 }, Color32::WHITE);

    if let Some(pointer) = response.hover_pos().filter(|_| !response.dragged()) {
        let near = marks.iter().filter(|(time, ..)| (x_of(*time) - pointer.x).abs() < NEAR);
        let lines: Vec<String> = near.map(|(time, _, what)| format!("{time:.1} s: {what}")).collect();
        let hint = || format!("Go to {:.1} s. A change there starts a branch.", record.time_of(tick_at(pointer.x)));
        let text = if lines.is_empty() { hint() } else { lines.join("\n") };
        response.on_hover_cursor(CursorIcon::PointingHand).on_hover_text_at_pointer(text);
    }
}

fn marks(status: &Status) -> Vec<(f64, Color32, String)> {
    let record = &status.record;
    let changes = record.changes.iter().map(|(tick, what)| (record.time_of(*tick), style::TEXT, what.clone()));
    let ends = status.earlier.iter().filter_map(|run| {
        Some((run.safe_time()?, style::earlier_run(run.number), format!("run {} had everybody safe", run.number)))
    });
    changes.chain(ends).collect()
}
