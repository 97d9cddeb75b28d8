//! Changes to a calculus that keep its logic, its arrows and its claims.

use super::schema::{self, Schema, Values};
use fastrand::Rng;
use pgeon_gen::Spec;
use pgeon_gen::calculus::{Clause, Generator, Pattern, Rule, Strategy, StrategyKind};
use pgeon_gen::diagnostics::Span;
use pgeon_gen::syntax::ast::Operator;
use pgeon_runtime::calculus::{Effect, Input, Template};

/// New text for stretches of the spec's files.
pub type Edits = Vec<(Span, String)>;

/// It gives `None` where it does not apply. Its last argument is a name that the spec does not have.
pub type Change = fn(&mut Rng, &Spec, &str) -> Option<Edits>;

pub const CHANGES: [(&str, Change); 16] = [
    ("a kept premise", keep_a_premise),
    ("a rule as a rewrite", rule_into_rewrite),
    ("a rewrite as a rule", rewrite_into_rule),
    ("two rules in one", compose),
    ("a fixpoint folded again", fold_again),
    ("a guarded copy", guarded_copy),
    ("an idle rule", idle_rule),
    ("a detour", detour),
    ("an analytic cut", cut),
    ("symmetric equality", symmetry),
    ("a written context", written_context),
    ("a conclusion by a clause", by_clause),
    ("a Skolem term", skolem),
    ("a fair choice", fair_choice),
    ("stars around a jump", stars),
    ("no claim", unclaimed),
];

/// Metavariables from this number on are no rule's own.
const FREE: usize = 50;

fn used(spec: &Spec) -> Vec<&Rule> {
    spec.rules_of(&spec.strategies[spec.main].body).into_iter().map(|number| &spec.rules[number]).collect()
}

fn schemata(spec: &Spec) -> Vec<(&Rule, Schema)> {
    used(spec).into_iter().filter_map(|rule| Some((rule, Schema::of(spec, rule)?))).collect()
}

/// The rules that expand a formula without bringing it back.
fn expansions(spec: &Spec) -> Vec<(&Rule, Schema)> {
    let is_expansion = |(rule, schema): &(&Rule, Schema)| {
        rule.recurrence.is_none() && !schema.branches.is_empty() && schema.branches.iter().all(|all| !all.is_empty())
    };
    schemata(spec).into_iter().filter(is_expansion).collect()
}

fn source(spec: &Spec, span: Span) -> &str {
    &spec.report.sources[span.file].text[span.start..span.end]
}

/// Where a rule's whole declaration stands.
fn declaration(spec: &Spec, rule: &Rule) -> Span {
    let text = &spec.report.sources[rule.span.file].text;
    let start =
        text.match_indices(&rule.source).map(|found| found.0).filter(|&at| at <= rule.span.start).last().unwrap();
    Span { file: rule.span.file, start, end: start + rule.source.len() }
}

fn at_the_end(spec: &Spec, text: &str) -> (Span, String) {
    let end = spec.report.sources[0].text.len();
    (Span { file: 0, start: end, end }, format!("\n{text}\n"))
}

fn parts(spec: &Spec) -> Vec<&Strategy> {
    spec.strategies.iter().flat_map(|named| named.body.walk()).collect()
}

/// Declares something, and puts the rules with these names right after a closure rule in every strategy.
fn add(spec: &Spec, text: &str, names: &[String]) -> Option<Edits> {
    let closure = used(spec).into_iter().find(|rule| rule.right.is_empty() && rule.is_local())?;
    let mut edits = vec![at_the_end(spec, text)];
    for part in parts(spec) {
        if matches!(part.kind, StrategyKind::Rule(rule) if spec.rules[rule].name == closure.name) {
            edits.push((part.span, format!("({} || {})", source(spec, part.span), names.join(" || "))));
        }
    }
    (edits.len() > 1).then_some(edits)
}

fn add_rule(spec: &Spec, text: &str, name: &str) -> Option<Edits> {
    add(spec, text, &[name.to_string()])
}

