//! Two calculi, compiled by `build.rs`.
//!
//! ```
//! use pgeon_embed::fol::{self, syntax::*};
//! use pgeon_runtime::{Limits, Options, Status};
//!
//! let drinks = |who: &str| Formula::apply("drinks", &[Term::atom(who)]);
//! let paradox = ex("x", implies(drinks("x"), all("y", drinks("y"))));
//!
//! let options = Options { limits: Limits::time(std::time::Duration::from_secs(60)), proof: true, ..Options::default() };
//! let mut outcome = fol::prover().prove(problem(&[], Some(&paradox))?, &options)?;
//! assert_eq!(outcome.status(), Status::Theorem);
//! assert!(outcome.tableau().is_some_and(|tableau| tableau.rows() > 0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod functions;

pgeon_runtime::calculus!(pub mod fol);
pgeon_runtime::calculus!(pub mod hooks);
