//! `include`, with its selection of formulas.

use super::{ALPHABET, Parser, Shared};
use crate::cursor::Parsed;
use crate::neutral::{Name, Op};
use crate::standard::lexer::{Kind, Lexer};
use crate::{Fault, read_text};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MAX_INCLUDE_DEPTH: usize = 64;

impl Shared {
    /// Whether every `include` on the way lets the statement with this name through.
    pub(super) fn selects(&mut self, name: &str) -> bool {
        self.selections.iter_mut().rev().all(|selection| selection.get_mut(name).map(|met| *met = true).is_some())
    }

    /// The path and the text of the file that an `include` names.
    fn open(&mut self, name: &str) -> Result<(PathBuf, Arc<str>), String> {
        if let Some(reading) = &mut self.second_reading {
            return reading.next_file().ok_or_else(|| format!("`{name}` was not included the first time"));
        }
        let path = self.find(name)?;
        let text = read_text(&path)?;
        Ok((path, text.into()))
    }

    fn find(&self, name: &str) -> Result<PathBuf, String> {
        let beside = self.including.iter().rev().filter_map(|file| file.parent()).map(Path::to_path_buf);
        let folders = beside.chain(std::env::var_os("TPTP").map(PathBuf::from)).chain([".".into()]);
        let path = folders.map(|folder| folder.join(name)).find(|path| path.is_file()).ok_or_else(|| {
            format!("cannot find the included file `{name}` beside this one or under the folder that $TPTP names")
        })?;
        let same = |other: &PathBuf| other.canonicalize().ok() == path.canonicalize().ok();
        if let Some(first) = self.including.iter().position(same) {
            let cycle: Vec<String> =
                self.including[first..].iter().chain([&path]).map(|file| file.display().to_string()).collect();
            return Err(format!("the includes form a cycle: {}", cycle.join(" -> ")));
        }
        if self.including.len() > MAX_INCLUDE_DEPTH {
            return Err(format!("includes are nested more than {MAX_INCLUDE_DEPTH} deep"));
        }
        Ok(path)
    }
}

impl Parser<'_, '_> {
    pub(super) fn include(&mut self) -> Parsed<()> {
        let start = self.lexer.clone();
        let fail = |message: String| start.error(Fault::Input, &message);
        if !matches!(self.lexer.kind, Kind::Quoted | Kind::Word) {
            return Err(self.lexer.expected("a file name in single quotes"));
        }
        let (name, selection) = (self.unquoted(), self.selection()?);
        let (path, text) = self.shared.open(&name).map_err(fail)?;
        let shown = path.display().to_string();
        let lexer = Lexer::new(&text, &shown, self.neutral.add_file(&shown, text.clone()), &ALPHABET);
        let (selects, first) = (selection.is_some(), (self.neutral.nodes.len(), self.shared.mentions.len()));
        self.shared.including.push(path);
        self.shared.selections.extend(selection);
        Parser::new(lexer, self.neutral, self.budget, self.shared).statements()?;
        self.shared.including.pop();
        let Some(selection) = self.shared.selections.pop_if(|_| selects) else { return Ok(()) };
        match selection.into_iter().filter(|(_, met)| !met).min() {
            Some((missing, _)) => Err(fail(format!("`{name}` has no formula named `{missing}`"))),
            None => self.adopt(first),
        }
    }

    fn selection(&mut self) -> Parsed<Option<FxHashMap<String, bool>>> {
        let mut selection = None;
        if self.lexer.eat(",") && !self.lexer.eat("*") {
            self.lexer.expect("[")?;
            let name = |this: &mut Self| Ok((this.statement_name()?, false));
            selection = Some(if self.lexer.eat("]") { FxHashMap::default() } else { self.list("]", name)? });
        }
        if self.lexer.eat(",") { Err(self.lexer.unsupported("a name space")) } else { Ok(selection) }
    }

    /// Passes over the rest of a statement that is not selected. It may be in any language.
    pub(super) fn pass_over(&mut self) -> Parsed<()> {
        let (start, mentions) = (self.lexer.clone(), self.shared.mentions.len());
        if self.lexer.eat("type") && self.lexer.eat(",") {
            let declaration = self.declaration().ok();
            self.shared.unselected.extend(declaration);
        }
        self.shared.mentions.truncate(mentions);
        self.lexer = start;
        self.lexer.skip_arguments(self.budget)
    }

    /// A selected formula keeps its meaning: it brings the declarations that it needs and the problem does not have.
    /// `first` says where its nodes and its mentions of sorts start.
    fn adopt(&mut self, first: (usize, usize)) -> Parsed<()> {
        let symbols = self.neutral.nodes[first.0..].iter().filter_map(|node| match node.op {
            Op::Symbol(name) | Op::Object(name) => Some(name),
            _ => None,
        });
        let symbols: FxHashSet<Name> = symbols.filter(|name| !self.neutral.declarations.contains_key(name)).collect();
        let mut sorts: FxHashSet<Name> = self.shared.mentions[first.1..].iter().map(|mention| mention.0).collect();
        let (of_symbols, of_sorts): (Vec<_>, Vec<_>) = std::mem::take(&mut self.shared.unselected)
            .into_iter()
            .partition(|declaration| declaration.declared.is_some());
        for declaration in of_symbols.into_iter().filter(|declaration| symbols.contains(&declaration.name)) {
            sorts.extend(
                declaration.declared.iter().flat_map(|declared| declared.args.iter().chain([&declared.result])),
            );
            self.declare(declaration)?;
        }
        of_sorts.into_iter().filter(|sort| sorts.contains(&sort.name)).try_for_each(|sort| self.declare(sort))
    }
}
