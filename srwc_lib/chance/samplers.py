"""Compiled, exact samplers. `draws.Stream` is the way to call them.

Every uniform number is a hash of its address, so trials can be drawn in any order. Rejection methods run in passes:
one pass proposes for a whole chunk with no branches, which lets the compiler use vector instructions, and the
failures are packed together for the next. The C library's log, exp and sin would stop that, so they are written
out here, to double precision. All of it is one file because numba's disk cache notices only edits to a function's own.
"""

import math
from typing import Any

import numpy as np
from numba import njit, types
from numba.extending import intrinsic
from numpy.typing import NDArray

from srwc_lib.chance.compiling import compiled

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
inlined = njit(inline="always", error_model="numpy", fastmath={"contract"})

CHUNK, LANES = 512, 32
# Where each column starts in the scratch array. Fixed offsets show the compiler that the columns never overlap.
N, P, TRIAL, PLACE, VALUE, FLAG, SPARE, END = (k * (CHUNK + LANES + 8) for k in range(8))
SMALL_MEAN = 32.0  # below it the binomial is inverted; rejection needs at least 10

ATANH = tuple(2 / (2 * k + 1) for k in range(11, -1, -1))
EXP = tuple(1 / math.factorial(k) for k in range(13, -1, -1))
SIN = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(10, -1, -1))
STIRLING = np.array([math.lgamma(x) - (x - 0.5) * math.log(x) + x - math.log(2 * math.pi) / 2 for x in range(1, 17)])
SHIFT = 1.5 * 2.0**52  # added to a whole number, it leaves that number in the last bits
ONE, SHIFT_BITS = (int(np.float64(x).view(np.int64)) for x in (1, SHIFT))
LOG2, LOG2_REST = 0.693145751953125, 1.4286068203094173e-06  # the first has few bits, so its multiples are exact


def _ask_for_wide_vectors(_: Any) -> Any:
    """Let the calling function use 512-bit vectors where the processor has them. LLVM stops at 256 unless asked."""

    def ask(context: Any, builder: Any, *_: Any) -> Any:
        set.add(builder.function.attributes, '"prefer-vector-width"="512"')  # llvmlite's own add refuses it
        return context.get_dummy_value()

    return types.none(), ask


_widest_vectors: Any = intrinsic(_ask_for_wide_vectors)


@inlined
def _padded(count: int) -> int:
    """Whole vectors. Working on a few stale values is far cheaper than finishing a loop one value at a time."""
    return (count + 15) & -16


@inlined
def _step(counter: int) -> Any:
    """How far the counter moves SplitMix64 (Steele, Lea and Flood 2014), which can be entered at any point."""
    return np.uint64(counter) * np.uint64(0x9E3779B97F4A7C15)


@inlined
def _mix(z: Any) -> Any:
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inlined
def _hash(key: int, counter: int) -> Any:
    return _mix(np.uint64(key) + _step(counter))


@inlined
def _tag(trial: int) -> float:
    """A trial's step, in the bits of a float so that it can stand in the scratch array. It is not a number."""
    return np.uint64(_step(trial)).view(np.float64)


@inlined
def _uniform(key: int, tag: float) -> float:
    """Strictly between 0 and 1."""
    bits = _mix(np.uint64(key) + np.float64(tag).view(np.uint64))
    return np.uint64(bits >> np.uint64(12) | np.uint64(ONE)).view(np.float64) - (1 - 2.0**-53)


@inlined
def _to_float(whole: Any) -> float:
    """For whole numbers within 2^51 of 0. Before AVX-512, the usual conversion has no vector instruction."""
    return np.int64(whole + SHIFT_BITS).view(np.float64) - SHIFT


@inlined
def _to_integer(whole: float) -> Any:
    return np.float64(whole + SHIFT).view(np.int64) - SHIFT_BITS


@compiled
def _series(coefficients: tuple[float, ...], x: float) -> float:
    total = coefficients[0]
    for k in range(1, len(coefficients)):
        total = total * x + coefficients[k]
    return total


