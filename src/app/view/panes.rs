//! One run, or two side by side under one camera, with all that is written over them.

use std::sync::Arc;

use bevy_egui::egui::{Painter, Rect, Response, Sense, Ui};
use throng_analysis::report::words::grouped;
use throng_engine::level::printable;

use super::camera::Camera;
use super::labels::Labels;
use super::layout::Layout;
use super::sight::Sight;
use super::{Dimensions, Lens, Picture, View, legend, render};
use crate::app::frame::{Ending, Frame};
use crate::app::plan::Plan;
use crate::app::theme;

/// Between two panes, in points.
const GUTTER: f32 = 2.0;

/// A moment of a run.
#[derive(Clone, Copy)]
pub(in crate::app) struct Pane<'a> {
    pub plan: &'a Plan,
    pub frame: &'a Arc<Frame>,
    pub share_of_move: f32,
    /// What sets it apart from the one beside it.
    pub name: Option<&'a str>,
}

/// What is written over a picture.
#[derive(Clone, Copy)]
pub(crate) struct Trimmings {
    /// The title, and the names of exits and other places.
    pub has_names: bool,
    pub has_legend: bool,
    pub has_clock: bool,
}

impl<'a> Pane<'a> {
    pub fn new(plan: &'a Plan, frame: &'a Arc<Frame>) -> Self {
        Self { plan, frame, share_of_move: frame.share_of_move(), name: None }
    }

    fn clock(&self) -> String {
        let frame = self.frame;
        let time = frame.time - f64::from(1.0 - self.share_of_move) * frame.time_step;
        let out = || format!("{} of {} out", grouped(frame.evacuated as usize), grouped(frame.head_count as usize));
        let state = match frame.ending {
            Some(Ending::Evacuated(time)) => format!("All out in {time:.1} s"),
            Some(Ending::Safe(time)) => format!("All safe in {time:.1} s"),
            Some(_) => format!("Ended at {:.1} s  ·  {}", frame.time, out()),
            None if frame.out_by_exit.is_empty() => format!("{time:.1} s"),
            None => format!("{time:.1} s  ·  {}", out()),
        };
        match self.name {
            Some(_) => format!("{state}  ·  {} contacts", grouped(frame.contacts_so_far as usize)),
            None => state,
        }
    }
}

impl View {
    /// Fills what is left of `ui`, and gives the first pane's lens. Widgets that are put over it afterwards get the
    /// pointer before it does.
    pub fn show(&mut self, ui: &mut Ui, panes: &[Pane], has_clock: bool) -> Option<Lens> {
        /// A window that has rested must not skip a move of the camera, in seconds.
        const LONGEST_STEP: f32 = 0.15;
        let (whole, painter) = ui.allocate_painter(ui.available_size(), Sense::hover());
        let rects = split(whole.rect, panes.len());
        if !rects[0].is_positive() {
            return None;
        }
        let sense = |(pane, rect): (usize, &Rect)| ui.interact(*rect, whole.id.with(pane), Sense::click_and_drag());
        let responses: Vec<Response> = rects.iter().enumerate().map(sense).collect();
        let pointer = responses.iter().max_by_key(|response| (response.dragged(), response.contains_pointer()));
        let seconds = ui.input(|input| input.unstable_dt).min(LONGEST_STEP);
        let pictures = self.pictures(panes, whole.rect, seconds, pointer);
        let (lens, legend_before) = (pictures[0].lens, self.legend_height);
        for (pane, picture) in pictures.iter().enumerate() {
            render::paint(&painter, picture.clone(), pane);
        }
        self.annotate(&painter, panes, &pictures, Trimmings { has_names: true, has_legend: true, has_clock });
        let is_moving = self.rig.is_moving() || self.spread.fract() != 0.0 || self.legend_height != legend_before;
        if is_moving || self.is_touring() || panes[0].frame.wanted != self.settings.wanted() {
            ui.ctx().request_repaint();
        }
        Some(lens)
    }

