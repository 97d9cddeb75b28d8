//! Terms with metavariables.

use crate::term::Sym;

/// A metavariable's place in its rule.
pub type Slot = usize;

/// A term with metavariables, to match or to build.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    /// `_`.
    Wild,
    /// A metavariable. Its value lives under the binders of its first occurrence; elsewhere it is moved.
    Meta(Slot, Option<Rebind>),
    /// A bound variable, as a de Bruijn index.
    Bound(u32),
    /// A symbol and its arguments.
    App(Sym, Vec<Pattern>),
}

/// Moves a term from under some binders to under `depth` others.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rebind {
    /// What the variable of each old binder becomes, innermost first. One without a target must not occur.
    pub targets: Vec<Option<Pattern>>,
    /// The number of new binders.
    pub depth: u32,
}

impl Pattern {
    /// The pattern and all those inside it.
    pub fn walk(&self) -> Vec<&Pattern> {
        let inner: Vec<&Pattern> = match self {
            Pattern::App(_, args) => args.iter().flat_map(Pattern::walk).collect(),
            Pattern::Meta(_, Some(rebind)) => rebind.targets.iter().flatten().flat_map(Pattern::walk).collect(),
            _ => Vec::new(),
        };
        [vec![self], inner].concat()
    }

    /// Its metavariables, with repetitions.
    pub fn slots(&self) -> Vec<Slot> {
        let mut slots = Vec::new();
        for part in self.walk() {
            if let Pattern::Meta(slot, _) = part {
                slots.push(*slot);
            }
        }
        slots
    }

    /// Whether no metavariable occurs twice.
    pub fn is_linear(&self) -> bool {
        let slots = self.slots();
        slots.iter().enumerate().all(|(place, slot)| !slots[..place].contains(slot))
    }

    /// Its outermost symbol.
    pub fn head(&self) -> Option<Sym> {
        if let Pattern::App(sym, _) = self { Some(*sym) } else { None }
    }

    /// Whether some term may match both. It errs towards yes.
    pub fn overlaps(&self, other: &Pattern) -> bool {
        match (self, other) {
            (Pattern::App(one, ones), Pattern::App(two, twos)) => {
                one == two && ones.iter().zip(twos).all(|(a, b)| a.overlaps(b))
            }
            (Pattern::App(..), Pattern::Bound(_)) | (Pattern::Bound(_), Pattern::App(..)) => false,
            _ => true,
        }
    }

    /// Whether it matches all that `other` does, if `free` says which of its metavariables match anything.
    pub fn subsumes(&self, other: &Pattern, free: &dyn Fn(Slot) -> bool) -> bool {
        match (self, other) {
            (Pattern::App(one, ones), Pattern::App(two, twos)) => {
                one == two && ones.iter().zip(twos).all(|(a, b)| a.subsumes(b, free))
            }
            (Pattern::Wild, _) => true,
            (Pattern::Meta(slot, None), _) if free(*slot) => true,
            _ => self == other,
        }
    }
}
