# SPDX-License-Identifier: GPL-3.0-or-later
"""A second reader of .ifc pulses. It follows the specification, and shares no code."""

import io
import struct
import zlib

FRAME = struct.Struct("<4sIQqdIII")


def chunks(data):
    """The position, type and payload of each chunk."""
    assert data[:12] == b"\x89IFC\r\n\x1a\n\1\0\0\0"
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


def unpack(body):
    n, coding = count(body), count(body)
    step, divisor = struct.unpack("<dd", body.read(16))
    first = signed(count(body))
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

    polarities = [-1 if take(1) else 1 for _ in range(n)]
    steps, corrections = list(numbers()), list(numbers())
    tick = 0
    for polarity, more, correction in zip(polarities, steps, map(signed, corrections), strict=True):
        tick = wrapped(tick + more)
        if coding == 0:
            time = from_pattern(first + tick + correction)
        elif coding == 1:
            near = float(wrapped(first + tick)) * step / divisor
            time = from_pattern(struct.unpack("<q", struct.pack("<d", near))[0] + correction)
        else:
            time = float(first + round(float(tick) * step) + correction) * 2.0**-32 / divisor
        yield coding, time, polarity


def pulses(data):
    """The rail, base, coding, time and polarity of each pulse."""
    for _, kind, payload in chunks(data):
        records = io.BytesIO(payload)
        while kind == b"DATA" and records.tell() < len(payload):
            record, body = count(records), io.BytesIO(records.read(count(records)))
            if record == 16:
                rail, base = count(body), signed(count(body))
            elif record == 18:
                yield from ((rail, base, *pulse) for pulse in unpack(body))
