//! Formulas in TPTP's syntax, by the spec's input mapping read backwards.

use super::logic::is_classical;
use super::names::Names;
use pgeon_core::calculus::{Condition, Input, Meaning, Semantics, Signature, Template};
use pgeon_core::deep;
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::{Kind, Sort, Sym, Term, Terms};
use rustc_hash::FxHashMap;

/// A document takes about this many bytes of memory for each of its formulas' own, by the time that it is printed.
const COPIES: usize = 4;

/// The predicate that the reader makes of `=` for a calculus without equality.
const EQUALITY_AS_PREDICATE: &str = "$equal";

/// A formula that is written.
pub(super) struct Formula {
    pub text: String,
    /// It has a symbol that means something to the calculus and nothing to TPTP, such as a label's colon.
    pub has_foreign_symbol: bool,
}

pub(super) struct Writer<'a> {
    signature: &'a Signature,
    terms: &'a Terms,
    /// The spec's semantics, if that is classical.
    semantics: Option<&'a Semantics>,
    pub budget: &'a mut Budget,
    pub names: Names<'a>,
    /// The formula at hand.
    text: String,
    has_foreign_symbol: bool,
    /// The bytes of all earlier formulas.
    finished: usize,
    /// The witnesses that are written as a constant or a variable.
    pub aliases: FxHashMap<Term, String>,
    /// A modal operator has been written.
    pub is_modal: bool,
    /// A free variable stands for all terms, and not for one that does not matter.
    pub is_schematic: bool,
}

impl<'a> Writer<'a> {
    pub fn new(signature: &'a Signature, terms: &'a Terms, budget: &'a mut Budget) -> Self {
        Writer {
            signature,
            terms,
            semantics: signature.semantics.as_deref().filter(|semantics| is_classical(semantics)),
            budget,
            names: Names::new(signature, terms),
            text: String::new(),
            has_foreign_symbol: false,
            finished: 0,
            aliases: FxHashMap::default(),
            is_modal: false,
            is_schematic: false,
        }
    }

    pub fn write(&mut self, text: &str) {
        self.text += text;
    }

    /// Writes an earlier formula again, in brackets.
    pub fn repeat(&mut self, formula: &Formula) -> Result<(), Stop> {
        self.write("(");
        self.write(&formula.text);
        self.write(")");
        self.has_foreign_symbol |= formula.has_foreign_symbol;
        self.keep_limits()
    }

    fn keep_limits(&mut self) -> Result<(), Stop> {
        self.budget.tick()?;
        self.budget.afford(COPIES * (self.finished + self.text.len()))
    }

    /// All that was written since the last call.
    pub fn finish(&mut self) -> Formula {
        self.finished += self.text.len();
        Formula {
            text: std::mem::take(&mut self.text),
            has_foreign_symbol: std::mem::take(&mut self.has_foreign_symbol),
        }
    }

    fn fits(&self, template: &Template, term: Term, values: &mut [Option<Term>; 2]) -> bool {
        match template {
            Template::Hole(number) => *values[*number].get_or_insert(term) == term,
            Template::App(sym, parts) => {
                self.terms.head(term) == *sym
                    && parts.iter().zip(self.terms.args(term)).all(|(part, &arg)| self.fits(part, arg, values))
            }
        }
    }

    /// The arguments for which an input's mapping gives this term.
    fn arguments(&self, input: Input, term: Term) -> Option<[Term; 2]> {
        let (_, [template @ Template::App(..)]) = self.signature.mapping(input)? else { return None };
        let (_, _, arity) = Input::ALL[input as usize];
        // A quantifier's first parameter is its variable.
        let first = usize::from(matches!(input, Input::Forall | Input::Exists));
        let mut values = [None; 2];
        let is_found =
            self.fits(template, term, &mut values) && values[first..first + arity].iter().all(Option::is_some);
        is_found.then(|| [values[first], values[1]].map(|value| value.unwrap_or(term)))
    }

