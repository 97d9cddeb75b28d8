//! The paper's `△`.

use super::{Poll, Stream};

/// How many times in a row a fair operator lets a stream answer [`Poll::Working`] before it turns to the next.
pub const PATIENCE: u32 = 4096;

struct Diagonal<'a, T> {
    source: Option<Stream<'a, Stream<'a, T>>>,
    /// The rows that have not ended. One sweep over them, and on to one new row, is one value of `i + j`.
    rows: Vec<Stream<'a, T>>,
    next: usize,
    /// Whether this sweep has had its new row.
    extended: bool,
    waited: u32,
}

impl<'a, T: 'a> Diagonal<'a, T> {
    /// Counts one wait, and says whether that was the last.
    fn out_of_patience(&mut self) -> bool {
        self.waited = (self.waited + 1) % PATIENCE;
        self.waited == 0
    }

    fn poll(&mut self) -> Poll<T> {
        loop {
            if let Some(row) = self.rows.get_mut(self.next) {
                match row.poll() {
                    Poll::Item(item) => {
                        (self.next, self.waited) = (self.next + 1, 0);
                        return Poll::Item(item);
                    }
                    Poll::Working => self.next += usize::from(self.out_of_patience()),
                    Poll::End => {
                        self.rows.remove(self.next);
                        self.waited = 0;
                    }
                }
                return Poll::Working;
            }
            match self.source.as_mut().filter(|_| !self.extended).map(Stream::poll) {
                Some(Poll::Item(row)) => {
                    self.rows.push(row);
                    (self.extended, self.waited) = (true, 0);
                }
                Some(Poll::Working) => {
                    self.extended = self.out_of_patience();
                    return Poll::Working;
                }
                Some(Poll::End) => (self.source, self.waited) = (None, 0),
                None if self.source.is_none() && self.rows.is_empty() => return Poll::End,
                None => (self.next, self.extended) = (0, false),
            }
        }
    }
}

impl<'a, T: 'a> Stream<'a, T> {
    /// Every item `j` of every row `i`, ordered by `i + j` and then by `i`. Empty rows count in `i`. A row that stays
    /// silent for [`PATIENCE`] requests falls one place behind, and holds up no other.
    pub fn diagonal(rows: Stream<'a, Stream<'a, T>>) -> Self {
        let mut diagonal = Diagonal { source: Some(rows), rows: Vec::new(), next: 0, extended: false, waited: 0 };
        Stream::new(move || diagonal.poll())
    }
}
