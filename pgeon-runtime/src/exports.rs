//! The parts of the other crates that programs may use. All else in those can change from one release to the next.
//!
//! In a crate from `pgeon gen --bare`, the readers and the renderers come only with the command line.

pub use pgeon_core::limits::{Budget, Limits, Stop};
pub use pgeon_core::{clock, deep, rules, with_stack};
pub use pgeon_engines::countermodel::Countermodel;
pub use pgeon_engines::options::{Optimisation, Options, RuleCount, Statistics};
pub use pgeon_engines::plan::Engine;
pub use pgeon_formats::{InputError, Problem, Typed};
#[cfg(any(feature = "cli", not(feature = "bare")))]
pub use {pgeon_formats::files, pgeon_render::document::Format};

/// Hash-consed terms, their notation, and substitution.
pub mod term {
    pub use pgeon_core::term::{Associativity, Form, Notation, Piece, Printer, Style, is_name_char};
    pub use pgeon_core::term::{Kind, Sort, Substitution, Sym, Symbol, Term, Terms};
    pub use pgeon_core::term::{latex_math, latex_name, latex_text, sign_name};
}

/// A calculus as [`Prover::calculus`](crate::Prover::calculus) has it. Its rules are those of [`rules`].
pub mod data {
    pub use pgeon_core::calculus::{Calculus, Named};
}

/// What generated code fills in: a signature, compiled rules, strategies and their plans.
pub mod calculus {
    pub use crate::released::Calculus;
    pub use pgeon_core::calculus::{Condition, Domain, Element, Fixpoint, Meaning, Semantics, Values};
    pub use pgeon_core::calculus::{Convention, Dialects, Keyword, Operator};
    pub use pgeon_core::calculus::{Frame, Input, Reading, Signature, Strategy, Template};
    pub use pgeon_core::calculus::{SUBFORMULA, TRUE, WORLDS};
    pub use pgeon_core::rules::{Effect, Recurrence, RuleId, Slot};
    pub use pgeon_engines::compiled::{Clause, Fold, Generator, Item, Pattern, Premise, Rest, Rewrite, Rule, Spread};
    pub use pgeon_engines::compiled::{Labels, Named, Part, Presentation};
    pub use pgeon_engines::plan::{Choice, Engine, Linked, Move};
    pub use pgeon_engines::program::{Builder, Env, Matcher, Unifier, most_general};
    #[doc(hidden)]
    pub use pgeon_engines::{compiled::Data, program::built_in_holds};
}

/// The engines and helpers that a plan can name.
pub mod engines {
    pub use pgeon_engines::links::*;
}

/// Problems: from bytes or text to the formulas of the first branch.
pub mod input {
    pub use pgeon_formats::{Expr, Listed, Listing, MAX_DEPTH, Typed};
    pub use pgeon_formats::{Fault, Given, InputError, Origin, Problem};
    #[cfg(any(feature = "cli", not(feature = "bare")))]
    pub use pgeon_formats::{MAX_BYTES, ProblemFile, Reader, decode, look_alike, read_text, same_logic, unexpected};
}

/// Whether a model is one: its frame conditions, and the truth of a problem in it.
pub mod semantics {
    pub use pgeon_core::evidence::{Relation, Structure};
    pub use pgeon_core::semantics::{Claim, Flaw, MOST_STEPS, check, value};
}

/// The search for a small model of some claims.
pub use pgeon_engines::models::public as models;

/// Evidence for people: pictures of proofs, countermodels, and the documents that show them.
pub mod proof {
    pub use pgeon_core::evidence::{CERTIFICATE_HEADER, CERTIFICATE_VERSION, NEWEST_CERTIFICATE_VERSION};
    pub use pgeon_core::evidence::{Edge, Kripke, OpenBranch, Table, World};
    #[cfg(any(feature = "cli", not(feature = "bare")))]
    pub use pgeon_render::{Content, Label, Picture, Row, Segment};

    /// Proofs and countermodels in the formats that people and programs read.
    #[cfg(any(feature = "cli", not(feature = "bare")))]
    pub mod render {
        pub use pgeon_render::document::{
            Format, SIGNATURE, escape_html, html_page, json_string, model_text, status_line,
        };
    }
}
