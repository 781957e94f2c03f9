//! One pipeline for each kind of thing that is drawn.

use wgpu::{
    BindGroup, BindGroupLayout, BindingResource, BindingType, BufferBindingType, CompareFunction, ComputePipeline,
    Device, PipelineLayout, PrimitiveTopology, RenderPipeline, ShaderModule, ShaderStages, TextureFormat,
    VertexAttribute, VertexBufferLayout, VertexStepMode, vertex_attr_array,
};

use super::body::BodyPoint;
use super::shaders;
use super::targets::{COLOUR, DEPTH, SAMPLES};
use crate::app::shapes::{Corner, Stroke};

const CORNERS: VertexBufferLayout = buffer_of::<Corner>(
    VertexStepMode::Vertex,
    &vertex_attr_array![0 => Float32x3, 1 => Snorm8x4, 2 => Unorm8x4, 3 => Uint32],
);
const STROKES: VertexBufferLayout = buffer_of::<Stroke>(
    VertexStepMode::Instance,
    &vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Unorm8x4, 3 => Uint16x2],
);
const BODY_POINTS: VertexBufferLayout =
    buffer_of::<BodyPoint>(VertexStepMode::Vertex, &vertex_attr_array![0 => Float32x3, 1 => Snorm8x4, 2 => Uint8x4]);

const fn buffer_of<T>(step_mode: VertexStepMode, attributes: &[VertexAttribute]) -> VertexBufferLayout<'_> {
    VertexBufferLayout { array_stride: size_of::<T>() as u64, step_mode, attributes }
}

/// The shaders' bind groups. `scene` is group 0 of all but the last, and the others are group 1.
pub(super) struct Layouts {
    pub scene: BindGroupLayout,
    pub light: BindGroupLayout,
    pub sorting: BindGroupLayout,
    pub lists: BindGroupLayout,
    pub picture: BindGroupLayout,
}

impl Layouts {
    fn new(device: &Device) -> Self {
        let layout = |visibility: ShaderStages, types: &[BindingType]| {
            let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
            let entries: Vec<_> = (0..).zip(types).map(entry).collect();
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
        };
        let buffer = |ty| BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
        let uniform = buffer(BufferBindingType::Uniform);
        let [read, written] = [true, false].map(|read_only| buffer(BufferBindingType::Storage { read_only }));
        let texture = |sample_type, multisampled| BindingType::Texture {
            sample_type,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled,
        };
        let (shadows, comparer) = (wgpu::TextureSampleType::Depth, wgpu::SamplerBindingType::Comparison);
        Self {
            scene: layout(ShaderStages::VERTEX_FRAGMENT | ShaderStages::COMPUTE, &[uniform, read, uniform, read]),
            light: layout(ShaderStages::FRAGMENT, &[texture(shadows, false), BindingType::Sampler(comparer), read]),
            sorting: layout(ShaderStages::COMPUTE, &[written, written]),
            lists: layout(ShaderStages::VERTEX, &[read]),
            picture: layout(
                ShaderStages::FRAGMENT,
                &[texture(wgpu::TextureSampleType::Float { filterable: false }, true)],
            ),
        }
    }
}

/// `resources` are in the order of their bindings.
pub(super) fn bind(device: &Device, layout: &BindGroupLayout, resources: &[BindingResource]) -> BindGroup {
    let entry = |(binding, resource): (u32, &_)| wgpu::BindGroupEntry { binding, resource: Clone::clone(resource) };
    let entries: Vec<wgpu::BindGroupEntry> = (0..).zip(resources).map(entry).collect();
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}

pub(super) struct Pipelines {
    pub layouts: Layouts,
    pub shadows: RenderPipeline,
    /// Without an overlay on the floor, and with one.
    pub flat: [RenderPipeline; 2],
    pub lit: [RenderPipeline; 2],
    /// For a building that is cut or see-through: what stays solid, what is like glass, and the fittings of both.
    pub cut: RenderPipeline,
    pub glass: RenderPipeline,
    pub cut_fittings: RenderPipeline,
    /// Without cuts, and with them.
    pub clear: [RenderPipeline; 2],
    pub smoke: [RenderPipeline; 2],
    pub strokes: RenderPipeline,
    pub cones: RenderPipeline,
    pub discs: RenderPipeline,
    pub sorting: ComputePipeline,
    pub footings: RenderPipeline,
    pub cast_shadows: RenderPipeline,
    /// By quality.
    pub bodies: [RenderPipeline; 2],
    pub sketches: RenderPipeline,
    pub present: RenderPipeline,
}

#[derive(Clone, Copy, PartialEq)]
enum Finish {
    /// Depth alone, as the sun sees it.
    Shadow,
    Opaque,
    /// Opaque, and seen from outside only.
    Closed,
    /// Opaque where its alpha says so, sample by sample, so that it needs no sorting.
    CutOut,
    /// Blended, and hides nothing.
    SeeThrough,
    /// Onto the window's texture.
    Window(TextureFormat),
}

/// A shader module, with the bind groups and the vertices that it takes.
struct Program<'a> {
    device: &'a Device,
    module: ShaderModule,
    layout: PipelineLayout,
    vertices: &'static [VertexBufferLayout<'static>],
    topology: PrimitiveTopology,
}

