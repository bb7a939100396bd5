//! Where evaluation spends its time. Each machine shows the nodes that it is inside, and a thread
//! looks now and then.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use crate::base::source::Span;
use crate::resolve::core::{DefinitionId, Form, Program};

const INTERVAL: Duration = Duration::from_micros(500);
/// Nodes nested deeper than this count as the last one that fits.
const FRAMES: usize = 2048;

#[derive(Default)]
pub struct Profile(Mutex<Samples>);

#[derive(Default)]
struct Samples {
    stacks: Vec<Weak<Stack>>,
    places: Vec<Place>,
    /// The place at which each span starts.
    numbers: FxHashMap<Span, u32>,
    times: Times,
}

/// A line, as a part of one definition.
#[derive(Clone, Copy, PartialEq)]
struct Place {
    line: Span,
    definition: Option<DefinitionId>,
    bundled: bool,
}

/// Time is summed over all threads.
#[derive(Clone, Default)]
pub struct Times {
    pub total: Duration,
    pub definitions: FxHashMap<DefinitionId, DefinitionTime>,
    /// A line of a bundled module counts as the line that uses it.
    pub lines: FxHashMap<Span, Duration>,
    names: FxHashMap<DefinitionId, (String, Span)>,
}

#[derive(Clone, Copy, Default)]
pub struct DefinitionTime {
    /// In its own text.
    pub own: Duration,
    /// With all that it uses.
    pub total: Duration,
}

impl Times {
    /// A definition's name, and where that is written.
    pub fn name(&self, definition: DefinitionId) -> &(String, Span) {
        &self.names[&definition]
    }
}

impl Profile {
    /// The sampling ends when the profile is dropped.
    pub fn start() -> std::io::Result<Arc<Profile>> {
        let profile = Arc::new(Profile::default());
        let sampled = Arc::downgrade(&profile);
        let mut last = Instant::now();
        std::thread::Builder::new().spawn(move || {
            while let Some(profile) = sampled.upgrade() {
                let now = Instant::now();
                profile.samples().take(now - std::mem::replace(&mut last, now));
                std::thread::sleep(INTERVAL);
            }
        })?;
        Ok(profile)
    }

    pub fn times(&self) -> Times {
        self.samples().times.clone()
    }

    fn samples(&self) -> MutexGuard<'_, Samples> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn stack(&self) -> Arc<Stack> {
        let frames = (0..FRAMES).map(|_| AtomicU64::new(0)).collect();
        let stack = Arc::new(Stack {
            frames,
            top: AtomicU32::new(0),
            height: AtomicU32::new(0),
        });
        self.samples().stacks.push(Arc::downgrade(&stack));
        stack
    }

    /// The number of the place where a span starts.
    pub(super) fn place(&self, span: Span, program: &Program) -> u32 {
        let mut samples = self.samples();
        if let Some(&number) = samples.numbers.get(&span) {
            return number;
        }

        let is_inside =
            |outer: Span| outer.file == span.file && (outer.start..outer.end).contains(&span.start);
        let definition = (0..program.definitions.len() as u32)
            .map(DefinitionId)
            .filter(|&id| program[id].form != Form::Instantiated)
            .filter(|&id| {
                !program[id].nested && is_inside(program[id].span.to(program[id].body.span))
            })
            .max_by_key(|&id| program[id].span.start);

        let text = &program.sources.get(span.file).text;
        let (before, after) = text.split_at_checked(span.start as usize).unwrap_or_default();
        let start = before.rfind('\n').map_or(0, |at| at + 1);
        let length = after.find('\n').unwrap_or(after.len());
        let line = Span {
            start: start as u32,
            end: span.start + length as u32,
            ..span
        };
        let bundled = program
            .modules
            .iter()
            .any(|module| module.bundled && module.span.file == span.file);
        let place = Place { line, definition, bundled };
        let number = samples.places.iter().position(|known| *known == place).unwrap_or_else(|| {
            samples.places.push(place);
            samples
                .times
                .names
                .extend(definition.map(|id| (id, (program[id].name.clone(), program[id].span))));
            samples.places.len() - 1
        });

        samples.numbers.insert(span, number as u32);
        number as u32
    }
}

impl Samples {
    fn take(&mut self, time: Duration) {
        self.stacks.retain(|stack| stack.strong_count() > 0);
        for stack in self.stacks.iter().filter_map(Weak::upgrade) {
            let places: Vec<&Place> =
                stack.places().filter_map(|number| self.places.get(number)).collect();
            let Some(innermost) = places.first() else { continue };
            self.times.total += time;
            *self
                .times
                .lines
                .entry(places.iter().find(|place| !place.bundled).unwrap_or(innermost).line)
                .or_default() += time;
            let mut definitions: Vec<DefinitionId> =
                places.iter().filter_map(|place| place.definition).collect();
            definitions.sort_unstable();
            definitions.dedup();
            for definition in definitions {
                let times = self.times.definitions.entry(definition).or_default();
                times.total += time;
                times.own += if innermost.definition == Some(definition) {
                    time
                } else {
                    Duration::ZERO
                };
            }
        }
    }
}

/// The places that one machine is inside. Only its thread writes here.
pub struct Stack {
    /// From 1 on, each is a place's number over the frame that it is inside. That need not be the
    /// one before, since what follows a step runs while the step is still under way.
    frames: Box<[AtomicU64]>,
    top: AtomicU32,
    height: AtomicU32,
}

impl Stack {
    /// Gives the frame that the new one is inside.
    #[inline]
    pub fn push(&self, place: u32) -> u32 {
        let outer = self.top.load(Relaxed);
        let frame = self.height.load(Relaxed) + 1;
        self.height.store(frame, Relaxed);
        if let Some(free) = self.frames.get(frame as usize) {
            free.store(u64::from(place) << 32 | u64::from(outer), Relaxed);
            self.top.store(frame, Relaxed);
        }
        outer
    }

    #[inline]
    pub fn pop(&self, outer: u32) {
        self.height.store(self.height.load(Relaxed) - 1, Relaxed);
        self.top.store(outer, Relaxed);
    }

    /// Makes another frame the innermost, and gives the one that was.
    #[inline]
    pub fn switch(&self, frame: u32) -> u32 {
        let before = self.top.load(Relaxed);
        self.top.store(frame, Relaxed);
        before
    }

    /// From the innermost on.
    fn places(&self) -> impl Iterator<Item = usize> {
        let read = |frame: u32| (frame > 0).then(|| self.frames[frame as usize].load(Relaxed));
        std::iter::successors(read(self.top.load(Relaxed)), move |&frame| read(frame as u32))
            .map(|frame| (frame >> 32) as usize)
    }
}
