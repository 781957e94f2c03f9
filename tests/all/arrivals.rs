//! People who come late, or start late.

use crate::common::{hall, parted_hall, run, watch};

#[test]
fn arrivals_enter_at_their_rate() {
    let (summary, tracks) =
        watch(&hall("[[crowd]]\nshape = { rect = [1, 1, 3, 9] }\ncount = 40\nrate = 2\nexit = \"east\""));
    assert_eq!(summary.evacuated, 40);
    // Whoever enters at a tick is first seen after that tick's move.
    assert!(tracks.iter().skip(1).all(|(id, track)| track.first_tick == u64::from(id - 1) * 5 + 1));
    assert_eq!(tracks[&1].first_tick, 0);
}

#[test]
fn arrivals_wait_for_room_and_none_is_lost() {
    let level =
        parted_hall(0.8, "[[crowd]]\nshape = { rect = [8.5, 4.5, 9.5, 5.5] }\ncount = 80\nrate = 50\nexit = \"east\"");
    let (summary, tracks) = watch(&level);
    assert_eq!(summary.evacuated, 80);
    assert!(tracks[&80].first_tick > 400);

    let cut_short = run(&level.with("simulation.time_limit", 5));
    assert_eq!(cut_short.evacuated as usize + cut_short.left_inside.len(), 80);
    assert_eq!(cut_short.left_inside.last().unwrap().reason, "had not entered");
}

#[test]
fn a_delay_holds_to_the_tick_while_others_push_past() {
    let waiting = "[[crowd]]\npositions = [[9, 5.3]]\npremovement = 12.4\nexit = \"east\"\n";
    let passing = "[[crowd]]\nshape = { rect = [2, 2, 7, 8] }\ncount = 10\nexit = \"east\"";
    let places = &watch(&parted_hall(1.2, &format!("{waiting}{passing}"))).1[&1].places;
    assert_eq!(places.iter().position(|place| *place != places[0]), Some(125));
}
