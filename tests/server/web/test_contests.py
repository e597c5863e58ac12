from playwright.async_api import expect

from tests.server.web.visitor import IN_BROWSER
from tests.support.stage import LINE, RULES
from tests.support.waiting import until

pytestmark = IN_BROWSER


async def test_a_rated_pair_runs_on_into_its_second_game_and_is_rated(site, visit):
    person = await visit(site)
    await person.choose(rated=True)
    await person.press("Find an opponent")
    await person.is_told("Guests play unrated")
    await person.claim("climber")
    await person.open("/")
    await person.press("Find an opponent")
    rival = await site.wire("rival")
    await rival.do("seek", rules={"arena": "circle", "n": 5}, rated=True)
    await person.sees("Game 1 of a rated pair")
    game = await person.game_id()
    await expect(person.moves).to_have_count(2)

    await rival.do("resign", game=game)
    await person.is_at(f"/games/{game}-2")
    await person.sees("resigned (climber)")
    await rival.do("resign", game=f"{game}-2")
    await person.sees("You won")

    [rating] = await until(lambda: ratings_of(site, "climber"))
    for _ in ("as it happens", "after a reload"):
        await person.sees("The pair was rated:")
        await person.sees(f"climber +{round(rating['change'])}")
        await person.page.reload()
    shown = f"{round(rating['rating'])}?"
    await person.follow("Leaderboard")
    await expect(person.page.get_by_role("row").nth(1)).to_contain_text(
        f"1climber{shown}provisional"
    )
    await person.page.get_by_role("main").get_by_role("link", name="climber").click()
    await person.sees("Circle rating")
    await person.sees(shown)
    await person.sees("provisional")
    await expect(person.page.get_by_text("Won", exact=True)).to_have_count(2)


async def ratings_of(site, name):
    return (await site.get(f"/api/players/{name}"))["ratings"]


async def test_a_tournament_is_created_joined_played_and_tabled(site, visit):
    title = "<img src=x onerror=alert(1)> & cup"
    person = await visit(site)
    await person.claim("organiser")
    await person.follow("Tournaments")
    await person.page.get_by_text("New tournament").click()
    await person.press("Create the tournament")
    await person.is_told("Give the tournament a name")
    await person.field("Name").fill(title)
    await person.press("Create the tournament")
    await expect(person.page.get_by_role("heading", level=1)).to_have_text(title)
    id = person.page.url.rpartition("/")[2]

    for action in ("Join", "Withdraw", "Join"):
        await person.press(action)
    await person.sees("You have entered")
    await person.press("Start now")
    await person.is_told("at least 2 entrants")
    rival = await site.wire("constructor")
    await rival.do("change_tournament", tournament=id, action="join")
    standings = person.page.get_by_role("group", name="Standings").locator("tbody tr")
    await expect(standings).to_have_count(2)
    await person.press("Start now")

    game = await person.game_id()
    await rival.do("resign", game=game)
    await person.is_at(f"/games/{game}-2")
    await rival.do("resign", game=f"{game}-2")
    await person.follow("Standings")
    await person.sees("organiser won.")
    await expect(standings).to_contain_text(["1organiser22–0–0", "2constructor00–0–2"])
    await person.press("organiser took 2 from constructor")
    await person.sees("organiser v constructor")
    await person.follow("Game 1")
    await person.is_at(f"/games/{game}")
    await person.follow("Tournaments")
    await person.sees(title)


async def test_a_guest_may_enter_but_not_organise_and_sees_a_cancellation(site, visit):
    organiser = await site.wire("organiser")
    made = await organiser.do("create_tournament", plan={"name": "Cup", "rules": LINE})
    person = await visit(site, "/tournaments")
    await person.page.get_by_text("New tournament").click()
    await person.sees("Claim a name")
    await person.follow("Cup")
    await person.press("Join")
    await person.sees("You have entered")
    await expect(person.button("Start now")).to_have_count(0)
    await organiser.do("change_tournament", tournament=made["summary"]["id"], action="cancel")
    await person.sees("Cancelled")
    await expect(person.button("Withdraw")).to_have_count(0)


