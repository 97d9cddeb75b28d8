//! What an [`Outcome`] shows for its answer, drawn within limits.

use super::outcome::{Answer, Outcome};
use pgeon_core::calculus::WORLDS;
use pgeon_core::evidence::{Kripke, Proof};
use pgeon_core::limits::{Budget, Limits, Stop};
use pgeon_core::rules::RuleId;
use pgeon_core::term::Term;
use pgeon_engines::branch::{Instance, Workspace};
use pgeon_engines::countermodel::Countermodel;
use pgeon_engines::declared_model;
use pgeon_engines::options::Options;
use pgeon_engines::plan::Engine;
use pgeon_formats::Origin;
use pgeon_render::document::{Evidence, Format, Heading, MOST_WORLDS, Open, render, szs_block};
use pgeon_render::sequents::{self, Applier, Derivations};
use pgeon_render::{Picture, Sketch, Sources, description, replay, tstp, unfold};

/// The work that a page may put into the values of all subformulas at all worlds.
const EXTENSIONS: usize = 1 << 22;

/// Applies rules for the sequents of a derivation.
struct Reapplying<'w, 'c>(&'w mut Workspace<'c>);

impl Applier for Reapplying<'_, '_> {
    fn conclusions(&mut self, rule: RuleId, premises: &[Term]) -> Result<Option<Vec<Vec<Term>>>, Stop> {
        let Some(matched) = Instance::matched(self.0, rule, premises) else { return Ok(None) };
        let Some(instance) = matched.suppose(self.0, &[])? else { return Ok(None) };
        let Some(branches) = instance.conclusions(self.0, &[])? else { return Ok(None) };
        Ok(Some(branches.iter().map(|branch| branch.iter().map(|conclusion| conclusion.formula).collect()).collect()))
    }

    fn budget(&mut self) -> &mut Budget {
        &mut self.0.budget
    }
}

