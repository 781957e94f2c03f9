//! The air in each room over time, from a plain table or from CFAST's.

use std::collections::BTreeMap;

use super::air::{Air, Hazard, extinction_at};
use super::history::History;
use super::scenario::Spot;
use super::source::Flaw;
use super::tenability::{Limits, Tenability};
use crate::level::fire::{Fire, Hazards, Series};
use crate::level::{LONGEST_TIME, is_same_name, printable, suggest};
use crate::venue::Venue;

pub(super) struct Table {
    /// By the venue's room: at head height and at that of the maps, and the time of the last row.
    rooms: BTreeMap<u32, ([History; 2], f64)>,
    /// By [`Hazard`].
    pub has: [bool; 6],
    is_cfast: bool,
}

/// By a room's name: each time, with the air at the two heights.
pub(super) type Readings = BTreeMap<String, Vec<(f64, [Air; 2])>>;

/// A file's rows, cut into cells.
pub(super) struct Sheet<'a> {
    file: &'a str,
    /// Each with its line.
    pub rows: Vec<(u64, csv::StringRecord)>,
    has_decimal_commas: bool,
}

impl<'a> Sheet<'a> {
    fn read(file: &'a str, text: &str) -> Result<Self, Flaw> {
        let head = text.trim_start().lines().next().unwrap_or_default();
        let delimiter = [b'\t', b';', b','].into_iter().max_by_key(|mark| head.bytes().filter(|it| it == mark).count());
        let mut reader = csv::ReaderBuilder::new();
        reader.has_headers(false).flexible(true).trim(csv::Trim::All).delimiter(delimiter.unwrap_or(b','));
        let rows: Result<Vec<_>, _> = reader.from_reader(text.as_bytes()).into_records().collect();
        let rows = rows.map_err(|error| Flaw::new(format!("{file} is no table: {error}"), "save it as CSV"))?;
        let rows = rows.into_iter().filter(|row| row.iter().any(|cell| !cell.is_empty()));
        let rows = rows.map(|row| (row.position().map_or(0, csv::Position::line), row)).collect();
        Ok(Self { file, rows, has_decimal_commas: delimiter != Some(b',') })
    }

    pub fn flaw(&self, row: usize, cause: String, remedy: impl Into<String>) -> Flaw {
        Flaw::new(format!("{}, line {}: {cause}", self.file, self.rows.get(row).map_or(1, |(line, _)| *line)), remedy)
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.rows.get(row).and_then(|(_, cells)| cells.get(column)).unwrap_or_default()
    }

    /// The rows from this one on, if each has a cell for every column.
    pub fn body(&self, first: usize) -> Result<std::ops::Range<usize>, Flaw> {
        let columns = self.rows[0].1.iter().filter(|name| !name.is_empty()).count();
        let filled = |row: usize| self.rows[row].1.iter().filter(|cell| !cell.is_empty()).count();
        match (first..self.rows.len()).find(|row| filled(*row) != columns) {
            Some(row) => {
                let cause = format!("it has {} values for {columns} columns", filled(row));
                Err(self.flaw(
                    row,
                    cause,
                    "give every column a value with a decimal point, or remove a line that was cut off",
                ))
            }
            None if first >= self.rows.len() => Err(self.flaw(0, "there are no rows of values".into(), "add them")),
            None => Ok(first..self.rows.len()),
        }
    }

    pub fn number(&self, row: usize, column: usize) -> Result<f64, Flaw> {
        let (text, name) = (self.cell(row, column), printable(self.cell(0, column)));
        let number = if self.has_decimal_commas { text.replace(',', ".").parse() } else { text.parse() };
        number.ok().filter(|number: &f64| number.abs() <= 2.0 * LONGEST_TIME).ok_or_else(|| {
            let text: String = text.chars().take(30).collect();
            self.flaw(
                row,
                format!("`{name}` is `{}`, which is no number in its range", printable(&text)),
                "write it like 1.5",
            )
        })
    }

    /// Adds a room's reading from this row.
    pub fn add(&self, readings: &mut Readings, row: usize, room: &str, reading: (f64, [Air; 2])) -> Result<(), Flaw> {
        let own = readings.entry(room.to_owned()).or_default();
        if let Some((last, _)) = own.last().filter(|(last, _)| *last > reading.0) {
            return Err(self.flaw(row, format!("{} s comes after {last} s", reading.0), "sort the rows by time"));
        }
        own.push(reading);
        Ok(())
    }
}

const COLUMNS: [&str; 9] = ["extinction", "temperature", "co", "co2", "o2", "hcn", "visibility", "time", "room"];

