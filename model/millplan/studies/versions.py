"""Making sure that a cluster's workers run the same millplan as this process."""

import functools
import hashlib
from importlib import metadata
from pathlib import Path
from typing import Any

from millplan.common.wording import listed
from millplan.schema.problems import PlanError


@functools.cache  # an upgrade does not change the code that a running worker has loaded
def own_version() -> str:
    """The release and a digest of its source, since many checkouts share one release number."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for path in sorted(package.rglob("[!.]*.py")):
        digest.update(path.read_bytes())
    try:
        release = metadata.version("millplan")
    except metadata.PackageNotFoundError:
        release = "uninstalled"
    return f"{release} ({digest.hexdigest()[:8]})"


def other_versions(client: Any) -> dict[str, str]:
    """What each worker that differs from this process has, by its address."""
    found = {
        worker: version
        for worker, version in client.run(own_version, on_error="return").items()
        if version != own_version() and not isinstance(version, OSError)  # a worker that has gone
    }
    if silent := [worker for worker, version in found.items() if isinstance(version, Exception)]:
        releases = client.run(metadata.version, "millplan", workers=silent, on_error="return")
        for worker, release in releases.items():
            found[worker] = f"{release} (other source)" if isinstance(release, str) else "none"
    return found


def version_refusal(theirs: dict[str, str], wanted: str) -> PlanError:
    workers = listed([f"{worker} has {version}" for worker, version in sorted(theirs.items())], 4)
    return PlanError(
        f"The cluster's workers need this same version of millplan, {wanted}, but {workers}. "
        "Install it there, and restart those workers."
    )