impl Outcome<'_> {
    /// The closed tableau, if the answer is "closed", a proof was asked for, and it is not too large to draw.
    pub fn tableau(&mut self) -> Option<Picture> {
        Some(self.sketch(&mut Budget::new(Limits::default())).ok()??.picture())
    }

    fn sketch(&mut self, budget: &mut Budget) -> Result<Option<Sketch>, Stop> {
        let sketch = self.proof.as_ref().map(|proof| match proof {
            Proof::Tableau(derivation) => {
                replay::sketch(self.program.calculus(), &mut self.terms, &self.root, derivation, budget)
            }
            Proof::Clauses(refutation) => {
                unfold::sketch(self.program.calculus(), &mut self.terms, &self.root, refutation, budget)
            }
        });
        sketch.transpose()
    }

    /// The proof as sequents, if the calculus has those and the format can show them.
    fn derivations(
        &mut self,
        sketch: &Sketch,
        format: Format,
        budget: &mut Budget,
    ) -> Result<Option<Derivations>, Stop> {
        if self.program.calculus().signature.sequents.is_none() || matches!(format, Format::Dot | Format::Json) {
            return Ok(None);
        }
        let options = Options::default();
        let mut ws = Workspace::new(&self.program, &options, std::mem::take(&mut self.terms));
        std::mem::swap(&mut ws.budget, budget);
        let derivations = sequents::derivations(ws.calculus, &mut Reapplying(&mut ws), sketch, &self.root);
        (self.terms, *budget) = (ws.terms, ws.budget);
        derivations
    }

    /// The model that has been checked against the spec's semantics. Without a semantics, it is the one that the
    /// spec's `model` declarations read off the open branches, of which the stream engines keep too little.
    pub fn countermodel(&mut self) -> Option<Kripke> {
        self.kripke(&mut Budget::new(Limits::default())).ok().flatten()
    }

    fn kripke(&mut self, budget: &mut Budget) -> Result<Option<Kripke>, Stop> {
        let (calculus, problem) = (self.program.calculus(), (&mut self.terms, &self.problem.formulas[..]));
        if let Some(semantics) = &calculus.signature.semantics {
            let Countermodel::Checked { model, .. } = &self.model else { return Ok(None) };
            return description::describe((calculus, semantics), problem, model, budget).map(Some);
        }
        // A rule that needs two formulas, or starts two branches, is no step along a relation.
        let mut rules = self.branches.iter().flat_map(|branch| &branch.edges).map(|edge| &calculus.rules[edge.rule.0]);
        let are_edges = rules.all(|rule| rule.premises().len() <= 1 && rule.right.len() == 1);
        let whole = matches!(self.engine, Engine::Search | Engine::Learning) && self.caveat().is_none();
        if !whole || !are_edges || self.branches.is_empty() || calculus.readings.is_empty() {
            return Ok(None);
        }
        let mut model = declared_model::read(&self.program, &mut self.terms, &self.branches, budget)?;
        declared_model::root_at_label(&mut model, calculus, &self.terms, &self.root);
        Ok(Some(model))
    }

    /// The status and the evidence as a document about the problem with this name.
    pub fn render(&mut self, format: Format, problem: &str) -> String {
        self.render_within(format, problem, &Limits::default())
    }

    /// The same, but if the evidence cannot be drawn within the limits, a note stands in its place.
    pub fn render_within(&mut self, format: Format, problem: &str, limits: &Limits) -> String {
        let heading = Heading { format, problem, status: &self.status().to_string() };
        self.document(&heading, Budget::new(limits.clone())).unwrap_or_else(|stop| {
            let sources = Sources::new(&self.problem, &self.normal);
            let axioms = match &self.proof {
                Some(Proof::Clauses(proof)) => proof.steps.last().map(|last| sources.axioms(&last.premises)),
                _ => None,
            };
            heading.note(&self.excuse(stop), &axioms.unwrap_or_default())
        })
    }

    fn document(&mut self, heading: &Heading, mut budget: Budget) -> Result<String, Stop> {
        if let Some(error) = &self.internal_error {
            return Ok(heading.note(&format!("Internal error: {error}."), &[]));
        }
        let is_checked = matches!(self.model, Countermodel::Checked { .. });
        if let Some(stop) = self.unread
            && self.program.calculus().signature.semantics.is_none()
        {
            return Err(stop);
        }
        // Time may have gone on open branches that a small model can do without.
        if is_checked && self.unread.is_some() {
            budget = Budget::new(Limits::default());
        }
        let (sketch, model) = (self.sketch(&mut budget)?, self.kripke(&mut budget)?);
        let derivations =
            sketch.as_ref().map(|sketch| self.derivations(sketch, heading.format, &mut budget)).transpose()?.flatten();
        let picture = sketch.map(|sketch| sketch.picture());
        let (sources, open) =
            (Sources::new(&self.problem, &self.normal), self.open(model.as_ref(), heading.format, &mut budget)?);
        let evidence = match &picture {
            Some(picture) => Evidence::Closed(picture, &sources, derivations.as_ref()),
            None if self.branches.is_empty() && model.is_none() => {
                return Ok(open.note.map_or_else(|| heading.empty(), |note| heading.note(&note, &[])));
            }
            None => Evidence::Open(&open),
        };
        render(self.program.calculus(), (&self.terms, &self.problem), &evidence, heading, budget)
    }

    fn open<'a>(&'a self, model: Option<&'a Kripke>, format: Format, budget: &mut Budget) -> Result<Open<'a>, Stop> {
        let note = match &self.model {
            Countermodel::Unchecked(reason) => Some(format!("A model cannot be shown: {reason}.")),
            Countermodel::Checked { .. } => self.unread.map(|_| "The open branches are too many to show.".to_string()),
            Countermodel::Failed(_) => {
                self.explanation().map(|reason| format!("The answer is \"open\", but {reason}."))
            }
            Countermodel::None => None,
        };
        let is_standard = self.problem.givens.iter().any(|given| matches!(given.origin, Origin::File(_)));
        let has_terms = model.is_some_and(|model| !model.tables.is_empty());
        let interpretation = (format == Format::Text && is_standard && has_terms).then(|| self.interpretation(budget));
        let mut open = Open {
            branches: &self.branches,
            model,
            interpretation: interpretation.transpose()?.flatten(),
            extensions: Default::default(),
            note,
        };
        if let (Some(semantics), Countermodel::Checked { model, .. }, Format::Html) =
            (&self.program.calculus().signature.semantics, &self.model, format)
            && model.sizes[WORLDS] as usize <= MOST_WORLDS
        {
            let formulas: Vec<Term> = self.problem.givens.iter().map(|given| given.formula).collect();
            let extensions =
                |budget: &mut Budget| description::extensions(semantics, (&self.terms, &formulas), model, budget);
            open.extensions = budget.within(EXTENSIONS, extensions)?.unwrap_or_default();
        }
        Ok(open)
    }

    fn interpretation(&self, budget: &mut Budget) -> Result<Option<String>, Stop> {
        let signature = &self.program.calculus().signature;
        let (Some(semantics), Countermodel::Checked { model, .. }) = (&signature.semantics, &self.model) else {
            return Ok(None);
        };
        tstp::interpretation((signature, semantics), &self.terms, model, budget)
    }

    fn excuse(&self, stop: Stop) -> String {
        let (subject, way_out) = match self.proof {
            Some(_) => ("The proof", " A certificate would hold it whole."),
            None => ("The open branches", ""),
        };
        let cause = match stop {
            Stop::Time => "the time limit came first",
            Stop::Memory => "the drawing would be too large",
            Stop::Cancelled => "the run was interrupted",
        };
        format!("{subject} cannot be shown: {cause}.{way_out}")
    }

    /// The status line and then, as far as they were asked for, the refutation as a TSTP derivation or a classical model
    /// as a TPTP interpretation. If that cannot be written within the limits, a comment says so.
    pub fn tstp(&mut self, problem: &str, limits: &Limits) -> String {
        let heading = Heading { format: Format::Text, problem, status: &self.status().to_string() };
        let budget = &mut Budget::new(limits.clone());
        let (kind, lines) = match self.answer {
            Answer::Open => ("FiniteModel", self.interpretation(budget)),
            Answer::Closed => ("Refutation", self.derivation(budget)),
            Answer::Stopped(_) => return heading.head(),
        };
        match lines {
            Ok(Some(lines)) => heading.head() + &szs_block(kind, problem, &lines),
            Ok(None) => heading.head(),
            Err(stop) => heading.note(&self.excuse(stop), &[]),
        }
    }

    fn derivation(&mut self, budget: &mut Budget) -> Result<Option<String>, Stop> {
        let sketch;
        let source = match &self.proof {
            None => return Ok(None),
            Some(Proof::Clauses(refutation)) => tstp::Source::Clauses(refutation),
            Some(Proof::Tableau(derivation)) => {
                sketch = replay::sketch(self.program.calculus(), &mut self.terms, &self.root, derivation, budget)?;
                tstp::Source::Tableau(&sketch)
            }
        };
        tstp::derivation(
            self.program.calculus(),
            &self.terms,
            source,
            &Sources::new(&self.problem, &self.normal),
            budget,
        )
        .map(Some)
    }
}
