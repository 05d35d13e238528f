//! One read set each, and what became of it.

use anyhow::ensure;
use codes_channel::Rng;
use insdel_dna::progress::Progress;
use insdel_dna::{Decoder, Encoder, Error, Options, Read, Report, Sequencer, decode, encode};

pub fn random_file(len: usize, seed: u64) -> Vec<u8> {
    Rng::new(seed).word::<[u8]>(len, 256)
}

pub fn strands(file: &[u8], options: &Options) -> Result<Vec<String>, Error> {
    Ok(encode(file, options)?.strands().collect())
}

pub fn recovers(file: &[u8], strands: &[String], channel: Sequencer) -> Result<(), String> {
    let (recovered, _) =
        channel.reads(strands).and_then(decode).map_err(|error| error.to_string())?;
    if recovered == file { Ok(()) } else { Err("wrong data".into()) }
}

fn dense(tag: Option<u8>, density: f64) -> Result<Options, Error> {
    tag.into_iter().try_fold(Options::new().with_density(density)?, Options::with_tag)
}

/// Files whose sizes are spread evenly on a log scale, on the default channel.
pub fn tube(count: usize, largest: usize) -> anyhow::Result<String> {
    let len = |number: usize| {
        ((largest + 1) as f64).powf(number as f64 / (count - 1) as f64).round() as usize - 1
    };
    let (mut encoder, mut strands) = (Encoder::new(&Options::new()), Vec::new());
    for number in 0..count {
        let file = random_file(len(number), number as u64);
        strands.extend(encoder.encode(&number.to_string(), &file, Progress::NONE)?.strands());
    }
    let (mut decoding, mut whole) = (Decoder::new().with_all(true).start(), 0);
    for read in Sequencer::new().reads(&strands)? {
        decoding.feed(&Read::new(read))?;
    }
    decoding.end()?.take_files(|file, report: Report| {
        let number: usize = report.pool().label().parse()?;
        ensure!(file == random_file(len(number), number as u64), "file {number} is wrong");
        whole += 1;
        Ok(())
    })?;
    let losses = decoding.losses()?;
    ensure!(whole == count && losses.is_empty(), "{whole} came back: {losses:?}");
    Ok(format!("all came back, from {} reads", decoding.reads()))
}

/// A 19 kB file of which exactly the share `dropout` of the strands is lost, at random. The others have
/// 30 reads with 1% errors.
pub fn bears_dropout(tag: Option<u8>, density: f64, dropout: f64, seed: u64) -> Result<(), String> {
    let (file, mut rng) = (random_file(19_000, seed), Rng::new(seed));
    let prepare = || {
        let channel = Sequencer::new()
            .with_errors(0.0045, 0.0002, 0.0053)?
            .with_coverage(30.0)?
            .with_dropout(0.0)?;
        Ok((strands(&file, &dense(tag, density)?.with_dropout(dropout)?)?, channel))
    };
    let (mut strands, channel) = prepare().map_err(|error: Error| error.to_string())?;
    strands.sort_by_cached_key(|_| rng.next_u64());
    strands.drain(..(dropout * strands.len() as f64).ceil() as usize);
    recovers(&file, &strands, channel.with_even_coverage(true).with_seed(seed))
}

/// A 19 kB file at 1.5 net bits on the channel of Gimpel et al.: exactly 30 reads a strand, and
/// errors that are 53% substitutions, 45% deletions and 2% insertions.
pub fn benchmark_pool(tag: Option<u8>, error_rate: f64, seed: u64) -> Result<(), String> {
    let file = random_file(19_000, seed);
    let prepare = || {
        let channel = Sequencer::new()
            .with_errors(0.45 * error_rate, 0.02 * error_rate, 0.53 * error_rate)?
            .with_coverage(30.0)?
            .with_dropout(0.0)?;
        Ok((strands(&file, &dense(tag, 1.5)?)?, channel))
    };
    let (strands, channel) = prepare().map_err(|error: Error| error.to_string())?;
    recovers(&file, &strands, channel.with_even_coverage(true).with_seed(seed))
}

/// A 5 kB file with a tag, of which each strand has exactly one read with the three edits in equal shares.
pub fn one_read(density: f64, dropout: f64, error_rate: f64, seed: u64) -> Result<(), String> {
    let (file, each) = (random_file(5000, seed), error_rate / 3.0);
    let prepare = || {
        let channel = Sequencer::new().with_errors(each, each, each)?.with_coverage(1.0)?;
        Ok((
            strands(&file, &dense(Some(1), density)?.with_dropout(dropout)?)?,
            channel.with_dropout(0.0)?,
        ))
    };
    let (strands, channel) = prepare().map_err(|error: Error| error.to_string())?;
    recovers(&file, &strands, channel.with_even_coverage(true).with_seed(seed))
}

/// Starved, mixed and overly noisy reads in turn. It says whether a file came back, and fails if
/// that was none of those in the reads. Short strands have the fewest check bits, and so give the
/// most wrong rows.
pub fn hard_reads(trial: u64) -> Result<bool, String> {
    let mut rng = Rng::for_trial(18, trial);
    let length = 60 + rng.position(12);
    let mut files = Vec::new();
    let mut sequence = |error_rate: f64, coverage: f64, tag: u8| -> Result<Vec<String>, Error> {
        // Each version alone and beside the other, under one tag and under two.
        let is_first_version = (trial / 3) >> files.len() & 1 == 0;
        let options = if is_first_version { dense(Some(2 + tag), 0.5)? } else { dense(None, 0.3)? };
        let options = options.with_length(length)?;
        let seed = 2 * trial + files.len() as u64;
        files.push(random_file(100 + seed as usize % 7 * 20, seed));
        let strands = strands(&files[files.len() - 1], &options)?;
        let third = error_rate / 3.0;
        let channel = Sequencer::new().with_errors(third, third, third)?.with_coverage(coverage)?;
        Ok(channel.with_seed(seed).reads(&strands)?.collect())
    };
    let (draw, tag) = (rng.fraction(), rng.below(2) as u8);
    let reads = match trial % 3 {
        0 => sequence(0.02, 0.3 + 2.0 * draw, 0),
        1 => sequence(0.02, 5.0, 0)
            .and_then(|first| Ok([first, sequence(0.02, 0.1 + 5.0 * draw, tag)?].concat())),
        _ => sequence(0.05 + 0.17 * draw * draw, 4.0, 0),
    };
    match decode(reads.map_err(|error| error.to_string())?) {
        Ok((file, _)) if !files.contains(&file) => Err("wrong data".into()),
        result => Ok(result.is_ok()),
    }
}
