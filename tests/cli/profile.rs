//! `eval --profile`.

use crate::harness::Folder;
use crate::process::{answer, eval};

const SLOW: &str = r"
EXTENDS Naturals, FiniteSets
VARIABLE x
Sieve(n) ==
    Cardinality({k \in 1..3000 : (k * n) % 7 = 3})
Bounded == Sieve(x) < 3000
Small == x < 1000
Init == x = 0
Next == x' = (x + 1) % 300";

#[test]
fn a_profile_names_the_slow_definition_and_its_line() {
    let folder = Folder::new().module("Slow", SLOW);
    let mut profiled = answer(&eval(&folder, "Slow --inv Small --inv Bounded --profile"));
    let profile = profiled.as_object_mut().unwrap().shift_remove("profile").unwrap();
    assert_eq!(profiled, answer(&eval(&folder, "Slow --inv Small --inv Bounded")));

    let definitions = profile["definitions"].as_array().unwrap();
    let named = |name: &str| definitions.iter().find(|row| row["name"] == name).unwrap();
    assert_eq!(named("Sieve")["location"], "Slow.tla:4:1");
    assert!(named("Bounded")["seconds"].as_f64() >= named("Sieve")["seconds"].as_f64());
    assert_eq!(profile["lines"][0]["text"], r"Cardinality({k \in 1..3000 : (k * n) % 7 = 3})");

    let text = folder.run_line("eval Slow --inv Bounded --profile").stdout;
    assert!(text.contains("Sieve (Slow.tla:4)") && text.contains("Slow.tla:5"), "{text}");
}
