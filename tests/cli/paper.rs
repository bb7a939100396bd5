//! The paper's specs: their states, the claims in `docs/paper.md`, and that the checks can fail.

use std::collections::BTreeSet;

use crate::harness::{Folder, ROOT, run, snapshot};

/// The text of one of the project's files.
fn read(path: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/{path}")).unwrap()
}

/// The words of a command in which single quotes are the only quoting.
fn words(command: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for (at, part) in command.split('\'').enumerate() {
        let is_quoted = at % 2 == 1;
        if is_quoted {
            words.push(part);
        } else {
            words.extend(part.split_whitespace());
        }
    }
    words
}

#[test]
fn each_command_on_the_page_prints_what_the_page_says() {
    let page = read("docs/paper.md");
    let rows: Vec<Vec<&str>> = page
        .lines()
        .filter(|line| line.contains("| `tlars "))
        .map(|line| line.split(" | ").collect())
        .collect();
    assert!(rows.len() > 20);

    std::thread::scope(|scope| {
        for half in rows.chunks(rows.len().div_ceil(2)) {
            scope.spawn(move || {
                for row in half {
                    check_row(row);
                }
            });
        }
    });
}

/// Runs the command in a row's second cell, which must print all that the third cell quotes.
fn check_row(row: &[&str]) {
    let command = words(row[1].trim_matches('`'));
    let printed = run(&command[1..]).text();
    let printed = printed.split_whitespace().collect::<Vec<_>>().join(" ");

    let quoted: Vec<&str> = row[2].split('`').skip(1).step_by(2).collect();
    assert!(
        !quoted.is_empty() && quoted.iter().all(|text| printed.contains(text)),
        "{row:?} printed: {printed}"
    );
}

/// Every state with its successors, found through `next` alone.
#[test]
fn states_and_successors_at_the_smallest_bounds() {
    let basic = "--const 'Acceptors={a1}' --const 'Quorums={{a1}}' --const 'Values={v1}'";
    let multi = format!(
        "{basic} --const 'Proposers={{p1}}' --const 'Slots={{0}}' --choose-any NewProposals \
         --const 'Ballots={{0}}'"
    );

    for (spec, bounds) in [
        ("PaxosSpec", format!("{basic} --const 'Ballots={{0}}'")),
        ("MultiPaxosSpec", multi.clone()),
        ("MultiPaxosPreemptionSpec", multi),
    ] {
        let command = format!("next specs/{spec}.tla {bounds}");
        let mut text = format!("$ tlars {command}");
        let mut seen = BTreeSet::new();
        let mut paths = vec![String::from("1")];
        while let Some(path) = paths.pop() {
            let args = [&words(&command)[..], &["--path", &path]].concat();
            let listing = run(&[&args[..], &["--json"]].concat()).json();
            seen.insert(listing["from"].to_string());
            for (number, step) in (1..).zip(listing["states"].as_array().unwrap()) {
                if seen.insert(step["state"].to_string()) {
                    paths.push(format!("{path},{number}"));
                }
            }
            text += &format!("\n\n--path {path}\n{}", run(&args).stdout.trim_end());
        }

        let searched = run(&[&["eval", "--json"], &words(&command)[1..]].concat()).json();
        assert_eq!(searched["distinct"], seen.len());
        snapshot(&format!("states_{spec}"), &text);
    }
}

/// Agree must fail once `guard` is TRUE in `action`.
fn mutate(spec: &str, action: &str, guard: &str, args: &str) {
    let text = read(&format!("specs/{spec}Spec.tla"));
    let start = text.find(&format!("\n{action}(")).unwrap();
    let (before, rest) = text.split_at(start);
    assert!(rest.contains(guard), "{action} has no {guard}");

    // TRUE is padded to the width of the guard, so that bullets after it stay in their columns.
    let padded = format!("{:1$}", "TRUE", guard.len());
    let mutated = before.to_owned() + &rest.replacen(guard, &padded, 1);
    let invariants = format!("{spec}Prop.tla");
    let folder = Folder::new()
        .file(&format!("{spec}Spec.tla"), mutated)
        .file(&format!("{spec}Spec.cfg"), read(&format!("specs/{spec}Spec.cfg")))
        .file(&invariants, read(&format!("specs/{invariants}")));

    let command = format!("eval {spec}Spec --inv Agree --json --const 'Ballots=0..1' {args}");
    let report = folder.run(&words(&command)).json();
    assert_eq!(report["violated"], "Agree", "{spec} without {guard} in {action}: {report}");
}

const TWO_ACCEPTORS: &str = "--const 'Acceptors={a1, a2}' --const 'Quorums={{a2}, {a1, a2}}'";

#[test]
fn basic_paxos_needs_a_guard_of_each_phase() {
    mutate("Paxos", "max_prop", "2bs(a) = {}", "");
    mutate("Paxos", "Phase2a", r#"~ \E m \in sent : m.type = "2a" /\ m.bal = b"#, "");
    mutate("Paxos", "Phase2a", r"\A a \in Q : \E m \in S : m.acc = a", "");
    mutate("Paxos", "Phase2a", "m.maxVal = v", "");
    mutate("Paxos", "Phase2b", "m.bal >= m2.bal", "");
}

#[test]
fn multi_paxos_needs_a_guard_of_each_phase() {
    let bounds = "--const 'Slots={0}' --const 'Proposers={p1}' --choose-any NewProposals";
    mutate(
        "MultiPaxos",
        "PartialBmax",
        "t.bal >= t1.bal",
        &format!("{bounds} {TWO_ACCEPTORS} --const 'Ballots=0..2'"),
    );
    mutate(
        "MultiPaxos",
        "Phase2a",
        r#"~ \E m \in sent : m.type = "2a" /\ m.bal = b"#,
        bounds,
    );
    mutate("MultiPaxos", "Phase2a", r"\A a \in Q : \E m \in S : m.from = a", bounds);
    mutate("MultiPaxos", "Phase2b", "m.bal >= m2.bal", bounds);
}
