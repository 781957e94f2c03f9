//! Everybody's position, frame by frame, as text.

use std::io;

use throng_engine::simulation::{PersonState, Simulation};

use super::cells::Row;
use super::frames::Frame;
use super::recorder::Output;
use super::whole_file::WholeFile;

pub(super) struct Trajectories {
    file: WholeFile,
    row: Row,
    fill: fn(&mut Row, &Frame, &PersonState),
}

impl Trajectories {
    /// As PedPy loads it.
    pub fn text(mut file: WholeFile, frames_per_second: f64) -> io::Result<Self> {
        file.write(format!("# framerate: {frames_per_second} fps\n# id frame x/m y/m z/m\n").as_bytes())?;
        Ok(Self { file, row: Row::default(), fill: text_row })
    }

    pub fn csv(mut file: WholeFile) -> io::Result<Self> {
        file.write(b"frame,time,id,x,y,z,floor,crowd,group,role,behaviour,speed\n")?;
        Ok(Self { file, row: Row::default(), fill: csv_row })
    }
}

impl Output for Trajectories {
    fn add(&mut self, frame: &Frame) -> io::Result<()> {
        frame.people.iter().try_for_each(|person| {
            (self.fill)(&mut self.row, frame, person);
            self.row.send_to(&mut self.file)
        })
    }

    fn finish(self: Box<Self>, _: &Simulation) -> io::Result<()> {
        self.file.finish()
    }
}

fn text_row(row: &mut Row, frame: &Frame, person: &PersonState) {
    row.whole(person.id.into(), b' ');
    row.whole(frame.number, b' ');
    row.decimal(person.position.x, b' ');
    row.decimal(person.position.y, b' ');
    row.decimal(person.position.z, b'\n');
}

fn csv_row(row: &mut Row, frame: &Frame, person: &PersonState) {
    row.whole(frame.number, b',');
    row.decimal(frame.time, b',');
    row.whole(person.id.into(), b',');
    person.position.to_array().into_iter().for_each(|metres| row.decimal(metres, b','));
    row.name(person.floor, b',');
    row.name(person.crowd, b',');
    row.whole(person.group.id().into(), b',');
    row.name(person.role.name(), b',');
    row.name(person.behaviour.name(), b',');
    row.decimal(person.velocity.length(), b'\n');
}
