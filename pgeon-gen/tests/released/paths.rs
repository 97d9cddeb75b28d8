//! Every path that the release has. It is enough that they compile.

#![allow(unused_imports)]

mod runtime_clock {
    use pgeon_runtime::clock::Instant;
}
mod runtime_stream {
    use pgeon_runtime::stream::{PATIENCE, Poll, Stream};
}
mod runtime_term {
    use pgeon_runtime::term::{
        Associativity, Form, Kind, Notation, Piece, Printer, Sort, Style, Substitution, Sym, Symbol, Term, Terms,
        is_name_char, latex_math, latex_name, latex_text,
    };
}
mod runtime_calculus {
    use pgeon_runtime::calculus::{
        Builder, Calculus, Choice, Clause, Condition, Domain, Effect, Element, Engine, Env, Fixpoint, Fold, Frame,
        Generator, Input, Item, Labels, Linked, Matcher, Meaning, Move, Named, Part, Pattern, Premise, Presentation,
        Reading, Recurrence, Rest, Rewrite, Rule, RuleId, Semantics, Signature, Slot, Spread, Strategy, TRUE, Template,
        Unifier, Values, WORLDS, most_general,
    };
}
mod runtime_input {
    use pgeon_runtime::input::{
        Expr, Fault, Given, InputError, MAX_BYTES, MAX_DEPTH, Origin, Problem, ProblemFile, Typed, decode, look_alike,
        read_text, same_logic, unexpected,
    };
}
mod runtime_files {
    use pgeon_runtime::files::{is_foreign, problem_files, write_atomically};
}
mod runtime_semantics {
    use pgeon_runtime::semantics::{Claim, Flaw, MOST_STEPS, Relation, Structure, check};
}
mod runtime_models {
    use pgeon_runtime::models::Question;
}
mod runtime_engines {
    use pgeon_runtime::engines::{
        FINITE_MODELS, LEARNING, LEARNING_IN_SCOPES, LEARNING_WITH_EVENTUALITIES, LEARNING_WITH_INSTANCES, SATURATION,
        SEARCH, UNIFICATION,
    };
}
mod runtime_proof_render {
    use pgeon_runtime::proof::render::{
        Format, SIGNATURE, escape_html, html_page, json_string, model_text, status_line,
    };
}
mod runtime_proof {
    use pgeon_runtime::proof::{
        CERTIFICATE_HEADER, CERTIFICATE_VERSION, Content, Edge, Kripke, Label, NEWEST_CERTIFICATE_VERSION, OpenBranch,
        Picture, Row, Segment, Table, World,
    };
}
#[cfg(feature = "command")]
mod runtime_cli {
    use pgeon_runtime::cli::{Allocator, command, main, run};
}
mod runtime {
    use pgeon_runtime::{
        Answer, ByHand, Calculus, Countermodel, Engine, Format, InputError, Limits, Offer, Optimisation, Options,
        Outcome, Pick, Problem, RuleCount, SOURCE, Statistics, Status, Stop, Typed, UsageError, deep, with_stack,
    };
}
mod generator_calculus {
    use pgeon_gen::calculus::{
        Branch, Clause, Example, Extern, Fold, Generator, Item, Meta, Named, Pattern, Rebind, Rest, Rule, Slot, Spec,
        Spread, Strategy, StrategyKind, Tail,
    };
}
mod generator_check {
    use pgeon_gen::check::{lint, slips};
}
mod generator_diagnostics {
    use pgeon_gen::diagnostics::{Diagnostic, Report, Source, Span};
}
#[cfg(feature = "command")]
mod generator_editor {
    use pgeon_gen::editor::serve;
}
mod generator_emit_sources {
    use pgeon_gen::emit::sources::{all, local};
}
mod generator_emit {
    use pgeon_gen::emit::{Crate, LICENCES, about, module, standalone};
}
mod generator_interpret {
    use pgeon_gen::interpret::{calculus, main_rules};
}
mod generator_plan {
    use pgeon_gen::plan::{Helper, Part, Presentation, explain, explain_rule, plan};
}
mod generator_present {
    use pgeon_gen::present::{Hindrance, Labels};
}
mod generator_project {
    use pgeon_gen::project::{Builder, check_writable, has_cargo, host, install, write_crate};
}
mod generator_syntax_ast {
    use pgeon_gen::syntax::ast::{
        Arrow, Bracket, Branch, Call, Clause, Connective, Declaration, Defined, Definition, Expr, ExprKind, Extern,
        Item, Name, Notation, Operator, Rule, Statement, Strategy, StrategyKind, Value,
    };
}
mod generator_syntax {
    use pgeon_gen::syntax::{LIBRARY, summary};
}
mod generator_tools_compare {
    use pgeon_gen::tools::compare::{Answers, Comparison, Contender, Effort, Interpreted, Reply, compare, in_notation};
}
mod generator_tools_derive {
    use pgeon_gen::tools::derive::derive;
}
mod generator_tools_mutants {
    use pgeon_gen::tools::mutants::{Mutant, all};
}
mod generator_tools_random {
    use pgeon_gen::tools::random::{Expression, Language, Sequent};
}
mod generator_tools_soundness {
    use pgeon_gen::tools::soundness::{LARGEST, Verdict, test};
}
mod generator_tools_testing {
    use pgeon_gen::tools::testing::test;
}
mod generator_tools_trial {
    use pgeon_gen::tools::trial::{Findings, TRIAL, run};
}
mod generator_tools_typeset {
    use pgeon_gen::tools::typeset::{html, latex, text};
}
mod generator_tools {
    use pgeon_gen::tools::STARTER;
}
mod generator_verify {
    use pgeon_gen::verify::{Rejected, Verified, verify};
}
mod generator {
    use pgeon_gen::{BUNDLE, Error, Spec, compile, load, load_logic, parse};
}
