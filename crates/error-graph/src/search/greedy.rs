//! The rank heuristic (Section III), with the weights cached (Section IV).

use codes_core::progress::{Cancelled, Progress};

use super::{Problem, STAGE, least};
use crate::graph::Way;

/// Each word's rank in the whole graph.
pub fn ranks(problem: &Problem) -> Vec<(u32, f64)> {
    let words = problem.candidates();
    let weights =
        problem.graph.vertex_weights(problem.layout, &words, &Progress::NONE.meter(STAGE, 0));
    let weights = weights.expect("only an observer cancels");
    let ranks = words.chunks(problem.choices()).flat_map(|group| {
        let weights = group.iter().map(|&word| weights[word as usize]);
        let total: f64 = weights.clone().sum();
        group.iter().copied().zip(weights.map(move |weight| total - 2.0 * weight))
    });
    ranks.collect()
}

pub fn codewords(problem: &Problem, progress: Progress) -> Result<Vec<u32>, Cancelled> {
    let mut codewords: Vec<_> = choices(problem, progress)?.iter().map(|choice| choice.0).collect();
    codewords.sort_unstable();
    Ok(codewords)
}

/// The codewords in the order of their choice, with their ranks then.
pub fn choices(problem: &Problem, progress: Progress) -> Result<Vec<(u32, f64)>, Cancelled> {
    let (Problem { graph, layout, data }, size) = (problem, problem.choices());
    let meter = progress.meter(STAGE, data.len() as u64);
    let mut poll = graph.poll(&meter);
    let mut weights = graph.vertex_weights(*layout, &problem.candidates(), &meter)?;
    // The highest rank among the words of one data belongs to the lightest.
    let top_rank = |weights: &[f64], data: u32| {
        let group = &weights[data as usize * size..][..size];
        let lighter = |least: f64, &weight: &f64| if weight < least { weight } else { least };
        group.iter().sum::<f64>() - 2.0 * group.iter().fold(f64::INFINITY, lighter)
    };
    let mut queue = Tournament::new(layout.data.size());
    data.iter().for_each(|&data| queue.set(data, top_rank(&weights, data)));
    // Data that is chosen, outside the outer code, or in `touched` already.
    let mut skipped = vec![true; layout.data.size()];
    data.iter().for_each(|&data| skipped[data as usize] = false);
    let mut touched = vec![0; data.len() + 1];
    // Multiplying by this and shifting divides a word's number by `size`, exactly.
    let reciprocal = (1u64 << 44) / size as u64 + 1;
    // Where a choice reaches most of the graph, ranking all data anew beats noting which changed.
    let dense = graph.visit_steps() > data.len() as u64;

    let mut chosen = Vec::with_capacity(data.len());
    while chosen.len() < data.len() {
        let (winner, rank) = queue.winner();
        let group = layout.group(winner as usize);
        let codeword = group.start + least(&weights[group.clone()]);
        chosen.push((codeword as u32, rank));
        queue.set(winner, f64::NEG_INFINITY);
        skipped[winner as usize] = true;
        let mut count = 0;
        let removed = group.filter(|&word| word != codeword);
        let edges = removed.flat_map(|word| [(word, Way::Out), (word, Way::In)]);
        let (weights, skipped, touched) = (&mut weights[..], &mut skipped[..], &mut touched[..]);
        let mut touch = |data: usize| {
            touched[count] = data as u32;
            count += usize::from(!std::mem::replace(&mut skipped[data], true));
        };
        if dense {
            for (from, way) in edges {
                poll.tick()?;
                graph.visit(from, way, |word, weight| weights[word] -= weight);
            }
            data.iter().for_each(|&data| touch(data as usize));
        } else {
            for (from, way) in edges {
                poll.tick()?;
                graph.visit(from, way, |word, weight| {
                    weights[word] -= weight;
                    touch(((word as u128 * u128::from(reciprocal)) >> 44) as usize);
                });
            }
        }
        for &data in &touched[..count] {
            skipped[data as usize] = false;
            queue.set(data, top_rank(weights, data));
        }
        if chosen.len() % 256 == 0 {
            meter.advance(256)?;
        }
    }
    Ok(chosen)
}

const FAN_OUT: usize = 16;

/// Finds the highest of many numbers, of which some change between two searches.
struct Tournament {
    /// The numbers, then the highest of each [`FAN_OUT`] of them, and so on.
    levels: Vec<Vec<f64>>,
    /// For each level, the runs that hold a changed number.
    changed: Vec<Vec<u32>>,
    listed: Vec<Vec<bool>>,
}

impl Tournament {
    fn new(count: usize) -> Self {
        let runs = |&count: &usize| (count > FAN_OUT).then(|| count.div_ceil(FAN_OUT));
        let sizes: Vec<_> = std::iter::successors(Some(count), runs).collect();
        let padded = |size: &usize| vec![f64::NEG_INFINITY; size.next_multiple_of(FAN_OUT)];
        Self {
            levels: sizes.iter().map(padded).collect(),
            changed: vec![Vec::new(); sizes.len()],
            listed: sizes.iter().map(|size| vec![false; size.div_ceil(FAN_OUT)]).collect(),
        }
    }

    fn set(&mut self, place: u32, number: f64) {
        self.set_in(0, place as usize, number);
    }

    fn set_in(&mut self, level: usize, place: usize, number: f64) {
        self.levels[level][place] = number;
        if !std::mem::replace(&mut self.listed[level][place / FAN_OUT], true) {
            self.changed[level].push((place / FAN_OUT) as u32);
        }
    }

    fn highest(&self, level: usize, run: usize) -> f64 {
        let mut run: [f64; FAN_OUT] = self.levels[level].as_chunks().0[run];
        for half in [8, 4, 2, 1] {
            for at in 0..half {
                run[at] = if run[at + half] > run[at] { run[at + half] } else { run[at] };
            }
        }
        run[0]
    }

    /// The place of the highest number, the first among equals, and that number.
    fn winner(&mut self) -> (u32, f64) {
        let top = self.levels.len() - 1;
        for level in 0..top {
            while let Some(run) = self.changed[level].pop() {
                self.listed[level][run as usize] = false;
                self.set_in(level + 1, run as usize, self.highest(level, run as usize));
            }
        }
        let highest = self.highest(top, 0);
        let descend = |run: usize, level: &Vec<f64>| {
            let place = level[run * FAN_OUT..].iter().position(|&number| number == highest);
            run * FAN_OUT + place.expect("each number is the highest of its run")
        };
        (self.levels.iter().rev().fold(0, descend) as u32, highest)
    }
}
