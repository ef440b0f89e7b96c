# The same pinned packages as `make` installs. See the README for using make with this environment.
name: srwc
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - make
  - pip
  - pip:
      - -r requirements.txt
      - -e .