/// Whether a derivable rule that keeps its premises leaves the logic as it is.
fn tolerates_more(spec: &Spec) -> bool {
    spec.monotone || !spec.multiset && used(spec).iter().all(|rule| rule.effect != Effect::Tree || rule.unifies())
}

/// The premises of closure rules that can hold any formula, such as `¬A` and `W : T A`, each with that metavariable.
fn places(spec: &Spec) -> Vec<(Pattern, usize)> {
    let mut places = Vec::new();
    for (rule, schema) in schemata(spec).into_iter().filter(|(_, schema)| schema.branches.is_empty()) {
        for premise in schema.premises {
            let mut formulas = premise.slots();
            formulas.retain(|&slot| rule.metas[slot].sort == spec.signature.formula_sort());
            if let [slot] = formulas[..]
                && !premise.walk().contains(&&Pattern::Wild)
            {
                places.push((schema::shifted(&premise, FREE), slot + FREE));
            }
        }
    }
    places
}

fn put((place, slot): &(Pattern, usize), formula: &Pattern) -> Pattern {
    schema::resolved(place, &Values::from([(*slot, formula.clone())]))
}

fn keep_a_premise(rng: &mut Rng, spec: &Spec, _: &str) -> Option<Edits> {
    let replacing: Vec<&Rule> = used(spec).into_iter().filter(|rule| rule.effect == Effect::Replace).collect();
    let rule = rng.choice(replacing).filter(|_| spec.monotone)?;
    Some(vec![(declaration(spec, rule), rule.source.replacen("==>", "-->", 1))])
}

fn rule_into_rewrite(rng: &mut Rng, spec: &Spec, name: &str) -> Option<Edits> {
    let signature = &spec.signature;
    let (and, or) = (signature.symbol_of(Input::And)?, signature.symbol_of(Input::Or)?);
    let join = |sym, parts: Vec<Pattern>| parts.into_iter().reduce(|all, next| Pattern::App(sym, vec![all, next]));
    let is_formula = |pattern: &Pattern| {
        pattern.walk().into_iter().filter_map(Pattern::head).all(|sym| signature.marker(sym).is_none())
    };
    let mut rewrites = Vec::new();
    for (_, schema) in expansions(spec).into_iter().filter(|_| signature.main == signature.formula_sort()) {
        if let [premise] = &schema.premises[..]
            && schema.replaces
            && premise.head().is_some_and(|sym| sym != and && sym != or)
            && [premise].into_iter().chain(schema.branches.iter().flatten()).all(is_formula)
            && rng.bool()
        {
            let right = join(or, schema.branches.iter().filter_map(|branch| join(and, branch.clone())).collect())?;
            let [left, right] = [premise, &right].map(|side| schema::text(spec, side));
            rewrites.push(format!("rewrite {name}_{} : {left} ==> {right}", rewrites.len()));
        }
    }
    (!rewrites.is_empty() && !spec.multiset).then(|| vec![at_the_end(spec, &rewrites.join("\n"))])
}

/// Whether a rule takes a formula apart under a symbol that is on top of no place, as `scan(□A) --> scan(A)` does.
fn walks_through_subformulas(spec: &Spec) -> bool {
    let (signature, places) = (&spec.signature, places(spec));
    let is_compound = |arg: &Pattern| {
        arg.head().is_some_and(|sym| signature.symbols[sym.0 as usize].sort == signature.formula_sort())
    };
    used(spec).into_iter().flat_map(Rule::premises).any(|premise| {
        let Pattern::App(head, args) = premise else { return false };
        args.iter().any(is_compound) && places.iter().all(|place| place.0.head() != Some(*head))
    })
}

