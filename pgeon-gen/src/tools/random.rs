//! Random problems in the language that some calculi share, and smaller versions of a problem.

use super::inputs::{has_symbol, is_role};
use crate::calculus::Spec;
use crate::error::Error;
use fastrand::Rng;
use pgeon_runtime::calculus::{Input, Keyword, Operator, Signature};
use pgeon_runtime::term::{Form, Kind, Sort, Sym, Symbol};
use std::fmt;

/// The most symbols in an index, such as a role or a program. They do not count towards the size of its formula.
const LARGEST_INDEX: usize = 2;
/// Problems about indices have one in so many of the other connectives.
const OTHER_CONNECTIVES: usize = 4;

/// An expression in the core syntax.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expression {
    /// A symbol, an atom or a variable.
    pub head: String,
    /// The variable that it binds, if it is a binder.
    pub binds: Option<String>,
    /// Its arguments.
    pub args: Vec<Expression>,
    sort: Sort,
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let args: Vec<String> = self.args.iter().map(Expression::to_string).collect();
        match &self.binds {
            Some(variable) => write!(f, "({} {variable}. {})", self.head, args.concat()),
            None if args.is_empty() => f.write_str(&self.head),
            None => write!(f, "{}({})", self.head, args.join(", ")),
        }
    }
}

impl Expression {
    fn has(&self, symbol: &str) -> bool {
        self.head == symbol || self.args.iter().any(|arg| arg.has(symbol))
    }

    /// The expressions with one part replaced by a smaller one of its type.
    fn smaller(&self, atom: &dyn Fn(Sort) -> Expression) -> Vec<Expression> {
        let mut found: Vec<Expression> =
            self.args.iter().filter(|arg| arg.sort == self.sort && self.binds.is_none()).cloned().collect();
        found.extend((!self.args.is_empty()).then(|| atom(self.sort)));
        for (place, arg) in self.args.iter().enumerate() {
            for smaller in arg.smaller(atom) {
                let mut changed = self.clone();
                changed.args[place] = smaller;
                found.push(changed);
            }
        }
        found
    }
}

/// A problem for `-e`.
#[derive(Clone, Debug)]
pub struct Sequent {
    /// The premises.
    pub premises: Vec<Expression>,
    /// The conjecture, if the calculi can take one.
    pub conjecture: Option<Expression>,
}

impl Sequent {
    /// Whether the symbol with this name occurs in it.
    pub(super) fn has(&self, symbol: &str) -> bool {
        self.premises.iter().chain(&self.conjecture).any(|formula| formula.has(symbol))
    }
}

impl fmt::Display for Sequent {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let premises: Vec<String> = self.premises.iter().map(Expression::to_string).collect();
        write!(
            f,
            "{} |- {}",
            premises.join(", "),
            self.conjecture.as_ref().map(Expression::to_string).unwrap_or_default()
        )
    }
}

/// The symbols that users write, and that all of some calculi have.
#[derive(Clone)]
pub struct Language {
    symbols: Vec<Symbol>,
    /// The markers among them, which stand only on top: each with whether it can be the conjecture.
    markers: Vec<(Symbol, bool)>,
    /// For each calculus, its names for the first one's symbols.
    names: Vec<Vec<(String, String)>>,
    /// The symbols that not all have, each after the name of its calculus.
    left_out: Vec<String>,
    formula: Sort,
    term: Sort,
    conjectures: bool,
    taken: Vec<String>,
    /// All atoms of a type are the same.
    has_one_atom: bool,
}

/// Whether a symbol is for users: a connective, a symbol for its arguments such as the inverse of a role, a marker with
/// a sign, or something that the input mapping uses.
fn is_public(signature: &Signature, sym: Sym) -> bool {
    let (symbol, formula) = (&signature.symbols[sym.0 as usize], signature.formula_sort());
    let is_spelled = signature.notation.of(sym).is_some();
    if signature.marker(sym).is_some() {
        let is_system = signature.axioms.iter().any(|(_, own)| *own == sym);
        return is_system || is_spelled && symbol.args.iter().all(|&arg| arg == formula);
    }
    let mut connectives = signature.inputs.iter().filter(|(input, ..)| !is_role(*input)).peekable();
    if symbol.sort == formula || connectives.peek().is_none() {
        return true;
    }
    // A constant without a sign or a meaning is no other than one of the problem's own.
    let meaning = signature.semantics.as_ref().and_then(|semantics| semantics.meaning(sym));
    let is_special = is_spelled || meaning.is_some() || !symbol.args.is_empty();
    connectives.flat_map(|(_, _, templates)| templates).any(|template| has_symbol(template, sym))
        || is_special && argument_sorts(signature).contains(&symbol.sort)
}

