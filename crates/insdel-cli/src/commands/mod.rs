//! The commands, a module each.

mod codebook;
mod codes;
mod completions;
mod damage;
mod decode;
mod delimiters;
mod demo;
mod design;
mod dna;
mod encode;
mod enumerate;
mod info;
mod man;
mod measure;
mod pack;
mod protect;
mod racetrack;
mod recover;
mod repair;
mod simulate;
mod sketch;
mod unpack;
mod verify;

use crate::outcome::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Demo(demo::Args),
    Protect(protect::Args),
    Recover(recover::Args),
    Sketch(sketch::Args),
    Verify(verify::Args),
    Repair(repair::Args),
    Measure(measure::Args),
    Damage(damage::Args),
    Pack(pack::Args),
    Unpack(unpack::Args),
    Dna(dna::Args),
    Codebook(codebook::Args),
    Codes(codes::Args),
    Info(info::Args),
    Encode(encode::Args),
    Decode(decode::Args),
    Simulate(simulate::Args),
    Enumerate(enumerate::Args),
    Delimiters(delimiters::Args),
    Racetrack(racetrack::Args),
    Design(design::Args),
    Completions(completions::Args),
    Man(man::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Outcome> {
        match self {
            Self::Demo(args) => demo::run(args),
            Self::Protect(args) => protect::run(args),
            Self::Recover(args) => recover::run(args),
            Self::Sketch(args) => sketch::run(args),
            Self::Verify(args) => verify::run(args),
            Self::Repair(args) => repair::run(args),
            Self::Measure(args) => measure::run(args),
            Self::Damage(args) => damage::run(args),
            Self::Dna(args) => dna::run(args),
            Self::Pack(args) => pack::run(args),
            Self::Unpack(args) => unpack::run(args),
            Self::Codebook(args) => codebook::run(args),
            Self::Codes(args) => codes::run(args),
            Self::Info(args) => info::run(args),
            Self::Encode(args) => encode::run(args),
            Self::Decode(args) => decode::run(args),
            Self::Simulate(args) => simulate::run(args),
            Self::Enumerate(args) => enumerate::run(args),
            Self::Delimiters(args) => delimiters::run(args),
            Self::Racetrack(args) => racetrack::run(args),
            Self::Design(args) => design::run(args),
            Self::Completions(args) => completions::run(args),
            Self::Man(args) => man::run(args),
        }
    }
}
