"""The registered sequences against the OEIS, whose terms and digests are in data/oeis.json."""

import csv
import gzip
import hashlib
import io
import json
import os
from pathlib import Path

import pytest

from enumerate import ParseError, oeis
from enumerate.oeis import tables

ROOT = Path(__file__).resolve().parents[2]
PUBLISHED = json.loads((ROOT / "tests" / "data" / "oeis.json").read_text())["sequences"]


def test_every_sequence_has_published_terms():
    assert oeis.ids() == sorted(PUBLISHED)


@pytest.mark.parametrize("name", PUBLISHED)
def test_terms_and_digest(name):
    entry = PUBLISHED[name]
    expected = dict(enumerate(map(int, entry["terms"].split()), entry["offset"]))
    expected |= {int(n): int(right) for n, right in entry.get("errata", {}).items()}
    for last in (entry["offset"], entry["offset"] + 1, max(expected)):
        assert oeis.terms(name, last) == {n: expected[n] for n in expected if n <= last}
    if bfile := entry.get("bfile"):
        terms = oeis.terms(name, bfile["last"]).items()
        lines = [f"{n}{bfile['separator']}{value!s}" for n, value in terms if n >= bfile["first"]]
        text = "\n".join(lines) + "\n" * bfile["final_newlines"]
        assert hashlib.sha256(text.encode()).hexdigest() == bfile["sha256"]


def test_our_copy_is_the_reference(shared):
    reference = json.loads((shared / "oeis" / "entries.json").read_text())
    for file in ("more-entries.json", "third-entries.json"):
        reference |= json.loads((shared / "oeis" / file).read_text())
    for name, entry in PUBLISHED.items():
        assert entry["terms"].split() == reference[name]["terms"]
        assert entry.get("bfile") == reference[name].get("bfile")


def test_the_committed_tables_are_current(run):
    assert run("tables --check --jobs 2", ROOT / "tables").status == 0
    files = list((ROOT / "tables").iterdir())
    assert sum(file.stat().st_size for file in files) < 12_000_000
    for name in ("b259114.txt", "b259115.txt", "b259116.txt"):
        assert max(oeis.read_bfile(ROOT / "tables" / name)) == 300


def test_tables_reports_each_difference(run):
    assert run("tables").status == 0
    Path("tables/b000108.txt").write_text("0 1\n1 2\n")
    os.remove("tables/index.csv")
    outcome = run("tables --check")
    assert outcome.status == 1
    assert outcome.rows == [["b000108.txt", "differs at line 2"], ["index.csv", "is missing"]]


def test_a_failed_run_leaves_the_old_tables_whole(tmp_path):
    (tmp_path / "a.txt").write_text("old")
    with pytest.raises(OSError):
        tables.write_all(str(tmp_path), {"a.txt": "new", "no/such/folder.txt": "new"})
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"a.txt": "old"}


@pytest.mark.parametrize(
    "data",
    [
        b"1 1\n2 1\n3 2\n4 13",
        b"# A258620\r\n\r\n  1\t1\r\n  2\t1\r\n  3\t2 # two\r\n  4\t13\r\n\r\n\r\n",
        "\ufeff1 1\n2 1\n3 2\n4 13\n".encode("utf-16-le"),
        gzip.compress(b"n,a(n)\n1,1\n2,1\n3,2\n4,13\n", mtime=0),
    ],
)
def test_published_forms_of_bfiles(data):
    assert oeis.read_bfile(io.BytesIO(data)) == {1: 1, 2: 1, 3: 2, 4: 13}
    assert oeis.check(io.BytesIO(data), "a258620") is None


@pytest.mark.parametrize(
    ("text", "cause"), [("1 1\n2 x\n", "index and a term"), ("1 1\n3 2\n", "must be 2")]
)
def test_a_malformed_line_is_named(text, cause):
    with pytest.raises(ParseError, match=f"line 2.*{cause}"):
        oeis.read_bfile(io.StringIO(text))


def test_our_csv_as_a_spreadsheet_saves_it(run):
    text = 'sep=;\n"N";"a(n)";\n"1";"1";\n;;\n"2";"1";\n'
    assert "from index 1 to 2" in run("check - --id A258620", stdin=text).out
    assert "line 2" in run("check - --id A258620", stdin="n,a(n)\n#REF!,1\n2,1\n").err


def test_a_comment_in_capitals_is_no_spreadsheet_error(run):
    assert run("check - --id A258620", stdin="#NOTE, two terms\n1 1\n2 1\n").status == 0


def test_check_finds_the_first_difference(run):
    Path("b258620.txt").write_text("1 1\n2 1\n3 2\n4 14\n5 0\n")
    outcome = run("check b258620.txt")
    assert outcome.status == 1 and "index 4: the file has 14, and the engine has 13" in outcome.out


def test_terms_past_the_digit_limit_of_python(run):
    assert run("table a001147 --to 1430 --output b001147.txt").status == 0
    assert len(Path("b001147.txt").read_text().split()[-1]) > 4300
    assert run("check b001147.txt").status == 0


def test_the_index_says_which_files_go_past_the_published_terms():
    with open(ROOT / "tables" / "index.csv", encoding="utf-8") as file:
        past = {row["id"]: row["past_published"] for row in csv.DictReader(file)}
    assert (past["A380306"], past["A259115"], past["A258620"], past["A000108"]) == (
        "yes",
        "yes",
        "no",
        "",
    )


@pytest.mark.parametrize(
    ("words", "stdin", "found"),
    [
        (["1,2,13,114"], "", ["A258620", "agrees from index 2"]),
        (["-"], "1, 1, 2, 11, 76, 649, ...", ["A349408", "agrees from index 1"]),
        (["-"], "5 1\n6 3\n7 36\n8 723\n", ["A328122", "agrees from index 1"]),
        (["--rules", "S = Z + MSET(S,2,2) + MSET(S,3,3)"], "", ["A268172", "agrees from index 1"]),
        (["--rules", "T = Z + SET(T,3,3)"], "", ["A025035", "agrees from index 0"]),
    ],
)
def test_check_identifies(run, words, stdin, found):
    assert [row[:2] for row in run("check", *words, stdin=stdin).rows] == [found]


def test_terms_that_agree_only_at_first(run):
    assert run("check", ",".join(map(str, [*oeis.terms("A258620", 30).values(), 7])))[:2] == (1, "")
