# The programs that tests run and that npm does not have. `node test/toolchains/install.mjs` installs them.
channels: [conda-forge]
dependencies:
  - act=0.2.87
  - actionlint=1.7.12
  - gitea=1.25.5
  - go-nocgo=1.26.3
  - rust=1.96.0
  - uv=0.12.21
  - zizmor=1.23.1
