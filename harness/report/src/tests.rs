use super::*;

const HOSTILE: &str = "=<script>&\"'\u{1}";

fn plot(y: Axis, points: &[(f64, f64)]) -> Plot {
    let series = Series::line("a", Style::nth(0), points.to_vec());
    Plot::new("p", "title", Axis::linear("x"), y).with([series.with_markers()])
}

fn texts(svg: &str) -> Vec<&str> {
    svg.lines().filter(|line| !line.starts_with('<')).collect()
}

#[test]
fn users_text_stays_text_in_html_svg_and_csv() {
    let mut page = Page::new(HOSTILE);
    page.conclusion(HOSTILE);
    let mut table = Table::new([HOSTILE]);
    table.row([HOSTILE]);
    page.heading(HOSTILE);
    page.paragraph(HOSTILE);
    page.command(HOSTILE);
    page.folded_table(HOSTILE, &table);
    page.verdict(true, HOSTILE, HOSTILE);
    let series = Series::line(HOSTILE, Style::nth(0), [(0.0, 1.0)]).notes([HOSTILE.to_owned()]);
    let x = Axis::names(HOSTILE, vec![HOSTILE.to_owned()]);
    let plot = Plot::new("../x", HOSTILE, x, Axis::log(HOSTILE)).with([series]);
    page.plots([plot.clone(), plot]).unwrap();
    assert!(page.html().contains("<svg") && !page.html().contains("x.svg"));

    let files = page.into_files();
    let read = |name| &files.iter().find(|file| file.0 == name).unwrap().1;
    for text in [read("report.html"), read("x.svg"), read("x-2.svg")] {
        assert!(text.contains("=&lt;script&gt;&amp;"));
        assert!(!text.contains("<scr") && !text.contains('\u{1}'));
    }
    let csv = read("x.csv");
    let row = csv::Reader::from_reader(csv.as_bytes()).records().next().unwrap().unwrap();
    assert_eq!(row[0], format!("'{HOSTILE}"));
}

#[test]
fn users_text_stays_text_in_latex_and_markdown_and_comes_back_from_csv() {
    let label = r"[a]_b|\input{x} 5% <i>--$";
    let mut table = Table::new(["solver", "time"]);
    table.row([label, "3 µs"]);
    table.row(["=best", "1 µs"]);
    table.highlight_last_row();
    let latex =
        r"{[}a{]}\_b\textbar{}\textbackslash{}input\{x\} 5\% \textless{}i\textgreater{}-{}-\$ & 3";
    assert!(table.latex().contains(latex) && table.latex().contains(r"\textbf{=best}"));
    let markdown = r"| \[a\]\_b\|\\input{x} 5% &lt;i&gt;--\$ | 3 µs |";
    assert_eq!(
        table.markdown().lines().skip(1).collect::<Vec<_>>(),
        ["|:--|--:|", markdown, "| **=best** | **1 µs** |"]
    );
    let rows = Table::rows_of_csv(&table.csv()).unwrap();
    assert_eq!([&rows[1][0], &rows[2][0]], [label, "=best"]);
}

#[test]
fn curves_differ_by_dashes_and_one_that_starts_at_zero_shows_its_start() {
    let curves = (0..12).map(|n| Series::line("", Style::nth(n), [(0.0, 1.0), (900.0, 2.0)]));
    let plot = Plot::new("p", "", Axis::log_from_zero("x"), Axis::log("y"));
    let svg = plot.with(curves.map(Series::with_end_markers)).svg().unwrap();
    let dashes = svg.split("dasharray=").skip(1).filter_map(|rest| rest.split('"').nth(1));
    assert_eq!(dashes.collect::<std::collections::HashSet<_>>().len(), 11);
    assert_eq!(svg.matches("<polygon fill=\"#FFFFFF\"").count(), 12);
    assert!(texts(&svg).join("|").contains("0|1|10|100"));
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
        assert!(texts(&plot(y, &[]).svg().unwrap()).contains(&"y"));
    }
}

#[test]
fn downsampling_keeps_every_peak_in_fixed_memory() {
    let mut series = Downsampled::new(1_000_000);
    for index in 0..1_000_000 {
        series.push(if index == 654_321 { 9.0 } else { f64::from(index % 7) });
    }
    let points = series.points();
    assert!(points.len() <= 1200 && points.is_sorted_by_key(|point| point.0));
    assert!(points.contains(&(654_322.0, 9.0)));
}

#[test]
fn the_title_is_in_the_page_and_not_in_the_picture() {
    let plot = plot(Axis::linear("y"), &[(0.0, 1.0)]);
    assert!(!texts(&plot.svg().unwrap()).contains(&"title"));
    let mut page = Page::new("");
    page.plots([plot]).unwrap();
    assert!(page.html().contains("<h3>title</h3>"));
}

#[test]
fn ticks_stand_at_the_swept_values_and_their_labels_do_not_touch() {
    let points = [100.0, 101.0, 300.0, 700.0, 1500.0].map(|x| (x, 0.5));
    let svg = plot(Axis::linear("y"), &points).with_ticks_at_markers().svg().unwrap();
    let labels = texts(&svg).into_iter().filter(|text| text.parse::<u32>().is_ok());
    assert_eq!(Vec::from_iter(labels), ["100", "300", "700", "1500"]);
}

#[test]
fn twelve_backends_differ_in_both_marker_and_colour() {
    let known = Vec::from_iter("abcdefghijklmnop".split_inclusive(|_| true));
    for names in [&known[..12], &known[4..], &["a", "f", "m", "mine"]] {
        let styles = Style::for_names(names, &known);
        for (index, a) in styles.iter().enumerate() {
            let differs = |b: &Style| a.rgb() != b.rgb() && a.marker(14) != b.marker(14);
            assert!(styles[..index].iter().all(differs), "{}", names[index]);
        }
    }
}
