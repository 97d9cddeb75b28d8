//! A refutation of the clauses as a proof by the calculus's own rules.
//!
//! Each clause becomes a derived rule with free variables: its negative literals are premises, and the others
//! conclusions. An inference takes instances of its parents and chains them, through the rule that replaces equals by
//! equals if it uses an equation. A calculus need not turn `s = t` into `t = s`, so a derived rule may have both where
//! the clause has one.
//!
//! Every function here gives `None` if a step cannot be made. That is a fault or a limit, and never a wrong proof.

mod equations;
mod inferences;
mod lemmas;

pub(super) use inferences::replay;
