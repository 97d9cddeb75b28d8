//! The graph of worlds: the branches that choices and jumps start, with the one cache and loop check over them.
//!
//! A world enters before its successors are tried, so that one lookup is both the cache and the loop check. A world
//! that is open because it ran into an ancestor is open only if that ancestor turns out so. Such worlds stay
//! provisional, on a stack as in Tarjan's algorithm for strongly connected components, until the oldest that they
//! rely on is settled or one of them closes.

/// A world, by the order of entry.
pub type WorldId = u32;

/// How an engine finds a known world that answers for a new branch.
pub trait Index {
    type Key;

    /// `id` is higher than that of any world in the index.
    fn insert(&mut self, id: WorldId, key: &Self::Key);

    fn remove(&mut self, id: WorldId, key: &Self::Key);

    fn clear(&mut self);
}

pub struct Worlds<I: Index> {
    /// The open worlds, provisional or settled.
    pub index: I,
    count: WorldId,
    /// In ascending order.
    provisional: Vec<(WorldId, I::Key)>,
    /// The oldest provisional world that the current one has relied on.
    oldest: WorldId,
}

/// A world whose successors are being tried.
pub struct Visit {
    pub id: WorldId,
    outer: WorldId,
}

impl<I: Index + Default> Default for Worlds<I> {
    fn default() -> Self {
        Worlds { index: I::default(), count: 0, provisional: Vec::new(), oldest: WorldId::MAX }
    }
}

impl<I: Index> Worlds<I> {
    pub fn enter(&mut self, key: I::Key) -> Visit {
        let visit = Visit { id: self.count, outer: self.oldest };
        self.index.insert(visit.id, &key);
        self.provisional.push((visit.id, key));
        (self.count, self.oldest) = (self.count + 1, visit.id);
        visit
    }

    /// Notes that the current world takes this one's answer for that of a successor.
    pub fn rely_on(&mut self, id: WorldId) {
        if id < self.oldest && self.provisional.binary_search_by_key(&id, |entry| entry.0).is_ok() {
            self.oldest = id;
        }
    }

    /// The worlds that the loop check must see, oldest first.
    pub fn provisional(&self) -> impl DoubleEndedIterator<Item = WorldId> + ExactSizeIterator {
        self.provisional.iter().map(|entry| entry.0)
    }

    /// Whether the world, if it is left open now, settles itself and the provisional ones after it.
    pub fn settles(&self, visit: &Visit) -> bool {
        self.oldest >= visit.id
    }

    /// Ends the visit of an open world. Unless `remember` is set, only the loop check is kept up.
    pub fn leave_open(&mut self, visit: Visit, remember: bool) {
        if !self.settles(&visit) {
            self.oldest = self.oldest.min(visit.outer);
        } else if remember {
            while self.provisional.pop_if(|entry| entry.0 >= visit.id).is_some() {}
            self.oldest = visit.outer;
        } else {
            self.withdraw(visit);
        }
    }

    /// Ends the visit of a world that is not open, and forgets those that may have relied on it.
    pub fn withdraw(&mut self, visit: Visit) {
        while let Some((id, key)) = self.provisional.pop_if(|entry| entry.0 >= visit.id) {
            self.index.remove(id, &key);
            self.count -= WorldId::from(id + 1 == self.count);
        }
        self.oldest = visit.outer;
    }

    /// Forgets all that the loop check does not need.
    pub fn shrink(&mut self) {
        self.index.clear();
        self.provisional.iter().for_each(|(id, key)| self.index.insert(*id, key));
    }
}
