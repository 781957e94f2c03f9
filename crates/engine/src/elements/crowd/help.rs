//! A crowd's `needs_help` and `assists`.

use super::Crowd;
use super::goal::{Aim, place_in_file};
use crate::elements::Builder;
use crate::level::content::Profile;
use crate::level::{Duty, Help, LONGEST_TIME, Occupant, Quantity, TOP_SPEED, choices};

crate::fields! {
    /// A crowd's `needs_help`.
    pub struct NeedsHelp {
        /// What they are moved in. It gives the other values.
        #[field(label = "Moved in", otherwise = "what they are in", rare)]
        device: Option<Device>,
        /// How many it takes to move one of them.
        #[field(label = "Helpers needed", range = 1.0..=8.0, otherwise = "the device's", rare)]
        helpers: Option<u32>,
        /// From when the last of those has come.
        #[field(unit = "s", range = 0.0..=LONGEST_TIME, otherwise = "the device's", rare)]
        preparation: Option<Quantity>,
        /// On the level.
        #[field(label = "Moved at", unit = "m/s", range = 0.05..=TOP_SPEED, otherwise = "the device's", rare)]
        speed: Option<f64>,
        /// Along the slope. With it they can be moved on stairs.
        #[field(label = "Moved on stairs at", unit = "m/s", range = 0.05..=TOP_SPEED, otherwise = "the device's", rare)]
        stair_speed: Option<f64>,
        /// They make their own way out, and are fetched only if that ends in a refuge.
        #[field(otherwise = "false", rare)]
        from_refuge: Option<bool>,
    }
}

#[derive(Clone, Copy)]
pub struct Device(Option<Occupant>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HelpOrder {
    Nearest,
    Listed,
}

choices!(Device {
    "evacuation-chair" => Device(Some(Occupant::EvacuationChair)),
    "wheelchair" => Device(Some(Occupant::Wheelchair)),
    "bed" => Device(Some(Occupant::Bed))
});
choices!(HelpOrder { "nearest" => HelpOrder::Nearest, "listed" => HelpOrder::Listed });

/// From memory: the chair is that of Hunt, Galea and Lawrence's trials, and the rest are Alonso and Ronchi's figures for
/// planning in hospitals.
fn preset(device: Option<Occupant>) -> Help {
    let (helpers, preparation, speed, stair_speed) = match device {
        Some(Occupant::EvacuationChair) => (1, 33.0, Some(1.46), Some(0.83)),
        Some(Occupant::Wheelchair) => (1, 110.0, Some(0.63), None),
        Some(Occupant::Bed) => (2, 360.0, Some(0.4), None),
        _ => (1, 60.0, None, None),
    };
    Help { device, helpers, preparation: Quantity::fixed(preparation), speed, stair_speed, waits_in_refuge: false }
}

impl Crowd {
    pub(super) fn help(&self, profile: Option<Profile>, level: &mut Builder) -> Option<Help> {
        let mix = if let Some(Profile::Mixed(mix)) = profile { Some(mix) } else { None };
        let own = mix.and_then(|mix| mix.groups().map(|(occupant, _)| occupant).find(|own| own.is_wheeled()));
        let help = match &self.needs_help {
            Some(given) => given.over(preset(given.device.as_ref().map_or(own, |device| device.0))),
            None if own == Some(Occupant::Bed) => preset(own),
            None => return None,
        };
        if help.waits_in_refuge && (help.stair_speed.is_none() || own == Some(Occupant::Bed)) {
            let remedy = "give people in wheelchairs device = \"evacuation-chair\", or remove `from_refuge`";
            level.refuse("needs_help", "only a device that takes stairs gets anybody out of a refuge", remedy);
        }
        self.refuse_other_business("needs_help", level);
        Some(help)
    }

    pub(super) fn duty(&mut self, level: &mut Builder) -> Duty {
        let Some(crowds) = self.assists.take().map(|crowds| crowds.0) else { return Duty::default() };
        if level.has("needs_help") || crowds.contains(&place_in_file(level)) {
            level.refuse("assists", "a crowd cannot both give help and need it", "make two crowds of it");
        }
        self.refuse_other_business("assists", level);
        Duty { crowds, is_in_order: self.help_order == HelpOrder::Listed }
    }

    fn refuse_other_business(&self, key: &'static str, level: &mut Builder) {
        let others =
            [("groups", self.groups.is_some()), ("via", !self.via.is_empty()), ("goal", self.goal == Aim::Wander)];
        if let Some((other, _)) = others.into_iter().find(|(_, is_given)| *is_given) {
            let cause = "those who give or get help go straight to an exit, and with nobody else";
            level.refuse(other, cause, format!("remove `{other}`, or `{key}`"));
        }
    }
}

impl NeedsHelp {
    fn over(&self, preset: Help) -> Help {
        Help {
            device: preset.device,
            helpers: self.helpers.unwrap_or(preset.helpers),
            preparation: self.preparation.unwrap_or(preset.preparation),
            speed: self.speed.or(preset.speed),
            stair_speed: self.stair_speed.or(preset.stair_speed),
            waits_in_refuge: self.from_refuge.unwrap_or_default(),
        }
    }
}
