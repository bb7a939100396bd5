//! The native operators of TLC and TLCExt: printing, registers, and what a spec may ask about the
//! search.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{SystemTime, UNIX_EPOCH};

use super::random;
use super::text::string;
use crate::eval::machine::Machine;
use crate::eval::node::{Native, Traits, native};
use crate::value::{Error, Kind, Result, Value, Values, error, limits, set, symbolic};

/// The size of the largest set whose permutations are listed.
const MAX_PERMUTED: usize = 10;

/// The operators of TLC, TLCExt, Randomization and Toolbox.
pub static OPERATORS: &[Native] = &[
    native("Print", 2, |m, args| {
        print(m, format_args!("{}  {}", args[0], args[1]), args[1])
    })
    .with(Traits::EFFECT),
    native("PrintT", 1, |m, args| print(m, format_args!("{}", args[0]), Value::TRUE))
        .with(Traits::EFFECT),
    native("Assert", 2, |_, args| {
        if args[0].truth()? {
            Ok(Value::TRUE)
        } else {
            Err(Box::new(Error::Assertion(args[1].to_string())))
        }
    }),
    native("JavaTime", 0, |_, _| Ok(now())).with(Traits::VOLATILE),
    native("TLCGetOrDefault", 2, |m, args| Ok(register(m, args[0]).unwrap_or(args[1])))
        .with(Traits::VOLATILE),
    native("TLCSet", 2, |m, args| set_register(m, args[0], args[1]))
        .with(Traits::VOLATILE.union(Traits::EFFECT)),
    native(":>", 2, |_, args| Ok(Value::function(set::from_sorted(&args[..1]), &args[1..]))),
    native("@@", 2, |_, args| args[0].merged(args[1])),
    native("Permutations", 1, |m, args| permutations(symbolic::list(args[0], m)?)),
    native("ToString", 1, |_, args| limits::text(&[&args[0].without_rules()?.to_string()])),
    native("TLCModelValue", 1, |_, args| Ok(Value::model(string(args[0])?))),
    native("TLCFP", 1, |_, args| {
        let fingerprint = args[0].without_rules()?.content_hash() as i32;
        Ok(Value::integer(fingerprint.into()))
    }),
    native("CounterExample", 0, |m, _| {
        let counterexample = m.host.notes().counterexample;
        counterexample.ok_or_else(|| error("CounterExample has a value only in a POSTCONDITION"))
    })
    .with(Traits::VOLATILE),
    native("Trace", 0, |m, _| trace(m))
        .with(Traits::VOLATILE.union(Traits::EFFECT).union(Traits::HISTORY)),
    native("TLCEvalDefinition", 1, |_, _| {
        Err(error("TLCEvalDefinition is not supported: use the definition itself"))
    }),
    native("_TETrace", 0, |_, _| {
        Err(error("_TETrace has a value only in the Toolbox's trace explorer"))
    }),
    native("RandomElement", 1, |m, args| random::element(args[0], m))
        .with(Traits::RANDOM)
        .describing(),
    native("RandomSubset", 2, |m, args| random::subset(args[0], args[1], m))
        .with(Traits::RANDOM)
        .describing(),
    native("RandomSetOfSubsets", 3, |m, args| {
        random::set_of_subsets(args[0], args[1], args[2], m)
    })
    .with(Traits::RANDOM),
];

/// `TLCGet` of any key but a literal `"action"`.
pub static GET: Native = native("TLCGet", 1, |m, args| get(m, args[0])).with(Traits::VOLATILE);

/// `TLCGet("action")`
pub static LAST_ACTION: Native = native("TLCGet", 0, |m, _| Ok(last_action(m)))
    .with(Traits::VOLATILE.union(Traits::LAST_ACTION));

/// Prints some text, unless the evaluation is muted, and gives `result`.
fn print(m: &Machine, text: std::fmt::Arguments, result: Value) -> Result {
    if m.is_muted() {
        return Ok(result);
    }
    if m.listing_limit.is_some() {
        return Err(error("printing waits until the value is needed"));
    }
    (m.host.settings.print)(&text.to_string());
    Ok(result)
}

/// The time in seconds since 1970.
fn now() -> Value {
    let elapsed = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
    Value::integer(elapsed.as_secs() as i64)
}

fn register(m: &Machine, key: Value) -> Option<Value> {
    m.host.notes().registers.get(&key.keep()).copied()
}

