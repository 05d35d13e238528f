//! The axes, the curves and the legend.

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

use super::overlap::{self, Lines, Pixel};
use super::{Curve, Plot, Point};

type Page<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

const CHART: (u32, u32) = (800, 480);
const ROW_HEIGHT: i32 = 20;
/// The longest names that fit two to a row.
const SHORT_NAME: usize = 48;
/// A longer curve has marks only where no line shows its points.
const MAX_MARKED: usize = 64;
const ARROW_LENGTH: i32 = 14;

/// The Okabe-Ito colours, which stay apart for colour-blind readers, and a grey.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(140, 140, 140),
];

/// The corners of a circle (none), a square, a triangle, a diamond and a bow tie. Five marks and
/// eight colours tell forty curves apart.
const MARKS: [&[Pixel]; 5] = [
    &[],
    &[(-3, -3), (3, -3), (3, 3), (-3, 3)],
    &[(0, -5), (4, 3), (-4, 3)],
    &[(0, -5), (4, 0), (0, 5), (-4, 0)],
    &[(-4, -4), (4, -4), (-4, 4), (4, 4)],
];

pub(super) fn svg(plots: &[Plot]) -> Drawn<String> {
    let (legends, mut svg) = (Vec::from_iter(plots.iter().map(Legend::of)), String::new());
    let height = legends.iter().map(Legend::bottom).sum();
    let page = SVGBackend::with_string(&mut svg, (CHART.0, height)).into_drawing_area();
    page.fill(&WHITE)?;
    let mut top = 0;
    for (plot, legend) in plots.iter().zip(legends) {
        let (_, panel) = page.split_vertically(top);
        top += legend.bottom();
        chart(plot, &panel)?;
        legend.draw(plot, &panel)?;
    }
    page.present()?;
    drop(page);
    Ok(svg)
}

/// What stands below a chart.
struct Legend {
    names: Vec<String>,
    columns: usize,
    notes: Vec<String>,
}

impl Legend {
    fn of(plot: &Plot) -> Self {
        let names: Vec<_> = plot.curves.iter().map(|curve| plot.legend_entry(curve)).collect();
        let columns =
            if names.iter().all(|name| name.chars().count() <= SHORT_NAME) { 2 } else { 1 };
        let mut notes = plot.notes.clone();
        if shown(plot).any(|(_, point)| point.limit().is_some()) {
            notes.push("An arrow hangs from an upper limit, where no value is known.".into());
        }
        Self { names, columns, notes }
    }

    fn rows(&self) -> usize {
        self.names.len().div_ceil(self.columns)
    }

    fn bottom(&self) -> u32 {
        CHART.1 + ROW_HEIGHT as u32 * (self.rows() + self.notes.len()) as u32 + 10
    }

    fn draw(self, plot: &Plot, page: &Page<'_>) -> Drawn {
        let (rows, Self { names, columns, notes }) = (self.rows(), self);
        let row_middle = |row: usize| CHART.1 as i32 + 10 + ROW_HEIGHT * row as i32;
        for (index, (curve, name)) in plot.curves.iter().zip(names).enumerate() {
            let (x, y) = (30 + 385 * (index % columns) as i32, row_middle(index / columns));
            curve.line(page, vec![(x, y), (x + 30, y)])?;
            curve.mark(page, (x + 15, y))?;
            page.draw(&Text::new(name, (x + 38, y - 6), ("sans-serif", 16)))?;
        }
        for (row, note) in (rows..).zip(notes) {
            page.draw(&Text::new(note, (30, row_middle(row) - 4), ("sans-serif", 15)))?;
        }
        Ok(())
    }
}

fn shown(plot: &Plot) -> impl Iterator<Item = (&Curve, &Point)> + Clone {
    let points = plot.curves.iter().flat_map(|curve| curve.points.iter().map(move |p| (curve, p)));
    points.filter(|(_, point)| plot.shows(point))
}

