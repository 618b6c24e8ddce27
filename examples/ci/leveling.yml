# Copy to .github/workflows/. It expects one project in each folder under surveys/, and the
# repository variable NGSFMT_URL: the git address of ngsfmt, ending in @ and a tag or commit.
name: Leveling

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Install ngsfmt
        run: pip install "git+$NGSFMT_URL"
        env:
          NGSFMT_URL: ${{ vars.NGSFMT_URL }}
      - name: Check every survey
        run: ngsfmt check --each surveys/*/survey.toml --format github --report report.html
      - name: Keep the reports
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: leveling-reports
          path: report-*.html
