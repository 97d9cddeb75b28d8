//! The annotated formulas of a derivation, and their text.

use super::formula::{Formula, Writer};
use super::logic::modal_system;
use super::names::word;
use pgeon_core::calculus::Calculus;
use rustc_hash::FxHashSet;

/// An annotated formula, by its place in the document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct EntryId(usize);

/// Where a formula holds, in a logic with worlds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scope {
    /// At the actual world.
    Local,
    /// At all.
    Global,
}

/// One of TPTP's roles, and the scope of the formula that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Role {
    pub name: &'static str,
    pub scope: Scope,
}

impl Role {
    pub const PLAIN: Role = Role { name: "plain", scope: Scope::Global };
    pub const DEFINITION: Role = Role { name: "definition", scope: Scope::Global };
    pub const CONJECTURE: Role = Role { name: "conjecture", scope: Scope::Local };
    pub const NEGATED_CONJECTURE: Role = Role { name: "negated_conjecture", scope: Scope::Local };

    /// The subrole that a modal derivation needs, where the scope is not the one that the role has by default.
    fn subrole(self) -> &'static str {
        let is_local_by_default = matches!(self.name, "conjecture" | "negated_conjecture" | "hypothesis");
        match (self.scope, is_local_by_default) {
            (Scope::Local, false) => "-local",
            (Scope::Global, true) => "-global",
            _ => "",
        }
    }
}

/// What an inference claims of its formula and its parents, in the words of SZS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    /// Every model of the parents is one of the formula.
    Theorem,
    /// Every model of the parents is one of its negation.
    CounterTheorem,
    /// It has a model just if the parents do.
    Equisatisfiable,
}

impl Status {
    fn abbreviation(self) -> &'static str {
        match self {
            Status::Theorem => "thm",
            Status::CounterTheorem => "cth",
            Status::Equisatisfiable => "esa",
        }
    }
}

pub(super) struct Inference {
    rule: String,
    status: Option<Status>,
    /// What else a checker is told, such as which symbols are new.
    pub details: Vec<String>,
    parents: Vec<EntryId>,
}

impl Inference {
    pub fn new(rule: &str, status: Option<Status>, mut parents: Vec<EntryId>) -> Self {
        let mut seen = FxHashSet::default();
        parents.retain(|&parent| seen.insert(parent));
        Inference { rule: rule.to_string(), status, details: Vec::new(), parents }
    }

    fn text(&self, names: &[String]) -> String {
        let status = self.status.map(|status| format!("status({})", status.abbreviation()));
        let details: Vec<&str> = status.iter().chain(&self.details).map(String::as_str).collect();
        let parents: Vec<&str> = self.parents.iter().map(|parent| names[parent.0].as_str()).collect();
        format!("inference({},[{}],[{}])", word(&self.rule), details.join(","), parents.join(","))
    }
}

/// An annotated formula without parents.
pub(super) struct Leaf {
    /// Without one, it gets a number like a step.
    pub name: Option<String>,
    /// The language of a formula that is quoted. Any other is in that of the derivation.
    pub language: Option<String>,
    pub source: String,
}

enum Source {
    Leaf(Leaf),
    Inference(Inference),
}

struct Entry {
    role: Role,
    formula: Formula,
    source: Source,
}

#[derive(Default)]
pub(super) struct Document {
    /// Each comes after its parents.
    entries: Vec<Entry>,
}

impl Document {
    fn add(&mut self, entry: Entry) -> EntryId {
        self.entries.push(entry);
        EntryId(self.entries.len() - 1)
    }

    pub fn state(&mut self, role: Role, formula: Formula, leaf: Leaf) -> EntryId {
        self.add(Entry { role, formula, source: Source::Leaf(leaf) })
    }

    pub fn define(&mut self, atom: &str, formula: Formula) -> EntryId {
        let source = format!("introduced(definition,[new_symbols(definition,[{atom}])],[])");
        self.state(Role::DEFINITION, formula, Leaf { name: None, language: None, source })
    }

