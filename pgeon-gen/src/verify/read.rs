//! The lines of a certificate. Those that declare symbols and terms are dealt with here.

use super::interpret::Interpreter;
use super::{Judged, binders, require};
use pgeon_runtime::proof::{CERTIFICATE_HEADER, CERTIFICATE_VERSION, NEWEST_CERTIFICATE_VERSION};
use pgeon_runtime::term::{Kind, Sort, Sym, Symbol, Term, Terms};
use rustc_hash::FxHashMap;

/// No formula has this many binders around a variable, and adding to an index below it cannot overflow.
const MOST_BINDERS: u32 = 1 << 24;
/// A group holds the formulas of one branch of a rule. Its short declaration must not take much memory.
const MOST_MEMBERS: u32 = 1 << 16;
/// The work that is counted for each line. It is enough for a look at the limits, so that only those steps have to
/// count their own that can take more than a pass over the terms.
const WORK_FOR_A_LINE: usize = 512;

/// `keyword "name" 1 2 | 3 | ...`
pub(super) struct Line<'t> {
    pub keyword: &'t str,
    pub name: String,
    pub lists: Vec<Vec<u32>>,
}

impl Line<'_> {
    pub fn list(&self, place: usize) -> Judged<&[u32]> {
        self.lists.get(place).map(Vec::as_slice).ok_or_else(|| "the line has too few lists".to_string())
    }

    pub fn number(&self, place: usize) -> Judged<u32> {
        if let [only] = self.list(place)? { Ok(*only) } else { Err("expected one number in a list".to_string()) }
    }
}

pub(super) struct Reader<'t> {
    lines: std::str::Lines<'t>,
    pub line_number: usize,
    pub version: u32,
    /// The symbols of the calculus and of the problem.
    known: FxHashMap<Symbol, Sym>,
    symbols: Vec<Sym>,
    terms: Vec<Term>,
}

fn unescape(name: &str) -> Option<String> {
    let mut pieces = name.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        bytes.push(u8::from_str_radix(piece.get(..2)?, 16).ok()?);
        bytes.extend(piece[2..].bytes());
    }
    String::from_utf8(bytes).ok()
}

impl<'t> Reader<'t> {
    pub fn new(text: &'t str, terms: &Terms) -> Self {
        let known = terms.symbols().iter().cloned().zip((0..).map(Sym)).collect();
        Reader { lines: text.lines(), line_number: 0, version: 0, known, symbols: Vec::new(), terms: Vec::new() }
    }

