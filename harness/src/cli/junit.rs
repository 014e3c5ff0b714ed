//! Results as JUnit XML, which CI services show as tests.

use std::collections::HashSet;
use std::path::Path;

use easyo_report::text::escape;

use crate::error::Result;
use crate::output::write_file;

/// One row of a check.
#[derive(Clone)]
pub(super) struct TestCase {
    pub(super) solver: String,
    pub(super) name: String,
    pub(super) seconds: f64,
    pub(super) ending: Ending,
}

#[derive(Clone)]
pub(super) enum Ending {
    Passed,
    Failed(String),
    NotApplicable,
}

pub(super) fn write(path: Option<&Path>, suite: &str, cases: &[TestCase]) -> Result<()> {
    let Some(path) = path else { return Ok(()) };
    let mut cases = [cases, &unchecked(cases)].concat();
    number_repeats(&mut cases);
    let count = |is: fn(&Ending) -> bool| cases.iter().filter(|case| is(&case.ending)).count();
    let totals = format!(
        r#"tests="{}" failures="{}" errors="0" skipped="{}" time="{:.3}""#,
        cases.len(),
        count(|ending| matches!(ending, Ending::Failed(_))),
        count(|ending| matches!(ending, Ending::NotApplicable)),
        cases.iter().fold(0.0, |sum, case| sum + case.seconds),
    );
    let cases: String = cases.iter().map(|case| element(suite, case)).collect();
    let xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n\
         <testsuite name=\"easyo {suite}\" {totals}>\n{cases}</testsuite>\n</testsuites>\n"
    );
    Ok(write_file(path, xml)?)
}

/// A failed case for each backend of which nothing was checked, since the command fails then.
fn unchecked(cases: &[TestCase]) -> Vec<TestCase> {
    let checked = cases.iter().filter(|case| !matches!(case.ending, Ending::NotApplicable));
    let mut known: HashSet<_> = checked.map(|case| &case.solver).collect();
    let failure = |TestCase { solver, .. }: &TestCase| TestCase {
        solver: solver.clone(),
        name: "something is checked".to_owned(),
        seconds: 0.0,
        ending: Ending::Failed(format!("nothing was checked of {solver}: it applies to no case")),
    };
    cases.iter().filter(|case| known.insert(&case.solver)).map(failure).collect()
}

/// GitLab keeps only the first of several cases with one name, and so could hide a failure.
fn number_repeats(cases: &mut [TestCase]) {
    let mut taken = HashSet::new();
    for case in cases {
        let name = case.name.clone();
        for copy in 2.. {
            if taken.insert((case.solver.clone(), case.name.clone())) {
                break;
            }
            case.name = format!("{name} ({copy})");
        }
    }
}

fn element(suite: &str, TestCase { solver, name, seconds, ending }: &TestCase) -> String {
    let inside = match ending {
        Ending::Passed => String::new(),
        Ending::NotApplicable => r#"<skipped message="the backend does not apply"/>"#.to_owned(),
        Ending::Failed(text) => {
            let lines: Vec<_> = text.lines().map(escape).collect();
            let first = lines.first().map_or("", String::as_str);
            format!(r#"<failure message="{first}">{}</failure>"#, lines.join("\n"))
        }
    };
    let (solver, name) = (escape(solver), escape(name));
    format!(
        "<testcase classname=\"{suite}.{solver}\" name=\"{name}\" time=\"{seconds:.3}\">{inside}\
         </testcase>\n"
    )
}
