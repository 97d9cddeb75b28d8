//! How other tools and textbooks write the formulas of a calculus: the lines of its `input dialect` blocks.

use super::{Signature, Template};
use crate::term::{Associativity, Sort, Sym};

/// The word that starts a line of a dialect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Keyword {
    /// Further spellings of an operator, or another precedence for those that it has.
    Notation,
    /// An operator with a range, as in `F[0,3] A`. The others say what one step is, and what joins the steps.
    Bounds,
    /// An operator with a count, as in `X[3] A`.
    Repeat,
    /// A sign that takes its first argument as a subscript, as in `K_a A`.
    Subscript,
    /// What an infix sign means on top of a whole premise or conjecture.
    Whole,
    /// What joins the conclusions of a sequent that has several.
    Conclusions,
    /// The operators for `C(a)` and `r(a, b)`.
    Individuals,
    /// What starts a comment that runs to the end of its line.
    Comment,
    /// A word that may stand before a formula, and means nothing.
    Heading,
    /// A file has a formula on each line, or on several.
    Lines,
    /// A word that starts with one of these operators is taken apart there, unless a digit follows.
    Split,
    /// No word is taken apart.
    Unglued,
    /// These words are names, although the calculus has them as signs.
    Names,
    /// The calculus lacks these signs, so they do not get their usual meanings.
    Lacks,
    /// A text with one of these signs is in this dialect.
    Reveal,
    /// A sign that means something else in this dialect, and what. A text that chooses no dialect gets a warning.
    Doubt,
}

/// One line of a dialect.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Convention {
    /// The dialect's name. It is empty if the line holds for every problem.
    pub dialect: String,
    /// What the line is about.
    pub keyword: Keyword,
    /// The names of its functions or abbreviations.
    pub operators: Vec<String>,
    /// Its texts in quotes.
    pub signs: Vec<String>,
    /// For a notation, higher binds tighter.
    pub precedence: u32,
    /// How a notation groups with its equals.
    pub associativity: Associativity,
}

impl Convention {
    /// Says how a notation binds.
    pub fn binds(&mut self, precedence: u32, associativity: Associativity) {
        self.precedence = precedence;
        self.associativity = associativity;
    }
}

/// A function of the calculus, or an abbreviation for an expression of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Operator {
    /// Its name in the spec.
    pub name: String,
    /// The types of its arguments.
    pub parameters: Vec<Sort>,
    /// The type of its result.
    pub sort: Sort,
    /// What it stands for.
    pub template: Template,
}

impl Operator {
    /// An abbreviation.
    pub fn new(name: &str, parameters: &[Sort], sort: Sort, template: Template) -> Self {
        Operator { name: name.to_string(), parameters: parameters.to_vec(), sort, template }
    }

    /// The function that it is, if it is no more than that.
    pub fn symbol(&self) -> Option<Sym> {
        let Template::App(sym, args) = &self.template else { return None };
        let parameters = (0..self.parameters.len()).map(Template::Hole);
        args.iter().cloned().eq(parameters).then_some(*sym)
    }
}

/// All that a spec says of other ways to write its formulas.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Dialects {
    /// What the `define` lines declare.
    pub abbreviations: Vec<Operator>,
    /// The other lines. Of two that disagree, the later one counts.
    pub conventions: Vec<Convention>,
    /// Words that are operators in other calculi, with spaces between them, and the names of those calculi.
    pub elsewhere: Vec<(String, String)>,
}

impl Dialects {
    /// The name that chooses none of the named dialects.
    pub const DEFAULT: &str = "default";

    /// Declares an abbreviation, in place of any earlier one of that name.
    pub fn define(&mut self, abbreviation: Operator) {
        self.abbreviations.retain(|earlier| earlier.name != abbreviation.name);
        self.abbreviations.push(abbreviation);
    }

    /// Adds a line.
    pub fn add(&mut self, dialect: &str, keyword: Keyword, operators: &[&str], signs: &[&str]) -> &mut Convention {
        let place = self.conventions.len();
        self.conventions.push(Convention {
            dialect: dialect.to_string(),
            keyword,
            operators: operators.iter().map(|name| name.to_string()).collect(),
            signs: signs.iter().map(|sign| sign.to_string()).collect(),
            precedence: 0,
            associativity: Associativity::Left,
        });
        &mut self.conventions[place]
    }

    /// Notes that these words are operators in those calculi.
    pub fn refer(&mut self, words: &str, calculi: &str) {
        self.elsewhere.push((words.to_string(), calculi.to_string()));
    }

    /// The names of the dialects, in the order of their first lines.
    pub fn names(&self) -> Vec<&str> {
        let mut names = Vec::new();
        for convention in &self.conventions {
            if !convention.dialect.is_empty() && !names.contains(&convention.dialect.as_str()) {
                names.push(convention.dialect.as_str());
            }
        }
        names
    }

    /// The abbreviation with this name, or else the function.
    pub fn operator(&self, signature: &Signature, name: &str) -> Option<Operator> {
        if let Some(abbreviation) = self.abbreviations.iter().find(|abbreviation| abbreviation.name == name) {
            return Some(abbreviation.clone());
        }
        let place = signature.symbols.iter().position(|symbol| symbol.name == name)?;
        let symbol = &signature.symbols[place];
        let template = Template::App(Sym(place as u32), (0..symbol.args.len()).map(Template::Hole).collect());
        Some(Operator::new(name, &symbol.args, symbol.sort, template))
    }

    /// The calculi that have this word as an operator.
    #[doc(hidden)]
    pub fn calculi_with(&self, word: &str) -> Option<&str> {
        let entry = self.elsewhere.iter().find(|(words, _)| words.split(' ').any(|listed| listed == word))?;
        Some(&entry.1)
    }
}
