"""Why a write failed, in words that tell the user what to do."""

import errno
import sys

from wcplace.model.errors import InputError

_REMEDIES = {
    errno.ENOSPC: "Free some space, or write to another disk.",
    errno.EDQUOT: "Free some of your quota, or write to another disk.",
    errno.EFBIG: "Raise the limit on a file's size (ulimit -f), or write to another disk.",
    errno.EROFS: "Write to another disk.",
    errno.ENAMETOOLONG: "Give a shorter name.",
    errno.EACCES: "Check the folder and its permissions.",
    errno.EPERM: "Check the folder and its permissions.",
}


def cannot_write(error: OSError, file: str, otherwise: str = "Check the path.") -> InputError:
    """The error to show. ``otherwise`` is the remedy for a cause that has none of its own."""
    remedy = _REMEDIES.get(error.errno or 0, otherwise)
    return InputError(f"cannot be written ({error.strerror or error}). {remedy}", file=file)


def is_closed_pipe(error: OSError) -> bool:
    """Whether a write failed because its reader has gone. Windows reports that as EINVAL."""
    on_windows = sys.platform == "win32"
    return isinstance(error, BrokenPipeError) or (on_windows and error.errno == errno.EINVAL)