@inlined
def _log_ratio(top: float, bottom: float) -> float:
    """log(top / bottom), with one division. A power of 2 brings the ratio near 1, for the series of atanh."""
    bits = np.float64(top).view(np.int64)
    power = (bits - np.float64(bottom).view(np.int64) + (1 << 51)) >> 52
    near = np.int64(bits - (power << 52)).view(np.float64)
    s = (near - bottom) / (near + bottom)
    return _to_float(power) * (LOG2 + LOG2_REST) + s * _series(ATANH, s * s)


@inlined
def _log(x: float) -> float:
    return _log_ratio(x, 1.0)


@inlined
def _exp(x: float) -> float:
    x = min(max(x, -708.0), 708.0)
    power = np.rint(x * (1 / math.log(2)))
    scale = np.int64(_to_integer(power) + 1023 << 52).view(np.float64)
    return _series(EXP, x - power * LOG2 - power * LOG2_REST) * scale


@inlined
def _normal(first_key: int, second_key: int, tag: float) -> float:
    """Box and Muller (1958). The sine over half a turn is distributed as over a whole one."""
    angle = math.pi * (_uniform(second_key, tag) - 0.5)
    return math.sqrt(-2 * _log(_uniform(first_key, tag))) * angle * _series(SIN, angle * angle)


@compiled
def uniform(key: int, trials: Integers, out: Floats) -> None:
    _widest_vectors()
    for row in range(len(out)):
        row_key, line = _hash(key, row), out[row]
        for i in range(len(trials)):
            line[i] = _uniform(row_key, _tag(trials[i]))


@compiled
def normal(key: int, trials: Integers, out: Floats) -> None:
    _widest_vectors()
    for row in range(len(out)):
        first_key, second_key, line = _hash(key, 2 * row), _hash(key, 2 * row + 1), out[row]
        for i in range(len(trials)):
            line[i] = _normal(first_key, second_key, _tag(trials[i]))


@compiled
def _load(work: Floats, column: int, values: Floats, start: int, count: int) -> None:
    """A chunk of `values`, which may be one value for all trials."""
    target = work[column : column + count]
    if len(values) == 1:
        target[:] = values[0]
    else:
        source = values[start:]
        for i in range(count):
            target[i] = source[i]


@compiled
def _begin(work: Floats, trials: Integers, start: int, count: int) -> None:
    source = trials[start:]
    for i in range(count):
        work[TRIAL + i], work[PLACE + i] = _tag(source[i]), _to_float(i)


@compiled
def _store(work: Floats, count: int, found: Floats) -> None:
    """Put each value in its place. Until something has been packed, that is where it already stands."""
    if count == len(found):
        for i in range(count):
            found[i] = work[VALUE + i]
    else:
        for i in range(count):
            found[np.uint32(_to_integer(work[PLACE + i]))] = work[VALUE + i]


@compiled
def _pack(work: Floats, count: int, target: Floats) -> Any:
    """Copy the flagged draws to the front of `target`, which may be `work` itself, and count them."""
    flagged, left = np.empty(CHUNK + 1, np.uint32), np.uint64(0)
    for i in range(count):
        flagged[left] = i
        left += np.uint64(work[FLAG + i] > 0)
    for j in range(np.int64(left)):
        k = np.int64(flagged[j])
        target[N + j], target[P + j] = work[N + k], work[P + k]
        target[TRIAL + j], target[PLACE + j] = work[TRIAL + k], work[PLACE + k]
    return np.int64(left)


@compiled
def _gammas(key: int, work: Floats, count: int, found: Floats, log_scale: Floats) -> None:
    """Marsaglia and Tsang (2000), for the shapes in column N. Each draw is `found` times exp(`log_scale`).

    A shape below 1 is raised by 1 and scaled back. The scale stays a logarithm, since it can underflow.
    """
    _widest_vectors()
    log_scale[:], scale_key, attempt, valid, small = 0, _hash(key, 0), 0, 0, 0
    for i in range(count):
        valid += 0 < work[N + i] < np.inf
        small += work[N + i] < 1
    if valid < count:
        raise ValueError("a beta draw needs finite shapes above 0")
    for i in range(count if small else 0):
        shape = work[N + i]
        log_scale[i] = _log(_uniform(scale_key, work[TRIAL + i])) / shape * (shape < 1)
    while count:
        attempt += 3
        key1, key2, key3 = _hash(key, attempt), _hash(key, attempt + 1), _hash(key, attempt + 2)
        for i in range(_padded(count)):
            d, z = work[N + i] + (work[N + i] < 1) - 1 / 3, _normal(key1, key2, work[TRIAL + i])
            work[SPARE + i], work[VALUE + i] = z, 1 + z / math.sqrt(9 * d)
        for i in range(_padded(count)):
            d, z, root = work[N + i] + (work[N + i] < 1) - 1 / 3, work[SPARE + i], work[VALUE + i]
            v = root * root * root
            accepted = (v > 0) & (_log(_uniform(key3, work[TRIAL + i])) < z * z / 2 + d * (1 - v + _log(v)))
            work[VALUE + i], work[FLAG + i] = d * v, not accepted
        _store(work, count, found)
        count = _pack(work, count, work)


