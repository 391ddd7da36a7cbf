# SPDX-License-Identifier: GPL-3.0-or-later
"""A second reader of .ifc pulses. It follows the specification, and shares no code."""

import io
import itertools
import math
import struct
import zlib
from collections import defaultdict

import numpy as np
import soundfile
import zstandard

FRAME = struct.Struct("<4sIQqdIII")


def chunks(data):
    """The position, type and payload of each chunk."""
    assert data[:12] in [b"\x89IFC\r\n\x1a\n%c\0\0\0" % version for version in (1, 2, 3)]
    at = 16
    while at < len(data):
        kind, length, *_, payload_crc, frame_crc = FRAME.unpack_from(data, at)
        payload = data[at + 44 : at + 44 + length]
        assert (zlib.crc32(data[at : at + 40]), zlib.crc32(payload)) == (frame_crc, payload_crc)
        yield at, kind, payload
        at += 44 + length


def chunk(kind, number, payload, like):
    """A chunk with the end and flags of the frame `like`."""
    frame = kind + struct.pack("<IQ", len(payload), number) + like[16:36]
    frame += struct.pack("<I", zlib.crc32(payload))
    return frame + struct.pack("<I", zlib.crc32(frame)) + payload


def count(stream):
    byte = stream.read(1)[0]
    return byte if byte < 128 else byte - 128 + 128 * count(stream)


def signed(n):
    return n // 2 if n % 2 == 0 else -(n + 1) // 2


def wrapped(n):
    return (n + 2**63) % 2**64 - 2**63


def from_pattern(n):
    return struct.unpack("<d", struct.pack("<q", wrapped(n)))[0]


def reals(body, n):
    return struct.unpack(f"<{n}d", body.read(8 * n))


def in_bits(body, n, steady):
    """Records 18 and 24: the polarities, the steps and the corrections."""
    negative, usual = (count(body), count(body)) if steady else (0, 0)
    bits = (byte >> i & 1 for byte in body.read() for i in range(8))

    def take(width):
        return sum(next(bits) << i for i in range(width))

    def numbers():
        for i in range(n):
            if i % 32 == 0:
                order = take(6)
            zeros = 0
            while order != 63 and not take(1):
                zeros += 1
            width = order + max(zeros - 1, 0)
            yield 0 if order == 63 else take(width) + (2**width if zeros else 0)

    polarities = [-1 if (negative if steady else take(1)) else 1 for _ in range(n)]
    steps = [signed(step) + usual if steady else step for step in numbers()]
    return polarities, steps, list(numbers())


class RangeCode:
    def __init__(self, body):
        self.body, self.range, self.code = body, 2**32 - 1, int.from_bytes(body.read(4), "big")
        self.odds = defaultdict(lambda: (2**15, 0))
        self.last = defaultdict(lambda: (0, 0))

    def narrow(self, start, length):
        self.code, self.range = self.code - start, length
        while self.range < 2**24:
            self.code, self.range = 256 * self.code + self.body.read(1)[0], 256 * self.range

    def bit(self, *context):
        zero, seen = self.odds[context]
        share = (self.range >> 16) * zero
        bit = int(self.code >= share)
        self.narrow(*((share, self.range - share) if bit else (0, share)))
        zero += int(((64 if bit else 65472) - zero) / (seen + 2))
        self.odds[context] = zero, min(seen + 1, 126)
        return bit

    def number(self, model):
        before, second = self.last[model]
        size, own = before, (model, min(before, 31))
        if self.bit(own, "differs"):
            up = self.bit(own, "rises")
            for moves in itertools.count():
                size += 1 if up else -1
                if not self.bit(own, "further", up, min(moves, 3)):
                    break
        where = 0 if size < before else 3 if size > before else 1 + second
        value = min(size, 1)
        while value.bit_length() < min(size, 3):
            value = 2 * value + self.bit(model, min(size, 31), where, value)
        while n := min(size - value.bit_length(), 16):
            bits = self.code // (self.range >> n)
            self.narrow(bits * (self.range >> n), self.range >> n)
            value = value << n | bits
        self.last[model] = size, size > 1 and value >> (size - 2) & 1
        return value

    def rare(self, n):
        gaps, sizes, values, at = object(), object(), [0] * n, -1
        for _ in range(self.number(gaps)):
            at += self.number(gaps) + 1
            values[at] = self.number(sizes) + 1
        return values


