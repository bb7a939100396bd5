//! Linear constraints in general, by the simplex method as Dutertre and de Moura adapt it. All
//! arithmetic is exact, and an overflow ends the attempt.

use num_integer::Integer;

use super::ground::{Multiples, TermId};
use super::order::Reason;

/// A sum is at most a limit.
#[derive(Clone)]
pub struct Constraint {
    pub sum: Multiples,
    pub limit: i128,
    pub reason: Reason,
}

pub enum Solution {
    /// Whole values for the terms, which satisfy all the constraints.
    Whole(Vec<(TermId, i128)>),
    /// The solution that was found has this term between this number and the next.
    Fraction(TermId, i128),
    /// Not even fractions satisfy the constraints with these reasons.
    Conflict(Reason),
}

/// The unknowns are the terms, and after them the sum of each constraint. Some are *basic*, and a
/// row gives each of those by the others. The others always have whole values.
struct Tableau<'a> {
    terms: Vec<TermId>,
    constraints: &'a [Constraint],
    rows: Vec<Row>,
    /// The unknown that each column stands for, with its value.
    columns: Vec<(usize, i128)>,
}

/// `denominator * unknown` is the sum of the columns' unknowns, each times its factor.
#[derive(Clone)]
struct Row {
    unknown: usize,
    /// It is positive.
    denominator: i128,
    factors: Vec<i128>,
}

/// Solves some constraints. There is no answer if a number grew too large.
pub fn solve(constraints: &[Constraint], work: &mut u64) -> Option<Solution> {
    let mut tableau = Tableau::new(constraints);

    // Always taking the first row and column that will do rules out cycling, by Bland's rule.
    while let Some(row) = tableau.first_violated()? {
        *work += (tableau.rows.len() * tableau.columns.len()) as u64;
        match tableau.first_able_to_lower(row) {
            Some(column) => tableau.pivot(row, column)?,
            None => return Some(Solution::Conflict(tableau.conflict(row))),
        }
    }
    tableau.solution()
}

impl<'a> Tableau<'a> {
    fn new(constraints: &'a [Constraint]) -> Tableau<'a> {
        let multiples = constraints.iter().flat_map(|constraint| &constraint.sum);
        let mut terms: Vec<TermId> = multiples.map(|&(_, term)| term).collect();
        terms.sort_unstable();
        terms.dedup();

        let mut rows = Vec::new();
        for (unknown, constraint) in (terms.len()..).zip(constraints) {
            let mut factors = vec![0; terms.len()];
            for &(factor, term) in &constraint.sum {
                factors[terms.partition_point(|&other| other < term)] += factor;
            }
            rows.push(Row { unknown, denominator: 1, factors });
        }

        let columns = (0..terms.len()).map(|unknown| (unknown, 0)).collect();
        Tableau { terms, constraints, rows, columns }
    }

    /// The constraint whose sum an unknown is, unless it is a term.
    fn constraint(&self, unknown: usize) -> Option<&'a Constraint> {
        self.constraints.get(unknown.checked_sub(self.terms.len())?)
    }

    /// The value of a row's unknown, times its denominator.
    fn numerator(&self, row: &Row) -> Option<i128> {
        let mut products = row.factors.iter().zip(&self.columns);
        products
            .try_fold(0, |sum, (factor, &(_, value))| factor.checked_mul(value)?.checked_add(sum))
    }

    /// The row whose unknown is above its limit, and comes first of those that are.
    fn first_violated(&self) -> Option<Option<usize>> {
        let mut violated = Vec::new();
        for (at, row) in self.rows.iter().enumerate() {
            if let Some(constraint) = self.constraint(row.unknown)
                && self.numerator(row)? > constraint.limit.checked_mul(row.denominator)?
            {
                violated.push(at);
            }
        }
        Some(violated.into_iter().min_by_key(|&at| self.rows[at].unknown))
    }

    /// A column whose unknown can move so as to lower a row's. A sum that is not basic is at its
    /// limit, and so can only go down.
    fn first_able_to_lower(&self, row: usize) -> Option<usize> {
        let can_lower = |&column: &usize| {
            let factor = self.rows[row].factors[column];
            let (unknown, _) = self.columns[column];
            factor > 0 || (factor < 0 && self.constraint(unknown).is_none())
        };
        (0..self.columns.len())
            .filter(can_lower)
            .min_by_key(|&column| self.columns[column].0)
    }

    /// Why a row that no column can lower is too high.
    fn conflict(&self, row: usize) -> Reason {
        let row = &self.rows[row];
        let used = self.columns.iter().zip(&row.factors).filter(|&(_, &factor)| factor != 0);
        let unknowns = used.map(|(&(unknown, _), _)| unknown).chain([row.unknown]);
        let constraints = unknowns.filter_map(|unknown| self.constraint(unknown));
        constraints.flat_map(|constraint| constraint.reason.iter().copied()).collect()
    }

    /// Puts a row's unknown at its limit, and makes a column's unknown basic in its place.
    fn pivot(&mut self, at: usize, column: usize) -> Option<()> {
        let old = self.rows[at].clone();
        let sign = old.factors[column].signum();
        let mut solved = Row {
            unknown: self.columns[column].0,
            denominator: old.factors[column].checked_abs()?,
            factors: old.factors.iter().map(|it| it.checked_mul(-sign)).collect::<Option<_>>()?,
        };
        solved.factors[column] = old.denominator * sign;
        self.columns[column] = (old.unknown, self.constraint(old.unknown)?.limit);

        for row in &mut self.rows {
            row.substitute(column, &solved)?;
        }
        self.rows[at] = solved;
        Some(())
    }

    fn solution(&self) -> Option<Solution> {
        let mut values = Vec::new();
        for &(unknown, value) in &self.columns {
            values.extend(self.terms.get(unknown).map(|&term| (term, value)));
        }
        for row in &self.rows {
            let Some(&term) = self.terms.get(row.unknown) else { continue };
            let (floor, remainder) = self.numerator(row)?.div_mod_floor(&row.denominator);

            // A value goes into further sums, so it must leave room for them.
            i64::try_from(floor).ok()?;
            if remainder != 0 {
                return Some(Solution::Fraction(term, floor));
            }
            values.push((term, floor));
        }
        Some(Solution::Whole(values))
    }
}

impl Row {
    /// Puts the row `solved` in place of the unknown that a column had.
    fn substitute(&mut self, column: usize, solved: &Row) -> Option<()> {
        let weight = std::mem::take(&mut self.factors[column]);
        if weight == 0 {
            return Some(());
        }

        self.denominator = self.denominator.checked_mul(solved.denominator)?;
        for (factor, other) in self.factors.iter_mut().zip(&solved.factors) {
            let scaled = factor.checked_mul(solved.denominator)?;
            *factor = scaled.checked_add(weight.checked_mul(*other)?)?;
        }

        if self.denominator > 1 {
            let divisor = self.factors.iter().fold(self.denominator, |all, it| all.gcd(it));
            self.denominator /= divisor;
            self.factors.iter_mut().for_each(|factor| *factor /= divisor);
        }
        Some(())
    }
}
