//! Reads DXF, text or binary, of any release.
//!
//! It is a reader of our own because the limits must hold while the file is read. The `dxf` and `acadrust` crates
//! build the whole document first, with no bound on its size, and `dxf` reads no hatches. A plan needs only a dozen
//! kinds of entity, and one pass over the group codes finds them.

mod blocks;
mod entity;
mod hatch;
mod pairs;
mod record;
mod text;

use std::collections::HashMap;
use std::sync::Arc;

use bevy::math::DVec2;
use throng_engine::level::ProblemKind;

use self::blocks::{Block, Item, Thing};
use self::entity::{Insert, Polyline};
use self::pairs::{BINARY_MARK, damaged};
use self::record::{Record, Records};
use self::text::Decoder;
use super::curve::Curve;
use super::drawing::{Drawing, Label, Layer};
use super::limits::{Bulk, MOST_LAYERS, TRIM};
use super::{Refusal, Unit};

/// The block that stands for the model itself.
const MODEL: usize = 0;
/// What a block holds on layer `0` takes the layer that the block is inserted on.
const LAYER_ZERO: usize = 0;

pub(super) fn is_binary(bytes: &[u8]) -> bool {
    bytes.starts_with(BINARY_MARK)
}

pub(super) fn read(bytes: &[u8], drawing: Drawing) -> Result<Drawing, Refusal> {
    let mut reader = Reader {
        drawing,
        decoder: Decoder::new(std::str::from_utf8(bytes).is_ok()),
        layers: HashMap::new(),
        layers_as_spelt: HashMap::new(),
        block_names: HashMap::new(),
        blocks: vec![Block::default()],
        filling: None,
        polyline: None,
        insert: None,
        bulk: Bulk::default(),
    };
    reader.layer(b"0")?;
    let (mut records, mut pairs) = (Records::new(bytes), Vec::new());
    let (mut section, mut has_entities) = (String::new(), false);
    while let Some(kind) = records.next(&mut pairs)? {
        let (kind, record) = (word(kind), Record(&pairs));
        if kind != "VERTEX" {
            reader.end_polyline()?;
        }
        match (section.as_str(), kind.as_str()) {
            (_, "SECTION") => {
                section = word(record.bytes(2));
                reader.filling = (section == "ENTITIES").then_some(MODEL);
                reader.header(record)?;
            }
            (_, "ENDSEC") => has_entities |= std::mem::take(&mut section) == "ENTITIES",
            ("TABLES", "LAYER") => reader.layer_entry(record)?,
            ("BLOCKS", "BLOCK") => reader.start_block(record)?,
            ("BLOCKS", "ENDBLK") => reader.filling = None,
            ("BLOCKS" | "ENTITIES", _) => reader.entity(&kind, record)?,
            _ => {}
        }
    }
    if !has_entities || matches!(section.as_str(), "BLOCKS" | "ENTITIES") {
        return Err(damaged("the drawing ends before all its entities have been given", records.pairs.line));
    }
    blocks::expand(&reader.blocks, &mut reader.drawing)?;
    Ok(reader.drawing)
}

fn word(bytes: &[u8]) -> String {
    const LONGEST: usize = 40;
    String::from_utf8_lossy(bytes[..bytes.len().min(LONGEST)].trim_ascii()).to_ascii_uppercase()
}

struct Reader {
    drawing: Drawing,
    decoder: Decoder,
    /// Both by name in lower case, as CAD programs match them.
    layers: HashMap<String, usize>,
    block_names: HashMap<String, usize>,
    /// Spares decoding a name for each entity.
    layers_as_spelt: HashMap<Vec<u8>, usize>,
    blocks: Vec<Block>,
    filling: Option<usize>,
    /// With its layer.
    polyline: Option<(usize, Polyline)>,
    /// The layer of the INSERT that the ATTRIBs now coming belong to, and whether that is shown at all.
    insert: Option<(usize, bool)>,
    bulk: Bulk,
}

