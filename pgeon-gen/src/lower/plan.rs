//! The plan for a part of a strategy as the runtime has it.

use super::strategy::Numbering;
use crate::calculus::Spec;
use crate::plan as planned;
use pgeon_engines::plan::{Choice, Labels, Move, Part, Presentation};

pub(super) fn part(spec: &Spec, numbering: &Numbering, planned: &planned::Part) -> Part {
    let mut lowered = Part::new(numbering.strategy(planned.strategy).into());
    lowered.engines = planned.fitting();
    lowered.linked = planned.linked(spec);
    lowered.complete = planned.complete;
    if let Some(choice) = &planned.moves
        && !lowered.engines.is_empty()
    {
        lowered.moves = moves(numbering, choice);
        lowered.presentation = presentation(numbering, &planned.presentation);
        lowered.first_phase = planned.first_phase.map(|first| numbering.strategy(first).into());
    }
    if let Some((symbols, simpler)) = &planned.simpler {
        lowered.simpler = Some((symbols.clone(), part(spec, numbering, simpler).into()));
    }
    lowered
}

fn moves(numbering: &Numbering, choice: &Choice) -> Choice {
    let all = |operands: &[Choice]| operands.iter().map(|operand| moves(numbering, operand)).collect();
    match choice {
        Choice::Move(own) => {
            let weakening = own.weakening.map(|rule| numbering.id(rule.0));
            Choice::Move(Move { rule: numbering.id(own.rule.0), weakening, ..*own })
        }
        Choice::First(operands) => Choice::First(all(operands)),
        Choice::Any(operands) => Choice::Any(all(operands)),
    }
}

fn presentation(numbering: &Numbering, planned: &planned::Presentation) -> Presentation {
    let mut lowered = Presentation::default();
    lowered.heads.clone_from(&planned.heads);
    lowered.contexts = planned.contexts.iter().map(|&(rule, effect)| (numbering.id(rule), effect)).collect();
    lowered.monotone = planned.monotone;
    lowered.labels = planned.labels.as_ref().map(|labels| Labels {
        sort: labels.sort,
        spine: labels.spine.clone(),
        witnesses: numbering.ids(&labels.witnesses),
        are_worlds: labels.are_worlds,
        flows: labels.flows.iter().map(|&(rule, premise)| (numbering.id(rule), premise)).collect(),
        inclusions: numbering.ids(&labels.inclusions),
        chains: numbering.ids(&labels.chains),
    });
    lowered
}
