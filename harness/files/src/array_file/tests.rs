//! NumPy and SciPy wrote the files in `tests/arrays`. Most of their variables hold the gains 1 to
//! 18 as two matrices of 3×3, each in its own layout.

use std::fs;

use easyo_model::{Capacity, PowerProblem, keyed_uniform};

use super::*;

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/arrays").join(name)
}

fn read(name: &str, settings: &Settings) -> Result<Gains, String> {
    ArrayFile::named(&path(name)).unwrap().gains(settings).map_err(|error| error.to_string())
}

fn in_order(axes: &str) -> Settings {
    Settings { axes: Some(axes.parse().unwrap()), ..Settings::default() }
}

/// All gains, as [problem, receiver, sender].
fn flat(problems: &[PowerProblem]) -> Vec<f64> {
    let rows = problems.iter().flat_map(PowerProblem::links).map(|link| {
        let mut row: Vec<_> = link.interference.iter().map(|by| by.gain).collect();
        row.insert(link.from.index(), link.gain);
        row
    });
    rows.flatten().collect()
}

fn one_to(last: u32) -> Vec<f64> {
    (1..=last).map(f64::from).collect()
}

fn refusal_of(bytes: &[u8]) -> Option<String> {
    let file = tempfile::Builder::new().suffix(".mat").tempfile().unwrap();
    fs::write(&file, bytes).unwrap();
    let gains = ArrayFile::named(file.path()).unwrap().gains(&Settings::default());
    gains.err().map(|error| error.to_string())
}

#[test]
fn every_layout_gives_the_same_problems() {
    let npz = ["fortran", "single", "whole", "last"].map(|name| format!("several.npz:{name}"));
    for name in npz.iter().map(String::as_str).chain(["stack.npy", "workspace.mat"]) {
        let problems = read(name, &Settings::default()).unwrap().problems;
        assert_eq!((flat(&problems), problems.len()), (one_to(18), 2), "{name}");
        assert_eq!(problems[0].capacity(), Capacity::Shannon);
    }
}

#[test]
fn a_cube_follows_the_habit_of_its_program_and_says_so() {
    for (name, axes) in [
        ("several.npz:cube", "[problem, receiver, sender]"),
        ("cube.mat:G", "[receiver, sender, problem]"),
    ] {
        let gains = read(name, &Settings::default()).unwrap();
        assert_eq!(flat(&gains.problems), one_to(8));
        assert!(gains.note.contains(&format!("(2×2×2), as {axes}")), "{}", gains.note);
    }
}

#[test]
fn the_user_can_state_the_axes() {
    let stated = |axes| flat(&read("cube.mat:G", &in_order(axes)).unwrap().problems);
    assert_eq!(stated("sender,receiver"), [1.0, 3.0, 2.0, 4.0, 5.0, 7.0, 6.0, 8.0]);
    assert_eq!(stated("problem, receiver, sender"), [1.0, 5.0, 2.0, 6.0, 3.0, 7.0, 4.0, 8.0]);
    let misfit = read("stack.npy", &in_order("receiver,sender,problem")).unwrap_err();
    assert!(misfit.contains("(2×3×3) is not [receiver, sender, problem]"), "{misfit}");
    for text in ["", "sender", "sender,sender", "problem,sender", "a,b", "sender,receiver,sender"] {
        assert!(text.parse::<Axes>().is_err(), "{text}");
    }
}

#[test]
fn noise_and_limits_are_numbers_or_variables_and_unused_ones_are_named() {
    let plain = read("workspace.mat", &Settings::default()).unwrap();
    assert!(plain.note.contains("the noise is 1.0") && plain.note.contains("`noise` (3×1)"));
    assert_eq!(plain.problems[0].link(2).noise, 1.0);

    let given = |noise: &str, max_power: &str| {
        let noise = Some(noise.to_owned());
        read("workspace.mat", &Settings { noise, max_power: Some(max_power.into()), axes: None })
    };
    let named = given("noise", "pmax").unwrap().problems;
    assert_eq!((named[1].link(2).noise, named[1].nodes()[1].max_power), (0.3, 2.0));
    let mixed = given("1e-3", "p").unwrap().problems;
    assert_eq!((mixed[1].link(2).noise, mixed[1].nodes()[1].max_power), (1e-3, 0.5));
    assert!(given("-90", "1").unwrap_err().contains("--noise: must be a positive number"));
    assert!(given("1", "G").unwrap_err().contains("does not fit 2 problems of 3 links"));
    assert!(given("sigma", "1").unwrap_err().contains("no array of numbers called `sigma`"));
}

#[test]
fn powers_are_found_by_their_shape() {
    let file = ArrayFile::named(&path("workspace.mat")).unwrap();
    let powers = file.powers(2, 3, &Settings::default()).unwrap();
    assert_eq!(powers.rows, [[0.1, 0.2, 0.3], [0.4, 0.5, 0.6]]);
    assert!(powers.note.ends_with("the powers are `p` (3×2), as [link, problem]"));
    let misfit = file.powers(4, 3, &Settings::default()).unwrap_err().to_string();
    assert!(misfit.contains("the powers of 4 problems of 3 links; it holds"), "{misfit}");
}

#[test]
fn a_refusal_names_the_cause_and_the_way_out() {
    for (name, expected) in [
        ("several.npz", "could each be the gains; choose one, as in"),
        ("several.npz:h", "complex numbers; for a channel or an amplitude h, save abs(h)**2"),
        ("workspace.mat:H", "save abs(h).^2"),
        ("several.npz:db", "db[0, 0, 0] is -1.0, but a power gain is not negative; from decibels"),
        ("cube.mat:db", "db(2, 1) is -3.0"),
        ("several.npz:wide", "`wide` (2×3) is not a matrix or a stack of them, with as many"),
        ("workspace.mat:mask", "that easyo cannot read, such as text, a struct, a cell, a sparse"),
        ("absent.npy", "absent.npy: cannot read it"),
    ] {
        let refusal = read(name, &Settings::default()).unwrap_err();
        assert!(refusal.contains(expected), "{refusal}");
    }
    for (bytes, expected) in [
        (&b"MATLAB 7.3 MAT-file, Platform: GLNXA64"[..], "'-v7'"),
        (b"\x89HDF\r\n\x1a\n", "h5py"),
        (b"# Created by Octave", "MATLAB or Octave"),
    ] {
        assert!(refusal_of(bytes).unwrap().contains(expected));
    }
}

#[test]
fn a_file_that_is_cut_off_is_refused() {
    for name in ["stack.npy", "several.npz", "workspace.mat", "cube.mat"] {
        let bytes = fs::read(path(name)).unwrap();
        let refusal = refusal_of(&bytes[..bytes.len() - 3]).unwrap();
        assert!(refusal.contains("cut off") || refusal.contains("damaged"), "{refusal}");
    }
}

#[test]
fn a_damaged_file_is_read_or_refused_without_a_panic() {
    for name in ["stack.npy", "several.npz", "workspace.mat", "cube.mat"] {
        let whole = fs::read(path(name)).unwrap();
        let damaged = (0..300).map(|trial| {
            let draw = |key, count: usize| (keyed_uniform(&[trial, key]) * count as f64) as usize;
            let mut bytes = whole.clone();
            bytes[draw(0, whole.len())] = draw(1, 256) as u8;
            refusal_of(&bytes)
        });
        assert!(damaged.flatten().count() > 0, "{name}");
    }
}
