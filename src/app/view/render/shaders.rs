//! The WGSL, and which files make up each module.

macro_rules! module {
    ($($file:literal),+) => {
        concat!($(include_str!(concat!("../../../../assets/shaders/", $file, ".wgsl"))),+)
    };
}

pub(super) const BUILDING: &str = module!("scene", "maps", "building");
pub(super) const STROKES: &str = module!("scene", "strokes");
pub(super) const DISCS: &str = module!("scene", "people", "discs");
pub(super) const SORTING: &str = module!("scene", "people", "sorting");
pub(super) const FIGURES: &str = module!("scene", "people", "figures");
pub(super) const PRESENT: &str = module!("present");

#[cfg(test)]
mod tests {
    use wgpu::naga::valid::{Capabilities, ValidationFlags, Validator};
    use wgpu::naga::{TypeInner, front::wgsl};

    use super::super::uniforms::{Crowd, Scene, Surface};
    use super::*;
    use crate::app::frame::Figure;

    #[test]
    fn every_module_is_valid_on_the_least_of_devices() {
        for source in [BUILDING, STROKES, DISCS, SORTING, FIGURES, PRESENT] {
            let module = wgsl::parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
            let outcome = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module);
            outcome.unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
            assert!(!module.entry_points.is_empty());
        }
    }

    #[test]
    fn what_rust_writes_is_as_large_as_what_the_shaders_read() {
        let module = wgsl::parse_str(FIGURES).unwrap();
        let size_of_struct = |name: &str| {
            module.types.iter().find_map(|(_, each)| match each.inner {
                TypeInner::Struct { span, .. } if each.name.as_deref() == Some(name) => Some(span as usize),
                _ => None,
            })
        };
        let written = [size_of::<Scene>(), size_of::<Surface>(), size_of::<Crowd>(), size_of::<Figure>()];
        assert_eq!(["Scene", "Surface", "Crowd", "Figure"].map(size_of_struct), written.map(Some));
    }
}
