//! Trajectories in version 2 of JuPedSim's SQLite schema. Its readers know one flat area, so each floor has a file.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use bevy::math::Vec2;
use geo::BoundingRect;
use rusqlite::{Connection, ErrorCode, params};
use throng_engine::crowd::Site;
use throng_engine::simulation::Simulation;
use throng_engine::venue::Venue;
use wkt::ToWkt;

use super::frames::Frame;
use super::one_polygon::walkable_area;
use super::paths::with_suffix;
use super::recorder::Output;
use super::whole_file::WholeFile;

/// The draft is thrown away on any failure, so it needs no journal.
const SCHEMA: &str = "
    PRAGMA journal_mode = OFF;
    PRAGMA synchronous = OFF;
    CREATE TABLE trajectory_data(frame INTEGER NOT NULL, id INTEGER NOT NULL,
        pos_x REAL NOT NULL, pos_y REAL NOT NULL, ori_x REAL NOT NULL, ori_y REAL NOT NULL);
    CREATE INDEX frame_id_idx ON trajectory_data(frame, id);
    CREATE TABLE metadata(key TEXT NOT NULL UNIQUE PRIMARY KEY, value TEXT NOT NULL);
    CREATE TABLE geometry(hash INTEGER NOT NULL, wkt TEXT NOT NULL);
    CREATE UNIQUE INDEX geometry_hash ON geometry(hash);
    CREATE TABLE frame_data(frame INTEGER NOT NULL, geometry_hash INTEGER NOT NULL);
    BEGIN;";
/// A file has one geometry, and this is its key.
const GEOMETRY: i64 = 1;

/// The floor whose file holds a surface. A flight goes with the floor at its foot.
fn floor_of(venue: &Venue, surface: u32) -> u32 {
    venue.surface(surface).flight.as_ref().map_or(surface, |flight| flight.ends[0].floor)
}

fn area_of(venue: &Venue, floor: u32, visits: &[Vec2]) -> geo::MultiPolygon {
    let surfaces = (0..venue.surfaces.len() as u32).filter(|surface| floor_of(venue, *surface) == floor);
    walkable_area(venue, &surfaces.collect::<Vec<_>>(), visits)
}

fn as_wkt(area: &geo::MultiPolygon) -> String {
    if let [polygon] = &area.0[..] { polygon.wkt_string() } else { area.wkt_string() }
}

/// A floor with the flights that lead up from it, as PedPy takes it. Pieces with none of `visits` in them are left out.
pub fn walkable_wkt(venue: &Venue, floor: u32, visits: &[Vec2]) -> String {
    as_wkt(&area_of(venue, floor, visits))
}

/// Each floor, with the name of its file.
pub(super) fn files(path: &Path, venue: &Venue) -> Vec<(u32, PathBuf)> {
    const LONGEST_SUFFIX: usize = 40;
    let floors: BTreeSet<u32> = (0..venue.surfaces.len() as u32).map(|surface| floor_of(venue, surface)).collect();
    let mut taken = BTreeSet::new();
    let mut name = |floor: u32| {
        let letters = venue.surface(floor).id.chars().take(LONGEST_SUFFIX);
        let mut suffix: String = letters.map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' }).collect();
        while !taken.insert(suffix.to_lowercase()) {
            suffix += &format!("-{}", floor + 1);
        }
        with_suffix(path, &suffix)
    };
    floors.iter().map(|floor| (*floor, if floors.len() == 1 { path.to_owned() } else { name(*floor) })).collect()
}

/// Says which file each person of a frame belongs in.
pub(super) struct Sorter(BTreeMap<String, u32>);

impl Sorter {
    pub fn new(venue: &Venue) -> Self {
        Self(venue.surfaces.iter().map(|surface| surface.id.clone()).zip(0..).collect())
    }

