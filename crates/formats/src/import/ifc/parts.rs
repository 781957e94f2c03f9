//! Reads the elements of a model that matter to somebody on foot, each with its triangles.

use std::collections::{BTreeMap, HashMap, HashSet};

use bevy::math::{DVec2, DVec3};
use ifc_lite_core::{DecodedEntity, EntityDecoder, IfcType, build_entity_index, resolve_length_unit};
use ifc_lite_geometry::{GeometryRouter, propagate_voids_via_aggregates};
use throng_engine::level::{ProblemKind, is_coordinate};

use super::class::{self, Class};
use super::entities;
use super::guard::{Progress, attempt};
use super::mesh::{Mesh, Triangle};
use crate::import::Refusal;
use crate::import::limits::{MOST_PARTS, MOST_TRIANGLES, TRIM};

/// The places of attributes among those of their entities. They are the same in every schema.
const NAME: usize = 2;
const SHAPE: usize = 6;
const LONG_NAME: usize = 7;
const OVERALL_WIDTH: usize = 9;
const RELATING: usize = 4;
const RELATED: usize = 5;

pub(super) struct Part {
    /// That of its entity.
    pub number: u32,
    pub class: Class,
    pub name: String,
    pub mesh: Mesh,
    /// Its own x axis. A door's lies along its wall.
    pub along: DVec2,
    /// Of a door, in metres.
    pub width: Option<f64>,
    /// The opening that it fills, and what that is in.
    pub fills: Option<[u32; 2]>,
    /// Of an opening that nothing fills: what it is in.
    pub is_a_hole_in: Option<u32>,
    pub rolls_up: bool,
    /// The curtain wall, or the wall of several layers, that it is a piece of.
    pub whole: Option<u32>,
}

#[derive(Default)]
pub(super) struct Contents {
    /// By number.
    pub parts: Vec<Part>,
    /// Each with its height.
    pub storeys: Vec<(String, f64)>,
    /// The height that the building counts from.
    pub datum: f64,
    pub left_out: BTreeMap<&'static str, usize>,
    /// Those whose shapes cannot be worked out, as "wall #12 `North`".
    pub failed: Vec<String>,
    pub declares_no_unit: bool,
}

impl Part {
    /// "wall #12 `North`".
    pub fn title(&self) -> String {
        title(self.class, self.number, &self.name)
    }
}

fn title(class: Class, number: u32, name: &str) -> String {
    let name: String = name.chars().take(40).collect();
    if name.is_empty() { format!("{} #{number}", class.noun()) } else { format!("{} #{number} `{name}`", class.noun()) }
}

impl Contents {
    pub fn part(&self, number: u32) -> Option<&Part> {
        self.parts.binary_search_by_key(&number, |part| part.number).ok().map(|index| &self.parts[index])
    }

    pub fn all(&self, class: Class) -> impl Iterator<Item = &Part> + Clone {
        self.parts.iter().filter(move |part| part.class == class)
    }
}

#[derive(Default)]
struct Relations {
    /// By the element that they are in.
    openings: Vec<(u32, u32)>,
    filled_by: HashMap<u32, u32>,
    wholes: BTreeMap<u32, u32>,
    types: HashMap<u32, u32>,
}

impl Relations {
    fn add(&mut self, relation: &DecodedEntity) {
        let [one, other] = [RELATING, RELATED].map(|place| relation.get_ref(place));
        let [ones, others] = [RELATING, RELATED].map(|place| relation.get_refs(place).unwrap_or_default().into_iter());
        match relation.ifc_type {
            IfcType::IfcRelVoidsElement => self.openings.extend(one.zip(other)),
            IfcType::IfcRelFillsElement => self.filled_by.extend(other.zip(one)),
            IfcType::IfcRelAggregates => self.wholes.extend(others.filter_map(|piece| Some((piece, one?)))),
            _ => self.types.extend(ones.filter_map(|element| Some((element, other?)))),
        }
    }
}

