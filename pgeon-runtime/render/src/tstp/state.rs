//! All that is known of a derivation while it is written.

use super::document::{Document, EntryId};
use super::facts::Facts;
use super::formula::Writer;
use super::logic::Logic;
use super::steps::Step;
use crate::Sources;
use pgeon_core::calculus::Calculus;
use pgeon_core::term::{Sym, Term, Terms};
use pgeon_formats::{Quotation, Transcript};
use rustc_hash::{FxHashMap, FxHashSet};

/// A derivation while it is written.
pub(super) struct Derivation<'a> {
    pub calculus: &'a Calculus,
    pub terms: &'a Terms,
    pub logic: Logic,
    pub steps: &'a [Step],
    /// The premises that several steps share.
    pub contexts: &'a [Vec<Term>],
    pub writer: Writer<'a>,
    pub document: Document,
    pub leaves: Leaves<'a>,
    pub witnesses: Witnesses,
    pub facts: Facts,
    /// For each step, what has become of it. One that concludes only facts is left out.
    pub stated: Vec<Option<Stated>>,
    /// For each context, the atom that stands for it and the definition of that.
    pub definitions: Vec<Option<(String, EntryId)>>,
}

/// A step in the document.
#[derive(Clone)]
pub(super) struct Stated {
    pub entry: EntryId,
    /// Its premises that were no facts when it was written.
    pub conditions: Vec<Term>,
    /// Its context, unless that was all facts.
    pub context: Option<usize>,
}

impl Stated {
    pub fn is_unconditional(&self) -> bool {
        self.conditions.is_empty() && self.context.is_none()
    }
}

/// A problem's statements, by their places among its givens.
pub(super) struct Leaves<'a> {
    pub sources: &'a Sources<'a>,
    pub transcript: Option<&'a Transcript>,
    pub quotations: FxHashMap<usize, &'a Quotation>,
    /// The entry that states each in the vocabulary of the proof.
    pub entries: FxHashMap<usize, EntryId>,
    /// The problem has several sorts, and the proof has a predicate for each in their place.
    pub drops_sorts: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    Waiting,
    /// The witnesses that it mentions are being introduced.
    Started,
    Done,
    /// It is no Skolemization, so its steps are written as they come, without a status.
    Declined,
}

/// One application of a rule that makes witnesses.
pub(super) struct Introduction {
    /// An engine may give each conclusion a step of its own.
    pub steps: Vec<usize>,
    pub witnesses: Vec<Term>,
    pub progress: Progress,
}

#[derive(Default)]
pub(super) struct Witnesses {
    pub introductions: Vec<Introduction>,
    /// For each new symbol, the place of its introduction.
    pub places: FxHashMap<Sym, usize>,
    /// The steps that have or may have a witness of their own.
    pub makers: FxHashSet<usize>,
}

impl Witnesses {
    pub fn are_made_by(&self, step: usize) -> bool {
        self.makers.contains(&step)
    }
}
