//! Ctrl-C, SIGTERM and hang-ups. They end the program, but only after it has tidied up, and a live
//! command may ask to finish its work first.

mod handler;

use std::collections::BTreeMap;
use std::io;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use self::handler::Handlers;

/// How soon a signal takes effect. Nobody notices a twentieth of a second.
const TICK: Duration = Duration::from_millis(50);
/// `timeout` and some shells signal a process and then its group. That is one request.
const SAME_REQUEST: Duration = Duration::from_millis(200);
/// After so long, the user learns why a signal has not ended the program yet.
const NOTICEABLE: Duration = Duration::from_secs(2);
/// The longest that [`OnSignal::Die`] puts a signal off, since an output may be slow or stuck.
const LONGEST_DELAY: Duration = Duration::from_secs(10);

/// What becomes of the program after a signal that it has put off.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnSignal {
    /// It goes on to its exit status, since that is how live work is meant to end.
    Finish,
    /// It keeps what has come, and then dies of the signal.
    Die,
}

struct State {
    /// The commands that are running in this process, and the handlers that they share.
    commands: usize,
    handlers: Option<Handlers>,
    /// What to undo before dying, by the order of registration.
    cleanups: BTreeMap<u64, Box<dyn FnOnce() + Send>>,
    next_id: u64,
    /// One for each [`Deferral`] that exists.
    deferrals: Vec<OnSignal>,
    request: Option<Request>,
}

/// A first signal, which a [`Deferral`] has put off.
struct Request {
    since: Instant,
    /// The signals that count as this one.
    signals: u32,
    then: OnSignal,
}

static STATE: Mutex<State> = Mutex::new(State {
    commands: 0,
    handlers: None,
    cleanups: BTreeMap::new(),
    next_id: 0,
    deferrals: Vec::new(),
    request: None,
});

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl State {
    fn react(&mut self) {
        let signals = handler::count();
        match &mut self.request {
            None if signals == 0 => {}
            None if let Some(&then) = self.deferrals.last() => {
                self.request = Some(Request { since: Instant::now(), signals, then })
            }
            Some(Request { since, then: OnSignal::Die, .. }) if since.elapsed() > LONGEST_DELAY => {
                self.die()
            }
            Some(request) if request.signals == signals => {}
            Some(request) if request.since.elapsed() < SAME_REQUEST => request.signals = signals,
            _ => self.die(),
        }
    }

    fn die(&mut self) {
        std::mem::take(&mut self.cleanups).into_values().rev().for_each(|undo| undo());
        self.handlers = None;
        handler::raise_last();
    }
}

/// Acts on the signals that have come so far. True if one has been put off.
pub fn check() -> bool {
    let mut state = state();
    state.react();
    state.request.is_some()
}

/// Handles signals while a command runs, and leaves neither a handler nor a thread behind.
pub struct Listener(Option<(Sender<()>, JoinHandle<()>)>);

impl Listener {
    /// `on_delay` is called once if a signal is put off for long.
    pub fn start(on_delay: fn()) -> io::Result<Self> {
        let (stop, stopped) = mpsc::channel();
        let thread = thread::Builder::new().spawn(move || {
            let mut on_delay = Some(on_delay);
            while stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let is_late = |request: &Request| request.since.elapsed() > NOTICEABLE;
                if check() && state().request.as_ref().is_some_and(is_late) {
                    on_delay.take().inspect(|say| say());
                }
            }
        })?;
        let mut state = state();
        state.commands += 1;
        state.handlers.get_or_insert_with(Handlers::install);
        Ok(Self(Some((stop, thread))))
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            let _ = thread.join();
        }
        let mut state = state();
        state.commands -= 1;
        if state.commands == 0 {
            state.handlers = None;
            state.react();
            if state.request.take().is_some_and(|request| request.then == OnSignal::Die) {
                state.die();
            }
        }
    }
}

/// An action that runs when this value is dropped, or before a signal ends the program.
pub struct Cleanup(u64);

impl Cleanup {
    pub fn new(action: impl FnOnce() + Send + 'static) -> Self {
        let mut state = state();
        state.next_id += 1;
        let id = state.next_id;
        state.cleanups.insert(id, Box::new(action));
        Self(id)
    }

    pub fn cancel(self) {
        state().cleanups.remove(&self.0);
    }
}

impl Drop for Cleanup {
    fn drop(&mut self) {
        // The lock is held, so that a signal cannot end the program in mid-action.
        let mut state = state();
        if let Some(action) = state.cleanups.remove(&self.0) {
            action();
        }
    }
}

/// While this value exists, the first signal is put off until the command has ended. A second one
/// still ends the program at once.
pub struct Deferral(OnSignal);

impl Deferral {
    pub fn new(then: OnSignal) -> Self {
        state().deferrals.push(then);
        Self(then)
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        let mut state = state();
        state.react();
        if let Some(at) = state.deferrals.iter().position(|&then| then == self.0) {
            state.deferrals.remove(at);
        }
    }
}
