//! What a derived spec adds to the logic, and the strategy for its rules.

use super::language::Language;
use super::rule::{Clause, Formula, Head, Rule};
use pgeon_runtime::calculus::{Condition, Semantics};

/// A line of a strategy is broken after about this many bytes.
const LINE_WIDTH: usize = 110;
/// A chain of `||` is as deep as it is long, and a spec's strategies may nest only so deep. A group with more rules
/// than this is divided.
const LONGEST_CHAIN: usize = 100;

/// The strategy that a rule joins.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Group {
    Close,
    /// It applies to a world by any formula there, so it goes before the rules that take formulas away.
    EachWorld,
    Extend,
    Split,
    Witness,
    /// Its matches never run out, so each rule gets its turn.
    Instance,
}

/// The groups in the order in which they are tried, with their names.
const GROUPS: [(Group, &str); 6] = [
    (Group::Close, "close"),
    (Group::EachWorld, "each_world"),
    (Group::Extend, "extend"),
    (Group::Split, "split"),
    (Group::Witness, "witness"),
    (Group::Instance, "instantiate"),
];

impl Group {
    fn of(rule: &Rule) -> Group {
        let is_endless = |clause: &Clause| matches!(clause, Clause::AnyTerm(_) | Clause::Replacement { .. });
        if rule.clauses.iter().any(is_endless) {
            Group::Instance
        } else if rule.branches.is_empty() {
            Group::Close
        } else if matches!(&rule.premises[..], [Formula::Compound(Head::Infix(_), args)] if args[1] == Formula::Any) {
            Group::EachWorld
        } else if rule.clauses.iter().any(|clause| matches!(clause, Clause::Constant(_))) {
            Group::Witness
        } else if rule.branches.len() == 1 {
            Group::Extend
        } else {
            Group::Split
        }
    }
}

/// Whether the frame can forbid loops, by one condition that joins edges and one that only rules edges out. With
/// "transitive" and "irreflexive", finite frames make Löb's axiom valid, which no rule for those two conditions proves.
fn may_need_finiteness(semantics: &Semantics) -> bool {
    let (mut joins, mut forbids) = (false, false);
    for (_, condition) in &semantics.frame {
        let parts = condition.walk();
        let edges = |wanted: bool| {
            parts.iter().filter(|part| matches!(part, Condition::Related(holds, ..) if *holds == wanted)).count()
        };
        let is_about_atoms = parts.iter().any(|part| matches!(part, Condition::Has(..)));
        joins |= edges(false) > 1 && edges(true) > 0;
        forbids |= edges(false) > 0 && edges(true) == 0 && !is_about_atoms;
    }
    joins && forbids
}

/// A calculus whose frame conditions make worlds has two attempts at a problem, side by side.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Attempt {
    /// It does not apply the frame conditions to a world without formulas. So it often ends, but may miss a proof.
    Quick,
    Thorough,
}

pub(super) struct NamedRule {
    name: String,
    /// The attempt that uses the rule, unless both do.
    only_in: Option<Attempt>,
    pub rule: Rule,
}

/// The parts of the spec that are not the logic's own.
pub(super) struct Draft<'s> {
    pub language: Language<'s>,
    /// Lines that declare symbols, their notation, and the input mapping.
    pub declarations: Vec<String>,
    /// Lines of the semantics.
    pub meanings: Vec<String>,
    pub rules: Vec<NamedRule>,
}

impl<'s> Draft<'s> {
    pub fn new(language: Language<'s>) -> Self {
        Draft { language, declarations: Vec::new(), meanings: Vec::new(), rules: Vec::new() }
    }

    /// Adds a rule, unless it is of no use or is there already.
    pub fn add(&mut self, name: &str, rule: Rule) {
        let rule = rule.tidied();
        if !rule.is_idle() && self.rules.iter().all(|known| known.rule != rule) {
            self.rules.push(NamedRule { name: self.language.rule_name(name), only_in: None, rule });
        }
    }

