use super::*;

const ONE: &str = r#"{"format": "easyo-power/1", "nodes": [{"max_power": 2, "price": 35.1}, {"max_power": 2, "price": 0}], "links": [{"from": 0, "weight": 12, "gain": 1.2e-8, "noise": 5e-13, "interference": [{"node": 1, "gain": 2e-12}]}]}"#;

fn pretty() -> String {
    format!("{:#}", serde_json::from_str::<serde_json::Value>(ONE).unwrap())
}

#[test]
fn what_is_written_reads_back_exactly() {
    for (name, text) in easyo_golden::PROBLEMS {
        for stored in parse(name, text).unwrap() {
            assert!(stored.optimum.is_some());
            let mut line = Vec::new();
            write_line(&mut line, &stored.problem).unwrap();
            let again = parse(name, str::from_utf8(&line).unwrap()).unwrap();
            assert_eq!(again[0].problem, stored.problem);
        }
    }
}

#[test]
fn every_layout_gives_the_same_problems_with_their_lines() {
    let (clean, pretty) = (parse("a.json", ONE).unwrap().remove(0).problem, pretty());
    let height = pretty.lines().count();
    let loose = ONE
        .replace("max_power", " Max Power")
        .replace("35.1", "\"35,1\"")
        .replace(": 1,", ": 1.0,");
    let layouts = [
        ("a.jsonl", format!("\u{feff}{ONE}\r\n\r\n \r\n{loose}"), vec![1, 4]),
        ("a.jsonl", format!("{ONE}\r{ONE}\r"), vec![1, 2]),
        ("a.json", format!("{ONE}\n{ONE}\n"), vec![1, 2]),
        ("a.json", format!("// A title\n{pretty}\n# A footer"), vec![2]),
        ("a.json", ONE.replace("\"links", "\n\"links"), vec![1]),
        ("a.json", format!("[\n{pretty},\n{ONE}]"), vec![2, 2 + height]),
        ("a.jsonl", format!("{pretty}\n{pretty}"), vec![1, 1 + height]),
    ];
    for (name, text, lines) in layouts {
        let problems = parse(name, &text).unwrap();
        assert_eq!(problems.iter().map(|stored| stored.line).collect::<Vec<_>>(), lines, "{text}");
        assert!(problems.iter().all(|stored| stored.problem == clean), "{text}");
    }
}

#[test]
fn a_bad_line_is_named_by_number() {
    let cases = [
        ("\"node\": 1", "\"node\": 2", "links.0.interference: node 2 is out of range"),
        ("\"from\": 0", "\"from\": -1", "links.0.from: must not be negative"),
        ("12,", "-12,", "links.0.weight: must not be negative"),
        ("12,", "NaN,", "links.0.weight: expected a finite number, but found `NaN`"),
        ("12,", "1e999,", "not valid JSON: number out of range"),
        ("12,", "12, \"weight\": 3,", "duplicate key `weight`"),
        ("weight", "wieght", "links.0: unknown key `wieght`; did you mean `weight`?"),
        (", \"noise\": 5e-13", "", "links.0: the key `noise` is missing"),
        ("power/1", "power/4", "format: version `easyo-power/4` is newer"),
        ("}]}]}", "}]", "the JSON ends too soon"),
    ];
    for (old, new, phrase) in cases {
        let text = format!("{ONE}\n\n{}\n{ONE}\n", ONE.replace(old, new));
        let message = parse("a.jsonl", &text).unwrap_err().to_string();
        assert!(message.starts_with(&format!("a.jsonl, line 3: {phrase}")), "{message}");
    }
}

#[test]
fn a_fault_in_a_document_has_its_own_line() {
    let text = format!("[\n{}]", pretty().replace("35.1", "-1"));
    let line = line_at(&text, text.find("-1").unwrap());
    let message = parse("a.json", &text).unwrap_err().to_string();
    assert!(message.starts_with(&format!("a.json, line {line}: nodes.0.price")), "{message}");
}

#[test]
fn a_file_without_problems_is_refused() {
    for text in ["", "\u{feff}\n \n", "[]"] {
        assert!(parse("a.json", text).unwrap_err().to_string().contains("is empty"));
    }
}

