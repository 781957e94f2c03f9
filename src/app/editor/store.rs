//! What the editor keeps between sessions: its settings, the recent files, and work that was never saved.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use serde_json::{Map, Value, json};
use throng_formats::export::WholeFile;

use super::board::Snapping;
use crate::app::Quality;
use crate::app::job::Job;

/// Of both kinds of file. A reader takes the keys that it knows from any version, and leaves the others alone.
const VERSION: u32 = 1;
const SETTINGS: &str = "editor.json";
const UNSAVED: &str = "unsaved";
const MOST_RECENT: usize = 10;

/// With no folder it keeps nothing.
#[derive(Default)]
pub struct Store {
    folder: Option<PathBuf>,
    pub recent: Vec<PathBuf>,
    pub snapping: Snapping,
    pub preferences: Preferences,
    /// This window's copy of its unsaved work.
    copy: Option<Claim>,
    writing: Option<Job<Result<(), String>>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Preferences {
    /// In points.
    pub window_size: [u32; 2],
    pub interface_scale: f32,
    pub quality: Quality,
}

impl Default for Preferences {
    fn default() -> Self {
        Self { window_size: [1280, 720], interface_scale: 1.0, quality: Quality::default() }
    }
}

impl Preferences {
    /// A value that would make the window useless counts as none.
    fn read(settings: &Map<String, Value>) -> Self {
        let number =
            |key: &str, least: f64, most: f64| settings.get(key)?.as_f64().filter(|it| (least..=most).contains(it));
        let size = number("window_width", 320.0, 8192.0).zip(number("window_height", 240.0, 8192.0));
        let usual = Self::default();
        Self {
            window_size: size.map_or(usual.window_size, |(width, height)| [width as u32, height as u32]),
            interface_scale: number("interface_scale", 0.5, 2.0).map_or(usual.interface_scale, |scale| scale as f32),
            quality: if settings.get("quality").is_some_and(|it| it == "plain") {
                Quality::Plain
            } else {
                usual.quality
            },
        }
    }
}

/// A copy's path, and the lock that tells other windows that it is in use. The system frees that on a crash.
struct Claim(PathBuf, File);

/// Work that a window left behind.
pub struct Unsaved {
    pub name: String,
    pub path: Option<PathBuf>,
    /// The revision that its file had then.
    pub based_on: Option<u64>,
    pub text: Arc<str>,
}

impl Claim {
    fn take(path: PathBuf) -> Option<Self> {
        let lock = File::create(path.with_extension("lock")).ok()?;
        // Not every file system has locks.
        (!matches!(lock.try_lock(), Err(std::fs::TryLockError::WouldBlock))).then_some(Self(path, lock))
    }

    fn remove(self) {
        std::fs::remove_file(&self.0).ok();
        drop(self.1);
        std::fs::remove_file(self.0.with_extension("lock")).ok();
    }
}

fn read(path: &Path) -> Map<String, Value> {
    std::fs::read(path).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default()
}

impl Store {
    pub fn of_user() -> Self {
        dirs::state_dir()
            .or_else(dirs::data_local_dir)
            .map_or_else(Self::default, |all| Self::in_folder(all.join("throng")))
    }