    /// Has the thorough attempt use another form of the rule with this number.
    pub fn add_thorough_form(&mut self, number: usize, rule: Rule) {
        self.rules[number].only_in = Some(Attempt::Quick);
        let name = self.language.rule_name(&format!("{}_marked", self.rules[number].name));
        self.rules.push(NamedRule { name, only_in: Some(Attempt::Thorough), rule });
    }

    /// Each group's rules as a paragraph, and then the strategies and the claims.
    pub fn calculus(&mut self) -> Vec<String> {
        let mut paragraphs = Vec::new();
        let mut strategies = String::new();
        let (mut quick_groups, mut thorough_groups) = (Vec::new(), Vec::new());
        for (group, name) in GROUPS {
            let rules: Vec<&NamedRule> = self.rules.iter().filter(|named| Group::of(&named.rule) == group).collect();
            let Some(width) = rules.iter().map(|named| named.name.len()).max() else { continue };
            let line =
                |named: &&NamedRule| format!("rule {:width$} : {}\n", named.name, named.rule.text(&self.language));
            paragraphs.push(rules.iter().map(line).collect());

            let [quick, thorough] = [Attempt::Quick, Attempt::Thorough].map(|attempt| {
                let used = rules.iter().filter(|named| named.only_in.is_none_or(|only| only == attempt));
                used.map(|named| named.name.clone()).collect::<Vec<String>>()
            });
            let operator = if group == Group::Instance { "&|" } else { "||" };
            let mut declared = self.declare_group(name, operator, &quick, &mut strategies);
            quick_groups.push(declared.clone());
            if thorough != quick {
                declared = self.declare_group(&format!("{name}_marked"), operator, &thorough, &mut strategies);
            }
            thorough_groups.push(declared);
        }
        let main = self.language.rule_name("prove");
        let [quick_body, thorough_body] = [quick_groups, thorough_groups].map(|groups| groups.join(" || "));
        let mut claims = "complete".to_string();
        if quick_body == thorough_body {
            strategies += &format!("main strategy {main} : ({quick_body})*\n\n");
        } else {
            let [quick, thorough] = ["quick", "thorough"].map(|name| self.language.rule_name(name));
            strategies += "/// It passes by the worlds that have no formula. So it often ends, but may miss a proof.\n";
            strategies += &format!("strategy {quick} : ({quick_body})*\n");
            strategies += &format!("strategy {thorough} : ({thorough_body})*\n");
            strategies += &format!("main strategy {main} : {quick} &| {thorough}\n\n");
            claims += &format!(", complete({thorough})");
        }
        if may_need_finiteness(self.language.semantics) {
            strategies += "// Models are finite, and these rules do not say so. They may leave a theorem open.\n";
            strategies += "claim monotone\n";
        } else {
            strategies += &format!("claim {claims}, monotone\n");
        }
        paragraphs.push(strategies);
        paragraphs
    }

    /// Adds to `text` the strategy that chooses among some rules, and returns its name.
    fn declare_group(&mut self, name: &str, operator: &str, rules: &[String], text: &mut String) -> String {
        let mut members = rules.to_vec();
        if rules.len() > LONGEST_CHAIN {
            members.clear();
            for (number, chain) in (1..).zip(rules.chunks(LONGEST_CHAIN)) {
                members.push(self.declare_group(&format!("{name}{number}"), operator, chain, text));
            }
        }
        let name = self.language.rule_name(name);
        *text += &strategy(&name, operator, &members);
        name
    }
}

/// The declaration of a strategy that joins its members by one operator.
fn strategy(name: &str, operator: &str, members: &[String]) -> String {
    let mut text = String::new();
    let mut line = format!("strategy {name} : {}", members[0]);
    for member in &members[1..] {
        if line.len() + member.len() > LINE_WIDTH {
            text += &format!("{line}\n");
            line = " ".to_string();
        }
        line += &format!(" {operator} {member}");
    }
    format!("{text}{line}\n")
}
