//! Writes a way of looking into a level, as a `[[camera]]`.

use bevy::math::DVec2;
use throng_engine::elements::camera::{Camera, Projection, UpperFloors};
use toml_edit::{InlineTable, Value};

use super::draft::Draft;
use super::kind::Kind;
use super::tree;

impl Draft {
    /// It takes the place of any that has this name.
    pub fn put_camera(&mut self, name: &str, camera: &Camera) {
        let rounded = |number: f64| (number * 100.0).round() / 100.0;
        let number = |number: f64| Value::from(rounded(number));
        let place = |place: DVec2| Value::Array(place.to_array().map(rounded).into_iter().collect());
        let (is_plan, solid) =
            (camera.view == Projection::Plan, |value| (camera.view != Projection::Plan).then_some(value));
        let floors = match camera.floors {
            UpperFloors::Shown => None,
            UpperFloors::CutAway => solid("cut-away".into()),
            UpperFloors::SpreadApart => solid("spread".into()),
        };
        let keys = [
            ("id", Some(name.into())),
            ("target", Some(place(camera.target))),
            ("height", Some(number(camera.height))),
            ("span", Some(number(camera.span))),
            ("view", is_plan.then(|| "2d".into())),
            ("bearing", solid(number(camera.bearing))),
            ("tilt", solid(number(camera.tilt))),
            ("storey", camera.storey.as_ref().map(Into::into)),
            ("floors", floors),
            ("see_through", solid(true.into()).filter(|_| camera.see_through)),
            ("section", camera.section.map(number).and_then(solid)),
            ("section_through", camera.section_through.map(place).and_then(solid)),
            ("stairwell", camera.stairwell.as_ref().map(Into::into).and_then(solid)),
            ("follows", camera.follows.map(|id| i64::from(id).into())),
        ];
        let namesake = self.ids(Kind::Plain("camera")).iter().position(|id| id == name);
        match namesake.and_then(|index| tree::get_mut(self.root(), "camera")?.get_mut(index)) {
            Some(old) => keys.into_iter().for_each(|(key, value)| tree::set(old, key, value)),
            None => {
                let table: InlineTable = keys.into_iter().filter_map(|(key, value)| Some((key, value?))).collect();
                tree::push(self.root(), "camera", table.into(), true);
            }
        }
    }
}
