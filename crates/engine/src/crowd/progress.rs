//! The only three senses in which somebody is stuck. Each is a bound on their [progress](super::Route::progress): their
//! speed along the route over the last second or so, as a share of their free speed.

/// They are in a queue, or something is in their way.
pub(crate) const HELD_UP: f32 = 0.4;
/// They are getting nowhere.
pub(crate) const STALLED: f32 = 0.1;
/// They have not moved for some seconds.
pub(crate) const WEDGED: f32 = 0.01;
