//! Lessons, played in the terminal. Their `:expect` lines check the answers against the spec.

use crate::harness::snapshot;
use crate::repl::{ROOT, holds, relay, script};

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

const LESSON: &str = "---\nspec: Relay.tla\n---\n# Tokens\n## Asking\nNode `n1` **asks**.\n```tlars\n\
     :take Ask(n1)\n```\nIs it inside?\n- [ ] Yes\n- [x] No\n\n> It needs a grant.\n\
     ## Entering\n```tlars\n:reach Inside = {n1}\n```\nNow it is.\n";

#[test]
fn a_lesson_asks_and_answers() {
    let folder = relay().file("tokens.md", LESSON);
    snapshot(
        "repl_lesson",
        &holds(
            folder.path(),
            &["tokens.md"],
            &[":answer 1", ":answer 2", ":take Ask(n2)", ":next"],
        ),
    );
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