async def test_each_format_sends_only_its_own_fields(site, visit):
    person = await visit(site)
    await person.claim("organiser")
    formats = {
        "swiss": ("Rounds", {"rounds": 3, "duration_ms": None, "pairs": 1}),
        "arena": ("Length in minutes", {"rounds": None, "duration_ms": 180_000, "pairs": 1}),
        "knockout": ("Pairs a meeting", {"rounds": None, "duration_ms": None, "pairs": 3}),
    }
    for format, (label, expected) in formats.items():
        await person.follow("Tournaments")
        await person.page.get_by_text("New tournament").click()
        await person.field("Name").fill(format)
        await person.field("Format").select_option(format)
        await person.field(label).fill("3")
        await person.press("Create the tournament")
        await person.sees("Nobody has entered yet")
        id = person.page.url.rpartition("/")[2]
        plan = (await site.get(f"/api/tournaments/{id}"))["summary"]["plan"]
        assert plan.items() >= (expected | {"format": format}).items()


async def test_a_player_is_told_before_and_after_a_pair_that_is_not_rated(site, visit):
    person, rival = await visit(site), await site.wire("rival")
    await person.claim("climber")
    await person.open("/")
    await person.choose(rated=True, n=2)
    await person.press("Challenge rival")
    await person.sees("This pair will not be rated. It takes two points a side")
    offer = (await rival.expect("challenged"))["offer"]["id"]
    game = (await rival.do("accept", offer=offer))["game"]
    await person.is_at(f"/games/{game}")
    await rival.do("resign", game=game)
    await person.is_at(f"/games/{game}-2")
    await person.follow("Leaderboard")
    await rival.do("resign", game=f"{game}-2")
    await person.sees("The pair was not rated. It takes two points a side")
    await person.open(f"/games/{game}")
    await person.sees("The pair was not rated. It takes two points a side")


async def test_an_organiser_is_warned_of_unrated_terms_and_removes_an_entrant(site, visit):
    person, stranger = await visit(site), await site.wire("stranger")
    await person.claim("teacher")
    teacher = await site.client("teacher", token=await person.field("Your token").input_value())
    id = (await teacher.tournaments.create("Cup", RULES, rated=True, clock="1+0")).id
    await stranger.do("change_tournament", tournament=id, action="join")
    await person.open(f"/tournaments/{id}")
    await person.sees("Its pairs will not be rated. The clock is too short")
    onlooker = await visit(site, f"/tournaments/{id}")
    await onlooker.sees("stranger")
    await expect(onlooker.button("Remove stranger")).to_have_count(0)
    person.page.on("dialog", lambda dialog: dialog.accept())
    await person.press("Remove stranger")
    await person.sees("Nobody has entered yet")


async def test_the_list_of_tournaments_is_paged_and_a_partial_crosstable_says_so(empty_site, visit):
    site = await empty_site.start(rate_limits=False)
    ada = await site.client("ada")
    for number in range(32):
        await ada.tournaments.cancel((await ada.tournaments.create(f"Cup {number}", RULES)).id)
    person = await visit(site, "/tournaments")
    rows = person.page.get_by_role("link", name="Cup")
    await expect(rows).to_have_count(30)
    await person.press("More tournaments")
    await expect(rows).to_have_count(32)
    await expect(person.button("More tournaments")).to_be_hidden()

    id = (await ada.tournaments.create("Crowd", RULES, format="swiss")).id
    for number in range(66):
        await (await site.wire(f"p{number}")).do("change_tournament", tournament=id, action="join")
    await ada.tournaments.start(id)
    await person.follow("Crowd")
    await person.sees("It is partial: the top 64 of 66 entrants")
