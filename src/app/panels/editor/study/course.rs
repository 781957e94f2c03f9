//! A search as it narrows.

use bevy_egui::egui::{Color32, Ui};
use egui_plot::{Plot, Points};
use throng_analysis::report::words::counted;
use throng_analysis::study::{Course, Standing, Trial};

use crate::app::editor::studying::Offer;
use crate::app::panels::style;
use crate::app::panels::widgets::{faint, row};

/// `first` is the first value that is sought, if it is values that are.
pub(super) fn show(ui: &mut Ui, course: &Course, first: Option<&Offer>) {
    row(
        ui,
        course.stage,
        faint(format!("{}, {}", counted(course.trials.len(), "candidate"), counted(course.runs, "run"))),
    );
    let along = |trial: &Trial| {
        if first.is_some() {
            trial.values[0].parse().ok()
        } else {
            trial.candidate.iter().rfind(|it| **it > 0).map(|it| *it as f64)
        }
    };
    let mut plot = Plot::new("course").height(170.0).allow_drag(false).allow_zoom(false).allow_scroll(false);
    plot = first.into_iter().flat_map(|offer| offer.range).fold(plot, Plot::include_x);
    plot.x_axis_label(first.map_or("Place along the walls", |offer| &offer.name)).y_axis_label("Mean time (s)").show(
        ui,
        |plot| {
            for trial in &course.trials {
                let Some(point) = along(trial).zip(trial.mean_time) else { continue };
                plot.points(
                    Points::new(trial.values.join("; "), vec![point.into()]).radius(4.5).color(colour(&trial.standing)),
                );
            }
        },
    );
    if first.is_some() {
        ui.label(faint("Green meets the target, red fails, and grey has had a first look."));
    }
}

fn colour(standing: &Standing) -> Color32 {
    match standing {
        Standing::Open => style::FAINT,
        Standing::Meets => style::GOOD,
        Standing::Fails | Standing::WasLucky | Standing::Refused(_) => style::ERROR,
    }
}
