//! `lsp`, spoken to over its standard streams. `.ci/editor` does the same from Neovim.

use std::collections::HashMap;
use std::io::BufReader;
use std::process::{Child, ChildStdout, Command, Stdio};

use lsp_server::{Message, Notification, Request, Response, ResponseError};
use serde_json::{Value as Json, json};

use crate::harness::{Folder, TLARS};

/// A client with a server of its own, which it waits for when dropped.
struct Editor {
    server: Child,
    replies: BufReader<ChildStdout>,
    folder: Folder,
    /// The text of each open document, by its path in the folder.
    texts: HashMap<String, String>,
    version: i32,
    /// The host in the URIs of its documents.
    host: &'static str,
}

impl Editor {
    fn start(folder: Folder) -> Editor {
        Editor::offering(folder, json!({}))
    }

    /// Starts a server, and tells it that the client has these capabilities.
    fn offering(folder: Folder, capabilities: Json) -> Editor {
        let mut command = Command::new(TLARS);
        command
            .args(["lsp", "--stdio", "-I", "lib"])
            .current_dir(folder.path())
            .env_remove("TLA_LIBRARY");
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        let mut editor = Editor {
            server,
            replies,
            folder,
            texts: HashMap::new(),
            version: 0,
            host: "",
        };

        let offer = editor.request("initialize", json!({ "capabilities": capabilities })).unwrap();
        assert_eq!(offer["capabilities"]["hoverProvider"], true);
        editor.notify("initialized", json!({}));
        editor
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn receive(&mut self) -> Message {
        Message::read(&mut self.replies).unwrap().unwrap()
    }

    fn notify(&mut self, method: &str, params: Json) {
        self.send(Notification::new(method.into(), params));
    }

    /// Sends a request, and skips other messages until its response comes.
    fn request(&mut self, method: &str, params: Json) -> Result<Json, ResponseError> {
        self.send(Request::new(1.into(), method.into(), params));
        loop {
            if let Message::Response(response) = self.receive() {
                return response.response_result;
            }
        }
    }

    fn uri(&self, file: &str) -> String {
        format!(
            "file://{}{}/{}",
            self.host,
            self.folder.path().display(),
            file.replace(' ', "%20")
        )
    }

    /// Opens a document or replaces its text.
    fn write(&mut self, file: &str, text: &str) {
        self.version += 1;
        let mut document = json!({ "uri": self.uri(file), "version": self.version });
        if self.texts.insert(file.into(), text.into()).is_some() {
            let params = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
            return self.notify("textDocument/didChange", params);
        }

        document["languageId"] = "tla".into();
        document["text"] = text.into();
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// What the next message, which must be a request to watch files, asks for.
    fn watched_pattern(&mut self) -> Json {
        let Message::Request(request) = self.receive() else { panic!("no request") };
        assert_eq!(request.method, "client/registerCapability");
        self.send(Response::new_ok(request.id, ()));

        let registration = &request.params["registrations"][0];
        assert_eq!(registration["method"], "workspace/didChangeWatchedFiles");
        registration["registerOptions"]["watchers"][0]["globPattern"].clone()
    }

    /// The next diagnostics of a file, each as its range and message.
    fn diagnostics(&mut self, file: &str) -> Vec<String> {
        loop {
            if let Message::Notification(notice) = self.receive()
                && notice.params["uri"] == self.uri(file)
            {
                let show = |one: &Json| {
                    format!("{} {}", range(&one["range"]), one["message"].as_str().unwrap())
                };
                return notice.params["diagnostics"].as_array().unwrap().iter().map(show).collect();
            }
        }
    }

    /// Asks about the place of the `|` in `around`, which is otherwise a part of the file.
    fn ask(&mut self, method: &str, file: &str, around: &str) -> Json {
        let text = &self.texts[file];
        let start = text.find(&around.replace('|', "")).unwrap();
        let before = &text[..start + around.find('|').unwrap()];
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({ "line": before.matches('\n').count(), "character": column });

        let params = json!({ "textDocument": { "uri": self.uri(file) }, "position": position });
        self.request(&format!("textDocument/{method}"), params).unwrap()
    }

    /// The name of the file that has the definition, and the range in it.
    fn definition(&mut self, file: &str, around: &str) -> String {
        let found = self.ask("definition", file, around);
        let name = found["uri"].as_str().unwrap().rsplit('/').next().unwrap();
        format!("{name} {}", range(&found["range"]))
    }

    fn hover(&mut self, file: &str, around: &str) -> String {
        let hover = self.ask("hover", file, around);
        hover["contents"]["value"].as_str().unwrap().to_owned()
    }

    fn completions(&mut self, file: &str, around: &str) -> Vec<String> {
        texts(&self.ask("completion", file, around), "label")
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.server.stdin.take();
        self.server.wait().unwrap();
    }
}

/// A range within one line, as `LINE:START-END`.
fn range(range: &Json) -> String {
    format!(
        "{}:{}-{}",
        range["start"]["line"], range["start"]["character"], range["end"]["character"]
    )
}

/// One field of each item in a list.
fn texts(list: &Json, field: &str) -> Vec<String> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| item[field].as_str().unwrap().to_owned())
        .collect()
}

