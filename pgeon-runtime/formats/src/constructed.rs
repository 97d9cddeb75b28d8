//! A problem whose formulas a program has built with typed constructors.

use crate::assembly::Assembly;
use crate::error::InputError;
use crate::formulas::elaborate::sequent;
use crate::formulas::expr::Typed;
use crate::formulas::quoting::quote_where_needed;
use crate::formulas::statements::Statements;
use crate::problem::Problem;
use pgeon_core::calculus::Signature;
use pgeon_core::limits::Limits;

impl Problem {
    /// The problem of proving `conjecture` from `premises`, or of refuting `premises` if there is none.
    pub fn new<S>(
        signature: &Signature,
        premises: &[Typed<S>],
        conjecture: Option<&Typed<S>>,
    ) -> Result<Problem, InputError> {
        let mut assembly = Assembly::new(signature, &Limits::default());
        let statements = Statements::new(premises.iter().map(Typed::expr), conjecture.map(Typed::expr));
        sequent(&mut assembly, &statements, None).map_err(|(_, error)| error)?;
        quote_where_needed(&mut assembly);
        assembly.finish()
    }
}
