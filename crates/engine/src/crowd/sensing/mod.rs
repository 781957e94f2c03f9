//! What people know of each other and of the walls: the spatial index, and the view through each person's cone.

pub(crate) mod crowding;
pub(crate) mod ellipse;
pub(crate) mod index;
pub(crate) mod perception;
mod row_order;
pub(crate) mod senses;
pub(crate) mod snapshot;
pub(crate) mod walls;

use bevy::prelude::App;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((row_order::plugin, index::plugin, perception::plugin));
}
