"""The stand-ins, on a class made for the purpose."""

import copy
import pickle
import warnings
from dataclasses import dataclass
from unittest.mock import patch

import pytest

from unpli.core.tuples import GrownTuple
from unpli.old_names import MovedWarning, RenamedMember, with_old_keyword

pytestmark = pytest.mark.filterwarnings("ignore::unpli.old_names.MovedWarning")


class Base:
    def __init_subclass__(cls, label="", **kwargs):
        cls.label = label

    def run(self):
        return self.new()

    def new(self):
        return ["base"]


RenamedMember("Base.old", "new").add_to(Base, "old")


def overriding(name, word, *bases):
    def method(self):
        return [word, *getattr(super(cls, self), name)()]

    cls = type(word, bases, {name: method})
    return cls


@pytest.mark.parametrize(
    "names", ["old", "new", "old old", "old new", "new old", "new old old new"]
)
def test_every_override_is_called_once_in_order(names):
    cls, words = Base, ["base"]
    for number, name in enumerate(names.split()):
        words.insert(0, f"{name}{number}")
        cls = overriding(name, words[0], cls)
    assert cls().run() == type("Plain", (cls,), {})().run() == words


def test_a_mixin_overrides_only_from_before_the_base():
    mixin = overriding("old", "mixin", object)
    assert type("Before", (mixin, Base), {})().run() == ["mixin", "base"]
    after = type("After", (Base, mixin), {})()
    assert after.run() == after.old() == ["base"]


def test_an_override_may_name_its_base():
    class Sub(Base):
        def old(self):
            return ["own", *Base.old(self)]

    assert Sub().run() == ["own", "base"]


def test_a_subclass_may_serve_both_releases():
    class Sub(Base):
        def old(self):
            return ["own", *super().old()]

        new = old

    assert Sub().run() == Sub().old() == ["own", "base"]


def test_other_subclasses_are_left_alone():
    with warnings.catch_warnings(action="error"):

        class Sub(Base, label="kept"):
            pass

    assert (Sub.label, "new" in vars(Sub)) == ("kept", False)


def test_an_instance_is_patched_under_the_old_name():
    instance = Base()
    with patch.object(instance, "old", return_value=["patched"]):
        assert instance.run() == ["patched"]
    assert instance.run() == ["base"]


def test_a_keyword_is_taken_under_either_name_but_not_both():
    function = with_old_keyword(lambda new=0: new, "old", "new")
    with pytest.warns(MovedWarning, match="The argument `old` of .* is now `new`") as caught:
        assert function(old=1) == 1
    assert caught[0].filename == __file__
    assert (function(), function(2), function(new=3)) == (0, 2, 3)
    with pytest.raises(TypeError):
        function(old=1, new=2)


@dataclass(frozen=True)
class Pair(GrownTuple):
    _fields = ("first", "second")

    first: int
    second: int = 2
    later: int = 3


def test_a_grown_tuple_is_the_tuple_that_it_was():
    assert Pair(1) == Pair(second=2, first=1) == Pair._make([1, 2]) == (1, 2)
    assert Pair(1) in {(1, 2)}
    assert [*Pair(1, 5, 6)] == [1, 5]
    assert Pair(1)._asdict() == {"first": 1, "second": 2}
    with pytest.raises(TypeError, match="first"):
        Pair()


def test_a_grown_tuple_keeps_and_compares_its_later_fields():
    pair = Pair(1, later=9)
    assert pair._replace(second=4) == Pair(1, 4, 9)
    assert pair._replace(second=4)[1] == 4
    assert copy.deepcopy(pair) == pickle.loads(pickle.dumps(pair)) == pair
    assert pair != Pair(1)
    assert len({pair, Pair(1), Pair(1)}) == 2