def modelled(body, n):
    """Record 28."""
    code, steps, polarities = RangeCode(body), [0], [1]
    for _ in range(n):
        steps.append(code.number("steps"))
        size, before = steps[-1].bit_length(), steps[-2].bit_length()
        turns = code.bit("turns", min(size, 31), np.sign(size - before))
        polarities.append(-polarities[-1] if turns else polarities[-1])
    return polarities[1:], steps[1:], code.rare(n)


def predicted(body, n, samples):
    """Record 27. `samples` begins with the last that the rail has used."""
    negative, cells, source, single = (count(body) for _ in range(4))
    width, step, offset, bias, gain, edge = reals(body, 6)
    first = 2 - source
    numbers = samples[first : first + cells] if source else [0] * cells
    del samples[: first + cells - 1 if source else 0]
    values = [(k + offset) * step for k in numbers]
    rates = [((float(np.float32(x)) if single else x) + bias) * gain for x in values]
    code = RangeCode(body)
    cell, place, ticks = 0, -edge, [0, 0]
    for late in map(signed, code.rare(n)[1:]):
        need = 1
        while cell + 1 < cells and (width - place) * rates[cell] < need:
            need, place, cell = need - (width - place) * rates[cell], 0, cell + 1
        place += need / rates[cell]
        ticks.append(round(edge + cell * width + place) + late)
        if late:
            place = ticks[-1] - (late / 2 if abs(late) == 1 else 0) - (edge + cell * width)
    return [-1 if negative else 1] * n, np.diff(ticks).tolist(), code.rare(n)


def samples_in(body, seen):
    """Record 26: the numbers of each of its rails."""
    first, rails, frames, width = (count(body) for _ in range(4))
    zero, skipped = signed(count(body)), [count(body) for _ in range(rails)]
    seen.add(coder := ("zstd", "FLAC")[count(body)])
    if coder == "FLAC":
        values = soundfile.read(io.BytesIO(body.read()), frames, dtype="int32")[0] >> 32 - 8 * width
    else:
        raw = zstandard.decompress(body.read())
        starts = range(0, len(raw), width)
        values = np.array(
            [int.from_bytes(raw[i : i + width], "little", signed=True) for i in starts]
        )
    columns = values.reshape(frames, rails).T + zero
    return {first + r: [None, *columns[r, skipped[r] :].tolist()] for r in range(rails)}


def unpack(record, body, base, samples):
    n, coding = count(body), count(body)
    (step, divisor), first = reals(body, 2), signed(count(body))
    if record == 27:
        found = predicted(body, n, samples)
    else:
        found = modelled(body, n) if record == 28 else in_bits(body, n, record == 24)
    tick = 0
    for polarity, more, zigzagged in zip(*found, strict=True):
        tick, correction = wrapped(tick + more), signed(zigzagged)
        if coding == 0:
            time = from_pattern(first + tick + correction)
        elif coding == 1:
            near = float(wrapped(first + tick)) * step / divisor
            time = from_pattern(struct.unpack("<q", struct.pack("<d", near))[0] + correction)
        else:
            quanta = first + round(float(tick) * step)
            if coding == 3:
                epoch, within = divmod(quanta, 2**48)
                phase = math.fmod((base + 2**16 * epoch) * 2.0**32, step)
                quanta += round(math.floor((within + phase) / step + 0.5) * step - phase) - within
            time = float(quanta + correction) * 2.0**-32 / divisor
        yield coding, time, polarity


def records_in(payload):
    records = io.BytesIO(payload)
    while records.tell() < len(payload):
        record, body = count(records), io.BytesIO(records.read(count(records)))
        yield record, body
        if record == 25:
            count(body)
            yield from records_in(zstandard.decompress(body.read()))


def pulses(data, seen=None):
    """The rail, base, coding, time and polarity of each pulse. `seen` gathers record types."""
    seen = set() if seen is None else seen
    for _, kind, payload in chunks(data):
        samples = defaultdict(list)
        for record, body in records_in(payload if kind == b"DATA" else b""):
            seen.add(record)
            if record == 16:
                rail, base = count(body), signed(count(body))
            elif record == 26:
                samples |= samples_in(body, seen)
            elif record in (18, 24, 27, 28):
                found = unpack(record, body, base, samples[rail])
                yield from ((rail, base, *pulse) for pulse in found)