    /// The first connective, or else the first role, whose mapping gives this term; and its arguments.
    fn unmapped(&self, term: Term) -> Option<(Input, [Term; 2])> {
        let mut inputs = Input::ALL.iter().map(|&(input, ..)| input).filter(|&input| input != Input::Global);
        inputs.find_map(|input| Some((input, self.arguments(input, term)?)))
    }

    /// The two parts of a formula that is written as a conjunction.
    pub fn conjuncts(&self, formula: Term) -> Option<[Term; 2]> {
        self.unmapped(formula).filter(|&(input, _)| input == Input::And).map(|(_, parts)| parts)
    }

    /// What a formula is written as the negation of.
    pub fn negated(&self, formula: Term) -> Option<Term> {
        match self.unmapped(formula)? {
            (Input::Not | Input::Conjecture, [inner, _]) => Some(inner),
            _ => None,
        }
    }

    /// A global premise without the marker that says so, for which TPTP has a role and no connective.
    pub fn unmarked(&self, premise: Term) -> Term {
        match self.arguments(Input::Global, premise) {
            Some([inner, _]) if self.unmapped(premise).is_none() => inner,
            _ => premise,
        }
    }

    /// Writes formulas with an operator between them, or `none` if there are none.
    pub fn chain<T>(
        &mut self,
        items: &[T],
        [operator, none]: [&str; 2],
        mut write: impl FnMut(&mut Self, &T) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        match items {
            [] => self.write(none),
            [only] => write(self, only)?,
            [first, rest @ ..] => {
                self.write("(");
                write(self, first)?;
                for item in rest {
                    self.write(operator);
                    write(self, item)?;
                }
                self.write(")");
            }
        }
        Ok(())
    }

    fn variable(&self, variable: Term) -> String {
        format!("V{}", self.terms.head(variable).0)
    }

    /// Starts a statement that holds for all values of some free variables, if those stand for all terms.
    pub fn quantify(&mut self, variables: &[Term]) {
        if self.is_schematic && !variables.is_empty() {
            let typed = |&variable: &Term| self.names.typed(&self.variable(variable), self.terms.sort(variable));
            let variables: Vec<String> = variables.iter().map(typed).collect();
            self.write(&format!("! [{}] : ", variables.join(",")));
        }
    }

    pub fn conjunction(&mut self, formulas: &[Term]) -> Result<(), Stop> {
        self.chain(formulas, [" & ", "$true"], |writer, &formula| writer.formula(formula))
    }

    /// Writes that an atom, if there is one, and some conditions give all the formulas of one of the alternatives.
    pub fn implication(
        &mut self,
        atom: Option<&str>,
        conditions: &[Term],
        alternatives: &[Vec<Term>],
    ) -> Result<(), Stop> {
        let is_conditional = atom.is_some() || !conditions.is_empty();
        if is_conditional {
            self.write("(");
            match atom {
                None => self.conjunction(conditions)?,
                Some(atom) if conditions.is_empty() => self.write(atom),
                Some(atom) => {
                    self.write(&format!("({atom} & "));
                    self.conjunction(conditions)?;
                    self.write(")");
                }
            }
            self.write(" => ");
        }
        self.chain(alternatives, [" | ", "$false"], |writer, formulas| writer.conjunction(formulas))?;
        if is_conditional {
            self.write(")");
        }
        Ok(())
    }

    /// Writes a term or a formula, so that it needs no further brackets.
    pub fn formula(&mut self, term: Term) -> Result<(), Stop> {
        self.part(term, 0)
    }

    /// The same for one that stands under `depth` binders.
    fn part(&mut self, term: Term, depth: u32) -> Result<(), Stop> {
        self.keep_limits()?;
        deep(|| match self.unmapped(term) {
            Some((input, args)) => self.connective(input, args, depth),
            None => self.symbol(term, depth),
        })
    }

