//! The check and the search against lists of all windows.

use codes_textbook::observer::assert_cancels;
use racetrack_sim::progress::Progress;
use racetrack_sim::{Delimiter, DelimiterModel, Error};

use crate::assert_refused;

#[derive(Clone, Copy, Debug)]
struct Model {
    shifts: isize,
    flips: usize,
    together: bool,
}

impl Model {
    fn all() -> impl Iterator<Item = Self> {
        let flips = [(0, false), (1, false), (1, true), (2, false)];
        (0..=2)
            .flat_map(move |shifts| flips.map(|(flips, together)| Self { shifts, flips, together }))
    }

    fn ours(self) -> DelimiterModel {
        let new = match self.together {
            true => DelimiterModel::shifts_and_flips,
            false => DelimiterModel::shifts_or_flips,
        };
        new(self.shifts as usize, self.flips).unwrap()
    }

    fn explains(self, delimiter: Delimiter, shift: isize, window: u32) -> bool {
        let len = delimiter.bit_len() as isize;
        let differs = |&i: &isize| window >> i & 1 != delimiter.bits() >> (i + shift) & 1;
        let wrong = (0..len).filter(|i| (0..len).contains(&(i + shift))).filter(differs).count();
        wrong <= if shift == 0 || self.together { self.flips } else { 0 }
    }

    /// The windows of a delimiter of up to 7 bits, unless one has two explanations.
    fn windows(self, delimiter: Delimiter) -> Option<u128> {
        (0..1 << delimiter.bit_len()).try_fold(0, |set, window| {
            let shifts = -self.shifts..=self.shifts;
            let count = shifts.filter(|&shift| self.explains(delimiter, shift, window)).count();
            (count < 2).then_some(set | (count as u128) << window)
        })
    }
}

fn all_delimiters(len: usize) -> Vec<Delimiter> {
    (0..1 << len).map(|bits| format!("{bits:0len$b}").parse().unwrap()).collect()
}

fn can_pack(sets: &[u128], used: u128, count: usize) -> bool {
    let fits =
        |i: usize| sets[i] & used == 0 && can_pack(&sets[i + 1..], used | sets[i], count - 1);
    count == 0 || (0..sets.len()).any(fits)
}

#[test]
fn every_short_pair_is_judged_as_by_its_windows() {
    for (model, len) in Model::all().flat_map(|model| [1, 3, 5, 7].map(|len| (model, len))) {
        let all = all_delimiters(len);
        let windows: Vec<_> = all.iter().map(|&delimiter| model.windows(delimiter)).collect();
        for (a, b) in (0..all.len()).flat_map(|a| (0..=a).map(move |b| (a, b))) {
            let clash = model.ours().find_clash(&[all[a], all[b]]).unwrap();
            let valid = windows[a].zip(windows[b]).is_some_and(|(a, b)| a & b == 0);
            assert_eq!(clash.is_none(), valid, "{model:?} {} {}", all[a], all[b]);
            for (clash, side) in clash.iter().flat_map(|clash| [(clash, 0), (clash, 1)]) {
                let (delimiter, shift) = (clash.delimiters()[side], clash.shifts()[side]);
                assert!(model.explains(delimiter, shift, clash.window().bits()), "{clash}");
            }
        }
    }
}

#[test]
fn the_search_finds_what_brute_force_finds() {
    for (model, count) in Model::all().flat_map(|model| (1..=5).map(move |count| (model, count))) {
        let set = model.ours().shortest(count).unwrap();
        assert_eq!(set.delimiters().len(), count);
        assert_eq!(model.ours().find_clash(set.delimiters()), Ok(None));
        let shortest = (1..=7).find(|&len| {
            let sets: Vec<_> =
                all_delimiters(len).iter().filter_map(|&d| model.windows(d)).collect();
            can_pack(&sets, 0, count)
        });
        assert_eq!(shortest.unwrap_or(8), set.bit_len().min(8), "{model:?} {count}");
        assert_eq!(set.lower_bound(), set.bit_len());
    }
}

#[test]
fn without_shifts_a_set_is_an_error_correcting_code() {
    // The Hamming code has 16 words of 7 bits, and the best code of 8 bits has 20.
    let model = DelimiterModel::shifts_or_flips(0, 1).unwrap();
    assert_eq!(model.shortest(16).unwrap().bit_len(), 7);
    let set = model.shortest(21).unwrap();
    assert_eq!(set.bit_len(), 9);
    assert!(set.lower_bound() >= 8);
}

#[test]
fn bad_arguments_are_refused() {
    for text in ["", "012", "+1", "1 0", &"0".repeat(33)] {
        assert_refused(text.parse::<Delimiter>(), "zeros and ones");
    }
    let longest = "01".repeat(16);
    assert_eq!(longest.parse::<Delimiter>().unwrap().to_string(), longest);
    assert_refused(DelimiterModel::shifts_or_flips(usize::MAX, 0), "the most is 8");
    assert_refused(DelimiterModel::shifts_and_flips(1, usize::MAX), "the most is 4");
    let model = DelimiterModel::shifts_and_flips(8, 4).unwrap();
    assert!(model.find_clash(&[longest.parse().unwrap()]).unwrap().is_some());
    assert_refused(model.shortest(0), "the least is 1");
    assert_refused(model.shortest(usize::MAX), "the most is 256");
    assert_refused(model.shortest(256), "no set of up to 24 bits");
    assert_refused(model.find_clash(&[]), "the least is 1");
    assert_refused(
        model.find_clash(&["01".parse().unwrap(), "011".parse().unwrap()]),
        "one length",
    );
}

#[test]
fn a_search_can_be_cancelled() {
    let model = Model { shifts: 2, flips: 1, together: false }.ours();
    assert_cancels(|observer| {
        let set = model.shortest_with_progress(2, Progress::new(observer));
        matches!(set, Err(Error::Cancelled(_)))
    });
}
