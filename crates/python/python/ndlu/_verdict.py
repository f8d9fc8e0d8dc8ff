"""Whether a run is worth going on with."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True, repr=False)
class Verdict:
    """What the last quarter of a run has gained, and about what as many evaluations again would.

    Attributes:
        outlook: "improving", "slowing", "level", "within_noise", "infeasible", "exhausted" or
            "unknown".
        headline: The same for a reader, such as "Still improving".
        text: The verdict in a few sentences.
        evaluations: How many the run has used.
        recent: How many of the last ones the gain is from.
        gain: How far those have moved the front, as a share of `scale`; None if it cannot be told.
        forecast: The least and the most that as many evaluations again would probably gain.
        scale: For each objective its range on the front. With one objective, the best value or the
            whole run's gain, whichever is less.
    """

    outlook: str
    headline: str
    text: str
    evaluations: int
    recent: int
    gain: float | None
    forecast: tuple[float, float] | None
    scale: list[float]

    def __str__(self) -> str:
        return f"{self.headline}. {self.text}"

    def __repr__(self) -> str:
        return f"<ndlu.Verdict: {self}>"
