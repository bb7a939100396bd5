//! A sampling profiler. Each machine publishes the stack of source lines that it is evaluating, and
//! a thread reads those stacks at intervals.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use crate::base::source::Span;
use crate::resolve::core::{DefinitionId, Form, Program};

/// The time between two samples.
const INTERVAL: Duration = Duration::from_micros(500);
/// Nodes nested deeper than this count as the last one that fits.
const FRAMES: usize = 2048;

/// The samples of one run, from all its threads.
#[derive(Default)]
pub struct Profile(Mutex<Samples>);

#[derive(Default)]
struct Samples {
    /// The stack of each machine, for as long as the machine lives.
    stacks: Vec<Weak<Stack>>,
    places: Vec<Place>,
    /// For each span, the position in `places` of the place where it starts.
    numbers: FxHashMap<Span, u32>,
    times: Times,
}

/// A line, as a part of one definition.
#[derive(Clone, Copy, PartialEq)]
struct Place {
    line: Span,
    definition: Option<DefinitionId>,
    /// Whether the line is in a bundled module.
    bundled: bool,
}

/// Where the time has gone, summed over all threads.
#[derive(Clone, Default)]
pub struct Times {
    pub total: Duration,
    pub definitions: FxHashMap<DefinitionId, DefinitionTime>,
    /// The time on each line. A line of a bundled module counts as the line that uses it.
    pub lines: FxHashMap<Span, Duration>,
    names: FxHashMap<DefinitionId, (String, Span)>,
}

/// The time spent in one definition.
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

    /// Adds time to the places of one stack, which come innermost first.
    fn charge(&mut self, places: &[&Place], time: Duration) {
        let Some(innermost) = places.first() else { return };
        self.total += time;

        let charged = places.iter().find(|place| !place.bundled).unwrap_or(innermost);
        *self.lines.entry(charged.line).or_default() += time;

        // A definition counts once, however often it is on the stack.
        let mut definitions: Vec<DefinitionId> =
            places.iter().filter_map(|place| place.definition).collect();
        definitions.sort_unstable();
        definitions.dedup();
        for definition in definitions {
            let times = self.definitions.entry(definition).or_default();
            times.total += time;
            if innermost.definition == Some(definition) {
                times.own += time;
            }
        }
    }
}

impl Profile {
    /// Starts the sampling thread, which ends when the profile is dropped.
    pub fn start() -> std::io::Result<Arc<Profile>> {
        let profile = Arc::new(Profile::default());
        let sampled = Arc::downgrade(&profile);
        let mut last = Instant::now();
        std::thread::Builder::new().spawn(move || {
            while let Some(profile) = sampled.upgrade() {
                let now = Instant::now();
                profile.samples().sample(now - last);
                last = now;
                std::thread::sleep(INTERVAL);
            }
        })?;
        Ok(profile)
    }

    /// The times so far.
    pub fn times(&self) -> Times {
        self.samples().times.clone()
    }

    fn samples(&self) -> MutexGuard<'_, Samples> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A stack for a new machine, which is sampled from here on.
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

        let number = samples.number_of(Place::at(span, program), program) as u32;
        samples.numbers.insert(span, number);
        number
    }
}

impl Place {
    /// The place where a span starts.
    fn at(span: Span, program: &Program) -> Place {
        let is_around = |&id: &DefinitionId| {
            let definition = &program[id];
            if definition.form == Form::Instantiated || definition.nested {
                return false;
            }
            let whole = definition.span.to(definition.body.span);
            whole.file == span.file && (whole.start..whole.end).contains(&span.start)
        };
        let definitions = (0..program.definitions.len() as u32).map(DefinitionId);
        let definition = definitions.filter(is_around).max_by_key(|&id| program[id].span.start);

        let text = &program.sources.get(span.file).text;
        let (before, after) = text.split_at_checked(span.start as usize).unwrap_or_default();
        let start = before.rfind('\n').map_or(0, |at| at + 1) as u32;
        let end = span.start + after.find('\n').unwrap_or(after.len()) as u32;
        let line = Span { start, end, ..span };

        let mut modules = program.modules.iter();
        let bundled = modules.any(|module| module.bundled && module.span.file == span.file);
        Place { line, definition, bundled }
    }
}

impl Samples {
    /// The position of a place in `places`, where it is added if it is new.
    fn number_of(&mut self, place: Place, program: &Program) -> usize {
        if let Some(number) = self.places.iter().position(|known| *known == place) {
            return number;
        }

        if let Some(id) = place.definition {
            self.times.names.insert(id, (program[id].name.clone(), program[id].span));
        }
        self.places.push(place);
        self.places.len() - 1
    }

    /// Charges the time since the last sample to the places where the machines are.
    fn sample(&mut self, time: Duration) {
        self.stacks.retain(|stack| stack.strong_count() > 0);
        for stack in self.stacks.iter().filter_map(Weak::upgrade) {
            let places: Vec<&Place> =
                stack.places().filter_map(|number| self.places.get(number)).collect();
            self.times.charge(&places, time);
        }
    }
}

/// The places that one machine is inside. Only its thread writes here.
pub struct Stack {
    /// Each frame has the number of its place in the high half, and the frame that it is inside in
    /// the low half; frame 0 stands for none. The outer frame need not be the one before, since
    /// what follows a step runs while the step is still under way.
    frames: Box<[AtomicU64]>,
    /// The innermost frame.
    top: AtomicU32,
    /// How many frames have been pushed, even beyond those that fit.
    height: AtomicU32,
}

impl Stack {
    /// Enters a place, and gives the frame that the new one is inside.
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

    /// Leaves the place that was entered last. `outer` is what [`Stack::push`] gave.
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

    /// The numbers of the places that the machine is inside, innermost first.
    fn places(&self) -> impl Iterator<Item = usize> {
        let read = |frame: u32| (frame > 0).then(|| self.frames[frame as usize].load(Relaxed));
        std::iter::successors(read(self.top.load(Relaxed)), move |&frame| read(frame as u32))
            .map(|frame| (frame >> 32) as usize)
    }
}
