"""Starts the jetflow program that came with this package."""
import os
import sys
from pathlib import Path


def main() -> None:
    package = Path(__file__).parent
    # A wheel holds the whole install. In a build tree the package lies inside it.
    program = (package if (package / "bin").is_dir() else package.parents[1]) / "bin" / "jetflow"
    os.execv(program, [str(program), *sys.argv[1:]])


if __name__ == "__main__":
    main()
