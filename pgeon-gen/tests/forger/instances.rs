//! Instances of rules. The forger makes them with code of its own, and leaves the side conditions to the checker.

use crate::language::{DEPTH, Language, binders_under};
use pgeon_gen::calculus::{Clause, Generator, Item, Pattern, Rebind, Rule};
use pgeon_runtime::term::{Sort, Substitution, Term};

/// The value of each metavariable of a rule, so far.
type Values = Vec<Option<Term>>;

/// One in this many values of a generator is chosen with no regard for what the generator allows.
const WILD_VALUES: u32 = 4;

/// What an instance is made from.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    /// The formulas that may be its premises.
    pub formulas: &'a [Term],
    /// Whether other premises may be made up.
    pub may_invent: bool,
    /// The first branch.
    pub root: &'a [Term],
    /// Whether `@term()` gives variables, and witnesses take them.
    pub is_schematic: bool,
}

pub struct Instance<'s> {
    pub rule: &'s Rule,
    pub premises: Vec<Term>,
    /// The formulas that its conditions want on the branch.
    pub required: Vec<Term>,
    /// The values of its generators.
    pub generated: Vec<Term>,
    pub unifiers: Vec<Substitution>,
    /// The formulas that each of its tails takes.
    pub tails: Vec<Vec<Term>>,
    /// Its branches, before rewriting.
    pub branches: Vec<Vec<Term>>,
}

impl<'s> Language<'s> {
    fn rebound(&mut self, term: Term, rebind: &Option<Rebind>, values: &Values) -> Option<Term> {
        let Some(rebind) = rebind else { return Some(term) };
        let targets: Vec<Option<Term>> =
            rebind.targets.iter().map(|target| self.build(target.as_ref()?, values)).collect();
        self.terms.rebind(term, &targets, rebind.depth)
    }

    fn build(&mut self, pattern: &Pattern, values: &Values) -> Option<Term> {
        match pattern {
            Pattern::Wild => None,
            Pattern::Bound(index) => Some(self.terms.bound(*index)),
            Pattern::Meta(slot, rebind) => self.rebound(values[*slot]?, rebind, values),
            Pattern::App(sym, args) => {
                let args: Vec<Term> = args.iter().map(|arg| self.build(arg, values)).collect::<Option<_>>()?;
                Some(self.terms.app(*sym, &args))
            }
        }
    }

    /// The values with those that make the pattern this term.
    fn matched(&mut self, pattern: &Pattern, term: Term, mut values: Values) -> Option<Values> {
        match pattern {
            Pattern::Wild => Some(values),
            Pattern::Bound(index) => (self.terms.bound(*index) == term).then_some(values),
            Pattern::Meta(slot, rebind) => {
                let value = self.rebound(term, rebind, &values)?;
                (*values[*slot].get_or_insert(value) == value).then_some(values)
            }
            Pattern::App(sym, _) if self.terms.head(term) != *sym => None,
            Pattern::App(_, args) => {
                let mut pairs = args.iter().zip(self.terms.args(term).to_vec());
                pairs.try_fold(values, |values, (pattern, arg)| self.matched(pattern, arg, values))
            }
        }
    }

    /// A term that fits the pattern, with random values for the metavariables that have none.
    fn invent(&mut self, pattern: &Pattern, sort: Sort, binders: &[Sort], values: &mut Values) -> Option<Term> {
        match pattern {
            Pattern::Wild => Some(self.term(sort, binders, DEPTH - 1)),
            Pattern::Meta(slot, None) if values[*slot].is_none() => {
                values[*slot] = Some(self.term(sort, binders, DEPTH - 1));
                values[*slot]
            }
            Pattern::App(sym, args) => {
                let symbol = self.terms.symbol(*sym).clone();
                let binders = binders_under(&symbol, binders);
                let args = args.iter().zip(&symbol.args).map(|(arg, &sort)| self.invent(arg, sort, &binders, values));
                let args: Vec<Term> = args.collect::<Option<_>>()?;
                Some(self.terms.app(*sym, &args))
            }
            _ => self.build(pattern, values),
        }
    }

    pub fn normal_form(&mut self, term: Term) -> Term {
        let args = self.terms.args(term).to_vec();
        let args = self.normal_forms(&args);
        let term = self.terms.app(self.terms.head(term), &args);
        let spec = self.spec;
        match spec.rewrites.iter().find_map(|rule| self.rewritten(rule, term)) {
            Some(next) => self.normal_form(next),
            None => term,
        }
    }

