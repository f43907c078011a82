packages:
  - packages/*
  - tools/*
# Only cli-table3's coloured borders use it, and it needs Node.
ignoredOptionalDependencies:
  - '@colors/colors'
