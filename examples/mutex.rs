//! Checks `Mutex.tla`, and then that a lock written in Rust takes just the steps that the spec
//! allows. Run it with `cargo run --example mutex`.

use std::collections::{BTreeSet, HashSet};

use tlars::{Error, Options, Spec, State, Value, Verdict};

const CLIENTS: [i64; 3] = [1, 2, 3];

#[derive(Clone, Debug, Default, PartialEq)]
struct Lock {
    waiting: BTreeSet<i64>,
    holder: Option<i64>,
}

impl Lock {
    /// What a client can do next, and the lock after that.
    fn step(&self, client: i64) -> Option<(String, Lock)> {
        let mut next = self.clone();
        let action = if self.holder == Some(client) {
            next.holder = None;
            "Release"
        } else if next.waiting.insert(client) {
            "Ask"
        } else if self.holder.is_none() {
            next.holder = next.waiting.take(&client);
            "Grant"
        } else {
            return None;
        };
        Some((format!("{action}({client})"), next))
    }

    fn of(state: &State) -> Lock {
        let clients = |variable| {
            let set = state.get(variable).and_then(|value| value.as_set()).unwrap_or_default();
            set.iter().filter_map(Value::as_i64).collect::<BTreeSet<_>>()
        };
        Lock {
            waiting: clients("waiting"),
            holder: clients("holders").pop_first(),
        }
    }
}

fn main() -> Result<(), Error> {
    let options = Options::new().constant("Clients", "1..3").invariant("Exclusion");
    let spec =
        Spec::load_with(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/Mutex.tla"), &options)?;

    let outcome = spec.check()?;
    assert_eq!(outcome.verdict(), Verdict::Holds, "{outcome}");
    println!("{outcome}");

    let mut pending = spec.initial_states()?;
    let mut seen = HashSet::new();
    while let Some(state) = pending.pop() {
        if !seen.insert(state.clone()) {
            continue;
        }

        assert!(spec.holds("Exclusion", &state)?, "in {state}");
        let steps = spec.successors(&state)?;
        let allowed: Vec<_> = steps
            .iter()
            .map(|step| (step.action().to_owned(), Lock::of(step.state())))
            .collect();
        let taken: Vec<_> =
            CLIENTS.iter().filter_map(|&client| Lock::of(&state).step(client)).collect();
        assert!(
            taken.len() == allowed.len() && taken.iter().all(|step| allowed.contains(step)),
            "in {state}"
        );
        pending.extend(steps.iter().map(|step| step.state().clone()));
    }

    println!("The lock follows the spec in all {} states.", seen.len());
    Ok(())
}
