//! Reasoning with equations, as steps of the calculus's rule that replaces equals by equals.

use super::lemmas::{Lemma, Position, Replay, Sequent};
use crate::branch::Workspace;
use crate::clausal::clause::{Literal, ShapeId};
use crate::clausal::store::{EQUALS, Store, is_variable};
use crate::settings::saturation::VARIABLES;
use pgeon_core::evidence::StepId;
use pgeon_core::term::Term;

/// The first place at which one term has a side of an equation, and another term has the other side.
struct Difference {
    /// The arguments that lead there.
    path: Vec<usize>,
    old: Term,
    new: Term,
    /// `old` is the left side.
    is_forward: bool,
}

impl Difference {
    fn find(store: &Store, mut old: Term, mut new: Term, sides: [Term; 2]) -> Option<Difference> {
        let mut path = Vec::new();
        while [old, new] != sides && [new, old] != sides {
            let pairs = store.terms.args(old).iter().zip(store.terms.args(new));
            let (place, (&old_arg, &new_arg)) = pairs.enumerate().find(|(_, (one, other))| one != other)?;
            debug_assert!(!is_variable(old) && store.terms.head(old) == store.terms.head(new));
            path.push(place);
            old = old_arg;
            new = new_arg;
        }
        Some(Difference { path, old, new, is_forward: old == sides[0] })
    }
}

impl Replay<'_, '_> {
    /// A lemma without its literals `t ≠ t`, each of which closes its branch.
    pub fn without_trivial_literals(&mut self, lemma: Lemma) -> Option<Lemma> {
        let store = &self.translation.store;
        let (trivial, rest): (Vec<Literal>, Vec<Literal>) =
            lemma.literals.iter().partition(|literal| !literal.is_positive && store.is_trivial(literal.atom));
        if trivial.is_empty() {
            return Some(lemma);
        }
        let reflexivity = self.translation.equations.as_ref()?.unequal?.reflexivity;
        let variable = self.translation.source(reflexivity).atoms[0].args[0];
        let mut hints = Vec::new();
        for literal in trivial {
            let value = self.export_arguments(literal.atom)[0];
            hints.push(self.source_step(reflexivity, &[(variable, value)])?);
        }
        self.derive(rest, &[&lemma], &hints)
    }

    /// `main` with these atoms in place of its own, by the equation `left = right` that `side` concludes.
    pub fn rewrite(&mut self, main: &Lemma, atoms: &[Term], side: &Lemma, [left, right]: [Term; 2]) -> Option<Lemma> {
        debug_assert_eq!(atoms.len(), main.literals.len());
        let forms = [[left, right], [right, left]]
            .map(|sides| Literal { atom: self.store().app(EQUALS, &sides), is_positive: true });
        let mut literals: Vec<Literal> =
            main.literals.iter().zip(atoms).map(|(&literal, &atom)| Literal { atom, ..literal }).collect();
        literals.extend(side.literals.iter().filter(|literal| !forms.contains(literal)));
        let concluded: Vec<Literal> = forms.into_iter().filter(|form| side.literals.contains(form)).collect();
        let hints = match concluded[..] {
            [only] => self.replacements(only.atom, main, atoms)?,
            [first, second] => {
                // The first form is taken as a premise, and the second is then all that `side` can give.
                let mut by_first = self.replacements(first.atom, main, atoms)?;
                let mut by_second = self.replacements(second.atom, main, atoms)?;
                let Sequent { mut premises, conclusions } = self.sequent(&main.roots, &literals)?;
                premises.extend(self.sequent(&[], &[first])?.conclusions);
                by_first.extend(main.step);
                by_second.insert(0, self.ws.recorder.chain(&premises, &conclusions, &by_first));
                by_second
            }
            _ => return None,
        };
        self.derive(literals, &[main, side], &hints)
    }

    /// The steps by which the literals of a lemma give way to those with other atoms, one subterm at a time.
    fn replacements(&mut self, equation: Term, lemma: &Lemma, atoms: &[Term]) -> Option<Vec<StepId>> {
        let sides = self.store().sides(equation)?;
        let mut steps = Vec::new();
        for (&literal, &atom) in lemma.literals.iter().zip(atoms) {
            let (shape, position) = self.shape_of(literal)?;
            // The new premise has to give the old one, and the old conclusion the new one.
            let (mut from, to) = match position {
                Position::Premise => (atom, literal.atom),
                Position::Conclusion => (literal.atom, atom),
            };
            while from != to {
                let difference = Difference::find(self.store(), from, to, sides)?;
                let next = put_in_store(self.store(), from, &difference.path, difference.new);
                steps.push(self.replacement(shape, from, &difference)?);
                from = next;
            }
        }
        Some(steps)
    }

    /// The step that replaces one subterm of an atom. The rule is applied with variables in place of the terms, so that
    /// no rewrite rule finds two of them equal, and once for each place at which the shape has the argument.
    fn replacement(&mut self, shape: ShapeId, atom: Term, difference: &Difference) -> Option<StepId> {
        let equations = self.translation.equations.as_ref()?;
        let sort = equations.sort;
        let equal = equations.equal;
        let (&changed_place, path) = difference.path.split_first()?;
        let old_value = self.export(difference.old, sort);
        let new_value = self.export(difference.new, sort);

        let mut bindings = Vec::new();
        let old = self.stand_in(old_value, &mut bindings);
        let new = self.stand_in(new_value, &mut bindings);
        let mut args = self.export_arguments(atom);
        for (place, arg) in args.iter_mut().enumerate() {
            *arg = if place == changed_place {
                put_in_problem(self.ws, *arg, path, old)
            } else {
                self.stand_in(*arg, &mut bindings)
            };
        }
        let equation = self.formula(equal, &if difference.is_forward { [old, new] } else { [new, old] });
        let start = self.formula(shape, &args);

        let mut current = start;
        let mut steps = Vec::new();
        while let Some(&next) = self.ws.terms.replacements(current, old, new).first() {
            let rule = &self.translation.equations.as_ref()?.rule;
            let instance = rule.matched(self.ws, equation, current)?.suppose(self.ws, &[next]).ok()??;
            steps.push(instance.record(&mut self.ws.recorder, &[next]));
            current = next;
        }
        let sequent = Sequent { premises: vec![equation, start], conclusions: vec![current] };
        let step = match steps[..] {
            [only] => only,
            _ => self.ws.recorder.chain(&sequent.premises, &sequent.conclusions, &steps),
        };
        Some(self.substituted(step, &sequent, &bindings))
    }

    /// A variable that no clause has, which `bindings` will turn into `value`.
    fn stand_in(&mut self, value: Term, bindings: &mut Vec<(Term, Term)>) -> Term {
        let variable = self.variables.get(self.ws, self.ws.terms.sort(value), VARIABLES + bindings.len());
        bindings.push((variable, value));
        variable
    }
}

/// A term of the store with `new` at the end of a path.
fn put_in_store(store: &mut Store, term: Term, path: &[usize], new: Term) -> Term {
    let Some((&place, rest)) = path.split_first() else { return new };
    let mut args = store.terms.args(term).to_vec();
    args[place] = put_in_store(store, args[place], rest, new);
    store.app(store.terms.head(term), &args)
}

/// A term of the problem with `new` at the end of a path.
fn put_in_problem(ws: &mut Workspace, term: Term, path: &[usize], new: Term) -> Term {
    let Some((&place, rest)) = path.split_first() else { return new };
    let mut args = ws.terms.args(term).to_vec();
    args[place] = put_in_problem(ws, args[place], rest, new);
    ws.terms.app(ws.terms.head(term), &args)
}
