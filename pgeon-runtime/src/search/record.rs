//! The closed tableaux that a search has found, with shared subproofs stored once.

use crate::proof::{Block, Derivation, Entry, Step};
use crate::term::Term;
use rustc_hash::FxHashMap;

enum Node {
    /// A step, and the proof of each branch that it makes.
    Step(Step, Vec<usize>),
    /// The proof of a cached branch.
    Start(Vec<Term>, usize),
}

#[derive(Default)]
pub(super) struct Record {
    nodes: Vec<Node>,
}

impl Record {
    pub fn step(&mut self, step: Step, children: Vec<usize>) -> usize {
        self.nodes.push(Node::Step(step, children));
        self.nodes.len() - 1
    }

    pub fn start(&mut self, formulas: Vec<Term>, proof: usize) -> usize {
        self.nodes.push(Node::Start(formulas, proof));
        self.nodes.len() - 1
    }

    fn children(&self, node: usize) -> &[usize] {
        match &self.nodes[node] {
            Node::Step(_, children) => children,
            Node::Start(_, proof) => std::slice::from_ref(proof),
        }
    }

    /// The proof at `root`. A branch whose proof is used twice becomes a lemma.
    pub fn derivation(&self, root: usize) -> Derivation {
        let mut uses = vec![0u32; root + 1];
        uses[root] = 1;
        for node in (0..=root).rev() {
            if uses[node] > 0 {
                self.children(node).iter().for_each(|&child| uses[child] += 1);
            }
        }
        let (mut lemmas, mut numbers) = (Vec::new(), FxHashMap::default());
        for node in (0..root).filter(|&node| uses[node] > 1) {
            if let Node::Start(formulas, proof) = &self.nodes[node] {
                lemmas.push(Block { formulas: formulas.clone(), entries: self.entries(*proof, &numbers) });
                numbers.insert(node, lemmas.len() - 1);
            }
        }
        Derivation { lemmas, main: self.entries(root, &numbers) }
    }

    fn entries(&self, root: usize, lemmas: &FxHashMap<usize, usize>) -> Vec<Entry> {
        let (mut entries, mut stack) = (Vec::new(), vec![root]);
        while let Some(node) = stack.pop() {
            if let Some(&lemma) = lemmas.get(&node) {
                entries.push(Entry::Reuse(lemma));
                continue;
            }
            if let Node::Step(step, _) = &self.nodes[node] {
                entries.push(Entry::Apply(Box::new(step.clone())));
            }
            stack.extend(self.children(node).iter().rev());
        }
        entries
    }
}