pub(super) fn read(bytes: &[u8], progress: Progress) -> Result<Contents, Refusal> {
    use IfcType::{IfcRelAggregates, IfcRelDefinesByType, IfcRelFillsElement, IfcRelVoidsElement};
    let (all, index) = (entities::list(bytes)?, build_entity_index(bytes));
    let starts: HashMap<u32, usize> = (all.iter().filter(|(_, kind)| kind.is_subtype_of(IfcType::IfcRoot)))
        .filter_map(|(number, _)| Some((*number, index.get(number)?.0)))
        .collect();
    let mut decoder = EntityDecoder::with_index(bytes, index);
    let decoded = |decoder: &mut EntityDecoder, number: u32| {
        let at = starts.get(&number).copied().unwrap_or_default();
        decoder.decode_by_id(number).map_err(|_| entities::damaged(bytes, at, format!("#{number} cannot be read")))
    };
    let (mut contents, mut relations, mut products) = (Contents::default(), Relations::default(), Vec::new());
    for (number, kind) in &all {
        match kind {
            IfcRelVoidsElement | IfcRelFillsElement | IfcRelAggregates | IfcRelDefinesByType => {
                relations.add(&decoded(&mut decoder, *number)?);
            }
            _ if kind.is_subtype_of(IfcType::IfcProduct) => products.push(decoded(&mut decoder, *number)?),
            _ => {}
        }
    }
    products.sort_by_key(|product| product.id);
    let unit =
        decoder.project_id().and_then(|project| resolve_length_unit(&mut decoder, project).ok()?.for_geometry().ok());
    contents.declares_no_unit = unit.is_none();
    let router = GeometryRouter::with_scale_and_local_frame(unit.unwrap_or(1.0), true);

    let hosts: HashMap<u32, u32> = relations.openings.iter().map(|(host, opening)| (*opening, *host)).collect();
    let (mut voids, mut pieces) = (HashMap::<u32, Vec<u32>, _>::default(), HashMap::<u32, Vec<u32>, _>::default());
    // A wall runs on through its doors and windows in a level, and to cut those out is most of the work.
    let filled: HashSet<u32> = relations.filled_by.values().copied().collect();
    let kind_of =
        |number| products.binary_search_by_key(&number, |product| product.id).map(|at| &products[at].ifc_type);
    let is_a_wall = |host| kind_of(host).is_ok_and(|kind| kind.is_subtype_of(IfcType::IfcWall));
    let holes = relations.openings.iter().filter(|(host, opening)| !(filled.contains(opening) && is_a_wall(*host)));
    holes.for_each(|(host, opening)| voids.entry(*host).or_default().push(*opening));
    relations.wholes.iter().for_each(|(piece, whole)| pieces.entry(*whole).or_default().push(*piece));
    propagate_voids_via_aggregates(&mut voids, &pieces);

    let mut wanted = Vec::new();
    for product in &products {
        let placement = |decoder: &mut EntityDecoder| router.resolve_scaled_placement(product, decoder).ok();
        let text = |place| product.get_string(place).unwrap_or_default().trim();
        match product.ifc_type {
            IfcType::IfcBuilding => contents.datum = placement(&mut decoder).map_or(0.0, |matrix| matrix[14]),
            IfcType::IfcBuildingStorey => {
                contents.storeys.extend(placement(&mut decoder).map(|matrix| (text(NAME).to_owned(), matrix[14])));
            }
            _ if product.get_ref(SHAPE).is_none() => {}
            _ => {
                let name = match product.ifc_type {
                    IfcType::IfcSpace if text(LONG_NAME) != text(NAME) => format!("{} {}", text(NAME), text(LONG_NAME)),
                    _ => text(NAME).to_owned(),
                };
                let [its_type, whole] = [relations.types.get(&product.id), relations.wholes.get(&product.id)]
                    .map(|other| decoder.decode_by_id(*other?).ok());
                let values = product.attributes.iter().chain(its_type.iter().flat_map(|other| other.attributes.iter()));
                let marks: Vec<&str> = values.filter_map(|value| value.as_enum()).collect();
                let own = class::of(&product.ifc_type, &marks, &name);
                let of_whole = whole.as_ref().and_then(|whole| class::of(&whole.ifc_type, &[], "").ok());
                let is_a_layer = product.ifc_type == IfcType::IfcBuildingElementPart;
                let class = match (own, of_whole) {
                    (Ok(Class::Slab | Class::Stair), Some(class @ (Class::Stair | Class::Ramp))) => Ok(class),
                    (Ok(Class::Barrier), Some(Class::Wall)) => Ok(Class::Wall),
                    (Ok(Class::Slab | Class::Barrier), Some(Class::Roof)) => Ok(Class::Roof),
                    (Err(_), Some(class)) if is_a_layer => Ok(class),
                    _ => own,
                };
                let whole = whole.filter(|_| of_whole == Some(Class::Wall)).map(|whole| whole.id);
                match class {
                    Ok(class) => {
                        wanted.push((product, class, name.trim().to_owned(), whole, marks.contains(&"ROLLINGUP")))
                    }
                    Err(noun) => noun.into_iter().for_each(|noun| *contents.left_out.entry(noun).or_default() += 1),
                }
            }
        }
    }
    let too_large =
        |what: String| Refusal::new(format!("it holds more than {what}"), TRIM).of_kind(ProblemKind::TooLarge);
    if wanted.len() > MOST_PARTS {
        return Err(too_large(format!("the limit of {MOST_PARTS} walls, slabs, doors and the like")));
    }

    let mut triangle_count = 0;
    for (product, class, name, whole, rolls_up) in wanted {
        let number = product.id;
        progress(title(class, number, &name))?;
        let meshes = attempt(|| router.process_element_with_voids_parts(product, &mut decoder, &voids).ok()).flatten();
        let triangles = meshes.and_then(|meshes| triangles(&meshes));
        triangle_count += triangles.as_ref().map_or(0, Vec::len);
        if triangle_count > MOST_TRIANGLES {
            return Err(too_large(format!("the limit of {} million triangles", MOST_TRIANGLES / 1_000_000)));
        }
        let Some(mesh) = triangles.and_then(Mesh::new) else {
            // A site may have only its boundary, and a whole only its axis.
            if class != Class::Terrain && !pieces.contains_key(&number) {
                contents.failed.push(title(class, number, &name));
            }
            continue;
        };
        let placement = router.resolve_scaled_placement(product, &mut decoder).ok();
        let along = placement.map_or(DVec2::X, |matrix| DVec2::new(matrix[0], matrix[1]).normalize_or(DVec2::X));
        let width =
            product.get_float(OVERALL_WIDTH).map(|width| width * router.unit_scale()).filter(|width| *width > 0.3);
        let fills = relations.filled_by.get(&number).and_then(|opening| Some([*opening, *hosts.get(opening)?]));
        let is_a_hole_in = hosts.get(&number).copied().filter(|_| !filled.contains(&number));
        contents.parts.push(Part { number, class, name, mesh, along, width, fills, is_a_hole_in, rolls_up, whole });
    }
    Ok(contents)
}

/// `None` if a corner is no place on any map.
fn triangles(meshes: &[ifc_lite_geometry::Mesh]) -> Option<Vec<Triangle>> {
    let corner = |mesh: &ifc_lite_geometry::Mesh, index: u32| {
        let &[x, y, z] = mesh.positions.get(3 * index as usize..)?.first_chunk()?;
        let corner = DVec3::new(x.into(), y.into(), z.into()) + DVec3::from(mesh.origin);
        corner.to_array().into_iter().all(is_coordinate).then_some(corner)
    };
    let each = meshes.iter().flat_map(|mesh| mesh.indices.as_chunks::<3>().0.iter().map(move |three| (mesh, *three)));
    each.map(|(mesh, [a, b, c])| Some([corner(mesh, a)?, corner(mesh, b)?, corner(mesh, c)?])).collect()
}