impl Reader {
    fn header(&mut self, record: Record) -> Result<(), Refusal> {
        for variable in record.parts(9) {
            match word(variable.bytes(9)).as_str() {
                "$ACADVER" => self.decoder.is_utf8 |= word(variable.bytes(1)).as_str() >= "AC1021",
                "$INSUNITS" => self.drawing.unit = Unit::from_dxf(variable.number(70)? as usize),
                "$DWGCODEPAGE" if !self.decoder.use_code_page(variable.bytes(3)) && self.decoder.needs_its_page() => {
                    self.drawing.unknown_code_page = Some(word(variable.bytes(3)));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn name(&self, bytes: &[u8]) -> String {
        /// Well over the 255 characters that CAD programs allow.
        const LONGEST: usize = 2048;
        self.decoder.decode(bytes[..bytes.len().min(LONGEST)].trim_ascii())
    }

    fn layer(&mut self, spelt: &[u8]) -> Result<usize, Refusal> {
        if let Some(index) = self.layers_as_spelt.get(spelt) {
            return Ok(*index);
        }
        let name = Some(self.name(spelt)).filter(|name| !name.is_empty()).unwrap_or_else(|| "0".to_owned());
        let layers = &mut self.drawing.layers;
        let index = *self.layers.entry(name.to_lowercase()).or_insert_with(|| {
            layers.push(Layer::new(name));
            layers.len() - 1
        });
        if index >= MOST_LAYERS {
            return Err(Refusal::new(format!("it has more than the limit of {MOST_LAYERS} layers"), TRIM)
                .of_kind(ProblemKind::TooLarge));
        }
        self.layers_as_spelt.insert(spelt.to_vec(), index);
        Ok(index)
    }

    fn layer_entry(&mut self, record: Record) -> Result<(), Refusal> {
        let index = self.layer(record.bytes(2))?;
        let layer = &mut self.drawing.layers[index];
        layer.is_frozen = record.has_flag(70, 1)?;
        // A layer is switched off by the sign of its colour.
        layer.is_hidden = layer.is_frozen || record.number(62)? < 0.0;
        Ok(())
    }

    /// A block may be inserted before it is defined.
    fn block(&mut self, name: &[u8]) -> usize {
        let name = self.name(name);
        *self.block_names.entry(name.to_lowercase()).or_insert_with(|| {
            self.blocks.push(Block { name, ..Block::default() });
            self.blocks.len() - 1
        })
    }

    fn start_block(&mut self, record: Record) -> Result<(), Refusal> {
        const IS_IN_ANOTHER_FILE: i64 = 4;
        let (index, file) = (self.block(record.bytes(2)), self.name(record.bytes(1)));
        let block = &mut self.blocks[index];
        (block.base, block.is_defined) = (record.point(10)?, !record.has_flag(70, IS_IN_ANOTHER_FILE)?);
        block.file = file;
        block.items.clear();
        self.filling = Some(index);
        self.count(0)
    }

    fn entity(&mut self, kind: &str, record: Record) -> Result<(), Refusal> {
        const IS_MESH: i64 = 16 | 64;
        const ONLY_STEERS_A_SPLINE: i64 = 16;
        if kind == "VERTEX" {
            if let Some((_, polyline)) = &mut self.polyline
                && !record.has_flag(70, ONLY_STEERS_A_SPLINE)?
            {
                polyline.add(record)?;
            }
            return Ok(());
        }
        if matches!(kind, "SEQEND" | "ATTDEF" | "VIEWPORT") {
            return Ok(());
        }
        let (own, owner) = (self.layer(record.bytes(8))?, self.insert.take().filter(|_| kind == "ATTRIB"));
        let inherits = |(layer, _): &(usize, bool)| own == LAYER_ZERO || self.drawing.layers[*layer].is_frozen;
        let layer = owner.filter(inherits).map_or(own, |(layer, _)| layer);
        let thing = match kind {
            _ if owner.is_some_and(|(_, is_shown)| !is_shown) => Thing::skipped("ATTRIB of what is skipped"),
            _ if self.filling == Some(MODEL) && record.number(67)? == 1.0 => Thing::skipped("on paper layouts"),
            _ if record.number(60)? == 1.0 => Thing::skipped("invisible"),
            "POLYLINE" if record.has_flag(70, IS_MESH)? => Thing::skipped("3D mesh"),
            "POLYLINE" => {
                self.polyline = Some((layer, Polyline::new(record, record.number(30)?, record.number(40)?)?));
                return Ok(());
            }
            "INSERT" => match Insert::read(record, self.block(record.bytes(2)))? {
                Some(insert) => Thing::Insert(Box::new(insert)),
                None => Thing::skipped("tilted INSERT"),
            },
            "TEXT" | "MTEXT" | "ATTRIB" => Thing::Label(self.label(kind, record)?),
            _ => match entity::curve(kind, record)? {
                Some(curve) => return self.add_curve(layer, curve),
                None => Thing::skipped(kind),
            },
        };
        self.insert = owner.or((kind == "INSERT").then_some((layer, matches!(thing, Thing::Insert(_)))));
        self.add(layer, thing, 0)
    }

    fn label(&self, kind: &str, record: Record) -> Result<Label, Refusal> {
        let bytes: Vec<u8> = record.all(3).chain(record.all(1)).flat_map(|pair| pair.bytes()).copied().collect();
        let text = self.decoder.decode(&bytes);
        if kind == "MTEXT" {
            return Ok(Label { text: text::unformatted(&text).into(), at: record.point(10)?, file: 0 });
        }
        let is_aligned = record.has(11) && (record.number(72)? != 0.0 || record.number(73)? != 0.0);
        let at: DVec2 = record.point(if is_aligned { 11 } else { 10 })?;
        let text: Arc<str> =
            if kind == "ATTRIB" { format!("{}={text}", self.name(record.bytes(2))) } else { text }.into();
        Ok(Label { text, at: record.plane(record.number(30)?)?.transform_point2(at), file: 0 })
    }

    fn end_polyline(&mut self) -> Result<(), Refusal> {
        self.polyline.take().map_or(Ok(()), |(layer, polyline)| self.add_curve(layer, polyline.finish()))
    }

    fn add_curve(&mut self, layer: usize, curve: Curve) -> Result<(), Refusal> {
        let vertices = curve.vertex_count();
        self.drawing.curves.push(curve);
        self.add(layer, Thing::Curve(self.drawing.curves.len() - 1), vertices)
    }

    fn add(&mut self, layer: usize, thing: Thing, vertices: u64) -> Result<(), Refusal> {
        if let Some(block) = self.filling {
            self.blocks[block].items.push(Item { layer, thing });
        }
        self.count(vertices)
    }

    fn count(&mut self, vertices: u64) -> Result<(), Refusal> {
        self.bulk.add(Bulk { entities: 1, vertices }, 1);
        self.bulk.check("it holds")
    }
}
