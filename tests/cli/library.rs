//! Tests written in TLA+: the modules of assumptions in `tests/language` and `tests/library`.

use crate::harness::{ROOT, run};

fn modules_in(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(format!("{ROOT}/{folder}")).unwrap();
    entries
        .map(|entry| format!("{folder}/{}", entry.unwrap().file_name().display()))
        .collect()
}

#[test]
fn every_assumption_holds() {
    let modules = [modules_in("tests/language"), modules_in("tests/library")].concat();
    assert!(modules.len() > 20);

    let outputs = modules
        .iter()
        .flat_map(|module| [run(&["eval", module]), run(&["eval", module, "--plain"])]);
    let failures: Vec<String> =
        outputs.filter(|output| output.code != 0).map(|output| output.text()).collect();

    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn every_bundled_module_resolves() {
    for module in modules_in("tla") {
        let output = run(&["parse", &module]);
        assert_eq!((output.code, output.stderr.as_str()), (0, ""), "{module}");
    }
}
