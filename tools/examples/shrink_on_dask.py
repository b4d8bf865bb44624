"""Shrinks a folder that every worker can reach: shrink_on_dask.py SCHEDULER FOLDER NEW_FOLDER"""

import sys
from pathlib import Path

from dask.distributed import Client

import huffjpeg


def shrink(photo: Path, folder: Path) -> str | None:
    """Returns the error, if there is one. Warnings go to the worker's log."""
    try:
        small = huffjpeg.recompress(photo, fit=(1600, 1600), quality=80)
        (partial := folder / f".{photo.name}.part").write_bytes(small)
        partial.replace(folder / photo.name)
    except (huffjpeg.Error, OSError) as error:
        return str(error)
    return None


if __name__ == "__main__":
    source, target = Path(sys.argv[2]).resolve(), Path(sys.argv[3]).resolve()
    photos = [path for path in source.iterdir() if path.suffix.lower() in (".jpg", ".jpeg")]
    target.mkdir()  # a new one, so that nothing is replaced
    with Client(sys.argv[1]) as client:
        errors = [each for each in client.gather(client.map(shrink, photos, folder=target)) if each]
    for error in errors:
        print(error)
    sys.exit(1 if errors else 0)
