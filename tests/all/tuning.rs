//! Parameters, rule bases and group influence, changed while a level runs.

use throng::{Command, Level, Models, Simulation};

use crate::common::{hall, run, start};

fn crowded() -> Level {
    let crowd = "[[crowd]]\nid = \"all\"\nshape = { rect = [5, 0, 15, 10] }\ncount = 60\ngroups = { size = 4 }";
    hall(crowd).with("simulation.time_limit", 6)
}

fn tune(simulation: &mut Simulation, model: &str, key: &str, value: &str) {
    simulation.send(Command::Tune(simulation.tuning(model).unwrap().with(key, value).unwrap()));
}

fn advance(simulation: &mut Simulation, ticks: u32) {
    (0..ticks).for_each(|_| simulation.step());
}

const CHANGES: [(&str, &str, &str); 5] = [
    ("fuzzy", "view_angle", "90"),
    ("social-force", "overspeed", "1"),
    ("morse", "preset", "emergency"),
    ("steering", "response_time", "2"),
    ("fuzzy-ant", "cell_size", "0.5"),
];

#[test]
fn a_change_before_the_first_step_gives_what_the_level_would_with_it() {
    assert!(Models::default().names().eq(CHANGES.map(|change| change.0)));
    for (model, key, value) in CHANGES {
        let level = crowded().with("simulation.model", model);
        let (mut tuned, mut untouched) = (start(&level), start(&level));
        let mut written = start(&level.with(&format!("models.{model}.{key}"), value));
        tune(&mut tuned, model, key, value);
        [&mut tuned, &mut untouched, &mut written].into_iter().for_each(|each| advance(each, 60));
        assert!(tuned.people() == written.people() && tuned.people() != untouched.people(), "{model}");
    }
}

#[test]
fn a_copy_and_a_replay_keep_what_was_changed_in_mid_run() {
    for (model, key, value) in CHANGES {
        let mut live = start(&crowded());
        advance(&mut live, 10);
        // Set before the model is switched to, unless it is the one that runs.
        tune(&mut live, model, key, value);
        let mut early = live.clone();
        for each in [&mut live, &mut early] {
            each.send(Command::SetModel(each.model_named(model).unwrap()));
            advance(each, 10);
            each.send(Command::SetInfluence(each.influence("all").unwrap().with_intra(0.3).with_inter(0.5)));
            advance(each, 10);
        }
        let (late, mut replay) = (live.clone(), live.restarted());
        live.commands().iter().cloned().for_each(|(tick, command)| replay.send_at(tick, command));
        live.run();
        for mut other in [early, late, replay] {
            other.run();
            assert!(other.people() == live.people(), "{model}");
        }
    }
}

#[test]
fn influence_set_at_the_start_gives_what_the_level_would_with_it() {
    let mut changed = start(&crowded());
    changed.send(Command::SetInfluence(changed.influence("all").unwrap().with_intra(0.25).with_inter(7.0)));
    let written = run(&crowded().with("crowd.all.groups.intra", 0.25).with("crowd.all.groups.inter", 1));
    assert!(changed.run() == written && written != run(&crowded()));
}

#[test]
fn a_refused_value_says_why() {
    assert!(start(&crowded()).tuning(" Social_Force").is_some());
    let tuning = start(&crowded()).tuning("Fuzzy").unwrap();
    let refusal = |key, value| tuning.with(key, value).unwrap_err().to_string();
    assert!(refusal("swerve", "200").contains("from 0 to 80"));
    assert!(refusal("swerv", "20").contains("did you mean `swerve`"));
    assert!(refusal("risk_distance", "2").contains("below comfort_distance"));
    assert!(refusal("rule_base", "'[crowding]\\nrules'").contains("in the rule base"));
}

fn with_rules(rules: &str) -> Level {
    crowded().with("models.fuzzy.rule_base", format!("'''\n{rules}'''"))
}

#[test]
fn a_level_may_bring_its_own_rule_base() {
    let rules = "[crowding]\nrules = ['if density is any then speed is half']\nspeed.half = 0.5\ndensity.any = 1";
    // Giving way, or catching up with a group, would add to their speed.
    let mut simulation = start(&with_rules(rules).with("simulation.contact", false).with("crowd.all.groups.size", 1));
    advance(&mut simulation, 20);
    let shares: Vec<f64> = simulation.people().iter().map(|each| each.velocity.length() / each.free_speed).collect();
    let fast = shares.iter().filter(|share| **share > 0.55).count();
    assert!(fast == 0 && shares.iter().any(|share| *share > 0.45), "{shares:?}");
}

#[test]
fn an_odd_rule_base_runs_and_a_wrong_one_is_refused() {
    for rules in [
        "",
        "[spacing]\nrules = ['if distance is a then deviation is b']\ndistance.a = 0\ndeviation.b = 1000",
        "[avoiding]\nrules = ['if bearing is a then speed is b']\nbearing = { a = -180, c = 170 }\nspeed.b = -9",
    ] {
        let mut simulation = start(&with_rules(rules));
        advance(&mut simulation, 20);
        assert!(simulation.people().iter().all(|person| person.position.is_finite()), "{rules}");
    }
    for (rules, cause) in [
        ("[crowding]\nrules = []\ndensty.a = 1", "`densty` is none of density"),
        ("[crowding]\nrules = []\ndensity.a = nan", "the peak of `a`"),
        ("[crowding]\nrules = ['if density is low then speed is free']", "cannot be read"),
    ] {
        let refusal = Simulation::new(&with_rules(rules)).err().unwrap().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}
