//! The small frames of one calculus that have turned up so far.
//!
//! Few random relations meet conditions such as those of S5, and most that do have one world. So each frame that does is
//! kept once, and all that are kept are equally likely to be used.

use crate::language::Language;
use crate::models::{meets_frame_conditions, relation_tuples};
use pgeon_runtime::calculus::WORLDS;
use pgeon_runtime::semantics::Structure;

/// The frames that each round draws.
const DRAWS: usize = 60;
/// Beyond this many, a new frame takes the place of an old one.
const MOST_FRAMES: usize = 100;

/// The sizes of the domains, and whether each possible tuple is in its relation.
type Fingerprint = (Vec<u32>, Vec<bool>);

/// All atoms are false in these structures.
#[derive(Default)]
pub struct Frames(Vec<(Fingerprint, Structure)>);

fn draw(language: &mut Language) -> (Fingerprint, Structure) {
    let semantics = language.semantics;
    let mut sizes: Vec<u32> = semantics.domains.iter().map(|_| language.rng.u32(1..=2)).collect();
    sizes[WORLDS] = if semantics.has_worlds() { language.rng.u32(1..=3) } else { 1 };
    let mut frame = Structure::new(semantics, sizes.clone());
    let mut members = Vec::new();
    for (number, (_, domains)) in semantics.relations.iter().enumerate() {
        let density = language.rng.f32();
        for tuple in relation_tuples(&frame, domains) {
            let is_member = language.rng.f32() < density;
            if is_member {
                frame.relations[number].insert(&tuple);
            }
            members.push(is_member);
        }
    }
    ((sizes, members), frame)
}

impl Frames {
    pub fn extend(&mut self, language: &mut Language) {
        for _ in 0..DRAWS {
            let (fingerprint, frame) = draw(language);
            if self.0.iter().any(|(known, _)| *known == fingerprint) || !meets_frame_conditions(language, &frame) {
                continue;
            }
            if self.0.len() == MOST_FRAMES {
                self.0.swap_remove(language.rng.usize(..MOST_FRAMES));
            }
            self.0.push((fingerprint, frame));
        }
    }

    /// Mostly a frame that meets the conditions, and now and then any, for the checker to notice.
    pub fn pick(&self, language: &mut Language) -> Structure {
        match language.rng.choice(&self.0) {
            Some((_, frame)) if !language.one_in(8) => frame.clone(),
            _ => draw(language).1,
        }
    }
}
