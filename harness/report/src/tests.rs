use std::fs;

use super::*;

const HOSTILE: &str = "=<script>&\"'\u{1}";

fn plot(y: Axis, points: &[(f64, f64)]) -> Plot {
    let series = Series::line("a", Ink::nth(0), points.to_vec());
    Plot::new("p", "title", Axis::linear("x"), y).with([series.marked()])
}

fn texts(svg: &str) -> Vec<&str> {
    svg.lines().filter(|line| !line.starts_with('<')).collect()
}

#[test]
fn users_text_stays_text_in_html_svg_and_csv() {
    let folder = tempfile::tempdir().unwrap();
    let mut page = Page::new(folder.path(), HOSTILE).unwrap();
    let mut sheet = Sheet::new([HOSTILE]);
    sheet.row([HOSTILE]);
    page.heading(HOSTILE);
    page.paragraph(HOSTILE);
    page.command(HOSTILE);
    page.folded_table(HOSTILE, &sheet);
    page.verdict(true, HOSTILE, HOSTILE);
    let series = Series::line(HOSTILE, Ink::nth(0), [(0.0, 1.0)]).notes([HOSTILE.to_owned()]);
    let x = Axis::names(HOSTILE, vec![HOSTILE.to_owned()]);
    let plot = Plot::new("../x", HOSTILE, x, Axis::log(HOSTILE)).with([series]);
    page.plots([plot.clone(), plot]).unwrap();
    page.finish().unwrap();

    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    for text in [read("report.html"), read("x.svg"), read("x-2.svg")] {
        assert!(text.contains("=&lt;script&gt;&amp;"));
        assert!(!text.contains("<scr") && !text.contains('\u{1}'));
    }
    let csv = read("x.csv");
    let row = csv::Reader::from_reader(csv.as_bytes()).records().next().unwrap().unwrap();
    assert_eq!(row[0], format!("'{HOSTILE}"));
}

#[test]
fn ticks_are_round_numbers_in_the_unit_of_the_axis() {
    let ticks = |y, low, high| texts(&plot(y, &[(0.0, low), (1.0, high)]).svg().unwrap()).join("|");
    assert!(ticks(Axis::linear("y"), 0.1, 0.7).contains("0.2|0.3|0.4"));
    assert!(ticks(Axis::log("y"), 1e-12, 1.0).contains("1e−10|1e−8|1e−6"));
    assert!(ticks(Axis::seconds("y"), 1e-6, 0.1).contains("10 µs|100 µs|1 ms"));
}

#[test]
fn data_that_no_axis_can_show_still_gives_a_picture() {
    let awkward = [f64::NAN, f64::INFINITY, 0.0, -1.0, 1e-310, 1e299, 5.0];
    for y in [Axis::linear("y"), Axis::from_zero("y"), Axis::log("y")] {
        for (a, b) in awkward.iter().flat_map(|&a| awkward.map(|b| (a, b))) {
            let svg = plot(y.clone(), &[(a, b), (b, a), (a, a)]).svg().unwrap();
            assert!(!svg.contains("NaN") && svg.len() < 20_000, "{a}, {b}");
        }
        assert!(texts(&plot(y, &[]).svg().unwrap()).contains(&"title"));
    }
}

#[test]
fn thinning_keeps_every_peak_in_fixed_memory() {
    let mut thinned = Thinned::new(1_000_000);
    for index in 0..1_000_000 {
        thinned.push(if index == 654_321 { 9.0 } else { f64::from(index % 7) });
    }
    let points = thinned.points();
    assert!(points.len() <= 1200 && points.is_sorted_by_key(|point| point.0));
    assert!(points.contains(&(654_322.0, 9.0)));
}
