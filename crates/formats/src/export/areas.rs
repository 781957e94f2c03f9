//! Density and speed in each area, in the same frames as the trajectories.

use std::io;

use throng_engine::simulation::Simulation;

use super::cells::Row;
use super::frames::Frame;
use super::recorder::Output;
use super::whole_file::WholeFile;

pub(super) struct Areas {
    file: WholeFile,
    row: Row,
}

impl Areas {
    pub fn new(mut file: WholeFile) -> io::Result<Self> {
        file.write(b"frame,time,area,people,density,speed\n")?;
        Ok(Self { file, row: Row::default() })
    }
}

impl Output for Areas {
    fn add(&mut self, frame: &Frame) -> io::Result<()> {
        let Self { file, row } = self;
        for area in frame.venue.areas() {
            let floor = &frame.venue.surface(area.surface).id;
            let inside =
                frame.people.iter().filter(|person| area.region.contains(frame.point(person)) && person.floor == floor);
            let (count, speeds) =
                inside.fold((0_u32, 0.0), |(count, speeds), person| (count + 1, speeds + person.velocity.length()));
            row.whole(frame.number, b',');
            row.decimal(frame.time, b',');
            row.name(&area.id, b',');
            row.whole(count.into(), b',');
            row.decimal(f64::from(count) / area.region.area(), b',');
            match count {
                0 => row.blank(b'\n'),
                _ => row.decimal(speeds / f64::from(count), b'\n'),
            }
            row.send_to(file)?;
        }
        Ok(())
    }

    fn finish(self: Box<Self>, _: &Simulation) -> io::Result<()> {
        self.file.finish()
    }
}
