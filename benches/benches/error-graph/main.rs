//! Benchmarks of `error-graph`, on the flash model with one check cell.

mod textbook;

use std::hint::black_box;

use anyhow::{Result, ensure};
use benches::{Plot, Report, Scale, Target, peak_memory};
use error_graph::{Code, Design, Designer, ErrorGraph, Method};

/// From the model to the evaluated code.
fn design(data: usize, method: Method) -> Result<Design> {
    Ok(Designer::new(&ErrorGraph::flash_retention(data + 1)?, data)?.design(method)?)
}

fn time(report: &Report, data: usize, method: Method) -> Result<f64> {
    let (label, mut outcome) = (format!("{method:?}, K = {data}"), Ok(()));
    let seconds = report.time_slow(&label, || outcome = design(data, method).map(drop));
    outcome.map(|()| seconds)
}

fn curve(report: &Report, method: Method, most: usize) -> Result<Vec<(f64, f64)>> {
    (2..=most).map(|data| Ok((data as f64, time(report, data, method)?))).collect()
}

fn measure(report: &mut Report) -> Result<()> {
    let greedy = time(report, 7, Method::Greedy)?;
    report.seconds("`greedy`, 16 bits (K = 7)", greedy, Target::AtMost(1.0));
    if let Some(bytes) = peak_memory() {
        report.figure("Peak memory of the process", bytes / 1e6, "MB", Target::AtMost(100.0));
    }

    let cached = report.time("greedy", || design(4, Method::Greedy))?;
    let mut missed = 0.0;
    let plain = report.time_slow("textbook", || missed = textbook::greedy_weight(4));
    let ours = design(4, Method::Greedy)?.evaluation.undetected_weight;
    ensure!((missed / ours - 1.0).abs() < 1e-6, "the heuristics differ");
    report.speed("`greedy`, K = 4", cached, ("no cached weights", plain), Target::None);

    let (graph, code) = (ErrorGraph::flash_retention(8)?, design(7, Method::Greedy)?.code);
    let by_cells = report.time("evaluate", || graph.evaluate(&code))?;
    let checks: Vec<_> = code.checks().collect();
    let by_edges = report.time("evaluate by edges", || textbook::undetected_weight(7, &checks))?;
    report.speed("Evaluating a code, K = 7", by_cells, ("edge by edge", by_edges), Target::None);
    let (word, mut data) = (code.encode(&[0, 1, 2, 3, 2, 1, 0])?, [0; 7]);
    let decode = report.time("decode", || code.decode_into(black_box(&word), &mut data).is_ok())?;
    report.seconds("Checking one word, K = 7", decode, Target::None);

    let mut plot = Plot::new(
        "Designing one check cell for flash",
        ("data cells K", Scale::Linear),
        ("seconds", Scale::Log),
    );
    let longest = if report.quick() { [8, 5, 3] } else { [9, 7, 4] };
    let methods = [("greedy", Method::Greedy), ("best", Method::Best), ("exact", Method::Exact)];
    for ((name, method), most) in methods.into_iter().zip(longest) {
        let points = curve(report, method, most)?;
        report.seconds(&format!("`{name}`, K = {most}"), points[most - 2].1, Target::None);
        if method == Method::Greedy {
            let growth = points[most - 2].1 / points[most - 3].1;
            report.checks.figure(
                "`greedy`: growth for 8 times the edges",
                growth,
                "",
                Target::None,
            );
        }
        plot.curve(name, points);
    }
    report.plot("growth", plot);
    Ok(())
}

fn main() -> Result<()> {
    let mut report = Report::new("error-graph");
    rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(|| measure(&mut report))?;
    report.paragraph(
        "The model is flash retention with one check cell. A design's time runs from the model to \
         the evaluated code. The paper's time for 16 bits, which we only quote, is 22 hours.",
    );
    report.finish()
}
