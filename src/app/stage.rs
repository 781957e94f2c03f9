//! A level that runs, and the user's view of it.

use super::playback::Playback;
use super::view::View;

pub(super) struct Stage {
    pub playback: Playback,
    pub view: View,
}
