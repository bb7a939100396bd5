//! Driving headless Chromium through its DevTools socket.

use std::io::{BufRead, BufReader};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::{Value as Json, json};
use tungstenite::stream::MaybeTlsStream;
use tungstenite::{Message, WebSocket};

pub struct Browser {
    process: Child,
    socket: WebSocket<MaybeTlsStream<TcpStream>>,
    tab: Json,
    calls: u64,
    _profile: tempfile::TempDir,
}

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
     --disable-component-update --disable-sync --disable-dev-shm-usage \
     --remote-debugging-port=0 --window-size=1440,900";

impl Browser {
    /// Nothing if Chromium is not on PATH, which is an error where TLARS_REQUIRE_BROWSER is set.
    pub fn start() -> Option<Browser> {
        let profile = tempfile::tempdir().unwrap();
        let is_root = Command::new("id")
            .arg("-u")
            .output()
            .is_ok_and(|output| output.stdout == b"0\n");
        let started = ["chromium", "chromium-browser"].into_iter().find_map(|name| {
            let mut command = Command::new(name);
            command.args(FLAGS.split_whitespace()).args(is_root.then_some("--no-sandbox"));
            command.arg(format!("--user-data-dir={}", profile.path().display()));
            command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().ok()
        });
        let Some(mut process) = started else {
            assert!(std::env::var_os("TLARS_REQUIRE_BROWSER").is_none(), "Chromium is not on PATH");
            // Not `eprintln!`, which the test runner would hide.
            std::io::Write::write_all(
                &mut std::io::stderr(),
                b"skipped the page's test: Chromium is not on PATH\n",
            )
            .unwrap();
            return None;
        };

        let mut log = BufReader::new(process.stderr.take().unwrap()).lines().map_while(Result::ok);
        let address =
            log.find_map(|line| Some(line.strip_prefix("DevTools listening on ")?.to_owned()));
        std::thread::spawn(move || log.count());
        let socket = tungstenite::connect(address.expect("Chromium did not start")).unwrap().0;
        let mut browser = Browser {
            process,
            socket,
            tab: Json::Null,
            calls: 0,
            _profile: profile,
        };

        let target =
            browser.call("Target.createTarget", json!({ "url": "about:blank" }))["targetId"].take();
        browser.tab =
            browser.call("Target.attachToTarget", json!({ "targetId": target, "flatten": true }))["sessionId"].take();
        browser.call("Runtime.enable", json!({}));
        Some(browser)
    }

    fn receive(&mut self) -> Json {
        let message: Json =
            serde_json::from_str(self.socket.read().unwrap().to_text().unwrap()).unwrap();
        assert_ne!(message["method"], "Runtime.exceptionThrown", "{message}");
        message
    }

    pub fn call(&mut self, method: &str, params: Json) -> Json {
        self.calls += 1;
        let mut call = json!({ "id": self.calls, "method": method, "params": params });
        if !self.tab.is_null() {
            call["sessionId"] = self.tab.clone();
        }

        self.socket.send(Message::text(call.to_string())).unwrap();
        loop {
            let mut message = self.receive();
            if message["id"] == self.calls {
                assert!(
                    message["error"].is_null() && message["result"]["exceptionDetails"].is_null(),
                    "{call}: {message}"
                );
                return message["result"].take();
            }
        }
    }

    /// Loads a page afresh, even where only its fragment differs from the last.
    pub fn open(&mut self, url: &str) {
        for url in ["about:blank", url] {
            let loader = self.call("Page.navigate", json!({ "url": url }))["loaderId"].take();
            while self.call("Page.getFrameTree", json!({}))["frameTree"]["frame"]["loaderId"]
                != loader
            {}
            while self.call("Runtime.evaluate", json!({ "expression": "document.readyState" }))["result"]
                ["value"]
                != "complete"
            {
                std::thread::sleep(std::time::Duration::from_millis(20));
            }
        }
    }

    /// The value of a script, once the page has had the answers to its requests.
    pub fn value(&mut self, script: &str) -> Json {
        let expression = format!("app.queue.then(() => {script})");
        let params =
            json!({ "expression": expression, "awaitPromise": true, "returnByValue": true });
        self.call("Runtime.evaluate", params)["result"]["value"].take()
    }

    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        let script = format!(
            "[...document.querySelectorAll({})].map((it) => it.textContent)",
            json!(selector)
        );
        serde_json::from_value(self.value(&script)).unwrap()
    }

    pub fn text(&mut self, selector: &str) -> String {
        self.texts(selector).concat()
    }

    pub fn click(&mut self, selector: &str) {
        self.value(&format!(
            "document.querySelector({}).dispatchEvent(new MouseEvent('click'))",
            json!(selector)
        ));
    }

    pub fn press(&mut self, key: &str) {
        self.value("null");
        self.call("Input.dispatchKeyEvent", json!({ "type": "keyDown", "key": key }));
    }

    pub fn ask(&mut self, button: &str, expression: &str) {
        self.value(&format!("document.getElementById('expression').value = {}", json!(expression)));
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
