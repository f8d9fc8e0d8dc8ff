use ndlu_core::{Fronts, Id, Ranking};

/// Why a call on the fronts cannot fail: results were checked when they were told.
pub(super) const KNOWN: &str = "the fronts are given only finite vectors and present members";

/// Fronts whose members know when they were born.
#[derive(Debug, Clone)]
pub(super) struct Ranked {
    pub(super) fronts: Fronts,
    births: ById<u64>,
    /// Only a rule that follows fronts has these listed.
    moved: Option<Vec<Id>>,
}

impl Ranked {
    pub(super) fn new(objectives: usize, ranking: Ranking, lists_moves: bool) -> Self {
        Self {
            fronts: Fronts::with_ranking(objectives, ranking).expect("a problem has an objective"),
            births: ById::default(),
            moved: lists_moves.then(Vec::new),
        }
    }

    pub(super) fn insert(&mut self, vector: &[f64], birth: u64) -> Id {
        let inserted = match &mut self.moved {
            Some(moved) => {
                moved.clear();
                self.fronts.insert_and_list_moves(vector, moved)
            }
            None => self.fronts.insert(vector),
        };
        let id = inserted.expect(KNOWN);
        self.births.set(id, birth);
        id
    }

    /// For members that come in any order but that of copies, and whose moves nobody follows.
    pub(super) fn insert_founder(&mut self, vector: &[f64], birth: u64) -> Id {
        let id = self.fronts.insert_born_at(vector, birth).expect(KNOWN);
        self.births.set(id, birth);
        id
    }

    /// Inserts a newcomer and deletes the most crowded. Returns the two, unless they are the same.
    #[inline]
    pub(super) fn offer(&mut self, vector: &[f64], birth: u64) -> Option<(Id, Id)> {
        let swap = self.fronts.offer(vector).expect(KNOWN)?;
        self.births.set(swap.inserted, birth);
        Some((swap.inserted, swap.removed))
    }

    /// The latest member to be inserted, and those that it moved to a front with another label.
    #[inline]
    pub(super) fn moved(&self) -> &[Id] {
        self.moved.as_deref().expect("moves are listed")
    }

    #[inline]
    pub(super) fn label(&self, rank: usize) -> u32 {
        self.fronts.front_label(rank).expect("there is that rank")
    }

    pub(super) fn birth(&self, id: Id) -> u64 {
        self.births.get(id)
    }

    pub(super) fn put_oldest_first(&self, members: &mut [Id]) {
        members.sort_unstable_by_key(|&id| self.birth(id));
    }

    #[inline]
    pub(super) fn rank(&self, id: Id) -> usize {
        self.fronts.rank(id).expect(KNOWN)
    }

    pub(super) fn vector(&self, id: Id) -> &[f64] {
        self.fronts.vector(id).expect(KNOWN)
    }

    pub(super) fn last_rank(&self) -> usize {
        self.fronts.front_count() - 1
    }

    pub(super) fn last_front(&self) -> impl Iterator<Item = Id> {
        self.fronts.front(self.last_rank())
    }

    pub(super) fn members(&self) -> impl Iterator<Item = Id> {
        (0..self.fronts.front_count()).flat_map(|rank| self.fronts.front(rank))
    }

    /// Every member's vector, one after another.
    pub(super) fn vectors(&self) -> Vec<f64> {
        (self.members().flat_map(|id| self.vector(id)).copied()).collect()
    }
}

/// A value for each member of some fronts; the default for those that have none.
#[derive(Debug, Clone, Default)]
pub(crate) struct ById<T>(Vec<T>);

impl<T: Copy + Default> ById<T> {
    #[inline]
    pub(crate) fn get(&self, id: Id) -> T {
        self.at(id.index())
    }

    #[inline]
    pub(crate) fn at(&self, index: usize) -> T {
        self.0.get(index).copied().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn set(&mut self, id: Id, value: T) {
        if self.0.len() <= id.index() {
            self.0.resize(id.index() + 1, T::default());
        }
        self.0[id.index()] = value;
    }
}
