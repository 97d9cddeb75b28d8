//! Fills the holes in the text of a rule.
//!
//! | Hole | Becomes |
//! | --- | --- |
//! | `‹a¦b¦c›` | one of those texts, which may have holes themselves |
//! | `$AB` | a formula over the metavariables `A` and `B` |
//! | `#AB` | a right side over them |
//! | `%AB` | a right side in which each of them occurs |

use fastrand::Rng;

fn formula(rng: &mut Rng, metas: &[char]) -> String {
    let meta = rng.choice(metas).unwrap();
    match rng.u8(..16) {
        0..=7 => meta.to_string(),
        8..=10 => format!("u({meta})"),
        11..=13 => format!("v({meta})"),
        14 => "k()".to_string(),
        _ => format!("n({meta})"),
    }
}

fn right_side(rng: &mut Rng, metas: &[char]) -> String {
    let mut branches = Vec::new();
    for _ in 0..rng.usize(1..3) {
        let formulas: Vec<String> = (0..rng.usize(1..3)).map(|_| formula(rng, metas)).collect();
        branches.push(formulas.join(" ; "));
    }
    branches.join(" | ")
}

/// The alternatives of the choice that `text` is inside of, and what follows it.
fn alternatives(text: &str) -> (Vec<&str>, &str) {
    let (mut found, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, c) in text.char_indices() {
        match c {
            '‹' => depth += 1,
            '›' if depth > 0 => depth -= 1,
            '¦' | '›' if depth == 0 => {
                found.push(&text[start..at]);
                start = at + c.len_utf8();
                if c == '›' {
                    return (found, &text[start..]);
                }
            }
            _ => {}
        }
    }
    panic!("a choice does not end: {text}")
}

pub fn fill(rng: &mut Rng, template: &str) -> String {
    let (mut text, mut rest) = (String::new(), template);
    while let Some(at) = rest.find(['‹', '$', '#', '%']) {
        text += &rest[..at];
        let hole = rest[at..].chars().next().unwrap();
        rest = &rest[at + hole.len_utf8()..];
        if hole == '‹' {
            let (choices, after) = alternatives(rest);
            let choice = rng.choice(choices).unwrap();
            text += &fill(rng, choice);
            rest = after;
            continue;
        }
        let metas: Vec<char> = rest.chars().take_while(char::is_ascii_uppercase).collect();
        rest = &rest[metas.len()..];
        text += &match hole {
            '$' => formula(rng, &metas),
            '#' => right_side(rng, &metas),
            _ => std::iter::repeat_with(|| right_side(rng, &metas))
                .find(|right| metas.iter().all(|&meta| right.contains(meta)))
                .unwrap(),
        };
    }
    text + rest
}