@compiled
def beta(key: int, trials: Integers, a: Floats, a_rows: Integers, b: Floats, b_rows: Integers, out: Floats) -> None:
    """The first of two gamma draws, over their sum."""
    _widest_vectors()
    work, x, y = np.zeros(END), np.empty(CHUNK), np.empty(CHUNK)
    x_scale, y_scale = np.empty(CHUNK), np.empty(CHUNK)
    for row in range(len(out)):
        for start in range(0, len(trials), CHUNK):
            count, line = min(CHUNK, len(trials) - start), out[row, start:]
            for part, (shapes, found, scale) in enumerate(((a[a_rows[row]], x, x_scale), (b[b_rows[row]], y, y_scale))):
                _begin(work, trials, start, count)
                _load(work, N, shapes, start, count)
                _gammas(_hash(key, 2 * row + part), work, count, found[:count], scale)
            for i in range(count):
                line[i] = x[i] / (x[i] + y[i] * _exp(y_scale[i] - x_scale[i]))


@compiled
def _invert(key: int, work: Floats, count: int, found: Floats) -> None:
    """Binomials of small mean: subtract the chance of 0, of 1 and so on from a uniform, until it is used up."""
    _widest_vectors()
    for i in range(_padded(count)):
        p, q = work[P + i], 1 - work[P + i]
        per_q = 1 / q
        log_q = _log(q) + ((1 - q) - p) * per_q  # the second term undoes the rounding of q
        work[FLAG + i], work[P + i] = work[N + i] * log_q, p * per_q
    for i in range(_padded(count)):
        work[SPARE + i], work[FLAG + i], work[VALUE + i] = _uniform(key, work[TRIAL + i]), _exp(work[FLAG + i]), 0
    work[SPARE + count : SPARE + count + LANES] = 0
    for start in range(0, count, LANES):
        lanes, k, going = work[start:], 0.0, True
        while going and k < 160:  # the chance of more is far below the spacing of the uniforms
            going, steps = False, (1 / (k + 1), 1 / (k + 2), 1 / (k + 3), 1 / (k + 4))
            for i in range(LANES):
                rest, chance, value = lanes[SPARE + i], lanes[FLAG + i], lanes[VALUE + i]
                for j in range(4):
                    rest -= chance
                    value += rest > 0
                    chance *= (lanes[N + i] - k - j) * lanes[P + i] * steps[j]
                lanes[SPARE + i], lanes[FLAG + i], lanes[VALUE + i] = rest, chance, value
                going |= rest > 0
            k += 4
    for i in range(_padded(count)):
        work[VALUE + i] = min(work[VALUE + i], work[N + i])
    _store(work, count, found)


@inlined
def _propose(n: float, p: float, u: float) -> tuple[float, float, float, float, float]:
    """The hat of Hörmann's (1993) transformed rejection: a candidate, and what is needed to judge it."""
    sd, edge = math.sqrt(n * p * (1 - p)), 0.5 - abs(u - 0.5)
    b = 1.15 + 2.53 * sd
    a = -0.0873 + 0.0248 * b + 0.01 * p
    return np.floor((2 * a / edge + b) * (u - 0.5) + n * p + 0.5), edge, a, b, sd


