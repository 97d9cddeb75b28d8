//! Which of a spec's rules a proof may use, and what it then takes on trust.

use super::Judged;
use crate::calculus::{Clause, Rule, Spec};
use crate::present::contexts;
use pgeon_runtime::term::{Sort, Sym};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

pub(super) struct Trust<'s> {
    spec: &'s Spec,
    /// For each rule that counts, the first strategy that reaches it, the main one before the others.
    reached_by: BTreeMap<usize, usize>,
    /// The symbols that a formula on a branch can have on top, where that is known.
    heads: Option<Vec<Sym>>,
    /// The forms of the rules that steps have named, by the rules' places in the spec.
    forms: BTreeMap<usize, Forms>,
    /// The symbols that `@term()` has given, and that no step has introduced yet.
    strangers: BTreeSet<Sym>,
    pub relies_on: BTreeSet<String>,
}

struct Forms {
    as_written: Rc<Rule>,
    /// The same as a branch rule, if its tails are contexts.
    without_contexts: Option<Rc<Rule>>,
}

impl<'s> Trust<'s> {
    pub fn new(spec: &'s Spec) -> Self {
        Trust {
            spec,
            reached_by: spec.own_rules(),
            heads: None,
            forms: BTreeMap::new(),
            strangers: BTreeSet::new(),
            relies_on: spec.multiset.then(|| "the claim `multiset`".to_string()).into_iter().collect(),
        }
    }

    /// Takes note of the symbols on top of the first branch's formulas.
    pub fn start(&mut self, root: &[Sym]) {
        self.heads = contexts::heads(self.spec).filter(|heads| root.iter().all(|head| heads.contains(head)));
    }

    /// All that the proof relies on, once it has ended.
    pub fn finish(&mut self) -> BTreeSet<String> {
        if !self.strangers.is_empty() {
            self.relies_on.insert("a symbol that none of its steps introduces".to_string());
        }
        std::mem::take(&mut self.relies_on)
    }

    /// Whether a formula on a branch can keep a rule from matching.
    pub fn can_block(&self, rule: &Rule) -> bool {
        !contexts::is_unblockable(rule, self.heads.as_deref())
    }

    /// The rules that count.
    pub fn rules(&self) -> impl Iterator<Item = &'s Rule> {
        self.reached_by.keys().map(|&rule| &self.spec.rules[rule])
    }

    /// The rule that a step names: without its contexts, unless the step has something `for_tails`.
    pub fn rule(&mut self, name: &str, for_tails: bool) -> Judged<Rc<Rule>> {
        let spec = self.spec;
        let place = spec.rules.iter().position(|rule| rule.name == name);
        let place = place.ok_or_else(|| format!("the spec has no rule `{name}`"))?;
        let strategy = *self.reached_by.get(&place).ok_or_else(|| {
            format!("no strategy of {} uses the rule `{name}`, so it is no part of that calculus", spec.name)
        })?;
        if strategy != spec.main {
            let strategy = &spec.strategies[strategy].name;
            self.relies_on.insert(format!("the rule `{name}`, which `{strategy}` uses and the main strategy does not"));
        }
        let forms = self.forms.entry(place).or_insert_with(|| Forms {
            as_written: Rc::new(spec.rules[place].clone()),
            without_contexts: contexts::branch_form(spec, &spec.rules[place], self.heads.as_deref()).map(Rc::new),
        });
        match &forms.without_contexts {
            Some(form) if !for_tails => Ok(form.clone()),
            _ => Ok(forms.as_written.clone()),
        }
    }

    pub fn function(&mut self, number: usize) {
        self.relies_on.insert(format!("the Rust function `{}`", self.spec.externs[number].path));
    }

    /// Whether some rule makes new terms of this type.
    pub fn invents(&self, sort: Sort) -> bool {
        self.rules().any(|rule| {
            rule.clauses.iter().any(|clause| match clause {
                Clause::Generate(slot, generator) => generator.invents() && rule.metas[*slot].sort == sort,
                _ => false,
            })
        })
    }

    /// A rule has made this symbol.
    pub fn introduced(&mut self, sym: Sym) {
        self.strangers.remove(&sym);
    }

    /// `@term()` gave a term with a symbol that neither the problem nor an earlier step has brought. Any term of the
    /// branch would have done as well, unless a rule tells terms apart. Then the symbol must come from a later jump,
    /// or from a step that the proof left out.
    pub fn stranger(&mut self, sym: Sym) -> Judged<()> {
        let tells_apart = |rule: &Rule| {
            let premises = rule.premises();
            let alike = |place: usize| premises[..place].iter().any(|earlier| earlier.overlaps(premises[place]));
            let differs = |clause: &Clause| matches!(clause, Clause::Same(.., false) | Clause::Extern(..));
            // Two premises of one shape must be two formulas.
            let counts = (0..premises.len()).any(alike) && premises.iter().all(|premise| premise.head().is_some());
            counts || rule.asks_absence() || rule.clauses.iter().any(differs)
        };
        if !self.rules().any(tells_apart) {
            return Ok(());
        }
        if !self.rules().flat_map(Rule::generators).any(|generator| generator.invents()) {
            return Err("the term has a symbol that neither the problem nor a rule can have brought".to_string());
        }
        self.strangers.insert(sym);
        Ok(())
    }
}
