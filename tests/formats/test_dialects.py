"""Files as other programs write them. Each sample here is our own."""

import bz2
import io
import lzma
import sys
import zipfile

import numpy as np
import pytest

from enumerate import Dendrogram, LimitError, ParseError, raised_limits, read

TREE = "((a:1,b:1):2,c:3);"
TAXA = "#NEXUS\nbegin taxa; dimensions ntax=3; taxlabels a b c; end;\n"
TREES = "begin trees; tree t = ((1,b),3); end;"
DATA = "#NEXUS\nbegin data; dimensions ntax=3 nchar=4; format {}; matrix\n{}\n; end;\n" + TREES
DISTANCES = TAXA + "begin distances; format {}; matrix\n{}\n; end;"
MEGA = "#mega\n!Title x;\n!Format DataType=Distance {};\n\n[1] #a\n[2] #b_{{g}}\n[3] #c\n\n{}\n"
PHYLOXML = """<?xml version="1.0"?>{}
<phyloxml xmlns="http://www.phyloxml.org"><phylogeny rooted="{}"><name>no leaf</name><clade>
<clade branch_length="2"><confidence type="bootstrap">95</confidence>
<clade><name>{}</name><branch_length>1</branch_length></clade>
<clade><branch_length>1</branch_length><taxonomy><scientific_name>b</scientific_name></taxonomy>
</clade></clade><clade branch_length="3"><name>c</name></clade></clade></phylogeny></phyloxml>"""
NEXML = """<nex:nexml xmlns:nex="http://www.nexml.org/2009"><otus id="o">
<otu id="t1" label="a"/><otu id="t2" label="b"/><otu id="c"/></otus><trees otus="o"><tree id="t">
<node id="1" otu="t1"/><node id="2" otu="t2"/><node id="3" otu="c"/><node id="4"/>
<node id="5" root="true"/><edge source="5" target="4" length="2"/>
<edge source="4" target="1" length="1"/><edge source="4" target="2" length="1"/>
<edge source="5" target="3" length="3"/>{}</tree></trees></nex:nexml>"""


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


PACKERS = {"bz2": bz2.compress, "xz": lzma.compress}
PACKERS["zip"] = lambda data: zipped({"x/tree": data, "__MACOSX/._tree": "?"})


@pytest.mark.parametrize(
    "text",
    [
        TAXA.replace("taxa;", "taxa; title 'the hosts';")
        + "begin taxa; title lice; taxlabels x y z; end;"
        + TREES.replace("tree t", "link taxa = The_hosts; tree t"),
        TAXA + TREES,
        TAXA + TREES.replace("b)", "B)"),
        TAXA.replace("a b", "a[first] [second]b") + TREES,
        TAXA + "begin trees; translate One a; tree t = ((ONE,2),c); end;",
        TAXA + "begin trees; tree 'x = (y);' = [&W 1/2] ((1,2),3); end;",
        DATA.format("datatype=dna", "a ACGT\nb ACGT\nc ACGT"),
        DATA.format("datatype=dna", "a AC\nGT b A(CG){A C G}T\nc\nA C G T"),
        DATA.format("interleave", "a AC\nb AC\nc AC\n\na GT\nb GT\nc GT"),
        DATA.format("interleave = no", "a AC\nGT\nb AC\nGT\nc AC\nGT"),
        DATA.format("datatype=continuous", "a 1.5 2 3 4 b 1 2 3.25 4 c 1 2 3 4"),
        DATA.format("transpose; taxlabels a b c", "x AAA\ny CCC\nz GGG\nw TTT"),
    ],
)
def test_nexus_names_its_taxa(text):
    assert list(map(str, read(text))) == ["((a,b),c);"]


