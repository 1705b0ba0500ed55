"""XML, NEXUS, b-files and compressed files are read in full, or refused by name."""

import bz2
import gzip
import io
import lzma
import random
import zipfile

import pytest

from enumerate import LimitError, ParseError, Tree, raised_limits, read
from enumerate.formats.sources import contents
from enumerate.oeis import bfile

TREE = b"((a,b),c);\n"
PACKERS = [gzip.compress, bz2.compress, lzma.compress]
LEAVES = "<clade><name>a</name></clade><clade><name>b</name></clade>"
PHYLOGENY = f"<phylogeny><clade>{LEAVES}</clade></phylogeny>"


def phyloxml(inside):
    tree = f"<phylogeny><clade>{inside}</clade></phylogeny>"
    return f'<phyloxml xmlns="http://www.phyloxml.org">{tree}</phyloxml>'


def zipped(data):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("tree.nwk", data)
        archive.comment = b"a comment"
    return buffer.getvalue()


@pytest.mark.parametrize("pack", PACKERS)
@pytest.mark.parametrize("padding", [0, 4, 20_000])
def test_every_stream_is_read(pack, padding):
    long = b"[" + random.Random(1).randbytes(20_000).hex().encode() + b" " * 1_100_000 + b"]" + TREE
    assert len(read(b"".join(pack(part) + bytes(padding) for part in (TREE, b"", long, TREE)))) == 3


@pytest.mark.parametrize("pack", [*PACKERS, zipped])
def test_damage_after_the_first_stream_is_an_error(pack):
    whole = pack(TREE)
    flipped = whole[:14] + bytes([whole[14] ^ 255]) + whole[15:]
    for tail in (flipped, whole[:1], whole[:20], b"junk", b"\0\0\0\0junk"):
        with pytest.raises(ValueError, match=r"damaged|several zip"):
            read(whole + tail)
    with pytest.raises(ValueError, match="damaged"):
        read(whole[:-12])
    assert len(read(whole + bytes(8))) == 1


@pytest.mark.parametrize(
    "foreign",
    [
        '<x:info xmlns:x="urn:x"><x:clade>mammals</x:clade></x:info>',
        '<clade xmlns="urn:x"><clade/></clade>',
        '<x:info xmlns:x="urn:x"><clade/></x:info>',
        "<undeclared:clade/>",
    ],
)
def test_other_namespaces_are_skipped(foreign):
    assert read(phyloxml(foreign + LEAVES + foreign)) == [Tree("(a,b);")]


def test_any_prefix_may_name_the_format():
    leaf = '<p:clade xmlns:p="http://www.phyloxml.org"><p:name>c</p:name></p:clade>'
    assert read(phyloxml(LEAVES + leaf)) == [Tree("(a,b,c);")]


@pytest.mark.parametrize(
    "fault", ['<phylogeny><clade_relation type="network_connection"/>', "<a></b>"]
)
def test_the_trees_before_a_fault_are_given(fault):
    trees = contents(f"<phyloxml>{PHYLOGENY}{fault}")
    assert next(trees) == Tree("(a,b);")
    with pytest.raises(ParseError, match=r"network|malformed"):
        next(trees)


def test_a_declared_encoding_may_have_blanks():
    text = '\n<?xml version="1.0" encoding = "koi8-r"?>' + phyloxml(LEAVES.replace(">a<", ">ёж<"))
    assert read(text.encode("koi8-r"))[0].labels == ("ёж", "b")


@pytest.mark.parametrize("fault", ["</wrong>", '<clade branch_length="x"/>'])
def test_positions_count_leading_blanks(fault):
    def position(text):
        with pytest.raises(ParseError) as caught:
            read(text)
        return caught.value.line, caught.value.column

    line, column = position(phyloxml(fault))
    assert position("\n\n  " + phyloxml(fault)) == (line + 2, column + 2)


def test_a_document_of_several_chunks():
    padding = "<desc>" + "é" * 600_000 + "</desc>"
    # The text is longer than a tag may be.
    with raised_limits(0.02):
        assert len(read(f"<phyloxml>{(PHYLOGENY + padding) * 3}</phyloxml>")) == 3


OVERSIZED = {
    "depth": phyloxml("<p>" * 101),
    "elements": phyloxml("<clade/>" * 1001),
    "entities expanded": f'<!DOCTYPE p [<!ATTLIST p a CDATA "{"a" * 500}">]>'
    + phyloxml("<p/>" * 99),
    "taxa": "#NEXUS\nbegin trees; translate " + "1 a," * 501 + ";",
    "words": "#NEXUS\nbegin distances; matrix " + "1 " * 3001 + ";",
}


@pytest.mark.parametrize("measure", OVERSIZED)
def test_each_limit_is_named(measure):
    with raised_limits(1e-4), pytest.raises(LimitError, match=measure):
        read(OVERSIZED[measure])


def test_the_limits_of_terms():
    with raised_limits(1e-4):
        assert len(bfile.parse_bfile("".join(f"{n} 1\n" for n in range(200)), "b")) == 200
        with pytest.raises(LimitError, match="lines"):
            bfile.parse_bfile("1 1\n" * 201, "b")
        with pytest.raises(LimitError, match="terms"):
            bfile.terms_in("1, " * 201, "b")


def test_too_many_taxa_are_refused_before_their_distances_are_read():
    with pytest.raises(LimitError, match="square matrix"):
        read("#NEXUS\nbegin distances; dimensions ntax=6000; matrix a 0; end;")


def test_a_huge_tag_is_refused_before_it_is_parsed():
    with raised_limits(0.02), pytest.raises(LimitError, match="one XML tag"):
        read(phyloxml(f'<p a="{"a" * 2_000_000}"/>'))