/// The types of all that can stand inside a formula.
fn argument_sorts(signature: &Signature) -> Vec<Sort> {
    let mut sorts = vec![signature.formula_sort()];
    let mut done = 0;
    while let Some(&sort) = sorts.get(done) {
        for (sym, symbol) in (0..).map(Sym).zip(&signature.symbols) {
            if symbol.sort == sort && signature.marker(sym).is_none() {
                for arg in &symbol.args {
                    if !sorts.contains(arg) {
                        sorts.push(*arg);
                    }
                }
            }
        }
        done += 1;
    }
    sorts
}

/// The operators that say something of named individuals. Like markers, they cannot stand inside a concept.
fn assertions(signature: &Signature) -> Vec<Operator> {
    let dialects = signature.dialects();
    let lines = dialects.conventions.iter().filter(|line| line.keyword == Keyword::Individuals);
    lines.flat_map(|line| &line.operators).filter_map(|name| dialects.operator(signature, name)).collect()
}

fn public(signature: &Signature) -> impl Iterator<Item = Sym> {
    (0..signature.symbols.len() as u32).map(Sym).filter(|&sym| is_public(signature, sym))
}

/// The other calculus's symbol that stands for the same input, or else has the same name, or else the same sign.
fn counterpart(own: &Signature, sym: Sym, other: &Signature) -> Option<Sym> {
    let (wanted, theirs) = (&own.symbols[sym.0 as usize], |it: Sym| &other.symbols[it.0 as usize]);
    let fits = |&it: &Sym| {
        theirs(it).args.len() == wanted.args.len()
            && (theirs(it).kind == Kind::Connective) == (wanted.kind == Kind::Connective)
    };
    let mapped = Input::ALL.iter().filter(|it| own.symbol_of(it.0) == Some(sym)).filter_map(|it| other.symbol_of(it.0));
    let is_spelled_alike = |form: &&Form| own.notation.forms.iter().any(|it| it.sym == sym && it.pieces == form.pieces);
    let alike = public(other).filter(|&it| theirs(it).name == wanted.name);
    mapped
        .chain(alike)
        .chain(other.notation.forms.iter().filter(is_spelled_alike).map(|form| form.sym))
        .filter(fits)
        .find(|&it| is_public(other, it))
}

impl Language {
    /// The language of the first spec, as far as the others share it.
    pub fn shared(specs: &[&Spec]) -> Language {
        let (first, all_map) =
            (&specs[0].signature, |role: Input| specs.iter().all(|it| it.signature.mapping(role).is_some()));
        let in_each = |sym: Sym| {
            let own = |spec: &&Spec| {
                if std::ptr::eq(*spec, specs[0]) { Some(sym) } else { counterpart(first, sym, &spec.signature) }
            };
            specs.iter().map(own).collect::<Option<Vec<Sym>>>()
        };
        let shared: Vec<Vec<Sym>> = public(first).filter_map(in_each).collect();
        let name = |side: usize, sym: Sym| specs[side].signature.symbols[sym.0 as usize].name.clone();
        let lone = |side: usize| {
            let lone = public(&specs[side].signature).filter(|&sym| shared.iter().all(|it| it[side] != sym));
            lone.map(|sym| format!("`{}` of {}", name(side, sym), specs[side].name)).collect::<Vec<_>>()
        };
        let (mut symbols, mut markers, formula) = (Vec::new(), Vec::new(), first.formula_sort());
        let assertions = assertions(first);
        for (symbol, roles) in shared.iter().map(|it| (first.symbols[it[0].0 as usize].clone(), first.marker(it[0]))) {
            match roles {
                _ if assertions.iter().any(|assertion| assertion.name == symbol.name) => markers.push((symbol, true)),
                Some(roles) => markers.push((symbol, roles.contains(&Input::Conjecture))),
                None => symbols.push(symbol),
            }
        }
        let global = Symbol { name: "global".to_string(), kind: Kind::Connective, args: vec![formula], sort: formula };
        markers.extend(all_map(Input::Global).then_some((global, false)));
        Language {
            symbols,
            markers,
            names: (0..specs.len())
                .map(|side| shared.iter().map(|it| (name(0, it[0]), name(side, it[side]))).collect())
                .collect(),
            left_out: (0..specs.len()).flat_map(lone).collect(),
            formula,
            term: assertions.first().map_or(first.term_sort(), |assertion| assertion.parameters[0]),
            has_one_atom: false,
            conjectures: all_map(Input::Conjecture),
            taken: specs.iter().flat_map(|spec| &spec.signature.symbols).map(|symbol| symbol.name.clone()).collect(),
        }
    }

