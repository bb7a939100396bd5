//! Driving headless Chromium through its DevTools socket.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value as Json, json};
use tungstenite::stream::MaybeTlsStream;
use tungstenite::{Message, WebSocket};

/// Chromium with one tab. An uncaught exception in the page fails the test.
pub struct Browser {
    process: Child,
    socket: WebSocket<MaybeTlsStream<TcpStream>>,
    /// The id of the DevTools session with the tab, or null until there is one.
    session: Json,
    /// The id of the latest call, by which its reply is recognised.
    last_call: u64,
    /// Chromium's user data, which is removed after it has exited.
    _profile: tempfile::TempDir,
}

impl Browser {
    /// Starts Chromium on a blank page. Gives `None` if it is not on PATH, which is an error where
    /// TLARS_REQUIRE_BROWSER is set.
    pub fn start() -> Option<Browser> {
        let profile = tempfile::tempdir().unwrap();
        let Some(mut process) = spawn_chromium(profile.path()) else {
            assert!(std::env::var_os("TLARS_REQUIRE_BROWSER").is_none(), "Chromium is not on PATH");
            // Not `eprintln!`, which the test runner would hide.
            let notice = b"skipped the page's test: Chromium is not on PATH\n";
            std::io::stderr().write_all(notice).unwrap();
            return None;
        };

        let (socket, _) = tungstenite::connect(devtools_address(&mut process)).unwrap();
        let mut browser = Browser {
            process,
            socket,
            session: Json::Null,
            last_call: 0,
            _profile: profile,
        };
        browser.attach_to_new_tab();
        Some(browser)
    }

    /// Opens a tab, to which all later calls go.
    fn attach_to_new_tab(&mut self) {
        let tab = self.call("Target.createTarget", json!({ "url": "about:blank" }));
        let params = json!({ "targetId": tab["targetId"], "flatten": true });
        self.session = self.call("Target.attachToTarget", params)["sessionId"].take();

        // Without this, exceptions in the page are not reported.
        self.call("Runtime.enable", json!({}));
    }

    /// Calls a method of the DevTools protocol, which must succeed, and gives its result.
    pub fn call(&mut self, method: &str, params: Json) -> Json {
        self.last_call += 1;
        let mut call = json!({ "id": self.last_call, "method": method, "params": params });
        if !self.session.is_null() {
            call["sessionId"] = self.session.clone();
        }
        self.socket.send(Message::text(call.to_string())).unwrap();

        // Events may come before the reply.
        let mut reply = self.receive();
        while reply["id"] != self.last_call {
            reply = self.receive();
        }

        let succeeded = reply["error"].is_null() && reply["result"]["exceptionDetails"].is_null();
        assert!(succeeded, "{call}: {reply}");
        reply["result"].take()
    }

    /// The next reply or event.
    fn receive(&mut self) -> Json {
        let frame = self.socket.read().unwrap();
        let message: Json = serde_json::from_str(frame.to_text().unwrap()).unwrap();
        assert_ne!(message["method"], "Runtime.exceptionThrown", "{message}");
        message
    }

    /// Loads a page afresh, even where only its fragment differs from the last.
    pub fn open(&mut self, url: &str) {
        self.navigate("about:blank");
        self.navigate(url);
    }

    /// Goes to a page, and waits until it has loaded.
    fn navigate(&mut self, url: &str) {
        let loader = self.call("Page.navigate", json!({ "url": url }))["loaderId"].take();

        // Until the new document replaces the old one, it is the old one that says it has loaded.
        while self.current_loader() != loader {}
        while !self.has_loaded() {
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    /// The id of the navigation that brought the tab's document.
    fn current_loader(&mut self) -> Json {
        let mut frames = self.call("Page.getFrameTree", json!({}));
        frames["frameTree"]["frame"]["loaderId"].take()
    }

    fn has_loaded(&mut self) -> bool {
        let state = self.call("Runtime.evaluate", json!({ "expression": "document.readyState" }));
        state["result"]["value"] == "complete"
    }

    /// The value of a JavaScript expression, once the page has had the answers to its requests.
    pub fn value(&mut self, script: &str) -> Json {
        let params = json!({
            "expression": format!("app.queue.then(() => {script})"),
            "awaitPromise": true,
            "returnByValue": true,
        });
        self.call("Runtime.evaluate", params)["result"]["value"].take()
    }

    /// The text of each element that a CSS selector matches.
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        let selector = json!(selector);
        let script =
            format!("[...document.querySelectorAll({selector})].map((it) => it.textContent)");
        serde_json::from_value(self.value(&script)).unwrap()
    }

    /// The text of all the elements that a CSS selector matches, joined.
    pub fn text(&mut self, selector: &str) -> String {
        self.texts(selector).concat()
    }

    /// Clicks the first element that a CSS selector matches.
    pub fn click(&mut self, selector: &str) {
        let selector = json!(selector);
        let script =
            format!("document.querySelector({selector}).dispatchEvent(new MouseEvent('click'))");
        self.value(&script);
    }

    /// Presses a key with a name such as `n` or `ArrowLeft`.
    pub fn press(&mut self, key: &str) {
        // The key must not overtake the answers that the page is waiting for.
        self.value("null");
        self.call("Input.dispatchKeyEvent", json!({ "type": "keyDown", "key": key }));
    }

    /// Puts a TLA+ expression in the page's input field, and clicks the button with this selector.
    pub fn ask(&mut self, button: &str, expression: &str) {
        let expression = json!(expression);
        self.value(&format!("document.getElementById('expression').value = {expression}"));
        self.click(button);
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let close = json!({ "id": 0, "method": "Browser.close" });
        if self.socket.send(Message::text(close.to_string())).is_err() {
            let _ = self.process.kill();
        }
        let _ = self.process.wait();
    }
}

const FLAGS: [&str; 10] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--remote-debugging-port=0",
    "--window-size=1440,900",
];

/// Starts Chromium under the first of its usual names that works.
fn spawn_chromium(profile: &Path) -> Option<Child> {
    let user_id = Command::new("id").arg("-u").output();
    let is_root = user_id.is_ok_and(|output| output.stdout == b"0\n");

    ["chromium", "chromium-browser"].into_iter().find_map(|name| {
        let mut command = Command::new(name);
        command.args(FLAGS);
        // Chromium does not start as root with its sandbox.
        if is_root {
            command.arg("--no-sandbox");
        }
        command.arg(format!("--user-data-dir={}", profile.display()));
        command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().ok()
    })
}

/// Waits for Chromium to log the address of its DevTools socket.
fn devtools_address(chromium: &mut Child) -> String {
    let stderr = chromium.stderr.take().unwrap();
    let mut log = BufReader::new(stderr).lines().map_while(Result::ok);
    let address =
        log.find_map(|line| line.strip_prefix("DevTools listening on ").map(str::to_owned));

    // The rest of the log is read too, so that a full pipe never blocks Chromium.
    std::thread::spawn(move || log.count());
    address.expect("Chromium did not start")
}
