//! Writes FDS cases, as versions 6.5 to 6.10 lay them out.

use std::fmt::Write;
use std::path::{Path, PathBuf};

pub const EXTINCTION: &str = "SOOT EXTINCTION COEFFICIENT";

/// Of the time, x, y and z.
pub type Values = fn(f64, [f64; 3]) -> f64;

#[derive(Clone)]
pub struct Slice {
    pub quantity: &'static str,
    pub is_cell_centred: bool,
    /// The first and the last index along z.
    pub layers: [usize; 2],
    pub times: Vec<f64>,
    pub values: Values,
}

impl Slice {
    /// On nodes 2 m up, every 10 s for a minute.
    pub fn of(quantity: &'static str, values: Values) -> Self {
        let times = (0..=6).map(|frame| 10.0 * f64::from(frame)).collect();
        Self { quantity, is_cell_centred: false, layers: [4, 4], times, values }
    }
}

pub struct Case {
    /// Each one's nodes along x, y and z.
    pub meshes: Vec<[Vec<f64>; 3]>,
    pub slices: Vec<Slice>,
    /// As version 6.5 writes it, and with the line ends of Windows.
    pub is_old: bool,
}

/// Every half metre.
pub fn nodes(from: f64, to: f64) -> Vec<f64> {
    (0..=(2.0 * (to - from)) as u32).map(|node| from + 0.5 * f64::from(node)).collect()
}

fn record(file: &mut Vec<u8>, payload: &[u8]) {
    let mark = (payload.len() as u32).to_le_bytes();
    file.extend([&mark, payload, &mark].concat());
}

impl Case {
    /// Two meshes side by side, over 20 by 10 m and 3 m high.
    pub fn over_the_hall(slices: impl Into<Vec<Slice>>) -> Self {
        let mesh = |west: f64| [nodes(west, west + 10.0), nodes(0.0, 10.0), nodes(0.0, 3.0)];
        Self { meshes: vec![mesh(0.0), mesh(10.0)], slices: slices.into(), is_old: false }
    }

    /// Gives the path of its index, `case.smv`. Its slices are `case_1_1.sf` and so on, by mesh and by slice.
    pub fn write(&self, folder: &Path) -> PathBuf {
        let version = if self.is_old { "FDS6.5.3-598-geb56ed1" } else { "FDS-6.10.1-0-g12efa16-release" };
        let mut index =
            format!("TITLE\n A test\n\nFDSVERSION\n{version}\n\nCHID\n case\n\nNMESHES\n {}\n", self.meshes.len());
        for mesh in &self.meshes {
            let [i, j, k] = mesh.each_ref().map(|nodes| nodes.len() - 1);
            writeln!(index, "\nGRID   mesh\n{i:6}{j:6}{k:6}     0").unwrap();
            for (keyword, nodes) in ["TRNX", "TRNY", "TRNZ"].into_iter().zip(mesh) {
                let stretching = if keyword == "TRNZ" { "    1\n    0       1.00000       1.50000" } else { "    0" };
                writeln!(index, "\n{keyword}\n{stretching}").unwrap();
                nodes.iter().enumerate().for_each(|(at, node)| writeln!(index, "{at:5}{node:14.5}").unwrap());
            }
            index += "\nOBST\n 1\n 9.9 10.0 0.0 4.0 0.0 3.0 1 1 1 1 1 1 1\n 19 20 0 8 0 6 -1 -1\n";
        }
        for (number, slice) in (1..).zip(&self.slices) {
            for (own, mesh) in (1..).zip(&self.meshes) {
                let (name, [low, high]) = (format!("case_{own}_{number}.sf"), slice.layers);
                let bounds = [0, mesh[0].len() - 1, 0, mesh[1].len() - 1, low, high];
                let (keyword, listed) =
                    (["SLCF", "SLCC"][usize::from(slice.is_cell_centred)], bounds.map(|it| it.to_string()).join(" "));
                match self.is_old {
                    true => writeln!(index, "{keyword} {own} & {listed}"),
                    false => writeln!(index, "{keyword} {own} # STRUCTURED %a slice & {listed} ! {number} 0 3"),
                }
                .unwrap();
                writeln!(index, " {name}\n {}\n short\n unit", slice.quantity).unwrap();
                std::fs::write(folder.join(name), slice.file(mesh, bounds)).unwrap();
            }
        }
        std::fs::write(folder.join("case.smv"), index.replace('\n', if self.is_old { "\r\n" } else { "\n" })).unwrap();
        folder.join("case.smv")
    }
}

impl Slice {
    fn file(&self, mesh: &[Vec<f64>; 3], [_, east, _, north, low, high]: [usize; 6]) -> Vec<u8> {
        let mut file = Vec::new();
        [self.quantity, "short", "unit"].iter().for_each(|text| record(&mut file, format!("{text:30.30}").as_bytes()));
        record(&mut file, &[0, east, 0, north, low, high].map(|index| (index as u32).to_le_bytes()).concat());
        for time in &self.times {
            let value = |indices: [usize; 3]| {
                let at = |axis: usize| match (&mesh[axis], indices[axis]) {
                    (nodes, index) if self.is_cell_centred => nodes[index - 1].midpoint(nodes[index]),
                    (nodes, index) => nodes[index],
                };
                // No reader may take a ghost cell.
                if self.is_cell_centred && indices.contains(&0) {
                    99.0
                } else {
                    (self.values)(*time, [0, 1, 2].map(at))
                }
            };
            let places = (low..=high).flat_map(|k| (0..=north).flat_map(move |j| (0..=east).map(move |i| [i, j, k])));
            record(&mut file, &(*time as f32).to_le_bytes());
            record(&mut file, &places.flat_map(|place| (value(place) as f32).to_le_bytes()).collect::<Vec<u8>>());
        }
        file
    }
}
