//! What a universal formula would put on a branch: its [expansions](crate::schematic), multiplied out.
//!
//! The result is a list of clauses: sets of leaves of which every instance of the formula puts one on the branch.
//! They only guide the choice of terms, so an omission costs time and never an answer.

use super::equality::Equality;
use crate::branch::Workspace;
use crate::schematic::{Expansion, first_match};
use crate::settings::saturation::{LARGEST_GUIDING_LEAF, MOST_GUIDING_CLAUSES, MOST_GUIDING_STEPS};
use pgeon_core::deep;
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Effect, Generated, Generator, RuleId};
use pgeon_core::term::{Kind, Sort, Sym, Term, Terms};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::rc::Rc;

/// A set of a clause's variables, as bits. A clause with more variables is left out.
type VariableSet = u32;

/// A term with the variables of a clause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Variable(usize),
    App(Sym, Vec<Shape>, VariableSet),
}

impl Shape {
    /// `None` for a term that is too large, or has a binder.
    fn new(terms: &Terms, term: Term, variables: &[Term]) -> Option<Shape> {
        if let Some(number) = variables.iter().position(|&variable| variable == term) {
            return Some(Shape::Variable(number));
        }
        if matches!(terms.kind(term), Kind::Binder(_)) || terms.size(term) > LARGEST_GUIDING_LEAF {
            return None;
        }
        let args = terms.args(term).iter().map(|&arg| Shape::new(terms, arg, variables));
        let args: Vec<Shape> = args.collect::<Option<_>>()?;
        let in_args = args.iter().fold(0, |set, arg| set | arg.variables());
        Some(Shape::App(terms.head(term), args, in_args))
    }

    pub fn variables(&self) -> VariableSet {
        match self {
            Shape::Variable(number) => 1 << number,
            Shape::App(.., variables) => *variables,
        }
    }
}

/// When a leaf counts as being on the branch.
#[derive(Clone, Debug)]
pub(super) enum Fact {
    /// When it equals a leaf that is.
    Leaf(Shape),
    /// When the two sides are equal.
    Equal(Shape, Shape),
}

impl Fact {
    fn new(ws: &mut Workspace, equality: Option<&Equality>, formula: Term, variables: &[Term]) -> Option<Fact> {
        let sides = equality.and_then(|equality| equality.sides(ws, formula));
        let shape = |term: Term| Shape::new(&ws.terms, term, variables);
        match sides {
            Some([left, right]) => Some(Fact::Equal(shape(left)?, shape(right)?)),
            None => shape(formula).map(Fact::Leaf),
        }
    }
}

/// A leaf of a clause.
pub(super) struct Literal {
    /// `None` for a leaf that cannot be matched, such as one that makes a witness.
    pub fact: Option<Fact>,
    /// What closes a branch with it.
    pub partners: Vec<Fact>,
    /// Its subterms of a variable's type, other than variables, outermost first.
    pub subterms: Vec<Shape>,
    pub variables: VariableSet,
}

/// Leaves of which each instance of a universal formula puts one on the branch.
pub(super) struct Clause {
    /// The quantifiers that it lies under, outermost first; they number its variables.
    pub path: Vec<usize>,
    pub sorts: Vec<Sort>,
    pub literals: Vec<Literal>,
    /// The values that it has been given.
    pub made: Vec<Vec<Term>>,
    /// Its instances merge terms of the branch and make none. There are few of them, and they should come first.
    pub shrinks: bool,
}

/// A formula that a rule instantiates with every term.
pub(super) struct Quantifier {
    pub formula: Term,
    pub rule: RuleId,
    pub variable: Term,
    /// The number of the quantifier that it lies under.
    pub outer: Option<usize>,
}

/// The clauses of one universal formula, and the quantifiers on the way to them.
#[derive(Default)]
pub(super) struct Universal {
    pub quantifiers: Vec<Quantifier>,
    pub clauses: Vec<Clause>,
    /// Whether no clause was left out.
    pub whole: bool,
    steps: usize,
}

