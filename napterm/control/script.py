"""What a throwaway engine plays: the demo's simulated sleeper, or a recording."""

from dataclasses import dataclass, field

from napterm.model.naps import Plan
from napterm.model.samples import Block
from napterm.model.sleeper import Sleeper


@dataclass(frozen=True)
class Script:
    """With no `name` it is the demo. Its nap starts when the first dashboard attaches."""

    speed: float
    plan: Plan
    sleeper: Sleeper = field(default_factory=Sleeper)
    name: str | None = None
    blocks: tuple[Block, ...] = ()
    awake_s: tuple[float, ...] = ()
