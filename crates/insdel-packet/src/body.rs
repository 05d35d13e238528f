//! The body of a frame: a word without zeros from a coset of a Reed-Solomon code.
//!
//! Position i of a body x of n bytes has the locator α^(n−1−i). Functions here name a position by
//! that *power*, n − 1 − i. The syndromes are S_j = C_j + Σ x_i · α^(j·(n−1−i)), and they vanish.

use crate::field::{add_logs, divide, exp, log, scale, subtract_logs, zech_sum};
use crate::format::MAX_CHECK_LEN;
use crate::slices::{at, set, split};
use crate::{Error, Format};

/// The top bytes of a linear congruential generator.
fn keystream(mut state: u32) -> impl Iterator<Item = u8> {
    core::iter::repeat_with(move || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 24) as u8
    })
}

/// The constants C_j. Without them the code is cyclic at n = 255, and a shifted body is valid. They
/// depend on r, or a body would also be valid, with a wrong payload, for every smaller r.
pub fn coset(format: Format) -> impl Iterator<Item = u8> {
    keystream((format.check_len() as u32).wrapping_sub(6))
}

/// The logarithms of the coefficients of g(X) = Π (X + α^j) over j < `degree`, the highest first.
/// None is zero: g_(i+1) = g_i · α^i · (1 + α^(degree−i)) / (1 + α^(i+1)).
pub fn generator_logs(degree: usize) -> impl Iterator<Item = u8> {
    // The product of the factors α^i so far.
    let mut triangle = zech_sum(degree);
    (0..degree + 1).map(move |i| {
        let log = subtract_logs(triangle, add_logs(zech_sum(degree - i), zech_sum(i)));
        triangle = add_logs(triangle, i as u8);
        log
    })
}

/// S_j += α^`log` · α^(j·`power`).
#[inline(always)]
pub fn add_log_term(syndromes: &mut [u8], mut log: u8, power: u8) {
    for syndrome in syndromes {
        *syndrome ^= exp(log);
        log = add_logs(log, power);
    }
}

/// Adds `value` at the position `power`.
#[inline(always)]
pub fn add_term(syndromes: &mut [u8], value: u8, power: usize) {
    if value != 0 {
        add_log_term(syndromes, log(value), power as u8);
    }
}

/// The first syndromes of a body of `n` bytes that ends in `bytes`, or in as many as fit. Bytes
/// before them count as zeros.
pub fn syndromes<'a>(format: Format, bytes: &[u8], n: usize, out: &'a mut [u8]) -> &'a mut [u8] {
    out.iter_mut().zip(coset(format)).for_each(|(syndrome, constant)| *syndrome = constant);
    for (power, &byte) in bytes.iter().rev().take(n).enumerate() {
        add_term(out, byte, power);
    }
    out
}

/// The Forney syndromes S_(j+1) + α^`power` · S_j, which are one fewer and do not depend on that
/// position. The first of `syndromes` stays as it is.
pub fn erase(syndromes: &mut [u8], power: u8) -> &mut [u8] {
    let mut previous = at(syndromes, 0);
    let rest = split(syndromes, 1).1;
    for syndrome in rest.iter_mut() {
        previous = core::mem::replace(syndrome, *syndrome ^ scale(previous, power));
    }
    rest
}

/// Sets the distinct positions `powers` so that all syndromes vanish, if any values do that.
///
/// This is the Björck-Pereyra solution of the Vandermonde system Σ v_i · α^(j·power_i) = S_j.
pub fn fill(format: Format, body: &mut [u8], powers: &[u8]) -> bool {
    let mut values = [0; MAX_CHECK_LEN];
    let values = syndromes(format, body, body.len(), split(&mut values, format.check_len()).0);
    let rest = powers.iter().fold(&mut *values, |rest, &power| erase(rest, power));
    if rest.iter().any(|&syndrome| syndrome != 0) {
        return false;
    }
    for stage in (1..powers.len()).rev() {
        for j in stage..powers.len() {
            let difference = exp(at(powers, j)) ^ exp(at(powers, j - stage));
            let quotient = divide(at(values, j), difference);
            set(values, j, quotient);
            set(values, j - 1, at(values, j - 1) ^ quotient);
        }
    }
    for (&power, &value) in powers.iter().zip(values.iter()) {
        let position = body.len().wrapping_sub(usize::from(power) + 1);
        set(body, position, at(body, position) ^ value);
    }
    true
}

/// [`fill`] for the `len` positions from the power `lowest` up.
#[inline(never)]
pub fn fill_run(format: Format, body: &mut [u8], lowest: usize, len: usize) -> bool {
    let mut powers = [0; MAX_CHECK_LEN];
    let powers = split(&mut powers, len).0;
    powers.iter_mut().enumerate().for_each(|(offset, power)| *power = (lowest + offset) as u8);
    fill(format, body, powers)
}

pub fn has_no_zero(body: &[u8]) -> bool {
    body.iter().all(|&byte| byte != 0)
}

impl Format {
    /// Writes the frame of `payload` to the start of `buffer`, and returns it.
    ///
    /// # Errors
    ///
    /// [`Error::PayloadTooLong`] beyond [`max_payload`](Self::max_payload), and
    /// [`Error::BufferTooSmall`] unless `buffer` holds the payload and the
    /// [`overhead`](Self::overhead).
    pub fn encode<'a>(self, payload: &[u8], buffer: &'a mut [u8]) -> Result<&'a [u8], Error> {
        self.check_payload(payload.len())?;
        let (len, needed) = (buffer.len(), payload.len() + self.overhead());
        let frame = buffer.get_mut(..needed).ok_or(Error::BufferTooSmall { len, needed })?;
        let n = self.body_len(payload.len());
        set(frame, 0, 0);
        set(frame, 1, n as u8);
        seal(self, payload, split(split(frame, 2).1, n).0);
        set(frame, n + 2, 0);
        Ok(frame)
    }
}

/// Writes the body of `payload`.
fn seal(format: Format, payload: &[u8], body: &mut [u8]) {
    let n = body.len();
    let mut masked = payload.iter().zip(keystream(n as u32)).map(|(byte, key)| byte ^ key);
    set(body, 0, 0);
    split(body, 1).1.iter_mut().for_each(|byte| *byte = masked.next().unwrap_or(0));
    fill_run(format, body, 0, format.check_len());

    // Adding k·g changes no syndrome. Position i turns zero for k = x_i / g_i alone, so the at
    // most 255 positions leave a k that makes no zero.
    let mut excluded = [0u8; 32];
    for (&byte, log) in body.iter().zip(generator_logs(n.saturating_sub(1))) {
        let factor = usize::from(scale(byte, !log));
        excluded[factor / 8] |= 1 << (factor % 8);
    }
    let is_free = |&factor: &u8| excluded[usize::from(factor / 8)] >> (factor % 8) & 1 == 0;
    let factor = (1..=255).find(is_free).unwrap_or(0);
    for (byte, log) in body.iter_mut().zip(generator_logs(n.saturating_sub(1))) {
        *byte ^= scale(factor, log);
    }
}

/// Takes both masks off the start of a valid `body`, to fill `payload`.
pub fn open(body: &[u8], payload: &mut [u8]) {
    let factor = log(at(body, 0));
    let (mut logs, mut keys) =
        (generator_logs(body.len().saturating_sub(1)), keystream(body.len() as u32));
    logs.next();
    for (position, (byte, log)) in payload.iter_mut().zip(logs).enumerate() {
        *byte = at(body, position + 1) ^ exp(add_logs(factor, log)) ^ keys.next().unwrap_or(0);
    }
}
