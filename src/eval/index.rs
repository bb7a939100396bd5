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
    pub plain: Vec<Variable>,
    pub indexed: Vec<Variable>,
    entries: Mutex<Vec<(Variable, Value)>>,
    length: AtomicUsize,
    abandoned: OnceLock<Variable>,
}

impl Layout {
    pub fn new(variables: usize, indexed: Vec<Variable>) -> Layout {
        let plain = (0..variables).filter(|variable| !indexed.contains(variable)).collect();
        Layout { plain, indexed, ..Layout::default() }
    }

    pub fn variables(&self) -> usize {
        self.plain.len() + self.indexed.len()
    }

    pub fn width(&self) -> usize {
        self.plain.len() + if self.indexed.is_empty() { 0 } else { Bits::WORDS }
    }

    /// A bit for each word of a state that holds the variable. Words that are 32 apart share one.
    pub fn part(&self, variable: Variable) -> u32 {
        let words = self
            .plain
            .iter()
            .position(|&plain| plain == variable)
            .map_or(self.plain.len()..self.width(), |at| at..at + 1);
        words.fold(0, |part, at| part | 1 << (at % 32))
    }

    /// A variable that proved unfit for bits. Whatever was computed with this layout is then void.
    pub fn abandoned(&self) -> Option<Variable> {
        self.abandoned.get().copied()
    }

    pub(super) fn abandon(&self, variable: Variable) {
        self.abandoned.get_or_init(|| variable);
    }
}

/// One thread's copy of the dictionary.
#[derive(Default)]
pub struct Dictionary {
    pub layout: Arc<Layout>,
    pub entries: Vec<(Variable, Value)>,
    numbers: FxHashMap<(Variable, Value), usize>,
    /// The bits of each variable.
    owned: Vec<Bits>,
    /// The least and the greatest element of each variable.
    extremes: Vec<Option<[Value; 2]>>,
    /// The entries in the order of their values, and each entry's place in that order.
    sorted: Vec<u16>,
    rank: Vec<u16>,
}

impl Dictionary {
    pub fn new(layout: Arc<Layout>) -> Dictionary {
        let owned = vec![Bits::default(); layout.variables()];
        let extremes = vec![None; layout.variables()];
        Dictionary { owned, extremes, layout, ..Dictionary::default() }
    }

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

    pub fn find(&self, variable: Variable, element: Value) -> Option<usize> {
        if element.is_unique() {
            return self.numbers.get(&(variable, element)).copied();
        }
        let entry = |number: &u16| self.entries[usize::from(*number)];
        let equal = &self.sorted
            [self.sorted.partition_point(|number| entry(number).1.compare(element).is_lt())..];
        let mut equal = equal.iter().take_while(|number| entry(number).1.same(element));
        equal.find(|number| entry(number).0 == variable).map(|&number| number.into())
    }

    /// The element's number, new if need be; nothing if the layout had to be abandoned.
    pub fn add(&mut self, variable: Variable, element: Value) -> Option<usize> {
        let element = element.keep();
        if let Some(&number) = self.numbers.get(&(variable, element)) {
            return Some(number);
        }

        let mut entries = self.layout.entries.lock().unwrap_or_else(PoisonError::into_inner);
        if !entries.contains(&(variable, element)) {
            if !element.is_unique() || entries.len() == Bits::CAPACITY {
                let largest =
                    self.layout.indexed.iter().max_by_key(|&&owner| {
                        entries.iter().filter(|entry| entry.0 == owner).count()
                    });
                self.layout
                    .abandon(largest.copied().filter(|_| element.is_unique()).unwrap_or(variable));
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
        set::from_sorted(
            &numbers
                .iter()
                .map(|&number| self.entries[usize::from(number)].1)
                .collect::<Values>(),
        )
    }
}