    /// What is to be drawn in each part of `rect`, `seconds` after the last time, and after what the pointer has done.
    pub fn pictures(&mut self, panes: &[Pane], rect: Rect, seconds: f32, pointer: Option<&Response>) -> Vec<Picture> {
        let rects = split(rect, panes.len());
        let (camera, first) = self.aim(panes, rects[0], seconds, pointer);
        let own = &panes[0].plan.venue;
        let beside = |(pane, rect): (&Pane, &Rect)| {
            // Two designs may have other floors, and other origins.
            let floor = pane.plan.storey_named(&own.surface(self.floor).id).unwrap_or(pane.plan.stack.first_storey());
            let shift = (own.origin - pane.plan.venue.origin).as_vec2();
            let mut settings = self.settings.clone();
            settings.section.iter_mut().for_each(|section| section.offset += section.outwards().dot(shift));
            let camera = Camera { target: camera.target + shift.extend(0.0), ..camera };
            let layout = Layout::new(pane.plan, &settings, floor, self.spread);
            self.picture(pane, Lens::new(camera, settings.dimensions, *rect), layout)
        };
        [first].into_iter().chain(panes.iter().zip(&rects).skip(1).map(beside)).collect()
    }

    /// As [`Self::pictures`], with the camera where it was going. No time passes for a tour.
    pub fn pictures_at_rest(&mut self, panes: &[Pane], rect: Rect) -> Vec<Picture> {
        /// In seconds.
        const LONG_ENOUGH: f32 = 60.0;
        self.advance_tour(panes[0].plan, 0.0);
        let tour = self.tour.take();
        let pictures = self.pictures(panes, rect, LONG_ENOUGH, None);
        self.tour = tour;
        pictures
    }

    pub fn annotate(&mut self, painter: &Painter, panes: &[Pane], pictures: &[Picture], trimmings: Trimmings) {
        self.legend_height = 0.0;
        for (index, (pane, Picture { lens, layout, .. })) in panes.iter().zip(pictures).enumerate() {
            if index > 0 {
                painter.vline(lens.rect.left() - GUTTER / 2.0, lens.rect.y_range(), (GUTTER, theme::WALL));
            }
            let painter = &painter.with_clip_rect(lens.rect);
            let title = (trimmings.has_names || pane.name.is_some()).then(|| self.title(pane));
            let mut taken = legend::paint_heading(painter, lens, title, trimmings.has_clock.then(|| pane.clock()));
            if trimmings.has_legend {
                let cards = legend::paint(painter, lens, pane.frame);
                self.legend_height = self.legend_height.max(legend::height(&cards, lens.rect));
                taken.extend(cards);
            }
            if trimmings.has_names {
                let sight = Sight { lens, layout, scenery: &pane.plan.scenery, share_of_move: pane.share_of_move };
                Labels { painter, sight: &sight, taken }.paint(&pane.plan.venue, pane.frame);
            }
        }
    }

    fn title(&self, Pane { plan, name, .. }: &Pane) -> String {
        let is_plan = self.settings.dimensions == Dimensions::Two;
        let part = match plan.stairwell(self.settings.stairwell.as_deref()).filter(|_| !is_plan) {
            Some(well) => Some(format!("stairwell {}", well.name)),
            None if plan.storeys.len() > 1 && (is_plan || self.settings.is_cut_away()) => {
                plan.venue.surfaces.get(self.floor as usize).map(|floor| printable(&floor.id))
            }
            None => None,
        };
        let name = name.unwrap_or(&plan.name);
        part.map_or_else(|| name.to_owned(), |part| format!("{name}  ·  {part}"))
    }
}

fn split(rect: Rect, panes: usize) -> Vec<Rect> {
    let width = (rect.width() + GUTTER) / panes as f32 - GUTTER;
    let pane =
        |index: usize| rect.with_max_x(rect.left() + width).translate([index as f32 * (width + GUTTER), 0.0].into());
    (0..panes).map(pane).collect()
}
