//! The keyboard.

use bevy_egui::egui::{Event, Key, Ui};

use crate::app::playback::Playback;
use crate::app::view::View;

/// Takes its keys out of the input, so that space does not also press whichever button has the focus.
pub(super) fn obey(ui: &Ui, playback: &mut Playback, view: &mut View) {
    ui.input_mut(|input| {
        input.events.retain(|event| match *event {
            Event::Key { key, pressed: true, repeat, modifiers, .. } if !modifiers.command && !modifiers.alt => {
                !press(key, repeat, playback, view)
            }
            _ => true,
        });
    });
}

/// False if the key means nothing here.
fn press(key: Key, is_held: bool, playback: &mut Playback, view: &mut View) -> bool {
    match key {
        Key::Space | Key::R | Key::V if is_held => {}
        Key::Space => playback.play_or_pause(),
        Key::R => playback.restart(),
        Key::V => playback.switch_avoidance(),
        Key::ArrowRight => playback.step(),
        Key::F => view.frame_all(),
        Key::PageUp => view.climb(&playback.plan, 1),
        Key::PageDown => view.climb(&playback.plan, -1),
        _ => return false,
    }
    true
}
