//! What a search learns beside its states, in a form that another process can add to its own.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::counterexample::words;
use super::coverage;
use crate::base::source::Span;
use crate::eval::Host;
use crate::model::Model;
use crate::resolve::core::{DefinitionId, Program};
use crate::search::breadth_first::Search;
use crate::value::Value;
use crate::value::portable::{Decoder, Definition, Encoder};

/// A span that means the same in another process: a module's name, and a range of bytes from the
/// start of that module.
type Place = (String, u32, u32);

/// What a search has learnt beside its states. The order and the types of the fields are part of
/// the format of checkpoints.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Notes {
    /// For each action: how often it was enabled, moved and found a new state.
    tallies: Vec<(Place, [u64; 3])>,
    /// For each invariant, whether each of its premises has been true. Then the same for the
    /// possibilities.
    premises: Vec<Vec<bool>>,
    /// A CHOOSE that had several witnesses, and the name of its definition.
    choices: Vec<(Place, Place)>,
    /// The expressions that have been evaluated, for coverage.
    evaluated: Vec<Place>,
    /// The atoms that are true of each label of the graph.
    labels: Vec<Vec<usize>>,
    /// The host's values, as [`encode_values`] writes them.
    values: Vec<u8>,
}

impl Notes {
    /// Takes the notes of a search. Fails if a value cannot be encoded.
    pub fn of(search: &mut Search<Model>, model: &Model, host: &Host) -> Result<Notes, String> {
        let program = &*host.program;
        let totals = coverage::tallies(search.workers.all());
        let compiler = model.compiler();
        let values = encode_values(host)?;

        let mut tallies = Vec::new();
        for (&id, total) in compiler.lowering.labels.iter().zip(&totals[1..]) {
            let action = place(program, program[id].span);
            tallies.push((action, [total.enabled, total.moved, total.found]));
        }

        let premises = flags(model)
            .map(|row| row.iter().map(|met| met.load(Relaxed)).collect())
            .collect();

        let mut choices = Vec::new();
        for &(choose, id) in &host.notes().ambiguous {
            choices.push((place(program, choose), place(program, program[id].span)));
        }

        let mut evaluated = Vec::new();
        for (span, was_reached) in compiler.reached.iter().flatten() {
            if was_reached.load(Relaxed) {
                evaluated.push(place(program, *span));
            }
        }

        let labels = model.liveness.labels().iter().map(|label| label.ones().collect()).collect();
        Ok(Notes {
            tallies,
            premises,
            choices,
            evaluated,
            labels,
            values,
        })
    }

    /// Adds these notes to those of a search. Returns `None` if they are malformed.
    pub fn add_to(&self, search: &mut Search<Model>, model: &Model, host: &Host) -> Option<()> {
        let program = &*host.program;
        let worker = search.workers.all().next()?;
        let compiler = model.compiler();

        // Instances of one module give several actions the same place, so each takes the first that
        // is left.
        let mut left: Vec<_> = self.tallies.iter().collect();
        for (&id, tally) in compiler.lowering.labels.iter().zip(&mut worker.tallies[1..]) {
            let action = place(program, program[id].span);
            if let Some(at) = left.iter().position(|(saved, _)| *saved == action) {
                let &(_, [enabled, moved, found]) = left.remove(at);
                tally.enabled = tally.enabled.saturating_add(enabled);
                tally.moved = tally.moved.saturating_add(moved);
                tally.found = tally.found.saturating_add(found);
            }
        }

        for (row, saved) in flags(model).zip(&self.premises) {
            for (met, &was_met) in row.iter().zip(saved) {
                met.fetch_or(was_met, Relaxed);
            }
        }

        let evaluated: FxHashSet<Span> =
            self.evaluated.iter().filter_map(|at| span(program, at)).collect();
        for (span, was_reached) in compiler.reached.iter().flatten() {
            if evaluated.contains(span) {
                was_reached.store(true, Relaxed);
            }
        }

        let labels = self.labels.iter().map(|atoms| atoms.iter().copied().collect::<FixedBitSet>());
        model.liveness.adopt(labels)?;

        for (choose, name) in &self.choices {
            let name = span(program, name);
            if let Some(number) = program.definitions.iter().position(|it| Some(it.span) == name)
                && let Some(choose) = span(program, choose)
            {
                host.notes().ambiguous.push((choose, DefinitionId(number as u32)));
            }
        }

        decode_values(&self.values, host)
    }
}

