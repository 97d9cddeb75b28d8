//! Follows implications from one new leaf to the next, without a round for each.
//!
//! A round looks at the whole branch and at every clause. Where a long chain of implications gives it only the next
//! link each time, the rounds together take the square of its length.

use super::Instantiation;
use super::clauses::{Fact, Literal, Shape};
use super::matching::Candidate;
use crate::branch::Workspace;
use crate::learning::encoding::Encoding;
use pgeon_core::limits::Stop;
use pgeon_core::term::{Kind, Sym, Term, Terms};
use pgeon_sat::Var;
use rustc_hash::{FxHashMap, FxHashSet};

/// A clause of two literals, with the one that closes against a leaf and the shape of that leaf.
struct Link {
    universal: Var,
    clause: usize,
    literal: usize,
    partner: Shape,
}

impl Shape {
    fn build(&self, terms: &mut Terms, values: &[Term]) -> Term {
        match self {
            Shape::Variable(number) => values[*number],
            Shape::App(sym, args, _) => {
                let args: Vec<Term> = args.iter().map(|arg| arg.build(terms, values)).collect();
                terms.app(*sym, &args)
            }
        }
    }

    fn matches(&self, terms: &Terms, term: Term, values: &mut [Option<Term>]) -> bool {
        match self {
            Shape::Variable(number) => *values[*number].get_or_insert(term) == term,
            Shape::App(sym, args, _) => {
                terms.head(term) == *sym
                    && args.iter().zip(terms.args(term)).all(|(arg, &it)| arg.matches(terms, it, values))
            }
        }
    }

    /// The problem's outermost symbol in it.
    fn predicate(&self, terms: &Terms) -> Option<Sym> {
        let Shape::App(sym, args, _) = self else { return None };
        Some(*sym)
            .filter(|&it| terms.symbol(it).kind == Kind::Problem)
            .or_else(|| args.iter().find_map(|it| it.predicate(terms)))
    }
}

/// A literal's leaf, if its instances have no terms but the values of its variables.
fn leaf(literal: &Literal) -> Option<&Shape> {
    if let Some(Fact::Leaf(shape)) = &literal.fact { Some(shape).filter(|_| literal.subterms.is_empty()) } else { None }
}

impl Instantiation {
    fn links(&self, terms: &Terms, universals: &[Var]) -> FxHashMap<Option<Sym>, Vec<Link>> {
        let mut links: FxHashMap<_, Vec<Link>> = FxHashMap::default();
        for (&universal, found) in universals.iter().filter_map(|var| Some((var, self.universals.get(var)?))) {
            for (clause, found) in found.clauses.iter().enumerate().filter(|(_, clause)| clause.literals.len() == 2) {
                for literal in (0..2).filter(|literal| leaf(&found.literals[1 - literal]).is_some()) {
                    for partner in &found.literals[literal].partners {
                        let Fact::Leaf(partner) = partner.clone() else { continue };
                        links.entry(partner.predicate(terms)).or_default().push(Link {
                            universal,
                            clause,
                            literal,
                            partner,
                        });
                    }
                }
            }
        }
        links
    }

    /// Makes the instances that follow from the chosen ones link by link, up to one for each universal formula.
    pub(super) fn follow_chains(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        universals: &[Var],
        chosen: Vec<Candidate>,
    ) -> Result<(), Stop> {
        let (links, mut seen) = (self.links(&ws.terms, universals), FxHashSet::default());
        let (mut queue, mut left) =
            (std::collections::VecDeque::from_iter(chosen.into_iter().map(|it| (it, None))), universals.len());
        while let Some((candidate, closed)) = queue.pop_front() {
            let literals = self.universals[&candidate.universal].clauses[candidate.clause].literals.iter().enumerate();
            let open: Vec<Shape> =
                literals.filter(|it| Some(it.0) != closed).filter_map(|it| leaf(it.1).cloned()).collect();
            for shape in open {
                let formula = shape.build(&mut ws.terms, &candidate.values);
                for link in
                    links.get(&shape.predicate(&ws.terms)).filter(|_| seen.insert(formula)).into_iter().flatten()
                {
                    ws.budget.tick()?;
                    let mut values = vec![None; self.universals[&link.universal].clauses[link.clause].sorts.len()];
                    let fits = left > 0 && link.partner.matches(&ws.terms, formula, &mut values);
                    let Some(values) = values.into_iter().collect::<Option<Vec<Term>>>().filter(|_| fits) else {
                        continue;
                    };
                    let next = Candidate::new(candidate.generation, link.universal, link.clause, values);
                    self.realise(ws, encoding, &next)?;
                    queue.push_back((next, Some(link.literal)));
                    left -= 1;
                }
            }
        }
        Ok(())
    }
}
