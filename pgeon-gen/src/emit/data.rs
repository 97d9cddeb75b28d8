//! The module `data`: each rule and rewrite rule as the value that the generator has.

use super::names::{Case, Names, identifiers, imports, module_imports, number, slot_constants, slots, variant};
use pgeon_core::calculus::Calculus;
use pgeon_core::rules::{
    Branch, BuiltIn, Clause, Fold, Generator, Item, Pattern, Rebind, Recurrence, Rest, Rule, Spread, Tail,
};
use pgeon_core::term::Sym;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

pub(super) fn module(calculus: &Calculus, names: &Names) -> TokenStream {
    let all: Vec<&Rule> = calculus.rules.iter().chain(&calculus.rewrites).collect();
    let functions = identifiers(all.iter().map(|rule| rule.name.as_str()), Case::Snake, &["rules", "rewrites"]);
    let (inferences, rewrites) = functions.split_at(calculus.rules.len());
    let definitions = all.iter().zip(&functions).map(|(rule, function)| {
        let writer = Writer { names, slots: slots(rule) };
        let value = writer.rule(rule);
        let constants = slot_constants(&writer.slots, &value);
        let doc = format!(" `{}` as data.", rule.name);
        quote!(#[doc = #doc] fn #function() -> Rule { #constants #value })
    });
    let code = quote! {
        /// The inference rules, in the order of their ids.
        pub fn rules() -> Vec<Rule> { Vec::from([#(#inferences()),*]) }
        /// The rewrite rules, in the order in which they are tried.
        pub fn rewrites() -> Vec<Rule> { Vec::from([#(#rewrites()),*]) }
        #(#definitions)*
    };
    let types =
        "Branch BuiltIn Clause Effect Fold Generator Item Meta Pattern Rebind Recurrence Rest Rule Slot Spread Tail";
    let runtime = imports(&code, quote!(pgeon_runtime::rules), &Vec::from_iter(types.split(' ')));
    let signature = module_imports(&code, quote!(super::signature), &["sort", "sym"]);
    quote!(#signature #runtime #code)
}

fn list<T>(items: &[T], write: impl Fn(&T) -> TokenStream) -> TokenStream {
    if items.is_empty() {
        return quote!(Vec::new());
    }
    let items = items.iter().map(write);
    quote!(Vec::from([#(#items),*]))
}

fn optional<T>(value: &Option<T>, write: impl Fn(&T) -> TokenStream) -> TokenStream {
    match value.as_ref().map(write) {
        Some(value) => quote!(Some(#value)),
        None => quote!(None),
    }
}

fn count(value: &usize) -> TokenStream {
    number(*value).into_token_stream()
}

fn flag(value: &bool) -> TokenStream {
    value.into_token_stream()
}

/// `path(fields)`.
fn tuple<const N: usize>(path: TokenStream, fields: [TokenStream; N]) -> TokenStream {
    quote!(#path(#(#fields),*))
}

/// Writes the parts of one rule.
struct Writer<'a> {
    names: &'a Names,
    slots: Vec<Ident>,
}

impl Writer<'_> {
    fn rule(&self, rule: &Rule) -> TokenStream {
        let metas = list(&rule.metas, |meta| {
            let (name, sort) = (&meta.name, self.names.sort(meta.sort));
            quote!(Meta { name: #name.into(), sort: #sort })
        });
        let left = list(&rule.left, |branch| self.branch(branch));
        let right = list(&rule.right, |items| list(items, |item| self.item(item)));
        let mut fields = quote!(metas: #metas, left: #left, right: #right,);
        let mut add = |field: TokenStream, value: TokenStream| fields.extend(quote!(#field: #value,));
        if !rule.clauses.is_empty() {
            add(quote!(clauses), self.clauses(&rule.clauses));
        }
        match &rule.rest {
            Rest::Kept(unifiers) if unifiers.is_empty() => {}
            Rest::Kept(unifiers) => add(quote!(rest), tuple(quote!(Rest::Kept), [list(unifiers, count)])),
            Rest::Dropped => add(quote!(rest), quote!(Rest::Dropped)),
            Rest::Forbidden => add(quote!(rest), quote!(Rest::Forbidden)),
        }
        if rule.spread.is_some() {
            add(quote!(spread), optional(&rule.spread, |spread| self.spread(spread)));
        }
        if !rule.folds.is_empty() {
            add(quote!(folds), list(&rule.folds, |fold| self.fold(fold)));
        }
        if rule.recurrence.is_some() {
            add(quote!(recurrence), optional(&rule.recurrence, |recurrence| self.recurrence(recurrence)));
        }
        let Rule { name, source, .. } = rule;
        let effect = variant(rule.effect);
        quote!(Rule { #fields ..Rule::new(#name, #source, Effect::#effect) })
    }

    fn slot(&self, slot: &usize) -> TokenStream {
        self.slots[*slot].to_token_stream()
    }

    fn symbol(&self, sym: &Sym) -> TokenStream {
        self.names.symbol(*sym)
    }

    fn patterns(&self, patterns: &[Pattern]) -> TokenStream {
        list(patterns, |pattern| self.pattern(pattern))
    }

    fn pattern(&self, pattern: &Pattern) -> TokenStream {
        match pattern {
            Pattern::Wild => quote!(Pattern::Wild),
            Pattern::Meta(slot, rebind) => {
                tuple(quote!(Pattern::Meta), [self.slot(slot), optional(rebind, |rebind| self.rebind(rebind))])
            }
            Pattern::Bound(index) => tuple(quote!(Pattern::Bound), [count(&(*index as usize))]),
            Pattern::App(sym, args) => tuple(quote!(Pattern::App), [self.symbol(sym), self.patterns(args)]),
        }
    }

    fn rebind(&self, rebind: &Rebind) -> TokenStream {
        let targets = list(&rebind.targets, |target| optional(target, |pattern| self.pattern(pattern)));
        let depth = number(rebind.depth as usize);
        quote!(Rebind { targets: #targets, depth: #depth })
    }

    fn branch(&self, branch: &Branch) -> TokenStream {
        let premises = self.patterns(&branch.premises);
        let tails = list(&branch.tails, |tail| self.tail(tail));
        quote!(Branch { premises: #premises, tails: #tails })
    }

    fn tail(&self, tail: &Tail) -> TokenStream {
        let slot = self.slot(&tail.slot);
        let pattern = self.pattern(&tail.pattern);
        let constraints = list(&tail.constraints, |(wanted, own)| tuple(quote!(), [flag(wanted), self.pattern(own)]));
        quote!(Tail { slot: #slot, pattern: #pattern, constraints: #constraints })
    }

    fn item(&self, item: &Item) -> TokenStream {
        match item {
            Item::Formula(pattern) => tuple(quote!(Item::Formula), [self.pattern(pattern)]),
            Item::Tail(tail, unifiers, pattern) => {
                tuple(quote!(Item::Tail), [count(tail), list(unifiers, count), self.pattern(pattern)])
            }
        }
    }

    fn spread(&self, spread: &Spread) -> TokenStream {
        let (branch, tail) = (number(spread.branch), number(spread.tail));
        let member = self.pattern(&spread.member);
        quote!(Spread { branch: #branch, tail: #tail, member: #member })
    }

    fn fold(&self, fold: &Fold) -> TokenStream {
        let (slot, tail) = (self.slot(&fold.slot), number(fold.tail));
        let (sym, last) = (self.symbol(&fold.sym), self.pattern(&fold.last));
        quote!(Fold { slot: #slot, tail: #tail, sym: #sym, last: #last })
    }

    fn recurrence(&self, recurrence: &Recurrence) -> TokenStream {
        let is_eventuality = recurrence.is_eventuality;
        let (signs, head) = (number(recurrence.signs), self.symbol(&recurrence.head));
        quote!(Recurrence { is_eventuality: #is_eventuality, signs: #signs, head: #head })
    }

    fn clauses(&self, clauses: &[Clause]) -> TokenStream {
        list(clauses, |clause| self.clause(clause))
    }

    fn clause(&self, clause: &Clause) -> TokenStream {
        let pattern = |pattern: &Pattern| self.pattern(pattern);
        match clause {
            Clause::Let(slot, value) => tuple(quote!(Clause::Let), [self.slot(slot), pattern(value)]),
            Clause::Same(left, right, wanted) => {
                tuple(quote!(Clause::Same), [pattern(left), pattern(right), flag(wanted)])
            }
            Clause::Atom(subject, wanted) => tuple(quote!(Clause::Atom), [pattern(subject), flag(wanted)]),
            Clause::Matches(subject, shape, wanted) => {
                tuple(quote!(Clause::Matches), [pattern(subject), pattern(shape), flag(wanted)])
            }
            Clause::Scoped(subject) => tuple(quote!(Clause::Scoped), [pattern(subject)]),
            Clause::Extern(function, args) => {
                let number = match BuiltIn::numbered(*function).map(variant) {
                    Some(condition) => quote!(BuiltIn::#condition.number()),
                    None => count(function),
                };
                tuple(quote!(Clause::Extern), [number, self.patterns(args)])
            }
            Clause::Generate(slot, generator) => {
                tuple(quote!(Clause::Generate), [self.slot(slot), self.generator(generator)])
            }
            Clause::OnBranch(formula, wanted) => tuple(quote!(Clause::OnBranch), [pattern(formula), flag(wanted)]),
            Clause::Unmatched(shape) => tuple(quote!(Clause::Unmatched), [pattern(shape)]),
            Clause::Excluded(shapes, inner) => {
                tuple(quote!(Clause::Excluded), [self.patterns(shapes), self.clauses(inner)])
            }
            Clause::Bind(slot, shape) => tuple(quote!(Clause::Bind), [self.slot(slot), pattern(shape)]),
            Clause::Unify(left, right, function) => {
                tuple(quote!(Clause::Unify), [pattern(left), pattern(right), optional(function, count)])
            }
            Clause::Apply(slot, value, unifier) => {
                tuple(quote!(Clause::Apply), [self.slot(slot), pattern(value), count(unifier)])
            }
        }
    }

    fn generator(&self, generator: &Generator) -> TokenStream {
        match generator {
            Generator::Fresh => quote!(Generator::Fresh),
            Generator::Constant => quote!(Generator::Constant),
            Generator::Term => quote!(Generator::Term),
            Generator::Branch => quote!(Generator::Branch),
            Generator::Skolem(body) => tuple(quote!(Generator::Skolem), [optional(body, |slot| self.slot(slot))]),
            Generator::Applied(args) => tuple(quote!(Generator::Applied), [self.patterns(args)]),
            Generator::Subformula(whole) => {
                tuple(quote!(Generator::Subformula), [optional(whole, |whole| self.pattern(whole))])
            }
            Generator::Names(join, none) => tuple(quote!(Generator::Names), [self.symbol(join), self.pattern(none)]),
            Generator::Replace(parts, both_ways) => {
                let parts = parts.iter().map(|part| self.pattern(part));
                quote!(Generator::Replace(Box::new([#(#parts),*]), #both_ways))
            }
            Generator::Extern(function, args) => {
                tuple(quote!(Generator::Extern), [count(function), self.patterns(args)])
            }
        }
    }
}
