use sha2::{Digest, Sha256};

use super::FAMILIES;
use crate::{problem_file, read_positions, read_problems};

/// If this fails, users' stored results no longer belong to their problems. Do not update it.
#[test]
fn a_released_family_never_changes() {
    let digests = FAMILIES.map(|family| {
        let mut lines = Vec::new();
        for problem in read_problems(format!("{}[count=2,seed=7,first=3]", family.name)).unwrap() {
            problem_file::write_line(&mut lines, &problem).unwrap();
        }
        let digest = Sha256::digest(&lines);
        format!("{} {}", family.name, &format!("{digest:x}")[..16])
    });
    let released = [
        "gaussian de41765370dee1ef",
        "imac 7527e0fdbfa86563",
        "ad-hoc 932ac14d05b24717",
        "d2d a54fb6884c073864",
        "dual-slope 0a898078fae3b091",
        "cellular 0217a6ff0f73ee6d",
        "cell-grid 3c01a6347350e564",
        "cell-free eb6189db36ee196b",
    ];
    assert_eq!(digests[..], released[..]);
}

#[test]
fn a_problem_depends_only_on_the_seed_and_its_index() {
    let whole = read_problems("cellular[count=5]").unwrap();
    assert_eq!(read_problems("cellular[first=[0,2],count=2]").unwrap(), whole[..4]);
    assert_ne!(whole[0], whole[1]);
    assert!(!whole.contains(&read_problems("cellular[seed=2,count=1]").unwrap()[0]));
    // These are drawn in two batches.
    let large = read_problems("d2d[pairs=600,field=2000,count=3]").unwrap();
    assert_eq!(read_problems("d2d[pairs=600,field=2000,first=2,count=1]").unwrap(), large[2..]);
}

#[test]
fn the_gains_of_d2d_follow_from_its_positions_by_the_formula_in_decibels() {
    let problem = &read_problems("d2d[count=1]").unwrap()[0];
    let at = &read_positions("d2d[count=1]").unwrap()[0];
    let loss_db = |receiver: usize, sender: usize| {
        let (to, from) = (at.receivers[receiver], at.senders[sender]);
        let ratio = (to[0] - from[0]).hypot(to[1] - from[1]) / 72.048;
        77.184 + if ratio > 1.0 { 40.0 } else { 20.0 } * ratio.log10()
    };
    for (index, link) in problem.links().enumerate() {
        assert!((10.0 * link.gain.log10() + loss_db(index, index) + 3.5).abs() < 0.01);
        for by in link.interference {
            assert!((10.0 * by.gain.log10() + loss_db(index, by.node.index())).abs() < 0.01);
        }
    }
}

#[test]
fn the_question_changes_and_the_network_does_not() {
    let one = |settings: &str| read_problems(format!("imac[count=1{settings}]")).unwrap().remove(0);
    let posed = one(",objective=energy-efficiency,circuit_power=2,min_rate=0.1,on_off=true");
    assert_eq!(posed.objective_kind().circuit_power(), Some(2.0));
    assert!(posed.nodes().iter().all(|node| node.on_off && node.price == 1.0));
    let plain = one("");
    assert!(posed.links().eq(plain.links().map(|link| link.with_min_rate(0.1))));
    assert_eq!(one(",objective=max-min").objective_kind().name(), "max-min");
}

#[test]
fn parameters_that_allow_no_network_are_refused_with_the_cause() {
    for (spec, cause) in [
        ("d2d[pair=5]", "no parameter `pair`; it has `pairs`"),
        ("d2d[pairs=0]", "`pairs` must be a whole number from 1"),
        ("d2d[pairs=5", "cannot read `[pairs=5`"),
        ("gaussian[snr_db=nan]", "`snr_db` must be a number"),
        ("imac[cells=100,users=100]", "10000 links"),
        ("cellular[links=5]", "at least `cells`"),
        ("dual-slope[pairs=50,field=50]", "no room"),
        ("d2d[objective=energy-efficiency]", "circuit_power"),
        ("d2d[objective=max-min,on_off=true]", "no link may be switched off"),
        ("d2e[pairs=5]", "did you mean `d2d`?"),
    ] {
        let error = read_problems(spec).unwrap_err().to_string();
        assert!(error.contains(cause), "{spec}: {error}");
    }
    assert!(read_positions("gaussian").unwrap_err().to_string().contains("no positions"));
}
