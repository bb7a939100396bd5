//! Constraints of the form `x - y <= k`, as a graph. An equality of any sort is two of them.

use std::collections::VecDeque;

use batsat::Lit;
use smallvec::SmallVec;

use super::ground::{TermId, ZERO};

/// The literals from which a constraint follows.
pub type Reason = SmallVec<[Lit; 2]>;

/// The constraint `to <= from + weight`.
pub struct Edge {
    pub from: TermId,
    pub to: TermId,
    pub weight: i128,
    pub reason: Reason,
}

pub struct Graph {
    pub edges: Vec<Edge>,
    /// For each term, the numbers of the edges from it.
    outgoing: Vec<SmallVec<[usize; 4]>>,
}

impl Graph {
    pub fn new(term_count: usize) -> Graph {
        Graph {
            edges: Vec::new(),
            outgoing: vec![SmallVec::new(); term_count],
        }
    }

    pub fn add(&mut self, edge: Edge) {
        self.outgoing[edge.from].push(self.edges.len());
        self.edges.push(edge);
    }

    pub fn add_equality(&mut self, left: TermId, right: TermId, reason: Reason) {
        self.add(Edge {
            from: left,
            to: right,
            weight: 0,
            reason: reason.clone(),
        });
        self.add(Edge { from: right, to: left, weight: 0, reason });
    }

    /// Values for the terms that satisfy every edge, or else the reasons of some cycles that none
    /// can. Terms that no cycle ties together get values far apart, so that few are equal by
    /// chance.
    pub fn solve(&self, terms: &[TermId]) -> Result<Vec<i128>, Vec<Reason>> {
        let components = self.components(terms);
        let mut place = vec![usize::MAX; self.outgoing.len()];
        for (number, component) in components.iter().enumerate() {
            component.iter().for_each(|&term| place[term] = number);
        }

        let mut values = vec![0; self.outgoing.len()];
        let mut last_edge = vec![None; self.outgoing.len()];
        let mut conflicts = Vec::new();
        for component in components.iter().filter(|component| component.len() > 1) {
            conflicts.extend(self.relax(component, &place, &mut values, &mut last_edge));
        }
        if !conflicts.is_empty() {
            return Err(conflicts);
        }

        // An edge between two components leads to the earlier one, and so holds if that is far
        // enough below.
        let gap = 2 * self.edges.iter().map(|edge| edge.weight.abs()).sum::<i128>() + 16;
        let origin = values[ZERO] + gap * place[ZERO] as i128;
        for &term in terms {
            values[term] += gap * place[term] as i128 - origin;
        }
        Ok(values)
    }

    /// Lowers the values in one component until its edges hold, by the method of Bellman and Ford.
    /// If they never do, gives the reason of a cycle of negative weight.
    fn relax(
        &self,
        component: &[TermId],
        place: &[usize],
        values: &mut [i128],
        last_edge: &mut [Option<usize>],
    ) -> Option<Reason> {
        loop {
            let mut lowered = None;
            for &number in component.iter().flat_map(|&term| &self.outgoing[term]) {
                let Edge { from, to, weight, .. } = self.edges[number];
                if place[from] == place[to] && values[from] + weight < values[to] {
                    values[to] = values[from] + weight;
                    last_edge[to] = Some(number);
                    lowered = Some(to);
                }
            }
            if let Some(cycle) = self.cycle_behind(lowered?, last_edge, component.len()) {
                return Some(cycle);
            }
        }
    }

    /// The reason of the cycle that the edges which last lowered each term lead back to, if they
    /// do. Such a cycle has negative weight.
    fn cycle_behind(
        &self,
        mut term: TermId,
        last_edge: &[Option<usize>],
        size: usize,
    ) -> Option<Reason> {
        for _ in 0..size {
            term = self.edges[last_edge[term]?].from;
        }

        let start = term;
        let mut reason = Reason::new();
        loop {
            let edge = &self.edges[last_edge[term]?];
            reason.extend_from_slice(&edge.reason);
            term = edge.from;
            if term == start {
                return Some(reason);
            }
        }
    }

    /// Why two terms with the same value must be equal, if the edges show it. A path whose edges
    /// all hold with nothing to spare has the difference of its ends as its weight, which is 0.
    pub fn why_equal(&self, left: TermId, right: TermId, values: &[i128]) -> Option<Reason> {
        debug_assert_eq!(values[left], values[right]);
        let mut reason = self.tight_path(left, right, values)?;
        reason.extend(self.tight_path(right, left, values)?);
        Some(reason)
    }

    fn tight_path(&self, start: TermId, end: TermId, values: &[i128]) -> Option<Reason> {
        let mut reached_by = rustc_hash::FxHashMap::default();
        let mut queue = VecDeque::from([start]);
        while start != end && !reached_by.contains_key(&end) {
            for &number in &self.outgoing[queue.pop_front()?] {
                let edge = &self.edges[number];
                let is_tight = values[edge.from] + edge.weight == values[edge.to];
                if is_tight && edge.to != start && !reached_by.contains_key(&edge.to) {
                    reached_by.insert(edge.to, edge);
                    queue.push_back(edge.to);
                }
            }
        }

        let mut reason = Reason::new();
        let mut term = end;
        while let Some(edge) = reached_by.get(&term) {
            reason.extend_from_slice(&edge.reason);
            term = edge.from;
        }
        Some(reason)
    }

    /// The strongly connected components, each after those that it has an edge to, by Kosaraju's
    /// method.
    fn components(&self, terms: &[TermId]) -> Vec<Vec<TermId>> {
        let mut incoming = vec![SmallVec::<[TermId; 4]>::new(); self.outgoing.len()];
        self.edges.iter().for_each(|edge| incoming[edge.to].push(edge.from));

        // List the terms as a search against the edges leaves them.
        let mut finished = Vec::new();
        let mut is_open = vec![false; self.outgoing.len()];
        for &root in terms {
            if std::mem::replace(&mut is_open[root], true) {
                continue;
            }
            let mut path = vec![root];
            while let Some(&term) = path.last() {
                match incoming[term].pop() {
                    Some(next) if !std::mem::replace(&mut is_open[next], true) => path.push(next),
                    Some(_) => {}
                    None => finished.extend(path.pop()),
                }
            }
        }

        let mut components = Vec::new();
        for &root in finished.iter().rev() {
            let mut component = Vec::new();
            let mut pending = vec![root];
            while let Some(term) = pending.pop() {
                if std::mem::replace(&mut is_open[term], false) {
                    component.push(term);
                    pending.extend(self.outgoing[term].iter().map(|&edge| self.edges[edge].to));
                }
            }
            if !component.is_empty() {
                components.push(component);
            }
        }
        components
    }
}
