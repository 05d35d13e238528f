//! A decoder lives in a future, across its waits and across threads.

use std::future::poll_fn;
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::task::{Context, Poll, Waker};
use std::thread;

use stream_format::Options;
use stream_reader::{Decoder, Event, State};

use crate::support::*;

/// The data of each whole stream that comes through `packets`.
async fn follow(packets: Receiver<Vec<u8>>) -> Vec<Vec<u8>> {
    let (mut decoder, mut streams, mut data) = (Decoder::each_transmission(), vec![], vec![]);
    let mut next = Box::pin(poll_fn(move |_| match packets.try_recv() {
        Err(TryRecvError::Empty) => Poll::Pending,
        result => Poll::Ready(result.ok()),
    }));
    while decoder.state() != State::Finished {
        let events = match next.as_mut().await {
            Some(packet) => feed(&mut decoder, &packet),
            None => {
                decoder.end();
                events(&mut decoder)
            }
        };
        for event in events {
            match event {
                Event::Data(_, bytes) => data.extend(bytes),
                Event::Ended(Ok(_)) => streams.push(std::mem::take(&mut data)),
                _ => {}
            }
        }
    }
    streams
}

#[test]
fn a_future_that_moves_between_threads_follows_streams() {
    let (sent, streams): (Vec<_>, Vec<_>) =
        [9 << 20, 0, 5000].map(|len| stream_of(len, &Options::new())).into_iter().unzip();
    let (sender, packets) = channel();
    let mut future = Box::pin(follow(packets));
    let mut poll = || {
        let poll = || future.as_mut().poll(&mut Context::from_waker(Waker::noop()));
        thread::scope(|scope| scope.spawn(poll).join().unwrap())
    };
    for packet in streams.concat().chunks(100_000) {
        sender.send(packet[1..].to_vec()).unwrap();
        assert!(poll().is_pending());
    }
    drop(sender);
    assert!(poll() == Poll::Ready(sent));
}
