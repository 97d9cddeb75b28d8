//! The dialect that one text is read in.

use super::stretch::{Stretch, is_plain};
use pgeon_core::calculus::{Convention, Dialects, Keyword, Operator, Signature};
use pgeon_core::term::{Form, is_name_char};

/// Characters that follow a formula, and start none.
const AFTER_ATOM: &str = "&|)],;=<-∧∨→↔⊢";

/// How the dialect came to be chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Choice {
    /// Nothing has chosen one, so what tools read differently gets a warning.
    Open,
    /// The user named it.
    Named,
    /// The text has this sign, which only that dialect has.
    Revealed(&'static str),
}

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub all: &'static Dialects,
    /// `None` for the default.
    pub name: Option<&'static str>,
    pub choice: Choice,
}

/// Two signs in one text that reveal different dialects.
pub(super) struct Conflict {
    pub at: usize,
    pub message: String,
}

impl Dialect {
    /// The dialect with this name, which the spec has or is the default; or without a name, no choice yet.
    pub fn new(signature: &Signature, name: Option<&str>) -> Self {
        let all = signature.dialects();
        let choice = if name.is_some() { Choice::Named } else { Choice::Open };
        Dialect { all, name: all.names().into_iter().find(|&own| Some(own) == name), choice }
    }

    /// The dialect that `text` gives away, if none was named.
    pub fn revealed_by(self, text: &str, stretches: &[Stretch]) -> Result<Dialect, Conflict> {
        let telltales: Vec<(&'static str, &'static str)> = self.of_any_dialect(Keyword::Reveal).collect();
        let mut chosen = self;
        if self.choice == Choice::Named {
            return Ok(chosen);
        }
        for (dialect, sign) in telltales {
            let is_whole = |&at: &usize| {
                let continues_word = sign.starts_with(is_name_char) && text[..at].ends_with(is_name_char);
                // A word that nothing follows, or a connective, is an atom.
                let next = text[at + sign.len()..].trim_start();
                let is_atom =
                    sign.ends_with(is_name_char) && next.chars().next().is_none_or(|c| AFTER_ATOM.contains(c));
                !continues_word && !is_atom && Form::starts(&text[at..], sign).is_some() && is_plain(stretches, at)
            };
            let Some(at) = text.match_indices(sign).map(|(at, _)| at).find(is_whole) else { continue };
            match (chosen.name, chosen.choice) {
                (Some(other), Choice::Revealed(other_sign)) if other != dialect => {
                    let message = format!(
                        "`{sign}` is written in the dialect {dialect}, and `{other_sign}` in {other}: choose one with `--dialect`"
                    );
                    return Err(Conflict { at, message });
                }
                (Some(_), _) => {}
                (None, _) => chosen = Dialect { all: self.all, name: Some(dialect), choice: Choice::Revealed(sign) },
            }
        }
        Ok(chosen)
    }

    /// The lines that hold in it: those for every problem, and then its own.
    pub fn lines(self, keyword: Keyword) -> impl DoubleEndedIterator<Item = &'static Convention> {
        let of = move |name: Option<&'static str>| {
            let lines = self.all.conventions.iter();
            lines.filter(move |line| line.keyword == keyword && Some(line.dialect.as_str()) == name)
        };
        of(Some("")).chain(of(self.name))
    }

    pub fn has(self, keyword: Keyword) -> bool {
        self.lines(keyword).next().is_some()
    }

    pub fn signs(self, keyword: Keyword) -> impl Iterator<Item = &'static str> {
        self.lines(keyword).flat_map(|line| &line.signs).map(String::as_str)
    }

    /// Each sign in such a line of a named dialect, after that name.
    pub fn of_any_dialect(self, keyword: Keyword) -> impl Iterator<Item = (&'static str, &'static str)> {
        let lines = self.all.conventions.iter().filter(move |line| line.keyword == keyword && !line.dialect.is_empty());
        lines.flat_map(|line| line.signs.iter().map(|sign| (line.dialect.as_str(), sign.as_str())))
    }

    /// The operator at this place in a line.
    pub fn operator(self, signature: &Signature, line: &Convention, place: usize) -> Option<Operator> {
        self.all.operator(signature, line.operators.get(place)?)
    }

    /// A warning if `text` starts with a sign that another dialect reads differently, and none is chosen.
    pub fn doubt(self, text: &str, reading: &str) -> Option<String> {
        if self.choice != Choice::Open {
            return None;
        }
        self.all.conventions.iter().filter(|line| line.keyword == Keyword::Doubt).find_map(|line| {
            let [sign, meaning] = &line.signs[..] else { return None };
            let name = &line.dialect;
            text.starts_with(sign.as_str())
                .then(|| format!("`{sign}` is read as {reading}, but {name} takes it for {meaning}: {}", choose(name)))
        })
    }
}

/// How to settle a doubt between the default and another dialect.
pub(super) fn choose(other: &str) -> String {
    format!("choose with `--dialect {}` or `--dialect {other}`", Dialects::DEFAULT)
}
