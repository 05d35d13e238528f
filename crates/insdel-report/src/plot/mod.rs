//! Line plots as SVG.

mod draw;
mod overlap;
mod scale;

pub use scale::Scale;

use crate::printable;

/// The drawing library failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot draw the plot: {0}")]
pub struct PlotError(String);

/// A point of a curve, perhaps with an interval. A pair `(x, y)` converts into one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    x: f64,
    y: f64,
    interval: Option<(f64, f64)>,
}

impl Point {
    /// The point without an interval.
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, interval: None }
    }

    /// The same point with a bar from `low` to `high`. If the axis cannot show its value, such as 0
    /// on a log scale, it is drawn as [`at_most`](Self::at_most) `high`.
    #[must_use]
    pub fn within(self, low: f64, high: f64) -> Self {
        Self { interval: Some((low, high)), ..self }
    }

    /// A value of which only an upper limit is known. It is drawn as an arrow down from there, and
    /// no line reaches it.
    pub fn at_most(x: f64, high: f64) -> Self {
        Self::new(x, f64::NAN).within(f64::NAN, high)
    }

    fn has_value(&self) -> bool {
        self.y.is_finite()
    }

    /// The upper limit, if that is all there is to draw.
    fn limit(&self) -> Option<f64> {
        self.interval.map(|(_, high)| high).filter(|high| high.is_finite() && !self.has_value())
    }
}

impl From<(f64, f64)> for Point {
    fn from((x, y): (f64, f64)) -> Self {
        Self::new(x, y)
    }
}

#[derive(Clone, Debug)]
struct Curve {
    name: String,
    /// As places on the axes, which are not finite for what an axis cannot show.
    points: Vec<Point>,
    /// Picks the colour and the mark.
    style: usize,
    dashed: bool,
}

/// Named curves over two axes. All its text is made [`printable`].
#[derive(Clone, Debug)]
pub struct Plot {
    title: String,
    x: (String, Scale),
    y: (String, Scale),
    curves: Vec<Curve>,
    notes: Vec<String>,
}

impl Plot {
    /// An empty plot. Each axis has a label and a scale.
    pub fn new(title: impl Into<String>, x: (&str, Scale), y: (&str, Scale)) -> Self {
        let [x, y] = [x, y].map(|(label, scale)| (printable(label).into(), scale));
        let title = printable(&title.into()).into();
        Self { title, x, y, curves: Vec::new(), notes: Vec::new() }
    }

    /// The text above the plot.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// Adds a curve through `points`. The line breaks at each point that the axes cannot show.
    pub fn curve(
        &mut self,
        name: impl Into<String>,
        points: impl IntoIterator<Item = impl Into<Point>>,
    ) {
        let (x, y) = (self.x.1, self.y.1);
        let placed = points.into_iter().map(Into::into).map(|point: Point| Point {
            x: x.place(point.x),
            y: y.place(point.y),
            interval: point.interval.map(|(low, high)| (y.place(low), y.place(high))),
        });
        let style = self.curves.last().map_or(0, |last| last.style + 1);
        let name = printable(&name.into()).into();
        self.curves.push(Curve { name, points: placed.collect(), style, dashed: false });
    }

    /// Adds a dashed curve with hollow marks, in the colour of the curve before it.
    pub fn dashed_twin(
        &mut self,
        name: impl Into<String>,
        points: impl IntoIterator<Item = impl Into<Point>>,
    ) {
        self.curve(name, points);
        if let Some(twin) = self.curves.last_mut() {
            (twin.style, twin.dashed) = (twin.style.saturating_sub(1), true);
        }
    }

    /// Adds a line of text below the legend. About 110 characters fit.
    pub fn note(&mut self, text: impl Into<String>) {
        self.notes.push(printable(&text.into()).into());
    }

    /// The plot as an SVG document, with the legend below the axes.
    ///
    /// # Errors
    ///
    /// If the drawing library fails.
    pub fn svg(&self) -> Result<String, PlotError> {
        Self::svg_of(std::slice::from_ref(self))
    }

    /// One picture of `plots`, each below the one before.
    ///
    /// # Errors
    ///
    /// As for [`svg`](Self::svg).
    pub fn svg_of(plots: &[Self]) -> Result<String, PlotError> {
        draw::svg(plots).map_err(|error| PlotError(error.to_string()))
    }

    /// Whether `point` stands at the place that the x axis keeps for 0.
    fn is_at_zero(&self, point: &Point) -> bool {
        self.x.1 == Scale::LogWithZero && point.x == f64::NEG_INFINITY
    }

    fn shows(&self, point: &Point) -> bool {
        (point.x.is_finite() || self.is_at_zero(point))
            && (point.has_value() || point.limit().is_some())
    }

    /// The curve's name, and what is missing of it.
    fn legend_entry(&self, curve: &Curve) -> String {
        let missing = curve.points.iter().filter(|point| !self.shows(point));
        let are_zeros = missing.clone().all(|point| point.y == f64::NEG_INFINITY);
        let (name, all) = (&curve.name, curve.points.len());
        match (missing.count(), are_zeros) {
            _ if all == 0 => format!("{name} (no points)"),
            (0, _) => name.clone(),
            (count, true) if count == all => format!("{name} (0 everywhere)"),
            (count, true) => format!("{name} (0 at {count} of {all} points)"),
            (count, false) => format!("{name} ({count} of {all} points not shown)"),
        }
    }
}
