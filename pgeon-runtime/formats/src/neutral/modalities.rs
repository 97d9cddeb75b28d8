//! Whether a problem's logic is the calculus's, and how its modalities and global premises get there.

use super::{Logic, Name, Neutral, Op, Place, Role};
use crate::cursor::Parsed;
use crate::{Assembly, Fault, same_logic};
use pgeon_core::calculus::{Input, Signature};
use pgeon_core::term::Sym;

/// The relations that a problem's modalities speak of, each with the place of its first use.
pub(super) fn relations(neutral: &Neutral) -> Vec<(Option<Name>, Place)> {
    let mut seen = rustc_hash::FxHashSet::default();
    let modal = neutral.nodes.iter().filter_map(|node| match node.op {
        Op::Modal(_, relation) => Some((relation, node.place)),
        _ => None,
    });
    modal.filter(|(relation, _)| seen.insert(*relation)).collect()
}

fn maps_any(signature: &Signature, inputs: [Input; 2]) -> bool {
    inputs.iter().any(|&input| signature.mapping(input).is_some())
}

/// The modalities that a calculus has.
#[derive(Clone, Copy)]
pub(super) struct Modalities {
    pub plain: bool,
    pub indexed: bool,
}

impl Modalities {
    /// A calculus with one modality can take a problem with one relation, whatever its name, and no other.
    pub fn new(signature: &Signature, neutral: &Neutral, relations: &[(Option<Name>, Place)]) -> Parsed<Self> {
        let plain = maps_any(signature, [Input::Box, Input::Dia]);
        let indexed = maps_any(signature, [Input::IndexedBox, Input::IndexedDia]);
        if let ([(first, _), (second, place), ..], true, false) = (relations, plain, indexed) {
            let [first, second] = [first, second].map(|&relation| describe(neutral, relation));
            let message = format!(
                "the problem has several relations, {first} and {second}, and this prover's calculus has one: \
                 it has no `input indexed_box`"
            );
            return Err(neutral.error(Fault::Inappropriate, *place, &message));
        }
        Ok(Modalities { plain, indexed })
    }
}

fn describe(neutral: &Neutral, relation: Option<Name>) -> String {
    relation.map_or("the one without an index".to_string(), |name| format!("`{}`", neutral.text(name)))
}

/// Refuses a problem that states another logic than the calculus's. Returns each modality that has further axioms, with
/// the symbols that the spec has for those.
pub(super) fn check_logic(
    assembly: &mut Assembly,
    neutral: &Neutral,
    relations: &[(Option<Name>, Place)],
) -> Parsed<Vec<(Option<Name>, Sym)>> {
    let Some((logic, place)) = &neutral.logic else { return Ok(Vec::new()) };
    let signature = assembly.signature;
    let refuse = |message: String| Err(neutral.error(Fault::Inappropriate, *place, &message));
    let mut wanted: Vec<(Option<Name>, &String)> = Vec::new();
    let mut marks = Vec::new();
    for &(relation, _) in relations {
        let special = logic.relations.iter().find(|entry| entry.0 == relation).map(|entry| &entry.1);
        match special.or(logic.system.as_ref()) {
            Some(system) => wanted.push((relation, system)),
            None => return refuse(format!("this gives no system for the modality {}", describe(neutral, relation))),
        }
    }
    let any = logic.system.iter().chain(logic.relations.iter().map(|(_, system)| system));
    wanted.extend(any.map(|system| (None, system)).take(usize::from(wanted.is_empty())));
    for (relation, system) in wanted {
        let further = || signature.axioms.iter().filter(|axiom| same_logic(&format!("{system} {}", axiom.0), system));
        let own = signature.logic.as_ref().map(|own| further().fold(own.clone(), |all, axiom| all + " " + &axiom.0));
        if !own.is_some_and(|own| same_logic(&own, system)) {
            let own = signature
                .logic
                .as_ref()
                .map_or("its spec has no `input logic`".to_string(), |own| format!("it is for {own}"));
            return refuse(format!("the problem is in the logic {system}, and this prover is not: {own}"));
        }
        Vec::extend(&mut marks, further().map(|axiom| (relation, axiom.1)));
    }
    check_choices(assembly, neutral, logic).map(|()| marks).or_else(refuse)
}

/// Domains and terms matter only to quantifiers and equations. A spec that is silent on them is sound for the first
/// value of each property, which has the fewest models.
fn check_choices(assembly: &mut Assembly, neutral: &Neutral, logic: &Logic) -> Result<(), String> {
    let signature = assembly.signature;
    let matters = |op: Op| match op {
        Op::Quantifier(input, _) | Op::Mapped(input @ Input::Equal) => signature.mapping(input).is_some(),
        _ => false,
    };
    if !neutral.nodes.iter().any(|node| matters(node.op)) {
        return Ok(());
    }
    for &(wanted, values) in &logic.choices {
        let words = || signature.logic.iter().flat_map(|logic| logic.split_whitespace());
        assembly.has_global_terms |= wanted == "$global";
        match words().find(|word| values.contains(word)) {
            Some(_) if words().any(|word| word == wanted) => {}
            Some(own) => return Err(format!("the problem asks for {wanted}, and this prover is for {own}")),
            None if wanted == values[0] => {
                assembly.problem.lost = Some("the spec's `input logic` does not say which domains and terms it is for");
            }
            None => return Err(format!("the problem asks for {wanted}, which the spec's `input logic` does not list")),
        }
    }
    Ok(())
}

/// How a premise enters the first branch.
pub(super) fn entry(assembly: &mut Assembly, neutral: &Neutral, role: Role, is_modal: bool) -> Input {
    let local_axioms = neutral.logic.as_ref().is_some_and(|(logic, _)| logic.local_axioms);
    match role {
        Role::Conjecture => Input::Conjecture,
        Role::Local => Input::Axiom,
        Role::Axiom if local_axioms => Input::Axiom,
        _ if assembly.signature.mapping(Input::Global).is_some() => Input::Global,
        _ if !is_modal => Input::Axiom,
        Role::Axiom if neutral.logic.is_none() => {
            assembly.problem.lost = Some("the calculus has no `input global`, and took the axioms as local");
            Input::Axiom
        }
        Role::Axiom | Role::Global => Input::Global,
    }
}
