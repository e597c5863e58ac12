import unicodedata

import pytest

from tests.client.contests.offline.handins.packing import bot, hand_ins, source, zipped

A, B, OLD = bot("1/2"), bot("1/3"), bot("1/9")
LONG = "María de los Ángeles Guadalupe Fernández de Córdoba y Álvarez de Toledo"
METADATA = """---
submission_7:
  :submitters:
  - :name: "Ada: Example"
    :email: ada@example.org
  :history:
  - :submitters:
    - :name: Nobody
submission_12:
  :submitters:
  - :name: 李明
    :sid: '2'
  - :name: Bo Sample
    :sid: '3'
"""
LAYOUTS = {
    "Moodle": (
        {
            f"{LONG}_4711_assignsubmission_file_/bot.py": A,
            f"{LONG}_4711_assignsubmission_onlinetext_/onlinetext.html": "<p>Enjoy</p>",
            unicodedata.normalize("NFD", "Zoë\u200cx_9_assignsubmission_file/a.py"): B,
            "__MACOSX/._x": "",
        },
        {LONG: A, "Zoë\u200cx": B},
    ),
    "Moodle without folders": (
        {
            "Lee_1_assignsubmission_file_my_bot.py": A,
            "Lee_1_assignsubmission_file_notes.pdf": "",
            "Lee_2_assignsubmission_onlinetext_onlinetext.html": (
                "<p>def move(game):<br>&nbsp; &nbsp; return [&#39;1/3&#39;]</p>"
            ),
        },
        {"Lee (1)": A, "Lee (2)": B},
    ),
    "Moodle's groups": (
        {
            "Red-Ada_1_assignsubmission_file_/bot.py": A,
            "Red-Bo_2_assignsubmission_file_/bot.py": A,
            "Blue-Cy_3_assignsubmission_file_/bot.py": B,
        },
        {"Red (Ada, Bo)": A, "Blue-Cy": B},
    ),
    "Moodle, where equal files are no group": (
        {
            "Anne-Marie_1_assignsubmission_file/bot.py": A,
            "Anne-Sophie_2_assignsubmission_file/bot.py": A,
            "Default group_assignsubmission_file/bot.py": B,
        },
        {"Anne-Marie": A, "Anne-Sophie": A, "Default group": B},
    ),
    "Canvas": (
        {
            "exampleada_LATE_123_456_bot.py": OLD,
            "exampleada_LATE_123_1000_bot-1.py": A,
            "exampleada_LATE_123_457_helper-2.py": "",
            "李明_124_458_my_2_3_bot.zip": zipped({"x/Bot.py": B}),
            "LATE_anon_a1B2c_459_bot.py": B,
        },
        {"exampleada": A, "李明": B, "anon_a1B2c": B},
    ),
    "Canvas, with an early user": (
        {"ada_123_456_bot.py": A, "bo_99_57_bot.py": OLD, "bo_99_58_bot-1.py": B},
        {"ada": A, "bo": B},
    ),
    "a small Canvas": (
        {"ada_7_456_bot.py": A, "ada_7_457_lib.py": "", "_18_458_bot.py": B},
        {"ada": A, "18": B},
    ),
    "numbered teams": (
        {"team_1_2025_bot.py": A, "team_2_2025_bot.py": B},
        {"team_1_2025_bot": A, "team_2_2025_bot": B},
    ),
    "Blackboard": (
        {
            "HW_1_a_ex_attempt_2025-03-01-10-00-00_old.py": OLD,
            "HW_1_a_ex_attempt_2025-03-02-09-00-00_new.py": A,
            "HW_1_a_ex_attempt_2025-03-02-09-00-00.txt": "Name: Ada Example (a_ex)\r\nFiles:",
            "HW_1_bo_poging_2025-03-02-09-00-00_bot.py": B,
        },
        {"Ada Example": A, "bo": B},
    ),
    "Gradescope": (
        {
            "assignment_5_export/submission_metadata.yml": METADATA,
            "assignment_5_export/submission_7/bot.py": A,
            "assignment_5_export/submission_12/src/bot.py": B,
        },
        {"Ada: Example": A, "李明, Bo Sample": B},
    ),
    "GitHub Classroom": (
        {
            "hw-1-submissions/hw-1-ada-ex/bot.py": A,
            "hw-1-submissions/hw-1-bo/player.py": B,
            "hw-1-submissions/classroom_roster.csv": 'identifier,github_username\n"Sample, Bo",Bo',
        },
        {"ada-ex": A, "Sample, Bo": B},
    ),
    "no site": (
        {"lee/bot.py": A, "lee.py": B, "team_1_2_final.py": B},
        {"lee/": A, "lee.py": B, "team_1_2_final": B},
    ),
}


