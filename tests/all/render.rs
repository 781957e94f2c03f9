//! `throng render`, with no display.

use std::process::Command;

use image::RgbImage;
use serde_json::Value;
use tempfile::TempDir;

use crate::outputs::{call, folder_with, program, succeed};

const LEVEL: &str = include_str!("../cameras-format-1.toml");

fn picture(folder: &TempDir, flags: &str) -> RgbImage {
    succeed(folder, &format!("render level.toml -o p.png --size 400x300 --no-legend {flags}"));
    image::open(folder.path().join("p.png")).unwrap().into_rgb8()
}

/// The columns of the pixels that have the first crowd's blue.
fn people(picture: &RgbImage) -> Vec<u32> {
    let blue = picture.enumerate_pixels().filter(|(.., pixel)| i32::from(pixel[2]) - i32::from(pixel[0]) > 100);
    blue.map(|(x, ..)| x).collect()
}

fn middle(columns: &[u32]) -> u32 {
    columns.iter().sum::<u32>() / columns.len() as u32
}

fn files(folder: &TempDir) -> Vec<String> {
    let names = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = names.collect();
    names.sort();
    names
}

#[test]
fn a_slip_in_the_request_is_explained_and_writes_nothing() {
    let folder = folder_with(LEVEL);
    for (flags, words) in [
        ("-o p.gif", "end the name in .png or"),
        ("-o level.toml", "would overwrite"),
        ("-o p.png --from 2", "--from is for a video"),
        ("-o p.mp4 --at 2", "--at is for a picture"),
        ("-o p.png --size 1920", "such as 1920x1080"),
        ("-o p.png --size 0x100000", "each side from 64 to 8192"),
        ("-o p.png --at -1", "from 0 to"),
        ("-o p.png --camera everthing", "`everything`"),
        ("-o p.png --floor first", "no floor `first`"),
        ("-o p.png --colour sped", "`speed`"),
        ("-o p.png --overlay queues", "no overlay `queues`"),
        ("-o p.png --follow 31", "use 1 to 30"),
        ("-o p.png --beside-set simulation.avoidence=false", "avoidance"),
    ] {
        let (status, _, said) = call(&folder, &format!("render level.toml {flags}"));
        assert!(status == 2 && said.contains(words), "{flags}: {said}");
    }
    assert_eq!(files(&folder), ["level.toml"]);
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn a_picture_shows_the_time_and_the_camera_that_were_asked_for() {
    let folder = folder_with(LEVEL);
    let [start, later] = ["--at 0", "--at 9"].map(|flags| picture(&folder, flags));
    assert_eq!(start.dimensions(), (400, 300));
    assert!(middle(&people(&start)) < 170 && middle(&people(&later)) > 230);
    assert_eq!(picture(&folder, "--at 9"), later);
    assert!(people(&picture(&folder, "--camera empty-corner")).is_empty());
    assert!(people(&picture(&folder, "--camera everything")).len() > people(&start).len());

    let slow = people(&picture(&folder, "--at 9 --beside-set crowd.crowd-1.speed=0.1"));
    let (left, right): (Vec<u32>, Vec<u32>) = slow.into_iter().partition(|x| *x < 200);
    assert!(middle(&left) > 115 && middle(&right) < 290, "{} {}", middle(&left), middle(&right));
}

#[test]
#[ignore = "needs a Vulkan driver and ffmpeg"]
fn a_video_is_an_ordinary_mp4_with_a_frame_for_each_moment() {
    let folder = folder_with(LEVEL);
    succeed(&folder, "render level.toml -o v.mp4 --from 2 --to 8 --speed 4 --fps 10 --size 321x201 --tour");
    let probe = Command::new("ffprobe").args(["-show_streams", "-of", "json", "v.mp4"]).current_dir(&folder).output();
    let video = &serde_json::from_slice::<Value>(&probe.unwrap().stdout).unwrap()["streams"][0];
    let facts = ["codec_name", "pix_fmt", "nb_frames", "duration"].map(|key| video[key].as_str().unwrap());
    assert_eq!((facts, &video["width"]), (["h264", "yuv420p", "15", "1.500000"], &322.into()));

    let (status, _, said) = call(&folder, "render level.toml -o late.mp4 --from 500 --size 64x64");
    assert!(status == 2 && said.contains("begin it earlier"), "{said}");
    assert_eq!(files(&folder), ["level.toml", "v.mp4"]);
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn without_ffmpeg_it_says_so_and_writes_an_animated_picture_that_moves_between_ticks() {
    let folder = folder_with(LEVEL);
    let line = "render level.toml -o v.mp4 --from 3 --to 3.05 --speed 0.1 --fps 10 --size 400x300 --no-clock";
    let output = program(&folder, line).env("PATH", "").output().unwrap();
    assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).contains("v.mp4 needs ffmpeg"));
    assert_eq!(files(&folder), ["level.toml", "v.apng"]);

    let file = std::io::BufReader::new(std::fs::File::open(folder.path().join("v.apng")).unwrap());
    let frames =
        image::AnimationDecoder::into_frames(image::codecs::png::PngDecoder::new(file).unwrap().apng().unwrap());
    let frames: Vec<_> = frames.map(|frame| frame.unwrap().into_buffer()).collect();
    assert!(frames.len() == 5 && frames.windows(2).all(|pair| pair[0] != pair[1]));
}
