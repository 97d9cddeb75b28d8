//! What a universal formula would put on a branch, found by applying the calculus's rules to it with free variables.
//!
//! The result is a list of clauses: sets of leaves of which every instance of the formula puts one on the branch.
//! They only guide the choice of terms, so an omission costs time and never an answer.

use super::equality::Equality;
use crate::branch::{Instance, Supposed, Workspace};
use pgeon_core::deep;
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Effect, Generated, Generator, RuleId};
use pgeon_core::term::{Kind, Sort, Sym, Term, Terms};
use rustc_hash::FxHashMap;
use std::rc::Rc;

const MOST_CLAUSES: usize = 256;
const MOST_VARIABLES: usize = 32;
/// The most rule applications spent on one formula, and the largest leaf that is matched.
const MOST_STEPS: usize = 20_000;
const LARGEST_LEAF: u32 = 256;

/// A term with the variables of a clause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Variable(usize),
    /// With the set of its variables, as bits.
    App(Sym, Vec<Shape>, u32),
}

impl Shape {
    fn new(terms: &Terms, term: Term, variables: &[Term]) -> Option<Shape> {
        if let Some(number) = variables.iter().position(|&variable| variable == term) {
            return Some(Shape::Variable(number));
        }
        if matches!(terms.kind(term), Kind::Binder(_)) || terms.size(term) > LARGEST_LEAF {
            return None;
        }
        let args: Vec<Shape> =
            terms.args(term).iter().map(|&arg| Shape::new(terms, arg, variables)).collect::<Option<_>>()?;
        let mask = args.iter().fold(0, |mask, arg| mask | arg.variables());
        Some(Shape::App(terms.head(term), args, mask))
    }

    pub fn variables(&self) -> u32 {
        match self {
            Shape::Variable(number) => 1 << number,
            Shape::App(.., mask) => *mask,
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

pub(super) struct Literal {
    /// `None` for a leaf that cannot be matched, such as one that makes a witness.
    pub fact: Option<Fact>,
    /// What closes a branch with it.
    pub partners: Vec<Fact>,
    /// Its subterms of a variable's type, other than variables, outermost first.
    pub subterms: Vec<Shape>,
    pub variables: u32,
}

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
    pub outer: Option<usize>,
}

#[derive(Default)]
pub(super) struct Universal {
    pub quantifiers: Vec<Quantifier>,
    pub clauses: Vec<Clause>,
    /// Whether no clause was left out.
    pub whole: bool,
    steps: usize,
}

#[derive(Clone, Default)]
struct Draft {
    path: Vec<usize>,
    /// Each with whether a rule still applies to it.
    leaves: Vec<(Term, bool)>,
}

pub(super) struct Clausifier {
    expansions: Vec<RuleId>,
    closures: Vec<RuleId>,
    partners: FxHashMap<Term, Rc<[Term]>>,
}

impl Clausifier {
    pub fn new(ws: &Workspace, rules: &[RuleId]) -> Self {
        let having = |wanted: &dyn Fn(Effect, usize) -> bool| {
            let fits = |rule: &&RuleId| wanted(ws.rule(**rule).effect, ws.rule(**rule).premises().len());
            rules.iter().filter(fits).copied().collect()
        };
        Clausifier {
            expansions: having(&|effect, premises| matches!(effect, Effect::Keep | Effect::Replace) && premises == 1),
            closures: having(&|effect, _| effect == Effect::Close),
            partners: FxHashMap::default(),
        }
    }

    /// The formulas that close a branch together with this one.
    pub fn partners(&mut self, ws: &mut Workspace, formula: Term) -> Rc<[Term]> {
        let find = || {
            let mut partners = Vec::new();
            for rule in self.closures.iter().map(|rule| ws.program.rule(*rule)) {
                let [first, second] = rule.premises() else { continue };
                for (own, other) in [(first, second), (second, first)] {
                    let env = own.extend(&mut ws.terms, formula, &rule.env());
                    partners.extend(
                        env.zip(other.sought.as_ref()).and_then(|(env, sought)| sought.build(&mut ws.terms, &env)),
                    );
                }
            }
            partners.into()
        };
        self.partners.entry(formula).or_insert_with(find).clone()
    }

    pub fn closes_alone(&self, ws: &mut Workspace, formula: Term) -> bool {
        self.closures
            .iter()
            .any(|&rule| ws.rule(rule).premises().len() == 1 && Instance::matched(ws, rule, &[formula]).is_some())
    }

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
            if draft.path.len() > MOST_VARIABLES || draft.path.is_empty() {
                universal.whole = false;
                continue;
            }
            let variables: Vec<Term> =
                draft.path.iter().map(|&number| universal.quantifiers[number].variable).collect();
            let sorts: Vec<Sort> = variables.iter().map(|&variable| ws.terms.sort(variable)).collect();
            let mut literals: Vec<Literal> =
                draft.leaves.iter().map(|&leaf| self.literal(ws, equality, leaf, &variables, &sorts)).collect();
            // The most specific literals bind the most variables with the fewest matches.
            literals.sort_by_key(|literal| {
                let equation = literal.partners.iter().any(|partner| matches!(partner, Fact::Equal(..)));
                (literal.partners.is_empty(), equation, std::cmp::Reverse(literal.variables.count_ones()))
            });
            let shrinks = literals.iter().all(|it| matches!(it.fact, Some(Fact::Equal(..))) && it.subterms.is_empty());
            universal.clauses.push(Clause { path: draft.path, sorts, literals, made: Vec::new(), shrinks });
        }
        Ok(universal)
    }

