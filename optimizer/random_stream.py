"""Random numbers for kernels (splitmix64). The state is an array that the caller owns."""

import numpy as np
from numpy.typing import NDArray

from shoptwin.optimizer.jit import inlined

Stream = NDArray[np.uint64]

_STEP = np.uint64(0x9E3779B97F4A7C15)
_MIX_1 = np.uint64(0xBF58476D1CE4E5B9)
_MIX_2 = np.uint64(0x94D049BB133111EB)


def new_stream(*key: int) -> Stream:
    """An independent stream for each key, such as (seed, wolf).

    Only the first word is used; the rest keeps two threads' streams off one cache line.
    """
    return np.random.SeedSequence(key).generate_state(16, np.uint64).astype(np.uint64)


@inlined
def _next_32_bits(stream: Stream) -> int:
    stream[0] += _STEP
    bits = stream[0]
    bits = (bits ^ (bits >> np.uint64(30))) * _MIX_1
    bits = (bits ^ (bits >> np.uint64(27))) * _MIX_2
    return np.int64(bits >> np.uint64(32))  # type: ignore[return-value]


@inlined
def below(stream: Stream, limit: int) -> int:
    """A whole number from 0 to limit - 1, for limits under 2**31."""
    return (_next_32_bits(stream) * limit) >> 32


@inlined
def uniform(stream: Stream) -> float:
    """A number strictly between 0 and 1."""
    return (_next_32_bits(stream) + 0.5) / 4294967296.0
