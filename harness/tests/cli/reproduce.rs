//! `easyo reproduce`, and the report of one run.

use crate::support::Folder;

#[test]
fn every_figure_is_drawn_and_verdicts_follow_the_data() {
    let folder = Folder::new();
    let verdicts = |slots: &str| {
        let args = ["reproduce", "--out", "out", "--slots", slots, "--seeds", "1", "--json"];
        let printed = folder.easyo(&args).success().json();
        ["Block updates find", "No queue passes", "Under the paper's own rules", "At the largest V"]
            .map(|start| {
                let mut claims = printed["claims"].as_array().unwrap().iter();
                let claim =
                    claims.find(|claim| claim["claim"].as_str().unwrap().starts_with(start));
                claim.unwrap()["holds"].as_bool().unwrap()
            })
    };
    assert_eq!(verdicts("1"), [false, true, false, false]);
    assert_eq!(verdicts("2500"), [true, true, false, false]);

    let page = folder.read("out/report.html");
    let figures = "map v-objective v-backlog v-mixed-battery distance-to-ceiling queues batteries-grid \
        bcd-convergence bcd-distributed supply price-cost weight-utility sensing-energy overdrafts \
        lowest-battery objective-against-delay";
    for name in figures.split_whitespace() {
        assert!(page.contains(&folder.read(&format!("out/{name}.svg"))), "{name}");
        assert!(folder.read(&format!("out/{name}.csv")).lines().count() > 3, "{name}");
    }
    let (opening, sections) = page.split_once("<nav>").unwrap();
    let claims = folder.read("out/claims.csv");
    assert_eq!(sections.matches("class=\"verdict").count() + 1, claims.lines().count());
    assert_eq!(opening.matches("class=\"verdict fails").count(), claims.matches(",false,").count());
    assert!(claims.contains("as Theorem 1 assumes") && claims.contains("outside the theorem"));
}

#[test]
fn one_run_has_a_report_that_does_not_grow_with_its_slots() {
    let folder = Folder::new();
    let sizes = ["4000", "20000"].map(|slots| {
        let args = ["run", "paper", "--slots", slots, "--set", "name=<i>", "--out", "out"];
        folder.easyo(&args).success();
        folder.read("out/queues.csv").lines().count()
    });
    assert!(sizes[0] > 1000 && sizes[1] <= 4 * 1200, "{sizes:?}");
    let page = folder.read("out/report.html");
    assert!(page.contains("A run of &lt;i&gt;") && !page.contains("<i>"));
    assert!(
        page.contains("bound Qmax")
            && page.contains("capacity θ")
            && page.contains("The mean objective is")
    );
}

#[test]
fn a_run_with_measured_gains_and_shared_queues_has_a_report() {
    let folder = Folder::new();
    folder.write("gains.csv", "from,to,gain_db\na,b,-60\nb,a,-60\nb,c,-65\nc,b,-65\n");
    let scenario = folder.easyo(&["new", "--gains", "gains.csv", "--collect"]).success().stdout;
    folder.write("sink.yaml", scenario);
    let run = ["run", "sink.yaml", "--slots", "200", "--out"];
    folder.easyo(&[&run[..], &["out"]].concat()).success();
    assert!(folder.read("out/queues.csv").contains("\nqueue at node c for sink b,"));
    let over_its_table = ["out", "--set", "radio.gains={file: gains.csv}", "--trace", "gains.csv"];
    folder.easyo(&[&run[..], &over_its_table].concat()).fails(2, &["is an input"]);
}

#[test]
fn a_run_shows_its_distance_to_the_ceiling() {
    let args = ["run", "paper", "--slots", "2000", "--ceiling"];
    assert!(Folder::new().easyo(&args).success().stdout.contains("B̃/V"));
    let printed = Folder::new().easyo(&[&args[..], &["--json"]].concat()).success().json();
    let [objective, ceiling, distance, claimed] =
        ["objective", "ceiling", "distance", "claimed_loss"]
            .map(|key| printed[key].as_f64().unwrap());
    let alone = Folder::new().easyo(&["ceiling", "paper", "--json"]).success().json();
    assert!(alone["ceiling"] == ceiling && (claimed - 48.75).abs() < 0.01);
    assert_eq!(distance, ceiling - objective);
}
