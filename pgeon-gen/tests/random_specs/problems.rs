//! Problems for a spec that means nothing, made of its rules' own premises so that the rules have something to do.

use fastrand::Rng;
use pgeon_gen::Spec;
use pgeon_gen::calculus::{Pattern, Rule};
use pgeon_runtime::term::{Kind, Sort};
use std::collections::BTreeMap;

pub struct Writer<'s> {
    spec: &'s Spec,
    /// The left sides of the rules and the rewrite rules, each as premises and tails.
    left_sides: Vec<Vec<&'s Pattern>>,
}

fn left_side(rule: &Rule) -> Vec<&Pattern> {
    let tails = rule.tails().into_iter().map(|tail| &tail.pattern).filter(|pattern| pattern.head().is_some());
    rule.premises().into_iter().chain(tails).collect()
}

impl<'s> Writer<'s> {
    pub fn new(spec: &'s Spec) -> Self {
        let all = spec.rules.iter().chain(&spec.rewrites).map(left_side);
        Writer { spec, left_sides: all.filter(|patterns| !patterns.is_empty()).collect() }
    }

    /// Some of the formulas that one rule matches together.
    pub fn formulas(&self, rng: &mut Rng) -> Vec<String> {
        let (mut values, depth) = (BTreeMap::new(), rng.usize(..3));
        let mut patterns = rng.choice(&self.left_sides).unwrap().clone();
        // A closure rule's premises would close the problem at once.
        if rng.u8(..4) > 0 && patterns.len() > 1 {
            patterns.remove(rng.usize(..patterns.len()));
        }
        let main = self.spec.signature.main;
        patterns.retain(|pattern| self.sort(pattern).is_none_or(|sort| sort == main));
        patterns.into_iter().map(|pattern| self.fill(rng, (pattern, main), &mut values, depth, 0)).collect()
    }

    fn sort(&self, pattern: &Pattern) -> Option<Sort> {
        pattern.head().map(|sym| self.spec.signature.symbols[sym.0 as usize].sort)
    }

    /// An instance of a pattern, under this many binders.
    fn fill(
        &self,
        rng: &mut Rng,
        (pattern, sort): (&Pattern, Sort),
        values: &mut BTreeMap<(usize, usize), String>,
        depth: usize,
        binders: usize,
    ) -> String {
        match pattern {
            Pattern::Wild => self.any(rng, sort, depth, binders),
            Pattern::Bound(index) => format!("x{}", binders - 1 - *index as usize),
            Pattern::Meta(slot, _) => {
                values.entry((*slot, binders)).or_insert_with(|| self.any(rng, sort, depth, binders)).clone()
            }
            Pattern::App(sym, args) => {
                let symbol = &self.spec.signature.symbols[sym.0 as usize];
                let binds = matches!(symbol.kind, Kind::Binder(_));
                let inner = binders + usize::from(binds);
                let args = args.iter().zip(symbol.args.iter().copied());
                let args: Vec<String> = args.map(|arg| self.fill(rng, arg, values, depth, inner)).collect();
                if binds {
                    format!("({} x{binders}. {})", symbol.name, args[0])
                } else {
                    format!("{}({})", symbol.name, args.join(", "))
                }
            }
        }
    }

    fn any(&self, rng: &mut Rng, sort: Sort, depth: usize, binders: usize) -> String {
        let has_terms = self.spec.signature.sorts.iter().any(|name| name == "term");
        match self.spec.signature.sort_name(sort) {
            "term" if binders > 0 && rng.u8(..4) > 0 => format!("x{}", rng.usize(..binders)),
            "term" if rng.u8(..8) == 0 => format!("s({})", self.any(rng, sort, 0, binders)),
            "term" => rng.choice(["a", "a", "b"]).unwrap().to_string(),
            "index" => rng.choice(["i", "i", "j"]).unwrap().to_string(),
            "label" => rng.choice(["w", "w", "w", "w", "w", "w", "w", "w2"]).unwrap().to_string(),
            name => {
                let mut parts: Vec<&Pattern> = self.left_sides.iter().flatten().flat_map(|left| left.walk()).collect();
                parts.retain(|part| self.sort(part) == Some(sort));
                match rng.choice(parts) {
                    Some(part) if depth > 0 && rng.u8(..5) > 0 || name != "formula" => {
                        self.fill(rng, (part, sort), &mut BTreeMap::new(), depth.saturating_sub(1), binders)
                    }
                    _ if has_terms && rng.u8(..4) > 0 => {
                        let term = self.spec.signature.sorts.iter().position(|name| name == "term").unwrap();
                        format!("r({})", self.any(rng, Sort(term as u32), 0, binders))
                    }
                    _ => rng.choice(["p", "p", "q"]).unwrap().to_string(),
                }
            }
        }
    }
}
