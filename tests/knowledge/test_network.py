"""One test for each trap of durable-rules that the adapter guards."""

import itertools
import random
import subprocess
import sys
import threading

import psutil
import pytest

from synth.knowledge import network
from synth.knowledge.network import MAX_CONDITIONS, MAX_TESTS, Condition, Network, TooManyMatches

NEIGHBOURS = [Condition("item"), Condition("item", joins=(("at", 0, "next"),))]


def matches(productions, facts):
    """Facts are (kind, properties), and are known by their positions."""
    with Network(productions).session() as session:
        return sorted(m for n, (kind, properties) in enumerate(facts) for m in session.tell(kind, n, properties))


def test_no_fact_is_dropped_as_a_duplicate():
    assert len(matches([[Condition("item")]], [("item", {})] * 20_000)) == 20_000


def test_an_id_that_the_engine_refuses_is_replaced(monkeypatch):
    real = network.engine.assert_fact
    monkeypatch.setattr(network.engine, "assert_fact", lambda h, text: (2, 1) if '"id":3,' in text else real(h, text))
    assert len(matches([[Condition("item")]], [("item", {})] * 5)) == 5


def test_one_fact_matches_more_than_64_conditions():
    productions = [[Condition("item", ((f"p{n}", n),))] for n in range(200)]
    assert matches(productions, [("item", {f"p{n}": n for n in range(200)})]) == [(n, (0,)) for n in range(200)]


def test_more_than_512_equality_tests_load():
    assert matches([[Condition("item", (("n", n),))] for n in range(1500)], [("item", {"n": 1234})]) == [(1234, (0,))]


@pytest.mark.parametrize("value", [1e-07, 1e22, 2**70, 'a "quoted"\\ Tür\n', "x" * 100_000, None, (1, "a")], ids=type)
def test_any_value_is_matched_and_joined(value):
    productions = [[Condition("a", (("v", value),)), Condition("b", joins=(("v", 0, "v"),))]]
    assert matches(productions, [("a", {"v": value}), ("b", {"v": 0}), ("b", {"v": value})]) == [(0, (0, 2))]


def test_a_fact_has_more_than_255_properties():
    tests = [tuple((f"p{n}_{k}", k) for k in range(MAX_TESTS)) for n in range(50)]
    fact = dict(pair for equals in tests for pair in equals)
    assert len(matches([[Condition("item", equals)] for equals in tests], [("item", fact)])) == 50


def test_the_largest_production_fits():
    def joins(n):
        return tuple((f"own{n}_{k}", n - 1, f"other{n}_{k}") for k in range(MAX_TESTS)) if n else ()

    fact = {f"{side}{n}_{k}": k for side in ("own", "other") for n in range(MAX_CONDITIONS) for k in range(MAX_TESTS)}
    production = [Condition(f"k{n}", joins=joins(n)) for n in range(MAX_CONDITIONS)]
    assert len(matches([production], [(f"k{n}", fact) for n in range(MAX_CONDITIONS)])) == 1


def test_missing_properties_do_not_join_and_text_is_not_a_number():
    assert matches([NEIGHBOURS], [("item", {}), ("item", {}), ("item", {"next": 1000}), ("item", {"at": "1000"})]) == []


def test_a_fact_that_nothing_matches_is_no_error():
    assert matches([[Condition("item", (("n", 1),))]], [("other", {}), ("item", {"n": 2})]) == []


def test_an_exception_reaches_the_caller_and_leaves_no_facts_behind():
    joined = Network([NEIGHBOURS])
    with pytest.raises(KeyError), joined.session() as session:
        session.tell("item", "old", {"at": 0, "next": 1})
        raise KeyError
    with joined.session() as session:
        assert session.tell("item", "new", {"at": 1, "next": 2}) == []


def test_orders_leave_no_threads_and_no_memory_behind():
    threads, joined = threading.active_count(), Network([NEIGHBOURS])

    def memory_after(orders):
        for _ in range(orders):
            with joined.session() as session:
                assert sum(len(session.tell("item", n, {"at": n, "next": n + 1})) for n in range(10)) == 9
        return psutil.Process().memory_info().rss

    before = memory_after(100)
    assert memory_after(3000) - before < 3_000_000
    assert threading.active_count() == threads


def test_a_state_in_which_no_rule_fired_can_be_deleted():
    """Unguarded, this frees whatever the allocator left there, which MALLOC_PERTURB_ makes sure is not null."""
    script = (
        "from synth.knowledge.network import Condition, Network\n"
        "with Network([[Condition('a'), Condition('b')]]).session() as session: session.tell('a', 0, {})"
    )
    assert subprocess.run([sys.executable, "-c", script], env={"MALLOC_PERTURB_": "85"}).returncode == 0


def test_partial_matches_cannot_pile_up():
    with pytest.raises(TooManyMatches):
        matches([[Condition("item"), Condition("item"), Condition("never")]], [("item", {})] * 800)


@pytest.mark.parametrize("seed", range(30))
def test_matches_agree_with_trying_every_combination(seed):
    draw = random.Random(seed)

    def condition(position):
        equals = tuple((draw.choice("pqr"), draw.randrange(3)) for _ in range(draw.randrange(2)))
        joins = [(draw.choice("pqr"), draw.randrange(position), draw.choice("pqr")) for _ in range(2 * bool(position))]
        return Condition(draw.choice("ab"), equals, tuple(joins[: draw.randrange(3)]))

    def holds(test, fact, chosen):
        kind, own = facts[fact]
        joined = all(own[name] == facts[chosen[earlier]][1][other] for name, earlier, other in test.joins)
        return kind == test.kind and all(own[name] == value for name, value in test.equals) and joined

    productions = [[condition(position) for position in range(draw.randint(1, 3))] for _ in range(40)]
    facts = [(draw.choice("ab"), {name: draw.randrange(3) for name in "pqr"}) for _ in range(9)]
    assert matches(productions, facts) == [
        (index, chosen)
        for index, production in enumerate(productions)
        for chosen in itertools.permutations(range(9), len(production))
        if all(holds(test, fact, chosen) for test, fact in zip(production, chosen, strict=True))
    ]
