//! Exact enumerators.

use enumerators::{
    BigUint, Congruence, CongruenceCode, Distance, DistanceCounter, DistanceEnumerator, Method,
};
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyTuple};

use crate::failure::{Failure, Result};
use crate::options::Options;
use crate::threads::aside;

const DISTANCES: &[(&str, Distance)] = &[
    ("hamming", Distance::Hamming),
    ("lee", Distance::Lee),
    ("insdel", Distance::Insdel),
    ("levenshtein", Distance::Levenshtein),
];
const METHODS: &[(&str, Method)] = &[
    ("auto", Method::Auto),
    ("character-sum", Method::CharacterSum),
    ("brute-force", Method::BruteForce),
];

pub struct Integer(BigUint);

impl<'py> IntoPyObject<'py> for Integer {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        py.get_type::<PyInt>().call_method1("from_bytes", (self.0.to_bytes_le(), "little"))
    }
}

fn renamed<E: Into<Failure>>(name: &str, keyword: &str) -> impl Fn(E) -> Failure {
    move |error| error.into().renamed(name, keyword)
}

fn code(options: &Options<'_>) -> Result<CongruenceCode> {
    let weights: Option<Vec<Vec<i64>>> = options.get("weights")?;
    let moduli: Option<Vec<u64>> = options.get("modulus")?;
    let (n, congruences) = match (options.get("vt")?, weights, moduli) {
        (Some(n), None, None) => {
            (n, CongruenceCode::vt(n).map_err(renamed("n", "vt"))?.congruences().to_vec())
        }
        (None, Some(mut lists), Some(moduli)) => {
            // A flat list was read as lists of one weight.
            if moduli.len() == 1 && lists.iter().all(|list| list.len() == 1) {
                lists = vec![lists.concat()];
            }
            if lists.len() != moduli.len() {
                return Err(Failure::parameter(
                    "modulus",
                    "give one modulus for each list of weights",
                ));
            }
            let n = lists.first().map_or(0, Vec::len);
            let linear = lists.into_iter().zip(moduli).map(|(h, m)| Ok(Congruence::linear(h, m)?));
            (n, linear.collect::<Result<_>>()?)
        }
        _ => return Err(Failure::parameter("weights", "give either vt, or weights and modulus")),
    };
    let residues = options.get::<Option<Vec<u64>>>("residue")?;
    let residues = residues.unwrap_or_else(|| vec![0; congruences.len()]);
    if residues.len() != congruences.len() {
        return Err(Failure::parameter("residue", "give one residue for each congruence"));
    }
    let rules = congruences
        .into_iter()
        .zip(residues)
        .map(|(rule, a)| rule.with_residue(a).map_err(renamed("a", "residue")));
    Ok(CongruenceCode::new(n, options.get("q")?, rules.collect::<Result<Vec<_>>>()?)?)
}

/// The residues, the distance, the counts, the minimum distance, and each chance with its bound.
type Class = (Vec<u64>, String, Vec<Integer>, Option<usize>, Vec<(f64, f64)>);

/// Residues with their enumerator.
type Counted = (Vec<u64>, DistanceEnumerator);

/// The classes that `count` gives.
fn classes(
    py: Python<'_>,
    options: &Options<'_>,
    count: fn(DistanceCounter<'_>, &CongruenceCode) -> Result<Vec<Counted>>,
) -> PyResult<Vec<Class>> {
    let (code, flips) = (code(options)?, options.get::<Vec<f64>>("flip")?);
    let (distance, method) =
        (options.choice("distance", DISTANCES)?, options.choice("method", METHODS)?);
    aside(py, move |stop| {
        let bounds = |pairs: &DistanceEnumerator| -> Result<Vec<_>> {
            flips
                .iter()
                .map(|&p| Ok((p, pairs.union_bound(p).map_err(renamed("p", "flip"))?)))
                .collect()
        };
        let counter = DistanceCounter::new(distance).with_method(method)?;
        if !flips.is_empty() {
            // An empty code shows a mistake before the long count does.
            bounds(&counter.count_words::<[u8]>([], code.codeword_alphabet())?)?;
        }
        let class = |(residues, pairs): Counted| {
            let counts = pairs.counts().iter().cloned().map(Integer).collect();
            let name = distance.to_string().to_lowercase();
            Ok((residues, name, counts, pairs.minimum_distance(), bounds(&pairs)?))
        };
        count(
            counter.with_progress(codes_channel::progress::Progress::new(&|_, _| stop.observe())),
            &code,
        )?
        .into_iter()
        .map(class)
        .collect()
    })
}

#[pyfunction]
pub fn distance_enumerator(py: Python<'_>, options: Options) -> PyResult<Vec<Class>> {
    classes(py, &options, |counter, code| {
        Ok(vec![(
            code.congruences().iter().map(Congruence::residue).collect(),
            counter.count(code)?,
        )])
    })
}

#[pyfunction]
pub fn compare_residues(py: Python<'_>, options: Options) -> PyResult<Vec<Class>> {
    classes(py, &options, |counter, code| {
        let classes = counter.count_residues(code)?.into_iter();
        Ok(classes.map(|class| (class.residues, class.enumerator)).collect())
    })
}

#[pyfunction]
pub fn weight_enumerator(py: Python<'_>, options: Options) -> PyResult<Vec<Integer>> {
    let code = code(&options)?;
    aside(py, move |_| Ok(code.weight_enumerator()?.into_iter().map(Integer).collect()))
}

type Term<'py> = (usize, Bound<'py, PyTuple>, Bound<'py, PyTuple>, Integer);

#[pyfunction]
pub fn extended_enumerator<'py>(py: Python<'py>, options: Options) -> PyResult<Vec<Term<'py>>> {
    let (code, distance) = (code(&options)?, options.choice("distance", DISTANCES)?);
    let terms = aside(py, move |_| Ok(code.extended_enumerator(distance)?))?.into_iter();
    terms
        .map(|term| {
            let (first, second) = (PyTuple::new(py, term.first)?, PyTuple::new(py, term.second)?);
            Ok((term.distance, first, second, Integer(term.count)))
        })
        .collect()
}
