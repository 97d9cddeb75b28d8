//! The module `rules`: one function for each rule, rewrite rule and reading of a model.

use super::names::{Case, Names, docs, identifiers, imports, module_imports, number, slot_constants, slots, variant};
use super::pattern::Body;
use pgeon_core::calculus::{Calculus, Reading};
use pgeon_core::rules::{BuiltIn, Clause, Effect, Generator, Item, Pattern, Rest, Rule, RuleId, Slot, Tail};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

struct Compiler<'a> {
    calculus: &'a Calculus,
    seeks_closures: bool,
    names: &'a Names,
    rule: &'a Rule,
    slots: Vec<Ident>,
}

pub(super) fn module(calculus: &Calculus, names: &Names) -> TokenStream {
    let mut all: Vec<&Rule> = calculus.rules.iter().chain(&calculus.rewrites).collect();
    all.extend(calculus.readings.iter().map(|(_, rule)| rule));
    let functions =
        identifiers(all.iter().map(|rule| rule.name.as_str()), Case::Snake, &["rules", "rewrites", "readings"]);
    let (inferences, others) = functions.split_at(calculus.rules.len());
    let (rewrites, readings) = others.split_at(calculus.rewrites.len());
    let seeks_closures = calculus.seeks_closures();
    let definitions = all.iter().zip(&functions).enumerate().map(|(place, (rule, function))| {
        let compiler = Compiler { calculus, seeks_closures, names, rule, slots: slots(rule) };
        let (kind, value) = if rewrites.contains(function) {
            (quote!(Rewrite), compiler.rewrite())
        } else {
            (quote!(Rule), compiler.rule(calculus.findings.in_context(RuleId(place))))
        };
        let constants = slot_constants(&compiler.slots, &value);
        let docs = docs(&rule.doc, &rule.source);
        quote!(#docs pub fn #function() -> #kind { #constants #value })
    });
    let kinds = calculus.readings.iter().map(|(kind, _)| match kind {
        Reading::Holds(at) => quote!(Reading::Holds(#at)),
        Reading::Edge(from, to) => quote!(Reading::Edge(#from, #to)),
    });
    let (ids, numbers) = (&names.rules, (0..names.rules.len()).map(number));
    let ids = quote!(#(pub const #ids: RuleId = RuleId(#numbers);)*);
    let id_imports = imports(&ids, quote!(pgeon_runtime::calculus), &["RuleId"]);
    let code = quote! {
        /// The inference rules, in the order of their ids.
        pub fn rules() -> Vec<Rule> { Vec::from([#(#inferences()),*]) }
        /// The rewrite rules, in the order in which they are tried.
        pub fn rewrites() -> Vec<Rewrite> { Vec::from([#(#rewrites()),*]) }
        /// How to read a model off open branches.
        pub fn readings() -> Vec<(Reading, Rule)> { Vec::from([#((#kinds, #readings())),*]) }
        #(#definitions)*
    };
    let types = [
        "Clause",
        "Effect",
        "Env",
        "Fold",
        "Generator",
        "Item",
        "Premise",
        "Reading",
        "Recurrence",
        "Rest",
        "Rewrite",
        "Rule",
        "Slot",
    ];
    let runtime = imports(&code, quote!(pgeon_runtime::calculus), &types);
    let signature = module_imports(&code, quote!(super::signature), &["sort", "sym"]);
    quote! {
        #signature #runtime
        /// The rules' ids.
        pub mod id { #id_imports #ids }
        #code
    }
}

impl Compiler<'_> {
    fn body(&self) -> Body<'_> {
        Body::new(self.names, &self.slots)
    }

    fn slot_list(&self, slots: Vec<Slot>) -> TokenStream {
        let slots = slots.into_iter().map(|slot| &self.slots[slot]);
        quote!(&[#(#slots),*])
    }

    fn head(&self, pattern: &Pattern) -> TokenStream {
        pattern.head().map(|sym| self.names.symbol(sym)).map_or(quote!(None), |sym| quote!(Some(#sym)))
    }

    fn matcher(&self, pattern: &Pattern, tail: Option<&Tail>) -> TokenStream {
        let mut body = self.body();
        body.matches(pattern, &format_ident!("formula"));
        for (tail, (wanted, constraint)) in
            tail.iter().flat_map(|tail| tail.constraints.iter().map(move |it| (tail, it)))
        {
            let (slot, matcher) = (&self.slots[tail.slot], self.matcher(constraint, None));
            body.push(quote!(env.check(terms, env.get(#slot)?, #wanted, #matcher)?;));
        }
        body.closure(&["terms", "formula", "env"], quote!(Some(())))
    }

    fn builder(&self, pattern: &Pattern) -> TokenStream {
        let mut body = self.body();
        let result = body.result(pattern);
        body.closure(&["terms", "env"], result)
    }

    fn premise(&self, pattern: &Pattern) -> TokenStream {
        let (head, slots) = (self.head(pattern), self.slot_list(self.rule.shared_slots(pattern)));
        let (matcher, is_sought) =
            (self.matcher(pattern, None), self.seeks_closures && self.rule.is_half_of_closure(pattern));
        let builder = is_sought.then(|| self.builder(pattern)).map(|builder| quote!(.built_by(#builder)));
        quote!(.premise(Premise::new(#head, #slots, #matcher) #builder))
    }

    fn tail(&self, tail: &Tail) -> TokenStream {
        let (head, slots) = (self.head(&tail.pattern), self.slot_list(self.rule.tail_slots(tail)));
        let matcher = self.matcher(&tail.pattern, Some(tail));
        quote!(.tail(Premise::new(#head, #slots, #matcher)))
    }

    fn path(&self, number: usize) -> TokenStream {
        self.calculus.externs[number].path.parse().unwrap_or_default()
    }

    /// An `Option<()>` that says whether a condition on terms holds.
    fn test(&self, body: &mut Body, clause: &Clause) -> TokenStream {
        let values: Vec<TokenStream> = match clause {
            Clause::Matches(subject, ..) => vec![body.value(subject)],
            Clause::Scoped(_) => Vec::new(),
            _ => clause.patterns().into_iter().map(|pattern| body.value(pattern)).collect(),
        };
        match clause {
            Clause::Same(_, _, same) => {
                let (left, right) = (body.hold(values[0].clone()), body.hold(values[1].clone()));
                if *same { quote!((#left == #right).then_some(())) } else { quote!((#left != #right).then_some(())) }
            }
            Clause::Atom(_, true) => quote!(terms.is_atom(#(#values)*).then_some(())),
            Clause::Atom(_, false) => quote!((!terms.is_atom(#(#values)*)).then_some(())),
            Clause::Matches(_, pattern, wanted) => {
                let matcher = self.matcher(pattern, None);
                quote!(env.check(terms, #(#values)*, #wanted, #matcher))
            }
            Clause::Extern(number, _) => match BuiltIn::numbered(*number).map(variant) {
                Some(condition) => {
                    let condition = quote!(pgeon_runtime::rules::BuiltIn::#condition);
                    quote!(pgeon_runtime::calculus::built_in_holds(terms, #condition, &[#(#values),*]).then_some(()))
                }
                None => {
                    let path = self.path(*number);
                    quote!(#path(terms, #(#values),*).then_some(()))
                }
            },
            Clause::Scoped(pattern) => {
                let result = body.result(pattern);
                quote!(#result.map(|_| ()))
            }
            _ => quote!(Some(())),
        }
    }

    fn generator(&self, slot: Slot, generator: &Generator) -> TokenStream {
        let sort = self.names.sort(self.rule.metas[slot].sort);
        match generator {
            Generator::Fresh => quote!(Generator::Fresh(#sort)),
            Generator::Constant => quote!(Generator::Constant(#sort)),
            Generator::Term => quote!(Generator::Term(#sort)),
            Generator::Branch => quote!(Generator::Branch(#sort)),
            Generator::Skolem(body) => {
                let body = body.map(|body| &self.slots[body]).map_or(quote!(None), |body| quote!(Some(#body)));
                quote!(Generator::Skolem(#sort, #body))
            }
            Generator::Applied(args) => {
                let args = args.iter().map(|arg| self.builder(arg));
                quote!(Generator::Applied(#sort, const { &[#(#args),*] }))
            }
            Generator::Names(join, none) => {
                let (join, none) = (self.names.symbol(*join), self.builder(none));
                quote!(Generator::Names(#sort, #join, #none))
            }
            Generator::Subformula(whole) => {
                let whole =
                    whole.as_ref().map(|whole| self.builder(whole)).map_or(quote!(None), |it| quote!(Some(#it)));
                quote!(Generator::Subformula(#sort, #whole))
            }
            Generator::Replace(parts, both_ways) => {
                let parts = parts.iter().map(|part| self.builder(part));
                quote!(Generator::Replace([#(#parts),*], #both_ways))
            }
            Generator::Extern(number, args) => {
                let (mut body, path) = (self.body(), self.path(*number));
                let args: Vec<TokenStream> = args.iter().map(|arg| body.value(arg)).collect();
                let call = body.closure(&["terms", "env"], quote!(Some(#path(terms, #(#args),*))));
                quote!(Generator::Extern(#call))
            }
        }
    }

    fn clause(&self, clause: &Clause) -> TokenStream {
        let slot = clause.defines().map(|slot| &self.slots[slot]);
        let built = || clause.patterns().into_iter().map(|pattern| self.builder(pattern)).collect::<Vec<_>>();
        let (kind, args) = match clause {
            Clause::Let(..) => (quote!(Let), [vec![quote!(#slot)], built()].concat()),
            Clause::Apply(_, _, unifier) => {
                (quote!(Apply), [vec![quote!(#slot)], built(), vec![number(*unifier).into_token_stream()]].concat())
            }
            Clause::Generate(own, generator) => {
                (quote!(Generate), vec![quote!(#slot), self.generator(*own, generator)])
            }
            Clause::OnBranch(_, present) => (if *present { quote!(Present) } else { quote!(Absent) }, built()),
            Clause::Unmatched(pattern) => (quote!(Unmatched), vec![self.matcher(pattern, None)]),
            Clause::Bind(own, pattern) => {
                (quote!(Bind), vec![self.slots[*own].to_token_stream(), self.matcher(pattern, None)])
            }
            Clause::Excluded(patterns, clauses) => {
                let (heads, matchers) =
                    (patterns.iter().map(|it| self.head(it)), patterns.iter().map(|it| self.matcher(it, None)));
                let clauses = clauses.iter().map(|clause| self.clause(clause));
                (
                    quote!(Excluded),
                    vec![
                        quote!(const { &[#(Premise::new(#heads, &[], #matchers)),*] }),
                        quote!(const { &[#(#clauses),*] }),
                    ],
                )
            }
            Clause::Unify(_, _, function) => {
                let sides = built();
                (
                    quote!(Unify),
                    vec![
                        quote!([#(#sides),*]),
                        function.map_or(quote!(pgeon_runtime::calculus::most_general), |it| self.path(it)),
                    ],
                )
            }
            Clause::Same(..) | Clause::Atom(..) | Clause::Matches(..) | Clause::Scoped(_) | Clause::Extern(..) => {
                let mut body = self.body();
                let test = self.test(&mut body, clause);
                (quote!(Test), vec![body.closure(&["terms", "env"], test)])
            }
        };
        quote!(Clause::#kind(#(#args),*))
    }

    fn rule(&self, in_context: Option<Effect>) -> TokenStream {
        let Rule { name, source, left, .. } = self.rule;
        let (effect, slots) = (variant(self.rule.effect), number(self.slots.len()));
        let mut calls = vec![if left.is_empty() { quote!(.anywhere()) } else { quote!() }];
        for (place, branch) in left.iter().enumerate() {
            calls.extend((place > 0).then(|| quote!(.beside())));
            calls.extend(
                branch
                    .premises
                    .iter()
                    .map(|premise| self.premise(premise))
                    .chain(branch.tails.iter().map(|tail| self.tail(tail))),
            );
        }
        calls.extend(self.rule.clauses.iter().map(|clause| self.clause(clause)).map(|it| quote!(.clause(#it))));
        for fold in &self.rule.folds {
            let (slot, tail, sym, last) =
                (&self.slots[fold.slot], number(fold.tail), self.names.symbol(fold.sym), self.builder(&fold.last));
            calls.push(quote!(.fold(Fold { slot: #slot, tail: #tail, sym: #sym, last: #last })));
        }
        for (place, items) in self.rule.right.iter().enumerate() {
            let items = items.iter().map(|item| match item {
                Item::Formula(pattern) => {
                    let builder = self.builder(pattern);
                    quote!(Item::Formula(#builder))
                }
                Item::Tail(tail, unifiers, pattern) => {
                    let (tail, unifiers, builder) =
                        (number(*tail), unifiers.iter().copied().map(number), self.builder(pattern));
                    quote!(Item::Tail(#tail, &[#(#unifiers),*], #builder))
                }
            });
            calls.push(quote!(.branch(&[#(#items),*])));
            if let Some(spread) = self.rule.spread.as_ref().filter(|spread| spread.branch == place) {
                let (tail, matcher) = (number(spread.tail), self.matcher(&spread.member, None));
                calls.push(quote!(.for_each(#tail, #matcher)));
            }
        }
        calls.push(match &self.rule.rest {
            Rest::Kept(unifiers) if unifiers.is_empty() => quote!(),
            Rest::Kept(unifiers) => {
                let unifiers = unifiers.iter().copied().map(number);
                quote!(.rest(Rest::Kept(&[#(#unifiers),*])))
            }
            Rest::Dropped => quote!(.rest(Rest::Dropped)),
            Rest::Forbidden => quote!(.rest(Rest::Forbidden)),
        });
        calls.extend(self.rule.recurrence.map(|it| {
            let (is_eventuality, signs, head) = (it.is_eventuality, number(it.signs), self.names.symbol(it.head));
            quote!(.recurs(Recurrence { is_eventuality: #is_eventuality, signs: #signs, head: #head }))
        }));
        calls.extend(in_context.map(variant).map(|effect| quote!(.in_context(Effect::#effect))));
        quote!(Rule::new(#name, Effect::#effect, #slots, #source) #(#calls)*)
    }

    fn rewrite(&self) -> TokenStream {
        let (left, right) = (self.rule.premises()[0], self.rule.conclusions()[0]);
        let (mut body, slots) = (self.body(), number(self.slots.len()));
        if !self.slots.is_empty() || self.rule.clauses.iter().any(|clause| matches!(clause, Clause::Matches(..))) {
            body.push(quote!(let env = &mut Env::new(#slots);));
        }
        body.matches(left, &format_ident!("term"));
        for clause in &self.rule.clauses {
            let step = match clause {
                Clause::Let(slot, pattern) => {
                    let (slot, value) = (&self.slots[*slot], body.value(pattern));
                    quote!(env.bind(#slot, #value))
                }
                _ => self.test(&mut body, clause),
            };
            body.push(quote!(#step?;));
        }
        let (head, result) = (left.head().map(|sym| self.names.symbol(sym)), body.result(right));
        let apply = body.closure(&["terms", "term"], result);
        quote!(Rewrite { head: #head, apply: #apply })
    }
}
