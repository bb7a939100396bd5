//! What an evaluation goes past although it is most likely a mistake. Only a strict machine
//! collects these.

use super::fault::{Fault, FaultKind, Outcome};
use super::machine::Machine;
use super::node::Tree;
use crate::base::diagnostic::{Diagnostic, closest};
use crate::value::{Clash, Kind, Value, symbolic};

/// How many elements of a set are compared with another value.
const MAX_COMPARED: usize = 64;

impl Machine {
    /// An EXCEPT has a key that is not in the function's domain.
    pub(super) fn doubt_key(&mut self, function: Value, key: Value, node: &Tree) {
        if !self.doubts.missed.contains(&node.span) {
            self.doubts.missed.push(node.span);
            self.doubts.is_suspect = true;
        }

        if !self.is_worth_doubting(node) {
            return;
        }

        let (what, help) = match key.field_name().filter(|_| function.is_record()) {
            Some(field) => {
                let fields = function.items()[0].items().iter().filter_map(|field| field.text());
                let help = match closest(field, fields) {
                    Some(meant) => format!("did you mean {meant}?"),
                    None => "EXCEPT never adds a field: give the record that field from the start"
                        .to_owned(),
                };
                (format!("the record {} has no field {field}", function.brief()), help)
            }
            None => {
                let help = "EXCEPT never adds to a domain: to add a point use `(key :> value) @@ \
                     f`, or Append";
                (
                    format!("{} is not in the domain of {}", key.brief(), function.brief()),
                    help.to_owned(),
                )
            }
        };

        let warning = Diagnostic::warning(
            "except-outside-domain",
            format!("this EXCEPT changes nothing: {what}"),
        );
        self.doubts.warnings.push(warning.at(node.span).help(help));
    }

    /// Two values have been found to differ.
    #[inline(always)]
    pub(super) fn doubt_difference(&mut self, a: Value, b: Value, node: &Tree) -> Outcome<()> {
        if !self.doubts.is_strict && a.model_type() == b.model_type() {
            return Ok(());
        }
        self.look_for_clash(a, b, node)
    }

    fn look_for_clash(&mut self, a: Value, b: Value, node: &Tree) -> Outcome<()> {
        let clash = if self.doubts.is_strict {
            a.clash(b)
        } else {
            a.type_clash(b)
        };
        clash.map_or(Ok(()), |clash| self.report(&clash, node))
    }

    /// A value has been found not to be in a set.
    pub(super) fn doubt_absence(&mut self, element: Value, set: Value, node: &Tree) -> Outcome<()> {
        match set.kind() {
            Kind::Set if self.doubts.is_strict => {
                let others = set.items().iter().step_by(set.items().len() / MAX_COMPARED + 1);
                others
                    .into_iter()
                    .try_for_each(|&other| self.doubt_difference(element, other, node))
            }
            Kind::Set => {
                // Model values come first in a set, and the last element stands for the rest.
                let models = set.items().iter().take_while(|other| other.kind() == Kind::Model);
                models
                    .chain(set.items().last())
                    .try_for_each(|&other| self.doubt_difference(element, other, node))
            }
            // These may have model values in them.
            Kind::Cup | Kind::Cap | Kind::Minus | Kind::Filter => Ok(()),
            Kind::Subset | Kind::Seq | Kind::Product if element.is_compound() => {
                self.doubt_part(element, set, node)
            }
            _ => element.type_clash(set).map_or(Ok(()), |clash| self.report(&clash, node)),
        }
    }

    /// A set or a function is not in a set that is described by the sets of its parts. One part
    /// alone may be the cause.
    fn doubt_part(&mut self, whole: Value, set: Value, node: &Tree) -> Outcome<()> {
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
            (Some((&part, &base)), None) => self.doubt_absence(part, base, node),
            _ => Ok(()),
        }
    }

    /// Each element of one set has been looked for in another.
    pub(super) fn doubt_overlap(&mut self, small: Value, large: Value, node: &Tree) -> Outcome<()> {
        if small.kind() != Kind::Set || large.kind() != Kind::Set {
            return Ok(());
        }
        for &element in small.items().iter().take(MAX_COMPARED) {
            if crate::value::set::place(large, element).is_none() {
                self.doubt_absence(element, large, node)?;
            }
        }
        Ok(())
    }

    /// A set has been made, which took comparing its elements.
    pub(super) fn doubt_elements(&mut self, set: Value, node: &Tree) -> Outcome<()> {
        let elements = if set.kind() == Kind::Set { set.items() } else { &[] };
        elements
            .windows(2)
            .try_for_each(|pair| self.doubt_difference(pair[0], pair[1], node))
    }

    /// The bundled modules may do such things on purpose.
    fn is_worth_doubting(&self, node: &Tree) -> bool {
        let is_bundled = || self.host.program.is_bundled(node.span);
        let is_known =
            || self.doubts.warnings.iter().any(|warning| warning.span() == Some(node.span));
        self.doubts.is_strict && !is_known() && !is_bundled()
    }

    #[cold]
    fn report(&mut self, clash: &Clash, node: &Tree) -> Outcome<()> {
        let [a, b] = clash.parts.map(Value::described);
        let key = |key: &Value| {
            key.field_name()
                .map_or_else(|| format!("[{}]", key.brief()), |name| format!(".{name}"))
        };
        let path: String = clash.keys.iter().rev().map(key).collect();
        let place = if path.is_empty() {
            path
        } else {
            format!(", at {path} of two values")
        };

        if clash.is_of_types() {
            let help = "a model value named like A_1 has the type A, and can be compared only with those of its own \
                        type or of none; without the underscore it has none";
            let error = Diagnostic::new(format!("cannot compare {a} with {b}{place}"))
                .at(node.span)
                .help(help);
            return Err(Box::new(Fault { kind: FaultKind::Types, diagnostic: error }));
        }

        if self.is_worth_doubting(node) {
            let message =
                format!("this compares {a} with {b}{place}, and they are taken to differ");
            let help = "TLA+ does not say whether they do, and TLC stops here: give both the same sort, or use a \
                        model value for the odd one";
            self.doubts
                .warnings
                .push(Diagnostic::warning("mixed-sorts", message).at(node.span).help(help));
        }
        Ok(())
    }
}