/// `TLCSet(key, value)`
fn set_register(m: &Machine, key: Value, value: Value) -> Result {
    match key.text() {
        _ if m.is_muted() => {}
        Some("exit") => {
            m.host.progress.stop.fetch_or(value.truth()?, Ordering::Relaxed);
        }
        Some("pause") => {}
        _ => {
            let mut notes = m.host.notes();
            notes.registers.insert(key.keep(), value.without_rules()?.keep());
        }
    }
    Ok(Value::TRUE)
}

/// `TLCGet(key)`
fn get(m: &Machine, key: Value) -> Result {
    let host = &m.host;
    let read = |counter: &AtomicU64| Value::integer(counter.load(Ordering::Relaxed) as i64);
    let stats = || {
        Value::record([
            ("generated", read(&host.progress.generated)),
            ("distinct", read(&host.progress.distinct)),
            ("queue", read(&host.progress.queue)),
            ("diameter", read(&host.progress.depth)),
            ("traces", read(&host.progress.traces)),
            ("duration", Value::integer(host.started.elapsed().as_secs() as i64)),
            ("worker", Value::count(0)),
        ])
    };

    match key.text() {
        Some("level") => Ok(Value::count(m.state_depth())),
        Some("config") => Ok(host.settings.configuration),
        Some("stats") => Ok(stats()),
        Some("generated" | "distinct" | "queue" | "diameter" | "duration") => stats().apply(key),
        Some("revision") => Ok(Value::record([
            ("tag", Value::string(concat!("tlars ", env!("CARGO_PKG_VERSION")))),
            ("timestamp", now()),
        ])),
        Some("all") => Ok(registers(m, Kind::Integer)),
        Some("all:named") => Ok(registers(m, Kind::String)),
        Some("spec") => Ok(host.specification()),
        Some("action") => Err(error("TLCGet needs \"action\" written out, not computed")),
        Some("coverage") => Err(error(format!("TLCGet({key}) is not supported"))),
        _ => register(m, key).ok_or_else(|| {
            error(format!("TLCGet({key}) has no value: no TLCSet has given it one"))
        }),
    }
}

/// The registers with keys of one kind, each with the sequence of its values for the workers, of
/// which there is one.
fn registers(m: &Machine, kind: Kind) -> Value {
    let notes = m.host.notes();
    let wanted = notes.registers.iter().filter(|(key, _)| key.kind() == kind);
    Value::from_pairs(wanted.map(|(&key, &value)| (key, Value::tuple(&[value]))).collect())
}

/// The words of the current state, and its depth. No variable is indexed in a spec that needs this.
fn position(m: &Machine) -> (Vec<u64>, usize) {
    let variables = &m.current[..m.dictionary.layout.variables()];
    (variables.iter().map(|value| value.keep().word()).collect(), m.state_depth())
}

/// The record of the action that led to the current state, as far as that is known.
fn last_action(m: &Machine) -> Value {
    let known = if m.state_depth() == 1 {
        m.first_action
    } else {
        m.last_actions.get(&position(m)).copied()
    };
    known.unwrap_or_else(crate::eval::reflection::unknown_action)
}

/// The states on the path to the current one, as a sequence of records.
fn trace(m: &Machine) -> Result {
    let notes = m.host.notes();
    let mut states = Values::new();
    let mut next = Some(position(m)).filter(|&(_, depth)| depth > 0);
    while let Some(state) = next {
        let (words, depth) = &state;
        let names = m.names.iter().map(String::as_str);
        states.push(Value::record(names.zip(words.iter().copied().map(Value::from_word))));
        next = notes.parents.get(&state).map(|parent| (parent.clone(), depth - 1));
    }

    if m.primes > 0 && states.len() < m.state_depth() {
        return Err(error("Trace' has no value until the step is complete"));
    }
    states.reverse();
    Ok(Value::tuple(&states))
}

/// The set of all permutations of a listed set.
fn permutations(base: Value) -> Result {
    if base.items().len() > MAX_PERMUTED {
        return Err(Box::new(Error::TooLarge(format!("Permutations({})", base.brief()))));
    }

    let mut all = Values::new();
    add_permutations(base, &mut Values::new(), &mut all);
    Ok(set::from_sorted(&all))
}

/// Adds the permutations whose first values are `chosen`, in ascending order.
fn add_permutations(base: Value, chosen: &mut Values, all: &mut Values) {
    if chosen.len() == base.items().len() {
        all.push(Value::function(base, chosen));
        return;
    }

    for element in base.items() {
        if !chosen.contains(element) {
            chosen.push(*element);
            add_permutations(base, chosen, all);
            chosen.pop();
        }
    }
}
