"""The small part of JSON Schema in which the keywords and the replies are declared.

>>> fits(["a", 1], list_of(either(STRING, NUMBER))), fits(True, NUMBER)
(True, False)
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

Schema = dict[str, Any]

STRING: Schema = {"type": "string"}
NUMBER: Schema = {"type": "number"}
INTEGER: Schema = {"type": "integer"}
BOOLEAN: Schema = {"type": "boolean"}
NULL: Schema = {"type": "null"}

_CLASSES: dict[str, tuple[type, ...]] = {
    "string": (str,),
    "number": (int, float),
    "integer": (int, float),
    "boolean": (bool,),
    "null": (type(None),),
    "array": (list,),
    "object": (dict,),
}


def either(*schemas: Schema) -> Schema:
    """A value that fits any of these."""
    return {"anyOf": [each for schema in schemas for each in schema.get("anyOf", [schema])]}


def one_of(words: Iterable[str]) -> Schema:
    """One of these strings."""
    return STRING | {"enum": list(words)}


def list_of(item: Schema) -> Schema:
    """A list of any length."""
    return {"type": "array", "items": item}


def by_name(value: Schema) -> Schema:
    """An object with any keys."""
    return {"type": "object", "additionalProperties": value}


def fits(value: Any, schema: Schema) -> bool:
    """Whether parsed JSON fits a schema that was made of the parts above, and of ranges."""
    if "anyOf" in schema:
        return any(fits(value, each) for each in schema["anyOf"])
    kind = schema["type"]
    if type(value) not in _CLASSES[kind]:
        return False
    if kind == "array":
        return all(fits(item, schema["items"]) for item in value)
    if kind == "object":
        return all(fits(item, schema["additionalProperties"]) for item in value.values())
    if kind in ("number", "integer"):
        in_range = schema.get("minimum", value) <= value <= schema.get("maximum", value)
        is_above = "exclusiveMinimum" not in schema or value > schema["exclusiveMinimum"]
        return bool(in_range and is_above and (kind == "number" or value == int(value)))
    return value in schema.get("enum", [value])
