//! The building as the engine makes it of the drawing: its rooms, and what its doors cut and fill.

use bevy::math::DVec2;
use throng_engine::simulation::Survey;
use throng_engine::venue::Room;

use super::live::Live;
use super::model::{Document, Scene};
use crate::app::job::Job;

#[derive(Default)]
pub struct Rooms {
    /// With the revision that it is of. `None` within if that has no building.
    latest: Option<(u64, Option<Survey>)>,
    surveying: Option<(u64, Job<Option<Survey>>)>,
}

/// One floor of a survey.
pub struct SurveyedFloor<'a> {
    pub survey: &'a Survey,
    pub surface: u32,
}

impl Rooms {
    pub fn is_busy(&self) -> bool {
        self.surveying.is_some()
    }

    pub(super) fn update(&mut self, live: &Live, document: &Document) {
        if let Some((revision, job)) = self.surveying.take() {
            let mut job = Some(job);
            match Job::take(&mut job) {
                Some(survey) => self.latest = Some((revision, survey.ok().flatten())),
                None => self.surveying = job.map(|job| (revision, job)),
            }
        }
        if !self.is_busy() && !self.is_of(document) {
            let level = live.level(document);
            self.surveying = Some((document.revision(), Job::start(move || Survey::of_level(&level))));
        }
    }

    pub fn is_of(&self, document: &Document) -> bool {
        self.latest.as_ref().is_some_and(|(revision, _)| *revision == document.revision())
    }

    /// A repeated floor gives its lowest copy. It may be of the drawing as it was a moment ago.
    pub fn on(&self, scene: &Scene, floor: usize) -> Option<SurveyedFloor<'_>> {
        let (survey, (id, _)) = (self.latest.as_ref()?.1.as_ref()?, scene.floors.get(floor)?.each_copy().next()?);
        Some(SurveyedFloor { survey, surface: survey.venue.surface_named(&id)? })
    }
}

impl<'a> SurveyedFloor<'a> {
    /// Each with how many start in it.
    pub fn rooms(&self) -> impl Iterator<Item = (&'a Room, f64)> {
        let (Survey { venue, head_counts, .. }, surface) = (self.survey, self.surface);
        venue.rooms.iter().zip(head_counts.iter().copied()).filter(move |(room, _)| room.surface == surface)
    }

    pub fn room_at(&self, point: DVec2) -> Option<&'a Room> {
        let venue = &self.survey.venue;
        venue.room_at(self.surface, (point - venue.origin).as_vec2()).map(|room| &venue.rooms[room])
    }
}
