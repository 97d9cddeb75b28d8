//! A derivation read back from its text, and a checker for what its inferences claim.

use crate::Prover;
use pgeon_runtime::Status;
use std::collections::HashSet;

/// An annotated formula.
#[derive(Debug, Default)]
pub struct Line {
    pub language: String,
    pub name: String,
    pub role: String,
    pub formula: String,
    pub source: String,
    /// The parts of its source, if that is an inference.
    pub rule: Option<String>,
    pub details: Vec<String>,
    pub parents: Vec<String>,
}

pub struct Derivation {
    pub text: String,
    /// The `logic` statement and the type declarations.
    preamble: String,
    pub lines: Vec<Line>,
}

/// The items between the first bracket of a text and the one that closes it.
fn items(text: &str) -> Vec<String> {
    let mut items = vec![String::new()];
    let mut depth = 0;
    let mut quote = None;
    let mut is_escaped = false;
    for character in text.chars().skip(text.find(['(', '[']).unwrap() + 1) {
        match character {
            _ if is_escaped => is_escaped = false,
            '\\' if quote.is_some() => is_escaped = true,
            _ if quote == Some(character) => quote = None,
            _ if quote.is_some() => {}
            '\'' | '"' => quote = Some(character),
            '(' | '[' => depth += 1,
            ')' | ']' if depth == 0 => break,
            ')' | ']' => depth -= 1,
            ',' if depth == 0 => {
                items.push(String::new());
                continue;
            }
            _ => {}
        }
        items.last_mut().unwrap().push(character);
    }
    items.retain(|item| !item.is_empty());
    items
}

fn mentions(formula: &str, symbol: &str) -> bool {
    formula.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').any(|word| word == symbol)
}

impl Line {
    fn parse(text: &str) -> Line {
        let [name, role, formula, source] = items(text).try_into().unwrap_or_else(|_| panic!("{text}"));
        let mut line = Line { language: text[..3].to_string(), name, role, formula, source, ..Line::default() };
        if line.source.starts_with("inference(") {
            let [rule, details, parents] = items(&line.source).try_into().unwrap();
            line.rule = Some(rule);
            line.details = items(&details);
            line.parents = items(&parents);
        }
        line
    }

    pub fn status(&self) -> Option<&str> {
        self.details.iter().find_map(|detail| detail.strip_prefix("status(")?.strip_suffix(')'))
    }

    fn is_local(&self) -> bool {
        self.role.ends_with("-local") || ["hypothesis", "conjecture", "negated_conjecture"].contains(&&*self.role)
    }

    fn as_premise(&self) -> String {
        let role = if self.is_local() { "hypothesis" } else { "axiom" };
        format!("{}(premise, {role}, {}).\n", self.language, self.formula)
    }
}

impl Derivation {
    /// Reads a refutation, and checks that each line has a name of its own, follows its parents and is used.
    pub fn parse(text: &str) -> Derivation {
        let mut derivation = Derivation { text: text.to_string(), preamble: String::new(), lines: Vec::new() };
        let mut names = HashSet::new();
        for line in text.lines().filter(|line| !line.starts_with('%')) {
            let parts = items(line);
            if parts[1] == "type" || parts[1] == "logic" {
                derivation.preamble += line;
            } else {
                let line = Line::parse(line);
                assert!(line.parents.iter().all(|parent| names.contains(parent)), "{line:?}\n{text}");
                derivation.lines.push(line);
            }
            assert!(names.insert(parts[0].clone()), "{} is there twice\n{text}", parts[0]);
        }
        let (last, others) = derivation.lines.split_last().unwrap_or_else(|| panic!("{text}"));
        let used: HashSet<&String> = derivation.lines.iter().flat_map(|line| &line.parents).collect();
        assert!(last.formula == "$false" && others.iter().all(|line| used.contains(&line.name)), "{text}");
        assert!(text.is_ascii(), "{text}");
        derivation
    }

    pub fn line(&self, name: &str) -> &Line {
        self.lines.iter().find(|line| line.name == name).unwrap_or_else(|| panic!("no {name} in\n{}", self.text))
    }

