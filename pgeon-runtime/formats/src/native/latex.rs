//! LaTeX as people paste it, turned into the signs that it prints.

use super::stretch::Stretch;
use pgeon_core::term::{Form, Notation, Piece, signs_of};

/// Further commands for signs that the printer writes in another way.
const SYNONYMS: &str = r"¬\neg ∧\wedge ∨\vee →\rightarrow ⟹\implies ⟺\iff □\square ◇\lozenge ⊥\perp ≠\ne ≤\le ≥\ge
    ⅋\parr ⅋\invamp &\with :\colon (\lparen )\rparen [\lbrack ]\rbrack |\vert ○\ocircle ≐\triangleq";

/// Commands that only set space or the size of a bracket.
const LAYOUT: &str = r"\left \right \middle \big \Big \bigg \Bigg \bigl \Bigl \biggl \Biggl \bigr \Bigr \biggr \Biggr \quad
    \qquad \enspace \thinspace \displaystyle \textstyle \limits \nonumber \notag \allowbreak";

/// Commands whose argument is no part of the formula.
const SKIPPED: &str = r"\begin \end \label \tag \hspace \phantom";

/// Commands that only change the font or the spacing of their argument.
const WRAPPERS: &str = r"\mathsf \mathit \mathrm \mathbf \mathtt \mathcal \mathscr \mathfrak \mathbb \boldsymbol \bm \text
    \textsf \textit \textrm \textbf \texttt \textsc \emph \mbox \operatorname \mathop \mathbin \mathrel \mathord \ensuremath";

fn lists(list: &str, command: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == command)
}

pub(super) struct Plain {
    pub text: String,
    /// Where the two texts get out of step: an offset in this one, and the offset in the LaTeX that it comes from.
    pub shifts: Vec<(usize, usize)>,
    /// The first `~` that was read as a space.
    pub first_tie: Option<usize>,
}

/// What an open brace belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Group<'t> {
    /// It groups a formula, and stays.
    Bracket,
    /// It holds one name or sign, or is the argument of this command.
    Transparent(&'t str),
    Subscript,
}

struct Translator<'t> {
    notation: &'t Notation,
    latex: &'t str,
    at: usize,
    plain: Plain,
    groups: Vec<Group<'t>>,
    /// A name that comes next is another than the one just written.
    ends_word: bool,
    is_in_math: bool,
    is_in_quotes: bool,
    /// In an environment such as `align`, a bare `&` only sets the columns.
    has_columns: bool,
    /// Something was translated that only LaTeX has.
    is_latex: bool,
}

/// The text with signs in the place of LaTeX's commands, if it has any. `stretches` are copied as they are.
pub(super) fn to_signs(notation: &Notation, latex: &str, stretches: &[Stretch]) -> Option<Plain> {
    if !latex.contains(['\\', '$']) && !latex.contains("_{") {
        return None;
    }
    let mut translator = Translator::new(notation, latex);
    let mut stretches = stretches.iter().peekable();
    while translator.at < latex.len() {
        match stretches.next_if(|stretch| stretch.range.start <= translator.at) {
            Some(stretch) if stretch.range.start == translator.at => translator.copy(stretch.range.len()),
            Some(_) => {}
            None => translator.step(),
        }
    }
    translator.is_latex.then_some(translator.plain)
}

/// A notation's LaTeX as [`to_signs`] leaves it, with `#1`, `#2`, ... for the holes.
pub(super) fn spelling(notation: &Notation, latex: &str) -> String {
    let mut bare = latex.to_string();
    for hole in (1..=9).map(|number| format!("#{number}")) {
        bare = bare.replace(&format!("{{{hole}}}"), &hole);
    }
    to_signs(notation, &bare, &[]).map_or(bare, |plain| plain.text)
}

impl<'t> Translator<'t> {
    fn new(notation: &'t Notation, latex: &'t str) -> Self {
        Translator {
            notation,
            latex,
            at: 0,
            plain: Plain { text: String::with_capacity(latex.len()), shifts: Vec::new(), first_tie: None },
            groups: Vec::new(),
            ends_word: false,
            is_in_math: false,
            is_in_quotes: false,
            has_columns: false,
            is_latex: false,
        }
    }

