//! A problem in no calculus's terms: what the reader of each standard format builds, and `translate` maps into a
//! calculus. Its formulas are the nodes of one flat tree, so that no depth of nesting troubles a destructor.

mod modalities;
mod sorts;
mod translate;
mod translator;
mod values;

pub(super) use sorts::only_sort;
pub(super) use translate::translate;

use super::cursor::Cursor;
use super::{Fault, InputError};
use pgeon_core::calculus::Input;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

pub(super) type NodeId = u32;
/// A name, by its place in [`Neutral::names`].
pub(super) type Name = u32;
/// A bound variable, by its place in [`Neutral::variables`].
pub(super) type VariableId = u32;

/// The sort of individuals, `$i`.
pub(super) const INDIVIDUAL: Name = 0;
/// The sort of formulas, `$o`.
pub(super) const BOOLEAN: Name = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Op {
    /// A connective that an `input` declaration maps.
    Mapped(Input),
    /// `Input::Box` or `Input::Dia`, with the name of its relation if it has one.
    Modal(Input, Option<Name>),
    /// A predicate or function.
    Symbol(Name),
    /// A distinct object.
    Object(Name),
    Variable(VariableId),
    Quantifier(Input, VariableId),
    /// Its arguments differ from each other.
    Distinct,
    /// The second argument if the first holds, and else the third.
    Conditional,
    /// Its last argument, under the definitions that are its other ones.
    Let,
    /// The definition with this number. Its arguments are the parameters, and then the body.
    Definition(u32),
    /// A use of the definition with this number.
    Defined(u32),
}

/// A place in one of the problem's files.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub file: u32,
    pub at: u32,
}

pub(super) struct Node {
    pub op: Op,
    pub place: Place,
    start: u32,
    arity: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// A premise that holds in every world, unless the logic says otherwise.
    Axiom,
    Local,
    Global,
    Conjecture,
}

pub(super) struct Statement {
    pub name: String,
    pub role: Role,
    pub formula: NodeId,
}

/// The sorts of a symbol's arguments and of its result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Type {
    pub args: Vec<Name>,
    pub result: Name,
}

/// A symbol that a `let` introduces.
pub(super) struct Definition {
    pub name: Name,
    pub declared: Type,
    /// Its [`Op::Definition`].
    pub node: NodeId,
}

/// What a problem says about its logic, in TPTP's words.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Logic {
    /// The logic's name, or for a modal one the system of every modality that has none of its own.
    pub system: Option<String>,
    /// The systems of single modalities.
    pub relations: Vec<(Option<Name>, String)>,
    /// Its choices about domains and terms, each with all the values that the property has.
    pub choices: Vec<(&'static str, &'static [&'static str])>,
    /// An axiom holds only at the actual world.
    pub local_axioms: bool,
}

#[derive(Default)]
pub(super) struct Neutral {
    pub nodes: Vec<Node>,
    children: Vec<NodeId>,
    pub names: Vec<Rc<str>>,
    numbers: FxHashMap<Rc<str>, Name>,
    /// The sort of each bound variable.
    pub variables: Vec<Name>,
    /// And its name.
    pub variable_names: Vec<Name>,
    pub definitions: Vec<Definition>,
    pub statements: Vec<Statement>,
    /// The places of the premises among them that a file calls hypotheses, or the negated conjecture.
    pub hypotheses: Vec<usize>,
    pub declarations: FxHashMap<Name, Type>,
    /// The distinct objects that are declared, whether or not a formula mentions them.
    pub objects: Vec<NodeId>,
    /// Any formula may have free variables, as a clause may.
    pub closes_formulas: bool,
    /// Some statement is a clause, which speaks of all individuals.
    pub has_clauses: bool,
    pub logic: Option<(Logic, Place)>,
    /// The name and text of each file.
    pub files: Vec<(Arc<str>, Arc<str>)>,
    /// The files are TPTP's, so a derivation can quote them.
    pub is_tptp: bool,
    pub warnings: Vec<String>,
    /// What [`Neutral::warn_once`] has warned of.
    topics: Vec<&'static str>,
}

impl Neutral {
    pub fn new() -> Self {
        let mut neutral = Neutral::default();
        for sort in ["$i", "$o"] {
            neutral.name(sort);
        }
        neutral
    }

    /// Keeps a file for messages, and returns its number.
    pub fn add_file(&mut self, name: &str, text: Arc<str>) -> u32 {
        self.files.push((name.into(), text));
        self.files.len() as u32 - 1
    }

    pub fn name(&mut self, text: &str) -> Name {
        self.numbers.get(text).copied().unwrap_or_else(|| {
            let text: Rc<str> = text.into();
            self.names.push(text.clone());
            self.numbers.insert(text, self.names.len() as Name - 1);
            self.names.len() as Name - 1
        })
    }

    /// The name of a symbol that means nothing, whatever its text. Built-in names start with `$` and distinct objects
    /// with `"`. A text that looks like one of those gets quotes, and so does a text that looks like such a quotation.
    pub fn plain_name(&mut self, text: &str) -> Name {
        if text.trim_start_matches('\'').starts_with(['$', '"']) {
            self.name(&format!("'{text}'"))
        } else {
            self.name(text)
        }
    }

    pub fn text(&self, name: Name) -> &str {
        &self.names[name as usize]
    }

    /// A new bound variable.
    pub fn variable(&mut self, name: Name, sort: Name) -> VariableId {
        self.variables.push(sort);
        self.variable_names.push(name);
        self.variables.len() as VariableId - 1
    }

    pub fn add(&mut self, op: Op, args: &[NodeId], place: Place) -> NodeId {
        self.nodes.push(Node { op, place, start: self.children.len() as u32, arity: args.len() as u32 });
        self.children.extend_from_slice(args);
        self.nodes.len() as NodeId - 1
    }

    pub fn connective(&mut self, input: Input, args: &[NodeId], place: Place) -> NodeId {
        self.add(Op::Mapped(input), args, place)
    }

    pub fn atom(&mut self, text: &str, place: Place) -> NodeId {
        let name = self.name(text);
        self.add(Op::Symbol(name), &[], place)
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    pub fn args(&self, id: NodeId) -> &[NodeId] {
        let node = self.node(id);
        &self.children[node.start as usize..][..node.arity as usize]
    }

    fn cursor(&self, place: Place) -> Cursor<'_> {
        let (name, text) = &self.files[place.file as usize];
        Cursor::new(text, name, &[])
    }

    pub fn error(&self, fault: Fault, place: Place, message: &str) -> InputError {
        self.cursor(place).error(fault, place.at as usize, message)
    }

    pub fn unsupported(&self, place: Place, what: &str) -> InputError {
        self.error(Fault::Inappropriate, place, &format!("{what} is not supported"))
    }

    pub fn warn(&mut self, place: Place, message: &str) {
        let warning = format!("{}: {message}", self.cursor(place).place(place.at as usize));
        self.warnings.push(warning);
    }

    /// Warns only at the first place where a topic comes up, since a generated file may have it on every line.
    pub fn warn_once(&mut self, topic: &'static str, place: Place, message: &str) {
        if !self.topics.contains(&topic) {
            self.topics.push(topic);
            self.warn(place, message);
        }
    }
}
