//! A star for callers that care which items come, and not when or how often.

use super::{Poll, Stream};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::hash::Hash;

/// The oldest row gets one request in this many, and the newest the others.
const OLDEST_EVERY: u32 = 4;

impl<'a, T: Clone + 'a> Stream<'a, T> {
    /// The items of [`Stream::star`], one for each key. It mostly goes deep, and still reaches every item.
    pub fn reach<K: Hash + Eq + 'a>(start: T, step: impl Fn(T) -> Self + 'a, key: impl Fn(&T) -> K + 'a) -> Self {
        let mut seen = FxHashSet::default();
        let mut deep = vec![Stream::of([start])];
        let mut wide: VecDeque<Self> = VecDeque::new();
        let (mut turn, mut silent) = (0u32, 0);
        Stream::new(move || {
            turn = turn.wrapping_add(1);
            if turn % super::PATIENCE == 0 && deep.len() > 1 {
                wide.push_back(deep.remove(0));
            }
            let widen = !wide.is_empty() && (deep.is_empty() || turn % OLDEST_EVERY == 0);
            let Some(mut row) = (if widen { wide.pop_front() } else { deep.pop() }) else { return Poll::End };
            let answer = row.poll();
            if !widen {
                silent = if matches!(answer, Poll::Working) { silent + 1 } else { 0 };
            }
            let tired = silent >= super::PATIENCE;
            match answer {
                Poll::End => {}
                _ if widen || tired => wide.push_back(row),
                _ => deep.push(row),
            }
            silent %= super::PATIENCE;
            match answer {
                Poll::Item(item) if seen.insert(key(&item)) => {
                    let next = step(item.clone());
                    if widen && !deep.is_empty() {
                        wide.push_back(next)
                    } else {
                        deep.push(next)
                    }
                    Poll::Item(item)
                }
                _ => Poll::Working,
            }
        })
    }
}
