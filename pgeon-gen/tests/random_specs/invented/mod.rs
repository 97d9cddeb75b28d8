//! Specs that mean nothing, from every construct of the language. The reference is their only oracle.
//!
//! An engine may rely on `==>` and on claims, so those must be true. They are by construction: only its own `==>` rule
//! can use a formula with `d`, `e` or `some` on top, and a spec that has such a rule has nothing that an extra formula
//! could block.

mod families;
mod holes;
mod strategies;

use crate::judge::Judge;
use crate::problems::Writer;
use crate::tally::Tally;
use families::{FAMILIES, Family, Kind, Piece};
use fastrand::Rng;
use std::collections::BTreeSet;

const PROBLEMS: usize = 24;
const MOST_FORMULAS: usize = 7;

/// The names of all constructs that a spec can have.
pub fn constructs() -> Vec<&'static str> {
    let pieces = FAMILIES.iter().flat_map(|family| family.pieces()).map(|piece| piece.construct);
    let names = pieces.chain(strategies::constructs()).chain(FAMILIES.iter().map(|family| family.name));
    BTreeSet::from_iter(names).into_iter().collect()
}

/// A spec of a family, and the constructs in it.
fn write(rng: &mut Rng, family: &Family) -> (String, Vec<&'static str>) {
    let mut pieces: Vec<&Piece> = family.required.iter().map(|choices| rng.choice(*choices).unwrap()).collect();
    let optional: Vec<&Piece> = family.optional.iter().copied().flatten().collect();
    for _ in 0..rng.usize(1..6) {
        let piece = *rng.choice(&optional).unwrap();
        // Two rules that replace the same formula would not be invertible.
        if piece.private.is_none() || pieces.iter().all(|other| other.private != piece.private) {
            pieces.push(piece);
        }
    }
    let mut text = family.signature.to_string();
    let mut rules = Vec::new();
    for (number, piece) in pieces.iter().enumerate() {
        let name = format!("r{number}");
        text += &holes::fill(rng, piece.text).replace("NAME", &name);
        text.push('\n');
        if piece.kind != Kind::Rewrite {
            rules.push((name, piece.kind));
        }
    }
    let (strategy, shape) = strategies::write(rng, &rules, family);
    text += &strategy;
    text += "\nclaim complete\n";
    if family.is_monotone && rng.u8(..3) > 0 {
        text += "claim monotone\n";
    }
    let constructs = pieces.iter().map(|piece| piece.construct).chain([family.name, shape]);
    (text, constructs.collect())
}

/// Invents a spec that has the wanted construct, and examines it. Its problems grow while they are open and shrink while they close, which keeps them
/// near the border, where a slip of an engine changes the answer.
pub fn examine(rng: &mut Rng, wanted: &str, tally: &mut Tally) -> Result<(), String> {
    let (text, constructs) = loop {
        let family = rng.choice(FAMILIES).unwrap();
        let (text, constructs) = write(rng, family);
        if constructs.contains(&wanted) {
            break (text, constructs);
        }
    };
    let spec = pgeon_gen::parse("invented", &text).map_err(|error| format!("{text}{error}"))?;
    tally.specs += 1;
    let mut judge = Judge::new(spec.clone(), constructs);
    let (writer, mut formulas) = (Writer::new(&spec), Vec::new());
    let mut closes = Some(false);
    for _ in 0..PROBLEMS {
        if closes.is_none() && rng.bool() {
            formulas.clear();
        }
        while !formulas.is_empty() && (closes != Some(false) || formulas.len() >= MOST_FORMULAS) {
            formulas.remove(rng.usize(..formulas.len()));
            closes = Some(false);
        }
        while formulas.is_empty() || rng.u8(..3) > 0 && formulas.len() < MOST_FORMULAS {
            formulas.extend(writer.formulas(rng));
        }
        let problem = format!("{} |-", formulas.join(", "));
        closes = judge.decide(rng, &problem, None, tally).map_err(|finding| format!("{text}{finding}"))?;
    }
    Ok(())
}