    pub fn by_rule(&self, rule: &str) -> Vec<&Line> {
        self.lines.iter().filter(|line| line.rule.as_deref() == Some(rule)).collect()
    }

    /// The rules of the inferences that claim nothing.
    pub fn unclaimed(&self) -> Vec<&str> {
        self.lines.iter().filter(|line| line.status().is_none()).filter_map(|line| line.rule.as_deref()).collect()
    }

    /// Whether some symbol takes a formula as an argument, which no prover here reads.
    pub fn nests_formulas(&self) -> bool {
        ["$o >", "$o *", "$o)"].iter().any(|sign| self.preamble.contains(sign))
    }

    /// Checks every status, with a prover for the logic that the derivation is in. Returns their number.
    pub fn check(&self, judge: &Prover) -> usize {
        let mut checked = 0;
        for (place, line) in self.lines.iter().enumerate() {
            let parents: Vec<&Line> = line.parents.iter().map(|parent| self.line(parent)).collect();
            match line.status() {
                None => continue,
                Some("thm") => self.check_theorem(judge, line, &parents),
                Some("cth") => self.check_negation(judge, line, &parents),
                Some("esa") => self.check_skolemization(place, &parents),
                Some(other) => panic!("the status {other} in\n{}", self.text),
            }
            checked += 1;
        }
        checked
    }

    #[track_caller]
    fn assert_follows(&self, judge: &Prover, premises: &str, formula: &str) {
        let problem = format!("{}\n{premises}tff(goal, conjecture, {formula}).", self.preamble);
        assert_eq!(judge.status(&problem), Status::Theorem, "{problem}\nin\n{}", self.text);
    }

    fn check_theorem(&self, judge: &Prover, line: &Line, parents: &[&Line]) {
        let text = &self.text;
        let is_from_conjecture = parents.iter().any(|parent| parent.role == "conjecture");
        assert_eq!(is_from_conjecture, line.role == "conjecture", "{line:?}\n{text}");
        if self.preamble.contains(",logic,") && parents.iter().any(|parent| parent.is_local()) {
            assert!(line.is_local() || line.formula == "$false", "{line:?} holds only at one world\n{text}");
        }
        let premises: String = parents.iter().map(|parent| parent.as_premise()).collect();
        self.assert_follows(judge, &premises, &line.formula);
    }

    fn check_negation(&self, judge: &Prover, line: &Line, parents: &[&Line]) {
        let [conjecture] = parents else { panic!("{line:?} has not one parent\n{}", self.text) };
        assert_eq!([&conjecture.role, &line.role], ["conjecture", "negated_conjecture"], "{}", self.text);
        self.assert_follows(judge, &conjecture.as_premise(), &format!("~ ({})", line.formula));
    }

    /// The line is its parent with a new symbol, applied to the variables in front, for the first existential one.
    fn check_skolemization(&self, place: usize, parents: &[&Line]) {
        let (line, text) = (&self.lines[place], &self.text);
        let ([parent], [_, symbols, binding]) = (parents, &line.details[..]) else { panic!("{line:?}\n{text}") };
        let [variable, term] = items(binding).try_into().unwrap();
        let symbol = term.split('(').next().unwrap();
        assert_eq!(*symbols, format!("new_symbols(skolem,[{symbol}])"), "{text}");
        assert!(
            !self.lines[..place].iter().any(|earlier| mentions(&earlier.formula, symbol)),
            "{symbol} is old\n{text}"
        );

        let (front, rest) = parent.formula.split_once(&format!("? [{variable}")).unwrap();
        let (_, body) = rest.split_once("] : ").unwrap();
        let universal = if front.is_empty() { Vec::new() } else { items(front) };
        let universal: Vec<&str> = universal.iter().map(|typed| typed.split(':').next().unwrap()).collect();
        let arguments = if term == symbol { Vec::new() } else { items(&term) };
        assert!(arguments == universal && front.matches('[').count() <= 1, "{line:?}\n{text}");
        assert_eq!(line.formula, format!("{front}{}", body.replace(&variable, &term)), "{text}");
    }
}