#[test]
fn problems_from_matlab_python_and_exec_requests_are_the_same_problem() {
    let clean = r#"{"nodes": [{"max_power": 2, "price": 4}], "links": [{"from": 0, "weight": 1, "gain": 1e-8, "noise": 5e-13}]}"#;
    let with = |keys: &str| clean.replacen('{', &format!("{{{keys}, "), 1);
    let in_link = |keys: &str| clean.replace("\"from\"", &format!("{keys}, \"from\""));
    let spellings = [
        clean.replace(['[', ']'], ""),
        with(r#""name": "a \" NaN", "optimum": NaN, "best_known": -Infinity"#),
        with(
            r#""protocol": "easyo-exec/1", "tolerance": 1e-6, "cold": true, "parameters": {"a": 1}"#,
        ),
        in_link(r#""max_rate": Infinity, "interference": null"#),
        in_link(r#""max_rate": null, "to": 1"#),
    ];
    for text in spellings {
        let stored = parse("a.json", &text).unwrap().remove(0);
        assert_eq!(stored.problem, parse("a.json", clean).unwrap()[0].problem);
        assert_eq!(
            (stored.optimum, stored.cold, stored.warnings.len()),
            (None, text.contains("cold"), 0)
        );
    }
    let extra = parse("a.jsonl", &format!("{0}\n{0}", in_link("\"colour\": 3"))).unwrap();
    assert_eq!(extra[0].warnings, ["a.jsonl, line 1: ignored the unknown key `colour`"]);
    assert!(extra[1].warnings.is_empty());

    let refused = [
        (with("\"optimun\": 1"), "did you mean `optimum`?"),
        (with("\"max_rate\": 1"), "unknown key `max_rate`"),
        (in_link("\"interferers\": []"), "did you mean `interference`?"),
        (
            in_link("\"max_rate\": 2"),
            "links.0.max_rate: only a problem with \"capacity\": \"shannon\"",
        ),
        (in_link("\"max_rate\": NaN"), "links.0.max_rate: expected a finite number"),
    ];
    for (text, phrase) in refused {
        let message = parse("a.json", &text).unwrap_err().to_string();
        assert!(message.contains(phrase), "{message}");
    }
    let capped = in_link("\"max_rate\": 2").replacen('{', r#"{"capacity": "shannon", "#, 1);
    assert_eq!(parse("a.json", &capped).unwrap()[0].problem.links().next().unwrap().max_rate, 2.0);
}

/// [`ONE`] under Shannon capacity, with further keys for the problem, its first node and its link.
fn shannon_with([problem, node, link]: [&str; 3]) -> Result<StoredProblem> {
    let text = ONE
        .replace("\"format\": \"easyo-power/1\",", &format!("{problem} \"capacity\": \"shannon\","))
        .replace("\"price\": 35.1", &format!("{node} \"price\": 35.1"))
        .replace("\"from\"", &format!("{link} \"from\""));
    parse("a.json", &text).map(|mut all| all.remove(0))
}

#[test]
fn only_a_problem_that_needs_the_third_version_is_written_in_it() {
    let cases = [
        (["", "", ""], 2),
        ([r#""objective": "Sum Rate","#, r#""on_off": false,"#, r#""min_rate": 0,"#], 2),
        ([r#""objective": "proportional_fair","#, "", ""], 3),
        ([r#""objective": "energy-efficiency", "circuit_power": 0.1,"#, "", ""], 3),
        (["", r#""on_off": 1,"#, ""], 3),
        (["", "", r#""min_rate": 0.3,"#], 3),
        (["", "", r#""self_gain": 1e-13,"#], 3),
    ];
    for (keys, version) in cases {
        let problem = shannon_with(keys).unwrap().problem;
        let mut line = Vec::new();
        write_line(&mut line, &problem).unwrap();
        let line = String::from_utf8(line).unwrap();
        assert!(line.contains(&format!("easyo-power/{version}")), "{line}");
        assert_eq!(parse("a.json", &line).unwrap()[0].problem, problem);
    }
}

#[test]
fn a_key_that_poses_another_problem_is_refused() {
    let cases = [
        (["", "", r#""min_sinr": 1,"#], "links.0: the key `min_sinr` would change the problem"),
        (["", "", r#""sinrTarget": 1,"#], "ln(1 + SINR)"),
        (["", "", r#""Rmin": 1,"#], "`min_rate`, in nats"),
        (["", "", r#""minimum_rate": 1,"#], "`min_rate`, in nats"),
        (["", "", r#""min_rte": 1,"#], "did you mean `min_rate`?"),
        (["", "", r#""self_interference": 1,"#], "`self_gain`"),
        (["", "", r#""on_off": true,"#], "a node sends"),
        (["", r#""binary": true,"#, ""], "on_off"),
        (["", r#""min_power": 0.1,"#, ""], "on_off"),
        (["", r#""circuit_power": 0.1,"#, ""], "for the whole problem"),
        ([r#""min_rate": [1],"#, "", ""], "each link's `min_rate`"),
        ([r#""max_total_power": 3,"#, "", ""], "no limit on their total"),
        ([r#""utility": "log","#, "", ""], "`objective`"),
        ([r#""problem": "MaxMin","#, "", ""], "`objective`"),
        ([r#""max_min": true,"#, "", ""], "`objective`"),
        ([r#""objective": "min-power","#, "", ""], "objective: must be one of sum-rate, max-min"),
        ([r#""objective": "max-min","#, "", ""], "nodes.0.price: must be 0 under max-min"),
        ([r#""objective": "energy-efficiency","#, "", ""], "circuit_power: is missing"),
        ([r#""circuit_power": 1,"#, "", ""], "circuit_power: has no meaning"),
    ];
    for (keys, phrase) in cases {
        let message = shannon_with(keys).unwrap_err().to_string();
        assert!(message.contains(phrase) && !message.contains("max_rate"), "{message}");
    }
}

#[test]
fn a_key_that_only_notes_something_gives_a_warning() {
    let notes = ["objective", "sum_rate", "energy_efficiency", "snr_db", "generated_minute"];
    let inert = [r#""min_sinr": 0,"#.to_owned(), r#""binary": false,"#.to_owned()];
    for key in notes.map(|key| format!("\"{key}\": 2.5,")).iter().chain(&inert) {
        let stored = shannon_with([key, "", ""]).unwrap();
        assert!(stored.problem.is_plain() && stored.warnings.len() == 1, "{key}");
    }
}

#[test]
fn gains_in_decibels_give_one_warning_for_a_file() {
    let losses = ONE.replace("1.2e-8", "70").replace("2e-12", "105");
    let stored = parse("a.jsonl", &format!("{ONE}\n{losses}\n{losses}")).unwrap();
    assert_eq!(stored.iter().map(|stored| stored.warnings.len()).collect::<Vec<_>>(), [0, 1, 0]);
    assert!(stored[1].warnings[0].starts_with("a.jsonl, line 2: the gains look like losses in"));
    let over_the_noise = losses.replace("5e-13", "1");
    assert!(parse("a.json", &over_the_noise).unwrap()[0].warnings.is_empty());
    let negative = parse("a.json", &ONE.replace("1.2e-8", "-70")).unwrap_err().to_string();
    assert!(negative.contains("decibels"), "{negative}");
}