    fn rest(&self) -> &'t str {
        &self.latex[self.at..]
    }

    fn own_tokens(&self) -> impl Iterator<Item = &'t str> {
        self.notation.forms.iter().flat_map(|form| &form.pieces).filter_map(|piece| match piece {
            Piece::Token(token) => Some(token.trim()),
            Piece::Hole => None,
        })
    }

    /// Writes `text` for the next `length` bytes of the LaTeX.
    fn put(&mut self, text: &str, length: usize) {
        let written = &mut self.plain.text;
        if !text.is_empty() {
            let would_join = written.ends_with(char::is_alphanumeric) && text.starts_with(char::is_alphanumeric);
            if self.ends_word && would_join && !self.is_in_quotes {
                written.push(' ');
            }
            self.ends_word = false;
            let (last_plain, last_latex) = self.plain.shifts.last().copied().unwrap_or_default();
            if written.len() - last_plain != self.at - last_latex {
                self.plain.shifts.push((written.len(), self.at));
            }
            written.push_str(text);
        }
        self.at += length;
    }

    fn copy(&mut self, length: usize) {
        self.put(&self.rest()[..length], length);
    }

    fn translate(&mut self, text: &str, length: usize) {
        self.is_latex = true;
        self.put(text, length);
    }

    fn step(&mut self) {
        let rest = self.rest();
        if self.has_columns && rest.starts_with('&') {
            return self.put(" ", 1);
        }
        if !rest.starts_with(['\\', '$', '{', '}', '/', '~', '`', '\'', '_', '^']) {
            return self.copy(rest.chars().next().map_or(1, char::len_utf8));
        }
        let may_be_own = rest.starts_with(['\\', '$', '{', '}', '/']);
        let own =
            self.own_tokens().filter(|token| may_be_own && Form::starts(rest, token).is_some()).map(str::len).max();
        let usual = [r"/\", r"\/", "$true", "$false"].into_iter().find_map(|sign| Form::starts(rest, sign));
        let closes_own_group =
            rest.starts_with('}') && self.groups.last().is_some_and(|&group| group != Group::Bracket);
        if let Some(length) = own.or(usual).filter(|_| !self.is_in_math || !rest.starts_with(['{', '}', '\\']))
            && !closes_own_group
        {
            return self.copy(length);
        }
        let closing_quotes = [r"\textrm{''}", "''"].into_iter().find(|quotes| rest.starts_with(quotes));
        match rest.as_bytes() {
            [b'$', b'$', ..] => self.delimit(2, !self.is_in_math),
            [b'$', ..] => self.delimit(1, !self.is_in_math),
            [b'\\', b'(' | b'[', ..] => self.delimit(2, true),
            [b'\\', b')' | b']', ..] => self.delimit(2, false),
            [b'`', b'`', ..] => {
                self.put("\"", 2);
                self.is_in_quotes = true;
            }
            _ if self.is_in_quotes && closing_quotes.is_some() => {
                self.put("\"", closing_quotes.map_or(0, str::len));
                self.is_in_quotes = false;
            }
            [b'\\', b',' | b';' | b':' | b' ' | b'>' | b'\n' | b'\\', ..] => self.translate(" ", 2),
            [b'\\', b'!', ..] => self.translate("", 2),
            [b'\\', b'_' | b'&' | b'{' | b'}' | b'#' | b'%', ..] => self.translate(&rest[1..2], 2),
            [b'\\', next, ..] if next.is_ascii_alphabetic() => self.command(),
            [b'~', ..] if self.is_in_math => {
                self.plain.first_tie.get_or_insert(self.plain.text.len());
                self.put(" ", 1);
            }
            [b'_' | b'^', b'{', ..] => {
                self.groups.push(Group::Subscript);
                self.translate(&rest[..1], 2);
            }
            [b'{', ..] => self.open(),
            [b'}', ..] => self.close(),
            _ => self.copy(rest.chars().next().map_or(1, char::len_utf8)),
        }
    }

    /// The start or the end of a formula. A sentence's full stop often stands inside it.
    fn delimit(&mut self, length: usize, opens: bool) {
        let written = &mut self.plain.text;
        if !opens && let Some(before) = written.trim_end().strip_suffix('.') {
            written.replace_range(before.len()..=before.len(), " ");
        }
        self.is_in_math = opens;
        let ends_sentence = !opens && self.rest()[length..].trim_end() == ".";
        self.translate(" ", length + usize::from(ends_sentence));
    }

    fn open(&mut self) {
        let inside = self.rest()[1..].trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        let inside = match inside.strip_prefix('\\') {
            Some(command) if inside.len() + 1 == self.rest().len() => command.trim_start_matches(char::is_alphabetic),
            _ => inside
                .strip_prefix('{')
                .and_then(|digits| digits.trim_start_matches(char::is_alphanumeric).strip_prefix('}'))
                .unwrap_or(inside),
        };
        if inside.starts_with('}') {
            self.groups.push(Group::Transparent(""));
            self.ends_word = true;
            self.put("", 1);
        } else {
            self.groups.push(Group::Bracket);
            self.copy(1);
        }
    }

    fn close(&mut self) {
        match self.groups.pop() {
            None | Some(Group::Bracket) => self.copy(1),
            // The letters of `R_{1}xy` are one word.
            Some(Group::Subscript) => {
                self.ends_word = !self.plain.text.ends_with(|c: char| c.is_ascii_digit());
                self.put("", 1);
            }
            Some(Group::Transparent(command)) => {
                self.put("", 1);
                // So are those of `\mathsf{A}\mathsf{G}`.
                let is_capital = |text: &str| text.starts_with(|c: char| c.is_ascii_uppercase());
                let next = self.rest().strip_prefix(command).and_then(|rest| rest.strip_prefix('{'));
                let letters = self.plain.text.get(self.plain.text.len().saturating_sub(1)..).unwrap_or_default();
                if next.is_some_and(|next| is_capital(next) && next[1..].starts_with('}')) && is_capital(letters) {
                    self.groups.push(Group::Transparent(command));
                    self.put("", command.len() + 1);
                } else {
                    self.ends_word = true;
                }
            }
        }
    }

    fn command(&mut self) {
        let rest = self.rest();
        let command = &rest[..1 + rest[1..].bytes().take_while(u8::is_ascii_alphabetic).count()];
        let after = rest[command.len()..].trim_start_matches(' ');
        let length = rest.len() - after.len();
        let negated = [("=", "≠"), (r"\in", "∉"), (r"\equiv", "≢"), (r"\leftrightarrow", "↮")];
        let negated = negated.into_iter().find(|(sign, _)| command == r"\not" && Form::starts(after, sign).is_some());
        if let Some((sign, denial)) = negated {
            self.translate(denial, length + sign.len());
        } else if lists(LAYOUT, command) {
            let is_invisible = matches!(command, r"\left" | r"\right") && after.starts_with('.');
            self.translate(" ", length + usize::from(is_invisible));
        } else if let Some(end) = after.find('}').filter(|_| lists(SKIPPED, command) && after.starts_with('{')) {
            self.has_columns |=
                command == r"\begin" && ["{align", "{eqnarray", "{split"].iter().any(|name| after.starts_with(name));
            self.translate(" ", length + end + 1);
        } else if lists(WRAPPERS, command) {
            let has_group = after.starts_with('{');
            if has_group {
                self.groups.push(Group::Transparent(command));
            }
            self.ends_word = true;
            self.translate("", length + usize::from(has_group));
        } else if let Some(sign) = self.sign(command) {
            self.ends_word = true;
            self.translate(sign.encode_utf8(&mut [0; 4]), if sign.is_alphabetic() { command.len() } else { length });
            self.ends_word = true;
        } else {
            // A dialect or a notation may know it.
            self.copy(command.len());
            self.ends_word = true;
        }
    }

    /// The sign that a command prints. Of several that look alike, it is one that the calculus has.
    fn sign(&self, command: &str) -> Option<char> {
        let synonyms = SYNONYMS.split_ascii_whitespace().filter_map(|entry| entry.strip_suffix(command)?.parse().ok());
        let signs: Vec<char> = signs_of(command).chain(synonyms).collect();
        let own = signs.iter().find(|&&sign| self.own_tokens().any(|token| token.contains(sign)));
        own.or(signs.first()).copied()
    }
}
