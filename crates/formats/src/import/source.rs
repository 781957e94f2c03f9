//! Opens what is to be imported, whatever its extension.

use std::path::Path;

use throng_engine::level::{self, ProblemKind, Problems};

use super::drawing::Drawing;
use super::ifc::{self, Model};
use super::limits::{LARGEST_FILE_BYTES, LARGEST_MODEL_BYTES, too_large};
use super::{Choices, Refusal, dxf, wkt};

pub enum Source {
    Drawing(Drawing),
    Model(Model),
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, Problems> {
        let file = path.display().to_string();
        read(path, &file).map_err(|refusal| refusal.about(&file))
    }

    /// Adds the drawing of the next storey up.
    pub fn add_storey(&mut self, path: &Path) -> Result<(), Problems> {
        match (self, Self::open(path)?) {
            (Self::Drawing(drawing), Self::Drawing(other)) => {
                drawing.append(other);
                Ok(())
            }
            _ => {
                let (cause, remedy) = ("an IFC model is a whole building, and takes no other file", "import it alone");
                Err(Problems::of_file(ProblemKind::Conflict, &path.display().to_string(), cause, remedy))
            }
        }
    }

    pub fn files(&self) -> &[String] {
        match self {
            Self::Drawing(drawing) => &drawing.files,
            Self::Model(model) => std::slice::from_ref(&model.file),
        }
    }

    pub fn drawing(&self) -> Option<&Drawing> {
        if let Self::Drawing(drawing) = self { Some(drawing) } else { None }
    }

    /// Whether there is anything to make a floor from.
    pub fn has_floor(&self, choices: &Choices) -> bool {
        self.drawing().is_none() || choices.has_floor()
    }
}

fn read(path: &Path, file: &str) -> Result<Source, Refusal> {
    let is_called_a_model =
        path.extension().is_some_and(|end| end.to_ascii_lowercase().to_string_lossy().starts_with("ifc"));
    let limit = if is_called_a_model { LARGEST_MODEL_BYTES } else { LARGEST_FILE_BYTES };
    let bytes = match level::read_at_most(path, limit) {
        Ok(bytes) => bytes.ok_or_else(|| too_large("it", limit))?,
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
            return Err(Refusal::new("there is no such file", "check the path").of_kind(ProblemKind::NotFound));
        }
        Err(error) => {
            return Err(Refusal::new(format!("it cannot be read: {error}"), "name a readable IFC, DXF or WKT file"));
        }
    };
    if ifc::is_ifc(&bytes) {
        return Model::read(file, bytes).map(Source::Model);
    }
    refuse_other_formats(&bytes)?;
    if is_called_a_model && !bytes.trim_ascii().is_empty() {
        return Err(Refusal::new(
            "it does not start with ISO-10303-21, as an IFC model does",
            "export the model again, as .ifc",
        ));
    }
    let mut drawing = read_drawing(&bytes, Drawing::empty(file))?;
    drawing.layers.retain(|layer| layer.entity_count() > 0);
    Ok(Source::Drawing(drawing))
}

fn refuse_other_formats(bytes: &[u8]) -> Result<(), Refusal> {
    const FROM_DWG: &str = "save it as DXF: in AutoCAD with Save As, after binding any external references, or with the \
        free ODA File Converter or LibreDWG's dwg2dxf";
    const FROM_PAPER: &str = "ask for the plan as DXF, or trace over a picture of it in the editor";
    const OTHERS: [(&[u8], &str, &str); 6] = [
        (b"AC10", "a DWG file", FROM_DWG),
        (b"%PDF", "a PDF file", FROM_PAPER),
        (b"\x89PNG", "a PNG file", FROM_PAPER),
        (b"\xff\xd8\xff", "a JPEG file", FROM_PAPER),
        (b"<?xml", "an XML file", "export a model as .ifc, and not as ifcXML"),
        (b"\xd0\xcf\x11\xe0", "a program's own file, as Revit's are", "export the model from there as IFC"),
    ];
    match OTHERS.iter().find(|(start, ..)| bytes.starts_with(start)) {
        Some((_, format, remedy)) => Err(Refusal::new(format!("it is {format}, and not IFC, DXF or WKT"), *remedy)),
        None => Ok(()),
    }
}

fn read_drawing(bytes: &[u8], drawing: Drawing) -> Result<Drawing, Refusal> {
    if dxf::is_binary(bytes) {
        return dxf::read(bytes, drawing);
    }
    let is_a_table = drawing.files[0].to_lowercase().ends_with(".csv");
    let unmarked = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    let starts_with_a_code = unmarked.trim_ascii_start().first().is_some_and(u8::is_ascii_digit);
    if starts_with_a_code && !is_a_table && !unmarked[..unmarked.len().min(8)].contains(&0) {
        return dxf::read(unmarked, drawing);
    }
    let (text, _) = level::decode(bytes);
    match text.trim_start().chars().next() {
        None => Err(Refusal::new("it is empty", "name an IFC, DXF or WKT file")),
        Some('0'..='9') if !is_a_table => dxf::read(text.as_bytes(), drawing),
        Some(_) => wkt::read(&text, drawing),
    }
}
