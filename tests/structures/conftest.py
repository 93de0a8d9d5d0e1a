import pytest

from tests.structures.planner import Planner


@pytest.fixture
def keeper(world):
    """An operator of the first tenant, who keeps its catalogue."""
    return Planner(world.a.north_user)


@pytest.fixture
def leader(world):
    """A guest of the first tenant, who plans camps."""
    return Planner(world.a.guest)


@pytest.fixture
def camp(leader):
    """The path of the leader's camp."""
    return leader.camp()


@pytest.fixture
def house(keeper):
    return keeper.structure("Casa Alpina", province="bs")
