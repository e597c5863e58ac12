import re
import signal
import sys
from fractions import Fraction as F

import pytest

from tests.client.terminal.emulator import CTRL_C, CTRL_D, RIGHT, UP, piped
from tests.support.processes import free_port, run
from tests.support.waiting import until
from voronoi_protocol import parse_records


@pytest.fixture
def play():
    """The command, with a closed port for its server."""
    return "play", "--server", f"127.0.0.1:{free_port()}", "--seed", "1"


async def test_a_whole_game_with_help_mistakes_a_hint_and_a_rematch(terminal, play, tmp_path):
    file = tmp_path / "games.jsonl"
    tty = terminal(*play, "--bot", "greedy", "-n", 2, "--save", file)
    await tty.shows("Your move, as Black: place 1 point.", "○ W1", "2 left")
    assert len(tty.colors) > 2
    for line, answer in [
        ("help", "halfway from one point to another"),
        ("", "gap to next"),
        ("hnit", "Did you mean hint?"),
        ("W1", "is taken by White"),
        ("W1+", "● B1"),
    ]:
        tty.enter(line)
        await tty.shows(answer)
    await tty.shows("○ W2", "Your move")
    tty.enter("undo")
    await tty.shows("(you) 0.0% 2 left")
    tty.press(UP * 2)
    await tty.shows("> W1+", "Preview of")
    tty.press(CTRL_C)
    tty.enter("hint")
    await tty.shows("to take a keypoint", "Press Tab")
    tty.enter("\t")
    await tty.shows("○ W2", "Your move")
    tty.enter("hint")
    await tty.shows("Black wins by", "Press Tab")
    tty.enter("\t")
    await tty.shows("You win!", "Type rematch")
    tty.enter("review")
    await tty.shows("follows the strategy")
    tty.enter("rematch")
    await tty.shows("Your move, as White")
    tty.enter("0,25")
    await tty.shows("W1 0.25", "● B1")
    tty.enter("resign")
    await tty.shows("White resigned. You lose.")
    tty.enter("quit")
    assert await tty.exit_status() == 0
    assert "White resigned" in tty.text
    first, second = parse_records(file.read_bytes())
    assert (first.black, first.winner, first.reason) == ("player", "black", "score")
    assert (second.white, second.moves[0], second.reason) == ("player", [F(1, 4)], "resign")


async def test_a_narrow_ascii_terminal_without_colour_and_ctrl_c(terminal, play):
    tty = terminal(*play, "--bot", "keypoint", "--arena", "line", NO_COLOR="1", LC_ALL="C")
    await tty.shows("Your move")
    tty.enter("0.95")
    await tty.shows("@ B1 0.95", "O W2", "::O::", "#@##", "Your move")
    tty.press("0.1")
    tty.resize(34, 20)
    await tty.shows("keypoint v player (you)", "> 0.1")
    tty.press(CTRL_C * 2)
    await tty.shows("Press Ctrl-C again")
    await tty.insist(CTRL_C)
    assert await tty.exit_status() == 130
    assert "You left the game unfinished." in tty.text
    assert tty.raw.isascii()
    assert not re.search(rb"\x1b\[[0-9;]*\b(3|9)[0-8]\b[0-9;]*m", tty.raw)


@pytest.mark.slow
async def test_the_square_is_played_with_a_hint_and_reviewed(terminal, play, tmp_path):
    file = tmp_path / "game.jsonl"
    tty = terminal(
        *play, "--bot", "antipode", "--arena", "square", "-n", 2, "--color", "white", "--save", file
    )
    await tty.shows("Your move, as White", "Type a point as x,y")
    for line, answer in [
        ("help", "compass direction"),
        ("keypoints", "The square has no keypoints."),
        ("¼, ¼", "● B1 0.75,0.75"),
        ("0.76,0.75", "too close to Black's 0.75,0.75"),
        ("hint", "Press Tab"),
        ("\t", "Type rematch"),
    ]:
        tty.enter(line)
        await tty.shows(answer)
    tty.enter("quit")
    assert await tty.exit_status() == 0
    [record] = parse_records(file.read_bytes())
    assert record.moves[0] == [(F(1, 4), F(1, 4))]
    heard = await piped("watch", file, "--screen-reader")
    assert (
        "Black played 0.75,0.75. The shares are equal.\nWhite: player, 50%, 1 left." in heard.stdout
    )
    assert heard.stdout.isascii()


