"""Writes small valid files for the fuzz targets to start from: seeds.py FOLDER."""

import io
import struct
import sys
import zipfile
from pathlib import Path


def npy(kind: str, shape: tuple[int, ...], values: bytes, version: int = 1) -> bytes:
    header = repr({"descr": kind, "fortran_order": version == 2, "shape": shape}).encode() + b"\n"
    length = struct.pack("<H" if version == 1 else "<I", len(header))
    return b"\x93NUMPY" + bytes([version, 0]) + length + header + values


def npz(members: list[bytes], method: int) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for index, member in enumerate(members):
            with archive.open(f"{index}.npy", "w", force_zip64=index == 0) as stream:
                stream.write(member)
    return buffer.getvalue()


def cfl(dimensions: str, count: int) -> bytes:
    return f"# Dimensions\n{dimensions}\n# Creator\nBART\n".encode() + b"\xff" + bytes(8 * count)


ARRAYS = [
    npy("<f4", (2, 3), struct.pack("<6f", *range(6))),
    npy(">U3", (), "srm".encode("utf-32-be"), version=3),
    npy(">c16", (2, 1, 2), struct.pack(">8d", *range(8)), version=2),
    npy("<f2", (3,), struct.pack("<3e", 1, -2, 0.5)),
    npy("|b1", (2, 2), bytes([0, 1, 1, 0])),
    npy("|O", (1,), b"."),
]

TEXTS = [
    "1\n-2.5\n3e-4\nnan\n",
    'Title\r\n\r\n"time";"volts"\r\ns;V\r\n0,1;1.234,5\r\n0,2;-2\r\n',
    "# a b\n1 2 # note\n3\t4\n",
    ",a,b\n0,1,(1+2j)\n1,true,3-4i\n",
    "when,value\n12:00,\u22121\u00a0234.5\n12:01,\uff11\n",
    "1,234\n2,345\n",
]

SEEDS = {
    "npy": ARRAYS,
    "npz": [npz(ARRAYS[:3], zipfile.ZIP_STORED), npz(ARRAYS[:2], zipfile.ZIP_DEFLATED)],
    "cfl": [cfl("2 3", 6), cfl("1 2 3 2 1 1 1 1 1 1 2 1 1 1 1 1", 24)],
    "csv": [text.encode(code) for text in TEXTS for code in ("utf-8", "utf-16")],
    "pnm": [
        b"P1\n# note\n3 2\n010 1 0 1\n",
        b"P2 2 1 1000 7 999\n",
        b"P3\n1 1\n255\n1 2 3\n",
        b"P4\n9 1\n\xa5\x80",
        b"P5\n2 1\n65535\n\x01\x02\x03\x04",
        b"P6\n1 1\n15\n\x01\x02\x03",
    ],
}

for extension, seeds in SEEDS.items():
    folder = Path(sys.argv[1], extension)
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (folder / f"seed-{number}").write_bytes(seed)
