"""The format versions of a certificate. Each statement is written in the oldest that can hold it."""

FORMAT = "exacthm-certificate"
VERSION = 1  # an ordinary statement, which every release reads
PROGRAM_VERSION = 3  # a statement about a program
CHAIN_VERSION = 4  # one about a whole chain
STRINGS_VERSION = 6  # one about a walk on strings
NEWEST = STRINGS_VERSION
