import sqlite3
from contextlib import closing

from playwright.async_api import expect

from tests.server.web.visitor import IN_BROWSER
from tests.support.games import play_to, start
from tests.support.operator import operate

pytestmark = IN_BROWSER


async def test_a_pruned_game_says_so_and_one_with_a_gap_is_shown_up_to_it(site, visit):
    ada, bob = await site.client("ada"), await site.client("bob")
    pruned, _ = await start(ada, bob)
    await pruned.resign()
    await operate(site, "prune", "--older-than", 0)
    await play_to(damaged := await start(ada, bob), 12)
    await damaged[0].result()
    with closing(sqlite3.connect(site.database, timeout=30)) as db, db:
        db.execute("DELETE FROM events WHERE number = 3")

    person = await visit(site, f"/games/{pruned.id}")
    await expect(person.page.get_by_role("heading", level=1)).to_have_text(
        "This game has been pruned"
    )
    await person.sees("Its result is in its players' lists")
    await person.open(f"/games/{damaged[0].id}")
    await person.sees("The game was aborted")
    await expect(person.moves).to_have_count(2)
