"""Zipped files (XLSX, KMZ), unpacked only when their size is reasonable."""

import io
import zipfile
import zlib

from ddp_core.i18n import _
from ddp_core.validation import InputError

MAX_UNPACKED_MB = 200


def is_archive(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def unpack(data: bytes) -> dict[str, bytes]:
    """Each member by name. One that is larger than it declares fails its checksum."""
    limit = MAX_UNPACKED_MB * 2**20
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if sum(member.file_size for member in members) > limit:
                message = _("The file unpacks to more than the limit of {mb} MB.")
                raise InputError(message.format(mb=MAX_UNPACKED_MB))
            return {m.filename: archive.open(m).read(m.file_size + 1) for m in members}
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise InputError(_("The file is damaged, or locked with a password.")) from None