    pub fn normal_forms(&mut self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|&term| self.normal_form(term)).collect()
    }

    fn rewritten(&mut self, rule: &Rule, term: Term) -> Option<Term> {
        let left = &rule.left[0].premises[0];
        if left.head() != Some(self.terms.head(term)) {
            return None;
        }
        let mut values = self.matched(left, term, vec![None; rule.metas.len()])?;
        for clause in &rule.clauses {
            let holds = match clause {
                Clause::Let(slot, pattern) => {
                    values[*slot] = self.build(pattern, &values);
                    true
                }
                Clause::Scoped(pattern) => self.build(pattern, &values).is_some(),
                Clause::Same(left, right, wanted) => {
                    (self.build(left, &values)? == self.build(right, &values)?) == *wanted
                }
                Clause::Atom(pattern, wanted) => {
                    let subject = self.build(pattern, &values)?;
                    self.terms.is_atom(subject) == *wanted
                }
                Clause::Matches(subject, pattern, wanted) => {
                    let subject = self.build(subject, &values)?;
                    self.matched(pattern, subject, values.clone()).is_some() == *wanted
                }
                other => panic!("the forger cannot rewrite with {other:?}"),
            };
            if !holds {
                return None;
            }
        }
        self.build(rule.conclusions()[0], &values)
    }

    /// Some instance of a rule. Its tails share out those formulas of the source that are not its premises.
    pub fn instance(&mut self, rule: &'s Rule, source: Source) -> Option<Instance<'s>> {
        let mut values = vec![None; rule.metas.len()];
        let mut rest = source.formulas.to_vec();
        self.rng.shuffle(&mut rest);
        let mut premises = Vec::new();
        for pattern in rule.premises() {
            let mut places = rest.iter().enumerate();
            let found =
                places.find_map(|(place, &formula)| Some((place, self.matched(pattern, formula, values.clone())?)));
            if let Some((place, extended)) = found {
                values = extended;
                premises.push(rest.remove(place));
            } else if source.may_invent {
                premises.push(self.invent(pattern, self.spec.signature.main, &[], &mut values)?);
            } else {
                return None;
            }
        }
        let mut instance = Instance {
            rule,
            premises,
            required: Vec::new(),
            generated: Vec::new(),
            unifiers: Vec::new(),
            tails: vec![Vec::new(); rule.tails().len()],
            branches: Vec::new(),
        };
        for clause in &rule.clauses {
            self.run(clause, source, &mut instance, &mut values)?;
        }
        let members = self.share_out(&rest, &mut instance, &values);
        instance.branches = self.branches(rule, &members, values)?;
        Some(instance)
    }

    fn run(&mut self, clause: &Clause, source: Source, instance: &mut Instance, values: &mut Values) -> Option<()> {
        match clause {
            Clause::Let(slot, pattern) => values[*slot] = self.build(pattern, values),
            Clause::Bind(slot, pattern) => *values = self.matched(pattern, values[*slot]?, values.clone())?,
            Clause::OnBranch(pattern, true) => {
                let wanted = self.build(pattern, values)?;
                let wanted = self.normal_form(wanted);
                if !source.may_invent && !source.formulas.contains(&wanted) {
                    return None;
                }
                instance.required.push(wanted);
            }
            Clause::Generate(slot, generator) => {
                let sort = instance.rule.metas[*slot].sort;
                let value = if self.one_in(WILD_VALUES) {
                    self.wild_value(sort, source)
                } else {
                    self.fitting_value(generator, sort, source, &instance.premises, values)?
                };
                values[*slot] = Some(value);
                instance.generated.push(value);
            }
            Clause::Unify(left, right, _) => {
                let (left, right) = (self.build(left, values)?, self.build(right, values)?);
                let mut unifier = Substitution::default();
                if !unifier.unify(&self.terms, left, right) {
                    return None;
                }
                instance.unifiers.push(unifier);
            }
            Clause::Apply(slot, pattern, number) => {
                let term = self.build(pattern, values)?;
                values[*slot] = Some(instance.unifiers[*number].apply(&mut self.terms, term));
            }
            _ => {}
        }
        Some(())
    }

    fn wild_value(&mut self, sort: Sort, source: Source) -> Term {
        let sort = if self.one_in(8) { self.any_sort() } else { sort };
        match self.part(source.formulas, sort) {
            Some(old) if self.one_in(2) => old,
            _ if self.one_in(2) => self.term(sort, &[], 1),
            _ => {
                let mut variables = self.terms.variables(source.formulas);
                variables.retain(|_| self.rng.bool());
                self.terms.fresh_symbol(sort, &variables)
            }
        }
    }

    fn fitting_value(
        &mut self,
        generator: &Generator,
        sort: Sort,
        source: Source,
        premises: &[Term],
        values: &Values,
    ) -> Option<Term> {
        match generator {
            Generator::Fresh => Some(self.terms.fresh_variable(sort)),
            Generator::Term if source.is_schematic => Some(self.terms.fresh_variable(sort)),
            Generator::Constant if !source.is_schematic => Some(self.terms.fresh_symbol(sort, &[])),
            Generator::Constant | Generator::Skolem(_) => {
                let body = if let Generator::Skolem(Some(slot)) = generator { values[*slot] } else { None };
                let variables = self.terms.variables(&[body.as_slice(), premises].concat());
                Some(self.terms.fresh_symbol(sort, &variables))
            }
            Generator::Applied(args) => {
                let args: Vec<Term> = args.iter().map(|arg| self.build(arg, values)).collect::<Option<_>>()?;
                Some(self.terms.fresh_symbol(sort, &args))
            }
            Generator::Term | Generator::Branch | Generator::Extern(..) => {
                Some(self.part(source.formulas, sort).unwrap_or_else(|| self.term(sort, &[], 0)))
            }
            Generator::Subformula(None) => self.part(source.root, sort),
            Generator::Subformula(Some(whole)) => {
                let whole = self.build(whole, values)?;
                self.part(&[whole], sort)
            }
            Generator::Names(join, none) => {
                let mut names = self.terms.names_in(sort, source.root);
                let last = names.pop().or(self.build(none, values))?;
                Some(names.into_iter().rfold(last, |rest, name| self.terms.app(*join, &[name, rest])))
            }
            Generator::Replace(parts, _) => {
                let [whole, old, new] = parts.each_ref().map(|part| self.build(part, values));
                let results = self.terms.replacements(whole?, old?, new?);
                self.pick(&results)
            }
        }
    }

    /// Gives each formula to the first tail that takes it, one that is carried over if possible. Returns what each tail
    /// binds.
    fn share_out(&mut self, formulas: &[Term], instance: &mut Instance, values: &Values) -> Vec<Vec<Term>> {
        let rule = instance.rule;
        let mut tails: Vec<_> = rule.tails().into_iter().enumerate().collect();
        tails.sort_by_key(|(number, _)| !rule.carries(*number));
        let mut members = vec![Vec::new(); tails.len()];
        for &formula in formulas {
            for &(number, tail) in &tails {
                let bound = self.matched(&tail.pattern, formula, values.clone());
                let Some(member) = bound.and_then(|values| values[tail.slot]) else { continue };
                let mut constraints = tail.constraints.iter();
                if constraints
                    .all(|(wanted, pattern)| self.matched(pattern, member, values.clone()).is_some() == *wanted)
                {
                    instance.tails[number].push(formula);
                    members[number].push(member);
                    break;
                }
            }
        }
        members
    }

    fn branches(&mut self, rule: &Rule, members: &[Vec<Term>], mut values: Values) -> Option<Vec<Vec<Term>>> {
        for fold in &rule.folds {
            let last = self.build(&fold.last, &values)?;
            let joined =
                members[fold.tail].iter().rfold(last, |rest, &member| self.terms.app(fold.sym, &[member, rest]));
            values[fold.slot] = Some(joined);
        }
        let mut branches = Vec::new();
        for (number, items) in rule.right.iter().enumerate() {
            let Some(spread) = rule.spread.as_ref().filter(|spread| spread.branch == number) else {
                branches.push(self.branch(rule, items, members, values.clone())?);
                continue;
            };
            for place in 0..members[spread.tail].len() {
                let mut others = members.to_vec();
                let values = self.matched(&spread.member, others[spread.tail].remove(place), values.clone())?;
                branches.push(self.branch(rule, items, &others, values)?);
            }
        }
        Some(branches)
    }

    fn branch(&mut self, rule: &Rule, items: &[Item], members: &[Vec<Term>], mut values: Values) -> Option<Vec<Term>> {
        let mut formulas = Vec::new();
        for item in items {
            match item {
                Item::Formula(pattern) => formulas.push(self.build(pattern, &values)?),
                Item::Tail(tail, _, pattern) => {
                    for &member in &members[*tail] {
                        values[rule.tails()[*tail].slot] = Some(member);
                        formulas.push(self.build(pattern, &values)?);
                    }
                }
            }
        }
        Some(formulas)
    }

    /// A branch from which a jump may well start one with these formulas. It comes from reading the rule backwards.
    pub fn branch_before(&mut self, rule: &Rule, formulas: &[Term]) -> Option<Vec<Term>> {
        let mut items = self.pick(&rule.right)?;
        let mut values = vec![None; rule.metas.len()];
        let mut branch = Vec::new();
        for &formula in formulas {
            self.rng.shuffle(&mut items);
            for item in &items {
                let (Item::Formula(pattern) | Item::Tail(_, _, pattern)) = item;
                let Some(mut extended) = self.matched(pattern, formula, values.clone()) else { continue };
                if let Item::Tail(number, ..) = item {
                    let tail = rule.tails()[*number];
                    branch.push(self.invent(&tail.pattern, self.spec.signature.main, &[], &mut extended)?);
                    extended[tail.slot] = None;
                }
                values = extended;
                break;
            }
        }
        for premise in rule.premises() {
            branch.push(self.invent(premise, self.spec.signature.main, &[], &mut values)?);
        }
        Some(branch)
    }

    /// An instance for each rule that has one on this branch. Those that close it come first, and the others in any order.
    pub fn applicable(&mut self, source: Source) -> Vec<Instance<'s>> {
        let mut rules = self.rules.clone();
        self.rng.shuffle(&mut rules);
        rules.sort_by_key(|rule| !rule.right.is_empty());
        rules.into_iter().filter_map(|rule| self.instance(rule, source)).collect()
    }
}
