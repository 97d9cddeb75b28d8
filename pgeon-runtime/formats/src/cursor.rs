//! A place in a problem's text, and errors that point at it.

use super::{Fault, InputError, MAX_DEPTH};

pub(super) type Parsed<T> = Result<T, InputError>;

#[derive(Clone)]
pub(super) struct Cursor<'t> {
    pub text: &'t str,
    pub name: &'t str,
    /// Always at a token or at the end.
    pub at: usize,
    depth: usize,
    /// What starts a comment that runs to the end of the line.
    line_comments: &'static [&'static str],
    /// What messages show, if the text was made from another.
    original: Option<&'t Original<'t>>,
}

/// The user's own text, from which the one at a cursor was made.
pub(super) struct Original<'t> {
    pub text: &'t str,
    /// Where the two get out of step: an offset in the one at the cursor, and the offset here that it comes from.
    pub shifts: Vec<(usize, usize)>,
}

/// The ASCII that a character from a PDF or a word processor was probably meant to be.
pub fn look_alike(c: char) -> Option<&'static str> {
    const MEANT: &str = "‘' ’' ′' ´' “\" ”\" „\" –- —-- −- ‐- ‑- ∼~ ˜~ ¬~ ∣| │| ｜| ‖|| ∥|| ∗* ⋆* …... ，, ；; ：: （( ）) ［[ ］] ＝= ＆& \
        →--> ⟶--> ⇒==> ⟹==> ←<- ∧& ∨| ⇔<=> ∀! ∃? ≠!= □[.] ◇<.> ×X ﬁfi ﬂfl ﬀff аa еe оo рp сc хx уy АA ВB СC ЕE РP ТT ХX ΑA ΒB οo";
    MEANT.split_whitespace().find_map(|entry| entry.strip_prefix(c))
}

/// What `text` starts with, for a message that did not expect it.
pub fn unexpected(text: &str) -> String {
    let word: String = text.chars().take_while(|&c| pgeon_core::term::is_name_char(c)).take(40).collect();
    match text.chars().next() {
        None => "the end of the text; is it cut off?".to_string(),
        Some(_) if !word.is_empty() => format!("`{word}`"),
        Some(c) if c.is_ascii_graphic() => format!("`{c}`"),
        Some(c) => {
            let meant = look_alike(c).map(|meant| format!(", which looks like `{meant}` but is another character"));
            format!("`{}` (U+{:04X}){}", c.escape_debug(), c as u32, meant.unwrap_or_default())
        }
    }
}

/// The length of the quotation that `text` starts with, if it ends on its line. A backslash makes the next character plain.
pub(super) fn quotation(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().take_while(|&(_, byte)| byte != b'\n');
    let (_, quote) = bytes.next()?;
    loop {
        match bytes.next()? {
            (place, byte) if byte == quote => return Some(place + 1),
            (_, b'\\') => drop(bytes.next()),
            _ => {}
        }
    }
}

/// What a quotation says.
pub(super) fn unquote(quotation: &str) -> String {
    let mut chars = quotation[1..quotation.len() - 1].chars();
    std::iter::from_fn(|| chars.next().and_then(|c| if c == '\\' { chars.next() } else { Some(c) })).collect()
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str, name: &'t str, line_comments: &'static [&'static str]) -> Self {
        let mut cursor = Cursor { text, name, at: 0, depth: 0, line_comments, original: None };
        cursor.advance(0);
        cursor
    }

    pub fn made_from(self, original: &'t Original<'t>) -> Self {
        Cursor { original: Some(original), ..self }
    }

    /// The user's own text, before and after an offset.
    fn around(&self, at: usize) -> (&'t str, &'t str) {
        let Some(Original { text, shifts }) = self.original else { return self.text.split_at(at) };
        let (own, users) = shifts[..shifts.partition_point(|shift| shift.0 <= at)].last().copied().unwrap_or_default();
        let place = (0..=users + at - own).rev().find(|&place| text.is_char_boundary(place));
        text.split_at(place.unwrap_or(0))
    }

    #[inline]
    pub fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    #[inline]
    pub fn peek(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(0)
    }

    pub fn is_done(&self) -> bool {
        self.at == self.text.len()
    }

    /// Moves past `length` bytes and the space and comments after them. It stops at a comment that never ends.
    #[inline]
    pub fn advance(&mut self, length: usize) {
        self.at += length;
        loop {
            match self.peek() {
                b' ' | b'\t'..=b'\r' => self.at += 1,
                sign @ b'!'..=b'~'
                    if self
                        .line_comments
                        .iter()
                        .any(|start| start.as_bytes()[0] == sign && self.rest().starts_with(start)) =>
                {
                    self.at += self.rest().find('\n').unwrap_or(self.rest().len());
                }
                b'/' => match self.rest().strip_prefix("/*").and_then(|inside| inside.find("*/")) {
                    Some(length) => self.at += length + 4,
                    None => return,
                },
                0x80.. => match self.rest().chars().next().filter(|c| c.is_whitespace()) {
                    Some(space) => self.at += space.len_utf8(),
                    None => return,
                },
                _ => return,
            }
        }
    }

    #[inline]
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.text.as_bytes()[self.at..].starts_with(token.as_bytes());
        if found {
            self.advance(token.len());
        }
        found
    }

    pub fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// Takes the ASCII characters that `accepts`.
    #[inline]
    pub fn take(&mut self, accepts: impl Fn(u8) -> bool) -> &'t str {
        let rest = self.rest();
        let length = rest.bytes().take_while(|&byte| byte.is_ascii() && accepts(byte)).count();
        self.advance(length);
        &rest[..length]
    }

    /// Takes text between quotes like the one at the cursor.
    pub fn quoted(&mut self) -> Parsed<String> {
        let rest = self.rest();
        let length = quotation(rest).ok_or_else(|| self.expected("a closing quote"))?;
        self.advance(length);
        Ok(unquote(&rest[..length]))
    }

    /// Counts one level of nesting; [`Cursor::ascend`] undoes it.
    #[inline]
    pub fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(self.error(
                Fault::Input,
                self.at,
                &format!("the formula is nested more than {MAX_DEPTH} deep"),
            ));
        }
        Ok(())
    }

    #[inline]
    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    #[cold]
    pub fn expected(&self, what: &str) -> InputError {
        if self.rest().starts_with("/*") {
            return self.error(Fault::Syntax, self.at, "this comment never ends; is the file cut off?");
        }
        if matches!(self.peek(), b'\'' | b'"') && quotation(self.rest()).is_none() {
            return self.error(Fault::Syntax, self.at, "this quotation is not closed on its line");
        }
        self.error(Fault::Syntax, self.at, &format!("expected {what}, found {}", unexpected(self.rest())))
    }

    /// `FILE:LINE:COLUMN`.
    pub fn place(&self, at: usize) -> String {
        let (before, _) = self.around(at);
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        format!("{}:{}:{column}", self.name, before.matches('\n').count() + 1)
    }

    #[cold]
    pub fn error(&self, fault: Fault, at: usize, message: &str) -> InputError {
        let shown = |c: char| if c.is_control() { ' ' } else { c };
        let (before, after) = self.around(at);
        let mut before: Vec<char> = before.chars().rev().take_while(|&c| c != '\n').take(50).map(shown).collect();
        before.reverse();
        let after = after.chars().take_while(|&c| c != '\n').take(50).map(shown);
        let excerpt: String = before.iter().copied().chain(after).collect();
        InputError::new(
            fault,
            format!("{}: {message}\n  | {excerpt}\n  | {}^", self.place(at), " ".repeat(before.len())),
        )
    }
}
