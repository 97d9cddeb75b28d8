//! A derived rule as data. It becomes text only when it is finished.

use super::language::{Language, Meta};
use pgeon_runtime::term::Sym;

/// The outermost symbol of a formula, which says how that is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Head {
    /// A symbol of the logic, in its own notation. Its arguments are metavariables.
    Connective(Sym),
    /// `name(A, B)`.
    Function(String),
    /// `T A`.
    Prefix(String),
    /// `W : S`.
    Infix(String),
    /// `A ∈ {0}`.
    Postfix(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Formula {
    /// `_`.
    Any,
    Meta(Meta),
    Compound(Head, Vec<Formula>),
}

/// A step of a `where` block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Clause {
    /// `X = @constant()`.
    Constant(Meta),
    /// `X = @term()`.
    AnyTerm(Meta),
    /// `A = @subformula()`.
    Subformula(Meta),
    /// `A is atom`.
    IsAtom(Meta),
    /// `B = A[x <- X]`.
    Instance { result: Meta, body: Meta, value: Meta },
    /// `B = A[X <-> Y]`.
    Replacement { result: Meta, whole: Meta, equals: [Meta; 2] },
}

/// What becomes of the premises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arrow {
    Replace,
    Keep,
}

/// A rule without its name. One that has no branches closes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Rule {
    pub premises: Vec<Formula>,
    pub arrow: Arrow,
    pub branches: Vec<Vec<Formula>>,
    pub clauses: Vec<Clause>,
}

impl Formula {
    /// A function with metavariables for its arguments.
    pub fn function(name: &str, args: &[Meta]) -> Formula {
        Formula::applied(Head::Function(name.to_string()), args)
    }

    pub fn applied(head: Head, args: &[Meta]) -> Formula {
        Formula::Compound(head, args.iter().cloned().map(Formula::Meta).collect())
    }

    /// Its metavariables and its `_`, from left to right.
    fn leaves(&self) -> Vec<&Formula> {
        match self {
            Formula::Compound(_, args) => args.iter().flat_map(Formula::leaves).collect(),
            leaf => vec![leaf],
        }
    }

    fn has(&self, meta: &str) -> bool {
        self.leaves().iter().any(|leaf| matches!(leaf, Formula::Meta(own) if own == meta))
    }

    /// Whether it differs from the other in its metavariables at most, so that both can match one formula.
    pub fn has_shape_of(&self, other: &Formula) -> bool {
        match (self, other) {
            (Formula::Meta(_), Formula::Meta(_)) => true,
            (Formula::Compound(head, args), Formula::Compound(other_head, other_args)) => {
                head == other_head && args.iter().zip(other_args).all(|(one, other)| one.has_shape_of(other))
            }
            _ => false,
        }
    }

    fn metas_mut(&mut self) -> Vec<&mut Meta> {
        match self {
            Formula::Any => Vec::new(),
            Formula::Meta(meta) => vec![meta],
            Formula::Compound(_, args) => args.iter_mut().flat_map(Formula::metas_mut).collect(),
        }
    }

    pub fn text(&self, language: &Language) -> String {
        let (head, args) = match self {
            Formula::Any => return "_".to_string(),
            Formula::Meta(meta) => return meta.clone(),
            Formula::Compound(head, args) => (head, args),
        };
        let args: Vec<String> = args.iter().map(|arg| arg.text(language)).collect();
        match head {
            Head::Connective(sym) => language.connective_text(*sym, &args),
            Head::Function(name) if args.is_empty() => name.clone(),
            Head::Function(name) => format!("{name}({})", args.join(", ")),
            Head::Prefix(sign) => format!("{sign} {}", args[0]),
            Head::Infix(sign) => format!("{} {sign} {}", args[0], args[1]),
            Head::Postfix(sign) => format!("{} {sign}", args[0]),
        }
    }
}

impl Clause {
    fn defines(&self) -> Option<&Meta> {
        match self {
            Clause::Constant(meta) | Clause::AnyTerm(meta) | Clause::Subformula(meta) => Some(meta),
            Clause::Instance { result, .. } | Clause::Replacement { result, .. } => Some(result),
            Clause::IsAtom(_) => None,
        }
    }

    fn metas_mut(&mut self) -> Vec<&mut Meta> {
        match self {
            Clause::Constant(meta) | Clause::AnyTerm(meta) | Clause::Subformula(meta) | Clause::IsAtom(meta) => {
                vec![meta]
            }
            Clause::Instance { result, body, value } => vec![result, body, value],
            Clause::Replacement { result, whole, equals: [left, right] } => vec![result, whole, left, right],
        }
    }