@pytest.mark.parametrize(
    "text",
    [
        DISTANCES.format("triangle=lower", "a 0\nb 1 0\nc 3 3 0"),
        DISTANCES.format("nodiagonal", "a b 1 c 3 3"),
        DISTANCES.format("triangle = upper nolabels", "0 1 3\n0 3\n0"),
        DISTANCES.format("triangle=upper nodiagonal", "1 1 3\n2 3\n3"),
        DISTANCES.format("triangle=both labels=left", "[1] 'a' 0 1 ?\nb 1 0 3\nc 3 3 0"),
        DISTANCES.format("interleave", "a 0\nb 1 0\nc 3 3\n\nc 0"),
        MEGA.format("NTaxa=3", "[ 1 2 3]\n[1]\n[2] 1.0\n[3] 3.0 3.0"),
        MEGA.format("DataFormat=UpperRight", "1 3\n3"),
        "3\na 0 1 3\nb 0 3\nc 0\n",
        "# a,b,c\n0,1,3\n1,0,3\n3,3,0\n",
        "# made today\n# a b c\n0 1 3\n1 0 3\n3 3 0\n",
        "a b c\n1\n3 3\n",
        "a b c\na 0 1 3\nb 0 3\nc 0\n",
        f"Iteration\tPosterior\tpsi\n0\t-10.5\t{TREE.replace('a:', 'a[&index=1]:')}\n",
        f'gene,tree\nx,"{TREE}"\n',
        f"gene1 {TREE}\n",
        PHYLOXML.format("", "true", "a"),
        PHYLOXML.format('<!DOCTYPE x [<!ENTITY first "a">]>', "true", "&first;"),
        NEXML.format(""),
    ],
)
def test_each_form_gives_the_tree(run, text):
    assert run("convert -", stdin=text)[:2] == (0, TREE + "\n")


@pytest.mark.parametrize(
    "text",
    ["1.5\n3 3\n", "1.5 3\n3\n", "0\n1.5 0\n3 3 0\n", "# no names\n0 1.5 3\n1.5 0 3\n3 3 0\n"],
)
def test_matrices_without_labels(text):
    assert Dendrogram.from_matrix(read(text)[0]) == Dendrogram([1.5, 3])


def test_whole_numbers_alone_are_no_phylip_header():
    assert Dendrogram.from_matrix(read("2\n3 3\n")[0]) == Dendrogram([2, 3])


def test_phylip_names_that_end_in_numbers():
    [matrix] = read("    3\nStrain 1  \nStrain 2  1.0\nStrain 3  3.0 3.0\n")
    assert matrix.labels == ("Strain 1", "Strain 2", "Strain 3")


@pytest.mark.parametrize(
    "rows", ["a 0 1 2\nb 1 0\nc 2 3 0", "a 1 1 2\nb 1 0 3\nc 2 3 0", "a 0 1 2\nb 5 0 3\nc 2 3 0"]
)
def test_a_faulty_phylip_matrix_is_no_triangle_with_long_names(rows):
    with pytest.raises(ValueError, match=r"has [23] numbers|should be 0|mirror image"):
        read(f"3\n{rows}\n")


def test_linkages(run):
    options = "dendrograms 5 --draws 2 --seed 1"
    expected = [Dendrogram.from_tree(tree) for tree in read(run(options).out)]
    found = [Dendrogram.from_tree(tree) for tree in read(run(f"{options} --format linkage").out)]
    assert all(np.allclose(a.matrix(), b.matrix()) for a, b in zip(found, expected, strict=True))
    saved = io.StringIO()
    np.savetxt(saved, found[0].linkage(), header="left right height size")
    assert Dendrogram.from_tree(read(saved.getvalue())[0]) == found[0]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("((a,(b)#H1),(#H1,c));", 1, "a network"),
        ("((a:1,(b:1)x#H1:1::0.6):1,\n(x#H1:1::0.4,c:1):1);", 1, "a network"),
        (NEXML.format('<edge source="4" target="3"/>'), 6, "a network"),
        ("((a:0,5,b:0,5):0,5,c:1,0);", 1, "decimal commas"),
        ("((a:0,25,b:1,5):2,c:3):0,0;", 1, "decimal commas"),
        ("tread 'demo'\n(a (b (c d )))*\n(a (c (b d )));\nproc-;\n", 1, "TNT"),
        ('{\n "tree": {"div": 0,\n "children": [{"div": 1}]}}', 1, "looks like JSON"),
        (">a\nACGT\n>b\nACGT\n", 1, "FASTA"),
        ("2 4\na ACGT\nb ACGT\n", 1, "sequences"),
        ("<html><body>404</body></html>", 1, "neither phyloXML nor NeXML"),
        ("name,a,b,c\na,0,1,3\nb,1,0,3\nc,3,3,0\nTotal,4,4,6\n", 5, "row 'Total' has no column"),
        (",a,b,c,Sum\na,0,1,3,4\nb,1,0,3,4\nc,3,3,0,6\n", 1, "column 'Sum' has no row"),
        ("7((a,\nb),c);", 1, "'7' stands before it"),
        (DISTANCES.format("triangle=both", "a 0\nb 1 0\nc 3 3 0"), 3, "does not fit its FORMAT"),
        (MEGA.format("", "1 3"), 9, "need 3 distances"),
        (PHYLOXML.format('<!DOCTYPE x [<!ENTITY e SYSTEM "e.txt">]>', 1, "&e;"), 1, "entity"),
        (PHYLOXML.format("", 1, "a")[:-5], 6, "malformed"),
    ],
)
def test_the_message_names_the_cause(text, line, cause):
    with pytest.raises(ParseError, match=cause) as caught:
        read(io.StringIO(text))
    assert caught.value.line == line