fn rewrite_into_rule(rng: &mut Rng, spec: &Spec, name: &str) -> Option<Edits> {
    // An analytic cut needs the subformulas in their normal form, whether a generator finds them or rules do.
    let generates = used(spec).iter().flat_map(|rule| rule.generators()).any(Generator::is_analytic);
    let has_cuts = generates || walks_through_subformulas(spec);
    let rewrite = rng.choice(&spec.rewrites).filter(|_| spec.monotone && !has_cuts)?;
    let sides = [rewrite.premises()[0], rewrite.conclusions()[0]];
    let sort = spec.signature.symbols[sides[0].head()?.0 as usize].sort;
    if !rewrite.clauses.is_empty()
        || sort != spec.signature.formula_sort()
        || sides.iter().any(|side| schema::has_binder(spec, side))
    {
        return None;
    }
    let (mut rules, mut names) = (Vec::new(), Vec::new());
    for place in places(spec) {
        let [left, right] = sides.map(|side| put(&place, side));
        names.push(format!("{name}_{}", names.len()));
        let schema = Schema { premises: vec![left], branches: vec![vec![right]], replaces: true };
        rules.push(schema.declaration(spec, &names[names.len() - 1], ""));
    }
    let mut edits = add(spec, &rules.join("\n"), &names).filter(|_| !names.is_empty())?;
    edits.push((declaration(spec, rewrite), String::new()));
    Some(edits)
}

fn compose(rng: &mut Rng, spec: &Spec, name: &str) -> Option<Edits> {
    let (_, first) = rng.choice(expansions(spec)).filter(|_| tolerates_more(spec))?;
    let (_, second) = rng.choice(expansions(spec))?;
    let second = second.map(&|pattern| schema::shifted(pattern, FREE));
    let ([premise], mut values) = (&second.premises[..], Values::new()) else { return None };
    let mut branches = first.branches.clone();
    let mut branch = branches.remove(rng.usize(..branches.len()));
    let conclusion = branch.remove(rng.usize(..branch.len()));
    if premise.walk().contains(&&Pattern::Wild) || !schema::unify(&conclusion, premise, &mut values) {
        return None;
    }
    let replaces = first.replaces && second.replaces && rng.bool();
    branches.extend(second.branches.iter().map(|more| [&branch[..], more].concat()));
    let both = Schema { premises: first.premises, branches, replaces };
    add_rule(spec, &both.map(&|pattern| schema::resolved(pattern, &values)).declaration(spec, name, ""), name)
}

/// The converse of a rule that unfolds a fixpoint, such as `X F A --> F A`.
fn fold_again(rng: &mut Rng, spec: &Spec, name: &str) -> Option<Edits> {
    let mut unfoldings = schemata(spec);
    unfoldings.retain(|(rule, schema)| rule.recurrence.is_some() && schema.replaces);
    let (_, Schema { premises, branches, .. }) = rng.choice(unfoldings)?;
    let puts_off = |branch: &Vec<Pattern>| branch.iter().any(|formula| formula.walk().contains(&&premises[0]));
    let converse = Schema { premises: branches.into_iter().find(puts_off)?, branches: vec![premises], replaces: false };
    add_rule(spec, &converse.declaration(spec, name, ""), name)
}

fn guarded_copy(rng: &mut Rng, spec: &Spec, name: &str) -> Option<Edits> {
    let (_, mut copy) = rng.choice(expansions(spec)).filter(|_| tolerates_more(spec))?;
    copy.replaces = false;
    let slot = rng.choice(copy.premises[0].slots())?;
    let guard = match rng.u8(..4) {
        0 if !copy.premises[0].walk().contains(&&Pattern::Wild) => {
            format!(" where {{ on branch {} }}", schema::text(spec, &copy.premises[0]))
        }
        1 if !spec.has_eventualities() => format!(" where {{ M{slot} is {}atom }}", rng.choice(["", "not "])?),
        2 => String::new(),
        _ => {
            copy.premises.push(rng.choice(places(spec))?.0);
            String::new()
        }
    };
    add_rule(spec, &(copy.declaration(spec, name, "") + &guard), name)
}

