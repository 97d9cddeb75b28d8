//! Types, symbols, notation, and the Rust functions that a spec names.

use super::{Checked, duplicate};
use crate::calculus::{Extern, Spec};
use crate::diagnostics::{Diagnostic, Report, Span, suggest};
use crate::syntax::ast::{self, Declaration, Item, Name};
use crate::syntax::sequent::SIDES;
use pgeon_runtime::calculus::Signature;
use pgeon_runtime::term::{Associativity, Form, Kind, Piece, Sort, Sym};

pub(super) const GENERATORS: [&str; 5] = ["fresh", "skolem", "constant", "term", "branch"];

pub(super) fn sort(signature: &Signature, name: &Name) -> Checked<Sort> {
    let place = signature.sorts.iter().position(|sort| *sort == name.text);
    place.map(|place| Sort(place as u32)).ok_or_else(|| {
        let help = suggest(
            &name.text,
            signature.sorts.iter().map(String::as_str),
            format!("declare it: `type {}`", name.text),
        );
        Diagnostic::error(name.span, format!("there is no type `{}`", name.text), help)
    })
}

pub(super) fn symbol(signature: &Signature, name: &str, span: Span) -> Checked<Sym> {
    let place = signature.symbols.iter().position(|symbol| symbol.name == name);
    place.map(|place| Sym(place as u32)).ok_or_else(|| {
        let otherwise =
            format!("declare it with `function {name} : ... -> TYPE`; a metavariable starts with a capital");
        let help = suggest(name, signature.symbols.iter().map(|symbol| symbol.name.as_str()), otherwise);
        Diagnostic::error(span, format!("there is no symbol `{name}`"), help)
    })
}

/// A spec that has its signature and nothing else yet; `None` if errors in it would only cause more.
pub(super) fn declare(name: &str, doc: Vec<String>, declarations: &[Declaration], report: &mut Report) -> Option<Spec> {
    let (mut types, mut main): (Vec<&Name>, Option<usize>) = (Vec::new(), None);
    for declaration in declarations {
        let Item::Type { name, main: is_main } = &declaration.item else { continue };
        if let Some(first) = types.iter().find(|first| first.text == name.text) {
            report.diagnostics.push(duplicate(name, first.span, report));
            continue;
        }
        if let Some(first) = main.filter(|_| *is_main) {
            let help = format!("`{}` is the main type already: write `type {}`", types[first].text, name.text);
            report.diagnostics.push(Diagnostic::error(name.span, "a spec has exactly one main type", help));
        }
        main = main.or(is_main.then_some(types.len()));
        types.push(name);
    }
    let Some(main) = main else {
        let span = types.first().map_or(Span::default(), |name| name.span);
        report.diagnostics.push(Diagnostic::error(
            span,
            "the spec has no main type",
            "say what stands on a branch: `main type formula`",
        ));
        return None;
    };
    let names: Vec<&str> = types.iter().map(|name| name.text.as_str()).collect();
    let mut spec = Spec {
        name: name.to_string(),
        doc,
        signature: Signature::new(&names, Sort(main as u32)),
        symbols: Vec::new(),
        rules: Vec::new(),
        rewrites: Vec::new(),
        readings: Vec::new(),
        frame: Vec::new(),
        strategies: Vec::new(),
        main: 0,
        monotone: false,
        multiset: false,
        externs: Vec::new(),
        examples: Vec::new(),
        definitions: Vec::new(),
        report: Report::default(),
    };
    declarations.iter().for_each(|declaration| symbols(&mut spec, declaration, report));
    for declaration in declarations {
        report.keep(match &declaration.item {
            Item::Notation(written) => notation(&mut spec, written),
            Item::Sequents { has_many_conclusions, .. } => sequents(&mut spec, *has_many_conclusions, declaration.span),
            Item::Extern(written) => external(&mut spec, written),
            _ => Ok(()),
        });
    }
    Some(spec)
}

fn symbols(spec: &mut Spec, declaration: &Declaration, report: &mut Report) {
    let (names, types): (_, Vec<&Name>) = match &declaration.item {
        Item::Function { names, args, result } => (names, args.iter().chain([result]).collect()),
        Item::Binder { names, variable, body } => (names, vec![variable, body]),
        _ => return,
    };
    // After an unknown type the symbol is declared all the same, so that its uses are not reported too.
    let sorts: Vec<Sort> =
        types.iter().map(|name| report.keep(sort(&spec.signature, name)).unwrap_or(Sort::OPAQUE)).collect();
    let (args, result) = (&sorts[..sorts.len() - 1], sorts[sorts.len() - 1]);
    for name in names {
        if let Some(first) = spec.signature.symbols.iter().position(|symbol| symbol.name == name.text) {
            report.diagnostics.push(duplicate(name, spec.symbols[first].0, report));
            continue;
        }
        match declaration.item {
            Item::Binder { .. } => spec.signature.binder(&name.text, args[0], result),
            _ => spec.signature.function(&name.text, args, result),
        }
        spec.symbols.push((name.span, declaration.doc.clone()));
    }
}

