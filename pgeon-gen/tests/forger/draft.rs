//! A certificate while it is written, and what the checker says of it.

use pgeon_gen::Spec;
use pgeon_gen::verify::{Rejected, Verified, verify};
use pgeon_runtime::Problem;
use pgeon_runtime::term::{Kind, Sym, Term, Terms};

#[derive(Clone)]
pub struct Draft<'a> {
    spec: &'a Spec,
    pub problem: &'a Problem,
    pub text: String,
    /// The symbols and the terms that the text declares, in the order of their numbers.
    symbols: Vec<Sym>,
    terms: Vec<Term>,
}

impl<'a> Draft<'a> {
    pub fn new(spec: &'a Spec, problem: &'a Problem) -> Self {
        Draft { spec, problem, text: "pgeon-certificate 4\n".to_string(), symbols: Vec::new(), terms: Vec::new() }
    }

    pub fn line(&mut self, keyword: &str, name: Option<&str>, lists: &[Vec<u32>]) {
        let name = name.map(|name| format!(" \"{name}\"")).unwrap_or_default();
        let spaced = |list: &Vec<u32>| list.iter().map(|number| format!(" {number}")).collect::<String>();
        let lists: Vec<String> = lists.iter().map(spaced).collect();
        self.text += &format!("{keyword}{name}{}\n", lists.join(" |"));
    }

    /// The number of a symbol, which is declared if it has none yet.
    pub fn symbol(&mut self, store: &Terms, sym: Sym) -> u32 {
        if let Some(place) = self.symbols.iter().position(|&known| known == sym) {
            return place as u32;
        }
        let number = self.symbols.len() as u32;
        let symbol = store.symbol(sym);
        let name = Some(symbol.name.as_str());
        let typed = [vec![number], vec![symbol.sort.0], symbol.args.iter().map(|sort| sort.0).collect()];
        match symbol.kind {
            Kind::Connective | Kind::Binder(_) => self.line("connective", name, &[vec![number]]),
            Kind::Problem => self.line("atom", name, &typed),
            Kind::New => self.line("new", name, &typed),
            Kind::Variable => self.line("variable", name, &typed),
            Kind::Bound(index) => self.line("bound", None, &[vec![number], vec![index]]),
            Kind::Group => self.line("group", None, &[vec![number], vec![symbol.args.len() as u32]]),
        }
        self.symbols.push(sym);
        number
    }

    /// The numbers of some terms, which are declared if they have none yet.
    pub fn terms(&mut self, store: &Terms, terms: &[Term]) -> Vec<u32> {
        terms.iter().map(|&term| self.term(store, term)).collect()
    }

    fn term(&mut self, store: &Terms, term: Term) -> u32 {
        if let Some(place) = self.terms.iter().position(|&known| known == term) {
            return place as u32;
        }
        let sym = self.symbol(store, store.head(term));
        let args = self.terms(store, store.args(term));
        let number = self.terms.len() as u32;
        self.line("term", None, &[vec![number], vec![sym], args]);
        self.terms.push(term);
        number
    }

    /// Writes the line `problem`.
    pub fn start(&mut self, store: &Terms, root: &[Term]) {
        let root = self.terms(store, root);
        self.line("problem", None, &[root]);
    }

    /// Whether the checker finds nothing wrong before the text ends.
    pub fn is_accepted_so_far(&self) -> bool {
        let rejected = verify(self.spec, self.problem.clone(), &self.text).expect_err("the text has no `qed`");
        rejected.reason.contains("cut off before `qed`")
    }

    /// The text as a whole certificate.
    pub fn finished(&self) -> String {
        format!("{}qed\n", self.text)
    }

    pub fn verdict(&self) -> Result<Verified, Rejected> {
        verify(self.spec, self.problem.clone(), &self.finished())
    }
}