    /// The floor of each person, in their order.
    pub fn floors(&self, frame: &Frame) -> Vec<u32> {
        let venue = frame.venue;
        let floors = frame.people.iter().map(|person| {
            // Somebody in a lift is on no floor.
            let (Some(&own), point) = (self.0.get(person.floor), frame.point(person)) else { return u32::MAX };
            // A frame between two steps may show somebody just short of the joint that they have since crossed.
            let joints = venue.surface(own).edges.near(point).iter().filter(|edge| !edge.has_on_own_side(point));
            let mut beyond = joints.filter_map(|edge| edge.joins());
            let is_there = |surface: u32| venue.surface(surface).region.contains(point);
            floor_of(venue, beyond.find(|other| is_there(*other) && !is_there(own)).unwrap_or(own))
        });
        floors.collect()
    }
}

pub(super) struct Database {
    /// Declared before the file, so that it is closed before the draft is removed.
    connection: Connection,
    file: WholeFile,
    floor: u32,
    frames_per_second: f64,
    frames: u64,
    /// By id, the frame after the last that each person was in.
    seen_until: Vec<Option<u64>>,
    /// Where people came onto this floor.
    visits: Vec<Vec2>,
}

impl Database {
    pub fn new(file: WholeFile, floor: u32, frames_per_second: f64) -> io::Result<Self> {
        let connection = Connection::open(file.draft_path()).map_err(plain)?;
        connection.execute_batch(SCHEMA).map_err(plain)?;
        Ok(Self { connection, file, floor, frames_per_second, frames: 0, seen_until: Vec::new(), visits: Vec::new() })
    }

    fn insert(&mut self, frame: &Frame) -> rusqlite::Result<()> {
        if !frame.floors.contains(&self.floor) {
            return Ok(());
        }
        let mut insert = self.connection.prepare("INSERT INTO trajectory_data VALUES (?, ?, ?, ?, ?, ?)")?;
        for (person, _) in frame.people.iter().zip(&frame.floors).filter(|(_, floor)| **floor == self.floor) {
            // Rounded as in the other formats. PedPy would miss a step that ends 0.01 mm past a line.
            let (id, at, heading) = (person.id as usize, (person.position * 1e4).round() / 1e4, person.heading);
            insert.execute(params![frame.number as i64, person.id, at.x, at.y, heading.x, heading.y])?;
            self.seen_until.resize(self.seen_until.len().max(id + 1), None);
            if self.seen_until[id].replace(frame.number + 1) != Some(frame.number) {
                self.visits.push(frame.point(person));
            }
        }
        Ok(())
    }

    fn describe(&self, venue: &Venue) -> rusqlite::Result<()> {
        let area = area_of(venue, self.floor, &self.visits);
        self.connection.execute("INSERT INTO geometry VALUES (?, ?)", params![GEOMETRY, as_wkt(&area)])?;
        let (low, high) = area.bounding_rect().map(|bounds| (bounds.min(), bounds.max())).unwrap_or_default();
        let bounds = [("xmin", low.x), ("xmax", high.x), ("ymin", low.y), ("ymax", high.y)];
        for (key, value) in [("version", 2.0), ("fps", self.frames_per_second)].into_iter().chain(bounds) {
            self.connection.execute("INSERT INTO metadata VALUES (?, ?)", params![key, value.to_string()])?;
        }
        let mut insert = self.connection.prepare("INSERT INTO frame_data VALUES (?, ?)")?;
        (0..self.frames as i64).try_for_each(|frame| insert.execute([frame, GEOMETRY]).map(drop))?;
        self.connection.execute_batch("COMMIT")
    }
}

impl Output for Database {
    fn add(&mut self, frame: &Frame) -> io::Result<()> {
        self.frames = frame.number + 1;
        self.insert(frame).map_err(plain)
    }

    fn finish(self: Box<Self>, simulation: &Simulation) -> io::Result<()> {
        self.describe(&simulation.world().resource::<Site>().0).map_err(plain)?;
        self.connection.close().map_err(|(_, error)| plain(error))?;
        self.file.finish()
    }
}

fn plain(error: rusqlite::Error) -> io::Error {
    match error.sqlite_error_code() {
        Some(ErrorCode::DiskFull) => io::Error::new(io::ErrorKind::StorageFull, "the disk is full"),
        _ => io::Error::other(error),
    }
}
