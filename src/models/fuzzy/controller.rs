//! The rule base as tables over what perception measures.

use super::inference::Decision;
use super::rule_base::RuleBase;
use super::table::{Axis, Table};

pub(super) struct Controller {
    /// Distance, pace.
    pub following: Table<2>,
    /// Time, miss, and the sine of the bearing.
    pub avoiding: Table<3>,
    /// Metres ahead, metres to the left.
    pub spacing: Table<2>,
    pub crowding: Table<1>,
    pub counterflow: Table<2>,
}

impl Controller {
    pub fn new(rules: &RuleBase) -> Self {
        let axis = |input: &super::inference::Variable, steps| Axis::new(input.span(), steps);
        let [distance, pace] = &rules.following.inputs;
        let [time, miss, bearing] = &rules.avoiding.inputs;
        let sines = bearing.span().map(|degrees| libm::sinf(degrees.to_radians()));
        let reach = rules.spacing.inputs[0].span()[1];
        let [left, right] = &rules.counterflow.inputs;
        Self {
            following: Table::sample([axis(distance, 36), axis(pace, 10)], |inputs| rules.following.infer(inputs)),
            avoiding: Table::sample([axis(time, 10), axis(miss, 40), Axis::new(sines, 10)], |inputs| {
                avoiding(rules, inputs)
            }),
            spacing: Table::sample([Axis::new([-reach, reach], 48); 2], |inputs| spacing(rules, inputs)),
            crowding: Table::sample([axis(&rules.crowding.inputs[0], 128)], |inputs| rules.crowding.infer(inputs)),
            counterflow: Table::sample([axis(left, 16), axis(right, 16)], |inputs| rules.counterflow.infer(inputs)),
        }
    }
}

fn avoiding(rules: &RuleBase, [time, miss, bearing_sine]: [f32; 3]) -> Decision {
    rules.avoiding.infer([time, miss, libm::asinf(bearing_sine).to_degrees()])
}

fn spacing(rules: &RuleBase, [ahead, left]: [f32; 2]) -> Decision {
    rules.spacing.infer([libm::hypotf(ahead, left), libm::atan2f(left, ahead).to_degrees()])
}
