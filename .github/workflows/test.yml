name: test
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.15"]  # the oldest, and the newest that the pins support
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0  # a test builds from an earlier release's notebooks
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: make data
      - run: bash .ci/run
      - run: make report TRIALS=500
      - uses: actions/upload-artifact@v6
        with:
          name: quick-report-${{ matrix.python }}
          path: reports
  windows:
    runs-on: windows-latest
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.15"]
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: python tasks.py data
      - run: python tasks.py test
      - run: python tasks.py test-slow
      - run: python tasks.py report --trials 500