/// A rule that matches nearly every formula, keeps it, and concludes nothing of use.
fn idle_rule(rng: &mut Rng, spec: &Spec, name: &str) -> Option<Edits> {
    // A sequent's contexts could not take the new formula.
    let place = rng.choice(places(spec)).filter(|_| tolerates_more(spec) && spec.signature.sequents.is_none())?;
    let (premise, main) =
        (schema::text(spec, &put(&place, &Pattern::Wild)), spec.signature.sort_name(spec.signature.main));
    let mut enumerated = Vec::new();
    for rule in used(spec) {
        for clause in &rule.clauses {
            if let Clause::Generate(slot, Generator::Term) = clause {
                enumerated.push(spec.signature.sort_name(rule.metas[*slot].sort));
            }
        }
    }
    let text = match rng.choice(enumerated).filter(|_| rng.u8(..3) == 0) {
        Some(sort) => format!(
            "function {name}_seen : {sort} -> {main}\nrule {name} : {premise} --> {name}_seen(M0) where {{ M0 = @term() }}"
        ),
        None => format!("function {name}_idle : -> {main}\nrule {name} : {premise} --> {name}_idle()"),
    };
    add_rule(spec, &text, name)
}

/// A conclusion gets a new symbol on top, which another rule or a rewrite rule takes off again.
fn detour(rng: &mut Rng, spec: &Spec, name: &str) -> Option<Edits> {
    let (rule, schema) = rng.choice(schemata(spec)).filter(|(rule, _)| rule.effect != Effect::Tree)?;
    let conclusion = schema::text(spec, rng.choice(schema.branches.concat()).as_ref()?);
    let written = schema.declaration(spec, &rule.name, "");
    let arrow = written.find(if schema.replaces { "==>" } else { "-->" })?;
    let mut items: Vec<String> = written[arrow + 3..].split_inclusive([';', '|']).map(str::to_string).collect();
    let item = items.iter_mut().find(|item| item.trim_matches([' ', ';', '|']) == conclusion)?;
    *item = item.replacen(&conclusion, &format!("{name}_via({conclusion})"), 1);
    let main = spec.signature.sort_name(spec.signature.main);
    let symbol = format!("function {name}_via : {main} -> {main}");
    let mut edits = match rng.bool() {
        true => add_rule(spec, &format!("{symbol}\nrule {name} : {name}_via(M0) ==> M0"), name)?,
        false => vec![at_the_end(spec, &format!("{symbol}\nrewrite {name} : {name}_via(M0) ==> M0"))],
    };
    edits.push((declaration(spec, rule), format!("{}{}", &written[..arrow + 3], items.concat())));
    Some(edits)
}

/// A formula holds as a premise would, or fails as a conjecture would.
fn cut(rng: &mut Rng, spec: &Spec, name: &str) -> Option<Edits> {
    fn pattern(template: &Template) -> Pattern {
        match template {
            Template::Hole(_) => Pattern::Meta(0, None),
            Template::App(sym, args) => Pattern::App(*sym, args.iter().map(pattern).collect()),
        }
    }
    let entry = |input: Input| Some(pattern(spec.signature.mapping(input)?.1.first()?));
    let (holds, fails) = (entry(Input::Axiom)?, entry(Input::Conjecture)?);
    let all = places(spec);
    let is_local = |side: &Pattern| all.iter().any(|place| put(place, &Pattern::Meta(0, None)) == *side);
    if !spec.monotone || !is_local(&holds) || !is_local(&fails) {
        return None;
    }
    let (_, trigger) = rng.choice(schemata(spec))?;
    let trigger = schema::text(spec, &schema::shifted(&trigger.premises[0], FREE));
    let [holds, fails] = [holds, fails].map(|side| schema::text(spec, &side));
    // Markers and connectives of the calculus's own are no formulas of its logic, so the cut keeps to a connective.
    let and = &spec.signature.symbols[spec.signature.symbol_of(Input::And)?.0 as usize].name;
    let rule = format!("rule {name} : {trigger} --> {holds} | {fails} where {{ {and}(M0, M1) = @subformula() }}");
    add_rule(spec, &rule, name)
}

