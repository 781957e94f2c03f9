//! What the GPU back end cannot do is refused in words, and never done on the CPU instead.

use std::process::Command;

use throng::{Backend, CrowdPlugin};

use super::{NO_DRIVER, on_gpu, room};
use crate::common::start;

/// The exit status and stderr, on a machine whose Vulkan loader finds no driver.
fn without_driver(arguments: &str) -> (i32, String) {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_throng"));
    command.current_dir(folder.path()).args(arguments.split(' ')).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    let output = command.envs(NO_DRIVER).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "", "{arguments}");
    (output.status.code().unwrap(), String::from_utf8_lossy(&output.stderr).into_owned())
}

#[test]
fn a_model_or_a_feature_that_it_lacks_is_bad_input() {
    let cases = [
        ("run school --model fuzzy", "no model `fuzzy`"),
        ("study school --out study --vary simulation.model=morse", "no model `morse`"),
        ("check barriers", "no props"),
        ("run supermarket", "no journeys"),
        ("run iso-20", "no lifts"),
        ("run iso-21", "no escalators"),
        ("check hospital-ward", "no refuges"),
        ("check hospital-ward", "no alarms"),
        ("check metro-station", "no trains"),
        ("check metro-station", "no gate lines"),
    ];
    for (arguments, cause) in cases {
        let (status, said) = without_driver(&format!("{arguments} --backend gpu"));
        assert!(status == 2 && said.contains(cause) && said.contains("use `--backend cpu`"), "{arguments}: {said}");
    }
}

#[test]
#[cfg(feature = "gui")]
fn so_is_a_crowd_that_is_too_large() {
    let (status, said) = without_driver("run school --backend gpu --set crowd.pupils.count=2000000");
    assert!(status == 2 && said.contains("2000260 people") && said.contains("room for 1118481"), "{said}");
}

#[test]
fn with_no_adapter_the_machine_has_failed_and_without_the_feature_the_usage_has() {
    let (wanted, cause) = if cfg!(feature = "gui") { (1, "no graphics adapter") } else { (2, "has no GPU back end") };
    for arguments in ["run two-crowds", "two-crowds", "study two-crowds --out study"] {
        let (status, said) = without_driver(&format!("{arguments} --backend gpu"));
        assert!(status == wanted && said.contains(cause) && !said.contains("panic"), "{arguments}: {status}, {said}");
    }
}

#[test]
fn a_run_of_another_model_stays_on_the_cpu_and_says_why() {
    let mut simulation = start(&room().with("simulation.model", "morse"));
    simulation.send(throng::Command::SetBackend(Backend::Gpu));
    assert_eq!((simulation.backend(), simulation.refusals().len()), (Backend::Cpu, 1));
    assert!(CrowdPlugin::new(&on_gpu(&room())).is_err());
}
