//! From the problem's statements to the formulas of the first branch.

use super::document::{EntryId, Inference, Leaf, Role, Scope, Status, formula_name};
use super::facts::Fact;
use super::logic::Logic;
use super::names::{printable, quoted};
use super::state::{Derivation, Leaves};
use crate::Sources;
use pgeon_core::calculus::Input;
use pgeon_core::limits::Stop;
use pgeon_core::term::{Kind, Term};
use pgeon_formats::{Given, Origin, Quotation, Transcript};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The roles that a premise can have in a problem.
const PREMISE_ROLES: [&str; 9] =
    ["axiom", "hypothesis", "negated_conjecture", "definition", "assumption", "lemma", "theorem", "corollary", "plain"];

/// What a formula of the first branch is derived from.
struct Basis {
    entries: Vec<EntryId>,
    scope: Scope,
    /// The formula that its one entry states, if the proof has that.
    formula: Option<Term>,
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

    /// The words to write for a statement, if they are at hand.
    pub fn quotation(&self, place: usize) -> Option<&'a Quotation> {
        self.transcript.and(self.quotations.get(&place).copied())
    }

    pub fn role(&self, place: usize) -> Role {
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

    /// Derives each formula of the first branch. Returns the entries for those that do not become facts.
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
            let basis = self.basis(formula)?;
            match (self.logic, basis.scope) {
                (Logic::Classical, _) => self.add_conjuncts(formula, &basis)?,
                (Logic::Modal, Scope::Global) => {
                    let entry = self.rewritten(self.writer.unmarked(formula), &basis)?;
                    self.facts.add(formula, Fact::Stated(entry));
                }
                // A local premise fails on the branches for other worlds.
                (Logic::Modal, Scope::Local) | (Logic::Other, _) => {
                    starts.insert(formula, self.rewritten(formula, &basis)?);
                }
            }
        }
        Ok(starts)
    }

    /// A statement of the problem, word for word if its text is at hand.
    fn statement(&mut self, place: usize) -> Result<EntryId, Stop> {
        let given = &self.leaves.sources.givens()[place];
        let quotation = self.leaves.quotation(place);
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

    /// The premise that a formula of the first branch comes from, or the negation of the conjectures.
    fn basis(&mut self, formula: Term) -> Result<Basis, Stop> {
        let sources = self.leaves.sources;
        let entries: Vec<EntryId> = sources.places(formula).map(|place| self.leaves.entries[&place]).collect();
        let givens = sources.of(formula);
        let only = if let [only] = givens { Some(only.formula) } else { None };
        Ok(match givens.first().map(|given| given.role) {
            Some(Input::Conjecture) => Basis {
                entries: vec![self.negate(sources.places(formula))?],
                scope: Scope::Local,
                formula: (only.is_some() && self.writer.negated(formula) == only).then_some(formula),
            },
            Some(Input::Global) => Basis { entries, scope: Scope::Global, formula: only },
            _ => Basis { entries, scope: Scope::Local, formula: only },
        })
    }

    /// The negation of the conjectures at some places. TSTP negates one formula, so several are joined first.
    fn negate(&mut self, places: Range<usize>) -> Result<EntryId, Stop> {
        let mut parents: Vec<EntryId> = places.clone().map(|place| self.leaves.entries[&place]).collect();
        if parents.len() > 1 {
            self.write_conjectures(places.clone())?;
            let inference = Inference::new("join_conjectures", Some(Status::Theorem), parents);
            parents = vec![self.document.infer(Role::CONJECTURE, self.writer.finish(), inference)];
        }
        self.writer.write("~ ");
        self.write_conjectures(places)?;
        let inference = Inference::new("negate_conjecture", Some(Status::CounterTheorem), parents);
        Ok(self.document.infer(Role::NEGATED_CONJECTURE, self.writer.finish(), inference))
    }

    /// Writes the conjunction of the conjectures. They keep their own words, so that a checker knows them at sight,
    /// unless those may leave a quantifier unsaid.
    fn write_conjectures(&mut self, places: Range<usize>) -> Result<(), Stop> {
        let Derivation { calculus, writer, document, leaves, .. } = self;
        writer.chain(&Vec::from_iter(places), [" & ", "$true"], |writer, &place| match leaves.quotation(place) {
            Some(quotation) if !quotation.is_clause() && !calculus.signature.closes_formulas => {
                writer.repeat(document.formula(leaves.entries[&place]))
            }
            _ => writer.formula(leaves.sources.givens()[place].formula),
        })
    }

    /// Makes a formula a fact. Each of its conjuncts is derived on its own, since a step is the easier to check the less
    /// it concludes, and since taking a long conjunction apart step by step would repeat most of it each time.
    fn add_conjuncts(&mut self, formula: Term, basis: &Basis) -> Result<(), Stop> {
        let mut stack = vec![formula];
        while let Some(part) = stack.pop() {
            if self.facts.has(part) {
                continue;
            }
            let fact = match self.writer.conjuncts(part) {
                Some([left, right]) => {
                    stack.extend([right, left]);
                    Fact::Conjunction([left, right])
                }
                None => Fact::Stated(self.rewritten(part, basis)?),
            };
            self.facts.add(part, fact);
        }
        Ok(())
    }

    /// The entry for a formula of the first branch, or for one of its conjuncts.
    fn rewritten(&mut self, formula: Term, basis: &Basis) -> Result<EntryId, Stop> {
        if basis.formula == Some(formula) {
            return Ok(basis.entries[0]);
        }
        self.writer.formula(formula)?;
        let written = self.writer.finish();
        if let Some(entry) = self.document.repeated(&written, &basis.entries) {
            return Ok(entry);
        }
        let status = self.is_faithful(&written, &basis.entries).then_some(Status::Theorem);
        let inference = Inference::new("rewriting", status, basis.entries.clone());
        Ok(self.document.infer(Role { scope: basis.scope, ..Role::PLAIN }, written, inference))
    }
}
