//! Indexed variables. The elements seen in them get numbers in one dictionary, and a state holds a
//! bit for each.

use std::cmp::{max_by, min_by};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bits::Bits;
use super::slot::Variable;
use crate::value::{Value, Values, set};

/// How a state is stored: a word for each plain variable, then the bits if any variable is indexed.
#[derive(Default)]
pub struct Layout {
    /// The variables that are stored as one word each, in the order of those words.
    pub plain: Vec<Variable>,
    /// The set variables that are stored as bits.
    pub indexed: Vec<Variable>,
    /// The dictionary that all threads share: for each bit, a variable and an element of it.
    entries: Mutex<Vec<(Variable, Value)>>,
    /// The length of `entries`, which can be read without the lock.
    length: AtomicUsize,
    abandoned: OnceLock<Variable>,
}

impl Layout {
    /// A layout for this many variables, of which those that are not `indexed` are plain.
    pub fn new(variables: usize, indexed: Vec<Variable>) -> Layout {
        let plain = (0..variables).filter(|variable| !indexed.contains(variable)).collect();
        Layout { plain, indexed, ..Layout::default() }
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.plain.len() + self.indexed.len()
    }

    /// The number of words in a state.
    pub fn width(&self) -> usize {
        let bit_words = if self.indexed.is_empty() { 0 } else { Bits::WORDS };
        self.plain.len() + bit_words
    }

    /// A mask with a bit for each word of a state that holds the variable. Words that are 32 apart
    /// share one.
    pub fn part(&self, variable: Variable) -> u32 {
        let words = match self.plain.iter().position(|&plain| plain == variable) {
            Some(at) => at..at + 1,
            None => self.plain.len()..self.width(),
        };
        words.fold(0, |part, at| part | 1 << (at % 32))
    }

    /// A variable that proved unfit for bits. Whatever was computed with this layout is then void.
    pub fn abandoned(&self) -> Option<Variable> {
        self.abandoned.get().copied()
    }

    /// Notes that a variable is unfit for bits. Only the first such variable is kept.
    pub(super) fn abandon(&self, variable: Variable) {
        self.abandoned.get_or_init(|| variable);
    }
}

/// One thread's copy of the dictionary.
#[derive(Default)]
pub struct Dictionary {
    pub layout: Arc<Layout>,
    /// The variable and the element that each bit stands for. An entry's number is its bit.
    pub entries: Vec<(Variable, Value)>,
    /// The inverse of `entries`.
    numbers: FxHashMap<(Variable, Value), usize>,
    /// The bits of each variable.
    owned: Vec<Bits>,
    /// The least and the greatest element of each variable.
    extremes: Vec<Option<[Value; 2]>>,
    /// The numbers of the entries, in the order of their values.
    sorted: Vec<u16>,
    /// The place of each entry in `sorted`.
    rank: Vec<u16>,
}

impl Dictionary {
    pub fn new(layout: Arc<Layout>) -> Dictionary {
        let owned = vec![Bits::default(); layout.variables()];
        let extremes = vec![None; layout.variables()];
        Dictionary { owned, extremes, layout, ..Dictionary::default() }
    }

    /// Takes in the entries that other threads have added.
    #[inline]
    pub fn refresh(&mut self) {
        if self.layout.length.load(Ordering::Acquire) != self.entries.len() {
            self.catch_up();
        }
    }

    #[cold]
    fn catch_up(&mut self) {
        let entries = self.layout.entries.lock().unwrap_or_else(PoisonError::into_inner);
        for (number, &(variable, element)) in entries.iter().enumerate().skip(self.entries.len()) {
            let place = self
                .sorted
                .partition_point(|&other| entries[usize::from(other)].1.compare(element).is_lt());
            self.sorted.insert(place, number as u16);

            self.entries.push((variable, element));
            self.numbers.insert((variable, element), number);
            self.owned[variable].insert(number);

            let [least, greatest] = self.extremes[variable].unwrap_or([element; 2]);
            let order = |a: &Value, b: &Value| a.compare(*b);
            self.extremes[variable] =
                Some([min_by(least, element, order), max_by(greatest, element, order)]);
        }

        self.rank.resize(self.entries.len(), 0);
        for (place, &number) in self.sorted.iter().enumerate() {
            self.rank[usize::from(number)] = place as u16;
        }
    }

    /// The element that a bit stands for.
    #[inline(always)]
    pub fn element(&self, number: usize) -> Value {
        let (_, element) = self.entries[number];
        element
    }

    /// The bits that stand for elements of a variable.
    #[inline(always)]
    pub fn owned_by(&self, variable: Variable) -> Bits {
        self.owned[variable]
    }

    /// Whether `element` can be compared with all that the variable has held.
    pub fn is_of_one_sort(&self, variable: Variable, element: Value) -> bool {
        self.extremes[variable]
            .iter()
            .flatten()
            .all(|extreme| extreme.sort() == element.sort())
    }

    /// How many words the bits in use take.
    #[inline(always)]
    pub fn words(&self) -> usize {
        self.entries.len().div_ceil(64)
    }

    /// The number of an element of a variable, if it has one.
    pub fn find(&self, variable: Variable, element: Value) -> Option<usize> {
        if element.is_unique() {
            return self.numbers.get(&(variable, element)).copied();
        }

        // Another word may stand for the same value, so this one is looked for by comparing.
        let value_of = |number: u16| self.element(number.into());
        let first =
            self.sorted.partition_point(|&number| value_of(number).compare(element).is_lt());
        self.sorted[first..]
            .iter()
            .take_while(|&&number| value_of(number).same(element))
            .map(|&number| usize::from(number))
            .find(|&number| self.entries[number].0 == variable)
    }

    /// The element's number, new if need be; nothing if the layout had to be abandoned.
    pub fn add(&mut self, variable: Variable, element: Value) -> Option<usize> {
        let element = element.keep();
        if let Some(&number) = self.numbers.get(&(variable, element)) {
            return Some(number);
        }

        // Another thread may have added it since the last refresh.
        let mut entries = self.layout.entries.lock().unwrap_or_else(PoisonError::into_inner);
        if !entries.contains(&(variable, element)) {
            if !element.is_unique() {
                self.layout.abandon(variable);
                return None;
            }

            // When the dictionary is full, the variable with the most entries has to go.
            if entries.len() == Bits::CAPACITY {
                let size = |of: Variable| entries.iter().filter(|(owner, _)| *owner == of).count();
                let largest = self.layout.indexed.iter().copied().max_by_key(|&of| size(of));
                self.layout.abandon(largest.unwrap_or(variable));
                return None;
            }

            entries.push((variable, element));
            self.layout.length.store(entries.len(), Ordering::Release);
        }
        drop(entries);

        self.catch_up();
        self.numbers.get(&(variable, element)).copied()
    }

    /// The numbers of some entries, in the order of their values.
    #[inline]
    pub fn in_order(&self, bits: Bits) -> SmallVec<[u16; 32]> {
        let mut places = Bits::default();
        let mut numbers = SmallVec::new();
        bits.for_each(|number| places.insert(self.rank[number].into()));
        places.for_each(|place| numbers.push(self.sorted[place]));
        numbers
    }

    /// The value of a variable in a state with these bits.
    pub fn listed(&self, variable: Variable, bits: Bits) -> Value {
        let numbers = self.in_order(bits & self.owned[variable]);
        let elements: Values = numbers.iter().map(|&number| self.element(number.into())).collect();
        set::from_sorted(&elements)
    }
}
