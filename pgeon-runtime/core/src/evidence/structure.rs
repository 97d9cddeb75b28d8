//! A finite model: the size of each domain, the relations, and a table for each symbol of a problem.

use crate::calculus::Semantics;
use crate::term::Sym;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Elements, each by its number in its domain.
pub type Tuple = SmallVec<[u32; 4]>;

/// Stands in a tuple for the place that a lookup leaves open.
pub const HOLE: u32 = u32::MAX;

/// A set of elements, as the blocks of 64 that are not empty, in ascending order.
#[derive(Clone, Debug, Default)]
pub struct Set(SmallVec<[(u32, u64); 1]>);

impl Set {
    /// The first `size` elements.
    pub fn all(size: u32) -> Set {
        Set((0..size.div_ceil(64)).map(|block| (block, u64::MAX >> (64 - (size - 64 * block).min(64)))).collect())
    }

    fn place(&self, block: u32) -> Result<usize, usize> {
        self.0.binary_search_by_key(&block, |entry| entry.0)
    }

    fn block(&self, block: u32) -> u64 {
        self.place(block).map_or(0, |place| self.0[place].1)
    }

    pub fn contains(&self, element: u32) -> bool {
        self.block(element / 64) >> (element % 64) & 1 == 1
    }

    pub fn insert(&mut self, element: u32) {
        match self.place(element / 64) {
            Ok(place) => self.0[place].1 |= 1 << (element % 64),
            Err(place) => self.0.insert(place, (element / 64, 1 << (element % 64))),
        }
    }

    /// Keeps the elements that `other` has, or with `inside` unset those that it lacks.
    pub fn narrow(&mut self, other: &Set, inside: bool) {
        self.0.retain(|(block, bits)| {
            *bits &= if inside { other.block(*block) } else { !other.block(*block) };
            *bits != 0
        });
    }

    pub fn blocks(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.0.iter().flat_map(|&(block, bits)| {
            let rests = std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
            rests.take_while(|&bits| bits != 0).map(move |bits| 64 * block + bits.trailing_zeros())
        })
    }
}

/// A relation with at least one place, indexed for each.
#[derive(Clone, Debug, Default)]
pub struct Relation {
    rows: FxHashMap<Tuple, Set>,
    empty: Set,
    count: usize,
}

fn with_hole(tuple: &[u32], place: usize) -> Tuple {
    let mut key = Tuple::from_slice(tuple);
    key[place] = HOLE;
    key
}

impl Relation {
    /// The elements that complete a tuple with one [`HOLE`].
    #[doc(hidden)]
    pub fn row(&self, key: &[u32]) -> &Set {
        self.rows.get(key).unwrap_or(&self.empty)
    }

    /// Whether it holds of these elements.
    pub fn contains(&self, tuple: &[u32]) -> bool {
        let last = tuple.len() - 1;
        self.row(&with_hole(tuple, last)).contains(tuple[last])
    }

    /// Makes it hold of these elements, and says whether that is new.
    pub fn insert(&mut self, tuple: &[u32]) -> bool {
        if self.contains(tuple) {
            return false;
        }
        for (place, &element) in tuple.iter().enumerate() {
            self.rows.entry(with_hole(tuple, place)).or_default().insert(element);
        }
        self.count += 1;
        true
    }

    /// The number of its tuples.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The memory that it may need: its table can be half empty, and is there twice while it grows.
    #[doc(hidden)]
    pub fn bytes(&self) -> usize {
        4 * self.rows.len() * size_of::<(Tuple, Set)>()
    }

    /// Its tuples, in ascending order.
    #[doc(hidden)]
    pub fn tuples(&self) -> Vec<Tuple> {
        let mut rows: Vec<(&Tuple, &Set)> = self.rows.iter().filter(|row| row.0.last() == Some(&HOLE)).collect();
        rows.sort_unstable_by_key(|row| row.0);
        let complete = |key: &Tuple, last: u32| key[..key.len() - 1].iter().copied().chain([last]).collect();
        rows.into_iter().flat_map(|(key, set)| set.iter().map(move |last| complete(key, last))).collect()
    }
}

/// A model for a [`Semantics`]. A problem is read at world 0.
#[derive(Clone, Debug)]
pub struct Structure {
    /// The number of elements in each domain. None is empty.
    pub sizes: Vec<u32>,
    /// The relations, in the order of the semantics.
    pub relations: Vec<Relation>,
    /// The entries of all tables that are not 0.
    tables: FxHashMap<(Sym, Tuple), u32>,
}

impl Structure {
    /// The structure with domains of these sizes in which no relation holds and all tables are 0.
    pub fn new(semantics: &Semantics, sizes: Vec<u32>) -> Self {
        Structure { sizes, relations: vec![Relation::default(); semantics.relations.len()], tables: Default::default() }
    }

    /// A function's value for some arguments; or an atom's, for its arguments and then a world.
    pub fn get(&self, sym: Sym, args: &[u32]) -> u32 {
        self.tables.get(&(sym, Tuple::from_slice(args))).copied().unwrap_or(0)
    }

    /// Changes that value.
    pub fn set(&mut self, sym: Sym, args: &[u32], value: u32) {
        let key = (sym, Tuple::from_slice(args));
        if value == 0 {
            self.tables.remove(&key)
        } else {
            self.tables.insert(key, value)
        };
    }

    /// Forgets the tables of all other symbols.
    #[doc(hidden)]
    pub fn retain(&mut self, keep: impl Fn(Sym) -> bool) {
        self.tables.retain(|key, _| keep(key.0));
    }

    /// The entries that are not 0, in ascending order.
    #[doc(hidden)]
    pub fn entries(&self) -> Vec<(Sym, &Tuple, u32)> {
        let mut entries: Vec<_> = self.tables.iter().map(|((sym, args), &value)| (*sym, args, value)).collect();
        entries.sort_unstable();
        entries
    }

    /// The memory that a few lists of all its tuples and entries take, as for shrinking or drawing it.
    #[doc(hidden)]
    pub fn bytes_when_listed(&self) -> usize {
        self.weight().saturating_mul(6 * size_of::<Tuple>())
    }

    /// The number of its tuples and of its entries that are not 0.
    pub fn weight(&self) -> usize {
        self.tables.len() + self.relations.iter().map(Relation::count).sum::<usize>()
    }
}

/// Every tuple whose elements are below these bounds, in ascending order.
pub fn tuples(bounds: Tuple) -> impl Iterator<Item = Tuple> {
    std::iter::successors(Some(Tuple::from_elem(0, bounds.len())), move |tuple| {
        let place = (0..tuple.len()).rfind(|&place| tuple[place] + 1 < bounds[place])?;
        let mut next = tuple.clone();
        next[place] += 1;
        next[place + 1..].fill(0);
        Some(next)
    })
}
