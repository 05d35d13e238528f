//! A design as a `Code`.

use codes_channel::{Conformance, Rng, all_words};
use error_graph::*;

use crate::oracle::{random_code, refusal};

#[test]
fn codes_accept_their_codewords_and_nothing_else() {
    let mut rng = Rng::new(1);
    for (n, m, q) in [(2, 1, 2), (5, 3, 4), (4, 1, 3), (2, 1, 256), (9, 6, 2)] {
        let code = random_code(n, m, q, &mut rng);
        Conformance::new().check(&code, all_words::<[u8]>(m, q)).assert_passed();
        let encoded = all_words::<[u8]>(m, q).map(|message| code.encode(&message).unwrap());
        assert!(encoded.eq(code.codewords()));
        assert_eq!(CheckCode::from_codewords(n, m, q, code.codewords()), Ok(code.clone()));
    }
}

#[test]
fn a_check_fills_its_cells_from_the_highest_digit() {
    let code = CheckCode::from_checks(3, 1, 3, &[0, 5, 7]).unwrap();
    assert_eq!(code.encode(&[1]), Ok(vec![1, 1, 2]));
    assert!(refusal(code.decode(&[1, 2, 1])).contains("is 7, not 5"));
}

#[test]
fn checks_on_top_of_an_outer_code_chain_to_it() {
    // Three more bits make a parity code the simplex code, which detects three flips.
    let parity = CheckCode::new(4, 3, 2, |data| data.iter().sum::<u8>() as u32 % 2).unwrap();
    let graph = ErrorGraph::bit_flips(7, 3).unwrap();
    let designer = Designer::new(&graph, 4).unwrap();
    assert!(designer.design(Method::Best).unwrap().evaluation.undetected_edges > 0);
    let design = designer.with_outer_code(&parity).unwrap().design(Method::Exact).unwrap();
    assert_eq!((design.evaluation.undetected_edges, design.code.checks().count()), (0, 8));
    assert!(refusal(design.code.encode(&[1, 0, 0, 0])).contains("outer code"));
    let chain = Chain::new(parity, design.code).unwrap();
    Conformance::new().check(&chain, all_words::<[u8]>(3, 2)).assert_passed();
}

#[test]
fn bad_tables_are_named() {
    assert!(refusal(CheckCode::from_checks(2, 1, 2, &[0])).starts_with("checks = 1"));
    assert!(refusal(CheckCode::new(2, 1, 2, |_| u32::MAX)).contains("for the data [0]"));
    assert!(refusal(CheckCode::new(usize::MAX, 1, 2, |_| 0)).contains("the most is 22"));
    assert!(refusal(CheckCode::from_codewords(2, 1, 2, [[0, 0], [0, 1]])).contains("same data"));
    let code = CheckCode::new(2, 1, 3, |_| 0).unwrap();
    assert!(refusal(ErrorGraph::flash_retention(2).unwrap().evaluate(&code)).contains("4 levels"));
}
