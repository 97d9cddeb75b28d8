//! One line of a certificate.

use crate::verdict::{Judged, reject};

/// `keyword "name" 1 2 | 3 | ...`
pub struct Line<'t> {
    pub keyword: &'t str,
    /// It is empty if the line has none.
    pub name: String,
    pub lists: Vec<Vec<u32>>,
}

impl<'t> Line<'t> {
    pub fn parse(text: &'t str) -> Judged<Self> {
        let (keyword, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let quoted = rest.trim_start().strip_prefix('"').and_then(|rest| rest.split_once('"'));
        let (name, rest) = quoted.unwrap_or(("", rest));
        let mut lists = Vec::new();
        for list in rest.split('|') {
            let numbers: Result<Vec<u32>, _> = list.split_whitespace().map(str::parse).collect();
            lists.push(numbers.map_err(|_| "expected numbers")?);
        }
        let name = unescape(name).ok_or("the name has a broken escape")?;
        Ok(Line { keyword, name, lists })
    }

    pub fn list(&self, place: usize) -> Judged<&[u32]> {
        Ok(self.lists.get(place).ok_or("the line has too few lists")?)
    }

    /// The only number of a list.
    pub fn number(&self, place: usize) -> Judged<u32> {
        match self.list(place)? {
            [only] => Ok(*only),
            _ => reject("expected one number in a list"),
        }
    }
}

/// Reads each `%XX` as a byte.
fn unescape(name: &str) -> Option<String> {
    let mut pieces = name.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).ok()
}
