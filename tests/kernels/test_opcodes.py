"""The sampling kernel and the grammars must number their operations alike."""

from types import SimpleNamespace

import pytest

from enumerate.grammars import program
from enumerate.kernels import kernels


def test_a_renumbered_opcode_is_refused():
    kernels.draws.check_opcodes(program)
    renumbered = SimpleNamespace(**{**vars(program), "EMIT": program.CLOSE})
    with pytest.raises(RuntimeError, match="disagree on the opcode EMIT"):
        kernels.draws.check_opcodes(renumbered)
