"""`distance` says when its result would mislead."""

GENE_TREES = "((a,b),(c,d),e);\n((a,c),(b,d),f);\n((a,g),(e,f),h);\n"


def test_a_matrix_of_too_few_shared_taxa_is_refused(run, tmp_path):
    (path := tmp_path / "genes.nwk").write_text(GENE_TREES)
    result = run(f"distance {path} --shared")
    assert not result.out
    assert "only 1 taxon in common" in result.err and "pair by pair" in result.err
    result = run(f"distance {path} {path} --shared")
    assert [line.split()[0] for line in result.out.splitlines()] == ["0", "2", "0"]
    assert "tree 3 of" in result.err and "shares too few taxa" in result.err


def test_a_stated_root_that_is_ignored_gets_a_note(run, tmp_path):
    (path := tmp_path / "rooted.nwk").write_text("[&R] (w,(x,(y,z)));\n[&R] ((w,x),(y,z));\n")
    result = run(f"distance {path}")
    assert result.out.split() == ["0"] * 4 and "--rooted counts clusters" in result.err
    result = run(f"distance {path} --rooted")
    assert result.out.split() == ["0", "2", "2", "0"] and not result.err
