//! From the problem's statements to the formulas of the first branch.

use super::Derivation;
use super::document::{EntryId, Inference, Leaf, Role, Scope, Status, formula_name};
use super::logic::Logic;
use super::names::{printable, quoted};
use crate::calculus::Input;
use crate::input::{Given, Origin, Quotation, Transcript};
use crate::limits::Stop;
use crate::proof::Sources;
use crate::term::{Kind, Term};
use rustc_hash::FxHashMap;

/// The roles that a premise can have in a problem.
const PREMISE_ROLES: [&str; 9] =
    ["axiom", "hypothesis", "negated_conjecture", "definition", "assumption", "lemma", "theorem", "corollary", "plain"];

/// A problem's statements, by their places among its givens.
pub(super) struct Leaves<'a> {
    sources: &'a Sources<'a>,
    transcript: Option<&'a Transcript>,
    quotations: FxHashMap<usize, &'a Quotation>,
    /// The entry that states each in the vocabulary of the proof.
    entries: FxHashMap<usize, EntryId>,
    /// The problem has several sorts, and the proof has a predicate for each in their place.
    drops_sorts: bool,
}

impl<'a> Leaves<'a> {
    pub fn new(sources: &'a Sources<'a>, transcript: Option<&'a Transcript>) -> Self {
        let givens = sources.givens();
        let from_files = (0..givens.len()).filter(|&place| matches!(givens[place].origin, Origin::File(_)));
        let quotations = transcript.iter().flat_map(|transcript| &transcript.quotations);
        Leaves {
            sources,
            // A modal problem is written anew, with the operators and the `logic` statement of the rest.
            transcript: transcript.filter(|transcript| !transcript.is_modal),
            quotations: from_files.zip(quotations).collect(),
            entries: FxHashMap::default(),
            drops_sorts: false,
        }
    }

    fn role(&self, place: usize) -> Role {
        let written = self.quotations.get(&place).map(|quotation| quotation.role.as_str());
        let name = PREMISE_ROLES.into_iter().find(|&role| Some(role) == written).unwrap_or("axiom");
        match self.sources.givens()[place].role {
            Input::Conjecture => Role::CONJECTURE,
            Input::Global => Role { name, scope: Scope::Global },
            _ => Role { name, scope: Scope::Local },
        }
    }
}

