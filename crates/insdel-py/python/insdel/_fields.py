"""Results from what the native module reports, which is what the command's `--json` prints."""

import dataclasses
from collections.abc import Mapping
from typing import Any, TypeVar

_Result = TypeVar("_Result")


def build(kind: type[_Result], reported: Mapping[str, Any], /, **changed: Any) -> _Result:
    """The dataclass `kind`, with each field from `changed` or else from `reported`."""
    values = {**reported, **changed}
    fields = dataclasses.fields(kind)  # type: ignore[arg-type]
    return kind(**{field.name: values[field.name] for field in fields if field.init})