    fn text(&mut self) -> Option<&'t str> {
        self.lines.by_ref().map(str::trim).inspect(|_| self.line_number += 1).find(|line| !line.is_empty())
    }

    pub fn header(&mut self) -> Judged<()> {
        let version = self.text().and_then(|line| line.strip_prefix(CERTIFICATE_HEADER)).map(str::trim);
        let version = version.ok_or("this is no certificate: the file is empty, or starts with something else")?;
        self.version = version.parse().unwrap_or(0);
        require(
            (CERTIFICATE_VERSION..=NEWEST_CERTIFICATE_VERSION).contains(&self.version),
            &format!("this Pgeon reads the format up to version {NEWEST_CERTIFICATE_VERSION}, not {version}"),
        )
    }

    /// Passes over the next line if it is just this keyword, and says whether it was.
    pub fn take(&mut self, keyword: &str) -> bool {
        let next = self.lines.clone().map(str::trim).find(|line| !line.is_empty());
        next == Some(keyword) && self.text().is_some()
    }

    pub fn declared(&self, number: u32) -> Judged<Sym> {
        self.symbols.get(number as usize).copied().ok_or_else(|| "the symbol is not declared".to_string())
    }

    pub fn end(&mut self) -> Judged<()> {
        require(self.text().is_none(), "something follows `qed`")
    }

    /// The next line that is a part of the proof.
    pub fn next(&mut self, interpreter: &mut Interpreter) -> Judged<Line<'t>> {
        loop {
            let text = self.text().ok_or("the certificate is cut off before `qed`")?;
            interpreter.spend(WORK_FOR_A_LINE)?;
            let (keyword, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
            let (name, rest) =
                rest.trim_start().strip_prefix('"').and_then(|rest| rest.split_once('"')).unwrap_or(("", rest));
            let numbers = |list: &str| list.split_whitespace().map(str::parse).collect::<Result<Vec<u32>, _>>();
            let lists = rest.split('|').map(numbers).collect::<Result<_, _>>().map_err(|_| "expected numbers")?;
            let line = Line { keyword, name: unescape(name).ok_or("the name has a broken escape")?, lists };
            match keyword {
                "term" => self.term(interpreter, &line)?,
                "connective" | "atom" | "new" | "variable" | "bound" | "group" => self.symbol(interpreter, &line)?,
                _ => return Ok(line),
            }
        }
    }

    fn symbol(&mut self, interpreter: &mut Interpreter, line: &Line) -> Judged<()> {
        require(line.number(0)? as usize == self.symbols.len(), "symbols must be numbered in order")?;
        let (terms, signature) = (&mut interpreter.terms, &interpreter.spec.signature);
        let typed = |kind: Kind| -> Judged<Symbol> {
            let sort = Sort(line.number(1)?);
            let args: Vec<Sort> = line.list(2)?.iter().copied().map(Sort).collect();
            let exists = |sort: &Sort| (sort.0 as usize) < signature.sorts.len() || *sort == Sort::OPAQUE;
            require(exists(&sort) && args.iter().all(exists), "the calculus has no such type")?;
            Ok(Symbol { name: line.name.clone(), kind, sort, args })
        };
        let missing = |owner: &str| {
            format!("the {owner} has no symbol `{}` of this type, so the certificate is not about it", line.name)
        };
        self.symbols.push(match line.keyword {
            "connective" => {
                Sym(signature.symbols.iter().position(|it| it.name == line.name).ok_or_else(|| missing("calculus"))?
                    as u32)
            }
            "atom" => *self.known.get(&typed(Kind::Problem)?).ok_or_else(|| missing("problem"))?,
            "new" => terms.declare(typed(Kind::New)?),
            "variable" => terms.declare(Symbol { args: Vec::new(), ..typed(Kind::Variable)? }),
            "bound" => {
                let index = line.number(1)?;
                require(index < MOST_BINDERS, "the index of the bound variable is too large")?;
                let bound = terms.bound(index);
                terms.head(bound)
            }
            _ => {
                let size = line.number(1)?;
                require(size <= MOST_MEMBERS, "the group is too large")?;
                let args = vec![signature.main; size as usize];
                terms.declare(Symbol { name: String::new(), kind: Kind::Group, args, sort: Sort::OPAQUE })
            }
        });
        Ok(())
    }

    fn term(&mut self, interpreter: &mut Interpreter, line: &Line) -> Judged<()> {
        let terms = &mut interpreter.terms;
        require(line.number(0)? as usize == self.terms.len(), "terms must be numbered in order")?;
        let sym = self.declared(line.number(1)?)?;
        let (args, sorts) = (self.terms(line.list(2)?)?, &terms.symbol(sym).args);
        let fits = |(&arg, &sort): (&Term, &Sort)| terms.sort(arg) == sort || matches!(terms.kind(arg), Kind::Bound(_));
        require(args.len() == sorts.len() && args.iter().zip(sorts).all(fits), "the term is ill-typed")?;
        let known = terms.count();
        let term = terms.app(sym, &args);
        // A term that is there already comes from the problem, or from rules applied to well-typed terms.
        if terms.count() > known && terms.is_closed(term) {
            binders::check(interpreter, term)?;
        }
        self.terms.push(term);
        Ok(())
    }

    pub fn terms(&self, numbers: &[u32]) -> Judged<Vec<Term>> {
        numbers
            .iter()
            .map(|&number| {
                self.terms.get(number as usize).copied().ok_or_else(|| format!("term {number} is not declared"))
            })
            .collect()
    }

    /// Terms that can stand on a branch.
    pub fn formulas(&self, interpreter: &Interpreter, numbers: &[u32]) -> Judged<Vec<Term>> {
        let (formulas, terms) = (self.terms(numbers)?, &interpreter.terms);
        let fits = |&it: &Term| {
            terms.is_closed(it) && (terms.sort(it) == interpreter.spec.signature.main || terms.kind(it) == Kind::Group)
        };
        require(formulas.iter().all(fits), "this is no formula").map(|()| formulas)
    }
}
