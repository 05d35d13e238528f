//! A row for every entry of the catalog that no other benchmark times.

use std::time::Instant;

use anyhow::Result;
use benches::{Cases, Report, Table, duration};
use codes_catalog::checks::Damage;
use codes_catalog::likely::{LikelyCode, Read};
use codes_catalog::{AnyCode, Code, Entry, Symbols, Visitor, entries};
use codes_channel::{Channel, Rng, apply, random_pattern, with_random_edits};

/// Their times vary with the message or the channel, so their crates' benchmarks take the means.
const TIMED_ELSEWHERE: [&str; 5] = ["burst-run", "burst-any", "kdel", "tree", "marker"];

/// Times the encoder, and the decoder on random errors within the guarantee.
struct Timer<'a> {
    report: &'a Report,
    entry: &'a Entry,
}

impl Visitor for Timer<'_> {
    type Output = Result<[f64; 2]>;

    fn visit<M: Symbols + ?Sized, W: Symbols + ?Sized>(
        self,
        code: &dyn Code<Message = M, Word = W>,
    ) -> Self::Output {
        // About 20 ms of words, so that encoders that search do not hold up the run.
        let start = Instant::now();
        Cases::random(code, 1)?;
        let count = ((0.02 / start.elapsed().as_secs_f64()) as usize).clamp(2, 256);
        let (model, alphabet) = (code.corrects(), code.codeword_alphabet());
        let cases = Cases::random(code, count)?.damaged(count, |word, rng| {
            apply(word, &random_pattern(&model, word, alphabet, rng))
        })?;
        cases.time(self.report, self.entry.name())
    }

    fn visit_likely<M: Symbols + ?Sized, W: Symbols + ?Sized>(
        self,
        code: &dyn LikelyCode<Message = M, Word = W>,
    ) -> Self::Output {
        let (Self { report, entry }, mut rng) = (self, Rng::new(2));
        let (cases, alphabet) = (
            Cases::random(code as &dyn Code<Message = M, Word = W>, 256)?,
            code.codeword_alphabet(),
        );
        let mut damage = |word: &W| match entry.checks().chances[0].damage {
            Damage::Rates([delete, insert, flip]) => Channel::new(delete, insert, flip)
                .map(|it| it.link(rng.next_u64()).transmit(word, alphabet)),
            Damage::Edits(count) => Ok(with_random_edits(word, count, alphabet, &mut rng)),
        };
        let received =
            cases.words.iter().map(|word| damage(word)).collect::<Result<Vec<_>, _>>()?;
        let decode = report.time_each(entry.name(), &received, |word| {
            code.decode_reads(&[Read::new(&**word)], None).is_ok()
        })?;
        Ok([cases.time_encode(report, entry.name())?, decode])
    }
}

fn main() -> Result<()> {
    let mut report = Report::new("codes-catalog");
    let mut table = Table::new(["Example spec", "Encode", "Decode"]);
    for entry in entries() {
        if TIMED_ELSEWHERE.contains(&entry.name()) {
            continue;
        }
        let code: AnyCode = entry.example().parse()?;
        let [encode, decode] = code.visit(Timer { report: &report, entry })?;
        table.row([format!("`{}`", entry.example()), duration(encode), duration(decode)]);
    }
    report.paragraph(format!(
        "Each code is built from its spec and called as a trait object, on one word. A word to \
         decode has a random error of those that the code corrects, or for a likely code the first \
         damage that `verify` checks. Later sections have {}.",
        TIMED_ELSEWHERE.map(|name| format!("`{name}`")).join(", ")
    ));
    report.table(&table);
    report.finish()
}