/// The rows of [`Notes::premises`].
fn flags(model: &Model) -> impl Iterator<Item = Vec<&AtomicBool>> {
    let premises = model.invariants.iter().map(|invariant| invariant.premises().collect());
    premises.chain([model.possibilities.flags().collect()])
}

/// Encodes the host's registers, outsiders and parents. They make one value, a tuple of three
/// tuples of pairs, which is written as the definitions of its parts and then its term.
fn encode_values(host: &Host) -> Result<Vec<u8>, String> {
    let notes = host.notes();
    let registers = notes.registers.iter().map(|(&key, &value)| [key, value]);
    let outside_values = notes
        .outside_values
        .iter()
        .filter(|(set, _)| set.is_unique())
        .map(|&(set, outsider)| [set, outsider]);
    let parents = notes.parents.iter().map(|((state, depth), parent)| {
        let key = Value::tuple(&[state_value(state), Value::count(*depth)]);
        [key, state_value(parent)]
    });
    let all =
        Value::tuple(&[pairs_value(registers), pairs_value(outside_values), pairs_value(parents)]);

    let mut encoder = Encoder::default();
    let term = encoder.term(all.keep())?;
    postcard::to_stdvec(&(encoder.definitions, term)).map_err(|why| why.to_string())
}

/// Adds what [`encode_values`] wrote to the host. Returns `None` if it is malformed.
fn decode_values(bytes: &[u8], host: &Host) -> Option<()> {
    let (definitions, term): (Vec<Definition>, u64) = postcard::from_bytes(bytes).ok()?;
    let mut decoder = Decoder::default();
    for definition in &definitions {
        decoder.define(definition)?;
    }
    let &[registers, outside_values, parents] = decoder.value(term)?.items() else { return None };

    let mut notes = host.notes();
    notes.registers.extend(registers.items().iter().filter_map(as_pair));
    notes.outside_values.extend(outside_values.items().iter().filter_map(as_pair));
    for (key, parent) in parents.items().iter().filter_map(as_pair) {
        let (state, depth) = as_pair(&key)?;
        let key = (words(state.items()), depth.as_small()? as usize);
        notes.parents.insert(key, words(parent.items()));
    }
    Some(())
}

fn state_value(words: &[u64]) -> Value {
    let values: Vec<Value> = words.iter().map(|&word| Value::from_word(word)).collect();
    Value::tuple(&values)
}

fn pairs_value(pairs: impl Iterator<Item = [Value; 2]>) -> Value {
    let pairs: Vec<Value> = pairs.map(|pair| Value::tuple(&pair)).collect();
    Value::tuple(&pairs)
}

fn as_pair(pair: &Value) -> Option<(Value, Value)> {
    let &[first, second, ..] = pair.items() else { return None };
    Some((first, second))
}

fn place(program: &Program, span: Span) -> Place {
    let module = program
        .modules
        .iter()
        .find(|module| module.span.file == span.file && module.span.end > 0);
    let (name, start) = match module {
        Some(module) => (module.name.clone(), module.span.start),
        None => (String::new(), 0),
    };
    (name, span.start.wrapping_sub(start), span.end.wrapping_sub(start))
}

/// The inverse of [`place`]. Returns `None` if the program has no such module.
fn span(program: &Program, (name, start, end): &Place) -> Option<Span> {
    let module = program
        .modules
        .iter()
        .find(|module| module.name == *name && module.span.end > 0)?;
    Some(Span {
        file: module.span.file,
        start: module.span.start.wrapping_add(*start),
        end: module.span.start.wrapping_add(*end),
    })
}
