//! The graph of worlds: the branches that choices and jumps start, with the one cache and loop check over them.
//!
//! A world enters before its successors are tried, so that one lookup is both the cache and the loop check. A world
//! that is open because it ran into an ancestor is open only if that ancestor turns out so. Such worlds stay
//! provisional, on a stack as in Tarjan's algorithm for strongly connected components, until the oldest that they
//! rely on is settled or one of them closes.

/// A world, by the order of entry.
pub(crate) type WorldId = u32;

/// The value of [`Worlds::oldest`] while no world is being visited.
const NO_WORLD: WorldId = WorldId::MAX;

/// How an engine finds a known world that answers for a new branch.
pub(crate) trait Index {
    /// What a world is filed under.
    type Key;

    /// Files a world. `id` is higher than that of any world in the index.
    fn insert(&mut self, id: WorldId, key: &Self::Key);

    /// Forgets a world that was filed under this key.
    fn remove(&mut self, id: WorldId, key: &Self::Key);

    /// Forgets all worlds, and frees their memory.
    fn clear(&mut self);
}

/// The worlds that are open, or are taken to be open while their successors are tried.
pub(crate) struct Worlds<I: Index> {
    /// The open worlds, provisional or settled.
    pub index: I,
    /// The id of the next world.
    count: WorldId,
    /// In ascending order.
    provisional: Vec<Provisional<I::Key>>,
    /// The oldest provisional world that the current one has relied on. At first that is the current one itself.
    oldest: WorldId,
}

/// A world that may yet have to leave the index.
struct Provisional<Key> {
    id: WorldId,
    key: Key,
}

/// A world whose successors are being tried. Visits end in the reverse order of their beginning.
pub(crate) struct Visit {
    pub id: WorldId,
    /// The oldest world that its parent had relied on before.
    outer: WorldId,
}

impl<I: Index + Default> Default for Worlds<I> {
    fn default() -> Self {
        Worlds { index: I::default(), count: 0, provisional: Vec::new(), oldest: NO_WORLD }
    }
}

impl<I: Index> Worlds<I> {
    /// Begins the visit of a new world, which counts as open from now on.
    pub fn enter(&mut self, key: I::Key) -> Visit {
        let id = self.count;
        debug_assert!(self.provisional.last().is_none_or(|newest| newest.id < id), "provisional worlds ascend");
        let visit = Visit { id, outer: self.oldest };
        self.index.insert(id, &key);
        self.provisional.push(Provisional { id, key });
        self.count += 1;
        self.oldest = id;
        visit
    }

    /// Notes that the current world takes this one's answer for that of a successor.
    pub fn rely_on(&mut self, id: WorldId) {
        debug_assert!(id < self.count, "the index has kept a world that was withdrawn");
        if id < self.oldest && self.is_provisional(id) {
            self.oldest = id;
        }
    }

    /// The worlds that the loop check must see, oldest first.
    pub fn provisional(&self) -> impl DoubleEndedIterator<Item = WorldId> + ExactSizeIterator {
        self.provisional.iter().map(|world| world.id)
    }

    fn is_provisional(&self, id: WorldId) -> bool {
        self.provisional.binary_search_by_key(&id, |world| world.id).is_ok()
    }

    /// Whether the world, if it is left open now, settles itself and the provisional ones after it.
    pub fn settles(&self, visit: &Visit) -> bool {
        self.oldest >= visit.id
    }

    /// Ends the visit of an open world. Unless `remember` is set, only the loop check is kept up.
    pub fn leave_open(&mut self, visit: Visit, remember: bool) {
        debug_assert!(self.is_provisional(visit.id), "a world is provisional until its visit ends");
        if !self.settles(&visit) {
            // The parent takes this answer, and so relies on the same ancestor.
            debug_assert!(self.is_provisional(self.oldest), "only a provisional world keeps another from settling");
            self.oldest = self.oldest.min(visit.outer);
        } else if remember {
            while self.provisional.pop_if(|world| world.id >= visit.id).is_some() {}
            self.oldest = visit.outer;
        } else {
            self.withdraw(visit);
        }
    }

    /// Ends the visit of a world that is not open, and forgets those that may have relied on it.
    pub fn withdraw(&mut self, visit: Visit) {
        debug_assert!(self.is_provisional(visit.id), "a world is provisional until its visit ends");
        while let Some(Provisional { id, key }) = self.provisional.pop_if(|world| world.id >= visit.id) {
            self.index.remove(id, &key);
            // An id is used again unless a later world is settled, so that tables by id stay small.
            if id + 1 == self.count {
                self.count = id;
            }
        }
        self.oldest = visit.outer;
    }

    /// Forgets all that the loop check does not need.
    pub fn shrink(&mut self) {
        self.index.clear();
        for Provisional { id, key } in &self.provisional {
            self.index.insert(*id, key);
        }
    }
}
