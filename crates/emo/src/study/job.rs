/// A candidate point that waits for its results.
#[derive(Debug, Clone, Copy)]
pub struct Job<'a> {
    id: u64,
    worker: usize,
    variables: &'a [f64],
}

impl<'a> Job<'a> {
    /// A job for calling an [`Evaluator`](crate::Evaluator) outside a run.
    #[inline]
    pub fn new(id: u64, worker: usize, variables: &'a [f64]) -> Self {
        Self {
            id,
            worker,
            variables,
        }
    }

    /// The candidate's number within its run, from 0.
    #[inline]
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The worker that evaluates it, from 0. In a run, a worker has one job at a time.
    #[inline]
    pub fn worker(&self) -> usize {
        self.worker
    }

    /// The point.
    #[inline]
    pub fn variables(&self) -> &'a [f64] {
        self.variables
    }
}
