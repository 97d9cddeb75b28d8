//! The ground terms of a type, smallest first.

use super::{Kind, Sort, Sym, Term, Terms};
use rustc_hash::FxHashMap;

/// The terms over a fixed set of symbols, built as they are asked for.
pub struct Herbrand {
    symbols: Vec<Sym>,
    by_size: FxHashMap<(Sort, u32), Vec<Term>>,
    /// For each type, its terms up to some size, and that size.
    listed: FxHashMap<Sort, (Vec<Term>, u32)>,
}

impl Herbrand {
    pub fn new(symbols: Vec<Sym>) -> Self {
        Herbrand { symbols, by_size: FxHashMap::default(), listed: FxHashMap::default() }
    }

    /// Whether some ground term has this type.
    pub fn is_inhabited(&self, terms: &Terms, sort: Sort) -> bool {
        let mut inhabited: Vec<Sort> = Vec::new();
        while let Some(symbol) =
            self.symbols.iter().map(|&sym| terms.symbol(sym)).find(|symbol| {
                !inhabited.contains(&symbol.sort) && symbol.args.iter().all(|arg| inhabited.contains(arg))
            })
        {
            inhabited.push(symbol.sort);
        }
        inhabited.contains(&sort)
    }

    /// The `n`-th term of the type, if it has that many.
    pub fn nth(&mut self, terms: &mut Terms, sort: Sort, n: usize) -> Option<Term> {
        loop {
            let (list, size) = self.listed.entry(sort).or_default();
            if let Some(&term) = list.get(n) {
                return Some(term);
            }
            let size = *size + 1;
            if size > 1 && size > self.next_size_bound(terms, sort, size) {
                return None;
            }
            let more = self.of_size(terms, sort, size);
            let (list, reached) = self.listed.entry(sort).or_default();
            list.extend(more);
            *reached = size;
        }
    }

    /// If a term of `size` or more exists, then one exists that is no larger than this: the smallest such term, of
    /// whatever type, has only arguments below `size`.
    fn next_size_bound(&mut self, terms: &mut Terms, sort: Sort, size: u32) -> u32 {
        let (mut sorts, mut widest) = (vec![sort], 0);
        let mut next = 0;
        while let Some(&outer) = sorts.get(next) {
            for symbol in self.symbols.iter().map(|&sym| terms.symbol(sym)).filter(|symbol| symbol.sort == outer) {
                widest = widest.max(symbol.args.len() as u32);
                sorts.extend(symbol.args.iter().filter(|arg| !sorts.contains(arg)).collect::<Vec<_>>());
            }
            next += 1;
        }
        let mut largest = size - 1;
        while largest > 0 && sorts.iter().all(|&inner| self.of_size(terms, inner, largest).is_empty()) {
            largest -= 1;
        }
        largest.saturating_mul(widest).saturating_add(1)
    }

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
        for size in 1..=room.saturating_sub(rest.len() as u32) {
            for arg in self.of_size(terms, sort, size) {
                args.push(arg);
                self.fill(terms, sym, rest, room - size, args, out);
                args.pop();
            }
        }
    }
}
