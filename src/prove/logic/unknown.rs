//! Getting rid of the unknown parts of a formula.

use std::sync::Arc;

use super::formula::{Formula, Kind, Obstacle};
use super::term::Variable;

impl Formula {
    /// A formula with no unknown part that follows from this one, whatever those parts mean.
    pub fn weakened(&self) -> Formula {
        match self.kind() {
            _ if !self.has_unknown() => self.clone(),
            Kind::Unknown(_) => Formula::truth(true),
            _ => self.map_parts(Formula::weakened),
        }
    }

    /// A formula with no unknown part from which this one follows, whatever those parts mean.
    pub fn strengthened(&self) -> Formula {
        !(!self.clone()).weakened()
    }

    /// An equivalent formula where all of `facts` are true, without the unknown parts that its own
    /// guards rule out. So `\A x \in S : f[x] > 0` loses the case that x is outside S.
    pub fn guarded_by(&self, facts: &[Formula]) -> Formula {
        if !self.has_unknown() {
            return self.clone();
        }
        let mut facts: Vec<_> = facts.iter().filter(|it| !it.has_unknown()).cloned().collect();
        self.given(&mut facts)
    }

    fn given(&self, facts: &mut Vec<Formula>) -> Formula {
        for truth in [true, false] {
            if facts.contains(&self.clone().negated_if(!truth)) {
                return Formula::truth(truth);
            }
        }

        let Kind::All(parts) = self.kind() else {
            if !self.has_unknown() {
                return self.clone();
            }
            return self.map_parts(|part| part.given(facts));
        };

        // Where one of its known parts is false, the others make no difference to a conjunction.
        let (unsure, sure): (Vec<_>, Vec<_>) = parts.iter().partition(|part| part.has_unknown());
        let mut simplified: Vec<_> = sure.iter().map(|part| part.given(facts)).collect();
        let count = facts.len();
        facts.extend(sure.into_iter().cloned());
        simplified.extend(unsure.iter().map(|part| part.given(facts)));
        facts.truncate(count);
        Formula::all(simplified).negated_if(self.is_negated())
    }

    /// A formula with no unknown part, and a condition under which it is true of the same values of
    /// `variables` as this one is.
    pub fn determined(&self, variables: &[Variable]) -> (Formula, Formula) {
        let mut provisos = Vec::new();
        self.find_provisos(variables, &mut provisos);

        let simplified = self.guarded_by(&provisos);
        let sure = simplified.strengthened();
        provisos.push(Formula::forall(variables, simplified.weakened().implies(sure.clone())));
        (sure, Formula::all(provisos))
    }

    /// Adds facts that would rule out unknown parts and do not mention `variables`, as `a \in S`
    /// does for `f[a]`.
    fn find_provisos(&self, variables: &[Variable], found: &mut Vec<Formula>) {
        match self.kind() {
            _ if !self.has_unknown() => {}
            Kind::All(parts) => {
                let is_outer =
                    |part: &&Formula| !part.has_unknown() && !part.mentions_any(variables);
                if parts.iter().any(|part| matches!(part.kind(), Kind::Unknown(_)))
                    && let Some(cause) = parts.iter().find(is_outer)
                {
                    found.extend((!cause.clone()).conjuncts());
                }
                parts.iter().for_each(|part| part.find_provisos(variables, found));
            }
            Kind::Exists(block, arguments) => {
                let (bound, body) = block.open(arguments);
                body.find_provisos(&[variables, &bound].concat(), found);
            }
            _ => {}
        }
    }

    /// The reason for each unknown part.
    pub fn obstacles(&self) -> Vec<Arc<Obstacle>> {
        let mut found = Vec::new();
        self.walk(&mut |part| {
            if let Kind::Unknown(obstacle) = part.kind()
                && !found.contains(obstacle)
            {
                found.push(obstacle.clone());
            }
        });
        found
    }
}
