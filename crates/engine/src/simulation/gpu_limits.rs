//! What the GPU back end lacks, so that no level runs on it with a part left out.

use crate::level::content::{Content, Control, Crowd, GPU_MODEL};
use crate::level::{Fault, Place, ProblemKind};

const OR_CPU: &str = "or use `--backend cpu`";

/// Every reason why `content` cannot run on the GPU, whatever its model.
pub(crate) fn lacks(content: &Content) -> Vec<Fault> {
    let elements = content.kinds.iter().filter_map(|(kind, id, place)| {
        let cause = format!("the GPU back end has no {}s, such as `{id}`", kind.noun.to_lowercase());
        Some(place.fault(cause, kind.gpu_remedy?))
    });
    let journey = content.crowds.iter().find(|crowd| !crowd.via.is_empty()).map(|crowd| {
        crowd
            .place
            .fault(format!("the GPU back end has no journeys, such as that of crowd `{}`", crowd.id), "remove `via`")
    });
    let exit_bias = content.crowds.iter().find(|crowd| crowd.exit_bias.is_some()).map(|crowd| {
        let cause = format!("the GPU back end picks exits by expected time only, and crowd `{}` does not", crowd.id);
        crowd.place.fault(cause, "remove its `familiar`, `familiarity`, `herding` and `indecision`")
    });
    let has_rule = |control: &Control| control.is_one_way || control.only.is_some();
    let door = content.building.iter().flat_map(|building| &building.doors).find(|door| has_rule(&door.control));
    let door = door.map(|door| {
        let cause =
            format!("the GPU back end has no doors that are one-way or only for some, such as `{}`", door.line.id);
        door.line.place.fault(cause, "remove `one_way` and `only`")
    });
    let with = |has: fn(&Crowd) -> bool, what: &str, remedy: &str| {
        let crowd = content.crowds.iter().find(|crowd| has(crowd))?;
        Some(crowd.place.fault(format!("the GPU back end has no {what}, as crowd `{}` does", crowd.id), remedy))
    };
    let is_wheeled =
        |crowd: &Crowd| crowd.has_step_free() || crowd.builds().iter().any(|build| build.occupant.is_wheeled());
    let crowds = [
        with(is_wheeled, "wheelchairs, beds or people who take no stairs", "put them on foot"),
        with(|crowd| crowd.needs_help.is_some(), "assistance", "remove `needs_help`"),
        with(|crowd| crowd.timetable.has_times() || crowd.timetable.is_random, "timetables", "give it only a `rate`"),
    ];
    let belt = content.building.iter().flat_map(|building| &building.stairs).find(|stair| stair.belt.is_some());
    let belt = belt.map(|stair| {
        let cause = format!("the GPU back end has no escalators or moving walkways, such as `{}`", stair.id);
        stair.place.fault(cause, "make it a stair or a ramp")
    });
    let mut stairs = content.building.iter().flat_map(|building| &building.stairs);
    let stair = stairs.find(|stair| stair.belt.is_none() && stair.entries != <[Control; 2]>::default()).map(|stair| {
        let cause = format!(
            "the GPU back end has no stairs that shut, or are one-way or only for some, such as `{}`",
            stair.id
        );
        stair.place.fault(cause, "remove those keys")
    });
    let features = elements
        .chain(crowds.into_iter().flatten())
        .chain(belt)
        .chain(door)
        .chain(stair)
        .chain(journey)
        .chain(exit_bias)
        .map(|fault| fault.or_else(OR_CPU));
    features.chain(lacks_room(content)).map(|fault| fault.of_kind(ProblemKind::Unsupported)).collect()
}

#[cfg(feature = "gpu")]
fn lacks_room(content: &Content) -> Option<Fault> {
    let present = || content.crowds.iter().filter(|crowd| crowd.rate.is_none());
    let (count, most) =
        (present().map(|crowd| u64::from(crowd.count())).sum::<u64>(), crate::simulation::gpu::MOST_PEOPLE);
    let largest = present().max_by_key(|crowd| crowd.count()).filter(|_| count > most.into())?;
    let cause = format!("there are {count} people at the start, and the GPU back end has room for {most}");
    Some(largest.place.fault(cause, "lower their `count`").or_else(OR_CPU))
}

#[cfg(not(feature = "gpu"))]
fn lacks_room(content: &Content) -> Option<Fault> {
    Some(crate::simulation::gpu::absence(&content.settings.backend_place))
}

/// The reason, unless the GPU runs the model of this name.
pub(crate) fn lacks_model(name: &str, place: &Place) -> Option<Fault> {
    let cause = format!("the GPU back end has no model `{name}`");
    (name != GPU_MODEL).then(|| {
        place.fault(cause, format!("use `--model {GPU_MODEL}`")).or_else(OR_CPU).of_kind(ProblemKind::Unsupported)
    })
}

pub(crate) fn lacks_directions() -> Fault {
    let cause = "the GPU back end runs no systems, and gives nobody a goal, an intent, a group or a role of their own";
    Place::WholeFile.fault(cause, "leave those out").or_else(OR_CPU).of_kind(ProblemKind::Unsupported)
}
