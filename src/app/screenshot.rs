//! Saves a picture of the window.

use std::io;
use std::path::{Path, PathBuf};

use bevy::prelude::*;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use image::ImageEncoder;
use throng_engine::level::printable;
use throng_engine::text::shown;
use throng_formats::export::WholeFile;

use super::session::Session;

pub(super) fn take_if_wanted(mut commands: Commands, mut session: ResMut<Session>) {
    if !std::mem::take(&mut session.panels.wants_screenshot) {
        return;
    }
    let status = session.stage.as_ref().map(|stage| &stage.playback.status);
    let stem = status.map_or_else(|| "throng".to_owned(), |status| stem(&status.plan.name, status.frame.time));
    let keep = move |captured: On<ScreenshotCaptured>, mut session: ResMut<Session>| {
        let folder = dirs::picture_dir().filter(|folder| folder.is_dir()).map_or_else(std::env::current_dir, Ok);
        let saved = folder.and_then(|folder| {
            let path = unused_path(&folder, &stem);
            let named = |error| io::Error::other(format!("{}: {error}", path.display()));
            save(&captured.image, &path).map_err(named).map(|()| path.clone())
        });
        session.panels.notice.say(match saved {
            Ok(path) => Ok(format!("Saved {}", shown(&path))),
            Err(error) => Err(format!("The screenshot cannot be saved. {}", printable(&error.to_string()))),
        });
    };
    commands.spawn(Screenshot::primary_window()).observe(keep);
}

/// Of a level's name, only letters and digits go into a file's.
pub(super) fn stem(level: &str, time: f64) -> String {
    const LONGEST: usize = 40;
    let name: String = level.to_lowercase().chars().take(LONGEST).collect();
    let words = name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    format!("throng-{}{time:.0}s", words.flat_map(|word| [word, "-"]).collect::<String>())
}

fn unused_path(folder: &Path, stem: &str) -> PathBuf {
    let (mut path, mut number) = (folder.join(format!("{stem}.png")), 1);
    while path.symlink_metadata().is_ok() {
        number += 1;
        path = folder.join(format!("{stem}-{number}.png"));
    }
    path
}

fn save(picture: &Image, path: &Path) -> io::Result<()> {
    let pixels = picture.clone().try_into_dynamic().map_err(io::Error::other)?.into_rgb8();
    let mut bytes = Vec::new();
    image::codecs::png::PngEncoder::new(&mut bytes)
        .write_image(&pixels, pixels.width(), pixels.height(), image::ExtendedColorType::Rgb8)
        .map_err(io::Error::other)?;
    WholeFile::create(path)?.finish_with(&bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_screenshot_stays_in_its_folder_and_replaces_nothing() {
        let (folder, stem) = (tempfile::tempdir().unwrap(), stem("../Halle Süd: 2", 12.4));
        assert_eq!(stem, "throng-halle-süd-2-12s");
        std::fs::write(unused_path(folder.path(), &stem), "").unwrap();
        assert_eq!(unused_path(folder.path(), &stem), folder.path().join("throng-halle-süd-2-12s-2.png"));
    }
}
