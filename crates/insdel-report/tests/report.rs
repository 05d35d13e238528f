//! What the plots and tables show.

use insdel_report::{Plot, Point, Scale, Table};

const BLUE: &str = "stroke=\"#0072B2\"";

fn svg(points: impl IntoIterator<Item = impl Into<Point>>) -> String {
    let mut plot = Plot::new("title", ("x", Scale::Linear), ("y", Scale::Log));
    plot.curve("name", points);
    plot.svg().unwrap()
}

/// The corners of each blue path of this width. Those of the legend come last.
fn paths(svg: &str, width: u32) -> Vec<Vec<(i32, i32)>> {
    let is_path = |line: &&str| {
        line.starts_with("<polyline") && line.contains(&format!("{BLUE} stroke-width=\"{width}\""))
    };
    let corner = |text: &str| {
        let (x, y) = text.split_once(',').unwrap();
        (x.parse().unwrap(), y.parse().unwrap())
    };
    let corners = |line: &str| {
        let list = line.split("points=\"").nth(1).unwrap().split('"').next().unwrap();
        list.split_whitespace().map(corner).collect()
    };
    svg.lines().filter(is_path).map(corners).collect()
}

#[test]
fn no_line_runs_through_a_zero() {
    let svg = svg([(0.0, 1.0), (1.0, 2.0), (2.0, 0.0), (3.0, 5.0), (4.0, 3.0)]);
    let lines = paths(&svg, 2);
    assert_eq!(lines.iter().map(Vec::len).collect::<Vec<_>>(), [2, 2, 2]);
    assert!(lines[0][1].0 + 200 < lines[1][0].0);
    assert!(svg.contains("name (0 at 1 of 5 points)"));
}

#[test]
fn a_second_plot_is_drawn_like_the_first_but_lower() {
    let plots = [0, 1].map(|_| {
        let mut plot = Plot::new("title", ("x", Scale::Linear), ("y", Scale::Linear));
        plot.curve("name", [(0.0, 1.0), (1.0, 2.0)]);
        plot
    });
    let lines = paths(&Plot::svg_of(&plots).unwrap(), 2);
    let step = lines[3][0].1 - lines[1][0].1;
    assert_eq!(lines[2], Vec::from_iter(lines[0].iter().map(|&(x, y)| (x, y + step))));
}

#[test]
fn a_bar_spans_its_interval() {
    let svg =
        svg([Point::new(0.0, 1.0), Point::new(1.0, 10.0).within(1.0, 100.0), (2.0, 100.0).into()]);
    let (line, bar) = (&paths(&svg, 2)[0], &paths(&svg, 1)[0]);
    assert!(bar.contains(&(line[1].0, line[0].1)) && bar.contains(&(line[1].0, line[2].1)));
}

#[test]
fn a_zero_with_an_interval_shows_as_its_upper_limit() {
    let zero = svg([Point::new(1.0, 0.0).within(0.0, 1e-3)]);
    assert!(zero.contains("upper limit") && zero.contains("1e-3") && paths(&zero, 1).len() == 1);
    assert_eq!(zero, svg([Point::at_most(1.0, 1e-3)]));
}

#[test]
fn the_legend_says_why_a_curve_is_missing() {
    assert!(svg([(0.0, 0.0); 0]).contains("name (no points)"));
    assert!(svg([(0.0, 0.0), (1.0, 0.0)]).contains("name (0 everywhere)"));
    assert!(svg([(0.0, f64::NAN), (1.0, 2.0)]).contains("name (1 of 2 points not shown)"));
}

#[test]
fn a_long_curve_of_lone_points_keeps_its_marks() {
    let svg = svg((0..100).map(|x| (f64::from(x), f64::from(x % 2))));
    assert_eq!(svg.matches("<circle").count(), 2 * (50 + 1));
}

#[test]
fn csv_quotes_what_needs_it() {
    let mut table = Table::new(["code", "rate"]);
    table.row(["kdel:m=8,k=2", "1e-3"]);
    assert_eq!(table.csv(), "code,rate\n\"kdel:m=8,k=2\",1e-3\n");
}

#[test]
fn no_cell_is_a_formula_but_numbers_keep_their_signs() {
    let mut table = Table::new(["=1+1", " @SUM(A1)", "-2+3", "+cmd", "-inf", "\t=1", "\"a"]);
    table.row(["-1.5e-3", "+2", "a=b"]);
    let expected = "'=1+1,' @SUM(A1),'-2+3,'+cmd,'-inf,\\t=1,\"\"\"a\"\n-1.5e-3,+2,a=b\n";
    assert_eq!(table.csv(), expected);
}

#[test]
fn control_characters_are_escaped_everywhere() {
    let text = "é\u{1b}[2J\n\u{9b}\u{202e}\u{ffff}";
    let escaped = r"é\u{1b}[2J\n\u{9b}\u{202e}\u{ffff}";
    let table = Table::new([text]);
    assert_eq!([table.to_string(), table.csv()], [0, 1].map(|_| format!("{escaped}\n")));
    assert!(table.markdown().contains(escaped));

    let mut plot = Plot::new(text, (text, Scale::Linear), (text, Scale::Linear));
    plot.curve(text, [(0.0, 1.0)]);
    plot.dashed_twin(format!("<{text}&"), [(0.0, 2.0)]);
    plot.note(text);
    let svg = plot.svg().unwrap();
    assert_eq!(svg.matches(escaped).count(), 6);
    assert!(svg.contains(&format!("&lt;{escaped}&amp;")));
}
