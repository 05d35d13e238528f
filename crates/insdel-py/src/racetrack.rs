//! Racetrack memory: failure rates and delimiters.

use codes_core::check;
use pyo3::prelude::*;
use racetrack_sim::{
    Decoder, Delimiter, DelimiterModel, Estimate, Noise, Reread, Scheme, SchemeKind, ShiftsIn,
    Study,
};
use serde_json::{Value, json};

use crate::failure::{Failure, Result};
use crate::options::{Options, choose};
use crate::threads::{alone, aside};
use crate::value::Fields;

const SCHEMES: &[(&str, SchemeKind)] =
    &[("greenflag", SchemeKind::GreenFlag), ("fc1", SchemeKind::Fc1), ("fc2", SchemeKind::Fc2)];
const DECODERS: &[(&str, Decoder)] = &[
    ("paper", Decoder::Paper),
    ("strict", Decoder::Strict),
    ("erasure", Decoder::Erasure),
    ("tolerant", Decoder::Tolerant),
];
const REGIONS: &[(&str, ShiftsIn)] =
    &[("anywhere", ShiftsIn::Anywhere), ("codeword", ShiftsIn::Codeword)];
const MAX_ROWS: usize = 500;

/// Each scheme with each decoder that it has. A name that this leaves unused is an error.
fn schemes(options: &Options<'_>) -> Result<Vec<Scheme>> {
    let named: Option<Vec<String>> = options.get("scheme")?;
    let kinds: Vec<_> = match &named {
        Some(names) => {
            names.iter().map(|name| choose("scheme", name, SCHEMES)).collect::<Result<_>>()?
        }
        None => SCHEMES.iter().map(|scheme| scheme.1).collect(),
    };
    let decoders: Vec<String> = options.get("decoder")?;
    let decoders = decoders.iter().map(|name| choose("decoder", name, DECODERS));
    let decoders = decoders.collect::<Result<Vec<_>>>()?;
    check::size("combinations", kinds.len() * decoders.len(), 1..=MAX_ROWS)?;
    let reread = if options.get("reread")? { Reread::AfterDoubleShift } else { Reread::Never };

    let mut schemes = Vec::new();
    for &kind in &kinds {
        let plain = Scheme::new(kind, options.get("vt_len")?)?.with_reread(reread);
        let is_unused = named.is_some() && !decoders.iter().any(|d| kind.decoders().contains(d));
        for &decoder in &decoders {
            let is_needed = is_unused || !kinds.iter().any(|k| k.decoders().contains(&decoder));
            if is_needed || kind.decoders().contains(&decoder) {
                schemes.push(plain.with_decoder(decoder)?);
            }
        }
    }
    let has_array = schemes.iter().any(|scheme| scheme.kind() == SchemeKind::Fc2);
    for scheme in schemes.iter_mut().filter(|scheme| !has_array || scheme.kind() == SchemeKind::Fc2)
    {
        *scheme = options.apply("data_tracks", *scheme, Scheme::with_data_tracks)?;
    }
    Ok(schemes)
}

fn row(scheme: &Scheme, noise: &Noise, estimate: &Estimate, bandwidth: f64) -> Result<Value> {
    let causes = estimate.scenarios().iter().filter(|s| s.due_share().max(s.sdc_share()) >= 1e-4);
    let causes =
        causes.map(|s| json!([s.to_string(), s.probability(), s.due_share(), s.sdc_share()]));
    let mut row = json!({
        "scheme": scheme.kind().to_string().to_lowercase(), "decoder": scheme.decoder().to_string(),
        "vt_len": scheme.vt_len(), "tracks": scheme.tracks(), "data_bits": scheme.data_bits(),
        "p_shift": noise.p_shift(), "p_flip": noise.p_flip(),
        "method": if estimate.is_monte_carlo() { "monte-carlo" } else { "stratified" },
        "trials": estimate.trials(), "uncovered": estimate.uncovered(),
        "scenarios": causes.collect::<Value>(),
    });
    for (name, rate) in [("due", estimate.due()), ("sdc", estimate.sdc())] {
        row[format!("p_{name}")] = rate.probability().into();
        row[format!("p_{name}_low")] = rate.interval().0.into();
        row[format!("p_{name}_high")] = rate.interval().1.into();
        row[format!("{name}_per_bit")] = rate.per_bit().into();
        row[format!("seconds_between_{name}")] = rate.seconds_between(bandwidth)?.into();
    }
    Ok(row)
}

fn studies(options: &Options<'_>) -> Result<Vec<(Scheme, Noise, Study)>> {
    let (schemes, region) = (schemes(options)?, options.choice("shifts_in", REGIONS)?);
    let (shifts, flips): (Vec<f64>, Vec<f64>) = (options.get("p_shift")?, options.get("p_flip")?);
    let count = schemes.len().saturating_mul(shifts.len()).saturating_mul(flips.len());
    check::size("combinations", count, 1..=MAX_ROWS)?;
    let study = |index: usize| {
        let scheme = schemes[index / flips.len() / shifts.len()];
        let noise =
            Noise::new(shifts[index / flips.len() % shifts.len()], flips[index % flips.len()])?;
        let noise = noise.with_shifts_in(region);
        let study = Study::new(scheme, noise)?.with_trials(options.get("trials")?)?;
        let study = options.apply("seek_every", study, Study::with_seek_every)?;
        let study = if options.get("monte_carlo")? { study.with_monte_carlo() } else { study };
        Ok((scheme, noise, study.with_seed(options.get("seed")?)))
    };
    (0..count).map(study).collect()
}

/// The fields of each `Estimate`.
#[pyfunction]
pub fn racetrack(py: Python<'_>, options: Options) -> PyResult<Fields> {
    let (studies, bandwidth) = (studies(&options)?, options.get("bandwidth")?);
    aside(py, move |stop| {
        let rows = studies.into_iter().map(|(scheme, noise, study)| {
            row(
                &scheme,
                &noise,
                &study
                    .with_progress(codes_channel::progress::Progress::new(&|_, _| stop.observe()))
                    .run()?,
                bandwidth,
            )
        });
        rows.collect::<Result<_>>().map(Fields)
    })
}

fn model(options: &Options<'_>) -> Result<DelimiterModel> {
    let new = match options.get("together")? {
        true => DelimiterModel::shifts_and_flips,
        false => DelimiterModel::shifts_or_flips,
    };
    new(options.get("shifts")?, options.get("flips")?).map_err(Failure::from)
}

#[pyfunction]
pub fn delimiters(py: Python<'_>, options: Options) -> PyResult<Fields> {
    let (model, count) = (model(&options)?, options.get("count")?);
    aside(py, move |stop| {
        let set = model.shortest_with_progress(
            count,
            codes_channel::progress::Progress::new(&|_, _| stop.observe()),
        )?;
        Ok(Fields(json!({
            "delimiters": set.delimiters().iter().map(Delimiter::to_string).collect::<Value>(),
            "length": set.bit_len(),
            "lower_bound": set.lower_bound(),
        })))
    })
}

#[pyfunction]
pub fn delimiter_clash(py: Python<'_>, options: Options) -> PyResult<Option<String>> {
    let (model, texts) = (model(&options)?, options.get::<Vec<String>>("delimiters")?);
    alone(py, || {
        let set = texts.iter().map(|text| Ok(text.parse()?)).collect::<Result<Vec<Delimiter>>>()?;
        Ok(model.find_clash(&set)?.map(|clash| clash.to_string()))
    })
}
