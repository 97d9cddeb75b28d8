//! Each combinator against the paper's definition on plain lists.

use pgeon_runtime::stream::{Poll, Stream};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::rc::Rc;

/// `None` is a moment of work without an item.
type Script = Vec<Option<u8>>;

fn stream(script: Script) -> Stream<'static, u8> {
    let mut steps = script.into_iter();
    Stream::new(move || steps.next().map_or(Poll::End, |step| step.map_or(Poll::Working, Poll::Item)))
}

fn list(script: &Script) -> Vec<u8> {
    script.iter().flatten().copied().collect()
}

fn diagonal<T: Clone>(rows: &[Vec<T>]) -> Vec<T> {
    let mut places: Vec<_> =
        rows.iter().enumerate().flat_map(|(i, row)| (0..row.len()).map(move |j| (i + j, i, j))).collect();
    places.sort();
    places.into_iter().map(|(_, i, j)| rows[i][j].clone()).collect()
}

fn script() -> impl Strategy<Value = Script> {
    vec(proptest::option::weighted(0.7, 0..6u8), 0..6)
}

/// The successors of a node in a graph without cycles.
fn later(table: &[Script], node: u8) -> Script {
    table[node as usize].iter().map(|next| next.filter(|&next| next > node)).collect()
}

fn star(table: &[Script], node: u8) -> Vec<u8> {
    let rows: Vec<_> = list(&later(table, node)).into_iter().map(|next| star(table, next)).collect();
    diagonal(&[vec![node], diagonal(&rows)])
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn sequences_concatenate_or_interleave_their_rows(first in script(), table in vec(script(), 6)) {
        let rows: Vec<_> = list(&first).iter().map(|&item| list(&table[item as usize])).collect();
        let row = move |item: u8| stream(table[item as usize].clone());
        prop_assert_eq!(stream(first.clone()).bind(row.clone()).items().collect::<Vec<_>>(), rows.concat());
        prop_assert_eq!(stream(first).fair_bind(row).items().collect::<Vec<_>>(), diagonal(&rows));
    }

    #[test]
    fn choices_fall_back_or_interleave(first in script(), second in script()) {
        let (one, other) = (list(&first), list(&second));
        let fair = stream(first.clone()).fair_or(stream(second.clone()));
        prop_assert_eq!(fair.items().collect::<Vec<_>>(), diagonal(&[one.clone(), other.clone()]));
        let biased = stream(first).or_else(|| stream(second));
        prop_assert_eq!(biased.items().collect::<Vec<_>>(), if one.is_empty() { other } else { one });
    }

    #[test]
    fn star_is_the_fixpoint_and_reach_has_its_items_once(table in vec(script(), 6)) {
        let mut expected = star(&table, 0);
        let step = move |node: u8| stream(later(&table, node));
        prop_assert_eq!(&Stream::star(0, Rc::new(step.clone())).items().collect::<Vec<_>>(), &expected);
        let mut reached: Vec<_> = Stream::reach(0, step, |&node| node).items().collect();
        reached.sort();
        expected.sort();
        expected.dedup();
        prop_assert_eq!(reached, expected);
    }
}

fn silent() -> Stream<'static, u32> {
    Stream::new(|| Poll::Working)
}

fn within(mut stream: Stream<u32>, polls: usize, wanted: u32) -> bool {
    (0..polls).any(|_| stream.poll() == Poll::Item(wanted))
}

#[test]
fn fair_operators_pass_silent_and_infinite_rows() {
    let rows = |row: u32| match row {
        0 => silent(),
        1 => Stream::of(std::iter::repeat(0)),
        _ => Stream::of([row]),
    };
    assert!(within(Stream::of(0..).fair_bind(rows), 100_000, 5));
    assert!(within(silent().fair_or(Stream::of([7])), 100_000, 7));
    assert!(within(Stream::of([1]).fair_or(silent()).fair_bind(|_| Stream::of(0..)), 100_000, 3));
    let step = |node: u32| if node == 1 { silent() } else { Stream::of([node + 1, node + 2]) };
    assert!(within(Stream::star(0, Rc::new(step)), 1_000_000, 4));
    assert!(within(Stream::reach(0, |node| Stream::of([node + 2, 1]), |&node| node), 100_000, 3));
}

#[test]
fn depth_first_operators_keep_waiting() {
    assert!(!within(silent().or_else(|| Stream::of([7])), 100_000, 7));
    assert!(!within(Stream::of([0, 7]).bind(|row| if row == 0 { silent() } else { Stream::of([row]) }), 100_000, 7));
}