    pub fn in_folder(folder: PathBuf) -> Self {
        let settings = read(&folder.join(SETTINGS));
        let switch = |key: &str| settings.get(key).and_then(Value::as_bool).unwrap_or(true);
        let snapping = Snapping { to_grid: switch("snap_to_grid"), to_points: switch("snap_to_points") };
        Self {
            folder: Some(folder),
            recent: recent_in(&settings),
            snapping,
            preferences: Preferences::read(&settings),
            ..Self::default()
        }
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    pub fn note_recent(&mut self, path: &Path) {
        // Another window may have added some.
        let known = self.folder.as_ref().map_or(self.recent.clone(), |folder| recent_in(&read(&folder.join(SETTINGS))));
        let others = known.into_iter().filter(|other| other != path);
        self.recent = [path.to_owned()].into_iter().chain(others).take(MOST_RECENT).collect();
        self.set([("recent", self.recent.iter().filter_map(|path| path.to_str()).collect())]);
    }

    pub fn note_snapping(&mut self, snapping: Snapping) {
        if std::mem::replace(&mut self.snapping, snapping) != snapping {
            self.set([("snap_to_grid", snapping.to_grid.into()), ("snap_to_points", snapping.to_points.into())]);
        }
    }

    pub fn note_preferences(&mut self, preferences: Preferences) {
        if std::mem::replace(&mut self.preferences, preferences) != preferences {
            let Preferences { window_size: [width, height], interface_scale, quality } = preferences;
            self.set([
                ("window_width", width.into()),
                ("window_height", height.into()),
                ("interface_scale", interface_scale.into()),
                ("quality", if quality == Quality::Plain { "plain" } else { "fine" }.into()),
            ]);
        }
    }

    /// Settings are not worth an error.
    fn set<const N: usize>(&self, values: [(&str, Value); N]) {
        let Some(folder) = self.folder.as_ref().filter(|folder| std::fs::create_dir_all(folder).is_ok()) else {
            return;
        };
        let mut settings = read(&folder.join(SETTINGS));
        settings.entry("version").or_insert(VERSION.into());
        settings.extend(values.map(|(key, value)| (key.to_owned(), value)));
        WholeFile::save(&folder.join(SETTINGS), format!("{:#}\n", Value::Object(settings)).as_bytes()).ok();
    }

    /// Starts to write a copy. False if the last one is still being written.
    pub fn keep(&mut self, Unsaved { name, path, based_on, text }: Unsaved) -> bool {
        let Some(folder) = self.folder.as_ref().map(|folder| folder.join(UNSAVED)) else { return true };
        if self.writing.is_some() {
            return false;
        }
        if self.copy.is_none() && std::fs::create_dir_all(&folder).is_ok() {
            let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
            self.copy = Claim::take(folder.join(format!("{now}-{}.json", std::process::id())));
        }
        let copy = self.copy.as_ref().map(|claim| claim.0.clone());
        self.writing = Some(Job::start(move || {
            let copy = copy.ok_or_else(|| format!("{} cannot be written", throng_engine::text::shown(&folder)))?;
            let path = path.as_deref().and_then(Path::to_str);
            let work = json!({ "version": VERSION, "name": name, "path": path, "based_on": based_on, "text": &*text });
            WholeFile::save(&copy, work.to_string().as_bytes()).map_err(|failure| failure.to_string())
        }));
        true
    }

    /// Why the copy that was last started could not be written, once that is known.
    pub fn failure(&mut self) -> Option<String> {
        Job::take(&mut self.writing)?.and_then(|written| written).err()
    }

    /// Removes this window's copy.
    pub fn forget(&mut self) {
        self.writing.take().map(Job::wait);
        self.copy.take().into_iter().for_each(Claim::remove);
    }

    /// The newest copy whose window is gone. It becomes this window's own, so that no other offers it.
    pub fn claim_unsaved(&mut self) -> Option<Unsaved> {
        let files =
            std::fs::read_dir(self.folder.as_ref()?.join(UNSAVED)).ok()?.filter_map(|entry| Some(entry.ok()?.path()));
        let mut copies: Vec<PathBuf> = files.filter(|path| path.extension().is_some_and(|end| end == "json")).collect();
        copies.sort();
        copies.into_iter().rev().find_map(|path| {
            let (work, claim) = (read(&path), Claim::take(path)?);
            let text = |key: &str| work.get(key).and_then(Value::as_str);
            let unsaved = Unsaved {
                name: text("name").unwrap_or("Untitled").to_owned(),
                path: text("path").map(PathBuf::from),
                based_on: work.get("based_on").and_then(Value::as_u64),
                text: text("text")?.into(),
            };
            self.copy = Some(claim);
            Some(unsaved)
        })
    }

    /// Leaves the claimed copy where it is, to be offered again.
    pub fn put_back(&mut self) {
        self.copy = None;
    }
}

fn recent_in(settings: &Map<String, Value>) -> Vec<PathBuf> {
    let paths = settings.get("recent").and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str);
    paths.take(MOST_RECENT).map(PathBuf::from).collect()
}
