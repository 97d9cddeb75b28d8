//! Reads a spec declaration by declaration, following imports, so that notation applies from where it is declared.

use super::ast::{Declaration, Item, Name};
use super::dialect::Dialect;
use super::sequent;
use super::token::{File, skip};
use crate::diagnostics::{Diagnostic, Report, Source, suggest};
use pgeon_runtime::input::read_text;
use pgeon_runtime::term::{Notation, Sym};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The name and the text of each calculus that is built in.
pub const LIBRARY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// What a file of the library is for, as its first line says.
pub fn summary(text: &str) -> &str {
    text.lines().next().unwrap_or_default().trim_start_matches(['/', '!', ' '])
}

const MAX_IMPORT_DEPTH: usize = 64;

#[derive(Default)]
struct Loader {
    unsaved: Unsaved,
    report: Report,
    declarations: Vec<Declaration>,
    dialects: Vec<Dialect>,
    notation: Notation,
    spelled: Vec<(String, bool)>,
    binders: Vec<String>,
    /// The files that are being read, outermost first.
    open: Vec<usize>,
    /// Once sequents are declared, the type of their formulas and whether they have many conclusions.
    sequents: Option<(Name, bool)>,
}

/// The text that files have in an editor, by their [`place`].
pub(crate) type Unsaved = BTreeMap<PathBuf, String>;

/// One path for all the ways to a file, whether or not it has been saved.
pub(crate) fn place(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or(path.to_path_buf())
}

/// All that a spec says, with what each import says in its place.
pub(crate) struct Loaded {
    pub declarations: Vec<Declaration>,
    pub dialects: Vec<Dialect>,
}

pub(crate) fn load(source: Source, unsaved: &Unsaved) -> (Loaded, Report) {
    let mut loader = Loader { unsaved: unsaved.clone(), ..Loader::default() };
    loader.read(source);
    if let Some((name, _)) = loader.sequents.take()
        && !loader
            .declarations
            .iter()
            .any(|it| matches!(&it.item, Item::Type { name: own, .. } if own.text == name.text))
    {
        loader.declarations.push(Declaration {
            span: name.span,
            item: Item::Type { name, main: false },
            doc: Vec::new(),
        });
    }
    if !loader.has_semantics() {
        loader.declarations.retain(|declaration| !matches!(declaration.item, Item::Semantics(_)));
    }
    (Loaded { declarations: loader.declarations, dialects: loader.dialects }, loader.report)
}

/// The library's file with this name.
pub(crate) fn builtin(name: &str) -> Option<Source> {
    let (name, text) = LIBRARY.iter().find(|entry| entry.0 == name)?;
    Some(Source { name: format!("<library>/{name}"), path: None, text: text.to_string() })
}

fn same(one: &Source, other: &Source) -> bool {
    let place = |source: &Source| source.path.as_deref().map(place);
    // A copy of a library file is that file: a spec may reach it both beside itself and through the library.
    place(one).zip(place(other)).map_or(one.text == other.text, |(one, other)| one == other)
}

impl Loader {
    /// A calculus that a spec builds on is often for another logic. So its semantics counts only if the spec has a
    /// block of its own, or imports one from a file that has no main strategy.
    fn has_semantics(&self) -> bool {
        let has = |file: usize, test: fn(&Item) -> bool| {
            self.declarations.iter().any(|it| it.span.file == file && test(&it.item))
        };
        let (mut files, mut next) = (vec![0], 0);
        while let Some(&file) = files.get(next) {
            for &(_, other) in self.report.imports.iter().filter(|import| import.0.file == file) {
                let is_part = !has(other, |item| matches!(item, Item::Strategy { main: true, .. }));
                files.extend((is_part && !files.contains(&other)).then_some(other));
            }
            next += 1;
        }
        files.into_iter().any(|file| has(file, |item| matches!(item, Item::Semantics(_))))
    }

