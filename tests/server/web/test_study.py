"""Lessons, the analysis board and puzzles, in a browser."""

import re
from fractions import Fraction

import pytest
from playwright.async_api import expect

from tests.server.web.visitor import BOXES, IN_BROWSER, SIDEWAYS, Rival
from voronoi_client.analysis import puzzles
from voronoi_client.bots import make_bot
from voronoi_protocol import Game, Rules

pytestmark = IN_BROWSER

COURSE = [  # for each step: a wrong answer, what it is told, and a right one
    ("0.1", "only 20.0%", "0.4"),
    ("0.5", "is shared", "0.2"),
    ("0.1", "a tie", "0.9"),
    ("0.3", "is not a keypoint", "3/4"),
    ("0.3", "is longer: 25.0% to 10.0%", "0.1"),
    ("0.5", "break the longest", "0.85"),
    ("0.1", "His only gap is 20.0% long", "0.65"),
    ("0.3", "both outer keypoints", "5/6"),
    ("0.5", "takes only half", "0.29"),
    ("0.5", "unevenly spread", "0.334"),
    ("1/2 0.6", "is not a keypoint", "1/2 3/4"),
    ("0.55 0.6", "Break his longest gap", "0.1 0.3"),
    ("0.1, 0.1", "where the centre is", "0.37, 0.43"),
    ("1, 1", "Take the larger part", "0.3, 0.32"),
]


async def test_the_course_explains_each_wrong_move_and_remembers_progress(site, visit):
    person = await visit(site, "/learn")
    page = person.page

    async def answer(text):
        await person.type(text)
        if " " in text and "," not in text:
            await person.press("Send 2 points")

    for step, (wrong, why, right) in enumerate(COURSE):
        await answer(wrong)
        await person.sees(why)
        await expect(person.button("Try again")).to_be_focused()
        await page.keyboard.press("Enter")
        await answer(right)
        await person.sees("Right. ")
        await (person.open("/learn") if step == 3 else page.keyboard.press("Enter"))

    await person.sees("A whole game")
    game, bot = Game(Rules("circle", 5), ["0"]), make_bot("keypoint", 1)
    while game.turn:
        await person.type(str(*game.play(bot(game))))
        if game.turn:
            await expect(person.board.locator(".stone")).to_have_count(game.ply + 1)
            said = await page.locator(".right").text_content()
            game.play(re.search(r"White played (.*)\.", said)[1])
    await person.sees("proved to beat every White")
    assert game.winner == "black"
    await expect(page.get_by_text("Done", exact=True)).to_have_count(9)


async def test_back_undoes_the_clearing_of_a_free_board(site, visit):
    person = await visit(site, "/analysis#arena=line&n=3&moves=1/2_1/6")
    stones = person.board.locator(".stone")
    await person.type("5/6")
    await person.press("Clear the board")
    await expect(stones).to_have_count(0)
    await person.page.go_back()
    await expect(stones).to_have_count(3)


async def test_a_button_that_appears_under_a_still_mouse_previews_nothing(site, visit):
    person = await visit(site, "/analysis#arena=line&n=3&moves=1/2")
    button, preview = person.button("Just after"), person.board.locator(".ghost")
    await button.dispatch_event("pointerenter")
    await person.page.evaluate("new Promise((drawn) => requestAnimationFrame(drawn))")
    assert await preview.count() == 0
    await button.hover()
    await expect(preview).to_have_count(1)


async def test_a_finished_game_opens_on_a_free_board_with_advice(site, visit):
    white, black, id = await site.game({"arena": "circle", "n": 3})
    for ply, point in enumerate(["0", "0.3", "0.6", "0.65", "0.85", "0.1"]):
        await (black if ply % 2 else white).do("move", game=id, ply=ply, points=[point])
    person = await visit(site, f"/games/{id}")
    page, stones = person.page, person.board.locator(".stone")
    await person.sees("The better move gets Black 57.5%")
    await person.press("Previous move")
    await person.follow("Analyse this position")
    await person.sees("Proved: with best play, Black wins. Black ends with 57.5%.")
    await expect(person.board.locator(".suggestion")).to_have_count(1)

    for _ in range(4):
        await person.press("Take back")
    await person.sees("The paper plays: ")
    await person.type("1/2")
    await person.is_at("moves=0_1/2")
    [box] = await person.board.evaluate(BOXES, ".stone.black .body")
    await page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    await page.mouse.down()
    await page.mouse.move(*await person.spot(1 / 3), steps=5)
    await page.mouse.up()
    await person.is_at("moves=0_1/3")
    await person.field("Move the selected point to").fill("0")
    await page.keyboard.press("Enter")
    await person.is_told("is taken by White")
    await page.reload()
    await expect(stones).to_have_count(2)

    await page.get_by_text("Rules", exact=True).click()
    await person.choose(arena="square", n=1, grid=4)
    await person.press("Start a board with these rules")
    await expect(stones).to_have_count(0)
    await page.mouse.click(*await person.pixel(0, 0))
    await person.press("Play: Best reply ★")
    await person.sees("All points are down")
    for hash, why in {"n=1&moves=0_1/2_1/4": "no move 3", "arena=cube": "cube"}.items():
        await person.open(f"/analysis#{hash}")
        await page.reload()
        await person.sees(why)


async def test_a_live_game_gets_no_help(site, visit):
    person = await visit(site)
    rival = await Rival.challenge(site, person)
    await rival.play(0, "1/2")
    await person.has_turn(1)
    await expect(person.page.locator("main a[href^='/analysis']")).to_have_count(0)
    await person.open("/analysis#arena=line&n=2&moves=1/2")
    await person.sees("no advice while you have a live game")
    await rival.wire.do("resign", game=rival.game)
    await person.sees("Best reply")


async def test_a_puzzle_refutes_a_wrong_point_and_takes_any_right_one(site, visit):
    start = puzzles.puzzle("medium", "1")
    answers = puzzles.winning_points(start)
    steps = (Fraction(step, start.rules.grid) for step in range(start.rules.grid))
    wrong = next(point for point in steps if start.is_legal(point) and point not in answers)
    person = await visit(site, "/puzzles/medium-1", phone=True)
    stones = person.board.locator(".stone")
    await person.type(str(wrong))
    await person.sees("does not win. White answers")
    await expect(stones).to_have_count(2 * start.rules.n)
    await person.press("Show the answer")
    await expect(person.board.locator(".suggestion")).to_have_count(len(answers))
    await person.pick(float(answers[-1]))
    await person.sees("Right. White answers")
    await person.type(str(puzzles.attempt(start, answers[-1:]).answers[-1]))
    await person.sees("Solved!")
    await person.sees("1 solved")
    await person.follow("Next puzzle")
    await person.is_at("/puzzles/medium-2")
    await person.sees("Black to play and win")


@pytest.mark.parametrize(
    "device", [{"color_scheme": "dark"}, {"color_scheme": "light", "viewport": SIDEWAYS}], ids=str
)
async def test_each_fits_a_phone_and_has_no_axe_finding(site, visit, device):
    person = await visit(site, phone=True, **device)
    screens = {"Learn": "Nearest wins", "Puzzles": "play and win", "Analysis": "Best reply"}
    for name, text in screens.items():
        await person.follow(name)
        await person.sees(text)
        await expect(person.board).to_be_in_viewport(ratio=0.9)
        await person.audit()