@pytest.mark.parametrize("site", LAYOUTS)
def test_a_download_gives_the_same_students_zipped_and_unpacked(write, site):
    files, expected = LAYOUTS[site]
    for name, content in files.items():
        write(f"unpacked/{name}", content)
    write("downloads/all.zip", zipped(files))
    marks = []
    for download in "unpacked", "downloads/all.zip", "downloads":
        found = hand_ins(download)
        assert {name: source(each) for name, each in found.items()} == expected
        marks.append({n: (e.entrant.identity, e.entrant.fingerprint()) for n, e in found.items()})
    assert marks[0] == marks[1] == marks[2]


def test_a_fingerprint_changes_with_a_helper_and_not_with_the_packing(write):
    def mark(upload, files):
        write("all.zip", zipped({f"ada_123_{upload}.zip": zipped(files)}))
        entrant = hand_ins("all.zip")["ada"].entrant
        return entrant.identity, entrant.fingerprint()

    first = mark("456_a", {"bot.py": A, "lib.py": "x = 1"})
    assert first == mark("999_a-1", {"a/lib.py": "x = 1", "a/bot.py": A, "a/.DS_Store": "?"})
    mended = mark("456_a", {"bot.py": A, "lib.py": "x = 2"})
    assert (mended[0] == first[0], mended[1] == first[1]) == (True, False)


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("José Müller", "utf-8"),
        ("José Müller", "cp850"),
        ("Søren Åberg", "cp1252"),
        ("Иван Петров", "cp866"),
        ("李明", "gbk"),
        ("山田さくら", "cp932"),
        ("김민준", "cp949"),
    ],
)
def test_names_are_read_without_the_utf8_flag(write, name, page):
    stand_in = "#" * len(name.encode(page))
    data = zipped({f"{stand_in}.py": A, "bo.py": B}).replace(stand_in.encode(), name.encode(page))
    assert hand_ins(write("all.zip", data)).keys() == {name, "bo"}


def test_a_code_page_can_be_given(write):
    data = zipped({"#####.py": A, "bo.py": B}).replace(b"#####", "Νίκος".encode("cp737"))
    assert hand_ins(write("all.zip", data), name_encoding="cp737").keys() == {"Νίκος", "bo"}


def test_a_student_with_no_files_is_listed(write):
    files = {"Ada_1_assignsubmission_file_/": "", ". Bo_2_assignsubmission_file_/bot.py": B}
    files |= {"_cy.py": A, "di/.DS_Store": "", "out/contest.json": "", "out/games.jsonl": ""}
    assert {
        name: each.status for name, each in hand_ins(write("a.zip", zipped(files))).items()
    } == {
        "Ada": "left out",
        ". Bo": "entered",
        "_cy": "ignored",
        "di": "left out",
        "out": "ignored",
    }


def test_one_students_zip_is_one_hand_in(write):
    write("ada.zip", zipped({"work/smart.py": "import lib\n" + A, "work/lib.py": ""}))
    assert list(hand_ins("ada.zip")) == ["ada"]


def test_a_class_with_one_working_bot_is_still_a_class(write):
    write("all.zip", zipped({"README.md": "", "ada.py": A, "bo.py": "", "cy/x.pdf": ""}))
    assert hand_ins("all.zip").keys() == {"README", "ada", "bo", "cy"}


@pytest.mark.parametrize(
    ("roster", "name", "warning"),
    [
        ("Class 9\nIdentifier;GitHub Username\nJosé;ada".encode("utf-16"), "José", ""),
        ("github_username,identifier\nada, Иван".encode("cp1251"), "Иван", "read as cp1251"),
        (b"identifier,github_username\nJos\xc3\xa9,ada\n\xff,x", "José", "not UTF-8"),
        (b"name,login\nAda,ada", "hw-ada", "is not used"),
    ],
)
def test_a_roster_is_read_as_saved_and_no_guess_is_silent(write, capsys, roster, name, warning):
    write("class/classroom_roster.csv", roster), write("class/hw-ada/bot.py", A)
    assert list(hand_ins("class")) == [name]
    said = capsys.readouterr().out
    assert warning in said and bool(said) == bool(warning)


def test_a_teachers_spreadsheet_in_a_sites_download_is_no_hand_in(write):
    write("class/Ada_1_assignsubmission_file/bot.py", A)
    write("class/Bo_2_assignsubmission_file/bot.csv", "")
    write("class/Grades.XLSX", "")
    statuses = {name: each.status for name, each in hand_ins("class").items()}
    assert statuses == {"Ada": "entered", "Bo": "left out", "Grades": "ignored"}
