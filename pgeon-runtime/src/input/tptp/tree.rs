//! A TPTP problem as it was written.

use crate::calculus::Input;
use crate::input::cursor::Cursor;
use crate::input::{Fault, InputError};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub(super) type NodeId = u32;
/// A name, by its place in [`Tree::names`].
pub(super) type Name = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Op {
    /// A connective that an `input` declaration maps.
    Mapped(Input),
    /// A predicate or function.
    Symbol(Name),
    Variable(Name),
    /// A distinct object.
    Object(Name),
    /// A quantifier, with its variable and that variable's sort.
    Quantifier(Input, Name, Option<Name>),
    /// `$distinct`.
    Distinct,
}

pub(super) struct Node {
    pub op: Op,
    pub at: u32,
    start: u32,
    arity: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Global in a modal logic.
    Axiom,
    Local,
    Global,
    Conjecture,
}

pub(super) struct Statement {
    pub name: String,
    pub role: Role,
    pub formula: NodeId,
    /// Whether free variables are universally quantified.
    pub clause: bool,
    pub file: usize,
}

#[derive(Default)]
pub(super) struct Tree {
    pub nodes: Vec<Node>,
    children: Vec<NodeId>,
    pub names: Vec<Rc<str>>,
    numbers: FxHashMap<Rc<str>, Name>,
    pub statements: Vec<Statement>,
    /// The types of the arguments and the result of each declared symbol, in the order of declaration.
    pub declarations: Vec<(Name, Vec<Name>, Name)>,
    /// The logic that a logic statement asks for, with its file and offset.
    pub logic: Option<(String, usize, usize)>,
    /// The name and text of each file.
    pub files: Vec<(Rc<str>, Rc<str>)>,
}

impl Tree {
    pub fn name(&mut self, text: &str) -> Name {
        self.numbers.get(text).copied().unwrap_or_else(|| {
            let text: Rc<str> = text.into();
            self.names.push(text.clone());
            self.numbers.insert(text, self.names.len() as Name - 1);
            self.names.len() as Name - 1
        })
    }

    pub fn known(&self, text: &str) -> Option<Name> {
        self.numbers.get(text).copied()
    }

    pub fn add(&mut self, op: Op, args: &[NodeId], at: usize) -> NodeId {
        self.nodes.push(Node { op, at: at as u32, start: self.children.len() as u32, arity: args.len() as u32 });
        self.children.extend_from_slice(args);
        self.nodes.len() as NodeId - 1
    }

    pub fn args(&self, id: NodeId) -> &[NodeId] {
        let node = &self.nodes[id as usize];
        &self.children[node.start as usize..][..node.arity as usize]
    }

    pub fn error(&self, fault: Fault, file: usize, at: usize, message: &str) -> InputError {
        let (name, text) = &self.files[file];
        Cursor::new(text, name, "%").error(fault, at, message)
    }
}