impl Pipelines {
    pub fn new(device: &Device, window: TextureFormat) -> Self {
        use Finish::{Closed, CutOut, Opaque, SeeThrough, Shadow, Window};
        let layouts = Layouts::new(device);
        let Layouts { scene, light, sorting, lists, picture } = &layouts;
        let strip = PrimitiveTopology::TriangleStrip;
        let program = |source, groups: &[&BindGroupLayout]| Program::new(device, source, groups);
        let building = Program { vertices: &[CORNERS], ..program(shaders::BUILDING, &[scene, light]) };
        let shadows = Program { vertices: &[CORNERS], ..program(shaders::BUILDING, &[scene]) };
        let strokes = Program { vertices: &[STROKES], topology: strip, ..program(shaders::STROKES, &[scene]) };
        let bodies = Program { vertices: &[BODY_POINTS], ..program(shaders::FIGURES, &[scene, lists]) };
        let present = Program { topology: strip, ..program(shaders::PRESENT, &[picture]) };
        let (discs, figures) = (program(shaders::DISCS, &[scene]), program(shaders::FIGURES, &[scene, lists]));
        let faces = |fragment| building.pipeline(["building_vertex", fragment], Opaque);
        Self {
            shadows: shadows.pipeline(["shadow_vertex", ""], Shadow),
            flat: ["plain_flat", "mapped_flat"].map(faces),
            lit: ["plain_lit", "mapped_lit"].map(faces),
            cut: building.pipeline(["solid_vertex", "cut_lit"], Opaque),
            glass: building.pipeline(["glass_vertex", "glass"], SeeThrough),
            cut_fittings: faces("cut_lit"),
            clear: [["building_vertex", "plain_flat"], ["solid_vertex", "cut_flat"]]
                .map(|stages| building.pipeline(stages, SeeThrough)),
            smoke: ["plain_flat", "cut_flat"].map(|fragment| building.pipeline(["smoke_vertex", fragment], SeeThrough)),
            strokes: strokes.pipeline(["stroke_vertex", "stroke_fragment"], SeeThrough),
            cones: discs.pipeline(["cone_vertex", "cone_fragment"], SeeThrough),
            discs: discs.pipeline(["disc_vertex", "disc_fragment"], SeeThrough),
            sorting: program(shaders::SORTING, &[scene, sorting]).compute(),
            footings: figures.pipeline(["footing_vertex", "footing_fragment"], SeeThrough),
            cast_shadows: figures.pipeline(["cast_shadow_vertex", "cast_shadow_fragment"], SeeThrough),
            bodies: ["body_vertex", "fine_body_vertex"]
                .map(|vertex| bodies.pipeline([vertex, "body_fragment"], Closed)),
            sketches: figures.pipeline(["sketch_vertex", "sketch_fragment"], CutOut),
            present: present.pipeline(["present_vertex", "present_fragment"], Window(window)),
            layouts,
        }
    }
}

impl<'a> Program<'a> {
    fn new(device: &'a Device, source: &'static str, groups: &[&BindGroupLayout]) -> Self {
        let source = wgpu::ShaderSource::Wgsl(source.into());
        let groups: Vec<_> = groups.iter().copied().map(Some).collect();
        let layout = wgpu::PipelineLayoutDescriptor { bind_group_layouts: &groups, ..Default::default() };
        Self {
            device,
            module: device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
            layout: device.create_pipeline_layout(&layout),
            vertices: &[],
            topology: PrimitiveTopology::TriangleList,
        }
    }

    fn compute(&self) -> ComputePipeline {
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: Some(&self.layout),
            module: &self.module,
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        })
    }

    fn pipeline(&self, [vertex, fragment]: [&str; 2], finish: Finish) -> RenderPipeline {
        // In the view, greater depth is nearer, which keeps its precision however far the camera stands.
        let (format, compare, count) = match finish {
            Finish::Shadow => (COLOUR, Some(CompareFunction::Less), 1),
            Finish::Window(format) => (format, None, 1),
            _ => (COLOUR, Some(CompareFunction::GreaterEqual), SAMPLES),
        };
        let blend = (finish == Finish::SeeThrough).then_some(wgpu::BlendState::ALPHA_BLENDING);
        let targets = [Some(wgpu::ColorTargetState { format, blend, write_mask: wgpu::ColorWrites::ALL })];
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(vertex),
            layout: Some(&self.layout),
            vertex: wgpu::VertexState {
                module: &self.module,
                entry_point: Some(vertex),
                compilation_options: Default::default(),
                buffers: self.vertices,
            },
            fragment: (finish != Finish::Shadow).then(|| wgpu::FragmentState {
                module: &self.module,
                entry_point: Some(fragment),
                compilation_options: Default::default(),
                targets: &targets,
            }),
            primitive: wgpu::PrimitiveState {
                topology: self.topology,
                cull_mode: (finish == Finish::Closed).then_some(wgpu::Face::Back),
                ..Default::default()
            },
            depth_stencil: compare.map(|compare| wgpu::DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(finish != Finish::SeeThrough),
                depth_compare: Some(compare),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState {
                count,
                mask: !0,
                alpha_to_coverage_enabled: finish == Finish::CutOut,
            },
            multiview_mask: None,
            cache: None,
        })
    }
}
