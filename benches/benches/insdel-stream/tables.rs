//! The tables of whole commands, which several modules fill.

use benches::{Report, Table, duration, number};

use crate::par2::Par2;

/// The seconds of one run of a program.
#[derive(Clone, Copy)]
pub struct Timing {
    /// The median.
    pub wall: f64,
    /// The mean of user and system time, where the system tells it.
    pub cpu: Option<f64>,
}

impl Timing {
    /// The CPU time, or failing that the wall time.
    pub fn busy(self) -> f64 {
        self.cpu.unwrap_or(self.wall)
    }

    pub fn less(self, other: Self) -> Self {
        Self { wall: self.wall - other.wall, cpu: self.cpu.zip(other.cpu).map(|(a, b)| a - b) }
    }

    fn cells(self) -> [String; 2] {
        [self.cpu.map_or("-".into(), duration), duration(self.wall)]
    }

    fn text(self) -> String {
        let [cpu, wall] = self.cells();
        format!("{cpu} CPU, {wall} wall")
    }
}

pub struct Tables {
    compared: Table,
    alone: Table,
    large: Table,
    /// Sentences that follow the times.
    pub notes: Vec<String>,
}

impl Tables {
    pub fn new() -> Self {
        Self {
            compared: Table::new(["64 MiB", "CPU", "Wall", "par2 CPU", "par2 wall"]),
            alone: Table::new(["64 MiB, no peer", "CPU", "Wall"]),
            large: Table::new(["All cores", "Size", "Peak memory", "Growth"]),
            notes: Vec::new(),
        }
    }

    /// A command beside par2, here and at the top of the page.
    pub fn compare(&mut self, report: &mut Report, case: &str, ours: Timing, peer: Option<Timing>) {
        let theirs = peer.map_or(["-", "-"].map(String::from), Timing::cells);
        self.compared.row([case.into()].into_iter().chain(ours.cells()).chain(theirs));
        report.headline(
            case,
            "64 MiB",
            &ours.text(),
            peer.map(|it| format!("par2: {}", it.text())),
        );
    }

    /// A command whose peer has its times in an earlier row.
    pub fn compare_again(&mut self, case: &str, ours: Timing, earlier: &str) {
        let [cpu, wall] = ours.cells();
        self.compared.row([case, &cpu, &wall, &format!("as for {earlier}"), ""]);
    }

    /// A command that has no peer.
    pub fn command(&mut self, case: &str, ours: Timing) {
        self.alone.row([case.into()].into_iter().chain(ours.cells()));
    }

    /// `growth` is the time for each byte, over that at about a tenth of the size.
    pub fn large(&mut self, case: &str, size: &str, memory: &[f64], growth: f64) {
        let memory: Vec<_> = memory.iter().map(|it| format!("{} MB", number(it / 1e6))).collect();
        self.large.row([case, size, &memory.join(" + "), &number(growth)]);
    }

    pub fn publish(self, report: &mut Report, par2: Option<&Par2>) {
        let peer = match par2 {
            Some(par2) => format!(
                "The peer is {}, with `-t1 -T1`, less its time to start. It has `-r10` beside \
                 streams and `--edits`. Beside the default sidecar it has 2,000 blocks, and as \
                 many recovery blocks as fit the same size.",
                par2.version
            ),
            None => {
                "`par2` was not on the PATH; `pip install par2cmdline-turbo` provides it.".into()
            }
        };
        report.paragraph(format!(
            "The commands work on cached files, and `taskset`, where it exists, holds them to one \
             core. CPU is the mean of user and system time. Wall time includes the wait until the \
             output is on disk, which only `insdel` makes. {peer}"
        ));
        report.table(&self.compared);
        report.table(&self.alone);
        report.paragraph(format!(
            "{} Growth, below, is the time for each byte over that at a tenth of the size, by CPU \
             time at 4 GiB.",
            self.notes.join(" ")
        ));
        report.table(&self.large);
    }
}