/// With a row for each room and time, in the units of `[[smoke]]`.
fn read_plain(sheet: &Sheet) -> Result<(Readings, [bool; 6]), Flaw> {
    let mut found = [None; COLUMNS.len()];
    for (column, name) in sheet.rows[0].1.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
        let shown = printable(&name.chars().take(30).collect::<String>());
        let known = COLUMNS.iter().position(|known| known.eq_ignore_ascii_case(name));
        let known = known.ok_or_else(|| sheet.flaw(0, format!("unknown column `{shown}`"), suggest(name, COLUMNS)))?;
        if found[known].replace(column).is_some() {
            return Err(sheet.flaw(0, format!("there are two columns `{shown}`"), "remove one"));
        }
    }
    let [hazards @ .., visibility, Some(time), Some(room)] = found else {
        return Err(sheet.flaw(
            0,
            "it lacks `time` or `room`".into(),
            "begin it like time,room,extinction,temperature",
        ));
    };
    let mut readings = Readings::new();
    for row in sheet.body(1)? {
        let mut air = Air::CLEAR;
        let given = hazards.iter().enumerate().map(|(hazard, column)| (hazard, *column));
        for (hazard, column) in [(Hazard::Smoke as usize, visibility)].into_iter().chain(given) {
            let Some(column) = column else { continue };
            let value = sheet.number(row, column)? as f32;
            if value < 0.0 && hazard != Hazard::Heat as usize {
                return Err(sheet.flaw(row, format!("`{}` is below 0", sheet.cell(0, column)), "give its true value"));
            }
            air.0[hazard] = if Some(column) == visibility { extinction_at(value) } else { value };
        }
        sheet.add(&mut readings, row, sheet.cell(row, room), (sheet.number(row, time)?, [air; 2]))?;
    }
    let mut has = hazards.map(|column| column.is_some());
    has[Hazard::Smoke as usize] |= visibility.is_some();
    Ok((readings, has))
}

impl Table {
    pub fn read(
        fire: &Fire,
        text: &str,
        venue: &Venue,
        hazards: &Hazards,
        doubts: &mut Vec<Flaw>,
    ) -> Result<Self, Flaw> {
        let sheet = Sheet::read(&fire.file, text)?;
        let is_cfast = super::cfast::is_its(&sheet);
        let (readings, has) = match is_cfast {
            _ if sheet.rows.is_empty() => return Err(Flaw::new(format!("{} is empty", fire.file), "name the table")),
            true => super::cfast::read(&sheet, [hazards.head_height, hazards.map_height])?,
            false => read_plain(&sheet)?,
        };
        let (mut rooms, mut strangers) = (BTreeMap::new(), Vec::new());
        let ids = venue.rooms.iter().map(|room| room.id.as_str());
        for (name, rows) in readings {
            let history = |height: usize| {
                let series =
                    |hazard| Series(rows.iter().map(|(time, air)| [*time, air[height][hazard].into()]).collect());
                History(Hazard::ALL.map(series))
            };
            let room =
                ids.clone().position(|id| id == name).or_else(|| ids.clone().position(|id| is_same_name(id, &name)));
            let cause = format!("{} has a room `{}`", fire.file, printable(&name));
            match room.map(|room| rooms.insert(room as u32, ([0, 1].map(history), rows[rows.len() - 1].0))) {
                Some(None) => {}
                Some(Some(_)) => return Err(Flaw::new(format!("{cause} under two spellings"), "spell it one way")),
                None => strangers.push(Flaw::new(
                    format!("{cause}, and the level has none of that name"),
                    format!("name it with a [[room]], or {}", suggest(&name, ids.clone())),
                )),
            }
        }
        if rooms.is_empty() {
            return Err(strangers
                .pop()
                .unwrap_or_else(|| Flaw::new(format!("{} has no rooms", fire.file), "add them")));
        }
        doubts.extend(strangers);
        Ok(Self { rooms, has, is_cfast })
    }

    pub fn history_at(&self, spot: Spot) -> Option<&History> {
        Some(&self.rooms.get(&spot.room?)?.0[spot.height as usize])
    }

    /// That of the room whose rows end first.
    pub fn ends_at(&self) -> f64 {
        self.rooms.values().map(|(_, end)| *end).fold(f64::INFINITY, f64::min)
    }

    pub fn tenability(&self, spots: impl Iterator<Item = Spot>, limits: Limits) -> Vec<Tenability> {
        let of_room = |(room, ([_, history], end)): (&u32, &([History; 2], f64))| {
            let fails_at = Some(history.fails_at(limits)).filter(|time| time <= end).unwrap_or(f64::INFINITY);
            (*room, Tenability { fails_at, known_until: *end })
        };
        let rooms: BTreeMap<u32, Tenability> = self.rooms.iter().map(of_room).collect();
        spots.map(|spot| spot.room.and_then(|room| rooms.get(&room)).copied().unwrap_or(Tenability::UNKNOWN)).collect()
    }

    pub fn contents(&self, venue: &Venue) -> String {
        let rooms: Vec<String> =
            self.rooms.keys().map(|room| format!("`{}`", venue.rooms[*room as usize].id)).collect();
        let kind = if self.is_cfast { "CFAST's two layers" } else { "a table" };
        format!("{kind} for {}", rooms.join(", "))
    }
}
