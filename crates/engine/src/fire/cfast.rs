//! CFAST's table of compartments. Its four head lines give each column's short name, long name, room and unit.

use super::air::{Air, Hazard, PER_OPTICAL_DENSITY, SOOT_EXTINCTION};
use super::source::Flaw;
use super::table::{Readings, Sheet};
use crate::level::printable;

/// By [`Hazard`]. Each follows `UL` for the upper layer or `LL` for the lower.
const NAMES: [&str; 6] = ["OD", "T", "CO", "CO2", "O2", "HCN"];
const ROOM_ROW: usize = 2;
const UNIT_ROW: usize = 3;

pub(super) fn is_its(sheet: &Sheet) -> bool {
    sheet.rows.first().is_some_and(|(_, names)| names.iter().any(|name| name.starts_with("HGT_")))
}

/// What turns a value in this unit into one in that of [`Air`]. The versions differ in their units.
fn factor(hazard: Hazard, unit: &str) -> Option<f32> {
    let unit = unit.to_lowercase().replace([' ', '_', '^'], "");
    let share = match unit.as_str() {
        "molfrac" | "mol/mol" => Some(1.0),
        "%" | "mol%" => Some(0.01),
        "ppm" => Some(1e-6),
        _ => None,
    };
    match (hazard, unit.as_str()) {
        (Hazard::Smoke, "1/m") => Some(PER_OPTICAL_DENSITY),
        (Hazard::Smoke, "mg/m3") => Some(1e-6 * SOOT_EXTINCTION),
        (Hazard::Heat, "c") => Some(1.0),
        (Hazard::Co | Hazard::Hcn, _) => share.map(|share| 1e6 * share),
        (Hazard::Co2 | Hazard::O2, _) => share.map(|share| 100.0 * share),
        _ => None,
    }
}

/// At each of two `heights` the air is that of the upper layer, once that has come down so far.
pub(super) fn read(sheet: &Sheet, heights: [f64; 2]) -> Result<(Readings, [bool; 6]), Flaw> {
    let (names, mut readings, mut has) = (&sheet.rows[0].1, Readings::new(), [true; 6]);
    let body = sheet.body(UNIT_ROW + 1)?;
    for (interface, number) in names.iter().enumerate().filter_map(|(at, name)| Some((at, name.strip_prefix("HGT_")?)))
    {
        // Each hazard, with its column and its factor in each layer.
        let mut columns = Vec::new();
        for hazard in Hazard::ALL {
            let find =
                |layer| names.iter().position(|name| name == format!("{layer}{}_{number}", NAMES[hazard as usize]));
            let Some(upper) = find("UL") else {
                has[hazard as usize] = false;
                continue;
            };
            let with_factor = |column: usize| {
                let (name, unit) = (printable(sheet.cell(0, column)), sheet.cell(UNIT_ROW, column));
                let cause = format!("`{name}` is in `{}`, which is not known", printable(unit));
                let unknown = || sheet.flaw(UNIT_ROW, cause, "use the file as CFAST wrote it, or make a plain table");
                factor(hazard, unit).map(|factor| (column, factor)).ok_or_else(unknown)
            };
            // A shaft has one layer only.
            columns.push((hazard, [with_factor(upper)?, with_factor(find("LL").unwrap_or(upper))?]));
        }
        for row in body.clone() {
            let (mut airs, interface_height) = ([Air::CLEAR; 2], sheet.number(row, interface)?);
            for (air, height) in airs.iter_mut().zip(heights) {
                for (hazard, layers) in &columns {
                    let (column, factor) = layers[usize::from(height < interface_height)];
                    air.0[*hazard as usize] = sheet.number(row, column)? as f32 * factor;
                }
            }
            sheet.add(&mut readings, row, sheet.cell(ROOM_ROW, interface), (sheet.number(row, 0)?, airs))?;
        }
    }
    Ok((readings, has))
}
