//! Writes a proof or a model in the format of the manual's page on certificates.

use super::{Derivation, Derived, Entry, Proof, Reason, Refutation, Structure};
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

const UNWRITTEN: u32 = u32::MAX;

struct Writer<'a> {
    calculus: &'a Calculus,
    terms: &'a Terms,
    out: &'a mut dyn Write,
    line: Vec<u8>,
    /// The certificate's number for each symbol and term that it has mentioned, and how many those are.
    symbols: (Vec<u32>, u32),
    written: (Vec<u32>, u32),
}

/// Whether a step needs the form `schemata`: it has free variables, or is by a rule that unifies.
fn is_schema(calculus: &Calculus, terms: &Terms, step: &Derived) -> bool {
    let values = match &step.reason {
        Reason::Rule { rule, .. } if calculus.rules[rule.0].unifies() => return true,
        Reason::Rule { values, .. } | Reason::Instance { pairs: values, .. } => &values[..],
        _ => &[],
    };
    step.premises.iter().chain(&step.conclusions).chain(values).any(|&it| terms.has_variable(it))
}

pub fn write_certificate(
    calculus: &Calculus,
    terms: &Terms,
    root: &[Term],
    (proof, without_contexts): (&Proof, bool),
    out: &mut dyn Write,
) -> io::Result<()> {
    let steps = if let Proof::Clauses(proof) = proof { &proof.steps[..] } else { &[] };
    let has_jumps = steps.iter().any(|step| matches!(step.reason, Reason::Jump { .. }));
    let needed = |step: &Derived| match &step.reason {
        Reason::Rename { .. } => RENAMING_VERSION,
        Reason::Induction { .. } => MODEL_VERSION,
        Reason::Rule { values, .. } | Reason::Jump { values, .. }
            if has_jumps && values.iter().any(|&it| terms.kind(it) == Kind::New) =>
        {
            NEWEST_CERTIFICATE_VERSION
        }
        _ if is_schema(calculus, terms, step) => NEWEST_CERTIFICATE_VERSION,
        _ => CERTIFICATE_VERSION,
    };
    let version =
        steps.iter().map(needed).fold(if without_contexts { RENAMING_VERSION } else { CERTIFICATE_VERSION }, u32::max);
    let mut writer = Writer::start(calculus, terms, (version, root), out)?;
    match proof {
        Proof::Tableau(derivation) => writer.derivation(derivation)?,
        Proof::Clauses(refutation) => writer.refutation(refutation)?,
    }
    writer.line("qed", None, &[])
}

/// `problem` is the first branch before rewriting.
pub fn write_model(
    calculus: &Calculus,
    terms: &Terms,
    problem: &[Term],
    (semantics, model): (&Semantics, &Structure),
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut writer = Writer::start(calculus, terms, (MODEL_VERSION, problem), out)?;
    writer.line("model", None, &[])?;
    for (name, &size) in semantics.domains.iter().zip(&model.sizes).filter(|domain| *domain.1 > 1) {
        writer.line("domain", Some(name), &[&[size]])?;
    }
    for ((name, _), relation) in semantics.relations.iter().zip(&model.relations) {
        for row in relation.tuples().chunk_by(|one, other| one[..one.len() - 1] == other[..one.len() - 1]) {
            let lasts: Vec<u32> = row.iter().flat_map(|tuple| tuple.last()).copied().collect();
            writer.line("relation", Some(name), &[&row[0][..row[0].len() - 1], &lasts])?;
        }
    }
    for (sym, args, value) in model.entries() {
        let number = writer.symbol(sym)?;
        writer.line("value", None, &[&[number], args, &[value]])?;
    }
    writer.line("qed", None, &[])
}

impl<'a> Writer<'a> {
    /// Writes the version and the problem.
    fn start(
        calculus: &'a Calculus,
        terms: &'a Terms,
        (version, root): (u32, &[Term]),
        out: &'a mut dyn Write,
    ) -> io::Result<Self> {
        let (symbols, written) = ((vec![UNWRITTEN; terms.symbols().len()], 0), (vec![UNWRITTEN; terms.count()], 0));
        let mut writer = Writer { calculus, terms, out, line: Vec::new(), symbols, written };
        writer.line(CERTIFICATE_HEADER, None, &[&[version]])?;
        let root = writer.terms(root)?;
        writer.line("problem", None, &[&root]).map(|()| writer)
    }

    fn line(&mut self, keyword: &str, name: Option<&str>, lists: &[&[u32]]) -> io::Result<()> {
        self.line.clear();
        self.line.extend(keyword.bytes());
        if let Some(name) = name {
            self.line.extend(b" \"");
            for byte in name.bytes() {
                if byte.is_ascii_graphic() && !matches!(byte, b'"' | b'%') {
                    self.line.push(byte);
                } else {
                    write!(self.line, "%{byte:02X}")?;
                }
            }
            self.line.push(b'"');
        }
        for (place, list) in lists.iter().enumerate() {
            self.line.extend(if place == 0 { &b""[..] } else { b" |" });
            for &number in *list {
                let start = self.line.len();
                let digits = std::iter::successors(Some(number), |rest| Some(rest / 10).filter(|&rest| rest > 0));
                self.line.extend(digits.map(|rest| b'0' + (rest % 10) as u8).chain([b' ']));
                self.line[start..].reverse();
            }
        }
        self.line.push(b'\n');
        self.out.write_all(&self.line)
    }