/// A formula at which the expansion ends.
#[derive(Clone, Copy)]
enum Leaf {
    /// No rule applies to it.
    Final(Term),
    /// A rule applies that is not followed, so what it puts on the branch is unknown.
    Opaque(Term),
}

/// A clause while it is multiplied out.
#[derive(Clone, Default)]
struct Draft {
    path: Vec<usize>,
    leaves: Vec<Leaf>,
}

impl Draft {
    fn only(leaf: Leaf) -> Vec<Draft> {
        vec![Draft { path: Vec::new(), leaves: vec![leaf] }]
    }

    fn or(&self, other: &Draft) -> Draft {
        Draft { path: [&self.path[..], &other.path].concat(), leaves: [&self.leaves[..], &other.leaves].concat() }
    }
}

/// Reads the clauses of universal formulas off the rules.
pub(super) struct Clausifier {
    /// The rules that take one formula apart.
    expansions: Vec<RuleId>,
    /// The rules that close a branch by one formula, and by two.
    single_closures: Vec<RuleId>,
    pair_closures: Vec<RuleId>,
    partners: FxHashMap<Term, Rc<[Term]>>,
}

impl Clausifier {
    pub fn new(ws: &Workspace, rules: &[RuleId]) -> Self {
        let having = |effects: &[Effect], premises: usize| {
            let fits = |&id: &RuleId| effects.contains(&ws.rule(id).effect) && ws.rule(id).premises().len() == premises;
            rules.iter().copied().filter(fits).collect()
        };
        Clausifier {
            expansions: having(&[Effect::Keep, Effect::Replace], 1),
            single_closures: having(&[Effect::Close], 1),
            pair_closures: having(&[Effect::Close], 2),
            partners: FxHashMap::default(),
        }
    }

    /// The formulas that close a branch together with this one.
    pub fn partners(&mut self, ws: &mut Workspace, formula: Term) -> Rc<[Term]> {
        self.partners.entry(formula).or_insert_with(|| find_partners(ws, &self.pair_closures, formula).into()).clone()
    }

    pub fn closes_alone(&self, ws: &mut Workspace, formula: Term) -> bool {
        first_match(ws, &self.single_closures, formula).is_some()
    }

    /// The clauses of a formula that a rule instantiates with every term.
    pub fn universal(
        &mut self,
        ws: &mut Workspace,
        equality: Option<&Equality>,
        formula: Term,
    ) -> Result<Universal, Stop> {
        let mut universal = Universal { whole: true, ..Universal::default() };
        for mut draft in self.expand(ws, &mut universal, formula, None)? {
            draft.path.sort_unstable();
            draft.path.dedup();
            if draft.path.is_empty() || draft.path.len() > VariableSet::BITS as usize {
                universal.whole = false;
            } else {
                let clause = self.clause(ws, equality, &universal.quantifiers, draft);
                universal.clauses.push(clause);
            }
        }
        Ok(universal)
    }

    fn clause(
        &mut self,
        ws: &mut Workspace,
        equality: Option<&Equality>,
        quantifiers: &[Quantifier],
        Draft { path, leaves }: Draft,
    ) -> Clause {
        let variables: Vec<Term> = path.iter().map(|&number| quantifiers[number].variable).collect();
        let sorts: Vec<Sort> = variables.iter().map(|&variable| ws.terms.sort(variable)).collect();
        let mut literals: Vec<Literal> =
            leaves.into_iter().map(|leaf| self.literal(ws, equality, leaf, &variables, &sorts)).collect();
        // The most specific literals bind the most variables with the fewest matches.
        literals.sort_by_key(|literal| {
            let is_disequation = literal.partners.iter().any(|partner| matches!(partner, Fact::Equal(..)));
            (literal.partners.is_empty(), is_disequation, Reverse(literal.variables.count_ones()))
        });
        let only_merges =
            |literal: &Literal| matches!(literal.fact, Some(Fact::Equal(..))) && literal.subterms.is_empty();
        let shrinks = literals.iter().all(only_merges);
        Clause { path, sorts, literals, made: Vec::new(), shrinks }
    }

