"""The commands `test`, `topology` and `fit`."""

import json
import sys

import pytest

from enumerate import Trees, significance

LADDER = "((((((a,b),c),d),e),(f,g)),h);"


@pytest.mark.parametrize(
    ("null", "chance"),
    [
        ("beta:0", "2/21"),
        ("beta:-1", "274944/1276429"),
        ("beta:-3/2", "16/39"),
        ("ford:0", "2/21"),
        ("ford:.5", "16/39"),
    ],
)
def test_colless_under_each_model(run, null, chance):
    assert run(f"test - --statistic colless --null {null}", stdin=LADDER).rows[0][2] == chance


def test_a_multifurcating_tree_as_it_is(run):
    outcome = run("test - --statistic sackin --null multifurcating", stdin="(((a,b,c),d),(e,f));")
    assert outcome.rows[0][:3] == ["15", "1267/2752", "1845/2752"]


def test_every_sample_file_gets_an_answer_by_the_options_that_its_refusal_names(run, shared):
    files = [file for file in (shared / "samples").iterdir() if file.suffix in (".nwk", ".nex")]
    assert len(files) == 18
    for file in files:
        options = []
        while (outcome := run("test --statistic sackin --null yule", file, *options)).status:
            named = [way for way in ("--resolve", "--every-root") if way in outcome.err]
            assert named and not set(named) & set(options), outcome.err
            options += [word for way in named for word in [way, *[5] * (way == "--resolve")]]
        assert all(0 < float(p) <= 1 for row in outcome.rows for p in row[3:5])


@pytest.mark.parametrize(
    ("option", "method"), [("", "exact"), ("--approx", "inversion"), ("--draws 4000", "sampled")]
)
def test_each_method_keeps_the_columns(run, option, method):
    command = f"test - --statistic colless --null yule --seed 1 {option}"
    [row] = run(command, stdin=LADDER).rows
    assert len(row) == 5 and float(row[4]) == pytest.approx(2 / 21, abs=0.015)
    fields = json.loads(run(command, "--json", stdin=LADDER).out)
    assert fields["method"] == method
    if method == "sampled":
        assert fields["p_upper_interval"][0] < 2 / 21 < fields["p_upper_interval"][1]


def test_the_method_goes_by_size(run):
    text = "".join(str(Trees(n).sample(1)) for n in (3, 40, 201))
    lines = run("test - --statistic sackin --json --limit-factor 0.01", stdin=text).out.splitlines()
    assert [json.loads(line)["method"] for line in lines] == ["exact", "inversion", "sampled"]


def test_the_range_over_rootings_and_resolutions(run):
    command = "test - --statistic sackin --every-root --resolve 50 --seed 1 --json"
    fields = json.loads(run(command, stdin="(a,b,c,(d,e));").out)
    assert (fields["observed_range"], fields["p_upper_range"]) == ([12, 14], ["4/7", "1"])


def test_all_statistics_with_their_mean_and_extremes(run):
    rows = run("test -", stdin=LADDER).rows
    assert len(rows) == 10 and rows[2][:2] == ["colless", "yule"]
    assert " ".join(rows[2][2:]) == "15 59/63 2/21 0.9365079 0.09523810 8.666667 0 21"


def test_a_terminal_gets_decimals_first_and_no_long_fraction(run, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    command = "test - --statistic colless --null yule"
    assert run(command, stdin=LADDER).out.splitlines() == [
        "observed  p_lower_decimal  p_upper_decimal  p_lower  p_upper",
        "15        0.9365079        0.09523810       59/63    2/21",
    ]
    assert "/" not in run(command, stdin=str(Trees(60).sample(1))).out


def test_a_plot_past_the_exact_sizes(run, tmp_path):
    assert (
        run("test - --statistic sackin --plot x.svg", stdin=str(Trees(500).sample(1))).status == 0
    )
    assert "<svg" in (tmp_path / "x.svg").read_text()


def test_any_function_as_the_statistic():
    result = significance(LADDER, lambda tree: tree.statistic("colless"), "yule", seed=1)
    assert (
        result.method == "sampled"
        and result.p_upper_interval[0] < 2 / 21 < result.p_upper_interval[1]
    )


def test_each_reading_command_reroots(run):
    text = "(a:1,b:1,(c:1,(d:1,e:9):0):1);"
    assert run("stats - --outgroup a,b", stdin=text).rows[0][:3] == ["5", "2", "12"]
    assert run("stats - --midpoint", stdin=text).rows[0][:3] == ["5", "1", "14"]
    assert run("resolve - --collapse 0 --outgroup a", stdin=text).out == "3\n"


def test_fit_counts_the_topologies(run):
    text = "((a,b),c);" * 3 + "(c,(b,a));(a,(b,c));"
    outcome = run("fit -", stdin=text)
    assert outcome.rows == [["4", "1.666667", "((a,b),c);"], ["1", "1.666667", "(a,(b,c));"]]
    assert "p = 0.1358025 (exact)" in outcome.err
    assert (
        json.loads(run("fit - --json", stdin=text).out.splitlines()[-1])["p_value"] == "0.1358025"
    )


def test_fit_estimates_beta_from_trees_of_any_sizes(run):
    text = "".join(str(Trees(n).sample(n, null="beta:-1")) for n in range(100, 120))
    [[_, low, high]] = run("fit - --null beta", stdin=text).rows
    assert -1.2 < float(low) < -1 < float(high) < -0.8