    fn terms(&mut self, terms: &[Term]) -> io::Result<Vec<u32>> {
        terms.iter().map(|&term| self.term(term)).collect()
    }

    fn symbol(&mut self, sym: Sym) -> io::Result<u32> {
        if self.symbols.0[sym.0 as usize] == UNWRITTEN {
            let (symbol, number) = (self.terms.symbol(sym), self.symbols.1);
            let args: Vec<u32> = symbol.args.iter().map(|sort| sort.0).collect();
            let (name, typed): (_, &[&[u32]]) = (Some(symbol.name.as_str()), &[&[number], &[symbol.sort.0], &args]);
            match symbol.kind {
                Kind::Connective | Kind::Binder(_) => self.line("connective", name, &[&[number]])?,
                Kind::Problem => self.line("atom", name, typed)?,
                Kind::New => self.line("new", name, typed)?,
                Kind::Variable => self.line("variable", name, typed)?,
                Kind::Bound(index) => self.line("bound", None, &[&[number], &[index]])?,
                Kind::Group => self.line("group", None, &[&[number], &[args.len() as u32]])?,
            }
            (self.symbols.0[sym.0 as usize], self.symbols.1) = (number, number + 1);
        }
        Ok(self.symbols.0[sym.0 as usize])
    }

    fn term(&mut self, term: Term) -> io::Result<u32> {
        if self.written.0[term.index()] == UNWRITTEN {
            let sym = self.symbol(self.terms.head(term))?;
            let args = deep(|| self.terms(self.terms.args(term)))?;
            self.line("term", None, &[&[self.written.1], &[sym], &args])?;
            (self.written.0[term.index()], self.written.1) = (self.written.1, self.written.1 + 1);
        }
        Ok(self.written.0[term.index()])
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
            let step = match entry {
                Entry::Apply(step) => step,
                Entry::Reuse(lemma) => {
                    self.line("reuse", None, &[&[*lemma as u32]])?;
                    continue;
                }
            };
            let rule = &self.calculus.rules[step.rule.0];
            let branches = step.branches.iter().map(|&branch| branch as u32).collect();
            let mut lists = vec![branches, self.terms(&step.premises)?, self.terms(&step.values)?];
            // The last tail of each pattern takes what is left, so it is not written, unless order matters.
            let is_wide = rule.is_wide();
            let listed =
                rule.left.iter().flat_map(|pattern| (0..pattern.tails.len()).rev().map(|later| later > 0 || is_wide));
            for (number, _) in listed.enumerate().filter(|(_, listed)| *listed) {
                lists.push(self.terms(step.tails.get(number).map_or(&[], Vec::as_slice))?);
            }
            for unifier in &step.unifiers {
                lists.push(
                    self.terms(&unifier.iter().flat_map(|&(variable, value)| [variable, value]).collect::<Vec<_>>())?,
                );
            }
            self.line("apply", Some(&rule.name), &lists.iter().map(Vec::as_slice).collect::<Vec<_>>())?;
        }
        Ok(())
    }

    fn refutation(&mut self, refutation: &Refutation) -> io::Result<()> {
        let has_variables = refutation.steps.iter().any(|step| is_schema(self.calculus, self.terms, step));
        self.line(if has_variables { "schemata" } else { "clauses" }, None, &[])?;
        for (number, context) in refutation.contexts.iter().enumerate() {
            let formulas = self.terms(context)?;
            self.line("context", None, &[&[number as u32], &formulas])?;
        }
        for (number, step) in refutation.steps.iter().enumerate() {
            let (number, premises, conclusions) =
                (&[number as u32], self.terms(&step.premises)?, self.terms(&step.conclusions)?);
            match &step.reason {
                Reason::Rule { rule, values } => {
                    let values = self.terms(values)?;
                    self.line(
                        "rule",
                        Some(&self.calculus.rules[rule.0].name),
                        &[number, &premises, &conclusions, &values],
                    )?;
                }
                Reason::Part => self.line("part", None, &[number, &premises, &conclusions])?,
                Reason::Jump { rule, closed, values } => {
                    let values = self.terms(values)?;
                    let lists: [&[u32]; 5] = [number, &premises, &conclusions, closed, &values];
                    let name = &self.calculus.rules[rule.0].name;
                    self.line("jump", Some(name), &lists[..4 + usize::from(!values.is_empty())])?;
                }
                Reason::Induction { rule, cases } => {
                    let name = &self.calculus.rules[rule.0].name;
                    self.line("induction", Some(name), &[number, &premises, &conclusions, cases])?;
                }
                Reason::Hypothesis { .. } => self.line("hypothesis", None, &[number, &premises, &conclusions])?,
                Reason::Rename { closed: earlier, pairs } | Reason::Instance { general: earlier, pairs } => {
                    let keyword = if matches!(step.reason, Reason::Rename { .. }) { "rename" } else { "instance" };
                    let pairs = self.terms(pairs)?;
                    self.line(keyword, None, &[number, &premises, &conclusions, &[*earlier], &pairs])?;
                }
                Reason::Lemma { context, hints } => {
                    let context = context.map(|context| context as u32);
                    self.line("derive", None, &[number, &premises, &conclusions, hints, context.as_slice()])?;
                }
            }
        }
        Ok(())
    }
}
