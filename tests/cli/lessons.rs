//! Lessons, played in the terminal. Their `:expect` lines check the answers against the spec.

use crate::harness::{ROOT, snapshot};
use crate::repl::{holds, relay, script};

#[test]
fn every_bundled_lesson_plays_to_its_end() {
    let paths: Vec<_> = std::fs::read_dir(format!("{ROOT}/lessons"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(paths.len() >= 4);

    for path in paths {
        let pages = std::fs::read_to_string(&path).unwrap().matches("\n## ").count();
        let last = format!(":lesson {} {pages}", path.file_stem().unwrap().display());

        let text = holds(ROOT, &[path.to_str().unwrap()], &[&last, ":next"]);
        assert!(
            text.contains(&format!("{pages} of {pages}"))
                && text.contains("That was the last page."),
            "{text}"
        );
    }
}

const LESSON: &str = "---
spec: Relay.tla
---
# Tokens
## Asking
Node `n1` **asks**.
```tlars
:take Ask(n1)
```
Is it inside?
- [ ] Yes
- [x] No

> It needs a grant.
## Entering
```tlars
:reach Inside = {n1}
```
Now it is.
";

#[test]
fn a_lesson_asks_and_answers() {
    let folder = relay().file("tokens.md", LESSON);
    let lines = [":answer 1", ":answer 2", ":take Ask(n2)", ":next"];

    snapshot("repl_lesson", &holds(folder.path(), &["tokens.md"], &lines));
}

#[test]
fn a_faulty_lesson_says_where() {
    let faults = [
        (LESSON.replace("Ask(n1)", "Grant"), "tokens.md:8: Grant is not enabled"),
        (LESSON.replace("[x]", "[ ]"), "no answer in \"Asking\""),
        (LESSON.replace("spec:", "module:"), "expected spec, const"),
    ];

    for (text, message) in faults {
        let output = script(relay().file("tokens.md", text).path(), &["tokens.md"], &[]);
        assert!(output.code != 0 && output.stderr.contains(message), "{}", output.text());
    }
}
