//! What a search learns beside its states, in a form that another process can add to its own.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use fixedbitset::FixedBitSet;
use serde::{Deserialize, Serialize};

use super::coverage;
use crate::base::source::Span;
use crate::eval::Host;
use crate::model::Model;
use crate::resolve::core::{DefinitionId, Program};
use crate::search::breadth_first::Search;
use crate::value::Value;
use crate::value::portable::{Decoder, Definition, Encoder};

/// A module's name, and a range of bytes from its start.
type Place = (String, u32, u32);

/// The order of the fields is part of the format of checkpoints.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Notes {
    /// For each action: how often it was enabled, moved and found a new state.
    tallies: Vec<(Place, [u64; 3])>,
    /// For each invariant, whether each of its premises has been true. Then the same for the
    /// possibilities.
    premises: Vec<Vec<bool>>,
    /// A CHOOSE that had several witnesses, and the name of its definition.
    choices: Vec<(Place, Place)>,
    evaluated: Vec<Place>,
    /// The atoms that are true of each label of the graph.
    labels: Vec<Vec<usize>>,
    /// Definitions, and the term of a tuple of registers, outsiders and parents, each a tuple of
    /// pairs.
    values: Vec<u8>,
}

fn place(program: &Program, span: Span) -> Place {
    let module = program
        .modules
        .iter()
        .find(|module| module.span.file == span.file && module.span.end > 0);
    let (name, start) =
        module.map_or((String::new(), 0), |module| (module.name.clone(), module.span.start));
    (name, span.start.wrapping_sub(start), span.end.wrapping_sub(start))
}

fn span(program: &Program, (name, start, end): &Place) -> Option<Span> {
    let whole = program
        .modules
        .iter()
        .find(|module| module.name == *name && module.span.end > 0)?
        .span;
    Some(Span {
        start: whole.start.wrapping_add(*start),
        end: whole.start.wrapping_add(*end),
        ..whole
    })
}

fn state(words: &[u64]) -> Value {
    Value::tuple(&words.iter().map(|&word| Value::from_word(word)).collect::<Vec<_>>())
}

/// The rows of [`Notes::premises`].
fn flags(model: &Model) -> impl Iterator<Item = Vec<&AtomicBool>> {
    let premises = model.invariants.iter().map(|invariant| invariant.premises().collect());
    premises.chain([model.possibilities.flags().collect()])
}

impl Notes {
    pub fn of(search: &mut Search<Model>, model: &Model, host: &Host) -> Result<Notes, String> {
        let program = &*host.program;
        let tallies = coverage::tallies(search.crew.all());
        let compiler = model.compiler();
        let actions = compiler.lowering.labels.iter().zip(&tallies[1..]);
        let reached = compiler.reached.iter().flatten().filter(|(_, flag)| flag.load(Relaxed));
        let notes = host.notes();
        let pairs = |pairs: Vec<[Value; 2]>| {
            Value::tuple(&pairs.iter().map(|pair| Value::tuple(pair)).collect::<Vec<_>>())
        };
        let parent = |((next, depth), before): (&(Vec<u64>, usize), &Vec<u64>)| {
            [Value::tuple(&[state(next), Value::count(*depth)]), state(before)]
        };
        let outsiders = notes.outsiders.iter().filter(|pair| pair.0.is_unique());
        let values = Value::tuple(&[
            pairs(notes.registers.iter().map(|(&key, &value)| [key, value]).collect()),
            pairs(outsiders.map(|&pair| pair.into()).collect()),
            pairs(notes.parents.iter().map(parent).collect()),
        ]);
        let mut encoder = Encoder::default();
        let term = encoder.term(values.keep())?;
        Ok(Notes {
            tallies: actions
                .map(|(&id, it)| {
                    (place(program, program[id].span), [it.enabled, it.moved, it.found])
                })
                .collect(),
            premises: flags(model)
                .map(|row| row.iter().map(|met| met.load(Relaxed)).collect())
                .collect(),
            choices: notes
                .ambiguous
                .iter()
                .map(|&(at, id)| (place(program, at), place(program, program[id].span)))
                .collect(),
            evaluated: reached.map(|(span, _)| place(program, *span)).collect(),
            labels: model.liveness.labels().iter().map(|label| label.ones().collect()).collect(),
            values: postcard::to_stdvec(&(encoder.definitions, term))
                .map_err(|why| why.to_string())?,
        })
    }

    /// Nothing if they are malformed.
    pub fn add_to(&self, search: &mut Search<Model>, model: &Model, host: &Host) -> Option<()> {
        let program = &*host.program;
        let worker = search.crew.all().next()?;
        let compiler = model.compiler();

        // Instances of one module give several actions the same place, so each takes the first that
        // is left.
        let mut left: Vec<_> = self.tallies.iter().collect();
        for (&id, tally) in compiler.lowering.labels.iter().zip(&mut worker.tallies[1..]) {
            if let Some(at) =
                left.iter().position(|saved| saved.0 == place(program, program[id].span))
            {
                let sums = [&mut tally.enabled, &mut tally.moved, &mut tally.found];
                sums.into_iter()
                    .zip(left.remove(at).1)
                    .for_each(|(sum, more)| *sum = sum.saturating_add(more));
            }
        }

        for (row, saved) in flags(model).zip(&self.premises) {
            row.iter().zip(saved).for_each(|(met, &was)| _ = met.fetch_or(was, Relaxed));
        }

        let evaluated: rustc_hash::FxHashSet<Span> =
            self.evaluated.iter().filter_map(|at| span(program, at)).collect();
        let reached =
            compiler.reached.iter().flatten().filter(|(span, _)| evaluated.contains(span));
        reached.for_each(|(_, flag)| flag.store(true, Relaxed));
        model.liveness.adopt(
            self.labels.iter().map(|atoms| atoms.iter().copied().collect::<FixedBitSet>()),
        )?;

        let mut notes = host.notes();
        for (at, name) in &self.choices {
            let definition =
                program.definitions.iter().position(|it| Some(it.span) == span(program, name));
            notes.ambiguous.extend(
                span(program, at).zip(definition.map(|number| DefinitionId(number as u32))),
            );
        }

        let (definitions, term): (Vec<Definition>, u64) =
            postcard::from_bytes(&self.values).ok()?;
        let mut decoder = Decoder::default();
        definitions.iter().try_for_each(|definition| decoder.define(definition))?;
        let pair = |pair: &Value| Some((*pair.items().first()?, *pair.items().get(1)?));
        let words =
            |state: Value| state.items().iter().map(|value| value.word()).collect::<Vec<_>>();
        let &[registers, outsiders, parents] = decoder.value(term)?.items() else { return None };
        notes.registers.extend(registers.items().iter().filter_map(pair));
        notes.outsiders.extend(outsiders.items().iter().filter_map(pair));
        for (key, before) in parents.items().iter().filter_map(pair) {
            let (next, depth) = pair(&key)?;
            notes.parents.insert((words(next), depth.as_small()? as usize), words(before));
        }
        Some(())
    }
}