@pytest.mark.parametrize("text", ["(1:2,3);", "((x#H1,y#H1),c);", "((a#1,b#1)#1,c);"])
def test_lookalikes_of_those_are_still_trees(text):
    assert read(text)[0].n == text.count(",") + 1


@pytest.mark.parametrize("rest", ["tree t1", "tree t1 = ", "tree t1 = a", "tree t1 = ((a:1,b"])
def test_a_file_that_is_cut_gives_its_whole_trees_first(run, rest):
    status, out, err = run("convert -", stdin=f"#NEXUS\nbegin trees;\ntree t0 = {TREE}\n{rest}")
    assert (status, out) == (2, TREE + "\n") and "the file ends inside a tree" in err


def test_xml_keeps_supports_and_rooting_at_any_depth():
    [tree] = read(PHYLOXML.format("", "false", "é &amp; ü"))
    assert (str(tree), tree.rooted) == ("(('é & ü':1,b:1)95:2,c:3);", False)
    deep = "<clade><clade/>" * 5000 + "<clade/>" + "</clade>" * 5000
    assert read(f"<phyloxml><phylogeny>{deep}</phylogeny></phyloxml>")[0].n == 5001
    latin2 = PHYLOXML.format("", 1, "ő").replace('"1.0"', '"1.0" encoding="iso-8859-2"')
    assert read(latin2.encode("iso-8859-2"))[0].labels[0] == "ő"


def test_entities_count_towards_the_size():
    levels = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))
    with pytest.raises(LimitError, match="entities expanded"):
        read(PHYLOXML.format(f'<!DOCTYPE x [<!ENTITY e0 "ha">{levels}]>', 1, "&e9;"))


@pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)
def test_compressed_files(pack):
    assert str(read(pack(TREE.encode()))[0]) == TREE
    with pytest.raises(ValueError, match="damaged"):
        read(pack(TREE.encode())[:-9])
    with raised_limits(0.001), pytest.raises(LimitError, match="MB of text"):
        read(pack(b" " * 2**21))


def test_archives_that_hold_no_one_text(monkeypatch):
    with pytest.raises(ValueError, match=r"holds 2 files \('a', 'b'\)"):
        read(zipped({"a": TREE, "b": TREE}))
    with pytest.raises(ValueError, match="spreadsheet"):
        read(zipped({"[Content_Types].xml": "", "b": ""}))
    monkeypatch.setitem(sys.modules, "lzma", None)
    with pytest.raises(ImportError, match="needs the module lzma"):
        read(lzma.compress(TREE.encode()))


def test_a_linkage_that_a_spreadsheet_saved_again():
    assert read('"0","1","1","2"\n,,,\n"2","3","3","3"\n') == read("0 1 1 2\n2 3 3 3\n")


def test_a_header_in_a_comment():
    assert read('title\n"# a","b"\n0,1\n1,0\n')[0].labels == ("a", "b")
    with pytest.raises(ValueError, match=r"line \d"):
        read("# a,b,c\ninf,1,3\n1,0,3\n3,3,0\n")
