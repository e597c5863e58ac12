"""The running totals and the draw, against a recount with the offline runner's arithmetic."""

import itertools
from fractions import Fraction
from random import Random

import pytest

from voronoi_protocol import Rules
from voronoi_protocol.contests import (
    GameResult,
    Pairing,
    Schedule,
    contest_standings,
    crosstable,
    derive_seed,
    due_pairings,
    standings,
)
from voronoi_protocol.messages import DEFAULT_CLOCK, GameSummary, Player, Score, TournamentPlan
from voronoi_server.contests import decisions
from voronoi_server.contests.events import Archived, Began, Created, Joined, Paired, Withdrew
from voronoi_server.contests.state import TournamentState
from voronoi_server.contests.view import view

RULES = Rules("line", 3)


class Simulation:
    def __init__(self, size, seed, **plan):
        self.rng, self.names, self.results = Random(seed), [f"p{k}" for k in range(size)], []
        plan = TournamentPlan(name="Cup", rules=RULES, **plan)
        self.state = TournamentState("t", Created(organiser="o", plan=plan, seed=seed, at=0))
        for event in (*(Joined(player=Player(name=name)) for name in self.names), Began(at=0)):
            self.state.apply(event)
        self._ids = map(str, itertools.count())

    def step(self, check=lambda pairing: None):
        while events := decisions.advance(self.state, 1, lambda name: True, self._ids.__next__):
            for event in events:
                if isinstance(event, Paired):
                    check(event.pairing)
                    self.results += filter(None, [event.pairing.walkover()])
                if not isinstance(event, Archived):
                    self.state.apply(event)
                else:
                    return

    def finish_a_pair(self, bottom=4):
        key = self.rng.choice(list(self.state.playing))
        pairing, games, results = self.state.playing[key].pairing, [], []
        for white, black in pairing.entrants, pairing.entrants[::-1]:
            share = Fraction(self.rng.randrange(1, bottom), bottom)
            winner = None if 2 * share == 1 else "white" if 2 * share > 1 else "black"
            results.append(GameResult(white, black, winner, (share, 1 - share)))
            games.append(
                GameSummary(
                    id="g",
                    white=Player(name=white),
                    black=Player(name=black),
                    rules=RULES,
                    clock=DEFAULT_CLOCK,
                    started_at=0,
                    winner=winner,
                    reason="score",
                    score=Score(white=str(share), black=str(1 - share)),
                )
            )
        self.state.record_pair(key, games)
        self.results.append(pairing.result(results))


def rows(table):
    return [(row.rank, row.player.name, row.points, row.territory) for row in table.standings]


def recounted(table):
    return [(r.rank, r.name, float(r.tally.points), float(r.tally.territory)) for r in table]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("format", ["round-robin", "swiss", "knockout"])
def test_pairs_and_tables_are_those_of_a_full_recount(format, seed):
    size, pairs = 7 + seed, 1 + seed % 2
    play = Simulation(size, seed, format=format, pairs=pairs)
    schedule, state = Schedule(format, play.names, seed, pairs), play.state

    def is_due(pairing):
        left = state.withdrawn
        assert pairing in due_pairings(schedule, play.results, left, last_rounds=left)

    play.step(is_due)
    while state.playing:
        play.finish_a_pair()
        if play.rng.random() < 0.08:
            state.apply(Withdrew(name=play.rng.choice(play.names)))
        play.step(is_due)
        assert rows(view(state)) == recounted(contest_standings(schedule, play.results))
    assert state.status == "finished"
    assert not due_pairings(schedule, play.results, state.withdrawn, last_rounds=state.withdrawn)
    cells = {(a, b): won for a, row in view(state).crosstable.items() for b, won in row.items()}
    assert cells == {cell: tally.points for cell, tally in crosstable(play.results).items()}


@pytest.mark.slow
def test_a_long_arena_shows_a_page_of_bounded_size():
    play = Simulation(400, 1, format="arena", duration_ms=1000)
    for _ in range(16):
        play.step()
        while play.state.playing:
            play.finish_a_pair()
    table = view(play.state)
    assert rows(table) == recounted(standings(play.names, play.results))
    assert len(play.results) > 3000 and len(table.pairs) == 1000 and table.crosstable_is_partial
    leaders = {row.player.name for row in table.standings[:64]}
    whole = crosstable(play.results)
    assert {(a, b): won for a, row in table.crosstable.items() for b, won in row.items()} == {
        cell: tally.points for cell, tally in whole.items() if leaders.issuperset(cell)
    }


def test_shares_with_ever_new_denominators_do_not_make_a_total_grow():
    play = Simulation(2, 1, format="arena", duration_ms=1000)
    for number in range(100):
        play.step()
        play.finish_a_pair(10**30 + number)
    assert all(t.territory.denominator <= 10**200 for t in play.state.scoreboard.tallies.values())
    assert rows(view(play.state)) == recounted(standings(play.names, play.results))


def test_a_round_robin_stored_by_the_first_release_keeps_an_opening_for_each_round():
    plan = '{"name": "Cup", "rules": {"arena": "circle", "n": 3}}'
    created = Created.model_validate_json(
        f'{{"organiser": "a", "plan": {plan}, "seed": 7, "at": 0}}'
    )
    seed = Pairing(3, 1, 2, "a", "b").opening_seed(7, same_openings=created.same_openings)
    assert seed == derive_seed(7, "opening", 3, 2)
