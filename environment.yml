# The same pinned packages as `make` installs. To use make with it: make report VENV=$CONDA_PREFIX READY=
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
