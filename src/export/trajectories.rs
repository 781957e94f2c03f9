//! Everybody's position, frame by frame, written as the run goes.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use super::whole_file::WholeFile;
use crate::simulation::{PersonState, Simulation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TrajectoryFormat {
    /// As PedPy loads it.
    Text,
    Csv,
}

impl TrajectoryFormat {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "txt" => Some(Self::Text),
            "csv" => Some(Self::Csv),
            _ => None,
        }
    }
}

pub(crate) struct TrajectoryWriter {
    file: WholeFile,
    format: TrajectoryFormat,
    frames_per_second: f64,
    next_frame: u64,
    names: Names,
}

impl TrajectoryWriter {
    pub fn create(path: &Path, format: TrajectoryFormat, frames_per_second: f64) -> io::Result<Self> {
        let mut file = WholeFile::create(path)?;
        let header = match format {
            TrajectoryFormat::Text => format!("# framerate: {frames_per_second} fps\n# id frame x/m y/m z/m\n"),
            TrajectoryFormat::Csv => "frame,time,id,x,y,z,floor,crowd,group,role,behaviour,speed\n".to_owned(),
        };
        file.write(header.as_bytes())?;
        Ok(Self { file, format, frames_per_second, next_frame: 0, names: Names::default() })
    }

    /// Writes the frames that have come due. One that falls between two steps is interpolated.
    pub fn catch_up(&mut self, simulation: &Simulation) -> io::Result<()> {
        let mut row = Vec::new();
        loop {
            let time = self.next_frame as f64 / self.frames_per_second;
            let steps_ago = (simulation.time() - time) / simulation.time_step();
            if steps_ago < -1e-6 {
                return Ok(());
            }
            for person in simulation.people_earlier(if steps_ago < 1e-6 { 0.0 } else { steps_ago as f32 }) {
                row.clear();
                match self.format {
                    TrajectoryFormat::Text => text_row(&mut row, self.next_frame, &person),
                    TrajectoryFormat::Csv => csv_row(&mut row, self.next_frame, time, &person, &mut self.names)?,
                }
                self.file.write(&row)?;
            }
            self.next_frame += 1;
        }
    }

    pub fn finish(self) -> io::Result<()> {
        self.file.finish()
    }
}

fn text_row(row: &mut Vec<u8>, frame: u64, person: &PersonState) {
    whole(row, person.id.into(), b' ');
    whole(row, frame, b' ');
    decimal(row, person.position.x, b' ');
    decimal(row, person.position.y, b' ');
    decimal(row, person.position.z, b'\n');
}

fn csv_row(row: &mut Vec<u8>, frame: u64, time: f64, person: &PersonState, names: &mut Names) -> io::Result<()> {
    whole(row, frame, b',');
    decimal(row, time, b',');
    whole(row, person.id.into(), b',');
    person.position.to_array().into_iter().for_each(|metres| decimal(row, metres, b','));
    names.write(row, person.floor)?;
    names.write(row, person.crowd)?;
    whole(row, person.group.id().into(), b',');
    names.write(row, person.role.name())?;
    names.write(row, person.behaviour.name())?;
    decimal(row, person.velocity.length(), b'\n');
    Ok(())
}

fn whole(row: &mut Vec<u8>, value: u64, then: u8) {
    row.extend(itoa::Buffer::new().format(value).bytes().chain([then]));
}

/// With four decimals. Formatting a float the usual way would take longer than simulating it.
fn decimal(row: &mut Vec<u8>, value: f64, then: u8) {
    let scaled = (value.abs() * 1e4 + 0.5) as u64;
    if value < 0.0 && scaled > 0 {
        row.push(b'-');
    }
    whole(row, scaled / 10_000, b'.');
    row.extend([1000, 100, 10, 1].map(|place| b'0' + (scaled / place % 10) as u8).into_iter().chain([then]));
}

/// Names as CSV fields, each with its comma, quoted once and then remembered.
#[derive(Default)]
struct Names(BTreeMap<String, Vec<u8>>);

impl Names {
    fn write(&mut self, row: &mut Vec<u8>, name: &str) -> io::Result<()> {
        if !self.0.contains_key(name) {
            // An apostrophe keeps a spreadsheet from running the name as a formula.
            let guard = if name.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
            let mut writer = csv::Writer::from_writer(Vec::new());
            writer.write_record([&format!("{guard}{name}"), ""])?;
            let mut field = writer.into_inner().map_err(csv::IntoInnerError::into_error)?;
            field.pop();
            self.0.insert(name.to_owned(), field);
        }
        row.extend(&self.0[name]);
        Ok(())
    }
}
