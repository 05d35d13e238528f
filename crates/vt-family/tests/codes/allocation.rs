//! The `_into` calls allocate nothing, whether they succeed or refuse.

#![allow(unsafe_code, reason = "a global allocator is an unsafe trait")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use codes_channel::{Edit, Rng, apply};
use vt_family::*;

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call goes unchanged to the system allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller keeps the contract of `alloc`.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract of `dealloc`.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocates_nothing<C: Code>(code: C) {
    let start = ALLOCATIONS.get();
    let mut message = Rng::new(1).word::<C::Message>(code.message_len(), code.message_alphabet());
    let mut word = code.encode(&message).unwrap();
    let flip = Edit::Substitute(9, word.symbol(9) ^ 1);
    let patterns: [&[Edit]; 5] = [
        &[],
        &[Edit::Delete(9)],
        &[Edit::Insert(9, 1)],
        &[flip],
        &[Edit::Delete(1), Edit::Delete(9)],
    ];
    let received = patterns.map(|pattern| apply(&*word, pattern));
    let before = ALLOCATIONS.get();
    assert!(before > start, "the counter does not count");
    code.encode_into(&message, &mut word).unwrap();
    let decoded =
        received.iter().filter(|word| code.decode_into(word, &mut message).is_ok()).count();
    assert_eq!(ALLOCATIONS.get(), before);
    assert!(matches!(decoded, 3 | 4));
}

#[test]
fn into_calls_do_not_allocate() {
    for n in [20, 64, 5000] {
        allocates_nothing(Vt::new(n).unwrap());
        allocates_nothing(VtEdit::new(n).unwrap());
        allocates_nothing(VtTenengolts::new(n).unwrap());
        allocates_nothing(VtQary::new(n, 256).unwrap());
        allocates_nothing(VtQaryEdit::new(n, 4).unwrap());
    }
}
