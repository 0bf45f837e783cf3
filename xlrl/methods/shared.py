"""What the jobs of one method have in common, and each process builds only once."""

import threading
import uuid
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from xlrl.basics.watch import Watch
from xlrl.models.model import Model

Built = TypeVar("Built")

# The last to arrive in a worker. By thread, since a cluster's workers have several.
_arrived = threading.local()


class Shared(Generic[Built]):
    """Made from a model when a job first asks for it. It travels as a recipe."""

    def __init__(self, model: Model, build: Callable[[Model, Watch], Built]) -> None:
        self._key, self._recipe, self._build = uuid.uuid4(), model.recipe, build
        self._model: Model | None = model
        self._built: Built | None = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_model": None, "_built": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if getattr(_arrived, "state", {}).get("_key") != state["_key"]:
            _arrived.state = state
        self.__dict__ = _arrived.state

    def get(self, watch: Watch) -> Built:
        if self._built is not None:
            return self._built
        built = self._build(self._model or self._recipe.model(), watch)
        # What was built in a hurry is sound, but not worth keeping.
        self._built = None if watch.expired() else built
        return built
