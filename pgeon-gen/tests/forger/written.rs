//! Certificates that are written by hand, with terms in the place of their numbers.
//!
//! A term stands between braces, as in `{all(not(p(#0)))}`, where `#0` is a bound variable. A symbol's number is `{&p}`.

use crate::draft::Draft;
use pgeon_gen::Spec;
use pgeon_gen::verify::verify;
use pgeon_runtime::Problem;
use pgeon_runtime::term::{Kind, Sort, Sym, Symbol, Term, Terms};

pub struct Written<'s> {
    spec: &'s Spec,
    pub problem: Problem,
    /// The problem's symbols and terms, and then the certificate's.
    terms: Terms,
}

impl<'s> Written<'s> {
    /// A problem with these symbols and this first branch. Each symbol is given as `NAME ARGUMENTS RESULT`.
    pub fn new(spec: &'s Spec, symbols: &[&str], branch: &[&str]) -> Self {
        let mut written = Written { spec, problem: Problem::default(), terms: Terms::new(&spec.signature.symbols) };
        written = written.with(Kind::Problem, symbols);
        written.problem.formulas = branch.iter().map(|formula| written.term(formula)).collect();
        written.problem.terms = written.terms.clone();
        written
    }

    pub fn with(mut self, kind: Kind, symbols: &[&str]) -> Self {
        let sorts = &self.spec.signature.sorts;
        let sort = |name: &str| Sort(sorts.iter().position(|known| known == name).expect(name) as u32);
        for symbol in symbols {
            let mut words = symbol.split(' ');
            let name = words.next().unwrap().to_string();
            let mut args: Vec<Sort> = words.map(sort).collect();
            let sort = args.pop().unwrap();
            self.terms.declare(Symbol { name, kind, args, sort });
        }
        self
    }

    fn symbol(&self, name: &str) -> Sym {
        Sym(self.terms.symbols().iter().position(|symbol| symbol.name == name).expect(name) as u32)
    }

    fn term(&mut self, text: &str) -> Term {
        let mut words = text.split(['(', ')', ',', ' ']).filter(|word| !word.is_empty());
        let term = self.next_term(&mut words);
        assert_eq!(words.next(), None, "{text}");
        term
    }

    fn next_term(&mut self, words: &mut dyn Iterator<Item = &str>) -> Term {
        let word = words.next().expect("an argument");
        if let Some(index) = word.strip_prefix('#') {
            return self.terms.bound(index.parse().unwrap());
        }
        let sym = self.symbol(word);
        let args: Vec<Term> = (0..self.terms.symbol(sym).args.len()).map(|_| self.next_term(words)).collect();
        self.terms.app(sym, &args)
    }

    /// The certificate with these lines between `problem` and `qed`.
    pub fn certificate(&mut self, lines: &[&str]) -> String {
        let problem = self.problem.clone();
        let mut draft = Draft::new(self.spec, &problem);
        draft.start(&self.terms, &problem.formulas);
        for line in lines {
            let mut numbered = String::new();
            for (place, piece) in line.split(['{', '}']).enumerate() {
                if place % 2 == 0 {
                    numbered += piece;
                } else if let Some(name) = piece.strip_prefix('&') {
                    numbered += &draft.symbol(&self.terms, self.symbol(name)).to_string();
                } else {
                    let term = self.term(piece);
                    numbered += &draft.terms(&self.terms, &[term])[0].to_string();
                }
            }
            draft.text += &format!("{numbered}\n");
        }
        draft.finished()
    }

    #[track_caller]
    pub fn assert_accepted(&mut self, lines: &[&str]) {
        let certificate = self.certificate(lines);
        if let Err(rejected) = verify(self.spec, self.problem.clone(), &certificate) {
            panic!("{rejected:?}\n{certificate}");
        }
    }

    #[track_caller]
    pub fn assert_rejected(&mut self, lines: &[&str], reason: &str) {
        let certificate = self.certificate(lines);
        let rejected = verify(self.spec, self.problem.clone(), &certificate).expect_err("the certificate verifies");
        assert!(rejected.reason.contains(reason), "{rejected:?}\n{certificate}");
    }
}
