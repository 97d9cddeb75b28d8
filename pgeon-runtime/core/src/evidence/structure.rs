//! A finite model: the size of each domain, the relations, and a table for each symbol of a problem.

use crate::calculus::Semantics;
use crate::term::Sym;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Elements, each by its number in its domain.
pub type Tuple = SmallVec<[u32; 4]>;

/// Stands in a tuple for the place that a lookup leaves open.
pub const HOLE: u32 = u32::MAX;

/// The elements that one block of a [`Set`] has room for.
const BLOCK: u32 = u64::BITS;

/// The memory of a relation, in multiples of what its rows take. Its table can be half empty, and is there twice while
/// it grows.
const TABLE_OVERHEAD: usize = 4;

/// The lists of all tuples and entries that may exist at once while a model is shrunk or drawn.
const LISTS_AT_ONCE: usize = 6;

/// A set of elements. It is sparse, since most worlds of a large model see only a few others.
#[derive(Clone, Debug, Default)]
pub struct Set {
    /// Those that are not empty, in ascending order.
    blocks: SmallVec<[Block; 1]>,
}

/// The part of a set that starts at the element `number * BLOCK`.
#[derive(Clone, Copy, Debug)]
struct Block {
    number: u32,
    bits: u64,
}

impl Block {
    fn elements(self) -> impl Iterator<Item = u32> {
        let mut bits = self.bits;
        std::iter::from_fn(move || {
            if bits == 0 {
                return None;
            }
            let lowest = bits.trailing_zeros();
            bits &= bits - 1;
            Some(self.number * BLOCK + lowest)
        })
    }
}

impl Set {
    /// The first `size` elements.
    pub fn all(size: u32) -> Set {
        let block = |number: u32| {
            let elements = BLOCK.min(size - number * BLOCK);
            Block { number, bits: u64::MAX >> (BLOCK - elements) }
        };
        Set { blocks: (0..size.div_ceil(BLOCK)).map(block).collect() }
    }

    /// The bits of the block with this number.
    fn bits(&self, number: u32) -> u64 {
        self.blocks.binary_search_by_key(&number, |block| block.number).map_or(0, |place| self.blocks[place].bits)
    }

    /// Whether it has this element.
    pub fn contains(&self, element: u32) -> bool {
        self.bits(element / BLOCK) & (1 << (element % BLOCK)) != 0
    }

    /// Adds an element.
    pub fn insert(&mut self, element: u32) {
        let number = element / BLOCK;
        let bit = 1 << (element % BLOCK);
        match self.blocks.binary_search_by_key(&number, |block| block.number) {
            Ok(place) => self.blocks[place].bits |= bit,
            Err(place) => self.blocks.insert(place, Block { number, bits: bit }),
        }
    }

    /// Keeps the elements that `other` has, or with `inside` unset those that it lacks.
    pub fn narrow(&mut self, other: &Set, inside: bool) {
        self.blocks.retain(|block| {
            let others = other.bits(block.number);
            block.bits &= if inside { others } else { !others };
            block.bits != 0
        });
    }

    /// The number of its blocks, which is a measure of the work that a pass over it takes.
    pub fn blocks(&self) -> usize {
        self.blocks.len()
    }

    /// Its elements, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.blocks.iter().flat_map(|block| block.elements())
    }
}

/// A relation with at least one place, indexed for each.
#[derive(Clone, Debug, Default)]
pub struct Relation {
    /// For each tuple with one [`HOLE`], the elements that complete it.
    rows: FxHashMap<Tuple, Set>,
    /// What [`Relation::row`] lends when there are none.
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
        debug_assert!(!tuple.contains(&HOLE), "a hole is no element");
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

    /// The memory that it may need.
    #[doc(hidden)]
    pub fn bytes(&self) -> usize {
        TABLE_OVERHEAD * self.rows.len() * size_of::<(Tuple, Set)>()
    }

    /// Its tuples, in ascending order.
    #[doc(hidden)]
    pub fn tuples(&self) -> Vec<Tuple> {
        // Each tuple is in one row for each of its places. The rows for the last place have each tuple once.
        let mut rows: Vec<(&Tuple, &Set)> = self.rows.iter().filter(|(key, _)| key.last() == Some(&HOLE)).collect();
        rows.sort_unstable_by_key(|&(key, _)| key);
        let mut tuples = Vec::with_capacity(self.count);
        for (key, elements) in rows {
            for element in elements.iter() {
                let mut tuple = key.clone();
                tuple[key.len() - 1] = element;
                tuples.push(tuple);
            }
        }
        debug_assert_eq!(tuples.len(), self.count);
        tuples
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
        let relations = vec![Relation::default(); semantics.relations.len()];
        Structure { sizes, relations, tables: FxHashMap::default() }
    }

    /// A function's value for some arguments; or an atom's, for its arguments and then a world.
    pub fn get(&self, sym: Sym, args: &[u32]) -> u32 {
        self.tables.get(&(sym, Tuple::from_slice(args))).copied().unwrap_or(0)
    }

    /// Changes that value.
    pub fn set(&mut self, sym: Sym, args: &[u32], value: u32) {
        let key = (sym, Tuple::from_slice(args));
        if value == 0 {
            self.tables.remove(&key);
        } else {
            self.tables.insert(key, value);
        }
    }

    /// Forgets the tables of all other symbols.
    #[doc(hidden)]
    pub fn retain(&mut self, keep: impl Fn(Sym) -> bool) {
        self.tables.retain(|&(sym, _), _| keep(sym));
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
        self.weight().saturating_mul(LISTS_AT_ONCE * size_of::<Tuple>())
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