const BASE: &str = r"EXTENDS Naturals
CONSTANTS Max, \* The last value,
               \* which is reached.
          Min
(* Not this one. *)

\* One more,
\* or the first again.
Step(n) == (IF n = Max THEN Min
            ELSE n + 1)
LOCAL Hidden == 0";

const MAIN: &str = r#"---- MODULE Main ----
EXTENDS Base, Sequences
VARIABLE x
Small(m) == INSTANCE Base WITH Max <- m
RECURSIVE Sum(_)
Total == Sum(<<1>>)
Sum(s) == IF s = <<>> THEN 0 ELSE Head(s) + Sum(Tail(s))
Next == "😀" # "é" /\ \E by \in 1..2 : LET up == Step(by) IN x' = Small(3)!Step(up)
THEOREM Fine == Next
<1>a. TRUE OBVIOUS
<1> QED BY <1>a DEF Total
====
"#;

fn editing_main() -> Editor {
    let mut editor = Editor::start(Folder::new().module("Base", BASE));
    editor.write("Main.tla", MAIN);
    assert_eq!(editor.diagnostics("Main.tla"), [""; 0]);
    editor
}

#[test]
fn definitions_are_found_in_every_scope() {
    let mut editor = editing_main();
    for (around, expected) in [
        ("St|ep(by)", "Base.tla 9:0-4"),
        ("Step|(by)", "Base.tla 9:0-4"),
        ("!|Step", "Base.tla 9:0-4"),
        ("Sm|all(3)", "Main.tla 3:0-5"),
        ("(|by)", "Main.tla 7:25-27"),
        ("(u|p)", "Main.tla 7:43-45"),
        ("|x'", "Main.tla 2:9-10"),
        ("|Sum(<<", "Main.tla 6:0-3"),
        ("BY <1|>a", "Main.tla 9:0-4"),
        ("DEF |Total", "Main.tla 5:0-5"),
        ("EXTENDS B|ase", "Base.tla 0:0-0"),
    ] {
        assert_eq!(editor.definition("Main.tla", around), expected, "{around}");
    }

    assert_eq!(editor.ask("definition", "Main.tla", "TH|EN"), Json::Null);

    let bundled = editor.ask("definition", "Main.tla", "|Head");
    let path = bundled["uri"].as_str().unwrap().strip_prefix("file://").unwrap().to_owned();
    let line = bundled["range"]["start"]["line"].as_u64().unwrap() as usize;
    let text = std::fs::read_to_string(&path).unwrap();
    assert!(text.lines().nth(line).unwrap().starts_with("Head("));

    drop(editor);
    assert!(!std::path::Path::new(&path).exists());
}

#[test]
fn hover_shows_a_definition_with_its_own_comments() {
    let mut editor = editing_main();
    let step = "\\* One more,\n\\* or the first again.\n\
         Step(n) == (IF n = Max THEN Min\n            ELSE n + 1)";
    assert_eq!(
        editor.hover("Main.tla", "|Step(by"),
        format!("```tla\n{step}\n```\nDefinition at `Base.tla:10:1`")
    );
    assert!(editor.hover("Main.tla", "BY |<1>a").starts_with("```tla\n<1>a. TRUE"));

    editor.write("Base.tla", &format!("---- MODULE Base ----\n{BASE}\n===="));
    let max = editor.hover("Base.tla", "= |Max");
    assert!(max.contains("The last value,\n               \\* which is reached.\n```"));
    assert_eq!(
        editor.hover("Base.tla", "THEN |Min"),
        "```tla\nMin\n```\nConstant at `Base.tla:5:11`"
    );
}