impl Derivation<'_> {
    /// Repeats the problem's declarations, and decides whether the proof can be written with them.
    pub(super) fn declare_types(&mut self, first_branch: &[Term]) -> Result<(), Stop> {
        let Some(transcript) = self.leaves.transcript else { return Ok(()) };
        self.writer.names.declare_as(transcript);
        if transcript.only_sort.is_none() && self.needs_one_sort(first_branch)? {
            self.leaves.drops_sorts = true;
            self.writer.names.drop_sorts_of(transcript);
        }
        Ok(())
    }

    /// Whether the proof has variables, which range over all sorts at once, or an axiom that the reader has added.
    fn needs_one_sort(&mut self, first_branch: &[Term]) -> Result<bool, Stop> {
        let givens: Vec<&Given> = first_branch.iter().flat_map(|&formula| self.leaves.sources.of(formula)).collect();
        let mut formulas: Vec<Term> = givens.iter().map(|given| given.formula).collect();
        for step in self.steps {
            self.writer.budget.tick()?;
            formulas.extend(step.formulas());
        }
        let is_variable = |term: Term| matches!(self.terms.kind(term), Kind::Binder(_) | Kind::Variable | Kind::New);
        Ok(givens.iter().any(|given| given.origin == Origin::Implicit)
            || self.terms.subterms(&formulas, |_| true).into_iter().any(is_variable))
    }

    /// Derives each formula of the first branch, and returns the entries that state them.
    pub(super) fn start(&mut self, first_branch: &[Term]) -> Result<FxHashMap<Term, EntryId>, Stop> {
        let sources = self.leaves.sources;
        for place in first_branch.iter().flat_map(|&formula| sources.places(formula)) {
            if !self.leaves.entries.contains_key(&place) {
                let entry = self.statement(place)?;
                self.leaves.entries.insert(place, entry);
            }
        }
        let mut starts = FxHashMap::default();
        for &formula in first_branch {
            let is_global = sources.of(formula).first().is_some_and(|given| given.role == Input::Global);
            let entry = self.rewritten(formula, if is_global { Scope::Global } else { Scope::Local })?;
            starts.insert(formula, entry);
            // In a modal logic, a local premise fails on the branches for other worlds.
            if self.logic == Logic::Classical || self.logic == Logic::Modal && is_global {
                self.facts.insert(formula, entry);
            }
        }
        Ok(starts)
    }

    /// A statement of the problem, word for word if its text is at hand.
    fn statement(&mut self, place: usize) -> Result<EntryId, Stop> {
        let given = &self.leaves.sources.givens()[place];
        let quotation = self.leaves.quotations.get(&place).copied().filter(|_| self.leaves.transcript.is_some());
        match quotation {
            Some(quotation) => self.writer.write(&printable(&quotation.formula)),
            None => self.writer.formula(given.formula)?,
        }
        let formula = self.writer.finish();
        let source = match &given.origin {
            Origin::File(file) => format!("file({},{})", quoted(file, '\''), formula_name(&given.name)),
            Origin::Notation => "unknown".to_string(),
            // That distinct objects differ, and the laws of equality, are truths of TPTP's classical logic.
            Origin::Implicit
                if self.logic == Logic::Classical && !formula.has_foreign_symbol && !self.leaves.drops_sorts =>
            {
                "introduced(tautology,[],[])".to_string()
            }
            Origin::Implicit => "introduced(theory,[],[])".to_string(),
        };
        let leaf = Leaf {
            name: Some(given.name.clone()).filter(|name| !name.is_empty()),
            language: quotation.map(|quotation| quotation.language.clone()),
            source,
        };
        let role = self.leaves.role(place);
        let entry = self.document.state(role, formula, leaf);
        if quotation.is_none() || !self.leaves.drops_sorts {
            return Ok(entry);
        }
        self.writer.formula(given.formula)?;
        let role = if role == Role::CONJECTURE { role } else { Role { scope: role.scope, ..Role::PLAIN } };
        Ok(self.document.infer(role, self.writer.finish(), Inference::new("sorts_to_predicates", None, vec![entry])))
    }

    /// A formula of the first branch, from the statements behind it.
    fn rewritten(&mut self, formula: Term, scope: Scope) -> Result<EntryId, Stop> {
        let sources = self.leaves.sources;
        let mut parents: Vec<EntryId> = sources.places(formula).map(|place| self.leaves.entries[&place]).collect();
        let is_fact = self.logic == Logic::Modal && scope == Scope::Global;
        let formula_to_write = if is_fact { self.writer.unmarked(formula) } else { formula };
        match sources.of(formula) {
            conjectures @ [first, ..] if first.role == Input::Conjecture => {
                parents = vec![self.negated(conjectures, parents)?];
            }
            [only] if only.formula == formula_to_write => return Ok(parents[0]),
            _ => {}
        }
        self.writer.formula(formula_to_write)?;
        let written = self.writer.finish();
        if let [parent] = parents[..]
            && self.document.formula(parent).text == written.text
        {
            return Ok(parent);
        }
        let status = self.is_faithful(&written, &parents).then_some(Status::Theorem);
        Ok(self.document.infer(Role { scope, ..Role::PLAIN }, written, Inference::new("rewriting", status, parents)))
    }

    /// The negation of the conjectures, which `entries` state. TSTP negates one formula, so several are joined first.
    fn negated(&mut self, conjectures: &[Given], mut entries: Vec<EntryId>) -> Result<EntryId, Stop> {
        let formulas: Vec<Term> = conjectures.iter().map(|given| given.formula).collect();
        if formulas.len() > 1 {
            self.writer.conjunction(&formulas)?;
            let inference = Inference::new("join_conjectures", Some(Status::Theorem), entries);
            entries = vec![self.document.infer(Role::CONJECTURE, self.writer.finish(), inference)];
        }
        self.writer.write("~ ");
        self.writer.conjunction(&formulas)?;
        let inference = Inference::new("negate_conjecture", Some(Status::CounterTheorem), entries);
        Ok(self.document.infer(Role::NEGATED_CONJECTURE, self.writer.finish(), inference))
    }
}
