//! Checks for what evaluation goes past although it is most likely a mistake: an EXCEPT that
//! changes nothing, and a comparison of values of different sorts.
//!
//! Only a strict machine warns of these. Comparing model values of different types is an error on
//! any machine.

use super::fault::{Fault, FaultKind, Outcome};
use super::machine::Machine;
use super::node::Tree;
use crate::base::diagnostic::{Diagnostic, closest};
use crate::base::source::Span;
use crate::value::{Clash, Kind, Value, symbolic};

/// How many elements of a set are compared with another value.
const MAX_COMPARED: usize = 64;

impl Machine {
    /// Warns that an EXCEPT has a key that is not in the function's domain.
    pub(super) fn check_missed_key(&mut self, function: Value, key: Value, node: &Tree) {
        if !self.strict_log.missed.contains(&node.span) {
            self.strict_log.missed.push(node.span);
            self.strict_log.is_suspect = true;
        }

        if self.should_warn_at(node) {
            self.strict_log.warnings.push(missed_key_warning(function, key, node.span));
        }
    }

    /// Checks that two values which were found to differ are fit to be compared.
    #[inline(always)]
    pub(super) fn check_difference(&mut self, a: Value, b: Value, node: &Tree) -> Outcome<()> {
        if !self.strict_log.is_strict && a.model_type() == b.model_type() {
            return Ok(());
        }
        self.look_for_clash(a, b, node)
    }

    fn look_for_clash(&mut self, a: Value, b: Value, node: &Tree) -> Outcome<()> {
        let clash = if self.strict_log.is_strict {
            a.clash(b)
        } else {
            a.type_clash(b)
        };
        match clash {
            Some(clash) => self.report(&clash, node),
            None => Ok(()),
        }
    }

    /// Checks that a value which was not found in a set is fit to be compared with its elements.
    pub(super) fn check_absence(&mut self, element: Value, set: Value, node: &Tree) -> Outcome<()> {
        match set.kind() {
            Kind::Set if self.strict_log.is_strict => {
                let stride = set.items().len() / MAX_COMPARED + 1;
                for &other in set.items().iter().step_by(stride) {
                    self.check_difference(element, other, node)?;
                }
                Ok(())
            }
            Kind::Set => {
                // Model values come first in a set, and the last element stands for the rest.
                let models = set.items().iter().take_while(|other| other.kind() == Kind::Model);
                for &other in models.chain(set.items().last()) {
                    self.check_difference(element, other, node)?;
                }
                Ok(())
            }
            // These may have model values in them.
            Kind::Cup | Kind::Cap | Kind::Minus | Kind::Filter => Ok(()),
            Kind::Subset | Kind::Seq | Kind::Product if element.is_compound() => {
                self.check_absent_part(element, set, node)
            }
            _ => match element.type_clash(set) {
                Some(clash) => self.report(&clash, node),
                None => Ok(()),
            },
        }
    }

    /// The same for a set or a function, and a set that is described by the sets of its parts. If
    /// one part alone is the cause, that part is checked.
    fn check_absent_part(&mut self, whole: Value, set: Value, node: &Tree) -> Outcome<()> {
        let has_keys = |domain: Value| domain.same(set.items()[0]);
        let (parts, bases) = match (set.kind(), whole.kind()) {
            (Kind::Subset, Kind::Set) | (Kind::Seq, Kind::Tuple) => (whole.items(), set.items()),
            (Kind::Product, Kind::Tuple | Kind::Function) if whole.domain().is_ok_and(has_keys) => {
                (whole.values(), &set.items()[1..])
            }
            _ => return Ok(()),
        };

        let pairs = parts.iter().zip(bases.iter().cycle());
        let mut absent =
            pairs.filter(|&(&part, &base)| !symbolic::contains(base, part, self).unwrap_or(false));
        match (absent.next(), absent.next()) {
            (Some((&part, &base)), None) => self.check_absence(part, base, node),
            _ => Ok(()),
        }
    }

    /// Checks the comparisons that it took to look for each element of one set in another.
    pub(super) fn check_overlap(&mut self, small: Value, large: Value, node: &Tree) -> Outcome<()> {
        if small.kind() != Kind::Set || large.kind() != Kind::Set {
            return Ok(());
        }
        for &element in small.items().iter().take(MAX_COMPARED) {
            if crate::value::set::place(large, element).is_none() {
                self.check_absence(element, large, node)?;
            }
        }
        Ok(())
    }

    /// Checks the comparisons that it took to sort the elements of a new set.
    pub(super) fn check_elements(&mut self, set: Value, node: &Tree) -> Outcome<()> {
        let elements = if set.kind() == Kind::Set { set.items() } else { &[] };
        for pair in elements.windows(2) {
            self.check_difference(pair[0], pair[1], node)?;
        }
        Ok(())
    }

    /// Whether a warning at this node is wanted. The bundled modules may do such things on purpose.
    fn should_warn_at(&self, node: &Tree) -> bool {
        let is_bundled = || self.host.program.is_bundled(node.span);
        let is_known =
            || self.strict_log.warnings.iter().any(|warning| warning.span() == Some(node.span));
        self.strict_log.is_strict && !is_known() && !is_bundled()
    }

    /// Fails for a clash of types, and warns of any other.
    #[cold]
    fn report(&mut self, clash: &Clash, node: &Tree) -> Outcome<()> {
        let [a, b] = clash.parts.map(Value::described);
        let path: String = clash.keys.iter().rev().map(|&key| selector(key)).collect();
        let place = if path.is_empty() {
            path
        } else {
            format!(", at {path} of two values")
        };

        if clash.is_of_types() {
            let message = format!("cannot compare {a} with {b}{place}");
            let help = "a model value named like A_1 has the type A, and can be compared only with \
                        those of its own type or of none; without the underscore it has none";
            let diagnostic = Diagnostic::new(message).at(node.span).help(help);
            return Err(Box::new(Fault { kind: FaultKind::Types, diagnostic }));
        }

        if self.should_warn_at(node) {
            let message =
                format!("this compares {a} with {b}{place}, and they are taken to differ");
            let help = "TLA+ does not say whether they do, and TLC stops here: give both the same \
                        sort, or use a model value for the odd one";
            let warning = Diagnostic::warning("mixed-sorts", message).at(node.span).help(help);
            self.strict_log.warnings.push(warning);
        }
        Ok(())
    }
}

fn missed_key_warning(function: Value, key: Value, span: Span) -> Diagnostic {
    let what;
    let help;
    if let Some(field) = key.field_name()
        && function.is_record()
    {
        what = format!("the record {} has no field {field}", function.brief());
        let fields = function.items()[0].items().iter().filter_map(|field| field.text());
        help = match closest(field, fields) {
            Some(meant) => format!("did you mean {meant}?"),
            None => "EXCEPT never adds a field: give the record that field from the start".into(),
        };
    } else {
        what = format!("{} is not in the domain of {}", key.brief(), function.brief());
        help = "EXCEPT never adds to a domain: to add a point use `(key :> value) @@ f`, or Append"
            .into();
    }

    let message = format!("this EXCEPT changes nothing: {what}");
    Diagnostic::warning("except-outside-domain", message).at(span).help(help)
}

/// `.name` or `[key]`
fn selector(key: Value) -> String {
    match key.field_name() {
        Some(name) => format!(".{name}"),
        None => format!("[{}]", key.brief()),
    }
}
