//! Variables, literals and their values.

/// A variable. They are numbered from 0, in the order in which they were made.
pub type Var = u32;

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Lit(u32);

impl Lit {
    /// The variable is true.
    #[inline]
    pub fn on(var: Var) -> Lit {
        Lit(var << 1)
    }

    /// The variable is false.
    #[inline]
    pub fn off(var: Var) -> Lit {
        Lit(var << 1 | 1)
    }

    #[inline]
    pub fn from_code(code: u32) -> Lit {
        Lit(code)
    }

    /// Twice the variable, plus one for a negation. Clauses and the recorder store a literal in this form.
    #[inline]
    pub fn code(self) -> u32 {
        self.0
    }

    /// Its place in a table with an entry for each literal.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn var(self) -> Var {
        self.0 >> 1
    }

    #[inline]
    pub fn is_on(self) -> bool {
        self.0 & 1 == 0
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// What the assignment says of a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Open,
    True,
    False,
}
