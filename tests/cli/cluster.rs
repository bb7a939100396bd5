//! One search shared by real processes on loopback.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::atomic::{AtomicU16, Ordering};
use std::time::Duration;

use crate::harness::{Folder, Output};
use crate::process::{Process, answer, await_file, eval, ring};

/// Writes `hosts`, with free ports from below the range that the system gives to outgoing
/// connections.
fn hosts(folder: &Folder, processes: usize) -> Vec<String> {
    static TAKEN: AtomicU16 = AtomicU16::new(0);

    let first_port = 20_000 + (std::process::id() % 20) as u16 * 500;
    let next_address = || {
        let port = first_port + TAKEN.fetch_add(1, Ordering::Relaxed);
        format!("127.0.0.1:{port}")
    };
    let addresses: Vec<String> = std::iter::repeat_with(next_address)
        .filter(|address| TcpListener::bind(address).is_ok())
        .take(processes)
        .collect();

    let text = format!("# For one test\r\n{}\r\n", addresses.join("\r\n"));
    std::fs::write(folder.path().join("hosts"), text).unwrap();
    addresses
}

/// Starts the process with this number in `hosts`.
fn member(folder: &Folder, process: usize, args: &str) -> Process {
    let workers = 1 + process % 2;
    Process::eval(folder, &format!("{args} --hosts hosts --process {process} --workers {workers}"))
}

/// Starts a whole cluster.
fn start(folder: &Folder, processes: usize, args: &str) -> Vec<Process> {
    hosts(folder, processes);
    (0..processes).map(|process| member(folder, process, args)).collect()
}

/// The first process's output, once all have ended alike.
fn together(folder: &Folder, processes: usize, args: &str) -> Output {
    let mut outputs: Vec<Output> =
        start(folder, processes, args).into_iter().map(Process::wait).collect();

    let ending = |output: &Output| (output.code, output.json()["result"].take());
    let first = &outputs[0];
    for other in &outputs {
        assert_eq!(ending(other), ending(first), "{args}\n{}\n{}", other.text(), first.text());
    }
    outputs.swap_remove(0)
}

#[test]
#[cfg(unix)]
fn processes_that_read_different_inputs_give_no_verdict() {
    let folder = crate::resumed::reader();
    hosts(&folder, 2);
    let start = |process: usize| {
        let args = format!("Reader --inv Named --hosts hosts --process {process}");
        Process::eval_after(&format!("export SKIPPED=5{process}"), &folder, &args)
    };

    let [first, _] = [start(0), start(1)].map(Process::wait);
    first.assert_json_error(153, "the environment variable SKIPPED is not the same");
}

const WALK: &str = r"
EXTENDS Naturals, FiniteSets, TLC
CONSTANT Stuck
VARIABLES x, y, trail
Init == x \in 0..5 /\ y = 0 /\ trail = {}
Next == /\ <<x, y>> # Stuck /\ Assert(x + y < 60, <<x, y>>)
        /\ \E step \in {<<1, 0>>, <<0, 1>>, <<2, 1>>} : x' = x + step[1] /\ y' = y + step[2]
        /\ trail' = (trail \ {<<x, y>>}) \cup {<<x', y'>>}
