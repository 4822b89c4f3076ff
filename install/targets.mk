# polarperm as users install it: with cargo from a git URL, with cargo from the packaged crate with MPI, and with pip.

CHECKS += from-git from-crate
APT += git libclang-dev libopenmpi-dev openmpi-bin
PIP += maturin==1.16.0

INSTALLED := $(abspath $(TARGET))/installed

.PHONY: from-git from-crate python-package python-sdist

from-git: tools build
	install/with_cargo.sh git $(PROFILE) "$(INSTALLED)"

from-crate: tools build
	install/with_cargo.sh crate $(PROFILE) "$(INSTALLED)" --features mpi

# From a git URL to a wheel, which goes into an empty environment and then into the tools'.
python-package: tools build
	install/with_pip.sh git $(PROFILE) "$(INSTALLED)"
	"$(VENV)/bin/pip" install --quiet --disable-pip-version-check --force-reinstall --no-deps "$(INSTALLED)"/wheels/*.whl

python-sdist: tools build
	install/with_pip.sh sdist $(PROFILE) "$(INSTALLED)"
