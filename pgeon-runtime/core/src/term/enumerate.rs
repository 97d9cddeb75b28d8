//! The ground terms of a type, smallest first.

use super::{Kind, Sort, Sym, Symbol, Term, Terms};
use rustc_hash::FxHashMap;

/// The terms over a fixed set of symbols, built as they are asked for.
pub struct Herbrand {
    symbols: Vec<Sym>,
    /// The terms of each type and size that has been asked for.
    by_size: FxHashMap<(Sort, u32), Vec<Term>>,
    listed: FxHashMap<Sort, Listing>,
}

/// The beginning of the enumeration of one type.
#[derive(Default)]
struct Listing {
    terms: Vec<Term>,
    /// The list has all terms up to this size.
    size: u32,
}

impl Herbrand {
    /// The terms over these symbols. Terms of one size come in the order of their outermost symbols in this list.
    pub fn new(symbols: Vec<Sym>) -> Self {
        Herbrand { symbols, by_size: FxHashMap::default(), listed: FxHashMap::default() }
    }

    /// Whether some ground term has this type.
    pub fn is_inhabited(&self, terms: &Terms, sort: Sort) -> bool {
        let mut inhabited: Vec<Sort> = Vec::new();
        loop {
            let inhabits_another_type = |symbol: &&Symbol| {
                !inhabited.contains(&symbol.sort) && symbol.args.iter().all(|arg| inhabited.contains(arg))
            };
            match self.declarations(terms).find(inhabits_another_type) {
                Some(symbol) => inhabited.push(symbol.sort),
                None => return inhabited.contains(&sort),
            }
        }
    }

    /// The `n`-th term of the type, if it has that many.
    pub fn nth(&mut self, terms: &mut Terms, sort: Sort, n: usize) -> Option<Term> {
        loop {
            let listing = self.listed.entry(sort).or_default();
            if let Some(&term) = listing.terms.get(n) {
                return Some(term);
            }
            let size = listing.size + 1;
            if size > 1 && size > self.next_size_bound(terms, sort, size) {
                return None;
            }
            let more = self.of_size(terms, sort, size);
            debug_assert!(more.iter().all(|&term| terms.size(term) == size && terms.sort(term) == sort));
            let listing = self.listed.entry(sort).or_default();
            listing.terms.extend(more);
            listing.size = size;
        }
    }

    fn declarations<'t>(&self, terms: &'t Terms) -> impl Iterator<Item = &'t Symbol> {
        self.symbols.iter().map(|&sym| terms.symbol(sym))
    }

    /// If a term of `size` or more exists, then one exists that is no larger than this: the smallest such term, of
    /// whatever type, has only arguments below `size`.
    fn next_size_bound(&mut self, terms: &mut Terms, sort: Sort, size: u32) -> u32 {
        // The types that can occur in a term of `sort`, and the most arguments of a symbol there.
        let mut sorts = vec![sort];
        let mut widest = 0;
        let mut next = 0;
        while let Some(&outer) = sorts.get(next) {
            for symbol in self.declarations(terms).filter(|symbol| symbol.sort == outer) {
                widest = widest.max(symbol.args.len() as u32);
                for &arg in &symbol.args {
                    if !sorts.contains(&arg) {
                        sorts.push(arg);
                    }
                }
            }
            next += 1;
        }
        let mut largest_arg = size - 1;
        while largest_arg > 0 && sorts.iter().all(|&inner| self.of_size(terms, inner, largest_arg).is_empty()) {
            largest_arg -= 1;
        }
        largest_arg.saturating_mul(widest).saturating_add(1)
    }

    /// The terms of a type that have exactly `size` symbols, and no binder.
    fn of_size(&mut self, terms: &mut Terms, sort: Sort, size: u32) -> Vec<Term> {
        if let Some(known) = self.by_size.get(&(sort, size)) {
            return known.clone();
        }
        let mut found = Vec::new();
        for sym in self.symbols.clone() {
            let symbol = terms.symbol(sym);
            if symbol.sort == sort && !matches!(symbol.kind, Kind::Binder(_)) {
                let sorts = symbol.args.clone();
                self.fill(terms, sym, &sorts, size - 1, &mut Vec::new(), &mut found);
            }
        }
        self.by_size.insert((sort, size), found.clone());
        found
    }

    /// Adds to `out` each term of `sym` that has `args`, and then arguments of `sorts` with `room` symbols in all.
    fn fill(
        &mut self,
        terms: &mut Terms,
        sym: Sym,
        sorts: &[Sort],
        room: u32,
        args: &mut Vec<Term>,
        out: &mut Vec<Term>,
    ) {
        let Some((&sort, rest)) = sorts.split_first() else {
            if room == 0 {
                out.push(terms.app(sym, args));
            }
            return;
        };
        // Each later argument needs room for one symbol at least.
        for size in 1..=room.saturating_sub(rest.len() as u32) {
            for arg in self.of_size(terms, sort, size) {
                args.push(arg);
                self.fill(terms, sym, rest, room - size, args, out);
                args.pop();
            }
        }
    }
}
