//! A quick part of the validation against measured crowds.

#[path = "../../examples/validate/rigs.rs"]
mod rigs;

#[path = "../../examples/validate/measure.rs"]
mod measure;

#[test]
fn flows_and_speeds_are_near_those_of_real_crowds() {
    const QUICK: [&str; 6] =
        ["gate-0.5", "passage-1.2", "opening-3.0", "one-way-1.0-1.8-1.8", "one-way-1.8-1.8-1.2", "two-way-1.2-3.6"];
    let mut errors = Vec::new();
    for rig in rigs::experiments().iter().chain(&rigs::held_out()).filter(|rig| QUICK.contains(&rig.name.as_str())) {
        let figures = measure::replay(rig, &[], 1..4).unwrap();
        assert_eq!(figures.left_inside, 0, "{}", rig.name);
        let is_flow_or_speed = |(_, figure): &(f64, &rigs::Figure)| matches!(figure.name, "flow" | "speed");
        for (error, _) in measure::errors(rig, &figures).zip(&rig.figures).filter(is_flow_or_speed) {
            assert!(error.abs() <= 0.25, "{}: {figures:?}", rig.name);
            errors.push(error.abs());
        }
    }
    assert_eq!(errors.len(), 10);
    assert!(crate::common::mean(errors.iter().copied()) <= 0.10, "{errors:?}");
}

#[test]
fn queues_are_about_as_dense_as_real_ones_before_an_opening_and_beside_it() {
    let mut errors = Vec::new();
    for rig in rigs::experiments().iter().filter(|rig| rig.name.starts_with("gate") || rig.name == "opening-3.0") {
        let figures = measure::replay(rig, &[], 1..4).unwrap();
        let all = measure::errors(rig, &figures).zip(&rig.figures);
        errors.extend(all.filter(|(_, figure)| figure.name.contains("density")).map(|(error, _)| error.abs()));
    }
    assert_eq!(errors.len(), 11);
    assert!(crate::common::mean(errors.iter().copied()) <= 0.25, "{errors:?}");
}
