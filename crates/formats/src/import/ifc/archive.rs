//! The model inside an `.ifczip`.

use std::io::Read;

use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive};

use crate::import::Refusal;
use crate::import::limits::{LARGEST_MODEL_BYTES, too_large};

pub(super) fn unpacked(bytes: &[u8]) -> Result<Vec<u8>, Refusal> {
    fn damaged(error: impl std::fmt::Display) -> Refusal {
        Refusal::new(format!("its ZIP archive cannot be read: {error}"), "unpack it, or export the model again")
    }
    let archive = ZipArchive::from_slice(bytes).map_err(damaged)?;
    let (mut entries, mut models) = (archive.entries(), Vec::new());
    while let Some(entry) = entries.next_entry().map_err(damaged)? {
        let name = entry.file_path().as_ref().to_ascii_lowercase();
        if name.ends_with(b".ifc") && !name.starts_with(b"__macosx") {
            models.push((entry.wayfinder(), entry.compression_method()));
        }
    }
    let [(place, method)] = models[..] else {
        let cause = format!("it is a ZIP archive that holds {} .ifc files, and not one", models.len());
        return Err(Refusal::new(cause, "unpack it, and import the IFC or DXF file itself"));
    };
    let entry = archive.get_entry(place).map_err(damaged)?;
    let stream: Box<dyn Read> = match method {
        CompressionMethod::STORE => Box::new(entry.data()),
        CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(entry.data())),
        _ => return Err(damaged("it is packed by a method other than Deflate")),
    };
    let mut model = Vec::new();
    entry.verifying_reader(stream).take(LARGEST_MODEL_BYTES + 1).read_to_end(&mut model).map_err(damaged)?;
    if model.len() as u64 > LARGEST_MODEL_BYTES {
        Err(too_large("unpacked, it", LARGEST_MODEL_BYTES))
    } else {
        Ok(model)
    }
}
