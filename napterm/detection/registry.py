"""Detectors by name."""

from collections.abc import Callable
from importlib import import_module

from napterm.detection.base import Detector
from napterm.model.naps import Plan
from napterm.model.sleeper import Sleeper

# Each is imported when first used, so that a nap loads only its own detector.
_CLASSES = {
    "fusion": ("napterm.detection.fusion.detector", "Fusion"),
    "classic": ("napterm.detection.classic", "Classic"),
    "hrv": ("napterm.detection.hrv", "Hrv"),
    "stillness": ("napterm.detection.stillness", "Stillness"),
}


def make_detector(name: str, plan: Plan, sleeper: Sleeper) -> Detector:
    module, attribute = _CLASSES[name]
    build: Callable[[Plan, Sleeper], Detector] = getattr(import_module(module), attribute)
    return build(plan, sleeper)
