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
        ("power/1", "power/3", "format: version `easyo-power/3` is newer"),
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