    pub fn infer(&mut self, role: Role, formula: Formula, inference: Inference) -> EntryId {
        self.add(Entry { role, formula, source: Source::Inference(inference) })
    }

    pub fn formula(&self, entry: EntryId) -> &Formula {
        &self.entries[entry.0].formula
    }

    /// The one of some parents that is this very formula, so that nothing is left to infer.
    pub fn repeated(&self, formula: &Formula, parents: &[EntryId]) -> Option<EntryId> {
        parents.iter().copied().find(|&parent| self.formula(parent).text == formula.text)
    }

    /// The places of the entries that `root` rests on, and its own.
    fn needed(&self, root: EntryId) -> Vec<usize> {
        let mut is_needed = vec![false; root.0 + 1];
        is_needed[root.0] = true;
        for place in (0..=root.0).rev() {
            if let Source::Inference(inference) = &self.entries[place].source
                && is_needed[place]
            {
                for parent in &inference.parents {
                    is_needed[parent.0] = true;
                }
            }
        }
        (0..=root.0).filter(|&place| is_needed[place]).collect()
    }

    /// For each entry, a name that no other has if it is needed. The problem's statements have the first choice.
    fn names(&self, needed: &[usize], taken: &mut FxHashSet<String>) -> Vec<String> {
        let mut names = vec![String::new(); self.entries.len()];
        for &place in needed {
            if let Source::Leaf(Leaf { name: Some(name), .. }) = &self.entries[place].source {
                names[place] = unique(name, taken);
            }
        }
        for (number, &place) in needed.iter().enumerate() {
            if names[place].is_empty() {
                names[place] = unique(&format!("s{number}"), taken);
            }
        }
        names
    }

    /// The derivation of `root`. First-order form will do, unless there are modal operators or types.
    pub fn text(&self, root: EntryId, calculus: &Calculus, writer: &Writer) -> String {
        let needed = self.needed(root);
        let mut taken = FxHashSet::default();
        let names = self.names(&needed, &mut taken);
        let mut text = String::new();
        let lacks_status = |&place: &usize| matches!(&self.entries[place].source, Source::Inference(inference) if inference.status.is_none());
        if needed.iter().any(lacks_status) {
            text += "% An inference without a status is the prover's own, and need not hold in TPTP's semantics.\n";
        }
        if let Some(system) = modal_system(&calculus.signature).filter(|_| writer.is_modal) {
            let name = unique("logic of the prover", &mut taken);
            text += &format!("tff({name},logic,$modal == [$modalities == {system}]).\n");
        }
        let declarations = writer.names.declarations();
        for (number, declaration) in declarations.iter().enumerate() {
            text += &format!("tff({},type,{declaration}).\n", unique(&format!("type{number}"), &mut taken));
        }
        let own_language = if writer.is_modal || !declarations.is_empty() { "tff" } else { "fof" };
        for place in needed {
            let Entry { role, formula, source } = &self.entries[place];
            let (language, source) = match source {
                Source::Leaf(leaf) => (leaf.language.as_deref().unwrap_or(own_language), leaf.source.clone()),
                Source::Inference(inference) => (own_language, inference.text(&names)),
            };
            let subrole = if writer.is_modal { role.subrole() } else { "" };
            text += &format!("{language}({},{}{subrole},{},{source}).\n", names[place], role.name, formula.text);
        }
        text
    }
}

/// The name of an annotated formula, which may be a number too.
pub(super) fn formula_name(name: &str) -> String {
    let is_number = name.parse::<u64>().is_ok_and(|number| number.to_string() == name);
    if is_number { name.to_string() } else { word(name) }
}

/// A name like this one that is not taken, and is from now on. A problem may give thousands of statements one name.
fn unique(name: &str, taken: &mut FxHashSet<String>) -> String {
    let mut candidate = formula_name(name);
    let mut number = taken.len();
    while !taken.insert(candidate.clone()) {
        candidate = word(&format!("{name}_{number}"));
        number += 1;
    }
    candidate
}
