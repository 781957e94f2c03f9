//! Checks that an IFC file is whole and within the limits, and lists its entities.

use std::collections::HashSet;

use ifc_lite_core::{EntityScanner, IfcType, declared_schema_bounded};
use throng_engine::level::ProblemKind;

use crate::import::Refusal;
use crate::import::limits::{MOST_MODEL_ENTITIES, TRIM};

pub(super) const START: &[u8] = b"ISO-10303-21";

pub(super) fn damaged(bytes: &[u8], at: usize, cause: impl Into<String>) -> Refusal {
    let line = bytes[..at.min(bytes.len())].iter().filter(|byte| **byte == b'\n').count() + 1;
    Refusal { line: Some(line), ..Refusal::new(cause, "the file is damaged: export the model again") }
}

/// Each entity's number and type.
pub(super) fn list(bytes: &[u8]) -> Result<Vec<(u32, IfcType)>, Refusal> {
    const END: &[u8] = b"END-ISO-10303-21";
    /// A signature may follow the end.
    const TAIL_BYTES: usize = 1 << 16;
    if !bytes[bytes.len().saturating_sub(TAIL_BYTES)..].windows(END.len()).any(|window| window == END) {
        return Err(damaged(bytes, bytes.len(), "the model ends before all its entities have been given"));
    }
    let schema = declared_schema_bounded(bytes).unwrap_or_default().to_ascii_uppercase();
    if !["IFC2X3", "IFC4"].iter().any(|known| schema.starts_with(known)) {
        let schema: String = schema.chars().take(40).collect();
        let cause = format!("its schema is `{schema}`, and not IFC 2x3, 4 or 4x3");
        return Err(Refusal::new(cause, "export the model in one of those"));
    }
    let (mut scanner, mut records, mut known) = (EntityScanner::new(bytes), Vec::new(), HashSet::new());
    while let Some((number, keyword, start, end)) = scanner.next_entity() {
        if records.len() == MOST_MODEL_ENTITIES {
            let cause = format!("it holds more than the limit of {} million entities", MOST_MODEL_ENTITIES / 1_000_000);
            return Err(Refusal::new(cause, TRIM).of_kind(ProblemKind::TooLarge));
        }
        if !known.insert(number) {
            return Err(damaged(bytes, start, format!("there are two entities #{number}")));
        }
        records.push((number, keyword, start..end));
    }
    if let Some(at) = scanner.malformed_record_start().or(scanner.skipped_oversized_id_starts().first().copied()) {
        return Err(damaged(bytes, at, "an entity cannot be read"));
    }
    for (number, _, span) in &records {
        let record = &bytes[span.clone()];
        if let Some(missing) = references(record).find(|other| !known.contains(other)) {
            return Err(damaged(
                bytes,
                span.start,
                format!("#{number} refers to #{missing}, which is not in the file"),
            ));
        }
    }
    Ok(records.into_iter().map(|(number, keyword, _)| (number, IfcType::from_str(keyword))).collect())
}

fn references(record: &[u8]) -> impl Iterator<Item = u32> {
    let outside_text = record.split(|byte| *byte == b'\'').step_by(2);
    let digits = outside_text.flat_map(|part| part.split(|byte| *byte == b'#').skip(1));
    digits.filter_map(|rest| {
        let digits = rest.iter().take_while(|byte| byte.is_ascii_digit());
        digits.map(|digit| u32::from(digit - b'0')).reduce(|sum, digit| sum.saturating_mul(10).saturating_add(digit))
    })
}
