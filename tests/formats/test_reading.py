"""Tree files and matrices. Each sample of a syntax here is our own."""

import csv
import gzip
import io
import warnings

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.cluster.hierarchy import linkage

from enumerate import (
    Dendrogram,
    DistanceMatrix,
    LimitError,
    ParseError,
    Tree,
    Trees,
    raised_limits,
    read,
)
from enumerate.formats.label_file import read_labels

NEXUS = "#NEXUS\nbegin trees;\n{}\nend;\n"
MATRIX = DistanceMatrix([1.5, 4, 4], ["ant", "bee", "cow"])
ENCODINGS = {
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "a Windows code page": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("((a,b),c)", "((a,b),c);"),
        ("(a,b);(c,d);\n\n(e,f)\n(g,h)\n", "(a,b); (c,d); (e,f); (g,h);"),
        ("((a:0.1\n25,\n  b),\n c);", "((a:0.125,b),c);"),
        ("('it''s; (odd)',\"two words\",x y);", "('it''s; (odd)','two words','x y');"),
        ("[first [nested]]((a[x,y]:[z]1,b[&&NHX:S=ant]),c)[end];", "((a:1,b),c);"),
        ("((a,b)95:1E-3,(c,d)0.9/88:+2.5e1):0;", "((a,b)95:0.001,(c,d)0.9/88:25):0;"),
        ("(,(,));", "(,(,));"),
        ("a;", "a;"),
        ("1; 1;\n1; 1;", "1; 1; 1; 1;"),
        (" 3  2\n((a,b) #1,c$2);\n(a:1 #1,b,c);\nnotes follow", "((a,b),c); (a:1,b,c);"),
        (NEXUS.format("TREE * one = [&R] (a,b);"), "(a,b);"),
        (NEXUS.format("Translate 1 'x y', 2 z;\ntree t [&p=1] = (2,1);"), "(z,'x y');"),
        (NEXUS.format("tree t=(a,b);") + "BEGIN TREES; tree u=(c,d); ENDBLOCK;", "(a,b); (c,d);"),
        ("#nexus\nbegin taxa; taxlabels p q; end; begin trees; tree t=(2,1); end;", "(q,p);"),
        ("#NEXUS\nbegin data; matrix a A-C b (AC)T; end; begin trees; tree t=(a,b)", "(a,b);"),
    ],
)
def test_tree_syntax(text, expected):
    assert " ".join(map(str, read(io.StringIO(text)))) == expected


def test_rooting_marks():
    commands = "tree a = [&U] (a,b,c); utree b = (a,b,c); tree c = [&r] (a,b,c); tree d = (a,b,c);"
    assert [tree.rooted for tree in read(NEXUS.format(commands))] == [False, False, True, True]


def test_unary_nodes_are_suppressed_with_a_note(run):
    with pytest.warns(UserWarning, match="one child"):
        assert str(read("(((a:1):2,b:3));")[0]) == "(a:3,b:3);"
    assert "one child" in run("stats -", stdin="((a),b);").err


@pytest.mark.parametrize(
    "text",
    [
        "3\nant 0 1.5 4\nbee 1.5 0 4\ncow 4 4 0\n",
        "    3\nant\nbee       1.5\ncow       4.0 4.0\n",
        "3\nant 0 1.5\n 4\nbee 1.5 0\n 4\ncow 4 4\n 0\n",
        '"","ant","bee","cow"\n"ant",0,1.5,4\n"bee",1.5,0,4\n"cow",4,4,0\n',
        '"ant"\t"bee"\t"cow"\n"ant"\t0\t1.5\t4\n"bee"\t1.5\t0\t4\n"cow"\t4\t4\t0\n',
        ";ant;bee;cow\nant;0;1,5;4\nbee;1,5;0;4\ncow;4;4;0\n",
        "Distances,,,\n,,,\n,ant,bee,cow\nant,0,1.5,4\n,,,\nbee,1.5,0,4\ncow,4,4,0\n,,,\n",
        "ant,bee,cow\n0,1.5,4\n1.5,0,4\n4,4,0\n",
        ",ant,bee,cow\n0,0,1.5,4\n1,1.5,0,4\n2,4,4,0\n",
        "name,cow,ant,bee\nant,4,0,1.5\nbee,4,1.5,0\ncow,0,4,4\n",
        ",ant,bee,cow\nant,,,\nbee,1.5,,\ncow,4,4,\n",
        "sep=;\n;ant;bee;cow\nant;0;1.5;4\nbee;1.5;0;4\ncow;4;4;0\n",
    ],
)
def test_matrix_syntax(text):
    assert read(text) == [MATRIX]


def test_phylip_names_of_ten_characters():
    [matrix] = read("2\nRed fox   0.0 1.0\nArctic fox1.0 0.0\n")
    assert matrix.labels == ("Red fox", "Arctic fox")


def test_arrays():
    assert read([1.5, 4, 4], MATRIX.labels) == read(MATRIX.values, MATRIX.labels) == [MATRIX]
    [tree] = read(linkage(np.array([1.5, 4, 4]), "average"), MATRIX.labels)
    assert Dendrogram.from_tree(tree) == Dendrogram.from_matrix(MATRIX)


@pytest.mark.parametrize("encode", ENCODINGS.values(), ids=ENCODINGS)
def test_encodings_change_nothing(tmp_path, encode):
    def saved(text):
        (tmp_path / "file").write_bytes(encode(text))
        return tmp_path / "file"

    assert read(saved(NEXUS.format("tree t = (émeu,\n'œil');")))[0].labels == ("émeu", "œil")
    assert read(saved(",émeu,œil\némeu,0,1\nœil,1,0\n"))[0].labels == ("émeu", "œil")
    assert read(saved("2\némeu\nœil 1\n"))[0].labels == ("émeu", "œil")
    assert read_labels(saved("émeu\nœil\n")) == ["émeu", "œil"]


