//! The WGSL, and which files make up each module.

macro_rules! module {
    ($($file:literal),+) => {
        concat!($(include_str!(concat!("../../../../assets/shaders/", $file, ".wgsl"))),+)
    };
}

pub(super) const BUILDING: &str = module!("scene", "maps", "building");
pub(super) const STROKES: &str = module!("scene", "strokes");
pub(super) const DISCS: &str = module!("scene", "figure", "people", "discs");
pub(super) const SORTING: &str = module!("scene", "figure", "people", "sorting");
pub(super) const FIGURES: &str = module!("scene", "figure", "people", "figures", "fine_figures");
pub(super) const PRESENT: &str = module!("present");

#[cfg(test)]
mod tests {
    use throng_engine::simulation::gpu::validation::{size_of_struct, validated};

    use super::super::uniforms::{Crowd, Surface, ViewUniforms};
    use super::*;
    use crate::app::frame::Figure;

    #[test]
    fn every_module_is_valid_on_the_least_of_devices() {
        for source in [BUILDING, STROKES, DISCS, SORTING, FIGURES, PRESENT] {
            assert!(!validated(source).entry_points.is_empty());
        }
    }

    #[test]
    fn what_rust_writes_is_as_large_as_what_the_shaders_read() {
        let module = validated(FIGURES);
        let written = [size_of::<ViewUniforms>(), size_of::<Surface>(), size_of::<Crowd>(), size_of::<Figure>()];
        assert_eq!(
            ["Scene", "Surface", "Crowd", "Figure"].map(|name| size_of_struct(&module, name)),
            written.map(Some)
        );
    }
}
