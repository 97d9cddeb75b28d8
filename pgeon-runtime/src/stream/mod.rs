//! Lazy streams and the paper's operators on them. Nothing here knows about proofs.
//!
//! ```
//! use pgeon_runtime::stream::Stream;
//!
//! // Infinitely many infinite rows, and every entry is reached.
//! let pairs = Stream::of(0..).fair_bind(|i| Stream::of((0..).map(move |j| (i, j))));
//! assert_eq!(pairs.items().take(4).collect::<Vec<_>>(), [(0, 0), (0, 1), (1, 0), (0, 2)]);
//! ```

mod diagonal;
mod reach;

pub use diagonal::PATIENCE;
pub use pgeon_core::Poll;

use pgeon_core::deep;
use std::rc::Rc;

type Source<'a, T> = Box<dyn FnMut() -> Poll<T> + 'a>;

/// A lazy sequence that may be infinite, or run for ever without yielding.
pub struct Stream<'a, T>(Option<Source<'a, T>>);

impl<T> Drop for Stream<'_, T> {
    fn drop(&mut self) {
        if let Some(source) = self.0.take() {
            deep(|| drop(source));
        }
    }
}

impl<'a, T: 'a> Stream<'a, T> {
    /// The stream of a function's answers. It is not asked again after [`Poll::End`].
    pub fn new(source: impl FnMut() -> Poll<T> + 'a) -> Self {
        Stream(Some(Box::new(source)))
    }

    /// The stream without items.
    pub fn empty() -> Self {
        Stream(None)
    }

    /// The stream of an iterator's items.
    pub fn of(items: impl IntoIterator<Item = T, IntoIter: 'a>) -> Self {
        let mut items = items.into_iter();
        Stream::new(move || items.next().map_or(Poll::End, Poll::Item))
    }

    /// The stream that `make` gives when first asked. Recursive definitions go through this.
    pub fn defer(make: impl FnOnce() -> Self + 'a) -> Self {
        let (mut make, mut made) = (Some(make), Stream::empty());
        Stream::new(move || match make.take() {
            Some(make) => {
                made = make();
                Poll::Working
            }
            None => made.poll(),
        })
    }

    /// Asks for the next item.
    pub fn poll(&mut self) -> Poll<T> {
        let answer = self.0.as_mut().map_or(Poll::End, deep);
        if matches!(answer, Poll::End) {
            *self = Stream::empty();
        }
        answer
    }

    /// The items, waiting for each as long as it takes.
    pub fn items(mut self) -> impl Iterator<Item = T> + 'a {
        std::iter::from_fn(move || {
            loop {
                match self.poll() {
                    Poll::Item(item) => return Some(item),
                    Poll::Working => {}
                    Poll::End => return None,
                }
            }
        })
    }

    /// Each item, changed.
    pub fn map<U: 'a>(mut self, mut change: impl FnMut(T) -> U + 'a) -> Stream<'a, U> {
        Stream::new(move || match self.poll() {
            Poll::Item(item) => Poll::Item(change(item)),
            Poll::Working => Poll::Working,
            Poll::End => Poll::End,
        })
    }

    /// `>>=`, the meaning of `;`: the rows, one after the other.
    pub fn bind<U: 'a>(mut self, mut row: impl FnMut(T) -> Stream<'a, U> + 'a) -> Stream<'a, U> {
        let mut current = Stream::empty();
        Stream::new(move || match current.poll() {
            Poll::End => match self.poll() {
                Poll::Item(item) => {
                    current = row(item);
                    Poll::Working
                }
                Poll::Working => Poll::Working,
                Poll::End => Poll::End,
            },
            answer => answer,
        })
    }

    /// The meaning of `&;`: the diagonal of the rows.
    pub fn fair_bind<U: 'a>(self, row: impl FnMut(T) -> Stream<'a, U> + 'a) -> Stream<'a, U> {
        Stream::diagonal(self.map(row))
    }

    /// The meaning of `||`: this stream, or the other if this one ends without an item.
    pub fn or_else(mut self, other: impl FnOnce() -> Self + 'a) -> Self {
        let mut other = Some(other);
        Stream::new(move || match self.poll() {
            Poll::End => other.take().map_or(Poll::End, |other| {
                self = other();
                Poll::Working
            }),
            Poll::Working => Poll::Working,
            item => {
                other = None;
                item
            }
        })
    }

    /// The meaning of `&|`: the diagonal of two rows.
    pub fn fair_or(self, other: Self) -> Self {
        Stream::diagonal(Stream::of([self, other]))
    }

    /// The meaning of `*`, which is `μX. id &| (step &; X)`: `start` and all that `step` leads to from it.
    pub fn star(start: T, step: Rc<dyn Fn(T) -> Self + 'a>) -> Self
    where
        T: Clone,
    {
        let (mut first, mut rest) = (Some(start), Stream::empty());
        Stream::new(move || match first.take() {
            Some(start) => {
                let (step, from) = (step.clone(), start.clone());
                rest = Stream::defer(move || step(from).fair_bind(move |next| Stream::star(next, step.clone())));
                Poll::Item(start)
            }
            None => rest.poll(),
        })
    }
}
