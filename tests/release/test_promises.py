"""What was written or stored with a release works as it did. The records are never edited."""

import base64
import json
import pickle
from pathlib import Path

import pytest

from tests.release import record

HERE = Path(__file__).parent
RECORDS = {path.stem: json.loads(path.read_text()) for path in sorted(HERE.glob("*.json"))}


def each(section):
    """Parametrize by the entries of all records, taking once those that several releases share."""
    entries = []
    for version, released in RECORDS.items():
        for key, value in released.get(section, {}).items():
            if not any(entry[1:] == (key, value) for entry in entries):
                entries.append((version, key, value))
    return pytest.mark.parametrize(
        ("key", "released"), [e[1:] for e in entries], ids=[f"{e[0]} {e[1]}" for e in entries]
    )


def accepts(now, released):
    """Whether each call that fitted the released parameters means the same to these."""
    keywords = {name: default for name, kind, default in now if "KEYWORD" in kind}
    for place, (name, kind, default) in enumerate(released):
        if kind == "KEYWORD_ONLY":
            if keywords.get(name, "missing") != default:
                return False
        elif now[place][:2] != [name, kind] or default not in (None, now[place][2]):
            return False
    known = {name for name, _, _ in released}
    return all(default or "VAR" in kind for name, kind, default in now if name not in known)


@pytest.mark.parametrize("version", RECORDS)
def test_names_and_signatures(version):
    now, released = record.interface(), RECORDS[version]["interface"]
    assert released.keys() - now.keys() == set()
    assert [name for name, old in released.items() if old and not accepts(now[name], old)] == []


def test_a_changed_signature_is_noticed():
    released = record.parameters(lambda a, b=1, *, c=2: 0)
    assert accepts(record.parameters(lambda a, b=1, d=0, *, e=0, c=2: 0), released)
    for changed in (
        lambda b, a=1, *, c=2: 0,
        lambda a, b=2, *, c=2: 0,
        lambda a, b=1, *, d, c=2: 0,
    ):
        assert not accepts(record.parameters(changed), released)


@each("options")
def test_options(key, released):
    assert set(released) <= set(record.options(key))


@each("outputs")
def test_outputs(key, released):
    status, out = record.outcome(key)
    if not key.endswith("--json"):
        assert [status, out] == released
        return
    assert status == released[0]
    for line, old_line in zip(out.splitlines(), released[1].splitlines(), strict=True):
        fields, old = json.loads(line), json.loads(old_line)
        # JSON may gain keys, and the last bit of a correlation depends on the order of its sums.
        assert {name: fields[name] for name in old} == {
            name: pytest.approx(value, rel=1e-13) if isinstance(value, float) else value
            for name, value in old.items()
        }


@each("forms")
def test_forms(key, released):
    columns, types = record.form(key)
    assert columns == released[0] and types.items() >= released[1].items()


@each("ranks")
def test_ranks(key, released):
    family = record.value_of(key)
    members = [family.unrank(rank) for rank in record.spread(family)]
    assert record.digest(members) == released
    if not key.startswith("Resolutions"):
        assert [family.rank(str(member)) for member in members] == record.spread(family)


@each("pickles")
def test_pickles(key, released):
    stored, fresh = pickle.loads(base64.b64decode(released[1])), record.value_of(key)
    assert (type(stored), repr(stored), str(stored)) == (type(fresh), released[0], str(fresh))
    if not isinstance(fresh, Exception):
        assert stored == fresh and hash(stored) == hash(fresh)


def still_holds(now, released):
    """A result may gain attributes, but it keeps its items and its released attributes."""
    if isinstance(released, str) or isinstance(now, str):
        return now == released
    same_items = all(name in released for name in now if name.isdigit())
    return same_items and all(still_holds(now[name], old) for name, old in released.items())


@each("results")
def test_stored_results(key, released):
    stored = pickle.loads(base64.b64decode(released[1]))
    assert type(stored) is type(record.value_of(key))
    assert still_holds(record.described(stored), released[0])


@pytest.mark.parametrize("version", RECORDS)
def test_tables(version):
    folder, released = HERE.parents[1] / "tables", RECORDS[version]["tables"]
    assert {name: record.digest([(folder / name).read_text()]) for name in released} == released
