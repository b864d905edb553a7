name: Release

# Publishing a release such as v1.2.3 moves the tag that `uses: arial/action@v1` follows.
on:
  release:
    types: [released]

permissions:
  contents: read

concurrency: release

jobs:
  ci:
    uses: ./.github/workflows/ci.yml

  move-major-tag:
    needs: ci
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: true # for the push
      - name: Move the major tag
        env:
          TAG: ${{ github.event.release.tag_name }}
        run: |
          version="v$(node -p "require('./package.json').version")"
          if [ "$TAG" != "$version" ]; then
            echo "::error::The release is $TAG, and package.json says $version. Make them agree, and release again."
            exit 1
          fi
          git push --force origin "HEAD:refs/tags/${TAG%%.*}"
