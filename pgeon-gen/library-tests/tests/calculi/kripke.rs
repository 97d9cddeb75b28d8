//! Kripke models, evaluated by the book.

use crate::formula::{ATOMS, Formula};
use pgeon_runtime::Outcome;

pub struct Model {
    pub sees: Vec<Vec<usize>>,
    pub facts: Vec<Vec<String>>,
}

impl Model {
    pub fn of(outcome: &mut Outcome) -> Model {
        let model = outcome.countermodel().unwrap();
        let facts =
            model.worlds.iter().map(|world| world.facts.iter().map(|&fact| outcome.show(fact)).collect()).collect();
        Model { sees: model.relation(), facts }
    }

    /// Every model on up to three worlds and two atoms whose frame has these properties.
    pub fn small(properties: &str) -> Vec<Model> {
        let mut models = Vec::new();
        for (size, edges) in (1..=3usize).flat_map(|size| (0..1usize << (size * size)).map(move |edges| (size, edges)))
        {
            let sees: Vec<Vec<usize>> =
                (0..size).map(|from| (0..size).filter(|to| edges >> (from * size + to) & 1 == 1).collect()).collect();
            if (Model { sees: sees.clone(), facts: Vec::new() }).has(properties) {
                let facts = |bits: usize| {
                    (0..size)
                        .map(|world| {
                            (0..2)
                                .filter(|it| bits >> (2 * world + it) & 1 == 1)
                                .map(|it| ATOMS[it].to_string())
                                .collect()
                        })
                        .collect()
                };
                models.extend((0..1 << (2 * size)).map(|bits| Model { sees: sees.clone(), facts: facts(bits) }));
            }
        }
        models
    }

    /// `D`, `T`, `B`, `4` and `5` are the usual conditions, `I` is irreflexivity, `A` antisymmetry and `L` linearity.
    pub fn has(&self, properties: &str) -> bool {
        let edge = |from: usize, to: usize| self.sees[from].binary_search(&to).is_ok();
        self.sees.iter().enumerate().all(|(world, next)| {
            properties.chars().all(|property| match property {
                'D' => !next.is_empty(),
                'T' => edge(world, world),
                'I' => !edge(world, world),
                'A' => next.iter().all(|&other| other == world || !edge(other, world)),
                'L' => next.iter().all(|&one| next.iter().all(|&other| edge(one, other) || edge(other, one))),
                'B' => next.iter().all(|&other| edge(other, world)),
                '4' => next.iter().all(|&other| self.sees[other].iter().all(|&third| edge(world, third))),
                _ => next.iter().all(|&one| next.iter().all(|&other| edge(one, other))),
            })
        })
    }

    pub fn holds(&self, world: usize, formula: &Formula) -> bool {
        match formula {
            Formula::Atom(name) => self.facts[world].contains(name),
            Formula::Constant(value) => *value,
            Formula::Unary("~", inner) => !self.holds(world, inner),
            Formula::Unary("[]", inner) => self.sees[world].iter().all(|&next| self.holds(next, inner)),
            Formula::Unary(_, inner) => self.sees[world].iter().any(|&next| self.holds(next, inner)),
            Formula::Binary("&", left, right) => self.holds(world, left) && self.holds(world, right),
            Formula::Binary("|", left, right) => self.holds(world, left) || self.holds(world, right),
            Formula::Binary("->", left, right) => !self.holds(world, left) || self.holds(world, right),
            Formula::Binary(_, left, right) => self.holds(world, left) == self.holds(world, right),
        }
    }

    pub fn everywhere(&self, formula: &Formula) -> bool {
        (0..self.sees.len()).all(|world| self.holds(world, formula))
    }
}