    /// The symbols of each calculus that another lacks, so that no problem has them.
    pub fn left_out(&self) -> &[String] {
        &self.left_out
    }

    /// A problem in the names of the calculus with this number.
    pub fn translate(&self, problem: &Sequent, side: usize) -> Sequent {
        fn rename(it: &Expression, names: &[(String, String)]) -> Expression {
            let head = names.iter().find(|pair| pair.0 == it.head).map_or(&it.head, |pair| &pair.1).clone();
            Expression {
                head,
                binds: it.binds.clone(),
                args: it.args.iter().map(|arg| rename(arg, names)).collect(),
                sort: it.sort,
            }
        }
        let rename = |it: &Expression| rename(it, &self.names[side]);
        Sequent {
            premises: problem.premises.iter().map(rename).collect(),
            conjecture: problem.conjecture.as_ref().map(rename),
        }
    }

    /// The names of its symbols.
    pub fn symbols(&self) -> Vec<&str> {
        self.symbols.iter().chain(self.markers.iter().map(|it| &it.0)).map(|symbol| symbol.name.as_str()).collect()
    }

    fn has_operators(&self, sort: Sort) -> bool {
        self.symbols.iter().any(|symbol| symbol.sort == sort && !symbol.args.is_empty())
    }

    /// A language for problems about compound indices, if there are any. The laws of those show only where modalities
    /// with related indices meet, which is rare among all connectives and several atoms.
    pub(super) fn about_indices(&self, rng: &mut Rng) -> Option<Language> {
        let is_index = |&sort: &Sort| sort != self.formula && self.has_operators(sort);
        let is_about_indices = |symbol: &Symbol| is_index(&symbol.sort) || symbol.args.iter().any(is_index);
        if !self.symbols.iter().any(is_about_indices) {
            return None;
        }
        let mut narrow = Language { has_one_atom: true, ..self.clone() };
        // Whether there is a binder decides how many arguments an atom has.
        narrow.symbols.retain(|symbol| {
            is_about_indices(symbol) || matches!(symbol.kind, Kind::Binder(_)) || rng.usize(..OTHER_CONNECTIVES) == 0
        });
        Some(narrow)
    }

    fn atom(&self, sort: Sort, number: usize, args: Vec<Expression>) -> Expression {
        let names = if sort == self.term {
            ["a", "b", "c"]
        } else if sort == self.formula {
            ["p", "q", "r"]
        } else {
            ["i", "j", "k"]
        };
        let mut head = names[number].to_string();
        while self.taken.contains(&head) {
            head.push('\'');
        }
        Expression { head, binds: None, args, sort }
    }

    /// An expression of a type, with about `size` symbols of the calculus.
    fn expression(&self, rng: &mut Rng, sort: Sort, size: usize, scope: &[Expression]) -> Expression {
        let fitting = self.symbols.iter().filter(|it| it.sort == sort && it.args.is_empty() == (size == 0));
        let Some(symbol) = rng.choice(fitting.collect::<Vec<_>>()).filter(|_| size > 0 || rng.usize(..8) == 0) else {
            let variable = rng.choice(scope).filter(|_| rng.usize(..5) > 0).cloned();
            if let Some(variable) = variable.clone().filter(|variable| variable.sort == sort) {
                return variable;
            }
            let number = if self.has_one_atom { 0 } else { rng.usize(..3).min(rng.usize(..4)) };
            let quantified =
                sort != self.term && number < 2 && self.symbols.iter().any(|it| it.kind == Kind::Binder(self.term));
            let args = (0..usize::from(quantified) * (number + 1))
                .map(|_| self.expression(rng, self.term, 0, scope))
                .collect();
            return self.atom(sort, number, args);
        };
        self.application(rng, symbol, size, scope)
    }