#[test]
fn errors_follow_the_typing_in_every_open_module() {
    let mut editor = editing_main();
    editor.write("Main.tla", &MAIN.replace("Step(by)", "Stpe(by)").replace('\n', "\r\n"));
    assert_eq!(
        editor.diagnostics("Main.tla"),
        ["7:49-53 unknown name `Stpe`\nhelp: did you mean `Step`?"]
    );

    editor.write("Base.tla", &format!("---- MODULE Base ----\n{BASE}\nStpe(n) == n\n===="));
    assert_eq!(editor.diagnostics("Main.tla"), [""; 0]);

    editor.write("Base.tla", "---- MODULE Base ----\nA == )\n====");
    assert_eq!(
        editor.diagnostics("Main.tla"),
        ["1:8-12 in Base.tla:2:6: expected an expression, but found `)`"]
    );

    editor.notify(
        "textDocument/didClose",
        json!({ "textDocument": { "uri": editor.uri("Base.tla") } }),
    );
    assert_eq!(editor.diagnostics("Base.tla"), [""; 0]);
    assert!(editor.diagnostics("Main.tla")[0].contains("unknown name `Stpe`"));
}

#[test]
fn a_module_is_found_in_an_included_folder_once_it_is_saved() {
    let mut editor = Editor::start(Folder::new());
    editor.write("my specs/A.tla", "---- MODULE A ----\nEXTENDS Later\n====");
    assert!(
        editor.diagnostics("my specs/A.tla")[0]
            .starts_with("1:8-13 cannot find the module `Later`")
    );

    std::fs::create_dir(editor.folder.path().join("lib")).unwrap();
    std::fs::write(editor.folder.path().join("lib/Later.tla"), "---- MODULE Later ----\n====")
        .unwrap();
    editor.notify(
        "textDocument/didSave",
        json!({ "textDocument": { "uri": editor.uri("lib/Later.tla") } }),
    );
    assert_eq!(editor.diagnostics("my specs/A.tla"), [""; 0]);
}

#[test]
fn a_broken_unit_leaves_the_others_at_work() {
    let mut editor = editing_main();
    editor.write(
        "Main.tla",
        &MAIN.replace("RECURSIVE", "New(arg) == \\A bound \\in Step(1) : Small(2)!\nRECURSIVE"),
    );

    assert_eq!(editor.diagnostics("Main.tla").len(), 1);
    assert_eq!(editor.definition("Main.tla", "|Step(1)"), "Base.tla 9:0-4");
    assert_eq!(editor.definition("Main.tla", "(|by)"), "Main.tla 8:25-27");

    let outline = editor.ask("documentSymbol", "Main.tla", "|");
    assert_eq!(
        texts(&outline[0]["children"], "name"),
        ["x", "Small", "Total", "Sum", "Next", "Fine"]
    );

    let offered = editor.completions("Main.tla", ": Sm|all(2)");
    for name in ["Step", "Len", "x", "arg", "bound", "CHOOSE"] {
        assert!(offered.contains(&name.to_owned()), "{name}");
    }
    for name in ["Hidden", "Total", "by"] {
        assert!(!offered.contains(&name.to_owned()), "{name}");
    }

    assert_eq!(editor.completions("Main.tla", "Small(2)!|"), ["Nat", "Step"]);
    assert!(editor.completions("Main.tla", "Base, |").contains(&"FiniteSets".to_owned()));
    assert_eq!(editor.completions("Main.tla", "\"é|"), [""; 0]);
}

#[test]
fn a_configuration_is_read_with_its_module() {
    let mut editor = editing_main();
    editor.write("Main.cfg", "CONSTANT Max = 3\nNEXT Next\nINIT");

    assert!(editor.diagnostics("Main.cfg")[0].contains("expected a name"));
    assert_eq!(editor.definition("Main.cfg", "N|ext"), "Main.tla 7:0-4");
    let offered = editor.completions("Main.cfg", "NEXT |");
    assert!(["Total", "INVARIANT"].iter().all(|name| offered.contains(&name.to_string())));
}

#[test]
fn every_prefix_of_a_module_gets_answers() {
    let mut editor = editing_main();
    for (end, _) in MAIN.char_indices().step_by(3) {
        editor.write("Main.tla", &MAIN[..end]);
        let position = json!({ "line": MAIN[..end].matches('\n').count(), "character": 999 });
        let params =
            json!({ "textDocument": { "uri": editor.uri("Main.tla") }, "position": position });

        for method in ["hover", "completion", "documentSymbol"] {
            assert!(
                editor.request(&format!("textDocument/{method}"), params.clone()).is_ok(),
                "{method} at {end}"
            );
        }
    }
}