    fn text(&self) -> String {
        match self {
            Clause::Constant(meta) => format!("{meta} = @constant()"),
            Clause::AnyTerm(meta) => format!("{meta} = @term()"),
            Clause::Subformula(meta) => format!("{meta} = @subformula()"),
            Clause::IsAtom(meta) => format!("{meta} is atom"),
            Clause::Instance { result, body, value } => format!("{result} = {body}[x <- {value}]"),
            Clause::Replacement { result, whole, equals: [left, right] } => {
                format!("{result} = {whole}[{left} <-> {right}]")
            }
        }
    }
}

fn without_repeats<T: PartialEq>(items: Vec<T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

impl Rule {
    pub fn closure(premises: Vec<Formula>) -> Rule {
        Rule { premises, arrow: Arrow::Replace, branches: Vec::new(), clauses: Vec::new() }
    }

    /// Whether one of its branches gains nothing, so that the rule is of no use.
    pub fn is_idle(&self) -> bool {
        self.branches.iter().any(|branch| branch.iter().all(|formula| self.premises.contains(formula)))
    }

    /// The same rule without repetitions, and without the clauses about metavariables that it does not use.
    pub fn tidied(self) -> Rule {
        let premises = without_repeats(self.premises);
        let branches = without_repeats(self.branches.into_iter().map(without_repeats).collect());
        let mut clauses: Vec<Clause> = Vec::new();
        for clause in self.clauses.into_iter().rev() {
            let is_in_formula = |meta: &Meta| premises.iter().chain(branches.iter().flatten()).any(|own| own.has(meta));
            let is_in_instance = |meta: &Meta| {
                clauses.iter().any(|later| matches!(later, Clause::Instance { value, .. } if value == meta))
            };
            let is_needed = match &clause {
                Clause::IsAtom(meta) => is_in_formula(meta),
                other => other.defines().is_some_and(|meta| is_in_formula(meta) || is_in_instance(meta)),
            };
            if is_needed {
                clauses.insert(0, clause);
            }
        }
        Rule { premises, arrow: self.arrow, branches, clauses }
    }

    /// The rule, and its forms for each way in which some premises are one formula. The premises of a rule match
    /// different formulas, so `R(W, V) ; R(W, U) --> R(V, U)` needs `R(W, V) --> R(V, V)` beside it.
    pub fn with_coincidences(self) -> Vec<Rule> {
        let mut forms = vec![self.tidied()];
        let mut done = 0;
        while let Some(form) = forms.get(done).cloned() {
            for (later, premise) in form.premises.iter().enumerate() {
                for earlier in (0..later).filter(|&earlier| form.premises[earlier].has_shape_of(premise)) {
                    let merged = form.merged(earlier, later);
                    if !forms.contains(&merged) {
                        forms.push(merged);
                    }
                }
            }
            done += 1;
        }
        forms
    }

    /// The most general instance in which two premises of one shape are equal.
    fn merged(&self, one: usize, other: usize) -> Rule {
        let mut rule = self.clone();
        loop {
            let mut pairs = rule.premises[one].leaves().into_iter().zip(rule.premises[other].leaves());
            let Some((left, right)) = pairs.find(|(left, right)| left != right) else { return rule.tidied() };
            // The name that occurs first stays, so that each instance comes out in one way only.
            let all: Vec<&Formula> = rule.premises.iter().flat_map(Formula::leaves).collect();
            let mut names = [left, right];
            names.sort_by_key(|name| all.iter().position(|leaf| leaf == name));
            let [Formula::Meta(kept), Formula::Meta(replaced)] = names.map(Formula::clone) else {
                unreachable!("formulas of one shape differ in metavariables only")
            };
            rule.rename(&replaced, &kept);
        }
    }

    fn rename(&mut self, old: &Meta, new: &Meta) {
        let formulas = self.premises.iter_mut().chain(self.branches.iter_mut().flatten());
        let metas = formulas.flat_map(Formula::metas_mut).chain(self.clauses.iter_mut().flat_map(Clause::metas_mut));
        for meta in metas.filter(|meta| *meta == old) {
            meta.clone_from(new);
        }
    }

    /// What follows the colon in its declaration.
    pub fn text(&self, language: &Language) -> String {
        let list = |formulas: &Vec<Formula>| {
            formulas.iter().map(|formula| formula.text(language)).collect::<Vec<String>>().join(" ; ")
        };
        let mut text = list(&self.premises);
        text += match self.arrow {
            _ if self.branches.is_empty() => " ==X",
            Arrow::Replace => " ==> ",
            Arrow::Keep => " --> ",
        };
        text += &self.branches.iter().map(list).collect::<Vec<String>>().join(" | ");
        if !self.clauses.is_empty() {
            let clauses: Vec<String> = self.clauses.iter().map(Clause::text).collect();
            text += &format!(" where {{ {} }}", clauses.join("  "));
        }
        text
    }
}
