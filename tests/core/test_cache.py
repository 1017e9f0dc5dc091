import pickle
import subprocess
import sys

import numpy as np
import pytest

from mcrx_core import FIELDS, Scenario, channel, optimal_threshold
from mcrx_core.basics import cached


def test_the_least_recently_used_result_goes_first():
    computed = []

    @cached(megabytes=1)
    def zeros(name, size=50_000):
        computed.append(name)
        return np.zeros(size)

    for name in "abacab":
        assert not zeros(name).flags.writeable
    zeros("too large", size=200_000)
    zeros("a")
    assert computed == [*"abcb", "too large"]


def test_keys_with_one_hash_are_told_apart():
    same = cached(megabytes=1)(lambda x: x)
    assert hash(-1) == hash(-2) and [*map(same, [-1, -2, -1])] == [-1, -2, -1]


@pytest.mark.parametrize("function", [channel, optimal_threshold])
def test_an_argument_without_a_hash_is_still_explained(function):
    with pytest.raises(ValueError, match="PTFR, PTAR, MTAR"):
        function(Scenario(), ["PTAR"])


@pytest.mark.parametrize("field", FIELDS.values(), ids=FIELDS)
def test_a_default_needs_no_check(field):
    assert repr(field.check(field.default)) == repr(field.default)


def test_a_scenario_from_another_process_is_found_again():
    script = (
        "import pickle, sys; from mcrx_core import Scenario; s = Scenario(k_d=2); hash(s); "
        "sys.stdout.buffer.write(pickle.dumps(s))"
    )
    sent = pickle.loads(subprocess.check_output([sys.executable, "-c", script]))
    assert sent in {Scenario(k_d=2)} and vars(sent).keys() == FIELDS.keys()
