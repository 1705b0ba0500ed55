"""`fit` refuses a summary of a sample, whatever its options."""

import pytest

from enumerate.cli.main import main

TRPROBS = """#NEXUS
begin trees;
 translate 1 a, 2 b, 3 c, 4 d;
 tree tree_1 [p = 0.990, P = 0.990] = [&W 0.990000] ((1,2),3,4);
 tree tree_2 [p = 0.010, P = 1.000] = [&W 0.010000] ((1,3),2,4);
end;
"""


@pytest.mark.parametrize("options", ["", "--unrooted --shape", "--outgroup a --null beta"])
def test_weighted_trees_are_refused(tmp_path, capsys, options):
    path = tmp_path / "weights.trprobs"
    path.write_text(TRPROBS)
    assert main(["fit", str(path), *options.split()]) == 2
    assert "the .t file" in capsys.readouterr().err
