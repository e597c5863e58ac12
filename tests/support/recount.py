"""Standings worked out from a tournament's stored games alone, sharing no code with the server."""

from collections import Counter
from fractions import Fraction


async def assert_standings_match_the_games(client, id):
    table, games = await client.tournaments.get(id), await client.tournaments.games(id)
    points, territory = Counter(), Counter()
    for game in games:
        for color in ("white", "black"):
            name = getattr(game, color).name
            points[name] += Fraction(1, 2) if game.winner is None else game.winner == color
            share = Fraction(getattr(game.score, color)) if game.score else game.winner == color
            territory[name] += share
    for pair in table.pairs:
        if not pair.games:  # a bye or a walkover
            for name, won in zip((pair.first, pair.second), pair.points, strict=False):
                points[name] += Fraction(won)
                territory[name] += Fraction(won) / (1 if pair.second else 2)
    assert sorted(id for pair in table.pairs for id in pair.games) == [game.id for game in games]
    for row in table.standings:
        name = row.player.name
        assert (row.points, row.territory) == (points[name], float(territory[name]))
    return table
