//! Writes a proof or a model in the format of the manual's page on certificates.

use super::proof::{Derivation, Derived, Entry, Proof, Reason, Refutation, Step};
use super::structure::{Relation, Structure, Tuple};
use crate::calculus::{Calculus, Semantics};
use crate::deep;
use crate::term::{Kind, Sym, Term, Terms};
use std::io::{self, Write};

/// The first word of a certificate.
pub const CERTIFICATE_HEADER: &str = "pgeon-certificate";
/// The version of the format, which follows that word.
pub const CERTIFICATE_VERSION: u32 = 1;
/// The version for a proof that renames labels or leaves contexts out.
const RENAMING_VERSION: u32 = 2;
/// The version for a model, and for a proof with an induction.
const MODEL_VERSION: u32 = 3;
/// The version for a proof by clauses with free variables, or with both jumps and new symbols.
pub const NEWEST_CERTIFICATE_VERSION: u32 = 4;

/// Writes a proof of the branch `root`. The flag beside the proof says whether it uses as branch rules those whose
/// tails only say that the rest of the branch stays.
pub fn write_certificate(
    calculus: &Calculus,
    terms: &Terms,
    root: &[Term],
    (proof, without_contexts): (&Proof, bool),
    out: &mut dyn Write,
) -> io::Result<()> {
    // A certificate states the oldest version that can express it, so that older checkers can read it.
    let mut version = if without_contexts { RENAMING_VERSION } else { CERTIFICATE_VERSION };
    if let Proof::Clauses(refutation) = proof {
        version = version.max(oldest_version_for(calculus, terms, refutation));
    }
    let mut writer = Writer::start(calculus, terms, version, root, out)?;
    match proof {
        Proof::Tableau(derivation) => writer.derivation(derivation)?,
        Proof::Clauses(refutation) => writer.refutation(refutation)?,
    }
    writer.line("qed", None, &[])
}

/// Writes a model of `problem`, which is the first branch before rewriting.
pub fn write_model(
    calculus: &Calculus,
    terms: &Terms,
    problem: &[Term],
    (semantics, model): (&Semantics, &Structure),
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut writer = Writer::start(calculus, terms, MODEL_VERSION, problem, out)?;
    writer.line("model", None, &[])?;
    for (name, &size) in semantics.domains.iter().zip(&model.sizes) {
        // A domain that is not mentioned has one element.
        if size > 1 {
            writer.line("domain", Some(name), &[&[size]])?;
        }
    }
    for ((name, _), relation) in semantics.relations.iter().zip(&model.relations) {
        writer.relation(name, relation)?;
    }
    for (sym, args, value) in model.entries() {
        let number = writer.symbol(sym)?;
        writer.line("value", None, &[&[number], args, &[value]])?;
    }
    writer.line("qed", None, &[])
}

/// The first version of the format that has all the steps of a refutation.
fn oldest_version_for(calculus: &Calculus, terms: &Terms, refutation: &Refutation) -> u32 {
    let has_jumps = refutation.steps.iter().any(|step| matches!(step.reason, Reason::Jump { .. }));
    let has_new_symbol = |values: &[Term]| values.iter().any(|&value| terms.kind(value) == Kind::New);
    let version_for = |step: &Derived| match &step.reason {
        Reason::Rename { .. } => RENAMING_VERSION,
        Reason::Induction { .. } => MODEL_VERSION,
        Reason::Rule { values, .. } | Reason::Jump { values, .. } if has_jumps && has_new_symbol(values) => {
            NEWEST_CERTIFICATE_VERSION
        }
        _ if is_schema(calculus, terms, step) => NEWEST_CERTIFICATE_VERSION,
        _ => CERTIFICATE_VERSION,
    };
    refutation.steps.iter().map(version_for).max().unwrap_or(CERTIFICATE_VERSION)
}

/// Whether a step needs the form `schemata`: it has free variables, or is by a rule that unifies.
fn is_schema(calculus: &Calculus, terms: &Terms, step: &Derived) -> bool {
    let values = match &step.reason {
        Reason::Rule { rule, .. } if calculus.rules[rule.0].unifies() => return true,
        Reason::Rule { values, .. } | Reason::Instance { pairs: values, .. } => &values[..],
        _ => &[],
    };
    step.premises.iter().chain(&step.conclusions).chain(values).any(|&term| terms.has_variable(term))
}

/// A certificate's own numbers for symbols or terms. It numbers them in the order in which it mentions them.
struct Numbering {
    /// By each one's place in its store.
    numbers: Vec<u32>,
    count: u32,
}

impl Numbering {
    const UNWRITTEN: u32 = u32::MAX;

    fn new(size: usize) -> Self {
        Numbering { numbers: vec![Numbering::UNWRITTEN; size], count: 0 }
    }

