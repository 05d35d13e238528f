//! Words that people type.

use crate::program::insdel;

const SERIAL: &str = "typed:q=10,m=12,k=2";
const KEY: &str = "typed:q=32,m=26,k=2 --alphabet 0123456789ABCDEFGHJKMNPQRSTVWXYZ";
const MESSAGE: &str = "10A01B10C01D10E01F10G01H1Z\n";

fn key() -> String {
    insdel(&format!("encode {KEY}"), MESSAGE).text().into()
}

#[test]
fn only_a_sign_and_a_space_start_a_comment_and_nothing_is_a_header() {
    for start in ["##", "#0", ";;", ">0", "@0", "+0", "=0", "2#"] {
        let text = format!("# serials\n#\n{start}260000471127608426924 # first\n");
        assert_eq!(insdel(&format!("decode {SERIAL}"), text).text(), "202600004711\n", "{start}");
    }
    for start in [">", "@", ";", "#"] {
        let keys = format!("{start}{}{}", &key()[1..], key());
        assert_eq!(insdel(&format!("decode {KEY}"), keys).text(), MESSAGE.repeat(2), "{start}");
        insdel(&format!("encode {KEY}"), format!("{start}{MESSAGE}")).assert_fails(2, "no symbol");
    }
}

#[test]
fn look_alike_letters_cost_nothing_where_they_are_no_symbols() {
    for (zero, one) in [("O", "l"), ("o", "I"), ("O", "i"), ("o", "L")] {
        let typed = key().replace('0', zero).replace('1', one);
        assert_eq!(insdel(&format!("decode {KEY}"), &typed).text(), MESSAGE);
    }
    // A message would not come back as it was given.
    insdel(&format!("encode {KEY}"), MESSAGE.replace('0', "O")).assert_fails(2, "no symbol");

    let label = "typed:q=36,m=8,k=1 --alphabet 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    let word = insdel(&format!("encode {label}"), "OIL0oil1");
    assert_eq!(insdel(&format!("decode {label}"), word.text().to_lowercase()).text(), "OIL0OIL1\n");
}

#[test]
fn a_question_mark_is_a_known_gap() {
    let key = key();
    for typed in [format!("???{}", &key[3..]), format!("{}??{}", &key[1..9], &key[11..])] {
        assert_eq!(insdel(&format!("decode {KEY}"), typed).text(), MESSAGE);
    }
    insdel(&format!("decode {KEY}"), format!("?????{}", &key[5..])).assert_fails(1, "more gaps");

    let word =
        insdel("encode typed:q=32,m=3,k=2", "31 0 17").text().replacen("31 0 17", "? ? ?", 1);
    assert_eq!(insdel("decode typed:q=32,m=3,k=2", word).text(), "31 0 17\n");
}
