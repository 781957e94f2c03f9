//! The start screen, which stands beside a running crowd: the built-in levels in pictures, and the recent files.

use bevy_egui::egui::{
    Button, ColorImage, Id, Image, Label, RichText, ScrollArea, Sense, TextureHandle, TextureOptions, Ui, WidgetInfo,
    WidgetType, vec2,
};

use throng_engine::text::shown;

use super::guide::Step;
use super::icons::{Icon, IconButton};
use super::widgets::{faint, heading, line, main_button};
use super::{Panels, style};
use crate::app::editor::file::name_of;
use crate::app::editor::{Editor, FileAction};
use crate::app::levels::{Levels, Source};
use crate::app::stage::Stage;

macro_rules! pictures {
    ($($name:literal),+) => {
        &[$(($name, include_bytes!(concat!("../../../assets/pictures/", $name, ".jpg")))),+]
    };
}

/// scripts/remake-pictures draws them.
const PICTURES: &[(&str, &[u8])] = pictures!(
    "school",
    "wander",
    "two-crowds",
    "groups",
    "supermarket",
    "barriers",
    "office-tower",
    "hospital-ward",
    "metro-station",
    "metro-evacuation",
    "nightclub",
    "stadium"
);
/// In points.
const NARROWEST_CARD: f32 = 150.0;

pub(super) fn show(ui: &mut Ui, levels: &Levels, stage: &mut Stage, editor: &mut Editor, panels: &mut Panels) {
    let close = |ui: &mut Ui| {
        IconButton::new(Icon::Cross, "Close the start screen").key("Esc").sized(24.0, 24.0).show(ui).clicked()
    };
    let mut is_done = line(ui, 30.0, RichText::new("See how a crowd gets out").size(20.0), close).1;
    ui.add_space(4.0);
    ui.horizontal_wrapped(|ui| {
        if ui.add(main_button("Take the tour")).on_hover_text("Three steps, and about a minute").clicked() {
            panels.guide = Some(Step::FIRST.begin(stage, editor));
            is_done = true;
        }
        if ui.button("Avoidance on beside off").clicked() {
            stage.playback.compare(crate::app::run::Rival::OtherAvoidance);
            is_done = true;
        }
        if ui.button("Draw a level").clicked() {
            editor.ask(FileAction::New);
            is_done = true;
        }
    });
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        is_done |= recent_files(ui, editor);
        heading(ui, "Built-in levels");
        let has_picture = |(_, source): &(usize, &Source)| source.is_built_in() && !source.is_case();
        let built_in: Vec<_> = levels.sources.iter().enumerate().filter(has_picture).collect();
        let gap = ui.spacing().item_spacing.x;
        let columns = ((ui.available_width() + gap) / (NARROWEST_CARD + gap)).clamp(1.0, 4.0).floor();
        let width = ((ui.available_width() + gap) / columns - gap).floor();
        for row in built_in.chunks(columns as usize) {
            ui.horizontal(|ui| {
                for (index, _) in row.iter().filter(|(_, source)| card(ui, source, width)) {
                    editor.ask(FileAction::Pick(*index));
                    is_done = true;
                }
            });
        }
    });
    panels.shows_start = !is_done;
}

/// True if one was picked.
fn recent_files(ui: &mut Ui, editor: &mut Editor) -> bool {
    const MOST: usize = 6;
    if editor.store.recent.is_empty() {
        return false;
    }
    heading(ui, "Recent files");
    let picked = ui.horizontal_wrapped(|ui| {
        let recent = editor.store.recent.iter().take(MOST);
        recent.fold(None, |picked, path| {
            ui.add(Button::new(name_of(path)).truncate())
                .on_hover_text(shown(path))
                .clicked()
                .then(|| path.clone())
                .or(picked)
        })
    });
    picked.inner.map(|path| editor.take_file(path)).is_some()
}

/// True if it was clicked.
fn card(ui: &mut Ui, source: &Source, width: f32) -> bool {
    let size = vec2(width, (0.625 * width).round());
    let (rect, response) = ui.allocate_exact_size(size + vec2(0.0, 24.0), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, format!("Open {}", source.name)));
    let (picture, name) = rect.split_top_bottom_at_y(rect.top() + size.y);
    if let Some(texture) = texture(ui, &source.name) {
        Image::new((texture.id(), size)).corner_radius(5).paint_at(ui, picture);
    }
    if response.hovered() {
        ui.painter().rect_stroke(picture, 5.0, (2.0, style::BRIGHT), bevy_egui::egui::StrokeKind::Inside);
    }
    let text = if response.hovered() { RichText::new(&source.name).size(style::SMALL) } else { faint(&source.name) };
    ui.place(name, Label::new(text).selectable(false).truncate());
    response.on_hover_text(source.description()).clicked()
}

fn picture(level: &str) -> Option<ColorImage> {
    let pixels = image::load_from_memory(PICTURES.iter().find(|(name, _)| *name == level)?.1).ok()?.into_rgb8();
    Some(ColorImage::from_rgb([pixels.width(), pixels.height()].map(|side| side as usize), &pixels))
}

fn texture(ui: &Ui, level: &str) -> Option<TextureHandle> {
    let id = Id::new(("picture of", level));
    ui.data(|data| data.get_temp(id)).or_else(|| {
        let texture = ui.ctx().load_texture(level, picture(level)?, TextureOptions::LINEAR);
        ui.data_mut(|data| data.insert_temp(id, texture.clone()));
        Some(texture)
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_built_in_level_has_a_picture() {
        for level in throng_engine::level::BUILT_IN {
            assert!(super::picture(level.name).is_some(), "{}", level.name);
        }
    }
}
