"""The search as a state machine, for loops of your own."""

import warnings
from concurrent.futures import Executor
from typing import Any, NamedTuple, Unpack

from ndlu import _native
from ndlu._config import Bounds, from_arguments
from ndlu._evaluation import Function, execute
from ndlu._hooks import Callback, Hooks, Repair, check_function
from ndlu._keywords import Parts, Settings
from ndlu._result import Result, concluded, from_fields


class Job(NamedTuple):
    """A candidate that waits for its results: its `id`, and its point `x` as `fn` would get it."""

    id: int
    x: Any


class Optimizer:
    """A run that you drive by `ask` and `tell`. Its arguments are those of `minimize`.

    >>> optimizer = Optimizer([(-10, 10)], evaluations=500)
    >>> while job := optimizer.ask():
    ...     optimizer.tell(job.id, [job.x[0] ** 2, (job.x[0] - 2) ** 2])
    >>> optimizer.result().evaluations
    500

    It can be pickled at any step, and then continues exactly as it would have. Candidates that
    were out are handed out again, and may also be told straight away. The pickle holds `repair`,
    but no history.
    """

    def __init__(
        self,
        bounds: Bounds | None = None,
        objectives: Parts = 2,
        evaluations: int | None = None,
        seed: int = 1,
        workers: int = 1,
        *,
        repair: Repair | None = None,
        **settings: Unpack[Settings],
    ) -> None:
        keywords = {"evaluations": evaluations, "seed": seed, "workers": workers, **settings}
        config = from_arguments(bounds, objectives, keywords, has_folder=False)
        check_function("repair", repair)
        self._native = _native.Optimizer(config)
        if repair is not None:
            self._repair = repair
            self._native.set_repair(repair)

    def ask(self) -> Job | None:
        """The next candidate; None once a stop rule is met.

        With `workers=1`, any number may be out at once. With more, that many may be, and None also
        means that a result is needed first: the run is over when it has a `stop_reason`.
        """
        job = self._native.ask()
        if job is None and (unmet := self._native.unmet_constraint):
            warnings.warn(unmet, RuntimeWarning, stacklevel=2)
        return None if job is None else Job(*job)

    def tell(self, id: int, results: object) -> None:
        """Takes a candidate's results, in any form that `fn` may return.

        NaN or infinity makes a failed evaluation. A wrong length, or an id that is not out, raises
        ValueError and changes nothing.
        """
        self._native.tell(id, results)

    def tell_failure(self, id: int, cause: object) -> None:
        """Takes a candidate's failure, as text or an exception. It counts against the budget."""
        self._native.tell_failure(id, cause if isinstance(cause, str) else repr(cause))

    def run(
        self,
        fn: Function,
        executor: Executor | None = None,
        *,
        progress: bool = False,
        callback: Callback | None = None,
    ) -> Result:
        """Evaluates by `fn` until a stop rule is met, as `minimize` does.

        After Ctrl-C or an exception, `result` has what was found, and another `run` goes on.
        During the run, any other use of this optimizer raises RuntimeError.
        """
        if not callable(fn):
            raise TypeError(f"fn must be a function, not {fn!r}")
        hooks = Hooks(progress, callback)
        reason = execute(lambda it: it.drive(self._native), self._native, fn, executor, hooks)
        return concluded(self._native.result() | {"stop_reason": reason})

    def result(self) -> Result:
        """A copy of what has been found so far."""
        return from_fields(self._native.result())

    @property
    def evaluations(self) -> int:
        """How many results have been used, failed ones included."""
        return self._native.evaluations

    @property
    def stop_reason(self) -> str | None:
        """Why the run is over, as in `summary.json`; None while it has more to ask or to hear."""
        return self._native.stop_reason

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_native": self._native.save()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _native=_native.Optimizer.load(state["_native"]))
        if "_repair" in state and self._native.lacks_repair:
            self._native.set_repair(self._repair)
