use rayon::prelude::*;

use crate::broken::{broken, scale};
use crate::conformance::*;
use crate::judge::Certified;
use crate::{Registry, problem_file, registry};

#[test]
fn every_registered_backend_conforms() {
    Registry::builtin().backends().par_iter().for_each(|backend| {
        assert_eq!(run(backend), Ok(()), "{}", backend.name());
    });
}

#[test]
fn bcd_distributed_solves_every_family_with_messages_lost_and_late() {
    let lossy = registry::lossy_distributed(0.2, 3, 1);
    easyo_golden::PROBLEMS
        .par_iter()
        .for_each(|(name, _)| assert_eq!(run_case(&lossy, name), Ok(())));
}

/// With this, a certified gap on the shared problems is also their true gap.
#[test]
fn the_certificate_is_tight_on_every_known_optimum() {
    for (name, lines) in easyo_golden::PROBLEMS {
        for stored in problem_file::parse(name, lines).unwrap() {
            let certified = Certified::new(stored.problem);
            let slack = certified.problem.gap(certified.upper_bound, stored.optimum.unwrap());
            assert!((0.0..1e-12).contains(&slack), "{name}:{}: {slack:e}", stored.line);
        }
    }
}

#[test]
fn each_case_can_fail() {
    let failed = |backend| -> Vec<_> {
        run(&backend).unwrap_err().iter().map(|(case, _)| case.to_owned()).collect()
    };
    assert_eq!(failed(broken(|_| panic!("always"))), cases().collect::<Vec<_>>());

    // Slightly low powers are wrong wherever there is a weighted link.
    let with_links: Vec<_> = cases().filter(|case| !case.starts_with("no-")).collect();
    assert_eq!(failed(broken(|powers| scale(powers, 0.9))), with_links);
}

#[test]
fn an_unknown_case_fails_and_lists_the_cases() {
    let failures = run_case(&broken(|_| Ok(())), "one-lnk").unwrap_err();
    assert!(failures.to_string().contains("one-link"));
}