    fn read(&mut self, source: Source) {
        let (number, text) = (self.report.sources.len(), source.text.clone());
        self.report.sources.push(source);
        self.open.push(number);
        let (mut rest, mut end) = (skip(&text).len(), 0);
        while rest > 0 {
            let (ends, depth) = Default::default();
            let (notation, spelled, has_sequents) = (&self.notation, &self.spelled, self.sequents.is_some());
            let file = File { number, text: &text, notation, spelled, ends, depth, has_sequents };
            let start = text.len() - rest;
            if file.starts_dialect(&text[start..]) {
                let (after, dialect) = file.dialect_or_error(&text[start..]);
                rest = after.len();
                end = dialect.as_ref().map_or(text.len() - rest, |dialect| dialect.span.end);
                match dialect {
                    Ok(dialect) => self.dialects.push(dialect),
                    Err(diagnostic) => self.report.diagnostics.push(diagnostic),
                }
                continue;
            }
            let (after, declaration) = file.declaration(&text[end..start], &text[start..]);
            rest = after.len();
            end = declaration.as_ref().map_or(text.len() - rest, |declaration| declaration.span.end);
            match declaration {
                Ok(declaration) => self.declare(declaration),
                Err(diagnostic) => self.report.diagnostics.push(diagnostic),
            }
        }
        self.open.pop();
    }

    fn declare(&mut self, mut declaration: Declaration) {
        match &mut declaration.item {
            Item::Sequents { formula, has_many_conclusions } => {
                self.sequents = Some((formula.clone(), *has_many_conclusions));
                self.declarations.extend(sequent::declarations(formula, declaration.span));
            }
            Item::Rule(rule) if matches!(self.sequents, Some((_, false))) => {
                self.report.diagnostics.extend(sequent::with_one_conclusion(rule).err());
            }
            Item::Import(name) => {
                if let Err((message, help)) = self.import(name) {
                    self.report.diagnostics.push(Diagnostic::error(name.span, message, help));
                }
            }
            Item::Binder { names, .. } => self.binders.extend(names.iter().map(|name| name.text.clone())),
            Item::Notation(notation) => {
                let spellings: Vec<&str> = notation.spellings.iter().map(|spelling| spelling.text.as_str()).collect();
                self.notation.add(
                    Sym(self.spelled.len() as u32),
                    &spellings,
                    notation.precedence,
                    notation.associativity,
                    None,
                );
                self.spelled.push((notation.symbol.text.clone(), self.binders.contains(&notation.symbol.text)));
            }
            _ => {}
        }
        self.declarations.push(declaration);
    }

    /// A file beside the importing one comes before the library's.
    fn import(&mut self, name: &Name) -> Result<(), (String, String)> {
        let importer = &self.report.sources[name.span.file];
        let file = if name.text.ends_with(".pg") { name.text.clone() } else { format!("{}.pg", name.text) };
        let beside = |path: &PathBuf| path.parent().unwrap_or(Path::new("")).join(&file);
        let unsaved = |path: &Path| self.unsaved.get(&place(path)).cloned();
        let local = match importer.path.as_ref().map(beside).filter(|path| path.is_file() || unsaved(path).is_some()) {
            Some(path) => {
                let text = unsaved(&path)
                    .map_or_else(|| read_text(&path), Ok)
                    .map_err(|message| (message, "check the file".to_string()))?;
                Some(Source { name: path.display().to_string(), path: Some(path), text })
            }
            None => importer.name.strip_prefix("<library>/parts/").and_then(|_| builtin(&format!("parts/{file}"))),
        };
        // A spec that is named after a library file may import that file.
        let source = match (local, builtin(&file)) {
            (Some(local), Some(library)) if same(&local, importer) => Some(library),
            (local, library) => local.or(library),
        };
        let source = source.ok_or_else(|| {
            let help = suggest(
                &file,
                LIBRARY.iter().map(|entry| entry.0),
                "`pgeon library` lists the files that are built in",
            );
            (format!("cannot find `{file}` beside this file or in the library"), help)
        })?;
        let known = self.report.sources.iter().position(|other| same(other, &source));
        let is_read = known.is_some() || self.open.len() <= MAX_IMPORT_DEPTH;
        self.report.imports.extend(is_read.then_some((name.span, known.unwrap_or(self.report.sources.len()))));
        match known.map(|known| self.open.iter().position(|&open| open == known)) {
            Some(Some(first)) => {
                let names = self.open[first..].iter().map(|&open| self.report.sources[open].name.as_str());
                let cycle: Vec<&str> = names.chain([source.name.as_str()]).collect();
                Err((
                    format!("the imports form a cycle: {}", cycle.join(" -> ")),
                    "move what they share to a third file".into(),
                ))
            }
            Some(None) => Ok(()),
            None if self.open.len() > MAX_IMPORT_DEPTH => Err((
                format!("imports are nested more than {MAX_IMPORT_DEPTH} deep"),
                "import the files directly".into(),
            )),
            None => {
                self.read(source);
                Ok(())
            }
        }
    }
}
