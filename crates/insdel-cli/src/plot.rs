//! Line plots as SVG. The benchmarks include this file too.

use anyhow::Result;
use plotters::prelude::*;

/// How an axis is spaced.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    /// Evenly.
    Linear,
    /// By powers of ten. Points at or below zero are left out.
    Log,
    /// By powers of ten, for values that are already logarithms and may not fit an `f64` otherwise.
    Exponent,
}

impl Scale {
    fn place(self, value: f64) -> f64 {
        if self == Self::Log { value.log10() } else { value }
    }

    fn label(self, place: f64) -> String {
        let rounded = (place * 1e9).round() / 1e9 + 0.0;
        match self {
            Self::Linear => rounded.to_string(),
            _ if rounded.fract() == 0.0 => format!("1e{rounded}"),
            _ => String::new(),
        }
    }

    /// A range around `places`, and the most labels to put on it.
    fn span(self, places: impl Iterator<Item = f64> + Clone) -> (std::ops::Range<f64>, usize) {
        let low = places.clone().reduce(f64::min).unwrap_or(0.0);
        let high = places.reduce(f64::max).unwrap_or(1.0);
        if self == Self::Linear {
            let margin = if high > low { (high - low) * 0.03 } else { 1.0 };
            return (low - margin..high + margin, 10);
        }
        let (low, high) = (low.floor(), high.ceil().max(low.floor() + 1.0));
        let margin = (high - low) * 0.02;
        (low - margin..high + margin, ((high - low) as usize + 2).min(14))
    }
}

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

/// Named curves over two axes.
#[derive(Clone, Debug)]
pub struct Plot {
    title: String,
    x: (String, Scale),
    y: (String, Scale),
    curves: Vec<(String, Vec<(f64, f64)>)>,
}

impl Plot {
    /// An empty plot. Each axis has a label and a scale.
    pub fn new(title: impl Into<String>, x: (&str, Scale), y: (&str, Scale)) -> Self {
        Self { title: title.into(), x: (x.0.into(), x.1), y: (y.0.into(), y.1), curves: Vec::new() }
    }

    /// The text above the plot.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// Adds a curve through `points`.
    pub fn curve(&mut self, name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) {
        let placed = points.into_iter().map(|(x, y)| (self.x.1.place(x), self.y.1.place(y)));
        let placed = placed.filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        self.curves.push((name.into(), placed));
    }

    /// The plot as an SVG document, with the legend below the axes.
    ///
    /// # Errors
    ///
    /// If the drawing library fails.
    pub fn svg(&self) -> Result<String> {
        const CHART: (u32, u32) = (800, 480);
        let mut svg = String::new();
        let legend_height = 20 * self.curves.len().div_ceil(2) as u32 + 10;
        let size = (CHART.0, CHART.1 + legend_height);
        let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        page.fill(&WHITE)?;
        let (area, legend) = page.split_vertically(CHART.1);
        let points = self.curves.iter().flat_map(|(_, points)| points);
        let (x_range, x_labels) = self.x.1.span(points.clone().map(|point| point.0));
        let (y_range, y_labels) = self.y.1.span(points.map(|point| point.1));
        let mut chart = ChartBuilder::on(&area)
            .caption(self.title(), ("sans-serif", 22))
            .margin(16)
            .x_label_area_size(48)
            .y_label_area_size(76)
            .build_cartesian_2d(x_range, y_range)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .label_style(("sans-serif", 16))
            .x_desc(&self.x.0)
            .y_desc(&self.y.0)
            .x_labels(x_labels)
            .y_labels(y_labels)
            .x_label_formatter(&|&place| self.x.1.label(place))
            .y_label_formatter(&|&place| self.y.1.label(place))
            .draw()?;
        for (index, (name, points)) in self.curves.iter().enumerate() {
            let colour = COLOURS[index % COLOURS.len()];
            let line = LineSeries::new(points.iter().copied(), colour.filled().stroke_width(2));
            chart.draw_series(line.point_size(if points.len() <= 64 { 3 } else { 0 }))?;
            let (x, y) = (60 + 370 * (index % 2) as i32, 10 + 20 * (index / 2) as i32);
            legend.draw(&PathElement::new([(x, y), (x + 24, y)], colour.stroke_width(3)))?;
            legend.draw(&Text::new(name.as_str(), (x + 32, y - 6), ("sans-serif", 16)))?;
        }
        page.present()?;
        drop((chart, area, legend, page));
        Ok(svg)
    }
}