fn symmetry(_: &mut Rng, spec: &Spec, name: &str) -> Option<Edits> {
    let replaces = |rule: &&Rule| rule.generators().iter().any(|generator| matches!(generator, Generator::Replace(..)));
    let equation = used(spec).into_iter().find(replaces)?.premises().into_iter().find(|side| side.head().is_some())?;
    let [.., left, right] = equation.slots()[..] else { return None };
    let swapped = schema::map(equation, &|slot| {
        Pattern::Meta(
            [(left, right), (right, left)].iter().find(|pair| pair.0 == slot).map_or(slot, |pair| pair.1),
            None,
        )
    });
    let schema = Schema { premises: vec![equation.clone()], branches: vec![vec![swapped]], replaces: false };
    add_rule(spec, &schema.declaration(spec, name, ""), name)
}

fn written_context(rng: &mut Rng, spec: &Spec, _: &str) -> Option<Edits> {
    let (rule, mut schema) = rng.choice(expansions(spec)).filter(|(rule, _)| rule.effect != Effect::Tree)?;
    if !schema.replaces {
        schema.premises.iter().all(|premise| !premise.walk().contains(&&Pattern::Wild)).then_some(())?;
        schema.branches.iter_mut().for_each(|branch| branch.extend(schema.premises.clone()));
    }
    Some(vec![(declaration(spec, rule), schema.declaration(spec, &rule.name, " ; ...Rest"))])
}

fn by_clause(rng: &mut Rng, spec: &Spec, _: &str) -> Option<Edits> {
    let (rule, mut schema) = rng.choice(expansions(spec)).filter(|(rule, _)| rule.effect != Effect::Tree)?;
    let conclusion = std::mem::replace(&mut schema.branches[0][0], Pattern::Meta(FREE, None));
    let clause = format!(" where {{ M{FREE} = {} }}", schema::text(spec, &conclusion));
    Some(vec![(declaration(spec, rule), schema.declaration(spec, &rule.name, "") + &clause)])
}

fn skolem(rng: &mut Rng, spec: &Spec, _: &str) -> Option<Edits> {
    let witnesses: Vec<&Rule> = used(spec).into_iter().filter(|rule| rule.source.contains("@constant()")).collect();
    let rule = rng.choice(witnesses)?;
    Some(vec![(declaration(spec, rule), rule.source.replace("@constant()", "@skolem()"))])
}

/// With a semantics, each rule is sound wherever the strategy applies it.
fn fair_choice(rng: &mut Rng, spec: &Spec, _: &str) -> Option<Edits> {
    let mut gaps = Vec::new();
    for part in parts(spec).into_iter().filter(|_| spec.signature.semantics.is_some()) {
        if let StrategyKind::Binary(Operator::OrElse, left, right) = &part.kind {
            gaps.push(Span { file: part.span.file, start: left.span.end, end: right.span.start });
        }
    }
    gaps.retain(|_| rng.bool());
    let edits: Edits = gaps.into_iter().map(|gap| (gap, source(spec, gap).replace("||", "&|"))).collect();
    (!edits.is_empty()).then_some(edits)
}

fn stars(_: &mut Rng, spec: &Spec, _: &str) -> Option<Edits> {
    let main = &spec.strategies[spec.main].body;
    let StrategyKind::Star(body) = &main.kind else { return None };
    let StrategyKind::Binary(Operator::OrElse, ..) = body.kind else { return None };
    let inner = source(spec, main.span).strip_prefix('(')?.strip_suffix(")*")?;
    let (local, last) = inner.rsplit_once("||")?;
    let is_whole = |text: &str| text.matches('(').count() == text.matches(')').count();
    (spec.signature.semantics.is_some() && is_whole(last))
        .then(|| vec![(main.span, format!("(({local})* &; ({last}))* &; ({local})*"))])
}

fn unclaimed(_: &mut Rng, spec: &Spec, _: &str) -> Option<Edits> {
    let claim = ", monotone";
    let start = spec.report.sources[0].text.find(claim)?;
    Some(vec![(Span { file: 0, start, end: start + claim.len() }, String::new())])
}
