//! The `.smv` file of an FDS case: its meshes, and which file holds each slice.

use std::iter::Enumerate;
use std::str::Lines;

use crate::fire::source::Flaw;

#[derive(Default)]
pub(super) struct Index {
    pub version: String,
    pub meshes: Vec<Mesh>,
    pub slices: Vec<Entry>,
    /// Those that follow the ground or a geometry, and are no planes.
    pub has_draped_slices: bool,
}

#[derive(Default)]
pub(super) struct Mesh {
    counts: [usize; 3],
    /// Along x, y and z, rising. Each has two or more.
    pub nodes: [Vec<f64>; 3],
    /// From and to, along each axis.
    pub obstructions: Vec<[[f64; 2]; 3]>,
}

pub(super) struct Entry {
    pub mesh: usize,
    pub is_cell_centred: bool,
    /// The first and the last index along each axis, if it gives them.
    pub bounds: Option<[[usize; 2]; 3]>,
    pub file: String,
    pub quantity: String,
}

struct Reader<'a> {
    file: &'a str,
    lines: Enumerate<Lines<'a>>,
    /// That which was read last, counted from 1.
    line: usize,
}

fn numbers<T: std::str::FromStr, const N: usize>(text: &str) -> Option<[T; N]> {
    let all: Option<Vec<T>> = text.split_whitespace().take(N).map(|word| word.parse().ok()).collect();
    all?.try_into().ok()
}

fn in_pairs<T: Copy>([a, b, c, d, e, f]: [T; 6]) -> [[T; 2]; 3] {
    [[a, b], [c, d], [e, f]]
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Option<&'a str> {
        let (index, line) = self.lines.next()?;
        self.line = index + 1;
        Some(line)
    }

    fn flaw(&self, cause: &str) -> Flaw {
        let remedy = "it is cut off or was changed: copy it again from where FDS wrote it";
        Flaw::new(format!("{}, line {}: {cause}", self.file, self.line), remedy)
    }

    fn read<T>(&mut self, what: &str, read: impl FnOnce(&'a str) -> Option<T>) -> Result<T, Flaw> {
        self.next().and_then(read).ok_or_else(|| self.flaw(&format!("expected {what}")))
    }

    fn nodes(&mut self, cells: usize) -> Result<Vec<f64>, Flaw> {
        let [stretches]: [usize; 1] = self.read("a count", numbers)?;
        (0..stretches).try_for_each(|_| self.read("a line on the stretching", Some).map(drop))?;
        let mut nodes: Vec<f64> = Vec::new();
        for index in 0..=cells {
            let is_next = |[given, at]: &[f64; 2]| {
                *given == index as f64 && crate::level::is_coordinate(*at) && nodes.last().is_none_or(|last| last < at)
            };
            let [_, at] = self.read("the mesh's next coordinate", |line| numbers(line).filter(is_next))?;
            nodes.push(at);
        }
        Ok(nodes)
    }

    /// `head` is what follows the keyword.
    fn slice(&mut self, head: &str, is_cell_centred: bool) -> Result<Entry, Flaw> {
        let mesh = head.split(['#', '%', '&', '!']).next().unwrap_or_default();
        let mesh = if mesh.trim().is_empty() { Some([1]) } else { numbers::<usize, 1>(mesh) };
        let mesh = mesh.and_then(|[mesh]| mesh.checked_sub(1)).ok_or_else(|| self.flaw("expected a mesh's number"))?;
        let bounds = head.rsplit_once('&').and_then(|(_, bounds)| numbers(bounds.split('!').next()?)).map(in_pairs);
        let mut words = |what| self.read(what, |line| Some(line.trim().to_owned()).filter(|words| !words.is_empty()));
        let (file, quantity) = (words("a slice's file")?, words("a slice's quantity")?);
        Ok(Entry { mesh, is_cell_centred, bounds, file, quantity })
    }
}

impl Index {
    pub fn read(file: &str, text: &str) -> Result<Self, Flaw> {
        let (mut index, mut reader) = (Self::default(), Reader { file, lines: text.lines().enumerate(), line: 0 });
        let mut mesh_count = None;
        while let Some(line) = reader.next() {
            let (keyword, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
            match (keyword, index.meshes.last_mut()) {
                ("FDSVERSION", _) => {
                    let name = reader.next().unwrap_or_default().trim_start_matches(|it: char| !it.is_ascii_digit());
                    index.version = name.chars().take_while(|it| it.is_ascii_digit() || *it == '.').take(12).collect();
                }
                ("TITLE" | "CHID", _) => drop(reader.next()),
                ("NMESHES", _) => mesh_count = Some(reader.read("the number of meshes", numbers::<usize, 1>)?[0]),
                ("GRID", _) => {
                    let counts = reader.read("a mesh's size", |line| numbers(line).filter(|it| !it.contains(&0)))?;
                    index.meshes.push(Mesh { counts, ..Mesh::default() });
                }
                ("TRNX" | "TRNY" | "TRNZ", Some(mesh)) => {
                    let axis = usize::from(keyword.as_bytes()[3] - b'X');
                    mesh.nodes[axis] = reader.nodes(mesh.counts[axis])?;
                }
                // They are only drawn, so any that cannot be read are left out.
                ("OBST", Some(mesh)) => {
                    let [count] = reader.next().and_then(numbers::<usize, 1>).unwrap_or_default();
                    let boxes = reader.lines.clone().take(count).map_while(|(_, line)| numbers::<f64, 6>(line));
                    mesh.obstructions = boxes.filter(|it| it.iter().all(|at| at.is_finite())).map(in_pairs).collect();
                }
                ("SLCF" | "SLCC", _) => index.slices.push(reader.slice(rest, keyword == "SLCC")?),
                ("SLCT" | "BNDS", _) => index.has_draped_slices = true,
                _ => {}
            }
        }
        if index.meshes.is_empty() && mesh_count.is_none() {
            let remedy = "name the .smv file that FDS wrote beside its slices, and not the .fds file that it read";
            return Err(Flaw::new(format!("{file} is not the index of an FDS case"), remedy));
        }
        let whole = index.meshes.iter().take_while(|mesh| mesh.nodes.iter().all(|nodes| !nodes.is_empty())).count();
        let wanted =
            index.slices.iter().map(|slice| slice.mesh + 1).chain(mesh_count).fold(index.meshes.len(), usize::max);
        if whole < wanted.max(1) {
            return Err(reader.flaw(&format!("it ends without the coordinates of mesh {}", whole + 1)));
        }
        Ok(index)
    }
}

impl Mesh {
    /// From and to.
    pub fn span(&self, axis: usize) -> [f64; 2] {
        let nodes = &self.nodes[axis];
        [nodes[0], nodes[nodes.len() - 1]]
    }

    /// Whether these are the indices of some of its nodes.
    pub fn holds(&self, bounds: [[usize; 2]; 3]) -> bool {
        bounds.iter().zip(self.counts).all(|([first, last], count)| first <= last && *last <= count)
    }
}