    fn application(&self, rng: &mut Rng, symbol: &Symbol, size: usize, scope: &[Expression]) -> Expression {
        let (mut scope, mut binds, sort) = (scope.to_vec(), None, symbol.sort);
        if let Kind::Binder(sort) = symbol.kind {
            let head = binds.insert(format!("x{}", scope.len())).clone();
            scope.push(Expression { head, binds: None, args: Vec::new(), sort });
        }
        let mut left = size.saturating_sub(1);
        let mut args = Vec::new();
        for (place, &arg) in symbol.args.iter().enumerate() {
            let share = if place + 1 == symbol.args.len() {
                left
            } else if arg == sort {
                let share = rng.usize(..=left);
                left -= share;
                share
            } else if self.has_operators(arg) && rng.bool() {
                // An index may hold a formula in turn. The size shrinks on the way back, so that this ends.
                let most = if sort == self.formula { size } else { size.saturating_sub(1) };
                rng.usize(..=most.min(LARGEST_INDEX)).max(most.min(1))
            } else {
                0
            };
            args.push(self.expression(rng, arg, share, &scope));
        }
        Expression { head: symbol.name.clone(), binds, args, sort }
    }

    /// A whole premise, or a conjecture.
    fn statement(&self, rng: &mut Rng, size: usize, is_conjecture: bool) -> Expression {
        let (size, markers) = (rng.usize(..=size), self.markers.iter().filter(|marker| marker.1 || !is_conjecture));
        match rng.choice(markers.collect::<Vec<_>>()).filter(|_| rng.usize(..4) == 0) {
            Some((marker, _)) => self.application(rng, marker, size + 1, &[]),
            None => self.expression(rng, self.formula, size, &[]),
        }
    }

    /// The expression with one part made anew, or put under further symbols.
    fn changed(&self, rng: &mut Rng, old: &Expression) -> Expression {
        let (is_marker, size) = (self.markers.iter().any(|marker| marker.0.name == old.head), rng.usize(..3));
        let mut new = old.clone();
        if !old.args.is_empty() && (is_marker || rng.usize(..4) > 0) {
            let place = rng.usize(..old.args.len());
            new.args[place] = self.changed(rng, &old.args[place]);
            return new;
        }
        new = self.expression(rng, old.sort, size, &[]);
        if let Some(arg) = rng.choice(&mut new.args).filter(|arg| arg.sort == old.sort && rng.bool()) {
            *arg = old.clone();
        }
        new
    }

    /// A problem whose formulas have about `size` symbols each. Some conjectures are like a premise, since few random
    /// formulas follow from others for a deep reason.
    pub fn problem(&self, rng: &mut Rng, size: usize) -> Sequent {
        let count = if self.conjectures { rng.usize(..3) } else { rng.usize(1..4) };
        let premises: Vec<Expression> = (0..count).map(|_| self.statement(rng, size, false)).collect();
        let model = premises
            .first()
            .filter(|it| self.markers.iter().all(|marker| marker.0.name != it.head) && rng.usize(..3) == 0);
        let conjecture = || model.map(|it| self.changed(rng, it)).unwrap_or_else(|| self.statement(rng, size, true));
        Sequent { conjecture: self.conjectures.then(conjecture), premises }
    }

    /// A problem with one more premise, or with a small change.
    pub fn vary(&self, rng: &mut Rng, problem: &Sequent) -> Sequent {
        let mut varied = problem.clone();
        match rng
            .choice(varied.premises.iter_mut().chain(&mut varied.conjecture).collect::<Vec<_>>())
            .filter(|_| rng.bool())
        {
            Some(formula) => *formula = self.changed(rng, formula),
            None => varied.premises.push(self.statement(rng, 3, false)),
        }
        varied
    }

    /// Shrinks a problem for as long as `first_bad` finds something wrong with one of some smaller ones.
    pub fn smallest<T>(
        &self,
        mut found: (Sequent, T),
        mut first_bad: impl FnMut(&[Sequent]) -> Result<Option<(Sequent, T)>, Error>,
    ) -> Result<(Sequent, T), Error> {
        while let Some(smaller) = self.shrink(&found.0).chunks(8).find_map(|it| first_bad(it).transpose()) {
            found = smaller?;
        }
        Ok(found)
    }

    /// The problems that are one step smaller.
    pub fn shrink(&self, problem: &Sequent) -> Vec<Sequent> {
        let atom = |sort: Sort| self.atom(sort, 0, Vec::new());
        let mut found = Vec::new();
        for (place, premise) in problem.premises.iter().enumerate() {
            let can_go = problem.premises.len() > 1 || problem.conjecture.is_some();
            for replacement in can_go.then_some(None).into_iter().chain(premise.smaller(&atom).into_iter().map(Some)) {
                let mut changed = problem.clone();
                changed.premises.splice(place..=place, replacement);
                found.push(changed);
            }
        }
        let conjectures = problem.conjecture.iter().flat_map(|conjecture| conjecture.smaller(&atom));
        found.extend(conjectures.map(|conjecture| Sequent { conjecture: Some(conjecture), ..problem.clone() }));
        found
    }
}
