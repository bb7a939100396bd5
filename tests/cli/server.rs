//! The server of `tlars explore`, spoken to over its own socket.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::{Value as Json, json};

use crate::harness::{Folder, ROOT, TLARS};
use crate::repl::{RELAY, relay};

/// A running `tlars explore`. It is killed when dropped.
pub struct Server {
    process: Child,
    /// The URL of its page.
    pub address: String,
}

impl Server {
    /// Starts it in `folder`, and waits until it has printed its address.
    pub fn start(folder: impl AsRef<Path>, args: &[&str]) -> Server {
        let mut command = Command::new(TLARS);
        command
            .args(["explore", "--no-open", "--json", "--time-limit", "3600"])
            .args(args)
            .current_dir(folder);
        let mut process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();

        let line = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let announcement: Json = serde_json::from_str(&line).unwrap();
        let address = announcement["address"].as_str().expect(&line).to_owned();
        Server { process, address }
    }

    fn host(&self) -> &str {
        self.address.trim_start_matches("http://").trim_end_matches('/')
    }

    /// Sends a request such as `GET /`, and gives the status and the body of the response.
    fn exchange(&self, request: &str, headers: &str, body: &str) -> (u16, String) {
        let rest = format!(
            "Connection: close\r\nContent-Type: application/json\r\nContent-Length: {}",
            body.len()
        );
        let request = format!("{request} HTTP/1.1\r\n{headers}\r\n{rest}\r\n\r\n{body}");
        let mut socket = TcpStream::connect(self.host()).unwrap();
        socket.write_all(request.as_bytes()).unwrap();

        // A response starts as `HTTP/1.1 200` does.
        let mut response = String::new();
        socket.read_to_string(&mut response).unwrap();
        let status = response[9..12].parse().unwrap();
        let (_, body) = response.split_once("\r\n\r\n").unwrap();
        (status, body.to_owned())
    }

    /// Does `exchange` with the header that the server expects.
    fn call(&self, request: &str, body: &str) -> (u16, String) {
        self.exchange(request, &format!("Host: {}", self.host()), body)
    }

    fn status(&self) -> Json {
        let (_, body) = self.call("GET /api/status", "");
        serde_json::from_str(&body).unwrap()
    }

    /// Runs a command of the REPL in a session, or in a new one if `session` is null.
    fn run(&self, session: &Json, command: &str) -> Json {
        let order = json!({ "session": session, "command": command });
        let (_, body) = self.call("POST /api/run", &order.to_string());
        serde_json::from_str(&body).unwrap()
    }

    /// Runs a command that never ends, and cancels it once `ready`.
    fn cancelled(&self, command: &str, ready: impl Fn() -> bool) -> Json {
        std::thread::scope(|scope| {
            let request = scope.spawn(|| self.run(&Json::Null, command));
            while !request.is_finished() {
                if ready() {
                    self.call("POST /api/cancel", "");
                }
                std::thread::sleep(std::time::Duration::from_millis(20));
            }
            request.join().unwrap()
        })
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

#[test]
fn answers_only_its_own_page() {
    let folder = relay();
    let server = Server::start(folder.path(), &["Relay"]);
    let host = server.host();
    assert!(host.starts_with("127.0.0.1:"));
    let port = host.rsplit(':').next().unwrap();

    let cases = [
        (format!("Host: localhost:{port}\r\nOrigin: http://localhost:{port}"), 200),
        (format!("Host: elsewhere.example:{port}"), 403),
        (format!("Host: {host}\r\nOrigin: http://elsewhere.example"), 403),
        (format!("Host: {host}\r\nOrigin: http://127.0.0.1:1"), 403),
        (format!("Host: {host}\r\nOrigin: null"), 403),
    ];

    for (headers, status) in cases {
        assert_eq!(server.exchange("GET /", &headers, "").0, status, "{headers}");
    }
    for path in ["/Relay.cfg", "/../Relay.tla"] {
        assert_eq!(server.call(&format!("GET {path}"), "").0, 404);
    }

    assert_eq!(server.call("POST /api/run", "{").0, 400);
    assert_eq!(
        server.run(&Json::Null, ":save t.json")["errors"][0]["message"],
        "there is no command :save"
    );
}

#[test]
fn the_diagram_has_lanes_and_what_each_step_read() {
    let lanes_and_reads = |frame: Json| {
        let diagram = &frame["history"]["diagram"];
        let event = |event: &Json| {
            json!([diagram["lanes"][event["lane"].as_u64().unwrap() as usize], event["read"]])
        };
        diagram["events"].as_array().unwrap().iter().map(event).collect::<Json>()
    };

    let folder = relay();
    let frame = Server::start(folder.path(), &["Relay"]).run(&Json::Null, ":reach n2 \\in Inside");
    assert_eq!(
        lanes_and_reads(frame),
        json!([["n2", []], ["system", [[2, 0]]], ["n2", [[3, 0]]]])
    );

    let frame = Server::start(ROOT, &["specs/PaxosSpec.tla"]).run(&Json::Null, ":reach Chosen(v1)");
    let expected = json!([
        ["b = 0", []],
        ["a1", [[2, 0]]],
        ["a2", [[2, 0]]],
        ["b = 0", [[3, 0], [4, 0]]],
        ["a1", [[5, 0]]],
        ["a2", [[5, 0]]]
    ]);
    assert_eq!(lanes_and_reads(frame), expected);
}

#[test]
fn a_search_and_a_runaway_can_be_cancelled() {
    let folder = Folder::new()
        .module("M", "EXTENDS Naturals\nVARIABLE x\nInit == x = 0\nNext == x' = (x + 1) % 10^15");
    let server = Server::start(folder.path(), &["M"]);

    let frame = server.cancelled(":reach x < 0", || !server.status()["search"].is_null());
    assert!(frame["reply"]["text"].as_str().unwrap().starts_with("Stopped after"), "{frame}");

    let frame = server.cancelled("\\A n \\in 1..10^15 : n > x", || true);
    assert_eq!(frame["errors"][0]["message"], "the evaluation was cancelled");
    assert_eq!(server.run(&Json::Null, "x + 1")["reply"]["text"], "1");
}

#[test]
fn the_spec_is_loaded_again_when_it_changes() {
    let folder = relay();
    let server = Server::start(folder.path(), &["Relay"]);
    let session = server.run(&Json::Null, ":reach Inside # {}")["session"].take();
    assert_eq!(server.status()["changed"], false);

    let folder = folder.file("Relay.tla", RELAY.replace("Next ==", "Next == ("));
    assert_eq!(server.status()["changed"], true);
    let frame = server.run(&session, "");
    assert!(
        frame["session"] == session && frame["unloadable"][0]["message"].is_string(),
        "{frame}"
    );

    let _folder =
        folder.file("Relay.tla", RELAY.replace("granted = 0\n  /\\", "granted = 5\n  /\\"));
    let frame = server.run(&session, "");
    assert_eq!(
        (&frame["session"]["at"], &frame["unloadable"]),
        (&json!(2), &json!([])),
        "{frame}"
    );
}