/// The pieces of a spelling, if it has the holes that are wanted, and signs to tell them apart.
pub(super) fn readable(symbol: &str, wanted: usize, binds: bool, spelling: &Name) -> Checked<Vec<Piece>> {
    let fail = |message: String, help: &str| Err(Diagnostic::error(spelling.span, message, help));
    let pieces = Form::pieces(&spelling.text);
    let holes = pieces.iter().filter(|piece| **piece == Piece::Hole).count();
    if holes != wanted {
        return fail(
            format!("`{symbol}` needs {wanted} hole(s), but this has {holes}"),
            "write one `_` for each argument, and for a binder's variable",
        );
    }
    let has_adjacent_holes = pieces.windows(2).any(|pair| pair == [Piece::Hole, Piece::Hole]);
    if holes == pieces.len() || has_adjacent_holes || binds && pieces.first() == Some(&Piece::Hole) {
        return fail(
            "this spelling could not be read back".into(),
            "put a sign between any two holes, and before a binder's variable",
        );
    }
    Ok(pieces)
}

fn notation(spec: &mut Spec, written: &ast::Notation) -> Checked<()> {
    let sym = symbol(&spec.signature, &written.symbol.text, written.symbol.span)?;
    let symbol = spec.signature.symbols[sym.0 as usize].clone();
    let binds = matches!(symbol.kind, Kind::Binder(_));
    let wanted = symbol.args.len() + usize::from(binds);
    for spelling in &written.spellings {
        let fail = |message: String, help: &str| Err(Diagnostic::error(spelling.span, message, help));
        let pieces = readable(&symbol.name, wanted, binds, spelling)?;
        let infix = pieces.first() == Some(&Piece::Hole);
        let taken = ["(", ")", ",", ";", "|-", "⊢", "==>", "-->", "==X", "...", "//", "/*", "'", "\""];
        let first = if let Piece::Token(token) = &pieces[usize::from(infix)] { token.trim() } else { "" };
        // Between brackets, `;` can join things other than formulas.
        let is_free =
            first == ";" && infix && symbol.sort != spec.signature.main && !symbol.args.contains(&spec.signature.main);
        if !is_free && taken.iter().any(|sign| first == *sign || first.starts_with(sign) && *sign != "(") {
            return fail(format!("`{first}` is a sign of the language itself"), "choose another");
        }
        // Two spellings may start alike if they part at a later sign, as `A(_ U _)` and `A(_ R _)` do.
        let is_rival = |other: &&Form| {
            let is_sign = |piece: &Piece| matches!(piece, Piece::Token(_));
            let parting = other.pieces.iter().zip(&pieces).enumerate().find(|(_, (own, new))| own != new);
            let parts_later = parting.is_some_and(|(place, (own, new))| place > 1 && is_sign(own) && is_sign(new));
            other.is_infix() == infix && (binds || !parts_later)
        };
        let starts_alike = |other: &&Form| matches!(other.pieces.get(usize::from(infix)), Some(Piece::Token(it)) if it.trim() == first);
        let mut rivals = spec.signature.notation.forms.iter().filter(starts_alike).filter(is_rival);
        if let Some(rival) = rivals.find(|rival| rival.sym != sym) {
            return fail(
                format!("`{first}` already spells `{}`", spec.signature.symbols[rival.sym.0 as usize].name),
                "choose another sign",
            );
        }
        spec.signature.notation.add(
            sym,
            &[&spelling.text],
            written.precedence,
            written.associativity,
            written.latex.as_deref(),
        );
    }
    Ok(())
}

fn sequents(spec: &mut Spec, has_many_conclusions: bool, span: Span) -> Checked<()> {
    let sides = [symbol(&spec.signature, SIDES[0], span)?, symbol(&spec.signature, SIDES[1], span)?];
    for (side, spelling) in sides.into_iter().zip(["_ ⊢", "⊢ _"]) {
        spec.signature.notation.add(side, &[spelling], 0, Associativity::Left, None);
    }
    spec.signature.sequents(sides, has_many_conclusions);
    Ok(())
}

fn external(spec: &mut Spec, written: &ast::Extern) -> Checked<()> {
    let (name, kind) = (&written.name, written.kind.text.as_str());
    if GENERATORS.contains(&name.text.as_str())
        || name.text == "mgu"
        || spec.externs.iter().any(|other| other.name == name.text)
    {
        return Err(Diagnostic::error(name.span, format!("the name `{}` is taken", name.text), "choose another"));
    }
    if (kind == "generator") != written.result.is_some() || kind == "unifier" && !written.args.is_empty() {
        let help = "write `generator NAME : TYPES -> TYPE`, `condition NAME : TYPES` or `unifier NAME`";
        return Err(Diagnostic::error(name.span, format!("these types do not fit a {kind}"), help));
    }
    let plain = written.path.text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == ':');
    if !plain || syn::parse_str::<syn::Path>(&written.path.text).is_err() {
        return Err(Diagnostic::error(
            written.path.span,
            "this is not the path of a Rust function",
            "write one such as \"crate::hooks::divides\"",
        ));
    }
    let args = written.args.iter().map(|arg| sort(&spec.signature, arg)).collect::<Checked<_>>()?;
    let result = written.result.as_ref().map(|result| sort(&spec.signature, result)).transpose()?;
    spec.externs.push(Extern {
        name: name.text.clone(),
        kind: kind.to_string(),
        args,
        result,
        path: written.path.text.clone(),
    });
    Ok(())
}