@inlined
def _stirling(n: float, mode: float, k: float) -> float:
    """What Stirling's formula misses of log[mode! (n - mode)! / (k! (n - k)!)]. One division gives four reciprocals."""
    a, b, c, d = mode + 1, n - mode + 1, max(min(k, n - k), 0.0) + 1, max(k, n - k) + 1
    per_all = 1 / (a * b * c * d)
    per_ab, per_cd = c * d * per_all, a * b * per_all
    lesser = _stirling_series(d * per_cd) if c > 16 else STIRLING[np.uint32(min(c, 16.0) - 1)]
    return _stirling_series(b * per_ab) + _stirling_series(a * per_ab) - lesser - _stirling_series(c * per_cd)


@inlined
def _stirling_series(x: float) -> float:
    return x * _series((1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12), x * x)


@compiled
def _reject(key: int, work: Floats, count: int, found: Floats) -> None:
    """Binomials of large mean. Most candidates fall in a box under the distribution; the rest get the exact test."""
    _widest_vectors()
    attempt = 0
    while count:
        attempt += 2
        u_key, v_key = _hash(key, attempt), _hash(key, attempt + 1)
        for i in range(_padded(count)):
            k, edge, a, b, sd = _propose(work[N + i], work[P + i], _uniform(u_key, work[TRIAL + i]))
            outside = (edge < 0.07) | ((0.92 - _uniform(v_key, work[TRIAL + i])) * b < 4.2)
            work[VALUE + i], work[FLAG + i] = k, outside & (work[N + i] * work[P + i] >= SMALL_MEAN)
        _store(work, count, found)
        count = _pack(work, count, work)
        for i in range(_padded(count)):
            k, edge, a, b, sd = _propose(work[N + i], work[P + i], _uniform(u_key, work[TRIAL + i]))
            height = _uniform(v_key, work[TRIAL + i]) * (2.83 * b + 5.1) * sd * edge**2
            work[VALUE + i], work[SPARE + i] = k, _log_ratio(height, b * (a + b * edge**2))
        for i in range(_padded(count)):
            n, p, k = work[N + i], work[P + i], work[VALUE + i]
            work[SPARE + i] -= _stirling(n, np.floor((n + 1) * p), k)
        for i in range(_padded(count)):
            n, p, k = work[N + i], work[P + i], work[VALUE + i]
            mode = np.floor((n + 1) * p)
            log_chance = (  # of k, relative to the mode
                (mode + 0.5) * _log_ratio((mode + 1) * (1 - p), p * (n - mode + 1))
                + (n + 1) * _log_ratio(n - mode + 1, n - k + 1)
                + (k + 0.5) * _log_ratio(p * (n - k + 1), (1 - p) * (k + 1))
            )
            work[FLAG + i] = (k < 0) | (k > n) | (work[SPARE + i] > log_chance)
        _store(work, count, found)
        count = _pack(work, count, work)


@compiled
def binomial(key: int, trials: Integers, n: Integers, p: Floats, p_rows: Integers, out: Integers) -> None:
    """Counts the rarer outcome, so that both methods need only p ≤ 1/2."""
    _widest_vectors()
    large, small, chances, found = np.zeros(END), np.zeros(END), np.empty(CHUNK), np.empty(CHUNK)
    for row in range(len(out)):
        row_key = _hash(key, row)
        for start in range(0, len(trials), CHUNK):
            count, sizes, line = min(CHUNK, len(trials) - start), n[row, start:], out[row, start:]
            _begin(large, trials, start, count)
            _load(chances, 0, p[p_rows[row]], start, count)
            valid = few = 0
            for i in range(count):
                size, rarer = _to_float(sizes[i]), min(chances[i], 1 - chances[i])
                large[N + i], large[P + i], large[FLAG + i] = size, rarer, size * rarer < SMALL_MEAN
                valid += (sizes[i] >= 0) & (sizes[i] < 1 << 51) & (rarer >= 0)
                few += size * rarer < SMALL_MEAN
            if valid < count:
                raise ValueError("a binomial draw needs n of 0 or more, below 2^51, and p from 0 to 1")
            if 0 < few < count:
                _pack(large, count, small)
            if few < count:  # it is cheaper to propose for the small ones too than to leave them out
                _reject(row_key, large, count, found[:count])
            _invert(_hash(row_key, 0), large if few == count else small, few, found[:count])
            for i in range(count):
                rarer_count = _to_integer(found[i])
                line[i] = sizes[i] - rarer_count if chances[i] > 0.5 else rarer_count
