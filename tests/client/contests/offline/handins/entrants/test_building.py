import json
import os
import subprocess
from pathlib import Path

import pytest

from tests.client.contests.offline.handins.packing import first_move, hand_in, zipped
from tests.support.programs import program

READY, MOVE = json.dumps('{"ready": true}'), json.dumps('{"move": ["1/7"]}')
C = f"""#include <stdio.h>
int main(void) {{
    char line[9999];
    for (int n = 0; fgets(line, sizeof line, stdin); n++) puts(n ? reply() : {READY}), fflush(0);
}}"""
JAVA = f"""package hw; // é
public class Player {{
    public static void main(String[] words) {{
        var lines = new java.util.Scanner(System.in);
        for (int n = 0; lines.nextLine() != null; n++) System.out.println(n > 0 ? {MOVE} : {READY});
    }}
}}"""
BUILT = {
    "cc": {
        "src/-o.c": f'#include "reply.h"\n{C}',
        "include/reply.h": "const char *reply(void);",
        "src/reply.c": f"const char *reply(void) {{ return {MOVE}; }}",
        "src/try.c": "int main(void) { return 1; }",
    },
    "c++": {"a.cpp": f"auto reply() {{ return {MOVE}; }}\n{C}".encode("utf-16"), "draft.cpp": "?"},
    "javac": {"Player (1).java": JAVA.encode("cp1252")},
}
PROCESSOR = """
import java.nio.file.*;
import javax.annotation.processing.*;
import javax.lang.model.element.TypeElement;
@SupportedAnnotationTypes("*")
public class Marker extends AbstractProcessor {
    public boolean process(java.util.Set<? extends TypeElement> types, RoundEnvironment round) {
        try { Files.writeString(Path.of(%s), ""); } catch (Exception error) { }
        return false;
    }
}"""
STUB = "#!/bin/sh\necho 'Unable to locate a runtime.' >&2; echo 'Please visit our site.'; exit 1"


@pytest.mark.parametrize("compiler", BUILT)
def test_source_is_built_outside_the_download(write, pool, tmp_path, compiler):
    program(compiler)
    assert first_move(hand_in(write, BUILT[compiler]), pool) == ["1/7"]
    assert sum(path.is_file() for path in tmp_path.rglob("*")) == len(BUILT[compiler]) + 1


def test_an_annotation_processor_in_a_hand_ins_jar_is_not_run(write, tmp_path):
    program("javac")
    mark = tmp_path / "ran"
    subprocess.run(["javac", write("Marker.java", PROCESSOR % json.dumps(str(mark)))], check=True)
    service = "META-INF/services/javax.annotation.processing.Processor"
    jar = zipped({"Marker.class": Path("Marker.class").read_bytes(), service: "Marker"})
    assert hand_in(write, {"Player.java": JAVA, "lib.jar": jar}).status == "entered"
    assert not mark.exists()

    # Left to itself, javac does run it. From release 23 that takes an option.
    javac = ["javac", "-cp", "class/ada/lib.jar", "-d", "classes", "class/ada/Player.java"]
    subprocess.run([*javac, "-processorpath", "class/ada/lib.jar"], check=True)
    assert mark.exists()


@pytest.mark.parametrize(
    ("stubs", "files"),
    [
        (["javac", "java"], {"Player.java": JAVA}),
        (["java"], {"bot.jar": zipped({"Player.class": ""})}),
        (["cc", "gcc", "clang"], BUILT["cc"]),
        (["c++", "g++", "clang++"], BUILT["c++"]),
        (["node"], {"player.js": "console.log('ready')"}),
    ],
)
def test_a_tool_that_is_only_a_stub_is_the_organisers_to_install(write, monkeypatch, stubs, files):
    for name in stubs:
        write(f"tools/{name}", STUB)
    monkeypatch.setenv("PATH", os.path.abspath("tools"), prepend=os.pathsep)
    found = hand_in(write, files)
    assert found.status == "left out"
    assert found.problem == f"This machine's {stubs[0]} does not work: Unable to locate a runtime."
    assert found.mend == "The organiser must install it."


def test_a_stub_gives_way_to_a_compiler_that_works(write, monkeypatch, pool):
    program("gcc")
    write("tools/cc", STUB)
    monkeypatch.setenv("PATH", os.path.abspath("tools"), prepend=os.pathsep)
    assert first_move(hand_in(write, BUILT["cc"]), pool) == ["1/7"]


def test_a_missing_tool_is_the_organisers_to_install(write, monkeypatch):
    monkeypatch.setenv("PATH", os.path.abspath("tools"))
    found = hand_in(write, {"Player.java": JAVA})
    assert found.problem == "This machine has no javac."
    assert found.mend == "The organiser must install it."