    fn get(&self, place: usize) -> Option<u32> {
        Some(self.numbers[place]).filter(|&number| number != Numbering::UNWRITTEN)
    }

    /// Gives the next number to the symbol or term at this place.
    fn assign(&mut self, place: usize) -> u32 {
        debug_assert_eq!(self.get(place), None, "a certificate declares everything once");
        self.numbers[place] = self.count;
        self.count += 1;
        self.numbers[place]
    }
}

/// Writes lines, and declares each symbol and term just before the first line that mentions it.
struct Writer<'a> {
    calculus: &'a Calculus,
    terms: &'a Terms,
    out: &'a mut dyn Write,
    /// The line that is being put together.
    line: Vec<u8>,
    symbol_numbers: Numbering,
    term_numbers: Numbering,
}

impl<'a> Writer<'a> {
    /// Writes the version and the problem.
    fn start(
        calculus: &'a Calculus,
        terms: &'a Terms,
        version: u32,
        problem: &[Term],
        out: &'a mut dyn Write,
    ) -> io::Result<Self> {
        let mut writer = Writer {
            calculus,
            terms,
            out,
            line: Vec::new(),
            symbol_numbers: Numbering::new(terms.symbols().len()),
            term_numbers: Numbering::new(terms.count()),
        };
        writer.line(CERTIFICATE_HEADER, None, &[&[version]])?;
        let problem = writer.terms(problem)?;
        writer.line("problem", None, &[&problem])?;
        Ok(writer)
    }

    /// Writes a keyword, perhaps a name, and lists of numbers with bars between them.
    fn line(&mut self, keyword: &str, name: Option<&str>, lists: &[&[u32]]) -> io::Result<()> {
        self.line.clear();
        self.line.extend(keyword.bytes());
        if let Some(name) = name {
            self.push_name(name)?;
        }
        for (place, list) in lists.iter().enumerate() {
            if place > 0 {
                self.line.extend(b" |");
            }
            for &number in *list {
                self.push_number(number);
            }
        }
        self.line.push(b'\n');
        self.out.write_all(&self.line)
    }

    /// Adds a name in quotes. Escapes leave it with no space, no quote and nothing but ASCII.
    fn push_name(&mut self, name: &str) -> io::Result<()> {
        self.line.extend(b" \"");
        for byte in name.bytes() {
            if byte.is_ascii_graphic() && !matches!(byte, b'"' | b'%') {
                self.line.push(byte);
            } else {
                write!(self.line, "%{byte:02X}")?;
            }
        }
        self.line.push(b'"');
        Ok(())
    }

    /// Adds a space and a number. A certificate is mostly numbers, and `write!` is slow for those.
    fn push_number(&mut self, mut number: u32) {
        self.line.push(b' ');
        let start = self.line.len();
        loop {
            self.line.push(b'0' + (number % 10) as u8);
            number /= 10;
            if number == 0 {
                break;
            }
        }
        self.line[start..].reverse();
    }

    /// The number of a symbol, which is declared if it is new.
    fn symbol(&mut self, sym: Sym) -> io::Result<u32> {
        if let Some(number) = self.symbol_numbers.get(sym.0 as usize) {
            return Ok(number);
        }
        let number = self.symbol_numbers.assign(sym.0 as usize);
        let symbol = self.terms.symbol(sym);
        let name = Some(symbol.name.as_str());
        let args: Vec<u32> = symbol.args.iter().map(|sort| sort.0).collect();
        let typed: &[&[u32]] = &[&[number], &[symbol.sort.0], &args];
        match symbol.kind {
            Kind::Connective | Kind::Binder(_) => self.line("connective", name, &[&[number]])?,
            Kind::Problem => self.line("atom", name, typed)?,
            Kind::New => self.line("new", name, typed)?,
            Kind::Variable => self.line("variable", name, typed)?,
            Kind::Bound(index) => self.line("bound", None, &[&[number], &[index]])?,
            Kind::Group => self.line("group", None, &[&[number], &[args.len() as u32]])?,
        }
        Ok(number)
    }

    /// The number of a term, which is declared after its parts if it is new.
    fn term(&mut self, term: Term) -> io::Result<u32> {
        if let Some(number) = self.term_numbers.get(term.index()) {
            return Ok(number);
        }
        let sym = self.symbol(self.terms.head(term))?;
        let args = deep(|| self.terms(self.terms.args(term)))?;
        let number = self.term_numbers.assign(term.index());
        self.line("term", None, &[&[number], &[sym], &args])?;
        Ok(number)
    }

    fn terms(&mut self, terms: &[Term]) -> io::Result<Vec<u32>> {
        terms.iter().map(|&term| self.term(term)).collect()
    }

