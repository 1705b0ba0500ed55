"""Ctrl-C reaches a running inversion."""

import signal
from array import array

import pytest

from enumerate.exact.magnitude import precision
from enumerate.kernels import kernels
from enumerate.laws.inversion import Inversion
from enumerate.null_models.yule import YULE
from enumerate.statistics.sackin import SACKIN


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer that sends signals")
def test_signals_are_handled_while_the_kernel_runs():
    """Signals that arrive during one uninterrupted call would be merged into one."""
    if "tilting" in kernels.uncompiled():
        pytest.skip("Python handles signals by itself")
    with precision(7):
        tilted = Inversion(YULE, SACKIN, 5000).at(0, 1).tilted
    turns, handled = array("q", range(kernels.tilting.TILE)), []
    previous = signal.signal(signal.SIGVTALRM, lambda *_: handled.append(True))
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.001, 0.001)
    try:
        tilted.characteristic(turns, 10**6 + 1)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    assert len(handled) > 3
