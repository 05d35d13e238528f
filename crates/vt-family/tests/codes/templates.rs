use codes_channel::{Conformance, all_words};
use vt_family::*;

use crate::extend_hamming::Hamming;

fn accepted(code: &Template) -> Vec<BitVec> {
    all_words::<BitSlice>(code.message_len(), 2)
        .filter(|message| code.encode(message).is_ok())
        .collect()
}

#[test]
fn constrained_templates_conform_at_their_largest_modulus() {
    for n in [12, 14, 18, 20] {
        let modulus = (n as u64).next_power_of_two();
        for code in
            [Template::dc_free(n), Template::d_constrained(n, 1), Template::d_constrained(n, 2)]
        {
            let code =
                code.unwrap().with_modulus(modulus).unwrap().with_residue(modulus - 1).unwrap();
            Conformance::new().check(&code, accepted(&code)).assert_passed();
            assert!(code.with_modulus(modulus + 1).is_err());
        }
    }
}

#[test]
fn a_broken_constraint_is_refused_with_its_position() {
    let position = |code: Result<Template, Error>, message: &str| match code
        .unwrap()
        .encode(&parse_bits(message).unwrap())
    {
        Err(Error::Message(MessageError::Constraint { position, .. })) => position,
        other => panic!("{other:?}"),
    };
    assert_eq!(position(Template::dc_free(20), "1101101100"), 7);
    assert_eq!(position(Template::dc_free(20), "0000000011"), 5);
    assert_eq!(position(Template::d_constrained(20, 1), "10100110"), 6);
    assert_eq!(position(Template::d_constrained(20, 2), "01010"), 3);
    let across_words = format!("{}101{}", "0".repeat(62), "0".repeat(10));
    assert_eq!(position(Template::d_constrained(100, 2), &across_words), 64);
}

#[test]
fn an_extended_hamming_code_repairs_a_flip_or_an_indel() {
    let templates: [Template; 2] =
        [Vt::for_message_len(7).unwrap().into(), VtEdit::for_message_len(7).unwrap().into()];
    for template in templates {
        let code = Extended::new(Hamming, template).unwrap();
        assert_eq!(code.corrects().to_string(), "one insertion or deletion, or one substitution");
        Conformance::new().check(&code, all_words::<BitSlice>(4, 2)).assert_passed();
    }
    assert!(Extended::new(Hamming, Vt::new(12).unwrap()).is_err());
}

#[test]
fn a_template_keeps_its_own_power_around_a_weaker_code() {
    let code =
        Extended::new(Vt::new(7).unwrap(), VtTenengolts::for_message_len(7).unwrap()).unwrap();
    Conformance::new().check(&code, all_words::<BitSlice>(4, 2)).assert_passed();
}
