//! Choosing the balancing bits that make up a deficit in the moment.

use alloc::{vec, vec::Vec};

use codes_core::{Error, ParameterError, check};

use crate::locate::difference;

/// One choice of the encoder: a bit that it may set, perhaps in exchange for another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Switch {
    /// What turning it on adds to the moment.
    pub(crate) weight: u64,
    /// The position that is 1 when it is on.
    pub(crate) on: usize,
    /// The position that is 1 when it is off.
    pub(crate) off: Option<usize>,
}

/// Switches that can add every residue to the moment. Bit i of a setting is switch i.
#[derive(Clone, Debug)]
pub(crate) struct Balancer {
    /// Heaviest first.
    switches: Vec<Switch>,
    modulus: u64,
    /// For each residue, how many of the switches it takes to reach. Empty if greedy choice works.
    needed: Vec<u8>,
}

impl Balancer {
    pub(crate) const MAX_SWITCHES: usize = 64;
    /// The table takes a byte for each residue.
    pub(crate) const MAX_TABLE: u64 = 1 << 22;

    pub(crate) fn new(mut switches: Vec<Switch>, modulus: u64) -> Result<Self, Error> {
        check::size("positions", switches.len(), 1..=Self::MAX_SWITCHES)?;
        switches.sort_by_key(|switch| core::cmp::Reverse(switch.weight));
        // Greedy choice works if no weight skips a sum of the lighter ones.
        let mut weights = switches.iter().rev().map(|switch| switch.weight);
        let reach = weights.try_fold(0, |sum, weight| (weight <= sum + 1).then_some(sum + weight));
        let needed = match reach {
            Some(reach) if reach + 1 >= modulus => Vec::new(),
            Some(reach) => return Err(unreachable_residue(switches.len(), reach + 1, modulus)),
            None => Self::tabulate(&switches, modulus)?,
        };
        Ok(Self { switches, modulus, needed })
    }

    fn tabulate(switches: &[Switch], modulus: u64) -> Result<Vec<u8>, Error> {
        check::range("modulus", modulus, 1..=Self::MAX_TABLE)
            .map_err(|error| error.given("positions whose weights leave gaps"))?;
        let mut needed = vec![u8::MAX; modulus as usize];
        needed[0] = 0;
        for (before, switch) in (0..).zip(switches) {
            let sources =
                (0..modulus as usize).cycle().skip(difference(0, switch.weight, modulus) as usize);
            for (residue, source) in (0..modulus as usize).zip(sources) {
                if needed[residue] == u8::MAX && needed[source] <= before {
                    needed[residue] = before + 1;
                }
            }
        }
        match needed.iter().position(|&count| count == u8::MAX) {
            Some(missed) => Err(unreachable_residue(switches.len(), missed as u64, modulus)),
            None => Ok(needed),
        }
    }

    /// Switches for a plain moment over `len` positions of which position 0 weighs `first`: the
    /// powers of two, then the last free positions until they reach the modulus.
    pub(crate) fn standard(len: usize, first: u64, modulus: u64) -> Result<Vec<Switch>, Error> {
        let heaviest = len as u64 - 1 + first;
        let powers = (0..=heaviest.ilog2()).map(|exponent| 1 << exponent);
        let others = (1..=heaviest).rev().filter(|weight| !weight.is_power_of_two());
        // At least one position stays free for the message.
        let room = (heaviest as usize - 1).min(Self::MAX_SWITCHES);
        let (mut switches, mut reach) = (Vec::new(), 0);
        for weight in powers.chain(others).take(room) {
            if reach + 1 < modulus {
                switches.push(Switch { weight, on: (weight - first) as usize, off: None });
                reach += weight;
            }
        }
        check::range("modulus", modulus, 1..=reach + 1)
            .map_err(|error| error.given(format_args!("n = {len}")))?;
        Ok(switches)
    }

    #[inline(always)]
    pub(crate) fn switches(&self) -> &[Switch] {
        &self.switches
    }

    /// The setting that adds `deficit`, which is below the modulus.
    #[inline(always)]
    pub(crate) fn setting(&self, mut deficit: u64) -> u64 {
        let mut setting = 0;
        if self.needed.is_empty() {
            for (index, switch) in self.switches.iter().enumerate() {
                let on = deficit >= switch.weight;
                deficit -= core::hint::select_unpredictable(on, switch.weight, 0);
                setting |= u64::from(on) << index;
            }
        }
        while deficit != 0 {
            let index = usize::from(self.needed[deficit as usize] - 1);
            deficit = difference(deficit, self.switches[index].weight, self.modulus);
            setting |= 1 << index;
        }
        setting
    }

    /// Whether the encoder ever chooses the balancing bits that `bit` reads.
    #[inline(always)]
    pub(crate) fn accepts(&self, bit: impl Fn(usize) -> bool) -> bool {
        let (mut setting, mut added) = (0, 0);
        for (index, switch) in self.switches.iter().enumerate() {
            let on = bit(switch.on);
            if switch.off.is_some_and(|off| bit(off) == on) {
                return false;
            }
            setting |= u64::from(on) << index;
            added += u64::from(on) * switch.weight;
        }
        self.setting(added % self.modulus) == setting
    }
}

fn unreachable_residue(count: usize, residue: u64, modulus: u64) -> Error {
    let rule =
        format_args!("no choice of these bits adds {residue} to the moment modulo {modulus}");
    ParameterError::invalid("positions", format_args!("a set of {count}"), rule).into()
}
