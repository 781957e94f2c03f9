use bevy_egui::egui::{Pos2, vec2};
use image::RgbaImage;
use throng_engine::Level;

use super::*;
use crate::app::view::{Dimensions, Section};

const SIZE: UVec2 = UVec2::new(480, 320);

/// People in the west of a lower floor, under an empty one.
fn two_floors() -> Take {
    let text = "floor = [
            { id = 'down', walkable = { rect = [0, 0, 30, 30] } },
            { id = 'up', elevation = 3, walkable = { rect = [-20, -20, 30, 50] } },
        ]
        exit = [{ floor = 'down', shape = { rect = [29, 0, 30, 2] } }]
        crowd = [{ floor = 'down', shape = { rect = [3, 8, 14, 22] }, count = 300 }]";
    Take::new(&Script::of(&Simulation::new(&Level::from_text("two floors", text)).unwrap())).unwrap()
}

fn draw(studio: &mut Studio, take: &Take, view: &mut View) -> RgbaImage {
    let rect = Rect::from_min_size(Pos2::ZERO, vec2(SIZE.x as f32, SIZE.y as f32));
    studio.draw(&view.pictures_at_rest(&[take.pane(None, 0.0)], rect), 1.0).unwrap()
}

/// How many pixels have the first crowd's blue.
fn of_people(picture: &RgbaImage) -> usize {
    picture.pixels().filter(|pixel| i32::from(pixel[2]) - i32::from(pixel[0]) > 70).count()
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn on_the_gpu_glass_and_a_section_show_who_is_under_a_floor() {
    let (take, mut studio) = (two_floors(), Studio::new(SIZE, 1).unwrap());
    let mut view = View::new(&take.plan);
    view.settings.dimensions = Dimensions::Three;
    assert_eq!(of_people(&draw(&mut studio, &take, &mut view)), 0);
    view.settings.is_see_through = true;
    let everybody = of_people(&draw(&mut studio, &take, &mut view));
    assert!(everybody > 200, "{everybody}");

    let at = |x: f64, y: f64| (bevy::math::DVec2::new(x, y) - take.plan.venue.origin).as_vec2();
    view.settings.section = Some(Section::through(at(15.0, 0.0), 270.0));
    assert_eq!(of_people(&draw(&mut studio, &take, &mut view)), 0);
    (view.settings.is_see_through, view.settings.section) = (false, Some(Section::through(at(0.0, 15.0), 180.0)));
    assert!((10..everybody).contains(&of_people(&draw(&mut studio, &take, &mut view))));
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn on_the_gpu_a_crowd_too_large_for_one_binding_or_one_dispatch_is_drawn_whole() {
    let limits: [fn(wgpu::Limits) -> wgpu::Limits; 2] = [
        |limits| wgpu::Limits { max_storage_buffer_binding_size: 4200, ..limits },
        |limits| wgpu::Limits { max_compute_workgroups_per_dimension: 2, ..limits },
    ];
    let take = two_floors();
    for dimensions in [Dimensions::Two, Dimensions::Three] {
        let people_in = |mut studio: Studio| {
            let mut view = View::new(&take.plan);
            (view.settings.dimensions, view.settings.is_see_through, view.floor) = (dimensions, true, 0);
            of_people(&draw(&mut studio, &take, &mut view))
        };
        let whole = people_in(Studio::new(SIZE, 1).unwrap());
        for in_parts in limits.map(|narrow| people_in(Studio::within(SIZE, 1, narrow).unwrap())) {
            assert!(whole > 200 && in_parts.abs_diff(whole) * 50 < whole, "{in_parts} of {whole}");
        }
    }
}

#[test]
fn writing_is_as_solid_as_its_colour_with_no_seams_and_stays_in_its_place() {
    let (mut lettering, mut picture) = (Lettering::new(SIZE), RgbaImage::from_pixel(SIZE.x, SIZE.y, [200; 4].into()));
    let veil = bevy_egui::egui::Color32::from_black_alpha(128);
    let room = lettering.lay_out("Caption", |painter, room| {
        painter.rect_filled(Rect::from_min_size(Pos2::ZERO, vec2(300.0, 300.0)), 0.0, veil);
        Some(room)
    });
    lettering.paint_on(&mut picture);
    assert!((2..170).all(|at| (2..170).all(|other| picture.get_pixel(at, other)[0] == 100)));
    let band = (room.unwrap().bottom() * lettering.pixels_per_point) as u32;
    assert!((190..band - 1).all(|y| picture.get_pixel(240, y)[0] == 200));
    let letters = (band + 2..SIZE.y).flat_map(|y| (0..SIZE.x).map(move |x| (x, y)));
    let letters: Vec<_> = letters.filter(|(x, y)| picture.get_pixel(*x, *y)[0] > 128).collect();
    assert!(letters.len() > 30 && letters.iter().all(|(x, _)| x.abs_diff(240) < 30), "{}", letters.len());
}
