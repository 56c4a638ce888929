name: Tests
on: [push, pull_request]
jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.15"]
    runs-on: ${{ matrix.system }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Set up, with a browser
        run: |
          python run.py test --version
          .venv/${{ runner.os == 'Windows' && 'Scripts' || 'bin' }}/python -m playwright install --with-deps chromium
      - run: python run.py test
