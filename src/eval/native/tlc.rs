//! The native operators of TLC, TLCExt and Randomization: printing, registers and chance.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{SystemTime, UNIX_EPOCH};

use rustc_hash::FxHashSet;

use super::text::string;
use crate::eval::machine::Machine;
use crate::eval::node::{Native, Traits, native};
use crate::value::{Error, Kind, Result, Value, Values, error, expected, limits, set, symbolic};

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
        Ok(Value::integer((args[0].without_rules()?.content_hash() as i32).into()))
    }),
    native("CounterExample", 0, |m, _| {
        m.host
            .notes()
            .counterexample
            .ok_or_else(|| error("CounterExample has a value only in a POSTCONDITION"))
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
    native("RandomElement", 1, |m, args| random_element(args[0], m))
        .with(Traits::RANDOM)
        .describing(),
    native("RandomSubset", 2, |m, args| random_subset(count(args[0])?, args[1], m))
        .with(Traits::RANDOM)
        .describing(),
    native("RandomSetOfSubsets", 3, |m, args| {
        let draws = count(args[0])?;
        let mean = count(args[1])?;
        let base = symbolic::list(args[2], m)?;
        let mut draw = || set::filter(base, |_| Ok(m.random.usize(..base.items().len()) < mean));
        Ok(set::from_items((0..draws).map(|_| draw()).collect::<Result<_>>()?))
    })
    .with(Traits::RANDOM),
];

pub static GET: Native = native("TLCGet", 1, |m, args| get(m, args[0])).with(Traits::VOLATILE);

/// `TLCGet("action")`
pub static LAST_ACTION: Native = native("TLCGet", 0, |m, _| Ok(last_action(m)))
    .with(Traits::VOLATILE.union(Traits::LAST_ACTION));

fn print(m: &Machine, text: std::fmt::Arguments, result: Value) -> Result {
    if m.is_muted() {
        return Ok(result);
    }
    if m.patience.is_some() {
        return Err(error("printing waits until the value is needed"));
    }
    (m.host.settings.print)(&text.to_string());
    Ok(result)
}

fn now() -> Value {
    Value::integer(
        SystemTime::now()
            .duration_since(UNIX_EPOCH)
            .map_or(0, |time| time.as_secs() as i64),
    )
}

fn count(value: Value) -> Result<usize> {
    usize::try_from(value.index()?)
        .ok()
        .filter(|&count| count <= symbolic::MAX_LISTED)
        .ok_or_else(|| expected("a count of elements", value))
}

fn register(m: &Machine, key: Value) -> Option<Value> {
    m.host.notes().registers.get(&key.keep()).copied()
}

fn set_register(m: &Machine, key: Value, value: Value) -> Result {
    match key.text() {
        _ if m.is_muted() => {}
        Some("exit") => drop(m.host.progress.stop.fetch_or(value.truth()?, Ordering::Relaxed)),
        Some("pause") => {}
        _ => drop(m.host.notes().registers.insert(key.keep(), value.without_rules()?.keep())),
    }
    Ok(Value::TRUE)
}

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

fn last_action(m: &Machine) -> Value {
    let known = if m.state_depth() == 1 {
        m.first_action
    } else {
        m.last_actions.get(&position(m)).copied()
    };
    known.unwrap_or_else(crate::eval::reflection::unknown_action)
}

fn trace(m: &Machine) -> Result {
    let notes = m.host.notes();
    let last = Some(position(m)).filter(|(_, depth)| *depth > 0);
    let path =
        std::iter::successors(last, |state| Some((notes.parents.get(state)?.clone(), state.1 - 1)));
    let record = |(words, _): (Vec<u64>, usize)| {
        Value::record(
            m.names.iter().map(String::as_str).zip(words.into_iter().map(Value::from_word)),
        )
    };
    let mut states: Values = path.map(record).collect();
    if m.primes > 0 && states.len() < m.state_depth() {
        return Err(error("Trace' has no value until the step is complete"));
    }

    states.reverse();
    Ok(Value::tuple(&states))
}

fn permutations(base: Value) -> Result {
    fn extend(base: Value, chosen: &mut Values, all: &mut Values) {
        if chosen.len() == base.items().len() {
            return all.push(Value::function(base, chosen));
        }
        for element in base.items() {
            if !chosen.contains(element) {
                chosen.push(*element);
                extend(base, chosen, all);
                chosen.pop();
            }
        }
    }

    if base.items().len() > 10 {
        return Err(Box::new(Error::TooLarge(format!("Permutations({})", base.brief()))));
    }

    let mut all = Values::new();
    extend(base, &mut Values::new(), &mut all);
    Ok(set::from_sorted(&all))
}

/// Drawn part by part where the set is described, so that it may be too large to list.
fn random_element(from: Value, m: &mut Machine) -> Result {
    match (from.kind(), from.items()) {
        (Kind::Range, [low, high]) => {
            Ok(Value::integer(m.random.i64(low.index()?..=high.index()?)))
        }
        (Kind::Subset, [base]) => set::filter(symbolic::list(*base, m)?, |_| Ok(m.random.bool())),
        (Kind::Product, [domain, factors @ ..]) => Ok(Value::function(
            *domain,
            &factors
                .iter()
                .map(|&factor| random_element(factor, m))
                .collect::<Result<Values>>()?,
        )),
        _ => {
            let elements = symbolic::list(from, m)?.items();
            m.random
                .choice(elements)
                .copied()
                .ok_or_else(|| error("the empty set has no element to draw"))
        }
    }
}

fn random_subset(count: usize, from: Value, m: &mut Machine) -> Result {
    if !matches!(from.kind(), Kind::Range | Kind::Subset | Kind::Product)
        || symbolic::size(from, m)?.is_some_and(|size| size <= (2 * count).into())
    {
        let elements = symbolic::list(from, m)?.items();
        return Ok(set::from_items(
            m.random
                .choose_multiple(elements.iter().copied(), count.min(elements.len()))
                .into(),
        ));
    }

    let mut drawn = FxHashSet::default();
    while drawn.len() < count {
        drawn.insert(random_element(from, m)?.keep());
    }
    Ok(set::from_items(drawn.into_iter().collect()))
}