    /// Writes one line for all the tuples that differ only in their last element.
    fn relation(&mut self, name: &str, relation: &Relation) -> io::Result<()> {
        fn front(tuple: &Tuple) -> &[u32] {
            &tuple[..tuple.len() - 1]
        }
        for row in relation.tuples().chunk_by(|one, other| front(one) == front(other)) {
            let lasts: Vec<u32> = row.iter().flat_map(|tuple| tuple.last()).copied().collect();
            self.line("relation", Some(name), &[front(&row[0]), &lasts])?;
        }
        Ok(())
    }

    fn derivation(&mut self, derivation: &Derivation) -> io::Result<()> {
        for (number, lemma) in derivation.lemmas.iter().enumerate() {
            let formulas = self.terms(&lemma.formulas)?;
            self.line("lemma", None, &[&[number as u32], &formulas])?;
            self.entries(&lemma.entries)?;
        }
        self.line("tableau", None, &[])?;
        self.entries(&derivation.main)
    }

    fn entries(&mut self, entries: &[Entry]) -> io::Result<()> {
        for entry in entries {
            match entry {
                Entry::Apply(step) => self.application(step)?,
                Entry::Reuse(lemma) => self.line("reuse", None, &[&[*lemma as u32]])?,
            }
        }
        Ok(())
    }

    fn application(&mut self, step: &Step) -> io::Result<()> {
        let rule = &self.calculus.rules[step.rule.0];
        let branches = step.branches.iter().map(|&branch| branch as u32).collect();
        let mut lists = vec![branches, self.terms(&step.premises)?, self.terms(&step.values)?];
        let mut tails = step.tails.iter();
        for pattern in &rule.left {
            for place in 0..pattern.tails.len() {
                let taken = tails.next().map_or(&[][..], Vec::as_slice);
                // The last tail of each pattern takes what is left, so it is not written, unless order matters.
                if place + 1 < pattern.tails.len() || rule.is_wide() {
                    lists.push(self.terms(taken)?);
                }
            }
        }
        for unifier in &step.unifiers {
            let pairs: Vec<Term> = unifier.iter().flat_map(|&(variable, value)| [variable, value]).collect();
            lists.push(self.terms(&pairs)?);
        }
        let lists: Vec<&[u32]> = lists.iter().map(Vec::as_slice).collect();
        self.line("apply", Some(&rule.name), &lists)
    }

    fn refutation(&mut self, refutation: &Refutation) -> io::Result<()> {
        let has_variables = refutation.steps.iter().any(|step| is_schema(self.calculus, self.terms, step));
        self.line(if has_variables { "schemata" } else { "clauses" }, None, &[])?;
        for (number, context) in refutation.contexts.iter().enumerate() {
            let formulas = self.terms(context)?;
            self.line("context", None, &[&[number as u32], &formulas])?;
        }
        for (number, step) in refutation.steps.iter().enumerate() {
            self.derived_rule(number as u32, step)?;
        }
        Ok(())
    }

    fn derived_rule(&mut self, number: u32, step: &Derived) -> io::Result<()> {
        let rules = &self.calculus.rules;
        let number = &[number];
        let premises = &self.terms(&step.premises)?;
        let conclusions = &self.terms(&step.conclusions)?;
        match &step.reason {
            Reason::Rule { rule, values } => {
                let values = self.terms(values)?;
                self.line("rule", Some(&rules[rule.0].name), &[number, premises, conclusions, &values])
            }
            Reason::Part => self.line("part", None, &[number, premises, conclusions]),
            // The older versions of the format have no list for a jump's values.
            Reason::Jump { rule, closed, values } if values.is_empty() => {
                self.line("jump", Some(&rules[rule.0].name), &[number, premises, conclusions, closed])
            }
            Reason::Jump { rule, closed, values } => {
                let values = self.terms(values)?;
                self.line("jump", Some(&rules[rule.0].name), &[number, premises, conclusions, closed, &values])
            }
            Reason::Induction { rule, cases } => {
                self.line("induction", Some(&rules[rule.0].name), &[number, premises, conclusions, cases])
            }
            Reason::Hypothesis { .. } => self.line("hypothesis", None, &[number, premises, conclusions]),
            Reason::Rename { closed, pairs } => {
                let pairs = self.terms(pairs)?;
                self.line("rename", None, &[number, premises, conclusions, &[*closed], &pairs])
            }
            Reason::Instance { general, pairs } => {
                let pairs = self.terms(pairs)?;
                self.line("instance", None, &[number, premises, conclusions, &[*general], &pairs])
            }
            Reason::Lemma { context, hints } => {
                let context = context.map(|context| context as u32);
                self.line("derive", None, &[number, premises, conclusions, hints, context.as_slice()])
            }
        }
    }
}
