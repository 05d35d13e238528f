//! Stored codewords must stay readable, so no digest here may ever change. Each crate's own tests
//! spell out short codewords; these cover the specs, their defaults, and working lengths.

use codes_catalog::{AnyCode, Code, Entry, entries};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

const DIGESTS: &[(&str, u64)] = &[
    ("vt:n=64", 0x6421c65caeccc2a6),
    ("vt:m=1000,a=77", 0x23e931d5f18e09ae),
    ("vt-edit:n=64", 0xf7356c91835db882),
    ("vt-edit:m=1000,a=1500", 0x94bf763d89c72500),
    ("vt-tenengolts:n=64", 0xe76ce2b16dd95e9a),
    ("vt-tenengolts:m=1000,a=5", 0x236b69cb6d5d22df),
    ("vt-qary:q=4,n=150", 0xa48d82553efaa4ed),
    ("vt-qary:q=256,m=240,a=9", 0x1cf97745288bf7c1),
    ("vt-qary:q=3,n=1000", 0x29cd0d24d981a177),
    ("vt-qary-edit:q=4,n=150", 0x856a872de7ae80cc),
    ("vt-qary-edit:q=256,m=1000", 0xa27657d616273fc6),
    ("vt-dcfree:n=100", 0x3080f82e430cbb5b),
    ("vt-dcfree:n=256", 0xba36f5235ab8ab1e),
    ("vt-dcfree:n=258", 0x792452e022c4f6c1),
    ("vt-dk:n=100,d=1", 0xc72c1e3acc1f24f0),
    ("vt-dk:n=257,d=2", 0x25cac1a8628bb877),
    ("rll:m=64", 0x40ef4b9268cda270),
    ("rll:m=1000", 0x98cb2ecb5516e04b),
    ("lpa:m=1000,p=4", 0x01481df7e7770eaa),
    ("lpa:m=1000,p=4,window=12", 0x3d9b99b6146928f5),
    ("lpa:m=1000,p=4,window=9", 0x6a36aeddc4efbf57),
    ("lpa:m=200,p=3,q=4", 0x7292b5ecb6b388b4),
    ("burst:n=1024,b=8", 0xd316d3c1e817e4bd),
    ("burst:m=100,b=3", 0x91a4b3fa7db63657),
    ("burst-cheng:n=1024,b=8", 0x57c4944555dcee58),
    ("burst-cheng:m=100,b=3", 0x9e905c783291d308),
    ("burst-upto:n=100,b=2", 0xcddb76d4a3736cab),
    ("burst-upto:n=1024,b=4", 0xd22c5e61304e11eb),
    ("burst-upto:m=2000,b=16", 0x438e4d8943c546d8),
    ("burst-window:n=100,b=2", 0xcddb76d4a3736cab),
    ("burst-window:m=200,b=3", 0x2f068433b88b041a),
    ("burst-window:n=1024,b=4", 0xc827368f4fd3a447),
    ("burst-21:n=64", 0xe76ce2b16dd95e9a),
    ("burst-21:m=1000", 0x7a841ad85cbc0c9e),
    ("kdel:m=200,k=1", 0xa48f21c44f135706),
    ("kdel:m=64,k=2", 0x216246d5b96b5857),
    ("kdel:m=32,k=3", 0xf7f65036342b9f71),
    ("kdel:m=8,k=4", 0xbe74ffae3f1a50ef),
    ("kdel-sima-bruck:m=200,k=1", 0x2e08cd31c1202eda),
    ("kdel-sima-bruck:m=64,k=2", 0xd350fe7e82b656ed),
    ("kdel-sima-bruck:m=8,k=3", 0x25f6d55faec6f98f),
    ("perm:n=64", 0xa05760cf625d4c4e),
    ("perm:n=1000,t=7", 0xfb36e1f8fc840289),
    ("rs-insdel:n=255,p=256", 0xed7834cab62b8e6f),
    ("rs-insdel:n=7,p=7", 0xc69634739aab553c),
    ("rs-insdel:n=100,p=2097143", 0xd57beb2311d1864b),
];

/// All zeros, all of the top symbol, period three, and three messages with no pattern.
fn messages(code: &AnyCode) -> impl Iterator<Item = Vec<u64>> {
    let (len, q) = (code.message_len() as u64, code.message_alphabet());
    (0..6).map(move |kind: u64| {
        let symbol = |at: u64| match kind {
            0 => 0,
            1 => q - 1,
            2 => u64::from(at.is_multiple_of(3)),
            _ => xxh3_64(&(kind << 32 | at).to_le_bytes()) % q,
        };
        (0..len).map(symbol).collect()
    })
}

fn digest(spec: &str) -> u64 {
    let code: AnyCode = spec.parse().expect(spec);
    let mut hash = Xxh3::new();
    for message in messages(&code) {
        let word = code.encode(&message).expect(spec);
        assert_eq!(code.decode(&word).expect(spec).0, message, "{spec}");
        message.iter().chain(&word).for_each(|symbol| hash.update(&symbol.to_le_bytes()));
    }
    hash.digest()
}

#[test]
fn codewords_are_as_released() {
    let changed: Vec<_> = DIGESTS
        .iter()
        .map(|&(spec, pinned)| (spec, pinned, digest(spec)))
        .filter(|(_, pinned, found)| pinned != found)
        .map(|(spec, _, found)| format!("{spec} now gives {found:#018x}"))
        .collect();
    assert!(changed.is_empty(), "{}", changed.join("\n"));
}

#[test]
fn every_entry_is_pinned() {
    for entry in entries() {
        let pins = |(spec, _): &(&str, u64)| Entry::for_spec(spec).unwrap().name() == entry.name();
        assert!(DIGESTS.iter().any(pins), "{} has no known answer", entry.name());
    }
}
