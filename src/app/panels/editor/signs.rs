//! A small drawn sign for each tool.

use bevy_egui::egui::{Color32, Painter, Pos2, Shape, Stroke, vec2};

use crate::app::editor::board::Tool;
use crate::app::panels::style::{self, TEXT};

const PEOPLE: Color32 = Color32::from_rgb(0x9C, 0xD2, 0xFF);
const WOOD: Color32 = Color32::from_rgb(0xE0, 0xAE, 0x78);
const VIOLET: Color32 = Color32::from_rgb(0xC3, 0xB6, 0xFF);

/// At a `scale` of 1 it is 20 points across.
pub(super) fn paint(painter: &Painter, tool: Tool, centre: Pos2, scale: f32) {
    let at = |[x, y]: [f32; 2]| centre + scale * vec2(x, y);
    let places = |points: &[[f32; 2]]| points.iter().copied().map(at).collect::<Vec<_>>();
    let line = |points: &[[f32; 2]], width: f32, ink: Color32| {
        _ = painter.line(places(points), Stroke::new(width * scale, ink))
    };
    let solid =
        |points: &[[f32; 2]], ink: Color32| _ = painter.add(Shape::convex_polygon(places(points), ink, Stroke::NONE));
    let square = [[-9.0, -7.0], [9.0, -7.0], [9.0, 7.0], [-9.0, 7.0]];
    let boxed = |width: f32, ink: Color32| {
        _ = painter.add(Shape::closed_line(places(&square), Stroke::new(width * scale, ink)))
    };
    let dot = |place: [f32; 2], radius: f32, ink: Color32| _ = painter.circle_filled(at(place), radius * scale, ink);
    match tool {
        Tool::Select => {
            solid(&[[-5.0, -9.0], [7.0, 2.0], [-5.0, 6.0]], TEXT);
            line(&[[0.0, 2.0], [3.5, 9.0]], 2.4, TEXT);
        }
        Tool::Room => boxed(2.6, TEXT),
        Tool::Ground => solid(&[[-6.0, -6.0], [10.0, -6.0], [6.0, 6.0], [-10.0, 6.0]], style::FAINT),
        Tool::Wall => line(&[[-9.0, 7.0], [-9.0, -5.0], [2.0, -5.0], [9.0, 5.0]], 2.6, TEXT),
        Tool::Door => {
            line(&[[-11.0, 6.0], [-5.0, 6.0]], 2.6, TEXT);
            line(&[[6.0, 6.0], [11.0, 6.0]], 2.6, TEXT);
            line(&[[-5.0, 6.0], [-5.0, -6.0], [-0.5, -5.0], [3.0, -2.5], [5.3, 1.5], [6.0, 6.0]], 1.2, TEXT);
        }
        Tool::Obstacle => {
            solid(&[[-10.0, -3.0], [0.0, -3.0], [0.0, 7.0], [-10.0, 7.0]], TEXT);
            dot([6.0, -3.0], 4.2, TEXT);
        }
        Tool::Exit => {
            line(&[[1.0, -8.0], [-8.0, -8.0], [-8.0, 8.0], [1.0, 8.0]], 1.8, style::GOOD);
            line(&[[-3.0, 0.0], [5.0, 0.0]], 2.2, style::GOOD);
            solid(&[[4.0, -5.0], [10.0, 0.0], [4.0, 5.0]], style::GOOD);
        }
        Tool::Crowd => {
            _ = [[-7.0, 4.0], [0.0, 5.0], [7.0, 3.0], [-4.0, -4.0], [4.0, -4.0]].map(|place| dot(place, 2.9, PEOPLE))
        }
        Tool::Waypoint => {
            line(&[[-5.0, 9.0], [-5.0, -8.0]], 1.6, PEOPLE);
            solid(&[[-5.0, -8.0], [8.0, -3.5], [-5.0, 1.0]], PEOPLE);
        }
        Tool::Stair => {
            line(
                &[
                    [-10.0, 7.0],
                    [-5.0, 7.0],
                    [-5.0, 2.0],
                    [0.0, 2.0],
                    [0.0, -3.0],
                    [5.0, -3.0],
                    [5.0, -8.0],
                    [10.0, -8.0],
                ],
                1.8,
                TEXT,
            );
        }
        Tool::Ramp => solid(&[[-10.0, 6.0], [10.0, -5.0], [10.0, 6.0]], TEXT),
        Tool::Stand => {
            for (y, half) in [(-5.5, 10.0), (0.0, 8.0), (5.5, 6.0)] {
                _ = [-1.0, 1.0].map(|side| line(&[[side * 1.5, y], [side * half, y]], 2.4, TEXT));
            }
        }
        Tool::Prop => {
            _ = [-5.0, 0.5].map(|y| line(&[[-10.0, y], [10.0, y]], 2.6, WOOD));
            _ = [-6.0, 6.0].map(|x| line(&[[x, -7.0], [x, 8.0]], 1.5, WOOD));
        }
        Tool::Line | Tool::Scale => {
            line(&[[0.0, -8.0], [0.0, 8.0]], 2.0, VIOLET);
            line(&[[-9.0, 0.0], [5.0, 0.0]], 1.2, TEXT);
            solid(&[[4.0, -3.0], [9.0, 0.0], [4.0, 3.0]], TEXT);
        }
        Tool::Area => {
            solid(&square, VIOLET.gamma_multiply(0.3));
            boxed(1.3, VIOLET);
        }
    }
}
