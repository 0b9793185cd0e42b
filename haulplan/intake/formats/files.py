"""Reading a file's bytes once, within the size limit."""

import gzip
import io
import zlib
from pathlib import Path

from haulplan.errors import Fault, InputError, is_passing
from haulplan.intake.limits import MOST_FILE_BYTES

_GZIP_MAGIC = b"\x1f\x8b"
_CHUNK_BYTES = 1 << 24


def read_bytes(path: Path, file: str) -> bytes:
    try:
        if not path.is_file():
            raise InputError([Fault(file, "a file, but there is none")])
        refuse_too_large(path.stat().st_size, file)
        return path.read_bytes()
    except OSError as error:
        if is_passing(error):
            raise
        raise InputError([Fault(file, f"a readable file ({error.strerror})")]) from None


def unpacked(content: bytes, file: str) -> bytes:
    if not content.startswith(_GZIP_MAGIC):
        return content
    plain = io.BytesIO()
    try:
        with gzip.open(io.BytesIO(content)) as packed:
            while chunk := packed.read(_CHUNK_BYTES):
                refuse_too_large(plain.tell() + len(chunk), file)
                plain.write(chunk)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError([Fault(file, f"a whole gzip file ({error})")]) from None
    return plain.getvalue()


def refuse_too_large(size_bytes: int, file: str) -> None:
    if size_bytes > MOST_FILE_BYTES:
        expected = f"at most {MOST_FILE_BYTES >> 30} GiB unpacked; split it into a folder of parts"
        raise InputError([Fault(file, expected)])
