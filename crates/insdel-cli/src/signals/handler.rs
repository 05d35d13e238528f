//! The calls into the operating system. The crates that wrap them can neither tell that a signal is
//! ignored, nor take their handler away again.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::sync::atomic::{AtomicI32, AtomicU32, Ordering};

#[cfg(unix)]
const SIGNALS: [c_int; 3] = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP];
#[cfg(not(unix))]
const SIGNALS: [c_int; 2] = [libc::SIGINT, libc::SIGTERM];

static COUNT: AtomicU32 = AtomicU32::new(0);
static LAST: AtomicI32 = AtomicI32::new(0);

extern "C" fn note(signal: c_int) {
    LAST.store(signal, Ordering::SeqCst);
    COUNT.fetch_add(1, Ordering::SeqCst);
}

/// The signals since the handlers were installed.
pub fn count() -> u32 {
    COUNT.load(Ordering::SeqCst)
}

/// Sends the last signal again, which ends the program once the handlers are gone.
pub fn raise_last() {
    // SAFETY: `raise` takes any number.
    unsafe { libc::raise(LAST.load(Ordering::SeqCst)) };
}

/// Counts those signals that would end the program. One that the caller ignores, as under `nohup`,
/// or handles itself, stays as it is.
pub struct Handlers(());

impl Handlers {
    pub fn install() -> Self {
        COUNT.store(0, Ordering::SeqCst);
        SIGNALS.into_iter().for_each(|signal| exchange(signal, libc::SIG_DFL, ours()));
        Self(())
    }
}

impl Drop for Handlers {
    fn drop(&mut self) {
        SIGNALS.into_iter().for_each(|signal| exchange(signal, ours(), libc::SIG_DFL));
    }
}

fn ours() -> libc::sighandler_t {
    // A function may have several addresses, but a static has one value.
    static NOTE: extern "C" fn(c_int) = note;
    NOTE as libc::sighandler_t
}

/// Gives `signal` the handler `new` if it has `old`.
#[cfg(unix)]
fn exchange(signal: c_int, old: libc::sighandler_t, new: libc::sighandler_t) {
    // SAFETY: Zeros are a valid `sigaction`, and both pointers are valid or null. `new` is the
    // default or `note`, which only stores to atomics.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        if libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == old
        {
            (action.sa_sigaction, action.sa_flags) = (new, libc::SA_RESTART);
            libc::sigaction(signal, &action, std::ptr::null_mut());
        }
    }
}

#[cfg(not(unix))]
fn exchange(signal: c_int, old: libc::sighandler_t, new: libc::sighandler_t) {
    // SAFETY: `new` is the default or `note`, which only stores to atomics, and `found` is what the
    // process had.
    unsafe {
        let found = libc::signal(signal, new);
        if found != old {
            libc::signal(signal, found);
        }
    }
}