    fn literal(
        &mut self,
        ws: &mut Workspace,
        equality: Option<&Equality>,
        leaf: Leaf,
        variables: &[Term],
        sorts: &[Sort],
    ) -> Literal {
        let (Leaf::Final(formula) | Leaf::Opaque(formula)) = leaf;
        let mut literal = Literal { fact: None, partners: Vec::new(), subterms: Vec::new(), variables: 0 };
        if let Leaf::Final(_) = leaf {
            // A partner that a rule takes apart is never among the leaves of a branch.
            let mut partners = self.partners(ws, formula).to_vec();
            partners.retain(|&partner| first_match(ws, &self.expansions, partner).is_none());
            literal.fact = Fact::new(ws, equality, formula, variables);
            literal.partners = partners.iter().filter_map(|&other| Fact::new(ws, equality, other, variables)).collect();
        }
        let terms = &ws.terms;
        for term in terms.subterms(&[formula], |term| terms.has_variable(term)) {
            if let Some(number) = variables.iter().position(|&variable| variable == term) {
                literal.variables |= 1 << number;
            } else if sorts.contains(&terms.sort(term)) && terms.is_closed(term) {
                literal.subterms.extend(Shape::new(terms, term, variables));
            }
        }
        literal
    }

    /// The clauses of a formula that lies under the quantifier `outer`.
    fn expand(
        &self,
        ws: &mut Workspace,
        universal: &mut Universal,
        formula: Term,
        outer: Option<usize>,
    ) -> Result<Vec<Draft>, Stop> {
        ws.budget.tick()?;
        universal.steps += 1;
        let Some(matched) = first_match(ws, &self.expansions, formula) else {
            return Ok(Draft::only(Leaf::Final(formula)));
        };
        if universal.steps > MOST_GUIDING_STEPS {
            universal.whole = false;
            return Ok(Draft::only(Leaf::Opaque(formula)));
        }
        let mut own_quantifier = None;
        let mut values = Vec::new();
        match ws.rule(matched.rule).generated().collect::<Vec<_>>()[..] {
            [] => {}
            [Generated { sort, generator: Generator::Term, .. }] => {
                let variable = ws.terms.fresh_variable(sort);
                values.push(variable);
                own_quantifier = Some(universal.quantifiers.len());
                universal.quantifiers.push(Quantifier { formula, rule: matched.rule, variable, outer });
            }
            _ => return Ok(Draft::only(Leaf::Opaque(formula))),
        }
        let Some(expansion) = Expansion::of_match(ws, matched, &values)? else {
            return Ok(Draft::only(Leaf::Opaque(formula)));
        };
        // A clause of the formula takes one clause from each branch.
        let mut drafts = vec![Draft { path: Vec::from_iter(own_quantifier), leaves: Vec::new() }];
        for conclusions in expansion.branches {
            let mut of_branch = Vec::new();
            for conclusion in conclusions {
                of_branch.extend(deep(|| self.expand(ws, universal, conclusion, own_quantifier.or(outer)))?);
            }
            universal.whole &= drafts.len() * of_branch.len() <= MOST_GUIDING_CLAUSES;
            let products = drafts.iter().flat_map(|one| of_branch.iter().map(|other| one.or(other)));
            drafts = products.take(MOST_GUIDING_CLAUSES).collect();
        }
        Ok(drafts)
    }
}

/// The other premise of each closing rule of which a formula is one premise.
fn find_partners(ws: &mut Workspace, pair_closures: &[RuleId], formula: Term) -> Vec<Term> {
    let mut partners = Vec::new();
    for &id in pair_closures {
        let rule = ws.rule(id);
        let [first, second] = rule.premises() else { continue };
        for (own, other) in [(first, second), (second, first)] {
            if let Some(env) = own.extend(&mut ws.terms, formula, &rule.env())
                && let Some(sought) = &other.sought
            {
                partners.extend(sought.build(&mut ws.terms, &env));
            }
        }
    }
    partners
}
