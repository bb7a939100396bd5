//! Changes to the text of a module. They are made on its tokens, so that the layout can keep its
//! comments, and keep its bullets aligned.

use std::collections::BTreeSet;
use std::ops::Range;

use super::doc::Doc;
use super::layout::{Scale, lay_out};
use super::piece::{Piece, file_pieces};
use super::precedence::{Precedence, admits_conjunction, admits_relation, is_open_ended};
use super::unit::Unit;
use crate::base::source::Span;
use crate::syntax::ast::{Definition, Expr, Module};
use crate::syntax::tokens::Kind;

/// A module that is being changed. Spans and units are those of the module as it was parsed.
pub struct Editor<'m> {
    module: &'m Module,
    pieces: Vec<Piece>,
    /// The text of new units, and where it goes.
    insertions: Vec<(Place, String)>,
    /// The indices of the units that are brought forward.
    moved: BTreeSet<usize>,
}

/// Where new units go.
#[derive(Clone, Copy)]
pub enum Place {
    /// Before the unit with this index, and before the comments above it.
    Before(usize),
    /// After the unit with this index, and after the comments beside its last line.
    After(usize),
    /// Before the module's last line.
    End,
}

impl<'m> Editor<'m> {
    /// An editor for `module`, which was parsed from `text`.
    pub fn new(text: &str, module: &'m Module) -> Editor<'m> {
        Editor {
            module,
            pieces: file_pieces(text),
            insertions: Vec::new(),
            moved: BTreeSet::new(),
        }
    }

    pub fn rename_module(&mut self, name: &str) {
        self.replace_tokens(self.module.name.span, name.to_owned());
    }

    /// Adds a module to those that this one extends.
    pub fn add_extends(&mut self, name: &str) {
        if let Some(last) = self.module.extends.last() {
            self.surround(last.span, "", &format!(", {name}"));
        } else if let Some(first) = self.module.units.first() {
            self.surround(first.span, &format!("EXTENDS {name}\n"), "");
        }
    }

    /// Puts `new` in the place of `old`.
    pub fn replace(&mut self, old: &Expr, mut new: Doc) {
        let fits =
            new.precedence() == Precedence::Atom || admits_relation(self.token_before(old.span));

        if new.is_connective() {
            new = new.parenthesised();
        }
        if !fits {
            new = new.parenthesised();
        }
        self.replace_tokens(old.span, new.line());
    }

    /// Makes `expr /\ conjunct` of `expr`.
    pub fn conjoin(&mut self, expr: &Expr, conjunct: &Doc) {
        let fits = admits_conjunction(self.token_before(expr.span)) && !self.is_disjunct(expr);

        if is_open_ended(expr) {
            self.surround(expr.span, "(", ")");
        }
        self.surround(expr.span, "", &format!(" /\\ {}", conjunct.line()));
        if !fits {
            self.surround(expr.span, "(", ")");
        }
    }

    /// Lists more names after an item of a tuple.
    pub fn extend_tuple(&mut self, item: &Expr, names: &[String]) {
        self.surround(item.span, "", &format!(", {}", names.join(", ")));
    }

    /// Makes `<<expr, names>>` of `expr`.
    pub fn make_tuple(&mut self, expr: &Expr, names: &[String]) {
        self.extend_tuple(expr, names);
        self.surround(expr.span, "<<", ">>");
    }

    /// Adds units, with blank lines around each. Those for one place keep the order of the calls.
    pub fn insert(&mut self, place: Place, units: &[Unit]) {
        let texts: Vec<String> = units.iter().map(Unit::text).collect();
        self.insertions.push((place, texts.join("\n\n")));
    }

    /// Moves the unit with this index, and its comments, to just before the first of the units that
    /// are inserted at a [`Place::Before`].
    pub fn bring_forward(&mut self, unit: usize) {
        self.moved.insert(unit);
    }

    /// The text of the changed module.
    pub fn finish(self) -> String {
        let moved: Vec<Range<usize>> = self.moved.iter().map(|&unit| self.lines_of(unit)).collect();
        let mut yet_to_move = &moved[..];
        let mut after_insertion = false;
        let mut result = Vec::new();
        for (index, piece) in self.pieces.iter().enumerate() {
            for (place, text) in &self.insertions {
                if self.piece_at(*place) != index {
                    continue;
                }
                if let Place::Before(_) = place {
                    for unit in std::mem::take(&mut yet_to_move) {
                        result.push(Piece { breaks: 2, ..self.pieces[unit.start].clone() });
                        result.extend_from_slice(&self.pieces[unit.start + 1..unit.end]);
                    }
                }
                result.push(paragraph(text));
                after_insertion = true;
            }

            if moved.iter().any(|unit| unit.contains(&index)) {
                continue;
            }

            // A blank line follows an insertion, unless a rule does.
            let mut piece = piece.clone();
            if std::mem::take(&mut after_insertion) {
                piece.breaks = piece.breaks.max(if piece.kind == Kind::Rule { 1 } else { 2 });
            }
            result.push(piece);
        }
        lay_out(&result, Scale::Columns).text
    }

    /// Makes one piece of all those in `span`.
    fn replace_tokens(&mut self, span: Span, text: String) {
        let range = self.pieces_in(span);
        self.pieces.drain(range.start + 1..range.end);

        let piece = &mut self.pieces[range.start];
        piece.kind = Kind::Name;
        piece.text = text;
        piece.origin.end = span.end as usize;
    }

    fn surround(&mut self, span: Span, before: &str, after: &str) {
        let range = self.pieces_in(span);
        self.pieces[range.start].text.insert_str(0, before);
        self.pieces[range.end - 1].text += after;
    }

    /// The indices of the pieces that start in `span`.
    fn pieces_in(&self, span: Span) -> Range<usize> {
        let first_from =
            |offset: u32| self.pieces.partition_point(|piece| piece.origin.start < offset as usize);
        first_from(span.start)..first_from(span.end)
    }

    /// The last piece of code before `span`, as edited so far.
    fn token_before(&self, span: Span) -> &str {
        let earlier = &self.pieces[..self.pieces_in(span).start];
        earlier.iter().rfind(|piece| piece.is_code()).map_or("", |piece| &piece.text)
    }

    /// The index of the piece that an insertion goes before.
    fn piece_at(&self, place: Place) -> usize {
        match place {
            Place::Before(unit) => self.lines_of(unit).start,
            Place::After(unit) => self.lines_of(unit).end,
            Place::End => self.pieces_in(self.module.span).end - 1,
        }
    }

    /// The pieces of a unit, with the comments above it and beside its last line.
    fn lines_of(&self, unit: usize) -> Range<usize> {
        let pieces = &self.pieces;
        let Range { mut start, mut end } = self.pieces_in(self.module.units[unit].span);
        while pieces[start].breaks == 1
            && pieces[start - 1].kind == Kind::Comment
            && pieces[start - 1].breaks > 0
        {
            start -= 1;
        }
        while pieces[end].kind == Kind::Comment && pieces[end].breaks == 0 {
            end += 1;
        }
        start..end
    }

    /// Whether an expression is an operand of an infix `\/`, which cannot stand beside a `/\`.
    fn is_disjunct(&self, expr: &Expr) -> bool {
        let units = &self.module.units;
        let unit = &units[units.partition_point(|unit| unit.span.end <= expr.span.start)];
        let parts = unit.definition().into_iter().flat_map(Definition::children);
        parts.flat_map(Expr::descendants).any(|whole| match whole.as_operator() {
            Some(("\\/", disjuncts)) => disjuncts.iter().any(|part| part.span == expr.span),
            _ => false,
        })
    }
}

/// Finished lines, to be copied at the left margin after a blank line.
fn paragraph(text: &str) -> Piece {
    Piece {
        kind: Kind::Verbatim,
        text: text.to_owned(),
        breaks: 2,
        gap: 0,
        at: 0.0,
        origin: 0..0,
    }
}
