"""What runs on an executor's worker. It is sent as source, so it may import nothing of ndlu."""

import pickle
import sys
import traceback

MARK = "the function raised"


def attempt(fn: object, x: object, _nonce: object) -> object:
    """Calls `fn`, and marks an exception as its own. Any other is then the executor's.

    The nonce keeps Dask from answering a retry with the failure that it has cached.
    """
    assert callable(fn)
    try:
        return fn(x)
    except Exception as error:
        summary = "".join(traceback.format_exception_only(error)).rstrip()
        story = "".join(traceback.format_exception(error)).rstrip()
        try:
            pickled = sys.modules.get("cloudpickle", pickle).dumps(error)
        except Exception:
            pickled = b""
    # Not every exception survives pickling, and one that does not may break a pool.
    raise RuntimeError(MARK, summary, story, pickled)