    fn literal(
        &mut self,
        ws: &mut Workspace,
        equality: Option<&Equality>,
        (leaf, opaque): (Term, bool),
        variables: &[Term],
        sorts: &[Sort],
    ) -> Literal {
        let mut partners = if opaque { Vec::new() } else { self.partners(ws, leaf).to_vec() };
        partners
            .retain(|&partner| self.expansions.iter().all(|&rule| Instance::matched(ws, rule, &[partner]).is_none()));
        let mut fact = |formula: Term| match equality.and_then(|equality| equality.sides(ws, formula)) {
            Some([left, right]) => {
                Some(Fact::Equal(Shape::new(&ws.terms, left, variables)?, Shape::new(&ws.terms, right, variables)?))
            }
            None => Shape::new(&ws.terms, formula, variables).map(Fact::Leaf),
        };
        let (own, partners) = (fact(leaf).filter(|_| !opaque), partners.iter().filter_map(|&it| fact(it)).collect());
        let terms = &ws.terms;
        let inner = terms.subterms(&[leaf], |term| terms.has_variable(term));
        let subterms = inner
            .iter()
            .filter(|&&it| sorts.contains(&terms.sort(it)) && terms.is_closed(it) && !variables.contains(&it));
        let mask =
            variables.iter().enumerate().filter(|(_, it)| inner.contains(it)).fold(0, |mask, (it, _)| mask | 1 << it);
        Literal {
            fact: own,
            partners,
            subterms: subterms.filter_map(|&it| Shape::new(terms, it, variables)).collect(),
            variables: mask,
        }
    }

    fn expand(
        &self,
        ws: &mut Workspace,
        universal: &mut Universal,
        formula: Term,
        outer: Option<usize>,
    ) -> Result<Vec<Draft>, Stop> {
        ws.budget.tick()?;
        universal.steps += 1;
        let leaf = |opaque: bool| Ok(vec![Draft { path: Vec::new(), leaves: vec![(formula, opaque)] }]);
        let Some(instance) = self.expansions.iter().find_map(|&rule| Instance::matched(ws, rule, &[formula])) else {
            return leaf(false);
        };
        let rule = ws.rule(instance.rule);
        let (mut inner, mut values) = (outer, Vec::new());
        match rule.generated().collect::<Vec<_>>()[..] {
            _ if universal.steps > MOST_STEPS => {
                universal.whole = false;
                return leaf(true);
            }
            [] => {}
            [Generated { sort, generator: Generator::Term, .. }] => {
                values.push(ws.terms.fresh_variable(sort));
                inner = Some(universal.quantifiers.len());
                universal.quantifiers.push(Quantifier { formula, rule: instance.rule, variable: values[0], outer });
            }
            _ => return leaf(true),
        }
        let mut instances = Vec::new();
        instance.solve(ws, &mut Supposed(&values), 0, &mut instances)?;
        let Some(branches) = instances.first().map(|it| it.conclusions(ws, &[])).transpose()?.flatten() else {
            return leaf(true);
        };
        let mut drafts =
            vec![Draft { path: inner.filter(|_| inner != outer).into_iter().collect(), leaves: Vec::new() }];
        for conclusions in branches {
            let mut either = Vec::new();
            for conclusion in conclusions {
                either.extend(deep(|| self.expand(ws, universal, conclusion.formula, inner))?);
            }
            universal.whole &= drafts.len() * either.len() <= MOST_CLAUSES;
            let joined = |one: &Draft, other: &Draft| Draft {
                path: [&one.path[..], &other.path].concat(),
                leaves: [&one.leaves[..], &other.leaves].concat(),
            };
            drafts = drafts
                .iter()
                .flat_map(|one| either.iter().map(|other| joined(one, other)))
                .take(MOST_CLAUSES)
                .collect();
        }
        Ok(drafts)
    }
}
