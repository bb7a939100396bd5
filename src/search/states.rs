//! The list in which a model hands states to a search.

/// A list of states, each with the step that led to it.
///
/// Two states are the same if their *keys* are. A *row* is a state followed by its key, unless the
/// state is its own key.
#[derive(Clone)]
pub struct States {
    /// How many words a state has.
    pub width: usize,
    /// How many words a key has, or `None` if each state is its own key.
    pub key_width: Option<usize>,
    /// The rows, one after another.
    pub words: Vec<u64>,
    /// The step to each state.
    pub steps: Vec<Step>,
    /// How many states were made, including those that were left out of the list.
    pub generated: u64,
}

/// How a state was reached. The numbers are the model's own.
#[derive(Clone, Copy, Default)]
pub struct Step {
    /// The action that took the step.
    pub action: u32,
    /// The parts of the state that are as they were before.
    pub same: u32,
    /// Stands for the atoms that are true of the step.
    pub label: u32,
}

impl States {
    /// An empty list for states and keys of these widths.
    pub fn new(width: usize, key_width: Option<usize>) -> States {
        States {
            width,
            key_width,
            words: Vec::new(),
            steps: Vec::new(),
            generated: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    /// How many words a row has.
    #[inline(always)]
    fn stride(&self) -> usize {
        self.width + self.key_width.unwrap_or(0)
    }

    /// A state, followed by its key if it has one apart.
    #[inline(always)]
    pub(super) fn row(&self, at: usize) -> &[u64] {
        &self.words[at * self.stride()..][..self.stride()]
    }

    #[inline(always)]
    pub fn state(&self, at: usize) -> &[u64] {
        &self.words[at * self.stride()..][..self.width]
    }

    /// The key of a state, which is the end of its row.
    #[inline(always)]
    pub fn key(&self, at: usize) -> &[u64] {
        let length = self.key_width.unwrap_or(self.width);
        &self.words[(at + 1) * self.stride() - length..][..length]
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.steps.clear();
        self.generated = 0;
    }
}

/// One of the rows in `words`, which have `width` words each. The width may be 0.
#[inline(always)]
pub(super) fn nth_row(words: &[u64], width: usize, at: usize) -> &[u64] {
    &words[at * width..][..width]
}
