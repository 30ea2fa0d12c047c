use std::io::{self, ErrorKind};
use std::thread;

use kindling_kernel::relay::Server;
use rayon::prelude::*;

#[test]
fn jobs_run_on_the_pool_and_their_calls_on_the_home_thread() {
    let home = thread::current().id();
    let server = Server::default();
    let relay = server.relay();
    let threads: Vec<_> = server.run(move || {
        let here = || thread::current().id();
        let both = |_| (here(), relay.call(|| Ok(here())).unwrap());
        (0..100).into_par_iter().map(both).collect()
    });
    assert_eq!(threads.len(), 100);
    for (job, call) in threads {
        assert_ne!(job, home);
        assert_eq!(call, home);
    }
}

#[test]
fn a_call_fills_the_callers_buffer() {
    let server = Server::default();
    let relay = server.relay();
    let filled = server.run(move || {
        let mut buffer = [0; 4];
        let read = || io::Read::read(&mut &b"ash"[..], &mut buffer);
        (relay.call(read).unwrap(), buffer)
    });
    assert_eq!(filled, (3, *b"ash\0"));
}

#[test]
fn the_home_thread_calls_itself_directly() {
    assert_eq!(Server::default().relay().call(|| Ok(7)).unwrap(), 7);
}

#[test]
fn a_call_fails_once_the_server_is_gone() {
    let relay = Server::default().relay();
    let result = thread::spawn(move || relay.call(|| Ok(()))).join().unwrap();
    assert_eq!(result.unwrap_err().kind(), ErrorKind::Other);
}