def test_a_stray_byte_leaves_the_other_letters_alone():
    assert read_labels(io.BytesIO("émeu\nœil\n".encode() + b"caf\xe9")) == ["émeu", "œil", "café"]
    assert read_labels(io.BytesIO("É…\né\nè".encode("cp1252"))) == ["É…", "é", "è"]


def test_accents_match_however_they_are_composed():
    assert read(",E\u0301MEU,b\némeu,0,1\nb,1,0\n")[0].labels == ("émeu", "b")
    assert Trees(3).rank("((e\u0301,b),c);", labels="ébc") == 1


def test_a_table_is_not_taken_for_labels():
    with pytest.raises(ValueError, match="looks like a table"):
        read_labels(io.StringIO("a,1\nb,2\n"))
    assert read_labels(io.StringIO('"a,1"\n"b,2"\n')) == ["a,1", "b,2"]


@pytest.mark.parametrize(
    "text", ["a\nb c\n\nd", "a, b c, d\n", 'a "b c" d', '"a"\n"b c"\n"d"\n', "a,,\n,,\nb c,,\nd,,"]
)
def test_label_files(text):
    assert read_labels(io.StringIO(text)) == ["a", "b c", "d"]


@pytest.mark.parametrize(
    ("text", "line", "column", "cause"),
    [
        ("(a,b);\n (c,(d,e);", 2, 2, "never closed"),
        ("(a,b));", 1, 6, "outside every bracket"),
        ("(a,\n[note] b:x);", 2, 10, "'x' is not a finite number"),
        ("(a:1e999,b);", 1, 4, "not a finite number"),
        ("(a,'b);", 1, 4, "quote is never closed"),
        ("(a,b[oops);", 1, 5, "comment is never closed"),
        ("((a,b)(c,d));", 1, 7, "a comma is missing"),
        ("(a,b);\nhello (c,d);", 2, 1, "a tree starts with"),
        ("(a,b);\nhello; (c,d);", 2, 1, "a tree starts with"),
        (",xxa,b\na,0,1\nb,1,0\n", 1, 2, "the column 'xxa' stands where the row 'a' does"),
        (NEXUS.format("tree t (a,b);"), 3, 1, "no '='"),
        (NEXUS.format("translate 1 a, 1 b;"), 3, 16, "twice"),
        (NEXUS.format(""), 5, 1, "no TREE command"),
        ("3\na 0 1 2\nb 1 0 x\nc 2 3 0\n", 3, 7, "'x' is not a number"),
        ("3\na 0 1 2\nb 1 0 3\n", 3, 1, "ends after 2 of 3 rows"),
        (",a,b\na,0,1\nb,1,0\nc,1,1\nd,1,1\n", 1, 1, "not square"),
        ("some prose\nand more\n", 1, 1, "neither Newick"),
    ],
)
def test_a_malformed_file_gets_line_column_and_cause(text, line, column, cause):
    with pytest.raises(ParseError, match=cause) as caught:
        read(io.StringIO(text))
    assert (caught.value.line, caught.value.column) == (line, column)


def test_size_limits_hold_after_decompression():
    with raised_limits(0.001), pytest.raises(LimitError, match="MB of text"):
        read(io.BytesIO(gzip.compress(b" " * 2**21)))


def test_any_depth():
    with pytest.warns(UserWarning):
        assert read("(" * 10**5 + "a,b" + ")" * 10**5) == [Tree("(a,b);")]


LABELS = st.text(st.characters(codec="utf-8", exclude_characters="\0\r\ufeff"), min_size=1)


@given(st.lists(LABELS, min_size=1, max_size=12, unique=True), st.integers(), st.data())
def test_what_we_write_we_read_back(labels, seed, data):
    lengths = st.floats(allow_nan=False, allow_infinity=False)
    tree = Trees(len(labels), binary=False).sample(seed, labels)
    tree = tree.with_branch_lengths(draw=lambda _: data.draw(lengths))
    for text in (f"{tree}\n", NEXUS.format(f"tree t = {tree}")):
        [back] = read(io.BytesIO(text.encode()))
        assert (back.labels, str(back)) == (tree.labels, str(tree))


@given(st.text("(),:;'\"[]ab1.e \n\t#=&", max_size=30))
def test_any_text_is_read_or_refused(text):
    with warnings.catch_warnings(action="ignore"):
        try:
            found = read(io.StringIO(text))
        except ValueError as error:
            assert str(error)
        else:
            assert found and all(Tree(str(t)) == t for t in found if isinstance(t, Tree))


@pytest.mark.filterwarnings("ignore:nodes with one child")
def test_the_samples_give_the_figures_of_their_index(shared):
    with open(shared / "samples" / "index.tsv") as index:
        rows = list(csv.DictReader(index, delimiter="\t"))
    for row in (row for row in rows if row["file"] != "gopher_links.csv"):
        found = read(shared / "samples" / row["file"])
        if not row["trees"]:
            assert [type(matrix) for matrix in found] == [DistanceMatrix]
            continue
        tree = Tree(found[0].newick())
        level = "no_lengths" if ":" not in str(tree) else "yes" if tree.is_ultrametric() else "no"
        ours = [len(found), tree.n, tree.statistic("cherries") if row["cherries"] else "", level]
        expected = [row[name] for name in ("trees", "leaves", "cherries", "ultrametric")]
        assert list(map(str, ours)) == expected, row["file"]
