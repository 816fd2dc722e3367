"""Estimates the memory of an indexing job from its genome's file, without expanding all of it."""

import bz2
import os
from typing import BinaryIO

# A build that keeps everything in memory takes about this much.
BYTES_PER_LETTER: int = 12
# One genome shrinks about fourfold under any compressor. Many similar genomes can shrink a
# thousandfold, so the size that the file itself records is used whenever that is larger.
USUAL_RATIO: int = 4


def gzip_size(file: BinaryIO, size: int) -> int:
    """A gzip member ends with its expanded size, modulo 4 GiB."""
    file.seek(size - 4)
    return int.from_bytes(file.read(4), "little")


def bzip2_size(file: BinaryIO, size: int) -> int:
    """bzip2 records no size, so the ratio of its first block is taken for the whole file."""
    expander = bz2.BZ2Decompressor()
    while piece := file.read(1024):
        if expanded := expander.decompress(piece, max_length=1):
            if not expander.eof:
                expanded += expander.decompress(b"", max_length=1 << 26)
            return size * len(expanded) // file.tell()
    return 0


def xz_size(file: BinaryIO, size: int) -> int:
    """An xz stream ends with an index that gives each block's compressed and expanded sizes."""
    file.seek(size - 8)
    index_size = 4 * (int.from_bytes(file.read(4), "little") + 1)
    file.seek(size - 12 - index_size)
    numbers, number, shift = [], 0, 0
    for byte in file.read(index_size - 4):
        number, shift = number | (byte & 0x7F) << shift, shift + 7
        if byte < 0x80:
            numbers.append(number)
            number, shift = 0, 0
    # The index starts with a zero and the number of blocks. Other streams may come before this one.
    streams = max(1, size // (sum(numbers[2::2]) + index_size + 24))
    return streams * sum(numbers[3::2])


def zstd_size(file: BinaryIO, size: int) -> int:
    """A zstd frame starts with its expanded size, unless it was compressed from a pipe."""
    flags = file.read(5)[4]
    has_window = not flags & 0x20
    file.seek(5 + has_window + (0, 1, 2, 4)[flags & 3])
    return int.from_bytes(file.read((0, 2, 4, 8)[flags >> 6]), "little")


def expanded_size(path: str) -> int:
    """Like bustree, this recognizes compression by content and not by the file's name."""
    size = os.path.getsize(path)
    readers = {b"\x1f\x8b": gzip_size, b"BZh": bzip2_size, b"\xfd7zXZ\0": xz_size, b"\x28\xb5\x2f\xfd": zstd_size}
    with open(path, "rb") as file:
        start = file.read(6)
        reader = next((reader for magic, reader in readers.items() if start.startswith(magic)), None)
        if reader is None:
            # The parallel form of zstd starts with a frame that holds no data.
            return size * (USUAL_RATIO if start[1:4] == b"\x2a\x4d\x18" else 1)
        file.seek(0)
        try:
            return max(reader(file, size), USUAL_RATIO * size)
        except (OSError, IndexError):
            # The job itself will say what is wrong with a damaged file.
            return USUAL_RATIO * size


def index_memory_mb(wildcards, input, attempt: int) -> int:
    """Each retry asks for four times as much, in case the file hid its size."""
    return (200 + BYTES_PER_LETTER * expanded_size(input[0]) // 10**6) * 4 ** (attempt - 1)