#[test]
fn wrong_messages_are_refused_and_the_exit_code_follows_the_protocol() {
    let mut editor = Editor::start(Folder::new());
    editor.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
    assert_eq!(editor.request("textDocument/rename", json!({})).unwrap_err().code, -32601);
    assert_eq!(editor.request("textDocument/hover", json!({})).unwrap_err().code, -32602);

    let unopened = json!({
        "textDocument": { "uri": "untitled:1" },
        "position": { "line": 9, "character": 9 },
    });
    assert_eq!(editor.request("textDocument/hover", unopened.clone()).unwrap(), Json::Null);

    editor.request("shutdown", Json::Null).unwrap();
    assert_eq!(editor.request("textDocument/hover", unopened).unwrap_err().code, -32600);
    editor.notify("exit", Json::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));

    let mut abandoned = Editor::start(Folder::new());
    abandoned.notify("exit", Json::Null);
    assert_eq!(abandoned.server.wait().unwrap().code(), Some(1));
}

#[test]
fn a_bullet_out_of_line_is_shown() {
    let mut editor = Editor::start(Folder::new());
    editor.write("M.tla", "---- MODULE M ----\nA == /\\ TRUE => TRUE\n      /\\ FALSE\n====");
    assert!(
        editor.diagnostics("M.tla")[0].starts_with("2:6-8 this `/\\` is one column to the right")
    );
}

#[test]
fn files_that_change_on_disk_are_asked_for_and_read_again() {
    let folder = Folder::new().module("Base", "");
    std::fs::create_dir(folder.path().join("lib")).unwrap();
    let offer = json!({ "dynamicRegistration": true, "relativePatternSupport": true });
    let mut editor =
        Editor::offering(folder, json!({ "workspace": { "didChangeWatchedFiles": offer } }));

    assert_eq!(editor.watched_pattern(), "**/*.{tla,cfg}");
    assert!(editor.watched_pattern()["baseUri"].as_str().unwrap().ends_with("/lib"));

    editor.write("M.tla", "---- MODULE M ----\nEXTENDS Base\nA == B\n====");
    assert_eq!(
        format!("{}/", editor.watched_pattern()["baseUri"].as_str().unwrap()),
        editor.uri("")
    );
    assert!(editor.diagnostics("M.tla")[0].contains("unknown name `B`"));

    std::fs::write(editor.folder.path().join("Base.tla"), "---- MODULE Base ----\nB == 1\n====")
        .unwrap();
    let change = json!({ "uri": editor.uri("Base.tla"), "type": 2 });
    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [change] }));
    assert!(editor.diagnostics("M.tla").is_empty());
}

#[test]
fn an_editor_that_cannot_watch_is_not_asked_to() {
    let mut editor = Editor::start(Folder::new());
    editor.write("M.tla", "---- MODULE M ----\n====");
    assert!(matches!(editor.receive(), Message::Notification(_)));
}

#[test]
fn a_uri_keeps_its_host() {
    // A document on another host is not the file of the same path on this one.
    let mut editor = Editor::start(Folder::new().module("Base", "Here == 1"));
    editor.host = "elsewhere";
    editor.write("M.tla", "---- MODULE M ----\nEXTENDS Base\nA == There\n====");
    assert!(editor.diagnostics("M.tla")[0].contains("cannot find the module `Base`"));

    editor.write("Base.tla", "---- MODULE Base ----\nThere == 1\n====");
    assert_eq!(editor.ask("definition", "M.tla", "Th|ere")["uri"], editor.uri("Base.tla"));
}

#[test]
fn a_uri_is_escaped() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path().join("[a b]")).unwrap();
    let mut editor =
        Editor::start(folder.file("[a b]/Base.tla", "---- MODULE Base ----\nB == 1\n===="));

    editor.write("%5Ba b%5D/M.tla", "---- MODULE M ----\nEXTENDS Base\nA == B\n====");
    assert_eq!(
        editor.ask("definition", "%5Ba b%5D/M.tla", "== |B")["uri"],
        editor.uri("%5Ba b%5D/Base.tla")
    );
}
