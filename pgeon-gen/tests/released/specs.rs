//! A program that takes a checked spec apart. Its matches and struct patterns list all that there is.

use pgeon_gen::calculus::Pattern::*;
use pgeon_gen::calculus::{Clause, Generator, Pattern, Rule, StrategyKind};
use pgeon_gen::diagnostics::Span;
use pgeon_gen::syntax::ast::Arrow;

fn size(pattern: &Pattern) -> usize {
    match pattern {
        Wild | Meta(..) | Bound(_) => 1,
        App(_, args) => 1 + args.iter().map(size).sum::<usize>(),
    }
}

fn kind(clause: &Clause) -> &'static str {
    match clause {
        Clause::Let(..) | Clause::Bind(..) | Clause::Apply(..) | Clause::Unify(..) => "definition",
        Clause::Same(..) | Clause::Atom(..) | Clause::Matches(..) | Clause::Scoped(_) | Clause::Extern(..) => "test",
        Clause::OnBranch(..) | Clause::Unmatched(_) | Clause::Excluded(..) => "branch",
        Clause::Generate(_, generator) => match generator {
            Generator::Fresh | Generator::Skolem(_) | Generator::Applied(_) | Generator::Constant => "new",
            Generator::Subformula(_) | Generator::Names(..) | Generator::Term | Generator::Branch => "old",
            Generator::Replace(..) | Generator::Extern(..) => "computed",
        },
    }
}

#[test]
fn a_rule_has_the_fields_of_the_release() {
    let spec = pgeon_gen::load("lk").unwrap();
    let rule = spec.rules.iter().find(|rule| rule.name == "not_all").unwrap().clone();
    let Rule { name, span, source, written, doc, effect, metas, left, clauses, right, rest, spread, folds, recurrence } =
        rule;
    let Span { file, start, end } = span;
    assert_eq!((&spec.report.sources[file].text[start..end], written.arrow), ("not_all", Arrow::Replace));
    let rule =
        Rule { name, span, source, written, doc, effect, metas, left, clauses, right, rest, spread, folds, recurrence };
    assert_eq!((size(rule.premises()[0]), kind(&rule.clauses[0])), (3, "new"));
    match spec.strategies[spec.main].body.kind {
        StrategyKind::Star(_) => {}
        StrategyKind::Id | StrategyKind::Fail | StrategyKind::Rule(_) | StrategyKind::Exhaust(_) => panic!(),
        StrategyKind::Call(_) | StrategyKind::Binary(..) | StrategyKind::Optional(_) => panic!(),
    }
    assert!(pgeon_gen::emit::module(&spec).unwrap().contains("pub fn calculus() -> runtime::Calculus"));
}