    fn connective(&mut self, input: Input, [first, second]: [Term; 2], depth: u32) -> Result<(), Stop> {
        match input {
            Input::True => self.write("$true"),
            Input::False => self.write("$false"),
            Input::Atom | Input::Axiom | Input::Global => self.part(first, depth)?,
            Input::Not | Input::Conjecture => {
                self.write("~ ");
                self.part(first, depth)?;
            }
            Input::And => self.infix(" & ", &[first, second], depth)?,
            Input::Or => self.infix(" | ", &[first, second], depth)?,
            Input::Implies => self.infix(" => ", &[first, second], depth)?,
            Input::Iff => self.infix(" <=> ", &[first, second], depth)?,
            Input::Equal => self.infix(" = ", &[first, second], depth)?,
            Input::Box => self.modality("$box", None, first, depth)?,
            Input::Dia => self.modality("$dia", None, first, depth)?,
            Input::IndexedBox => self.modality("$box", Some(first), second, depth)?,
            Input::IndexedDia => self.modality("$dia", Some(first), second, depth)?,
            Input::Forall => self.quantifier('!', self.signature.term_sort(), first, depth)?,
            Input::Exists => self.quantifier('?', self.signature.term_sort(), first, depth)?,
        }
        Ok(())
    }

    fn infix(&mut self, operator: &str, args: &[Term], depth: u32) -> Result<(), Stop> {
        self.chain(args, [operator, ""], |writer, &arg| writer.part(arg, depth))
    }

    fn modality(&mut self, name: &str, index: Option<Term>, body: Term, depth: u32) -> Result<(), Stop> {
        self.is_modal = true;
        self.write("({");
        self.write(name);
        if let Some(index) = index {
            self.write("(#");
            self.part(index, depth)?;
            self.write(")");
        }
        self.write("} @ (");
        self.part(body, depth)?;
        self.write("))");
        Ok(())
    }

    fn quantifier(&mut self, sign: char, sort: Sort, body: Term, depth: u32) -> Result<(), Stop> {
        let variable = self.names.typed(&format!("X{depth}"), sort);
        self.write(&format!("{sign} [{variable}] : "));
        self.part(body, depth + 1)
    }

    /// A symbol of the problem, or one of the calculus that TPTP has no sign for.
    fn symbol(&mut self, term: Term, depth: u32) -> Result<(), Stop> {
        let terms = self.terms;
        let (sym, args) = (terms.head(term), terms.args(term));
        match terms.kind(term) {
            Kind::Group => self.conjunction(args)?,
            Kind::Bound(index) => self.write(&format!("X{}", depth.saturating_sub(index + 1))),
            Kind::Variable if self.is_schematic => self.write(&self.variable(term)),
            Kind::New if self.aliases.contains_key(&term) => self.text += &self.aliases[&term],
            Kind::Problem if args.len() == 2 && terms.symbol(sym).name == EQUALITY_AS_PREDICATE => {
                self.infix(" = ", args, depth)?;
            }
            Kind::Connective if self.says_nothing(sym) => self.write("$true"),
            Kind::Connective | Kind::Binder(_) => {
                let is_uninterpreted = self.semantics.is_some_and(|semantics| semantics.is_tabulated(terms, sym));
                self.has_foreign_symbol |= !is_uninterpreted;
                self.application(term, depth)?;
            }
            Kind::Problem | Kind::New | Kind::Variable => self.application(term, depth)?,
        }
        Ok(())
    }

    /// Whether a symbol only guides the search: the semantics makes it true, whatever its arguments.
    fn says_nothing(&self, sym: Sym) -> bool {
        let meaning = self.semantics.and_then(|semantics| semantics.meaning(sym));
        matches!(meaning, Some(Meaning::Truth(Condition::And(parts))) if parts.is_empty())
    }

    fn application(&mut self, term: Term, depth: u32) -> Result<(), Stop> {
        let terms = self.terms;
        self.text += self.names.of(terms.head(term));
        for (place, &arg) in terms.args(term).iter().enumerate() {
            self.write(if place == 0 { "(" } else { "," });
            match terms.kind(term) {
                Kind::Binder(sort) => self.quantifier('!', sort, arg, depth)?,
                _ => self.part(arg, depth)?,
            }
        }
        if !terms.args(term).is_empty() {
            self.write(")");
        }
        Ok(())
    }
}
