"""Runs slang with its usual command line, since PyPI's pyslang has only the library."""

import shlex
import sys

from pyslang.driver import CommandLineOptions, Driver


def main() -> int:
    driver = Driver()
    driver.addStandardArgs()
    passed = (
        driver.parseCommandLine(shlex.join(sys.argv), CommandLineOptions())
        and driver.processOptions()
        and driver.parseAllSources()
        and driver.runFullCompilation(quiet=True)
    )
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
