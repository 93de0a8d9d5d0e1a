"""How a later interface lets down a program that was written against an earlier one."""

from collections.abc import Iterator

from release_gate.interfaces import Argument, Call, Interface


def breaks(old: dict[str, Interface], new: dict[str, Interface]) -> list[str]:
    """A member's is given once, under the class that defined it, however many inherit it."""
    return list(dict.fromkeys(_breaks(old, new)))


def _breaks(old: dict[str, Interface], new: dict[str, Interface]) -> Iterator[str]:
    for name, before in old.items():
        path = f"{before['home']}.{name}" if "home" in before else name
        if (after := new.get(name)) is None:
            yield f"{path}: is gone"
        elif before["kind"] != after["kind"]:
            yield f"{path}: was a {before['kind']}, is a {after['kind']}"
        else:
            yield from (f"{path}: {each}" for each in _changes(before, after, "home" in before))
            yield from _breaks(before.get("members", {}), after.get("members", {}))


def _changes(old: Interface, new: Interface, is_method: bool) -> Iterator[str]:
    for base in old.get("bases", ()):
        if base not in new["bases"]:
            yield f"is no longer a {base}"
    if "fields" in old and old["fields"] != new.get("fields"):
        yield f"no longer unpacks into {', '.join(old['fields'])}"
    if "call" in old and "call" in new:
        yield from _refused_calls(old["call"], new["call"], is_method)


def _refused_calls(old: Call, new: Call, is_method: bool) -> Iterator[str]:
    added = list(new["arguments"])
    for place, before in enumerate(old["arguments"]):
        after = _by_place(new, place) if before["is_positional"] else _by_name(new, before)
        if after in added:
            added.remove(after)
        yield from _argument_changes(before, after, new["rest"])
    if len(old["rest"]) == 2:
        return  # It passed the rest on, so what it really took is not known.
    yield from (f"no longer takes {rest}" for rest in old["rest"] if rest not in new["rest"])
    for each in added:
        if each["is_required"] or (each["is_positional"] and "*args" in old["rest"]):
            yield f"now needs {_name(each)}"
        elif is_method:
            yield f"gained {_name(each)}, which a subclass's override would refuse"


def _argument_changes(old: Argument, new: Argument | None, rest: list[str]) -> Iterator[str]:
    if new is None:
        needed = ["*args"] * old["is_positional"] + ["**kwargs"] * bool(old["names"])
        if not set(needed) <= set(rest):
            yield f"no longer takes {_name(old)}"
    elif not set(old["names"]) <= set(new["names"]):
        yield f"has {_name(new)} where {_name(old)} was"
    elif new["is_required"] and not old["is_required"]:
        yield f"now needs {_name(old)}"
    elif old["default"] not in (None, new["default"]):
        yield f"{_name(old)} no longer defaults to {old['default']}"


def _by_place(call: Call, place: int) -> Argument | None:
    return next((each for each in call["arguments"][place:] if each["is_positional"]), None)


def _by_name(call: Call, wanted: Argument) -> Argument | None:
    return next((each for each in call["arguments"] if wanted["names"][0] in each["names"]), None)


def _name(argument: Argument) -> str:
    return f"`{argument['names'][0]}`" if argument["names"] else "an unnamed argument"
