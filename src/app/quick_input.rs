//! Keeps what a quick hand does whole, and in order, when a frame is slow.

use bevy::input::keyboard::{Key, KeyboardInput};
use bevy::prelude::*;
use bevy::window::{RequestRedraw, WindowEvent};
use bevy_egui::egui::{Event, Modifiers};
use bevy_egui::helpers::bevy_to_egui_physical_key;
use bevy_egui::{EguiInput, EguiPreUpdateSet};

pub(super) fn plugin(app: &mut App) {
    let mend = (restore_modifiers, restore_order, take_turns).chain();
    app.add_systems(PreUpdate, mend.after(EguiPreUpdateSet::ProcessInput).before(EguiPreUpdateSet::BeginPass));
}

/// bevy_egui gives every key the modifiers that are down at the frame's end, so a quick Ctrl+S would be a plain S.
fn restore_modifiers(mut keyboard: MessageReader<KeyboardInput>, mut input: Single<&mut EguiInput>) {
    let command = if cfg!(target_os = "macos") { Key::Super } else { Key::Control };
    let (mut held, mut presses) = (Modifiers::NONE, Vec::new());
    // Backwards: a modifier that is let go was down until then.
    for message in keyboard.read().collect::<Vec<_>>().into_iter().rev() {
        match (&message.logical_key, message.state.is_pressed()) {
            (Key::Shift, is_pressed) => held.shift = !is_pressed,
            (key, is_pressed) if *key == command => held.command = !is_pressed,
            (key, true) => presses.push((bevy_to_egui_physical_key(&message.key_code), key, held)),
            _ => {}
        }
    }
    for (physical, logical, held) in presses.into_iter().filter(|(.., held)| held.any()) {
        input.0.events.retain_mut(|event| match event {
            Event::Key { physical_key, pressed: true, modifiers, .. } if *physical_key == physical => {
                *modifiers |= held;
                true
            }
            Event::Text(text) => !(held.command && matches!(logical, Key::Character(own) if own.as_str() == text)),
            _ => true,
        });
    }
}

/// bevy_egui gathers a frame's keys apart from its clicks.
fn restore_order(mut happened: MessageReader<WindowEvent>, mut input: Single<&mut EguiInput>) {
    let is_of_keyboard = |event: &Event| {
        matches!(event, Event::Key { .. } | Event::Text(_) | Event::Copy | Event::Cut | Event::Paste(_))
    };
    let (mut keys, mut others): (Vec<_>, Vec<_>) = input.0.events.drain(..).partition(is_of_keyboard);
    for event in happened.read() {
        let queue = match event {
            WindowEvent::KeyboardInput(key) if bevy_to_egui_physical_key(&key.key_code).is_some() => &mut keys,
            WindowEvent::MouseButtonInput(_) => &mut others,
            _ => continue,
        };
        let last = queue.iter().position(|event| matches!(event, Event::Key { .. } | Event::PointerButton { .. }));
        input.0.events.extend(queue.drain(..last.map_or(0, |last| last + 1)));
    }
    input.0.events.extend(keys.into_iter().chain(others));
}

/// Within a frame, widgets act in the order of their places and not of the events. So some wait for the next.
fn take_turns(
    mut waiting: Local<Vec<Event>>,
    mut input: Single<&mut EguiInput>,
    mut redraws: MessageWriter<RequestRedraw>,
) {
    waiting.append(&mut input.0.events);
    let count = first_turn(&waiting);
    input.0.events.extend(waiting.drain(..count));
    if !waiting.is_empty() {
        redraws.write(RequestRedraw);
    }
}

/// How many events make up one click, one run of keys, or one part of a drag: its press, its moves, or its release.
/// To egui, a drag that begins and ends in one frame is none.
fn first_turn(events: &[Event]) -> usize {
    let is_button = |event: &Event| matches!(event, Event::PointerButton { .. });
    let is_key = |event: &Event| matches!(event, Event::Key { pressed: true, .. } | Event::Text(_));
    let Some(start) = events.iter().position(|event| is_button(event) || is_key(event)) else { return events.len() };
    let is_move = |event: &Event| matches!(event, Event::PointerMoved(_));
    let is_release = |event: &Event| matches!(event, Event::PointerButton { pressed: false, .. });
    if is_release(&events[start]) && events[..start].iter().any(is_move) {
        return start;
    }
    let is_past = |at: &usize| match is_key(&events[start]) {
        true => is_button(&events[*at]) || is_move(&events[*at]),
        false => is_key(&events[*at]) || is_move(&events[*at]) || is_release(&events[*at - 1]),
    };
    (start + 1..events.len()).find(is_past).unwrap_or(events.len())
}

#[cfg(test)]
mod tests {
    use bevy_egui::egui::{PointerButton, Pos2};

    use super::*;

    #[test]
    fn keys_clicks_and_the_parts_of_a_drag_take_turns() {
        let (pos, modifiers) = (Pos2::ZERO, Modifiers::NONE);
        let button = |pressed| Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers };
        let (key, moved) = (|| Event::Text("d".to_owned()), || Event::PointerMoved(pos));
        let events = [key(), key(), moved(), button(true), moved(), button(false), moved(), button(true), key()];
        assert_eq!([0, 2, 4, 5, 6, 8].map(|start| first_turn(&events[start..])), [2, 2, 1, 1, 2, 1]);
        assert_eq!(first_turn(&[moved(), button(true), button(false), button(true)]), 3);
        assert_eq!(first_turn(&[moved(), moved()]), 2);
    }
}