@pytest.mark.parametrize("term", ["xterm", "dumb"])
async def test_keys_pressed_twice_play_one_move_and_leave_nothing(terminal, play, term):
    rules = "--arena", "line", "-n", 2, "--color", "white"
    tty = terminal(*play, "--bot", "random", *rules, rows=100, TERM=term)
    await tty.shows("Your move")
    tty.press("0.5\r\rW1+\r")
    await tty.shows("'W1+' came before you could see the board", "B1", "Your move")
    assert "W2" not in tty.text
    tty.press("W1+\r\r")
    await tty.shows("Type rematch")
    tty.enter("rematch")
    await tty.shows("Your move, as Black")


async def test_a_bot_that_prints_and_hangs_spoils_nothing(terminal, play, tmp_path):
    bot = tmp_path / "slow.py"
    bot.write_text("import threading\ndef move(game):\n print('hmm')\n threading.Event().wait()\n")
    tty = terminal(*play, "--bot", f"{bot}:move")
    await tty.shows("White is thinking.")
    tty.enter("1/3")
    await tty.shows("'1/3' is queued")
    tty.enter("2/3")
    await tty.shows("in place of '1/3'")
    tty.press(CTRL_D * 2)
    await tty.shows("Press Ctrl-D again")
    tty.enter("undo")
    assert "hmm" not in await tty.shows("'2/3' is no longer queued")
    tty.process.send_signal(signal.SIGTERM)
    assert await tty.exit_status() == 143
    assert "hmm" in tty.text


async def test_a_dumb_terminal_gets_plain_lines_and_ctrl_d_leaves(terminal, play):
    tty = terminal(*play, "--bot", "random", "--color", "white", rows=60, TERM="dumb")
    await until(lambda: tty.text.endswith("\n>"), 60)
    tty.enter("25%")
    await tty.shows("White played 0.25.", "Black played")
    tty.press(CTRL_D)
    assert await tty.exit_status() == 0
    assert b"\x1b" not in tty.raw


@pytest.mark.slow
async def test_piped_moves_with_a_mistake_are_saved_and_replayed(terminal, play, tmp_path):
    file = tmp_path / "game.jsonl"
    rules = "--arena", "line", "-n", "3", "--batches", "2", "--color", "white", "--save", file
    script = "\ufeff# opening\r\n50%\r\n0,1\r\n\x1b[2J\r\n0.01; 0,99"
    done = await piped(*play, "--bot", "keypoint", *rules, input=script)
    assert (done.returncode, done.stderr) == (0, "")
    assert "The comma in '0,1' is ambiguous" in done.stdout
    assert done.stdout.count("You lose.") == 1
    assert "lose by less" in done.stdout
    assert "\x1b" not in done.stdout
    [record] = parse_records(file.read_bytes())
    assert record.moves[::2] == [[F(1, 2)], [F(1, 100), F(99, 100)]]

    tty = terminal("watch", file, *play[1:3])
    await tty.shows("Move 1 of 4.")
    tty.press(RIGHT)
    await tty.shows("Move 2 of 4.", "● B1")
    tty.enter("last")
    await tty.shows("Black wins by")
    tty.press(CTRL_D)
    assert await tty.exit_status() == 0


async def test_the_prompt_comes_back_after_a_line_wider_than_the_screen(terminal, play):
    tty = terminal(*play, "--bot", "random", "--color", "white", columns=50)
    await tty.shows("Your move")
    tty.press("\x1b[200~" + "0.125\n" * 20 + "\x1b[201~")
    tty.enter()
    await tty.shows("must place 1 point now, not 20")
    tty.press("1/3")
    await tty.shows("> 1/3")


async def test_a_missing_file_of_records_is_named(play, tmp_path):
    done = await piped("watch", tmp_path / "none.jsonl", *play[1:3])
    assert done.returncode == 1
    assert done.stderr.endswith("none.jsonl: No such file or directory.\n")


def test_the_library_loads_no_terminal_code():
    code = "import sys, voronoi_client; voronoi_client.connect; print(*sys.modules)"
    modules = run(sys.executable, "-c", code).stdout.split()
    assert "voronoi_client.online.client" in modules
    assert not [name for name in modules if "terminal" in name or "prompt_toolkit" in name]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--challenge", "keypoint"], "play without one: voronoi play --bot keypoint"),
        (["--bot", "greedy"], "The input ended before the game did."),
        (["--bot", "keypoint", "--arena", "square"], "keypoint cannot play the square"),
        (["--bot", "greedy", "--invite"], "Choose one of"),
        (["--bot", "greedy", "--save", "."], "Cannot write ."),
    ],
)
@pytest.mark.slow
async def test_a_mistake_is_one_line(play, arguments, cause):
    done = await piped(*play, *arguments)
    assert done.returncode == 1
    [line] = done.stderr.splitlines()
    assert cause in line