fn chart(plot: &Plot, page: &Page<'_>) -> Drawn {
    let points = shown(plot).map(|(_, point)| point);
    let xs = points.clone().map(|point| point.x).filter(|x| x.is_finite());
    let left_of_all = xs.clone().reduce(f64::min).unwrap_or(0.0).floor() - 1.0;
    let zero = points.clone().any(|point| plot.is_at_zero(point)).then_some(left_of_all);
    let heights = points.flat_map(|point| {
        let (low, high) = point.interval.unwrap_or((point.y, point.y));
        [point.y, high, if point.has_value() { low } else { high }]
    });
    let (x_range, x_labels) = plot.x.1.span(xs.chain(zero));
    let (y_range, y_labels) = plot.y.1.span(heights.filter(|y| y.is_finite()));
    let x_label = |&place: &f64| match zero {
        Some(zero) if (place - zero).abs() < 1e-9 => "0".into(),
        _ => plot.x.1.label(place),
    };
    // A title of 72 characters fills the width at size 22.
    let title_size = (22 * 72 / plot.title.chars().count().max(72)).max(12) as i32;
    let (area, _) = page.split_vertically(CHART.1);
    let mut chart = ChartBuilder::on(&area)
        .caption(&plot.title, ("sans-serif", title_size))
        .margin(16)
        .x_label_area_size(48)
        .y_label_area_size(76)
        .build_cartesian_2d(x_range, y_range.clone())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .label_style(("sans-serif", 16))
        .x_desc(&plot.x.0)
        .y_desc(&plot.y.0)
        .x_labels(x_labels)
        .y_labels(y_labels)
        .x_label_formatter(&x_label)
        .y_label_formatter(&|&place| plot.y.1.label(place))
        .draw()?;
    // An interval that reaches 0 on a log scale runs to the edge.
    let pixel = |x: f64, y: f64| {
        let (x, y) =
            chart.backend_coord(&(x.max(left_of_all), y.max(y_range.start).min(y_range.end)));
        (x, y - page.get_base_pixel().1)
    };
    curves(plot, page, &pixel)
}

fn curves(plot: &Plot, page: &Page<'_>, pixel: &dyn Fn(f64, f64) -> Pixel) -> Drawn {
    let (mut lines, mut marked): (Vec<Lines>, Vec<(&Curve, &Point)>) = (Vec::new(), Vec::new());
    for curve in &plot.curves {
        let is_on_line = |point: &Point| point.x.is_finite() && point.has_value();
        let mut own = Lines::new();
        for stretch in curve.points.chunk_by(|a, b| is_on_line(a) && is_on_line(b)) {
            if stretch.len() > 1 {
                own.push(stretch.iter().map(|point| pixel(point.x, point.y)).collect());
            }
            let all_marked = stretch.len() == 1 || curve.points.len() <= MAX_MARKED;
            let is_marked = |p: &&Point| plot.shows(p) && (all_marked || p.interval.is_some());
            marked.extend(stretch.iter().filter(is_marked).map(|point| (curve, point)));
        }
        lines.push(own);
    }
    for (curve, lines) in plot.curves.iter().zip(overlap::take_turns(&lines)) {
        lines.into_iter().try_for_each(|line| curve.line(page, line))?;
    }

    let place = |(_, point): &(_, &Point)| pixel(point.x, point.limit().unwrap_or(point.y));
    let places: Vec<Pixel> = marked.iter().map(place).collect();
    let steps = overlap::sidesteps(&places);
    for (((curve, point), (x, y)), step) in marked.into_iter().zip(places).zip(steps) {
        let Some(x) = step.map(|step| x + step) else { continue };
        let stroke = |path: &[Pixel]| page.draw(&PathElement::new(path, curve.colour()));
        if point.limit().is_some() {
            let tip = y + ARROW_LENGTH;
            stroke(&[(x, y), (x, tip), (x - 3, tip - 5), (x, tip), (x + 3, tip - 5)])?;
        } else if let Some((low, high)) = point.interval {
            let [low, high] = [low, high].map(|end| pixel(point.x, end).1);
            stroke(&[
                (x - 4, low),
                (x + 4, low),
                (x, low),
                (x, high),
                (x - 4, high),
                (x + 4, high),
            ])?;
        }
        curve.mark(page, (x, y))?;
    }
    Ok(())
}

impl Curve {
    fn colour(&self) -> RGBColor {
        COLOURS[self.style % COLOURS.len()]
    }

    fn line(&self, page: &Page<'_>, path: Vec<Pixel>) -> Drawn {
        let stroke = self.colour().stroke_width(2);
        if self.dashed {
            page.draw(&DashedPathElement::new(path, 6, 4, stroke))
        } else {
            page.draw(&PathElement::new(path, stroke))
        }
    }

    fn mark(&self, page: &Page<'_>, (x, y): Pixel) -> Drawn {
        let fill = if self.dashed { WHITE } else { self.colour() }.filled();
        let corners = MARKS[self.style % MARKS.len()].iter().map(|(dx, dy)| (x + dx, y + dy));
        let mut corners: Vec<Pixel> = corners.collect();
        let Some(&first) = corners.first() else {
            page.draw(&Circle::new((x, y), 4, fill))?;
            return page.draw(&Circle::new((x, y), 4, self.colour()));
        };
        page.draw(&Polygon::new(corners.clone(), fill))?;
        corners.push(first);
        page.draw(&PathElement::new(corners, self.colour()))
    }
}