Near == x + y < 30
Inv == \A spot \in trail : spot # <<11, 8>>
Gentle == [][x < 9 \/ y' = y]_<<x, y>>
Low == y < 40 \div (7 - y)
Parity == <<x % 7, y % 5>>
Start == x # 4";

#[test]
fn a_cluster_gives_the_answer_of_one_process() {
    let folder = ring()
        .module("Walk", WALK)
        .file("Walk.cfg", "INIT Init NEXT Next CONSTANT Stuck = <<99, 99>>")
        .file("Bounded.cfg", "INIT Init NEXT Next CONSTANT Stuck = <<99, 99>> CONSTRAINT Near")
        .file("Viewed.cfg", "INIT Init NEXT Next CONSTANT Stuck = <<99, 99>> VIEW Parity");
    let cases = [
        (2, "Ring", "ok"),
        (3, "Ring --coverage", "ok"),
        (4, "Ring --inv Few", "invariant"),
        (3, "Ring --config Symmetric", "ok"),
        (2, "Ring --config Symmetric --inv Few", "invariant"),
        (2, "Ring --max-depth 5", "incomplete"),
        (2, "Ring --witness log#<<>>", "ok"),
        (1, "Ring --plain", "ok"),
        // The set of spots outgrows its bits, so all start again.
        (3, "Walk --config Bounded --inv Near", "invariant"),
        (3, "Walk --inv Inv --const Stuck=<<40,1>>", "invariant"),
        (4, "Walk --config Bounded", "ok"),
        (4, "Walk --inv Inv --const Stuck=<<7,0>>", "deadlock"),
        (2, "Walk --prop Gentle", "property"),
        (2, "Walk --inv Start", "invariant"),
        (3, "Walk --inv Low", "error"),
        (2, "Walk", "assertion"),
        (3, "Walk --config Viewed", "ok"),
    ];

    for (processes, model, result) in cases {
        let alone = eval(&folder, model);
        assert_eq!(alone.json()["result"], result, "{model}: {}", alone.text());
        assert_eq!(answer(&together(&folder, processes, model)), answer(&alone), "{model}");
    }
}

#[test]
fn liveness_is_refused_before_any_search() {
    let output = together(&ring(), 2, "Ring --prop Ends");
    output.assert_json_error(151, "a cluster cannot check liveness");
    assert_eq!(output.json()["distinct"], 0);
}

#[test]
fn processes_with_other_constants_refuse_to_join() {
    let folder = ring();
    hosts(&folder, 3);
    let processes = [(0, "Ring"), (1, "Ring"), (2, "Ring --const Limit=1")]
        .map(|(at, args)| member(&folder, at, args));

    let [first, second, third] = processes.map(Process::wait);

    for output in [first, second] {
        output.assert_json_error(151, "Limit is 1 there and 2 here");
    }
    third.assert_json_error(151, "Limit is 2 there and 1 here");
}

#[test]
fn a_process_that_never_comes_ends_the_rest() {
    let folder = ring();
    let addresses = hosts(&folder, 3);
    for process in [0, 1].map(|process| member(&folder, process, "Ring --peer-timeout 3")) {
        let output = process.wait();
        output.assert_json_error(153, "did not join within 3s");
        assert!(addresses.iter().any(|address| output.stderr.contains(address)));
    }
}

#[test]
#[cfg(unix)]
fn a_process_that_dies_or_falls_silent_ends_the_rest() {
    for (signal, words) in [("KILL", "was lost"), ("STOP", "")] {
        let folder = ring();
        let mut processes =
            start(&folder, 3, "Endless --checkpoint saved --checkpoint-every 0.1 --peer-timeout 5");
        await_file(&folder.path().join("saved/checkpoint-1-of-3"));

        let victim = processes.remove(1);
        victim.signal(signal);
        let outputs: Vec<Output> = processes.into_iter().map(Process::wait).collect();

        for output in &outputs {
            output.assert_json_error(153, words);
        }
        let texts: Vec<String> = outputs.iter().map(Output::text).collect();
        assert!(texts.iter().any(|text| text.contains("process 1 at")), "{texts:?}");
    }
}

#[test]
#[cfg(unix)]
fn a_step_may_take_longer_than_the_peer_timeout() {
    let slow = r#"
EXTENDS IOUtils
VARIABLE done
Init == done = FALSE
Next == done' = (IOExec(<<"sleep", IF done THEN "0" ELSE "6">>).exitValue = 0)"#;

    let output =
        together(&Folder::new().module("Slow", slow), 2, "Slow --allow-io --peer-timeout 4");
    assert_eq!(
        (output.code, output.json()["distinct"].as_u64()),
        (0, Some(2)),
        "{}",
        output.text()
    );
}

#[test]
fn a_cluster_resumes_after_a_process_was_killed_midway() {
    let folder = ring();
    let model = "Ring --const Limit=3";
    for (victim, flag) in [(3, "--checkpoint"), (0, "--resume"), (2, "--resume")] {
        let mut processes =
            start(&folder, 4, &format!("{model} {flag} saved --checkpoint-every 0"));

        // The victim is killed once it has saved again.
        let draft = folder.path().join(format!("saved/checkpoint-{victim}-of-4"));
        await_file(&draft);
        let size = || std::fs::metadata(&draft).unwrap().len();
        let before = size();
        while size() == before && processes[victim].is_running() {
            std::thread::yield_now();
        }
        drop(processes.remove(victim));

        for process in processes {
            process.wait().assert_json_error(153, "");
        }
    }

    let resumed = together(&folder, 4, &format!("{model} --resume saved"));
    assert!(resumed.stderr.contains("Resumed with"));
    assert_eq!(answer(&resumed), answer(&eval(&folder, model)));

    let smaller = together(&folder, 2, &format!("{model} --resume saved"));
    smaller.assert_json_error(153, "there is no checkpoint");
}

#[test]
fn a_cluster_resumes_from_the_point_that_all_have_and_opens_version_1() {
    let folder = ring();
    let model = "Ring --config Symmetric";
    let folder = folder
        .file("checkpoint-0-of-2", include_bytes!("../long_runs/version-1/cluster-0"))
        .file("checkpoint-1-of-2", include_bytes!("../long_runs/version-1/cluster-1"));
    let stopped =
        together(&folder, 2, &format!("{model} --resume . --checkpoint later --max-depth 9"));
    assert_eq!(stopped.code, 152);

    let copy = |from: &str, to: &str| {
        std::fs::copy(folder.path().join(from), folder.path().join(to)).unwrap()
    };
    let resumed_at = |depth: &str| {
        let resumed = together(&folder, 2, &format!("{model} --resume ."));
        assert!(resumed.stderr.contains(&format!("at depth {depth}.")), "{}", resumed.stderr);
        assert_eq!(answer(&resumed), answer(&eval(&folder, model)));
    };

    // At first only one process has the later checkpoint, and then both have it.
    copy("later/checkpoint-1-of-2", "checkpoint-1-of-2.draft");
    resumed_at("5");
    copy("later/checkpoint-0-of-2", "checkpoint-0-of-2");
    resumed_at("9");
}

/// Plays process 1: returns process 0's own greeting with the number changed, and then sends
/// `bytes`.
fn impersonate(address: &str, version: &str, bytes: &[u8]) -> TcpStream {
    let attempt = || {
        TcpStream::connect(address)
            .inspect_err(|_| std::thread::sleep(Duration::from_millis(10)))
            .ok()
    };
    let mut socket = std::iter::repeat_with(attempt).take(6000).flatten().next().unwrap();

    // A greeting is 13 fixed bytes, the length of a text of JSON, and that text.
    let mut header = [0; 17];
    socket.read_exact(&mut header).unwrap();
    let (fixed, length) = header.split_at(13);
    let mut text = vec![0; u32::from_le_bytes(length.try_into().unwrap()) as usize];
    socket.read_exact(&mut text).unwrap();

    let text = String::from_utf8(text)
        .unwrap()
        .replace("\"process\":0", "\"process\":1")
        .replace(env!("CARGO_PKG_VERSION"), version);
    let length = (text.len() as u32).to_le_bytes();
    socket.write_all(&[fixed, &length, text.as_bytes(), bytes].concat()).unwrap();
    socket
}

#[test]
fn another_version_is_refused_and_a_malformed_message_is_an_error() {
    let folder = ring();
    let mut random = fastrand::Rng::with_seed(3);
    let meet = |version: &str, bytes: &[u8]| {
        let address = hosts(&folder, 2).swap_remove(0);
        let process = member(&folder, 0, "Ring --peer-timeout 4");
        let _socket = impersonate(&address, version, bytes);
        process.wait()
    };

    meet("99.0.0", &[]).assert_json_error(151, "the version of tlars is 99.0.0 there");

    // Timely's frames: a channel, a source, a range of targets, a length and a sequence number.
    let frame = |header: [u64; 6], body: &[u8]| {
        [header.map(u64::to_be_bytes).as_flattened(), body].concat()
    };
    let noise: Vec<u8> = std::iter::repeat_with(|| random.u8(..)).take(64).collect();
    let mut messages = vec![frame([1, 1, 7, 9, 64, 0], &noise), frame([0, 1, 0, 1, 0, 0], &noise)];
    messages.push((0..16).flat_map(|channel| frame([channel, 1, 0, 1, 64, 0], &noise)).collect());

    for bytes in messages {
        meet(env!("CARGO_PKG_VERSION"), &bytes).assert_json_error(153, "malformed message");
    }
    meet(env!("CARGO_PKG_VERSION"), &noise).assert_json_error(153, "");
}

#[test]
fn a_wrong_hosts_file_is_named() {
    let folder = ring().file("hosts", "127.0.0.1:20001\nnowhere\n");
    eval(&folder, "Ring --hosts hosts --process 0").assert_json_error(2, "line 2 is not host:port");
}
